"""Listed stems that are copied compile, and give the unifier's forms."""

import itertools
import random

import pytest

import tfs

SHAPES = [
    "MORPH.STEM #s, MORPH.FORM / #s #s /",
    "MORPH.STEM #s, MORPH.FORM / #s %+ #s a /",
    "MORPH.STEM #s, MORPH.FORM $1(/ #s / | / #s %- #s /)",
    "MORPH.STEM / #a #b / & / ? ? ?* /, ONE / ? / & #a, MORPH.FORM / #a %+ #a #b /",
    "MORPH.STEM / #a #b /, ONE / ? / & #b, MORPH.FORM / #a a #b #b /",
    "MORPH.STEM #s, ONE #e & / b | {at} /, MORPH.FORM / #e #s #e /",
    "MORPH.STEM #s & / t:d <=> _ .#. /, MORPH.FORM / #s #s /",
]
RULES = [
    "a:e <=> _ t",
    "a:e => _",
    "t:d <=> _ .#.",
    "b:p => a _",
    "0:i <=> t _ t",
    "0:i => b _",
    "t:{ch} <=> _ a",
    "a:0 <=> _ %+",
    "a -> e || _ t",
]
STEMS = ["".join(letters) for size in (2, 3) for letters in itertools.product("abt", repeat=size)]


def written(folder, shape, rules, stems):
    lines = [
        ':include "std/morphology".',
        *(f"r{n} == allomorphy & [ MORPH.FORM / {rule} / ]." for n, rule in enumerate(rules)),
        f"c := lexeme {''.join(f'& r{n} ' for n in range(len(rules)))}& [ {shape} ].",
        *(f'e{n} := c & [ LEMMA "l{n // 2}", MORPH.STEM /{{{s}}}/ ].' for n, s in enumerate(stems)),
    ]
    (folder / "x.tdl").write_text("\n".join(lines))
    return tfs.load(folder / "x.tdl")


@pytest.mark.parametrize("seed", range(35))
def test_the_compiled_file_has_the_unifiers_forms(tmp_path, seed):
    chance = random.Random(seed)
    rules, stems = chance.sample(RULES[:-1], chance.randint(1, 2)), chance.sample(STEMS, 6)
    lexicon = written(tmp_path, SHAPES[seed % len(SHAPES)], rules, stems)
    expected = set(lexicon.generate(engine="unify"))
    lexicon.compile().save(tmp_path / "x.tfsc")
    compiled = tfs.load(tmp_path / "x.tfsc")
    assert set(compiled.generate()) == set(lexicon.generate(engine="automaton")) == expected
    loose = written(tmp_path, SHAPES[seed % len(SHAPES)], [], stems).generate()
    assert loose
    for word in {row.form for row in (*expected, *loose)}:
        assert set(compiled.analyze(word)) == {row for row in expected if row.form == word}


def test_copies_are_spelled_alike(tmp_path):
    compiled = written(tmp_path, SHAPES[0], ["a:e => _"], ["ba"]).compile()
    assert [row.form for row in compiled.generate("l0")] == ["baba", "bebe"]
    assert compiled.analyze("bebe") and not compiled.analyze("babe")


def test_ordered_rules_compile_unless_they_tell_the_copies_apart(tmp_path):
    compiled = written(tmp_path, SHAPES[0], RULES[-1:], ["bat"]).compile()
    assert compiled.generate("l0") == [("l0", "betbet", ())]
    with pytest.raises(tfs.NotFiniteStateError, match="twice"):
        written(tmp_path, SHAPES[0], RULES[-1:], ["ta"]).compile()


def test_a_shipped_lexicon_with_one_copying_entry_compiles(tmp_path):
    (tmp_path / "x.tdl").write_text(
        ':include "english".\n'
        'bye := lexeme & [ LEMMA "bye", MORPH [ STEM #s & /{bye}/, FORM / #s %- #s / ] ].'
    )
    lexicon = tfs.load(tmp_path / "x.tdl")
    assert lexicon.compile().analyze("bye-bye") == [("bye", "bye-bye", ())]
    assert "\t-\n" in lexicon.export("foma")
