"""Each finding of `check`, and the cases that look like it but are sound."""

import json

import pytest

from tests.running import loaded, run, written

BASE = """
number := *top*. sg := number. pl := number.
V == / a | e | i | o | u /.
noun := word & [ NUMBER $1(sg | pl), MORPH.ENDING $1(/0/ | /s/) ].
:begin :instance :status tag. SG := [ NUMBER sg ]. PL := [ NUMBER pl ]. :end :instance.
"""
REALIZED = BASE.replace("$1(sg | pl), MORPH.ENDING $1(/0/ | /s/)", "sg | pl")


def rule(name, template, part="FORM"):
    return f"{name} == allomorphy & [ MORPH.{part} / {template} / ]."


def entry(stem, parents):
    return f'{stem} := {parents} & [ LEMMA "{stem}", MORPH.STEM /{{{stem}}}/ ].'


@pytest.fixture
def check(tmp_path):
    """The findings as (severity, line, text), where the lines count the arguments."""

    def findings(*lines, base=BASE):
        found = loaded(tmp_path, "\n".join(lines) + base).check()
        return [(m.severity, m.location.line, m.text) for m in (*found.errors, *found.warnings)]

    return findings


def only(findings, severity, line, *phrases):
    assert [finding[:2] for finding in findings] == [(severity, line)], findings
    for phrase in phrases:
        assert phrase in findings[0][2]


K_RULES = rule("k-loss", "k:0 <=> V _ V"), rule("k-to-v", "k:v <=> u _ u")


def test_krieger_lets_its_adjective_vary():
    result = run("check", "krieger", "--json")
    report = json.loads(result.stdout)
    assert (result.returncode, report["warnings"]) == (1, [])
    (error,) = report["errors"]
    assert "freist and freiest" in error["message"] and "epenth-2" in error["message"]
    with open(error["file"], encoding="utf-8") as file:  # noqa: PTH123
        assert file.readlines()[error["line"] - 1].startswith("frei :=")


def test_a_contradiction_has_a_shortest_form_and_only_the_rules_at_fault(check):
    found = check(*K_RULES, rule("other", "t:d <=> _ .#."), "c := word & other & k-loss & k-to-v.")
    only(found, "error", 4, "on some stems", "form uku+ ", "k-loss (", "k-to-v (")
    assert "other" not in found[0][2].replace("each other", "")


def test_a_contradiction_is_told_once_where_the_rules_meet(check):
    classes = "a := noun & k-loss.", "b := a & k-to-v.", "c := b & [ C sg ].", "d := b & [ D sg ]."
    only(check(*K_RULES, *classes), "error", 4, "the rules of b ", "inherited from a")


def test_an_entry_that_a_contradiction_hits_is_told_too(check):
    found = check(*K_RULES, "c := noun & k-loss & k-to-v.", entry("aka", "c"), entry("suku", "c"))
    assert [finding[:2] for finding in found] == [("error", 3), ("error", 5)]
    assert "suku has no form in the cells SG and PL" in found[1][2]


def test_a_contradiction_on_all_stems_is_not_echoed_by_the_entries(check):
    rules = rule("voiced", "s:z <= %+ _"), rule("lost", "s:0 <= %+ _")
    found = check(*rules, "c := noun & voiced & lost.", entry("cat", "c"), entry("dog", "c"))
    only(found, "error", 3, "on all stems in the cell PL", "voiced", "lost")


def test_one_rule_may_leave_no_stem_a_form(check):
    found = check(rule("no-s", "s:s /<= %+ _"), "c := noun & no-s.", entry("cat", "c"))
    only(found, "error", 2, "c has no form on all stems in the cell PL", "no-s")


def test_clauses_of_one_template_may_contradict_each_other(check):
    found = check(rule("both", "[ k:0 <=> V _ V ] & [ k:v <=> u _ u ]"), "c := noun & both.")
    only(found, "error", 2, "uku+", "both")


@pytest.mark.parametrize(
    "classes",
    [
        "c := noun & k-loss & k-to-v & [ MORPH.STEM / ~$u / ].",
        "c := noun & k-loss & k-to-v & has-gaps.",
        "c := noun & ( k-loss | k-to-v ).",
        "c := noun & ( [ NUMBER sg ] & k-loss | [ NUMBER pl ] & k-to-v ).",
    ],
)
def test_rules_that_never_leave_a_possible_stem_without_a_form(check, classes):
    assert "error" not in [severity for severity, _, _ in check(*K_RULES, classes)]


def test_a_filter_and_an_archiphoneme_are_no_contradiction(check):
    rules = rule("back", "A:a <=> a ?* _"), rule("front", "A:e <=> e ?* _"), rule("f", "q:q /<= _")
    spelled = rule("spelled", "A:A /<= _")
    assert check(*rules, spelled, "c := word & back & front & spelled & f.") == []


def test_rules_on_the_stem_are_blamed_like_others(check):
    rules = rule("fronting", "a:e <=> _ n", "STEM"), rule("rounding", "a:o <=> m _")
    only(check(*rules, "c := noun & fronting & rounding."), "error", 3, "man+", "fronting")


OPTIONAL = rule("syncope", "e:0 => _ l %+ s")


def test_several_forms(check):
    found = check(OPTIONAL, "c := noun & syncope.", entry("cat", "c"), entry("camel", "c"))
    only(found, "error", 4, "in the cell PL: camls and camels", "syncope")


@pytest.mark.parametrize(
    ("declaration", "on_class", "on_entry", "errors"),
    [
        ("", "& has-variants", "", 0),
        ("", "", "& has-variants", 0),
        ("d == declared-variation & [ NUMBER pl ].", "& d", "", 0),
        ("d == declared-variation & [ NUMBER sg ].", "& d", "", 1),
        ("d == declared-variation & [ NUMBER pl ].", "", "", 1),
        ("", "& has-gaps", "", 1),
    ],
)
def test_declared_variation(check, declaration, on_class, on_entry, errors):
    lines = OPTIONAL, f"c := noun & syncope {on_class}.", entry("camel", f"c {on_entry}")
    assert len(check(*lines, declaration)) == errors


def test_two_alignments_of_one_form_are_no_variation(check):
    degemination = rule("one-t", "[ t:0 => _ t:t, t:t _ ] & ~$[ t:t t:t ]")
    assert check(degemination, "c := noun & one-t.", entry("mitt", "c")) == []


def test_insertions_at_a_seam_and_without_end(check):
    epenthesis = rule("schwa", "0:e <=> s %+ _ s")
    assert check(epenthesis, "c := noun & schwa.", entry("kiss", "c")) == []
    found = check(rule("echo", "0:x => ? _"), "c := noun & echo.", entry("a", "c"))
    only(found, "error", 3, "several forms")


def test_an_ending_with_two_spellings_is_variation(check):
    found = check("c := word & [ MORPH.ENDING / (e) s / ].", entry("cat", "c"), base="")
    only(found, "error", 2, "cats and cates")


def test_cells_that_no_tag_tells_apart(check):
    endings = "c := noun & [ NUMBER sg, CASE $1(sg | pl), MORPH.ENDING $1(/a/ | /b/) ]."
    base = BASE.replace("$1(sg | pl), MORPH.ENDING $1(/0/ | /s/)", "number")
    found = check(endings, entry("x", "c"), entry("y", "c"), base=base)
    only(found, "warning", 2, "xa and xb", "SG [ CASE pl ]", "1 more entry")


def test_a_missing_realization_rule_is_one_finding(check):
    lines = "e == realization & [ NUMBER sg, MORPH.ENDING /a/ ].", "c := noun & e."
    entries = entry("cat", "c"), entry("dog", "c")
    found = check(*lines, *entries, base=REALIZED)
    only(found, "error", 3, "cat has no form in the cell PL", "MORPH.ENDING", "dog")
    gap = "c :+ no-plural. no-plural == declared-gap & [ NUMBER pl ]."
    assert check(*lines, *entries, gap, base=REALIZED) == []


def test_a_declared_gap_that_has_forms(check):
    found = check("g == declared-gap & [ NUMBER pl ].", entry("cat", "noun & g"))
    only(found, "warning", 1, "every entry has a form there")


def test_a_stem_that_does_not_fit_its_class(check):
    found = check("c := noun & [ MORPH.STEM / ?* V / ].", entry("sofa", "c"), entry("cat", "c"))
    only(found, "error", 3, "cat has no form at all", "lexicon.tdl:1")


def test_cells_may_choose_by_the_shape_of_the_stem(check):
    shapes = "[ MORPH.STEM $2( / ?* V / | / ?* \\V / ), KIND $2(sg | pl) ]"
    assert check(f"c := noun & {shapes}.", entry("sofa", "c"), entry("cat", "c")) == []


def test_inconsistent_incomplete_and_faulty_rows_in_one_run(tmp_path):
    rows = [
        "type\tLEMMA\tMORPH.STEM\tNUMBER",
        "noun\tcat\tcat\t",
        "noun & [ NUMBER sg ]\tdog\tdog\tpl",
        "noun\tox\t\t",
        "nuon\tcow\tcow\t",
        "noun & syncope\tcamel\tcamel\t",
    ]
    (tmp_path / "nouns.tsv").write_text("\n".join(rows))
    findings = loaded(tmp_path, f'{OPTIONAL}{BASE}:include "nouns.tsv".').check()
    assert [m.location.line for m in findings.errors] == [3, 4, 5, 6]
    texts = ("inconsistent at NUMBER", "no value for MORPH.STEM", "mean noun", "several forms")
    assert all(text in m.text for text, m in zip(texts, findings.errors, strict=True))
    assert findings.to_rows()[0]["severity"] == "error"


def test_many_entries_with_one_fault_are_counted(tmp_path):
    rows = [f"noun & syncope\t{n}el\t{n}el" for n in range(500)]
    (tmp_path / "nouns.tsv").write_text("\n".join(["type\tLEMMA\tMORPH.STEM", *rows]))
    errors = loaded(tmp_path, f'{OPTIONAL}{BASE}:include "nouns.tsv".').check().errors
    assert [m.location.line for m in errors] == [*range(2, 12)]
    assert "490 more entries" in errors[-1].text


def test_a_misspelled_parent_has_no_echo_and_hides_no_other_fault(check):
    lines = OPTIONAL, "c := noun & syncope & has-variant.", entry("camel", "c")
    found = check(*lines, entry("angel", "noun & syncope"))
    assert [finding[:2] for finding in found] == [("error", 2), ("error", 4)]


@pytest.mark.parametrize(
    ("template", "phrase"),
    [
        ("t:d <=> a:e _", "context can never hold"),
        ("t:d <=> _ %+ x", "can never apply"),
        ("t:d <=> [ a & b ] _", "can never apply"),
        ("~[ ?* %+:0 ?* %+:0 ?* ]", "can never apply"),
        ("t:d <=> z _", "applies to no entry"),
        ("t:d <=> .#. _", "applies to no entry"),
    ],
)
def test_idle_rules(check, template, phrase):
    found = check(rule("r", template), "c := noun & r.", entry("cat", "c"))
    only(found, "warning", 1, phrase)


def test_a_rule_that_no_class_has(check):
    only(check(rule("r", "t:d <=> a _"), entry("cat", "noun")), "warning", 1, "applies to no entry")
    assert check(rule("r", "t:d <=> a _")) == []


def test_a_rule_that_is_useful_in_another_class(check):
    lines = rule("r", "t:d <=> _ %+ o"), "top := word & r.", "a := top & [ MORPH.ENDING /o/ ]."
    entries = "b := top & [ MORPH.ENDING /s/ ].", entry("cat", "a"), entry("rat", "b")
    assert check(*lines, *entries, base="") == []


WIDE, NARROW = rule("wide", "t:d <=> V _"), rule("narrow", "t:d <= a _")


def test_an_implied_rule(check):
    found = check(NARROW, WIDE, "c := noun & wide & narrow.", entry("cat", "c"))
    only(found, "warning", 1, "narrow is already implied by wide")


def test_of_two_equal_rules_the_later_is_implied(check):
    found = check(WIDE, WIDE.replace("wide", "copy"), "c := noun & copy & wide.", entry("cat", "c"))
    only(found, "warning", 2, "copy is already implied by wide")


def test_a_rule_that_one_class_names_in_vain(check):
    only_after_a = rule("only-a", "t:d => a _")
    classes = "b := noun & narrow & only-a.", "c := noun & wide & narrow."
    found = check(NARROW, WIDE, only_after_a, *classes, entry("cat", "c"), entry("rat", "b"))
    only(found, "warning", 5, "in c, narrow")


def test_a_realization_conflict_is_told_once(check):
    block = "e == realization & ( [ MORPH.ENDING /a/ ] | [ MORPH.ENDING /b/ ] )."
    lines = "c := noun & e.", "d := c & [ D sg ].", entry("cat", "c"), entry("dog", "d")
    only(check(block, *lines, base=REALIZED), "error", 1, "neither is narrower")


@pytest.mark.parametrize(
    ("description", "phrase"),
    [("", "always overridden, by e [ NUMBER sg ]"), ("NUMBER !sg & !pl,", "can never apply")],
)
def test_realization_rules_that_never_win(check, description, phrase):
    found = check(
        "e == realization & ( [ NUMBER sg, MORPH.ENDING /a/ ] | [ NUMBER pl, MORPH.ENDING /b/ ]",
        f"| [ {description} MORPH.ENDING /c/ ] ).",
        entry("cat", "noun & e"),
        base=REALIZED,
    )
    only(found, "warning", 2, phrase)


def test_a_realization_rule_that_wins_somewhere_or_by_referral(check):
    found = check(
        "e == realization & ( [ NUMBER sg, MORPH.ENDING /a/ ] | [ NUMBER pl, MORPH.ENDING /b/ ] ).",
        "f == realization & [ NUMBER sg, MORPH.ENDING.AS [ NUMBER pl ] ].",
        "c := noun & e. d := c & f.",
        entry("cat", "c"),
        entry("dog", "d"),
        base=REALIZED,
    )
    assert found == []


def test_classes_that_behave_alike_by_different_rules(check):
    halves = rule("only", "t:d => V _"), rule("always", "t:d <= V _")
    classes = "b := noun & wide.", "c := noun & only & always."
    found = check(WIDE, *halves, *classes, entry("cat", "b"), entry("rat", "c"))
    only(found, "warning", 5, "c and b (", "behave alike")


def test_classes_that_differ_only_on_stems_that_no_entry_has(check):
    classes = "b := noun & wide.", "c := noun & after-a."
    lines = WIDE, rule("after-a", "t:d <=> a _"), *classes, entry("cat", "b"), entry("rat", "c")
    assert check(*lines) == []


def test_a_rule_that_is_not_finite_state_is_owned_up_to(check):
    nested = "Nest == / a:b (Nest) c /.", rule("r", "Nest ?*"), "c := noun & r.", entry("ac", "c")
    only(check(*nested), "warning", 1, "not checked")


TWOLC = """Alphabet a i p x p:0 i:j x:y ;
Sets V = a i ;
Rules
"loss" p:0 <=> :V _ ;
"glide" i:j <=> _ p:0 ;
"voicing" x:y <= V _ ;
"after a" x:y <= a _ ;
"idle" x:y /<= [ a & i ] _ ;
"""


def test_a_twolc_file(tmp_path):
    result = run("check", written(tmp_path, TWOLC, "rules.twolc", None), "--json")
    report = json.loads(result.stdout)
    assert (result.returncode, report["rules"], report["errors"]) == (0, 5, [])
    found = {warning["line"]: warning["message"] for warning in report["warnings"]}
    assert found.keys() == {5, 7, 8}
    assert '"loss" (line 4) and "glide" (line 5) contradict each other: ip has' in found[5]
    assert 'implied by "voicing"' in found[7] and "never apply" in found[8]


def test_rules_too_large_to_intersect_are_still_tried_on_entries(check, monkeypatch):
    monkeypatch.setattr("tfs.tools.check.search._ROOM", 3)
    monkeypatch.setattr("tfs.tools.check.domains.ROOM", 3)
    found = check(*K_RULES, "c := noun & k-loss & k-to-v.", entry("aka", "c"), entry("suku", "c"))
    assert any(line == 5 and "suku has no form" in text for _, line, text in found)
    assert any("symbols only" in text for _, _, text in found)


def test_reduplication(check):
    copying = "c := lexeme & r & [ MORPH [ STEM #s, FORM / #s %+ #s / ] ]."
    assert check(rule("r", "a:e => _ .#."), copying, entry("ta", "c"), base="") == []
    found = check(rule("r", "a:e => t _"), copying, entry("ta", "c"), base="")
    only(found, "error", 3, "tata and tete")


def test_an_entry_with_a_template_for_its_stem_is_not_all_stems(check):
    suku = 'x := c & [ LEMMA "x", MORPH.STEM / "sh" u k u / ].'
    found = check(*K_RULES, "c := noun & k-loss & k-to-v.", entry("aka", "c"), suku)
    assert [line for _, line, _ in found] == [3, 5] and "on some stems" in found[0][2]


def test_faulty_entries_do_not_hide_the_faults_of_their_class(check):
    found = check(
        NARROW,
        WIDE,
        "c := noun & wide & narrow.",
        "twin := c.",
        entry("cat", "c"),
        'ox := c & [ LEMMA "ox" ].',
        'emu := c & [ LEMMA "emu", MORPH [ STEM /{emu}/, ENDING /s/ ] ].',
    )
    assert [finding[:2] for finding in found] == [
        ("error", 6),
        ("error", 7),
        ("warning", 1),
        ("warning", 4),
    ]


def test_a_context_that_another_rule_always_removes(check):
    rules = rule("raising", "a:e <=> _ t:t"), rule("voicing", "t:d <=> _")
    found = check(*rules, "c := noun & raising & voicing.", entry("cat", "c"))
    only(found, "warning", 1, "raising can never apply", "voicing")


@pytest.mark.parametrize(
    ("parent", "phrase"), [("declared-gap", "name has-gaps"), ("!has-gaps", "cannot stand under !")]
)
def test_misplaced_declarations(check, parent, phrase):
    (finding,) = check(f"c := noun & {parent}.", entry("cat", "c"))
    assert finding[0] == "error" and phrase in finding[2]


def test_a_defined_class_with_no_entries(check):
    only(check(*K_RULES, "c == noun & k-loss & k-to-v."), "error", 3, "rules of c ", "uku+")


def test_a_rule_written_into_its_class(check):
    found = check("c := noun & [ MORPH.FORM / t:d <=> z _ / ].", entry("cat", "c"))
    only(found, "warning", 1, "this rule of c applies to no entry")


def test_a_stem_without_a_lemma_and_two_rules_for_one_pair(tmp_path):
    findings = loaded(
        tmp_path,
        """
        one == allomorphy & [ MORPH.FORM / k:0 <=> k _ / ].
        two == allomorphy & [ MORPH.FORM / k:0 <=> a _ / ].
        noun := word & one & two & [ MORPH.ENDING /0/ ].
        tie := noun & [ LEMMA "tie", MORPH.STEM /{tie}/ ].
        talo := noun & [ MORPH.STEM /{talo}/ ].
        """,
    ).check()
    assert "both speak of k:0, so give one rule all its contexts" in findings.errors[0].text
    assert any(each.text.endswith('add LEMMA "talo"') for each in findings.warnings)


def test_the_alphabet_of_an_included_twolc_file_is_no_idle_rule(tmp_path):
    written(tmp_path, 'Alphabet u k k:v ; Rules "lenition" k:v <=> u _ u ;', "k.twolc", None)
    text = BASE + ':include "k.twolc".' + entry("uku", "noun & k-rules")
    assert not loaded(tmp_path, text, "std/morphology").check().warnings
