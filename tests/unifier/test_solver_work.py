"""The unifier's answers come from the solver, and it does each step once."""

import pytest

import tfs
from tests.running import loaded
from tfs.compiler.engines import Engines
from tfs.logic import propagation, reading
from tfs.logic.propagation import Propagation
from tfs.logic.survey import Survey

WORK = {
    "generate": lambda lexicon: [row.form for row in lexicon.generate("beten", engine="unify")],
    "analyze": lambda lexicon: list(lexicon.analyze("betst", engine="unify")),
    "apply": lambda lexicon: list(lexicon.apply("bet+st", "verb", engine="unify")),
}


class Careless:
    """A survey that takes each choice within a state type for met. Only those have no origin."""

    def __init__(self, store):
        self._survey = Survey(store)
        self.vague, self.verdict = self._survey.vague, self._survey.verdict

    def alternatives(self, node, choice):
        return choice.origin and self._survey.alternatives(node, choice)


@pytest.mark.parametrize("command", WORK)
def test_a_solver_that_skips_the_states_gives_wrong_answers(monkeypatch, command):
    right = WORK[command](tfs.load("krieger"))
    monkeypatch.setattr(propagation, "Survey", Careless)
    wrong = WORK[command](tfs.load("krieger"))
    assert wrong != right
    assert "betst" in str(wrong)


def test_each_step_is_solved_once(monkeypatch):
    inflector, runs, run = Engines.load("krieger").inflector, [], Propagation.run
    assert all(map(inflector.cells.inflections, inflector.entries.groups))
    monkeypatch.setattr(Propagation, "run", lambda self: runs.append(self) or run(self))
    forms = [row.form for paradigm in inflector.paradigms() for row in paradigm]
    first = len(runs)
    assert first > len(forms)
    assert [row.form for paradigm in inflector.paradigms() for row in paradigm] == forms
    assert len(runs) == first


def test_a_long_string_takes_no_more_steps_than_a_short_one(tmp_path, monkeypatch):
    lexicon, runs, run = loaded(tmp_path, "rule == / a:b <=> _ c /."), [], Propagation.run
    monkeypatch.setattr(Propagation, "run", lambda self: runs.append(self) or run(self))
    assert lexicon.apply("aac" * 3, "rule", engine="unify") == ["abc" * 3]
    first = len(runs)
    assert lexicon.apply("aac" * 3000, "rule", engine="unify") == ["abc" * 3000]
    assert len(runs) == first


STATES = """
free == final-config | non-final-config &
  ( [ EDGE [ LEX "t" ], NEXT after-t ]
  | [ EDGE [ LEX !"t", SURF !"e" ] | [ LEX "e" ], NEXT free ] ).
after-t == final-config | non-final-config &
  ( [ EDGE [ LEX "+", SURF "e" ], NEXT free ] | [ EDGE [ LEX !"+" ] ] & free ).
verb := word & [ MORPH [ ENDING /{st}/, FORM %s ] ].
beten := verb & [ LEMMA "beten", MORPH.STEM /{bet}/ ].
sagen := verb & [ LEMMA "sagen", MORPH.STEM /{sag}/ ].
"""


@pytest.mark.parametrize("rule", ["free", "/ free /"])
def test_states_that_a_user_wrote_are_expanded_as_they_stand(tmp_path, monkeypatch, rule):
    lexicon, expanded, expand = loaded(tmp_path, STATES % rule), set(), Propagation._expand

    def recorded(self, goals):
        expanded.update(formula.name for _, formula, _, _ in goals)
        expand(self, goals)

    monkeypatch.setattr(Propagation, "_expand", recorded)
    assert [row.form for row in lexicon.generate(engine="unify")] == ["betest", "sagst"]
    assert {"free", "after-t"} <= expanded


def test_written_states_that_multiply_too_far_still_give_their_forms(tmp_path, monkeypatch):
    monkeypatch.setattr(reading, "_MOST_NODES", 1)
    lexicon = loaded(tmp_path, STATES % "free")
    assert [row.form for row in lexicon.generate(engine="unify")] == ["betest", "sagst"]
