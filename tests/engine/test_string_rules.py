"""Rules whose centre is a pair of strings, against the rewriting that they stand for."""

import re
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
