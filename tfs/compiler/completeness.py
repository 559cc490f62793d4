"""The faults of a word graph that stop generation and analysis. `tfs check` lists them all."""

from __future__ import annotations

from functools import cache

from tfs.compiler.product import Inflection, Product
from tfs.errors import NotFiniteStateError, TfsError
from tfs.words.graph import WORD, Arc, Gap, Stems, Unfilled, WordClass, WordGraph
from tfs.words.stems import readings


def require_complete(product: Product, *, may_lack_cells: bool = False) -> None:
    """Every entry must be consistent with its class, and every part of a form have a value."""
    graph, seen = product.graph, set()
    for number, paradigm in graph.calls[WORD].items():
        word_class = graph.classes[number]
        for error in paradigm.errors:
            raise TfsError(error.text, error.location)
        if not may_lack_cells and all(start.stems.tests for start in paradigm.starts):
            _require_consistent(word_class, [Stems(tests=s.stems.tests) for s in paradigm.starts])
        if id(paradigm) not in seen:
            seen.add(id(paradigm))
            if any(isinstance(arc.content, Unfilled) for arcs in paradigm.arcs for arc in arcs):
                for inflection in product.inflections(WORD, number):
                    _require_filled(product, inflection)


def require_certain(graph: WordGraph) -> None:
    """Refuse a graph of which the unifier must decide some words."""
    for paradigm in (each for call in graph.calls for each in call.values()):
        for doubt in filter(None, (start.doubt for start in paradigm.starts)):
            raise NotFiniteStateError(doubt.text, doubt.location)


def _require_consistent(word_class: WordClass, tests: list[Stems]) -> None:
    for entry, lemma in enumerate(word_class.lemmas):
        if not any(readings(one, word_class, entry, lambda *_: True) for one in tests):
            raise TfsError(
                f"the entry {lemma} is inconsistent with its class {word_class.name}; "
                "tfs check says why",
                word_class.location,
            )


def _require_filled(product: Product, inflection: Inflection) -> None:
    @cache
    def path(state: int, is_faulty: bool) -> tuple[Arc, ...] | None:
        """The rest of a cell that has a part with no value, and is no gap."""
        if state in inflection.answers:
            return () if is_faulty else None
        for arc in inflection.paradigm.arcs[state]:
            rest = path(arc.target, is_faulty or isinstance(arc.content, Unfilled))
            if rest is not None and not isinstance(arc.content, Gap):
                return arc, *rest
        return None

    word_class, arcs = inflection.word_class, path(inflection.start.state, False)
    names = enumerate(word_class.lemmas or [word_class.name])
    name = next((name for entry, name in names if inflection.readings(entry)), None)
    if arcs and name is not None:
        part = next(arc.part for arc in arcs if isinstance(arc.content, Unfilled))
        tags = product.in_order(tag for arc in arcs for tag in arc.facts.tags)
        place = "" if word_class.is_formation else "in the entry or "
        raise TfsError(
            f"{name} has no value for {part}{' in the cell ' + ';'.join(tags) if tags else ''}; "
            f"give it one {place}in {word_class.name}",
            word_class.location,
        )
