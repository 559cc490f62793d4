"""The product of a graph of continuation classes with the sound rules, walked for one question.

A node of a walk is a state of the graph, the values of the flags, a sound state, and how much of
the word or the analysis has been read. An edge is one entry. Turkish *evde* is

    Root --ev:ev--> N1 --<n>:0--> CASE --<loc>:>{D}{A}--> #
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterator
from functools import cache, cached_property
from typing import NamedTuple
from unicodedata import normalize

from tfs.analyses import ANY_LETTER, plain
from tfs.compiler.continuations.outputs import outputs
from tfs.compiler.product import Product
from tfs.compiler.sounds import UNKNOWN, Morph
from tfs.compiler.spelling import Speller, decomposed
from tfs.limits import limit
from tfs.rules.regular import ZERO, SymbolPair
from tfs.rules.splitting import FLAG
from tfs.syntax.lexc import ANALYSIS, GENERATION
from tfs.words.flags import Values, apply
from tfs.words.graph import WORD, Arc, Morphs
from tfs.words.lexc.symbols import OTHER_NAME


class Row(NamedTuple):
    """One entry, or one step of a regular expression."""

    arc: Arc
    number: int

    @property
    def morphs(self) -> Morphs:
        return morphs_of(self.arc)

    @property
    def analysis(self) -> str:
        return self.morphs.analyses[self.number]


class Node(NamedTuple):
    state: int
    flags: Values
    sound: int
    position: int


class Match(NamedTuple):
    """An entry's lexical string, read against a stretch of a word."""

    row: Row
    pairs: tuple[SymbolPair, ...]
    sound: int
    position: int


def morphs_of(arc: Arc) -> Morphs:
    assert isinstance(arc.content, Morphs)
    return arc.content


@cache
def written(surface: str) -> str:
    """A flag that the rules have passed on is no part of the word."""
    return "" if FLAG.fullmatch(surface) else surface


class Index:
    """The rows of some arcs by a string of each. The sorted strings stand in for a trie."""

    def __init__(self, arcs: list[Arc], columns: list[list[str]]) -> None:
        self._arcs = arcs
        self._columns = columns
        self._keys = sorted(key for column in columns for key in column)
        self.following = cache(self._following)
        self.rows = cache(self._rows)

    def _following(self, prefix: str) -> list[str]:
        """The characters that some string has after a prefix."""
        keys, found = self._keys, []
        place = bisect_left(keys, prefix + "\0")
        while place < len(keys) and keys[place].startswith(prefix):
            found.append(keys[place][len(prefix)])
            if found[-1] == "\U0010ffff":
                break
            place = bisect_left(keys, prefix + chr(ord(found[-1]) + 1), place)
        return found

    def _rows(self, key: str) -> list[Row]:
        place = bisect_left(self._keys, key)
        if place == len(self._keys) or self._keys[place] != key:
            return []
        return [
            Row(arc, row)
            for arc, column in zip(self._arcs, self._columns, strict=True)
            if key in column
            for row, other in enumerate(column)
            if other == key
        ]

    def along(self, text: str, start: int = 0) -> Iterator[tuple[Row, int]]:
        """The rows whose string stands in a text at `start`, each with where it ends."""
        for end in range(start, len(text) + 1):
            yield from ((row, end) for row in self.rows(text[start:end]))
            if end == len(text) or text[end] not in self.following(text[start:end]):
                return


class Walker:
    """Nothing is built until a walk reaches it, so the first answer after an edit comes quickly."""

    def __init__(self, product: Product) -> None:
        self.product = product
        self.paradigm = product.graph.calls[WORD][0]
        (self.start,) = self.paradigm.starts
        self.exit = self.paradigm.exits[0][0]
        arcs = [arc for row in self.paradigm.arcs for arc in row]
        self.codes = morphs_of(arcs[0]).codes if arcs else {}
        # Where a class is exempt from a rule, the rules must be told which pairs they govern.
        self.is_scoped = any(arc.facts.declarations for arc in arcs)
        self._morphs: dict[object, Morph] = {}
        self.groups = cache(self._groups)
        self.by_lexical = cache(self._by_lexical)
        self._by_analysis = cache(self._index_analyses)

    def first(self) -> Node:
        sound = self.product.sounds.start(self.start.rules, self.is_scoped)
        return Node(self.start.state, (), sound, 0)

    def _groups(self, state: int, direction: int) -> dict[Morph, list[Arc]]:
        """The arcs from a state that serve a direction, by what they mean to the rules."""
        groups: dict[Morph, list[Arc]] = {}
        for arc in self.paradigm.arcs[state]:
            if morphs_of(arc).serves & direction:
                groups.setdefault(self.morph(arc), []).append(arc)
        return groups

    def morph(self, arc: Arc) -> Morph:
        key = arc.pairs, arc.facts
        if key not in self._morphs:
            exempt = {declaration.rule for declaration in arc.facts.declarations}
            rules = [rule for rule in self.start.rules if rule.name not in exempt]
            self._morphs[key] = self.product.sounds.morph(arc, rules)
        return self._morphs[key]

    @cached_property
    def symbols(self) -> frozenset[str]:
        """All that the lexical strings and the rules' pairs have. UNKNOWN stands for the rest."""
        arcs = (arc for row in self.paradigm.arcs for arc in row)
        codes = set("".join("".join(morphs_of(arc).lexical) for arc in arcs))
        named = {self.codes.get(code, code) for code in codes}.union(*self.product.feasible)
        return frozenset(named - {ZERO, UNKNOWN})

    # From a word

    def analyses(self, word: str) -> tuple[list[str], bool]:
        """The word's analyses with their tags marked, and whether there are more."""
        word = normalize("NFD", word)

        def edges(node: Node) -> Iterator[tuple[str, Node | None]]:
            if self.ends(node, word):
                yield "", None
            for row, pairs, sound, position in self.matches(node, word):
                if (flags := apply(row.morphs.flags, node.flags)) is not None:
                    piece = row.analysis
                    if piece == ANY_LETTER:
                        piece = next((b for a, b in pairs if a == UNKNOWN), "")
                    yield piece, Node(row.arc.target, flags, sound, position)

        found, more = outputs(self.first(), edges, limit("cells"))
        return sorted(found), more

    def ends(self, node: Node, text: str) -> bool:
        is_read = node.state == self.exit and node.position == len(text)
        return is_read and self.product.sounds.accepts(node.sound)

    def _by_lexical(self, state: int) -> list[tuple[Morph, Index]]:
        return [
            (morph, Index(arcs, [list(morphs_of(arc).lexical) for arc in arcs]))
            for morph, arcs in self.groups(state, ANALYSIS).items()
        ]

    def matches(self, node: Node, word: str) -> Iterator[Match]:
        """Each entry that can spell the next stretch of a word in NFD, whatever its flags.

        The surface of an UNKNOWN symbol is the letter that the word has there.
        """
        for morph, index in self.by_lexical(node.state):
            first = ("", node.sound, node.position)
            trail: dict[tuple[str, int, int], tuple[SymbolPair, ...]] = {first: ()}
            agenda = [first]
            for place in agenda:
                prefix, sound, position = place
                yield from (Match(row, trail[place], sound, position) for row in index.rows(prefix))
                for code in (ZERO, *index.following(prefix)):
                    for pair in morph.pairs(self.codes.get(code, code)):
                        text = self._surface(pair[1], word, position)
                        if text is None or (target := morph.step(sound, pair)) < 0:
                            continue
                        following = prefix + code, target, position + len(text)
                        if following not in trail:
                            if pair[1] == UNKNOWN:
                                pair = UNKNOWN, normalize("NFC", text)
                            trail[following] = (*trail[place], pair)
                            agenda.append(following)

    def _surface(self, symbol: str, word: str, position: int) -> str | None:
        """What a surface symbol takes of a word at a position, or None if it is not there."""
        if symbol != UNKNOWN:
            text = decomposed(written(symbol))
            return text if word.startswith(text, position) else None
        letter = normalize("NFC", word[position : position + 4])[:1]
        text = decomposed(letter)
        is_other = letter and letter not in self.symbols and word.startswith(text, position)
        return text if is_other else None

    # From an analysis

    def forms(self, analysis: str) -> tuple[list[tuple[str, str]], bool]:
        """The forms of an analysis, each after the analysis with its tags marked."""
        speller = Speller(limit("results") + 1)

        def edges(node: tuple[Node, str]) -> Iterator[tuple[str, tuple[Node, str] | None]]:
            here, marked = node
            if self.ends(here, analysis):
                yield f"\n{marked}", None
            for row, piece, end in self.pieces(here, analysis):
                if (flags := apply(row.morphs.flags, here.flags)) is None:
                    continue
                spelled = speller.spell(
                    self.morph(row.arc), {here.sound: [""]}, row.morphs.symbols(row.number)
                )
                other = piece if row.analysis == ANY_LETTER else OTHER_NAME
                for sound, texts in spelled.items():
                    target = Node(row.arc.target, flags, sound, end), marked + piece
                    yield from ((FLAG.sub("", t).replace(UNKNOWN, other), target) for t in texts)

        found, more = outputs((self.first(), ""), edges, limit("cells"))
        rows = (text.split("\n") for text in found)
        return [(marked, normalize("NFC", form)) for form, marked in rows], more

    def pieces(self, node: Node, analysis: str) -> Iterator[tuple[Row, str, int]]:
        """Each entry whose upper string comes next in an analysis, as marked and with its end."""
        index = self._by_analysis(node.state)
        yield from ((row, row.analysis, end) for row, end in index.along(analysis, node.position))
        letter = analysis[node.position : node.position + 1]
        for row in (*index.rows(ANY_LETTER), *index.rows(OTHER_NAME)):
            if letter and letter not in self.symbols:
                yield row, letter, node.position + 1

    def _index_analyses(self, state: int) -> Index:
        arcs = [arc for arc in self.paradigm.arcs[state] if morphs_of(arc).serves & GENERATION]
        return Index(arcs, [plain("\n".join(morphs_of(arc).analyses)).split("\n") for arc in arcs])
