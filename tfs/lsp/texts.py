"""Files as the editor has them, and offsets in them as the protocol counts."""

from __future__ import annotations

import os
import re
from bisect import bisect_right
from codecs import BOM_UTF8
from functools import lru_cache
from unicodedata import normalize

from lsprotocol import types as lsp
from pygls.lsp.server import LanguageServer
from pygls.uris import from_fs_path, to_fs_path

from tfs.errors import TfsError
from tfs.syntax.decoding import decode, read_bytes


class Texts:
    def __init__(self, server: LanguageServer) -> None:
        self._server = server
        self.open: dict[str, str] = {}  # the editor's own spelling of each open file's URI

    def file(self, uri: str) -> str:
        return os.path.normpath(to_fs_path(uri) or uri)

    def uri(self, file: str) -> str:
        return self.open.get(file) or from_fs_path(file) or file

    def text(self, file: str) -> str:
        if file in self.open:
            return self._server.workspace.get_text_document(self.open[file]).source
        return _saved(file)

    def unsaved(self) -> dict[str, bytes]:
        """The mark at the start overrides an encoding that the file may declare."""
        texts = {file: self.text(file) for file in self.open}
        return {
            file: BOM_UTF8 + text.encode(errors="replace")
            for file, text in texts.items()
            if text != _saved(file) or not text
        }

    def line(self, file: str, number: int) -> tuple[int, str]:
        """The offset and the text of a line, counted from 0. Past the end, of the last line."""
        text = self.text(file)
        starts = _line_starts(text)
        start = starts[max(0, min(number, len(starts) - 1))]
        end = _LINE_END.search(text, start)
        return start, text[start : end.start() if end else len(text)]

    def offset(self, file: str, position: lsp.Position) -> int:
        start, line = self.line(file, position.line)
        units = self._server.workspace.position_codec.client_num_units
        ends = range(len(line) + 1)
        return start + bisect_right(ends, position.character, key=lambda end: units(line[:end])) - 1

    def range(self, file: str, start: int, end: int) -> lsp.Range:
        text, units = self.text(file), self._server.workspace.position_codec.client_num_units
        starts = _line_starts(text)

        def position(offset: int) -> lsp.Position:
            line = bisect_right(starts, offset) - 1
            return lsp.Position(line, units(text[starts[line] : offset]))

        return lsp.Range(position(start), position(end))

    def location(self, file: str, start: int, end: int) -> lsp.Location:
        return lsp.Location(self.uri(file), self.range(file, start, end))


_LINE_END = re.compile(r"\r\n?|\n")


@lru_cache(256)
def _line_starts(text: str) -> list[int]:
    return [0, *(match.end() for match in _LINE_END.finditer(text))]


def _saved(file: str) -> str:
    try:
        status = os.stat(file)  # noqa: PTH116
        return _decoded(file, status.st_mtime_ns, status.st_size)
    except (OSError, ValueError, TfsError):
        return ""


@lru_cache(256)
def _decoded(file: str, _changed: int, _size: int) -> str:
    """An editor does not compose accents as the readers do, so where it can be, this is raw."""
    data = read_bytes(file)
    text, raw = decode(data, file), data.decode("utf-8-sig", "replace")
    return raw if normalize("NFC", _LINE_END.sub("\n", raw)) == text else text
