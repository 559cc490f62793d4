"""A path of the word graph, run forwards on strings that no entry has yet.

Many classes form a cell in the same way, as most German verbs do the present plural. They share
one `Path`, and so share all that has been computed about it.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cache, cached_property, lru_cache
from typing import NamedTuple

from tfs.compiler.listing import Piece, piece
from tfs.compiler.product import Inflection, Product
from tfs.compiler.sounds import DEAD, UNKNOWN, Morph
from tfs.compiler.spelling import Speller, Spellings
from tfs.forms import shortest
from tfs.limits import limit
from tfs.rules.long_symbols import LongSymbols
from tfs.rules.regular import ZERO, SymbolPair
from tfs.tools.fit.screens import Screen
from tfs.words.graph import Arc, Span, Stem, Stems, Template
from tfs.words.stems import columns

Strings = tuple[str, ...]  # one for each slot
Partial = tuple[str | None, ...]  # the same, with None where nothing is known yet
Step = tuple[Inflection, Arc]  # an arc, and the sign whose rules govern it

_REMEMBERED = 1 << 12  # enough for the strings that are tried for one lemma


class Route(NamedTuple):
    """The arcs that make a word, from its outermost sign `word` down to its `entry`.

    The two are the same unless the word has formations.
    """

    word: Inflection
    entry: Inflection
    steps: tuple[Step, ...]


class Source:
    """How the `Stem` arcs of a path get their strings from an entry with `width` slots."""

    def __init__(self, stems: Stems, width: int) -> None:
        self.stems = stems
        self.width = width
        self.is_plain = _is_plain(stems)
        needed = set(stems.read)
        for whole, parts in reversed(stems.splits):
            if not needed.isdisjoint(parts):
                needed.add(whole)
        self.slots = frozenset(number for number in needed if number < width)
        self.omits_a_part = any(
            whole in needed and not needed.issuperset(parts) for whole, parts in stems.splits
        )


class Head:
    """A word as far as its last stem. It is spelled once for all the cells that begin so."""

    def __init__(self, sound: int, pieces: tuple[Piece, ...]) -> None:
        self.sound = sound
        self.pieces = pieces


class Path:
    """One way to form a cell. Get one from `Paths.of`, which makes equal paths one object."""

    def __init__(
        self, paths: Paths, route: Route, source: Source, head: Head, tail: tuple[Piece, ...]
    ) -> None:
        self.paths = paths
        self.source = source
        self.slots = source.slots  # those that the form shows
        self.head = head
        self.pieces = (*head.pieces, *tail)
        self._route = route
        self._tail = tail
        self._is_free = any(lexical is None for _, lexical in self.pieces)
        self._endings: dict[int, list[str]] = {}  # the tail spelled, by sound state

    def spell(self, strings: Partial) -> list[str]:
        """The forms of an entry, shortest first. None, if its strings do not suit the cell."""
        paths, endings, forms = self.paths, self._endings, []
        for read in paths.columns(self.source, strings):
            for sound, beginnings in paths.spelled(self.head, read).items():
                if sound not in endings:
                    endings[sound] = paths.endings(sound, self._tail)
                for ending in endings[sound]:
                    for beginning in beginnings:
                        forms.append(beginning + ending)
        if self._is_free:
            forms = [form for form in forms if UNKNOWN not in form]
        return shortest(forms, paths.most) if len(forms) > 1 else forms

    @cached_property
    def pairs(self) -> frozenset[SymbolPair]:
        """The changes that are feasible somewhere on it."""
        return frozenset[SymbolPair]().union(*{morph.feasible for morph, _ in self.pieces})

    @cached_property
    def screen(self) -> Screen:
        read, is_plain = self.source.stems.read, self.source.is_plain
        lexical = (
            (read[each] if is_plain else None) if isinstance(each, int) else each
            for _, each in self.pieces
        )
        return self.paths.screen(tuple(lexical), self.pairs)

    @cached_property
    def rules(self) -> frozenset[Template]:
        """The sound rules on the whole form, and those on its parts."""
        spans = (span.template for _, arc in self._route.steps for span in arc.within)
        return frozenset((*self._route.entry.start.rules, *(t for t in spans if t.two_sided)))

    @cached_property
    def loose(self) -> Path:
        """Without the templates that say which stems a class takes. Many more classes share it."""
        if not self.source.is_plain:
            return self
        return self.paths.of(self._route, self.source.stems._replace(conditions=()))

    @cached_property
    def strict(self) -> Path:
        """With those templates as spans, which rule a stem out while it is being read backwards."""
        steps = list(self._route.steps)
        places = [at for at, (_, arc) in enumerate(steps) if isinstance(arc.content, Stem)]
        for template, spanned in (
            self._route.entry.conditions if self.source.stems.conditions else ()
        ):
            span = (Span(template, repr(sorted(spanned))),)
            for column in spanned:
                sign, arc = steps[places[column]]
                ends = arc.ends + span if column == max(spanned) else arc.ends
                steps[places[column]] = sign, arc._replace(within=arc.within + span, ends=ends)
        return self.paths.of(self._route._replace(steps=tuple(steps)), self.source.stems)

    def without(self, rule: Template) -> Path:
        """A listed cell as it would be without the rule, and without the pairs it licenses."""
        old = self._route.entry
        start = old.start._replace(rules=tuple(each for each in old.start.rules if each != rule))
        sign = Inflection(self.paths.product, old.number, old.paradigm, start)
        arcs = (
            arc._replace(
                pairs=arc.pairs - rule.licensed,
                within=tuple(span for span in arc.within if span.template != rule),
                ends=tuple(span for span in arc.ends if span.template != rule),
            )
            for _, arc in self._route.steps
        )
        return self.paths.listed(sign, arcs)


class Paths:
    """The paths of one product."""

    def __init__(self, product: Product, long: LongSymbols | None = None) -> None:
        self.product = product
        self.long = long or LongSymbols(())
        self.most = limit("results")
        self.screen = cache(Screen)
        self.heard = cache(self._heard)
        self.fits = lru_cache(_REMEMBERED)(lambda t, string: product.fits(t, self._symbols(string)))
        self.columns = lru_cache(_REMEMBERED)(self._columns)
        self.spelled = lru_cache(_REMEMBERED)(self._spelled)
        self._speller = Speller(self.most, product.free_symbols)
        self._first_sound = cache(product.first_sound)
        self._source = cache(Source)
        self._head = cache(Head)
        self._tail = cache(self._spelled_tail)
        self._made: dict[object, Path] = {}

    def listed(
        self, inflection: Inflection, arcs: Iterable[Arc], pieces: tuple[Piece, ...] | None = None
    ) -> Path:
        """The path of a word without formations. Its `pieces` may be known already."""
        route = Route(inflection, inflection, tuple((inflection, arc) for arc in arcs))
        return self.of(route, pieces=pieces)

    def of(
        self, route: Route, stems: Stems | None = None, pieces: tuple[Piece, ...] | None = None
    ) -> Path:
        stems = stems or route.entry.start.stems._replace(tests=())
        if pieces is None or route.entry.start.doubt:
            pieces = self._pieces(route)
        cut = max((at + 1 for at, (_, s) in enumerate(pieces) if isinstance(s, int)), default=0)
        # Strings are numbered after the slots, so a plain source does not depend on their number.
        width = len(route.entry.word_class.slots)
        source = self._source(stems, max(stems.read, default=-1) + 1 if _is_plain(stems) else width)
        key = (source, self._head(self._first_sound(route.word), pieces[:cut]), pieces[cut:])
        if key not in self._made:
            self._made[key] = Path(self, route, *key)
        return self._made[key]

    def _pieces(self, route: Route) -> tuple[Piece, ...]:
        """The copies in *buku-buku* must be the same pairs. They surely are if neither changes."""
        parts = [arc.part for sign, arc in route.steps if sign.start.doubt and arc.part]
        pieces = []
        for sign, arc in route.steps:
            kept = arc._replace(pairs=frozenset()) if parts.count(arc.part) > 1 else arc
            morph = self.product.sounds.morph(kept, sign.start.rules, sign.has_daughters)
            pieces.append(piece(kept, morph))
        return tuple(filter(None, pieces))

    def _columns(self, source: Source, strings: Partial) -> Sequence[Strings]:
        if None in strings and any(strings[slot] is None for slot in source.slots):
            return ()
        if not source.is_plain:
            return columns(source.stems, strings, self.fits)
        for slot, template in source.stems.conditions:
            if (string := strings[slot]) is not None and not self.fits(template, string):
                return ()
        return [tuple([strings[slot] or "" for slot in source.stems.read])]

    def _symbols(self, string: str) -> str | tuple[str, ...]:
        """A string as it will be read once it is written in an entry."""
        return tuple(self.long.split(string)) if self.long.symbols else string

    def _spelled(self, head: Head, read: Strings) -> Spellings:
        spellings = {head.sound: [""]}
        for morph, lexical in head.pieces:
            symbols = self._symbols(read[lexical]) if isinstance(lexical, int) else lexical
            spellings = self._speller.spell(morph, spellings, symbols)
        return spellings

    def _heard(
        self, morph: Morph, sound: int, symbol: str | None, letter: str
    ) -> list[tuple[SymbolPair, int]]:
        """The steps whose surface begins with a letter, or is ZERO. Each inserts, or else reads the
        lexical `symbol`, which is any if it is None."""
        kept = (letter, *self.long.symbols) if symbol is None else (symbol,)
        changed = morph.changes if symbol is None else dict.fromkeys((ZERO, symbol))
        pairs = [(each, each) for each in kept if each]
        pairs += [pair for each in changed for pair in morph.changes.get(each, ())]
        steps = ((pair, morph.step(sound, pair)) for pair in pairs if pair[1][:1] == letter)
        return [step for step in steps if step[1] != DEAD]

    def endings(self, sound: int, tail: tuple[Piece, ...]) -> list[str]:
        """How the rest of a word is spelled after a head that left the rules in some state."""
        accepts, spellings = self.product.sounds.accepts, self._tail(sound, tail)
        return [ending for at, endings in spellings.items() if accepts(at) for ending in endings]

    def _spelled_tail(self, sound: int, tail: tuple[Piece, ...]) -> Spellings:
        if not tail:
            return {sound: [""]}
        morph, lexical = tail[-1]
        assert not isinstance(lexical, int)
        return self._speller.spell(morph, self._tail(sound, tail[:-1]), lexical)


def _is_plain(stems: Stems) -> bool:
    """Whether each `Stem` arc reads a whole slot, and a different one."""
    return not (stems.splits or stems.constants) and len(set(stems.read)) == len(stems.read)
