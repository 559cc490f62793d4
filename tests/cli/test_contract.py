"""What each command prints, where, and with what exit status."""

import json

import pytest

from tests.running import run, written


@pytest.mark.parametrize(
    ("arguments", "stdin", "stdout", "status"),
    [
        (["query", "krieger", "--brief"], "sg\nsg & pl\n", "consistent\ninconsistent\n", 1),
        (["query", "krieger", "--brief", "sg | pl"], "", "consistent\n", 0),
        (["query", "krieger", "--brief", "sgg", "sg"], "", "error\nconsistent\n", 2),
        (["accept", "krieger", "/a*/"], "aa\n\nb\n", "aa\taccepted\n\taccepted\nb\trejected\n", 1),
        (["accept", "krieger", "/a*/", "a", "--engine", "automaton"], "", "a\taccepted\n", 0),
        (["generate", "krieger", "beten", "sg;2"], "", "beten\tbetest\tV;IND;SG;2;PRS\n", 0),
        (["generate", "krieger", "betn"], "", "", 1),
        (["generate", "krieger", "beten", "PLL"], "", "", 2),
        (["analyze", "krieger"], "sagt\nx\n", "sagen\tsagt\tV;IND;SG;3;PRS\n?\tx\t?\n", 1),
        (["analyze", "krieger", "--engine", "unify", "x"], "", "?\tx\t?\n", 1),
        (["analyze", "krieger", "--format", "lookup", "x"], "", "x\t+?\n\n", 1),
        (["apply", "krieger", "--type", "verb", "mix+st"], "", "mix+st\tmixt\n", 0),
        (["apply", "krieger", "--type", "/ a:b /", "b"], "", "b\t+?\n", 1),
        (["apply", "krieger", "bet+st"], "", "", 2),
        (["generate", "nowhere.tdl"], "", "", 2),
        (["frobnicate"], "", "", 2),
    ],
)
def test_output_and_status(arguments, stdin, stdout, status):
    result = run(*arguments, stdin=stdin)
    assert (result.stdout, result.returncode) == (stdout, status)
    assert result.stderr or status < 2


def test_undecided_exits_with_3(tmp_path):
    text = 'grow == [ COUNT #n, MORE grow & [ COUNT < "x" . #n > ] ] | [ COUNT "never" ].'
    terms = ["grow & [ COUNT < > ]", "cons & null"]
    result = run("query", written(tmp_path, text), "--brief", *terms, "--limit", "steps=2000")
    assert (result.stdout, result.returncode) == ("undecided\ninconsistent\n", 3)


def test_a_fault_is_named_by_file_line_and_column(tmp_path):
    path = written(tmp_path, "a := *top*.\nb := ghost.")
    for command, status in (("check", 1), ("generate", 2)):
        result = run(command, path)
        assert result.returncode == status
        assert result.stderr.startswith(f"{path}:2:6: error: ")


def test_gold_rows_that_are_missing_and_extra(tmp_path):
    gold = "sagen\tsagst\t2;SG;V;IND;PRS\nbeten\tbetst\tV;IND;SG;2;PRS\n"
    path = written(tmp_path, gold, "gold.tsv", None)
    result = run("test", "krieger", path)
    assert result.returncode == 1
    assert result.stdout.splitlines() == [
        "missing\tbeten\tbetst\tV;IND;SG;2;PRS",
        "extra\tbeten\tbetest\tV;IND;SG;2;PRS",
        "1 of 2 rows produced (50.00%), 1 missing, 1 extra, 1.00 forms a cell",
    ]
    assert json.loads(run("test", "krieger", path, "--json").stdout)["produced"] == 1


@pytest.mark.parametrize(
    ("arguments", "key", "value"),
    [
        (["query", "krieger", "sg & pl"], "verdict", "inconsistent"),
        (["accept", "krieger", "/a/", "a", "--history"], "verdict", "accepted"),
        (["generate", "krieger", "sagen"], "form", "sage"),
        (["analyze", "krieger", "sagt", "--structure"], "word", "sagt"),
        (["apply", "krieger", "--type", "verb", "bet+t"], "surfaces", ["betet"]),
    ],
)
def test_a_batch_as_json_is_an_array(arguments, key, value):
    assert json.loads(run(*arguments, "--json").stdout)[0][key] == value


def test_the_version_says_whether_the_kernels_are_compiled():
    from tfs.logic import unifier

    state = "not compiled" if unifier.__file__.endswith(".py") else "compiled"
    assert f"(kernels {state}" in run("--version").stdout


def test_apply_keeps_outer_spaces_only_where_the_space_is_a_symbol(tmp_path):
    rules = 'Alphabet a % ;\nRules\n"r" a:b <=> % :%  _ ;\n'
    path = written(tmp_path, rules, "space.twolc", None)
    assert run("apply", path, stdin=" a\r\na\n").stdout == " a\t b\na\ta\n"
    assert run("apply", "krieger", "--type", "verb", stdin=" bet+t \n").stdout == "bet+t\tbetet\n"
