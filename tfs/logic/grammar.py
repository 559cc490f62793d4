"""A loaded grammar: its hierarchy, its definitions, and the conjunctive core of each."""

from __future__ import annotations

import gc
import os
from array import array
from collections.abc import Iterable, Mapping
from pathlib import Path

from tfs.errors import TfsError
from tfs.logic import cache
from tfs.logic.declarations import Declarations, WithoutAddenda
from tfs.logic.expansion import Expander
from tfs.logic.faults import Faults
from tfs.logic.features import find_lists
from tfs.logic.initial_states import InitialStates
from tfs.logic.signature import Signature
from tfs.logic.skeleton import Skeleton, SkeletonWriter
from tfs.logic.structure import FeatureStructure
from tfs.logic.unifier import ARC, OPERAND, TYPE
from tfs.progress import Progress
from tfs.syntax.document import Document
from tfs.syntax.source import Source
from tfs.syntax.terms import Definition, Term


class Grammar:
    """Faults in the grammar are collected in `messages`; those of expansion by `expand_all`.

    The core of a definition is its conjunctive skeleton, expanded. What the skeleton leaves out is
    its residue, which the solver applies.
    """

    def __init__(
        self, document: Document, analysis: tuple[Signature, Declarations] | None = None
    ) -> None:
        signature, as_written = analysis or _analyse(document)
        self.initial_states = InitialStates(as_written)
        self._declarations = self.initial_states.declarations
        self.top: Path = document.top
        self.tables = document.tables
        self.segment_tables = document.segment_tables
        self.rule_files = document.rule_files
        self.of_lexc = document if document.lexc_files else None  # which has no use for types
        self.letter_sets = document.letter_sets
        self.digests = document.digests
        self.settings = document.settings
        self.defined: Mapping[str, Definition] = WithoutAddenda(self._declarations.defined)
        self.instances: Mapping[str, Definition] = WithoutAddenda(self._declarations.instances)
        self.messages = signature.messages
        self.hierarchy = signature.hierarchy
        self.features = signature.features
        self.lists = find_lists(self.settings, self.hierarchy, self.features)
        self.statuses: Mapping[str, str | None] = signature.statuses
        self.ordering = signature.ordering
        self._capitalized = signature.capitalized
        self._skeletons = signature.skeletons
        self._expander = Expander(signature)

    def definitions(self, t: int) -> list[Definition]:
        """A declared type's definition and then its addenda. Other types have none."""
        if not 0 <= t < self.hierarchy.declared_count:
            return []
        return self._declarations.types[self.hierarchy.name(t).lower()]

    def all_definitions(self) -> list[Definition]:
        """Those of declared types, defined types and instances, with their addenda."""
        return [each for space in self._declarations for some in space.values() for each in some]

    def instance_name(self, key: str) -> str:
        """An instance's name as it is written, without reading its definition."""
        return self._capitalized.get(key, key)

    def instance_definitions(self, key: str) -> list[Definition]:
        """An instance's definition and then its addenda."""
        return self._declarations.instances[key]

    def core(self, t: int) -> FeatureStructure | None:
        """None if the type is inconsistent."""
        if t >= self.hierarchy.size:
            return self._run([TYPE, 0, t], [])
        data = self._expander.core(t) if t >= 0 else None
        return FeatureStructure(data) if data else None

    def instance_core(self, key: str) -> FeatureStructure | None:
        data = self._expander.core(key)
        return FeatureStructure(data) if data else None

    def has_residue(self, t: int) -> bool:
        """Whether the type's own definitions say more than its core does."""
        if not 0 <= t < self.hierarchy.declared_count:
            return False
        if t in self._skeletons.residual:
            return True
        self._expander.core(t)  # only expansion shows that a type is recursive
        return t in self._expander.lazy

    def residual_types(self) -> list[int]:
        """The types whose own definitions hold a disjunction, a template or the like."""
        return sorted(t for t in self._skeletons.residual if t < self.hierarchy.declared_count)

    def instance_has_residue(self, key: str) -> bool:
        """Whether the instance, or one that it names, says more than its core does."""
        seen, stack = {key}, [key]
        while stack:
            position = self._expander.positions[stack.pop()]
            if position in self._skeletons.residual:
                return True
            named = set(self._skeletons.operands.get(position, ())) - seen
            seen |= named
            stack += named
        return False

    def structure(self, term: Term, source: Source) -> FeatureStructure | None:
        """The core of a query. A name is a type if there is one so named, else an instance."""
        faults = Faults()
        skeleton = self._skeleton(term, source, faults)
        if skeleton.faulty:
            first = faults.messages()[0]
            raise TfsError(first.text, first.location)
        cores = [self._expander.core(key) for key in skeleton.operands]
        operands = [core for core in cores if core]
        return self._run(skeleton.program, operands) if len(operands) == len(cores) else None

    def is_conjunctive(self, term: Term) -> bool:
        """Whether the term itself has no residue. The types that it names may have."""
        skeleton = self._skeleton(term, Source("", ""), Faults())
        return not skeleton.residue and not any(map(self.instance_has_residue, skeleton.operands))

    def unify(
        self, a: FeatureStructure, b: FeatureStructure, path: Iterable[int] = ()
    ) -> FeatureStructure | None:
        """`a` with `b` unified in at a path of features. None on a clash or a cycle."""
        program = [OPERAND, 0, 0]
        slot = 0
        for feature in path:
            program += (ARC, slot, feature)
            slot += 1
        program += (OPERAND, slot, 1)
        return self._run(program, [a.data, b.data])

    def subsumes(self, general: FeatureStructure, specific: FeatureStructure) -> bool:
        return self._expander.subsumes(general.data, specific.data)

    def expand_all(self, progress: Progress | None = None) -> list[Definition | int]:
        """The definitions and added bounds that are inconsistent through no fault of another.

        `progress` is told now and then how many items are done, and how many there are.
        """
        failures: list[Definition | int] = []
        for item in self._expander.failures(progress):
            if isinstance(item, str):
                failures.append(self.instances[item])
            else:
                failures.append(
                    item if self.hierarchy.is_added(item) else self.definitions(item)[0]
                )
        return failures

    def _skeleton(self, term: Term, source: Source, faults: Faults) -> Skeleton:
        writer = SkeletonWriter(
            self.hierarchy, self.features, self.lists, self.defined, self.statuses, faults
        )
        return writer.of_term(self.initial_states.query(term, source), source)

    def _run(self, program: list[int], operands: list[array[int]]) -> FeatureStructure | None:
        data = self._expander.run(array("i", program), operands)
        return FeatureStructure(data) if data else None


def load_grammar(path_or_name: str | os.PathLike[str]) -> Grammar:
    """The grammar in a file or of a shipped name, from the cache if no file of it has changed."""
    lexicon = os.fspath(path_or_name)
    collecting = gc.isenabled()
    gc.disable()  # loading makes many objects and no garbage
    try:
        if stored := cache.fetch(lexicon):
            return Grammar(stored[0], stored[1:])
        from tfs.syntax.includes import load_document

        document = load_document(lexicon)
        analysis = _analyse(document)
        if not document.lexc_files:
            cache.store(lexicon, document, *analysis)
        return Grammar(document, analysis)
    finally:
        if collecting:
            gc.enable()


def _analyse(document: Document) -> tuple[Signature, Declarations]:
    from tfs.logic.analysis import analyse  # a cached grammar does without it

    return analyse(document)
