"""The faults in types that users of other tools have met, and input past the limits."""

import json
from functools import partial

import pytest

import tfs
from tests import running
from tests.running import loaded, run, written
from tfs.kernels import compiled_kernels

BASE = """\
s := *top* & [ D *top*, R *top*, L list, F *top*, SYNSEM *top* ]. c := s. ghast := s.
g := *top* & [ G *top* ]. num := *top*. sg := num. pl := num.
"""


def rules(text):
    return (
        "sign := *top* & [ STEM list, ARGS list ].\n:begin :instance :status lex-entry.\n"
        'e := sign & [ STEM < "e" >, ARGS < > ].\n:end :instance.\n'
        f":begin :instance :status lex-rule.\nr := {text} sign & [ ARGS < [ ARGS < > ] > ].\n"
        ":end :instance."
    )


def test_one_run_reports_every_fault_at_its_line(tmp_path):
    faults = {
        "t1 := s & [ D c, R #1, D.R #1 ].": None,
        't2 := s & [ F "0", F.G "1" ].': ("errors", "a string has no G"),
        't3 := s & [ F "1" & "2" ].': ("errors", 'at F: the strings "1" and "2" differ'),
        "echo := t3. again := s & [ D t3 ].": None,
        "t4 := ghost.": ("errors", "did you mean ghast?"),
        ":begin :instance. i := ghost. :end :instance.": ("errors", "did you mean ghast?"),
        "t5 := s & [ SYSNEM sg ].": ("warnings", "did you mean SYNSEM?"),
        "a := *top* & [ H *top* ]. b := *top* & [ H *top* ].": ("errors", "H is introduced by a ("),
        "t6 := s & [ F #x & [ F #x ] ].": ("errors", "the cycle F = F.F"),
        "t7 := s & [ F #lone ].": ("warnings", "#lone is used only once"),
        "t8 == allomorphy & [ MORPH.FORM / k:g <=> Vwo _ / ].": ("errors", "no set or type Vwo"),
        "t9 := word & [ MORPH.STEM /bet/ ].": ("errors", "write {bet}"),
    }
    result = run("check", "--json", written(tmp_path, BASE + "\n".join(faults)))
    found = json.loads(result.stdout)
    assert result.returncode == 1
    for kind in ("errors", "warnings"):
        wanted = {n: f[1] for n, f in enumerate(faults.values(), 3) if f and f[0] == kind}
        assert [message["line"] for message in found[kind]] == [*wanted]
        assert all(wanted[message["line"]] in message["message"] for message in found[kind])


def test_a_dotted_list_reads_back(tmp_path):
    text = "t := s & [ L < #x . < #y . #z > >, D #x, R #y, F #z ]."
    lexicon = loaded(tmp_path, BASE + text, "std/automata")
    printed = str(lexicon.show("t", format="tdl", path="L"))
    assert lexicon.compare(printed, "< *top*, *top*, ... >").relation == "equal"
    assert lexicon.compare(str(lexicon.show("t", format="tdl")), "t").relation == "equal"


def test_an_explanation_names_the_link_and_shipped_files_briefly():
    failure = str(tfs.load("krieger").query('non-final-config & [ EDGE "a", INPUT < "b" > ]'))
    assert "\n    lexicons/std/automata.tdl:" in failure
    assert "makes EDGE and INPUT.FIRST one value" in failure


def test_alternatives_that_fail_alike_are_all_named():
    failure = str(tfs.load("krieger").query("beten & [ AGR.NUMBER pl ]"))
    assert "at AGR.NUMBER: every alternative fails" in failure
    assert all(f"{person}sg, at AGR, says NUMBER is sg" in failure for person in "123")


@pytest.mark.parametrize(
    ("pattern", "form", "warnings"), [(r"(* \!a)", "e!a", 0), ("(* -?a)", "e-?a", 1)]
)
def test_marks_in_a_suffix(tmp_path, pattern, form, warnings):
    lexicon = loaded(tmp_path, rules(f"%suffix {pattern}"), "std/automata")
    assert lexicon.analyze(form) == [("e", form, ("r",))]
    assert sum("stands for itself" in each.text for each in lexicon.check().warnings) == warnings


def test_a_listed_form_with_no_rule(tmp_path):
    (tmp_path / "irregs.tab").write_text('"\nx NOSUCH e\n"\n')
    result = run("check", written(tmp_path, rules("%suffix (* s)"), include="std/automata"))
    assert "irregs.tab:2: warning: there is no lexical rule nosuch" in result.stderr


capped = partial(running.capped, megabytes=512, seconds=60)


def crown(size):
    """Each b lies below all the a's but one, so that any set of a's needs a bound."""
    above = (" & ".join(f"a{j}" for j in range(size) if j != i) for i in range(size))
    return "".join(f"a{i} := *top*. b{i} := {parents}.\n" for i, parents in enumerate(above))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("a := *top* & " + "[ F " * 100_000 + "*top*" + " ]" * 100_000 + ".", "--limit nesting=N"),
        ("a == / " + "[" * 100_000 + "a" + "]" * 100_000 + " /.", "--limit nesting=N"),
        (':include "lexicon".', "the includes form a cycle"),
        (crown(40), "--limit bounds=N"),
    ],
    ids=["brackets", "template", "includes", "bounds"],
)
def test_a_refusal_is_quick_and_small(tmp_path, text, words):
    result = capped("query", written(tmp_path, text, include=None), "*top*")
    assert result.returncode == 2
    assert "lexicon.tdl" in result.stderr
    assert words in result.stderr


@pytest.mark.parametrize(
    ("addition", "command", "words"),
    [
        ("", "check", "0 errors"),
        (" & [ LEMMA string ]", "generate", "a\tas"),
        (" & [ F{} *top* ]", "check", "--limit steps=N"),
        (" & allomorphy", "check", "--limit steps=N"),
    ],
    ids=["bare", "one feature", "a feature each", "a defined type each"],
)
def test_a_chain_of_20_000_types_fits_in_a_gigabyte(tmp_path, addition, command, words):
    if "F{}" in addition and not all(compiled_kernels().values()):
        pytest.skip("needs the kernels")
    chain = "".join(f"t{n} := t{n - 1}{addition.format(n)}.\n" for n in range(1, 20_000))
    text = f"""t0 := word & [ MORPH.ENDING /s/ ]. {chain}
        entry := t19999 & [ LEMMA "a", MORPH.STEM /a/ ]."""
    result = running.capped(command, written(tmp_path, text))
    assert words in result.stdout + result.stderr


def test_memory_is_linear_in_the_leaf_types(tmp_path):
    text = "t := *top*.\n" + "".join(f"t{n} := t.\n" for n in range(60_000))
    assert (
        capped("query", "--brief", written(tmp_path, text, include=None), "t1 & t2").returncode == 1
    )
