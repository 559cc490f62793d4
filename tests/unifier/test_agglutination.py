"""A class with a million cells is searched, and never listed."""

import pytest

from tests.running import written
from tfs.compiler.engines import Engines
from tfs.forms import joined
from tfs.logic.propagation import Propagation
from tfs.unifier import branches

CONSONANTS, VOWELS, PREFIXES = "bdfgklmnps", "aeiu", 3
STYLES = ["blocks", "blocks alone", "disjunctions"]


def morph(position, value):
    return CONSONANTS[position] + VOWELS[value] if value else ""


def agglutinating(folder, style, more=""):
    """Ten positions of four morphs, of which the first is empty."""
    positions, values = range(len(CONSONANTS)), range(len(VOWELS))
    lines, parts, tags = [], [], []
    for p in positions:
        lines += [f"f{p} := *top*.", *(f"f{p}-{v} := f{p}." for v in values)]
        tags += [f"T{p}{v} := [ F{p} f{p}-{v} ]." for v in values]
        forms = [f"/%+ {{{morph(p, v)}}}/" if v else "/0/" for v in values]
        types = " | ".join(f"f{p}-{v}" for v in values)
        if style == "disjunctions":
            parts.append(f"[ F{p} ${p}( {types} ), MORPH.P{p} ${p}( {' | '.join(forms)} ) ]")
            continue
        rules = " | ".join(f"[ F{p} f{p}-{v}, MORPH.P{p} {forms[v]} ]" for v in values)
        lines.append(f"block{p} == realization & ( {rules} ).")
        parts += [f"block{p}", *[f"[ F{p} {types} ]"] * (style == "blocks")]
    order = [f"#p{p}" for p in positions]
    order.insert(PREFIXES, "#stem")
    slots = ", ".join(f"P{p} pair-list & #p{p}" for p in positions)
    text = f"""{" ".join(lines)}
    slots := morph & [ STEM #stem, {slots}, FORM / {" ".join(order)} / ].
    inflected := lexeme & [ MORPH slots, {", ".join(f"F{p} f{p}" for p in positions)} ].
    voicing == allomorphy & [ MORPH.FORM / t:d <=> _ %+ g / ].
    verb := inflected & voicing & {" & ".join(reversed(parts))}.
    plain := verb.
    rot := plain & [ LEMMA "rot", MORPH.STEM /{{rot}}/ ].
    :begin :instance :status tag. {" ".join(tags)} :end :instance. {more}"""
    return Engines.load(written(folder, text)).inflector


def cell(digits):
    tags = tuple(f"T{position}{value}" for position, value in enumerate(digits))
    morphs = [morph(position, int(value)) for position, value in enumerate(digits)]
    return "".join([*morphs[:PREFIXES], "rod" if morphs[3] else "rot", *morphs[PREFIXES:]]), tags


@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize("digits", ["1231231231", "0000000000", "0300020001"])
def test_a_cell_costs_a_few_steps_for_each_morph(tmp_path, monkeypatch, style, digits):
    (word, tags), runs, run = cell(digits), [], Propagation.run
    monkeypatch.setattr(Propagation, "run", lambda self: runs.append(self) or run(self))
    assert agglutinating(tmp_path, style).analyze(word) == [("rot", word, tags)]
    assert joined(agglutinating(tmp_path, style).paradigms("rot", tags)) == [("rot", word, tags)]
    assert not agglutinating(tmp_path, style).analyze(word + "x")
    assert len(runs) < 2000


@pytest.mark.parametrize("style", STYLES)
def test_tags_or_a_term_may_leave_a_position_open(tmp_path, style):
    inflector, expected = agglutinating(tmp_path, style), [cell(f"123{v}000321") for v in range(4)]
    tags = [tag for tag in expected[0][1] if tag != "T30"]
    term = "[ " + ", ".join(f"F{tag[1]} f{tag[1]}-{tag[2]}" for tag in tags) + " ]"
    for found in (inflector.paradigms("rot", tags), inflector.paradigms("rot", where=term)):
        assert [row[1:] for row in joined(found)] == expected
    assert len(list(inflector.structures(expected[1][0]))) == 1


def test_a_formation_may_have_as_many_cells(tmp_path):
    bare = ", ".join(f"F{p} f{p}-0" for p in range(len(CONSONANTS)))
    more = f"""causative := verb & [ LEMMA #l, MORPH.STEM / #f %+ {{ot}} /,
        BASE plain & [ LEMMA #l, MORPH.FORM #f, {bare} ] ].
        :begin :instance :status tag. CAUS := causative. :end :instance."""
    inflector, (word, tags) = agglutinating(tmp_path, "blocks", more), cell("1231231231")
    row = ("rot", word.replace("rod", "rotod"), (*cell("0" * 10)[1], *tags, "CAUS"))
    assert inflector.analyze(row[1]) == [row]
    assert joined(inflector.paradigms("rot", (*tags, "CAUS"))) == [row]


@pytest.mark.parametrize(("name", "step"), [("turkish", 97), ("english", 59)])
def test_the_search_finds_what_the_listing_does_in_the_same_order(monkeypatch, compact, name, step):
    monkeypatch.setattr(branches, "_FEW_CELLS", 10**30)
    listing = Engines.load(compact(name)).inflector
    words = [row.form for lemma in [*listing.cells.lemmas][::23] for row in listing.forms_of(lemma)]
    expected = [*map(listing.analyze, words[:: step // 9])]
    monkeypatch.setattr(branches, "_FEW_CELLS", 0)
    assert [*map(Engines.load(compact(name)).inflector.analyze, words[:: step // 9])] == expected
