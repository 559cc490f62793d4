"""The `.tfsc` file: a header and the sections of a compiled lexicon. See docs/files.md."""

from __future__ import annotations

import sys
from array import array
from collections.abc import Sequence
from zlib import crc32

from tfs.automata import lookup, soundness
from tfs.errors import Location, TfsError
from tfs.unimorph import split_tags

MAGIC = b"\x89TFSC\r\n\x1a"
_QUICKLY_CHECKED = 200_000  # integers of a table
VERSION = 2

_STRING_END = "\udcff"  # the byte FF, which UTF-8 never uses, as "surrogateescape" reads it

DECOMPOSED = 1  # the flag that says that the lookup table reads NFD
DOUBTFUL = 2  # some words are for the unifier to decide; only the cache holds such a lexicon
PIECES = 4  # hits name pieces of an analysis, which `lemmas` holds; see automata.lookup_pieces
CHAINS = 8  # of lexical rules; the numbers of a `ChainBounds` follow the flags

# For each version, its sections of bytes and then those of integers.
_SECTIONS = {
    1: (
        ("tags", "cells", "lemmas", "keys", "lexical", "surface"),
        ("flags", "alphabet", "table", "moves", "rows", "paradigms"),
    ),
    2: (
        ("tags", "cells", "lemmas", "strings", "graph"),
        ("flags", "alphabet", "table", "events", "entries", "automata"),
    ),
}
_HEADER = len(MAGIC) + 8


class Image:
    """The sections of a file. Texts are packed strings, and the rest rows of integers.

    Lookup needs only the first seven. A file of version 1 has its own in place of the others, until
    `version1.migrate` replaces them.
    """

    version = VERSION

    tags: bytes
    cells: bytes  # tags joined by ;
    lemmas: bytes  # ascending
    flags: array[int]
    alphabet: array[int]  # the code points that OTHER does not stand for
    table: array[int]  # this and the events are for tfs.automata.lookup
    events: array[int]

    entries: array[int]  # the lemma of each entry, class by class
    strings: bytes  # the entries' other columns
    graph: bytes  # for tfs.compiler.storage
    automata: array[int]
    casing = b""  # the lexicon's own small letters; a last section, unless it is empty

    keys: bytes
    lexical: bytes
    surface: bytes
    moves: array[int]
    rows: array[int]
    paradigms: array[int]


def pack(strings: Sequence[str]) -> bytes:
    return _STRING_END.join([*strings, ""]).encode("utf-8", "surrogateescape")


def pack_rows(columns: Sequence[Sequence[str]], count: int, end: str) -> bytes:
    """A string for each row: its cells, each followed by `end`."""
    step = 2 * len(columns) + 1
    parts = [end] * (step * count)
    for number, column in enumerate(columns):
        parts[2 * number :: step] = column
    parts[step - 1 :: step] = [_STRING_END] * count
    return "".join(parts).encode("utf-8", "surrogateescape")


def unpack(text: bytes) -> list[str]:
    return text.decode("utf-8", "surrogateescape").split(_STRING_END)[:-1]


def cell_tags(image: Image) -> list[tuple[str, ...]]:
    return [tuple(split_tags(cell)) for cell in unpack(image.cells)]


def damaged(reason: str, location: Location | None = None) -> TfsError:
    return TfsError(f"the compiled lexicon is damaged: {reason}; compile it again", location)


def write(image: Image) -> bytes:
    texts, numbers = _SECTIONS[image.version]
    sections = [memoryview(getattr(image, name)) for name in texts]
    sections += [memoryview(_little_endian(getattr(image, name))) for name in numbers]
    sections += [memoryview(image.casing)] if image.casing else []
    body = [part for data in sections for part in (data.nbytes.to_bytes(8, "little"), data)]
    checksum = 0
    for part in body:
        checksum = crc32(part, checksum)
    header = [MAGIC, image.version.to_bytes(4, "little"), checksum.to_bytes(4, "little")]
    return b"".join([*header, *body])


def read(data: bytes, location: Location | None = None) -> Image:
    """The sections, checked so that lookup cannot go out of bounds.

    The word graph is checked when it is first read, since lookup seldom needs it.
    """
    if not data.startswith(MAGIC):
        raise TfsError("this is not a compiled lexicon; make one with tfs compile", location)
    if len(data) < _HEADER:
        raise damaged("it is cut short", location)
    view, image = memoryview(data), Image()
    image.version = int.from_bytes(view[_HEADER - 8 : _HEADER - 4], "little")
    if image.version not in _SECTIONS:
        raise TfsError(
            f"the compiled lexicon has format version {image.version}, and this tfs reads up to "
            f"version {VERSION}; upgrade tfs or compile the lexicon again",
            location,
        )
    if crc32(view[_HEADER:]) != int.from_bytes(view[_HEADER - 4 : _HEADER], "little"):
        raise damaged("its checksum is wrong", location)
    image.events, image.entries, image.strings = array("i"), array("i"), b""
    end, (texts, rows) = _HEADER, _SECTIONS[image.version]
    for name in texts + rows:
        start = end + 8
        end = start + int.from_bytes(view[end:start], "little")
        if end > len(data) or (name in rows and (end - start) % 4):
            raise damaged(f"the section {name} is cut short", location)
        if name in texts:
            setattr(image, name, data[start:end])
        else:
            numbers = array("i")
            numbers.frombytes(view[start:end])
            setattr(image, name, _little_endian(numbers))
    if int.from_bytes(view[end : end + 8], "little") == len(data) - end - 8 > 0:
        image.casing, end = data[end + 8 :], len(data)
    if end != len(data):
        raise damaged("it goes on past its last section", location)
    if faulty := _faulty_section(image):
        raise damaged(f"the section {faulty} does not fit the others", location)
    return image


def _little_endian(numbers: array[int]) -> array[int]:
    if sys.byteorder == "big":
        numbers = numbers[:]
        numbers.byteswap()
    return numbers


def _are_flags(image: Image, tags: int) -> bool:
    flags, *rest = image.flags or [-1]
    if flags & ~DECOMPOSED == CHAINS:
        is_within = all(0 <= tag < tags for tag in rest[2:])
        return is_within and len(rest) > 1 and 0 <= rest[1] <= rest[0] and image.version > 1
    return not rest and 0 <= flags <= DECOMPOSED | DOUBTFUL | PIECES


def require_sound_table(image: Image, location: Location | None) -> None:
    """For a reader of the whole table, which may have been too large to check on opening."""
    if not lookup.IS_COMPILED and (name := _faulty_section(image, is_thorough=True)):
        raise damaged(f"the section {name} does not fit the others", location)


def _faulty_section(image: Image, *, is_thorough: bool = False) -> str | None:
    for name in ("tags", "cells", "lemmas", "strings", "casing"):
        try:
            getattr(image, name).replace(b"\xff", b" ").decode()
        except UnicodeDecodeError:
            return name
    tags, cells, lemmas = (text.count(b"\xff") for text in (image.tags, image.cells, image.lemmas))
    sound = {
        "flags": _are_flags(image, tags),
        "alphabet": soundness.is_within(image.alphabet, 1, 0, 0, sys.maxunicode + 1)
        and not any(0xD800 <= point < 0xE000 for point in image.alphabet),
        "events": soundness.are_sound(image.events, lemmas, tags),
    }
    # The interpreter would be slow on a large table, and checks each index as it goes.
    if lookup.IS_COMPILED or is_thorough or len(image.table) < _QUICKLY_CHECKED:
        sound["table"] = soundness.is_sound(image.table, lemmas, cells, len(image.events))
        sound["entries"] = soundness.is_within(image.entries, 1, 0, 0, lemmas)
    return next((name for name, holds in sound.items() if not holds), None)
