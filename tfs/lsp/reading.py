"""A worker's quick look at a project: its top, its files, its names, and the faults in those."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from tfs.errors import Message, TfsError
from tfs.logic.hierarchy import TOP
from tfs.syntax.decoding import read_bytes
from tfs.syntax.document import Document
from tfs.syntax.includes import load_document

_ENTRANCES = ("ace/config.tdl", "config.tdl", "lkb/script", "script")
_LEVELS = 4  # folders in which a top is sought: the file's own, and those above it


@dataclass
class Reading:
    top: str
    files: list[str]
    messages: list[Message] = field(default_factory=list)
    types: dict[str, str] = field(default_factory=dict)  # as spelled, by key; `defined` among them
    defined: dict[str, str] = field(default_factory=dict)
    instances: dict[str, str] = field(default_factory=dict)
    features: dict[str, str] = field(default_factory=dict)  # each with the type that introduces it
    instance_files: set[str] = field(default_factory=set)  # those that define nothing else


def read(top: str) -> Reading:
    """The faults of syntax and of names, which show before any unification."""
    from tfs.compiler.engines import Engines

    try:
        document = load_document(top)
    except TfsError as error:
        return Reading(top, [top], [error.message])
    reading = Reading(top, _files(document))
    if document.lexc_files or (document.rule_files and not document.definitions):
        reading.messages = [*document.messages, *_finite_state_faults(document)]
        return reading
    grammar = Engines.of(document).grammar
    reading.messages = grammar.messages
    types = {each.source.name for each in document.definitions if not each.instance}
    for each in document.definitions:
        if each.operator == "==":
            reading.defined[each.key] = reading.types[each.key] = each.name
        elif each.operator == ":=":
            (reading.instances if each.instance else reading.types)[each.key] = each.name
    reading.instance_files = set(reading.files) - {os.path.abspath(name) for name in types}  # noqa: PTH100
    features, hierarchy = grammar.features, grammar.hierarchy
    for name, introducer in zip(features.names, features.introducers, strict=True):
        reading.features[name] = "" if introducer == TOP else hierarchy.name(introducer).lower()
    return reading


def _finite_state_faults(document: Document) -> Iterator[Message]:
    from tfs.syntax.lexc import read_lexc
    from tfs.syntax.twolc import parse_twolc

    yield from read_lexc(document.lexc_files).messages
    for source in document.rule_files:
        try:
            parse_twolc(source)
        except TfsError as error:
            yield error.message


def _files(document: Document) -> list[str]:
    return [os.path.normpath(path) for path, digest in document.digests.items() if digest]


def top_of(file: str) -> str:
    """The outermost file nearby that includes this one, or else the file itself.

    A grammar's configuration or script is preferred, and then the nearest top.
    """
    folders = list(Path(file).parents)[:_LEVELS]
    nearby = [folder / name for folder in folders for name in _ENTRANCES]
    for folder in folders:
        with suppress(OSError):
            nearby += sorted(folder.glob("*.tdl"))
    texts: dict[Path, bytes] = {}
    for path in nearby:
        with suppress(TfsError):
            texts[path] = read_bytes(path) if path.is_file() else b""

    def includers(included: Path) -> list[Path]:
        """A guess from the text, since loading every candidate would take too long."""
        stem = re.escape(os.fsencode(included.stem))
        mention = re.compile(rb'["/\\]%s(?:\.\w+)?"' % stem)
        return [path for path, text in texts.items() if path != included and mention.search(text)]

    above, roots = [Path(file)], []
    for path in above:
        outer = includers(path)
        above += [each for each in outer if each not in above]
        roots += [] if outer else [path]
    for candidate in (*sorted(set(roots) & {*texts}, key=nearby.index), *above[:0:-1]):
        with suppress(TfsError):
            if str(candidate) == file or file in _files(load_document(candidate)):
                return str(candidate)
    return file
