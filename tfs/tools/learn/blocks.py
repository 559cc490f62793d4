"""Position classes, realization rules with defaults, and a class hierarchy, for given affixes.

None of this changes a form. It only makes the lexicon shorter.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from functools import cache
from itertools import combinations
from operator import ne

from tfs.tools.learn.features import Cells, Description

Rules = dict[Description, str]  # the realization rules of one position
Column = list[list[str]]  # the exponents of one position, by class and cell

_POSITION_BITS = 40
_MOST_POSITIONS = 5


@dataclass
class Node:
    """A class in the hierarchy."""

    parent: int | None  # None is the part of speech itself
    rules: list[Rules]  # its own, for each position
    children: list[int] = field(default_factory=list)


def rule_bits(rules: Rules) -> int:
    return sum(12 + 4 * len(cells) + 4 * len(exponent) for cells, exponent in rules.items())


def realize(cells: Cells, wanted: list[str], inherited: Rules) -> Rules:
    """Few rules that, with the inherited ones, give each cell its exponent.

    Where several rules apply to a cell, one must be narrower than all the others. So the widest
    rules are chosen first, and narrower ones mend what they leave wrong or undecided.
    """
    rules: Rules = {}
    # For each cell, all that its rules say of it. A rule wins if it says just that.
    said: list[Description] = [frozenset()] * len(wanted)
    for description in inherited:
        for cell in cells.members[description]:
            said[cell] |= description

    def is_right(cell: int) -> bool:
        return rules.get(said[cell], inherited.get(said[cell])) == wanted[cell]

    right = [is_right(cell) for cell in range(len(wanted))]

    def offer(description: Description) -> tuple[int, str]:
        won: dict[str, int] = {}
        lost = 0
        for cell in cells.members[description]:
            if said[cell] <= description:
                won[wanted[cell]] = won.get(wanted[cell], 0) + 1
            if not description < said[cell]:
                lost += right[cell]
        best = max(won, key=lambda exponent: (won[exponent], -len(exponent)), default="")
        return won.get(best, 0) - lost, best

    def add(description: Description, exponent: str) -> None:
        rules[description] = exponent
        for cell in cells.members[description]:
            said[cell] |= description
            right[cell] = is_right(cell)

    levels: dict[int, list[Description]] = defaultdict(list)
    for description in cells.members:
        # A rule for all cells that lack some tag would have to be named in every narrower one.
        is_negative = description and not any(tag for _, tag in description)
        if not is_negative:
            levels[len(description)].append(description)
    for least in (2, 1):
        for level in levels.values() if not all(right) else ():
            wrong = [d for d in level if not all(right[cell] for cell in cells.members[d])]
            for description in sorted(wrong, key=lambda d: -offer(d)[0]):
                gain, exponent = offer(description)
                if gain >= least:
                    add(description, exponent)
    for cell, whole in enumerate(cells.whole):
        if not right[cell]:
            add(whole, wanted[cell])
    return _needed(cells, rules, inherited)


def _needed(cells: Cells, rules: Rules, inherited: Rules) -> Rules:
    """Without the rules that narrower ones have left nothing to do."""
    applying: list[set[Description]] = [set() for _ in cells.whole]
    for description in (*rules, *inherited):
        for cell in cells.members[description]:
            applying[cell].add(description)
    for description in list(rules):
        own = cells.members[description]
        if all(description != frozenset().union(*applying[cell]) for cell in own):
            del rules[description]
            for cell in own if description not in inherited else ():
                applying[cell].discard(description)
    return rules


def positions(cells: Cells, rest: Column, sizes: list[int]) -> list[Column]:
    """The prefixes or the suffixes, cut into as many positions as make their rules shorter."""
    size = len(cells.whole)
    judges = sorted(range(len(sizes)), key=lambda n: -sizes[n])[: 5 if size < 150 else 2]
    judges = [number for number in judges if 20 * sizes[number] >= sizes[judges[0]]]
    groupings = [names for n in (1, 2) for names in combinations(cells.features, n)]
    groupings = groupings[: 15 if size < 150 else 8]
    before: list[Column] = []
    after: list[Column] = []

    def bits(column: Column) -> int:
        first = realize(cells, column[0], {})
        return rule_bits(first) + sum(
            min(rule_bits(realize(cells, row, given)) for given in (first, {}))
            for row in column[1:]
        )

    while len(before) + len(after) + 1 < _MOST_POSITIONS:
        sample = [rest[number] for number in judges]
        least, best = bits(sample) - _POSITION_BITS, None
        for names in groupings:
            for is_first in (True, False):
                shared = _shared(cells, sample, names, is_first)
                if any(shared):
                    cost = sum(map(bits, _peel(sample, shared, is_first)))
                    if cost < least:
                        least, best = cost, (shared, is_first)
        if not best:
            break
        peeled, rest = _peel(rest, *best)
        (before if best[1] else after).append(peeled)
    return [*before, rest, *reversed(after)]


def _shared(cells: Cells, column: Column, names: tuple[str, ...], is_first: bool) -> list[str]:
    """For each cell, how most suffixes of the cells that agree with it in these features begin."""
    keys = [frozenset(item for item in whole if item[0] in names) for whole in cells.whole]
    shared = {}
    for key in set(keys):
        suffixes = [row[cell] for row in column for cell in cells.members[key]]
        edges = Counter(
            suffix[:n] if is_first else suffix[-n:]
            for suffix in suffixes
            for n in range(1, len(suffix) + 1)
        )
        common = (edge for edge, n in edges.items() if n >= 0.75 * len(suffixes))
        shared[key] = max(common, key=len, default="")
    return [shared[key] for key in keys]


def _peel(column: Column, shared: list[str], is_first: bool) -> tuple[Column, Column]:
    cut = str.removeprefix if is_first else str.removesuffix
    rest = [list(map(cut, row, shared)) for row in column]
    peeled = [
        [
            edge if len(left) < len(was) else ""
            for edge, left, was in zip(shared, *rows, strict=True)
        ]
        for rows in zip(rest, column, strict=True)
    ]
    return peeled, rest


def hierarchy(
    cells: Cells, columns: list[Column], sizes: list[int]
) -> tuple[list[Rules], dict[int, Node]]:
    """The rules that all classes inherit, and the classes, each after its parent.

    A class inherits from the one that leaves it least to say: a minimum spanning arborescence.
    """
    import networkx as nx

    numbers = sorted(range(len(sizes)), key=lambda number: -sizes[number])

    @cache
    def remembered(wanted: tuple[str, ...], *inherited: tuple[Description, str]) -> Rules:
        return realize(cells, list(wanted), dict(inherited))

    def own_rules(number: int, inherited: list[Rules]) -> list[Rules]:
        pairs = zip(columns, inherited, strict=True)
        return [remembered(tuple(column[number]), *rules.items()) for column, rules in pairs]

    def bits(rules: list[Rules]) -> int:
        return sum(map(rule_bits, rules))

    def distance(one: int, other: int) -> int:
        return sum(sum(map(ne, column[one], column[other])) for column in columns)

    common = []
    for column in columns:
        usual = [Counter(own).most_common(1)[0] for own in zip(*column, strict=True)]
        is_shared = sum(n for _, n in usual) > 0.7 * len(usual) * len(column)
        common.append(realize(cells, [exponent for exponent, _ in usual], {}) if is_shared else {})
    alone = {number: own_rules(number, common) for number in numbers}
    parents = 3 if len(sizes) * len(cells.whole) < 3000 else 1  # that are tried
    graph: nx.DiGraph[int] = nx.DiGraph()
    for rank, number in enumerate(numbers):
        graph.add_edge(-1, number, weight=bits(alone[number]))
        # A class is not put below one that is far smaller, since defaults should be the usual.
        others = [n for n in numbers[: rank + 5] if n != number and 2 * sizes[n] >= sizes[number]]
        for other in sorted(others, key=lambda n: distance(n, number))[:parents]:
            cost = bits(own_rules(number, _joined(common, alone[other])))
            graph.add_edge(other, number, weight=cost + cost // 3 + 1)  # or kinship is by chance
    tree = nx.minimum_spanning_arborescence(graph)
    nodes: dict[int, Node] = {}

    def descend(parent: int, inherited: list[Rules]) -> None:
        for number in sorted(tree.successors(parent), key=numbers.index):
            rules = own_rules(number, inherited)
            if parent in nodes and bits(rules) < bits(alone[number]):
                nodes[number] = Node(parent, rules)
                nodes[parent].children.append(number)
                descend(number, _joined(inherited, rules))
            else:
                nodes[number] = Node(None, alone[number])
                descend(number, _joined(common, alone[number]))

    descend(-1, common)
    return common, nodes


def _joined(inherited: list[Rules], own: list[Rules]) -> list[Rules]:
    return [above | below for above, below in zip(inherited, own, strict=True)]
