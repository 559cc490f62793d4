"""A class of ten positions and a million cells, with faults that are in very few of them."""

import itertools
import random

import pytest

from tests.running import loaded
from tests.tools.check.test_findings import entry, only, rule

CONSONANTS, VOWELS = "ptkmnsvrbd", "aeio"
CELL = "T0E;T1A;T2O;T3I;T4A;T5A;T6E;T7O;T8I;T9E"
AFFIXES = "pe+ta+ko+", "+mi+na+sa+ve+ro+bi+de"
BEFORE, AFTER = ("{" + each + "}" for each in AFFIXES)


def agglutination(size=10, *, blocks=True):
    """Position n has the morphs of its consonant and each vowel. The first three are prefixes."""
    lines, tags = [], []
    for n, consonant in enumerate(CONSONANTS[:size]):
        values = [f"v{n}{vowel}" for vowel in VOWELS]
        morphs = [
            f"/{{{consonant}{v}}} %+/" if n < 3 else f"/%+ {{{consonant}{v}}}/" for v in VOWELS
        ]
        lines += [f"f{n} := *top*.", *(f"{value} := f{n}." for value in values)]
        if blocks:
            rules = (f"[ F{n} {v}, MORPH.P{n} {m} ]" for v, m in zip(values, morphs, strict=True))
            lines.append(f"b{n} == realization & ( {' | '.join(rules)} ).")
        else:
            lines.append(
                f"b{n} == [ F{n} $1({'|'.join(values)}), MORPH.P{n} $1({'|'.join(morphs)}) ]."
            )
        lines.append(f"verb :+ b{n} & [ F{n} f{n} & ({'|'.join(values)}) ].")
        tags += [f"T{n}{vowel.upper()} := [ F{n} v{n}{vowel} ]." for vowel in VOWELS]
    parts, form = [f"P{n} pair-list & #p{n}" for n in range(size)], [f"#p{n}" for n in range(size)]
    form.insert(3, "#s")
    morph = f"m := morph & [ STEM #s, {', '.join(parts)}, FORM / {' '.join(form)} / ]."
    head = ["", morph, "verb := lexeme & [ MORPH m ]."]
    return "\n".join([*head, *lines, ":begin :instance :status tag.", *tags, ":end :instance."])


def findings(folder, *lines, base=None):
    found = loaded(folder, "\n".join(lines) + (base or agglutination())).check()
    return [(m.severity, m.location.line, m.text) for m in found.messages]


@pytest.mark.parametrize("blocks", [True, False])
def test_a_sound_class(tmp_path, blocks):
    assert findings(tmp_path, entry("gul", "verb"), base=agglutination(blocks=blocks)) == []


def test_no_form_in_one_cell(tmp_path):
    ban = rule("ban", f"u:u /<= {BEFORE} g _ l {AFTER}")
    found = findings(tmp_path, ban, entry("gul", "verb & ban"), entry("gal", "verb & ban"))
    only(found, "error", 2, f"gul has no form in the cell {CELL}: ban (", "gul".join(AFFIXES))


def test_several_forms_in_one_cell(tmp_path):
    free = rule("free", f"u:y => {BEFORE} g _ l {AFTER}")
    found = findings(tmp_path, free, entry("gul", "verb & free"))
    only(found, "error", 2, f"the cell {CELL}: petakogulminasaverobide and petakogyl", "free (")


def test_a_contradiction_in_one_cell_on_a_stem_that_no_entry_has(tmp_path):
    rules = rule("one", f"u:y <=> {BEFORE} _"), rule("two", f"u:w <=> _ {AFTER}")
    found = findings(tmp_path, *rules, "c := verb & one & two.", entry("ulu", "c"))
    only(found, "error", 3, f"{'u'.join(AFFIXES)} ({CELL})")


def test_many_cells_are_counted_and_may_be_declared(tmp_path):
    lines = rule("ban", "l:l /<= u _ %+ {mi}"), entry("gul", "verb & ban")
    only(findings(tmp_path, *lines), "error", 2, f"and {4**9 - 3:,} more: in the first, ban")
    assert findings(tmp_path, *lines, "verb :+ g. g == declared-gap & [ F3 v3i ].") == []


def test_two_alignments_of_one_form_in_every_cell_are_no_variation(tmp_path):
    degemination = rule("one-l", "[ l:0 => _ l:l, l:l _ ] & ~$[ l:l l:l ]")
    assert findings(tmp_path, degemination, entry("gull", "verb & one-l")) == []


@pytest.mark.parametrize("seed", range(6))
def test_the_counts_are_those_of_listing_every_cell(tmp_path, seed):
    rng = random.Random(seed)

    def one(name):
        centre, arrow = rng.choice(["a:e", "a:0", "i:e", "o:a"]), rng.choice(["<=>", "=>"])
        return rule(name, f"{centre} {arrow} {rng.choice('lmn')} _ {rng.choice(['', '%+ n'])}")

    lines = one("r"), one("s"), rule("ban", f"{rng.choice('aio')}:? /<= l %+ m _")
    text = "\n".join((*lines, entry("gul", "verb & r & s & ban"))) + agglutination(5)
    lexicon = loaded(tmp_path, text)
    cells = itertools.groupby(lexicon.generate("gul"), lambda form: form.tags)
    sizes = [len(list(forms)) for _, forms in cells]
    expected = {"no form": 4**5 - len(sizes), "several forms": sum(size > 1 for size in sizes)}
    told = " ".join(error.text for error in lexicon.check().errors if error.location.line == 4)
    for fault, number in expected.items():
        account = told.partition(f"gul has {fault} in")[2].partition(":")[0]
        assert account.endswith(f" {number - 3:,} more") if number else not account
