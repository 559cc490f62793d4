"""All that is worked out from a document before any unification, in a form that can be stored."""

from __future__ import annotations

from array import array
from dataclasses import dataclass, field

from tfs.errors import Message
from tfs.logic.bounds import missing_bounds
from tfs.logic.declarations import Declarations, sort_definitions
from tfs.logic.faults import Faults
from tfs.logic.features import Features, find_lists, list_type_keys
from tfs.logic.hierarchy import Hierarchy
from tfs.logic.inheritance import Inheritance
from tfs.logic.introduction import introduce_features
from tfs.logic.skeleton import Skeleton, SkeletonWriter
from tfs.syntax.document import Document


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
    hierarchy: Hierarchy
    features: Features
    skeletons: Skeletons
    defined: list[str]
    statuses: dict[str, str | None]  # of the instances, in the order of their skeletons
    settings: dict[str, list[str]]
    messages: list[Message]


def analyse(document: Document) -> tuple[Signature, Declarations]:
    faults = Faults(document.messages)
    declarations = sort_definitions(document.definitions, faults)
    types, instances = declarations.types, declarations.instances
    inheritance = Inheritance(declarations, list_type_keys(document.settings, types), faults)
    ids = {key: t for t, key in enumerate(inheritance.order)}
    parents = [[ids[parent] for parent in inheritance.parents[key]] for key in ids]
    names = [types[key][0].name if types[key] else key for key in ids]
    hierarchy = Hierarchy(names, parents, missing_bounds(parents))
    features = introduce_features(inheritance, hierarchy, faults)
    lists = find_lists(document.settings, hierarchy, features)
    writer = SkeletonWriter(hierarchy, features, lists, declarations.defined, instances, faults)

    written = {key: writer.of_definitions(definitions) for key, definitions in types.items()}
    skeletons = Skeletons()
    for key in ids:
        skeletons.append(written.pop(key))
    skeletons.faulty.update(ids[key] for key in inheritance.orphans)
    for definitions in declarations.defined.values():
        writer.of_definitions(definitions)
    for definitions in instances.values():
        skeletons.append(writer.of_definitions(definitions))

    statuses = {key: definitions[0].status for key, definitions in instances.items()}
    defined = list(declarations.defined)
    signature = Signature(
        hierarchy, features, skeletons, defined, statuses, document.settings, faults.messages()
    )
    return signature, declarations
