"""Random small lexicons, and what they would be if a linguist made a change by hand.

The edited lexicon has no inheritance of rules at all: each entry lists those that it is left with.
"""

from dataclasses import dataclass, field

import tfs
from tests.running import written

PRELUDE = """
num := *top*. sg := num. pl := num.
voicing == allomorphy & [ MORPH.FORM / t:d <=> a _ %+ a / ].
linking == allomorphy & [ MORPH.FORM / %+:e <=> [t|s] _ s / ].
doubling == allomorphy & [ MORPH.FORM / 0:n => n _ %+ / ].
umlaut == allomorphy & [ MORPH.STEM / o:ö <=> _ / ].
plural-umlaut == [ NUM pl ] & umlaut | [ NUM !pl ].
sandhi == voicing & linking.
everything == sandhi & plural-umlaut & [ MORPH.FORM / k:g <=> .#. _ / ].
endings == realization & ( [ MORPH.ENDING /a/ ] | [ NUM sg | pl, MORPH.ENDING /s/ ] ).
plural-n == realization & [ NUM pl, MORPH.ENDING /n/ ].
singular-a == realization & [ NUM sg, MORPH.ENDING /a/ ].
noun := word & endings & [ NUM sg | pl ].
:include "old.twolc".
:begin :instance :status tag.
SG := [ NUM sg ]. PL := [ NUM pl ].
:end :instance.
first-k == allomorphy & [ MORPH.FORM / k:g <=> .#. _ / ].
"""
TWOLC = """Alphabet i:j u:w ;
Rules
"glide" i:j <=> _ %+: ;
"labial" u:w <=> _ %+: ;
"""
# What each name brings, as the edited lexicon spells it.
BRINGS = {
    "plural-umlaut": {"umlaut": "plural-umlaut"},
    "sandhi": {"voicing": "voicing", "linking": "linking"},
    "old-rules": {name: name for name in ("glide", "labial", "old-alphabet")},
}
BRINGS["everything"] = {**BRINGS["sandhi"], **BRINGS["plural-umlaut"], "": "first-k"}
WITHIN = {"everything": {"sandhi", "plural-umlaut"}}
NAMES = ["voicing", "linking", "doubling", "umlaut", "plural-n", "singular-a", "glide", *BRINGS]
STEMS = ["kat", "bot", "ros", "son", "mai", "tou"]


def brings(name):
    return BRINGS.get(name, {name: name})


def holds(name, rule):
    return rule == name or rule in brings(name) or rule in WITHIN.get(name, ())


@dataclass
class Toy:
    """Classes and entries alike have parents and rules."""

    parents: dict = field(default_factory=lambda: {"noun": []})
    rules: dict = field(default_factory=lambda: {"noun": []})
    entries: dict = field(default_factory=dict)  # how each is written

    @classmethod
    def random(cls, chance):
        toy = cls()
        for name in ("c1", "c2", "c3", "c4"):
            some = list(toy.parents)
            toy.parents[name] = chance.sample(some, min(len(some), chance.choice((1, 1, 2))))
            toy.rules[name] = chance.sample(NAMES, chance.choice((0, 1, 2)))
        classes = list(toy.parents)
        for stem in STEMS:
            toy.parents[stem] = [chance.choice(classes)]
            toy.rules[stem] = chance.sample(NAMES, chance.choice((0, 0, 1)))
            toy.entries[stem] = chance.choice(("type", "instance", "row"))
        return toy

    def above(self, name):
        return {name}.union(*map(self.above, self.parents[name]))

    def has(self, name, rule):
        return any(holds(own, rule) for each in self.above(name) for own in self.rules[each])

    def load(self, folder, rules=None):
        rules = rules or self.rules
        folder.mkdir()
        (folder / "old.twolc").write_text(TWOLC)
        lines, rows = [PRELUDE], ["type\tLEMMA\tMORPH.STEM"]
        for name, parents in self.parents.items():
            term, kind = " & ".join([*parents, *rules.get(name, ())]), self.entries.get(name)
            text = f'{name} := {term} & [ LEMMA "{name}", MORPH.STEM /{{{name}}}/ ].'
            if kind == "row":
                rows.append(f"{term}\t{name}\t{name}")
            elif kind:
                lines.append(
                    text if kind == "type" else f":begin :instance. {text} :end :instance."
                )
            elif parents:
                lines.append(f"{name} := {term}.")
        (folder / "rows.tsv").write_text("\n".join(rows) + "\n")
        return tfs.load(written(folder, "\n".join([*lines, ':include "rows.tsv".'])))

    def edited(self, folder, attach=(), detach=(), move=()):
        parents = {**self.parents, **{entry: [to] for entry, to in move}}
        rules = {n: [*own, *(r for r, to in attach if to == n)] for n, own in self.rules.items()}
        toy, left = Toy(parents, rules, self.entries), {}
        for entry in self.entries:
            kept = set()
            for owner in toy.above(entry):
                off = [r for r, at in detach if at in toy.above(entry) and owner in toy.above(at)]
                for name in rules[owner]:
                    gone = {leaf for r in off if holds(name, r) for leaf in brings(r)}
                    kept |= {spelled for leaf, spelled in brings(name).items() if leaf not in gone}
            left[entry] = sorted(kept)
        return toy.load(folder, left)
