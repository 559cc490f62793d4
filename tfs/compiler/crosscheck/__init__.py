"""The cross-check: both engines are asked the same questions, and must give the same answers."""

from __future__ import annotations

from collections.abc import Sequence

from tfs.compiler.compiled import CompiledLexicon
from tfs.compiler.crosscheck.automata import compare_automata, require_finite_state
from tfs.compiler.crosscheck.lexicon import LexiconCheck
from tfs.compiler.crosscheck.report import CrossCheck, Disagreement
from tfs.compiler.crosscheck.rules import compare_rules
from tfs.compiler.engines import Engines
from tfs.progress import Progress
from tfs.rules.spelling import Speller

__all__ = ["CrossCheck", "Disagreement", "crosscheck", "require_finite_state"]


def crosscheck(
    engines: Engines,
    types: Sequence[str] = (),
    *,
    length: int | None = None,
    sample: int | None = None,
    seed: int = 0,
    compiled: CompiledLexicon | None = None,
    progress: Progress | None = None,
) -> CrossCheck:
    """The given automaton types, or else all of the lexicon's own and its entries."""
    engines.require_sound()
    report = CrossCheck()
    compare_automata(engines, types, length, seed, report)
    for file in () if types else engines.rule_files:
        compare_rules(file, Speller(engines.theory), length, report)
    if not types and engines.inflector.entries.groups:
        lexicon = LexiconCheck(engines, compiled or engines.table, seed, report)
        lexicon.run(sample, progress)
    return report
