"""Templates that splice in lists, against regular expressions with back references."""

import re
from itertools import product

import pytest

import tfs
from tests.running import loaded

WORDS = ["".join(word) for size in range(5) for word in product("ab", repeat=size)]


@pytest.mark.parametrize(
    ("term", "pattern"),
    [
        ("[ INPUT / #x #x / ]", r"(.*)\1"),
        ("/ #x b #x /", r"(.*)b\1"),
        ("[ INPUT / #x #x /, ONE / a+ / & [ INPUT #x ] ]", r"(a+)\1"),
        ("[ INPUT / #x a /, NEXT.INPUT #x ]", "a+"),
        ("[ INPUT / #x b / & [ REST #x ] ]", "b+"),
        ("[ INPUT / #x #y /, EDGE #s, LEFT #x & / ?+ /, RIGHT #y & [ FIRST #s ] ]", r"(.).*\1.*"),
    ],
)
def test_a_part_that_is_used_twice_is_the_same_both_times(tmp_path, term, pattern):
    lexicon = loaded(tmp_path, f"q == {term}. other == [ INPUT / #x /, ONE #x ].", "std/automata")
    accepted = [word for word in WORDS if lexicon.accept("q", word)]
    assert accepted == [word for word in WORDS if re.fullmatch(pattern, word)]
    with pytest.raises(tfs.NotFiniteStateError):
        lexicon.accept("q", "a", engine="automaton")
    with pytest.raises(tfs.TfsError, match="ask without !"):
        lexicon.accept("!q", "a")


@pytest.mark.parametrize(
    "definition",
    [
        "t := *top* & [ STEM #s, ENDING #e, FORM / #s %+ #e / ].",
        "t := *top* & [ STEM #s & list, ENDING #e & list, FORM list & / #s %+ #e / ].",
        "t == [ STEM #s, ENDING #e, FORM / #s %+ #e / ].",
    ],
)
def test_a_splice_makes_lists_of_its_whole_and_its_parts(tmp_path, definition):
    lexicon = loaded(tmp_path, definition, "std/automata")
    assert lexicon.query('t & [ STEM / a b /, ENDING < "c" >, FORM / a b %+ c / ]')
    assert lexicon.query('t & [ STEM / a* /, FORM < "a", "+", "b" > ]')
    assert not lexicon.query("t & [ STEM / a b /, ENDING / c /, FORM / a b c / ]")


def test_a_new_part_of_a_form_holds_pairs(tmp_path):
    text = """prefixed := lexeme & [ PREFIX #p, MORPH [ STEM #s, FORM / #p #s / ] ].
    x := prefixed & [ LEMMA "x", PREFIX /{ge}/, MORPH.STEM /{sag}/ ]."""
    lexicon = loaded(tmp_path, text, "std/morphology")
    for engine in ("unify", "automaton"):
        assert [row.form for row in lexicon.generate(engine=engine)] == ["gesag"]


def test_the_features_of_an_unused_library_type_are_free(tmp_path):
    text = "bool := *top*. vowel := *top* & [ BACK bool, LEX bool ]."
    assert not loaded(tmp_path, text, "std/automata").check().warnings
    used = loaded(tmp_path, text + " q == concatenation & / a /.", "std/automata")
    assert "BACK" in used.check().warnings[0].text
