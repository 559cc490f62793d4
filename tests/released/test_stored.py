"""What the release stored opens whole: `.tfsc` files of version 1, and pickles.

The files are abridged German, Latin and Turkish, `krieger`, and the two lexicons of this folder.
"""

import io
import pickle
from unicodedata import normalize

import pytest

import tfs
from tests.released import digests
from tests.running import run

ANSWERS = digests.recorded("stored")


@pytest.fixture(params=["as released", "saved again"])
def open_file(request, stored, tmp_path):
    def opened(name):
        path = stored / f"{name}.tfsc"
        assert path.read_bytes()[8] == 1, "the record is of version 1"
        if request.param == "saved again":
            tfs.load(path).compile(tmp_path / path.name)
            path = tmp_path / path.name
        return tfs.load(path)

    return opened


@pytest.mark.parametrize("name", ANSWERS)
def test_forms_glosses_and_the_relation_are_as_they_were(name, open_file):
    compiled = open_file(name).compile()
    assert compiled.lemmas == [*ANSWERS[name]]
    relation = compiled.relation()
    stride = 5 if name in ("german", "latin", "turkish") else 1  # glosses take long
    for place, (lemma, was) in enumerate(ANSWERS[name].items()):
        forms = compiled.generate(lemma)
        assert digests.paradigm(forms) == was["forms"], (lemma, forms)
        if place % stride == 0:
            assert digests.morphs(compiled, forms) == was["morphs"], lemma
            assert digests.alignment(relation, lemma) == was["alignment"], lemma


@pytest.mark.parametrize("name", ANSWERS)
def test_analysis_is_the_inverse_of_generation(name, open_file):
    lexicon = open_file(name)
    rows = {*lexicon.generate()}
    words = {row.form for row in rows}
    near_misses = {word[:-1] for word in words} | {f"{word}e" for word in words}
    assert {row for word in words | near_misses for row in lexicon.analyze(word)} == rows
    source, sink = io.BytesIO("\n".join(words).encode()), io.BytesIO()
    assert lexicon.compile().analyze_stream(source, sink)
    assert {*sink.getvalue().decode().splitlines()} == {*map(str, rows)}


def paths_of(text):
    """The pairs of strings of a transducer in foma's AT&T text, which must have no cycle."""
    arcs, finals = {}, set()
    for state, *arc in (line.replace("@0@", "").split("\t") for line in text.splitlines()):
        if len(arc) >= 3:
            arcs.setdefault(state, []).append(arc[:3])
        else:
            finals.add(state)
    waiting = [("0", "", "")]
    while waiting:
        state, upper, lower = waiting.pop()
        if state in finals:
            yield normalize("NFC", upper), normalize("NFC", lower)
        waiting += [(target, upper + a, lower + b) for target, a, b in arcs.get(state, ())]


@pytest.mark.parametrize("name", ANSWERS)
def test_the_export_has_exactly_the_forms(name, open_file):
    lexicon = open_file(name)
    rows = {("+".join((row.lemma, *row.tags)), row.form) for row in lexicon.generate()}
    assert {*paths_of(lexicon.export("foma"))} == rows


def test_glosses_keep_their_tags(open_file):
    assert str(open_file("krieger").gloss("betest")[0]) == "bet-est\nbet-st\nbeten-2SG"


def test_endless_sets_and_unnamed_symbols(open_file):
    lexicon = open_file("endless")
    forms = lexicon.generate("oh")
    assert [row.form for row in forms[:3]] == ["oh", "ooh", "oooh"] and forms.more
    assert [row.lemma for row in lexicon.analyze("o" * 500 + "h")] == ["oh"]
    assert [row.lemma for row in lexicon.analyze("grade-ж")] == ["grade"]
    assert not lexicon.analyze("grade-x")


def test_the_command_line_reads_them(stored):
    path, row = stored / "krieger.tfsc", "beten\tbetest\tV;IND;SG;2;PRS\n"
    assert run("analyze", path, "betest").stdout == row
    assert run("generate", path, "beten", "2").stdout == row


BETEST = tfs.Form("beten", "betest", ("V", "IND", "SG", "2", "PRS"))


@pytest.mark.parametrize(
    ("name", "read", "expected"),
    [
        (
            "lexicon",
            lambda it: (repr(it), it.analyze("betest")),
            ("<Lexicon krieger.tfsc>", [BETEST]),
        ),
        ("compiled", lambda it: it.analyze("betest"), [BETEST]),
        ("relation", lambda it: len([*it.given(lemma="beten")]), 3),
        ("forms", lambda it: (it[1], it.more), (BETEST, False)),
        ("glosses", lambda it: str(it[0]), "bet-est\nbet-st\nbeten-2SG"),
        ("surfaces", lambda it: (it, it.more), (["betest"], False)),
        ("score", lambda it: (bool(it), it.to_json()["extra"]), (False, [BETEST._asdict()])),
        ("findings", lambda it: (bool(it), it.errors[0].location.file), (False, "faulty.tdl")),
    ],
)
def test_a_pickle_opens(name, read, expected, stored):
    found = pickle.loads((stored / f"{name}.pickle").read_bytes())
    assert read(found) == read(pickle.loads(pickle.dumps(found))) == expected
