"""Paths run forwards and backwards, against the unifier and brute force."""

from itertools import product

import pytest

import tfs
from tests.running import written
from tfs.compiler.engines import Engines
from tfs.tools.fit.classes import Classes
from tfs.tools.fit.readings import Inverse

LETTERS = "abc"
ONE_SLOT = "word & [ MORPH.STEM /a/ ]"
BARE = "lexeme & [ MORPH.STEM /a/ ]"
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
    "infix": (BARE, "[ MORPH [ STEM / #a #b /, FORM / #a c c #b / ] ]"),
    "infix after a letter": (
        BARE,
        "[ MORPH [ A #a & /?/, STEM / #a #b /, FORM / #a %+ c #b / & / a:b <=> _ %+ / ] ]",
    ),
    "truncation": (BARE, "[ MORPH [ A #b & / a | b c /, STEM / #a #b /, FORM / #a c / ] ]"),
    "metathesis": (BARE, "[ MORPH [ A #a & /?/, STEM / #a #b /, FORM / #b #a / ] ]"),
    "reduplication": (BARE, "[ MORPH [ STEM #s, FORM / #s c #s / ] ]"),
    "two slots": (
        TWO_SLOTS,
        "[ MORPH [ STEM #s & / ?+ /, ENDING #e, FORM / #e c %+ #s / & / %+:a <=> _ b / ] ]",
    ),
}


@pytest.mark.parametrize("name", CLASSES)
def test_both_directions_agree_with_the_unifier(tmp_path, name):
    entry, term = CLASSES[name]
    text = f'class := {entry.split()[0]} & {term}.\nx == class & [ LEMMA "x" ] & {entry}.'
    text += "\nwith-a-part := morph & [ A pair-list ]." * ("A #" in term)
    inflection_class = Classes(Engines.load(written(tmp_path, text)), [], []).all[0]
    [path] = inflection_class.table[()]
    slots = [".".join(slot) for slot in inflection_class.slots]
    longest = 4 // len(slots)
    stems = ["".join(s) for n in range(longest + 1) for s in product(LETTERS, repeat=n)]
    expected = unifier_forms(tmp_path, text, slots, list(product(stems, repeat=len(slots))))
    sources = {}
    for strings, words in expected.items():
        assert sorted(path.spell(strings)) == sorted(words), strings
        for word in words:
            assert path.screen.has_affixes(word)
            assert path.screen.possible([strings], [word])
            assert word in path.loose.spell(strings)
            sources.setdefault(word, set()).add(strings)
    assert len(sources) > 10
    inverse = Inverse(path.strict, [frozenset(LETTERS)] * len(slots))
    for word in {*sources, *stems}:
        readings = inverse.readings(word)
        assert all(word in path.spell(strings) for strings in readings)
        short = {strings for strings in readings if max(map(len, strings)) <= longest}
        assert short == sources.get(word, set()), word


def unifier_forms(folder, text, slots, entries):
    lines = [text, ":begin :instance."]
    for number, strings in enumerate(entries):
        rows = (f"{slot} / {' '.join(s) or 0} /" for slot, s in zip(slots, strings, strict=True))
        lines.append(f'e{number} := class & [ LEMMA "{number}", {", ".join(rows)} ].')
    lexicon = tfs.load(written(folder, "\n".join([*lines, ":end :instance."])))
    return {
        strings: [row.form for row in lexicon.generate(str(number), engine="unify")]
        for number, strings in enumerate(entries)
    }
