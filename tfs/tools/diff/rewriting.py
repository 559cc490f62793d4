"""Changes to one term: a parent added, a rule taken out, the class replaced."""

from __future__ import annotations

from dataclasses import replace

from tfs.graphs import closure
from tfs.logic.declarations import TOP_KEY
from tfs.logic.inheritance import top_level
from tfs.syntax import terms
from tfs.syntax.terms import Term
from tfs.tools.diff.draft import LEXEME, Draft, parents


def conjoined(term: Term, *more: Term) -> Term:
    return terms.Conjunction([*top_level(term, disjuncts=False), *more], term.at)


def with_rule(draft: Draft, term: Term, rule: str) -> Term:
    """A rule that is a bare template goes on the word's form."""
    name = terms.Name(rule, term.at)
    if isinstance(draft.types[rule][0].term, terms.Template):
        return conjoined(term, terms.Avm([(("MORPH", "FORM"), name, term.at)], term.at))
    return conjoined(term, name)


def own_parts(draft: Draft, term: Term) -> list[Term]:
    """An entry's own rules and features, without its class."""

    def is_class(part: Term) -> bool:
        if isinstance(part, terms.Disjunction):
            return all(map(is_class, part.terms))
        return isinstance(part, terms.Name) and draft.is_class(part.key)

    return [part for part in top_level(term, disjuncts=False) if not is_class(part)]


def free_name(draft: Draft, wanted: str) -> str:
    name, number = wanted, 1
    while name in draft.types or name in draft.instances:
        number += 1
        name = f"{wanted}-{number}"
    return name


class Removal:
    """Takes a rule out of terms. With `copying`, a bundle that holds it is replaced by a copy that
    does not, which is added to the draft, so that whatever else names the bundle keeps the rule."""

    def __init__(self, draft: Draft, rule: str, *, copying: bool = True) -> None:
        self._copying = copying
        self._draft = draft
        self._rule = rule
        self._copies: dict[str, str] = {}

    def __call__(self, term: Term) -> Term:
        return self._without(term, at_root=True)

    def holds(self, key: str) -> bool:
        """Whether a name is the rule or a bundle of it, with no declared type between them."""
        draft = self._draft

        def step(bundle: str) -> set[str]:
            return draft.brought(draft.types[bundle][0].term) if draft.is_defined(bundle) else set()

        return any(map(self._is_rule, closure([key], step)))

    def _is_rule(self, key: str) -> bool:
        return self._draft.originals.get(key, key) == self._rule

    def _without(self, term: Term, *, at_root: bool) -> Term:
        match term:
            case terms.Name(key) if self._is_rule(key):
                return self._stand_in(term.at, set(), at_root=at_root)
            case terms.Name(key) if self._copying and self.holds(key):
                return terms.Name(self._copy(key), term.at)
            case terms.Conjunction(parts):
                others = [
                    p for p in parts if not (isinstance(p, terms.Name) and self._is_rule(p.key))
                ]
                kept = [self._without(part, at_root=at_root) for part in others]
                if len(kept) < len(parts):
                    given = self._draft.above(key for part in kept for key in parents(part))
                    stand_in = self._stand_in(term.at, given, at_root=at_root)
                    kept += [stand_in] if not kept or TOP_KEY not in parents(stand_in) else []
                return terms.Conjunction(kept, term.at)
            case terms.Disjunction(parts):
                return replace(term, terms=[self._without(p, at_root=at_root) for p in parts])
            case terms.Avm(rows):
                inner = [
                    (path, self._without(value, at_root=False), at) for path, value, at in rows
                ]
                return terms.Avm(inner, term.at)
        return term

    def _stand_in(self, at: int, given: set[str], *, at_root: bool) -> Term:
        """The classes that the rule itself has, since a term may have no other way to them."""
        draft = self._draft
        above = draft.above([self._rule]) - given - {self._rule} if at_root else set()
        kinds = sorted(k for k in above if not draft.is_defined(k) and LEXEME in draft.above([k]))
        return terms.Conjunction([terms.Name(key, at) for key in kinds or [TOP_KEY]], at)

    def _copy(self, bundle: str) -> str:
        if bundle not in self._copies:
            draft, definition = self._draft, self._draft.types[bundle][0]
            assert definition.term is not None
            name = self._copies[bundle] = free_name(draft, f"{bundle}-without-{self._rule}")
            draft.originals[name] = draft.originals.get(bundle, bundle)
            draft.types[name] = [replace(definition, name=name, term=self(definition.term))]
        return self._copies[bundle]
