"""Reading lexc, its faults, and the commands on it. The right values are written out."""

import pickle

import pytest

import tfs
from tests.lexc import hfst
from tests.running import run
from tfs.syntax.lexc import read_lexc
from tfs.syntax.source import Source

NOUNS = """\
Multichar_Symbols +N +Sg +Pl +Cmp un+ ch
LEXICON Root
Nouns ;
un+:un Nouns ;
LEXICON Nouns
cat N "a gloss" ;
chair N ; ! a comment
LEXICON N
+N+Sg: # ;
+N+Pl:s # ;
+N+Pl:z # ; ! Dir/LR
+N+Cmp#:- Nouns ;
"""


def written(folder, text, name="words.lexc"):
    (folder / name).write_text(text, encoding="utf-8")
    return folder / name


@pytest.fixture
def nouns(tmp_path):
    return written(tmp_path, NOUNS)


@pytest.mark.parametrize("engine", [None, "automaton", "unify"])
def test_rows_split_an_analysis_into_lemma_and_tags(nouns, engine):
    lexicon = tfs.load(nouns)
    rows = [lexicon.analyze(word, engine=engine) for word in ("catz", "unchair", "cat-chairs")]
    assert [(row.lemma, row.tags, row.analysis) for (row,) in rows] == [
        ("cat", ("N", "Pl"), "cat+N+Pl"),
        ("chair", ("un", "N", "Sg"), "un+chair+N+Sg"),
        ("cat", ("N", "Cmp", "#chair", "N", "Pl"), "cat+N+Cmp#chair+N+Pl"),
    ]
    assert [row.form for row in lexicon.generate("cat+N+Pl", engine=engine)] == ["cats"]


def test_a_lemma_has_compounds_only_if_they_are_asked_for(nouns):
    lexicon = tfs.load(nouns)
    for each in (lexicon, pickle.loads(pickle.dumps(lexicon.compile()))):
        assert {row.form for row in each.generate("cat")} == {"cat", "cats", "uncat", "uncats"}
        assert [row.form for row in each.generate("cat", "+N+Pl")] == ["cats", "uncats"]
        assert each.generate("cat", ["#chair", "Sg"])[0].form == "cat-chair"
        assert each.generate("cat+Pl+N") == []
        with pytest.raises(tfs.TfsError, match="no entry cats; did you mean cat"):
            each.generate("cats+N")
    everything = lexicon.generate()
    assert (everything[0].lemma, len(everything), everything.more) == ("cat", 100, True)


def test_endless_analyses_come_shortest_first(tmp_path):
    lexicon = tfs.load(written(tmp_path, "LEXICON Root\nx: Root ;\na # ;"))
    for forms in (lexicon.analyze("a"), lexicon.compile().analyze("a")):
        assert forms.more
        assert [row.analysis for row in forms] == ["x" * count + "a" for count in range(100)]


def test_a_word_too_long_for_the_table_is_found_on_the_graph(tmp_path):
    compiled = tfs.load(written(tmp_path, "LEXICON Root\nb:a Root ;\n# ;")).compile()
    assert hfst.pairs(hfst.streamed(compiled, ["a" * 900])) == {("a" * 900, "b" * 900)}


def test_an_accent_of_a_suffix_joins_the_stem(tmp_path):
    lexicon = tfs.load(written(tmp_path, "LEXICON Root\ncafe N ;\nLEXICON N\n+A:\u0301 # ;"))
    for engine in (None, "automaton", "unify"):
        assert lexicon.analyze("café", engine=engine)[0].analysis == "cafe+A"
        assert lexicon.generate("cafe+A", engine=engine)[0].form == "café"


def test_several_files_are_one_lexicon(data, tmp_path):
    files = sorted((data / "lexc" / "cases").glob("basic.multi-file-*"))
    lexicon = hfst.analyzer(tmp_path, "std/morphology", *files)
    assert [row.form for row in lexicon.generate()] == ["dog", "walk"]


def test_a_no_break_space_in_a_set_joins_two_symbols_as_in_hfst(tmp_path):
    rules = 'Alphabet b c d a a:e ;\nSets C = b c\xa0d ;\nRules "fronting" a:e <=> C _ ;'
    words = written(tmp_path, "LEXICON Root\n< [b|c|d] a > # ;")
    lexicon = hfst.analyzer(tmp_path, words, written(tmp_path, rules, "rules.twol"))
    assert [row.form for row in lexicon.generate()] == ["be", "ca", "da"]
    assert "rules.twol:2:13: warning: this no-break space" in str(lexicon.check())


def test_a_marked_heading_is_dropped_like_any_line(tmp_path):
    text = "LEXICON Root\na Next ;\nLEXICON Next ! Dir/RL\nb # ;\n"
    lexicon = tfs.load(written(tmp_path, text))
    assert [bool(lexicon.analyze(word)) for word in ("ab", "b")] == [False, True]
    assert [row.form for row in lexicon.generate()] == ["ab"]


@pytest.mark.parametrize(
    ("entry", "sides"),
    [
        ("a:b N;", ("a", "b")),
        ("\ta : b\tN ;!;", ("a", "b")),
        ('a:b\n  N "x;!" ;', ("a", "b")),
        (": N ;", ("", "")),
        ("a: N ;", ("a", "")),
        (":b N ;", ("", "b")),
        ("a%:% b%; N ;", ("a%:% b%;", "a%:% b%;")),
        ("a\xa0b N ;", ("a\xa0b", "a\xa0b")),
        ("END N ;", ("END", "END")),
        ("LEXICONS N ;", ("LEXICONS", "LEXICONS")),
    ],
)
@pytest.mark.parametrize("before", ["\n", " "], ids=["on its own line", "after the heading"])
def test_spellings_of_an_entry(entry, sides, before):
    tree = read_lexc([Source("f", f"LEXICON Root{before}{entry}\nz # ;")])
    assert not tree.messages
    assert [one[:3] for one in tree.entries()] == [(*sides, "N"), ("z", "z", "#")]
    assert [one.line for one in tree.entries()][-1] == f"{before}{entry}".count("\n") + 2


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("a # \nb # ;", "does not end"),
        ("a b # ;", "a space in a string"),
        ("a:b:c # ;", "written %:"),
        ("a<n> # ;", "written %<"),
        ('a # "gloss ;', "gloss is not closed"),
        ("< a # ;", "not closed"),
        ("< [a > # ;", "[ is not closed"),
        ("< a -> b > # ;", "operator -> is not read"),
        ("< [a:b]:c > # ;", "works on strings"),
        ("< a^{3,2} > # ;", "no number of repetitions"),
        (f"< {'[' * 300}a{']' * 300} > # ;", "nested"),
        ("LEXICON Root", "already defined"),
        ("Multichar_Symbols +N", "before the first LEXICON"),
        ("a\x01 # ;", "control character"),
    ],
    ids=lambda value: value[:12],
)
def test_a_fault_is_reported_at_its_line(tmp_path, text, said):
    with pytest.raises(tfs.TfsError) as refusal:
        tfs.load(written(tmp_path, f"LEXICON Root\nx # ;\n{text}\n")).analyze("x")
    assert said in refusal.value.message.text
    assert refusal.value.message.location.line == 3


@pytest.mark.parametrize("name", ["build.foma", "build.script"])
def test_a_script_is_told_what_to_do_instead(tmp_path, name):
    script = written(tmp_path, "# Nouns\nread lexc words.lexc\ndefine Lexicon;\n", name)
    with pytest.raises(tfs.TfsError, match=r":2:1: .*foma or xfst, which is not read; name its"):
        tfs.load(script).analyze("a")


def test_the_command_line_drops_weights_with_one_notice(tmp_path):
    path = written(tmp_path, 'LEXICON Root\na+x:b # "weight: 1" ;\n< c::2 > # ;\n')
    for options, words in (((), "b\nq\n"), ((), "b\nq\n" * 200), (("--text",), "b q")):
        done = run("analyze", path, "--format", "lookup", *options, stdin=words)
        assert done.stdout.startswith("b\ta+x\n\nq\t+?\n")
        assert done.stderr.count("weights are dropped") == (not options)  # then it is cached


def test_the_cross_check_finds_a_table_that_is_out_of_date(nouns, tmp_path):
    assert tfs.load(nouns).crosscheck(sample=8)
    other = written(tmp_path, NOUNS.replace("Pl:s", "Pl:es"), "other.lexc")
    report = tfs.load(nouns).crosscheck(sample=8, compiled=tfs.load(other).compile())
    assert "+Pl" in str(report.disagreement)
