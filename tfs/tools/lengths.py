"""Description lengths, in the units that `learn` and `diff` share.

A letter, a name or an operator costs the same wherever it is written. Data costs nothing where the
lexicon gives it, and a form that the lexicon lacks is listed whole.
"""

from __future__ import annotations

from collections.abc import Iterable
from math import log2

LETTER = log2(20)  # the bits of one symbol
_POINTER = 3 * LETTER  # to say which cell a correction is for, and where it ends


def correction_bits(missing: Iterable[str], extra: int) -> float:
    """To add some attested forms, and to strike out a number of others."""
    return sum(_POINTER + LETTER * len(form) for form in missing) + _POINTER * extra
