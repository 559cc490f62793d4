"""The reader of Lisp text. It builds forms and gives them no meaning."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

from tfs.errors import TfsError
from tfs.limits import limit
from tfs.syntax.grammars import END
from tfs.syntax.lalr import LITERALS, Builder, Parser, ReadError, Token, UnexpectedError, unescape
from tfs.syntax.patterns import GAP, STRING
from tfs.syntax.source import Source
from tfs.syntax.terms import String


@dataclass(slots=True)
class Symbol:
    name: str  # in lower case, without its package; numbers and characters are symbols here
    at: int
    end: int
    is_constant: bool = False  # a keyword or a number, which is its own value


@dataclass(slots=True)
class Compound:
    """A list. `'x` is the list `(quote x)`, and `#+test x` is `(#+ test x)`."""

    items: list[Form]
    at: int
    end: int

    @property
    def head(self) -> str:
        return self.items[0].name if self.items and isinstance(self.items[0], Symbol) else ""


Form = Symbol | String | Compound

_SYMBOL = r"""(?:[^\s()'"`,;|\\]|\\[\s\S]|\|[^|]*\|)+"""
_PREFIXES = {"'": "quote", "`": "quote"}  # a backquote with a comma in it is found to be no data


def read_forms(source: Source) -> Iterator[Form]:
    text, at, gap = _without_block_comments(source), 0, re.compile(GAP)
    while (match := gap.match(text, at)) and match.end() < len(text):
        try:
            form, at, _ = _parser().parse("form", text, at, len(text), limit("nesting"), False)
        except UnexpectedError as error:
            raise _explain(error).located(source) from None
        except ReadError as error:
            raise error.located(source) from None
        yield form


def _without_block_comments(source: Source) -> str:
    """The text with spaces for them. Unlike TDL's they nest, which no token's pattern can say."""
    text, done = source.text, 0
    kept: list[str] = []
    outside = re.compile(rf"\\[\s\S]|{STRING}|;[^\n]*|(\#\|)")
    inside = re.compile(r"\#\||\|\#")
    at = 0
    while match := outside.search(text, at):
        at, depth = match.end(), int(bool(match[1]))
        while depth:
            mark = inside.search(text, at)
            if mark is None:
                raise TfsError(
                    "this comment is never closed; end it with |#", source.locate(match.start())
                )
            at, depth = mark.end(), depth + (1 if mark[0] == "#|" else -1)
        if match[1]:
            kept += (text[done : match.start()], " " * (at - match.start()))
            done = at
    return "".join(kept) + text[done:]


def _explain(error: UnexpectedError) -> ReadError:
    if error.text in ('"', "|"):
        return ReadError(f"this {error.text} is never closed", error.at)
    bracket = error.open_bracket()
    if error.kind == END and bracket:
        return ReadError("this ( is not closed; expected ) before the end", bracket[1])
    if error.text == ")" and not bracket:
        return ReadError("this ) closes nothing; remove it or add the opening bracket", error.at)
    return ReadError("expected a Lisp form here", error.at)


def _symbol(match: re.Match[str], group: int) -> Symbol:
    name = unescape(match[group]).replace("|", "").lower()
    constant = name.startswith(":") or name.isdecimal()
    return Symbol(re.sub(r"^[\w.-]*::?(?=.)", "", name), *match.span(group), constant)


def _mark(match: re.Match[str], group: int) -> Symbol:
    return Symbol(_PREFIXES.get(match[group], match[group].lower()), *match.span(group))


def _marked(mark: Symbol, *forms: Form) -> Compound:
    last = forms[-1]
    return Compound([mark, *forms], mark.at, last.at if isinstance(last, String) else last.end)


def _more(forms: list[Form], form: Form) -> list[Form]:
    forms.append(form)
    return forms


@cache
def _parser() -> Parser:
    tokens = [
        LITERALS,
        Token("STRING", STRING, lambda m, g: String(unescape(m[g][1:-1]), m.start(g))),
        Token("FEATURE", r"\#[+-]", _mark),
        Token("PREFIX", r"""['`]|,@?|\#['.]|\#[pP](?=")|\#(?=\()""", _mark),
        Token("SYMBOL", _SYMBOL, _symbol),
    ]
    builders: dict[str, Builder] = {
        "list": lambda at, forms, end: Compound(forms, at, end + 1),
        "prefixed": _marked,
        "conditional": _marked,
        "none": list,
        "more": _more,
    }
    return Parser("lisp.lark", tokens, builders)
