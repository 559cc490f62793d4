"""Compiles the conjunctive part of a term, its *skeleton*, to a program for the unifier.

Disjunctions, negations, templates and defined types count as *top* here. They are the residue,
which is left to the solver, but the names in them are checked all the same.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from itertools import chain

from tfs.logic.faults import Faults
from tfs.logic.features import Features, Lists
from tfs.logic.hierarchy import Hierarchy
from tfs.logic.patterns import fault_in
from tfs.logic.unifier import ARC, OPERAND, SAME, TYPE
from tfs.syntax import expressions
from tfs.syntax.source import Source
from tfs.syntax.terms import (
    Avm,
    Conjunction,
    Definition,
    DiffList,
    Directive,
    Disjunction,
    List,
    Name,
    Negation,
    Regex,
    String,
    Tag,
    Template,
    Term,
)


@dataclass(slots=True)
class Skeleton:
    program: list[int] = field(default_factory=list)
    operands: list[str] = field(default_factory=list)  # the instances that it names
    residue: bool = False
    faulty: bool = False  # an error in it has been reported


class SkeletonWriter:
    """Writes the skeletons of terms and definitions, and reports the names that are undefined."""

    def __init__(
        self,
        hierarchy: Hierarchy,
        features: Features,
        lists: Lists,
        defined: Collection[str],
        instances: Collection[str],
        faults: Faults,
    ) -> None:
        self._hierarchy = hierarchy
        self._features = features
        self._lists = lists
        self._defined = defined
        self._instances = instances
        self._faults = faults
        self._source = Source("", "")
        self._names_instances = True
        self._skeleton = Skeleton()
        self._slots = 0
        self._tags: dict[str, int] = {}
        self._lone_tags: dict[str, int | None] = {}  # the offset, until the tag is met again

    def of_term(self, term: Term, source: Source) -> Skeleton:
        self._skeleton, self._slots, self._source = Skeleton(), 0, source
        self._names_instances, self._tags = True, {}
        self._write(term, 0)
        return self._skeleton

    def of_definitions(self, definitions: Iterable[Definition]) -> Skeleton:
        """The skeleton of a definition and its addenda, each of which has its own tags."""
        self._skeleton, self._slots = Skeleton(), 0
        for definition in definitions:
            if definition.term is None:
                continue
            self._source, self._names_instances = definition.source, definition.instance
            self._tags, self._lone_tags = {}, {}
            self._write(definition.term, 0)
            for tag, at in self._lone_tags.items():
                if at is not None:
                    self._faults.warn(
                        "tags are used only once in their definitions, so they link nothing",
                        f"#{tag} in {definition.name}",
                        f"the tag #{tag} is used only once in {definition.name}, so it links "
                        "nothing; remove it, or check its spelling",
                        definition.source.locate(at),
                    )
        return self._skeleton

    def _write(self, term: Term, slot: int) -> None:
        program = self._skeleton.program
        for part in term.terms if type(term) is Conjunction else (term,):
            if type(part) is Name:
                t = self._hierarchy.ids.get(part.key)
                if t is None:
                    self._write_name(part, slot)
                else:
                    program += (TYPE, slot, t)
            elif type(part) is Avm:
                ids, open_from = self._features.ids, self._features.open_from
                for path, value, at in part.rows:
                    node = slot
                    for name in path:
                        feature = ids.get(name, open_from)
                        if feature >= open_from:
                            self._note_feature(name, at)
                        program += (ARC, node, feature)
                        node = self._slots = self._slots + 1
                    self._write(value, node)
            elif type(part) is String:
                program += (TYPE, slot, self._hierarchy.string(part.text))
            elif type(part) is Tag:
                self._note_tag(part.key, part.at)
                if self._tags.setdefault(part.key, slot) != slot:
                    program += (SAME, slot, self._tags[part.key])
            elif type(part) is List:
                self._write_list(part, slot)
            elif type(part) is DiffList:
                self._write_diff_list(part, slot)
            elif type(part) is Conjunction:
                self._write(part, slot)
            elif type(part) is Regex:
                self._write_regex(part, slot)
            elif type(part) is Disjunction:
                self._check(part.terms)
            elif type(part) is Negation:
                self._check([part.term])
            elif type(part) is Template:
                self._skeleton.residue = True
                self._note_splices(part.expression)
            elif type(part) is Directive:
                self._check([*part.arguments])

    def _check(self, terms: list[Term]) -> None:
        """Report the faults in a piece of residue, and keep nothing else of it."""
        kept, slots, tags = self._skeleton, self._slots, self._tags
        self._skeleton, self._tags = Skeleton(), {}
        for term in terms:
            self._write(term, 0)
        kept.residue = True
        kept.faulty |= self._skeleton.faulty
        self._skeleton, self._slots, self._tags = kept, slots, tags

    def _write_name(self, name: Name, slot: int) -> None:
        skeleton, key = self._skeleton, name.key
        if key in self._defined:
            skeleton.residue = True
        elif self._names_instances and key in self._instances:
            skeleton.program += (OPERAND, slot, len(skeleton.operands))
            skeleton.operands.append(key)
        elif (added := self._hierarchy.find(key)) is not None:
            skeleton.program += (TYPE, slot, added)
        elif key in self._instances:
            self._fail(
                f"{key} is an instance, and a type's definition can name only types", name.at
            )
        else:
            skeleton.faulty = True
            instances = self._instances if self._names_instances else ()
            known = chain(self._hierarchy.ids, self._defined, instances)
            written = self._source.text[name.at : name.at + len(key)]
            text = f"unknown type {written if written.lower() == key else key}"
            self._faults.unknown(text, key, known, self._source.locate(name.at))

    def _write_regex(self, regex: Regex, slot: int) -> None:
        if fault := fault_in(regex.pattern):
            self._fail(f"{regex.pattern} is not a regular expression: {fault}", regex.at)
        else:
            self._skeleton.program += (TYPE, slot, self._hierarchy.regex(regex.pattern))

    def _write_list(self, term: List, slot: int) -> None:
        slot = self._write_items(term.items, slot, term.at)
        if term.tail is not None:
            self._write(term.tail, slot)
        elif term.open:
            self._list_part(TYPE, slot, self._lists.list, "type list", term.at)
        else:
            self._list_part(TYPE, slot, self._lists.null, "type null", term.at)

    def _write_diff_list(self, term: DiffList, slot: int) -> None:
        lists, at = self._lists, term.at
        self._list_part(TYPE, slot, lists.diff_list, "type diff-list", at)
        start = self._list_part(ARC, slot, lists.list_feature, "feature LIST", at)
        end = self._write_items(term.items, start, at)
        last = self._list_part(ARC, slot, lists.last, "feature LAST", at)
        self._skeleton.program += (SAME, last, end)

    def _write_items(self, items: list[Term], slot: int, at: int) -> int:
        lists = self._lists
        for item in items:
            self._list_part(TYPE, slot, lists.cons, "type cons", at)
            self._write(item, self._list_part(ARC, slot, lists.first, "feature FIRST", at))
            slot = self._list_part(ARC, slot, lists.rest, "feature REST", at)
        return slot

    def _list_part(self, operation: int, slot: int, part: int | None, what: str, at: int) -> int:
        """Write one step of a list, and return the newest slot."""
        if part is not None:
            self._skeleton.program += (operation, slot, part)
            if operation == ARC:
                self._slots += 1
        elif not self._skeleton.faulty:
            remedy = 'declare it, or :include "std/automata" for the list types'
            self._fail(f"this list needs the {what}; {remedy}", at)
        return self._slots

    def _note_feature(self, name: str, at: int) -> None:
        if name in self._features.ids:
            self._skeleton.residue = True
        else:
            self._skeleton.faulty = True
            text = f"unknown feature {name}: no type introduces it"
            self._faults.unknown(text, name, self._features.names, self._source.locate(at))

    def _note_tag(self, key: str, at: int) -> None:
        self._lone_tags[key] = None if key in self._lone_tags else at

    def _note_splices(self, expression: expressions.Expression) -> None:
        stack: list[expressions.Expression | None] = [expression]
        while stack:
            match stack.pop():
                case expressions.Splice(key, at):
                    self._note_tag(key, at)
                case expressions.Pair(lexical, surface):
                    stack += (lexical, surface)
                case expressions.Operation(_, operands):
                    stack += operands
                case expressions.Replacement() as rule:
                    stack += rule.operands
                case expressions.Repetition(operand):
                    stack.append(operand)
                case expressions.Rule(centre, _, contexts, exceptions):
                    stack.append(centre)
                    for context in (*contexts, *exceptions):
                        stack += (context.left, context.right)

    def _fail(self, text: str, at: int) -> None:
        self._skeleton.faulty = True
        self._faults.error(text, self._source.locate(at))
