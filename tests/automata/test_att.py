import random
import subprocess

import pytest

from tfs.automata import acceptor as fsa
from tfs.automata import att
from tfs.errors import TfsError


def words(acceptor, symbols):
    return ["|".join(symbols[label] or "?" for label in word) for word in acceptor.words(20)]


def run(*command, text=""):
    data = text.encode() if isinstance(text, str) else text
    return subprocess.run(command, input=data, capture_output=True, check=True, timeout=60).stdout


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("", []),
        ("0\n", [""]),
        ("0\t1\t \t \n1\t2\t@0@\t@0@\n2\t3\t0\t0\n3\n", [" |0"]),
        ("0\t1\t0\t0\n0\t1\t1\t1\n1\n", ["0", "1"]),
        ("0\t1\tx@_SPACE_@y\tx@_SPACE_@y\t1.5\r\n\r\n1\t0.000000\r\n", ["x y"]),
        ("1\t2\tb\tb\n0\t1\t@_IDENTITY_SYMBOL_@\t@_IDENTITY_SYMBOL_@\n2\n", ["?|b"]),
        ("7 3 a\n3  0 <eps> 2\n0 99999999999 <space>\n99999999999 1e-3\n", ["a| "]),
        ("0\t1\ta\t0.5\n1\t2\tb\t2\n1\tInfinity\n2\n", ["a|b"]),
        ("0\t1\t97\n1\t2\t0\n2\n", ["97"]),
    ],
)
def test_dialects(text, expected):
    assert words(*att.parse(text)) == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("0\t1\ta\ta\n1\t2\ta\tb\n", ":2: .*a:b makes this a transducer"),
        ("0\t1\t@_UNKNOWN_SYMBOL_@\t@_UNKNOWN_SYMBOL_@\n", ":1: .*transducer"),
        ("0\t1\t97\t98\n", ":1: .*transducer"),
        ("0\n--\n0\n", ":2: .*second automaton"),
        ("0\t1\t@P.A.B@\t@P.A.B@\n", ":1: .*flag diacritic"),
        ("\n0\tx\ta\ta\n", ":2: .*number of a state, not 'x'"),
        ("0\t1\ta\ta\theavy\n", ":1: .*weight, not 'heavy'"),
        ("0\t1\t\ta\n", ":1: .*one tab"),
        ("1\t0\ta\ta\n0\n", ":1: .*which format"),
        ("0\t1\t97\t97\n1\t2\t0\t0\n2\n", ":2: .*which format"),
    ],
)
def test_errors(text, message):
    with pytest.raises(TfsError, match=message):
        att.parse(text)


@pytest.mark.parametrize("dialect", ["foma", "hfst"])
def test_a_round_trip_through_the_tool(peer, tmp_path, dialect):
    symbols = [" ", "+N", "0", ":", "x y", "z", "ä", None]
    acceptor = fsa.concatenation(fsa.from_words([[0, 1], [2, 3], [4, 6], []]), fsa.symbols([7]))
    path = tmp_path / "ours.att"
    path.write_text(att.write(acceptor, symbols, dialect), encoding="utf-8")
    if dialect == "foma":
        back = tmp_path / "back.att"
        run(peer("foma"), "-q", "-e", f"read att {path}", "-e", f"write att {back}", "-s")
    else:
        back = tmp_path / "back.att"
        back.write_bytes(run(peer("hfst-fst2txt"), text=run(peer("hfst-txt2fst"), str(path))))
    assert att.read(back) == (acceptor, symbols)


def test_a_round_trip_through_openfst(tmp_path):
    openfst = pytest.importorskip("pywrapfst")
    symbols = [" ", "0", "a"]
    acceptor = fsa.star(fsa.from_words([[0, 1], [2]]))
    (tmp_path / "symbols").write_text(att.symbol_table(symbols))
    table = openfst.SymbolTable.read_text(str(tmp_path / "symbols"))
    compiler = openfst.Compiler(isymbols=table, osymbols=table)
    compiler.write(att.write(acceptor, symbols, "openfst"))
    machine = compiler.compile().closure()
    for options in ({}, {"acceptor": True}, {"isymbols": table, "osymbols": table}):
        (tmp_path / "back.att").write_text(machine.print(**options))
        assert att.read(tmp_path / "back.att", symbols=tmp_path / "symbols") == (acceptor, symbols)


@pytest.mark.parametrize(
    ("symbol", "dialect"), [(None, "openfst"), ("\t", "foma"), ("@0@", "hfst"), ("a\nb", "hfst")]
)
def test_what_a_tool_would_misread_is_not_written(symbol, dialect):
    with pytest.raises(TfsError, match="cannot"):
        att.write(fsa.word([0]), [symbol], dialect)


def test_damaged_text_is_read_or_refused_with_its_line():
    chance = random.Random(1)
    pieces = [*"\t\t\n\n 0123-.a²\r", "@0@", "<eps>", "inf", "9" * 5000, "@_IDENTITY_SYMBOL_@"]
    sound = ["0\t1\ta\ta\n1\t0\t@0@\t@0@\t0.5\n1\t2\t \t \n2\n", "3 1 a\n1 3 <eps> 2\n1 0.5\n"]
    read = 0
    for _ in range(3000):
        text = list(chance.choice(sound))
        for _ in range(chance.randint(1, 3)):
            place = chance.randrange(len(text))
            text[place : place + chance.randint(0, 1)] = chance.choices(
                pieces, k=chance.randint(0, 1)
            )
        try:
            acceptor, symbols = att.parse("".join(text))
        except TfsError as error:
            assert error.message.location.line
            continue
        if not any("\r" in symbol or "@" in symbol for symbol in symbols if symbol):
            read += 1
            again = att.parse(att.write(acceptor, symbols, "hfst"), dialect="hfst")
            assert words(*again) == words(acceptor, symbols)
    assert 300 < read < 2700
