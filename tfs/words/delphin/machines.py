"""An automaton over lexical rules, as each stage of compiling them hands it to the next."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import Generic, TypeVar

from tfs.graphs import closure, predecessors
from tfs.rules.regular import RuleSet
from tfs.words.delphin.chain_solver import Stem

Label = TypeVar("Label", bound=Hashable)
Sounds = RuleSet | None  # the two-level and replace rules of a word, if it has any


@dataclass
class Machine(Generic[Label]):
    """A chain is a path from a stem's state to one with `endings`, which are its sound rules."""

    starts: list[tuple[Stem, int]] = field(default_factory=list)
    arcs: list[list[tuple[Label, int]]] = field(default_factory=list)
    endings: list[frozenset[Sounds]] = field(default_factory=list)

    def add_state(self, endings: frozenset[Sounds]) -> int:
        self.arcs.append([])
        self.endings.append(endings)
        return len(self.arcs) - 1

    def sources(self) -> dict[int, list[int]]:
        return predecessors({n: {to for _, to in arcs} for n, arcs in enumerate(self.arcs)})

    def reduced(self, keeps: Callable[[Sounds], bool] = lambda _: True) -> Machine[Label]:
        """Without dead ends, and with one state for all that go on alike (Moore 1956)."""
        endings = [frozenset(filter(keeps, each)) for each in self.endings]
        live = closure((n for n, each in enumerate(endings) if each), self.sources().__getitem__)
        labels: dict[Label, int] = {}
        rows = {
            n: [(labels.setdefault(label, len(labels)), to) for label, to in arcs if to in live]
            for n, arcs in enumerate(self.arcs)
            if n in live
        }
        blocks, count = dict.fromkeys(rows, 0), 0
        while True:
            numbers: dict[object, int] = {}
            blocks = {
                n: numbers.setdefault(
                    (endings[n], frozenset([(label, blocks[to]) for label, to in row])),
                    len(numbers),
                )
                for n, row in rows.items()
            }
            if len(numbers) == count:
                break
            count = len(numbers)
        starts = dict.fromkeys((stem, blocks[n]) for stem, n in self.starts if n in live)
        reduced: Machine[Label] = Machine(list(starts))
        for n, block in blocks.items():
            if block == len(reduced.arcs):
                reduced.add_state(endings[n])
                arcs = ((label, blocks[to]) for label, to in self.arcs[n] if to in live)
                reduced.arcs[block] += dict.fromkeys(arcs)
        return reduced
