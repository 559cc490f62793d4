import io
import os
import pickle
import select
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.compiler.paradigms import PLAIN, TAGS, compile_paradigms, paradigm, sample, seq
from tfs.errors import LimitError, TfsError
from tfs.forms import parse_tags


@pytest.fixture(scope="module")
def lexicon():
    return sample()


def stream(lexicon, data, format="rows"):
    sink = io.BytesIO()
    known = lexicon.analyze_stream(io.BytesIO(data), sink, format)
    return known, sink.getvalue().decode()


@pytest.mark.parametrize("tags", ["2;SG", "sg;2", " 2 ; ", ["SG", "2"], "+V+2", "2, sg"])
def test_tags_may_be_partial_and_in_any_order_or_case(lexicon, tags):
    assert lexicon.generate("beten", tags) == [("beten", "betest", ("V", "2", "SG"))]


def test_an_unknown_tag_gets_a_suggestion(lexicon):
    with pytest.raises(TfsError, match=r"no tag PLL; did you mean PL\?"):
        lexicon.generate_stream("beten", "PLL")


def test_tags_that_differ_in_case_or_hold_a_plus():
    assert parse_tags("in+ess;a", ["A", "a", "IN+ESS"]) == ("a", "IN+ESS")
    with pytest.raises(TfsError, match="Ab or aB"):
        parse_tags("ab", ["Ab", "aB"])


def test_lemmas_and_words_are_compared_in_nfc(lexicon):
    assert lexicon.generate("ho\u0308ren", "3") == lexicon.analyze("ho\u0308rt") != []
    assert lexicon.generate("horen") == []


@pytest.mark.parametrize(
    ("word", "lines"),
    [
        ("betest", ("bet-est", "bet-st", "beten-2SG")),
        ("ist", ("ist", "ist", "sein.3SG")),
        ("C++", ("C++", "C++", "C++.SG")),
    ],
)
def test_glosses(lexicon, word, lines):
    assert [gloss[:3] for gloss in lexicon.gloss(word)] == [lines]


@pytest.mark.parametrize(
    ("word", "gloss"),
    [("evlerde", "ev-PL-LOC"), ("evde", "ev-SG.LOC"), ("ev", "ev.SG"), ("geevt", "PTCP-ev-PTCP")],
)
def test_each_affix_is_glossed_with_the_tags_that_it_marks(word, gloss):
    endings = {"N;SG": "", "N;PL": "+ler", "N;SG;LOC": "+de", "N;PL;LOC": "+ler+de"}
    cells = {tags: seq(0, ending) for tags, ending in endings.items()}
    cells["N;PTCP"] = seq("ge+", 0, "+t")
    lexicon = compile_paradigms([paradigm(PLAIN, cells, [("ev", "ev")])], TAGS)
    assert [found.gloss for found in lexicon.gloss(word)] == [gloss]


def test_the_stream_formats(lexicon):
    assert stream(lexicon, b"mixt\nnull\n") == (
        False,
        "mixen\tmixt\tV;2;SG\nmixen\tmixt\tV;3;SG\n?\tnull\t?\n",
    )
    assert stream(lexicon, b"mixt\nnull\n", "lookup") == (
        False,
        "mixt\tmixen+V+2+SG\nmixt\tmixen+V+3+SG\n\nnull\t+?\n\n",
    )
    assert stream(lexicon, b"") == (True, "")
    blank, mixt = "\t+?\n\n", "mixt\tmixen+V+2+SG\nmixt\tmixen+V+3+SG\n\n"
    assert stream(lexicon, b"\nmixt\r\n\r\n\n", "lookup") == (True, blank + mixt + 2 * blank)


@pytest.mark.parametrize(
    "data",
    [
        "hört\nad hoc".encode(),
        "\ufeffhört\r\nad hoc\r\n".encode(),
        " ho\u0308rt\t\n\n\xa0ad hoc \n \n".encode(),
        "hört\r\nad hoc\r\n".encode("utf-16"),
    ],
)
def test_word_lists_as_people_save_them(lexicon, data):
    assert stream(lexicon, data) == (True, "hören\thört\tV;3;SG\nad hoc\tad hoc\tN;SG\n")


def test_every_kind_of_space_around_a_word_is_dropped(lexicon):
    for space in filter(str.isspace, map(chr, range(0x3100))):
        assert stream(lexicon, f"{space}ist{space}".encode()) == (True, "sein\tist\tV;3;SG\n")


def test_a_stream_longer_than_a_block(lexicon):
    words = [row.form for row in lexicon.generate()] * 500
    expected = "".join(f"{row}\n" for word in words for row in lexicon.analyze(word))
    assert stream(lexicon, "\n".join(words).encode()) == (True, expected)


def test_a_word_past_the_limit_is_refused(lexicon, monkeypatch):
    monkeypatch.setenv("TFS_MAX_WORD", "4")
    assert stream(lexicon, b"sagt\nsage\n")[0]
    with pytest.raises(LimitError):
        stream(lexicon, b"sagt\nsagst\n")
    with pytest.raises(LimitError):
        lexicon.analyze("sagst")


def test_a_pipe_is_answered_line_by_line(lexicon):
    (source, ask), (answers, sink) = (
        (os.fdopen(read, "rb"), os.fdopen(write, "wb")) for read, write in (os.pipe(), os.pipe())
    )
    with source, sink, answers, ThreadPoolExecutor(1) as pool, ask:
        pool.submit(lexicon.analyze_stream, source, sink)
        for word in ["0", "sagt"]:
            os.write(ask.fileno(), f"{word}\n".encode())
            assert select.select([answers], [], [], 20)[0]
            assert answers.read1().decode() == f"{lexicon.analyze(word)[0]}\n"


def test_threads_share_a_lexicon(lexicon):
    shared = pickle.loads(pickle.dumps(lexicon))
    with ThreadPoolExecutor(4) as pool:
        results = list(pool.map(lambda _: (shared.generate(), shared.analyze("mixt")), range(20)))
    assert results == [(lexicon.generate(), lexicon.analyze("mixt"))] * 20


def test_lookup_imports_little(lexicon, tmp_path):
    lexicon.save(tmp_path / "x.tfsc")
    script = (
        "import sys; from tfs.compiler.compiled import CompiledLexicon as C;"
        "C.open(sys.argv[1]).analyze_stream(sys.stdin.buffer, sys.stdout.buffer);"
        "print(*{'lark', 'networkx', 'typer', 'dataclasses', 'tfs.logic'} & {*sys.modules}, end='')"
    )
    command = [sys.executable, "-c", script, tmp_path / "x.tfsc"]
    output = subprocess.run(command, input=b"ist", capture_output=True, check=True).stdout
    assert output == b"sein\tist\tV;3;SG\n"


def test_a_corpus_on_a_local_dask_cluster(lexicon, tmp_path):
    distributed = pytest.importorskip("distributed")
    import dask.bag

    (tmp_path / "corpus.txt").write_text("ist sagt nichts\nist sagst\n")
    local = {"host": "127.0.0.1", "dashboard_address": None, "worker_dashboard_address": None}
    local["scheduler_kwargs"] = {"dashboard_address": "127.0.0.1:0", "dashboard": False}
    with (
        distributed.LocalCluster(n_workers=1, local_directory=tmp_path, **local) as cluster,
        distributed.Client(cluster),
    ):
        words = dask.bag.read_text(tmp_path / "corpus.txt", blocksize=16).map(str.split).flatten()
        rows = words.map(lambda word, one: one.analyze(word), dask.delayed(lexicon)).flatten()
        assert dict(rows.pluck(0).frequencies().compute()) == {"sein": 2, "sagen": 2}
