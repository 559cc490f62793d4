"""An ordered rule with its names resolved, and the pairs that a cascade of them may give."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from tfs.errors import LimitError, Location, TfsError
from tfs.limits import exceeded, limit
from tfs.rules.regular.nodes import EMPTY, ZERO, Regular, SymbolPair

OPTIONAL, LONGEST = "(->)", "@->"
_LONGEST_OUTPUT = 1000  # symbols that one lexical symbol may become


class Change(NamedTuple):
    """One arrow. Each of `spellings` is a language of strings, and a string that replaces them.

    `obstruent -> voiceless` has one for each obstruent. The two sides are paired from the left.
    """

    arrow: str
    spellings: tuple[tuple[Regular, tuple[str, ...]], ...]

    @property
    def is_insertion(self) -> bool:
        return self.spellings[0][0] is EMPTY


class Clause(NamedTuple):
    """Changes with their contexts, of which there is at least one. A side of a context is matched
    against the rule's input or, if it `reads_output`, against its output."""

    changes: tuple[Change, ...]
    contexts: tuple[tuple[Regular, Regular], ...]
    reads_output: tuple[bool, bool]


@dataclass(frozen=True, slots=True, eq=False)
class Replacement(Regular):
    """A replace rule as it was written, such as `t -> s || _ i`. Those of lower rank apply first.

    It stands among a word's templates, but it is no language of the word's own pairs, since it
    relates two levels between them. Each engine works out its meaning: see `rules.ordered`.
    """

    clauses: tuple[Clause, ...]
    rank: int
    name: str

    @property
    def changes(self) -> list[tuple[Change, Clause]]:
        return [(change, clause) for clause in self.clauses for change in clause.changes]

    @property
    def children(self) -> tuple[Regular, ...]:
        uppers = (upper for change, _ in self.changes for upper, _ in change.spellings)
        return *uppers, *(side for one in self.clauses for both in one.contexts for side in both)

    def out_of_place(self) -> TfsError:
        return TfsError(
            f"{self.name} is an ordered rule, and this needs a language of pairs; "
            "an ordered rule can be applied to a word, but not negated or read as an automaton"
        )

    def over_a_daughter(self) -> str:
        return (
            f"{self.name} is an ordered rule on a part that holds a daughter; "
            "put it on MORPH.FORM, or give it to the daughter"
        )

    def over_pairs(self) -> str:
        return (
            f"{self.name} is an ordered rule, and cannot rewrite a part that is spelled out as "
            "pairs; write the part's lexical string, such as /{en}/, and leave its surface to rules"
        )


def composed(levels: Iterable[Iterable[SymbolPair]]) -> frozenset[SymbolPair]:
    """The changes that some steps may make in all, whatever the contexts.

    If one step may turn e into i and the next may delete i, there are e:i, i:0 and e:0.
    """
    sources: dict[str, set[str]] = {}  # what each symbol may have come from
    for pairs in levels:
        found = [(b, {a, *(sources.get(a, ()) if a != ZERO else ())}) for a, b in pairs]
        for below, above in found:
            sources.setdefault(below, set()).update(above)
    return frozenset((a, b) for b, above in sources.items() for a in above if a != b)


def check_outputs(name: str, count: int, length: int, location: Location | None = None) -> None:
    """Refuse a cascade that makes too many strings of one lexical symbol, or too long a one."""
    if length > _LONGEST_OUTPUT:
        raise LimitError(
            f"by the ordered rule {name}, one symbol has become more than {_LONGEST_OUTPUT:,}; "
            "give contexts to the rules that lengthen each other's output",
            location,
        )
    if count > limit("states") // 100:
        text = f"the ordered rule {name} has so many outputs that it needs more than {{}} states"
        raise exceeded("states", text, location)
