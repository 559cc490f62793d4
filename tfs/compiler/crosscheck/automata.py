"""The cross-check of automaton types: both engines judge every short word."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import chain
from random import Random

from tfs.compiler.crosscheck.report import CrossCheck, Disagreement, note
from tfs.compiler.crosscheck.strings import affordable_length, strings_up_to
from tfs.compiler.engines import Engines
from tfs.errors import LimitError, NotFiniteStateError
from tfs.rules.acceptance import Recognizer, Symbol, written
from tfs.rules.closure import CombinationError
from tfs.rules.compiled.automaton import CompiledAutomaton
from tfs.rules.regular import Regular
from tfs.rules.vocabulary import CONFIGURATIONS
from tfs.shipped import shipped_folder
from tfs.syntax import terms
from tfs.syntax.tdl import parse_term

Word = tuple[Symbol, ...]

_PAIRS = 4  # of automata, each tried under &, | and !
_WORDS_OF_A_COMBINATION = 200
_ACCEPTED = 5  # words of each operand that a combination is also tried on, however long they are


def compare_automata(
    engines: Engines, types: Sequence[str], length: int | None, seed: int, report: CrossCheck
) -> None:
    """The given automaton types, or else all of the lexicon's own; and then some combined."""
    operands: dict[str, Recognizer] = {}
    for name in types or automaton_types(engines):
        try:
            automaton = CompiledAutomaton(Recognizer(engines.theory, *parse_term(name)))
        except (NotFiniteStateError, CombinationError):
            if types:
                raise
            report.skipped.append(name)
        else:
            compare_automaton(name, automaton, length, report)
            if name.lower() not in CONFIGURATIONS:
                operands[name if _needs_no_brackets(name) else f"({name})"] = automaton.recognizer
    if report.disagreement is not None:
        return  # a fault in an operand would only be reported again
    for term, parts in _combinations(operands, Random(seed)).items():
        try:
            recognizer = Recognizer(engines.theory, *parse_term(term))
            languages = [operands[part].language for part in parts]
            _compare_combination(term, recognizer, languages, length, report)
        except (CombinationError, NotFiniteStateError, LimitError):
            continue  # such as states that are declared with :=, or a product that is too large


def _needs_no_brackets(term: str) -> bool:
    return isinstance(parse_term(term)[0], terms.Name | terms.Template)


def _combinations(operands: dict[str, Recognizer], random: Random) -> dict[str, tuple[str, ...]]:
    """Terms, each with its operands. An automaton over pairs is combined only with another."""
    found: dict[str, tuple[str, ...]] = {}
    for left in random.sample(sorted(operands), min(len(operands), _PAIRS)):
        found[f"!{left}"] = (left,)
        alike = [name for name in operands if operands[name].of_pairs == operands[left].of_pairs]
        right = random.choice([name for name in alike if name != left] or [left])
        for term in ("{} & {}", "{} | {}", "{} & !{}"):
            found[term.format(left, right)] = left, right
    return found


def _compare_combination(
    term: str,
    recognizer: Recognizer,
    operands: list[Regular],
    length: int | None,
    report: CrossCheck,
) -> None:
    """Short words may all be rejected, so it is also tried on words that its operands accept."""
    automaton = CompiledAutomaton(recognizer, operands)
    examples = _examples(automaton)
    symbols = list(dict.fromkeys(examples))
    most = affordable_length(symbols, _WORDS_OF_A_COMBINATION)
    most = most if length is None else min(most, length)
    acceptors = (automaton.acceptor, *map(automaton.compiled, operands))
    accepted = (labels for acceptor in acceptors for labels in acceptor.words(_ACCEPTED))
    longer = (tuple(examples[label] for label in labels) for labels in accepted)
    words = dict.fromkeys(chain(strings_up_to(symbols, most), sorted(longer, key=len)))
    count, _ = _compare_words(term, automaton, words, report)
    report.combinations.append((term, count))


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
    symbols = list(dict.fromkeys(_examples(automaton)))
    length = affordable_length(symbols) if length is None else length
    count, disputed = _compare_words(name, automaton, strings_up_to(symbols, length), report)
    report.automata.append((name, length if disputed is None else len(disputed), count))


def _examples(automaton: CompiledAutomaton) -> list[Symbol]:
    """A symbol for each label. Over pairs, the letter *a* is typed for `a:a`."""
    of_pairs = automaton.recognizer.of_pairs
    return [
        (plain, plain) if isinstance(plain, str) and of_pairs else automaton.example(label)
        for label, plain in enumerate(automaton.alphabet.examples)
    ]


def _compare_words(
    subject: str, automaton: CompiledAutomaton, words: Iterable[Word], report: CrossCheck
) -> tuple[int, Word | None]:
    """How many words were tried, and the one on which the engines first disagree."""
    count = 0
    for word in words:
        count += 1
        verdicts = automaton.recognizer.accepts(word), automaton.accepts(word)
        if verdicts[0] != verdicts[1]:
            said = ("accepted" if verdict else "rejected" for verdict in verdicts)
            note(report, Disagreement(subject, written(word), *said))
            return count, word
    return count, None
