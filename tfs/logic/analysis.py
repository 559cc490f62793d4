"""Builds a grammar's signature from its document: the hierarchy, features and skeletons.

It reports the faults that can be found without unification, such as an undefined type.
"""

from __future__ import annotations

import re

from tfs.errors import Location
from tfs.logic.bounds import missing_bounds
from tfs.logic.declarations import Declarations, sort_definitions, unread_features
from tfs.logic.faults import Faults
from tfs.logic.features import find_lists, list_type_keys
from tfs.logic.hierarchy import Hierarchy
from tfs.logic.inheritance import Inheritance
from tfs.logic.initial_states import InitialStates
from tfs.logic.introduction import introduce_features, warn_of_slips
from tfs.logic.lkb_refusals import warn_of_lkb_refusals
from tfs.logic.signature import Signature, Skeletons
from tfs.logic.skeleton import SkeletonWriter
from tfs.syntax.document import Document

_ORDERING = re.compile(r"->|[bB](?i:efore)\s*\(")


def analyse(document: Document) -> tuple[Signature, Declarations]:
    faults = Faults(
        document.messages, document.unread | unread_features(document), document.missing
    )
    as_written = sort_definitions(document, faults)
    initial_states = InitialStates(as_written)
    declarations = initial_states.declarations
    types, instances = declarations.types, declarations.instances
    inheritance = Inheritance(declarations, list_type_keys(document.settings, types), faults)
    ids = {key: t for t, key in enumerate(inheritance.order)}
    parents = [[ids[parent] for parent in inheritance.parents[key]] for key in ids]
    names = [types[key][0].name if types[key] else key for key in ids]
    hierarchy = Hierarchy(names, parents, missing_bounds(parents, Location(str(document.top))))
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
    warn_of_slips(inheritance, hierarchy, features, skeletons.programs, faults)
    warn_of_lkb_refusals(document, faults)
    for error in initial_states.errors:
        faults.error(error.text, error.location or Location(str(document.top)))

    statuses = {key: definitions[0].status for key, definitions in instances.items()}
    capitalized = {key: each[0].name for key, each in instances.items() if each[0].name != key}
    signature = Signature(hierarchy, features, skeletons, statuses, capitalized, faults.messages())
    signature.ordering = [
        (each.key, each.source.name, each.at)
        for each in document.definitions
        if _ORDERING.search(each.source.text, each.at, each.end)
    ]
    return signature, as_written
