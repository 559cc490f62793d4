"""An analyzer made of lexc and twolc files, each part built when it is first needed."""

from __future__ import annotations

import json
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from hashlib import sha256
from typing import TYPE_CHECKING

from tfs.caching import fetch, keep
from tfs.compiler.compiled import CompiledContinuations, CompiledLexicon
from tfs.compiler.continuations.walk import Walker
from tfs.compiler.continuations.words import ContinuationWords
from tfs.compiler.pair_automata import Automata
from tfs.compiler.product import Product
from tfs.errors import LexiconError, Location, Message, TfsError, suggestion
from tfs.limits import allow_deep_terms, limit
from tfs.progress import notice
from tfs.rules.regular import RuleSet, SymbolPair, digest
from tfs.shipped import shipped_folder
from tfs.syntax.collector import collector_paused
from tfs.syntax.document import Document
from tfs.syntax.lexc import WORD_END, LexcTree, read_lexc
from tfs.syntax.source import Source
from tfs.syntax.terms import Definition
from tfs.words.graph import Template, WordGraph
from tfs.words.lexc.builder import SoundRules, build_graph
from tfs.words.packing import NotPlainError, pack, unpack

if TYPE_CHECKING:
    from tfs.rules.twolc import TwolcFile
    from tfs.unifier.lexc import LexcTypes


class Analyzer:
    """The lexc files of a document are one lexicon, and all its twolc rules hold at once."""

    def __init__(self, document: Document) -> None:
        allow_deep_terms()
        self.document = document
        self.automata = Automata()

    @cached_property
    def tree(self) -> LexcTree:
        return read_lexc(self.document.lexc_files)

    @cached_property
    def rule_files(self) -> list[TwolcFile]:
        return [*map(self._read_rules, self.document.rule_files)]

    def _read_rules(self, source: Source) -> TwolcFile:
        from tfs.compiler.twolc import read_twolc
        from tfs.syntax.twolc import joined_as_by_hfst

        joined, warnings = joined_as_by_hfst(source)
        file = read_twolc(joined, self.document.conflicts.get(source.name, "resolve"))
        return replace(file, messages=[*warnings, *file.messages])

    @cached_property
    def rules(self) -> SoundRules:
        """They are cached apart from the entries, so that an edit of those does not read them."""
        document = self.document
        if not document.rule_files:
            return SoundRules()
        texts = [
            (one.name, one.text, document.conflicts.get(one.name)) for one in document.rule_files
        ]
        key = sha256(ascii((texts, limit("states"), limit("nesting"))).encode()).hexdigest()
        if data := fetch("twolc", key):
            text, places = json.loads(data)
            return SoundRules(*unpack(text, [Location(*place) for place in places]))
        sets = [file.rule_set for file in self.rule_files]
        templates = tuple(
            Template(digest(r.language), r.name, r.language, r.licensed, True, r.location)
            for rule_set in sets
            for r in rule_set.rules
        )
        pairs = frozenset[SymbolPair]().union(*(rule_set.pairs for rule_set in sets))
        with suppress(NotPlainError, RecursionError):
            keep("twolc", key, json.dumps(pack((templates, pairs))).encode())
        return SoundRules(templates, pairs)

    @cached_property
    def errors(self) -> list[Message]:
        """All that keeps the files from being used."""
        document = self.document
        errors = [m for m in (*document.messages, *self.tree.messages) if m.severity == "error"]
        for definition in _own_definitions(document)[:1] if document.definitions else ():
            text = (
                "a file that includes a lexc file can include only lexc and twolc files, and "
                f"define nothing; move {definition.name} and the like to a lexicon of their own"
            )
            errors.append(Message(text, definition.location))
        for table in document.tables[:1]:
            text = "a table of entries cannot join a lexc file; write its rows as lexc entries"
            errors.append(Message(text, Location(table.file, table.header_line)))
        try:
            _ = self.rules
        except TfsError as error:
            errors.append(error.message)
        return errors

    def undefined_classes(self) -> list[Message]:
        """A warning at the first entry that names each."""
        known = {*self.tree.classes, WORD_END}
        firsts = {e.continuation: e for e in self.tree.entries() if e.continuation not in known}
        if firsts:
            missing = [e for e in self.tree.entries() if e.continuation in firsts]
            firsts.update((entry.continuation, entry) for entry in reversed(missing))
        return [
            Message(
                f"there is no LEXICON {name}, so no word goes on from here"
                + (suggestion(name, known) or "; define it, or end the word with #"),
                entry.location,
                "warning",
            )
            for name, entry in firsts.items()
        ]

    def require_sound(self) -> None:
        if self.errors:
            raise LexiconError(self.errors)

    @cached_property
    def graph(self) -> WordGraph:
        with collector_paused():
            self.require_sound()
            graph = build_graph(self.tree, self.rules)
        if place := self.tree.first_weight:
            text = "weights are dropped, here and in all other entries; no analysis is lost"
            notice.get()(Message(text, place, "notice"))
        if undefined := self.undefined_classes():
            first, *others = undefined
            more = f" (tfs check lists {len(others):,} more)" if others else ""
            notice.get()(Message(first.text + more, first.location, "warning"))
        return graph

    @cached_property
    def walker(self) -> Walker:
        return Walker(Product(self.graph, self.automata))

    @cached_property
    def words(self) -> ContinuationWords:
        """Generation and analysis straight from the graph."""
        return ContinuationWords(self.walker)

    @cached_property
    def types(self) -> LexcTypes:
        """The unifier's generation and analysis."""
        from tfs.compiler.engines import Engines
        from tfs.rules.spelling import Speller
        from tfs.unifier.lexc import LexcTypes

        self.require_sound()
        sets = [file.rule_set for file in self.rule_files]
        rules = RuleSet(tuple(rule for one in sets for rule in one.rules), self.rules.pairs)
        speller = Speller(Engines.load("std/morphology").theory)
        return LexcTypes(self.tree, rules, speller)

    @cached_property
    def table(self) -> CompiledLexicon:
        """It is cached by the content of the files."""
        from tfs.compiler.cache import cached

        return cached(self.document.digests, self.compile)

    def compile(self) -> CompiledLexicon:
        from tfs.compiler.continuations.table import build_image

        _ = self.graph
        vars(self).pop("tree", None)  # the largest thing in memory, and seldom needed again
        with collector_paused():
            return CompiledContinuations(build_image(Walker(Product(self.graph, self.automata))))


def _own_definitions(document: Document) -> list[Definition]:
    """Small letters may be declared. The library is let be, as twolc rules need it elsewhere."""
    from tfs.words.casing import STATUS

    library = str(shipped_folder() / "std")
    own = (each for each in document.definitions if not each.source.name.startswith(library))
    return [each for each in own if each.status != STATUS]
