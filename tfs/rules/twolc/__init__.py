"""The meaning of a twolc file: its feasible pairs, and its rules as constraints.

`names` resolves its sets and definitions, and `expressions` turns each context into a regular
language. `rules` makes a constraint of each rule, such as `k:0 <=> V _ V ;`, and settles the
conflicts between them. `symbols` cuts a string such as *ss{A}* into the file's symbols.
"""

from tfs.rules.twolc.rules import ALPHABET, Emptiness, TwolcFile, read_twolc

__all__ = ["ALPHABET", "Emptiness", "TwolcFile", "read_twolc"]
