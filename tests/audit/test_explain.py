"""`tfs explain`: forms, rejected forms, cells with no form, automata and lexical strings."""

import json
import unicodedata

import pytest

import tfs
from tests.running import loaded, run, written


@pytest.fixture(scope="module")
def krieger():
    return tfs.load("krieger")


def line_of(rule):
    with open(rule.location.file, encoding="utf-8") as file:  # noqa: PTH123
        return file.readlines()[rule.location.line - 1]


def blame(explanation):
    alignments = (one for each in explanation.derivations for one in each.alignments)
    return [(v.rule and v.rule.name, v.position) for one in alignments for v in one.violations]


def test_betst_is_rejected_by_epenth_1_at_the_boundary():
    result = run("explain", "krieger", "beten", "2;SG", "betst")
    assert result.returncode == 1
    assert "epenth-1" in result.stdout and "position 4, the morph boundary" in result.stdout
    assert "epenth-2" not in result.stdout


def test_json():
    result = run("explain", "krieger", "beten", "2;SG", "--json")
    report = json.loads(result.stdout)
    assert (result.returncode, report["verdict"]) == (0, "generated")
    (derivation,) = report["derivations"]
    (alignment,) = derivation["alignments"]
    assert (derivation["class"], derivation["forms"]) == ("weak-verb", ["betest"])
    assert (alignment["underlying"], alignment["surface"]) == ("bet+st", "betest")
    (change,) = alignment["changes"]
    (rule,) = change["rules"]
    assert (change["pair"], change["position"]) == (["+", "e"], 4)
    assert (rule["name"], rule["inherited_from"]) == ("epenth-1", "verb") and rule["line"]


def test_the_rule_behind_each_change(krieger):
    boundary, deletion = krieger.explain("mixen", "2;SG").derivations[0].alignments[0].changes
    assert [rule.name for rule in (*boundary.rules, *deletion.rules)] == ["lexeme", "s-deletion"]
    assert "s:0 <=>" in line_of(deletion.rules[0]) and not deletion.optional
    assert (
        krieger.explain("frei", "SPRL", "freiest").derivations[0].alignments[0].changes[0].optional
    )


@pytest.mark.parametrize(
    ("lemma", "form", "expected"),
    [
        ("sagen", "sagest", [("epenth-3", 4)]),
        ("mixen", "mixst", [("s-deletion", 5)]),
        ("sagen", "sagt", [("s-deletion", 5)]),
        ("sagen", "sägst", [(None, 2)]),
        ("sagen", "sagsts", [(None, 7)]),
    ],
)
def test_rejected_forms(krieger, lemma, form, expected):
    assert blame(krieger.explain(lemma, "2;SG", form)) == expected


def test_a_form_of_another_cell_and_a_cell_that_is_not_there(krieger):
    assert "V;IND;SG;3;PRS" in krieger.explain("sagen", "2;SG", "sagt").notes[0]
    assert [d.tags[3] for d in krieger.explain("sagen", "SG", "sagt").derivations] == ["3"]
    missing = krieger.explain("sagen", "SPRL")
    assert not missing and missing.verdict == "no such cell"


@pytest.mark.parametrize(
    ("arguments", "status", "phrase"),
    [
        (["betn", "SG"], 1, "did you mean beten"),
        (["beten", "SGG"], 2, "did you mean SG"),
        (["epenth-1", "bet+st"], 2, "--type epenth-1"),
        (["/ a b /"], 2, "give one word"),
    ],
)
def test_bad_arguments(arguments, status, phrase):
    result = run("explain", "krieger", *arguments)
    assert (result.returncode, result.stdout) == (status, "") and phrase in result.stderr


REALIZED = """number := *top*. sg := number. du := number. pl := number. tri := number.
endings == realization & ( [ NUMBER sg | du | pl, MORPH.ENDING /0/ ]
  | [ NUMBER pl, MORPH.ENDING /s/ ] ).
dual == realization & [ NUMBER du, MORPH.ENDING.AS [ NUMBER pl ] ].
umlaut == allomorphy & [ MORPH.STEM / o:ö <=> _ / ].
noun := word & endings & [ NUMBER sg | du | pl | tri ].
old-noun := noun & dual & ( [ NUMBER sg ] | [ NUMBER !sg ] & umlaut ).
ox := old-noun & [ LEMMA "ox", MORPH.STEM /{ox}/ ].
:begin :instance :status tag. SG := [ NUMBER sg ]. DU := [ NUMBER du ]. TRI := [ NUMBER tri ].
:end :instance."""


def test_winners_referrals_and_a_rule_on_the_stem(tmp_path):
    lexicon = loaded(tmp_path, REALIZED)
    explanation = lexicon.explain("ox", "DU", unicodedata.normalize("NFD", "öxs"))
    (derivation,) = explanation.derivations
    stem, ending = derivation.slots
    assert explanation and (stem.value, ending.value) == ("ox", "s")
    places = [(rule.location.line, rule.inherited_from) for rule in ending.winners + ending.beaten]
    assert places == [(4, "old-noun"), (3, "noun"), (2, "noun")]
    assert derivation.alignments[0].changes[0].rules[0][::2] == ("umlaut", "old-noun")
    assert blame(lexicon.explain("ox", "DU", "oxs")) == [("umlaut", 1)]
    assert blame(lexicon.explain("ox", "SG", "öx")) == [(None, 1)]
    gap = lexicon.explain("ox", "TRI")
    assert gap.verdict == "no form" and "no realization rule fills MORPH.ENDING" in str(gap)


RULES = """V == / a | i | u /.
p-loss == allomorphy & [ MORPH.FORM / p:0 <=> :V _ / ].
glide == allomorphy & [ MORPH.FORM / i:j <=> _ p:0 / ].
k-loss == allomorphy & [ MORPH.FORM / k:0 <=> V _ V / ].
k-to-v == allomorphy & [ MORPH.FORM / k:v <=> u _ u / ].
idle == allomorphy & [ MORPH.FORM / t:d <=> a:e _ / ].
schwa == allomorphy & [ MORPH.FORM / 0:e <=> t _ %+ s / ].
all := word & p-loss & glide & k-loss & k-to-v & schwa & [ MORPH.ENDING /0/ ].
ip := all & [ LEMMA "ip", MORPH.STEM /i p/ ]."""


def test_two_rules_that_leave_no_form(tmp_path):
    lexicon = loaded(tmp_path, RULES)
    for explanation in (lexicon.explain("ip"), lexicon.explain("ip", type="all")):
        assert explanation.verdict == "no form"
        assert [rule.name for rule in explanation.derivations[0].conflict] == ["p-loss", "glide"]
        assert blame(explanation) == [("p-loss", 2), ("glide", 1)]
    assert blame(lexicon.explain("uku", type="all")) == [("k-loss", 2), ("k-to-v", 2)]


def test_a_context_that_can_never_hold(tmp_path):
    explanation = loaded(tmp_path, RULES).explain("ka", "ke", type="idle")
    assert blame(explanation) == [(None, 2)] and "can never hold" in str(explanation)


def test_insertions(tmp_path):
    lexicon = loaded(tmp_path, RULES)
    insertion = lexicon.explain("t+s", type="all").derivations[0].alignments[0].changes[0]
    assert (insertion.pair, insertion.optional, insertion.rules[0].name) == (
        ("", "e"),
        False,
        "schwa",
    )
    assert "demands 0:e at position 2" in str(lexicon.explain("t+s", "ts", type="all"))


def test_endless_forms_are_cut_short(tmp_path):
    lexicon = loaded(tmp_path, "")
    (derivation,) = lexicon.explain("a", type="/ a:a [0:x]* /").derivations
    assert derivation.more and derivation.forms[:2] == ["a", "ax"]
    assert lexicon.explain("a", "a" + "x" * 200, type="/ a:a [0:x]* /")


TWOLC = """Alphabet a i u k p k:0 k:v p:0 i:j ;
Sets V = a i u ;
Rules
"k is lost" k:0 <=> V _ V ;
"k is v" k:v <=> u _ u ;
"p is lost" p:0 <=> :V _ ;
"glide" i:j <=> _ p:0 ;
"""


def test_a_twolc_file(tmp_path):
    path = written(tmp_path, TWOLC, "rules.twolc", None)
    lexicon = tfs.load(path)
    (derivation,) = lexicon.explain("uku").derivations
    assert derivation.forms == ["uvu"]
    assert [rule.name for rule in derivation.alignments[0].changes[0].rules] == ["k is v"]
    assert blame(lexicon.explain("uku", "uu")) == [("k is v", 2)]
    result = run("explain", path, "ip")
    assert result.returncode == 1
    assert all(text in result.stdout for text in ('"p is lost"', "glide", "position 2"))


AUTOMATA = """X == non-final-config & [ EDGE $1("a" | "b" | "c"), NEXT $1(X | X | Y) ].
Y == final-config.
ends-in-bc == / ?* b c /.
both == X & ends-in-bc.
epenthesis == / %+:e <=> t _ s /.
Nest == / a (Nest) b /."""


@pytest.mark.parametrize(
    ("term", "word", "expected", "closest"),
    [
        ("X", "abc", [], "abc"),
        ("X", "abd", [("X", 3)], "abc"),
        ("X", "acb", [("X", 3)], "ac"),
        ("X", "", [("X", 1)], "c"),
        ("both", "dbc", [("X", 1)], "abc"),
        ("X & !ends-in-bc", "abc", [("!ends-in-bc", 4)], "abac"),
        ("epenthesis", "t +:0 s", [("epenthesis", 2)], "t+:es"),
        ("X & !X", "c", [("!X", 2)], ""),
    ],
)
def test_words_of_automata(tmp_path, term, word, expected, closest):
    lexicon = loaded(tmp_path, AUTOMATA, "std/automata")
    explanation = lexicon.explain(term, word)
    assert bool(explanation) == bool(lexicon.accept(term, word))
    assert blame(explanation) == expected
    assert explanation.derivations[0].alignments[0].surface == closest


def test_an_automaton_that_is_not_finite_state(tmp_path):
    lexicon = loaded(tmp_path, AUTOMATA, "std/automata")
    assert lexicon.explain("Nest", "aabb")
    assert "inconsistent" in str(lexicon.explain("Nest", "aab"))


def test_words_that_no_finite_automaton_makes(tmp_path):
    lexicon = loaded(
        tmp_path,
        """c := lexeme & [ MORPH [ STEM #s, FORM / #s %+ #s / & / a:e => t _ / ] ].
        ta := c & [ LEMMA "ta", MORPH.STEM /t a/ ].
        Nest == / a:b (Nest) c /.
        ac := word & [ LEMMA "ac", MORPH [ STEM /a c/ & Nest, ENDING /0/ ] ].""",
    )
    assert lexicon.explain("ta").derivations[0].forms == ["tata", "tete"]
    unlike = lexicon.explain("ta", None, "tate")
    assert not unlike and "must be spelled alike" in str(unlike)
    assert lexicon.explain("ac", None, "bc") and not lexicon.explain("ac", None, "ac")


@pytest.mark.parametrize(
    ("arguments", "remedy"),
    [
        (["betest", "SG"], "give beten 'V;IND;SG;2;PRS' betest"),
        (["beten", "betst"], "beten '' betst"),
    ],
)
def test_a_form_in_place_of_the_lemma_or_the_tags(arguments, remedy):
    with pytest.raises(tfs.TfsError, match=remedy):
        tfs.load("krieger").explain(*arguments)
