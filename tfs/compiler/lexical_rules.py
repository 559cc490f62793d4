"""Compile a grammar of lexical rules, through the word graph that its front end makes."""

from __future__ import annotations

from collections.abc import Sequence
from hashlib import sha256
from pathlib import Path

from tfs.compiler.cache import cached
from tfs.compiler.compiled import CompiledChains, CompiledLexicon
from tfs.syntax.collector import collector_paused
from tfs.words.delphin.chain_solver import Stem
from tfs.words.delphin.inflector import LexicalRules
from tfs.words.delphin.lengths import Lengths


def compile_grammar(
    rules: LexicalRules, where: str | None, most: int | None = None
) -> CompiledLexicon:
    """It is cached by its files and by all that is read from outside them.

    `most` is a number of kinds of sign past which to give up, sooner than the limit says.
    """
    grammar = rules.grammar
    affixes = filter(None, (rule.affixation for rule in rules.application.rules))
    spelling = [(affix.choice, affix.listed) for affix in affixes]
    others = ascii((where, Lengths.of(grammar), sorted(grammar.settings.items()), spelling))
    digests = {**grammar.digests, Path("lexical rules"): sha256(others.encode()).hexdigest()}
    return cached(digests, lambda: compile_entries(rules, where, rules.stems.all, most))


def compile_entries(
    rules: LexicalRules, where: str | None, stems: Sequence[Stem], most: int | None = None
) -> CompiledChains:
    from tfs.compiler.product import Product
    from tfs.compiler.table.building import build_image
    from tfs.words.delphin.front_end import word_graph

    with collector_paused():
        return CompiledChains(build_image(Product(word_graph(rules, where, stems, most))))
