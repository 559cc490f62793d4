"""Recipes run forwards and backwards, against the unifier and brute force."""

from itertools import product

import pytest

from tests.running import written
from tfs.compiler.engines import Engines
from tfs.tools.fit.backwards import Inverse
from tfs.tools.fit.forwards import Formations

LETTERS = "abc"
ONE_SLOT = "word & [ MORPH.STEM /a/ ]"
TWO_SLOTS = "lexeme & [ MORPH [ STEM /a/, ENDING /a/ ] ]"
CLASSES = {
    "affix": (ONE_SLOT, "[ MORPH.ENDING /a b/ ]"),
    "change": (ONE_SLOT, "[ MORPH [ ENDING /c/, FORM / a:b <=> _ c* %+ / ] ]"),
    "optional change": (ONE_SLOT, "[ MORPH [ ENDING /0/, FORM / a:b => c _ / ] ]"),
    "deletion": (ONE_SLOT, "[ MORPH [ ENDING /a/, FORM / b:0 <=> _ (c) %+ / ] ]"),
    "insertion": (ONE_SLOT, "[ MORPH [ ENDING /b/, FORM / 0:c <=> a _ (%+) b / ] ]"),
    "long surface": (ONE_SLOT, '[ MORPH [ ENDING /0/, FORM / a:"bc" <=> _ %+ / ] ]'),
    "long symbol": (ONE_SLOT, '[ MORPH.ENDING / "ab" c / ]'),
    "choice of endings": (ONE_SLOT, "[ MORPH.ENDING / (a) b | c c / ]"),
    "template on the stem": (ONE_SLOT, "[ MORPH [ ENDING /b/, STEM / ?* a (c) / ] ]"),
    "template on the form": (ONE_SLOT, "[ MORPH [ ENDING /b/, FORM / ~$[ b %+ b ] / ] ]"),
    "rule on the stem": (ONE_SLOT, "[ MORPH [ ENDING /a/, STEM / a:c <=> _ .#. / ] ]"),
    "two slots": (
        TWO_SLOTS,
        "[ MORPH [ STEM #s & / ?+ /, ENDING #e, FORM / #e c %+ #s / & / %+:a <=> _ b / ] ]",
    ),
}


@pytest.mark.parametrize("name", CLASSES)
def test_both_directions_agree_with_the_unifier(tmp_path, name):
    entry, term = CLASSES[name]
    text = f'class := {entry.split()[0]} & {term}.\nx == class & [ LEMMA "x" ] & {entry}.'
    inflector = Engines.load(written(tmp_path, text)).inflector
    [inflection] = inflector.inflections
    [cell] = inflection.filled()
    slots = len(inflection.group.slots)
    longest = 4 // slots
    stems = ["".join(s) for n in range(longest + 1) for s in product(LETTERS, repeat=n)]
    formation = Formations().of(cell.recipe)
    sources = {}
    for strings in product(stems, repeat=slots):
        expected, _ = inflector.surfaces(cell, strings)
        assert sorted(formation.spell(strings)) == sorted(expected), strings
        for word in expected:
            assert formation.outline.has_affixes(word)
            assert formation.outline.possible([strings], [word])
            assert formation.takes(strings)
            assert word in formation.loose.spell(strings)
            sources.setdefault(word, set()).add(strings)
    assert len(sources) > 10
    inverse = Inverse(formation, [frozenset(LETTERS)] * slots)
    for word in {*sources, *stems}:
        readings = inverse.readings(word)
        assert all(word in formation.spell(strings) for strings in readings)
        short = {strings for strings in readings if max(map(len, strings)) <= longest}
        assert short == sources.get(word, set()), word
