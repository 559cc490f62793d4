"""The regular expressions of a lexc file, as trees of `expressions`.

Beyond a template's operators there are ".x." (cross product), ".o." (composition), and the
suffixes ".r", ".i", ".u" and ".l" (reverse, inverse, upper side and lower side).
"""

from __future__ import annotations

import re
from functools import cache

from tfs.limits import limit
from tfs.syntax.expressions import Expression, Operation, Pair, Repetition, Special, Symbol, Word
from tfs.syntax.grammars import END
from tfs.syntax.lalr import (
    LITERALS,
    Builder,
    NestingError,
    Parser,
    ReadError,
    Token,
    UnexpectedError,
    unescape,
)

GAP = r"[ \t\n\f\v]*(?:![^\n]*(?![^\n])[ \t\n\f\v]*)*"  # white space and comments
WEIGHT = r"::-?[0-9]+(?:\.[0-9]+)?"

_Operator = tuple[str, int]
_UNREAD = re.compile(r"\(?@?->|<-|=>|<=|@(?:bin|txt|stxt|pl|re)?\"|\.[#PpmO]\.|\./\.|\$[.?]|<>")
_WORD = r"""(?:%[^\n]|[^ \t\n\f\v!"$%&()*+,\-./:;<=>?@\[\\\]^_{|}~])+"""


def parse_regex(text: str, start: int, end: int) -> Expression:
    """The expression between two offsets. A fault raises ReadError."""
    try:
        tree: Expression = _parser().parse("regex", text, start, end, limit("nesting"))[0]
    except UnexpectedError as error:
        raise _explain(error) from None
    pending = [(tree, 0)]
    while pending:  # bounded, so that later passes can be recursive
        node, depth = pending.pop()
        if depth > limit("nesting"):
            raise NestingError(node.at)
        pending += [(operand, depth + 1) for operand in operands(node)]
    return tree


def operands(node: Expression) -> list[Expression]:
    if isinstance(node, Pair):
        return [side for side in (node.lexical, node.surface) if side]
    if isinstance(node, Operation):
        return node.operands
    return [node.operand] if isinstance(node, Repetition) else []


def _explain(error: UnexpectedError) -> ReadError:
    for at in (error.at, error.at - 1):
        if unread := _UNREAD.match(error.source, at):
            if unread[0].endswith('"'):
                return ReadError("a transducer in a file is not read; write its entries here", at)
            remedy = "list the strings, or put the rule in a twolc file"
            return ReadError(f"the operator {unread[0]} is not read in lexc; {remedy}", at)
    if error.kind == END and (opened := error.open_bracket()):
        return ReadError(f"this {opened[0]} is not closed", opened[1])
    if error.kind == END:
        return ReadError("the regular expression stops short; expected a symbol", error.at)
    words = f"`{error.text}` cannot stand here in a regular expression"
    return ReadError(words + f"; the symbol is written %{error.text[0]}", error.at)


def _word(match: re.Match[str], group: int) -> Expression:
    text, at = match[group], match.start(group)
    if "%" in text:
        return Symbol(unescape(text, "%"), at)
    return Special(text, at) if text in ("0", "?") else Word(text, at)


def _letters(match: re.Match[str], group: int) -> Expression:
    at = match.start(group)
    return Operation(" ", [Symbol(letter, at) for letter in match[group][1:-1]], at)


def _quoted(match: re.Match[str], group: int) -> Expression:
    def character(escape: re.Match[str]) -> str:
        code = escape[1]
        if len(code) == 1:
            return {"n": "\n", "t": "\t"}.get(code, code)
        if 0xD800 <= int(code[1:], 16) < 0xE000:
            raise ReadError(f"{escape[0]} is not a character", match.start(group))
        return chr(int(code[1:], 16))

    text = re.sub(r"\\(u[0-9a-fA-F]{4}|x[0-9a-fA-F]{2}|.)", character, match[group][1:-1])
    return Symbol(text, match.start(group)) if text else Special("0", match.start(group))


def _operator(match: re.Match[str], group: int) -> _Operator:
    return match[group], match.start(group)


def _joined(left: Expression, operator: _Operator, right: Expression) -> Expression:
    """Kept flat, so that a long union is not a deep tree. Every operator groups to the left."""
    if isinstance(left, Operation) and left.operator == operator[0]:
        left.operands.append(right)
        return left
    return Operation(operator[0], [left, right], operator[1])


def _count(operand: Expression, operator: _Operator) -> Expression:
    text, at = operator
    if text in ("*", "+"):
        return Repetition(operand, int(text == "+"), None, at)
    digits = re.findall("[0-9]+", text)
    if max(map(len, digits)) > 4:
        raise ReadError("this count is too large; write * for any number", at)
    least, most = int(digits[0]), int(digits[-1])
    if ">" in text:
        return Repetition(operand, least + 1, None, at)
    if "<" in text:
        least, most = 0, most - 1
    if least > most:
        raise ReadError(f"{text} allows no number of repetitions", at)
    return Repetition(operand, least, most, at)


@cache
def _parser() -> Parser:
    tokens = [
        Token("WORD", _WORD, _word),
        Token("LETTERS", r"\{[^}\n]*\}", _letters),
        Token("QUOTED", r'"(?:[^"\\\n]|\\.)*"', _quoted),
        Token("SPECIAL", r"\?", _word),
        Token("COUNT", r"[*+]|\^[<>]?[0-9]+|\^\{? *[0-9]+ *, *[0-9]+ *\}?", _operator),
        Token("RELATION", r"\.[xo]\.", _operator),
        Token("SUFFIX", r"\.[riul12]", _operator),
        Token("PREFIX", r"~|\$(?![.?])", _operator),
        Token("BINARY", r"[|&]|-(?!>)", _operator),
        Token("WEIGHT", WEIGHT),
        LITERALS,
    ]
    sides = {".1": ".u", ".2": ".l"}
    builders: dict[str, Builder] = {
        "infix": _joined,
        "concatenation": lambda left, right: _joined(left, (" ", left.at), right),
        "ignore": lambda left, at, right: _joined(left, ("/", at), right),
        "prefix": lambda operator, operand: Operation(operator[0], [operand], operator[1]),
        "count": _count,
        "suffix": lambda operand, op: Operation(sides.get(op[0], op[0]), [operand], op[1]),
        "weighted": lambda operand, _: operand,
        "cross": lambda upper, at, lower: Pair(upper, lower, at),
        "other": lambda at, operand: Operation("\\", [operand], at),
        "empty": lambda at, _: Special("0", at),
        "group": lambda _, inner, __: inner,
        "optional": lambda at, inner, _: Repetition(inner, 0, 1, at),
    }
    return Parser("lexc_regex.lark", tokens, builders, gap=GAP)
