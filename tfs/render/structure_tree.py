"""Turns a feature structure, which is a graph, into a tree that any renderer can walk.

A shared value gets a tag, FIRST and REST become a list, and what lies too deep is cut off.
"""

from __future__ import annotations

from collections import Counter, deque
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache

from tfs.errors import TfsError, suggestion
from tfs.logic.failure import path_text
from tfs.logic.grammar import Grammar
from tfs.logic.hierarchy import TOP
from tfs.logic.solution import Description
from tfs.phrases import listing
from tfs.rules.vocabulary import Vocabulary


@dataclass(slots=True, eq=False, repr=False)
class Value:
    """One occurrence of a node. It has at most one of rows, items, pair and alternatives.

    A shared node has its content at one occurrence, and only its tag at the others. A tree may be
    as deep as a word is long, so walk it with a stack.
    """

    tag: int | None = None
    names: list[str] = field(default_factory=list)  # conjuncts as TDL writes them: t, "s", X, !t
    differs: list[int] = field(default_factory=list)  # the tags of nodes that it is not
    rows: list[tuple[str, Value]] = field(default_factory=list)
    items: list[Value] | None = None
    ending: str = "closed"  # of items: closed, open, difference, or tail
    tail: Value | None = None
    pair: tuple[str | None, str | None] | None = None  # lexical, surface; None is any string
    alternatives: list[Value] = field(default_factory=list)
    cut: bool = False  # it has features that are not shown

    def parts(self) -> list[Value]:
        """The values directly within this one, in reading order."""
        tail = [self.tail] if self.tail else []
        return [*(value for _, value in self.rows), *(self.items or ()), *tail, *self.alternatives]


def lay_out(
    grammar: Grammar,
    descriptions: Description | Sequence[Description],
    *,
    path: str | Sequence[str] = (),
    depth: int | None = None,
    pairs: bool = True,
    words: bool = False,
) -> Value:
    """The value at a path, `depth` features deep. Several descriptions are alternatives.

    The items of a list are all one feature below it. With `pairs`, a node with just the strings LEX
    and SURF is a pair. Without that and `depth`, the tree holds all that the description says.
    With `words`, a whole list of known pairs is written out wherever it stands, with no tags.
    """
    if depth is not None and depth < 0:
        raise TfsError(f"the depth is {depth}; give a whole number from 0 up")
    names = path.split(".") if isinstance(path, str) else path
    features = [name.strip().upper() for name in names if name.strip()]
    values, tags, missing = [], 0, None
    for description in [descriptions] if isinstance(descriptions, Description) else descriptions:
        try:
            root = _follow(grammar, description, features)
        except TfsError as error:
            missing = missing or error
            continue
        tree = _Tree(grammar, description, root, depth, pairs)
        tree.spells_words = words
        values.append(tree.build())
        tags = tree.number_tags(tags)
    if not values:
        raise missing or TfsError("there is no structure to show")
    return values[0] if len(values) == 1 else Value(alternatives=values)


def _follow(grammar: Grammar, description: Description, path: list[str]) -> int:
    node = 0
    for index, name in enumerate(path):
        arcs = {grammar.features.name(f): child for f, child in description.structure.arcs(node)}
        if name not in arcs:
            others = f"; it has {listing([*arcs])}" if arcs else ""
            raise TfsError(
                f"the value at {path_text(path[:index])} has no feature {name}"
                + (suggestion(name, arcs) or others)
            )
        node = arcs[name]
    return node


class _Tree:
    spells_words = False

    def __init__(
        self, grammar: Grammar, description: Description, root: int, depth: int | None, pairs: bool
    ) -> None:
        self._grammar = grammar
        self._hierarchy = grammar.hierarchy
        self._lists = grammar.lists
        self._description = description
        self._type = description.structure.type_at
        self._root = root
        self._depth = depth
        words = Vocabulary(grammar)
        self._pair = [words.lexical, words.surface] if pairs else None
        self._implied = cache(self._implied_type)
        self._arcs: dict[int, dict[int, int]] = {}
        self._levels = {root: 0}  # the least depth of each node
        self._uses = Counter(node for pair in description.distinct for node in pair * 2)
        self._survey()
        self._homes: dict[int, Value] = {}
        self._occurrences: dict[Value, int] = {}

    def _survey(self) -> None:
        queue = deque([self._root])
        while queue:
            node = queue.popleft()
            if node in self._arcs:
                continue
            self._arcs[node] = dict(self._description.structure.arcs(node))
            for feature, child in self._arcs[node].items():
                self._uses[child] += 1
                level = self._levels[node] + (feature != self._lists.rest)
                if level < self._levels.get(child, level + 1):
                    self._levels[child] = level
                    (queue.appendleft if feature == self._lists.rest else queue.append)(child)

    def build(self) -> Value:
        top = Value()
        stack = [(top, self._root, 0)]
        while stack:
            value, node, level = stack.pop()
            if self.spells_words and (items := self._word(node)) is not None:
                value.items = items
                continue
            self._occurrences[value] = node
            # Under a limit, a node is written out where there is the most room for it.
            elsewhere = self._depth is not None and level > self._levels[node]
            if node not in self._homes and not elsewhere:
                self._homes[node] = value
                stack += self._fill(value, node, level)[::-1]
        for value, node in self._occurrences.items():
            if node not in self._homes:
                self._homes[node] = value
                value.names = self._names(node) or [self._hierarchy.name(TOP)]
                value.cut = bool(self._arcs[node])
        return top

    def _word(self, node: int) -> list[Value] | None:
        items, first, rest = list[Value](), self._lists.first, self._lists.rest
        while first is not None and rest is not None and self._is_cell(node):
            items.append(item := Value())
            if not self._fill_pair(item, self._arcs[node][first]) or None in (item.pair or ()):
                return None
            node = self._arcs[node][rest]
        null = self._lists.null
        ends = null is not None and self._hierarchy.subsumes(null, self._type(node))
        return items if ends and not self._arcs[node] else None

    def number_tags(self, count: int) -> int:
        """Tags go on from `count`, in reading order. Returns the last."""
        uses = Counter(self._occurrences.values())
        distinct = [pair for pair in self._description.distinct if uses[pair[0]] and uses[pair[1]]]
        uses.update(one for one, _ in distinct)
        tags: dict[int, int] = {}
        for value, node in self._occurrences.items():
            if uses[node] > 1:
                value.tag = tags.setdefault(node, count + len(tags) + 1)
        for one, other in distinct:
            self._homes[other].differs.append(tags[one])
        for value in self._homes.values():
            if value.names == [self._hierarchy.name(TOP)] and (value.tag or value.differs):
                value.names = []
        return count + len(tags)

    def _fill(self, value: Value, node: int, level: int) -> list[tuple[Value, int, int]]:
        """Give a value its node's content. Returns the values within it, still to be filled."""
        arcs, lists = self._arcs[node], self._lists
        if not arcs:
            if self._type(node) == lists.null:
                value.names, value.items = self._names(node, lists.null), []
            else:
                value.names = self._names(node) or [self._hierarchy.name(TOP)]
            return []
        if self._fill_pair(value, node):
            return []
        if self._depth is not None and level >= self._depth:
            value.names, value.cut = self._names(node) or [self._hierarchy.name(TOP)], True
            return []
        if self._is_cell(node):
            return self._fill_list(value, node, level)
        cells = self._difference(node, level)
        if cells is not None:
            value.names, value.ending = self._names(node, lists.diff_list), "difference"
            return self._fill_items(value, cells, level + 2)
        # Beside a defined type, a type that only stands for the features says nothing more.
        introducers = map(self._grammar.features.introducer, arcs)
        defined = any(name[0] != "!" for name in self._description.defined.get(node, ()))
        evident = self._type(node) if defined and self._type(node) in introducers else TOP
        value.names = self._names(node, evident)
        inner = [(Value(), child, level + (f != lists.rest)) for f, child in arcs.items()]
        names = map(self._grammar.features.name, arcs)
        value.rows = [(name, part[0]) for name, part in zip(names, inner, strict=True)]
        return inner

    def _names(self, node: int, evident: int | None = TOP) -> list[str]:
        hierarchy, type = self._hierarchy, self._type(node)
        names = [*self._description.defined.get(node, ())]
        if type not in (evident, TOP):
            declared = hierarchy.parents(type) if hierarchy.is_added(type) else [type]
            names[:0] = map(hierarchy.name, declared)
        for denied in self._description.excluded.get(node, ()):
            name = hierarchy.describe(denied)
            names.append(f"!({name})" if " & " in name and name[0] != '"' else f"!{name}")
        return names

    def _fill_pair(self, value: Value, node: int) -> bool:
        arcs, hierarchy = self._arcs[node], self._hierarchy
        if not self._pair or arcs.keys() != set(self._pair):
            return False
        sides = [arcs[feature] for feature in self._pair if feature is not None]
        texts = [hierarchy.text(self._type(side)) for side in sides]
        for side, text in zip(sides, texts, strict=True):
            if text is None and not self._is_plain(side, hierarchy.string_type):
                return False
        if texts == [None, None]:
            return False
        value.pair = texts[0], texts[1]
        value.names = self._names(node, self._grammar.features.introducer(next(iter(arcs))))
        return True

    def _is_cell(self, node: int) -> bool:
        lists = self._lists
        return (
            self._arcs[node].keys() == {lists.first, lists.rest}
            and lists.cons is not None
            and self._hierarchy.subsumes(lists.cons, self._type(node))
        )

    def _is_plain(self, node: int, type: int, uses: int = 1) -> bool:
        """Whether notation can leave a node unwritten, given the type that it would then have."""
        return (
            self._type(node) == type
            and self._uses[node] == uses
            and node not in self._description.defined
            and node not in self._description.excluded
        )

    def _implied_type(self, bearer: int, feature: int, written: int | None) -> int:
        """The type that a feature's value has when the notation gives it the type `written`."""
        core = self._grammar.core(bearer)
        child = core.follow([feature]) if core else None
        if core is None or child is None or written is None:
            return -1
        return self._hierarchy.meet(core.type_at(child), written)

    def _cells(self, node: int, feature: int) -> tuple[list[int], int, int]:
        """The unwritten cells from a feature on, and the node and feature that lead past them."""
        lists = self._lists
        cells: list[int] = []
        assert lists.rest is not None
        while True:
            child = self._arcs[node][feature]
            implied = self._implied(self._type(node), feature, lists.cons)
            if not (self._is_cell(child) and self._is_plain(child, implied)):
                return cells, node, feature
            cells.append(child)
            node, feature = child, lists.rest

    def _fill_items(
        self, value: Value, cells: list[int], level: int
    ) -> list[tuple[Value, int, int]]:
        first = self._lists.first
        inner = [(Value(), self._arcs[cell][first], level) for cell in cells if first is not None]
        value.items = [part[0] for part in inner]
        return inner

    def _fill_list(self, value: Value, node: int, level: int) -> list[tuple[Value, int, int]]:
        lists = self._lists
        assert lists.rest is not None
        cells, last, _ = self._cells(node, lists.rest)
        value.names = self._names(node, lists.cons)
        inner = self._fill_items(value, [node, *cells], level + 1)
        end = self._arcs[last][lists.rest]
        for ending, written in (("closed", lists.null), ("open", lists.list)):
            implied = self._implied(self._type(last), lists.rest, written)
            if not self._arcs[end] and self._is_plain(end, implied):
                value.ending = ending
                return inner
        value.ending, value.tail = "tail", Value()
        return [*inner, (value.tail, end, level)]

    def _difference(self, node: int, level: int) -> list[int] | None:
        """The cells of a difference list whose end is shared with nothing else."""
        lists, arcs, type = self._lists, self._arcs[node], self._type(node)
        if (
            lists.diff_list is None
            or lists.list_feature is None
            or lists.last is None
            or arcs.keys() != {lists.list_feature, lists.last}
            or not self._hierarchy.subsumes(lists.diff_list, type)
        ):
            return None
        cells, last, feature = self._cells(node, lists.list_feature)
        end = self._arcs[last][feature]
        implied = self._implied(self._type(last), feature, self._implied(type, lists.last, TOP))
        if end != arcs[lists.last] or self._arcs[end] or not self._is_plain(end, implied, uses=2):
            return None
        return None if cells and self._depth is not None and level + 1 >= self._depth else cells
