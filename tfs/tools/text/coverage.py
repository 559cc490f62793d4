"""How much of a text a lexicon knows and, where the text gives lemmas, how often it has them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass, field

from tfs.phrases import counted
from tfs.tools.text.tokens import Token
from tfs.tools.text.words import Word

_LISTED = 20  # of the commonest words, in the text of a report


@dataclass(slots=True)
class LemmaScore:
    """Of the `tokens` that have a gold lemma, those that are `known`, and those that are `right`
    in having it among their analyses. `lemmas` is the sum of the known tokens' distinct lemmas."""

    tokens: int = 0
    known: int = 0
    right: int = 0
    lemmas: int = 0

    def __str__(self) -> str:
        shares = "\t".join(_share(part, self.tokens) for part in (self.known, self.right))
        return f"{self.tokens:,}\t{shares}\t{self.lemmas / max(self.known, 1):.2f}"


@dataclass(slots=True)
class Coverage:
    """How much of a text the lexicon knows. It is true if every token has an analysis.

    `types` are the distinct words. `scores` is by part of speech, with the sum under "all".
    `wrong` counts the known words that lack their gold lemma, each with that lemma.
    """

    tokens: int = 0
    types: int = 0
    unknown: Counter[str] = field(default_factory=Counter)
    scores: dict[str, LemmaScore] = field(default_factory=dict)
    wrong: Counter[tuple[str, str]] = field(default_factory=Counter)

    @property
    def known(self) -> int:
        """How many of the tokens have an analysis."""
        return self.tokens - self.unknown.total()

    def __bool__(self) -> bool:
        return not self.unknown

    def to_json(self) -> dict[str, object]:
        """What `tfs analyze --coverage --json` prints."""
        return {
            "tokens": self.tokens,
            "known": self.known,
            "types": self.types,
            "unknown": [{"word": word, "count": n} for word, n in self.unknown.most_common()],
            "scores": {name: asdict(score) for name, score in self.scores.items()},
            "wrong": [
                {"word": word, "lemma": lemma, "count": n}
                for (word, lemma), n in self.wrong.most_common()
            ],
        }

    def __str__(self) -> str:
        lines = [f"unknown\t{n:,}\t{word}" for word, n in self.unknown.most_common(_LISTED)]
        lines += [
            f"wrong\t{n:,}\t{word} lacks the lemma {lemma}"
            for (word, lemma), n in self.wrong.most_common(_LISTED)
        ]
        if self.scores:
            lines += [""] * bool(lines) + ["UPOS\ttokens\tknown\tlemma\tlemmas per known token"]
            lines += [*(f"{name}\t{score}" for name, score in self.scores.items()), ""]
        known_types = self.types - len(self.unknown)
        lines.append(
            f"{self.known:,} of {counted(self.tokens, 'token')} known "
            f"({_share(self.known, self.tokens)}), and {known_types:,} of "
            f"{counted(self.types, 'distinct word')} ({_share(known_types, self.types)})"
        )
        return "\n".join(lines)


def coverage(tokens: Iterable[tuple[Word, Token]], lemma_endings: Sequence[str]) -> Coverage:
    """A gold lemma may lack one of the `lemma_endings`, as a Turkish treebank's verbs do *-mek*."""
    result, types, total = Coverage(), set(), LemmaScore()
    scores: dict[str, LemmaScore] = {}
    for word, token in tokens:
        result.tokens += 1
        types.add(token.word)
        if not token.analyses:
            result.unknown[token.word] += 1
        if not word.lemmas:
            continue
        lemmas = {form.lemma for form in token.analyses}
        is_right = any(gold + end in lemmas for gold in word.lemmas for end in ("", *lemma_endings))
        if lemmas and not is_right:
            result.wrong[token.word, "|".join(word.lemmas)] += 1
        for score in (total, scores.setdefault(word.part_of_speech, LemmaScore())):
            score.tokens += 1
            score.known += bool(lemmas)
            score.right += is_right
            score.lemmas += len(lemmas)
    result.types = len(types)
    if scores:
        result.scores = dict([*sorted(scores.items(), key=lambda s: -s[1].tokens), ("all", total)])
    return result


def _share(part: int, whole: int) -> str:
    return f"{part / max(whole, 1):.1%}"
