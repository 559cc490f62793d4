"""The table, the graph, the unifier and the export, each against HFST."""

import itertools
import os
import random
import subprocess

import pytest

import tfs
from tests.conftest import DATA
from tests.lexc import hfst

CASES = sorted(path.name for path in (DATA / "lexc" / "cases").glob("*.lexc"))
FLAGS = [f"@{op}.{name}@" for op in "PNRDU" for name in ("F.A", "F.B", "G.A")]
FLAGS += ["@C.F@", "@R.F@", "@D.F@"]
RULES = """Alphabet a b c %{A%}:a %{A%}:b %>:0 b:0 0:c ;
Rules
"harmony" %{A%}:b <=> :b [ :c | :0 ]* _ ;
"degemination" b:0 <=> b %>: _ ;
"epenthesis" 0:c <=> :a %>: _ :a ;
"""


@pytest.fixture(autouse=True)
def needs_hfst(peer):
    peer("hfst-lexc")


def agree(folder, lexicon, lexc, twolc, words, analyses, few=4):
    """Every way to analyze and to generate. The unifier gets a few of the questions."""
    inner = lexicon._source.analyzer
    analyzing = hfst.look_up(hfst.build(folder, lexc, twolc), words, invert=True)
    compiled = tfs.CompiledLexicon.from_bytes(lexicon.compile().to_bytes())
    assert hfst.pairs(hfst.streamed(compiled, words)) == analyzing
    some = sorted({word for word, _ in analyzing})[:40] + words[:20]
    plain = [word for word in some if len(compiled.analyze(word)) < 20][:few]
    for analyze, asked in ((inner.words.analyze, some), (inner.types.analyze, plain)):
        assert hfst.analyzed(analyze, asked) == {pair for pair in analyzing if pair[0] in asked}
    rows = [str(row) for word in some for row in compiled.analyze(word) or [f"?\t{word}\t?"]]
    assert hfst.streamed(compiled, some, "rows").splitlines() == rows

    analyses = sorted({*analyses, *sorted(analysis for _, analysis in analyzing)[:60]} - {""})
    generating = hfst.look_up(hfst.build(folder, lexc, twolc, "Dir/LR"), analyses)
    assert hfst.generated(compiled._continuations.generate, analyses) == generating
    asked = analyses[:few]
    assert hfst.generated(inner.types.generate, asked) == {p for p in generating if p[0] in asked}
    return analyzing


def sides(transducer, count):
    for side in ("input", "output"):
        command = f"hfst-project -p {side} {transducer} | hfst-fst2strings -c 2 -n {count}"
        strings = hfst.shell(command).splitlines()
        yield sorted(
            {text for text in strings if text and "@_" not in text and text.strip() == text}
        )


@pytest.mark.parametrize("name", [name for name in CASES if "multi-file" not in name])
def test_the_cases_of_hfst(data, tmp_path, name):
    lexc = data / "lexc" / "cases" / name
    if subprocess.run(["hfst-lexc", "-q", lexc], capture_output=True).returncode:
        with pytest.raises(tfs.TfsError) as refusal:
            tfs.load(lexc).analyze("a")
        assert refusal.value.message.location.line
        return
    analyses, words = sides(hfst.build(tmp_path, lexc), 60)
    if name == "basic.punctuation.lexc":  # NFC makes the Greek dot U+0387 the middle dot
        analyses, words = (
            [s for s in strings if "\u0387" not in s] for strings in (analyses, words)
        )
    words += ["dog", "aq", "bq", "cx", *(word[:-1] for word in words[:9] if word[1:])]
    found = agree(tmp_path, tfs.load(lexc), lexc, None, words, analyses, few=2)
    assert found or name.startswith("warn")


def random_lexc(seed):
    """Each entry that leads back has a letter on both sides, so no word has endless analyses."""
    draw = random.Random(seed)
    names = ["Root", "One", "Two", "Three"]
    lines = [f"Multichar_Symbols +X +Y %<z%> %{{A%}} {' '.join(FLAGS)}"]

    def string(symbols, least=0):
        return "".join(draw.choices(symbols, k=draw.randint(least, 2)))

    for place, name in enumerate(names):
        lines.append(f"LEXICON {name}")
        for row in range(draw.randint(2, 5)):
            target = draw.choice([*names, "#", "#"]) if row else [*names, "#"][place + 1]
            start = draw.choice("ac") * (target in names[: place + 1])
            flags = string(FLAGS) if draw.random() < 0.5 else ""
            upper = flags + start + string(["a", "b", "0", "%0", "+X", "+Y", "%<z%>"])
            lower = flags + start + string(["a", "b", "0", "%{A%}", "%>"])
            regex = draw.choice(["a+", "(b) c:a", "[a|b]:c", '{ab}:c "+X":0', "[a|c]^2 - a a"])
            text = draw.choice([f"{upper}:{lower}"] * 4 + [lower if start else "", f"<{regex}>"])
            mark = draw.choice(["", "", "", " ! Dir/LR", " ! Dir/RL"]) if row else ""
            lines.append(f"{text} {target} ;{mark}")
    return "\n".join(lines) + "\n"


@pytest.mark.parametrize("seed", range(int(os.environ.get("TFS_LEXC_SEEDS", "5"))))
def test_random_lexicons_with_flags_cycles_and_rules(tmp_path, seed):
    lexc, twolc = tmp_path / "words.lexc", tmp_path / "rules.twol"
    lexc.write_text(random_lexc(seed))
    twolc.write_text(RULES)
    words = [
        "".join(word) for size in range(1, 5) for word in itertools.product("abc", repeat=size)
    ]
    lexicon = hfst.analyzer(tmp_path, lexc, twolc)
    found = agree(tmp_path, lexicon, lexc, twolc, words, ["a", "ab+X", "a<z>"])
    (tmp_path / "exported.att").write_text(lexicon.export("hfst"))
    hfst.shell(f"hfst-txt2fst {tmp_path}/exported.att -o {tmp_path}/exported.hfst")
    assert hfst.look_up(tmp_path / "exported.hfst", words, invert=True) == found


@pytest.mark.parametrize(
    "regex",
    [
        "a:b c:0 0:d | {ab}:x | [a|b]:c",
        "a b .x. c | d d d",
        "[a:b c:0]* .o. [b:d 0:x]+",
        "[a b:c].r | [a:d b].i | [x:c].u | [x x:c].l",
        "[a|b]^{2,3} & $[a b] | c^<3 d | d^>2",
        "[a|b]^2 - b a | a / x & [a|x]^2",
        "c \\a | d ~[a ?*] & d [a|b|x]",
        'a::1.5 "b":"c" %0:0 | []:x x',
        "? a | x ?:c | d d:?",
    ],
)
def test_regular_expressions(tmp_path, regex):
    lexc = tmp_path / "words.lexc"
    lexc.write_text(f"LEXICON Root\n< {regex} > # ;\n")
    words = ["".join(w) for size in (1, 2, 3) for w in itertools.product("abcdxq", repeat=size)]
    assert agree(tmp_path, tfs.load(lexc), lexc, None, words, [])


def test_turkish_text(data, tmp_path):
    """HFST would take too long on the rules, so this asks it only for the lexical strings."""
    folder = data / "twolc" / "tur"
    lexicon = hfst.analyzer(tmp_path, folder / "tur.lexc", folder / "tur.twol")
    tokens = (data / "text" / "tur-tokens.tsv").read_text().splitlines()[:150]
    words = sorted({line.split("\t")[0] for line in tokens})
    found = hfst.pairs(hfst.streamed(lexicon.compile(), words))
    assert found == hfst.analyzed(lexicon._source.analyzer.words.analyze, words)
    assert len({word for word, _ in found}) > 0.7 * len(words)
    lexical = hfst.look_up(hfst.build(tmp_path, folder / "tur.lexc"), {a for _, a in found})
    rules = tfs.load(folder / "tur.twol")
    assert found <= {(form, analysis) for analysis, low in lexical for form in rules.apply(low)}
