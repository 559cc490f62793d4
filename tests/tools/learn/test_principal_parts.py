import random

import pytest

import tfs
from tfs.tools.learn.principal_parts import smallest_hitting_set

HEAD = """:include "std/morphology".
case := *top*.  a := case.  b := case.  c := case.  d := case.
noun := word & [ CASE case ].
:begin :instance :status tag.
A := [ CASE a ].  B := [ CASE b ].  C := [ CASE c ].  D := [ CASE d ].
:end :instance.
"""


def parts(folder, classes, rule=""):
    lines = [HEAD, rule]
    for number, (stems, endings) in enumerate(classes):
        cells = " | ".join(
            f"/{{{ending}}}/" if ending != "0" else "/0/" for ending in endings.split()
        )
        lines.append(f"n{number} := noun & [ CASE $1(a | b | c | d), MORPH.ENDING $1({cells}) ].")
        for stem in stems.split():
            lines.append(f'{stem} := n{number} & [ LEMMA "{stem}", MORPH.STEM /{{{stem}}}/ ].')
    (folder / "nouns.tdl").write_text("\n".join(lines))
    (paradigm,) = tfs.load(folder / "nouns.tdl").principal_parts().paradigms
    return paradigm.parts


@pytest.mark.parametrize(
    ("classes", "expected"),
    [
        ([("pat kin", "0 i um os")], ["A"]),
        ([("pat", "0 i um os"), ("kin", "0 i ek os")], ["C"]),
        ([("pat", "0 i um os"), ("kin", "0 i ek os"), ("lop", "0 i um al")], ["C", "D"]),
        # The ending -a tells nothing where the other class has stems that end in it.
        ([("pat", "a i um os"), ("kina", "0 n l r")], ["B"]),
    ],
)
def test_the_cells_that_tell_classes_apart(tmp_path, classes, expected):
    assert parts(tmp_path, classes) == expected


def test_what_a_sound_rule_predicts_needs_no_principal_part(tmp_path):
    rule = "noun :+ allomorphy & [ MORPH.FORM / [..] -> e || x %+ _ s / ]."
    assert parts(tmp_path, [("cat fox", "0 i s o")], rule) == ["A"]


def test_hitting_sets_against_brute_force():
    choose = random.Random(0)
    for _ in range(200):
        sets = {choose.randrange(1, 256) & choose.randrange(256) or 1 for _ in range(8)}
        found, is_minimal = smallest_hitting_set(sets)
        every = [bits for bits in range(256) if all(bits & each for each in sets)]
        assert found in every
        assert (found.bit_count(), is_minimal) == (min(map(int.bit_count, every)), True)
