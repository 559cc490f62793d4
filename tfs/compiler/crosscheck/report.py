"""What the cross-check compared, and the shortest word on which the engines disagree."""

from __future__ import annotations

from dataclasses import asdict, dataclass, field

from tfs.phrases import counted


@dataclass(frozen=True, slots=True)
class Disagreement:
    subject: str  # an automaton type, or a question about the lexicon
    word: str
    unifier: str
    automaton: str

    def __str__(self) -> str:
        return (
            f"{self.subject}, {self.word!r}: the unifier says {self.unifier}, "
            f"the automaton says {self.automaton}"
        )


@dataclass(slots=True)
class CrossCheck:
    """What `crosscheck` compared between the two engines, and where they disagree.

    It is true if something was compared and they agree on it. `disagreement` is the one on the
    shortest word.
    """

    automata: list[tuple[str, int, int]] = field(default_factory=list)  # name, length, words
    skipped: list[str] = field(default_factory=list)  # types that are not finite-state
    entries: int = 0
    of_entries: int = 0
    forms: int = 0
    near_misses: int = 0
    analyses: int = 0
    disagreements: int = 0
    disagreement: Disagreement | None = None
    combinations: list[tuple[str, int]] = field(default_factory=list)  # as in `A & !B`; words
    sampled_paradigms: int = 0  # lemmas with so many cells that only some were compared
    formed_words: int = 0  # derived words and compounds that both engines analyzed
    left_to_unifier: int = 0  # questions that are not finite-state
    endless: int = 0  # questions to a lexc lexicon that have too many answers to compare
    depth: int = 0  # both generated all the words of at most so many formations
    cut_short: int = 0  # questions that the unifier could not finish within the limits

    def __bool__(self) -> bool:
        return self.disagreement is None and self._compared_any

    @property
    def _compared_any(self) -> bool:
        return bool(self.automata or self.entries)

    def to_json(self) -> dict[str, object]:
        """What `tfs crosscheck --json` prints."""
        automata = [dict(zip(("type", "length", "words"), a, strict=True)) for a in self.automata]
        combinations = [{"term": term, "words": words} for term, words in self.combinations]
        return {**asdict(self), "automata": automata, "combinations": combinations}

    def __str__(self) -> str:
        lines = [f"{name}: {n:,} words up to length {most}" for name, most, n in self.automata]
        lines += [f"{term}: {counted(words, 'word')}" for term, words in self.combinations]
        lines += [f"{name}: not finite-state, so not compared" for name in self.skipped]
        if self.of_entries:
            lines.append(
                f"{self.entries:,} of {self.of_entries:,} entries: {self.forms:,} forms, "
                f"{self.near_misses:,} near misses, {self.analyses:,} full analyses"
            )
        if self.sampled_paradigms:
            lines.append(
                f"{counted(self.sampled_paradigms, 'large paradigm')}: a sample of the cells"
            )
        if self.formed_words:
            every = f", and all of up to {counted(self.depth, 'formation')} generated"
            analyzed = f"{counted(self.formed_words, 'formed word')} analyzed"
            lines.append(analyzed + every * bool(self.depth))
        if self.left_to_unifier:
            left = counted(self.left_to_unifier, "question")
            lines.append(f"{left} about words: not finite-state, so not compared")
        if self.cut_short:
            lines.append(f"{counted(self.cut_short, 'question')}: past a limit, so not compared")
        if self.endless:
            lines.append(f"{counted(self.endless, 'question')}: too many answers to compare")
        if self.disagreement is None:
            nothing = "nothing to compare: the lexicon has no entries and no finite automata"
            return "\n".join([*lines, "no disagreement" if self._compared_any else nothing])
        count = counted(self.disagreements, "disagreement")
        return "\n".join([*lines, f"{count}; the shortest:", str(self.disagreement)])


def note(report: CrossCheck, disagreement: Disagreement) -> None:
    report.disagreements += 1
    if report.disagreement is None or len(disagreement.word) < len(report.disagreement.word):
        report.disagreement = disagreement
