"""Warnings for definitions that `tfs` accepts but the LKB refuses, such as a redundant parent.

They show in the order and the wording of the files, which a cached grammar no longer has at hand.
So they are found while loading, and `check` prints them with the loader's other warnings.
"""

from __future__ import annotations

from tfs.logic.faults import Faults
from tfs.logic.inheritance import top_level
from tfs.shipped import shipped_folder
from tfs.syntax.document import Document
from tfs.syntax.terms import Avm, Definition, Name


def warn_of_lkb_refusals(document: Document, faults: Faults) -> None:
    """Only in a DELPH-IN grammar, known by its settings or its statuses."""
    definitions = document.definitions
    if not document.settings and not any(each.status == "lex-entry" for each in definitions):
        return
    shipped = str(shipped_folder())
    if any(each.operator == "==" and each.source.name.startswith(shipped) for each in definitions):
        return  # it uses the standard library, so it is not meant for the LKB
    is_script = document.top.suffix != ".tdl"
    parents: dict[str, set[str]] = {}
    early: dict[str, Definition] = {}
    for each in definitions:
        if each.instance or each.operator == "==":
            continue
        parts = [*top_level(each.term, disjuncts=False)]
        named = {part.key for part in parts if isinstance(part, Name)}
        if each.operator == ":=":
            parents[each.key] = named
            if all(isinstance(part, Avm) for part in parts):
                _no_parent(each, faults)
            # Only a script gives the order in which the LKB reads different files.
            if (first := early.pop(each.key, None)) and (is_script or first.source is each.source):
                _early_addendum(first, each, faults)
        elif each.key not in parents:
            early.setdefault(each.key, each)
        else:
            for parent in sorted(named & parents[each.key]):
                _repeated_parent(each, parent, faults)
            parents[each.key] |= named


def _no_parent(definition: Definition, faults: Faults) -> None:
    name = definition.name
    faults.warn(
        "types name no parent, which the LKB refuses",
        name,
        f"{name} names no parent, which the LKB refuses; add one, such as *top*",
        definition.location,
    )


def _early_addendum(addendum: Definition, definition: Definition, faults: Faults) -> None:
    faults.warn(
        "types are added to before they are defined, which the LKB refuses",
        addendum.name,
        f"{addendum.name} is added to before it is defined, which the LKB refuses; "
        f"move this after {definition.location}",
        addendum.location,
    )


def _repeated_parent(addendum: Definition, parent: str, faults: Faults) -> None:
    faults.warn(
        "addenda repeat a parent, which the LKB refuses",
        f"{parent} in {addendum.name}",
        f"{addendum.name} has the parent {parent} already, and the LKB refuses it a second time; "
        "remove it here",
        addendum.location,
    )
