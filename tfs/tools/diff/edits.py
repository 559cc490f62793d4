"""Rules attached and detached, and entries moved, in a draft.

Inheritance only adds, so no one set of definitions lets a class lose what its parent keeps. Such a
class is an Exemption: its words are read from a second draft, in which its ancestors lack the rule.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from typing import NamedTuple
from unicodedata import normalize

from tfs.errors import Message, TfsError, suggestion
from tfs.logic.inheritance import top_features
from tfs.syntax import terms
from tfs.syntax.tdl import parse_term
from tfs.syntax.terms import Term
from tfs.syntax.writer import write_term
from tfs.tools.diff.draft import LEXEME, RULE_MARKERS, Draft, Written
from tfs.tools.diff.rewriting import (
    Removal,
    conjoined,
    free_name,
    own_parts,
    with_rule,
)

Flag = str | tuple[str, str]  # "A:B", or the two apart
Target = str | Written  # a class by its key, or an entry


class Exemption(NamedTuple):
    rule: str
    members: str  # the type that the exempt words have
    ancestors: frozenset[str]  # the declared types from which they would inherit the rule


class Edits:
    """A changed copy of a draft, with the `classes` and `lemmas` that the changes were made to."""

    def __init__(self, draft: Draft) -> None:
        self.draft = draft.copy()
        self.classes: set[str] = set()
        self.lemmas: set[str] = set()
        self.exemptions: list[Exemption] = []
        self.warnings: list[Message] = []

    @classmethod
    def of_flags(
        cls,
        draft: Draft,
        attach: Iterable[Flag],
        detach: Iterable[Flag],
        move: Iterable[Flag],
        swap: Iterable[Flag] = (),
    ) -> Edits:
        """Moves come first and detachments last, so that the order of the flags does not matter.

        Only swaps depend on each other, and are made in the order given.
        """
        edits = cls(draft)
        for flag in swap:
            edits.swap(*halves(flag, "swap", "RULE", "RULE"))

        def resolved(flags: Iterable[Flag], option: str) -> dict[tuple[str, Target], None]:
            split = (halves(flag, option, "RULE") for flag in flags)
            pairs = ((_target(draft, name), rule) for rule, name in split)
            return dict.fromkeys((find_rule(draft, rule), target) for target, rule in pairs)

        attached, detached = resolved(attach, "attach"), resolved(detach, "detach")
        for rule, target in attached.keys() & detached.keys():
            raise TfsError(
                f"{rule} is both attached to and detached from {_name(target)}; drop one"
            )
        moves: dict[Written, str] = {}
        for name, to in (halves(flag, "move", "ENTRY") for flag in move):
            word_class = _class(draft, to)
            if moves.setdefault(_entry(draft, name), word_class) != word_class:
                raise TfsError(f"{name} is moved to two classes; drop one of the moves")
        for entry, word_class in moves.items():
            edits.move(entry, word_class)
        for rule, target in detached:
            if not edits.has(target, rule) and not any(
                rule in draft.inherited([added]) and edits.has(target, home)
                for added, home in attached
                if isinstance(home, str)
            ):
                homes = ", ".join(draft.homes(rule))
                raise TfsError(
                    f"{_name(target)} does not have the rule {rule}; "
                    + (f"it is attached to {homes}" if homes else "no class has it")
                )
        for rule, target in attached:
            inherits = isinstance(target, str) and rule in draft.above([target])
            if inherits and not any(rule == other for other, _ in detached):
                text = f"{_name(target)} already has the rule {rule}"
                edits.warnings.append(Message(text, None, "warning"))
            edits.attach(rule, target)
        for rule, target in detached:
            edits.detach(rule, target)
        return edits

    def has(self, target: Target, rule: str) -> bool:
        return rule != target and rule in self._inherited(target)

    def attach(self, rule: str, target: Target) -> None:
        self._rewrite(target, partial(with_rule, self.draft, rule=rule))

    def detach(self, rule: str, target: Target) -> None:
        draft, removal = self.draft, Removal(self.draft, rule)
        self._rewrite(target, removal)
        ancestors = frozenset(
            key
            for key in self._inherited(target) - {rule}
            if not draft.is_defined(key)
            if any(map(removal.holds, self._brought(key)))
        )
        if not ancestors:
            return
        if isinstance(target, Written):
            # Entries are solved in groups, and a name of its own sets this one apart.
            entry, target = target, free_name(draft, f"without-{rule}")
            model = draft.types[rule][0]
            marker = replace(model, name=target, operator="==", term=terms.Name(LEXEME, model.at))
            draft.types[target] = [marker]
            self.attach(target, entry)
        self.exemptions.append(Exemption(rule, target, ancestors))

    def withdraw(self, rule: str) -> None:
        """Detach a rule from everything. It stays defined, so that it can be attached anew."""
        draft, removal = self.draft, Removal(self.draft, rule, copying=False)
        self.classes.add(rule)
        for space in (draft.types, draft.instances):
            for key, definitions in space.items():
                if any(rule in draft.brought(d.term) for d in definitions):
                    space[key] = [replace(d, term=d.term and removal(d.term)) for d in definitions]
        for number, table in enumerate(draft.tables):
            cells = {
                cell: _rewritten(cell, removal) for cell in set(table.types) if rule in cell.lower()
            }
            draft.tables[number] = replace(table, types=[cells.get(c, c) for c in table.types])

    def swap(self, *names: str) -> None:
        draft = self.draft
        known = [rule.owner for rule in draft.original.theory.order.rules]
        ones, others = places = [draft.ordered_rules(name.lower()) for name in names]
        for name in (name for name, found in zip(names, places, strict=True) if not found):
            if name.lower() not in draft.types and name.lower() not in draft.instances:
                raise TfsError(f"there is no rule {name}{suggestion(name, known)}")
            text = f"{name} writes no ordered rule, such as / t -> s || _ i /, so it has no place"
            raise TfsError(f"{text} to swap; two-level rules all apply at once")
        if ones & others:
            raise TfsError(f"{' and '.join(names)} have a rule in common; name two different ones")
        draft.swaps += ((ones, others),)
        rules = draft.original.theory.order.rules
        self.classes.update(rule.owner.lower() for rule in rules if rule[:2] in ones | others)

    def move(self, entry: Written, word_class: str) -> None:
        def moved(term: Term) -> Term:
            return conjoined(terms.Name(word_class, term.at), *own_parts(self.draft, term))

        self._rewrite(entry, moved)

    def exempting(self, exemptions: Iterable[Exemption]) -> Draft:
        """The draft from which the words that have these exemptions are read."""
        edits = Edits(self.draft)
        for rule, _, ancestors in exemptions:
            removal = Removal(edits.draft, rule)
            for key in ancestors:
                edits._rewrite(key, removal)
        return edits.draft

    def _brought(self, target: Target) -> set[str]:
        draft = self.draft
        if isinstance(target, Written) and target.key is None:
            return draft.brought(parse_term(draft.tables[target.table].types[target.row])[0])
        space, key = self._definitions(target)
        return {name for d in space.get(key, ()) for name in draft.brought(d.term)}

    def _inherited(self, target: Target) -> set[str]:
        return self.draft.inherited(self._brought(target))

    def _definitions(self, target: Target) -> tuple[dict[str, list[terms.Definition]], str]:
        if isinstance(target, str):
            return self.draft.types, target
        assert target.key is not None
        return (self.draft.instances if target.instance else self.draft.types), target.key

    def _rewrite(self, target: Target, change: Callable[[Term], Term]) -> None:
        if isinstance(target, str):
            self.classes.add(target)
        else:
            self.lemmas.add(target.lemma)
            self.classes.update([target.key] if target.key else [])
        if isinstance(target, Written) and target.key is None:
            table = self.draft.tables[target.table]
            types = list(table.types)
            types[target.row] = _rewritten(types[target.row], change)
            self.draft.tables[target.table] = replace(table, types=types)
            return
        space, key = self._definitions(target)
        space[key] = [replace(d, term=d.term and change(d.term)) for d in space[key]]


def _rewritten(cell: str, change: Callable[[Term], Term]) -> str:
    term, source = parse_term(cell)
    return write_term(conjoined(change(term)), source)


def halves(flag: Flag, option: str, first: str, second: str = "CLASS") -> tuple[str, str]:
    parts = flag.rpartition(":")[::2] if isinstance(flag, str) else tuple(flag)
    if len(parts) != 2 or not all(half.strip() for half in parts):
        raise TfsError(f"--{option} needs {first}:{second}, and {flag!r} is not of that form")
    return normalize("NFC", parts[0].strip()), normalize("NFC", parts[1].strip())


def _name(target: Target) -> str:
    return target if isinstance(target, str) else target.lemma


def find_rule(draft: Draft, name: str) -> str:
    """A rule, a bundle of rules, a template, or a class that others inherit rules from."""
    key = name.lower()
    if key not in draft.types:
        raise TfsError(f"there is no rule {name}{suggestion(name, draft.rules())}")
    definitions, reached = draft.types[key], draft.inherited([key])
    constrains = draft.is_defined(key) and any(
        isinstance(definitions[0].term, terms.Template) or any(top_features(draft.types[each]))
        for each in filter(draft.is_defined, reached)
    )
    if not (constrains or LEXEME in reached) or key in {
        LEXEME,
        *RULE_MARKERS,
        *draft.entry_types(),
    }:
        raise TfsError(
            f"{name} is not a rule{suggestion(name, draft.rules())}", draft.location(key)
        )
    return key


def _class(draft: Draft, name: str) -> str:
    key, classes = name.lower(), draft.classes()
    if key in classes:
        return key
    if key in draft.rules():
        raise TfsError(f"{name} is a rule, not a class; the class comes after the colon")
    raise TfsError(f"there is no word class {name}{suggestion(name, classes)}")


def _entries(draft: Draft, name: str) -> list[Written]:
    """By the name of its definition, by its lemma, or as LEMMA@LINE."""
    return (
        [entry for entry in draft.entries if entry.key == name.lower()]
        or [entry for entry in draft.entries if entry.lemma == name]
        or [entry for entry in draft.entries if f"{entry.lemma}@{entry.location.line}" == name]
    )


def _entry(draft: Draft, name: str) -> Written:
    found = _entries(draft, name)
    if not found:
        raise TfsError(
            f"there is no entry {name}{suggestion(name, (e.lemma for e in draft.entries))}"
        )
    if len(found) > 1:
        raise TfsError(
            f"{name} has {len(found)} entries, at {', '.join(str(e.location) for e in found)}; "
            f"choose one by its line, as in {found[0].lemma}@{found[0].location.line}"
        )
    return found[0]


def _target(draft: Draft, name: str) -> Target:
    if name.lower() not in draft.classes() and _entries(draft, name):
        return _entry(draft, name)
    return _class(draft, name)
