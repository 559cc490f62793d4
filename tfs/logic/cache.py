"""Keeps analysed grammars between runs, in the user's cache folder.

A cache entry is a checksum, a line of JSON, and the skeletons' programs. It lists the digest of
every file that was read, and each path at which an included file was looked for and not found. It
is used only while all of those are unchanged. Definitions are stored as offsets into their files,
and are parsed again when they are asked for.
"""

from __future__ import annotations

import json
import os
import sys
from array import array
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from functools import cache
from hashlib import sha256
from pathlib import Path
from typing import Any

from tfs.caching import cache_folder, code_digest, evict
from tfs.errors import Location, Message, TfsError
from tfs.files import write_atomically
from tfs.limits import limit
from tfs.logic.declarations import Declarations
from tfs.logic.features import Features
from tfs.logic.hierarchy import Hierarchy
from tfs.logic.signature import Signature, Skeletons
from tfs.shipped import shipped_folder
from tfs.syntax.decoding import decode, unsaved
from tfs.syntax.document import Document, LetterSet
from tfs.syntax.source import SegmentTable, Source
from tfs.syntax.terms import Definition

_CHECKSUM = sha256().digest_size

Span = tuple[int, int, int, bool, str | None]  # file, start, end, whether an instance, status


def fetch(lexicon: str) -> tuple[Document, Signature, Declarations] | None:
    """What was stored for a path or name, if it is still true. The document has no definitions."""
    try:
        entry = _entry(lexicon)
        data = entry.read_bytes()
        if data[:_CHECKSUM] != _checksum(entry, data[_CHECKSUM:]):
            return None
        line, _, programs = data[_CHECKSUM:].partition(b"\n")
        stored = json.loads(line)
        contents = _unchanged(stored["digests"])
    except (OSError, ValueError):
        return None
    if contents is None:
        return None
    with suppress(OSError):
        os.utime(entry)

    @cache
    def source(file: int) -> Source:
        name, path = stored["files"][file]
        read = Source(name, decode(contents[path], name))
        if file not in stored["segment_tables"]:
            return read
        from tfs.syntax.segments import read_segments

        return read_segments(read) or read

    spaces = [_Reread(spans, source) for spans in stored["spans"]]
    return _document(stored, source), _signature(stored, programs), Declarations(*spaces)


def store(
    lexicon: str, document: Document, signature: Signature, declarations: Declarations
) -> None:
    """Keep an analysis if that is possible. A cache that cannot be written does no harm."""
    # A file that could not be read has no digest, and a pipe cannot be read twice.
    if any(message.severity == "error" for message in document.messages) or not all(
        path.is_file() for path, digest in document.digests.items() if digest
    ):
        return
    files: dict[str, int] = {}

    def number(name: str) -> int:
        return files.setdefault(name, len(files))

    hierarchy, features, skeletons = signature.hierarchy, signature.features, signature.skeletons
    declared = range(hierarchy.declared_count)
    stored = {
        "top": str(document.top),
        "digests": {str(path): digest for path, digest in document.digests.items()},
        "tables": [number(table.file) for table in document.tables],
        "segment_tables": [number(table.name) for table in document.segment_tables],
        "rule_files": [number(source.name) for source in document.rule_files],
        "letter_sets": [
            (each.name, each.letters, number(each.source.name), each.at)
            for each in document.letter_sets
        ],
        "settings": document.settings,
        "messages": [(each.text, each.location, each.severity) for each in signature.messages],
        "hierarchy": (
            [hierarchy.name(t) for t in declared],
            [hierarchy.parents(t) for t in declared],
            [hierarchy.children(t) for t in range(len(declared), hierarchy.size)],
        ),
        "literals": hierarchy.literals,
        "features": (features.names, features.introducers, features.open_from),
        "capitalized": signature.capitalized,
        "ordering": signature.ordering,
        "starts": skeletons.starts,
        "operands": list(skeletons.operands.items()),
        "residual": sorted(skeletons.residual),
        "faulty": sorted(skeletons.faulty),
        "spans": [
            {
                key: [(number(d.source.name), d.at, d.end, d.instance, d.status) for d in each]
                for key, each in space.items()
            }
            for space in (declarations.types, declarations.defined, declarations.instances)
        ],
    }
    with suppress(OSError, TfsError):
        stored["files"] = [(name, str(Path(name).absolute())) for name in files]
        line = json.dumps(stored, separators=(",", ":"), check_circular=False)
        body = line.encode() + b"\n" + skeletons.programs.tobytes()
        entry = _entry(lexicon)
        entry.parent.mkdir(parents=True, exist_ok=True)
        write_atomically(entry, _checksum(entry, body) + body)
        evict(entry.parent)


def _entry(lexicon: str) -> Path:
    """The file for this name, as read from here, by this code, with these settings."""
    circumstances = (
        lexicon,
        str(Path(lexicon).absolute()),
        str(shipped_folder()),
        os.environ.get("TFS_ENCODING"),
        limit("nesting"),
        limit("bounds"),
        sys.byteorder,
        sys.version,
        code_digest("syntax", "logic"),
    )
    return cache_folder() / "grammars" / sha256(ascii(circumstances).encode()).hexdigest()[:32]


def _checksum(entry: Path, body: bytes) -> bytes:
    return sha256(entry.name.encode() + body).digest()


def _unchanged(digests: dict[str, str]) -> dict[str, bytes] | None:
    """The content of each file, if all are as they were."""
    contents = {}
    for name, digest in digests.items():
        path = Path(name)
        if not digest:
            if unsaved(path) or (path.exists() and not path.is_dir()):
                return None
        elif not path.is_file():
            return None
        else:
            contents[name] = unsaved(path) or path.read_bytes()
            if sha256(contents[name]).hexdigest() != digest:
                return None
    return contents


def _document(stored: dict[str, Any], source: Callable[[int], Source]) -> Document:
    document = Document(Path(stored["top"]), settings=stored["settings"])
    document.digests = {Path(name): digest for name, digest in stored["digests"].items()}
    document.rule_files = [source(file) for file in stored["rule_files"]]
    tables = map(source, stored["segment_tables"])
    document.segment_tables = [table for table in tables if isinstance(table, SegmentTable)]
    document.letter_sets = [
        LetterSet(name, letters, source(file), at)
        for name, letters, file, at in stored["letter_sets"]
    ]
    for file in stored["tables"]:
        from tfs.syntax.tables import read_table

        table, _ = read_table(source(file))
        document.tables += [table] if table else []
    return document


def _signature(stored: dict[str, Any], programs: bytes) -> Signature:
    hierarchy = Hierarchy(*stored["hierarchy"])
    for literal in stored["literals"]:
        hierarchy.intern(literal if isinstance(literal, str) else tuple(literal))
    skeletons = Skeletons(
        array("i", programs),
        stored["starts"],
        dict(stored["operands"]),
        set(stored["residual"]),
        set(stored["faulty"]),
    )
    statuses = {key: spans[0][-1] for key, spans in stored["spans"][-1].items()}
    messages = [
        Message(text, place and Location(*place), severity)
        for text, place, severity in stored["messages"]
    ]
    features = Features(*stored["features"])
    capitalized, ordering = stored["capitalized"], [*map(tuple, stored["ordering"])]
    return Signature(hierarchy, features, skeletons, statuses, capitalized, messages, ordering)


class _Reread(Mapping[str, list[Definition]]):
    """Definitions by key, each parsed on first use."""

    def __init__(self, spans: dict[str, list[Span]], source: Callable[[int], Source]) -> None:
        self._spans = spans
        self._source = source
        self._read: dict[str, list[Definition]] = {}

    def __getitem__(self, key: str) -> list[Definition]:
        if key not in self._read:
            self._read[key] = [self._parse(*span) for span in self._spans[key]]
        return self._read[key]

    def __contains__(self, key: object) -> bool:
        return key in self._spans

    def __iter__(self) -> Iterator[str]:
        return iter(self._spans)

    def __len__(self) -> int:
        return len(self._spans)

    def _parse(
        self, file: int, at: int, end: int, instance: bool, status: str | None
    ) -> Definition:
        from tfs.syntax.tdl import parse_definition

        definition = parse_definition(self._source(file), at, end)
        definition.instance, definition.status = instance, status
        return definition
