"""Every class solved into a paradigm, with entries or without, and the faults met on the way."""

from __future__ import annotations

from array import array
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache, cached_property
from itertools import chain

from tfs.compiler.engines import Engines
from tfs.errors import LimitError, Location, Message, TfsError
from tfs.logic.explanation import explain
from tfs.logic.formula import Formula, Is, conjoin
from tfs.logic.solver import Search
from tfs.logic.store import find
from tfs.progress import Progress
from tfs.syntax.tdl import parse_term
from tfs.syntax.terms import Conjunction, Definition, Disjunction, Name, Term
from tfs.tools.check.wording import likewise
from tfs.tools.explain.ancestry import Ancestry
from tfs.words.blocks import is_block
from tfs.words.entries import Group, Names
from tfs.words.graph import WORD, Arc, Gap, Paradigm, Unfilled
from tfs.words.paradigms.case import Case
from tfs.words.stems import passes
from tfs.words.theory import MorphologyTheory

STEM = ("MORPH", "STEM")


@dataclass(eq=False)
class SolvedClass:
    """A declared class, a formation, or the term that some entries have in common.

    One that is not `concrete` is never used as it stands, so it may be incomplete.
    """

    theory: MorphologyTheory
    group: Group
    number: int  # in the word graph
    definition: Definition | None  # if it is exactly one named class
    concrete: bool = True

    @property
    def lemmas(self) -> list[str]:
        return self.group.lemmas if self.group.strings else []

    @property
    def has_words(self) -> bool:
        """Whether it has entries, or is a formation."""
        return bool(self.lemmas) or not self.group.strings

    @property
    def location(self) -> Location:
        return self.definition.location if self.definition else self.group.location(0)

    @cached_property
    def type(self) -> int:
        case = Case(self.theory)
        case.store.add(case.root, self.group.formula, 0, None)
        return find(case.root).type

    @cached_property
    def ancestry(self) -> Ancestry:
        return Ancestry(self.theory, self.group.term, self.type)


class Classes:
    """`unsolved` has the keys of the types that some class which could not be solved inherits.

    A class that inherits from a definition with one of the `errors` is left out in silence.
    """

    def __init__(self, engines: Engines, errors: list[Message]) -> None:
        self._engines = engines
        self._theory = engines.theory
        self._grammar = engines.grammar
        self._entries = engines.entries
        self._places = [error.location for error in errors if error.location]
        self._told: set[object] = set()
        self._unfinished: list[Group] = []  # the fault is in the entries, not in their class
        self.solved: list[SolvedClass] = []
        self.unsolved: set[str] = set()
        self.unused: list[Definition] = []  # rules and groups of rules that nothing names
        self.messages: list[Message] = []

    def solve(self, progress: Progress | None) -> None:
        groups, declared = self._entries.groups, [*self._declared()]
        for done, group in enumerate(groups):
            if progress:
                progress(done, len(groups) + len(declared))
            self._guarded(group, self._add_entries)
        for group in self._entries.formations:
            self._guarded(group, self._add_formation)
        for keys in map(self._inherited, self._unfinished):
            if not any(keys <= each.ancestry.keys for each in self.solved):
                self.unsolved |= keys
        plain = {each.definition for each in self.solved}
        used, subsumes = {each.type for each in self.solved}, self._grammar.hierarchy.subsumes
        abstract, classes = [], {*declared, *used}
        for done, type in enumerate(declared, len(groups)):
            if progress:
                progress(done, len(groups) + len(declared))
            definition = self._grammar.definitions(type)[0]
            if definition in plain or definition.key in self.unsolved or type in used:
                continue
            has_child = not classes.isdisjoint(self._grammar.hierarchy.children(type))
            if has_child or any(subsumes(type, t) for t in classes if t != type):
                abstract.append(type)
            else:
                self._add_class(definition, concrete=True)
        for definition in [*self._unused_defined_types(declared)]:
            if self._names_a_class(definition.term):
                self._add_class(definition, concrete=True)
            else:
                self.unused.append(definition)
        for type in [type for type in abstract if self._may_have_a_twin(type)]:
            self._add_class(self._grammar.definitions(type)[0], concrete=False)

    def _unused_defined_types(self, declared: list[int]) -> Iterator[Definition]:
        """The defined types that have rules, and neither are entries nor are named by anything."""
        grammar, names = self._grammar, self._theory.names
        named = self.unsolved.union(
            *(each.ancestry.keys for each in self.solved),
            *map(names.brought_by, declared),
            *(names.reach(each.term) for each in grammar.defined.values()),
        )
        for key, definition in grammar.defined.items():
            if key in named or definition.term is None or is_block(definition):
                continue
            if "allomorphy" in names.reach(definition.term):
                file, line, _ = definition.location
                places = (zip(g.files, g.lines, strict=True) for g in self._entries.groups)
                if (file, line) not in chain(*places):
                    yield definition

    def _names_a_class(self, term: Term | None, within: frozenset[str] = frozenset()) -> bool:
        """Whether each of its alternatives names a class, itself or by a defined type.

        A feature may imply a class, but `[ NUM pl ] & umlaut | [ NUM !pl ]` is a rule for some
        cells.
        """
        grammar, lexeme = self._grammar, self._theory.words.lexeme
        match term:
            case Conjunction(terms=parts):
                return any(self._names_a_class(part, within) for part in parts)
            case Disjunction(terms=parts):
                return all(self._names_a_class(part, within) for part in parts)
            case Name(key=key) if key in grammar.defined and key not in within:
                return self._names_a_class(grammar.defined[key].term, within | {key})
            case Name(key=key) if (type := grammar.hierarchy.find(key)) is not None:
                return type != lexeme and grammar.hierarchy.subsumes(lexeme or 0, type)
        return False

    def _may_have_a_twin(self, type: int) -> bool:
        """Whether a concrete class with the same parents has the same realization rules."""
        hierarchy, defined = self._grammar.hierarchy, self._grammar.defined
        parents = hierarchy.parents(type)
        keys = cache(lambda: Ancestry(self._theory, "", type).keys)  # costly in a deep hierarchy
        return any(
            not any(is_block(defined[k]) for k in keys() ^ other.ancestry.keys if k in defined)
            for other in self.solved
            if other.definition and other.type != type and hierarchy.parents(other.type) == parents
        )

    def _declared(self) -> Iterator[int]:
        """The lexicon's own classes: neither entries nor those of the standard library."""
        grammar, words = self._grammar, self._theory.words
        hierarchy, standard = grammar.hierarchy, (words.lexeme, grammar.hierarchy.find("word"))
        for type in range(hierarchy.declared_count):
            if type not in standard and hierarchy.subsumes(words.lexeme or 0, type):
                core = grammar.core(type)
                lemma = core and core.follow((words.lemma or 0,))
                is_entry = core and lemma and hierarchy.text(core.type_at(lemma)) is not None
                if core and (hierarchy.children(type) or not is_entry):
                    yield type

    def _guarded(self, group: Group, add: Callable[[Group], None], *, quiet: bool = False) -> None:
        try:
            lines = set(zip(group.files, group.lines, strict=True)) if self._places else set()
            if any(group.strings[:1]) and lines and lines <= {place[:2] for place in self._places}:
                self._unfinished.append(group)
                return
            if not self._places or self._faulty.isdisjoint(self._inherited(group)):
                add(group)
                return
        except TfsError as error:
            message = error.message
            if isinstance(error, LimitError):
                text = f"the cells of {group.name} are not checked: {message.text}"
                message = Message(text, message.location, "warning")
            # A fault in a rule is met again in each class that inherits the rule.
            if not quiet and message.location not in self._told:
                self._told.add(message.location)
                self.messages.append(message)
        if not quiet:
            self.unsolved |= self._inherited(group)

    def _inherited(self, group: Group) -> set[str]:
        return Ancestry(self._theory, group.term).keys

    @cached_property
    def _faulty(self) -> set[str]:
        grammar = self._grammar
        declared = map(grammar.definitions, range(grammar.hierarchy.declared_count))
        return {
            each.key
            for each in chain(grammar.defined.values(), *declared)
            if any(each.location <= place <= each.source.locate(each.end) for place in self._places)
        }

    def _paradigm(self, group: Group) -> Paradigm:
        paradigm = self._engines.graph_of([group]).calls[WORD][self._number(group)]
        for error in paradigm.errors:
            raise TfsError(error.text, error.location)
        return paradigm

    def _number(self, group: Group) -> int:
        return self._engines.graph_builder.number(group)

    def _add(self, group: Group, definition: Definition | None, concrete: bool = True) -> None:
        number = self._number(group)
        self.solved.append(SolvedClass(self._theory, group, number, definition, concrete))

    def _add_entries(self, group: Group) -> None:
        paradigm = self._paradigm(group)
        tests = {start.stems.tests for start in paradigm.starts}
        inconsistent = [
            entry
            for entry in range(0 if () in tests else len(group.lemmas))
            if not any(all(passes(t, group.strings[t.column][entry]) for t in one) for one in tests)
        ]
        if inconsistent and (text := self._inconsistency(group, inconsistent[0])):
            others = [group.lemmas[entry] for entry in inconsistent[1:]]
            self.messages.append(Message(text + likewise(others), group.location(inconsistent[0])))
        if len(inconsistent) == len(group.lemmas) or self._is_unfinished(group, paradigm):
            self._unfinished.append(group)
        else:
            self._add(group, self._named(group))

    def _add_formation(self, group: Group) -> None:
        if self._is_unfinished(group, self._paradigm(group)):
            self._unfinished.append(group)
        else:
            self._add(group, self._named(group))

    def _is_unfinished(self, group: Group, paradigm: Paradigm) -> bool:
        """Whether some part of the form is left open, which is told."""
        for arcs in _unfilled(paradigm):
            part = next(arc.part for arc in arcs if isinstance(arc.content, Unfilled))
            tags = ";".join(tag for arc in arcs for tag in arc.facts.tags)
            first, *others = group.lemmas if group.strings else [group.name]
            text = f"{first} has no value for {part}{f' in the cell {tags}' if tags else ''}"
            remedy = f"give it one {'in the entry or ' * bool(group.strings)}in {group.name}"
            self.messages.append(Message(f"{text}; {remedy}{likewise(others)}", group.location(0)))
            return True
        return False

    def _named(self, group: Group) -> Definition | None:
        grammar, key = self._grammar, group.term.lower()
        type = grammar.hierarchy.find(key)
        return grammar.defined.get(key) if type is None else grammar.definitions(type)[0]

    def _inconsistency(self, group: Group, entry: int) -> str | None:
        theory, entries = self._theory, self._entries
        whole: Formula = conjoin((group.formula, entries.strings_of(group, entry)))
        if self._places and not self._has_consistent_classes(group):
            return None
        whole = entries.with_slots(whole, group.slot_paths)
        why = explain(theory, whole, theory.realization.release)
        return f"the entry {group.lemmas[entry]} is inconsistent {why}"

    def _has_consistent_classes(self, group: Group) -> bool:
        types = self._theory.names.types_at_root(parse_term(group.term)[0]) if group.term else ()
        return all(Search(self._theory, Is(type)).is_consistent() for type in types)

    def _add_class(self, definition: Definition, *, concrete: bool) -> None:
        """A class that has no entries gets a slot for each string that an entry would give."""

        def add(group: Group) -> None:
            if not concrete and self._engines.graph_builder.has_inner_signs(group):
                return  # it gathers formations, and no entry could complete it
            paradigm, known = self._paradigm(group), group.slot_paths
            arcs = (arc for path in _unfilled(paradigm) for arc in path)
            parts = (arc.part.split(".") for arc in arcs if isinstance(arc.content, Unfilled))
            if new := [path for path in dict.fromkeys(map(tuple, parts)) if path not in known]:
                add(_without_entries(self._theory, definition, [*known, *new]))
            elif paradigm.starts:
                self._add(group, definition, concrete)

        self._guarded(_without_entries(self._theory, definition, [STEM]), add, quiet=not concrete)


def _without_entries(theory: MorphologyTheory, definition: Definition, paths: list[Names]) -> Group:
    """A named class, with an empty column of strings for each of the paths."""
    type = theory.grammar.hierarchy.find(definition.key)
    formula = theory.defined(definition.key) if type is None else Is(type)
    name, (file, line, _) = definition.name, definition.location
    written = (replace(definition, term=Name(definition.key, definition.at)),)
    slots: list[list[str]] = [[] for _ in paths]
    lines = array("i", [line])
    return Group(name, formula, [("LEMMA",)], paths, [[]], slots, [file], lines, name, written)


def _unfilled(paradigm: Paradigm) -> Iterator[tuple[Arc, ...]]:
    """A cell for each arc that nothing gives a value, unless the cell is a gap."""

    @cache
    def ending(state: int) -> tuple[Arc, ...] | None:
        arcs = (arc for arc in paradigm.arcs[state] if not isinstance(arc.content, Gap))
        paths = ((arc, *rest) for arc in arcs if (rest := ending(arc.target)) is not None)
        return next(paths, None) if paradigm.arcs[state] else ()

    queue = [(start.state, tuple[Arc, ...]()) for start in paradigm.starts]
    seen = set[int]()
    for state, before in queue:
        for arc in paradigm.arcs[state]:
            if isinstance(arc.content, Unfilled) and (rest := ending(arc.target)) is not None:
                yield *before, arc, *rest
            if arc.target not in seen and not isinstance(arc.content, Gap):
                seen.add(arc.target)
                queue.append((arc.target, (*before, arc)))
