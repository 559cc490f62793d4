import random

import pytest

from tests.compiler import graphs as g
from tfs.compiler.listing import _Paths, is_listed
from tfs.compiler.product import BOUND, Kind, declares
from tfs.compiler.words import Words
from tfs.errors import LimitError, Message, NotFiniteStateError
from tfs.rules import regular as r
from tfs.words.graph import Anything, Stems


@pytest.fixture(scope="module")
def german():
    return g.derivational()


def rows(forms):
    return [" ".join(str(form).split()) for form in forms]


def generated(words, lemma, tags="", depth=None):
    (forms,) = words.paradigms(lemma, tags.split(), depth)
    return forms


def walked(product, depth):
    """The surface strings, by the step function alone."""

    def bound_to_entries(state):
        entries = range(len(state.inflection.word_class.lemmas) or 1)
        return [product.given(state, s) for e in entries for s in state.inflection.readings(e)]

    roots = [each for each in product.inflections() if depth or not each.has_daughters]
    pending = [
        (s, "") for each in roots for s in bound_to_entries(product.start(each, None, depth))
    ]
    seen, found = set(pending), set()
    while pending:
        state, text = pending.pop()
        if product.is_final(state):
            found.add(text)
        for kind, arc, pair, target in product.moves(state):
            if state.caller or not declares(arc, BOUND):
                targets = bound_to_entries(target) if kind is Kind.CALL else [target]
                fresh = {(each, text + (pair[1] if pair else "")) for each in targets} - seen
                seen |= fresh
                pending += fresh
    return found


@pytest.mark.parametrize("seed", range(5, 17))
def test_every_way_to_run_the_product_agrees_with_brute_force(seed):
    words = g.random_words(random.Random(seed))
    expected = g.by_brute_force(words.product.graph, 1)
    forms = {form for paradigm in words.paradigms(None, depth=1) for form in paradigm}
    assert forms == {row[:3] for row in expected}
    assert walked(words.product, 1) == {form.form for form in forms}
    deeper = {form for paradigm in words.paradigms(None, depth=2) for form in paradigm}
    assert walked(words.product, 2) == {form.form for form in deeper}
    for word in sorted({form.form for form in deeper} | {"ab", "bc", "bb"})[:12]:
        found, more = words.derivations(word)
        shallow = {words.row(one) for one in found if one.formations <= 2}
        assert more or shallow == {form for form in deeper if form.form == word}


def test_derivation_recurses_and_each_morph_has_its_own_rules(german):
    assert rows(german.analyze("unlesbarkeit")) == ["lesen unlesbarkeit V;A;NEG;N;SG"]
    assert rows(german.analyze("stadthäuse")) == ["haus stadthäuse N;PL"]
    assert not german.analyze("unlesbarheit") + german.analyze("städthäuse") + german.analyze("les")


def test_a_witness_has_the_pairs_and_the_tree(german):
    (derivation,) = german.derivations("lesbarkeit").derivations
    assert "".join(lexical for lexical, _ in derivation.pairs) == "les+bar+heit"
    sign = german.sign(derivation)
    assert (sign.name, sign.lemma, sign.formations) == ("heit", "lesen", 2)
    assert sign.word_tags == ("V", "A", "N", "SG")


def test_formed_words_are_asked_for_by_tags_or_depth(german):
    assert rows(generated(german, "lesen")) == ["lesen lesen V;INF"]
    assert [form.form for form in generated(german, "lesen", depth=2)] == [
        "lesen", "lesbar", "unlesbar", "lesbarkeit", "lesbarkeite",
    ]  # fmt: skip
    twice = generated(german, "lesen", "NEG NEG")
    assert (twice[0].form, len(twice), twice.more) == ("ununlesbar", 100, True)
    assert [len(form.form) for form in twice] == sorted(len(form.form) for form in twice)
    assert not generated(german, "lesen", "INF PL")


def test_a_rule_can_be_left_out(german):
    (keit,) = (rule for rule in german.product.formed_rules if ("h", "k") in rule.licensed)
    assert Words(german.product.without([keit])).analyze("lesbarheit")


def open_lemmas():
    noun = g.paradigm({"N": [0]}, {"SG*": [""], "PL": ["en"]})
    compound = g.paradigm({"N": [g.member(1), g.member(2)]}, {"SG*": [""], "PL": ["en"]})
    link, bare = g.paradigm({"": [0]}, {"": [""], " ": ["s"]}), g.paradigm({"": [0]})
    calls = [{0: noun, 1: compound}, {0: link}, {0: bare}]
    return g.words([g.entries("noun", "arbeit", "zeit"), g.formation("nn")], calls, "N SG PL")


def test_an_open_lemma_is_the_citation_form_and_inflects():
    words = open_lemmas()
    assert rows(words.analyze("arbeitszeiten")) == ["arbeitszeit arbeitszeiten N;PL"]
    assert [form.form for form in generated(words, "arbeitszeit")] == [
        "arbeitszeit",
        "arbeitszeiten",
    ]
    assert not list(words.paradigms("arbeitszeiten"))


def test_a_million_cells_are_not_listed():
    words = g.agglutinative()
    tags = "V P0M1 P1M0 P2M3 P3M1 P4M2 P5M0 P6M0 P7M0 P8M0 P9M3"
    assert [form.form for form in generated(words, "tok", tags)] == ["bafutokgekiru"]
    assert [form.tags for form in words.analyze("bafutokgekiru")] == [tuple(tags.split())]
    assert len(words.product.sounds.states) < 20


def test_a_cell_is_found_by_its_tags_in_linear_work():
    (inflection,) = g.agglutinative(14).product.inflections()
    paths = _Paths(inflection, is_listed)
    assert paths.count(0, frozenset(f"P{at}M1" for at in range(14))) == 1
    assert paths.count.cache_info().currsize < 100  # of 2^14 subsets


def test_conversion_gives_endless_analyses_with_the_fewest_first():
    stem, again = g.paradigm({"N": [0]}), g.paradigm({"V": [g.base(1)]})
    words = g.words([g.entries("n", "run"), g.formation("v")], [{0: stem, 1: again}] * 2, "N V")
    found = words.analyze("run")
    assert found.more
    assert [len(form.tags) for form in found] == list(range(1, 102))


def test_an_ambiguous_compound_takes_little_work_and_a_vast_one_is_refused(monkeypatch):
    stem, both = g.paradigm({"N": [0]}), g.paradigm({"": [g.member(1), g.base(1)]})
    words = g.words([g.entries("n", "a", "aa"), g.formation("nn")], [{0: stem, 1: both}] * 2, "N")
    assert [form.lemma for form in words.analyze("a" * 31)] == ["a", "aa"]
    monkeypatch.setenv("TFS_MAX_STEPS", "2000")
    with pytest.raises(LimitError, match="too many ways"):
        words.analyze("a" * 300)


def test_an_ending_may_be_any_language():
    ending = g.template(r.Union((g.pair("e"), g.seq(g.pair("e"), g.pair("n")))))
    cells = g.paradigm({"N": [0, (Anything(), ending)]})
    words = g.words([g.entries("n", "ohr")], [{0: cells}], "N")
    assert [form.form for form in generated(words, "ohr")] == ["ohre", "ohren"]
    assert words.analyze("ohren")
    assert not words.analyze("ohr")


def with_start(cells, **changes):
    return cells._replace(starts=(cells.starts[0]._replace(**changes),))


def test_a_split_stem_and_its_conditions_hold_of_any_stem():
    onset = g.template(g.pair("st"))
    stems = Stems((1, 2), ((1, onset),), ((0, (1, 2)),))
    cells = with_start(g.paradigm({"V": [0, "um", 1]}), stems=stems)
    words = g.words([g.entries("v", "sulat", "alis")], [{0: cells}], "V")
    assert rows(words.analyze("sumulat") + words.analyze("aumlis")) == ["sulat sumulat V"]
    product = words.product
    (begun,) = product.moves(product.start(product.inflections()[0]))
    assert {move.pair[0] for move in product.moves(begun.target) if move.pair} == {"s", "t"}


def test_only_words_that_cross_a_doubt_are_refused():
    plain = g.paradigm({"N": [0]})
    copy = with_start(g.paradigm({"PL": [0, "x"]}), doubt=Message("it copies"))
    words = g.words([g.entries("n", "a"), g.entries("m", "b")], [{0: plain, 1: copy}], "N PL")
    assert words.analyze("a") == generated(words, "a") != []
    for question in (lambda: words.analyze("bx"), lambda: generated(words, "b")):
        with pytest.raises(NotFiniteStateError, match="it copies"):
            question()
