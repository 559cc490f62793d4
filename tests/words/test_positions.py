"""A large class costs what its morphs do, and has the cells that listing them would give."""

from itertools import pairwise

import pytest

from tests.running import written
from tfs.compiler.engines import Engines
from tfs.compiler.listing import count_cells
from tfs.compiler.product import Product
from tfs.words.graph import WORD
from tfs.words.paradigms import unfolding

POSITIONS, VOWELS = range(10), "aeio"


def agglutinating(style, constraints=()):
    """Three prefixes and seven suffixes, each with four morphs."""
    lines, tags = [], []
    for at in POSITIONS:
        values = [f"v{at}{vowel}" for vowel in VOWELS]
        morphs = [f"/{{{'ptkmnslrbd'[at]}{vowel}}}/" for vowel in VOWELS]
        lines += [f"f{at} := *top*.", *(f"{value} := f{at}." for value in values)]
        tags += [f"{value.upper()} := [ F{at} {value} ]." for value in values]
        rules = [f"[ F{at} {v}, MORPH.P{at} {m} ]" for v, m in zip(values, morphs, strict=True)]
        terms = {
            "blocks": f"realization & ( {' | '.join(rules)} )",
            "alternatives": " | ".join(rules),
            "distributed": f"[ F{at} $1({'|'.join(values)}), MORPH.P{at} $1({'|'.join(morphs)}) ]",
        }
        lines.append(f"b{at} == {terms[style]}.")
    parts = ", ".join(f"P{at} pair-list & #p{at}" for at in POSITIONS)
    form = " ".join("#s " * (at == 3) + f"#p{at}" for at in POSITIONS)
    rows = ", ".join(f"F{at} f{at} & (v{at}a | v{at}e | v{at}i | v{at}o)" for at in POSITIONS)
    parents = " & ".join(
        [*(f"b{at}" for at in POSITIONS), f"[ MORPH parts, {rows} ]", *constraints]
    )
    return "\n".join(
        [
            *lines,
            f"parts := morph & [ STEM #s, {parts}, FORM / {form} / ].",
            f"verb := lexeme & {parents}.",
            'gel := verb & [ LEMMA "gel", MORPH.STEM /{gel}/ ].',
            ":begin :instance :status tag.",
            *tags,
            ":end :instance.",
        ]
    )


def size(folder, text):
    graph = Engines.load(written(folder, text)).graph
    return count_cells(Product(graph).inflections()), sum(map(len, graph.calls[WORD][0].arcs))


@pytest.mark.parametrize("style", ["blocks", "alternatives", "distributed"])
def test_a_million_cells_take_an_arc_for_each_morph(tmp_path, style):
    assert size(tmp_path, agglutinating(style)) == (4**10, 41)


@pytest.mark.parametrize(
    "ban", ["![ F{0} v{0}a, F{1} v{1}a ]", "( [ F{0} !v{0}a ] | [ F{1} !v{1}a ] )"]
)
def test_a_chain_of_neighbours_that_exclude_each_other_stays_small(tmp_path, ban):
    ending_in_a, others = 1, 3
    for _ in POSITIONS[1:]:
        ending_in_a, others = others, 3 * (ending_in_a + others)
    bans = [ban.format(*pair) for pair in pairwise(POSITIONS)]
    cells, arcs = size(tmp_path, agglutinating("blocks", bans))
    assert cells == ending_in_a + others
    assert arcs < 200


def described(graph):
    return [
        {
            (
                start._replace(state=0),
                tuple(arc.content for arc in path if arc.part),
                frozenset(tag for arc in path for tag in arc.facts.tags),
                frozenset(row for arc in path for row in arc.facts.features),
                frozenset(each for arc in path for each in arc.facts.contests),
                frozenset(each for arc in path for each in arc.facts.declarations),
            )
            for start in paradigm.starts
            for path in paradigm.paths(start.state)
        }
        for paradigm in graph.calls[WORD].values()
    ]


@pytest.mark.parametrize("name", ["turkish", "english"])
def test_solving_by_positions_gives_the_cells_that_listing_gives(monkeypatch, compact, name):
    listed = Engines.load(compact(name)).graph
    monkeypatch.setattr(unfolding, "MOST_LISTED", 0)
    by_positions = Engines.load(compact(name)).graph
    assert by_positions.calls != listed.calls
    assert described(by_positions) == described(listed)
