"""Ordered rules on both engines: against foma, against each other, and on worked examples."""

import random

import pytest

import tfs
from tests import foma_oracle as foma
from tfs.compiler.engines import Engines
from tfs.compiler.levels import levels
from tfs.compiler.ordered.sounds import ordered_rules
from tfs.compiler.words import Words
from tfs.errors import LimitError, TfsError
from tfs.limits import set_limits

ENGINES = ("unify", "automaton")
HEAD = ':include "std/morphology".\n'

SEGMENTS = """
bool := *top*. + := bool. - := bool. place := *top*. lab := place. cor := place. dor := place.
phone := segment & [ VOICE bool, PLACE place ].
obstruent == phone & [ SYMBOL $1("p" | "b" | "t" | "d" | "k"), VOICE $1(- | + | - | + | -),
                       PLACE $1(lab | lab | cor | cor | dor) ].
voiceless == [ VOICE - ].
voiced == obstruent & [ VOICE + ].
labial := phone & [ PLACE lab ].
"""

NOUNS = """
case := *top*. nom := case. ess := case. ine := case.
raising == allomorphy & [ MORPH.FORM / e -> i || _ %+ .#. / ].
assibilation == allomorphy & [ MORPH.FORM / t -> s || _ i / ].
epenthesis == allomorphy & [ MORPH.FORM / [..] -> e || d %+ _ [n|s] / ].
breaking == [ MORPH.STEM / o -> {uo} || _ ? .#. / ].
harmony == [ MORPH.FORM / [ A:a <=> [a|o|u] ?* _ ] & [ A:ä => _ ] & [ A:A /<= _ ] / ].
noun := word & assibilation & harmony & epenthesis & raising & [ MORPH.STEM / ~$[u o] /,
  CASE $1(nom | ess | ine), MORPH.ENDING $1(/0/ | /{nA}/ | /{ssA} | {ti}/) ].
vesi := noun & [ LEMMA "vesi", MORPH.STEM /{vete}/ ].
rod := noun & ([ CASE nom ] & breaking | [ CASE !nom ]) & [ LEMMA "rod", MORPH.STEM /{orod}/ ].
:begin :instance :status tag.
NOM := [ CASE nom ]. ESS := [ CASE ess ]. INE := [ CASE ine ].
:end :instance.
"""
FORMS = "oruod orodena orodessa orodesi vesi vetenä vetessä vetesi"


@pytest.fixture
def load(tmp_path):
    def loaded(text, head=HEAD):
        (tmp_path / "lexicon.tdl").write_text(head + text, encoding="utf-8")
        return tfs.load(tmp_path / "lexicon.tdl")

    return loaded


def applied(lexicon, word, type):
    one, other = (sorted(lexicon.apply(word, type=type, engine=engine)) for engine in ENGINES)
    assert one == other
    return " ".join(one)


@pytest.mark.parametrize("seed", range(40))
def test_a_random_cascade_agrees_with_foma(seed, load, tmp_path, peer):
    peer("foma")
    generator = random.Random(seed)
    rules = [foma.random_rule(generator) for _ in range(1 + seed % 3)]
    lexicon, words = load(foma.as_tdl(generator, rules), ""), foma.short_words(generator, 9)
    expected = foma.foma_outputs(tmp_path, rules, words)
    for engine in ENGINES[seed % 4 > 0 :]:
        for word in (word for word in words if len(expected[word]) < 30):
            found = lexicon.apply(word, type="all", engine=engine)
            assert set(found) == expected[word], (rules, word, engine)


@pytest.mark.parametrize(
    ("rule", "word", "outputs"),
    [
        ("a a -> x", "aaa", "ax xa"),
        ("a@->b", "aa", "bb"),
        ("[a | a b] @-> x", "aab", "xx"),
        ("a->b,b->a", "abc", "bac"),
        ("a -> b \\\\ _ b", "aaab", "bbbb"),
        ("a -> b \\/ b _ b", "baab", "baab bbbb"),
        ("a -> b || c _ ,, a -> d // _ e", "caae", "cbde"),
        ("0 -> x", "ab", "xaxbx"),
        ("[..] (->) x || _ .#.", "a", "a ax"),
        ("a -> y z, [..] -> x", "a", "xyzx"),
        ("d -> [x | x c] || c _", "cd", "cx cxc"),
        ("\\a -> 0 || _ .#.", "aß", "a"),
        ('"ch" -> %/ ; a comment with -> and / in it\n', "ach", "a/"),
        ("obstruent -> voiceless || _ .#.", "bad", "bat"),
        ("[t | p] n -> voiced 0", "tnpn", "db"),
        ("[t | d] -> labial | 0", "ad", "a ab"),
    ],
)
def test_notations(load, rule, word, outputs):
    assert applied(load(f"{SEGMENTS} rule == allomorphy & /{rule}/."), word, "rule") == outputs


def test_templates_without_an_arrow_keep_their_meaning(load):
    lexicon = load('twice == /\\\\a/. empty == //. slash == / %\\/. text == / {->} "->" /.')
    cases = [("twice", "a"), ("empty", ""), ("slash", "\\"), ("text", '< "-", ">", "->" >')]
    assert all(lexicon.accept(name, word) for name, word in cases)
    assert not lexicon.accept("twice", "b")


def test_rules_apply_as_defined_unless_one_is_moved(load, tmp_path):
    (tmp_path / "base.tdl").write_text(
        HEAD + "one == allomorphy & / a -> b /. two := lexeme & [ MORPH.FORM / b -> c / ]."
    )
    for added, output in (("", "c"), ("& before(two)", "d"), ("& before(one)", "c")):
        text = f"new == allomorphy {added} & / b -> d /. all == new & two & one."
        assert applied(load(text, ':include "base".'), "a", "all") == output
    text = 'zero == allomorphy & / c -> a /. :include "base". all == two & one & zero.'
    assert applied(load(text), "c", "all") == "c"


def test_the_cache_of_classes_sees_a_change_of_order(load):
    rules = ["one := lexeme & [ MORPH.FORM / a -> b / ].", "two == allomorphy & / b -> c /."]
    entry = 'x := word & one & two & [ LEMMA "x", MORPH [ STEM /a/, ENDING /0/ ] ].'
    for order, form in ((rules, "c"), (rules[::-1], "b")):
        assert [row.form for row in load("\n".join([*order, entry])).generate()] == [form]


@pytest.mark.parametrize("engine", [*ENGINES, "file"])
def test_a_lexicon_generates_and_analyzes(load, tmp_path, engine):
    lexicon = load(NOUNS)
    if engine == "file":
        lexicon.compile(tmp_path / "nouns.tfsc")
        lexicon, engine = tfs.load(tmp_path / "nouns.tfsc"), None
    rows = list(lexicon.generate(engine=engine))
    assert sorted(row.form for row in rows) == sorted(FORMS.split())
    assert all(list(lexicon.analyze(row.form, engine=engine)) == [row] for row in rows)
    for wrong in ("veti", "vete", "orod", "uoruod", "orodna", "veteti"):
        assert not lexicon.analyze(wrong, engine=engine)


def test_each_level_is_a_tape_and_a_line_of_a_derivation(load, tmp_path):
    relation = load(NOUNS).compile().relation()
    names = ["raising", "assibilation", "epenthesis", "breaking"]
    assert list(relation.tapes.alphabets)[2:] == ["underlying", *names, "surface"]
    assert [trace["raising"] for trace in relation.given(surface="vesi")] == ["veti+"]
    words = Engines.load(tmp_path / "lexicon.tdl").words
    (derivation,) = words.derivations("vesi").derivations
    found = [(one.rule and one.rule.name, one.text) for one in levels(words.product, derivation)]
    assert found == [(None, "vete+"), *zip(names, ["veti+", "vesi+", "vesi+"], strict=False)]
    swapped = Words(words.product.swapped(*ordered_rules(words.product.graph)[:2]))
    assert swapped.analyze("veti")
    assert not swapped.analyze("vesi")


def test_diff_sees_two_rules_change_places(load, tmp_path):
    lines = NOUNS.split("\n")
    lines[2:4] = lines[3], lines[2]
    (tmp_path / "other.tdl").write_text(HEAD + "\n".join(lines), encoding="utf-8")
    changes = load(NOUNS).diff(tmp_path / "other.tdl").changes
    assert [(change.before, change.after) for change in changes] == [(("vesi",), ("veti",))]


def test_check_blames_an_optional_rule_for_a_second_form(load):
    entry = 'x := word & maybe & [ LEMMA "x", MORPH [ STEM /a/, ENDING /0/ ] ].'
    report = str(load(f"maybe == allomorphy & / a (->) b /. {entry}").check())
    assert "x has several forms" in report
    assert "since maybe" in report


COMPOUNDS = """
{rules}
simple := word & [ MORPH.ENDING /0/ ].
one := simple & first & [ LEMMA "one", MORPH.STEM /{{{0}}}/ ].
two := simple & second & [ LEMMA "two", MORPH.STEM /{{{1}}}/ ].
pair-of := lexeme & third & [ LEMMA #l, MORPH.FORM / #m {{{2}}} #h /,
  MOD simple & [ MORPH.FORM #m ], HEAD simple & [ LEMMA #l, MORPH.FORM #h ] ].
"""


def compounds(load, rules, strings, part="FORM"):
    places = zip(("first", "second", "third"), (part, "FORM", "FORM"), rules, strict=True)
    written = "".join(f"{name} == [ MORPH.{at} / {rule} / ].\n" for name, at, rule in places)
    sets = "".join(f"{name} == / {language} /.\n" for name, language in foma.SETS.items())
    return load(COMPOUNDS.format(*strings, rules=sets + written))


def test_a_rule_rewrites_its_own_morphs_and_sees_the_whole_word(load):
    rules = ["a -> o || _ ?* s", "[..] -> e || [%+ | s] _ t", "s -> z || _ e"]
    lexicon = compounds(load, rules, ("ka", "ta", "s"))
    for engine in ENGINES:
        forms = {row.form for row in lexicon.generate(depth=1, engine=engine)}
        assert forms == {"ka", "ta", "koska", "kozeta", "taska", "tazeta"}


@pytest.mark.parametrize("seed", range(6))
def test_the_engines_agree_on_the_scope_of_random_rules(load, seed):
    generator = random.Random(seed)
    rules = [foma.random_rule(generator).replace("(->)", "->") for _ in range(3)]
    strings = ["".join(generator.choices(foma.LETTERS, k=size)) for size in (2, 2, 1)]
    lexicon = compounds(load, rules, strings, generator.choice(("FORM", "STEM")))
    one, other = (set(lexicon.generate(depth=1, engine=engine)) for engine in ENGINES)
    assert one == other
    for row in sorted(one)[:4]:
        assert all(row in lexicon.analyze(row.form, engine=engine) for engine in ENGINES)


@pytest.mark.parametrize(
    ("rule", "remedy"),
    [
        ("/ a* -> b /", "write a\\+ for a\\*"),
        ("/ a -> b+ /", "must list its strings"),
        ("/ a -> ? /", "must list its strings"),
        ("/ [..] -> 0 /", "optional insertion"),
        ("/ a:b -> c /", "no pairs"),
        ("/ a -> b c _ d /", "follows two bars"),
        ("/ a -> b || c _ , d -> e /", "two commas"),
        ("/ [a -> b] /", "whole template"),
        ("/ a -> b .o. b -> c /", "a template of its own"),
        ("/ a ->@ b /", "the arrows of ordered rules"),
        ("/ a -> b || c /", "a _ in it"),
        ("/ k -> voiced /", "no segment is voiced and otherwise like k"),
        ("/ z -> voiced /", "SYMBOL of no segment"),
        ("/ obstruent+ -> voiced /", "single symbols"),
        ("/ a -> obstruent /", "states no features"),
        ("/ a -> b / & before(rule)", "circular"),
        ("/ a -> b / & before(voiced)", "voiced writes no ordered rule"),
    ],
)
def test_a_bad_rule_gets_an_error_at_its_line(load, rule, remedy):
    with pytest.raises(TfsError, match=remedy) as caught:
        load(f"rule == allomorphy & {rule}.{SEGMENTS}").apply("a", type="rule")
    assert caught.value.message.location.line == 2


@pytest.mark.parametrize("engine", ENGINES)
def test_a_part_that_is_spelled_out_as_pairs_is_refused(load, engine):
    text = 'x := word & [ LEMMA "x", MORPH [ FORM / a -> b /, STEM /a/, ENDING / a:c / ] ].'
    with pytest.raises(TfsError, match="spelled out as pairs"):
        list(load(text).generate(engine=engine))


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize(
    ("rule", "refusal"),
    [
        ("a -> {aaaaaaaaaaa}", "ordered rule r2, one symbol has become more than 1,000"),
        ("[..] (->) [a|b|e]", "ordered rule r[12] has so many outputs"),
    ],
)
def test_rules_that_multiply_each_others_output_are_refused_by_name(load, engine, rule, refusal):
    rules = "".join(f"r{n} == allomorphy & [ MORPH.FORM / {rule} / ]." for n in range(4))
    entry = 'x := word & r0 & r1 & r2 & r3 & [ LEMMA "x", MORPH [ STEM /a/, ENDING /0/ ] ].'
    set_limits(states=200_000)
    try:
        with pytest.raises(LimitError, match=refusal):
            list(load(rules + entry).generate(engine=engine))
    finally:
        set_limits(states=None)


def test_a_rule_past_a_limit_is_refused_by_name(load):
    lexicon = load("far == allomorphy & / a -> b || a ?^20 _ /.")
    set_limits(states=2000)
    try:
        with pytest.raises(LimitError, match="ordered rule far") as caught:
            lexicon.apply("a", type="far", engine="automaton")
    finally:
        set_limits(states=None)
    assert caught.value.message.location.line == 2
