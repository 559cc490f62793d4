"""Learned rules as TDL, and the rows of the segment table that they speak of."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations

from tfs.tools.learn.notation import Names, letters, table_cell
from tfs.tools.learn.phonology.inventory import EDGE, SYMBOL, Inventory, Test
from tfs.tools.learn.phonology.rules import Place, Rule

_SIGNS = {"+": "", "-": "non-", "0": "no-"}


class Spelling:
    """Names for the features, values and sets of segments, apart from the lexicon's other names."""

    def __init__(self, inventory: Inventory, names: Names) -> None:
        self._inventory, self._names = inventory, names
        self._features = {
            feature: f"SEGMENT-{feature}" if feature in names.features else feature
            for feature, _ in inventory.classes
            if feature != SYMBOL
        }
        self._values = {sign: sign for sign in _SIGNS}
        self._sets: dict[tuple[Test, ...], str] = {}
        self._new: list[str] = []

    def table(self) -> str:
        """The segments of the data, with the features in which they differ."""
        rows = [["symbol", *(self._features.values() or ["KIND"])]]
        for code, row in self._inventory.features.items():
            values = [self._value(row[feature]) for feature in self._features] or ["0"]
            rows.append([table_cell(self._inventory.symbols[code]), *values])
        return "".join("\t".join(row) + "\n" for row in rows)

    def _value(self, value: str) -> str:
        if value not in self._values:
            self._values[value] = self._names.new(value)
        return self._values[value]

    def rules(self, rules: Sequence[Rule], examples: Sequence[str]) -> tuple[list[str], list[str]]:
        """The lines that define the rules, in their order, and the rules' names."""
        lines, names = [], []
        for rule, example in zip(rules, examples, strict=True):
            names.append(self._names.new(self._title(rule)))
            head = f"{names[-1]} == allomorphy &" + f"  ; {example}" * bool(example)
            lines += [head, f"  [ MORPH.FORM / {self._template(rule)} / ]."]
        sets, self._new = self._new, []
        return [*sets, *lines], names

    def _title(self, rule: Rule) -> str:
        features, segment, inserts = rule.change
        if features:
            return f"become-{self._words(features)}"
        symbol = self._inventory.decode(segment)
        return f"{'insert' if inserts else 'become'}-{symbol}" if segment else "deletion"

    def _words(self, tests: Sequence[Test]) -> str:
        return "-".join(_SIGNS[v] + f.lower() if v in _SIGNS else v for f, v in tests)

    def _set(self, tests: Sequence[Test]) -> str:
        if (key := tuple(tests)) not in self._sets:
            words = self._words(tests)  # the writer has taken the two commonest for itself
            self._sets[key] = name = self._names.new(
                words + "s" * (words in ("vowel", "consonant"))
            )
            rows = ", ".join(f"{self._features[f]} {self._value(v)}" for f, v in tests)
            self._new.append(f"{name} == [ {rows} ].")
        return self._sets[key]

    def _symbol(self, code: str) -> str:
        return ".#." if code == EDGE else letters(self._inventory.symbols[code])

    def _class(self, rule: Rule, place: int) -> str:
        tests, members = rule.tests(place), rule.members(place)
        if len(members) == 1:
            return self._symbol(*members)
        if abs(place) == Place.VOWEL and self._inventory.vowel:
            tests = [*dict.fromkeys([*tests, self._inventory.vowel])]
        return self._set(tests) if tests else r"\%+"

    def _context(self, rule: Rule, side: int) -> list[str]:
        """From the focus outwards."""
        vowel, parts = self._inventory.vowel, []
        for place in rule.context(side):
            if abs(place) in (Place.VOWEL, Place.FAR_JOIN):
                parts.append(rf"[\{self._set([vowel])}]*" if vowel else "?*")
            elif abs(place) != Place.JOIN:
                parts.append("%+*")
            is_join = abs(place) in (Place.JOIN, Place.FAR_JOIN)
            parts.append("%+" if is_join else self._class(rule, place))
        return parts

    def _template(self, rule: Rule) -> str:
        features, segment, inserts = rule.change
        left, right = self._context(rule, -1)[::-1], self._context(rule, 1)
        focus = self._class(rule, Place.FOCUS)
        if inserts:
            left.append(focus)
            change = f"[..] -> {self._symbol(segment)}"
        elif not features:
            change = f"{focus} -> {self._symbol(segment) if segment else '0'}"
        else:
            change = f"{self._changing(rule)} -> {self._set(features)}"
        if not (left or right):
            return change
        return " ".join([change, "//" if rule.spreads else "||", *left, "_", *right])

    def _changing(self, rule: Rule) -> str:
        """The focus, narrowed until each of its segments has just one result, as TDL requires."""
        inventory, change = self._inventory, dict(rule.change.features)
        rows = [*inventory.features.values()]
        safe = set(rule.outputs)
        safe |= {c for c, r in inventory.features.items() if r | change == r and rows.count(r) == 1}
        shared = [t for t, own in inventory.classes.items() if own >= set(rule.outputs)]
        shared.sort(key=lambda test: test not in rule.tests(Place.FOCUS))
        for size in (1, 2, 3) if len(rule.outputs) > 1 else ():
            for tests in combinations(shared, size):
                if frozenset.intersection(*(inventory.classes[test] for test in tests)) <= safe:
                    return self._set(sorted(tests))
        symbols = "|".join(map(self._symbol, rule.outputs))
        return f"[{symbols}]" if len(rule.outputs) > 1 else symbols
