"""A lexicon as it was read: the definitions, tables and settings of all its files."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from tfs.errors import Message
from tfs.syntax.source import SegmentTable, Source
from tfs.syntax.terms import Definition

# What becomes of conflicts between twolc's `<=` rules: as with `hfst-twolc -R`, or without -R.
Conflicts = Literal["resolve", "keep"]


@dataclass(slots=True, eq=False)
class Table:
    """Entries as rows, stored by column so that 100,000 of them cost little."""

    file: str
    header_line: int
    paths: list[tuple[str, ...]]  # the columns other than the type's, in upper case
    types: list[str]  # each row's cell in the type column
    columns: list[list[str]]  # for each path, each row's cell; an empty cell says nothing
    lines: Sequence[int]


@dataclass(slots=True)
class LetterSet:
    """`%(letter-set (!x abc))`, or with a name that starts with `?`, a wild card."""

    name: str
    letters: str
    source: Source
    at: int


@dataclass(slots=True)
class Document:
    """The contents of a top file and of every file that it includes, with any faults in them."""

    top: Path
    definitions: list[Definition] = field(default_factory=list)  # in reading order
    tables: list[Table] = field(default_factory=list)
    segment_tables: list[SegmentTable] = field(default_factory=list)
    rule_files: list[Source] = field(default_factory=list)  # included twolc files, unparsed
    lexc_files: list[Source] = field(default_factory=list)  # unparsed too
    conflicts: dict[str, Conflicts] = field(default_factory=dict)  # by a rule file's source name
    letter_sets: list[LetterSet] = field(default_factory=list)
    settings: dict[str, list[str]] = field(default_factory=dict)  # of an ACE config.tdl
    digests: dict[Path, str] = field(default_factory=dict)  # "" for a file sought and not found
    messages: list[Message] = field(default_factory=list)
    unread: set[str] = field(default_factory=set)  # keys of definitions with a syntax error
    missing: list[str] = field(default_factory=list)  # included files that could not be read
