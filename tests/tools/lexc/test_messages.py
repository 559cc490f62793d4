"""What explain, check and diff say of a small analyzer with one fault of each kind."""

import json

import pytest

import tfs
from tests.running import run
from tfs.limits import set_limits

LEXC = """Multichar_Symbols +N +Sg +Pl +V %{A%} %{Z%} @P.G.M@ @R.G.M@ @R.G.F@ @P.X.Y@ @D.X@ @D.G.M@
LEXICON Root
Nouns ;
Verbs ;
<[1|2]+> # ;
LEXICON Nouns
ev N ;
@P.G.M@kol N ;
@P.X.Y@dead Strict ;
kedi Nuon ;
foo:fo%{Z%} N ;
bar N ; ! Dir/RL
tq N ;
LEXICON Strict
@D.X@ # ;
LEXICON N
+N+Sg:0 # ;
+N+Pl:%>l%{A%}r # ;
+N+Sg3:i # ;
@R.G.M@+V:@R.G.M@m # ;
@R.G.F@+V:@R.G.F@f # ;
@D.G.M@+V:@D.G.M@d # ;
LEXICON Verbs
go Strict ;
run Loop ;
LEXICON Loop
a Loop ;
LEXICON Noun
x # ;
"""
TWOLC = """Alphabet a b d e f g i k l m n o q r t u v %{A%}:a %{A%}:e %>:0 ;
Rules
"front" %{A%}:e <=> [e|i] ?* _ ;
"no tq" q:q /<= t _ ;
"""


@pytest.fixture
def load(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def loaded(lexc=LEXC, twolc=TWOLC, name="a"):
        (tmp_path / f"{name}.lexc").write_text(lexc)
        (tmp_path / f"{name}.twolc").write_text(twolc)
        (tmp_path / f"{name}.tdl").write_text(f':include "{name}.lexc".\n:include "{name}.twolc".')
        return tfs.load(f"{name}.tdl")

    return loaded


@pytest.mark.parametrize(
    ("asked", "text"),
    [
        (["evm"], "@R.G.M@ in N (a.lexc:20) fails: nothing before it sets G"),
        (["kold"], "fails: G was set to M by @P.G.M@ in Nouns (a.lexc:8)"),
        (["kediler"], "there is no LEXICON Nuon; did you mean Noun?"),
        (["bar"], "the entry at a.lexc:12 serves only generation"),
        (["evlar"], "front (a.twolc:3) rejects {A}:a at position 5; it allows {A}:e"),
        (["ev+N+Pl", "evlar"], "front (a.twolc:3) rejects {A}:a"),
        (["ev", "Pl;N", "evlar"], "front (a.twolc:3) rejects {A}:a"),
        (["tq+N+Sg"], '"no tq" (a.twolc:4) rejects q at position 2'),
        (["fo"], "no rule licenses {Z}:0 at position 3"),
        (["evx"], "gets as far as ev, but no entry of N goes on with x"),
        (["ev+N+Pll"], "there is no tag +Pll; did you mean +Pl?"),
        (["evv+N"], "there is no entry evv; did you mean ev?"),
        (["12x"], "the regular expression at a.lexc:5 cannot go on with x"),
        (["x"], "x is an entry of Noun (a.lexc:29), which Root never leads to"),
    ],
)
def test_the_place_where_the_nearest_path_dies_is_named(load, asked, text):
    explanation = load().explain(*asked)
    assert not explanation and text in str(explanation)


@pytest.mark.parametrize(
    "asked", [["evler"], ["ev+N+Pl"], ["ev", "N;Pl"], ["ev", "+N+Pl", "evler"]]
)
def test_a_word_is_traced_in_each_format(load, asked):
    explanation = load().explain(*asked)
    (derivation,) = json.loads(json.dumps(explanation.to_json()))["derivations"]
    path = [(each["class"], each["lower"], each["line"]) for each in derivation["entries"]]
    assert explanation and path == [("Root", "", 3), ("Nouns", "ev", 7), ("N", ">l{A}r", 18)]
    assert "{A}:e at position 5 is required by front (a.twolc:3)" in str(explanation)
    assert "+N+Pl:&gt;l{A}r" in explanation._repr_html_()


def test_a_cycle_that_spells_nothing_ends(load):
    explanation = load("Multichar_Symbols +N\nLEXICON Root\n+N:0 Root ;\nev # ;").explain("ev")
    assert explanation and "there are more paths" in str(explanation)


def test_check_tells_each_fault_once(load):
    findings = load().check()
    assert findings and findings.summary == "7 classes, 21 entries, 2 rules: 0 errors, 8 warnings"
    wanted = {
        9: "dead in Nouns has no form: after @P.X.Y@, a flag fails",
        10: "there is no LEXICON Nuon, so no word goes on from here; did you mean Noun?",
        11: "{Z} reaches the surface, as in fo{Z}",
        13: 'tq in Nouns has no form: "no tq" (a.twolc:4) rejects',
        19: "+Sg3 is not in Multichar_Symbols",
        21: "@R.G.F@ can never be satisfied here: no flag sets G to F",
        26: "LEXICON Loop never leads to #",
        28: "Root never leads to LEXICON Noun",
    }
    for warning, (line, text) in zip(findings.warnings, wanted.items(), strict=True):
        assert warning.location.line == line and text in warning.text


def test_a_boundary_that_surfaces_is_told_and_punctuation_is_not(load):
    lexc = "LEXICON Root\n%> # ;\nev N ;\nLEXICON N\ni:%>i # ;"
    twolc = 'Alphabet e v i %> ;\nRules "r" v:v => e _ ;'
    (warning,) = load(lexc, twolc).check().warnings
    assert warning.location.line == 5 and "> reaches the surface, as in ev>i" in warning.text
    assert not load(lexc.replace("i:%>i", "i"), twolc, "b").check().warnings


def test_a_regular_expression_is_formless_only_as_a_whole(load):
    (warning,) = load("LEXICON Root\n< t [q|a] > # ;\n< t q+ > # ;").check().warnings
    assert warning.location.line == 3 and "has no form" in warning.text


def test_flags_with_too_many_combinations_are_followed_singly(load):
    set_limits(states=400)
    try:
        findings = load().check()
    finally:
        set_limits(states=None)
    assert "each feature was followed by itself" in str(findings)
    assert "@R.G.F@ can never be satisfied" in str(findings)


def test_check_lists_the_errors_of_a_broken_file(load):
    findings = load("LEXICON Root\na b c d ;\nev # ;").check()
    assert not findings and findings.errors[0].location.line == 2


def test_an_edit_in_a_cycle_has_its_shortest_examples_and_its_line(load):
    lexc = "Multichar_Symbols +N\nLEXICON Root\nev N ;\nLEXICON N\n+N:i N ;\n# ;"
    diff = load(lexc).diff(load(lexc.replace(":i", ":u"), name="b"))
    assert [c.after for c in diff.changes] == [("ev" + "u" * n,) for n in range(1, 11)]
    assert [str(cause.location) for cause in diff.changes[0].causes] == ["a.lexc:5", "b.lexc:5"]
    assert "100 changed" in str(diff) and "more may differ" in str(diff)


def test_entries_and_symbols_in_another_order_change_nothing(load):
    other = LEXC.replace("+N +Sg", "+Sg +N").replace("Nouns ;\nVerbs ;", "Verbs ;\nNouns ;")
    assert str(load().diff(load(other, name="b"))) == "no form differs"


def test_of_two_edited_rules_the_one_at_fault_is_named(load):
    twolc = TWOLC.replace("[e|i]", "[o|e]").replace("t _", "a _")
    diff = load().diff(load(twolc=twolc, name="b"))
    blamed = {change.lemma: [cause.rule for cause in change.causes] for change in diff.changes}
    assert blamed == {"kol": ['"front"'], "foo": ['"front"'], "tq": ['"no tq"']}


def test_a_scoped_rule_is_judged_by_gold_data(load, tmp_path):
    (tmp_path / "gold.tsv").write_text("ev\tevler\tN;Pl\nkol\tkollar\tN;Pl\n")
    lexicon = load()
    (change,) = lexicon.diff(detach="front:N", gold="gold.tsv").changes
    assert (change.before, change.after, change.verdict) == (("evler",), ("evlar",), "breaks")
    assert not lexicon.diff(attach="front:N").changes
    assert lexicon.test("gold.tsv").produced == 2


@pytest.mark.parametrize(
    ("arguments", "text"),
    [
        ("diff --detach frnt:N", "there is no rule frnt; did you mean front?"),
        ("diff --attach front:Nons", "there is no LEXICON Nons; did you mean Nouns?"),
        ("diff --move ev:N", "only --attach and --detach apply"),
        ("diff krieger", "too many words to list"),
        ("query N", "no types"),
    ],
)
def test_what_does_not_apply_is_refused(load, arguments, text):
    load()
    command, *rest = arguments.split()
    result = run(command, "a.tdl", *rest)
    assert result.returncode == 2 and text in result.stderr
