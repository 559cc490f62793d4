import io
import subprocess

import pytest

import tfs
from tests.compiler.paradigms import (
    NO_RULES,
    PLAIN,
    TAGS,
    VERB,
    WEAK,
    but,
    compile_paradigms,
    paradigm,
    sample,
    seq,
)
from tfs.compiler.export import export, symbol_table
from tfs.errors import TfsError

LEXICONS = {
    "sample": sample,
    "plain": lambda: compile_paradigms(
        [paradigm(VERB, WEAK, [("beten", "bet"), ("be", "bett"), ("geh en", "gi ng")])], TAGS
    ),
    # One form of one lemma, with the stem ending at three places.
    "twice": lambda: compile_paradigms(
        [
            paradigm(NO_RULES, {"V": seq(0, "ieb"), "N": seq(0, "ut")}, [("hauen", "h")]),
            paradigm(NO_RULES, {"V": seq(0, "b")}, [("hauen", "hie"), ("hiebe", "hie")]),
            paradigm(NO_RULES, {"V": seq(0), "N": seq(0)}, [("hauen", "hieb"), ("h", "hieb")]),
        ],
        TAGS,
    ),
    "accent": lambda: compile_paradigms(
        [paradigm(PLAIN, {"N": seq(0, "+\u0301n")}, [("a", "ba"), ("q", "q"), ("é", "é")])], TAGS
    ),
}


def upper(row):
    return "+".join((row.lemma, *row.tags))


def run(command, lines=()):
    text = "".join(f"{line}\n" for line in dict.fromkeys(lines))
    output = subprocess.run(command, input=text, capture_output=True, text=True, check=True).stdout
    found = [
        tuple(line.split("\t")[:2]) for line in output.splitlines() if line and "+?" not in line
    ]
    assert len(found) == len(set(found))
    return set(found)


def lookups(tool, lexicon, folder, peer):
    """The commands that analyze and generate with the exported lexicon."""
    text, binary, inverse = folder / "x.att", folder / "x.bin", folder / "y.bin"
    text.write_text(export(lexicon, tool), encoding="utf-8")
    if tool == "foma":
        run([peer("foma"), "-e", f"read att {text}", "-e", f"save stack {binary}", "-s"])
        return [peer("flookup"), binary], [peer("flookup"), "-i", binary]
    run([peer("hfst-txt2fst"), text, "-o", binary])
    run([peer("hfst-invert"), binary, "-o", inverse])
    return [peer("hfst-lookup"), "-q", inverse], [peer("hfst-lookup"), "-q", binary]


@pytest.mark.parametrize("name", LEXICONS)
@pytest.mark.parametrize("tool", ["foma", "hfst"])
def test_the_tools_give_our_answers(tool, name, tmp_path, peer):
    lexicon = LEXICONS[name]()
    rows = lexicon.generate()
    analyze, generate = lookups(tool, lexicon, tmp_path, peer)
    words = [word for row in rows for word in (row.form, row.form[1:] + "t", row.form + "e")]
    assert run(analyze, words) == {(row.form, upper(row)) for row in rows}
    assert run(generate, map(upper, rows)) == {(upper(row), row.form) for row in rows}


@pytest.mark.parametrize("tool", ["foma", "hfst"])
def test_an_open_alphabet(tool, tmp_path, peer):
    lexicon = compile_paradigms([paradigm(NO_RULES, {"N": seq(0, but("b"))}, [("x", "a")])], TAGS)
    analyze, _ = lookups(tool, lexicon, tmp_path, peer)
    assert run(analyze, ["aa", "ab", "az", "ax"]) == {("aa", "x+N"), ("az", "x+N"), ("ax", "x+N")}
    with pytest.raises(TfsError, match="OpenFst cannot"):
        export(lexicon, "openfst")


@pytest.mark.parametrize("name", LEXICONS)
def test_openfst_reads_the_same_relation(name, tmp_path):
    pynini = pytest.importorskip("pynini")
    import pywrapfst

    lexicon = LEXICONS[name]()
    (tmp_path / "x.syms").write_text(symbol_table(lexicon), encoding="utf-8")
    symbols = pywrapfst.SymbolTable.read_text(str(tmp_path / "x.syms"))
    compiler = pywrapfst.Compiler(isymbols=symbols, osymbols=symbols)
    compiler.write(export(lexicon, "openfst"))
    paths = pynini.Fst.from_pywrapfst(compiler.compile()).paths(symbols, symbols)
    found = [
        tuple(side.replace(" ", "").replace("<space>", " ") for side in path[:2])
        for path in paths.items()
    ]
    assert sorted(found) == sorted({(upper(row), row.form) for row in lexicon.generate()})


def test_german_is_looked_up_as_by_flookup(tmp_path, peer):
    german = tfs.load("german").compile()
    analyze, _ = lookups("foma", german, tmp_path, peer)
    words = "\n".join(["", *(row.form for row in german.generate("hauen")), "", "", "xyz", ""])
    theirs = subprocess.run(analyze, input=words.encode(), capture_output=True, check=True).stdout
    ours = io.BytesIO()
    german.analyze_stream(io.BytesIO(words.encode()), ours, "lookup")

    def answers(output):
        return [sorted(answer.split(b"\n")) for answer in output.split(b"\n\n")]

    assert answers(ours.getvalue()) == answers(theirs)


def test_an_unknown_dialect():
    with pytest.raises(TfsError, match="foma, hfst, openfst"):
        export(sample(), "xfst")
