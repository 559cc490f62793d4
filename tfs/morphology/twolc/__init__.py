"""What a twolc file means: its pairs, and its rules as constraints."""

from tfs.morphology.twolc.rules import Emptiness, TwolcFile, read_twolc

__all__ = ["Emptiness", "TwolcFile", "read_twolc"]
