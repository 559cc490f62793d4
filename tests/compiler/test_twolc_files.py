"""twolc files as a user meets them: marks and flags in strings, conflicts kept, large exports."""

from contextlib import contextmanager
from itertools import product
from unicodedata import normalize

import pytest

import tfs
from tests.twolc_oracle import hfst_rules, hfst_surfaces
from tfs.cli import main
from tfs.progress import bar

ENGINES = ["automaton", "unify"]
ACUTE, DOT, FLAG = "\u0301", "\u0323", "@P.X.Y@"
STRESS = f'Alphabet a k ü {ACUTE} {DOT} ;\nRules\n"unstress" {ACUTE}:0 <=> _ k ;\n'
VOICING = 'Alphabet a k t ;\nRules\n"voicing" k:g <=> a _ a ;\n"split" 0:e <=> t _ t .#. ;\n'
NESTED = 'Alphabet a k u ;\nRules\n"drop" k:0 <=> _ u ;\n"glide" k:v <=> u _ u ;\n'
NOUNS = """:include "std/morphology".
:include "r.twolc" {}.
noun := word & r-rules & [ MORPH.ENDING /{{{}}}/ ].
"""


@pytest.fixture
def write(tmp_path):
    def written(text, name="r.twolc"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return written


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize(
    ("rules", "symbols"),
    [
        (STRESS, ["a", "k", "ü", "ö", ACUTE]),
        (f'Alphabet a k {ACUTE} ;\nRules "r" 0:{ACUTE} <=> a _ k ;\n', ["a", "k", ACUTE]),
        (f'Alphabet a ch {DOT} ;\nRules "r" ch:x <=> _ {DOT}:0 ;\n', ["a", "ch", DOT]),
        ('Alphabet ᄀ ᅡ ᆨ ;\nRules "r" ᆨ:ᆼ <=> ᅡ _ ᄀ ;\n', ["ᄀ", "ᅡ", "ᆨ"]),
        (VOICING, ["a", "k", "t", FLAG, "@D.X@"]),
    ],
    ids=["acute", "inserted", "long", "hangul", "flags"],
)
def test_marks_and_flags_as_in_hfst(rules, symbols, engine, write, peer, tmp_path):
    path = write(rules)
    words = [word for size in range(1, 5) for word in product(symbols, repeat=size)]
    expected = hfst_surfaces(peer, hfst_rules(peer, path, tmp_path), words)
    loaded = tfs.load(path)
    for word, form in product(words, ["NFC", "NFD"]):
        ours = loaded.apply(normalize(form, "".join(word)), engine=engine)
        assert sorted(ours) == sorted({normalize("NFC", one) for one in expected[word]}), word


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("whole", [True, False])
def test_marks_and_flags_under_a_file_or_one_of_its_types(engine, whole, write):
    stress, voicing = tfs.load(write(STRESS, "s.twolc")), tfs.load(write(VOICING, "v.twolc"))
    assert stress.apply("áká", None if whole else "unstress", engine=engine) == ["aká"]
    type = None if whole else "voicing"
    assert voicing.apply(f"ak{FLAG}a", type, engine=engine) == [f"ag{FLAG}a"]
    assert voicing.explain(f"ak{FLAG}a", form=f"ag{FLAG}a", type=type)
    assert not voicing.explain(f"ak{FLAG}a", form=f"ak{FLAG}a", type=type)


def test_what_is_no_undeclared_flag(write):
    assert tfs.load(write(VOICING)).apply("ak@P.X@a") == ["ak@P.X@a"]
    declared = tfs.load(write(VOICING.replace("a k t", f"a k t {FLAG}:0")))
    assert declared.apply(f"ak{FLAG}ak@C.X@a") == ["akag@C.X@a"]


def test_a_known_letter_is_found_under_another_mark(write):
    rules = f'Alphabet ü {DOT} ;\nRules "r" ü:i <=> _ {DOT} ;\n'
    assert tfs.load(write(rules)).apply(f"ü{DOT}") == ["ị"]


def test_a_letter_that_hides_a_mark_is_named(write):
    loaded = tfs.load(write(STRESS.replace("ü", "á")))
    assert loaded.apply("ák") == ["ák"]
    assert any("a before U+0301" in warning.text for warning in loaded.check().warnings)


@pytest.mark.parametrize("engine", ENGINES)
def test_a_mark_in_a_lexicon(engine, write):
    write(STRESS)
    nouns = NOUNS.format("", "a") + ':include "rows.tsv".\n'

    def forms(stem, cell):
        write(f"type\tLEMMA\tMORPH.STEM\nnoun\ttá\t{cell}\n", "rows.tsv")
        entry = f'x := noun & [ LEMMA "bá", MORPH.STEM / {stem} / ].'
        rows = tfs.load(write(nouns + entry, "n.tdl")).generate(engine=engine)
        return {normalize("NFC", row.form) for row in rows}

    write(STRESS.replace("a k", "a k %+:0"))
    assert forms(f"b a {ACUTE} k", f"/ t a {ACUTE} t /") == {"baka", "táta"}
    for stem, cell, place in [("{bák}", "tak", "n.tdl:5"), ("{bak}", f"ta{ACUTE}k", "rows.tsv:2")]:
        with pytest.raises(tfs.TfsError, match=rf"{place}.*á is one symbol here.*U\+0301"):
            forms(stem, cell)


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("type", [None, "r-rules"])
def test_conflicts_kept_in_python(engine, type, write):
    path = write(NESTED)
    for conflicts, uku in [(None, ["uvu"]), ("keep", []), ("resolve", ["uvu"])]:
        loaded = tfs.load(path, conflicts=conflicts)
        assert [loaded.apply(word, type, engine=engine) for word in ("uku", "aku")] == [uku, ["au"]]


def test_conflicts_kept_on_the_command_line(write, capsys):
    path = str(write(NESTED))
    assert main(["apply", path, "uku", "--conflicts", "keep"]) == 1
    out, err = capsys.readouterr()
    assert out == "uku\t+?\n"
    assert '"drop" demands k:0 where "glide" demands k:v, and conflicts are kept' in err
    for command in (["export", path, "--format", "hfst"], ["explain", path, "uku"], ["show", path]):
        main(command)
        resolved = capsys.readouterr().out
        main([*command, "--conflicts", "keep"])
        assert capsys.readouterr().out not in ("", resolved)


def test_conflicts_kept_by_a_lexicon_whatever_is_cached(write):
    write(NESTED.replace("a k u", "a k u %+:0"))
    entries = 'x := noun & [ LEMMA "x", MORPH.STEM /{uku}|{aku}/ ].'
    both = {"uvua", "aua"}
    for option, forms in [("", both), (":conflicts keep", {"aua"}), (":conflicts resolve", both)]:
        loaded = tfs.load(write(NOUNS.format(option, "a") + entries, "n.tdl"))
        for engine in ENGINES:
            assert {row.form for row in loaded.generate(engine=engine)} == forms


@pytest.mark.parametrize(
    ("line", "words"),
    [
        (':include "r.twolc" :conflicts plain.', "expected resolve or keep"),
        (':include "r.twolc" :conflicts keep.', "already included with :conflicts resolve"),
        (':include "std/automata" :conflicts keep.', "is for a twolc file"),
    ],
)
def test_faults_in_choosing_conflicts(line, words, write):
    write(NESTED)
    (error,) = tfs.load(write(NOUNS.format("", "a") + line, "n.tdl")).check().errors
    assert words in error.text
    assert error.location.line == 4


def test_conflicts_are_chosen_for_a_twolc_file_only(write):
    with pytest.raises(tfs.TfsError, match=r':include "rules\.twol" :conflicts keep'):
        tfs.load("krieger", conflicts="keep")
    with pytest.raises(tfs.TfsError, match="resolve and keep"):
        tfs.load(write(NESTED), conflicts="plain")


def test_an_export_reports_its_progress(write):
    labels = set()

    @contextmanager
    def recording(label):
        yield lambda done, total: labels.add(label)

    token = bar.set(recording)
    try:
        tfs.load(write(NESTED)).export("hfst")
    finally:
        bar.reset(token)
    assert labels >= {"intersecting rules", "writing"}


def test_a_vast_export_is_refused_early(data, monkeypatch):
    monkeypatch.setattr("tfs.tools.automaton_views._ARCS_PER_STATE", 0.1)
    with pytest.raises(tfs.LimitError, match=r"of these \d+ rules already .* --limit states"):
        tfs.load(data / "twolc" / "kaz" / "kaz.twol").export("hfst")
