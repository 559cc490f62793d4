"""A document's definitions, sorted by name into declared types, defined types and instances."""

from __future__ import annotations

from dataclasses import dataclass, field

from tfs.logic.faults import Faults
from tfs.syntax.terms import Definition

TOP_KEY = "*top*"


@dataclass(slots=True)
class Declarations:
    """Each name's definition comes first in its list, and then its addenda."""

    types: dict[str, list[Definition]] = field(default_factory=dict)
    defined: dict[str, list[Definition]] = field(default_factory=dict)
    instances: dict[str, list[Definition]] = field(default_factory=dict)


def sort_definitions(definitions: list[Definition], faults: Faults) -> Declarations:
    found = Declarations({TOP_KEY: []})
    addenda = []
    for definition in definitions:
        key, name = definition.key, definition.name
        if key == TOP_KEY and not definition.instance:
            if definition.term is not None:
                faults.error(f"{name} is built in and cannot be changed", definition.location)
            continue
        if definition.operator == ":+":
            addenda.append(definition)
            continue
        if definition.instance and definition.operator != "==":
            space = found.instances
        else:
            declares = definition.operator != "=="
            space, other = (
                (found.types, found.defined) if declares else (found.defined, found.types)
            )
            if key in other:
                rival = other[key][0]
                faults.error(
                    f"{name} has both a := and a == definition; the other is at {rival.location}. "
                    "Keep one, or rename one",
                    definition.location,
                )
                continue
        if key in space:
            earlier = space[key][0].location
            faults.warn(
                "names are defined again, which replaces the earlier definition",
                f"{name}, first at {earlier}",
                f"{name} is defined again, which replaces its definition at {earlier}",
                definition.location,
            )
        space[key] = [definition]
    if "string" in found.defined:
        place = found.defined.pop("string")[0].location
        faults.error("string is the type of all strings, so declare it with :=", place)
    found.types.setdefault("string", [])
    for addendum in addenda:
        _add(addendum, found, faults)
    return found


def _add(addendum: Definition, found: Declarations, faults: Faults) -> None:
    space = found.instances if addendum.instance else found.types
    name = addendum.name
    if addendum.key in space:
        space[addendum.key].append(addendum)
    elif addendum.key in found.defined:
        faults.error(
            f"{name} is defined with ==, which says all there is to say of it, so :+ cannot add "
            f"to it; change its definition at {found.defined[addendum.key][0].location}",
            addendum.location,
        )
    else:
        kind = "instance" if addendum.instance else "type"
        faults.unknown(
            f"there is no {kind} {name} for :+ to add to", name, space, addendum.location
        )
