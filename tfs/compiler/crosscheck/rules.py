"""The cross-check of a twolc file: both engines spell every short lexical string."""

from __future__ import annotations

from tfs.compiler.crosscheck.report import CrossCheck, Disagreement, note
from tfs.compiler.crosscheck.strings import affordable_length, strings_up_to
from tfs.compiler.rules import CompiledRules
from tfs.rules.spelling import Speller
from tfs.rules.twolc import TwolcFile


def compare_rules(
    file: TwolcFile, speller: Speller, length: int | None, report: CrossCheck
) -> None:
    """The surfaces of every lexical string up to a length."""
    rules, name = file.rule_set, file.alphabet.location and file.alphabet.location.file
    symbols, compiled = sorted({above for above, _ in rules.pairs if above}), CompiledRules(rules)
    count, length = 0, affordable_length(symbols) if length is None else length
    for word in strings_up_to(symbols, length):
        count += 1
        (ours, endless), (theirs, more) = (
            speller.realizations(rules, word),
            compiled.apply(word),
        )
        if endless != more or (not endless and sorted(ours) != sorted(theirs)):
            said = (", ".join(found[:5]) or "no form" for found in (ours, theirs))
            note(report, Disagreement(str(name), "".join(word), *said))
    report.automata.append((str(name), length, count))
