import random
import signal
import traceback
from itertools import product

import pytest

from tests.compiler.paradigms import (
    NO_RULES,
    PLAIN,
    TAGS,
    VERB,
    WEAK,
    compile_paradigms,
    filled,
    never,
    pair,
    paradigm,
    rules,
    sample,
    seq,
)
from tests.regular_oracle import matcher, words
from tfs.errors import LimitError, TfsError
from tfs.rules.regular import (
    ANY,
    EVERYTHING,
    Intersection,
    Star,
    Union,
)


def forms(rows):
    return [row.form for row in rows]


def compiled(*arguments):
    return compile_paradigms([paradigm(*arguments)], TAGS)


def test_epenthesis_and_s_deletion():
    lexicon = sample()
    assert forms(lexicon.generate("sagen")) == ["sage", "sagst", "sagt"]
    assert forms(lexicon.generate("beten")) == ["bete", "betest", "betet"]
    assert [str(row) for row in lexicon.analyze("mixt")] == [
        "mixen\tmixt\tV;2;SG",
        "mixen\tmixt\tV;3;SG",
    ]
    assert not any(map(lexicon.analyze, ["mixst", "betst", "sagest", "sag", "sagte", ""]))


def test_a_particle_stays_with_its_stem():
    lexicon = sample()
    assert forms(lexicon.generate("einkaufen")) == ["kaufe ein", "eingekauft"]
    assert lexicon.analyze("sage ab") == [("absagen", "sage ab", ("V", "1", "SG"))]
    assert not any(map(lexicon.analyze, ["kaufe ab", "sage ein", "abgekauft"]))


def test_every_generated_form_is_analyzed():
    lexicon = sample()
    rows = lexicon.generate()
    assert len(rows) == 30
    assert (
        list(dict.fromkeys(row.lemma for row in rows)) == lexicon.lemmas == sorted(lexicon.lemmas)
    )
    for row in rows:
        assert sorted(lexicon.analyze(row.form)) == sorted(r for r in rows if r.form == row.form)


def test_duplicate_rows_are_merged():
    twice = paradigm(VERB, WEAK, [("sagen", "sag")] * 2)
    lexicon = compile_paradigms([twice, paradigm(PLAIN, WEAK, [("sagen", "sag")])], TAGS)
    assert forms(lexicon.generate()) == ["sage", "sagst", "sagt"]
    assert len(lexicon.analyze("sagt")) == 1


def test_an_empty_lexicon():
    lexicon = compile_paradigms([], [])
    assert lexicon.generate() == lexicon.analyze("a") == lexicon.lemmas == []


def test_symbols_of_several_characters():
    rule_set = rules([("{K}", "ch"), ("{K}", "c")])
    lexicon = compiled(rule_set, {"N": seq(0, pair(["{K}"], ["ch", "c"]), "h")}, [("a", "a")])
    assert forms(lexicon.generate()) == ["ach", "achh"]
    assert all(map(lexicon.analyze, ["ach", "achh"]))
    assert not lexicon.analyze("ac")


@pytest.mark.parametrize(
    ("stem", "ending", "word"), [("a", "\u0301n", "án"), ("가", "\u11ab", "간"), ("é", "n", "én")]
)
def test_an_ending_that_joins_the_letter_before_it(stem, ending, word):
    lexicon = compiled(PLAIN, {"N": seq(0, "+", ending)}, [("x", stem)])
    assert lexicon.generate() == lexicon.analyze(word) == [("x", word, ("N",))]
    assert lexicon.analyze(stem + ending) == lexicon.analyze(word)


def test_endless_insertions_come_shortest_first(monkeypatch):
    monkeypatch.setenv("TFS_MAX_RESULTS", "4")
    lexicon = compiled(rules([("", "x")]), {"N": seq(0)}, [("a", "a")])
    rows = lexicon.generate("a")
    assert (forms(rows), rows.more) == (["a", "ax", "xa", "axx"], True)
    assert lexicon.analyze("x" * 500 + "a" + "x" * 500)
    assert not sample().generate().more


def test_insertions_that_lead_nowhere_are_not_more():
    rule_set = rules([("", "x")], never(pair("", "x"), pair("a")), never(pair("a"), pair("", "x")))
    rows = compiled(rule_set, {"N": seq(0)}, [("a", "a")]).generate()
    assert (forms(rows), rows.more) == (["a"], False)


def test_the_alphabet_is_open():
    lexicon = compiled(NO_RULES, {"N": seq(0, Intersection((ANY, never("b"))))}, [("a", "a")])
    assert [bool(lexicon.analyze(word)) for word in ["aa", "aж", "ab", "aжж"]] == [1, 1, 0, 0]
    assert (forms(lexicon.generate()), lexicon.generate().more) == (["aa"], True)


def test_conditions_on_a_slot_that_is_no_part_of_the_form():
    cells, entries = {"SG": seq(0), "PL": seq(0, "s")}, [("a", "a", "en"), ("b", "b", "ne")]
    lexicon = compiled(NO_RULES, cells, entries, {"PL": [(1, seq(EVERYTHING, "n"))]})
    assert forms(lexicon.generate()) == ["a", "as", "b"]
    assert [bool(lexicon.analyze(word)) for word in ("as", "bs")] == [True, False]


def test_a_blow_up_stops_at_the_limit(monkeypatch):
    monkeypatch.setenv("TFS_MAX_STATES", "2000")
    either = pair("ab")
    with pytest.raises(LimitError, match="2,000 states"):
        compiled(NO_RULES, {"N": seq(Star(either), "a", *[either] * 30, 0)}, [("x", "a")])


def test_a_signal_stops_the_building_of_the_table():
    either = pair("ab")

    def interrupt(_signal, frame):
        if any(one.f_code.co_name == "_table" for one, _ in traceback.walk_stack(frame)):
            signal.setitimer(signal.ITIMER_VIRTUAL, 0)
            raise KeyboardInterrupt

    previous = signal.signal(signal.SIGVTALRM, interrupt)
    try:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0.1, 0.1)
        with pytest.raises(KeyboardInterrupt) as caught:
            compiled(NO_RULES, {"N": seq(Star(either), "a", *[either] * 30, 0)}, [("x", "a")])
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, previous)
    assert "exceeded" not in [entry.name for entry in caught.traceback]


def test_a_lone_surrogate_is_refused():
    with pytest.raises(TfsError, match="U\\+DCFE"):
        compiled(NO_RULES, {"N": seq(0)}, [("a", "a\udcfe")])


def random_paradigm(rng):
    def string():
        return "".join(rng.choices("ab", k=rng.randrange(3)))

    def constraint():
        return never(
            *(pair(rng.choice(["a", "b", "", None]), rng.choice(["a", "b", None])) for _ in "12")
        )

    def shape():
        parts = rng.sample([0, 1, string(), string(), Union((seq("a"), Star(pair("b"))))], k=2)
        if rng.random() < 0.3:
            parts[0] = Intersection((seq(parts[0]), constraint()))
        return Intersection((seq(*parts), constraint())) if rng.random() < 0.2 else seq(*parts)

    pairs = rng.sample([("a", "b"), ("", "a"), ("b", "ab")], k=rng.randrange(2))
    cells = {tag: shape() for tag in "123"}
    entries = [(rng.choice("xyz"), string(), string()) for _ in range(3)]
    return paradigm(rules(pairs, constraint()), cells, entries)


@pytest.mark.parametrize("seed", range(25))
def test_against_brute_force(seed, monkeypatch):
    monkeypatch.setenv("TFS_MAX_RESULTS", "31")  # the strings of up to four letters
    rng = random.Random(seed)
    paradigms = [random_paradigm(rng), random_paradigm(rng)]
    expected = set()
    for one in paradigms:
        rule_set = one.rules
        feasible = [("a", "a"), ("b", "b"), *rule_set.pairs]
        allowed = list(filter(matcher(rule_set.templates[0].language), words(feasible, 4)))
        for (lemma, *slots), (tag, shape) in product(one.entries, one.cells.items()):
            for word in filter(matcher(filled(shape, slots)), allowed):
                form = "".join(surface for _, surface in word)
                if len(form) <= 4:
                    expected.add((lemma, form, (tag,)))
    lexicon = compile_paradigms(paradigms, TAGS)
    short = list(map("".join, words("ab", 4)))
    assert sorted(row for word in short for row in lexicon.analyze(word)) == sorted(expected)
    assert sorted(row for row in lexicon.generate() if len(row.form) <= 4) == sorted(expected)
    relation = lexicon.relation()
    for word in short:
        assert {gloss.analysis for gloss in lexicon.gloss(word)} == set(lexicon.analyze(word))
        traces = relation.given(surface=word)
        assert {(t["lemma"], word, t.symbols("features")) for t in traces} == set(
            lexicon.analyze(word)
        )


def test_the_relation_is_aligned_by_morpheme_and_by_segment():
    lexicon = sample()
    relation = lexicon.relation()
    rows = [(one["lemma"], one["surface"], one.symbols("features")) for one in relation]
    assert sorted(rows) == sorted(lexicon.generate())
    (trace,) = relation.given(underlying="bet+st")
    assert trace.parts("morpheme") == [("beten", "", "bet", "bet"), ("", "V2SG", "+st", "est")]
    assert trace.parts("segment")[2:5] == [("t", "t"), ("+", "e"), ("s", "s")]
    (trace,) = relation.given(lemma="einkaufen", features=["V", "PTCP"])
    assert trace["surface"] == "eingekauft"


def test_the_lemma_stands_with_the_stem():
    (trace,) = compiled(PLAIN, {"PTCP": seq("ge+", 0, "+t")}, [("sagen", "sag")]).relation()
    assert [part[:3] for part in trace.parts("morpheme")] == [
        ("", "", "ge"),
        ("sagen", "", "+sag"),
        ("", "PTCP", "+t"),
    ]
