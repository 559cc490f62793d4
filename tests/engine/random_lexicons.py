"""Random lexicons as text, each with its forms worked out by trying every string of pairs."""

from itertools import product
from typing import NamedTuple

CELLS = list(product(("sg", "pl"), ("nom", "acc")))
HEAD = """
number := *top*. sg := number. pl := number.
case := *top*. nom := case. acc := case.
noun := word & endings & [ NUMBER sg | pl, CASE nom | acc ].
:begin :instance :status tag.
SG := [ NUMBER sg ]. PL := [ NUMBER pl ]. NOM := [ CASE nom ]. ACC := [ CASE acc ].
:end :instance.
"""
CHANGES = [("a", "b"), ("b", "a"), ("b", ""), ("+", "a"), ("c", "a")]
TESTS = {
    "a": lambda pair: pair[0] == "a",
    "b:b": lambda pair: pair == ("b", "b"),
    ":a": lambda pair: pair[1] == "a",
    "%+": lambda pair: pair[0] == "+",
    "[a|c]": lambda pair: pair[0] in ("a", "c"),
    "\\b": lambda pair: pair[0] not in ("b", "#"),
    "?": lambda pair: pair[0] != "#",
    ".#.": lambda pair: pair[0] == "#",
}


class Rule(NamedTuple):
    pair: tuple
    arrow: str
    contexts: list
    only_plural: bool

    def __str__(self):
        centre = f"{self.pair[0].replace('+', '%+')}:{self.pair[1] or 0}"
        where = ", ".join(" ".join([*left, "_", *right]) for left, right in self.contexts)
        form = f"[ MORPH.FORM / {centre} {self.arrow} {where} / ]"
        return f"( [ NUMBER pl ] & {form} | [ NUMBER sg ] )" if self.only_plural else form

    def admits(self, pairs):
        padded = [("#", "#"), *pairs, ("#", "#")]

        def fits(tests, start):
            part = padded[max(start, 0) : start + len(tests)]
            return len(part) == len(tests) and all(
                TESTS[test](pair) for test, pair in zip(tests, part, strict=True)
            )

        for at, pair in enumerate(padded):
            here = any(fits(a, at - len(a)) and fits(b, at + 1) for a, b in self.contexts)
            if pair == self.pair:
                broken = here if self.arrow == "/<=" else not here and self.arrow != "<="
            else:
                broken = here and pair[0] == self.pair[0] and self.arrow in ("<=", "<=>")
            if broken:
                return False
        return True


def rule(random):
    def side():
        return random.choices(sorted(TESTS), k=random.choice([0, 1, 1, 2]))

    contexts = [(side(), side()) for _ in range(random.choice([1, 1, 2]))]
    arrow = random.choice(["<=>", "<=>", "=>", "<=", "/<="])
    return Rule(random.choice(CHANGES), arrow, contexts, random.random() < 0.2)


def surfaces(lexical, rules):
    licensed = {("+", "")} | {rule.pair for rule in rules}
    choices = [
        sorted({pair for pair in licensed if pair[0] == symbol} | {(symbol, symbol)} - {("+", "+")})
        for symbol in lexical
    ]
    return {
        "".join(below for _, below in pairs)
        for pairs in product(*choices)
        if all(rule.admits(pairs) for rule in rules)
    }


def block(name, exponents):
    def written(cell, ending):
        rows = [f"{feature} {v}" for feature, v in zip(("NUMBER", "CASE"), cell, strict=True) if v]
        template = f"/{{{ending}}}/" if ending else "/0/"
        return f"[ {', '.join([*rows, 'MORPH.ENDING ' + template])} ]"

    return f"{name} == realization & ( {' | '.join(map(written, exponents, exponents.values()))} )."


def lexicon(random):
    """The text, and the set of (lemma, form, tags)."""

    def string(shortest, longest):
        return "".join(random.choices("abcz", k=random.randint(shortest, longest)))

    rules = [rule(random) for _ in range(random.randint(1, 4))]
    lines = [HEAD, *(f"rule{n} == allomorphy & {rule}." for n, rule in enumerate(rules))]
    # No description here overlaps another without being narrower, so the fullest one wins.
    descriptions = [(None, None), ("pl", None), *CELLS]
    common = {cell: string(0, 2) for cell in descriptions if random.random() < 0.5}
    common.setdefault(("sg", "nom"), "")
    lines.append(block("endings", common))
    forms, classes = set(), {"noun": set()}
    for number in range(random.randint(1, 3)):
        parent = random.choice(sorted(classes))
        own = {n for n in range(len(rules)) if random.random() < 0.5}
        classes[f"class{number}"] = classes[parent] | own
        lines.append(f"class{number} := {' & '.join([parent, *(f'rule{n}' for n in own)])}.")
    for number in range(random.randint(1, 4)):
        name, stem, endings = random.choice(sorted(classes)), string(1, 3), dict(common)
        parents = name
        if random.random() < 0.3:
            irregular = {random.choice(descriptions): string(0, 2)}
            lines.append(block(f"odd{number}", irregular))
            parents, endings = f"{name} & odd{number}", endings | irregular
        lines.append(f'w{number} := {parents} & [ LEMMA "w{number}", MORPH.STEM /{{{stem}}}/ ].')
        for cell in CELLS:
            keys = [key for key in (cell, (cell[0], None), (None, None)) if key in endings]
            active = [
                rules[n] for n in classes[name] if cell[0] == "pl" or not rules[n].only_plural
            ]
            for form in surfaces(f"{stem}+{endings[keys[0]]}", active) if keys else ():
                forms.add((f"w{number}", form, tuple(value.upper() for value in cell)))
    return "\n".join(lines), forms
