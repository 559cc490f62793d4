"""A document's definitions, sorted by name into declared types, defined types and instances."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

from tfs.logic.faults import Faults
from tfs.shipped import shipped_folder
from tfs.syntax.document import Document
from tfs.syntax.source import SegmentTable, Source
from tfs.syntax.terms import Avm, Conjunction, Definition

TOP_KEY = "*top*"
# Names that std gained after its first release. Older lexicons may have them for other things.
# `allomorphy` is the paper's (18), which its readers type in for themselves.
_GAINED = ("declared-bound", "declared-citation", "allomorphy")


class Declarations(NamedTuple):
    """Each name's definition comes first in its list, and then its addenda.

    The first of the types is the top.
    """

    types: Mapping[str, list[Definition]]
    defined: Mapping[str, list[Definition]]
    instances: Mapping[str, list[Definition]]


class WithoutAddenda(Mapping[str, Definition]):
    """Definitions by name, without their `:+` addenda. None is parsed until it is asked for."""

    def __init__(self, space: Mapping[str, list[Definition]]) -> None:
        self._space = space

    def __getitem__(self, key: str) -> Definition:
        return self._space[key][0]

    def __contains__(self, key: object) -> bool:
        return key in self._space

    def __iter__(self) -> Iterator[str]:
        return iter(self._space)

    def __len__(self) -> int:
        return len(self._space)


def gives_way(definition: Definition) -> bool:
    """Whether it is a name that `std` has gained, which a lexicon may define otherwise."""
    return definition.key in _GAINED and definition.source.name.startswith(
        str(shipped_folder() / "std")
    )


def _is_value(definition: Definition) -> bool:
    """Whether a table of segments declares it for its cells, as it does + and -."""
    source = definition.source
    return isinstance(source, SegmentTable) and definition.key in source.values


def _with_each_value_once(definitions: list[Definition]) -> Iterator[Definition]:
    """A table of segments declares only the values that nothing else does."""
    declared = {
        d.key for d in definitions if d.operator == ":=" and not (d.instance or _is_value(d))
    }
    for definition in definitions:
        if not _is_value(definition):
            yield definition
        elif definition.key not in declared:
            declared.add(definition.key)
            yield definition


def sort_definitions(document: Document, faults: Faults) -> Declarations:
    top = "".join(document.settings.get("top-type", ())).lower() or TOP_KEY
    types: dict[str, list[Definition]] = {top: []}
    defined: dict[str, list[Definition]] = {}
    instances: dict[str, list[Definition]] = {}
    addenda = []
    taken = {d.key for d in document.definitions if d.key in _GAINED and not gives_way(d)}
    written = document.definitions
    for definition in _with_each_value_once(written) if document.segment_tables else written:
        key, name = definition.key, definition.name
        if key in taken and gives_way(definition):
            continue
        if key == top and not definition.instance:
            if definition.term is not None:
                faults.error(f"{name} is built in and cannot be changed", definition.location)
            continue
        if definition.operator == ":+":
            addenda.append(definition)
            continue
        if key == "proto-config" and definition.operator == "==" and _has_next(definition):
            definition = replace(definition, operator=":=", instance=False)
        if definition.instance and definition.operator != "==":
            space = instances
        else:
            space, other = (defined, types) if definition.operator == "==" else (types, defined)
            if key in other:
                rival = other[key][0]
                case = "" if rival.name == name else f" (names ignore case: it is {rival.name})"
                faults.error(
                    f"{name} has both a := and a == definition; the other is at {rival.location}"
                    f"{case}. Keep one, or rename one",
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
    if "string" in defined:
        place = defined.pop("string")[0].location
        faults.error("string is the type of all strings, so declare it with :=", place)
    types.setdefault("string", [])
    found = Declarations(types, defined, instances)
    for addendum in addenda:
        if addendum.key not in document.unread:
            _add(addendum, found, faults)
    return found


def _has_next(definition: Definition) -> bool:
    """Whether it is (2) of Krieger, Pirker and Nerbonne (1993), which they write with `==`.

    That definition says what EDGE, NEXT and INPUT are appropriate for, so it is a declaration. As
    a mere condition it would let `undef` bear them too, and `!q` would be no complement.
    """
    term = definition.term
    parts = term.terms if isinstance(term, Conjunction) else [term]
    return any(row[0] == ("NEXT",) for part in parts if isinstance(part, Avm) for row in part.rows)


def unread_features(document: Document) -> set[str]:
    """The words, in upper case, of the definitions that a syntax error kept from being read."""
    if not document.unread:
        return set()
    gaps = []
    ends: dict[Source, int] = {}
    for definition in document.definitions:
        source = definition.source
        gaps.append(source.text[ends.get(source, 0) : definition.at])
        ends[source] = definition.end
    gaps += [source.text[end:] for source, end in ends.items()]
    features: set[str] = set()
    for gap in gaps:
        words = re.findall(r"[^\s!\"#$%&'(),./:;<=>\[\]^|]+", gap)
        if not document.unread.isdisjoint(map(str.lower, words)):
            features.update(map(str.upper, words))
    return features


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
