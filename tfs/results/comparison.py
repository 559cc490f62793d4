"""Two terms side by side."""

from __future__ import annotations

from collections.abc import Callable

from tfs.compiler.engines import Engines
from tfs.results.report import Report


class Comparison(Report):
    """What `compare` found: how the first term stands to the second, and where they differ.

    `relation` is "equal", "subsumes", "subsumed", "compatible", "clash" or "undecided". For two
    ordered rules it is "commutes", "feeds", "bleeds", "counterfeeds", "counterbleeds", "interferes"
    or "undecided". The comparison is true if the terms are equal or the rules commute.
    """

    def __init__(
        self, relation: str, text: Callable[[], str], json: Callable[[], dict[str, object]]
    ) -> None:
        super().__init__(text, json)
        self.relation = relation

    def __bool__(self) -> bool:
        return self.relation in ("equal", "commutes")


def comparison_of(engines: Engines, a: str, b: str, by: str | None) -> Comparison:
    """Automata, rules and classes are compared by their words, unless `by` says otherwise."""
    if by is None and (by_order := _by_order(engines, a, b)) is not None:
        return by_order
    by_words = None if by == "structures" else _by_words(engines, a, b, insist=by == "words")
    return _by_structures(engines, a, b) if by_words is None else by_words


def _by_order(engines: Engines, a: str, b: str) -> Comparison | None:
    if "->" not in a + b and not (engines.grammar.ordering and engines.theory.order.rules):
        return None
    from tfs.render.interactions import overview_text, pair_text, pairs_json
    from tfs.tools.compare.operands import compare_order

    pairs = compare_order(engines, a, b)
    if pairs is None:
        return None
    relation = min(pairs, key=lambda pair: (not pair.effects, not pair.notice)).relation
    return Comparison(
        relation,
        lambda: overview_text(pairs) if pairs[1:] else pair_text(pairs[0]),
        lambda: {"relation": relation, "by": "order", "pairs": pairs_json(pairs)},
    )


def _by_words(engines: Engines, a: str, b: str, *, insist: bool) -> Comparison | None:
    theory, grammar = engines.theory, engines.grammar
    if theory.words.config is None and not insist:
        return None
    from tfs.render.equivalence import verdict_json, verdict_text
    from tfs.tools.compare.operands import compare_languages, mentions

    verdict = compare_languages(engines, a, b, insist=insist)
    if verdict is None:
        return None
    found = grammar, verdict, mentions(theory, a, b)
    return Comparison(verdict.relation, lambda: verdict_text(*found), lambda: verdict_json(*found))


def _by_structures(engines: Engines, a: str, b: str) -> Comparison:
    from tfs.render.type_reports import comparison_text
    from tfs.tools.compare.types import compare_terms

    theory = engines.theory
    found = compare_terms(theory, a, b, theory.release)
    return Comparison(
        found.relation,
        lambda: comparison_text(found),
        lambda: {**found.to_json(), "by": "structures"},
    )
