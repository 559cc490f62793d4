"""A slow unifier that remembers the source of all that it knows.

Each path that is mentioned gets a cell of its own. Cells that are one node form a class, and the
links that joined them form a proof forest (Nieuwenhuis and Oliveras 2005), from which the
coreferences between any two can be read back.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

from tfs.limits import exceeded, limit
from tfs.logic import formula as f
from tfs.logic.formula import Formula, Origin
from tfs.logic.hierarchy import TOP
from tfs.logic.theory import Theory

_FUEL = 8  # how many defined types deep to go unasked


class Cause(NamedTuple):
    """Why a formula was applied at a cell: it is a type's constraint, or a part of fact `by`."""

    cell: Cell
    by: Fact | None = None  # a defined type, or the disjunction that it is an alternative of
    support: tuple[Fact, ...] = ()  # what gave the cell its type
    type: int | None = None  # whose constraint it is, if that is known


class Fact(NamedTuple):
    """A formula that was applied at a cell, with its source line and its cause.

    If the formula is a `Has`, `type` is the type that introduces its feature.
    """

    cell: Cell
    formula: Any
    origin: Origin | None
    cause: Cause | None
    type: int = TOP


class Link(NamedTuple):
    """Why two cells are one node: an equation, or with no fact, because their parents are."""

    one: Cell
    other: Cell
    fact: Fact | None


class Cell:
    """The value at one path, such as AGR.NUMBER. It has nothing to do with a paradigm's cells.

    Coreferent cells form a union-find class. The attributes from `size` on describe the whole
    class, and are kept in its representative.
    """

    __slots__ = (
        *("parent", "feature", "made", "expected", "children", "forward", "link"),
        *("size", "type", "facts", "denials", "marks", "applied", "arcs"),
    )

    def __init__(self, parent: Cell | None = None, feature: int = 0) -> None:
        self.parent = parent
        self.feature = feature
        self.made: Fact | None = None
        self.expected: tuple[Fact, ...] = ()  # defined types and disjunctions, not yet opened
        self.children: dict[int, Cell] = _NO_ARCS
        self.forward: Cell | None = None
        self.link: Link | None = None
        self.size = 1
        self.type = TOP
        self.facts: tuple[Fact, ...] = ()  # those that narrowed the type
        self.denials: tuple[Fact, ...] = ()
        self.marks: tuple[Fact, ...] = ()
        self.applied: frozenset[int] = _NO_TYPES
        self.arcs: dict[int, Cell] = _NO_ARCS

    def find(self) -> Cell:
        cell = self
        while cell.forward is not None:
            cell = cell.forward
        return cell


# Values are replaced and never changed in place, so they can be shared, and a trail restores them.
_NO_ARCS: dict[int, Cell] = {}
_NO_TYPES: frozenset[int] = frozenset()


class ConflictError(Exception):
    """Facts that cannot hold together, the older on the left. The tracer is left as it was then."""

    def __init__(self, kind: str, left: tuple[Fact, ...], right: tuple[Fact, ...] = ()) -> None:
        self.kind = kind
        self.left = left
        self.right = right


class Tracer:
    """Applies formulas to cells, and records each as a `Fact`. A clash raises ConflictError."""

    def __init__(self, theory: Theory, *, check_cores: bool) -> None:
        self.theory = theory
        self.grammar = theory.grammar
        self.hierarchy = theory.grammar.hierarchy
        self.root = Cell()
        self.choices: list[Fact] = []  # the disjunctions met in the innermost trial
        self.endless: Fact | None = None  # a type that its own constraint called for again
        self._check_cores = check_cores  # whether to stop at a type that is inconsistent
        self._distinct: list[Link] = []
        self._untyped: deque[Cell] = deque()  # their types' constraints are yet to be applied
        self._unopened: deque[tuple[Fact, int]] = deque()
        self._trail: list[tuple[Cell, list[Any]]] | None = None
        self._constraints: dict[int, list[Formula]] = {}
        self._lineages: dict[int, list[int]] = {}
        self._work = limit("steps")

    @contextmanager
    def trial(self, *, alone: bool = False) -> Iterator[None]:
        """Undo what is done within. `alone` sets aside the constraints that are still to apply."""
        before = self._trail, self._untyped, self._unopened, self._distinct, self.choices
        trail: list[tuple[Cell, list[Any]]] = []
        self._trail, self._distinct, self.choices = trail, self._distinct.copy(), []
        self._untyped = deque(() if alone else self._untyped)
        self._unopened = deque(() if alone else self._unopened)
        try:
            yield
        finally:
            for cell, values in reversed(trail):
                for name, value in zip(Cell.__slots__, values, strict=True):
                    setattr(cell, name, value)
            self._trail, self._untyped, self._unopened, self._distinct, self.choices = before

    def _save(self, cell: Cell) -> None:
        if self._trail is not None:
            self._trail.append((cell, [getattr(cell, name) for name in Cell.__slots__]))

    def add(self, cell: Cell, formula: Formula, cause: Cause | None, fuel: int = 0) -> None:
        """Apply a formula. With `fuel`, the defined types in it are opened by `settle`."""
        self._work += 0 if fuel else 50
        stack: list[tuple[Cell, Any, Origin | None]] = [(cell, formula, None)]
        while stack:
            cell, part, origin = stack.pop()
            kind = part.kind
            # A defined type has the origin of its definition, so its use goes by what encloses it.
            if kind != f.DEFINED:
                origin = part.origin or origin
            if kind == f.HAS:
                stack.append((self.child(cell, part.feature, origin, cause), part.value, origin))
            elif kind == f.ALL:
                stack += [(cell, conjunct, origin) for conjunct in part.parts[::-1]]
            elif kind == f.IS:
                self._narrow(Fact(cell, part, origin, cause, part.type))
            elif kind in (f.IS_NOT, f.LACKS):
                self._deny(Fact(cell, part, origin, cause))
            elif kind in (f.SAME, f.DISTINCT):
                ends = [cell, cell]
                for end, path in enumerate((part.left, part.right)):
                    for feature in path:
                        ends[end] = self.child(ends[end], feature, origin, cause)
                link = Link(ends[0], ends[1], Fact(cell, part, origin, cause))
                if kind == f.SAME:
                    self._merge(link)
                else:
                    self._distinct.append(link)
            else:
                self._expect(Fact(cell, part, origin, cause), fuel)

    def _expect(self, fact: Fact, fuel: int) -> None:
        cell, formula, node = fact.cell, fact.formula, fact.cell.find()
        self._save(cell)
        cell.expected += (fact,)
        if formula.kind == f.ANY:
            if not formula.parts:
                raise ConflictError("unsatisfiable", (fact,))
            self.choices.append(fact)
        elif all(mark.formula is not formula for mark in node.marks):
            self._save(node)
            self._check_marks(node.marks, (fact,))
            node.marks += (fact,)
            if fuel and formula.kind == f.DEFINED:
                self._unopened.append((fact, fuel if formula.given else fuel - 1))

    def child(
        self, cell: Cell, feature: int, origin: Origin | None = None, cause: Cause | None = None
    ) -> Cell:
        child = cell.children.get(feature)
        if child is not None:
            return child
        child, node = Cell(cell, feature), cell.find()
        self._save(cell)
        cell.children = {**cell.children, feature: child}
        if feature in node.arcs:
            self._merge(Link(node.arcs[feature], child, None))
            return child
        self._save(node)
        node.arcs = {**node.arcs, feature: child}
        if feature >= 0:
            introducer = self.grammar.features.introducer(feature)
            child.made = fact = Fact(cell, feature, origin, cause, introducer)
            if introducer == TOP:
                self._deny(fact)  # a node with an open feature is no string
            else:
                self._narrow(fact)
        return child

    def _narrow(self, fact: Fact) -> None:
        node = fact.cell.find()
        lower = self.hierarchy.meet(node.type, fact.type)
        if lower < 0:
            raise ConflictError("types", node.facts, (fact,))
        if lower != node.type:
            if self._check_cores and self.theory.blueprint(fact.type) is None:
                raise ConflictError("inconsistent-type", (fact,))
            self._save(node)
            node.type = lower
            node.facts += (fact,)
            self._untyped.append(node)
            self._check_denials(node, node.denials)

    def _deny(self, fact: Fact) -> None:
        node = fact.cell.find()
        self._save(node)
        node.denials += (fact,)
        self._check_denials(node, node.denials)

    def _check_denials(self, node: Cell, denials: tuple[Fact, ...]) -> None:
        subsumes = self.hierarchy.subsumes
        for denial in denials:
            formula = denial.formula
            if isinstance(formula, int):
                if subsumes(self.hierarchy.string_type, node.type):
                    raise ConflictError("types", node.facts, (denial,))
            elif formula.kind == f.IS_NOT:
                if any(subsumes(denied, node.type) for denied in formula.types):
                    raise ConflictError("negation", node.facts, (denial,))
            elif (child := node.arcs.get(formula.feature)) and child.made:
                raise ConflictError("negation", (child.made,), (denial,))

    def _check_marks(self, old: tuple[Fact, ...], new: tuple[Fact, ...]) -> None:
        for one in old:
            for other in new:
                if one.formula.opposite is other.formula:
                    raise ConflictError("negation", (one,), (other,))

    def _merge(self, link: Link) -> None:
        pending = deque([link])
        while pending:
            link = pending.popleft()
            one, other = link.one.find(), link.other.find()
            if one is other:
                continue
            kept, gone, end = (
                (one, other, link.other) if one.size >= other.size else (other, one, link.one)
            )
            self._hang(end, link)
            lower = self.hierarchy.meet(one.type, other.type)
            if lower < 0:
                raise ConflictError("types", one.facts, other.facts)
            self._check_marks(one.marks, other.marks)
            self._save(kept)
            self._save(gone)
            gone.forward = kept
            kept.size += gone.size
            if lower not in (one.type, other.type):
                kept.facts = one.facts + other.facts
                self._untyped.append(kept)
            elif lower != kept.type:
                kept.facts = gone.facts
            kept.type = lower
            if gone.applied:
                kept.applied |= gone.applied
            kept.marks += gone.marks
            kept.denials += gone.denials
            if gone.arcs:
                pending += [
                    Link(child, other.arcs[feature], None)
                    for feature, child in one.arcs.items()
                    if feature in other.arcs
                ]
                kept.arcs = {**gone.arcs, **kept.arcs}
            self._check_denials(kept, kept.denials)

    def _hang(self, cell: Cell, link: Link | None) -> None:
        """Make a cell the root of its proof tree, and hang that on a new link."""
        while link is not None:
            self._save(cell)
            cell.link, link = link, cell.link
            if link is not None:
                cell = across(link, cell)

    def settle(self) -> None:
        """Apply the constraint of every node's type, and open defined types, nearest first."""
        while self._unopened or self._untyped:
            self._work -= 1
            if self._work < 0:
                raise exceeded("steps", "no explanation was found in {} steps")
            if self._unopened:
                fact, fuel = self._unopened.popleft()
                self.add(fact.cell, fact.formula.body, Cause(fact.cell, fact), fuel)
            else:
                self._constrain(self._untyped.popleft())

    def _constrain(self, cell: Cell) -> None:
        hierarchy, node = self.hierarchy, cell.find()
        type, facts = node.type, node.facts
        if type not in self._lineages:
            self._lineages[type] = [*hierarchy.ancestors(type), type]
        fresh = [t for t in self._lineages[type] if t not in node.applied and self._constraint(t)]
        if fresh:
            self._save(node)
            node.applied = node.applied.union(fresh)
        for t in fresh:
            support = self.support(facts, t)
            if self._repeats(t, support):
                self.endless = self.endless or support[0]
                continue
            for formula in self._constraints[t]:
                at = support[-1].cell
                self.add(at, formula, Cause(at, None, support, t), _FUEL)

    def _constraint(self, type: int) -> list[Formula]:
        """What a type's own definitions say, apart from its parents."""
        if type not in self._constraints:
            self._constraints[type] = [
                formula
                for formula in map(self.theory.definition, self.grammar.definitions(type))
                if any(part.kind != f.IS for part in getattr(formula, "parts", [formula]))
            ]
        return self._constraints[type]

    def _repeats(self, type: int, support: tuple[Fact, ...]) -> bool:
        cause = support[0].cause if len(support) == 1 else None
        while cause is not None and cause.type != type:
            if cause.by is not None:
                cause = cause.by.cause if cause.by.formula.kind == f.DEFINED else None
            elif cause.type is not None and len(cause.support) == 1:
                cause = cause.support[0].cause
            else:
                return False
        return cause is not None

    def support(self, facts: tuple[Fact, ...], type: int) -> tuple[Fact, ...]:
        """As few of the facts as make a node have a type; none if they do not."""
        subsumes = self.hierarchy.subsumes
        for fact in facts:
            if subsumes(type, fact.type):
                return (fact,)
        if not subsumes(type, self.meet(facts)):
            return ()
        for fact in facts[::-1]:
            fewer = tuple(other for other in facts if other is not fact)
            if subsumes(type, self.meet(fewer)):
                facts = fewer
        return facts

    def meet(self, facts: tuple[Fact, ...]) -> int:
        type = TOP
        for fact in facts:
            type = self.hierarchy.meet(type, fact.type)
        return type

    def broken_inequation(self) -> Link | None:
        for link in self._distinct:
            one, other = link.one.find(), link.other.find()
            if one is other or (
                one.type == other.type and self.hierarchy.text(one.type) is not None
            ):
                return link
        return None

    def cycle(self) -> tuple[Cell, Cell] | None:
        """A cell, and one below it that is the same node."""
        open_at = {self.root.find(): 0}
        finished: set[Cell] = set()
        stack = [(self.root.find(), iter(self.root.find().arcs.items()), 0)]
        while stack:
            node, arcs, _ = stack[-1]
            for feature, child in arcs:
                child = child.find()
                if feature < 0 or child in finished:
                    continue
                if child in open_at:
                    cells = [self.root]
                    for step in (*(frame[2] for frame in stack[1:]), feature):
                        cells.append(self.child(cells[-1], step))
                    return cells[open_at[child]], cells[-1]
                open_at[child] = len(stack)
                stack.append((child, iter(child.arcs.items()), feature))
                break
            else:
                finished.add(node)
                stack.pop()
        return None


def across(link: Link, cell: Cell) -> Cell:
    return link.other if link.one is cell else link.one
