"""What later rules can see of a sign. The rest is left out of its state (Shieber 1985).

A Finnish noun gains a relation and a person with its possessive suffix, and no rule looks at them
again. So *talo-ni* and *talo-si* are in one state. The restrictor is worked out from the rules: a
path is kept if a rule that can still apply tests it, or hands it on to a path that is kept.

A rule *tests* a path of its daughter where it says more than every sign must. Where it equates two
paths, all that is below them is tested. A list that it only copies, as the Grammar Matrix does to
append, is not tested, unless it is of a kind that cannot be copied or has been copied before.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cache

from tfs.graphs import closure
from tfs.logic.formula import Path
from tfs.logic.grammar import Grammar
from tfs.logic.solution import Description
from tfs.logic.structure import FeatureStructure
from tfs.words.delphin.application import LexicalApplication
from tfs.words.delphin.rules import Rule

_BELOW = -1  # ends a path that stands for all the paths that begin with it
_DEEPEST = 40  # features in a path; a rule that feeds itself may shift a list for ever


class View:
    """A set of paths as a trie. `types` are those that signs have been seen to have here."""

    __slots__ = ("children", "is_whole", "path", "types")

    def __init__(self, path: Path = ()) -> None:
        self.path = path
        self.children: dict[int, View] = {}
        self.is_whole = False
        self.types: set[int] = set()


_WHOLE = View()
_WHOLE.is_whole = True


class Restrictor:
    """`variants` are the ways in which a rule's disjunctions can go, or else its core.

    `wanted` are those of a condition on whole words, which may be put to any sign.
    """

    def __init__(
        self,
        grammar: Grammar,
        application: LexicalApplication,
        variants: dict[Rule, list[Description]],
        wanted: list[Description],
    ) -> None:
        self._grammar = grammar
        self._application = application
        self._is_copier = cache(self._copies_any_list)
        self._view = cache(_view)
        self._least = cache(self._least_value)
        self._brought = cache(self._types_brought)
        self._copied: dict[tuple[Path, int], None] = {}  # lists, with the types that copy them
        self._strings: set[int] = set()
        self._demands: dict[Path, dict[int, set[Rule | None]]] = {}  # the types asked for there
        self._tests: dict[Rule | None, set[Path]] = {None: set()}  # None has the condition's
        self._flows: dict[Rule, list[tuple[FeatureStructure, dict[int, set[Path]]]]] = {}
        for each in wanted:
            self._read(None, each, 0, ())
        for rule, descriptions in variants.items():
            self._tests[rule], self._flows[rule] = set(), []
            for each in descriptions:
                daughter = each.structure.follow(rule.daughter)
                assert daughter is not None
                self._flows[rule].append((each.structure, self._read(rule, each, daughter, ())))
        self._before: dict[Rule, set[Path]] = {rule: set() for rule in variants}
        self._after: dict[Rule | None, set[Path]] = {rule: set() for rule in (None, *variants)}
        self._propagate()

    def key(self, sign: Description, last: Rule | None) -> tuple[object, ...]:
        """Equal for signs that later rules treat alike. `last` made the sign; None is an entry."""
        data, size = sign.structure.data, self._grammar.hierarchy.size
        arcs, root = 1 + data[0], self._views[last]
        key: list[object] = [root]
        numbers: dict[int, int] = {}
        strings: dict[int, int] = {}
        done: set[int] = set()
        stack = [(0, root), *((node, _WHOLE) for node in self._awkward_lists(sign.structure))]
        while stack:
            node, view = stack.pop()
            type = data[1 + node]
            if not view.is_whole:
                view.types.add(type)
            if type >= size and type not in self._strings and not self._has_patterns:
                type = strings.setdefault(type, -1 - len(strings))  # only equality can matter
            key += (numbers.setdefault(node, len(numbers)), type)
            if view.is_whole:
                if node in done:
                    continue
                done.add(node)
            elif not view.children:
                continue
            for at in range(data[arcs + node], data[arcs + node + 1], 2):
                if child := view if view.is_whole else view.children.get(data[at]):
                    key.append(data[at])
                    stack.append((data[at + 1], child))
            key.append(None)
        key += [(numbers[n], types) for n, types in sign.excluded.items() if n in numbers]
        return tuple(key)

    def _awkward_lists(self, sign: FeatureStructure) -> Iterator[int]:
        """The lists that some rule copies, where the copying may fail."""
        meet, rest = self._grammar.hierarchy.meet, self._grammar.lists.rest
        for path, copier in self._copied:
            first = node = sign.follow(path)
            while first is not None and node is not None and rest is not None:
                type = sign.type_at(node)
                if meet(type, copier) < 0 or meet(type, copier) == type:
                    yield first
                    break
                node = sign.follow((rest,), node)

    def widen(self) -> bool:
        """Take in what the signs so far have shown to matter. True if keys must be made again.

        Where a sign's type and a rule's meet in a third, that type's constraint is a test too.
        """
        views = list(dict.fromkeys(self._views.values()))
        for view in views:
            if view.is_whole:
                continue
            views += view.children.values()
            for asked, rules in [*self._demands.get(view.path, {}).items()]:
                for type in {t for own in view.types for t in self._brought(own, asked)}:
                    core = self._grammar.core(type)
                    for rule in list(rules) if core else ():
                        assert core is not None
                        self._read(rule, Description(core), 0, view.path)
                        if self._grammar.has_residue(type):
                            self._tests[rule].add((*view.path, _BELOW))
        size = sum(map(len, self._after.values())), self._named
        self._propagate()
        return size != (sum(map(len, self._after.values())), self._named)

    # What one rule tests, and what it hands on

    def _read(
        self, rule: Rule | None, sign: Description, root: int, start: Path
    ) -> dict[int, set[Path]]:
        """Note the tests below a node. Returns the daughter's paths on which each node depends."""
        structure, tests = sign.structure, self._tests[rule]
        paths, queue = {root: start}, [root]
        copied: dict[int, set[Path]] = {}
        unequal = {node for pair in sign.distinct for node in pair}
        for node in queue:
            path, type = paths[node], structure.type_at(node)
            if type >= self._grammar.hierarchy.size:
                self._strings.add(type)
            self._strings.update(sign.excluded.get(node, ()))
            if self._is_copier(type):
                self._copied[path, type] = None
                for _, child in structure.arcs(node):
                    copied.setdefault(child, set()).add((*path, _BELOW))
                continue
            if not path or type != self._least(path[-1]) or node in sign.excluded:
                tests.add(path)
                self._demands.setdefault(path, {}).setdefault(type, set()).add(rule)
            if node in unequal:
                tests.add((*path, _BELOW))
            for feature, child in structure.arcs(node):
                longer = (*path, feature)
                if child not in paths:
                    paths[child] = longer
                    queue.append(child)
                elif not self._are_always_equal(paths[child], longer):
                    tests.update([(*paths[child], _BELOW), (*longer, _BELOW)])
        sources = {node: {path} for node, path in paths.items()}
        for node, lists in copied.items():
            sources.setdefault(node, set()).update(lists)
        return sources

    def _least_value(self, feature: int) -> int | None:
        """The type that the feature's value has in every sign."""
        core = self._grammar.core(self._grammar.features.introducer(feature))
        node = core.follow((feature,)) if core else None
        return None if core is None or node is None else core.type_at(node)

    def _are_always_equal(self, one: Path, other: Path) -> bool:
        for at, features in enumerate(zip(one, other, strict=False)):
            for feature in set(features):
                core = self._grammar.core(self._grammar.features.introducer(feature))
                node = core.follow(one[at:]) if core else None
                if core and node is not None and node == core.follow(other[at:]):
                    return True
            if features[0] != features[1]:
                break
        return False

    def _copies_any_list(self, type: int) -> bool:
        """Whether it is a list type with features of its own that takes any items, however many."""
        grammar = self._grammar
        _, cons, null, _, first, rest, *_ = grammar.lists
        meet, core = grammar.hierarchy.meet, grammar.core(type)
        if cons is None or null is None or first is None or rest is None:
            return False
        if not core or not core.arcs(0) or min(meet(type, cons), meet(type, null)) < 0:
            return False
        cell = grammar.core(meet(type, cons))
        item, tail = (cell.follow((feature,)) if cell else None for feature in (first, rest))
        if cell is None or item is None or tail is None:
            return False
        return cell.type_at(item) == self._least(first) and cell.type_at(tail) == type

    def _types_brought(self, own: int, asked: int) -> set[int]:
        """The declared types that the meet of two has, and neither has alone."""
        hierarchy = self._grammar.hierarchy
        meet = hierarchy.meet(own, asked)
        if meet in (own, asked) or not 0 <= meet < hierarchy.size:
            return set()
        known = {own, asked, *hierarchy.ancestors(own), *hierarchy.ancestors(asked)}
        return {t for t in {meet, *hierarchy.ancestors(meet)} - known if not hierarchy.is_added(t)}

    def _pulled(self, rule: Rule, path: Path) -> Iterable[Path]:
        """The paths of the daughter from which the mother gets its value at a path."""
        for structure, sources in self._flows[rule]:
            node: int | None = 0
            for at in range(len(path) + 1):
                if node is None:
                    break
                is_rest = path[at : at + 1] == (_BELOW,)
                found = sources.get(node, ())
                if is_rest or any(each[-1:] == (_BELOW,) for each in found):
                    below = _nodes_below(structure, node, rule.deleted)
                    yield from (_whole(each) for n in below for each in sources.get(n, ()))
                    break
                if found:
                    yield from (_bounded(each + path[at:]) for each in found)
                    break
                node = structure.follow(path[at : at + 1], node)

    def _propagate(self) -> None:
        rules, feeds = list(self._before), self._application.feeds
        feeders = {rule: [None, *(each for each in rules if feeds(each, rule))] for rule in rules}
        waiting = {rule: set(self._tests[rule]) for rule in rules}

        def show(last: Rule | None, paths: set[Path]) -> None:
            fresh = paths - self._after[last]
            self._after[last] |= fresh
            for path in fresh if last else ():
                if last and not (path and path[0] in last.deleted):
                    waiting.setdefault(last, set()).update(self._pulled(last, path))

        for last in self._after:
            show(last, self._tests[None])
        while waiting:
            rule, paths = waiting.popitem()
            paths -= self._before[rule]
            self._before[rule] |= paths
            for last in feeders[rule] if paths else ():
                show(last, paths)
        self._views = {
            last: self._view(
                frozenset(p for p in paths if not (last and p and p[0] in last.deleted))
            )
            for last, paths in self._after.items()
        }
        hierarchy = self._grammar.hierarchy
        self._named = len(self._strings)
        self._has_patterns = any(
            t >= hierarchy.size and hierarchy.text(t) is None for t in self._strings
        )


def _nodes_below(structure: FeatureStructure, node: int, deleted: frozenset[int]) -> set[int]:
    return closure([node], lambda n: [to for f, to in structure.arcs(n) if n or f not in deleted])


def _whole(path: Path) -> Path:
    return path if path[-1:] == (_BELOW,) else (*path, _BELOW)


def _bounded(path: Path) -> Path:
    return path if len(path) <= _DEEPEST else _whole(path[: _DEEPEST // 2])


def _view(paths: frozenset[Path]) -> View:
    root = View()
    for path in paths:
        view = root
        for feature in path:
            if feature == _BELOW:
                view.is_whole = True
            else:
                view = view.children.get(feature) or view.children.setdefault(
                    feature, View((*view.path, feature))
                )
    return root
