import io
import random
import re
import zlib
from array import array
from pathlib import Path
from zlib import crc32

import pytest

from tests.compiler.paradigms import sample
from tfs.compiler import tfsc
from tfs.compiler.compiled import CompiledLexicon
from tfs.compiler.export import export
from tfs.errors import TfsError

FIXTURE = Path(__file__).with_name("version1.tfsc")
VERSION_2 = FIXTURE.with_name("version2.tfsc")  # compiled from graphs.derivational


def test_a_file_of_version_1_still_opens():
    lexicon = CompiledLexicon.open(FIXTURE)
    assert lexicon.analyze("kaufe ein") == [("einkaufen", "kaufe ein", ("V", "1", "SG"))]
    assert [row.form for row in lexicon.generate("beten")] == ["bete", "betest", "betet"]
    assert lexicon.gloss("betest")[0].underlying == "bet-st"


def test_a_file_of_version_2_still_opens():
    lexicon = CompiledLexicon.open(VERSION_2)
    row = ("lesen", "unlesbarkeit", ("V", "A", "NEG", "N", "SG"))
    assert lexicon.analyze("unlesbarkeit") == lexicon.generate("lesen", "NEG;SG")[:1] == [row]
    assert lexicon.gloss("stadthäuse")[0].underlying == "stadt-haus-e"


def test_version_1_is_saved_as_version_2():
    old = CompiledLexicon.open(FIXTURE)
    assert old.to_bytes()[8] == 2
    assert CompiledLexicon.from_bytes(old.to_bytes()).generate() == old.generate()


def test_saving_keeps_everything(tmp_path):
    sample().save(tmp_path / "x.tfsc")
    opened = CompiledLexicon.open(tmp_path / "x.tfsc")
    assert opened.generate() == sample().generate()
    assert opened.to_bytes() == sample().to_bytes()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda data: b"a := b.", "not a compiled lexicon"),
        (lambda data: data[:8] + b"\3" + data[9:], "format version 3.*upgrade tfs"),
        (lambda data: data[:10], "cut short"),
        (lambda data: data + b"\0", "damaged"),
    ],
)
def test_a_refusal_names_the_file_and_the_cause(tmp_path, change, message):
    (tmp_path / "x.tfsc").write_bytes(change(FIXTURE.read_bytes()))
    with pytest.raises(TfsError, match=f"x.tfsc: error: .*{message}"):
        CompiledLexicon.open(tmp_path / "x.tfsc")


def test_every_changed_byte_and_every_cut_is_an_error():
    data = FIXTURE.read_bytes()
    for place in range(len(data)):
        for damaged in (data[:place], data[:place] + bytes([data[place] ^ 4]) + data[place + 1 :]):
            with pytest.raises(TfsError):
                CompiledLexicon.from_bytes(damaged)


@pytest.mark.parametrize(
    "table",
    [
        [],
        [1, 0, 97],  # cut short
        [-1, 1],
        [1, 0, 97, 2],  # into the middle of a record
        [2, 0, 98, 0, 97, 0],
        [1, 0, 0xDD2B, 0],
        [0, 1, 1000, 0],  # no such lemma
        [0, 1, 1000, -1],  # no such cell
        [2**31 - 1, 2**31 - 1],
    ],
)
def test_an_unsound_table_is_refused(table):
    image = tfsc.read(FIXTURE.read_bytes())
    image.table = array("i", table)
    with pytest.raises(TfsError, match="section table"):
        CompiledLexicon.from_bytes(tfsc.write(image))


def use(lexicon, words, word):
    lexicon.analyze_stream(io.BytesIO("\n".join(words).encode()), io.BytesIO())
    "".join(map(str, lexicon.generate(depth=1) + lexicon.gloss(word))).encode()
    export(lexicon, "hfst", 1).encode()


def test_a_graph_that_was_tampered_with_never_crashes(monkeypatch):
    monkeypatch.setenv("TFS_MAX_RESULTS", "3")
    rng, image = random.Random(1), tfsc.read(VERSION_2.read_bytes())
    text, refused = zlib.decompress(image.graph).decode(), 0
    values = list(re.finditer(r'-?\d+|"[^"]*"|true|false|null|\[\]', text))
    for value in rng.sample(values, 200):
        other = rng.choice(["0", "1", "2", "-1", "99", '""', '"\\udc80"', "[]", "null", "1e999"])
        image.graph = zlib.compress((text[: value.start()] + other + text[value.end() :]).encode())
        try:
            use(CompiledLexicon.from_bytes(tfsc.write(image)), [], "unlesbar")
        except TfsError:
            refused += 1
    assert 0 < refused < 200


@pytest.mark.parametrize("fixture", [FIXTURE, VERSION_2])
def test_damage_under_a_right_checksum_never_crashes(fixture, monkeypatch):
    monkeypatch.setenv("TFS_MAX_RESULTS", "3")
    rng = random.Random(1)
    data = fixture.read_bytes()
    words = [row.form for row in CompiledLexicon.from_bytes(data).generate(depth=2)][:40]
    opened = 0
    for _ in range(300):
        body = bytearray(data[16:])
        for _ in range(rng.randint(1, 2)):
            place = rng.randrange(len(body) - 4)
            patch = rng.choice([bytes([rng.randrange(256)]), b"\xff" * 4, b"\0" * 4, b"\xff\x7f"])
            body[place : place + len(patch)] = patch
        try:
            lexicon = CompiledLexicon.from_bytes(
                data[:12] + crc32(body).to_bytes(4, "little") + body
            )
            opened += 1
            use(lexicon, words, rng.choice(words))
        except TfsError:
            pass
    assert 0 < opened < 300
