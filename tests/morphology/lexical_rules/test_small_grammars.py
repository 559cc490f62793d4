from itertools import product
from unicodedata import normalize

import pytest

from tests.logic.loading import LISTS, grammar_of, value
from tfs.errors import LimitError, TfsError
from tfs.logic.grammar import load_grammar
from tfs.words.delphin.inflector import LexicalRules
from tfs.words.delphin.statuses import has_lexical_entries

TYPES = (
    LISTS
    + """
cat := *top*. n := cat. v := cat. a := cat. level := *top*. l0 := level. l1 := level. l2 := level.
sign := *top* & [ SPELL *top*, GLOSS string, CAT cat, LEVEL level, ARGS list ].
lexeme := sign & [ LEVEL l0 ].
rule := sign & [ ARGS < sign > ].
first := rule & [ LEVEL l1, CAT #c, ARGS < [ LEVEL l0, CAT #c ] > ].
second := rule & [ LEVEL l2, CAT #c, ARGS < [ LEVEL l1, CAT #c ] > ].
%(letter-set (!c bdgpt))
%(letter-set (!v aeiou))
%(wild-card (?v ae))
"""
)
PAST = "past := %suffix (* ed) (e ed) (!cy !cied) (!v!c !v!c!ced) first."


def entries(*stems):
    lists = (", ".join(f'"{word}"' for word in stem.split()) for stem in stems)
    return "\n".join(f"e{n} := lexeme & [ SPELL < {words} > ]." for n, words in enumerate(lists))


def text_of(lexicon, rules, types=""):
    return (
        f"{TYPES}{types}\n:begin :instance :status lex-entry.\n{lexicon}\n:end :instance.\n"
        f":begin :instance :status lex-rule.\n{rules}\n:end :instance.\n"
    )


@pytest.fixture
def build(tmp_path):
    def build(lexicon, rules, types="", irregs=None, **options):
        if irregs:
            (tmp_path / "irregs.tab").write_text(f'"\n{irregs}\n"\n', encoding="utf-8")
        return LexicalRules(grammar_of(tmp_path, text_of(lexicon, rules, types)), **options)

    return build


def chains(rules, word):
    return {" ".join((form.lemma, *form.tags)) for form in rules.analyze(word)}


@pytest.mark.parametrize(
    ("affix", "stem", "forms"),
    [
        ("%suffix (* ed) (!v!c !v!c!ced)", "stop", {"stopped"}),
        ("%suffix (* ed) (!v!c !v!c!ced)", "walk", {"walked"}),
        (r"%suffix (* \!a)", "x", {"x!a"}),
        (r"%suffix (\* \)\?)", "x*", {"x)?"}),
        (r"%suffix (* \ up)", "go", {"go up"}),
        ("%suffix (!c!c !c)", "abb", {"ab"}),
        ("%suffix (!c!c !c)", "abd", set()),
        ("%suffix (?v?v o)", "bae", {"bo"}),
        ("%suffix (* ?v)", "b", {"ba", "be"}),
        ("%suffix (en *)", "gehen", {"geh"}),
        ("%suffix (* \u0301)", "cafe", {"café"}),
        ("%suffix (* \u11ab)", "가", {"간"}),
        ("%suffix (!vy !vys)", "BOY", {"BOYs"}),
        ("%suffix (n NN)", "an", {"aNN"}),
        ("%suffix (* s)", "hot dog", {"hot dogs"}),
        ("%prefix (* co) (* co-)", "op ed", {"coop ed", "co-op ed"}),
        ("%prefix (* me) (!c!v !c!v!c!v)", "tak", {"tatak"}),
    ],
)
def test_patterns_apply_both_ways(build, affix, stem, forms):
    rules = build(entries(stem), f"r := {affix} first.")
    assert {form.form for form in rules.generate("e0", "r")} == forms
    for form in forms:
        assert chains(rules, normalize("NFD", form)) == {"e0 r"}


@pytest.mark.parametrize("all_patterns", [False, True])
def test_analysis_is_the_inverse_of_generation(build, all_patterns):
    stems = ["".join(letters) for n in (1, 2) for letters in product("abe", repeat=n)]
    rules = build(
        entries(*stems),
        "r := %suffix (* a) (!c !c!c) (e *) (?v!c b) first. z := first. y := second."
        "s := %prefix (* b) (a e) (!v!v !v) second.",
        irregs="ee R ab\nb S ba\naaa Y e",
        all_patterns=all_patterns,
    )
    words = ["".join(letters) for n in range(6) for letters in product("abe", repeat=n)]
    assert sorted(form for word in words for form in rules.analyze(word)) == sorted(
        rules.generate()
    )


def test_a_listed_form_wins_and_then_the_longest_pattern(build):
    words = ["slept", "sleepped", "stopped", "stoped"]
    for option, expected in [(False, ["slept", "stopped"]), (True, words)]:
        rules = build(
            entries("sleep", "stop"), PAST, irregs="slept PAST sleep", all_patterns=option
        )
        assert [word for word in words if rules.analyze(word)] == expected


def test_silent_rules_go_before_between_and_after(build, monkeypatch):
    steps = ["z0 :=", "a := %suffix (* a)", "z1 :=", "b := %prefix (* b)", "z2 :="]
    types = "".join(f"m{n} := level." for n in range(1, 6))
    levels = ["l0", "m1", "m2", "m3", "m4", "m5"]
    text = "\n".join(
        f"{step} rule & [ LEVEL {levels[n + 1]}, ARGS < [ LEVEL {levels[n]} ] > ]."
        for n, step in enumerate(steps)
    )
    rules = build(entries("x"), text, types)
    monkeypatch.setenv("TFS_MAX_CHAIN", "5")
    assert chains(rules, "bxa") == {"e0 z0 a z1 b", "e0 z0 a z1 b z2"}
    assert chains(rules, "bx") == set()
    assert [form.form for form in rules.generate("x", "Z2;a")] == ["bxa"]
    monkeypatch.setenv("TFS_MAX_CHAIN", "4")
    assert chains(rules, "bxa") == {"e0 z0 a z1 b"}


def test_case_is_ignored_and_the_exact_spelling_comes_first(build):
    rules = build(entries("Bill", "bill"), "pl := %suffix (* s) first.")
    assert [form.lemma for form in rules.analyze("Bills")] == ["e0", "e1"]
    assert [form.lemma for form in rules.analyze("bill")] == ["e1", "e0"]
    assert chains(rules, "BILLS") == {"e0 pl", "e1 pl"}
    assert {form.lemma for form in rules.generate("bill")} == {"e1"}


def test_a_derivation_has_its_spelling_and_no_daughters(tmp_path):
    grammar = grammar_of(tmp_path, text_of('go := lexeme & [ SPELL < "go" >, CAT v ].', PAST))
    [(form, sign)] = LexicalRules(grammar).derivations("goed")
    assert form == ("go", "goed", ("past",))
    paths = ("SPELL.FIRST", "CAT", "ARGS")
    assert [value(grammar, sign, path) for path in paths] == ['"goed"', "v", None]
    assert sign == sign.build(*([*map(f, range(len(sign)))] for f in (sign.type_at, sign.arcs)))


def test_a_rule_sees_the_spelling_that_another_made(build):
    rules = build(entries("a", "b"), PAST + 'only := second & [ ARGS < [ SPELL < "aed" > ] > ].')
    assert [form.form for form in rules.generate(tags="only")] == ["aed"]


def test_disjunction_and_negation_are_obeyed(build):
    rules = build(
        """x := lexeme & [ SPELL < "x" >, CAT n | v ]. y := odd & [ SPELL < "y" > ].
        w := lexeme & $1([ SPELL < "grey" >, CAT a ] | [ SPELL < "gray" >, CAT n ]).""",
        """adj := %suffix (* a) first & [ CAT a ]. noun := %suffix (* n) first & [ CAT n ].
        other := %suffix (* o) second & [ CAT !n ].""",
        "odd := lexeme & [ CAT !a ].",
    )
    forms = {form.form for form in rules.generate() if form.tags}
    assert forms == {"xn", "yn", "greya", "greyao", "grayn"}
    assert [word for word in ("xa", "xn", "xno", "graya") if rules.analyze(word)] == ["xn"]


def test_recursive_rules_stop_at_the_limits(build, monkeypatch):
    rules = build(entries("x"), "a := rule. b := rule. c := %suffix (* c) rule.")
    monkeypatch.setenv("TFS_MAX_CHAIN", "30")
    for forms in (rules.generate("x"), rules.analyze("xc"), rules.analyze("XC")):
        assert (len(forms), forms.more) == (100, True)
        assert [len(form.tags) for form in forms] == sorted(len(form.tags) for form in forms)
    monkeypatch.setenv("TFS_MAX_STEPS", "2000")
    with pytest.raises(LimitError):
        rules.analyze("x" + "c" * 20)


def test_unknown_names_get_suggestions(build):
    rules = build(entries("walk"), PAST)
    with pytest.raises(TfsError, match="did you mean walk"):
        rules.generate("wolk")
    with pytest.raises(TfsError, match="did you mean past"):
        rules.paradigms(tags="pst")


def test_faults_are_reported_before_first_use(build):
    rules = build(entries("go"), PAST + "\nbare := sign.", irregs="went PASTT go\nwent go")
    assert [message.severity for message in rules.messages()] == ["warning"] * 3
    [unknown] = [message for message in rules.messages() if "did you mean past?" in message.text]
    assert unknown.location.line == 2
    rules = build(entries("go"), "r := %suffix (!z !zs) first.", irregs=" ")
    [message] = rules.messages()
    assert message.severity == "error"
    with pytest.raises(TfsError, match="r uses !z, which is not defined"):
        rules.analyze("gos")


@pytest.mark.parametrize(
    ("rule", "listed"), [("past_irule", "PAST"), ("Past_Infl_Rule", "past"), ("past", "PAST_IRULE")]
)
def test_listed_rules_may_lack_the_usual_ending(build, rule, listed):
    rules = build(entries("go"), PAST.replace("past", rule), irregs=f"went {listed} go")
    assert chains(rules, "went") == {f"e0 {rule}"}


@pytest.mark.parametrize("spelling", ['"go"', '< "go" >', '<! "go" !>'])
def test_a_grammar_needs_no_statuses(tmp_path, spelling):
    assert not has_lexical_entries(grammar_of(tmp_path, TYPES + "; %suffix\n"))
    text = f"go := lexeme & [ SPELL {spelling} ]. root := sign. {PAST} z := second."
    grammar = grammar_of(tmp_path, f"{TYPES}:begin :instance.\n{text}\n:end :instance.")
    (tmp_path / "my-irregs.tab").write_text("went PAST go\n")
    assert has_lexical_entries(grammar)
    assert chains(LexicalRules(grammar), "went") == {"go past", "go past z"}


def test_a_configuration_is_followed(tmp_path):
    lexicon = 'go := lexeme & [ SPELL < "x" >, GLOSS "go" ].'
    (tmp_path / "top.tdl").write_text(text_of(lexicon, PAST))
    (tmp_path / "forms.tab").write_text("went PAST go\n")
    (tmp_path / "ace").mkdir()
    config = tmp_path / "ace" / "config.tdl"
    settings = 'grammar-top := "../top.tdl".\nirregular-forms := ../forms.tab.\n'
    config.write_text(settings + "orth-path := GLOSS.\ndeleted-daughters := ARGS CAT.\n")
    grammar = load_grammar(config)
    [(_, sign)] = LexicalRules(grammar).derivations("went")
    assert [value(grammar, sign, path) for path in ("GLOSS", "CAT")] == ['"went"', None]
    config.write_text(settings + "orth-path := GLOS.\n")
    [message] = LexicalRules(load_grammar(config)).messages()
    assert "did you mean GLOSS" in message.text


def test_the_kept_index_follows_changes_and_survives_damage(build, tmp_path, monkeypatch):
    monkeypatch.setenv("TFS_CACHE_DIR", str(tmp_path / "cache"))
    stems = [f"w{n}" for n in range(600)]
    for _ in range(2):
        assert chains(build(entries(*stems), PAST), "w7ed") == {"e7 past"}
    [file] = (tmp_path / "cache" / "spellings").iterdir()
    file.write_bytes(file.read_bytes().replace(b"w7", b"w8"))
    assert chains(build(entries(*stems), PAST), "w7ed") == {"e7 past"}
    assert chains(build(entries("new", *stems[:-1]), PAST), "w7ed") == {"e8 past"}


def test_rules_that_feed_each_other_do_not_hide_a_plain_no(build):
    silent = "".join(f"s{n} := rule & [ LEVEL l0, ARGS < [ LEVEL l0 ] > ].\n" for n in range(5))
    rules = build(entries("a"), silent + "r := %suffix (* s) rule & [ ARGS < [ LEVEL l2 ] > ].")
    assert rules.analyze("as") == []
    assert rules.analyze("a").more
