"""Faults of every kind, planted at random in the shipped lexicons and sought in one run.

The rules are about Greek letters, so that they are faults whatever the language.
"""

import random
import re
from pathlib import Path

import pytest

import tfs
from tests.running import written

LETTERS = "αβγδεζηθικλμνξπρστυφχψω"


class Garden:
    """A file that includes a lexicon. `expected` has a phrase for each line that is at fault."""

    def __init__(self, name, seed):
        self.rng = random.Random(f"{Path(name).stem} {seed}")
        self.engines = tfs.load(name)._source.engines
        self.lines, self.expected = [], {}
        self.letters = iter(self.rng.sample(LETTERS, len(LETTERS)))
        self.groups = [g for g in self.engines.entries.groups if self._takes_a_prefix(g)]

    def _takes_a_prefix(self, group):
        """The smallest classes are often made for a few stems, and refuse any other."""
        return ("MORPH", "STEM") in group.slot_paths and len(group.lemmas) > 2

    def add(self, text, phrase=None):
        self.lines.append(text)
        if phrase:
            self.expected[len(self.lines)] = phrase

    def name(self):
        return f"planted-{len(self.lines) + 1}"

    def rule(self, template, phrase=None):
        name = self.name()
        self.add(f"{name} == allomorphy & [ MORPH.FORM / {template} / ].", phrase)
        return name

    def entry(self, group, parents, prefix="", phrase=None):
        """An entry like one of the group's, with letters before each of its strings."""
        model, name = self.rng.randrange(len(group.lemmas)), self.name()
        strings = zip(group.slot_paths, group.slots, strict=True)
        rows = [f"{'.'.join(path)} /{{{prefix}{column[model]}}}/" for path, column in strings]
        self.add(f'{name} := {parents} & [ LEMMA "{name}", {", ".join(rows)} ].', phrase)

    def subclass(self, rules, phrase=None):
        group, name = self.rng.choice(self.groups), self.name()
        self.add(f"{name} := {' & '.join([group.term, *rules])}.", phrase)
        return group, name

    def take(self, number):
        return [next(self.letters) for _ in range(number)]


def contradiction_on_some_stems(garden):
    a, b = garden.take(2)
    rules = garden.rule(f"{a}:{b} <=> _ {b}"), garden.rule(f"{a}:0 <=> {b} _")
    group, name = garden.subclass(rules, f"on some stems.*{b}{a}{b}.*{rules[0]} .*{rules[1]} ")
    garden.entry(group, name, a + b)
    garden.entry(group, name, b + a + b, "has no form")


def contradiction_on_all_stems(garden):
    (a,) = garden.take(1)
    rules = garden.rule(f"0:{a} ?*"), garden.rule(f"~[ 0:{a} ?* ]")
    group, name = garden.subclass(rules, f"on all stems.*{rules[0]} .*{rules[1]} ")
    garden.entry(group, name)


def variation(garden):
    a, b = garden.take(2)
    group, name = garden.subclass([garden.rule(f"{a}:{b} => _ {b}")])
    garden.entry(group, name, a)
    garden.entry(group, name, a + b, "has several forms")
    garden.entry(group, f"{name} & has-variants", a + b)


def idle_rules(garden):
    a, b, c, d = garden.take(4)
    rules = [
        garden.rule(f"{a}:{b} <=> _ [ {c} & {d} ]", "can never apply"),
        garden.rule(f"{b}:{a} <=> {c}:{d} _", "context can never hold"),
        garden.rule(f"{d}:0 <=> {d} _", "applies to no entry"),
    ]
    garden.entry(*garden.subclass(rules), a + b)


def implied_rule(garden):
    a, b, c = garden.take(3)
    templates = [(f"{a}:{b} <=> _ [{b}|{c}]", None), (f"{a}:{b} <= _ {c}", "already implied")]
    garden.rng.shuffle(templates)
    garden.entry(*garden.subclass([garden.rule(*template) for template in templates]), a + c)


def overridden_rule(garden):
    a, b = garden.take(2)
    upper = garden.name()
    garden.add(f"{upper} == realization & [ MORPH.PLANTED /{a}/ ].", "always overridden")
    lower = garden.name()
    garden.add(f"{lower} == realization & [ MORPH.PLANTED /{b}/ ].")
    garden.add("morph :+ [ PLANTED pair-list ].")
    group, name = garden.subclass([upper, garden.rule(f"{a}:{b} <=> _ {b}")])
    garden.entry(group, f"{name} & {lower}", a + b)


def twin_classes(garden):
    a, b = garden.take(2)
    whole = garden.rule(f"{a}:{b} <=> _ {b}")
    halves = garden.rule(f"{a}:{b} => _ {b}"), garden.rule(f"{a}:{b} <= _ {b}")
    group, first = garden.subclass([whole])
    second = garden.name()
    garden.add(f"{second} := {group.term} & {' & '.join(halves)}.", f"{first} .*behave alike")
    garden.entry(group, first, a + b)
    garden.entry(group, second, a + b)


PLANTS = [
    contradiction_on_some_stems,
    contradiction_on_all_stems,
    variation,
    idle_rules,
    implied_rule,
    overridden_rule,
    twin_classes,
]


def unexplained(folder, name, seed):
    garden = Garden(name, seed)
    for plant in garden.rng.sample(PLANTS, len(PLANTS)):
        plant(garden)
    path = written(folder, "\n".join(garden.lines), include=name)
    findings = tfs.load(path).check()
    messages = (*findings.errors, *findings.warnings)
    missed = dict(garden.expected)
    stray = []
    for message in messages:
        phrase = missed.get(message.location.line) if Path(message.location.file) == path else None
        if phrase and re.search(phrase, message.text):
            del missed[message.location.line]
        else:
            stray.append(str(message))
    return [f"{garden.lines[line - 1]} {phrase}" for line, phrase in missed.items()], stray


@pytest.mark.parametrize("name", ["german", "turkish", "english", "latin"])
def test_each_fault_is_found_on_its_line_and_nothing_else(tmp_path, compact, name):
    assert unexplained(tmp_path, compact(name), 0) == ([], [])
