"""The one place where bytes become text: in NFC, with \\n for every line end."""

from __future__ import annotations

import codecs
import os
from unicodedata import normalize

from tfs.errors import Location, TfsError
from tfs.limits import exceeded, limit

# Lookup in a compiled file imports this module, so it stays clear of re, pathlib and typing.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import IO

    from tfs.syntax.source import Source

_MARKS = (  # UTF-32's little-endian mark starts with UTF-16's, so it comes first
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (codecs.BOM_UTF8, "utf-8"),
)
_OTHER_FORMATS = {  # by their first bytes
    (b"PK\x03\x04", b"\xd0\xcf\x11\xe0"): (
        "a workbook, a document or an archive; save it as CSV or plain text in UTF-8"
    ),
    (b"\x1f\x8b", b"\xfd7zXZ", b"\x28\xb5\x2f\xfd"): "a compressed file; unpack it first",
    (b"{\\rtf1",): "rich text (RTF); save it as plain text in UTF-8",
    (b"<!DOCTYPE html", b"<!doctype html"): "a web page; download the raw file instead",
    (b"\x89TFSC",): "a compiled lexicon, which is read only as a LEXICON whose name ends in .tfsc",
}
_EMACS_GUESSES = ("undecided", "prefer-utf-8", "raw-text", "no-conversion", "binary")
_EMACS_NAMES = {
    "japanese-iso-8bit": "euc-jp",
    "euc-japan": "euc-jp",
    "euc-japan-1990": "euc-jp",
    "junet": "iso-2022-jp",
    "korean-iso-8bit": "euc-kr",
    "euc-korea": "euc-kr",
    "chinese-iso-8bit": "gb2312",
    "euc-china": "gb2312",
    "cn-gb": "gb2312",
    "cn-gb-2312": "gb2312",
    "cn-big5": "big5",
    "cyrillic-iso-8bit": "iso-8859-5",
    "cyrillic-koi8": "koi8-r",
    "koi8": "koi8-r",
    "cyrillic-alternativnyj": "cp866",
    "greek-iso-8bit": "iso-8859-7",
    "hebrew-iso-8bit": "iso-8859-8",
    "th-tis620": "tis620",
    "latin-0": "iso-8859-15",
    "iso-safe": "ascii",
}
_NOT_TEXT = "this is not text, for it holds a zero byte; save it as plain text in UTF-8"
_COMMENTED = (".tdl", ".lsp", ".lisp", "script")  # the files whose comments start with ;
_CHUNK = 1 << 16
_LONGEST_LINE = 16  # characters for each symbol that a word may have, as in a TDL list


# The texts that an editor has not saved, by absolute path. Only the language server fills it.
UNSAVED: dict[str, bytes] = {}


def unsaved(path: str | os.PathLike[str]) -> bytes | None:
    return UNSAVED.get(os.path.abspath(path)) if UNSAVED else None  # noqa: PTH100


def read_bytes(path: str | os.PathLike[str]) -> bytes:
    if text := unsaved(path):
        return text
    try:
        with open(path, "rb") as file:  # noqa: PTH123
            return file.read()
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        reason = "it is a folder" if isinstance(error, IsADirectoryError) else reason
        raise TfsError(f"cannot read it: {reason}", Location(str(path))) from error


def read_source(path: str | os.PathLike[str]) -> Source:
    from tfs.syntax.source import Source

    return Source(str(path), decode(read_bytes(path), str(path)))


def decode(data: bytes, name: str) -> str:
    """The text of a whole file. `name` is for messages."""
    marked = _marked_encoding(data, name) or _declared_encoding(data, name)
    encoding = marked or "utf-8"
    if encoding == "utf-8" and _fallback() and not _is_utf8(data):
        encoding = _fallback()
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        if not (encoding == "utf-8" and name.endswith(_COMMENTED) and _is_utf8(_uncommented(data))):
            raise _undecodable(error, encoding, name, 1) from error
        text = data.decode(encoding, "replace")
    return _tidy(text, name, 1).removesuffix("\x1a")  # DOS's end-of-file mark


def _uncommented(tdl: bytes) -> bytes:
    """Old grammars have comments in other encodings, which the usual tools never decode."""
    import re

    from tfs.syntax.patterns import BLOCK_COMMENT, DOCSTRING, STRING

    kept = rf"([%\\][\s\S]|{DOCSTRING}|{STRING})"
    return re.sub(rf"{kept}|;[^\r\n]*|{BLOCK_COMMENT}".encode(), rb"\1", tdl)


def line_batches(stream: IO[bytes], name: str) -> Iterator[list[str]]:
    """The lines of a stream, in the batches in which they arrive: a caller can flush after each."""
    return (block.split("\n") for block in line_blocks(stream, name))


def line_blocks(stream: IO[bytes], name: str) -> Iterator[str]:
    """Each batch of lines as one text, without the end of its last."""
    read = getattr(stream, "read1", stream.read)
    data = read(_CHUNK)
    while 0 < len(data) < 4 and b"\n" not in data and (more := read(_CHUNK)):
        data += more
    encoding = _marked_encoding(data, name) or "utf-8"
    decoder = codecs.getincrementaldecoder(encoding)()
    line = 1
    unfinished: list[str] = []
    after_return = False
    while True:
        fault = None
        try:
            text = decoder.decode(data, final=not data)
        except UnicodeDecodeError as error:
            if encoding == "utf-8" and _fallback() not in ("", "utf-8"):
                encoding, data = _fallback(), error.object
                decoder = codecs.getincrementaldecoder(encoding)()
                continue
            fault = _undecodable(error, encoding, name, line)
            text = error.object[: error.start].decode(encoding, "replace")
        if text:
            skip = after_return and text[0] == "\n"
            after_return = text[-1] == "\r"
            text = text[skip:]
        cut = max(text.rfind("\n"), text.rfind("\r")) + 1
        if cut:
            block = _tidy("".join(unfinished) + text[:cut], name, line)
            unfinished.clear()
            line += block.count("\n")
            yield block[:-1]
        unfinished.append(text[cut:])
        if fault:
            raise fault
        if len(unfinished) > _LONGEST_LINE and not cut:
            _check_length(sum(map(len, unfinished)), Location(name, line))
        if not data:
            break
        data = read(_CHUNK)
    if last := _tidy("".join(unfinished), name, line).removesuffix("\x1a"):
        yield last


def _check_length(characters: int, location: Location) -> None:
    """A stream with no line end would otherwise fill the memory."""
    if characters > _LONGEST_LINE * limit("word"):
        raise exceeded("word", "this line has more than {} symbols", location)


def _tidy(text: str, name: str, line: int) -> str:
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if "\0" in text:
        raise TfsError(_NOT_TEXT, Location(name, line + text.count("\n", 0, text.index("\0"))))
    if "\u200b" in text:  # zero-width spaces come with text pasted from the web
        text = "\n".join(line.strip("\u200b") for line in text.split("\n"))
    # Files that were joined have byte-order marks in the middle too.
    return normalize("NFC", text.replace("\ufeff", ""))


def _marked_encoding(data: bytes, name: str) -> str | None:
    """The encoding that a byte-order mark shows, or the zero bytes of a wide encoding."""
    for marks, format in _OTHER_FORMATS.items():
        if data.startswith(marks):
            raise TfsError(f"this is {format}", Location(name))
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:4096]
    if 0 not in head:
        return None
    for encoding in ("utf-32-le", "utf-32-be"):
        if _is_wide_text(head, encoding):
            return encoding
    encoding = "utf-16-le" if head[1::2].count(0) >= head[::2].count(0) else "utf-16-be"
    return encoding if _is_wide_text(head, encoding) else None


def _is_wide_text(head: bytes, encoding: str) -> bool:
    try:
        text = codecs.getincrementaldecoder(encoding)().decode(head)
    except UnicodeDecodeError:
        return False
    # UTF-8 with a stray zero byte also decodes as UTF-16, but then its line ends are lost.
    return "\0" not in text and ("\n" in text or "\r" in text or head.count(0) * 4 > len(head))


def _declared_encoding(data: bytes, name: str) -> str | None:
    """The encoding that a `coding:` comment on the first line names."""
    first = data[:400].partition(b"\n")[0].partition(b"\r")[0].lower()
    if b"coding" not in first:
        return None
    import re

    match = re.match(rb"\s*[;!#].*?\bcoding\s*[:=]\s*([\w.-]*\w)", first)
    if not match:
        return None
    # Emacs adds the kind of line end to the name, and has names of its own.
    ending = "(-with-signature|-emacs|-auto|-hfs|-nfd)?(-unix|-dos|-mac)?$"
    declared = re.sub(ending, "", match[1].decode())
    if declared in _EMACS_GUESSES:
        return None
    declared = re.sub("^(iso-)?latin-", "latin", _EMACS_NAMES.get(declared, declared))
    # Others are a usual name after that of a language, as in cyrillic-koi8-r and chinese-big5.
    declared = re.sub("^(mule|chinese|cyrillic|japanese|korean|thai)-", "", declared)
    encoding = _codec(declared, "the coding comment", name)
    # A comment that could be read as ASCII is not in a wide encoding: the file was saved anew.
    return None if encoding.startswith(("utf-16", "utf-32")) else encoding


def _fallback() -> str:
    chosen = os.environ.get("TFS_ENCODING")
    return _codec(chosen, "--encoding (TFS_ENCODING)") if chosen else ""


def _codec(encoding: str, origin: str, name: str | None = None) -> str:
    try:
        b"text".decode(encoding, "replace")  # refuses the codecs that do not give text
        return codecs.lookup(encoding).name
    except (LookupError, ValueError) as error:
        raise TfsError(
            f"{origin} names the unknown encoding {encoding!r}; "
            "use a name such as utf-8, cp1252 or euc-jp",
            Location(name, 1) if name else None,
        ) from error


def _is_utf8(data: bytes) -> bool:
    try:
        data.decode()
    except UnicodeDecodeError:
        return False
    return True


def _undecodable(error: UnicodeDecodeError, encoding: str, name: str, line: int) -> TfsError:
    before = error.object[: error.start].decode(encoding, "replace").replace("\r\n", "\n")
    location = Location(name, line + before.count("\n") + before.count("\r"))
    byte = error.object[error.start : error.start + 1]
    text = f"the byte 0x{byte.hex().upper()} is not valid {encoding.upper()}"
    if encoding != "utf-8":
        return TfsError(f"{text}; the file is cut short or has another encoding", location)
    if 0 in error.object:
        return TfsError(_NOT_TEXT, location)
    letter = byte.decode("cp1252", "ignore")
    reading = f", where it is {letter!r}" if letter else ""
    return TfsError(
        f"{text}; the file may be in a code page such as Windows-1252{reading}. "
        "Save it as UTF-8, or name its encoding, as in --encoding cp1252",
        location,
    )
