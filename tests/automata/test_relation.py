"""Brute force takes a trace to be what each tape sees of it: its symbols and its boundaries."""

import pickle
import random
from itertools import permutations, product

import pytest

from tfs.automata import Relation, Tapes
from tfs.automata.acceptor import from_words
from tfs.errors import TfsError


def random_tapes(chance, names, boundaries):
    names = chance.sample(names, len(names))
    crossed = {
        name: chance.sample(names, chance.randint(1, len(names)))
        for name in boundaries
        if chance.random() < 0.7
    }
    return Tapes(dict.fromkeys(names, "ab"), crossed)


def letters(tapes):
    return [*product(tapes.alphabets, "ab"), *tapes.boundaries]


def random_words(chance, tapes, count=5, longest=4):
    return [chance.choices(letters(tapes), k=chance.randint(0, longest)) for _ in range(count)]


def relation_of(tapes, words):
    table = letters(tapes)
    return Relation(tapes, from_words([table.index(x) for x in word] for word in words), table)


def views(tapes, word):
    crossed = tapes.boundaries
    return tuple(
        tuple(
            x for x in word if (tape in crossed.get(x, ()) if isinstance(x, str) else x[0] == tape)
        )
        for tape in tapes.alphabets
    )


def traces(tapes, words):
    return {views(tapes, word) for word in words}


def contents(relation, longest=99):
    found = []
    for trace in relation:
        if len(trace.letters) > longest:
            break
        found.append(views(relation.tapes, trace.letters))
    assert len(found) == len(set(found)), "a trace is stored in two orders"
    return set(found)


def all_words(tapes, longest):
    return [word for size in range(longest + 1) for word in product(letters(tapes), repeat=size)]


@pytest.mark.parametrize("seed", range(40))
def test_set_operations(seed):
    chance = random.Random(seed)
    tapes = random_tapes(chance, "xyz", "MS")
    first = random_words(chance, tapes)
    second = random_words(chance, tapes) + [chance.sample(word, len(word)) for word in first]
    a, b = relation_of(tapes, first), relation_of(tapes, second)
    x, y = traces(tapes, first), traces(tapes, second)
    assert contents(a | b) == x | y
    assert contents(a & b) == x & y
    assert contents(a - b) == x - y
    short = traces(tapes, all_words(tapes, 3))
    assert contents(~a, 3) == short - x
    assert pickle.loads(pickle.dumps(a)) == ~~a
    for text in ("", "a", "ab"):
        chosen = [w for w in second if "".join(s[1] for s in w if s[0] == "y") == text]
        assert contents(b.given(y=text)) == traces(tapes, chosen)


def is_connected(tapes, word):
    spans = [set(tapes.boundaries[x]) if isinstance(x, str) else {x[0]} for x in word]
    reached = spans[0] if spans else set()
    for span in spans * len(spans):
        reached = reached | span if reached & span else reached
    return all(span <= reached for span in spans)


def test_concatenation_and_star_are_right_or_refused():
    chance = random.Random(1)
    joined = starred = 0
    for _ in range(150):
        tapes = random_tapes(chance, "xyz", "MS")
        first, second = (random_words(chance, tapes, 2, 3) for _ in range(2))
        a, b = relation_of(tapes, first), relation_of(tapes, second)
        rows = [one.letters + two.letters for one in a for two in b]
        if set(rows) == {trace.letters for trace in relation_of(tapes, rows)}:
            assert contents(a + b) == traces(tapes, [u + v for u in first for v in second])
            joined += 1
        else:
            with pytest.raises(TfsError, match="concatenation is not in normal form"):
                a + b
        word = first[0]
        if is_connected(tapes, word):
            expected = traces(tapes, [word * n for n in range(5)])
            assert contents(relation_of(tapes, [word]).star(), 4 * len(word)) == expected
            starred += 1
        else:
            with pytest.raises(TfsError, match="star cannot be put in normal form"):
                relation_of(tapes, [word]).star()
    assert 20 < joined < 130
    assert 20 < starred < 130


@pytest.mark.parametrize("seed", range(40))
def test_projection(seed):
    chance = random.Random(seed)
    tapes = random_tapes(chance, "xyz", "MS")
    words = random_words(chance, tapes, 8, 6)
    for kept in ("x", "xy", "yz", "xyz"):
        result = relation_of(tapes, words).project(*kept)
        assert set(result.tapes.alphabets) == set(kept)
        assert contents(result) == traces(result.tapes, words)


def merges(one, two, shared):
    """Every word that holds both, with their shared letters identified."""
    if not one and not two:
        yield ()
    if one and one[0] not in shared:
        yield from ((one[0], *rest) for rest in merges(one[1:], two, shared))
    if two and two[0] not in shared:
        yield from ((two[0], *rest) for rest in merges(one, two[1:], shared))
    if one and two and one[0] == two[0]:
        yield from ((one[0], *rest) for rest in merges(one[1:], two[1:], shared))


def test_join():
    chance = random.Random(2)
    joined = 0
    for _ in range(400):
        left = random_tapes(chance, chance.choice(["xy", "xyz", "xw"]), "MB")
        right = random_tapes(chance, chance.choice(["yz", "xy", "y", "xyv"]), "SB")
        shared = set(letters(left)) & set(letters(right))
        first = random_words(chance, left, 3)
        own = [x for x in letters(right) if x not in shared]
        second = [[x for x in word if x in shared] for word in first]
        for word in second * bool(own):
            word.insert(chance.randint(0, len(word)), chance.choice(own))
        try:
            result = relation_of(left, first).join(relation_of(right, second))
        except TfsError as error:
            assert "cannot join" in str(error)
            continue
        joined += 1
        ones, twos = (
            {p for word in words for p in permutations(word) if views(t, p) == views(t, word)}
            for t, words in ((left, first), (right, second))
        )
        words = [word for one in ones for two in twos for word in merges(one, two, shared)]
        assert contents(result) == traces(result.tapes, words), (left, right, first, second)
    assert joined > 150


@pytest.mark.parametrize("anchored", [False, True])
@pytest.mark.parametrize("seed", range(8))
def test_rules(seed, anchored):
    chance = random.Random(seed)
    tapes = Tapes({"x": "ab", "y": "ab"}, {"S": ["x", "y"]})
    pairs = [("a", "b"), ("", "b"), ("ab", "")]

    def build(row):
        return sum((tapes.part("S", x=x, y=y) for x, y in row), tapes.strings())

    def some():
        return tuple(chance.choices(pairs, k=chance.randint(0, 2)))

    def licensed(row, place):
        before, after = row[:place], row[place + 1 :]
        if anchored:
            return (before, after) in contexts
        return any(
            before[::-1][: len(left)] == left[::-1] and after[: len(right)] == right
            for left, right in contexts
        )

    centre, contexts = chance.choice(pairs), [(some(), some()), (some(), some())]
    arguments = ("S", build([centre]), *((build(left), build(right)) for left, right in contexts))
    only = tapes.restrict(*arguments, anchored=anchored)
    never = tapes.forbid(*arguments, anchored=anchored)
    for row in (row for size in range(5) for row in product(pairs, repeat=size)):
        verdicts = [licensed(row, place) for place, pair in enumerate(row) if pair == centre]
        [trace] = build(row)
        assert trace.parts("S") == list(row)
        assert (trace in only, trace in never) == (all(verdicts), not any(verdicts))


CHAIN = Tapes(dict.fromkeys("xyz", "ab"), {"M": ["x", "y"], "S": ["y", "z"]})
ENDS = Tapes(dict.fromkeys("xz", "ab"))


@pytest.mark.parametrize(
    ("act", "message"),
    [
        (lambda: CHAIN.strings(z="a") + CHAIN.strings(x="a"), "tape x follows tape z.*M, S"),
        (lambda: (CHAIN.symbol("x") + CHAIN.symbol("z")).star(), "tape x follows tape z"),
        (lambda: CHAIN.strings().project("x", "y", boundaries=[]), "boundary M.*tapes x, y"),
        (
            lambda: (CHAIN.part("M", x="a") + CHAIN.part("S", z="a")).star().project("x", "z"),
            "projection.*tape x follows tape z",
        ),
        (lambda: CHAIN.strings().join(ENDS.strings()), "tapes x, z.*boundary M.*boundary S"),
        (
            lambda: CHAIN.strings().join(Tapes({"x": "a", "z": "a"}, {"M": "z"}).strings()),
            r"M \(across x, y\) and boundary M \(across z\)",
        ),
        (lambda: CHAIN.strings() | ENDS.strings(), "different tapes.*x, y, z.*x, z"),
        (lambda: CHAIN.restrict("M", CHAIN.part("M")), "misses z"),
        (lambda: CHAIN.strings(x="c"), "'c' is not in the alphabet of the tape x"),
        (lambda: CHAIN.strings().given(xx="a"), "no tape 'xx'.*did you mean x"),
        (lambda: Tapes({"x": "a"}, {"x": ["x"]}), "both a tape and a boundary"),
    ],
)
def test_errors_name_tapes_and_boundaries(act, message):
    with pytest.raises(TfsError, match=message):
        act()


def test_symbols_are_compared_in_nfc_however_a_text_is_split():
    tapes = Tapes({"x": ["c", "h", "ch", "ä"]})
    found = tapes.symbol("x").star().given(x="a\u0308ch")
    assert [trace.symbols("x") for trace in found] == [("ä", "ch"), ("ä", "c", "h")]
    assert tapes.strings(x="ch") == tapes.strings(x=["ch"]) != tapes.strings(x=["c", "h"])
    assert not found.given(x="q")


def test_alphabets_are_merged():
    one, two = Tapes({"x": "ab"}).symbol("x"), Tapes({"x": "bc"}).symbol("x")
    assert [trace["x"] for trace in one | two] == ["a", "b", "c"]
    assert [trace["x"] for trace in one.join(two)] == ["b"]
