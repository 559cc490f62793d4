"""Questions that a solver could take for ever over."""

import pytest

import tfs
from tests.running import loaded

VALUES = "v := *top*. a := v. b := v. c := v."
FEATURES = [f"F{number}" for number in range(40)]
RECORD = f"record := *top* & [ {', '.join(f'{feature} v' for feature in FEATURES)} ]."


@pytest.fixture
def few_steps(monkeypatch):
    monkeypatch.setenv("TFS_MAX_STEPS", "20000")


def test_forty_independent_disjunctions_add_up(tmp_path, few_steps):
    lexicon = loaded(tmp_path, VALUES + RECORD)
    forty = f"[ {', '.join(f'{feature} a | b' for feature in FEATURES)} ]"
    assert lexicon.query(forty).solutions
    assert lexicon.query(f"{forty} & [ F39 c ]").verdict == "inconsistent"
    odd_ring = "[ F37 $1(a | b), F38 $1(b | a) & $2(a | b), F39 $2(b | a) ] & [ F37 #x, F39 !#x ]"
    assert lexicon.query(f"{forty} & {odd_ring}")
    late_clash = "[ F37 $1(a | b), F38 $1(b | a) ] & [ F37 $2(a | b), F38 $2(a | b) ]"
    answer = lexicon.query(f"{forty} & {late_clash}")
    assert answer.verdict == "inconsistent"
    assert "F3" in str(answer.failure)


def test_a_recursion_that_never_stops_is_undecided_and_not_a_no(tmp_path, few_steps):
    text = 'grow == [ COUNT #n, MORE grow & [ COUNT < "x" . #n > ] ] | [ COUNT "never" ].'
    answer = loaded(tmp_path, text).query("grow & [ COUNT < > ]")
    assert answer.verdict == "undecided"
    assert "--limit steps" in answer.notice
    with pytest.raises(tfs.LimitError):
        bool(answer)


def test_a_recursion_that_only_loops_is_inconsistent(tmp_path):
    assert loaded(tmp_path, "loop == [ MORE loop ].").query("loop").verdict == "inconsistent"


def test_a_type_is_not_exhausted_by_its_subtypes(tmp_path):
    lexicon = loaded(tmp_path, VALUES)
    assert lexicon.query("v & !a & !b & !c")
    assert not lexicon.query("(a | b) & !a & !b")
    assert not lexicon.query("a & !v")
