import io
import random
from unicodedata import normalize

import pytest

from tfs.errors import TfsError
from tfs.syntax.decoding import decode, line_batches

TEXT = "hören\n\nİı ß null\n한국\n"


def lines(stream, name):
    return (line for batch in line_batches(stream, name) for line in batch)


class Trickle(io.BytesIO):
    """A pipe that gives a few bytes at a time."""

    def read1(self, size):
        return super().read1(7)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_every_way_of_saving_gives_the_same_text(encoding, mark, end):
    saved = (mark + normalize("NFD", TEXT).replace("\n", end)).encode(encoding)
    assert decode(saved, "f") == TEXT
    assert list(lines(Trickle(saved), "f")) == TEXT.splitlines()


def test_a_code_page_is_not_guessed(monkeypatch):
    saved = "a\r\nhören".encode("cp1252")
    with pytest.raises(TfsError, match=r"f:2: .*Windows-1252, where it is 'ö'.*--encoding"):
        decode(saved, "f")
    stream = lines(io.BytesIO(saved), "f")
    assert next(stream) == "a"
    with pytest.raises(TfsError, match="f:2: "):
        next(stream)
    monkeypatch.setenv("TFS_ENCODING", "cp1252")
    assert decode(saved, "f") == "a\nhören"
    assert list(lines(Trickle(saved), "f")) == ["a", "hören"]
    assert decode(TEXT.encode(), "f") == TEXT


@pytest.mark.parametrize(
    ("comment", "encoding", "word"),
    [
        (";;; -*- Mode: TDL; Coding: euc-jp -*-", "euc-jp", "日本"),
        ("; coding: iso-latin-1-unix", "latin-1", "hör"),
        ("; coding: utf-8", "utf-16", "hör"),
    ],
)
def test_coding_comments(comment, encoding, word):
    assert decode(f"{comment}\n{word}".encode(encoding), "f") == f"{comment}\n{word}"


@pytest.mark.parametrize(
    ("saved", "words"),
    [
        (b"; coding: hex\n", "unknown encoding 'hex'"),
        (b"PK\x03\x04\x14\0", "workbook"),
        (b"one\ntwo\0three\nfour\n", "f:2: error: this is not text"),
        ("abc".encode("utf-16")[:-1], "cut short"),
    ],
)
def test_what_is_not_text_is_refused(saved, words):
    with pytest.raises(TfsError, match=words):
        decode(saved, "f")


def test_streams_and_whole_files_agree_on_any_bytes():
    generator = random.Random(1)
    pieces = [b"a", b"a", b"\n", b"\r\n", b"\0", b"\xff\xfe", b"\xc3\xb6", b"\xcc\x88", b"\xd8"]

    def outcome(read, saved):
        try:
            return read(saved)
        except TfsError:
            return None

    for _ in range(3000):
        saved = b"".join(generator.choices(pieces, k=generator.randint(0, 6)))
        whole = outcome(lambda data: decode(data, "f").splitlines(), saved)
        assert outcome(lambda data: list(lines(io.BytesIO(data), "f")), saved) == whole
