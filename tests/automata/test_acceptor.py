import pickle
import random
import signal
import subprocess
import sys
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tfs.automata import acceptor as fsa
from tfs.automata import att
from tfs.automata.acceptor import EPSILON, Acceptor
from tfs.errors import LimitError

LABELS = (0, 1, 2**31 - 1)
LONGEST = 4
WORDS = [word for size in range(LONGEST + 1) for word in product(LABELS, repeat=size)]

states = st.integers(0, 4)
nfas = st.tuples(
    st.lists(
        st.tuples(states, st.sampled_from((EPSILON, *LABELS)), states), min_size=4, max_size=16
    ),
    st.sets(states, min_size=1),
    st.sets(states, min_size=1, max_size=2),
)


def build(nfa):
    arcs, finals, starts = nfa
    return fsa.from_arcs(*([arc[part] for arc in arcs] for part in range(3)), finals, starts)


def simulate(nfa, word):
    arcs, finals, now = nfa
    for label in (*word, None):
        for _ in range(5):
            now = now | {to for at, read, to in arcs if at in now and read == EPSILON}
        if label is not None:
            now = {to for at, read, to in arcs if at in now and read == label}
    return bool(now & finals)


def language(acceptor):
    return {word for word in WORDS if acceptor.accepts(word)}


def iterated(words, first=((),)):
    found = set(first)
    for _ in range(LONGEST):
        found |= {one + two for one in found for two in words if len(one + two) <= LONGEST}
    return found


def moore_classes(acceptor):
    classes = list(acceptor.finals)
    for _ in range(len(acceptor)):
        numbers = {}
        classes = [
            numbers.setdefault((own, *((x, classes[to]) for x, to in acceptor.arcs(at))), at)
            for at, own in enumerate(classes)
        ]
    return len(set(classes))


@settings(max_examples=60)
@given(nfas)
def test_determinizing_and_minimizing_keep_the_language(nfa):
    expected = [word for word in WORDS if simulate(nfa, word)]
    acceptor = build(nfa)
    minimal = acceptor.minimized()
    assert language(acceptor) == language(minimal) == set(expected)
    assert len(minimal) == moore_classes(acceptor)
    assert list(acceptor.words(len(expected))) == expected
    assert acceptor.shortest() == (expected[0] if expected else None)
    assert acceptor.is_empty() == (not expected)
    assert acceptor.is_finite() == all(len(word) < 5 for word in acceptor.words(len(WORDS) + 1))
    assert acceptor == pickle.loads(pickle.dumps(acceptor))
    assert hash(acceptor) == hash(minimal)


@settings(max_examples=60)
@given(nfas, nfas)
def test_operations_agree_with_sets(first, second):
    a, b = build(first), build(second)
    x, y = language(a), language(b)
    assert language(fsa.union(a, b)) == x | y
    assert language(fsa.intersection(a, b)) == x & y
    assert language(fsa.difference(a, b)) == x - y
    assert language(fsa.complement(a, LABELS)) == set(WORDS) - x
    assert language(fsa.concatenation(a, b)) == {u + v for u in x for v in y} & set(WORDS)
    assert language(fsa.star(a)) == iterated(x)
    assert x == y or a != b


@settings(max_examples=60)
@given(nfas, st.dictionaries(st.sampled_from(LABELS), st.sampled_from((EPSILON, *LABELS))))
def test_relabel(nfa, mapping):
    arcs = [(at, mapping.get(label, label), to) for at, label, to in nfa[0]]
    expected = {word for word in WORDS if simulate((arcs, *nfa[1:]), word)}
    assert language(fsa.relabel(build(nfa), mapping)) == expected


@settings(max_examples=60)
@given(nfas, st.sets(st.sampled_from(WORDS[:13]), max_size=2))
def test_ignoring(nfa, ignored):
    expected = set()
    for word in language(build(nfa)):
        spread = iterated(ignored)
        for label in word:
            spread = iterated(ignored, {(*start, label) for start in spread}) & set(WORDS)
        expected |= spread
    assert language(fsa.ignoring(build(nfa), fsa.from_words(ignored))) == expected


@given(st.lists(st.sampled_from(WORDS), max_size=40))
def test_a_word_list_gives_its_minimal_acceptor(words):
    acceptor = fsa.from_words(words)
    assert list(acceptor.words()) == [word for word in WORDS if word in words]
    assert len(acceptor) == moore_classes(acceptor)
    assert acceptor == fsa.union(*map(fsa.word, words))


@settings(max_examples=40)
@given(nfas, nfas)
def test_restriction(first, second):
    left, right = build(first), build(second)
    anything, marked = fsa.star(fsa.symbols(LABELS)), fsa.word([7, 1, 7])
    centre = fsa.concatenation(anything, marked, anything)
    rule = fsa.restriction(centre, fsa.concatenation(left, marked, right), 7, LABELS)
    assert language(rule) == {
        word
        for word in WORDS
        if all(
            left.accepts(word[:place]) and right.accepts(word[place + 1 :])
            for place, label in enumerate(word)
            if label == 1
        )
    }


def test_a_large_alphabet_in_any_order():
    chance = random.Random(1)
    labels = chance.sample(range(700), 700)
    acceptor = fsa.from_arcs([0] * 700, labels, [1 + x % 3 for x in labels], [1, 2])
    assert list(acceptor.words()) == [(x,) for x in range(700) if x % 3 < 2]


def test_minimal_acceptors_are_those_of_foma(peer, tmp_path):
    chance = random.Random(2)
    binary = {
        "|": fsa.union,
        "&": fsa.intersection,
        "-": fsa.difference,
        " ": fsa.concatenation,
        "/": fsa.ignoring,
    }

    def expression(depth):
        if not depth:
            labels = chance.sample(range(3), chance.randint(1, 2))
            return "|".join("abc"[label] for label in labels), fsa.symbols(labels)
        operator = chance.choice("|||    &-/**")
        text, acceptor = expression(depth - 1)
        if operator == "*":
            return f"[{text}]*", fsa.star(acceptor)
        other, second = expression(depth - 1)
        return f"[{text}]{operator}[{other}]", binary[operator](acceptor, second)

    compared = 0
    path = tmp_path / "foma.att"
    for _ in range(100):
        text, ours = expression(4)
        command = [peer("foma"), "-q", "-e", f"regex {text};", "-e", f"write att {path}", "-s"]
        if subprocess.run(command, capture_output=True, timeout=60).returncode < 0:
            continue  # foma crashes on a few expressions
        theirs, symbols = att.read(path)
        assert fsa.relabel(theirs, dict(enumerate(map("abc".index, symbols)))) == ours, text
        assert len(ours.labels) == path.read_text().count("\t") // 3, text
        compared += 1
    assert compared >= 90


def exponential(size):
    either = fsa.symbols([0, 1])
    return fsa.concatenation(fsa.star(either), fsa.word([0]), *[either] * size)


def test_a_blow_up_stops_at_the_limit(monkeypatch):
    monkeypatch.setenv("TFS_MAX_STATES", "512")
    assert len(exponential(7)) == 256
    with pytest.raises(LimitError, match="more than 512 states"):
        exponential(40)


def test_a_signal_stops_a_kernel(monkeypatch):
    monkeypatch.setenv("TFS_MAX_STATES", "5000000")
    stopped_at = []

    def interrupt(_signal, frame):
        while frame:
            stopped_at.append(frame.f_code.co_name)
            frame = frame.f_back
        raise KeyboardInterrupt

    previous = signal.signal(signal.SIGVTALRM, interrupt)
    try:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0.05)
        with pytest.raises(KeyboardInterrupt):
            exponential(40)
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, previous)
    assert "determinized" in stopped_at
    assert "exceeded" not in stopped_at


def test_a_long_word_needs_no_recursion():
    long = (0, 1) * 5000
    assert fsa.word(long).shortest() == long
    assert list(fsa.word(long).words()) == [long]


@pytest.mark.parametrize(
    "make",
    [
        lambda: Acceptor([0], [], [], b""),
        lambda: Acceptor([0, 1], [0], [1], b"\1"),
        lambda: Acceptor([0, 2], [1, 1], [0, 0], b"\1"),
        lambda: Acceptor([0, 5, 1], [0], [0], b"\1\0"),
        lambda: Acceptor([0, 0], [], [], b"\2"),
        lambda: fsa.from_arcs([0], [0, 1], [0], [0]),
        lambda: fsa.from_arcs([0], [-2], [0], [0]),
        lambda: fsa.from_arcs([0], [0], [-1], [0]),
        lambda: fsa.relabel(fsa.word([0]), {0: -2}),
        lambda: fsa.word([EPSILON]),
    ],
)
def test_malformed_input_is_refused(make):
    with pytest.raises(ValueError, match=r"arrays|arc|label"):
        make()


def test_relations_are_imported_only_on_demand():
    code = "import sys, tfs.automata; sys.exit('tfs.automata.acceptor' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
