"""ACE's choice among patterns, and its settings. The expected values follow ACE's source."""

import pytest

import tfs
from tests.morphology.lexical_rules.test_small_grammars import entries, text_of
from tfs.progress import notice

PAST = "past := %suffix (y ied) (* ed) first."
IRREGS = "slept PAST sleep\ndreamt PAST dream\ndreamed PAST dream"


@pytest.fixture
def configure(tmp_path):
    def configure(lexicon, rules, settings="", irregs=""):
        (tmp_path / "top.tdl").write_text(text_of(lexicon, rules))
        (tmp_path / "irregs.tab").write_text(irregs)
        (tmp_path / "config.tdl").write_text(f'grammar-top := "top.tdl".\n{settings}\n')
        return tmp_path / "config.tdl"

    return configure


@pytest.fixture
def notices():
    told = []
    token = notice.set(lambda message: told.append(message.text))
    yield told
    notice.reset(token)


@pytest.mark.parametrize(
    ("choice", "generated", "analyzed"),
    [
        ("longest", "tried slept dreamt dreamed", "tried slept dreamt dreamed"),
        ("ace", "tryed slept dreamt", "tried tryed slept dreamt dreamed"),
        ("all", "tried tryed slept sleeped dreamt dreamed", None),
    ],
)
@pytest.mark.parametrize("by_setting", [False, True])
def test_each_choice_among_patterns(configure, choice, generated, analyzed, by_setting):
    setting = f"affix-patterns := {choice if by_setting else 'all'}."
    config = configure(entries("try", "sleep", "dream"), PAST, setting, IRREGS)
    grammar = tfs.load(config, patterns=None if by_setting else choice)
    assert {row.form for row in grammar.generate(tags="past")} == set(generated.split())
    words = ["tried", "tryed", "slept", "sleeped", "dreamt", "dreamed"]
    assert [word for word in words if grammar.analyze(word)] == (analyzed or generated).split()


def test_a_choice_is_not_kept_for_the_next_load(configure):
    config = configure(entries("try"), PAST)
    assert tfs.load(config, patterns="ace").analyze("tryed")
    assert not tfs.load(config).analyze("tryed")


@pytest.mark.parametrize("setting", ["affix-patterns := first.", "ortho-max-rules := many."])
def test_a_bad_setting_is_an_error(configure, setting):
    with pytest.raises(tfs.TfsError, match=setting.split()[0]):
        tfs.load(configure(entries("try"), PAST, setting)).analyze("tried")


def test_the_suffix_of_listed_rules(configure):
    rules = PAST.replace("past", "past-suffix")
    config = configure(entries("sleep"), rules, 'irregular-form-rule-suffix := "-suffix".', IRREGS)
    assert tfs.load(config).analyze("slept") == [("e0", "slept", ("past-suffix",))]


@pytest.mark.parametrize(
    ("setting", "affixes", "named"),
    [
        ("ortho-max-rules := 20.", 13, None),
        ("ortho-max-rules := 20.", 20, None),
        ("ortho-max-rules := 20.", 21, "more than 20 affixes; raise ortho-max-rules"),
        ("ortho-max-rules := 2.", 5, "more than 2 affixes; raise ortho-max-rules"),
        ("", 12, None),
        ("", 13, "more than 12 rules; raise the limit with --limit chain=N"),
    ],
)
def test_a_bound_that_cuts_is_named(configure, notices, setting, affixes, named):
    grammar = tfs.load(configure(entries("x"), "a := %suffix (* a) rule.", setting))
    assert not grammar.analyze("y" + "a" * 30)
    assert notices == []
    assert len(grammar.analyze("x" + "a" * affixes, engine="unify")) == (named is None)
    assert [named in text for text in notices] == ([True] if named else [])


def test_generation_names_the_bound_too(configure, notices):
    config = configure(entries("x"), "a := %suffix (* a) rule.", "ortho-max-rules := 2.")
    assert [row.form for row in tfs.load(config).generate("x")] == ["x", "xa", "xaa"]
    assert notices == [
        "e0 was not tried with more than 2 affixes; raise ortho-max-rules in the grammar"
    ]
