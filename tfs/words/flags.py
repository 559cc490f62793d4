"""Flag diacritics (Beesley and Karttunen 2003): symbols that set and test features along a path.

>>> values = apply([Flag.of("@P.CASE.GEN@")], ())
>>> apply([Flag.of("@R.CASE.GEN@")], values), apply([Flag.of("@D.CASE@")], values)
((('CASE', 'GEN', True),), None)
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

# The features that are set, ascending: each with a value, and whether it is that value or is not.
Values = tuple[tuple[str, str, bool], ...]


class Flag(NamedTuple):
    """P sets the value, N sets its negation, R requires, D disallows, C clears and U unifies."""

    operator: str
    feature: str
    value: str  # empty where R and D speak of any value

    @classmethod
    def of(cls, symbol: str) -> Flag:
        feature, _, value = symbol[3:-1].partition(".")
        return cls(symbol[1], feature, value)

    def __str__(self) -> str:
        return f"@{self.operator}.{self.feature}{'.' * bool(self.value)}{self.value}@"


def apply(flags: Iterable[Flag], values: Values) -> Values | None:
    """The features after some flags, or None if one of them fails."""
    for operator, feature, value in flags:
        held = next((each for each in values if each[0] == feature), None)
        if operator in "RD":
            holds = held == (feature, value, True) if value else held is not None
            if holds != (operator == "R"):
                return None
        elif operator == "U" and held and (held[1] == value) != held[2]:
            return None
        else:
            new = [] if operator == "C" else [(feature, value, operator != "N")]
            values = tuple(sorted([*(each for each in values if each is not held), *new]))
    return values
