"""A loaded lexicon with its two engines, each part built when it is first needed."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterable
from functools import cached_property
from typing import TYPE_CHECKING

from tfs.errors import LexiconError, Message
from tfs.logic.grammar import Grammar, load_grammar
from tfs.progress import tracked
from tfs.syntax.collector import collector_paused

if TYPE_CHECKING:
    from tfs.compiler.compiled import CompiledLexicon
    from tfs.logic.residues import Residues
    from tfs.rules.twolc import TwolcFile
    from tfs.syntax.document import Conflicts, Document
    from tfs.unifier.cells import Cells
    from tfs.unifier.inflector import Inflector
    from tfs.words.builder import GraphBuilder
    from tfs.words.entries import Entries, Group
    from tfs.words.graph import WordGraph
    from tfs.words.keys import ClassKey, ClassKeys
    from tfs.words.paradigms.recipes import Paradigm
    from tfs.words.theory import MorphologyTheory

# Passes over a term recurse a few frames for each level that the limit on nesting allows.
_FRAMES = 8000


class Engines:
    def __init__(self, grammar: Grammar, rule_files: list[TwolcFile] | None = None) -> None:
        sys.setrecursionlimit(max(sys.getrecursionlimit(), _FRAMES))
        self.grammar = grammar
        self.rule_files = rule_files or []

    @classmethod
    def load(cls, lexicon: str | os.PathLike[str], conflicts: Conflicts = "resolve") -> Engines:
        """The lexicon in a file or of a shipped name. Its faults are in `grammar.messages`.

        `conflicts` is for a twolc file by itself. A lexicon says it where it includes one.
        """
        grammar = load_grammar(lexicon)
        if not grammar.rule_files:
            return cls(grammar)
        from tfs.syntax.includes import load_document

        document = load_document(os.fspath(lexicon))
        if not document.definitions:  # a twolc file by itself
            library = load_document("std/morphology")
            document.definitions = library.definitions
            for source in document.rule_files:
                document.conflicts.setdefault(source.name, conflicts)
        return cls.of(document)

    @classmethod
    def of(cls, document: Document) -> Engines:
        """A document, which may have been changed since it was read. It is not cached."""
        from tfs.compiler.imports import define_rules

        rule_files = define_rules(document)
        return cls(Grammar(document), rule_files)

    @cached_property
    def theory(self) -> MorphologyTheory:
        from tfs.words.theory import MorphologyTheory

        return MorphologyTheory(self.grammar)

    @cached_property
    def residues(self) -> Residues:
        from tfs.logic.residues import Residues

        return Residues(self.theory)

    @property
    def entries(self) -> Entries:
        return self.theory.entries

    @cached_property
    def inflector(self) -> Inflector:
        """The unifier's generation and analysis."""
        from tfs.unifier.inflector import Inflector

        self.require_sound(entries=True)
        return Inflector(self.theory, self.entries)

    @cached_property
    def graph_builder(self) -> GraphBuilder:
        from tfs.words.builder import GraphBuilder

        return GraphBuilder(self.theory, self.entries)

    @cached_property
    def graph(self) -> WordGraph:
        """All the words, as the backend and the tools read them."""
        self.require_sound(entries=True)
        return self.graph_builder.graph()

    def graph_of(self, groups: Iterable[Group]) -> WordGraph:
        """The words of some classes. No others are solved, unless they can be daughters."""
        return self.graph_builder.graph(groups)

    @property
    def class_keys(self) -> ClassKeys:
        return self.graph_builder.keys

    def class_key(self, group: Group, *, entries: bool = True) -> ClassKey:
        """All that a class's words depend on. Without `entries`, their strings are left out."""
        return self.graph_builder.key(group, entries=entries)

    @cached_property
    def backend_cells(self) -> Cells:
        """The cells as the compiler finds them, with realization rules ordered by automata."""
        from tfs.unifier.cells import Cells
        from tfs.words.paradigms.disjunctive import DisjunctiveOrder

        return Cells(self.theory, self.entries, DisjunctiveOrder(self.theory))

    def paradigms(self) -> list[Paradigm]:
        self.require_sound(entries=True)
        inflections = map(self.backend_cells.inflections, tracked(self.entries.groups, "compiling"))
        return [inflection.paradigm() for each in inflections for inflection in each]

    @cached_property
    def compiled(self) -> CompiledLexicon:
        """The backend's generation and analysis. It is cached by the content of the files."""
        from tfs.compiler.cache import cached

        self.require_sound()
        return cached(self.grammar.digests, self.compile)

    def compile(self) -> CompiledLexicon:
        from tfs.compiler.lexicon import compile_paradigms

        with collector_paused():
            return compile_paradigms(self.paradigms(), self.theory.tags.names)

    @cached_property
    def _errors(self) -> list[Message]:
        errors = [message for message in self.grammar.messages if message.severity == "error"]
        if errors or not self.grammar.defined:
            return errors
        return list(self.theory.references.paradoxes())

    def require_sound(self, *, entries: bool = False) -> None:
        """Refuse to answer for a lexicon of which some part could not be read."""
        errors = self._errors or (self.entries.messages if entries else [])
        if errors:
            raise LexiconError(errors)
