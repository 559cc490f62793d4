"""Turns a clash that the tracer met into the `Failure` that users see."""

from __future__ import annotations

from dataclasses import replace

from tfs.logic import formula as f
from tfs.logic.explanation.chains import Chains
from tfs.logic.explanation.tracer import Cell, ConflictError, Fact, Link, Tracer
from tfs.logic.failure import Failure, Side, path_text
from tfs.logic.references import References, subterms
from tfs.syntax import terms

_LIST = ("FIRST", "REST")


class Conflicts:
    """Builds a `Failure` for each kind of fault, such as a clash, an inequation or a cycle."""

    def __init__(self, tracer: Tracer) -> None:
        self._tracer = tracer
        self._grammar = tracer.grammar
        self._hierarchy = tracer.hierarchy
        self.chains = Chains(tracer)

    def failure(self, conflict: ConflictError) -> Failure:
        left, right = conflict.left, conflict.right
        if conflict.kind == "types":
            return self._clash(left, right)
        if conflict.kind == "negation":
            return self._negation(left, right[0])
        cell = left[0].cell
        reason = "nothing can satisfy what is asked here"
        if conflict.kind == "inconsistent-type":
            reason = f"the type {self._hierarchy.describe(left[0].type)} is inconsistent"
        return Failure(conflict.kind, self.chains.path(cell), reason, self.chains.side(left, cell))

    def _sides(
        self, kind: str, reason: str, left: tuple[Fact, ...], right: tuple[Fact, ...]
    ) -> Failure:
        chains, cell = self.chains, right[-1].cell
        if chains.is_hidden(cell):
            cell = left[-1].cell
        sides = chains.side(left, cell), chains.side(right, cell)
        return Failure(kind, chains.path(cell), reason, *sides)

    def _clash(self, left: tuple[Fact, ...], right: tuple[Fact, ...]) -> Failure:
        hierarchy, meet = self._hierarchy, self._tracer.meet
        if meet(right):
            left = self._fewest(left, meet(right))
            right = self._fewest(right, meet(left))
        else:
            left = self._tracer.support(left, hierarchy.string_type)
        types = meet(left), meet(right)
        one, other = map(hierarchy.describe, types)
        # A side that is one feature's doing is best told as that feature.
        features = [
            self._grammar.features.names[side[0].formula]
            if len(side) == 1 and isinstance(side[0].formula, int)
            else None
            for side in (left, right)
        ]
        if features[0] and features[1]:
            reason = (
                f"no type has both {features[0]}, which belongs to {one}, "
                f"and {features[1]}, which belongs to {other}"
            )
        elif feature := features[0] or features[1]:
            bearer, owner = (types[1], one) if features[0] else (types[0], other)
            name, null = hierarchy.describe(bearer), self._grammar.lists.null
            if hierarchy.subsumes(hierarchy.string_type, bearer):
                reason = f"{name} is a string, and a string has no {feature}"
            elif null is not None and hierarchy.subsumes(null, bearer) and feature in _LIST:
                reason = f"the list has ended here, as {name}, but another item is required"
            else:
                reason = f"{feature} is not appropriate for {name}; it belongs to {owner}"
        elif all(hierarchy.text(type) is not None for type in types):
            return self._sides("strings", f"the strings {one} and {other} differ", left, right)
        else:
            one, other = (f"({name})" if " & " in name else name for name in (one, other))
            failure = self._sides("types", f"{one} and {other} have no common subtype", left, right)
            if not all(map(self._is_state, types)):
                return replace(
                    failure, remedy=self._notation(*types) or self._notation(*types[::-1])
                )
            remedy = (
                f"{one} and {other} are declared with :=, so they exclude each other; "
                "states that are to be combined must be defined with =="
            )
            return replace(failure, remedy=remedy)
        return self._sides("feature", reason, left, right)

    def _notation(self, wanted: int, given: int) -> str | None:
        """How to write a value that has the right letters in the wrong notation."""
        hierarchy = self._hierarchy
        text = hierarchy.text(given)
        if text is not None and wanted == hierarchy.find("pair-list"):
            return f"for these letters, write the template {f'/{{{text}}}/' if text else '/0/'}"
        lexeme = hierarchy.find("lexeme")
        is_word = lexeme is not None and hierarchy.subsumes(lexeme, wanted)
        if is_word and given == hierarchy.find("proto-config"):
            return "a rule must say what it reads: write allomorphy & rule, or [ MORPH.FORM rule ]"
        if wanted == hierarchy.string_type and not hierarchy.is_added(given):
            return f'if the word itself is meant, put it in quotes: "{hierarchy.name(given)}"'
        return None

    def _fewest(self, facts: tuple[Fact, ...], rival: int) -> tuple[Fact, ...]:
        """As few of the facts as clash with a type. One that names a type is preferred."""
        meet = self._hierarchy.meet
        alone = [fact for fact in facts if meet(fact.type, rival) < 0]
        if alone:
            return (min(alone, key=lambda fact: isinstance(fact.formula, int)),)
        for fact in facts:
            fewer = tuple(other for other in facts if other is not fact)
            if meet(self._tracer.meet(fewer), rival) < 0:
                facts = fewer
        return facts

    def _is_state(self, type: int) -> bool:
        """Whether a declared type is recursive, or is one of the cases of a recursive type."""
        hierarchy, references = self._hierarchy, self._tracer.theory.references
        cases = {
            part.key
            for key in references.cyclic
            for part, _ in subterms(self._grammar.defined[key].term, same_node=True)
            if isinstance(part, terms.Name) and part.key in self._grammar.defined
        }
        cases |= references.cyclic.keys()
        lineage = {hierarchy.name(t).lower() for t in (type, *hierarchy.ancestors(type))}
        for definition in self._grammar.definitions(type):
            for part, _ in subterms(definition.term, same_node=True):
                if isinstance(part, terms.Template) or (
                    isinstance(part, terms.Name) and part.key in cases
                ):
                    return True
        # Written with declared types alone, a state leads to a recursive type of its own family.
        family = lineage - {"*top*"}
        return any(
            successor is not None
            and hierarchy.name(successor).lower() not in family - {hierarchy.name(type).lower()}
            and self._grammar.has_residue(successor)
            and not set(hierarchy.parents(successor)).isdisjoint(hierarchy.parents(type))
            for definition in self._grammar.definitions(type)
            for part, _ in subterms(definition.term)
            if isinstance(part, terms.Name)
            for successor in [hierarchy.find(part.key)]
        )

    def _negation(self, facts: tuple[Fact, ...], denial: Fact) -> Failure:
        formula, describe = denial.formula, self._hierarchy.describe
        if formula.kind == f.IS_NOT:
            supports = ((t, self._tracer.support(facts, t)) for t in sorted(formula.types))
            denied, facts = next(pair for pair in supports if pair[1])
            type = self._tracer.meet(facts)
            reason = f"{describe(denied)} is both required and excluded"
            if type != denied:
                reason = f"{describe(type)} is a kind of {describe(denied)}, which is excluded"
        elif formula.kind == f.LACKS:
            name = self._grammar.features.names[formula.feature]
            reason = f"the feature {name} is both required and excluded"
        else:
            name = self.chains.value(denial).lstrip("!")
            reason = f"{name} is both required and excluded"
            if self._is_rule(name):
                reason += f"; for an exception to the rule, write without({name})"
        return self._sides("negation", reason, facts, (denial,))

    def _is_rule(self, name: str) -> bool:
        defined = self._grammar.defined
        if name.lower() not in defined:
            return False
        inherited = References(defined).inherited([defined[name.lower()]])
        return not inherited.isdisjoint(("allomorphy", "realization"))

    def inequation(self, link: Link) -> Failure:
        chains, one, other = self.chains, link.one, link.other
        steps = tuple(chains.equation(link))
        apart = Side("two values", steps[0].location, steps)
        if one.find() is other.find():
            steps = tuple(chains.links(one, other))
            same = Side("one value", steps[0].location if steps else None, steps)
        else:
            left, right = (chains.side(cell.find().facts[-1:], cell) for cell in (one, other))
            same = left._replace(chain=left.chain + right.chain)
        reason = f"this must differ from {chains.where(other)}, but both are {same.value}"
        return Failure("inequation", chains.path(one), reason, same, apart)

    def cycle(self, top: Cell, bottom: Cell) -> Failure:
        chains = self.chains
        steps = tuple(chains.links(top, bottom))
        reason = f"the value contains itself, in the cycle {chains.where(top)} = "
        side = Side("a cycle", steps[0].location if steps else None, steps)
        return Failure("cycle", chains.path(top), reason + path_text(chains.path(bottom)), side)

    def endless(self, fact: Fact) -> Failure:
        name = self.chains.value(fact)
        reason = f"{name} calls for another {name} within itself, so no finite structure has it"
        side = self.chains.side((fact,), fact.cell)
        return Failure("infinite", self.chains.path(fact.cell), reason, side)
