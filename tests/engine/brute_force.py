"""Random two-level rules, and the surfaces of some morphs, found by trying all their pairs."""

from typing import NamedTuple

EDGE = ("#", "#")
CHANGES = [("a", "b"), ("b", "a"), ("b", ""), ("+", "a"), ("c", "a")]
INSERTION = ("", "i")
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
    contexts: tuple

    @property
    def centre(self):
        return f"{self.pair[0].replace('+', '%+') or 0}:{self.pair[1] or 0}"

    def written(self, arrow=None):
        where = ", ".join(" ".join([*left, "_", *right]) for left, right in self.contexts)
        return f"{self.centre} {arrow or self.arrow} {where}"

    def admits(self, pairs, governed, where):
        """`governed` says of each pair whether the rule's centre may lie there."""
        padded, governed = [EDGE, *pairs, EDGE], [False, *governed, False]

        def fits(tests, start):
            part = padded[max(start, 0) : start + len(tests)]
            return len(part) == len(tests) and all(
                TESTS[test](pair) for test, pair in zip(tests, part, strict=True)
            )

        def here(before, after):
            return any(fits(a, before - len(a)) and fits(b, after) for a, b in self.contexts)

        for at, pair in [*enumerate(padded)][where]:
            if pair == self.pair:
                fitting = here(at, at + 1)
                broken = fitting if self.arrow == "/<=" else not fitting and self.arrow != "<="
            else:
                broken = pair[0] == self.pair[0] and "<=" in self.arrow[:2] and here(at, at + 1)
            if broken and governed[at]:
                return False
            is_owed = self.pair == INSERTION and self.arrow == "<=>" and at and here(at, at)
            if is_owed and (governed[at - 1] or governed[at]):
                return False
        return True


def random_rule(random, changes=CHANGES, insertions=0.15):
    if random.random() < insertions:
        # Neither side matches an inserted pair, so there is at most one in a row.
        left, right = random.choices(["a", "%+", "[a|c]", "b:b"], k=2)
        return Rule(INSERTION, random.choice(["<=>", "=>"]), (((left,), (right,)),))

    def side():
        return tuple(random.choices(sorted(TESTS), k=random.choice([0, 1, 1, 2])))

    contexts = tuple((side(), side()) for _ in range(random.choice([1, 1, 2])))
    return Rule(random.choice(changes), random.choice(["<=>", "<=>", "=>", "<=", "/<="]), contexts)


class Morph(NamedTuple):
    lexical: str
    rules: frozenset = frozenset()  # of its sign; their contexts see the whole word
    part_rules: frozenset = frozenset()  # these see only the morphs that have them
    owner: object = None


def alignments(morphs):
    """Each admitted string of pairs, every pair with the morph that it belongs to."""
    licensed = [{("+", ""), *(r.pair for r in m.rules | m.part_rules)} for m in morphs]
    places, inserters = [], []
    for morph, pairs in zip(morphs, licensed, strict=True):
        inserters += [morph] * (INSERTION in pairs)
        for symbol in morph.lexical:
            places.append([(), *([(INSERTION, each)] for each in inserters)])
            own = {pair for pair in pairs if pair[0] == symbol} | {(symbol, symbol)}
            places.append([[(pair, morph)] for pair in sorted(own - {("+", "+")})])
            inserters = [morph] * (INSERTION in pairs)
    places.append([(), *([(INSERTION, each)] for each in inserters)])
    rules = frozenset().union(*(morph.rules for morph in morphs))
    part_rules = frozenset().union(*(morph.part_rules for morph in morphs))

    def holds(row, where=slice(None)):
        pairs = [pair for pair, _ in row]
        parts = {rule: [p for p, morph in row if rule in morph.part_rules] for rule in part_rules}
        return all(
            rule.admits(pairs, [rule in morph.rules for _, morph in row], where) for rule in rules
        ) and all(rule.admits(part, [True] * len(part), where) for rule, part in parts.items())

    # No context is longer than two pairs, so what lies further back is settled.
    rows = [()]
    for place in places:
        rows = [(*row, *items) for row in rows for items in place]
        rows = [row for row in rows if holds(row, slice(-4, -3))]
    return filter(holds, rows)


def surface(row):
    return "".join(pair[1] for pair, _ in row)
