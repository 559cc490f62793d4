"""Why an automaton type rejects a word: which of its conjuncts, where, and the closest word."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from heapq import heappop, heappush
from itertools import count

from tfs.automata.acceptor import Acceptor
from tfs.errors import TfsError
from tfs.limits import exceeded, limit
from tfs.phrases import listing
from tfs.rules.acceptance import Recognizer, Symbol, written
from tfs.rules.compiled.automaton import CompiledAutomaton
from tfs.rules.regular import ZERO, Letter, Pair
from tfs.rules.symbol_types import NamedSymbol
from tfs.rules.theory import TemplateTheory
from tfs.syntax import terms
from tfs.syntax.source import Source
from tfs.syntax.tdl import parse_term
from tfs.syntax.terms import Term
from tfs.syntax.writer import write_term
from tfs.tools.explain.breaches import dead_point, weak_point
from tfs.tools.explain.records import Alignment, Derivation, Rule, Violation

_Edit = tuple[int | None, int | None]  # an index into the word, and the label that takes its place


def of_automaton(automaton: CompiledAutomaton, text: str, word: str) -> Derivation:
    recognizer = automaton.recognizer
    symbols = recognizer.symbols(word)
    shown = [written([symbol]) for symbol in symbols]
    blank = Derivation((), text, None, [], False, [], [], [], [])
    if automaton.accepts(symbols):
        pairs = [(symbol, symbol) for symbol in shown]
        return blank._replace(forms=[word], alignments=[Alignment(pairs, [], [])])
    if automaton.acceptor.is_empty():
        edits: list[_Edit] = [(index, None) for index in range(len(symbols))]
        blank.notes.append(f"{text} accepts no word at all")
    else:
        edits = _repair(automaton, symbols)
    pairs = [
        (ZERO if at is None else shown[at], _spelled(automaton, label, symbols, at))
        for at, label in edits
    ]
    violations = []
    for rule, part in _rejecting(automaton, text, symbols):
        at, objection = _objection(part, symbols)
        violations.append(Violation(at + 1, rule, f"{rule} {objection}"))
    return blank._replace(alignments=[Alignment(pairs, [], violations)])


def _rejecting(
    whole: CompiledAutomaton, text: str, symbols: Sequence[Symbol]
) -> list[tuple[Rule, CompiledAutomaton]]:
    theory, found = whole.recognizer.theory, []
    conjuncts = [*_conjuncts(theory, *parse_term(text), None)]
    for rule, term, source in conjuncts if len(conjuncts) > 1 else ():
        try:
            recognizer = Recognizer(theory, term, source)
            part = CompiledAutomaton(recognizer)
        except TfsError:  # it is an automaton only together with the others
            continue
        if recognizer.of_pairs == whole.recognizer.of_pairs and not part.accepts(symbols):
            found.append((rule, part))
    return found or [(conjuncts[0][0] if len(conjuncts) == 1 else Rule(text, None), whole)]


def _conjuncts(
    theory: TemplateTheory, term: Term, source: Source, parent: str | None
) -> Iterator[tuple[Rule, Term, Source]]:
    """A type that only names others stands for them."""
    if isinstance(term, terms.Conjunction):
        for part in term.terms:
            yield from _conjuncts(theory, part, source, parent)
        return
    grammar = theory.grammar
    definition = grammar.defined.get(term.key) if isinstance(term, terms.Name) else None
    if isinstance(term, terms.Negation) and isinstance(term.term, terms.Name):
        denied = grammar.defined.get(term.term.key)
        name = denied.name if denied else term.term.key
        yield Rule(f"!{name}", denied.location if denied else None, parent), term, source
        return
    if definition is None:
        type = grammar.hierarchy.find(term.key) if isinstance(term, terms.Name) else None
        places = [d.location for d in grammar.definitions(type or 0)]
        place = next(iter(places), source.locate(term.at) if parent else None)
        yield Rule(write_term(term, source), place, parent), term, source
        return
    body = definition.term
    parts = body.terms if isinstance(body, terms.Conjunction) else []
    is_bundle = all(isinstance(p, terms.Name | terms.Template | terms.Negation) for p in parts)
    if body and parts and is_bundle and definition.key not in theory.references.epsilon_cycles:
        yield from _conjuncts(theory, body, definition.source, definition.name)
    else:
        yield Rule(definition.name, definition.location, parent), term, source


def _labels(automaton: CompiledAutomaton, symbols: Sequence[Symbol]) -> list[int]:
    """Of the readings of an underspecified word, one that gets furthest."""
    layers = [{0: (0, 0)}]  # each state reached, with the state and the label before it
    for symbol in symbols:
        moves = ((state, label) for state in layers[-1] for label in automaton.labels(symbol))
        reached = {automaton.acceptor.step(*move): move for move in moves}
        reached.pop(-1, None)
        if not reached:
            break
        layers.append(reached)
    state, backwards = next(iter(layers[-1])), []
    for layer in reversed(layers[1:]):
        state, label = layer[state]
        backwards.append(label)
    unread = symbols[len(backwards) :]
    return backwards[::-1] + [next(iter(automaton.labels(symbol)), -1) for symbol in unread]


def _respellings(automaton: CompiledAutomaton, symbol: Symbol) -> list[int]:
    """For a pair, the labels with its lexical side."""
    if not isinstance(symbol, tuple):
        return []
    sides = {s[1] for s in automaton.alphabet.examples if isinstance(s, tuple)}
    return sorted({label for side in sides for label in automaton.labels((symbol[0], side))})


def _objection(automaton: CompiledAutomaton, symbols: Sequence[Symbol]) -> tuple[int, str]:
    acceptor, word = automaton.acceptor, _labels(automaton, symbols)
    at = weak_point(acceptor, word, lambda index: _respellings(automaton, symbols[index]))
    state = 0
    for label in word[:at]:
        state = acceptor.step(state, label)
    labels = [label for label, _ in acceptor.arcs(state)]
    wanted = [_spelled(automaton, label, symbols, None) for label in labels]
    if any("?" in symbol for symbol in wanted):  # any list of them would leave some out
        wanted = []
    if acceptor.finals[state] and (wanted or not labels):
        wanted.append("the end of the word")
    expects = (
        f"; it expects {_either(wanted)}" if wanted and at == dead_point(acceptor, word) else ""
    )
    if at >= len(word):
        return at, f"does not let the word end at position {at + 1}{expects}"
    return at, f"rejects {written([symbols[at]])} at position {at + 1}{expects}"


def _either(words: list[str]) -> str:
    *others, last = dict.fromkeys(words)
    return f"{listing(others)} or {last}" if others else last


def _spelled(
    automaton: CompiledAutomaton, label: int | None, symbols: Sequence[Symbol], at: int | None
) -> str:
    """`?` stands for a symbol that the automaton does not name."""
    if label is None:
        return ZERO
    if at is not None and label in automaton.labels(symbols[at]):
        return written([symbols[at]])
    example = automaton.alphabet.examples[label]
    match automaton.alphabet.conditions[label][0][0], example:
        case Letter(names), str(symbol) if not names.negated:
            return symbol
        case Pair(lexical, surface), (str(above), str(below)):
            return written([("?" if lexical.negated else above, "?" if surface.negated else below)])
    named = automaton.example(label)
    return named.name if isinstance(named, NamedSymbol) else "?"


def _repair(automaton: CompiledAutomaton, symbols: Sequence[Symbol]) -> list[_Edit]:
    """The fewest edits, as late as may be. Respelling a pair costs less than any other."""
    acceptor: Acceptor = automaton.acceptor
    cheap = {symbol: _respellings(automaton, symbol) for symbol in set(symbols)}
    order, reached = count(), dict[tuple[int, int], tuple[tuple[int, int], _Edit]]()
    agenda: list[tuple[int, int, int, tuple[int, int], tuple[int, int], _Edit]]
    agenda = [(0, 0, 0, (0, 0), (0, 0), (None, None))]
    while True:
        cost, lateness, _, place, source, edit = heappop(agenda)
        if place in reached:
            continue
        reached[place] = source, edit
        if len(reached) > limit("states"):
            raise exceeded("states", "the search for the closest word needs more than {} states")
        at, state = place
        if at == len(symbols) and acceptor.finals[state]:
            break
        moves: list[tuple[int, tuple[int, int], _Edit]] = []
        for label, target in acceptor.arcs(state):
            if at < len(symbols):
                same = label in automaton.labels(symbols[at])
                weight = 0 if same else 2 if label in cheap[symbols[at]] else 3
                moves.append((weight, (at + 1, target), (at, label)))
            moves.append((3, (at, target), (None, label)))
        moves += [(3, (at + 1, state), (at, None))] if at < len(symbols) else []
        for weight, following, step in moves:
            if following not in reached:
                rank = (cost + weight, lateness - at * bool(weight), next(order))
                heappush(agenda, (*rank, following, place, step))
    edits = []
    while place != (0, 0):
        place, edit = reached[place]
        edits.append(edit)
    return edits[::-1]
