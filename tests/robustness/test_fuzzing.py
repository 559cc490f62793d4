"""A seeded share of the fuzzing, which needs no atheris."""

from random import Random

import pytest

import tfs
from tests.robustness.mutation import low_limits, mutated, try_out
from tests.robustness.targets import TARGETS
from tests.running import loaded


@pytest.mark.parametrize("name", TARGETS)
def test_damaged_input_is_read_or_refused(name, tmp_path):
    target, random = TARGETS[name], Random(1)
    with low_limits():
        for seed in target.seeds:
            try_out(target, seed, tmp_path)
        damaged = (mutated(random.choice(target.seeds), random) for _ in range(60))
        outcomes = {try_out(target, data, tmp_path) for data in damaged}
    # An editor's text is never refused, and a script's faults are findings of check.
    assert outcomes == {True, False} or (name in ("editor", "script") and True in outcomes)


def test_an_unknown_feature_in_an_instance_with_no_type(tmp_path):
    lexicon = loaded(tmp_path, ":begin :instance. SG := [ NUM sg ]. :end :instance.", None)
    assert any("unknown feature NUM" in error.text for error in lexicon.check().errors)


def test_a_lexc_class_named_by_a_control_character(tmp_path):
    (tmp_path / "x.lexc").write_text("LEXICON Root\ncat \x1f ;\nLEXICON \x1f\ns # ;")
    assert tfs.load(tmp_path / "x.lexc").analyze("cats")
