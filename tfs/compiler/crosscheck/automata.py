"""The cross-check of automaton types: both engines judge every short word."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import chain

from tfs.compiler.crosscheck.report import CrossCheck, Disagreement, note
from tfs.compiler.crosscheck.strings import affordable_length, strings_up_to
from tfs.compiler.engines import Engines
from tfs.errors import NotFiniteStateError
from tfs.rules.acceptance import Recognizer, Symbol, written
from tfs.rules.compiled.automaton import CompiledAutomaton
from tfs.shipped import shipped_folder
from tfs.syntax.tdl import parse_term


def compare_automata(
    engines: Engines, types: Sequence[str], length: int | None, seed: int, report: CrossCheck
) -> None:
    """The given automaton types, or else all of the lexicon's own."""
    for name in types or automaton_types(engines):
        try:
            automaton = CompiledAutomaton(Recognizer(engines.theory, *parse_term(name)))
        except NotFiniteStateError:
            if types:
                raise
            report.skipped.append(name)
        else:
            compare_automaton(name, automaton, length, report)


def require_finite_state(engines: Engines) -> None:
    """Raises NotFiniteStateError for the first automaton type that cannot be compiled."""
    for name in automaton_types(engines):
        CompiledAutomaton(Recognizer(engines.theory, *parse_term(name)))


def automaton_types(engines: Engines) -> list[str]:
    grammar, theory, library = engines.grammar, engines.theory, str(shipped_folder() / "std")
    declared = filter(theory.is_declared_state, range(grammar.hierarchy.declared_count))
    definitions = chain(grammar.defined.values(), (grammar.definitions(t)[0] for t in declared))
    return [
        definition.name
        for definition in definitions
        if not definition.source.name.startswith(library)
        and theory.is_automaton(parse_term(definition.name)[0])
        and not theory.names.suits_only_contexts(definition.term)
    ]


def compare_automaton(
    name: str, automaton: CompiledAutomaton, length: int | None, report: CrossCheck
) -> None:
    """Every word up to a length, over one symbol of each class that the type tells apart."""
    symbols: list[Symbol] = []
    for label, plain in enumerate(automaton.alphabet.examples):
        if isinstance(plain, str) and automaton.recognizer.of_pairs:
            symbols.append((plain, plain))  # which is how it would be typed
        else:
            symbols.append(automaton.example(label))
    symbols = list(dict.fromkeys(symbols))
    count, length = 0, affordable_length(symbols) if length is None else length
    for word in strings_up_to(symbols, length):
        count += 1
        verdicts = automaton.recognizer.accepts(word), automaton.accepts(word)
        if verdicts[0] != verdicts[1]:
            said = ("accepted" if verdict else "rejected" for verdict in verdicts)
            note(report, Disagreement(name, written(word), *said))
            length = len(word)
            break
    report.automata.append((name, length, count))
