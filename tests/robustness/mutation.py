"""Small damage to a file, and a trial of a target that notices crashes and hangs."""

import re
import signal
import sys
from contextlib import contextmanager, suppress

import tfs
from tfs.compiler.tfsc import MAGIC

_TOKEN = re.compile(rb'"[^"\n]*"|[\w\x80-\xff-]+|\s+|:=|==|/?<=>?|=>|\.#\.|.', re.DOTALL)
_ODD = [
    *(bytes([byte]) for byte in b'[]()<>{}|&!~\\$#*+-?^%:;,./"_0\t\n\r \0\xff'),
    *(b'"""', b"*top*", b"string", b"99999999999", b"\xcc\x88", b"\xff\xff\xff\x7f", b"\0" * 4),
]
_LIMITS = {"states": 20_000, "steps": 20_000, "results": 5, "cells": 200, "chain": 3}
_SECONDS = 20


def mutated(data, random):
    """Whole tokens are moved more often than bytes, so that much of the result still parses."""
    if data.startswith(MAGIC):
        return _overwritten(data, random)
    tokens = _TOKEN.findall(data) or [b""]
    for _ in range(random.choice((1, 1, 2, 3))):
        at, other = random.randrange(len(tokens)), random.randrange(len(tokens))
        size = random.choice((1, 1, 2, 4, 9))
        match random.randrange(6):
            case 0:
                tokens[at : at + size] = [b""]
            case 1:
                tokens[at:at] = tokens[other : other + size]
            case 2:
                tokens[at : at + random.randrange(2)] = [random.choice(_ODD)]
            case 3:
                tokens[at] = tokens[at][:-1] + bytes([random.randrange(128)])
            case _:
                words = [place for place, token in enumerate(tokens) if token[:1].isalnum()] or [at]
                tokens[random.choice(words)] = tokens[random.choice(words)]
    return b"".join(tokens)


def _overwritten(data, random):
    """A binary file keeps its length, or its sections would never be looked at."""
    at, other = random.randrange(len(data)), random.randrange(len(data))
    near = bytes([(data[at] + random.choice((1, -1, 4))) % 256])
    patch = random.choice((near, near, data[other : other + 4], random.choice(_ODD)))
    return (data[:at] + patch + data[at + len(patch) :])[: len(data)]


@contextmanager
def low_limits():
    tfs.set_limits(**_LIMITS)
    try:
        yield
    finally:
        tfs.set_limits(**dict.fromkeys(_LIMITS))


def try_out(target, data, folder):
    """Whether the target took the input. A fault is raised."""

    def hang(*_):
        raise TimeoutError(f"no answer within {_SECONDS} s of CPU")

    # A kernel's `noexcept` function can only report a failed bounds check in this way.
    unraised, taken = [], False
    hook, sys.unraisablehook = sys.unraisablehook, unraised.append
    handler = signal.signal(signal.SIGVTALRM, hang)
    signal.setitimer(signal.ITIMER_VIRTUAL, _SECONDS, 1)
    try:
        with suppress(tfs.TfsError):
            target.run(data, folder)
            taken = True
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, handler)
        sys.unraisablehook = hook
    if unraised:
        raise unraised[0].exc_value
    return taken
