"""A text with a name, in which offsets become lines and columns."""

from __future__ import annotations

import re
from bisect import bisect_right
from functools import cached_property

from tfs.errors import Location


class Source:
    def __init__(self, name: str, text: str) -> None:
        self.name = name
        self.text = text

    @cached_property
    def _line_starts(self) -> list[int]:
        return [0, *(match.end() for match in re.finditer("\n", self.text))]

    def locate(self, offset: int) -> Location:
        line = bisect_right(self._line_starts, offset)
        return Location(self.name, line, offset - self._line_starts[line - 1] + 1)


class SegmentTable(Source):
    """A table of segments, as the TDL that it is short for."""

    def __init__(self, name: str, text: str, features: dict[str, dict[str, str]]) -> None:
        super().__init__(name, text)
        self.features = features  # of each symbol, with the values in lower case
        self.symbols = [*features]
        self.values = {value for row in features.values() for value in row.values()}
