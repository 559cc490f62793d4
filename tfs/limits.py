"""The bounds on work that might otherwise never end."""

from __future__ import annotations

import os
import sys

from tfs.errors import LimitError, Location, TfsError

DEFAULTS = {
    "nesting": 200,  # brackets within brackets
    "bounds": 50_000,  # greatest lower bounds added to a hierarchy
    "states": 2_000_000,  # states of one automaton
    "steps": 500_000,  # solver steps for one question, beyond those that read its input
    "word": 1_000_000,  # symbols in one word
    "cells": 20_000,  # cells of one class
    "results": 100,  # forms or analyses of one word
    "chain": 12,  # lexical rules applied to one entry
}

_chosen: dict[str, int] = {}


def limit(name: str) -> int:
    """The bound in force: one that was set, else the variable TFS_MAX_<NAME>, else the default."""
    if name in _chosen:
        return _chosen[name]
    variable = f"TFS_MAX_{name.upper()}"
    text = os.environ.get(variable)
    if text is None:
        return DEFAULTS[name]
    if not text.isdecimal() or not int(text):
        raise TfsError(f"{variable} is {text!r}; set it to a positive whole number")
    return int(text)


def is_set(name: str) -> bool:
    """Whether the user chose this bound, which then outranks a grammar's own setting."""
    return name in _chosen or f"TFS_MAX_{name.upper()}" in os.environ


def set_limits(**bounds: int | None) -> None:
    """Change bounds for this process, as in `set_limits(steps=10**7)`. None restores one."""
    for name, bound in bounds.items():
        if name not in DEFAULTS:
            raise TfsError(f"there is no limit {name!r}; the limits are {', '.join(DEFAULTS)}")
        if bound is None:
            _chosen.pop(name, None)
        elif bound < 1:
            raise TfsError(f"the limit {name} must be a positive whole number, not {bound}")
        else:
            _chosen[name] = bound


def allow_deep_terms() -> None:
    """Passes over a term recurse a few frames for each level that the limit on nesting allows."""
    sys.setrecursionlimit(max(sys.getrecursionlimit(), 8000))


def remedy(name: str) -> str:
    return f"raise the limit with --limit {name}=N"


def exceeded(name: str, what: str, location: Location | None = None) -> LimitError:
    """The refusal past a limit. `what` holds {} where the number goes."""
    error = LimitError(f"{what.replace('{}', f'{limit(name):,}', 1)}; {remedy(name)}", location)
    error.limit = name
    return error
