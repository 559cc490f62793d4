"""Random lexicons, each written in a random one of the ways that a user might, with their forms."""

from itertools import product
from typing import NamedTuple

from tests.engine.brute_force import Morph, Rule, alignments, random_rule, surface

FEATURES = {"NUMBER": ("sg", "pl"), "CASE": ("nom", "acc"), "STATE": ("bare", "def")}
SHAPES = {
    "whole": ("STEM #stem", "#stem"),
    "infix": ("STEM / #a #b /, ONSET pair-list & #a & / ? /", "#a c #b"),
    "anywhere": ("STEM / #a #b /", "#a c #b"),
    "pattern": ("STEM / #a #b /, ONSET pair-list & #a & / ? /, RIME pair-list & #b", "a #a b #b"),
}


class Placed(NamedTuple):
    """A rule, the part that it stands on, and the value that a cell must have for it to hold."""

    rule: Rule
    part: str
    condition: tuple | None


class Lexicon(NamedTuple):
    text: str
    table: str
    forms: set


def template(string):
    return f"/{{{string}}}/" if string else "/0/"


class _Writer:
    def __init__(self, random):
        self.random = random
        self.features = dict(list(FEATURES.items())[: random.randint(2, 3)])
        self.parts = (
            ["PREFIX"] * random.randint(0, 1) + ["MARKER"] * random.randint(0, 1) + ["ENDING"]
        )
        self.shape = random.choice(["whole", "whole", *SHAPES])
        self.lines = []
        self.names = 0

    def string(self, shortest, longest):
        return "".join(self.random.choices("abcz", k=self.random.randint(shortest, longest)))

    def name(self, stem):
        self.names += 1
        return f"{stem}{self.names}"

    def define(self, stem, term):
        self.lines.append(f"{(name := self.name(stem))} == {term}.")
        return name

    def description(self, values):
        return [f"{feature} {value}" for feature, value in values]

    def cells(self):
        """A term for the cells, and the cells."""
        random, features = self.random, self.features
        cells = [tuple(zip(features, v, strict=True)) for v in product(*features.values())]
        banned = random.choice(cells)[-2:] if random.random() < 0.4 else None
        cells = [cell for cell in cells if cell[-2:] != banned]
        way = random.choice(["factored", "listed", "distributed"])
        if way == "listed":
            return "( " + " | ".join(
                f"[ {', '.join(self.description(c))} ]" for c in cells
            ) + " )", cells
        if way == "distributed":
            columns = zip(*cells, strict=True)
            rows = (f"{c[0][0]} $1({' | '.join(value for _, value in c)})" for c in columns)
            return f"[ {', '.join(rows)} ]", cells
        term = f"[ {', '.join(f'{name} {a} | {b}' for name, (a, b) in features.items())} ]"
        if banned:
            (one, a), (other, b) = banned
            bans = [f"![ {one} {a}, {other} {b} ]", f"( [ {one} !{a} ] | [ {other} !{b} ] )"]
            term += f" & {random.choice(bans)}"
        return term, cells

    def exponents(self, part):
        """A term that fills a part, and its exponents by description. The longest one wins."""
        random = self.random
        first, second = random.sample(sorted(self.features), 2)
        values = [((first, value),) for value in self.features[first]]
        longest = 2 if part == "ENDING" else 1
        if random.random() < 0.35:
            table = {value: self.string(0, longest) for value in values}
            column = " | ".join(map(template, table.values()))
            if random.random() < 0.5:
                term = (
                    f"[ {first} $2({' | '.join(self.features[first])}), MORPH.{part} $2({column}) ]"
                )
            else:
                cases = (
                    f"[ {first} {v[0][1]}, MORPH [ {part} {template(s)} ] ]"
                    for v, s in table.items()
                )
                term = " | ".join(cases)
            return self.define("column", term), table, False
        narrow = [(*value, (second, other)) for value in values for other in self.features[second]]
        table = {
            key: self.string(0, longest) for key in ((), *values, *narrow) if random.random() < 0.5
        }
        if random.random() < 0.9 or not table:
            table.setdefault((), "")
        return self.block(part, table), table, True

    def block(self, part, table):
        rules = [
            f"[ {', '.join([*self.description(key), f'MORPH.{part} {template(string)}'])} ]"
            for key, string in table.items()
        ]
        self.random.shuffle(rules)
        return self.define("block", f"realization & ( {' | '.join(rules)} )")

    def rule(self):
        random = self.random
        rule = random_rule(random)
        part = random.choice(["FORM", "FORM", "FORM", "STEM", "ENDING"])
        text = rule.written()
        if rule.arrow == "<=>" and random.random() < 0.3:
            text = f"[ {rule.written('=>')} ] & [ {rule.written('<=')} ]"
        if random.random() < 0.2:
            text = self.define("Rule", f"/ {text} /")
        term = random.choice(
            [
                f"allomorphy & [ MORPH.{part} / {text} / ]",
                f"[ MORPH [ {part} / {text} / ] ]",
                f"[ MORPH.{part} #1, INPUT #1 ] & / {text} /",
            ]
        )
        condition = None
        if random.random() < 0.25:
            feature = random.choice(sorted(self.features))
            other, value = self.features[feature]
            condition, otherwise = (feature, value), random.choice([other, f"!{value}"])
            term = (
                f"[ {feature} {value} ] & {self.define('rule', term)} | [ {feature} {otherwise} ]"
            )
        return self.define("rule", term), Placed(rule, part, condition)

    def head(self):
        for feature, values in self.features.items():
            self.lines.append(f"{feature.lower()}-value := *top*.")
            self.lines += [f"{value} := {feature.lower()}-value." for value in values]
        stem, pieces = SHAPES[self.shape]
        rows = [f"{part} pair-list & #{part.lower()}" for part in self.parts]
        prefix, marker = (f"#{p.lower()} %+" * (p in self.parts) for p in ("PREFIX", "MARKER"))
        form = f"FORM / {prefix} {pieces} %+ {marker[:-3]} #ending /"
        self.lines.append(f"parts := morph & [ {', '.join([stem, *rows, form])} ].")
        rows = ", ".join(f"{feature} {feature.lower()}-value" for feature in self.features)
        self.lines.append(f"sign := lexeme & [ MORPH parts, {rows} ].")
        tags = (
            f"{v.upper()} := [ {f} {v} ]." for f, values in self.features.items() for v in values
        )
        self.lines += [":begin :instance :status tag.", *tags, ":end :instance."]

    def rows_of_morphs(self, stem, affixes, placed):
        def morph(string, part=None):
            own = frozenset(p.rule for p in placed if p.part == part)
            return Morph(string, frozenset(p.rule for p in placed if p.part == "FORM"), own, part)

        cuts = {"whole": [None], "anywhere": range(len(stem) + 1)}.get(self.shape, [1])
        for cut in cuts:
            first, second = morph(stem[:cut], "STEM"), morph(stem[cut:], "STEM")
            middle = [first] if cut is None else [first, morph("c"), second]
            if self.shape == "pattern":
                middle = [morph("a"), first, morph("b"), second]
            before = [morph(affixes["PREFIX"] + "+")] if "PREFIX" in affixes else []
            after = [morph("+" + affixes.get("MARKER", "")), morph(affixes["ENDING"], "ENDING")]
            yield [*before, *middle, *after]

    def lexicon(self):
        random = self.random
        self.head()
        cell_term, cells = self.cells()
        exponents = {part: self.exponents(part) for part in self.parts}
        parents = [cell_term, *(name for name, _, _ in exponents.values())]
        self.lines.append(f"noun := sign & {' & '.join(parents)}.")
        rules = dict(self.rule() for _ in range(random.randint(1, 4)))
        # Brute force tells rules apart by what they say, so no two may say the same.
        rules = {name: rules[name] for name in {p.rule: n for n, p in rules.items()}.values()}
        classes = {"noun": set()}
        for _ in range(random.randint(1, 3)):
            parent, name = random.choice(sorted(classes)), self.name("class")
            own = sorted(rule for rule in rules if random.random() < 0.5)
            classes[name] = classes[parent].union(own)
            self.lines.append(f"{name} := {' & '.join([parent, *own])}.")
        forms, table = set(), ["type\tLEMMA\tMORPH.STEM"]
        for _ in range(random.randint(1, 3)):
            parents = name = random.choice(sorted(classes))
            lemma, stem = self.name("w"), self.string(1, 3)
            tables = {part: table for part, (_, table, _) in exponents.items()}
            if exponents["ENDING"][2] and random.random() < 0.3:
                irregular = {random.choice(sorted(tables["ENDING"])): self.string(0, 2)}
                parents += f" & {self.block('ENDING', irregular)}"
                tables["ENDING"] = tables["ENDING"] | irregular
            entry = f'{lemma} := {parents} & [ LEMMA "{lemma}", MORPH.STEM {template(stem)} ].'
            way = random.choice(["type", "instance", "row"])
            if way == "row":
                table.append(f"{parents}\t{lemma}\t{stem}")
            else:
                self.lines.append(
                    entry if way == "type" else f":begin :instance. {entry} :end :instance."
                )
            for cell in cells:
                affixes = {}
                for part, strings in tables.items():
                    fitting = [key for key in strings if set(key) <= set(cell)]
                    affixes |= {part: strings[max(fitting, key=len)]} if fitting else {}
                placed = [rules[n] for n in classes[name] if rules[n].condition in (None, *cell)]
                tags = tuple(value.upper() for _, value in cell)
                for morphs in (
                    self.rows_of_morphs(stem, affixes, placed)
                    if len(affixes) == len(tables)
                    else ()
                ):
                    forms |= {(lemma, surface(row), tags) for row in alignments(morphs)}
        self.lines += [':include "entries.tsv".'] * (len(table) > 1)
        return Lexicon("\n".join(self.lines), "\n".join(table), forms)


def lexicon(random):
    """Its text, the table `entries.tsv` that it may include, and the set of (lemma, form, tags)."""
    return _Writer(random).lexicon()
