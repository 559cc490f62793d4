"""Small files that call for endless work, at the default limits and under a cap on both memory
and time. Those that hold only types are in tests/delphin/test_faults.py."""

import pytest

from tests.running import capped, run, written
from tfs.kernels import compiled_kernels

EXPONENTIAL = "big == / [a|b]* a [a|b]^39 /."
DOUBLING = "a0 == /a|b/." + "".join(f"a{n + 1} == / a{n} a{n} /." for n in range(40))
REPEATED = "[[[a^1000]^1000]^1000]^1000"
NESTED = "[" * 100_000 + "a" + "]" * 100_000
RULE = 'Alphabet a b ; Rules "r" a:b <=> {} _ ;'
FORTIETH_LAST = "0 0 a\n0 0 b\n0 1 a\n" + "".join(
    f"{state} {state + 1} {symbol}\n" for state in range(1, 40) for symbol in "ab"
)
needs_kernels = pytest.mark.skipif(not all(compiled_kernels().values()), reason="needs the kernels")


@pytest.mark.parametrize(
    ("name", "text", "line", "limit"),
    [
        ("f.tdl", DOUBLING, "export --type a40 --format foma", "word"),
        ("f.tdl", f"a == / {REPEATED} /.", "export --type a --format foma", "word"),
        ("f.twolc", RULE.format(REPEATED), "apply a", "word"),
        ("f.twolc", RULE.format(NESTED), "apply a", "nesting"),
        pytest.param("f.twolc", RULE.format("a ?^39"), "apply a", "states", marks=needs_kernels),
        pytest.param("f.att", FORTIETH_LAST + "40", "show", "states", marks=needs_kernels),
    ],
    ids=["doubling", "repeated", "repeated twolc", "nested twolc", "large twolc", "large AT&T"],
)
def test_a_refusal_names_its_limit(name, text, line, limit, tmp_path):
    command, *rest = line.split()
    path = written(tmp_path, text, name, "std/automata" if name == "f.tdl" else None)
    result = capped(command, path, *rest)
    assert result.returncode == 2
    assert f"--limit {limit}=N" in result.stderr


def test_the_unifier_needs_no_deterministic_automaton(tmp_path):
    path = written(tmp_path, EXPONENTIAL)
    assert capped("check", path).stdout.endswith("0 errors, 0 warnings\n")
    assert capped("query", path, "--brief", "big").stdout == "consistent\n"
    assert capped("accept", path, "big", "b" + "a" * 40).returncode == 0


def test_a_recursion_that_never_stops_is_undecided(tmp_path):
    text = 'grow == [ COUNT #n, MORE grow & [ COUNT < "x" . #n > ] ] | [ COUNT "never" ].'
    result = capped("query", written(tmp_path, text), "--brief", "grow & [ COUNT < > ]")
    assert (result.stdout, result.returncode) == ("undecided\n", 3)
    assert "--limit steps=N" in result.stderr


@pytest.mark.parametrize("engine", ["unify", "automaton"])
@pytest.mark.parametrize("line", ["analyze krieger", "apply krieger --type verb"])
def test_both_engines_bound_a_word_alike(line, engine):
    arguments = [*line.split(), "sagst", "--engine", engine, "--limit"]
    assert run(*arguments, "word=5").returncode == 0
    assert "--limit word=N" in run(*arguments, "word=4").stderr


def test_a_type_that_grows_in_breadth_for_ever_is_given_up(tmp_path):
    text = """
        list := sign & [ STEM < "a" > ]. null := list. cons := list & [ FIRST *top*, REST list ].
        sign := *top* & [ STEM list, ARGS list ].
    """
    assert "--limit steps=N" in capped("check", written(tmp_path, text, include=None)).stderr
