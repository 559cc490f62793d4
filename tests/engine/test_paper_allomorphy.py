"""(13) to (22) of Krieger, Pirker and Nerbonne (1993) in our syntax, on both engines.

The one change is the tutorial's: (19) to (21) are complements.
"""

from itertools import product

import pytest

import tfs
from tests.running import loaded, written

ENGINES = ("unify", "automaton")
LETTERS = "abcdefghimrtxz"

AGREEMENT = """
per := *top*. 1st := per. 2nd := per. 3rd := per.
lexeme :+ [ PER per ].
:begin :instance :status tag.
1 := [ PER 1st ]. 2 := [ PER 2nd ]. 3 := [ PER 3rd ].
:end :instance.
"""
SAME = " | ".join(f'"{letter}"' for letter in LETTERS)
# (15), and for each letter a type such as (16) and (17).
ALPHABET = f"""
αβ == [ LEX  $1({SAME} | "s" | "s" | "+" | "+"),
        SURF $1({SAME} | "s" | ""  | "e" | "" ) ].
""" + "".join(f'{letter} == αβ & [ LEX "{letter}" ].\n' for letter in f"{LETTERS}s+")

EIGHTEEN = "allomorphy == [ MORPH.FORM #1, INPUT #1 ].\n"
NINETEEN_TO_TWENTY_ONE = r"""
epenth-1 == allomorphy & [ MORPH.FORM / ~[ ?* [t|d] %+:0 [s|t] ?* ] / ].
epenth-2 == allomorphy & [ MORPH.FORM / ~[ ?* %+:e \[s|t] ?* ] / ].
epenth-3 == allomorphy & [ MORPH.FORM / ~[ ?* \[t|d] %+:e ?* ] / ].
"""
EPENTHESIS = "/ %+:e <=> [d|t] _ [s|t] /"
DELETION = "/ s:0 <=> [s|x|z|{ch}] %+:0 _ t /"
THREE_CONSTRAINTS = "epenthesis == epenth-1 & epenth-2 & epenth-3."
RULES = {
    "(14)": f"epenthesis == allomorphy & {EPENTHESIS}.",
    "(19) to (21)": NINETEEN_TO_TWENTY_ONE + THREE_CONSTRAINTS,
    "(19) to (21) as initial states": NINETEEN_TO_TWENTY_ONE.replace("[ MORPH.FORM", "").replace(
        "/ ].", "/."
    )
    + THREE_CONSTRAINTS,
}
# (13), with the name of a stem's letters put in for {}.
PARADIGMS = {
    "templates": ("word & [ MORPH.ENDING $1( /e/ | /s t/ | /t/ ),", "/ {} /", " "),
    "lists of types": ("word & [ MORPH.ENDING $1( < e > | < s, t > | < t > ),", "< {} >", ", "),
    "lists with the boundary": (
        "lexeme & [ MORPH [ STEM #2, ENDING #3 & $1( < +, e > | < +, s, t > | < +, t > ), "
        "FORM / #2 #3 / ],",
        "< {} >",
        ", ",
    ),
}
TABLE_ONE = {
    "sag": ["sage", "sagst", "sagt"],
    "bet": ["bete", "betest", "betet"],
    "mix": ["mixe", "mixt", "mixt"],
}


def forms(lexicon, lemma, engine):
    return [row.form for row in lexicon.generate(lemma, engine=engine)]


def assert_forms(lexicon, expected):
    for engine in ENGINES:
        for lemma, words in expected.items():
            assert forms(lexicon, lemma, engine) == words, engine
            for word in words:
                assert lemma in [row.lemma for row in lexicon.analyze(word, engine=engine)]


@pytest.mark.parametrize("paradigm", PARADIGMS)
@pytest.mark.parametrize("rules", RULES)
def test_the_paradigm_of_13_with_its_rules_gives_the_table_1(tmp_path, rules, paradigm):
    start, stem, comma = PARADIGMS[paradigm]
    text = f"""{AGREEMENT} {ALPHABET} {EIGHTEEN} {RULES[rules]}
    deletion == allomorphy & {DELETION}.
    weak := epenthesis & deletion & {start} PER $1( 1st | 2nd | 3rd ) ].
    """
    for lemma in TABLE_ONE:
        letters = stem.format(comma.join(lemma))
        text += f'{lemma} := weak & [ LEMMA "{lemma}", MORPH.STEM {letters} ].\n'
    lexicon = loaded(tmp_path, text)
    assert_forms(lexicon, TABLE_ONE)
    for engine in ENGINES:
        assert [row.tags for row in lexicon.analyze("mixt", engine=engine)] == [("2",), ("3",)]
        assert not any(lexicon.analyze(w, engine=engine) for w in ("bett", "sagest", "mixst"))
    assert lexicon.crosscheck()
    assert not lexicon.check().errors


@pytest.mark.parametrize("operator", ["==", ":="])
def test_13_with_the_papers_own_paths_and_symbols(tmp_path, operator):
    alphabet = ALPHABET.replace("αβ ==", "αβ == pair &").replace("==", operator)
    text = f"""{alphabet} sg := *top*. 1st := *top*. 2nd := *top*. 3rd := *top*.
    weak-paradigm == lexeme & [
      MORPH [ FORM / #2 #3 /, STEM #2, ENDING #3 & $1( < +, e > | < +, s, t > | < +, t > ) ],
      SYN.LOCAL.HEAD.AGR [ NUM sg, PER $1( 1st | 2nd | 3rd ) ] ].
    verb := weak-paradigm & allomorphy & {EPENTHESIS} & {DELETION}.
    bet := verb & [ LEMMA "bet", MORPH.STEM < b, e, t > ].
    :begin :instance :status tag.
    1 := [ SYN.LOCAL.HEAD.AGR.PER 1st ]. 2 := [ SYN.LOCAL.HEAD.AGR.PER 2nd ].
    :end :instance."""
    assert_forms(loaded(tmp_path, text), {"bet": TABLE_ONE["bet"]})


@pytest.mark.parametrize("rules", RULES)
def test_18_is_plain_logic_without_the_library_of_morphology(tmp_path, rules):
    lexicon = loaded(tmp_path, ALPHABET + EIGHTEEN + RULES[rules], "std/automata")
    for stem, surface in product(("b, e, t", "m, i, x"), ("e", "")):
        word = f'[ MORPH.FORM < {stem}, + & [ SURF "{surface}" ], t > ]'
        is_right = stem.endswith("t") == (surface == "e")
        assert bool(lexicon.query(f"epenthesis & config & {word}")) == is_right


def test_16_and_17_follow_from_15(tmp_path):
    lexicon = loaded(tmp_path, ALPHABET)
    assert lexicon.query('t & [ SURF "t" ]')
    assert not lexicon.query('t & [ SURF !"t" ]')
    assert lexicon.query('+ & [ SURF "e" ]')
    assert lexicon.query('+ & [ SURF "" ]')
    assert not lexicon.query('+ & [ SURF !"e" & !"" ]')


def test_a_pair_that_a_list_spells_out_licenses_itself(tmp_path):
    stem = '< b, [ LEX "a", SURF "ä" ], t >'
    entry = f'bat := word & [ LEMMA "bat", MORPH [ STEM {stem}, ENDING < > ] ].'
    assert_forms(loaded(tmp_path, ALPHABET + entry), {"bat": ["bät"]})


FIGURE_TWO = """
verb := word & epenth-1 & epenth-2 & epenth-3 & [ MORPH.ENDING /s t/ ].
adjective := word & epenth-1 & epenth-2 & [ MORPH.ENDING /s t/ ].
frei := adjective & [ LEMMA "frei", MORPH.STEM /{frei}/ ].
freien := verb & [ LEMMA "freien", MORPH.STEM /{frei}/ ].
befreien := verb & [ LEMMA "befreien", MORPH.STEM /{be} %+ {frei}/ ].
beten := verb & [ LEMMA "beten", MORPH.STEM /{bet}/ ].
"""


@pytest.mark.parametrize("operator", ["==", ":="])
@pytest.mark.parametrize("rules", list(RULES)[1:])
def test_22_in_the_hierarchy_of_figure_2(tmp_path, rules, operator):
    text = (EIGHTEEN + RULES[rules].removesuffix(THREE_CONSTRAINTS)).replace("==", operator)
    lexicon = loaded(tmp_path, text + FIGURE_TWO)
    # Without (21), the adjective may have the e after a vowel.
    expected = {"frei": ["freist", "freiest"], "freien": ["freist"], "befreien": ["befreist"]}
    assert_forms(lexicon, expected | {"beten": ["betest"]})


LINK = "[ MORPH.FORM #1, INPUT #1 ]"
VERBS = """
verb := word & r & [ MORPH.ENDING $1( /e/ | /s t/ | /t/ ), PER $1( 1st | 2nd | 3rd ) ].
bet := verb & [ LEMMA "bet", MORPH.STEM /{bet}/ ].
sag := verb & [ LEMMA "sag", MORPH.STEM /{sag}/ ].
"""
# The rule of (14) by hand. After t or d, the state `dental` sees what follows the boundary.
STATES = """
start == final-config | non-final-config & [ EDGE $1( [ LEX "t" | "d" ] | [ LEX "+", SURF "" ]
           | [ LEX !"t" & !"d" & !"+" ] ), NEXT $1( dental | start | start ) ].
dental == start & ![ EDGE.LEX "+" ] | non-final-config &
  [ EDGE [ LEX "+", SURF $1( "e" | "" ) ], NEXT start & $1( before | !before ) ].
before == non-final-config & [ EDGE.LEX "s" | "t" ].
"""
START = STATES[STATES.index("==") + 2 : STATES.index("dental ==")]
SPELLINGS = {
    "as in the paper": f"r == {LINK} & {EPENTHESIS}.",
    "the automaton first": f"r == {EPENTHESIS} & [ INPUT #x ] & [ MORPH [ FORM #x ] ].",
    "a named parent": f"link == {LINK}. r == link & {EPENTHESIS}.",
    "the library's parent": f"r == allomorphy & {EPENTHESIS}.",
    "a declared parent": f"link := lexeme & proto-config & {LINK}. r := link & {EPENTHESIS}.",
    "an addendum": f"r := {LINK}. r :+ {EPENTHESIS}.",
    "a named template": f"rule == {EPENTHESIS}. r == {LINK} & config & rule.",
    "on INPUT": f"r == allomorphy & [ INPUT {EPENTHESIS} ].",
    "two halves": f"r == {LINK} & / %+:e => [d|t] _ [s|t] / & / %+:e <= [d|t] _ [s|t] /.",
    "two rules": f"""one == {LINK} & / %+:e => [d|t] _ [s|t] /.
        two == {LINK} & / %+:e <= [d|t] _ [s|t] /. r == one & two.""",
    "a negation": f"r == {LINK} & / %+:e => [d|t] _ [s|t] / & !/ $[[d|t] %+:0 [s|t]] /.",
    "a negated rule": f"""bad == {LINK} & / $[[d|t] %+:0 [s|t]] /.
        r == !bad & allomorphy & / %+:e => [d|t] _ [s|t] /.""",
    "some cells": f"rule == {LINK} & {EPENTHESIS}. r == [ PER 1st ] | [ PER !1st ] & rule.",
    "some cells, inside": f"r == {LINK} & ( [ PER 1st ] | [ PER !1st ] & {EPENTHESIS} ).",
    "distributed": f"r == {LINK} & [ PER $1( 1st | !1st ) ] & $1( / ?* / | {EPENTHESIS} ).",
    "a state": f"{STATES} r == {LINK} & start.",
    "a state on the word": f"{STATES} r == allomorphy & ( {START.strip()[:-1]} ).",
    "a declared state": f"{STATES} q := proto-config & start. r == allomorphy & q.",
}


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_18_means_what_the_rule_on_the_form_means(tmp_path, spelling):
    lexicon = loaded(tmp_path, AGREEMENT + SPELLINGS[spelling] + VERBS)
    assert_forms(lexicon, {lemma: TABLE_ONE[lemma] for lemma in ("bet", "sag")})
    assert not lexicon.check().errors


def test_18_under_a_disjunction_gives_variants(tmp_path):
    rule = f"r == {LINK} & ( {EPENTHESIS} | / %+:i <=> t _ t / )."
    lexicon = loaded(tmp_path, AGREEMENT + rule + VERBS)
    for engine in ENGINES:
        assert set(forms(lexicon, "bet", engine)) == {"bete", "betest", "betst", "betet", "betit"}


def test_18_on_the_stem_beside_18_on_the_form(tmp_path):
    rules = f"""voicing == [ MORPH.STEM #1, INPUT #1 ] & / t:d <=> _ .#. /.
    r == voicing & {LINK} & {EPENTHESIS}."""
    lexicon = loaded(tmp_path, AGREEMENT + rules + VERBS)
    assert_forms(lexicon, {"bet": ["bede", "bedest", "bedet"]})


def test_a_row_of_a_table_may_add_such_a_rule(tmp_path):
    rows = f"type\tLEMMA\tMORPH.STEM\nverb & rule\tred\tred\nverb & {DELETION}\tmix\tmix\n"
    written(tmp_path, rows, "rows.tsv", None)
    text = (
        f'{AGREEMENT} r == allomorphy. rule == {LINK} & {EPENTHESIS}. {VERBS} :include "rows.tsv".'
    )
    expected = {"red": ["rede", "redest", "redet"], "mix": TABLE_ONE["mix"]}
    assert_forms(loaded(tmp_path, text), expected)


def test_in_a_query_the_input_is_the_form(tmp_path):
    path = written(tmp_path, AGREEMENT + SPELLINGS["as in the paper"] + VERBS)
    for lexicon in tfs.load(path), tfs.load(path):  # the second comes from the cache
        assert lexicon.query("bet & [ INPUT / b e t %+:e t / ]")
        assert not lexicon.query("bet & [ INPUT / b e t %+:0 t / ]")
        assert lexicon.query("bet & / $[%+:e] /")
        assert not lexicon.query("sag & / $[%+:e] /")


@pytest.mark.parametrize(
    ("text", "remedy"),
    [
        (f"on-stem == [ MORPH.STEM #1, INPUT #1 ]. r == on-stem & allomorphy & {DELETION}.",
         "INPUT could be MORPH.FORM or MORPH.STEM"),
        (f"some == [ PER 1st ] | {DELETION}. r == allomorphy & some.", "add allomorphy"),
        ("r == allomorphy & [ EDGE.LEX #1, LEMMA #1 ].", "#1 ties the word's automaton"),
    ],
)  # fmt: skip
def test_what_is_unclear_is_refused(tmp_path, text, remedy):
    with pytest.raises(tfs.TfsError, match=remedy):
        loaded(tmp_path, AGREEMENT + text + VERBS).generate("bet")


def test_18_loads_by_itself(tmp_path):
    lexicon = loaded(tmp_path, f"x == {LINK}.", None)
    assert (lexicon.check().errors, lexicon.check().warnings) == ([], [])
    assert lexicon.query('x & [ MORPH.FORM "a", INPUT "a" ]')
    assert not lexicon.query('x & [ MORPH.FORM "a", INPUT "b" ]')


@pytest.mark.parametrize(
    ("row", "severity", "words"),
    [
        ("MORPH.FROM /a/", "error", "did you mean FORM?"),
        ("MORPH [ SUFFIX *top* ]", "warning", "no declared type introduces the feature SUFFIX"),
        ("NOTE.LEMMMA *top*", "warning", "did you mean LEMMA?"),
        ("NOTE.SOURCE *top*", None, None),
    ],
)
def test_a_deep_feature_is_open_unless_it_looks_misspelt(tmp_path, row, severity, words):
    findings = loaded(tmp_path, f"x == [ {row} ].").check()
    messages = (*findings.errors, *findings.warnings)
    found = [(each.severity, words in each.text) for each in messages if "feature" in each.text]
    assert found == [(severity, True)] * bool(severity)
