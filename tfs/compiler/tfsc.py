"""The `.tfsc` file: a header and the sections of a compiled lexicon. See docs/compiled.md."""

from __future__ import annotations

import sys
from array import array
from itertools import compress
from zlib import crc32

from tfs.automata.lookup import is_sound, is_within
from tfs.errors import Location, TfsError
from tfs.unimorph import split_tags

MAGIC = b"\x89TFSC\r\n\x1a"
VERSION = 1

# Three bytes that UTF-8 never uses, as the error handler "surrogateescape" reads them.
_STRING_END = "\udcff"
SLOT_END = "\udcfe"
UNKNOWN = "\udcfd"  # any symbol that the lexicon does not name

# A move has a pair's number or one of these.
NO_PAIR = -1
TO_CELL = -2

DECOMPOSED = 1  # the flag that says that the lookup table reads NFD

_TEXTS = ("tags", "cells", "lemmas", "keys", "lexical", "surface")
_NUMBERS = ("flags", "alphabet", "table", "moves", "entries", "paradigms")
_HEADER = len(MAGIC) + 8


class Image:
    """The sections of a file. Texts are packed strings, and the rest rows of integers."""

    __slots__ = _TEXTS + _NUMBERS

    tags: bytes
    cells: bytes  # tags joined by ;
    lemmas: bytes  # ascending
    keys: bytes  # for each row of `entries`, its slots, each followed by SLOT_END
    lexical: bytes  # the two sides of each pair
    surface: bytes
    flags: array[int]
    alphabet: array[int]  # the code points that OTHER does not stand for
    table: array[int]  # for tfs.automata.lookup
    moves: array[int]  # state, symbol read, pair, target
    entries: array[int]  # lemma, paradigm, start state, set of endings
    paradigms: array[int]  # paradigm, cell


def pack(strings: list[str]) -> bytes:
    return _STRING_END.join([*strings, ""]).encode("utf-8", "surrogateescape")


def unpack(text: bytes) -> list[str]:
    return text.decode("utf-8", "surrogateescape").split(_STRING_END)[:-1]


def cell_tags(image: Image) -> list[tuple[str, ...]]:
    return [tuple(split_tags(cell)) for cell in unpack(image.cells)]


def write(image: Image) -> bytes:
    sections = [getattr(image, name) for name in _TEXTS]
    sections += [_little_endian(getattr(image, name)).tobytes() for name in _NUMBERS]
    body = [part for data in sections for part in (len(data).to_bytes(8, "little"), data)]
    checksum = 0
    for part in body:
        checksum = crc32(part, checksum)
    return b"".join([MAGIC, VERSION.to_bytes(4, "little"), checksum.to_bytes(4, "little"), *body])


def read(data: bytes, location: Location | None = None) -> Image:
    """The sections, checked so that no use of them can go out of bounds."""

    def damaged(reason: str) -> TfsError:
        return TfsError(f"the compiled lexicon is damaged: {reason}; compile it again", location)

    if not data.startswith(MAGIC):
        raise TfsError("this is not a compiled lexicon; make one with tfs compile", location)
    if len(data) < _HEADER:
        raise damaged("it is cut short")
    view = memoryview(data)
    version = int.from_bytes(view[_HEADER - 8 : _HEADER - 4], "little")
    if version != VERSION:
        raise TfsError(
            f"the compiled lexicon has format version {version}, and this tfs reads version "
            f"{VERSION}; upgrade tfs or compile the lexicon again",
            location,
        )
    if crc32(view[_HEADER:]) != int.from_bytes(view[_HEADER - 4 : _HEADER], "little"):
        raise damaged("its checksum is wrong")
    image = Image()
    end = _HEADER
    for name in _TEXTS + _NUMBERS:
        start = end + 8
        end = start + int.from_bytes(view[end:start], "little")
        if end > len(data) or (name in _NUMBERS and (end - start) % 4):
            raise damaged(f"the section {name} is cut short")
        if name in _TEXTS:
            setattr(image, name, data[start:end])
        else:
            numbers = array("i")
            numbers.frombytes(view[start:end])
            setattr(image, name, _little_endian(numbers))
    if end != len(data):
        raise damaged("it goes on past its last section")
    faulty = _faulty_section(image)
    if faulty:
        raise damaged(f"the section {faulty} does not fit the others")
    return image


def _little_endian(numbers: array[int]) -> array[int]:
    if sys.byteorder == "big":
        numbers = numbers[:]
        numbers.byteswap()
    return numbers


def _faulty_section(image: Image) -> str | None:
    marks = {"keys": b"\xfe", "lexical": b"\xfd", "surface": b"\xfd"}
    count = {}
    for name in _TEXTS:
        text = getattr(image, name)
        count[name] = text.count(b"\xff")
        try:
            text.replace(b"\xff", b" ").replace(marks.get(name, b"\xff"), b" ").decode()
        except UnicodeDecodeError:
            return name
    moves, entries, paradigms = image.moves, image.entries, image.paradigms
    cells = compress(moves[3::4], map(TO_CELL.__eq__, moves[2::4]))
    sound = {
        "flags": len(image.flags) == 1 and image.flags[0] in (0, DECOMPOSED),
        "surface": count["surface"] == count["lexical"]
        and all(
            pair == (UNKNOWN, UNKNOWN) or UNKNOWN not in "".join(pair)
            for pair in zip(unpack(image.lexical), unpack(image.surface), strict=True)
        ),
        "alphabet": is_within(image.alphabet, 1, 0, 0, sys.maxunicode + 1)
        and not any(0xD800 <= point < 0xE000 for point in image.alphabet),
        "table": is_sound(image.table, count["lemmas"], count["cells"]),
        "moves": is_within(moves, 4, 2, TO_CELL, count["lexical"])
        and is_within(array("i", cells), 1, 0, 0, count["cells"]),
        "entries": len(entries) == 4 * count["keys"]
        and is_within(entries, 4, 0, 0, count["lemmas"]),
        "paradigms": is_within(paradigms, 2, 1, 0, count["cells"]),
    }
    return next((name for name, holds in sound.items() if not holds), None)
