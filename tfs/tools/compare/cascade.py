"""A lexicon's ordered rules as they are written, and the pairs of them that a user asks about."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

from tfs.compiler.engines import Engines
from tfs.compiler.pair_automata import Automata
from tfs.errors import TfsError, suggestion
from tfs.logic.formula import Origin
from tfs.logic.references import subterms
from tfs.progress import tracked
from tfs.rules.ordered.reading import ReplacementReader
from tfs.rules.regular import digest
from tfs.syntax import terms
from tfs.syntax.expressions import Replacement
from tfs.syntax.source import Source
from tfs.syntax.tdl import parse_term
from tfs.syntax.terms import Definition, Term
from tfs.tools.compare.order import Interaction, interaction
from tfs.words.blocks import rows
from tfs.words.graph import Template

_WHOLE = "MORPH.FORM"
_LATER = 10**9  # a rule that is spelled out as B ranks after any in A


class Placed(NamedTuple):
    rule: Template
    part: str  # the list that it stands on


class WrittenRules:
    """They are read from the definitions, so a rule that no class has yet is among them."""

    def __init__(self, engines: Engines) -> None:
        self._engines, self._theory = engines, engines.theory
        self._automata = Automata()

    @cached_property
    def _definitions(self) -> list[Definition]:
        grammar = self._engines.grammar
        declared = map(grammar.definitions, range(grammar.hierarchy.declared_count))
        instances = map(grammar.instance_definitions, grammar.instances)
        return [*grammar.defined.values(), *(d for each in (*declared, *instances) for d in each)]

    @cached_property
    def all(self) -> list[Placed]:
        found = (one for d in self._definitions for one in self._within(d.term, d.source, d.name))
        return sorted(found, key=_rank)

    @cached_property
    def _parts(self) -> dict[str, str]:
        """The list on which each named template is first put."""
        values = (value for each in reversed(self._definitions) for value in _values(each.term))
        return {part.key: path for path, part in values if isinstance(part, terms.Name)}

    def _within(
        self, term: Term | None, source: Source, owner: str, after: int | None = None
    ) -> Iterator[Placed]:
        theory, paths = self._theory, {id(part): path for path, part in _values(term)}
        for part, _ in subterms(term):
            if isinstance(part, terms.Template) and isinstance(part.expression, Replacement):
                origin = Origin(source, part.at, owner)
                reader = ReplacementReader(theory.names, theory.inventory, origin)
                rank = theory.order.rank(source, part.at) if after is None else after + part.at
                read = reader.replacement(part.expression, rank)
                rule = Template(digest(read), owner, read, frozenset(), True, origin.location)
                yield Placed(rule, paths.get(id(part)) or self._parts.get(owner.lower(), _WHOLE))

    def named(self, text: str, side: str) -> list[Placed]:
        """Those of a rule's name, of a bundle of rules, or of a rule that is spelled out."""
        term, source = parse_term(text, f"<{side}>")
        keys = self._theory.names.reach(term) | {term.key if isinstance(term, terms.Name) else ""}
        found = [each for each in self.all if each.rule.name.lower() in keys]
        return [*found, *self._within(term, source, side, len(self.all) + _LATER * (side == "B"))]

    def between(self, ones: Sequence[Placed], others: Sequence[Placed]) -> list[Interaction]:
        """Each pair of one from each side. Rules that are spelled out apply last, as given."""
        rules = sorted({*ones, *others}, key=_rank)
        pairs = [
            (a, b)
            for a, b in combinations(rules, 2)
            if (a in ones and b in others) or (a in others and b in ones)
        ]
        return [self._interaction(*pair) for pair in tracked(pairs, "comparing")]

    def overview(self, name: str | None) -> list[Interaction]:
        """Every pair, or every pair with one rule in it."""
        if len(self.all) < 2:
            text = "the lexicon has fewer than two ordered rules, such as / t -> s || _ i /"
            raise TfsError(f"{text}; two-level rules have no order, so give two terms to compare")
        own = self.all if name is None else self.named(name, "RULE")
        if not own:
            names = [each.rule.name for each in self.all]
            raise TfsError(f"{name} is no ordered rule{suggestion(name or '', names)}")
        return self.between(own, self.all)

    def _interaction(self, first: Placed, second: Placed) -> Interaction:
        pair = first.rule, second.rule
        if first.part == second.part:
            return interaction(self._automata, *pair)
        for inner, outer in ((first, second), (second, first)):
            if outer.part == _WHOLE or self._holds(outer.part, inner.part):
                return interaction(self._automata, *pair, inner.rule)
        return Interaction(*pair, [])  # neither sees what the other writes

    def _holds(self, outer: str, inner: str) -> bool:
        """Whether one part is spliced into another in some word."""
        paradigms = (one for call in self._engines.graph.calls for one in call.values())
        arcs = (arc for paradigm in paradigms for arcs in paradigm.arcs for arc in arcs)
        lists = {(*arc.wholes, arc.part) for arc in arcs}
        return outer != inner != _WHOLE and any(
            outer in each and inner in each[each.index(outer) :] for each in lists
        )


def _rank(placed: Placed) -> int:
    return placed.rule.rank or 0


def _values(term: Term | None) -> Iterator[tuple[str, Term]]:
    """The terms that stand on a list under MORPH, each with that list's path."""
    matrices = (part for part, _ in subterms(term) if isinstance(part, terms.Avm))
    for path, value, _ in (row for matrix in matrices for row in rows(matrix)):
        if "MORPH" in path[:-1]:
            name = ".".join(path[path.index("MORPH") :])
            yield from ((name, part) for part, _ in subterms(value, same_node=True))
