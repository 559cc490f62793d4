"""The rules that leave a word with no form, against a search of all sets of rules."""

from itertools import combinations, product

import pytest

from tests.running import written
from tfs.compiler.engines import Engines
from tfs.compiler.pair_automata import Automata
from tfs.compiler.product import Product
from tfs.tools.application import rule_sets
from tfs.tools.explain.blame import blame, culprits, rejections
from tfs.tools.explain.search import closest
from tfs.tools.explain.underlying import Underlying
from tfs.words.graph import WordGraph

RULES = """V == / a | i | u /.
p-loss == allomorphy & [ MORPH.FORM / p:0 <=> :V _ / ].
glide == allomorphy & [ MORPH.FORM / i:j <=> _ p:0 / ].
k-loss == allomorphy & [ MORPH.FORM / k:0 <=> V _ V / ].
k-to-v == allomorphy & [ MORPH.FORM / k:v <=> u _ u / ].
all := word & p-loss & glide & k-loss & k-to-v & [ MORPH.ENDING /0/ ]."""


@pytest.fixture
def word(tmp_path):
    (rules,) = rule_sets(Engines.load(written(tmp_path, RULES)).theory, "all")
    return lambda string: Underlying.of_string(rules, string)


@pytest.fixture
def runner():
    return Product(WordGraph((), ({},), ()), Automata())


def test_each_culprit_has_its_place(word, runner):
    found = [(one.rule.name, one.position) for one in rejections(runner, word("aip"))]
    assert found == [("p-loss", 3), ("glide", 2)]
    assert blame(runner, word("aka")).rules == []


def test_culprits_are_minimal_and_the_search_agrees_with_the_product(word, runner):
    dead = 0
    for one in map(word, product("ipuk", repeat=3)):
        assert closest(runner.automata, one).is_admitted == bool(one.surfaces(runner))
        if not one.surfaces(runner):
            dead += 1
            found = culprits(runner, one.rules, one.surfaces)
            for size in range(len(found) + 1):
                for some in combinations(found, size):
                    only = runner.without(set(one.rules) - set(some))
                    assert bool(one.surfaces(only)) == (size < len(found))
    assert dead > 3
