"""A loaded lexicon with its two engines, each part built when it is first needed."""

from __future__ import annotations

import os
from collections.abc import Iterable
from functools import cached_property
from typing import TYPE_CHECKING

from tfs.errors import LexiconError, Message
from tfs.limits import allow_deep_terms, limit
from tfs.logic.grammar import Grammar, load_grammar
from tfs.syntax.collector import collector_paused

if TYPE_CHECKING:
    from tfs.compiler.compiled import CompiledLexicon
    from tfs.compiler.pair_automata import Automata
    from tfs.compiler.product import Product
    from tfs.compiler.words import Words
    from tfs.logic.residues import Residues
    from tfs.rules.twolc import TwolcFile
    from tfs.syntax.document import Conflicts, Document
    from tfs.unifier.inflector import Inflector
    from tfs.words.builder import GraphBuilder
    from tfs.words.entries import Entries, Group
    from tfs.words.graph import WordGraph
    from tfs.words.keys import ClassKey, ClassKeys
    from tfs.words.theory import MorphologyTheory


class Engines:
    def __init__(self, grammar: Grammar, rule_files: list[TwolcFile] | None = None) -> None:
        allow_deep_terms()
        self.grammar = grammar
        self._known_words: dict[tuple[Group, ...] | None, Words] = {}
        self.rule_files = rule_files or []

    @classmethod
    def load(cls, lexicon: str | os.PathLike[str], conflicts: Conflicts = "resolve") -> Engines:
        """The lexicon in a file or of a shipped name. Its faults are in `grammar.messages`.

        `conflicts` is for a twolc file by itself. A lexicon says it where it includes one.
        """
        grammar = load_grammar(lexicon)
        if grammar.of_lexc or not grammar.rule_files:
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
    def automata(self) -> Automata:
        """The compiled templates, which all products of this lexicon share."""
        from tfs.compiler.pair_automata import Automata

        return Automata()

    @property
    def words(self) -> Words:
        """The backend's generation and analysis, straight from the graph."""
        return self._words(None)

    def words_of(self, groups: Iterable[Group]) -> Words:
        """The same for some classes. No others are solved, unless they can be daughters."""
        return self._words(tuple(groups))

    def words_where(self, groups: tuple[Group, ...], where: str) -> Words:
        """The same for the cells that unify with a term. An entry may have none."""
        from tfs.compiler.words import Words
        from tfs.logic.formula import conjoin
        from tfs.syntax.tdl import parse_term
        from tfs.words.builder import GraphBuilder

        condition = self.theory.formula(*parse_term(where))
        narrowed = (group.narrowed(conjoin((group.formula, condition))) for group in groups)
        graph = GraphBuilder(self.theory, self.entries).graph(narrowed)
        return Words(self._product(graph, may_lack_cells=True))

    def _words(self, groups: tuple[Group, ...] | None) -> Words:
        from tfs.compiler.words import Words

        if groups not in self._known_words or self._known_words[groups].most != limit("results"):
            graph = self.graph if groups is None else self.graph_of(groups)
            self._known_words[groups] = Words(self._product(graph))
        return self._known_words[groups]

    def _product(self, graph: WordGraph, *, may_lack_cells: bool = False) -> Product:
        from tfs.compiler.completeness import require_complete
        from tfs.compiler.copies import with_copies_settled
        from tfs.compiler.product import Product

        product = Product(graph, self.automata)
        require_complete(product, may_lack_cells=may_lack_cells)
        return with_copies_settled(product)

    @cached_property
    def table(self) -> CompiledLexicon:
        """The compiled lexicon, even if it leaves some words to the unifier.

        It is cached by the content of the files.
        """
        from tfs.compiler.cache import cached

        self.require_sound()
        return cached(self.grammar.digests, self._build)

    def has_table(self) -> bool:
        from tfs.compiler.cache import is_cached

        return "table" in vars(self) or is_cached(self.grammar.digests)

    @property
    def compiled(self) -> CompiledLexicon:
        """The compiled lexicon, which must answer for all words."""
        if self.table._is_doubtful:
            from tfs.compiler.completeness import require_certain

            require_certain(self.words.product.graph)
        return self.table

    def compile(self) -> CompiledLexicon:
        """The same, built afresh."""
        from tfs.compiler.completeness import require_certain

        require_certain(self.words.product.graph)
        return self._build()

    def _build(self) -> CompiledLexicon:
        from tfs.compiler.compiled import CompiledLexicon
        from tfs.compiler.table.building import build_image

        with collector_paused():
            return CompiledLexicon(build_image(self._product(self.graph)))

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
