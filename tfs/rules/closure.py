"""Refuses `&` and `!` between states where they would not mean intersection and complement.

That happens if a state keeps data of its own, such as a stack. A configuration without a stack
would then satisfy `!q` whatever the word, and the answer would be wrong.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from tfs.errors import TfsError
from tfs.logic.references import subterms
from tfs.rules.theory import TemplateTheory
from tfs.rules.vocabulary import CONFIGURATIONS
from tfs.syntax import terms
from tfs.syntax.source import Source
from tfs.syntax.terms import Term

_MOVES = ("EDGE", "NEXT", "INPUT")


class CombinationError(TfsError):
    """A term combines states in a way that does not combine their languages."""


def refuse_declared_states(theory: TemplateTheory, term: Term, source: Source) -> None:
    """In a closed world, `!X` and `A & X` hold or fail by the hierarchy, whatever the word."""
    hierarchy, defined = theory.grammar.hierarchy, theory.grammar.defined
    queue: list[tuple[Term | None, Source, bool]] = [(term, source, False)]
    seen = set[tuple[str, bool]]()
    for whole, place, within_negation in queue:
        for part, negated_here in subterms(whole, same_node=True):
            negated = negated_here or within_negation
            if isinstance(part, terms.Name) and part.key in defined:
                if (part.key, negated) not in seen:
                    seen.add((part.key, negated))
                    queue.append((defined[part.key].term, defined[part.key].source, negated))
                continue
            conjuncts = part.terms if isinstance(part, terms.Conjunction) else [part] * negated
            states = [*_declared_states(theory, conjuncts)]
            clash = any(hierarchy.meet(one, other) < 0 for one in states for other in states)
            if clash or (negated and states):
                names = " and ".join(map(hierarchy.name, states))
                raise CombinationError(
                    f"{names}: states that are declared with := cannot be combined by & or !; "
                    "define them with == instead",
                    place.locate(part.at),
                )


def _declared_states(theory: TemplateTheory, conjuncts: Sequence[Term]) -> Iterator[int]:
    """A subtype of proto-config that only adds features, such as a stack, is no state."""
    grammar = theory.grammar
    for term in conjuncts:
        type = grammar.hierarchy.find(term.key) if isinstance(term, terms.Name) else None
        if type is None or not theory.is_declared_state(type):
            continue
        lineage = filter(theory.is_declared_state, {type, *grammar.hierarchy.ancestors(type)})
        wholes = (each.term for above in lineage for each in grammar.definitions(above))
        if any(
            (isinstance(part, terms.Name) and part.key in grammar.defined)
            or (isinstance(part, terms.Avm) and any(row[0][0] in _MOVES for row in part.rows))
            or isinstance(part, terms.Template)
            for whole in wholes
            for part, _ in subterms(whole, same_node=True)
        ):
            yield type


def refuse_false_complements(theory: TemplateTheory, term: Term, source: Source) -> None:
    """`q` accepts a word if some values of its own features fit, such as some `STACK`.

    The complement would need that none fit. But `!q` holds as soon as one does not, or where the
    feature is absent, and so it would accept every word. A test of a feature that the same
    definition sets, as in `[ STACK #s ] & !done`, is no such negation.
    """
    defined = theory.grammar.defined
    wholes = [(defined[key].term, defined[key].source) for key in sorted(theory.names.reach(term))]
    for whole, place in ((term, source), *wholes):
        given = set(_asserted(whole))
        for part, _ in subterms(whole):
            if not isinstance(part, terms.Negation) or not theory.is_automaton(part.term):
                continue
            if theory.names.mentions_splices(part.term):
                continue  # its features are the parts of a splice, which is negated as a language
            state = _StateSummary(theory, part.term)
            free = [extra for extra in state.extras if extra.later or extra.name not in given]
            if state.reads and free:
                raise CombinationError(
                    f"! does not give the complement here: the state {free[0].what}, so a "
                    "configuration without that would satisfy ! whatever the word; "
                    "ask without !, and reverse the answer",
                    place.locate(part.at),
                )


def _asserted(whole: Term | None) -> Iterator[str]:
    """The features and types that a definition names outside its negations."""
    for part, negated in subterms(whole):
        if isinstance(part, terms.Name) and not negated:
            yield part.key
        elif isinstance(part, terms.Avm) and not negated:
            yield from (name for path, _, _ in part.rows for name in path)


class _Extra(NamedTuple):
    """A feature or a declared type that a state asks of a configuration."""

    name: str
    what: str  # for the message
    later: bool  # it is asked of a configuration under NEXT


class _StateSummary:
    """Whether a term speaks of the input, and what else it asks of the configurations."""

    def __init__(self, theory: TemplateTheory, term: Term) -> None:
        self._theory = theory
        self.reads = False
        self.extras: list[_Extra] = []
        self._seen: set[tuple[str, bool]] = set()
        self._pending: list[tuple[Term | None, bool]] = [(term, False)]
        for whole, later in self._pending:
            for part, _ in subterms(whole, same_node=True):
                self.reads |= isinstance(part, terms.Template)
                if isinstance(part, terms.Name):
                    self._name(part.key, later)
                elif isinstance(part, terms.Avm):
                    for path, value, _ in part.rows:
                        self._row(path, value, later)
        self.extras.sort(key=lambda extra: not extra.name.isupper())  # a feature explains it best

    def _name(self, key: str, later: bool) -> None:
        grammar = self._theory.grammar
        type = grammar.hierarchy.find(key)
        if key in CONFIGURATIONS:
            self.reads = True
        elif key in grammar.defined and (key, later) not in self._seen:
            self._seen.add((key, later))
            self._pending.append((grammar.defined[key].term, later))
        elif type is not None and self._theory.is_declared_state(type):
            self.extras.append(_Extra(key, f"has the type {key}, which is declared with :=", later))

    def _row(self, path: Sequence[str], value: Term, later: bool) -> None:
        feature = next((name for name in path if name != "NEXT"), None)
        later |= path[0] == "NEXT"
        if feature is None:
            self.reads = True
            self._pending.append((value, later))
        elif feature in _MOVES:
            self.reads = True
        else:
            self.extras.append(
                _Extra(feature, f"keeps information in the feature {feature}", later)
            )
