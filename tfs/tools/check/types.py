"""The faults in a grammar's types and instances, each told once, where it starts."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from operator import itemgetter
from textwrap import shorten
from typing import NamedTuple

from tfs.errors import LimitError, Location, Message, TfsError
from tfs.logic.explanation import explain, explain_definition
from tfs.logic.failure import Failure
from tfs.logic.formula import Formula, Is, conjoin
from tfs.logic.inheritance import top_level
from tfs.logic.references import subterms
from tfs.logic.residues import Residues
from tfs.logic.solver import Search, dive
from tfs.logic.theory import Theory
from tfs.logic.translation import Setting
from tfs.phrases import listing
from tfs.progress import Progress
from tfs.shipped import shipped_folder
from tfs.syntax import terms
from tfs.syntax.terms import Definition
from tfs.tools.slips import long_edges, lost_brackets
from tfs.words.delphin.statuses import has_two_level_rules
from tfs.words.theory import MorphologyTheory

_EXPLAINED = 100  # an explanation costs as much as expanding thousands of entries


class _Subject(NamedTuple):
    """A type or an instance that only the solver can judge."""

    definitions: list[Definition]
    type: int | None = None


def check_types(theory: Theory, progress: Progress | None = None) -> list[Message]:
    """`progress` is told now and then how many items are done, and how many there are."""
    check = _Check(theory)
    check.expand(progress)
    subjects = [*check.subjects()]
    if isinstance(theory, MorphologyTheory):
        skipped = _parts_of_templates(theory, subjects) | _unused_library(theory, subjects)
        subjects = [subject for subject in subjects if subject.definitions[0] not in skipped]
    check.messages += lost_brackets(each for subject in subjects for each in subject.definitions)
    check.translate(subjects)
    if isinstance(theory, MorphologyTheory):
        check.read_templates(theory)
        check.messages += long_edges(theory.grammar.defined.values())
    check.solve(subjects, progress)
    return _in_reading_order({str(message): message for message in check.messages}.values())


def _parts_of_templates(theory: MorphologyTheory, subjects: list[_Subject]) -> set[Definition]:
    """The templates that others name. Each is read where it is used: it may suit only a context."""
    names, defined = theory.names, theory.grammar.defined
    wholes = (each.term for subject in subjects for each in subject.definitions)
    parts = (part for whole in wholes for part, _ in subterms(whole))
    keys = {key for p in parts if isinstance(p, terms.Template) for key in names.named_in(p)}
    return {
        defined[key]
        for key in keys
        if isinstance(term := defined[key].term, terms.Template) and key not in names.reach(term)
    }


def _unused_library(theory: MorphologyTheory, subjects: list[_Subject]) -> set[Definition]:
    """A lexicon that has no use for `concatenation` may have a feature BACK of its own."""
    wholes = (each.term for subject in subjects for each in subject.definitions)
    named = {key for whole in wholes for key in theory.names.named_in(whole)}
    library = str(shipped_folder() / "std")
    return {
        definition
        for key, definition in theory.grammar.defined.items()
        if key not in named and definition.source.name.startswith(library)
    }


def _in_reading_order(messages: Iterable[Message]) -> list[Message]:
    """Those of one file together, by line."""
    files: dict[str, list[tuple[Location, Message]]] = {}
    for message in messages:
        place = message.location or Location("")
        files.setdefault(place.file, []).append((place, message))
    return [message for each in files.values() for _, message in sorted(each, key=itemgetter(0))]


class _Check:
    def __init__(self, theory: Theory) -> None:
        self._theory = theory
        self._grammar = theory.grammar
        paradoxes = [*theory.references.paradoxes()]
        self.messages = [*theory.grammar.messages, *paradoxes]
        self._paradoxes = [message.location for message in paradoxes]
        self._unreadable: set[Location | None] = set()  # where translation has failed already
        self._explained = 0

    def expand(self, progress: Progress | None) -> None:
        grammar, hierarchy = self._grammar, self._grammar.hierarchy
        for item in grammar.expand_all(progress):
            if isinstance(item, int):
                below = hierarchy.children(item)
                definition = grammar.definitions(below[0])[0]
                names = listing([*map(hierarchy.name, below)])
                subject = f"{hierarchy.describe(item)}, which {names} inherit, is"
            else:
                definition, subject = item, f"{item.name} is"
            why = self._stray_string(item) or self._why(definition, explain_definition, item)
            self.messages.append(Message(f"{subject} inconsistent{why}", definition.location))

    def _stray_string(self, item: Definition | int) -> str:
        """Older grammars document a type by a plain string among its parents."""
        if isinstance(item, int):
            return ""
        grammar = self._grammar
        if item.instance:
            definitions = grammar.instance_definitions(item.key)
        else:
            definitions = grammar.definitions(grammar.hierarchy.ids[item.key])
        for definition in definitions:
            for part in top_level(definition.term, disjuncts=False):
                if isinstance(part, terms.String):
                    text = shorten(part.text, 40, placeholder="…")
                    return (
                        f': it cannot also be the string "{text}". '
                        f'If that is a docstring, write """{text}""", with no & of its own'
                    )
        return ""

    def _why(self, definition: Definition, how: Callable[..., Failure], *arguments: object) -> str:
        self._explained += 1
        if self._explained > _EXPLAINED:
            return f"; to see why, query {definition.name}"
        try:
            return f" {how(self._theory, *arguments)}"
        except TfsError:  # a definition on the way has a fault, which has its own message
            return ""

    def subjects(self) -> Iterator[_Subject]:
        grammar, residues = self._grammar, Residues(self._theory)
        yield from (_Subject([definition]) for definition in grammar.defined.values())
        types = range(grammar.hierarchy.declared_count)
        anywhere = any(map(grammar.has_residue, types))
        for type in types if anywhere else ():
            if (core := grammar.core(type)) and residues.within(core):
                yield _Subject(grammar.definitions(type), type)
        for key in grammar.instances:
            own = grammar.instance_has_residue(key)
            core = grammar.instance_core(key) if own or anywhere else None
            if core and (own or residues.within(core)):
                yield _Subject(grammar.instance_definitions(key))

    def translate(self, subjects: list[_Subject]) -> None:
        for definition in (each for subject in subjects for each in subject.definitions):
            try:
                self._theory.definition(definition, self._setting(definition))
            except TfsError as error:
                self._unreadable.add(error.message.location)
                if not self._was_reported(definition):
                    self.messages.append(error.message)

    def _setting(self, definition: Definition) -> Setting:
        """With std/spelling there are no automata, so a template by itself is one over pairs."""
        theory = self._theory
        if not isinstance(theory, MorphologyTheory) or not has_two_level_rules(self._grammar):
            return None
        parts = subterms(definition.term, same_node=True)
        is_template = any(isinstance(part, terms.Template) for part, _ in parts)
        return theory.setting(True, True, True) if is_template else None

    def read_templates(self, theory: MorphologyTheory) -> None:
        """A template is otherwise read only when a word needs it."""
        for template in theory.templates:
            try:
                _ = template.language
            except TfsError as error:
                self._unreadable.add(error.message.location)
                self.messages.append(error.message)

    def _was_reported(self, definition: Definition) -> bool:
        """Whether the loader, which reports unknown names in its own words, rejects it too."""
        try:
            if definition.term:
                self._grammar.structure(definition.term, definition.source)
        except TfsError:
            return True
        return False

    def solve(self, subjects: list[_Subject], progress: Progress | None) -> None:
        failed: dict[Definition, _Subject] = {}
        undecided: set[Definition] = set()
        sound = self._sound(subjects, progress)
        rest = [subject for subject in subjects if subject.definitions[0] not in sound]
        for done, subject in enumerate(rest, len(sound)):
            if progress:
                progress(done, len(subjects))
            definition = subject.definitions[0]
            if self._is_paradox(definition):
                continue
            if undecided and not undecided.isdisjoint(self._required(subject)):
                undecided.add(definition)
                continue
            try:
                if not self._is_consistent(subject):
                    failed[definition] = subject
            except LimitError as error:
                undecided.add(definition)
                text = f"whether {definition.name} is consistent is not known: {error.message.text}"
                self.messages.append(Message(text, definition.location, "warning"))
            except TfsError as error:
                if error.message.location not in self._unreadable:
                    self.messages.append(error.message)
        if progress and subjects:
            progress(len(subjects), len(subjects))
        for definition in self._root_causes(failed):
            why = self._why(definition, explain, self._formula(failed[definition]))
            severity = "warning" if definition.operator == "==" else "error"
            text = f"{definition.name} is inconsistent{why}"
            self.messages.append(Message(text, definition.location, severity))

    def _sound(self, subjects: list[_Subject], progress: Progress | None) -> set[Definition]:
        """What a consistent type requires is consistent, so the lowest are tried first.

        This stops at a fault, since only the order from the top can leave out its echoes.
        """
        sound: set[Definition] = set()
        by_definition = {subject.definitions[0]: subject for subject in subjects}
        with suppress(TfsError):
            for definition, subject in () if self._paradoxes else reversed(by_definition.items()):
                if progress:
                    progress(len(sound), len(subjects))
                if definition not in sound and not self._is_consistent(subject):
                    break
                implied = [definition]
                for each in implied:
                    if each in by_definition and each not in sound:
                        sound.add(each)
                        implied += self._required(by_definition[each])
        return sound

    def _is_consistent(self, subject: _Subject) -> bool:
        formula = self._formula(subject)
        return dive(self._theory, formula) or Search(self._theory, formula).is_consistent()

    def _is_paradox(self, definition: Definition) -> bool:
        cycle = self._theory.references.epsilon_cycles.get(definition.key, ())
        return definition.operator == "==" and any(
            each.source.locate(each.at) <= place < each.source.locate(each.end)
            for each in map(self._grammar.defined.__getitem__, cycle)
            for place in self._paradoxes
            if place
        )

    def _formula(self, subject: _Subject) -> Formula:
        if subject.type is not None:
            return Is(subject.type)
        if subject.definitions[0].operator == "==":
            definition = subject.definitions[0]
            return self._theory.defined(definition.key, self._setting(definition))
        return conjoin(map(self._theory.definition, subject.definitions))

    def _root_causes(self, failed: dict[Definition, _Subject]) -> list[Definition]:
        """Of those that need each other, the first. A warning does not stand in for an error."""
        if not failed:
            return []
        import networkx as nx

        graph: nx.DiGraph[Definition] = nx.DiGraph()
        graph.add_nodes_from(failed)
        echoes = set()
        for definition, subject in failed.items():
            for needed in self._required(subject):
                if needed in failed and (needed.operator != "==" or definition.operator == "=="):
                    graph.add_edge(definition, needed)
                elif self._has_no_core(needed):
                    echoes.add(definition)
        order = {definition: index for index, definition in enumerate(failed)}
        roots = (min(knot, key=order.__getitem__) for knot in nx.attracting_components(graph))
        return sorted(set(roots) - echoes, key=order.__getitem__)

    def _has_no_core(self, definition: Definition) -> bool:
        type = None if definition.instance else self._grammar.hierarchy.find(definition.key)
        return type is not None and self._grammar.core(type) is None

    def _required(self, subject: _Subject) -> Iterator[Definition]:
        """The definitions of what a subject names outside any disjunction or negation."""
        grammar = self._grammar
        stack = [definition.term for definition in subject.definitions]
        while stack:
            match stack.pop():
                case terms.Name(key=key) if key in grammar.defined:
                    yield grammar.defined[key]
                case terms.Name(key=key) if (type := grammar.hierarchy.find(key)) is not None:
                    yield from grammar.definitions(type)[:1]
                case terms.Name(key=key) if key in grammar.instances:
                    yield grammar.instances[key]
                case terms.Conjunction(terms=parts) | terms.DiffList(items=parts):
                    stack += parts
                case terms.List(items=items, tail=tail):
                    stack += (*items, tail)
                case terms.Avm(rows=rows):
                    stack += [value for _, value, _ in rows]
