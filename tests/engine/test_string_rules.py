"""Rules whose centre is a pair of strings, against the rewriting that they stand for."""

import re
import subprocess
from itertools import product

import pytest

from tests.running import loaded

WORDS = ["".join(letters) for n in range(1, 5) for letters in product("abct", repeat=n)]


@pytest.fixture(scope="module")
def lexicon(tmp_path_factory):
    return loaded(tmp_path_factory.mktemp("strings"), "")


@pytest.mark.parametrize("engine", ["unify", "automaton"])
@pytest.mark.parametrize(
    ("rule", "pattern", "changes"),
    [
        ("a:{ie} <=> _ t", "a(?=t)", {"a": "ie"}),
        ("a:{aa} <=> _ .#.", "a$", {"a": "aa"}),
        ("a:{iee} <=> c _", "(?<=c)a", {"a": "iee"}),
        (r"a:{ie} <=> _ [\a]* .#.", "a(?=[^a]*$)", {"a": "ie"}),
        ("{ab}:{xy} <=> _ t", "ab(?=t)", {"ab": "xy"}),
        ("{ab}:{ax} <=> _ t except c _", "(?<!c)ab(?=t)", {"ab": "ax"}),
        ("{ab}:x <=> c _, _ t", "(?<=c)ab|ab(?=t)", {"ab": "x"}),
        ("{ab}:{xyz} <=> _ t", "ab(?=t)", {"ab": "xyz"}),
        ("[ a:x | {ab}:a ] <=> _ t", "ab?(?=t)", {"a": "x", "ab": "a"}),
        ("[ a:x | {ab}:{yz} ] <=> _ ?", "ab(?=.)|a(?=.)", {"a": "x", "ab": "yz"}),
        ("0:{xy} <=> a _ t", "(?<=a)(?=t)", {"": "xy"}),
        ("[ a:{ie} | b:{ue} | c:i ] <=> _ t", "[abc](?=t)", {"a": "ie", "b": "ue", "c": "i"}),
    ],
)
def test_a_string_changes_as_a_whole(lexicon, rule, pattern, changes, engine):
    for word in WORDS:
        expected = re.sub(pattern, lambda match: changes[match[0]], word)
        assert list(lexicon.apply(word, f"/ {rule} /", engine=engine)) == [expected], word


@pytest.mark.parametrize(
    ("rule", "word", "surfaces"),
    [
        ("a:{ie} => _ t", "ata", {"ata", "ieta"}),
        ("{ab}:{xy} <= _ t", "abt", {"xyt"}),
        ("[ a:i | a:{ie} ] <=> _ t", "at", {"it", "iet"}),
    ],
)
def test_one_arrow_and_a_choice_of_strings(lexicon, rule, word, surfaces):
    assert set(lexicon.apply(word, f"/ {rule} /")) == surfaces


GU, IE = "g:{gu} <=> _ %+ e", "e:{ie} <=> _ g %+"
TOGETHER = [
    ([GU, IE], {"neg+e": "niegue", "neg+o": "niego", "pag+e": "pague"}),
    ([GU, "c:{qu} <=> _ %+ e"], {"pag+e": "pague", "sac+e": "saque", "sac+o": "saco"}),
    ([IE, "e:i <=> _ d %+"], {"neg+o": "niego", "ped+o": "pido", "met+o": "meto"}),
    (["k:{gh} <=> _", "%+:e <=> k _ m"], {"k+m": "ghem", "k+a": "gha"}),
    ([GU, "0:i <=> _ e g %+"], {"neg+e": "niegue"}),
    ([GU, "0:u <=> q _"], {"qag+e": "quague"}),
    ([GU, "a:o <=> _ ? %+"], {"pag+e": "pogue", "pat+e": "pote"}),
    ([GU, "a:o <=> _ g %+ :e"], {"pag+e": "pogue"}),
    (["0:{xy} <=> a _ t", "0:x <=> b _ t"], {"atb+t": "axytbt", "bt+a": "bxta"}),
    (["{ab}:{xyz} <=> _", "0:z <=> t _", "%+:e <=> b _"], {"tab+m": "tzxyzem"}),
    (["[c|k]:{ch} <=> _ %+", "%+:e <=> [c|k] _"], {"c+m": "chem", "k+m": "chem"}),
    # Several lexical symbols.
    (["{ck}:k <=> _ %+ e", "k:0 <=> _ n"], {"knack+e": "nake", "knack+a": "nacka"}),
    (["{ck}:k <=> _ %+ e", "c:k <=> _ a"], {"cack+e": "kake", "cack+a": "kacka"}),
    (["{ck}:k <=> _ %+ e", "c:k => _ k", "k:0 <=> _ n"], {"ck+a": "cka kka", "ck+e": "ke"}),
    (["{ab}:{xy} <=> _ t", "{ac}:{xz} <=> _ t"], {"abtact+a": "xytxzta", "abac+t": "abact"}),
    (["{ab}:{xy} <=> _ except c _", "[a|t]:x <=> _ %+"], {"cababa+t": "cabxyxt", "t+a": "xa"}),
    (["[ {ab}:{xy} <=> _ t ] & [ a:x <=> c _ c ]"], {"cacabt+a": "cxcxyta", "ab+a": "aba"}),
    (["{ck}:k <=> _ %+", "%+:e <=> {ck} _ s", "a:o <=> _ c k"], {"pack+s": "pokes"}),
    # Contexts that spell the pairs out.
    *(
        ([GU, f"e:i <=> {left} %+ _"], {"pag+e": "pagui", "pat+e": "pate"})
        for left in ("g:g 0:u", ":u", "g:{gu}", "g 0:", ":g :u", "a [:g|:u]+", r"\[:t|:g]")
    ),
    ([GU, r"e:i <=> \[:u] %+ _"], {"pag+e": "pague", "pat+e": "pati"}),
    ([GU, r"e:i <=> :[\u] %+ _"], {"pag+e": "pague", "pat+e": "pati"}),
    ([GU, "e:i <=> :g %+ _"], {"pag+e": "pague"}),
    ([GU, "e:i <=> %+ _ except :u %+ _"], {"pag+e": "pague", "pat+e": "pati"}),
    ([IE, "c:z <=> _ :i"], {"ceg+o": "ziego", "cet+o": "ceto"}),
    # Filters on the surface.
    (["g:{gu} => _", "[:u :u] /<= _"], {"gu+a": "gua", "g+a": "ga gua"}),
    (["g:{gu} => _", "~$[:u :u]"], {"gu+a": "gua", "g+a": "ga gua"}),
    (["g:{gu} => _", ":u => _ %+"], {"ga+a": "gaa", "g+a": "ga gua"}),
]


@pytest.mark.parametrize("engine", ["unify", "automaton"])
@pytest.mark.parametrize(("rules", "words"), TOGETHER, ids=lambda case: " & ".join(case))
def test_a_string_is_one_step_for_other_rules(tmp_path, rules, words, engine):
    lines = [f"r{n} == allomorphy & [ MORPH.FORM / {rule} / ]." for n, rule in enumerate(rules)]
    lines.append(f"verb := word & {' & '.join(f'r{n}' for n in range(len(rules)))}.")
    for n, word in enumerate(words):
        stem, ending = word.split("+")
        parts = f"STEM /{{{stem}}}/, ENDING /{{{ending}}}/"
        lines.append(f'w{n} := verb & [ LEMMA "{word}", MORPH [ {parts} ] ].')
    lexicon = loaded(tmp_path, "\n".join(lines))
    for word, forms in words.items():
        assert [row.form for row in lexicon.generate(word, engine=engine)] == forms.split()
        assert list(lexicon.apply(word, "verb", engine=engine)) == forms.split()
        for form in forms.split():
            assert word in [row.lemma for row in lexicon.analyze(form, engine=engine)]


@pytest.mark.parametrize("engine", ["unify", "automaton"])
def test_the_strings_of_a_query_are_steps_too(lexicon, engine):
    rules = f"/ [ {GU} ] & [ {IE} ] & [ c:{{qu}} <=> _ %+ e ] & [ %+:0 <=> _ ] /"
    assert list(lexicon.apply("neg+e", rules, engine=engine)) == ["niegue"]


def test_exported_rules_spell_their_steps_out(tmp_path, peer):
    lexicon = loaded(tmp_path, f"verb := word & [ MORPH.FORM / [ {GU} ] & [ {IE} ] / ].")
    text, binary = tmp_path / "verb.att", tmp_path / "verb.bin"
    text.write_text(lexicon.automaton("verb").export("foma"), encoding="utf-8")
    script = [peer("foma"), "-e", f"read att {text}", "-e", f"save stack {binary}", "-s"]
    subprocess.run(script, check=True, capture_output=True)

    def lookup(word, *flags):
        command = [peer("flookup"), "-x", *flags, binary]
        return subprocess.check_output(command, input=f"{word}\n", text=True).split()

    assert lookup("neg+e", "-i") == ["niegue"]
    assert lookup("gueg+o", "-i") == ["guiego"]
    assert lookup("rieg+o", "-i") == ["riiego"]


@pytest.mark.parametrize("engine", ["unify", "automaton"])
@pytest.mark.parametrize("stem", ["n e:{ie} g", "n e:i 0:e g"])
def test_a_stem_may_spell_out_the_step_that_a_rule_asks_for(tmp_path, stem, engine):
    form = f"STEM / {stem} /, ENDING /e/, FORM / [ {GU} ] & [ {IE} ] /"
    lexicon = loaded(tmp_path, f'x := word & [ LEMMA "x", MORPH [ {form} ] ].')
    assert [row.form for row in lexicon.generate("x", engine=engine)] == ["niegue"]


@pytest.mark.parametrize("engine", ["unify", "automaton"])
def test_a_written_state_reads_the_letters_of_a_step(tmp_path, engine):
    text = """no-uu == final-config | non-final-config & [ EDGE.SURF !"u", NEXT no-uu ]
          | non-final-config & [ EDGE.SURF "u", NEXT no-uu & (final-config | [ EDGE.SURF !"u" ]) ].
        verb := word & [ MORPH.FORM no-uu & / g:{gu} => _ / ]."""
    lexicon = loaded(tmp_path, text)
    assert list(lexicon.apply("gu+a", "verb", engine=engine)) == ["gua"]
    assert list(lexicon.apply("g+a", "verb", engine=engine)) == ["ga", "gua"]


@pytest.mark.parametrize("engine", ["unify", "automaton"])
def test_an_ordered_rule_feeds_a_step(tmp_path, engine):
    text = f"""voicing == allomorphy & [ MORPH.FORM / k -> g || e _ / ].
        x := word & voicing & [ LEMMA "x", MORPH [ STEM /{{nek}}/, ENDING /e/,
            FORM / [ {GU} ] & [ {IE} ] / ] ]."""
    lexicon = loaded(tmp_path, text)
    assert [row.form for row in lexicon.generate("x", engine=engine)] == ["niegue"]
    assert [row.lemma for row in lexicon.analyze("niegue", engine=engine)] == ["x"]
