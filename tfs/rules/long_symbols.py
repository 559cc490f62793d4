"""Finds segments of several characters in a run of letters: `{tʰa}` is "tʰ" and a."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from dataclasses import fields, is_dataclass, replace
from typing import Any

from tfs.rules.templates import is_one_character
from tfs.syntax import expressions as x
from tfs.syntax.source import SegmentTable
from tfs.syntax.writer import quoted


class LongSymbols:
    """The segments of several characters that a lexicon's tables list."""

    def __init__(self, tables: Iterable[SegmentTable]) -> None:
        long = {symbol for table in tables for symbol in table.symbols if len(symbol) > 1}
        self.symbols = sorted(long, key=lambda symbol: (-len(symbol), symbol))
        pattern = "|".join([*map(re.escape, self.symbols), "."])
        self.split: Callable[[str], list[str]] = re.compile(pattern).findall

    def joined(self, expression: x.Expression) -> x.Expression:
        """A template with one symbol for each such segment."""
        return self._joined(expression) if self.symbols else expression

    def _joined(self, node: Any) -> Any:
        if isinstance(node, x.Letters):
            parts = self.split("".join(s.text for s in node.operands if isinstance(s, x.Symbol)))
            symbols: list[x.Expression] = [x.Symbol(part, node.at) for part in parts]
            return x.Operation(" ", symbols, node.at) if len(symbols) > 1 else symbols[0]
        if isinstance(node, x.Word) and node.text in self.symbols and is_one_character(node.text):
            return x.Symbol(node.text, node.at)
        if isinstance(node, list):
            return [*map(self._joined, node)]
        if is_dataclass(node) and not isinstance(node, type):
            parts_of = {each.name: self._joined(getattr(node, each.name)) for each in fields(node)}
            return replace(node, **parts_of)
        return node

    def cell(self, text: str) -> str:
        """A table's stem, as a template if it has such a segment."""
        parts = self.split(text)
        return text if len(parts) == len(text) else f"/{' '.join(map(quoted, parts))}/"
