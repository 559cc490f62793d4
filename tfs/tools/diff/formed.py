"""The formed words that differ between two versions of a lexicon.

There may be endlessly many, so they are generated to a depth. Where even those are too many, as the
compounds of 5,000 nouns are, each class lends only some of its entries, the changed ones first.
"""

from __future__ import annotations

from collections.abc import Iterator, Set
from functools import cache
from typing import NamedTuple

from tfs.compiler.derivations import Derivation, Detail
from tfs.compiler.product import Product
from tfs.compiler.words import Words
from tfs.forms import Form
from tfs.tools.diff.versions import Version
from tfs.tools.scoring import ByProduct
from tfs.words.graph import WORD, Daughter, WordClass, WordGraph

DEEPEST = 3  # formations in one word
_MOST_WORDS = 5000  # generated from one version at one depth

Found = dict[Form, Derivation]


class Extent(NamedTuple):
    """How far the search went, if it may have missed some words."""

    depth: int
    entries: int | None = None  # the most that a class lent at that depth, if some had more


def differing_words(
    old: Version, new: Version, changed: Set[str]
) -> tuple[Found, Found, Extent | None]:
    """The words that only the old version has, and those that only the new one has."""
    graphs = [version.words.product.graph for version in (old, new)]
    if _formed_part(graphs[0]) == _formed_part(graphs[1]):
        return {}, {}, None
    plan = _plan(graphs)
    found: tuple[Found, Found] = {}, {}
    for extent in plan:
        lemmas = _sample(graphs, extent.entries, changed)
        for version, own in zip((old, new), found, strict=True):
            for row, derivation in _generated(version, extent.depth, lemmas):
                own.setdefault(row, derivation)
    is_whole = plan[-1].entries is None and all(
        _count(graph, plan[-1].depth, None) == _count(graph, 2 * DEEPEST + 1, None)
        for graph in graphs
    )
    removed = _only(found[0], found[1], old, new)
    added = _only(found[1], found[0], new, old)
    return removed, added, None if is_whole else plan[-1]


def _only(own: Found, other: Found, version: Version, rival: Version) -> Found:
    """The other version may list the word, or make it at a greater depth, so it is asked."""
    ours = ByProduct(version.engines, lambda: version.words)
    theirs = ByProduct(rival.engines, lambda: rival.words)

    def has(words: ByProduct, row: Form) -> bool:
        signs = words.signs(row.form)
        return any((s.lemma, sorted(s.word_tags)) == (row.lemma, sorted(row.tags)) for s in signs)

    return {
        row: derivation
        for row, derivation in own.items()
        if row not in other or other[row].doubt
        if not has(theirs, row) and (derivation.doubt is None or has(ours, row))
    }


def _formed_part(graph: WordGraph) -> object:
    """All that the formed words depend on."""
    whole = {
        number: paradigm
        for number, paradigm in graph.calls[WORD].items()
        if any(isinstance(arc.content, Daughter) for arcs in paradigm.arcs for arc in arcs)
    }
    return [
        [(graph.classes[n].strings, graph.classes[n].slots, one) for n, one in call.items()]
        for call in (whole, *graph.calls[1:])
    ]


def _plan(graphs: list[WordGraph]) -> list[Extent]:
    """For each depth, as many entries as there is room for. A deeper search covers a like one."""
    largest = max((len(each.lemmas) for graph in graphs for each in graph.classes), default=1)
    plan: list[Extent] = []
    for depth in range(1, DEEPEST + 1):
        entries = largest
        while entries and any(_count(graph, depth, entries) > _MOST_WORDS for graph in graphs):
            entries = entries * 2 // 3
        if entries or not plan:
            extent = Extent(depth, None if entries == largest else max(entries, 1))
            plan = [*(each for each in plan if each.entries != extent.entries), extent]
    return plan


def _count(graph: WordGraph, depth: int, entries: int | None) -> int:
    """The derivations with one formation or more, up to a depth, before any sound rule."""

    @cache
    def signs(call: int, answer: int | None, formations: int) -> int:
        return sum(
            min(len(graph.classes[number].lemmas) or 1, entries or 1 << 60)
            * paths(call, number, start.state, answer, formations, False)
            for number, paradigm in graph.calls[call].items()
            for start in paradigm.starts
        )

    @cache
    def paths(call: int, number: int, state: int, answer: int | None, left: int, paid: bool) -> int:
        paradigm = graph.calls[call][number]
        total = sum(not left and answer in (None, a) for end, a in paradigm.exits if end == state)
        for arc in paradigm.arcs[state]:
            if not isinstance(daughter := arc.content, Daughter):
                total += paths(call, number, arc.target, answer, left, paid)
                continue
            spare = left - (not paid)
            for inner in range(spare + 1):
                rest = paths(call, number, arc.target, answer, spare - inner, True)
                total += rest and rest * signs(daughter.call, daughter.answer, inner)
        return total

    return sum(signs(WORD, None, formations) for formations in range(1, depth + 1))


def _sample(graphs: list[WordGraph], entries: int | None, changed: Set[str]) -> set[str] | None:
    """The lemmas that the classes lend: changed ones, then one for each ending, the shortest."""
    if entries is None:
        return None
    lemmas: set[str] = set()
    for word_class in (each for graph in graphs for each in graph.classes):
        ranked = sorted(word_class.lemmas, key=lambda lemma: (len(lemma), lemma))
        firsts = set({lemma[-2:]: lemma for lemma in reversed(ranked)}.values())
        lemmas.update(sorted(ranked, key=lambda e: (e not in changed, e not in firsts))[:entries])
    return lemmas


def _generated(
    version: Version, depth: int, lemmas: set[str] | None
) -> Iterator[tuple[Form, Derivation]]:
    words = version.words
    if lemmas is not None:
        graph = words.product.graph
        classes = tuple(_narrowed(each, lemmas) for each in graph.classes)
        words = Words(Product(graph._replace(classes=classes), version.automata))
    found = words.generator.derivations(None, depth=depth, detail=Detail.ROW).derivations
    return ((words.row(derivation), derivation) for derivation in found)


def _narrowed(word_class: WordClass, lemmas: set[str]) -> WordClass:
    rows = [row for row, lemma in enumerate(word_class.lemmas) if lemma in lemmas]
    strings, slots = (
        [[column[row] for row in rows] for column in columns]
        for columns in (word_class.strings, word_class.slots)
    )
    return WordClass(word_class.name, word_class.location, strings, slots)
