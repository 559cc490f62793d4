"""Tables of segments: how they are read, and what rules make of them on both engines."""

import pytest

import tfs
from tests.lexicons.paradigms import fitted, spelled
from tests.running import loaded, run, written

TABLE = (
    "symbol,voice,place\np,-,labial\nb,+,labial\nt,-,coronal\nd,+,coronal\n"
    "tʰ,-,breathy\ndʰ,+,breathy\nɨ́,+,\n"
)
RULES = """:include "sounds.csv".
voiced == [ VOICE +, PLACE !0 ].  voiceless == [ VOICE - ].
devoicing == allomorphy & [ MORPH.FORM / voiced -> voiceless || _ %+ .#. / ].
noun := word & devoicing & [ MORPH.ENDING /0/ ].
"""


def forms(folder, table, text, engine="automaton"):
    (folder / "sounds.csv").write_text(table, encoding="utf-8")
    return [each.form for each in loaded(folder, RULES + text).generate(engine=engine)]


def entry(stem, parents="noun"):
    return f'x := {parents} & [ LEMMA "x", MORPH.STEM /{stem}/ ].'


@pytest.mark.parametrize("engine", ["unify", "automaton"])
@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (entry("{dab}"), "dap"),
        (entry("{badʰ}"), "batʰ"),
        (entry('b a "dʰ"'), "batʰ"),
        (entry("b a d ʰ"), "badʰ"),
        (':include "words.csv".', "bɨ́tʰ"),
        ("bool := *top*. + := bool. - := bool. segment :+ [ VOICE bool ]." + entry("b"), "p"),
        ('sounds-table :+ [ SYMBOL "t" | "d" ].' + entry("b"), "b"),
        (entry("{bɨ́ɨ}", "noun & [ MORPH.FORM / ɨ́ -> {tʰ} / ]"), "btʰɨ"),
        (entry("b ɨ́ ɨ", "noun & [ MORPH.FORM / ɨ́:i <=> _ / ]"), "biɨ"),
        (entry("{tʰata}", "noun & [ MORPH.FORM / t:{tʰs} <=> _ / ]"), "tʰatʰsa"),
        (entry("{dʰada}", "noun & [ MORPH.FORM / a:o <=> {dʰ} _ / ]"), "dʰoda"),
    ],
)
def test_rules_see_the_tables_segments(tmp_path, text, expected, engine):
    (tmp_path / "words.csv").write_text("type,LEMMA,MORPH.STEM\nnoun,x,bɨ́dʰ\n", encoding="utf-8")
    assert forms(tmp_path, TABLE, text, engine) == [expected]


@pytest.mark.parametrize(
    "table",
    [
        TABLE.replace(",", "\t").replace("\t\n", "\n"),
        TABLE.replace(",", ";").replace("-", "\u2212"),
        "Stops, by symbol\n\n" + TABLE.replace("symbol", "IPA"),
        TABLE.replace("\n", ",a note!\n").replace("a note!", "#note", 1),
        "voice,place,Segment\n-,labial,p\n+,labial,b\n+,0,a\n",
    ],
)
def test_a_table_may_be_saved_in_many_ways(tmp_path, table):
    assert forms(tmp_path, table, entry("{bab}")) == ["bap"]


@pytest.mark.parametrize(
    ("table", "line", "text"),
    [
        (TABLE + "b,-,labial\n", 9, "b already has a row, on line 3"),
        (TABLE + ",-,labial\n", 9, "no symbol"),
        (TABLE + "k,-\n", 9, "the header has 3 columns, this row 2"),
        (TABLE + "k,+/-,velar\n", 9, "under VOICE is not one value"),
        (TABLE + "+,-,velar\n", 9, "morph boundary"),
        (TABLE.replace("place", "Voice"), 1, "two columns"),
        (TABLE.replace("place", "place (main)"), 1, "not a feature's name"),
        ("symbol,voice\n", 1, "no segments"),
    ],
)
def test_a_fault_is_reported_at_its_row(tmp_path, table, line, text):
    with pytest.raises(tfs.TfsError, match=rf"sounds.csv:{line}: .*{text}"):
        forms(tmp_path, table, entry("b"))


def test_the_cache_follows_an_edit_of_the_table(tmp_path):
    path = written(tmp_path, RULES + entry("{badʰ}"))
    for table, form in [(TABLE, "batʰ"), (TABLE, "batʰ"), (TABLE.replace("tʰ", "θ"), "baθ")]:
        (tmp_path / "sounds.csv").write_text(table, encoding="utf-8")
        assert run("generate", path).stdout.split() == ["x", form]


def test_fit_finds_stems_with_long_symbols(tmp_path):
    (tmp_path / "sounds.csv").write_text(TABLE, encoding="utf-8")
    text = """:include "sounds.csv". num := *top*. sg := num. pl := num.
        noun := word & [ NUM $1(sg | pl), MORPH.ENDING $1(/0/ | /a/), MORPH.STEM / ? ? ? /,
                         MORPH.FORM / [ {dʰ}:{tʰ} | b:p ] <=> _ %+ .#. / ].
        :begin :instance :status tag. SG := [ NUM sg ]. PL := [ NUM pl ]. :end :instance."""
    words = {"motʰ": ["motʰ", "modʰa"], "tʰop": ["tʰop", "tʰoba"]}
    lexicon = fitted(loaded(tmp_path, text + entry("{bab}")), tmp_path, ["SG", "PL"], words)
    assert {lemma: spelled(lexicon, lemma, ["SG", "PL"]).split() for lemma in words} == words


def test_a_column_of_two_tables_is_declared_above_both(tmp_path):
    (tmp_path / "vowels.csv").write_text("symbol,voice,round\no,+,+\n", encoding="utf-8")
    text = ':include "vowels.csv".' + entry("{bob}")
    with pytest.raises(tfs.TfsError, match=r"vowels.csv:1: .*sounds.csv also has a column VOICE"):
        forms(tmp_path, TABLE, text)
    assert forms(tmp_path, TABLE, text + "segment :+ [ VOICE *top* ].") == ["bop"]
