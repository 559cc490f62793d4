"""All that is worked out from a document before any unification, in a form that can be stored."""

from __future__ import annotations

from array import array
from dataclasses import dataclass, field

from tfs.errors import Message
from tfs.logic.features import Features
from tfs.logic.hierarchy import Hierarchy
from tfs.logic.skeleton import Skeleton


@dataclass(slots=True)
class Skeletons:
    """The skeletons of the declared types and then the instances, by position."""

    programs: array[int] = field(default_factory=lambda: array("i"))
    starts: list[int] = field(default_factory=lambda: [0])
    operands: dict[int, list[str]] = field(default_factory=dict)
    residual: set[int] = field(default_factory=set)
    faulty: set[int] = field(default_factory=set)

    def append(self, skeleton: Skeleton) -> None:
        position = len(self.starts) - 1
        self.programs.fromlist(skeleton.program)
        self.starts.append(len(self.programs))
        if skeleton.operands:
            self.operands[position] = skeleton.operands
        if skeleton.residue:
            self.residual.add(position)
        if skeleton.faulty:
            self.faulty.add(position)

    def program(self, position: int) -> array[int]:
        return self.programs[self.starts[position] : self.starts[position + 1]]


@dataclass(slots=True)
class Signature:
    """A grammar's hierarchy, features and skeletons: what the cache stores between runs."""

    hierarchy: Hierarchy
    features: Features
    skeletons: Skeletons
    statuses: dict[str, str | None]  # of the instances, in the order of their skeletons
    capitalized: dict[str, str]  # the instances whose names are not their keys
    messages: list[Message]
    # The key, file and offset of each definition that may bear on the order of rules, as read.
    ordering: list[tuple[str, str, int]] = field(default_factory=list)
