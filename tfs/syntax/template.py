"""The reader of templates, two-level rules and ordered rules: what stands between two slashes."""

from __future__ import annotations

import re
from functools import cache

from tfs.syntax.expressions import (
    Change,
    Clause,
    Context,
    Expression,
    Letters,
    Operation,
    Pair,
    Repetition,
    Replacement,
    Rule,
    Special,
    Splice,
    Symbol,
    Word,
)
from tfs.syntax.faults import explain_replacement, explain_template
from tfs.syntax.lalr import (
    LITERALS,
    Builder,
    Parser,
    ReadError,
    Token,
    UnexpectedError,
    more,
    unescape,
)
from tfs.syntax.patterns import BRACED_LETTERS, COMMENT, GAP, ONE_LINE_STRING

_LETTER = r"""(?:(?!@->)[^\s!"#$%&()*+,\-./:;<=>?\[\\\]^_{|}~])"""
# A hyphen joins the parts of a name such as front-vowel, but V-a is a difference.
_WORD = rf"{_LETTER}(?=(?:-{_LETTER})+(?!-?{_LETTER}))|{_LETTER}+(?:-{_LETTER}+)*"
_AFTER_OPERAND = rf"""(?:(?<={_LETTER})|(?<=["\])}}?.*+])|(?<=%.))"""
_BEFORE_OPERAND = rf"""(?={_LETTER}|["%\[({{?.#\\~$])"""
_ARROW_OR_SKIPPED = rf"(->)|%.|{ONE_LINE_STRING}|{BRACED_LETTERS}|\.\#\.|{COMMENT}"
_FOREIGN = r"\(@->\)|->@|@>|<->|<-|\|\||\.\.\.|\.[oOxPp]\.|\.[iulr12]\b|\$\."


def parse_template(text: str, at: int, end: int, nesting: int) -> Expression:
    """The expression in `text[at:end]`, which leaves out the slashes."""
    if re.compile(GAP).fullmatch(text, at, end):
        return Special("0", at)
    is_ordered = any(re.compile(_ARROW_OR_SKIPPED).findall(text, at, end))
    start = "replacement" if is_ordered else "template"
    try:
        expression: Expression = _parser(is_ordered).parse(start, text, at, end, nesting)[0]
    except UnexpectedError as error:
        raise (explain_replacement if is_ordered else explain_template)(error, at - 1) from None
    return expression


def _word(match: re.Match[str], group: int) -> Expression:
    return (Special if match[group] == "0" else Word)(match[group], match.start(group))


def _symbol(match: re.Match[str], group: int) -> Expression:
    written, at = match[group], match.start(group)
    text = unescape(written[1:-1]) if written[0] == '"' else unescape(written, "%")
    return Symbol(text, at) if text else Special("0", at)


def _letters(match: re.Match[str], group: int) -> Expression:
    at = match.start(group)
    letters: list[Expression] = [
        Symbol(letter[1], at + 1 + letter.start())
        for letter in re.finditer("%?(.)", match[group][1:-1])
    ]
    if len(letters) > 1:
        return Letters(" ", letters, letters[0].at)
    return letters[0] if letters else Special("0", at)


def _bounds(match: re.Match[str], group: int) -> tuple[int, int | None]:
    written = match[group]
    numbers = [int(digits) for digits in re.findall("[0-9]+", written)]
    if ">" in written:
        return numbers[0] + 1, None
    if re.search(r",\s*}", written):
        return numbers[0], None
    least, most = (0, numbers[0] - 1) if "<" in written else (numbers[0], numbers[-1])
    if least > most:
        raise ReadError(
            f"{written} allows no number of repetitions; write ^{{least,most}}", match.start(group)
        )
    return least, most


def _concatenation(factors: list[Expression]) -> Expression:
    return Operation(" ", factors, factors[0].at) if len(factors) > 1 else factors[0]


def _infix(operator: str) -> Builder:
    def build(left: Expression, _: int, right: Expression) -> Expression:
        # A run of one operator stays flat, so that a long union is not a deep tree.
        if isinstance(left, Operation) and left.operator == operator:
            left.operands.append(right)
            return left
        return Operation(operator, [left, right], left.at)

    return build


_COUNT = "[0-9]{1,9}(?![0-9])"
_TOKENS = [
    Token("EXCEPT", rf"except(?!{_LETTER}|%|-{_LETTER})"),
    Token("SYMBOL", rf"{_LETTER}*%.(?:{_LETTER}|%.)*|{ONE_LINE_STRING}", _symbol),
    Token("WORD", _WORD, _word),
    Token("LETTERS", BRACED_LETTERS, _letters),
    Token("SPECIAL", r"\?|\.\#\.", lambda m, g: Special(m[g], m.start(g))),
    Token(
        "SPLICE",
        rf"\#{_LETTER}+(?:[-_]{_LETTER}+)*",
        lambda m, g: Splice(m[g][1:].lower(), m.start(g)),
    ),
    Token("POWER", rf"\^(?:[<>]?{_COUNT}|\{{\s*{_COUNT}\s*(?:,\s*(?:{_COUNT}\s*)?)?\}})", _bounds),
    Token("ARROW", "<=>|=>|<=|/<=", lambda m, g: m[g]),
    Token("FOREIGN", rf"(?!\$\.\#)(?:{_FOREIGN})"),
    Token("COLON", f"{_AFTER_OPERAND}:{_BEFORE_OPERAND}"),
    Token("COLON_AFTER", f"{_AFTER_OPERAND}:"),
    Token("COLON_BEFORE", f":{_BEFORE_OPERAND}"),
    LITERALS,
]

# These are read only beside an ordered rule's arrow. Elsewhere two backslashes are two operators.
_ORDERED_TOKENS = [
    Token("BECOMES", r"\(->\)|@->|->(?!@)", lambda m, g: m[g]),
    Token("WHERE", r"\|\||//|\\\\|\\/", lambda m, g: m[g]),
    Token("DOTS", r"\[\.\s*\.\]", lambda m, g: Special("0", m.start(g))),
]

_BUILDERS: dict[str, Builder] = {
    "replacement": lambda clauses: Replacement(clauses, clauses[0].at),
    "clause": lambda changes, mark="||", contexts=(): Clause(
        changes, mark, [*contexts], changes[0].at
    ),
    "change": lambda upper, arrow, lower: Change(upper, arrow, lower, upper.at),
    "rule": lambda centre, arrow, contexts: Rule(centre, arrow, contexts, [], centre.at),
    "rule_with_exceptions": lambda centre, arrow, contexts, _, exceptions: Rule(
        centre, arrow, contexts, exceptions, centre.at
    ),
    "one": lambda item: [item],
    "more": more,
    "context": lambda left, at, right: Context(left, right, left.at if left else at),
    "absent": lambda: None,
    "union": _infix("|"),
    "intersection": _infix("&"),
    "difference": _infix("-"),
    "concatenation": _concatenation,
    "next_factor": lambda factors, factor: more(factors, 0, factor),
    "complement": lambda at, operand: Operation("~", [operand], at),
    "containment": lambda at, operand: Operation("$", [operand], at),
    "other_symbol": lambda at, operand: Operation("\\", [operand], at),
    "star": lambda operand, _: Repetition(operand, 0, None, operand.at),
    "plus": lambda operand, _: Repetition(operand, 1, None, operand.at),
    "power": lambda operand, bounds: Repetition(operand, bounds[0], bounds[1], operand.at),
    "optional": lambda at, operand, _: Repetition(operand, 0, 1, at),
    "pair": lambda lexical, _, surface: Pair(lexical, surface, lexical.at),
    "lexical_side": lambda lexical, _: Pair(lexical, None, lexical.at),
    "surface_side": lambda at, surface: Pair(None, surface, at),
    "nothing": lambda at, _: Special("0", at),
    "group": lambda _open, expression, _close: expression,
}


@cache
def _parser(is_ordered: bool) -> Parser:
    return Parser("template.lark", _ORDERED_TOKENS * is_ordered + _TOKENS, _BUILDERS)
