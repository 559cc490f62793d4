"""The reader of lexc files (Beesley and Karttunen 2003), as `hfst-lexc` reads them.

A file declares its multi-character symbols, and then lists **continuation classes**, each under
the heading LEXICON. An **entry** has an upper string (the analysis), a lower string (the lexical
form), and the class that continues the word, or `#` where the word ends.

>>> tree = read_lexc([Source("cats.lexc", "LEXICON Root\\ncat N ;\\nLEXICON N\\n+Pl:s # ;")])
>>> entry = tree.classes["N"].entries[0]
>>> entry.upper, entry.lower, entry.continuation, str(entry.location)
('+Pl', 's', '#', 'cats.lexc:4')

Reading goes on after a fault, so a tree always comes back, with all the faults in `messages`.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cache
from sys import intern
from typing import Any, NamedTuple

from tfs.errors import Location, Message, TfsError
from tfs.syntax.collector import collector_paused
from tfs.syntax.expressions import Expression
from tfs.syntax.grammars import END
from tfs.syntax.lalr import LITERALS, Parser, ReadError, Token, UnexpectedError
from tfs.syntax.lexc_regex import GAP, WEIGHT, parse_regex
from tfs.syntax.scripts import refuse_script
from tfs.syntax.source import Source

WORD_END = "#"
# The directions that an entry serves, as bits. Apertium marks a line Dir/LR if it is for analysis.
ANALYSIS, GENERATION, BOTH = 1, 2, 3

_LETTER = r'[^ \t\n\f\v!"%:;<]'
_STRING = rf"(?:{_LETTER}|%[^\n]){_LETTER}*(?:%[^\n]{_LETTER}*)*(?!{_LETTER}|%[^\n])"
_ENDED = rf"(?!{_LETTER}|[%:])"
_GLOSS = r'"[^"\n]*"'
_SIDE = rf"{_LETTER}*(?:%[^\n]{_LETTER}*)*"
# Nearly every line is one entry or none, and a search for those is many times quicker than parsing.
_LINE = re.compile(
    rf"[ \t]*(?:(?!LEXICON[ \t]|Lexicon[ \t])(?:(?![ \t])({_SIDE})(:{_SIDE})?[ \t]+)?"
    rf'({_LETTER}+)[ \t]*(?:"([^"\n]*)"[ \t]*)?;[ \t]*)?(![^\n]*)?\n|([^\n]+)\n'
)


class Entry(NamedTuple):
    """The strings are as written, with their escapes and zeros. A `regex` stands for both."""

    upper: str
    lower: str
    continuation: str
    gloss: str
    serves: int
    source: Source
    line: int
    regex: Expression | None = None

    @property
    def location(self) -> Location:
        return Location(self.source.name, self.line)


@dataclass(slots=True, eq=False)
class ContinuationClass:
    name: str
    location: Location  # of the name
    entries: list[Entry] = field(default_factory=list)


class NamedRegex(NamedTuple):
    name: str
    regex: Expression
    source: Source
    at: int


@dataclass(slots=True, eq=False)
class LexcTree:
    """`symbols` are the declared multi-character symbols, as written."""

    sources: list[Source] = field(default_factory=list)
    symbols: dict[str, Location] = field(default_factory=dict)
    definitions: list[NamedRegex] = field(default_factory=list)
    classes: dict[str, ContinuationClass] = field(default_factory=dict)
    messages: list[Message] = field(default_factory=list)
    first_weight: Location | None = None

    @property
    def root(self) -> str:
        """The class in which words begin."""
        return "Root" if "Root" in self.classes else next(iter(self.classes), "Root")

    def entries(self) -> Iterator[Entry]:
        return (entry for each in self.classes.values() for entry in each.entries)


def read_lexc(sources: Iterable[Source]) -> LexcTree:
    """Several files are one lexicon. Each may declare symbols, or go on with the last class."""
    reader = _Reader()
    with collector_paused():
        for source in sources:
            reader.read(source)
    tree = reader.tree
    if tree.sources and not tree.classes and not tree.messages:
        text = "this file has no LEXICON; words begin in the class under the heading LEXICON Root"
        tree.messages.append(Message(text, Location(tree.sources[0].name, 1)))
    return tree


class _Word(NamedTuple):
    """A token. For a heading, the text is the name; for a regex, what is between its brackets."""

    kind: str
    text: str
    at: int


class _Written(NamedTuple):
    upper: _Word | None
    lower: _Word | None
    continuation: _Word
    gloss: str


def _serves(line: str) -> int:
    return BOTH - ANALYSIS * ("Dir/RL" in line) - GENERATION * ("Dir/LR" in line)


class _Reader:
    def __init__(self) -> None:
        self.tree = LexcTree()
        self._entries: list[Entry] = []  # of the class in hand
        # Apertium drops a marked heading like any line, so its entries join the class before.
        self._headings: list[tuple[int, list[Entry]]] = []
        self._source = Source("", "")
        self._text = ""

    def read(self, source: Source) -> None:
        self.tree.sources.append(source)
        self._source, self._text = source, source.text + "\n"
        try:
            refuse_script(source)
        except TfsError as error:
            self.tree.messages.append(error.message)
            return
        at = self._declarations()
        while at < len(self._text):
            at = self._statement(at)
            if at < len(self._text) and self._text[at - 1] == "\n":
                at = self._plain_lines(at)
        self._close_class()

    def _report(self, text: str, at: int, severity: str = "error") -> None:
        location = self._source.locate(min(at, len(self._source.text)))
        self.tree.messages.append(Message(text, location, severity))

    def _declarations(self) -> int:
        """Read what precedes the entries, and return the offset of the rest."""
        text, at, section = self._text, 0, ""
        while True:
            try:
                parser = _parser(in_definitions=section == "DEFINITIONS")
                word, end, _ = parser.parse("declaration", text, at, len(text), 1, whole=False)
            except UnexpectedError as error:
                if error.kind == END:
                    return len(text)
                word, end = _Word(error.kind, error.text, error.at), error.at
            if isinstance(word, int):
                word = _Word(";", ";", word)
            if word.kind in ("SYMBOLS", "DEFINITIONS", "NO_FLAGS"):
                section = word.kind
            elif word.kind in ("HEADING", "STOP") or (self.tree.classes and not section):
                return at
            elif word.kind == "DEFINITION":
                self._define(word)
            elif section == "SYMBOLS" and word.kind == "STRING":
                self.tree.symbols.setdefault(word.text, self._source.locate(word.at))
            elif section != "NO_FLAGS" or word.kind not in ("STRING", ";"):
                self._report(_misplaced(word, section), word.at)
                if section != "SYMBOLS" or word.kind == ";":  # what follows would only repeat it
                    heading = re.compile(r"(?m)^[ \t]*LEXICON[ \t]").search(text, word.at + 1)
                    return heading.start() if heading else len(text)
                end = text.index("\n", word.at)
            at = end

    def _define(self, word: _Word) -> None:
        name = word.text.partition("=")[0]
        if regex := self._regex(word.at + len(name) + 1, word.at + len(word.text) - 1):
            self.tree.definitions.append(NamedRegex(name.strip(), regex, self._source, word.at))

    def _regex(self, start: int, end: int) -> Expression | None:
        if not self.tree.first_weight and re.search(WEIGHT, self._text[start:end]):
            self.tree.first_weight = self._source.locate(start)
        try:
            return parse_regex(self._text, start, end)
        except ReadError as error:
            self.tree.messages.append(error.located(self._source).message)
            return None

    def _plain_lines(self, at: int) -> int:
        """Read up to a line that needs the parser, and return its offset."""
        text, source, add, new = self._text, self._source, self._entries.append, tuple.__new__
        line = source.locate(at).line
        for match in _LINE.finditer(text, at):
            upper, lower, continuation, gloss, comment, other = match.groups("")
            if continuation:
                serves = _serves(comment) if "Dir/" in comment else BOTH
                if gloss:
                    serves &= self._noted(gloss, line)
                # Equal strings are shared, which saves a quarter of the memory.
                lower = upper if not lower or lower[1:] == upper else lower[1:]
                continuation = intern(continuation)
                add(new(Entry, (upper, lower, continuation, gloss, serves, source, line, None)))
            elif other:
                return match.start()
            line += 1
        return len(text)

    def _noted(self, gloss: str, line: int) -> int:
        if not self.tree.first_weight and "weight:" in gloss:
            self.tree.first_weight = Location(self._source.name, line)
        return _serves(gloss)

    def _statement(self, at: int) -> int:
        """Read one, and return the offset after it: that of the next line, if no more is on it."""
        text = self._text
        try:
            found, end, _ = _parser().parse("statement", text, at, len(text), 1, whole=False)
        except UnexpectedError as error:
            return self._recover(error, at)
        line_end = text.index("\n", end)
        if isinstance(found, _Written):
            self._add(found, line_end)
        elif found.kind == "STOP":
            return len(text)
        elif found.kind == "HEADING":
            self._open_class(found, _serves(text[found.at : line_end]))
        else:
            self._report(f"{found.text} must come before the first LEXICON; move it up", found.at)
            heading = re.compile(r"(?m)^[ \t]*LEXICON[ \t]").search(text, end)
            return heading.start() if heading else len(text)
        rest = text[end:line_end].lstrip(" \t")
        return line_end + 1 if rest[:1] in ("", "!") else end

    def _add(self, written: _Written, line_end: int) -> None:
        upper, lower, continuation, gloss = written
        first = upper or lower or continuation
        line, regex = self._source.locate(first.at).line, None
        serves = _serves(self._text[first.at : line_end]) & self._noted(gloss, line)
        sides = [side.text if side else "" for side in (upper, lower)]
        if first.kind == "REGEX":
            regex = self._regex(first.at + 1, first.at + len(first.text) - 1)
            if regex is None:
                return
        entry = Entry(sides[0], sides[1], continuation.text, gloss, serves, self._source, line)
        self._entries.append(entry._replace(regex=regex))

    def _open_class(self, heading: _Word, serves: int) -> None:
        self._close_class()
        name = heading.text[len("LEXICON") :].lstrip(" \t\n\f\v")
        at = heading.at + len(heading.text) - len(name)
        new = ContinuationClass(name, self._source.locate(at))
        old = self.tree.classes.setdefault(name, new)
        if old is not new:
            place = old.location._replace(column=0)
            self._report(f"LEXICON {name} is already defined at {place}; join the two", at)
        self._headings.append((serves, old.entries))

    def _close_class(self) -> None:
        entries, self._entries, left = self._entries, [], BOTH
        for serves, owner in reversed(self._headings):
            if serves & left == BOTH:
                owner += entries
            else:
                here = serves & left
                owner += [e._replace(serves=e.serves & here) for e in entries if e.serves & here]
            left &= ~serves
            if not left:
                break

    def _recover(self, error: UnexpectedError, start: int) -> int:
        text = self._text
        first = re.compile(GAP).match(text, start).end()  # type: ignore[union-attr]
        if first == len(text):
            return first
        # An entry that runs on to another line has most likely lost its semicolon.
        first_end = text.index("\n", first)
        if error.at > first_end:
            self._report("this entry does not end; put its continuation class and a ; here", first)
        else:
            self._report(_fault(error, text[first : error.at]), error.at)
        return first_end + 1


def _misplaced(word: _Word, section: str) -> str:
    if section == "DEFINITIONS":
        return f"expected a definition such as Vowel = a | e ; or LEXICON, but found `{word.text}`"
    if section and word.kind == ";":
        return "symbols are listed with no ; after them, and entries need a heading: LEXICON Root"
    if section:
        return f"`{word.text[0]}` has a meaning in lexc; in a symbol, write it %{word.text[0]}"
    return f"expected Multichar_Symbols, Definitions or LEXICON, but found `{word.text}`"


def _fault(error: UnexpectedError, before: str) -> str:
    found = error.text
    if error.kind == ";" and not before:
        return "this ; ends no entry; remove it, or put a continuation class or # before it"
    if found == '"':
        return 'this gloss is not closed; end it with ", or write the symbol as %"'
    if found == "<" and not before:
        return "this regular expression is not closed; end it with >, or write the symbol as %<"
    if found == "%":
        return "a % at the end of a line escapes nothing; the symbol is written %%"
    if error.kind in ("REGEX", ":") or found == "<":
        return f"`{found[0]}` cannot stand here; the symbol is written %{found[0]}"
    if error.kind == "STRING":
        return (
            f"expected ; but found `{found}`; an entry is one string or upper:lower, then its "
            "continuation class, and a space in a string is written with a % before it"
        )
    wanted = "a continuation class, or # to end the word" if "STRING" in error.expected else ";"
    return f"expected {wanted}, but found `{found}`"


@cache
def _parser(*, in_definitions: bool = False) -> Parser:
    def token(kind: str, pattern: str) -> Token:
        return Token(kind, pattern, lambda match, n: _Word(kind, match[n], match.start(n)))

    def inside(stop: str) -> str:
        """A regex, up to a character that is not quoted, escaped or in a comment."""
        quoted = r'"(?:[^"\\\n]|\\.)*"|\{[^}\n>;]*\}|%.|->|\^[<>]|![^\n>]*(?![^\n>])'
        return rf'(?:{quoted}|\^(?![<>])|\{{(?![^}}\n>;]*\}})|[^"{{%^!{stop}])*'

    alone = rf"{_ENDED}(?![ \t]*[^ \t\n!;]*[ \t]*;)"  # or else it is the string of an entry
    tokens = [
        token("HEADING", rf"(?:LEXICON|Lexicon)[ \t]+{_STRING}"),
        token("STOP", rf"END{alone}"),
        token("SYMBOLS", rf"(?:Multichar_Symbols|MULTICHAR_SYMBOLS|Alphabets|ALPHABETS){alone}"),
        token("DEFINITIONS", rf"(?:Definitions|DEFINITIONS|Declarations|DECLARATIONS){alone}"),
        token("NO_FLAGS", rf"(?:NOFLAGS|NoFlags){_ENDED}"),
        *[token("DEFINITION", rf"[^\s!=;]+\s*={inside(';')};")] * in_definitions,
        token("STRING", _STRING),
        token("REGEX", rf"<{inside('>;')}>"),
        token("GLOSS", _GLOSS),
        LITERALS,
    ]
    builders: dict[str, Any] = {
        "bare": lambda *rest: _Written(None, None, *rest),
        "same": lambda both, *rest: _Written(both, both, *rest),
        "both": lambda upper, _, *rest: _Written(upper, *rest),
        "upper": lambda upper, _, *rest: _Written(upper, None, *rest),
        "lower": lambda _, *rest: _Written(None, *rest),
        "neither": lambda _, *rest: _Written(None, None, *rest),
        "regular": lambda both, *rest: _Written(both, both, *rest),
        "plain": lambda _: "",
        "glossed": lambda gloss, _: gloss.text[1:-1],
    }
    return Parser("lexc.lark", tokens, builders, gap=GAP)
