"""Section 3 of Krieger, Pirker and Nerbonne (1993): rules that classes inherit."""

from unicodedata import normalize

import pytest

import tfs
from tests.running import loaded, written

engines = pytest.mark.parametrize("engine", ["unify", "automaton"])


@pytest.fixture(scope="module")
def krieger():
    return tfs.load("krieger")


def forms(lexicon, *arguments, **options):
    return [row.form for row in lexicon.generate(*arguments, **options)]


@engines
@pytest.mark.parametrize(
    ("lemma", "expected"),
    [
        ("sagen", "sage sagst sagt"),
        ("beten", "bete betest betet"),
        ("mixen", "mixe mixt mixt"),
        ("freien", "freie freist freit"),
        ("befreien", "befreie befreist befreit"),
        ("frei", "freist freiest"),
    ],
)
def test_the_papers_forms(krieger, lemma, expected, engine):
    assert forms(krieger, lemma, engine=engine) == expected.split()


@engines
def test_only_the_adjective_is_freiest(krieger, engine):
    def lemmas(word):
        return [row.lemma for row in krieger.analyze(word, engine=engine)]

    assert lemmas("freiest") == ["frei"]
    assert lemmas("freist") == ["frei", "freien"]
    assert lemmas("mixt") == ["mixen", "mixen"]
    assert lemmas("betst") == lemmas("mixst") == lemmas("") == []


def test_the_unifiers_analysis_is_the_whole_structure(krieger):
    ((form, word),) = krieger.structures("betest")
    assert form == ("beten", "betest", ("V", "IND", "SG", "2", "PRS"))
    assert word["AGR"].type == "2sg"
    boundary = word["MORPH.FORM.REST.REST.REST.FIRST"]
    assert (boundary["LEX"].string, boundary["SURF"].string) == ("+", "e")


def test_a_query_sees_the_rules(krieger):
    assert krieger.query("beten & [ MORPH.FORM / ?* %+:e ?* / ]")
    assert not krieger.query("sagen & [ MORPH.FORM / ?* %+:e ?* / ]")
    assert not krieger.query("beten & [ AGR 2sg ] & !epenth-1")
    assert krieger.query("weak-verb & [ MORPH.FORM / ?* s:0 ?* / ]")
    assert not krieger.query("weak-verb & [ AGR 3sg, MORPH.ENDING / ?* s:0 ?* / ]")


@pytest.mark.parametrize("term", ["german weak-verb", "turkish verb", "latin verb"])
def test_a_class_with_an_open_stem_is_decided(term):
    lexicon, name = term.split()
    answer = tfs.load(lexicon).query(name, solutions=2)
    assert (answer.verdict, len(answer.solutions), answer.more) == ("consistent", 2, True)


LOCAL = """
number := *top*. sg := number. pl := number.
noun := word & [ NUMBER $1(sg | pl), MORPH.ENDING $1(/0/ | /e/) ].
voicing == allomorphy & [ MORPH.FORM / f:v <=> _ %+ e / ].
umlaut == [ NUMBER sg ] | [ NUMBER pl, MORPH.FORM / o:ö <=> _ / ].
optional == allomorphy & [ MORPH.FORM / e:0 => %+ _ / ].
plain := noun & [ LEMMA "plain", MORPH.STEM /{hof}/ ].
voiced := noun & voicing & [ LEMMA "voiced", MORPH.STEM /{hof}/ ].
both := noun & voicing & umlaut & [ LEMMA "both", MORPH.STEM /{hof}/ ].
short := noun & optional & [ LEMMA "short", MORPH.STEM /{hof}/ ].
"""


@engines
def test_a_rule_changes_only_the_words_and_cells_that_inherit_it(tmp_path, engine):
    lexicon = loaded(tmp_path, LOCAL)
    assert forms(lexicon, "plain", engine=engine) == ["hof", "hofe"]
    assert forms(lexicon, "voiced", engine=engine) == ["hof", "hove"]
    assert forms(lexicon, "both", engine=engine) == ["hof", "höve"]
    assert forms(lexicon, "short", engine=engine) == ["hof", "hofe"]
    assert [row.lemma for row in lexicon.analyze(normalize("NFD", "höve"), engine=engine)] == [
        "both"
    ]


def test_cells_can_be_selected_by_a_term(tmp_path):
    assert forms(loaded(tmp_path, LOCAL), "both", where="[ NUMBER pl ]") == ["höve"]


@engines
def test_entries_come_from_a_table(tmp_path, engine):
    rows = "type\tLEMMA\tMORPH.STEM\nnoun & voicing\tcalf\tcalf\nnoun\tnull\tnull\n"
    written(tmp_path, rows, "nouns.tsv", None)
    lexicon = loaded(tmp_path, LOCAL + ':include "nouns.tsv".')
    assert forms(lexicon, "calf", engine=engine) == ["calf", "calve"]
    assert [row.lemma for row in lexicon.analyze("nulle", engine=engine)] == ["null"]
    assert lexicon.query("calf & [ MORPH.FORM / $f:v / ]")


@engines
def test_endless_insertions_come_shortest_first_and_stop(tmp_path, engine):
    text = 'ha := word & [ LEMMA "ha", MORPH [ STEM /a/, ENDING /0/, FORM / a 0:x* %+:0 / ] ].'
    lexicon = loaded(tmp_path, text)
    found = lexicon.generate("ha", engine=engine)
    assert [row.form for row in found[:3]] == ["a", "ax", "axx"]
    assert found.more
    assert len(lexicon.analyze("a" + "x" * 150, engine=engine)) == 1


@engines
def test_an_ending_may_be_a_choice_of_strings(tmp_path, engine):
    text = 'w := word & [ LEMMA "w", MORPH [ STEM /{tag}/, ENDING / (e) s / ] ].'
    lexicon = loaded(tmp_path, text)
    assert forms(lexicon, "w", engine=engine) == ["tags", "tages"]
    assert lexicon.analyze("tages", engine=engine)
    assert not lexicon.analyze("tage", engine=engine)


def test_unknown_lemmas_and_tags_get_a_suggestion(krieger):
    with pytest.raises(tfs.NoEntryError, match="did you mean beten"):
        krieger.generate("betn")
    with pytest.raises(tfs.TfsError, match="did you mean SG"):
        krieger.generate("beten", "SGG")


def test_cells_come_in_the_order_of_the_highest_class(tmp_path):
    text = """case := *top*. nom := case. acc := case. dat := case.
        noun := word & [ CASE nom | acc | dat, MORPH.ENDING /0/ ].
        umlaut == [ CASE dat, MORPH.FORM / a:ä <=> _ / ] | [ CASE !dat ].
        a := noun & umlaut & [ LEMMA "a", MORPH.STEM /a/ ]."""
    assert forms(loaded(tmp_path, text)) == ["a", "ä"]


@engines
def test_a_state_written_by_hand_stands_where_its_template_would(tmp_path, engine):
    text = """
    raising == final-config | [ EDGE [ LEX "a", SURF "e" ] | [ LEX !"a" ], NEXT raising ].
    s == [ EDGE "a", NEXT final-config ] | [ EDGE "b", NEXT [ EDGE "c", NEXT final-config ] ].
    insertion == allomorphy & [ MORPH.FORM / 0:i <=> b _ c / ].
    verb := word & [ MORPH.ENDING /t/ ].
    x := verb & [ LEMMA "x", MORPH [ STEM /{bat}/, FORM raising ] ].
    y := verb & insertion & [ LEMMA "y", MORPH.STEM s ].
    z := verb & [ LEMMA "z", MORPH.STEM / a | d / & !s ]."""
    lexicon = loaded(tmp_path, text, "std/morphology")
    assert sorted(forms(lexicon, engine=engine)) == ["at", "bett", "bict", "dt"]


@engines
def test_a_class_beside_the_papers_verbs_has_agreement_without_their_rules(tmp_path, engine):
    text = """plain := word & [ MORPH.ENDING $1(/e/ | /s t/), AGR $1(1sg | 2sg) ].
    x := plain & [ LEMMA "x", MORPH.STEM /{bet}/ ]."""
    assert forms(loaded(tmp_path, text, "krieger"), "x", "2;SG", engine=engine) == ["betst"]


def test_a_bare_template_as_a_parent_is_told_where_it_belongs(tmp_path):
    lexicon = loaded(tmp_path, "rule == / a:b <=> c _ /. verb := word & rule.", "std/morphology")
    (error,) = lexicon.check().errors
    assert "[ MORPH.FORM rule ]" in error.text
