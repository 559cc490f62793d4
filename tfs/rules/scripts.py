"""A form's shape as a script: the strings to read, and the templates that hold over stretches."""

from __future__ import annotations

from dataclasses import dataclass

from tfs.rules import regular as r
from tfs.rules.regular import Regular


@dataclass(frozen=True, slots=True)
class Open:
    """From here to its Close, the pairs must be in a language."""

    language: Regular


@dataclass(frozen=True, slots=True)
class Close:
    pass


@dataclass(frozen=True, slots=True)
class Unspelled:
    """A part whose lexical side is not one string."""


# A tuple is a lexical string, and a number is the slot that holds one.
Step = tuple[str, ...] | int | Open | Close | Unspelled


def script(shape: Regular) -> tuple[Step, ...]:
    if isinstance(shape, r.Slot):
        return (shape.index,)
    if isinstance(shape, r.Concatenation):
        return tuple(step for part in shape.parts for step in script(part))
    if isinstance(shape, r.Intersection):
        for part in sorted(shape.parts, key=_has_slot, reverse=True):
            inner, others = script(part), tuple(p for p in shape.parts if p is not part)
            if Unspelled() not in inner and not any(map(_has_slot, others)):
                return (*map(Open, others), *inner, *[Close()] * len(others))
    symbols = r.lexical_string(shape)
    return (Unspelled() if symbols is None else symbols,)


def _has_slot(language: Regular) -> bool:
    return any(isinstance(node, r.Slot) for node in r.subtrees([language], contexts=False))
