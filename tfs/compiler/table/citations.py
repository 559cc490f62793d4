"""The citation form of a formed word, found in the lookup table.

*Arbeitszeiten* and its lemma *Arbeitszeit* are two paths of the table that pass the same entries
and formations, in the same order. So the lemma is found by leaving the word's path at a **cut**,
and seeking another way to the end that passes the same signs and is marked as a citation form.

The cut is after the last stem, or after the last daughter at the left edge. From there only endings
are left to search. In *Stadthäuser* no singular follows *häus*, so the cut moves back to where the
last daughter begins, and the search tries the stem as its lemma *Haus* spells it. What is found is
always a path of the table. If nothing is, the word graph has to be asked.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from unicodedata import normalize

from tfs.automata import lookup
from tfs.automata.ambiguity import END
from tfs.automata.lookup import Strings
from tfs.compiler.table.reading import Operation, Table
from tfs.compiler.tfsc import DECOMPOSED, Image
from tfs.words.signs import citation_form

Hit = tuple[int, int, int]  # its value, its target, and the letters of the word before it
_Signs = tuple[tuple[Operation, ...], ...]  # of each hit that says which signs a path passes

_OF_SIGNS = {lookup.PUSH, lookup.EXPECT, lookup.KEEP, lookup.DROP, lookup.FORMED, lookup.LEMMA}
_REMEMBERED = 1 << 18
_LONGEST = 100  # links in an ending; a longer one is taken to be endless
_MOST = 20  # citation forms of one word


class _GiveUpError(Exception):
    pass


class Citations:
    def __init__(self, image: Image) -> None:
        self.table = Table(image)
        self._lemmas = Strings(image.lemmas)
        self._form = "NFD" if image.flags[0] & DECOMPOSED else "NFC"
        self._signs = cache(self._signs_of)
        self.endings = cache(self._endings)
        self._onward = lru_cache(_REMEMBERED)(self._search)
        self._stems = lru_cache(_REMEMBERED)(lambda *asked: tuple(self._spellings(*asked)))
        self.daughters = lru_cache(_REMEMBERED)(self._daughters)
        self._afresh = lru_cache(_REMEMBERED)(self._search_afresh)

    def only_ending(self, state: int, rest: tuple[int, ...]) -> str | None:
        """What to put after the cut, if there is just one citation form."""
        endings = self.endings(state, rest)
        return endings[0] if len(endings) == 1 else None

    def form(self, word: str, hits: Sequence[Hit], cut: int) -> str | None:
        """The lemma of a word's path. `cut` is the place of a hit."""
        values = tuple(value for value, _, _ in hits)
        _, state, kept = hits[cut]
        endings = self.endings(state, values[cut + 1 :])
        if not endings:
            pushes = [at for at, value in enumerate(values) if self.pushes(value) is not None]
            first = pushes[-1] if pushes else 0
            _, state, read = hits[first - 1] if first else (0, 0, 0)
            kept = hits[first][2] if pushes else 0
            source = self.table.after(state, word[read:kept])
            stem = next((word[kept:end] for value, _, end in hits[first:] if value >= 0), "")
            endings = () if source is None else self.respelled(source, stem, values[first:])
        return citation_form(word, (word[:kept] + each for each in endings)) if endings else None

    def pushes(self, value: int) -> int | None:
        """The place that a hit puts on the stack."""
        return next((place for kind, place in self.table.event(value) if kind == lookup.PUSH), None)

    def _daughters(self, state: int) -> tuple[tuple[int, int], ...]:
        """The places that a state may push, each with the state in which the daughter starts."""
        hits = (link for link in self.table.links(state) if not link[0])
        return tuple((at, to) for _, value, to in hits if (at := self.pushes(value)) is not None)

    def _endings(self, state: int, rest: tuple[int, ...]) -> tuple[str, ...]:
        """The ways from a state to a citation form that pass the same signs as some hits do."""
        if any(self.pushes(value) is not None for value in rest):
            return ()
        try:
            return self._onward(state, tuple(filter(None, map(self._signs, rest))), False, 0)
        except _GiveUpError:
            return ()

    def respelled(self, source: int, stem: str, rest: tuple[int, ...]) -> tuple[str, ...]:
        """The same from the start of the word or before a push, with the stem spelled afresh."""
        signs = tuple(filter(None, map(self._signs, rest)))
        return self._afresh(source, stem, signs, self.pushes(rest[0]))

    def _search_afresh(
        self, source: int, stem: str, signs: _Signs, own: int | None
    ) -> tuple[str, ...]:
        starts = [(source, signs)]
        if own is not None:
            # Another cell of the formation may wait for its daughter at another place.
            starts = [
                (target, _expecting(signs[1:], own, place))
                for place, target in self.daughters(source)
            ]
        found: dict[str, None] = {}
        try:
            for state, signs in starts:
                if len(signs) > 1 and signs[0][0][0] == lookup.LEMMA:
                    for spelled, target in self._stems(state, signs[0][0][1], stem):
                        endings = self._onward(target, signs[1:], False, 0)
                        found.update(dict.fromkeys(spelled + each for each in endings))
        except _GiveUpError:
            return ()
        return tuple(found)

    def _spellings(self, start: int, lemma: int, stem: str) -> Iterator[tuple[str, int]]:
        """The lemma's stems that begin its name or the word's stem, with either's first letter."""
        name = normalize(self._form, self._lemmas.get(lemma))  # type: ignore[arg-type]
        for guide in dict.fromkeys((stem, name, stem[:1] + name[1:], name[:1].lower() + name[1:])):
            state: int | None = start
            for end in range(len(guide) + 1):
                if state is None:
                    break
                for is_arc, value, target in self.table.links(state):
                    if not is_arc and value == lemma:
                        yield guide[:end], target
                state = self.table.after(state, guide[end : end + 1])

    def _search(self, state: int, signs: _Signs, is_cited: bool, length: int) -> tuple[str, ...]:
        found: dict[str, None] = {}
        for is_arc, value, target in self.table.links(state):
            own = () if is_arc else self._signs(value)
            if own and own != signs[0]:
                continue
            kinds = set() if is_arc else {kind for kind, _ in self.table.event(value)}
            if length == _LONGEST or lookup.DEFER in kinds or (is_arc and value == lookup.OTHER):
                raise _GiveUpError
            rest, cites = signs[bool(own) :], is_cited or lookup.CITE in kinds
            if target == END:
                found.update({"": None} if cites and not rest else {})
            elif rest:
                endings = self._onward(target, rest, cites, length + 1)
                found.update(
                    dict.fromkeys(chr(value) + each if is_arc else each for each in endings)
                )
        if len(found) > _MOST:
            raise _GiveUpError
        return tuple(found)

    def _signs_of(self, value: int) -> tuple[Operation, ...]:
        return tuple(each for each in self.table.event(value) if each[0] in _OF_SIGNS)


def _expecting(signs: _Signs, old: int, new: int) -> _Signs:
    """With another place in the first return from the stack."""
    for at, first in enumerate(signs):
        if first[0] == (lookup.EXPECT, old):
            return *signs[:at], ((lookup.EXPECT, new), *first[1:]), *signs[at + 1 :]
    return signs
