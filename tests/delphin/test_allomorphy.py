"""Two-level rules on the words that lexical rules make."""

from itertools import product

import pytest

import tfs
from tests.morphology.lexical_rules.test_small_grammars import entries, text_of
from tests.running import loaded, written

HARMONY = r"""
Back == / a | o | u /.
vowel-harmony == allomorphy & [ TWO-LEVEL-FORM / a:ä <=> .#. \Back* %- \:Back* _ / ].
common-noun-lex :+ vowel-harmony.
:begin :instance :status lex-entry.
yrjö := Proper-noun-lex & [ STEM < "yrjö" > ].
:end :instance.
"""


@pytest.fixture(scope="module")
def finnish(data, tmp_path_factory):
    grammar = data / "tdl" / "matrix-finnish" / "finnish-pet.tdl"
    folder = tmp_path_factory.mktemp("harmony")
    return tfs.load(grammar), loaded(folder, f':include "{grammar}".{HARMONY}', "std/spelling")


def small(folder, lexicon, rules, types):
    return loaded(folder, text_of(lexicon, rules, types), "std/spelling")


def rule(name, template):
    return f"{name} == allomorphy & [ TWO-LEVEL-FORM / {template} / ].\n"


def test_harmony_changes_only_the_partitive_of_front_nouns(finnish):
    before, after = finnish
    assert str(after.check()).endswith("0 errors, 0 warnings")
    expected = [f._replace(form=f.form.replace("isä-a", "isä-ä")) for f in before.generate()]
    assert expected != before.generate()
    assert [form for form in after.generate() if form.lemma != "yrjö"] == expected


@pytest.mark.parametrize(
    ("right", "wrong"), [("isä-ä", "isä-a"), ("auto-a", "auto-ä"), ("yrjö-a", "yrjö-ä")]
)
def test_harmony_in_analysis(finnish, right, wrong):
    lexicon = finnish[1]
    assert {form.lemma for form in lexicon.analyze(right)} == {right.partition("-")[0]}
    assert not lexicon.analyze(wrong)


@pytest.mark.parametrize("engine", ["unify", "automaton"])
def test_harmony_on_strings(finnish, engine):
    assert finnish[1].apply("kylä-ssa-han", "common-noun-lex", engine=engine) == ["kylä-ssä-hän"]
    assert finnish[1].apply("kylä-ssa", "Proper-noun-lex", engine=engine) == ["kylä-ssa"]


@pytest.mark.parametrize(
    "template",
    ["%+:0 <=> _", "[ %+:0 <=> _ ] & [ 0:e <=> t %+:0 _ t ]", "[ t:d => _ %+: ] & [ %+:e <=> _ ]"],
)
def test_analysis_is_the_inverse_of_generation(tmp_path, template):
    rules = "r := %suffix (* +t) (!va !v+ta) first.\ns := %prefix (* e+) (!c !c!c) second."
    (tmp_path / "irregs.tab").write_text("d+ r ta\n")
    types = rule("sandhi", template) + "lexeme :+ sandhi."
    lexicon = small(tmp_path, entries("t", "ta", "at", "ea"), rules, types)
    forms = lexicon.generate()
    assert len(forms) >= 12
    short = ("".join(word) for size in range(1, 5) for word in product("tdae", repeat=size))
    for word in {*short, *(form.form for form in forms)}:
        assert set(lexicon.analyze(word)) == {form for form in forms if form.form == word}


def test_a_lexical_rule_brings_its_own_allomorphy(tmp_path):
    rules = "plural := %suffix (* s) first & voicing.\ngenitive := %suffix (* s) first."
    lexicon = small(tmp_path, entries("leaf"), rules, rule("voicing", "f:v <=> _ s"))
    assert [form.form for form in lexicon.generate("leaf")] == ["leaf", "leavs", "leafs"]
    assert [form.tags for form in lexicon.analyze("leavs")] == [("plural",)]


def test_a_rule_sees_the_features_of_the_chain(tmp_path):
    types = rule("voicing", "f:v <=> _ s") + "lexeme :+ [ CAT v ] & voicing | [ CAT !v ]."
    rules = "verb := %suffix (* s) first & [ CAT v ].\nnoun := %suffix (* s) first & [ CAT n ]."
    lexicon = small(tmp_path, entries("leaf"), rules, types)
    assert {form.tags: form.form for form in lexicon.generate("leaf") if form.tags} == {
        ("verb",): "leavs",
        ("noun",): "leafs",
    }


def test_the_rules_may_come_from_a_twolc_file(tmp_path):
    (tmp_path / "sandhi.twolc").write_text('Alphabet a e f l s f:v ;\nRules\n"v" f:v <=> _ s ;')
    types = ':include "sandhi.twolc". lexeme :+ sandhi-rules.'
    lexicon = small(tmp_path, entries("leaf"), "plural := %suffix (* s) first.", types)
    assert [form.form for form in lexicon.generate("leaf")] == ["leaf", "leavs"]
    assert lexicon.analyze("leavs")


def test_a_slip_in_a_rule_is_found_by_check(tmp_path):
    text = text_of(entries("a"), "", 'Vow == "a" | "e".\n' + rule("r", "k:g <=> Vwo _"))
    (error,) = tfs.load(written(tmp_path, text, include="std/spelling")).check().errors
    assert "did you mean Vow?" in error.text
