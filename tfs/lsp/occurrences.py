"""Where names stand in one file. The text is the editor's, so offsets are exact even in NFD."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import lru_cache
from pathlib import PurePath
from typing import Literal, NamedTuple
from unicodedata import normalize

from tfs.compiler.imports import type_name
from tfs.logic.references import subterms
from tfs.rules.templates import is_one_character, subexpressions
from tfs.syntax import expressions, terms
from tfs.syntax.patterns import COMMENT, GAP, IDENTIFIER
from tfs.syntax.rows import heading_of
from tfs.syntax.settings import is_configuration
from tfs.syntax.source import Source
from tfs.syntax.tables import is_table
from tfs.syntax.tdl import Begin, End, Include, Unread, statements

# A type's name may turn out to be an instance's. A `letter` is one character in a template, and a
# `cell` is a word in a table; either is a name only if the lexicon says so. A `set` is twolc's, and
# a `class` lexc's. An `unread` statement has a syntax error.
Kind = Literal[
    "type", "letter", "cell", "feature", "lemma", "set", "rule", "class", "file", "unread"
]
Language = Literal["tdl", "table", "settings", "twolc", "lexc", "other"]

_IDENTIFIER = re.compile(IDENTIFIER)
_PATH = re.compile(rf"{IDENTIFIER}(?:{GAP}\.{GAP}{IDENTIFIER})*")
_IN_PATH = re.compile(rf"{COMMENT}|({IDENTIFIER})")
_CELL = r'(?:"(?:[^"\n]|"")*"|[^{0}\r\n]*)[^{0}\r\n]*'
TWOLC_NAME = r'(?:%[^\r\n]|[^\s*+/\\="$?|&^\-{}\[\]():;_!%~<>])+'
LEXC_NAME = r'(?:%[^\n]|[^\s!"%:;<])+'
_TWOLC = re.compile(rf'![^\n]*|"((?:%[^\n]|[^"%\n])*)"|({TWOLC_NAME})(\s*=(?![=>]))?')
_LEXC = re.compile(
    rf'![^\n]*|"[^"\n]*"|<(?:%[^\n]|[^%>\n])*>|(?:LEXICON|Lexicon)[ \t]+({LEXC_NAME})'
    rf'|({LEXC_NAME})((?:\s|![^\n]*\n)*(?:"[^"\n]*"\s*)?;)?'
)


class Occurrence(NamedTuple):
    kind: Kind
    name: str  # as it is written
    start: int
    end: int
    defines: bool = False
    owner: str = ""  # the key of the definition that it stands in, or the heading of its column
    is_instance: bool | None = None  # of a definition; None if the including file decides
    in_template: bool = False

    @property
    def key(self) -> str:
        """The spelling by which names of its kind are compared."""
        name = normalize("NFC", self.name)
        if self.kind in ("type", "letter", "cell"):
            return name.lower()
        return {"feature": name.upper(), "rule": type_name(name)}.get(self.kind, name)


def language_of(path: str, text: str) -> Language:
    suffix, source = PurePath(path).suffix.lower(), Source(path, text)
    if suffix in (".twolc", ".twol"):
        return "twolc"
    if suffix == ".lexc":
        return "lexc"
    if suffix == ".tdl":
        return "settings" if is_configuration(source) else "tdl"
    return "table" if is_table(source) else "other"


@lru_cache(256)
def occurrences(path: str, text: str) -> list[Occurrence]:
    readers = {"tdl": _tdl, "table": _table, "settings": _settings, "twolc": _twolc, "lexc": _lexc}
    reader = readers.get(language_of(path, text))
    return sorted(reader(text), key=lambda each: each.start) if reader else []


def _tdl(text: str) -> Iterator[Occurrence]:
    environments: list[bool] = []
    for statement in statements(Source("", re.sub("^\ufeff", " ", text))):
        if isinstance(statement, Begin):
            environments.append(statement.kind == ":instance")
        elif isinstance(statement, End):
            del environments[-1:]
        elif isinstance(statement, Include):
            start = text.index('"', statement.at) + 1
            yield Occurrence("file", statement.name, start, start + len(statement.name))
        elif isinstance(statement, Unread):
            yield Occurrence("unread", statement.key or "", 0, 0)
        elif isinstance(statement, terms.Definition):
            name, at, owner = statement.name, statement.at, statement.key
            within = environments[-1] if environments else None
            is_instance = statement.operator != "==" and within
            defines = statement.operator != ":+"
            yield Occurrence("type", name, at, at + len(name), defines, owner, is_instance)
            for term, _ in subterms(statement.term):
                yield from (each._replace(owner=owner) for each in _in_term(term, text))


def _in_term(term: terms.Term, text: str) -> Iterator[Occurrence]:
    if isinstance(term, terms.Name | terms.Directive):
        for name in term.arguments if isinstance(term, terms.Directive) else [term]:
            if match := _IDENTIFIER.match(text, name.at):
                yield Occurrence("type", match[0], *match.span())
    elif isinstance(term, terms.Avm):
        for path, value, at in term.rows:
            whole = _PATH.match(text, at)
            for match in _IN_PATH.finditer(text, at, whole.end() if whole else at):
                if match[1]:
                    yield Occurrence("feature", match[1], *match.span())
            if path == ("LEMMA",) and isinstance(value, terms.String):
                yield Occurrence("lemma", value.text, value.at, value.at + len(value.text) + 2)
    elif isinstance(term, terms.Template):
        for word in subexpressions(term.expression):
            if isinstance(word, expressions.Word):
                kind: Kind = "letter" if is_one_character(word.text) else "type"
                end = word.at + len(word.text)
                yield Occurrence(kind, word.text, word.at, end, in_template=True)


def _table(text: str) -> Iterator[Occurrence]:
    headings: list[str] = []
    separator = "\t"
    for line in re.finditer(r"[^\r\n]+", text):
        if not headings:
            separator = max("\t,;", key=line[0].count)
        pattern = re.compile(rf"(?:^|(?<=[\n\r{separator}])){_CELL.format(separator)}")
        cells = list(pattern.finditer(text, *line.span()))
        if headings:
            for heading, cell in zip(headings, cells, strict=False) if line[0][0] != "#" else ():
                yield from _in_cell(heading, cell)
        elif {"type", "class"} & set(found := [heading_of(c[0].strip('"\ufeff')) for c in cells]):
            headings = found
            for heading, cell in zip(headings, cells, strict=True):
                names = _IDENTIFIER.finditer(text, *cell.span())
                if heading not in ("type", "class"):
                    yield from (Occurrence("feature", name[0], *name.span()) for name in names)


def _in_cell(heading: str, cell: re.Match[str]) -> Iterator[Occurrence]:
    if heading == "lemma":
        yield Occurrence("lemma", cell[0].strip('" '), *cell.span())
        return
    kind: Kind = "type" if heading in ("type", "class") else "cell"
    for name in _IDENTIFIER.finditer(cell.string, *cell.span()):
        yield Occurrence(kind, name[0], *name.span(), owner=heading)


def _settings(text: str) -> Iterator[Occurrence]:
    """A setting's values may be types, instances or features."""
    for match in re.finditer(rf'{COMMENT}|"[^"\n]*"|{IDENTIFIER}\s*:=|({IDENTIFIER})', text):
        if match[1]:
            yield Occurrence("feature" if match[1].isupper() else "type", match[1], *match.span())


def _twolc(text: str) -> Iterator[Occurrence]:
    for match in _TWOLC.finditer(text):
        if match[1]:
            yield Occurrence("rule", match[1], *match.span(1), defines=True)
        elif match[2]:
            yield Occurrence("set", match[2], *match.span(2), defines=bool(match[3]))


def _lexc(text: str) -> Iterator[Occurrence]:
    for match in _LEXC.finditer(text):
        if match[1]:
            yield Occurrence("class", match[1], *match.span(1), defines=True)
        elif match[3] and match[2] != "#":
            yield Occurrence("class", match[2], *match.span(2))
        elif match[2] and not text[text.rfind("\n", 0, match.start()) + 1 : match.start()].strip():
            lemma = re.sub("%(.)", r"\1", re.split(r"%<|\+", match[2])[0])
            yield Occurrence("lemma", lemma, *match.span(2))
