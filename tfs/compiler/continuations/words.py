"""The words of a graph of continuation classes, as rows of lemma, form and tags."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from functools import cache, cached_property
from unicodedata import normalize

from tfs.analyses import ANY_LETTER, TAG_END, TAG_START, Analysis, pieces, plain, tag_name
from tfs.compiler.continuations.outputs import outputs
from tfs.compiler.continuations.walk import Index, Row, Walker, morphs_of
from tfs.errors import NoEntryError, TfsError, suggestion
from tfs.forms import Forms, joined
from tfs.limits import limit
from tfs.syntax.lexc import GENERATION
from tfs.words.flags import Values, apply

_TAG = re.compile(f"{TAG_START}([^{TAG_END}]*){TAG_END}")
_HEAD = re.compile(f"(?m)^(?:{TAG_START}[^{TAG_END}]*{TAG_END})*([^{TAG_START}\n]*).*")

# How far an analysis has come: whether its lemma has ended, the letters since the last tag, and the
# tags that it still lacks.
_Progress = tuple[bool, str, tuple[str, ...]]


class ContinuationWords:
    def __init__(self, walker: Walker) -> None:
        self.walker = walker
        self._by_letters = cache(self._index_letters)

    def analyze(self, word: str) -> Forms:
        found, more = self.walker.analyses(word)
        return Forms((Analysis.of(marked, word) for marked in found), more)

    def generate(self, analysis: str) -> Forms:
        found, more = self.walker.forms(analysis)
        return Forms((Analysis.of(marked, form) for marked, form in found), more)

    def paradigms(self, lemma: str | None, tags: str | Iterable[str] | None) -> Iterator[Forms]:
        """The forms of a whole analysis, or of the analyses that have a lemma and some tags.

        A lemma's analyses have no letters after their tags, as compounds and clitics do, unless
        those letters are asked for among the tags.
        """
        wanted = self._wanted(tags)
        whole = self.generate(lemma) if lemma and not wanted else Forms()
        if any(form.tags for form in whole):
            return iter([whole])
        found, more = self._analyses(lemma, wanted)
        if lemma and not (found or whole):
            self._require_lemma(lemma)
        forms = Forms((), more)
        for analysis in dict.fromkeys(map(plain, found)):
            some = self.generate(analysis)
            forms += some
            forms.more |= some.more
        return iter([forms if found else whole])

    def cell(self, lemma: str, tags: Iterable[str]) -> Forms:
        """The forms of the analyses that have just these tags, in any order."""
        try:
            wanted = self._wanted(tags)
        except TfsError:
            return Forms()
        found = self._analyses(lemma, wanted)[0]
        exact = (plain(each) for each in found if len(Analysis.of(each, "").tags) == len(wanted))
        return joined(map(self.generate, dict.fromkeys(exact)))

    @cached_property
    def _all_pieces(self) -> str:
        arcs = (arc for row in self.walker.paradigm.arcs for arc in row)
        return "\n".join("\n".join(morphs_of(arc).analyses) for arc in arcs)

    @cached_property
    def tags(self) -> list[str]:
        return [*dict.fromkeys(map(tag_name, dict.fromkeys(_TAG.findall(self._all_pieces))))]

    @cached_property
    def lemmas(self) -> list[str]:
        """The first letters of each entry's upper string. Some are only parts of lemmas."""
        return sorted(set(_HEAD.findall(self._all_pieces)) - {"", ANY_LETTER})

    def _wanted(self, tags: str | Iterable[str] | None) -> tuple[str, ...]:
        """Tags may be given as rows have them, or as the file does: `n;pl` or `<n><pl>`."""
        text = normalize("NFC", tags if isinstance(tags, str) else ";".join(tags or ()))
        wanted = []
        for word in filter(None, re.split(r"[;\s]+", text)):
            parts = [*map(tag_name, re.findall(r"<[^<>]+>|\[[^][]+\]|\+?[^<[+]+", word))]
            folded = [tag for tag in self.tags if tag.casefold() == word.casefold()]
            if word in self.tags:
                wanted.append(word)
            elif parts and set(parts) <= set(self.tags):
                wanted += parts
            elif len(folded) == 1:
                wanted += folded
            elif word.strip("+#-") in self._all_pieces:  # letters, as in a compound
                wanted.append(word)
            else:
                raise TfsError(f"there is no tag {word}{suggestion(word, self.tags)}")
        return tuple(sorted(wanted))

    def _require_lemma(self, text: str) -> None:
        """An analysis that has no form is no error, if its lemma is known."""
        head = re.split(r"(?<=.)[<+[]", text)[0]
        if head not in self.lemmas and not self._analyses(head, ())[0]:
            near = [other for other in self.lemmas if other[0].casefold() == head[0].casefold()]
            raise NoEntryError(f"there is no entry {head}{suggestion(head, near)}")

    def _analyses(self, lemma: str | None, wanted: tuple[str, ...]) -> tuple[list[str], bool]:
        walker = self.walker
        Node = tuple[int, Values, _Progress]

        def edges(node: Node) -> Iterator[tuple[str, Node | None]]:
            state, values, progress = node
            if state == walker.exit:
                ended = _after_run(progress, lemma)
                if ended and not ended[2] and (ended[0] or lemma is None):
                    yield "", None
            for row in self._candidates(state, lemma, progress):
                flags = apply(row.morphs.flags, values)
                following = _after(progress, row.analysis, lemma)
                if flags is not None and following and row.analysis != ANY_LETTER:
                    yield row.analysis, (row.arc.target, flags, following)

        start: Node = (walker.start.state, (), (False, "", wanted))
        return outputs(start, edges, limit("states" if lemma is None else "cells"))

    def _candidates(self, state: int, lemma: str | None, progress: _Progress) -> Iterable[Row]:
        if lemma is None:
            arcs = (a for a in self.walker.paradigm.arcs[state] if morphs_of(a).serves & GENERATION)
            return (Row(arc, n) for arc in arcs for n in range(len(morphs_of(arc).analyses)))
        _, run, wanted = progress
        index = self._by_letters(state)
        places = [(text, at) for text in (lemma, *wanted) for at in {0, len(run)}]
        found = {(id(r.arc), r.number): r for place in places for r, _ in index.along(*place)}
        return found.values()

    def _index_letters(self, state: int) -> Index:
        arcs = [a for a in self.walker.paradigm.arcs[state] if morphs_of(a).serves & GENERATION]
        return Index(arcs, [_HEAD.findall("\n".join(morphs_of(arc).analyses)) for arc in arcs])


def _after(progress: _Progress, piece: str, lemma: str | None) -> _Progress | None:
    """None if no analysis that goes on with this piece is one of those asked for."""
    for is_tag, text in pieces(piece):
        has_lemma, run, wanted = progress
        if not is_tag:
            if lemma is not None:  # or else any letters will do
                run += text
                if not any(goal.startswith(run) for goal in (wanted if has_lemma else [lemma])):
                    return None
            progress = has_lemma, run, wanted
        elif ended := _after_run(progress, lemma):
            progress = ended[0], "", _without(ended[2], tag_name(text))
        else:
            return None
    return progress


def _after_run(progress: _Progress, lemma: str | None) -> _Progress | None:
    has_lemma, run, wanted = progress
    if not run:
        return progress
    if not has_lemma:
        return (True, "", wanted) if run == lemma else None
    return (True, "", _without(wanted, run)) if run in wanted else None


def _without(tags: tuple[str, ...], tag: str) -> tuple[str, ...]:
    return tags[: tags.index(tag)] + tags[tags.index(tag) + 1 :] if tag in tags else tags
