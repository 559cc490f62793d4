"""Type expansion: every node of a definition is unified with the constraint of its type.

So expanding `2sg` brings in all that its parent `agr` says. Only the conjunctive core is expanded
here; disjunctions and the like are left to the solver.

An *item* is what is expanded: a type by its number, or an instance by its key. When the unifier
needs constraints that are not yet expanded, it lists them and stops. They go on a stack and are
expanded first, and then it runs again. That avoids recursion through a deep hierarchy.
"""

from __future__ import annotations

from array import array
from collections.abc import Iterable
from threading import RLock

from tfs.limits import DEFAULTS, exceeded, limit
from tfs.logic.hierarchy import TOP
from tfs.logic.signature import Signature
from tfs.logic.unifier import ARC, OPERAND, TYPE, OverflowedError, Unifier
from tfs.progress import Progress

Item = int | str
_FAILED = array("i")
_NODES_A_STEP = 4
_INTEGERS_A_STEP = 200  # in the cores of all types together: 400 MB at the default limit


class Expander:
    """Expands the types and instances of one signature on demand, and keeps the results."""

    def __init__(self, signature: Signature) -> None:
        self._hierarchy = hierarchy = signature.hierarchy
        self._skeletons = signature.skeletons
        self.positions = {
            key: at for at, key in enumerate(signature.statuses, hierarchy.declared_count)
        }
        self._introducers = signature.features.introducers
        self._own_features: dict[int, list[int]] = {}
        for feature, t in enumerate(self._introducers):
            if t != TOP:
                self._own_features.setdefault(t, []).extend((ARC, 0, feature))
        self._type_cores: list[array[int] | None] = [None] * hierarchy.size
        self._stored = 0  # integers in the cores of types
        self._instance_cores: dict[str, array[int]] = {}
        self._unifier = Unifier(
            hierarchy.meet, self._type_cores, self._introducers, hierarchy.string_type
        )
        self._lock = RLock()  # the unifier's scratch arrays serve one caller at a time
        self._at_fault: set[Item] = set()  # those that failed, and not because another did
        self.lazy: set[int] = set()  # recursive types, whose own constraints the solver applies

    def core(self, item: Item) -> array[int] | None:
        if self._known(item) is None:
            with self._lock:
                self._expand(item)
        return self._known(item) or None

    def run(self, program: array[int], operands: list[array[int]]) -> array[int] | None:
        """The well-typed structure that a program describes, if there is one."""
        with self._lock:
            while self._attempt(TOP, program, operands):
                if not self._unifier.missing:
                    return self._unifier.copy()
                for t in self._unifier.missing:
                    self.core(t)
        return None

    def subsumes(self, general: array[int], specific: array[int]) -> bool:
        with self._lock:
            return self._unifier.subsumes(general, specific)

    def failures(self, progress: Progress | None) -> list[Item]:
        """Expand everything, and return the items whose failure no other failure explains."""
        hierarchy = self._hierarchy
        items: list[Item] = [*range(hierarchy.size), *self.positions]
        with self._lock:
            for done, item in enumerate(items):
                if progress and done % 256 == 0:
                    progress(done, len(items))
                if isinstance(item, int) or not self._holds(item):
                    self.core(item)
        if progress:
            progress(len(items), len(items))
        # A declared type is not expanded by way of the bounds above it, so it may repeat theirs.
        bounds = [t for t in self._at_fault if isinstance(t, int) and hierarchy.is_added(t)]
        return [
            item
            for item in items
            if item in self._at_fault
            and not self._names_faulty_type(item)
            and (
                isinstance(item, str)
                or not any(t != item and hierarchy.subsumes(t, item) for t in bounds)
            )
        ]

    def _names_faulty_type(self, item: Item) -> bool:
        """A type that lost a parent to an error clashes with much, which is no news."""
        hierarchy, skeletons = self._hierarchy, self._skeletons
        if not skeletons.faulty or (isinstance(item, int) and hierarchy.is_added(item)):
            return False
        program = skeletons.program(item if isinstance(item, int) else self.positions[item])
        steps = set(zip(program[::3], program[2::3], strict=True))
        named = {t for step, t in steps if step == TYPE}
        known = range(len(self._introducers))  # an unknown feature has been reported already
        named |= {self._introducers[f] for step, f in steps if step == ARC and f in known}
        above = {above for t in named for above in (t, *hierarchy.ancestors(t))}
        return any(t < hierarchy.declared_count for t in above & skeletons.faulty)

    def _holds(self, key: str) -> bool:
        """Whether an instance is plainly consistent. Its core is not built, to save memory."""
        position = self.positions[key]
        if position in self._skeletons.faulty or position in self._skeletons.operands:
            return False
        return self._attempt(TOP, self._skeletons.program(position), [])

    def _attempt(self, root: int, program: array[int], operands: list[array[int]]) -> bool:
        try:
            return self._unifier.run(root, program, operands, _NODES_A_STEP * limit("steps"))
        except OverflowedError:
            what = self._hierarchy.describe(root) if root != TOP else "a structure"
            raise exceeded("steps", f"{what} is still growing after {{}} steps") from None

    def _known(self, item: Item) -> array[int] | None:
        return self._type_cores[item] if isinstance(item, int) else self._instance_cores.get(item)

    def _store(self, item: Item, core: array[int]) -> None:
        if isinstance(item, int):
            # In a chain whose types each add a feature, the cores take its length squared.
            if self._stored + len(core) > _INTEGERS_A_STEP * max(limit("steps"), DEFAULTS["steps"]):
                what = self._hierarchy.describe(item)
                raise exceeded("steps", f"the types down to {what} are too large for {{}} steps")
            self._stored += len(core)
            self._type_cores[item] = core
        else:
            self._instance_cores[item] = core

    def _expand(self, goal: Item) -> None:
        path: dict[Item, list[Item]] = {goal: []}  # each item, and what it is waiting for
        while path:
            item = next(reversed(path))
            waiting = path[item]
            if not waiting:
                if self._known(item) is None:
                    waiting += self._try(item)
                if not waiting:
                    path.popitem()
            elif self._known(waiting[-1]) is not None:
                waiting.pop()
            elif waiting[-1] not in path:
                path[waiting[-1]] = []
            else:
                items = list(path)
                cycle = items[items.index(waiting[-1]) :]
                self._break(cycle)
                for member in cycle:
                    del path[member]
                path[cycle[0]] = []

    def _break(self, cycle: list[Item]) -> None:
        """Make lazy the types on a cycle that need the next one for a value, not as a parent."""
        hierarchy = self._hierarchy
        recursive = [
            t
            for t, needed in zip(cycle, [*cycle[1:], cycle[0]], strict=True)
            if isinstance(t, int)
            and t < hierarchy.declared_count
            and t not in self.lazy
            and needed not in hierarchy.parents(t)
        ]
        self.lazy.update(recursive)
        if not recursive:  # an instance names itself, or parents clash in an endless structure
            self._at_fault.add(cycle[0])
            self._store(cycle[0], _FAILED)

    def _try(self, item: Item) -> Iterable[Item]:
        """Expand an item, or else return what has to be expanded before it."""
        skeletons, hierarchy = self._skeletons, self._hierarchy
        needed: list[int] | list[str]
        if isinstance(item, str):
            root, position = TOP, self.positions[item]
            needed = skeletons.operands.get(position, [])
        else:
            root, position = item, -1 if hierarchy.is_added(item) else item
            needed = hierarchy.parents(item)
        cores = [self._known(each) for each in needed]
        operands = [core for core in cores if core]
        if None in cores:
            return needed
        if position in skeletons.faulty or len(operands) < len(needed):
            self._store(item, _FAILED)
            return ()
        program = array("i")
        if isinstance(item, int):
            for index in range(len(operands)):
                program.extend((OPERAND, 0, index))
        if position >= 0 and item not in self.lazy:
            program += skeletons.program(position)
        program.extend(self._own_features.get(root, ()))
        if not self._attempt(root, program, operands):
            if not self._unifier.doomed:
                self._at_fault.add(item)
            self._store(item, _FAILED)
        elif self._unifier.missing:
            return set(self._unifier.missing)
        else:
            self._store(item, self._unifier.copy())
        return ()
