"""The reader of TDL: terms, definitions and the statements between them."""

from __future__ import annotations

import re
from collections.abc import Generator
from functools import cache, lru_cache
from inspect import cleandoc
from typing import Any, NamedTuple
from unicodedata import normalize

from tfs.errors import Message, TfsError
from tfs.limits import limit
from tfs.syntax.document import LetterSet
from tfs.syntax.faults import HEAD, default_value, explain_tdl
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
from tfs.syntax.nesting import check_nesting, last_commas
from tfs.syntax.patterns import (
    BRACED_LETTERS,
    COMMENT,
    DOCSTRING,
    GAP,
    IDENTIFIER,
    ONE_LINE_STRING,
    SKIPPED_COMMENT,
    STRING,
)
from tfs.syntax.source import Source
from tfs.syntax.terms import (
    Affix,
    Avm,
    Conjunction,
    Definition,
    DiffList,
    Directive,
    Disjunction,
    List,
    Name,
    Negation,
    Regex,
    String,
    Tag,
    Template,
    Term,
)


class Begin(NamedTuple):
    kind: str  # ":type" or ":instance"
    status: str | None
    at: int


class End(NamedTuple):
    kind: str
    at: int


class Include(NamedTuple):
    name: str
    at: int
    conflicts: str | None = None  # the word after :conflicts


class Unread(NamedTuple):
    """A statement that could not be parsed, with the name that it was meant to define."""

    error: TfsError
    key: str | None


class _Body(NamedTuple):
    name: Name
    operator_at: int
    term: Term | None
    affix: Affix | None


Statement = Definition | LetterSet | Begin | End | Include | Unread | Message

_GAP = re.compile(GAP)
_IDENTIFIER = re.compile(IDENTIFIER)
_LAST_COMMA = re.compile(r",\s*[\];#]")  # a quick look, which spares most terms a walk
# A slash does not end a template within one of these, within a comment, or as part of an operator:
# /<=, // or \/. The last two could not end one anyway, since a term never follows a term directly
# and a backslash needs an operand.
_ENCLOSED = rf"%.|{ONE_LINE_STRING}|{BRACED_LETTERS}|\.\#\."
_PLAIN = r'[^/%"{;#.\\]*'
_OPERATOR = r"/<=|//|\\\\|\\/|\\(?![\\/])"
_LONE_MARK = rf'(?!{_ENCLOSED}|\#\|)(?:[%{{#.]|"[^/\n]*(?![^/\n]))'
_TEMPLATE = rf"/{_PLAIN}(?:(?:{_ENCLOSED}|{COMMENT}|{_OPERATOR}|{_LONE_MARK}){_PLAIN})*/(?!<=|/)"
_LETTERS = r"(?:[^\s)\\]|\\.)+"


def parse_term(text: str, name: str = "<query>") -> tuple[Term, Source]:
    """One term, with or without a final dot."""
    source = Source(name, normalize("NFC", text))
    text, nesting = source.text, limit("nesting")
    try:
        term: Term = _parser().parse("query", text, 0, len(text), nesting)[0]
        check_nesting(term, text, 0, len(text), nesting)
    except UnexpectedError as error:
        raise explain_tdl(error, 0, query=True).located(source) from None
    except ReadError as error:
        raise error.located(source) from None
    return term, source


def parse_definition(source: Source, at: int, end: int) -> Definition:
    """The definition at these offsets. Its `instance` and `status` are the caller's to restore."""
    statement, _ = _statement(source, at, end, limit("nesting"))
    if not isinstance(statement, Definition):
        raise TfsError("expected a definition", source.locate(at))
    return statement


def statements(
    source: Source, at: int = 0, *, one_block: bool = False
) -> Generator[Statement, None, int]:
    """All that a file states, or one `:begin` up to its `:end`. Returns the offset reached.

    After a fault, reading goes on at the next statement.
    """
    text, nesting = source.text, limit("nesting")
    end, depth = len(text), 0
    while (at := _past_gap(text, at)) < end:
        try:
            statement, at = _statement(source, at, end, nesting)
        except TfsError as error:
            name = _IDENTIFIER.match(text, at)
            statement = Unread(error, name[0].lower() if name else None)
            at = _next_statement(text, at)
        yield statement
        if type(statement) is Definition and _LAST_COMMA.search(text, statement.at, at):
            for comma in last_commas(statement.term) if statement.term else ():
                words = "no feature follows this comma, which the LKB refuses; remove the comma"
                yield Message(words, source.locate(comma), "warning")
        if one_block:
            depth += isinstance(statement, Begin) - isinstance(statement, End)
            if depth < 1:
                break
    return at


def _statement(source: Source, at: int, end: int, nesting: int) -> tuple[Statement, int]:
    text = source.text
    try:
        tree, end, docstrings = _parser().parse("statement", text, at, end, nesting, False)
        if type(tree) is not _Body:
            return LetterSet(tree[0], tree[1], source, at) if type(tree) is tuple else tree, end
        name, operator_at, term, affix = tree
        operator = text[operator_at : operator_at + 2]
        if term is not None:
            check_nesting(term, text, at, end, nesting)
        elif operator != ":+" or not docstrings:
            raise ReadError(f"expected a term after {operator}, such as *top*", end - 1)
    except UnexpectedError as error:
        fault = default_value(text, at, error.at) or explain_tdl(error, at)
        raise fault.located(source) from None
    except ReadError as error:
        raise (default_value(text, at, error.at) or error).located(source) from None
    spelled = _IDENTIFIER.match(text, name.at)
    assert spelled
    operator = ":=" if operator == ":<" else operator
    definition = Definition(spelled[0], operator, term, source, name.at, end, affix=affix)
    if docstrings:
        definition.docstring = "\n\n".join(docstrings)
    return definition, end


def _past_gap(text: str, at: int) -> int:
    gap = _GAP.match(text, at)
    assert gap
    return gap.end()


def _next_statement(text: str, at: int) -> int:
    """Where the first statement after the one at `at` starts, comments and strings aside."""
    skipped = rf'{SKIPPED_COMMENT}|{ONE_LINE_STRING}|\\"|{IDENTIFIER}'
    # Past a docstring that is not closed, the quotes would seem to enclose all but the docstrings.
    if text.count('"""', at) % 2 == 0:
        skipped = f"{DOCSTRING}|{skipped}"
    for match in re.compile(f"({HEAD})|{skipped}").finditer(text, at):
        if match[1] and match.start() > at:
            return match.start()
    return len(text)


@lru_cache(maxsize=1 << 14)
def _features(path: str) -> tuple[str, ...]:
    return tuple(_IDENTIFIER.findall(re.sub(COMMENT, " ", path).upper()))


def _template(match: re.Match[str], group: int) -> Template:
    from tfs.syntax.template import parse_template  # DELPH-IN's grammars have no templates

    at, end = match.span(group)
    return Template(parse_template(match.string, at + 1, end - 1, limit("nesting")), at, end)


def _affix(match: re.Match[str], group: int) -> Affix:
    kind, patterns = re.split(r"(?<=[xX])", match[group], maxsplit=1)
    pairs = re.findall(rf"{GAP}\(\s*({_LETTERS})\s+({_LETTERS})\s*\)", patterns)
    return Affix(kind[1:].strip().lower(), pairs)


def _letter_set(match: re.Match[str], group: int) -> tuple[str, str]:
    parts = re.search(rf"([!?]\S)\s+({_LETTERS})", match[group])
    assert parts
    return parts[1], unescape(parts[2])


def _next_row(rows: list[Any], _: int, path: tuple[tuple[str, ...], int], value: Term) -> list[Any]:
    rows.append((path[0], value, path[1]))
    return rows


def _keyword(word: str) -> str:
    return rf":(?i:{word})\b"


_PATH = Token(
    "PATH",
    rf"{IDENTIFIER}(?:\.{IDENTIFIER}|{GAP}\.{GAP}{IDENTIFIER})*",
    lambda m, g: (_features(m[g]), m.start(g)),
)
_TOKENS = [
    LITERALS,
    # No name is followed by a bracket in TDL, so types may still be called before and without.
    Token("FUNCTOR", r"(?i:before|without)(?=\s*\()", lambda m, g: (m[g].lower(), m.start(g))),
    Token("NAME", IDENTIFIER, lambda m, g: Name(m[g].lower(), m.start(g))),
    Token("TAG", rf"\#{IDENTIFIER}", lambda m, g: Tag(m[g][1:].lower(), m.start(g))),
    Token("DOCSTRING", DOCSTRING, lambda m, g: cleandoc(unescape(m[g][3:-3])).strip()),
    Token("UNCLOSED", '"""'),
    Token("STRING", STRING, lambda m, g: String(unescape(m[g][1:-1]), m.start(g))),
    # The LKB reads 'symbol as a string, and grammars that use one define no such type.
    Token("QUOTED", f"'{IDENTIFIER}", lambda m, g: String(m[g][1:], m.start(g))),
    Token("REGEX", r"\^(?:[^$\\\n]|\\.)*\$", lambda m, g: Regex(m[g], m.start(g))),
    Token("TEMPLATE", _TEMPLATE, _template),
    Token("LABEL", rf"\${IDENTIFIER}", lambda m, g: (m[g][1:].lower(), m.start(g))),
    Token("AFFIX", rf"%\s*(?i:prefix|suffix)(?:{GAP}\(\s*{_LETTERS}\s+{_LETTERS}\s*\))+", _affix),
    Token(
        "LETTER_SET",
        rf"%\s*\(\s*(?i:letter-set\s*\(\s*!|wild-card\s*\(\s*\?)\S\s+{_LETTERS}\s*\)\s*\)",
        _letter_set,
    ),
    *(Token(word.upper(), _keyword(word)) for word in ("begin", "end", "include", "status")),
    Token("CONFLICTS", _keyword("conflicts")),
    Token("TYPE", _keyword("type"), lambda m, g: ":type"),
    Token("INSTANCE", _keyword("instance"), lambda m, g: ":instance"),
]

_BUILDERS: dict[str, Builder] = {
    "definition": lambda name, at, term, _: _Body(name, at, term, None),
    "affixing_definition": lambda name, at, affix, term, _: _Body(name, at, term, affix),
    "bare_definition": lambda name, at, _: _Body(name, at, None, None),
    "begin": lambda at, kind, _: Begin(kind, None, at),
    "begin_with_status": lambda at, kind, _status, name, _: Begin(kind, name.key, at),
    "end": lambda at, kind, _: End(kind, at),
    "include": lambda at, name, _: Include(name.text, at),
    "include_rules": lambda at, name, _conflicts, word, _: Include(name.text, at, word.key),
    "first": lambda term, _: term,
    "one": lambda item: [item],
    "two": lambda first, _, second: [first, second],
    "more": more,
    "disjunction": lambda terms: Disjunction(terms, None, terms[0].at),
    "conjunction": lambda terms: Conjunction(terms, terms[0].at),
    "negation": lambda at, term: Negation(term, at),
    "group": lambda _open, term, _close: term,
    "directive": lambda functor, _open, names, _close: Directive(functor[0], names, functor[1]),
    "distributed": lambda label, _open, terms, _close: Disjunction(terms, *label),
    "distributed_single": lambda label, _open, term, _close: Disjunction([term], *label),
    "empty_avm": lambda at, _: Avm([], at),
    "avm": lambda at, rows, _: Avm(rows, at),
    "avm_with_comma": lambda at, rows, comma, _: Avm(rows, at, comma),
    "first_row": lambda path, value: [(path[0], value, path[1])],
    "next_row": _next_row,
    "empty_list": lambda at, _: List([], None, False, at),
    "any_list": lambda at, _dots, _: List([], None, True, at),
    "closed_list": lambda at, items, _: List(items, None, False, at),
    "open_list": lambda at, items, _comma, _dots, _: List(items, None, True, at),
    "dotted_list": lambda at, items, _dot, tail, _: List(items, tail, False, at),
    "empty_diff_list": lambda at, _: DiffList([], at),
    "diff_list": lambda at, items, _: DiffList(items, at),
}


@cache
def _parser() -> Parser:
    return Parser("tdl.lark", _TOKENS, _BUILDERS, _PATH, "DOCSTRING")
