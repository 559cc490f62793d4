"""Both engines against brute force, on lexicons that are written in all the ways there are."""

from random import Random
from unittest.mock import patch

import pytest

from tests.engine import random_lexicons
from tests.engine.random_formations import Formations
from tests.running import loaded
from tfs.limits import set_limits
from tfs.words.paradigms import unfolding

ENGINES = ("unify", "automaton")
DEPTH, LETTERS = 2, 4


@pytest.fixture(autouse=True)
def tight_limits():
    """A right answer that takes too much work is a fault too."""
    set_limits(states=20_000, steps=50_000, results=2000)
    yield
    set_limits(states=None, steps=None, results=None)


def compare_lexicons(random, folder):
    text, table, forms = random_lexicons.lexicon(random)
    (folder / "entries.tsv").write_text(table, encoding="utf-8")
    words = sorted({form for _, form, _ in forms})
    words = random.sample(words, min(len(words), 4))
    words += [word[1:] + letter for word in words for letter in random.choice("abc")]
    # Half of the time the classes are solved as large ones are, a position at a time.
    with patch.object(unfolding, "MOST_LISTED", random.choice([0, unfolding.MOST_LISTED])):
        lexicon = loaded(folder, text)
        for engine in ENGINES:
            said = f"{text}\n{table}\nby {engine}"
            assert set(lexicon.generate(engine=engine)) == forms, said
            for word in words:
                expected = {row for row in forms if row[1] == word}
                assert set(lexicon.analyze(word, engine=engine)) == expected, f"{said}: {word}"
        assert lexicon.crosscheck(), text


def compare_formations(random, folder):
    formations = Formations(random)
    shallow = formations.words(DEPTH, 3 * (DEPTH + 1) + DEPTH)
    # Each formation adds a letter, and no rule deletes one, so these are all of the short words.
    short = {
        row: n
        for row, n in formations.words(LETTERS - 1, LETTERS).items()
        if len(row[1]) <= LETTERS
    }
    words = sorted({form for _, form, _ in short})
    words = random.sample(words, min(len(words), 6))
    words += [word[1:] + random.choice("abc") for word in words[:3]]
    with patch.object(unfolding, "MOST_LISTED", random.choice([0, unfolding.MOST_LISTED])):
        lexicon = loaded(folder, formations.text)
        for engine in ENGINES:
            said = f"{formations.text}\nby {engine}"
            generated = lexicon.generate(depth=DEPTH, engine=engine)
            assert set(generated) <= shallow.keys(), said
            assert generated.more or set(generated) == shallow.keys(), said
            for word in words:
                analyses = lexicon.analyze(word, engine=engine)
                assert sorted(analyses) == sorted(r for r in short if r[1] == word), (
                    f"{said}: {word}"
                )
                assert analyses == sorted(analyses, key=short.get), f"{said}: {word}"
        table = lexicon.compile()
        for word in words:
            assert sorted(table.analyze(word)) == sorted(row for row in short if row[1] == word), (
                formations.text
            )


@pytest.mark.parametrize("seed", range(40))
def test_inflection(tmp_path, seed):
    compare_lexicons(Random(seed), tmp_path)


@pytest.mark.parametrize("seed", range(30))
def test_derivation_and_compounds(tmp_path, seed):
    compare_formations(Random(seed), tmp_path)
