"""A lexer and a shift-reduce loop over lark's tables, which build the tree as they go.

Lark's own loop makes a token object and a tree node for everything, which takes several times as
long on a real grammar. Here a spelled-out token's value is its offset, and nothing is recursive.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple

from tfs.errors import TfsError
from tfs.limits import exceeded
from tfs.syntax.grammars import END, parse_table
from tfs.syntax.patterns import GAP
from tfs.syntax.source import Source

CLOSERS = {"[": "]", "(": ")", "<": ">", "<!": "!>"}
STRAY = "STRAY"  # a character that starts no token
_DEPTH = dict.fromkeys(CLOSERS, 1) | dict.fromkeys(CLOSERS.values(), -1)

Builder = Callable[..., Any]
Reduction = tuple[str, int, Builder | None]


class Token(NamedTuple):
    """`pattern` has no capturing group. `read` makes the value from a match and a group number."""

    kind: str
    pattern: str
    read: Callable[[re.Match[str], int], Any] = re.Match.start


LITERALS = Token("", "")  # stands for all the tokens that the grammar spells out


class ReadError(Exception):
    """A fault at an offset, raised where the source is not at hand."""

    def __init__(self, text: str, at: int) -> None:
        self.text = text
        self.at = at

    def located(self, source: Source) -> TfsError:
        return TfsError(self.text, source.locate(self.at))


class NestingError(ReadError):
    def __init__(self, at: int) -> None:
        super().__init__("this is nested more than {} levels deep", at)

    def located(self, source: Source) -> TfsError:
        return exceeded("nesting", self.text, source.locate(self.at))


class UnexpectedError(Exception):
    """A token that the grammar does not allow where it stands."""

    def __init__(
        self, kind: str, match: re.Match[str], expected: Iterable[str], stack: list[Any]
    ) -> None:
        self.kind = kind
        self.source = match.string
        self.text = match[match.lastindex or 0]
        self.at = match.start(match.lastindex or 0)
        self.previous_end = match.start()
        self.expected = set(expected)
        self._stack = stack

    def open_bracket(self) -> tuple[str, int] | None:
        """The innermost bracket that is still open, and its offset."""
        for at in reversed(self._stack):
            if isinstance(at, int):
                for bracket in ("<!", *CLOSERS):
                    if self.source.startswith(bracket, at):
                        return bracket, at
        return None


class _State:
    __slots__ = ("actions", "gotos", "only", "scan", "tokens")

    actions: dict[str, _State | Reduction]
    gotos: dict[str, _State]
    only: Reduction | None  # the reduction to make whatever token follows
    scan: Callable[[str, int, int], Any]
    tokens: list[Any]  # by group number; None for the group of all spelled-out tokens


class Parser:
    """Of the `tokens`, the first that matches wins, so the common ones should come early.

    The `contextual` token is tried before all, but only where the grammar allows it. An `aside`
    token may stand anywhere outside brackets, except first. `gap` matches what is between tokens.
    """

    def __init__(
        self,
        grammar: str,
        tokens: list[Token],
        builders: Mapping[str, Builder],
        contextual: Token | None = None,
        aside: str | None = None,
        gap: str = GAP,
    ) -> None:
        table = parse_table(grammar)
        literals = "|".join(map(re.escape, sorted(table["literals"], key=len, reverse=True)))
        rules = [
            (left, size, builders[name] if name else None) for left, size, name in table["rules"]
        ]
        usual = _lexer(tokens, literals, gap)
        special = _lexer([contextual, LITERALS], literals, gap) if contextual else usual
        states = [_State() for _ in table["actions"]]
        nonterminals = {left for left, _, _ in rules}
        for state, row in zip(states, table["actions"], strict=True):
            state.gotos = {left: states[row[left]] for left in nonterminals & row.keys()}
            state.actions = {
                kind: states[action] if action >= 0 else rules[~action]
                for kind, action in row.items()
                if kind not in nonterminals
            }
            choices = set(row.values())
            state.only = rules[~min(choices)] if len(choices) == 1 and min(choices) < 0 else None
            state.scan, state.tokens = special if contextual and contextual.kind in row else usual
        for state in states:
            _skip_renamings(state)
        self._starts = {name: (states[a], states[b]) for name, (a, b) in table["starts"].items()}
        self._aside = aside

    def parse(
        self, start: str, text: str, at: int, end: int, nesting: int, whole: bool = True
    ) -> tuple[Any, int, list[Any]]:
        """The tree that starts at `at`, the offset past it, and the values of its asides.

        Unless it is to be the `whole` text, its last token must show that it is the last.
        """
        state, last = self._starts[start]
        states = [state]
        values: list[Any] = []
        asides: list[Any] = []
        depth = 0
        kind: str | None = None  # of a token that is read and not yet shifted
        action: Any
        value = None
        while True:
            action = state.only
            if action is None:
                if kind is None:
                    if state is last and not whole:
                        return values[0], at, asides
                    match = state.scan(text, at, end)
                    group = match.lastindex
                    token = state.tokens[group]
                    if token is None:
                        kind = match[group]
                        value = match.start(group)
                        if kind in _DEPTH:
                            depth += _DEPTH[kind]
                            if depth > nesting:
                                raise NestingError(value)
                    else:
                        kind = token[0]
                        if kind in state.actions:
                            value = token[2](match, group)
                        elif kind == self._aside and not depth and values:
                            asides.append(token[2](match, group))
                            at = match.end()
                            kind = None
                            continue
                    at = match.end()
                action = state.actions.get(kind)
                if action is None:
                    if kind == END and state is last:
                        return values[0], at, asides
                    raise UnexpectedError(kind, match, state.actions or [END], values)
                if type(action) is _State:
                    state = action
                    states.append(state)
                    values.append(value)
                    kind = None
                    continue
            left, size, build = action
            if build is None:
                state = states[-1] = states[-2].gotos[left]
                continue
            if size:
                values[-size:] = (build(*values[-size:]),)
                del states[-size:]
            else:
                values.append(build())
            state = states[-1].gotos[left]
            states.append(state)


def _lexer(
    tokens: list[Token], literals: str, gap: str
) -> tuple[Callable[[str, int, int], Any], list[Any]]:
    every = [*(None if token is LITERALS else token for token in tokens)]
    every += [Token(END, r"\Z"), Token(STRAY, r"\S")]
    choices = "|".join(f"({token.pattern if token else literals})" for token in every)
    return re.compile(f"{gap}(?:{choices})").match, [None, *every]


def _skip_renamings(state: _State) -> None:
    """Go straight past the states that only give a value another name, as `factor: NAME` does."""
    rows: list[dict[str, Any]] = [state.actions, state.gotos]
    for row in rows:
        for symbol, target in row.items():
            while isinstance(target, _State) and target.only and target.only[2] is None:
                target = row[symbol] = state.gotos[target.only[0]]


def more(items: list[Any], _separator: int, item: Any) -> list[Any]:
    items.append(item)
    return items


def unescape(text: str, escape: str = "\\") -> str:
    return re.sub(f"(?s){re.escape(escape)}(.)", r"\1", text) if escape in text else text
