"""The table of lexical rules as a transducer, which writes an entry and then its rules in order.

A prefix is read before the stem, and its rule is written after. Remembering it in the state takes
a copy of all the stems for each sequence of prefixes. Where that is too many, flag diacritics do
the remembering (Beesley and Karttunen 2003): the flag PREFIXn holds the nth prefix from the left.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from functools import cache

from tfs.automata.ambiguity import END, Link
from tfs.compiler.chains.analysis import ChainTable, Hit
from tfs.compiler.table.flattening import FLAG, Output
from tfs.compiler.tfsc import Image, unpack
from tfs.errors import Message
from tfs.graphs import closure, components
from tfs.limits import exceeded, limit
from tfs.progress import notice

_WITHOUT_FLAGS = 300_000  # integers in all the copies of the table
_Stack = tuple[int, ...]


def flattened_chains(image: Image, has_flags: bool) -> tuple[list[list[Link]], list[Output]]:
    """`has_flags` says whether the tool that is to read it knows flag diacritics."""
    return _Flattening(image, has_flags).transducer()


class _Flattening:
    def __init__(self, image: Image, has_flags: bool) -> None:
        self._table = table = ChainTable(image)
        self._lemmas, self._tags = unpack(image.lemmas), unpack(image.tags)
        self._outer: dict[int, set[int | None]] = {}  # the prefixes that may stand just before each
        following = cache(self._popped_next)
        for state in closure([0], self._successors):
            for hit, target in table.row(state)[1]:
                if hit.pops is not None:
                    self._outer.setdefault(hit.pops, set()).update(following(target))
        # For each depth, the prefixes that may be there, with the number of stacks below each.
        self._levels: list[Counter[int | None]] = [Counter([None])]
        while self._levels[-1] and len(self._levels) <= table.bounds.affixes:
            last = self._levels[-1]
            ways = {p: sum(last[each] for each in outer) for p, outer in self._outer.items()}
            self._levels.append(+Counter[int | None](ways))
        stacks = sum(level.total() for level in self._levels)
        self._uses_flags = has_flags and stacks > 1 and stacks * len(image.table) > _WITHOUT_FLAGS
        self._most = limit("states") + len(image.table)
        if self._passes_bounds():
            text = "the transducer does not count rules, so it has chains too long for tfs analyze"
            notice.get()(Message(text, None, "warning"))

    def _passes_bounds(self) -> bool:
        bounds, most = self._table.bounds, {END: (0, 0)}  # the rules and affixes that may follow
        for state, *others in components([0], self._successors):
            rows = [self._table.row(each) for each in (state, *others)]
            onward = [(hit.rule, to) for _, hits in rows for hit, to in hits]
            onward += [(None, to) for arcs, _ in rows for to in arcs.values()]
            if any(rule is not None and to not in most for rule, to in onward):
                return True  # a rule in a loop
            onward = [(rule, to) for rule, to in onward if to in most]
            rules = max((most[to][0] + (rule is not None) for rule, to in onward), default=0)
            affixes = max(
                (most[to][1] + (rule in bounds.affixing) for rule, to in onward), default=0
            )
            most.update(dict.fromkeys((state, *others), (rules, affixes)))
        return most[0][0] > bounds.rules or most[0][1] > bounds.affixes

    def _successors(self, state: int, *, pops: bool = True) -> list[int]:
        arcs, hits = self._table.row(state)
        onward = (to for hit, to in hits if to != END and (pops or hit.pops is None))
        return [*arcs.values(), *onward]

    def _popped_next(self, state: int) -> set[int | None]:
        """None stands for the end of the word."""
        states = closure([state], lambda each: self._successors(each, pops=False))
        hits = (pair for each in states for pair in self._table.row(each)[1])
        return {hit.pops for hit, target in hits if target == END or hit.pops is not None}

    def transducer(self) -> tuple[list[list[Link]], list[Output]]:
        places: list[tuple[int, _Stack]] = [(0, ())]
        numbers = {places[0]: 0}
        outputs: dict[Output, int] = {}
        links: list[list[Link]] = []

        def number(state: int, stack: _Stack) -> int:
            if state != END and numbers.setdefault((state, stack), len(places)) == len(places):
                places.append((state, stack))
            return numbers.get((state, stack), END)

        for state, stack in places:
            arcs, hits = self._table.row(state)
            links.append([(True, letter, number(to, stack)) for letter, to in arcs.items()])
            for hit, target in hits:
                lemma = None if hit.lemma is None else self._lemmas[hit.lemma]
                tags = () if hit.rule is None else (self._tags[hit.rule],)
                for flags, after in self._ways(hit, target, stack):
                    output = lemma, (*(f"{FLAG}@{flag}@" for flag in flags), *tags)
                    written = outputs.setdefault(output, len(outputs))
                    links[-1].append((False, written, number(target, after)))
            if len(places) > self._most:
                text = "without flag diacritics, which only foma and HFST have, the prefixes need"
                raise exceeded("states", text + " more than {} states")
        return links, list(outputs)

    def _ways(self, hit: Hit, target: int, stack: _Stack) -> Iterator[tuple[list[str], _Stack]]:
        """The flags on each way to take a hit, and the stack after it."""
        if self._uses_flags:
            yield from ((flags, ()) for flags in self._flags(hit, target))
        elif hit.pushes is not None:
            outer = self._outer.get(hit.pushes, ())
            if (stack[-1] if stack else None) in outer and len(stack) + 1 < len(self._levels):
                yield [], (*stack, hit.pushes)
        elif hit.pops is not None:
            if stack[-1:] == (hit.pops,):
                yield [], stack[:-1]
        elif target != END or not stack:
            yield [], stack

    def _flags(self, hit: Hit, target: int) -> Iterator[list[str]]:
        if hit.pushes is None and hit.pops is None:
            yield ["D.PREFIX1"] * (target == END)
            return
        for depth, level in enumerate(self._levels):
            flag = f"PREFIX{depth}"
            if hit.pops is not None and hit.pops in level:
                yield [f"R.{flag}.p{hit.pops}", f"D.PREFIX{depth + 1}", f"C.{flag}"]
            elif hit.pushes is not None and hit.pushes in level:
                for outer in self._levels[depth - 1]:
                    if outer in self._outer[hit.pushes]:
                        after = [f"R.PREFIX{depth - 1}.p{outer}"] * (outer is not None)
                        yield [*after, f"D.{flag}", f"P.{flag}.p{hit.pushes}"]
