"""A look at whether a formula is already true or false of a node, which asserts nothing."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import Any

from tfs.logic.formula import (
    ALL,
    ANY,
    DEFERRED,
    DEFINED,
    HAS,
    IS,
    IS_NOT,
    LACKS,
    SAME,
    All,
    Either,
    Equation,
    Formula,
    Has,
    Is,
    IsNot,
    Path,
    Switch,
)
from tfs.logic.hierarchy import TOP
from tfs.logic.store import Node, Store, find

_FUEL = 6  # how many defined types deep to look
_FEW = 3  # alternatives that are quicker to look at than to index


class Survey:
    """Verdicts are True, False, or None for not yet known."""

    def __init__(self, store: Store) -> None:
        self.store = store
        self.informed = False  # whether it met a string: a choice there is led by data
        self.vague: list[Node] = []  # nodes that said too little

    def alternatives(self, node: Node, formula: Either) -> list[Formula] | None:
        """Those that may still hold; None if one holds already."""
        node = find(node)
        possible = []
        for part in self._candidates(node, formula):
            verdict = self.verdict(node, part)
            if verdict:
                return None
            if verdict is None:
                possible.append(part)
        return possible

    def verdict(self, node: Node, part: Any, fuel: int = _FUEL, below: bool = False) -> bool | None:
        kind = part.kind
        while kind == HAS:
            child = self._step(node, part.feature)
            if not child:
                return None if child is None else False
            node, part, below = child, part.value, True
            while node.forward is not None:
                node = node.forward
            kind = part.kind
        if kind == IS:
            return self._is(node, part.type)
        if kind == ALL:
            result: bool | None = True
            for conjunct in part.parts:
                verdict = self.verdict(node, conjunct, fuel, below)
                if not verdict:
                    if verdict is False:
                        return False
                    result = None
            return result
        if kind == ANY:
            result = False
            for alternative in self._candidates(node, part):
                verdict = self.verdict(node, alternative, fuel, below)
                if verdict:
                    return True
                if verdict is None:
                    result = None
            return result
        if kind in (DEFINED, DEFERRED):
            if part in node.marks:
                return True
            if part.opposite in node.marks:
                return False
            if kind == DEFERRED or not fuel or (below and part.recursive):
                return None
            return self.verdict(node, part.body, fuel - 1, below)
        if kind == IS_NOT:
            return self._is_not(node, part)
        if kind == LACKS:
            child = self._child(node, part.feature)
            return None if child is None else not child
        return self._equation(node, part)

    def _is(self, node: Node, type: int) -> bool | None:
        if node.type == TOP and not node.excluded and type != TOP:
            self.vague.append(node)
            return None
        if not self.informed and self.store.is_string(node.type):
            self.informed = True
        lower = self.store.meet(node.type, type)
        if lower == node.type:
            return True
        if lower < 0 or (node.excluded and self.store.violates(node, lower, node.excluded)):
            return False
        self.vague.append(node)
        return None

    def _is_not(self, node: Node, formula: IsNot) -> bool | None:
        if formula.strings and self.store.is_string(node.type):
            self.informed = True
            return node.type not in formula.types
        verdicts = {self._is(node, type) for type in formula.types}
        return False if True in verdicts else None if None in verdicts else True

    def _step(self, node: Node, feature: int) -> Any:
        child = None if node.arcs is None else node.arcs.get(feature)
        return self._child(node, feature) if child is None else child

    def _child(self, node: Node, feature: int) -> Any:
        """The value of a feature; False if it can have none; None if it has none yet."""
        introducer = self.store.introducer(feature)
        if introducer != TOP:
            verdict = self._is(node, introducer)
            return verdict and self.store.arcs(node).get(feature)
        if feature >= 0 and (~feature in node.excluded or self.store.is_string(node.type)):
            return False
        return (node.arcs or {}).get(feature)

    def follow(self, node: Node, path: Path) -> Any:
        """The node at a path, or else False or None as for one feature."""
        for feature in path:
            child = self._step(node, feature)
            if not child:
                return child
            node = child
            while node.forward is not None:
                node = node.forward
        return node

    def _equation(self, node: Node, formula: Equation) -> bool | None:
        left, right = self.follow(node, formula.left), self.follow(node, formula.right)
        if left is False or right is False:
            return False
        strings = len([end for end in (left, right) if end and self.store.is_string(end.type)])
        if strings:
            self.informed = True
        if left is None or right is None:
            return None
        if left is right or (strings == 2 and left.type == right.type):
            return formula.kind == SAME
        return None if self.store.meet(left.type, right.type) >= 0 else formula.kind != SAME

    def _candidates(self, node: Node, formula: Either) -> Sequence[Formula]:
        if len(formula.parts) <= _FEW:
            return formula.parts
        if formula.switch is None:
            formula.switch = self._switch(formula)
        path, by_string, otherwise = formula.switch
        selector = by_string and self.follow(node, path)
        if not selector or not self.store.is_string(selector.type):
            return formula.parts
        self.informed = True
        return by_string.get(selector.type, otherwise)

    def _switch(self, formula: Either) -> Switch:
        wanted = [dict(self._strings_wanted(part, ())) for part in formula.parts]
        common = Counter(path for strings in wanted for path in strings).most_common(1)
        path = common[0][0] if common else ()
        indices: dict[int, list[int]] = {}
        for index, strings in enumerate(wanted):
            for string in strings.get(path, ()):
                indices.setdefault(string, []).append(index)
        rest = [index for index, strings in enumerate(wanted) if path not in strings]
        by_string = {
            string: tuple(formula.parts[index] for index in sorted({*some, *rest}))
            for string, some in indices.items()
        }
        return Switch(path, by_string, tuple(formula.parts[index] for index in rest))

    def _strings_wanted(self, formula: Formula, path: Path) -> list[tuple[Path, list[int]]]:
        if isinstance(formula, Has):
            return self._strings_wanted(formula.value, (*path, formula.feature))
        if isinstance(formula, All):
            return [row for part in formula.parts for row in self._strings_wanted(part, path)]
        parts = formula.parts if isinstance(formula, Either) else (formula,)
        strings = [p.type for p in parts if isinstance(p, Is) and self.store.is_string(p.type)]
        return [(path, strings)] if len(strings) == len(parts) else []
