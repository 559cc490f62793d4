"""Reduplication of listed stems, made finite-state.

No automaton can copy any stem, but a lexicon lists its stems, and the graph reads the same stem on
both arcs of Malay *buku-buku*. All that is left in doubt is whether the sound rules spell the two
copies alike. For most entries they do, and the doubt is dropped. Each other entry gets paths of its
own, on which the copies are held to the spellings that agree.

A formation that copies its daughter has no list to go by, and keeps its doubt.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cache

from tfs.compiler.listing import FEW_CELLS
from tfs.compiler.product import Inflection, Product
from tfs.compiler.sounds import DEAD, UNKNOWN, Morph
from tfs.compiler.spelling import Pairs
from tfs.rules.regular import ZERO, just
from tfs.words.graph import (
    WORD,
    Anything,
    Arc,
    Letters,
    Paradigm,
    Span,
    Start,
    Stem,
    StringTest,
    Template,
)
from tfs.words.paradigms.layout import listed_pairs

_Copies = tuple[tuple[int, Pairs], ...]  # the pairs that each copied part is spelled with
_Path = tuple[tuple[Arc, Morph], ...]
_Parts = Iterable[tuple[Arc, tuple[str, ...] | None]]  # each with its lexical string, if it has one

_SPELLINGS = 2000  # of one entry's cell; more are taken to be endless
_TESTS = 2_000_000  # each entry of a class is tested against the lemmas that have their own paths


class _UnsettledError(Exception):
    """The spellings cannot be listed, so the unifier keeps these words."""


def with_copies_settled(product: Product) -> Product:
    graph = product.graph
    calls = [dict(call) for call in graph.calls]
    is_changed = False
    for call, paradigms in enumerate(calls):
        for number, paradigm in paradigms.items():
            if any(start.only_copies for start in paradigm.starts):
                paradigms[number] = _settled(product, call, number)
                is_changed = True
    return Product(graph._replace(calls=tuple(calls)), product.automata) if is_changed else product


def _settled(product: Product, call: int, number: int) -> Paradigm:
    paradigm = product.graph.calls[call][number]
    starts, arcs = list[Start](), list(paradigm.arcs)
    for inflection in product.inflections(call, number):
        is_listed = not (inflection.has_daughters or inflection.word_class.is_formation)
        if not (inflection.start.only_copies and is_listed):
            starts.append(inflection.start)
            continue
        varying = [
            entry
            for entry in range(len(inflection.word_class.lemmas))
            if _may_vary(inflection, entry)
        ]
        try:
            if varying and call != WORD:  # its spelling depends on the word around it
                raise _UnsettledError
            starts += _starts(product, inflection, varying, arcs)
        except _UnsettledError:
            starts.append(inflection.start)
    return paradigm._replace(starts=tuple(starts), arcs=tuple(arcs))


def _may_vary(inflection: Inflection, entry: int) -> bool:
    """Whether some copied part of the entry has more than its identity pairs to choose from."""
    return any(
        isinstance(arc.content, Anything)
        or not morph.changes.keys().isdisjoint((ZERO, *(_lexical(arc, strings) or ())))
        for state in inflection.states
        for arc, morph in inflection.arcs(state)
        if arc.copy
        for strings in inflection.readings(entry)
    )


def _starts(
    product: Product, inflection: Inflection, varying: list[int], arcs: list[tuple[Arc, ...]]
) -> list[Start]:
    """The start without its doubt, and one for each lemma that needs it. They add to `arcs`."""
    lemmas, paths = inflection.word_class.lemmas, _paths(inflection) if varying else []
    agreeing: dict[str, dict[tuple[int, _Copies], None]] = {}
    apart: dict[str, None] = {}
    for entry in varying:
        for place, path in enumerate(paths):
            for strings in inflection.readings(entry):
                words = _words(product, inflection, [(a, _lexical(a, strings)) for a, _ in path])
                right = {word for word, copies in words if _agree(copies)}
                if any(word not in right for word, _ in words):
                    apart[lemmas[entry]] = None
                found = sorted((place, copies) for _, copies in words if _agree(copies))
                agreeing.setdefault(lemmas[entry], {}).update(dict.fromkeys(found))
        if len(apart) * len(lemmas) > _TESTS:
            raise _UnsettledError
    if apart and any(rule.rank is not None for rule in _templates(inflection)):
        raise _UnsettledError  # a span reads what the ordered rules write, so it cannot pin a pair
    steady = set(range(len(lemmas))).difference(varying)
    if any(lemmas[entry] in apart for entry in steady):  # a homograph needs its paths as well
        return _starts(product, inflection, list(range(len(lemmas))), arcs)

    def start(state: int, *tests: StringTest) -> Start:
        rules, stems = inflection.start.rules, inflection.start.stems
        return Start(state, rules, stems._replace(tests=stems.tests + tests))

    starts = [start(inflection.start.state, *(StringTest(0, lemma, False) for lemma in apart))]
    for lemma in apart:
        firsts = [_pinned(paths[place], dict(copies), arcs) for place, copies in agreeing[lemma]]
        if firsts:
            arcs.append(tuple(firsts))
            starts.append(start(len(arcs) - 1, StringTest(0, lemma, True)))
    return starts


def _templates(inflection: Inflection) -> Iterator[Template]:
    yield from inflection.start.rules
    yield from (span.template for arc in inflection.all_arcs() for span in arc.within)


def _paths(inflection: Inflection) -> list[_Path]:
    @cache
    def onward(state: int) -> list[_Path]:
        if state in inflection.answers:
            return [()]
        steps = (
            s for s in inflection.arcs(state) if isinstance(s[0].content, Letters | Stem | Anything)
        )
        paths = [(step, *rest) for step in steps for rest in onward(step[0].target)]
        if len(paths) > FEW_CELLS:
            raise _UnsettledError
        return paths

    return onward(inflection.start.state)


def spelled_alike(product: Product, inflection: Inflection, parts: _Parts) -> set[str] | None:
    """The forms of a cell in which the copies agree. None if there are too many to list."""
    try:
        return {word for word, copies in _words(product, inflection, parts) if _agree(copies)}
    except _UnsettledError:
        return None


def _words(product: Product, inflection: Inflection, parts: _Parts) -> set[tuple[str, _Copies]]:
    """The surface strings of one cell, each with the ways in which its copies may be spelled."""
    places: set[tuple[int, str, _Copies]] = {(product.first_sound(inflection), "", ())}
    for arc, lexical in parts:
        morph = product.sounds.morph(arc, inflection.start.rules)
        places = {
            (
                after,
                text + "".join(surface for _, surface in pairs),
                (*copies, (arc.copy, pairs)) if arc.copy else copies,
            )
            for sound, text, copies in places
            for after, pairs in _spellings(product, morph, sound, lexical)
        }
        if len(places) > _SPELLINGS:
            raise _UnsettledError
    return {(text, copies) for sound, text, copies in places if product.sounds.accepts(sound)}


def _spellings(
    product: Product, morph: Morph, sound: int, lexical: tuple[str, ...] | None
) -> Iterator[tuple[int, Pairs]]:
    """Unlike the speller, this keeps apart the strings of pairs that have one surface."""
    places: list[tuple[int, int, Pairs]] = [(sound, 0, ())]
    for sound, read, pairs in places:
        symbols = product.free_symbols(morph) if lexical is None else lexical[read : read + 1]
        for symbol in (ZERO, *symbols):
            onward = read + (symbol != ZERO)
            places += [(to, onward, (*pairs, pair)) for pair, to in morph.steps(sound, symbol)]
        if len(places) > _SPELLINGS or (UNKNOWN, UNKNOWN) in pairs:
            raise _UnsettledError
        if (lexical is None or read == len(lexical)) and (after := morph.close(sound)) != DEAD:
            yield after, pairs


def _lexical(arc: Arc, strings: tuple[str, ...]) -> tuple[str, ...] | None:
    if isinstance(arc.content, Stem):
        return tuple(strings[arc.content.column])
    return arc.content.symbols if isinstance(arc.content, Letters) else None


def _agree(copies: _Copies) -> bool:
    return len(set(copies)) == len(dict(copies))


def _pinned(path: _Path, copies: dict[int, Pairs], arcs: list[tuple[Arc, ...]]) -> Arc:
    """The first arc of a new chain, which is the path with its copies held to those pairs."""
    following = None
    for arc, _ in reversed(path):
        if following is not None:
            arcs.append((following,))
            arc = arc._replace(target=len(arcs) - 1)
        if arc.copy:
            sides = tuple((just(above), just(beneath)) for above, beneath in copies[arc.copy])
            span = Span(listed_pairs(sides, True), arc.part)
            arc = arc._replace(within=(*arc.within, span), ends=(*arc.ends, span))
        following = arc
    assert following is not None
    return following
