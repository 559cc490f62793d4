import random
import subprocess
from itertools import product
from xml.etree import ElementTree

import pytest

import tfs
from tfs.automata import acceptor as fsa
from tfs.automata import att
from tfs.render import graphviz

STATES = """
:include "std/automata".
X == non-final-config & [ EDGE $1("a" | "b" | "c"), NEXT $1(X | X | Y) ].
Y == final-config.
q0 == Y.
bool := *top*.  + := bool.  - := bool.
seg := *top* & [ VOICE bool, NASAL bool ].
H == final-config | non-final-config & [ EDGE [ VOICE + ], NEXT H ]
   | non-final-config & [ EDGE [ VOICE #1, NASAL #1 ] | "x", NEXT Y ].
"""
PAIRS = [
    '[ LEX "t", SURF "t" ]',
    '[ LEX "s", SURF "s" ]',
    '[ LEX "s", SURF "" ]',
    '[ LEX "+", SURF "" ]',
    '[ LEX "+", SURF "e" ]',
]
SEGMENTS = [
    "[ VOICE +, NASAL - ]",
    "[ VOICE -, NASAL + ]",
    "[ VOICE #1 & -, NASAL #1 ]",
    '"x"',
    '"z"',
]


def load(folder, text, name="x.tdl"):
    (folder / name).write_text(text, encoding="utf-8")
    return tfs.load(folder / name)


def initial(text):
    return text.split("The initial state is ")[1].split(",")[0]


def accepted(lexicon, term, symbols, longest):
    """By the unifier, which shares nothing with the construction that is printed."""
    words = (word for size in range(longest + 1) for word in product(symbols, repeat=size))
    return {
        word
        for word in words
        if lexicon.query(f"({term}) & config & [ INPUT < {', '.join(word)} > ]")
    }


@pytest.mark.parametrize(
    ("term", "symbols"),
    [
        ("X", None),
        ("!X & / ?* b c /", None),
        ("/ ~[a*] /", None),
        ("/ a:b* \\[?:b] (c:0) /", ['[ LEX "a", SURF "b" ]', '[ LEX "c", SURF "" ]', PAIRS[0]]),
        ("H", SEGMENTS),
    ],
)
def test_printed_states_accept_the_same_words(term, symbols, tmp_path):
    lexicon = load(tmp_path, STATES)
    text = lexicon.automaton(term).tdl()
    both = load(tmp_path, f':include "x.tdl".\n{text}', "both.tdl")
    symbols = symbols or ['"a"', '"b"', '"c"', '"z"']
    expected = accepted(lexicon, term, symbols, 3)
    assert expected
    assert accepted(both, initial(text), symbols, 3) == expected


def test_the_empty_language_is_printed_too(tmp_path):
    text = load(tmp_path, STATES).automaton("X & Y").tdl()
    assert not load(tmp_path, text, "none.tdl").query(initial(text))


def test_a_rule_is_the_automaton_of_the_paper(tmp_path):
    automaton = tfs.load("krieger").automaton("epenth-1")
    assert len(automaton) == 3
    found = accepted(load(tmp_path, automaton.tdl()), "epenth-1-0", PAIRS, 3)
    every = {word for size in range(4) for word in product(PAIRS, repeat=size)}
    assert every - found == {(PAIRS[0], PAIRS[3], last) for last in PAIRS[:3]}
    labels = [edge["label"] for edge in automaton.to_json()["states"][0]["edges"]]
    assert labels == ["\\[[d|t]:?]", "[d|t]:?"]


@pytest.mark.parametrize("seed", range(12))
def test_an_att_acceptor_keeps_its_language_through_types(seed, tmp_path):
    chance = random.Random(seed)
    symbols = [" ", '"', "+PL", "0", "A", "\\", "a", "ö", None]
    arcs = [(chance.randrange(5), chance.randrange(-1, 9), chance.randrange(5)) for _ in range(16)]
    acceptor = fsa.from_arcs(*zip(*arcs, strict=True), chance.sample(range(5), 2))
    dialect = ("foma", "hfst")[seed % 2]
    (tmp_path / "my machine.att").write_text(att.write(acceptor, symbols, dialect), "utf-8")
    text = tfs.Automaton.read(tmp_path / "my machine.att").tdl()
    back, table = att.parse(load(tmp_path, text).automaton(initial(text)).export(dialect))
    for word in (word for size in range(4) for word in product(range(9), repeat=size)):
        read = [symbols[label] if symbols[label] in table else None for label in word]
        ours = set(read) <= set(table) and back.accepts(map(table.index, read))
        assert ours == acceptor.accepts(word)


def test_what_foma_wrote_is_accepted_by_the_unifier(peer, tmp_path):
    path = tmp_path / "m.att"
    script = ["-e", "regex [a b]* & ~$[b a b a];", "-e", f"write att {path}", "-s"]
    subprocess.run([peer("foma"), *script], check=True, capture_output=True)
    lexicon = load(tmp_path, tfs.Automaton.read(path).tdl())
    found = accepted(lexicon, "m-0", ['"a"', '"b"'], 6)
    assert {"".join(word).replace('"', "") for word in found} == {"", "ab", "abab"}


@pytest.mark.parametrize(
    ("term", "word", "states"),
    [
        ("epenth-1", "b e t +:0 s t", [[0], [0], [1], [2], [], []]),
        ("/ ?* b c /", "zbc", [[0], [1], [2]]),
    ],
)
def test_a_walk_follows_the_diagram(term, word, states):
    walk = tfs.load("krieger").automaton(term)._view.walk(word)
    assert [reached for _, reached in walk] == states
    assert "".join(symbol for symbol, _ in walk) == word.replace(" ", "")


def test_a_word_list_comes_back_from_its_types(tmp_path):
    chance = random.Random(0)
    words = {tuple(chance.choices(range(6), k=chance.randint(3, 9))) for _ in range(150)}
    acceptor = fsa.from_words(words)
    (tmp_path / "m.att").write_text(att.write(acceptor, "abcdef"))
    text = tfs.Automaton.read(tmp_path / "m.att").tdl()
    assert att.parse(load(tmp_path, text).automaton("m-0").export("foma"))[0] == acceptor


def texts(svg):
    return [node.text for node in ElementTree.fromstring(svg).iterfind(".//{*}text")]


def test_a_picture_has_every_state_and_label(peer, tmp_path):
    peer("dot")
    assert sorted(texts(load(tmp_path, STATES).automaton("X").svg())) == ["0", "1", "a | b", "c"]


@pytest.mark.parametrize(
    "text", ['"]; x -> y [label="', "\\N\\l\\", "<b>&amp;&#65;</b>", "ö" * 9000], ids=range(4)
)
def test_text_stays_text(text, peer):
    peer("dot")
    assert texts(graphviz.svg(f"digraph {{ a [label={graphviz.quote(text)}] }}")) == [text]


def test_refusals(tmp_path, monkeypatch):
    lexicon = load(tmp_path, STATES)
    for act, words in [
        (lambda: lexicon.automaton("seg"), "seg is not an automaton"),
        (lambda: lexicon.automaton("sge"), "did you mean seg"),
        (lambda: lexicon.automaton("H").export("foma"), "by their features"),
        (lambda: lexicon.automaton("!X").export("openfst"), "OpenFst cannot"),
        (lambda: lexicon.automaton("/ [a|b]* a [a|b]^11 /").svg(), "too many for a picture"),
    ]:
        with pytest.raises(tfs.TfsError, match=words):
            act()
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(tfs.TfsError, match="install graphviz"):
        lexicon.automaton("X").svg()
