"""What a first lexicon gets wrong, and what its author is told."""

import pytest

import tfs
from tests.running import loaded, run, written

NOUNS = """
case := *top*. nom := case. ine := case.
agr := *top* & [ CASE case ].
noun := word & [ AGR.CASE $1(nom | ine), AGR agr, MORPH.ENDING $1(/0/ | /{ssa}/) ].
talo := noun & [ LEMMA "talo", MORPH.STEM /{talo}/ ].
:begin :instance :status tag.
N := noun. NOM := [ AGR.CASE nom ]. IN+ESS := [ AGR.CASE ine ].
:end :instance.
"""


def errors(lexicon):
    return [error.text for error in lexicon.check().errors]


@pytest.mark.parametrize(
    ("value", "remedy"), [('"n"', "/{n}/"), ('""', "/0/"), ('/a/ | "en"', "/{en}/")]
)
def test_a_string_as_an_exponent(tmp_path, value, remedy):
    lexicon = loaded(
        tmp_path,
        f"endings == realization & [ MORPH.ENDING {value} ].\n"
        'a := word & endings & [ LEMMA "a", MORPH.STEM /a/ ].',
    )
    assert errors(lexicon) == [f"MORPH.ENDING is a list of symbols, not a string; write {remedy}"]
    with pytest.raises(tfs.TfsError, match="not a string"):
        lexicon.generate("a")


@pytest.mark.parametrize(("column", "path"), [("STEM", "MORPH.STEM"), ("CASE", "AGR.CASE")])
def test_a_column_without_the_start_of_its_path(tmp_path, column, path):
    written(tmp_path, f"type\tLEMMA\t{column}\nnoun\tnom\tnom\n", "words.tsv", None)
    (error,) = loaded(tmp_path, f'{NOUNS}:include "words.tsv".').check().errors
    assert error.text.endswith(f"name the column {path}")
    assert error.location.line == 1


def test_an_inconsistent_row_is_called_a_row(tmp_path):
    written(tmp_path, "type\tLEMMA\tMORPH.STEM\tAGR\nnoun\tx\tx\tnom\n", "words.tsv", None)
    (text,) = errors(loaded(tmp_path, f'{NOUNS}:include "words.tsv".'))
    assert "the row says AGR is nom" in text


def test_an_entry_without_a_lemma(tmp_path):
    lexicon = loaded(tmp_path, NOUNS + "katu := noun & [ MORPH.STEM /{katu}/ ].")
    with pytest.raises(tfs.NoEntryError, match=r':9:1: .*add LEMMA "katu"'):
        lexicon.generate("katu")


@pytest.mark.parametrize("engine", ["unify", "automaton"])
def test_an_upper_side_as_foma_takes_it(tmp_path, engine):
    lexicon = loaded(tmp_path, NOUNS)
    with pytest.raises(tfs.NoEntryError, match=r"as in talo N\+IN\+ESS$"):
        lexicon.generate("talo+N+IN+ESS", engine=engine)
    assert [row.form for row in lexicon.generate("talo", "N+IN+ESS", engine=engine)] == ["talossa"]


def test_tags_as_separate_arguments():
    assert run("generate", "krieger", "beten", "2", "sg").stdout.split()[1::3] == ["betest"]


def test_a_rule_s_name_as_the_side_of_a_pair(tmp_path):
    (text,) = errors(loaded(tmp_path, "ue == allomorphy & [ MORPH.FORM / o:ue <=> _ t / ]."))
    assert text.endswith("write {ue} for its letters")


def test_a_named_context_with_the_edge_of_the_word(tmp_path):
    lexicon = loaded(
        tmp_path,
        """
        Edge == / .#. | " " /.
        Final == / (%+) Edge /.
        devoicing == / d:t <=> _ Final /.
        rad := word & [ LEMMA "rad", MORPH [ STEM /{rad}/, ENDING /0/, FORM / devoicing / ] ].
        """,
    )
    assert [row.form for row in lexicon.generate()] == ["rat"]
    assert errors(lexicon) == []
    report = lexicon.crosscheck()
    assert report
    assert [name for name, _, _ in report.automata] == ["devoicing"]
    with pytest.raises(tfs.TfsError, match="belongs in a rule's context"):
        lexicon.accept("Edge", " ")


def test_a_file_of_automata_with_such_a_context_compiles(tmp_path):
    path = written(tmp_path, 'Edge == / .#. | " " /.\nfinal == / a => _ Edge /.')
    assert run("crosscheck", path).returncode == 0
    assert ".#." not in run("compile", path, "-o", tmp_path / "out.tfsc").stderr


def test_alternatives_that_lost_their_brackets(tmp_path):
    text = 'a := *top* & [ F string ].\nb := a & [ F "x" ] | [ F "y" ].'
    (warning,) = loaded(tmp_path, text).check().warnings
    assert (warning.location.line, "put the alternatives in ( )" in warning.text) == (2, True)


@pytest.mark.parametrize(
    ("edge", "warnings"),
    [
        ('[ EDGE < "a", "b" >, NEXT final-config ]', 1),
        ('[ INPUT < "a", "b" . #r >, NEXT final-config & [ INPUT #r ] ]', 1),
        ('[ INPUT < "a", "b" . #r >, NEXT.INPUT #r ]', 1),
        ('[ INPUT < "a", "b" . #r >, NEXT.NEXT.INPUT #r ]', 0),
    ],
)
def test_an_edge_that_skips_symbols(tmp_path, edge, warnings):
    lexicon = loaded(tmp_path, f"X == proto-config & {edge}.", "std/automata")
    assert sum("NEXT.NEXT" in warning.text for warning in lexicon.check().warnings) == warnings
    assert bool(lexicon.accept("X", "ab")) == (not warnings)


def test_a_type_may_be_defined_among_instances(tmp_path):
    text = """noun := word & [ MORPH.ENDING /0/ ].
        :begin :instance.
        short == noun & [ MORPH.STEM /a/ ].
        a := short & [ LEMMA "a" ].
        :end :instance."""
    assert [row.form for row in loaded(tmp_path, text).generate()] == ["a"]
