"""LALR tables of the .lark files: made by lark, and stored so that most runs need not import it."""

from __future__ import annotations

import json
from contextlib import suppress
from hashlib import sha256
from pathlib import Path
from typing import Any, TypedDict

from tfs.caching import cache_folder
from tfs.errors import TfsError
from tfs.files import write_atomically

END = "$END"
_HERE = Path(__file__)
_STARTS = {
    "lexc.lark": ["declaration", "statement"],
    "lexc_regex.lark": ["regex"],
    "lisp.lark": ["form"],
    "tdl.lark": ["statement", "query"],
    "template.lark": ["template", "replacement"],
}


class ParseTable(TypedDict):
    """A token that the grammar spells out goes by its spelling, any other symbol by its name."""

    literals: list[str]
    rules: list[tuple[str, int, str | None]]  # left side, length, builder
    actions: list[dict[str, int]]  # for each state and symbol, the next state or ~rule
    starts: dict[str, tuple[int, int]]  # the first and the last state


def parse_table(grammar: str) -> ParseTable:
    """The table that was installed, or else one from the user's cache, or else a new one."""
    if table := _read(_installed(grammar), grammar):
        return table
    path = cache_folder() / f"{grammar}-{_digest(grammar, b'')[:16].decode()}.table"
    if table := _read(path, grammar):
        return table
    table = _build(grammar)
    with suppress(OSError, TfsError):  # without a cache, the next run is merely slower
        path.parent.mkdir(parents=True, exist_ok=True)
        _write(path, grammar, table)
    return table


def write_tables() -> None:
    """Store each table beside its grammar, as installing does."""
    for grammar in _STARTS:
        _write(_installed(grammar), grammar, _build(grammar))


def _installed(grammar: str) -> Path:
    return _HERE.with_name(f"{grammar}.table")


def _read(path: Path, grammar: str) -> ParseTable | None:
    """None if the file is missing, damaged, or made from another text of the grammar."""
    with suppress(OSError):
        digest, _, stored = path.read_bytes().partition(b"\n")
        if digest == _digest(grammar, stored):
            table: ParseTable = json.loads(stored)
            return table
    return None


def _write(path: Path, grammar: str, table: ParseTable) -> None:
    stored = json.dumps(table).encode()
    write_atomically(path, _digest(grammar, stored) + b"\n" + stored)


def _digest(grammar: str, stored: bytes) -> bytes:
    sources = _HERE.with_name(grammar).read_bytes() + _HERE.read_bytes()
    return sha256(sources + stored).hexdigest().encode()


def _build(grammar: str) -> ParseTable:
    from lark import Lark
    from lark.parsers.lalr_analysis import Shift

    text, starts = _HERE.with_name(grammar).read_text(encoding="utf-8"), _STARTS[grammar]
    lark: Any = Lark(text, parser="lalr", lexer="basic", start=starts)
    table = lark.parse_interactive("", starts[0]).parser_state.parse_conf.parse_table
    spelling = {terminal.name: terminal.pattern.value for terminal in lark.terminals}
    numbers = {rule: number for number, rule in enumerate(lark.rules)}
    return {
        "literals": list(spelling.values()),
        "rules": [
            (str(rule.origin.name), len(rule.expansion), rule.alias and str(rule.alias))
            for rule in lark.rules
        ],
        "actions": [
            {
                spelling.get(symbol, str(symbol)): target if action is Shift else ~numbers[target]
                for symbol, (action, target) in table.states[state].items()
            }
            for state in range(len(table.states))
        ],
        "starts": {start: (table.start_states[start], table.end_states[start]) for start in starts},
    }
