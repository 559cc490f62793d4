"""Lemmas that are citation forms, from the lookup table and in the export."""

from random import Random

import pytest

from tests.compiler.test_export import lookups, run, upper
from tests.compiler.test_table import streamed
from tests.engine.random_formations import Formations
from tests.released.test_stored import paths_of
from tests.running import loaded
from tfs.compiler.compiled import CompiledLexicon

NOUNS = """
number := *top*.  sg := number.  pl := number.  link := number.
inner == declared-bound & [ NUM link ].
cited == declared-citation & [ NUM sg ].
noun := lexeme & inner & cited & [ NUM number ].
simple := noun & word.
umlaut == allomorphy & [ MORPH.FORM / a:ä <=> _ \\%+* %+ e r / ].
lower == allomorphy & [ MORPH.FORM / [H:h | Z:z | A:a] <=> ? _ / ].
en-noun := simple & lower & [ NUM $1(sg | pl | link), MORPH.ENDING $1(/0/ | /{en}/ | /s/) ].
er-noun := simple & lower & umlaut &
  [ NUM $1(sg | pl | link), MORPH.ENDING $1(/0/ | /{er}/ | /0/) ].
in := en-noun & [ BASE er-noun & [ NUM link, MORPH.FORM #f ], MORPH.STEM / #f {in} / ].
compound := noun & [ NUM #n, MORPH.FORM / #m #h /, MOD noun & [ NUM link, MORPH.FORM #m ],
                     HEAD simple & [ NUM #n, MORPH.FORM #h ] ].
:begin :instance.
Arbeit := en-noun & [ LEMMA "Arbeit", MORPH.STEM /{Arbeit}/ ].
Zeit := en-noun & [ LEMMA "Zeit", MORPH.STEM /{Zeit}/ ].
Haus := er-noun & [ LEMMA "Haus", MORPH.STEM /{Haus}/ ].
Hauszeit := en-noun & [ LEMMA "Hauszeit", MORPH.STEM /{Hauszeit}/ ].
:end :instance.
:begin :instance :status tag. SG := [ NUM sg ]. PL := [ NUM pl ]. :end :instance.
"""

ROWS = [
    ("Arbeitszeit", "Arbeitszeiten", ("PL",)),
    ("Arbeitszeitshaus", "Arbeitszeitshäuser", ("PL",)),
    ("Hausarbeit", "Hausarbeit", ("SG",)),
    ("Hauszeit", "Hauszeiten", ("PL",)),
    ("Hausin", "Hausinen", ("PL",)),
    ("Zeitshausin", "Zeitshausinen", ("PL",)),
]


@pytest.fixture
def nouns(tmp_path):
    return loaded(tmp_path, NOUNS).compile()


def test_the_table_finds_them_by_itself(nouns, monkeypatch):
    monkeypatch.delattr(CompiledLexicon, "_answerers")
    assert [row for _, word, _ in ROWS for row in nouns.analyze(word)] == ROWS
    assert streamed(nouns, [word for _, word, _ in ROWS]).splitlines() == [
        f"{lemma}\t{word}\t{tag}" for lemma, word, (tag,) in ROWS
    ]


@pytest.mark.parametrize("tool", ["foma", "hfst"])
def test_the_tools_give_them_too(tool, nouns, tmp_path, peer):
    analyze, generate = lookups(tool, nouns, tmp_path, peer)
    # A listed word that is also a compound has two paths.
    rows = [row for row in nouns.generate(depth=3) if "auszeit" not in row.form]
    assert len(rows) > 100
    assert run(analyze, (row.form for row in rows)) == {(row.form, upper(row)) for row in rows}
    assert run(generate, ["Zeitshaus+PL"]) == {("Zeitshaus+PL", "Zeitshäuser")}


@pytest.mark.parametrize("seed", range(25))
def test_random_formations_are_looked_up_and_exported_as_the_graph_has_them(seed, tmp_path):
    lexicon = loaded(tmp_path, Formations(Random(1000 + seed)).text)
    rows, table = lexicon.generate(depth=2), lexicon.compile()
    for word in [*dict.fromkeys(row.form for row in rows)][::3][:15]:
        ours, theirs = table.analyze(word), lexicon._source.engines.words.analyze(word)
        assert ours == theirs or theirs.more, word
    if not rows.more:
        expected = {(upper(row), row.form) for row in rows}
        assert {*paths_of(lexicon.export("foma", depth=2))} == expected
