"""Description lengths of things as they are written."""

from __future__ import annotations

from math import log2

LETTER = log2(20)  # the bits of a letter or a name in a grammar
