"""What a twolc file means: its pairs, and its rules as constraints."""

from tfs.rules.twolc.rules import ALPHABET, Emptiness, TwolcFile, read_twolc

__all__ = ["ALPHABET", "Emptiness", "TwolcFile", "read_twolc"]
