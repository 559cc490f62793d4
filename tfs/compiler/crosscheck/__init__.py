"""The cross-check: both engines are asked the same questions, and must give the same answers."""

from __future__ import annotations

from collections.abc import Sequence

from tfs.compiler.compiled import CompiledLexicon
from tfs.compiler.crosscheck.automata import compare_automata, require_finite_state
from tfs.compiler.crosscheck.chains import ChainCheck
from tfs.compiler.crosscheck.lexicon import LexiconCheck
from tfs.compiler.crosscheck.report import CrossCheck, Disagreement
from tfs.compiler.crosscheck.rules import compare_rules
from tfs.compiler.engines import Engines
from tfs.compiler.lexical_rules import compile_grammar
from tfs.errors import TfsError
from tfs.progress import Progress
from tfs.rules.spelling import Speller
from tfs.words.delphin.inflector import LexicalRules

__all__ = ["CrossCheck", "Disagreement", "crosscheck", "require_finite_state"]


def crosscheck(
    engines: Engines,
    types: Sequence[str] = (),
    *,
    length: int | None = None,
    sample: int | None = None,
    seed: int = 0,
    compiled: CompiledLexicon | None = None,
    rules: LexicalRules | None = None,
    where: str | None = None,
    progress: Progress | None = None,
) -> CrossCheck:
    """The given automaton types, or else all of the lexicon's own and its entries."""
    engines.require_sound()
    if where is not None and rules is None:
        raise TfsError("--where is for a grammar of lexical rules; here every cell is compared")
    report = CrossCheck()
    compare_automata(engines, types, length, seed, report)
    for file in () if types else engines.rule_files:
        compare_rules(file, Speller(engines.theory), length, report)
    if not types and rules is not None:
        compiled = compiled or compile_grammar(rules, where)
        ChainCheck(rules, where, compiled, seed, report).run(sample, progress)
    elif not types and engines.inflector.entries.groups:
        lexicon = LexiconCheck(engines, compiled or engines.table, seed, report)
        lexicon.run(sample, progress)
    return report
