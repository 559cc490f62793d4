"""explain, compare, diff and fit on ordered rules."""

import json
import random
from functools import cache
from itertools import count, islice, product

import pytest

import tfs
from tests import foma_oracle as foma
from tests.running import run
from tfs.errors import TfsError

HEAD = ':include "std/morphology".\n'
NOUNS = """
case := *top*. nom := case. ess := case.
raising == allomorphy & [ MORPH.FORM / e -> i || _ %+ .#. / ].
assibilation == allomorphy & [ MORPH.FORM / t -> s || _ i / ].
breaking == allomorphy & [ MORPH.STEM / o -> {uo} || _ ? .#. / ].
harmony == allomorphy & [ MORPH.FORM / [ A:a <=> [a|o|u] ?* _ ] & [ A:ä => _ ] & [ A:A /<= _ ] / ].
noun := word & harmony & assibilation & raising &
  [ CASE $1(nom | ess), MORPH.ENDING $1(/0/ | /{nA}/) ].
broken := noun & breaking.
vesi := noun & [ LEMMA "vesi", MORPH.STEM /{vete}/ ].
suol := broken & [ LEMMA "suol", MORPH.STEM /{sol}/ ].
:begin :instance :status tag.
NOM := [ CASE nom ]. ESS := [ CASE ess ].
:end :instance.
"""


@pytest.fixture
def load(tmp_path):
    def loaded(text, head=HEAD):
        (tmp_path / "lexicon.tdl").write_text(head + text, encoding="utf-8")
        return tfs.load(tmp_path / "lexicon.tdl")

    return loaded


def short_rules(generator):
    """Two obligatory rules. Long or optional ones give brute force too many outputs to list."""
    drawn = (foma.random_rule(generator).replace("(->)", "->") for _ in count())
    return [*islice((rule for rule in drawn if len(rule) < 30), 2)]


def lines(explanation):
    (alignment,) = explanation.derivations[0].alignments
    return [(rule and rule.name, text, applied) for rule, text, applied in alignment.levels]


def test_a_derivation_has_a_line_for_each_rule(load):
    lexicon = load(NOUNS)
    explanation = lexicon.explain("vesi", "NOM")
    expected = [(None, "vete+", False), ("raising", "veti+", True), ("assibilation", "vesi+", True)]
    assert lines(explanation) == expected
    assert "\nraising       veti+  (" in str(explanation)
    assert 'class="levels"' in explanation._repr_html_()
    (alignment,) = explanation.to_json()["derivations"][0]["alignments"]
    assert (alignment["underlying"], alignment["levels"][1]["rule"]["line"]) == ("vete+", 4)
    text = str(lexicon.explain("suolna"))
    assert "raising       —" in text and "breaking      suol+nA" in text
    assert "A:a at position 7 is required by harmony" in text


def test_a_wrong_form_names_the_change_that_would_give_it(load):
    lexicon = load(NOUNS)
    explanation = lexicon.explain("vesi", "NOM", "veti")
    assert not explanation and lines(explanation)[-1][1] == "vesi+"
    omission, swap = explanation.derivations[0].notes
    assert "without assibilation" in omission and "raising and assibilation changed places" in swap
    (violation,) = lexicon.explain("vetena").derivations[0].alignments[0].violations
    assert violation.rule.name == "harmony"


def test_optional_rules_and_formed_words_are_derived(load):
    lexicon = load("""
    maybe == [ MORPH.FORM / a (->) 0 / ]. join == [ MORPH.FORM / [..] -> e || s _ t / ].
    ta := word & maybe & [ LEMMA "ta", MORPH.STEM /{taaaaaaak}/, MORPH.ENDING /0/ ].
    s := lexeme & join & [ LEMMA #l, MORPH.FORM / s #b /, BASE word & [ LEMMA #l, MORPH.FORM #b ] ].
    """)
    assert [text for _, text, _ in lines(lexicon.explain("setaak"))] == [
        "staaaaaaak+",
        "staak+",
        "setaak+",
    ]


def test_two_level_rules_are_blamed_on_the_last_level(load):
    lexicon = load(
        NOUNS + "x == [ MORPH.FORM / s:z <=> _ i / ]. y == [ MORPH.FORM / s:0 <=> e _ / ]."
    )
    explanation = lexicon.explain("vete+", type="noun & x & y")
    assert [rule.name for rule in explanation.derivations[0].conflict] == ["x", "y"]
    assert explanation.derivations[0].alignments[0].levels[-1].text == "vesi+"


def test_explain_blames_the_insertion_rule_beside_a_string_centre(load):
    lexicon = load("""
    gu == [ MORPH.FORM / g:{gu} <=> _ %+ e / ]. ie == [ MORPH.FORM / 0:i <=> _ e g %+ / ].
    neg := word & gu & ie & [ LEMMA "neg", MORPH.STEM /{neg}/, MORPH.ENDING /e/ ].
    """)
    assert lexicon.explain("neg", "", "niegue")
    for form, broken in (("negue", "ie"), ("niege", "gu"), ("nieigue", "ie")):
        (alignment,) = lexicon.explain("neg", "", form).derivations[0].alignments
        assert {violation.rule.name for violation in alignment.violations} == {broken}


@pytest.mark.parametrize(
    ("first", "second", "effects"),
    [
        ("e -> i || _ .#.", "t -> s || _ i", {"feeds": "te"}),
        ("t -> s || _ i", "e -> i || _ .#.", {"counterfeeds": "te"}),
        ("i -> 0 || _ .#.", "t -> s || _ i", {"bleeds": "ti"}),
        ("t -> s || _ i", "i -> 0 || _ .#.", {"counterbleeds": "ti"}),
        ("a -> b", "c -> d", {}),
        ("a -> b || _ c", "a -> b || d _", {}),  # each takes the other's input, to the same end
        ("a -> 0 || _ b", "a -> 0 || .#. _ a* b", {}),
        ("a -> b || _ c c c c c c c c d", "b -> a || _ c c c c c c c c", {"feeds": "accccccccd"}),
        ("[..] -> x || _ .#.", "[..] -> y || _ .#.", {"interferes": "x"}),
        ("a (->) b", "c (->) d", {}),
        ("e (->) 0 || t _ i", "t -> s || _ i", {"feeds": "tei"}),
    ],
)
def test_what_two_rules_do_to_each_other(load, first, second, effects):
    comparison = load("").compare(f"/ {first} /", f"/ {second} /")
    found = {e["kind"]: e["witness"] for e in comparison.to_json()["pairs"][0]["effects"]}
    assert bool(comparison) == (not effects) == (not found)
    assert all(found.get(kind) == witness for kind, witness in effects.items())


def test_one_letter_of_a_set_is_not_enough(load):
    """Both orders leave one vowel of two, but not the same."""
    rules = "/ [a|e] -> 0 || .#. _ [a|e] .#. /", "/ [a|e] -> 0 || .#. [a|e] _ .#. /"
    assert load("").compare(*rules).to_json()["pairs"][0]["effects"][0]["witness"] == "ae"


@pytest.mark.parametrize("seed", range(1007, 1017))
def test_interactions_agree_with_brute_force(load, seed):
    generator = random.Random(seed)
    rules = short_rules(generator)
    lexicon = load(foma.as_tdl(generator, rules), "")
    once = cache(lambda word, rule: frozenset(lexicon.apply(word, type=f"rule{rule}")))

    def kinds(word):
        after = [once(word, rule) for rule in (0, 1)]
        both = [{end for one in after[n] for end in once(one, 1 - n)} for n in (0, 1)]
        found = {"interferes"} if both[0] != both[1] else set()
        for n, prefix in enumerate(("", "counter")) if found else ():
            acts = bool(both[n] - after[n]), bool(after[1 - n] - {word})
            found |= {prefix + ("feeds" if acts[0] else "bleeds")} if len({*acts}) > 1 else set()
        return found

    (pair,) = lexicon.interactions().to_json()["pairs"]
    witnesses = {effect["kind"]: effect["witness"] for effect in pair["effects"]}
    assert pair["relation"] != "undecided"
    assert all(kind in kinds(witness) for kind, witness in witnesses.items()), rules
    for word in ("".join(w) for n in range(3) for w in product("abcdxz", repeat=n + 1)):
        found = kinds(word)
        assert witnesses or not found, (rules, word)
        for kind in found - ({"interferes"} - {*witnesses}):
            assert kind in witnesses and len(witnesses[kind]) <= len(word), (rules, word, kind)


def test_a_rule_on_a_part_sees_only_that_part(load):
    lexicon = load("""
    final == [ MORPH.STEM / t -> d || _ .#. / ]. front == [ MORPH.FORM / d -> j || _ i / ].
    ending == [ MORPH.ENDING / d -> t / ].
    a := word & [ LEMMA "a", MORPH [ STEM /a/, ENDING /a/ ] ].
    """)
    rows = {
        (r["rule"], r["relation"], r["other"]): r for r in lexicon.interactions("final").to_rows()
    }
    assert rows.keys() == {("final", "feeds", "front"), ("final", "commutes with", "ending")}
    assert rows["final", "feeds", "front"]["witness"] == "[t]i"


def test_swapping_two_rules(load, tmp_path):
    lexicon = load(NOUNS)
    (change,) = lexicon.diff(swap="raising:assibilation").changes
    assert (change.before, change.after) == (("vesi",), ("veti",))
    assert {(c.kind, c.rule) for c in change.causes} == {
        ("moved", "raising"),
        ("moved", "assibilation"),
    }
    assert not lexicon.diff(swap=["raising:assibilation", ("assibilation", "raising")]).changes
    assert [row.form for row in tfs.load(tmp_path / "lexicon.tdl").generate("vesi", "NOM")] == [
        "vesi"
    ]
    for flag, text in (
        ("raising:harmony", "harmony writes no ordered rule"),
        ("raising:raisng", "did you mean raising"),
        ("raising:raising", "two different"),
        ("raising", "RULE:RULE"),
    ):
        with pytest.raises(TfsError, match=text):
            lexicon.diff(swap=flag)


def test_a_swap_overrides_before_and_reaches_formed_words(load):
    lexicon = load("""
    b-c == [ MORPH.FORM / b -> c || _ %+ s / ]. a-b == before(b-c) & [ MORPH.FORM / a -> b / ].
    ta := word & a-b & b-c & [ LEMMA "ta", MORPH.STEM /{ta}/, MORPH.ENDING /0/ ].
    s := lexeme & [ LEMMA #l, MORPH.FORM / #b s /, BASE word & [ LEMMA #l, MORPH.FORM #b ] ].
    """)
    (change,) = lexicon.diff(swap="a-b:b-c").changes
    assert (change.before, change.after) == (("tcs",), ("tbs",))


def test_ordered_rules_are_ablated_attached_and_fitted(load, tmp_path):
    lexicon, gold = load(NOUNS), tmp_path / "gold.tsv"
    gold.write_text("vesi\tvesi\tNOM\nsuol\tsuol\tNOM\nsuol\tsuolna\tESS\n")
    worth = {row["rule"]: row["worth"] for row in lexicon.ablate(gold).to_rows()}
    assert worth == {"breaking": 4, "raising": 2, "assibilation": 2, "harmony": 2}
    assert lexicon.diff(detach="assibilation:vesi").changes[0].after == ("veti",)
    assert lexicon.diff(attach="breaking:noun", detach="breaking:suol").changes[0].after == ("sol",)
    gold.write_text("käsi\tkäsi\tNOM\nkäsi\tkätenä\tESS\nsusi\tsusi\tNOM\nsusi\tsutena\tESS\n")
    lexicon.fit(gold, tmp_path / "fitted.tdl")
    assert tfs.load(tmp_path / "fitted.tdl").test(gold)


def test_the_commands(load, tmp_path):
    load(NOUNS)
    path = tmp_path / "lexicon.tdl"
    overview = run("compare", path, "--order", "--json")
    assert json.loads(overview.stdout)["pairs"][0]["relation"] == "feeds"
    assert run("compare", path, "raising", "assibilation").returncode == 1
    assert "vesi → veti" in run("diff", path, "--swap", "raising:assibilation").stdout


def test_classes_with_ordered_rules_are_compared_by_their_words(load):
    lexicon = load(NOUNS + "idle == [ MORPH.FORM / x -> y || t i _ / ]. same := noun & idle.")
    assert lexicon.compare("noun", "same").relation == "equal"
    found = lexicon.compare("noun", "noun & without(assibilation)").to_json()
    first = found["only_left"][0]
    assert (first["lexical"], first["surface"]) in {("ti+", "si"), ("te+", "si")}
    assert [reason["rule"] for reason in first["reasons"]] == ["assibilation"]
    assert lexicon.compare("noun", "broken").to_json()["only_right"][0]["surface"].startswith("uo")
    assert lexicon.compare("raising", "raising & idle", by="words").relation == "compatible"
