"""LALR tables of the .lark files: made by lark, and cached so that most runs need not import it."""

from __future__ import annotations

import json
from contextlib import suppress
from hashlib import sha256
from pathlib import Path
from typing import Any, TypedDict

from tfs.errors import TfsError
from tfs.files import cache_folder, write_atomically

END = "$END"


class ParseTable(TypedDict):
    """A token that the grammar spells out goes by its spelling, any other symbol by its name."""

    literals: list[str]
    rules: list[tuple[str, int, str | None]]  # left side, length, builder
    actions: list[dict[str, int]]  # for each state and symbol, the next state or ~rule
    starts: dict[str, tuple[int, int]]  # the first and the last state


def parse_table(grammar: str, starts: list[str]) -> ParseTable:
    here = Path(__file__)
    text = here.with_name(grammar).read_bytes()
    key = sha256(text + here.read_bytes() + " ".join(starts).encode()).hexdigest()
    path = cache_folder() / f"{grammar}-{key[:16]}.json"
    table: ParseTable
    with suppress(OSError):
        digest, _, stored = path.read_bytes().partition(b"\n")
        if digest == _digest(stored):
            table = json.loads(stored)
            return table
    table = _build(text.decode(), starts)
    stored = json.dumps(table).encode()
    with suppress(OSError, TfsError):  # without a cache, the next run is merely slower
        path.parent.mkdir(parents=True, exist_ok=True)
        write_atomically(path, _digest(stored) + b"\n" + stored)
    return table


def _digest(data: bytes) -> bytes:
    return sha256(data).hexdigest().encode()


def _build(text: str, starts: list[str]) -> ParseTable:
    from lark import Lark
    from lark.parsers.lalr_analysis import Shift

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
