"""The backend as its users meet it: through the command line and `tfs.load`."""

import pickle
import subprocess
from itertools import chain

import pytest

import tfs
from tests.regular_oracle import words
from tests.running import capped, loaded, run, written
from tfs.automata import att
from tfs.kernels import compiled_kernels

RULES = """
Alphabet a u k n t %{A%}:a k:0 ;
Sets V = a u ;
Rules
"k drops" k:0 <=> V _ V ;
"k becomes v" k:v <=> u _ u ;
"""
TEMPLATES = """
V == "a" | "i" | "u".
Vow == "a" | "e".
voicing == allomorphy & [ MORPH.FORM / t:d <=> a:e _ / ].
p-loss == allomorphy & [ MORPH.FORM / p:0 <=> :V _ / ].
gliding == allomorphy & [ MORPH.FORM / i:j <=> _ p:0 / ].
k-loss == allomorphy & [ MORPH.FORM / k:0 <=> V _ V / ].
k-to-v == allomorphy & [ MORPH.FORM / k:v <=> u _ u / ].
"""
engines = pytest.mark.parametrize("engine", ["unify", "automaton"])


def test_the_gloss_of_the_paper():
    assert run("analyze", "krieger", "betest", "--gloss").stdout == "bet-est\nbet-st\nbeten-2SG\n\n"


@engines
@pytest.mark.parametrize(
    ("rules", "forms"),
    [
        ("x-rules", ["auvuta"]),
        ("x-alphabet", ["akukuta"]),
        ("x-alphabet & k-becomes-v", ["akuvuta"]),
        ("x-alphabet & k-drops", ["auuta"]),
        ("x-rules & [ MORPH.FORM / t:d <=> %+ _ / ]", ["auvuda"]),
    ],
)
def test_a_class_inherits_just_the_twolc_rules_that_it_names(rules, forms, engine, tmp_path):
    (tmp_path / "x.twolc").write_text(RULES)
    text = f""":include "x.twolc".
    w := word & {rules} & [ LEMMA "w", MORPH [ STEM /{{akuku}}/, ENDING /t "{{A}}"/ ] ]."""
    assert [row.form for row in loaded(tmp_path, text).generate("w", engine=engine)] == forms


def test_the_unifier_agrees_on_the_cases_of_hfst(data):
    for path in sorted((data / "twolc" / "cases").glob("*.twolc")):
        lexicon = tfs.load(path)
        symbols = sorted({*chain(*lexicon._source.rules.rule_set.pairs), "q"} - {""})
        longest = max(size for size in range(8) if len(symbols) ** size <= 130)
        for word in map("".join, words(symbols, longest)):
            surfaces = lexicon.apply(word)
            assert lexicon.apply(word, engine="unify") == surfaces, (path.name, word)
            if "+" not in word:  # a lexeme's boundary is silent
                assert lexicon.apply(word, f"{path.stem}-rules") == surfaces, (path.name, word)


@engines
@pytest.mark.parametrize(
    ("type", "word", "surfaces", "message"),
    [
        ("/ k:g <=> Vwo _ Vow /", "aka", [], "did you mean Vow?"),
        ("voicing", "ka", ["ka"], "can never hold"),
        ("p-loss & gliding", "ip", ["+?"], ""),
        ("k-loss & k-to-v", "uku", ["+?"], ""),
        ("/ a [0:x]* /", "a", ["a", "ax", "axx"], "more results than the first 3"),
    ],
)
def test_faults_that_users_of_other_tools_report(type, word, surfaces, message, engine, tmp_path):
    options = ["--type", type, "--engine", engine, "--limit", "results=3"]
    result = run("apply", written(tmp_path, TEMPLATES), word, *options)
    assert result.stdout == "".join(f"{word}\t{surface}\n" for surface in surfaces)
    assert message in result.stderr


@pytest.mark.parametrize("dialect", ["foma", "hfst", "openfst"])
def test_an_acceptor_keeps_its_language_through_show_and_export(dialect, peer, tmp_path):
    first, types, last = (tmp_path / name for name in ("m.att", "m.tdl", "back.att"))
    script = ["-e", "regex [a b]* | {ö x} [a|b]^2 ;", "-e", f"write att {first}", "-s"]
    subprocess.run([peer("foma"), *script], check=True, capture_output=True)
    types.write_text(run("show", first).stdout, encoding="utf-8")
    run("export", types, "--type", "m-0", "--format", dialect, "-o", last)
    assert att.read(last) == att.read(first)
    assert run("export", first, "--format", dialect).stdout == last.read_text(encoding="utf-8")


def test_what_can_be_sent_to_another_process(tmp_path):
    lexicon = tfs.load("krieger")
    with pytest.raises(TypeError, match=r"send its \.compile\(\)"):
        pickle.dumps(lexicon)
    for compiled in (lexicon.compile(tmp_path / "k.tfsc"), tfs.load(tmp_path / "k.tfsc")):
        assert pickle.loads(pickle.dumps(compiled)).analyze("mixt") == lexicon.analyze("mixt") != []


def test_a_blow_up_is_refused_within_a_cap_on_memory_and_time():
    if not all(compiled_kernels().values()):
        pytest.skip("needs the compiled kernels")
    arguments = ["--type", "/ [a|b]* a [a|b]^39 /", "--format", "foma"]
    result = capped("export", "krieger", *arguments)
    assert result.returncode == 2
    assert "--limit states=N" in result.stderr
