"""The reader of twolc rule files: text to syntax trees, with no name resolved."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from lark import Lark, Token, Transformer, v_args
from lark.exceptions import UnexpectedCharacters, UnexpectedToken

from tfs.errors import Location, Message, TfsError, suggestion
from tfs.limits import exceeded, limit
from tfs.syntax.expressions import (
    Context,
    Expression,
    Operation,
    Pair,
    Repetition,
    Special,
    Symbol,
    Word,
)
from tfs.syntax.lalr import ReadError, unescape
from tfs.syntax.source import Source

Name = Word | Symbol | Special  # here a Special may also be `#`: the word edge, or that symbol

_SECTIONS = ("Alphabet", "Diacritics", "Rule-variables", "Sets", "Definitions", "Rules")
_CLOSERS = {"[": "]", "(": ")", "{": "}"}


class Block(NamedTuple):
    """Variables with their values, and how they combine: matched, mixed or freely."""

    variables: list[tuple[Name, list[Name]]]
    mode: str


class NamedRule(NamedTuple):
    """One rule of a twolc file, such as `"k drops" k:0 <=> V _ V ;`, with its `where` blocks."""

    name: str
    centre: Expression
    arrow: str
    contexts: list[Context]
    exceptions: list[Context]
    blocks: list[Block]
    at: int

    def expressions(self) -> list[Expression]:
        sides = [side for c in self.contexts + self.exceptions for side in (c.left, c.right)]
        return [self.centre, *filter(None, sides)]


@dataclass(slots=True)
class TwolcTree:
    alphabet: list[tuple[Name, Name]] = field(default_factory=list)
    diacritics: list[Name] = field(default_factory=list)
    sets: list[tuple[Name, list[Name]]] = field(default_factory=list)
    definitions: list[tuple[Name, Expression]] = field(default_factory=list)
    rules: list[NamedRule] = field(default_factory=list)


def parse_twolc(source: Source) -> TwolcTree:
    try:
        tree: Any = _parser().parse(source.text)
    except (UnexpectedCharacters, UnexpectedToken) as error:
        raise _explain(error, source) from None
    except ReadError as error:
        raise error.located(source) from None
    parsed: TwolcTree = tree
    depths: dict[str, int] = {}
    for name, body in parsed.definitions:
        depths[spelling(name)] = _depth(body, depths, source)
    for rule in parsed.rules:
        for expression in rule.expressions():
            _depth(expression, depths, source)
    return parsed


def joined_as_by_hfst(source: Source) -> tuple[Source, list[Message]]:
    """The file with each no-break space between two symbols escaped, and a warning for each line.

    To HFST that space is a letter, so the two are one symbol. An analyzer must agree with it.
    """
    lines: dict[int, Location] = {}

    def escaped(match: re.Match[str]) -> str:
        if match[0] != "\xa0":
            return match[0]
        place = source.locate(match.start())
        lines.setdefault(place.line, place)
        return "%\xa0"

    text = re.sub(r'%.|![^\n]*|"[^"\n]*"|(?<=[^\W_])\xa0(?=[^\W_])', escaped, source.text)
    said = "this no-break space joins two symbols into one, as in HFST; type a plain space"
    return Source(source.name, text), [Message(said, at, "warning") for at in lines.values()]


def spelling(name: Name) -> str:
    """What tells names apart: `%V` is a symbol even where V is a set."""
    return f"%{name.text}" if isinstance(name, Symbol) else name.text


def operands(expression: Expression) -> list[Expression]:
    if isinstance(expression, Operation):
        return expression.operands
    return [expression.operand] if isinstance(expression, Repetition) else []


def _depth(expression: Expression, definitions: dict[str, int], source: Source) -> int:
    """Bounded, with definitions counted in, so that later passes can be recursive."""
    deepest, bound = 0, limit("nesting")
    pending = [(expression, 0)]
    while pending:
        node, depth = pending.pop()
        if isinstance(node, Name) and spelling(node) in definitions:
            depth += 1 + definitions[spelling(node)]
        if depth > bound:
            what = "this is nested more than {} levels deep"
            raise exceeded("nesting", what, source.locate(node.at))
        deepest = max(deepest, depth)
        pending += [(operand, depth + 1) for operand in operands(node)]
    return deepest


def _at(token: Token) -> int:
    return token.start_pos or 0


def _name(written: str, at: int) -> Name:
    if "%" in written:
        return Symbol(unescape(written, "%"), at)
    return (Special if written in ("?", "0", ".#.", "#") else Word)(written, at)


def _sides(token: Token) -> list[Name | None]:
    """One side for a bare name, else two."""
    colon = re.match("(?:%.|[^%:])*:", token)
    cuts = [(0, colon.end() - 1), (colon.end(), len(token))] if colon else [(0, len(token))]
    return [_name(token[a:b], _at(token) + a) if a < b else None for a, b in cuts]


def _plain(token: Token) -> Name:
    first, *rest = _sides(token)
    if rest or first is None or first.text == "?" == token:
        raise ReadError(
            f"expected a single symbol or name, but found {token}; "
            "the symbols : and ? are written %: and %?",
            _at(token),
        )
    return first


def _declared_pair(token: Token) -> tuple[Name, Name]:
    sides = _sides(token)
    lexical, surface = sides[0], sides[-1]
    if lexical and surface and "?" not in (spelling(lexical), spelling(surface)):
        return lexical, surface
    raise ReadError(f"{token} is no pair of two symbols; declare a or a:b", _at(token))


def _repeat(operand: Expression, *operators: Token) -> Expression:
    for operator in operators:
        least, most = int(operator == "+"), None
        if counts := re.findall("[0-9]+", operator):
            if max(map(len, counts)) > 9:
                raise ReadError("this count is too large; write * for any number", _at(operator))
            least, most = int(counts[0]), int(counts[-1])
            if least > most:
                raise ReadError(
                    f"{operator} allows no number of repetitions; write ^least,most", _at(operator)
                )
        operand = Repetition(operand, least, most, operand.at)
    return operand


def _infix(first: Expression, *rest: Any) -> Expression:
    run: Operation | None = None  # kept flat, so that a long union is not a deep tree
    for operator, operand in zip(rest[::2], rest[1::2], strict=True):
        if run is None or run.operator != operator:
            run = Operation(str(operator), [run or first], _at(operator))
        run.operands.append(operand)
    return run or first


@v_args(inline=True)
class _Builder(Transformer[Token, TwolcTree]):
    expression = ignoring = staticmethod(_infix)
    repeated = powered = staticmethod(_repeat)

    def start(self, *parts: Any) -> TwolcTree:
        tree = TwolcTree()
        for section, entries in parts:
            getattr(tree, section).extend(entries)
        return tree

    def alphabet(self, *tokens: Token) -> object:
        return "alphabet", [_declared_pair(token) for token in tokens]

    def diacritics(self, *tokens: Token) -> object:
        return "diacritics", [_plain(token) for token in tokens]

    def variables(self, *_: Token) -> object:
        return "rules", []  # a rule's `where` names its variables again

    def sets(self, *entries: object) -> object:
        return "sets", entries

    def set(self, name: Token, *members: Token) -> object:
        return _plain(name), [_plain(member) for member in members]

    def variable(self, name: Token, *values: Token) -> object:
        return _plain(name), [_plain(value) for value in values if value.type == "PAIR"]

    def definitions(self, *entries: object) -> object:
        return "definitions", entries

    def definition(self, name: Token, body: Expression) -> object:
        return _plain(name), body

    def rule(self, name: Token, centre: Expression, arrow: Token, *rest: Any) -> object:
        contexts, exceptions, blocks = rest
        title = name[1:-1].replace('%"', '"')
        return "rules", [
            NamedRule(title, centre, str(arrow), contexts, exceptions, blocks, _at(name))
        ]

    def contexts(self, *items: object) -> list[object]:
        return list(items)

    exceptions = where = contexts

    def context(self, left: Expression, focus: Token, right: Expression) -> Context:
        return Context(left, right, _at(focus))

    def block(self, *parts: Any) -> Block:
        if isinstance(parts[-1], Token):
            return Block(list(parts[:-1]), str(parts[-1]))
        return Block(list(parts), "freely")

    def sequence(self, *factors: Expression) -> Expression:
        if len(factors) == 1:
            return factors[0]
        return Operation(" ", list(factors), factors[0].at if factors else 0)

    def prefixed(self, *parts: Any) -> Expression:
        operand: Expression = parts[-1]
        for operator in reversed(parts[:-1]):
            operand = Operation(str(operator), [operand], _at(operator))
        return operand

    def pair(self, token: Token) -> Expression | None:
        sides = _sides(token)
        return Pair(sides[0], sides[1], _at(token)) if len(sides) == 2 else sides[0]

    def group(self, opener: Token, inner: Expression) -> Expression:
        return Operation(" ", [inner], _at(opener))

    def optional(self, opener: Token, inner: Expression) -> Expression:
        return Repetition(inner, 0, 1, _at(opener))


@cache
def _parser() -> Lark:
    grammar = Path(__file__).with_suffix(".lark").read_text(encoding="utf-8")
    return Lark(grammar, parser="lalr", transformer=_Builder(), maybe_placeholders=False)


def _explain(error: UnexpectedCharacters | UnexpectedToken, source: Source) -> TfsError:
    text = source.text
    if isinstance(error, UnexpectedCharacters):
        at = error.pos_in_stream or 0
        if text[at] == '"':
            return TfsError('this rule name is not closed; end it with "', source.locate(at))
        words = f"`{text[at]}` has no meaning here; the symbol is written %{text[at]}"
        return TfsError(words + " (a count is ^2 or ^2,4)" * (text[at] == "^"), source.locate(at))
    ended = error.token.type == "$END"
    at = len(text.rstrip()) if ended else _at(error.token)
    found = "the end of the file" if ended else f"`{error.token}`"
    stack = error.interactive_parser.parser_state.value_stack
    read = [value for value in stack if isinstance(value, Token)]
    kinds = {token.type for token in read}
    expected = error.accepts or error.expected
    for token in reversed(read):
        if token in _CLOSERS:
            words = f"this {token} is not closed; expected {_CLOSERS[token]} before {found}"
            return TfsError(words, source.locate(_at(token)))
    if error.token == "=" and "RULES" not in kinds and "SEMICOLON" in expected:
        remedy = "end the line before this with ;"
        words = f"a set or definition starts here; {remedy}, and put it under Sets or Definitions"
    elif error.token.type in ("NAME", "ARROW") and "RULES" not in kinds:
        words = "a rule starts here; end what comes before it with ; and the heading Rules"
    elif error.token.type == "ARROW" and "ARROW" in kinds:
        words = 'a rule has one arrow; start each rule with its name, as in "voicing" k:g => a _ ;'
    elif error.token.type == "FOCUS" and "FOCUS" in kinds:
        words = "a context has one _; end each context with ;"
    else:
        words = f"expected {_wanted(set(expected))}, but found {found}"
        if "RULES" in expected and not ended:
            words += suggestion(error.token, _SECTIONS)
        elif error.token.type != "PAIR" and len(error.token) == 1 and error.token != ";":
            words += f"; the symbol is written %{error.token}"
    return TfsError(words, source.locate(at))


def _wanted(expected: set[str]) -> str:
    for kind, words in (
        ("RULES", f"a heading ({', '.join(_SECTIONS)})"),
        ("NAME", "a rule's name in double quotes"),
        ("ARROW", "an arrow (=>, <=, <=> or /<=) after the rule's centre"),
        ("FOCUS", "a context with a _ in it, as in a _ b ;"),
        ("SEMICOLON", "a ; to end the list or context"),
        ("EQUAL", "= after the name of a set or definition"),
        ("IN", "`in` and the variable's values, as in X in (a b)"),
        ("_CENTRE_END", "]> to end the centre"),
    ):
        if kind in expected:
            return words
    return "a symbol or a bracket"
