"""The hierarchy of declared types, closed under greatest lower bounds."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from unicodedata import normalize

from tfs.logic.bounds import Codes, members, supertypes_of
from tfs.logic.patterns import matches

TOP = 0
BOTTOM = -1
_MOST_MEETS = 500_000  # that are remembered; all pairs of a large hierarchy would fill the memory

Literal = str | tuple[str, ...]  # a string, or regular expressions that must all match


class Hierarchy:
    """Types are numbers: the declared ones, parents first; the added bounds; then the strings.

    `parents`, `children` and `ancestors` answer with declared types only, as the author knows them.
    """

    def __init__(self, names: list[str], parents: list[list[int]], bounds: list[list[int]]) -> None:
        self._names = names
        self._parents = parents
        self._bounds = bounds
        self.declared_count = len(names)
        self.added_count = len(bounds)
        self.size = len(names) + len(bounds)
        self.ids = {name.lower(): t for t, name in enumerate(names)}  # of the declared types
        self.string_type = self.ids["string"]
        self._codes = codes = Codes(parents)
        self._added: dict[int, int] = {}
        for bound, greatest in enumerate(bounds, len(names)):
            code = 0
            for t in greatest:
                code |= codes[t]
            self._added[code] = bound
            codes[bound] = code
        self.meets: dict[int, int] = {}  # those found so far, by `lesser << 32 | greater`
        self.literals: list[Literal] = []
        self._literal_ids: dict[Literal, int] = {}

    def find(self, key: str) -> int | None:
        """The type with this name in lower case."""
        found = self.ids.get(key)
        if found is None and key.startswith("glbtype"):
            return self._added_ids.get(key)
        return found

    def name(self, t: int) -> str:
        if t == BOTTOM:
            return "*bottom*"
        if t < self.declared_count:
            return self._names[t]
        if t < self.size:
            return self._added_names[t - self.declared_count]
        literal = self.literals[t - self.size]
        if isinstance(literal, str):
            return '"' + literal.replace("\\", "\\\\").replace('"', '\\"') + '"'
        return " & ".join(literal)

    def describe(self, t: int) -> str:
        """The name, but for an added bound the declared types that it joins."""
        return " & ".join(map(self.name, self.parents(t))) if self.is_added(t) else self.name(t)

    def is_added(self, t: int) -> bool:
        return self.declared_count <= t < self.size

    def parents(self, t: int) -> list[int]:
        if t < self.declared_count:
            return self._parents[t]
        if t >= self.size:
            return [self.string_type]
        lowest = []
        rest = self._supertypes(t)
        while rest:
            lowest.append(rest.bit_length() - 1)
            rest ^= rest & (self._above[lowest[-1]] | 1 << lowest[-1])
        return lowest[::-1]

    def children(self, t: int) -> list[int]:
        if t < self.declared_count:
            return self._children[t]
        return self._bounds[t - self.declared_count] if t < self.size else []

    def ancestors(self, t: int) -> list[int]:
        """The declared types strictly above t, the most general first."""
        return [*members(self._supertypes(t))][::-1]

    def ancestor_count(self, t: int) -> int:
        return self._supertypes(t).bit_count()

    def lineage_filter(self, test: Callable[[int], bool]) -> Callable[[int], list[int]]:
        """A function that gives those of a type and its ancestors that pass the test, in order.

        Each type is tested once, so a long chain does not cost the square of its length.
        """
        known = 0, 0  # the sets of types that were tested, and that passed

        def passing(t: int) -> list[int]:
            nonlocal known
            tested, passed = known
            lineage = self._supertypes(t) | 1 << t
            passed |= sum(1 << new for new in [*members(lineage & ~tested)][::-1] if test(new))
            known = tested | lineage, passed
            return [*members(lineage & passed)][::-1]

        return passing

    def meet(self, a: int, b: int) -> int:
        """The most general type below both, or BOTTOM."""
        if a > b:
            a, b = b, a
        if a in (b, TOP):
            return b
        if a == BOTTOM:
            return BOTTOM
        if b >= self.size:
            return self._meet_literal(a, b)
        found = self.meets.get(a << 32 | b)
        if found is None:
            common = self._codes[a] & self._codes[b]
            found = self.declared_count - common.bit_length()
            if not common:
                found = BOTTOM
            elif common != self._codes[found]:
                found = self._added[common]
            if len(self.meets) >= _MOST_MEETS:
                self.meets.clear()
            self.meets[a << 32 | b] = found
        return found

    def subsumes(self, general: int, specific: int) -> bool:
        return self.meet(general, specific) == specific

    def string(self, text: str) -> int:
        return self.intern(normalize("NFC", text))

    def regex(self, pattern: str) -> int:
        return self.intern((normalize("NFC", pattern),))

    def intern(self, literal: Literal) -> int:
        found = self._literal_ids.get(literal)
        if found is None:
            found = self._literal_ids[literal] = self.size + len(self.literals)
            self.literals.append(literal)
        return found

    def text(self, t: int) -> str | None:
        """The text of a string; None for any other type."""
        literal = self.literals[t - self.size] if t >= self.size else None
        return literal if isinstance(literal, str) else None

    def _meet_literal(self, a: int, b: int) -> int:
        if a < self.size:
            return b if self.meet(a, self.string_type) == self.string_type else BOTTOM
        first, second = self.literals[a - self.size], self.literals[b - self.size]
        if isinstance(first, str):
            fits = not isinstance(second, str) and all(matches(each, first) for each in second)
            return a if fits else BOTTOM
        if isinstance(second, str):
            return self._meet_literal(b, a)
        return self.intern(tuple(sorted({*first, *second})))

    def _supertypes(self, t: int) -> int:
        if t < self.declared_count:
            return self._above[t]
        if t >= self.size:
            return self._above[self.string_type] | 1 << self.string_type
        bits = -1
        for child in self.children(t):
            bits &= self._above[child]
        return bits

    @cached_property
    def _above(self) -> list[int]:
        return supertypes_of(self._parents)

    @cached_property
    def _children(self) -> list[list[int]]:
        children: list[list[int]] = [[] for _ in self._parents]
        for t, row in enumerate(self._parents):
            for parent in row:
                children[parent].append(t)
        return children

    @cached_property
    def _added_names(self) -> list[str]:
        names = (f"glbtype{number}" for number in range(1, self.size + 1))
        return [name for name in names if name not in self.ids][: self.added_count]

    @cached_property
    def _added_ids(self) -> dict[str, int]:
        return {name: t for t, name in enumerate(self._added_names, self.declared_count)}
