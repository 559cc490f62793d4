"""Feature introduction: each feature belongs to the one most general type that bears it."""

from __future__ import annotations

from array import array
from collections import Counter
from collections.abc import Iterator, Mapping
from itertools import chain, compress

from tfs.errors import Location, suggestion
from tfs.logic.bounds import supertypes_of
from tfs.logic.faults import Faults
from tfs.logic.features import Features
from tfs.logic.hierarchy import TOP, Hierarchy
from tfs.logic.inheritance import Inheritance, top_features, top_level
from tfs.logic.references import subterms
from tfs.logic.unifier import ARC
from tfs.syntax.terms import Avm, Name, Term

_COMPARED = 32  # letters of a feature's name by which those like it are found


def introduce_features(inheritance: Inheritance, hierarchy: Hierarchy, faults: Faults) -> Features:
    keys, ids = inheritance.order, hierarchy.ids
    above = supertypes_of([hierarchy.parents(t) for t in range(hierarchy.declared_count)])
    orphans = sum(1 << ids[key] for key in inheritance.orphans)
    introducers: dict[str, int] = {}
    for feature, bearers in inheritance.bearers.items():
        types = [ids[key] for key in bearers]
        bits = sum(1 << t for t in types if hierarchy.children(t))
        first = [t for t in types if not above[t] & bits]
        # An orphan may well have inherited the feature from the parent that it lost.
        sure = [t for t in first if not (above[t] | 1 << t) & orphans]
        introducers[feature] = (sure or first)[0] if len(sure or first) == 1 else TOP
        if len(sure) > 1:
            places = [inheritance.place(feature, keys[t]) for t in sure]
            shown = [f"{hierarchy.name(t)} ({at})" for t, at in zip(sure, places, strict=True)]
            more = f" and {len(shown) - 5:,} more" if len(shown) > 5 else ""
            faults.error(
                f"the feature {feature} is introduced by {' and by '.join(shown[:5])}{more}; "
                "introduce it once, in a supertype of them all",
                places[1],
            )
    open_from = len(introducers)
    for definitions in inheritance.defined.values():
        for feature, _, _ in top_features(definitions):
            introducers.setdefault(feature, TOP)
    introducers |= dict.fromkeys(_deep_features(inheritance, introducers, faults), TOP)
    return Features(list(introducers), list(introducers.values()), open_from)


def _deep_features(
    inheritance: Inheritance, known: Mapping[str, int], faults: Faults
) -> Iterator[str]:
    """The features that defined types mention only below their top level. They are open too.

    Under a feature whose value has a declared type, such as MORPH, a new one is more likely a
    mistake. It gets a warning there, and if it is nearly a declared feature it stays unknown.
    """
    uses: dict[str, list[tuple[str | None, Location]]] = {}
    for definition in chain(*inheritance.defined.values()):
        for feature, above, at in _mentions(definition.term):
            if feature not in known:
                uses.setdefault(feature, []).append((above, definition.source.locate(at)))
    declared = [feature for feature, introducer in known.items() if introducer != TOP]
    for feature, places in uses.items():
        typed = [(above, at) for above, at in places if _has_typed_value(inheritance, above)]
        rivals = chain(known, uses) if len(places) == 1 and not typed else declared
        meant = next((other for other in rivals if _is_slip(feature, other)), None)
        if typed and meant:
            continue
        if typed or (meant and len(places) == 1):
            above, location = (typed or places)[0]
            hint = f"; did you mean {meant}?" if meant else suggestion(feature, declared)
            faults.warn(
                "features are introduced by no declared type",
                feature,
                f"no declared type introduces the feature {feature}"
                f"{f' under {above}' if above else ''}{hint or '; declare it, or check its name'}",
                location,
            )
        yield feature


def _mentions(term: Term | None) -> Iterator[tuple[str, str | None, int]]:
    """Each feature in a term, with the feature that it stands under, and its offset."""
    under: dict[int, str] = {}  # by the id of a value; outer terms are met first
    for part, _ in subterms(term):
        for path, value, at in part.rows if isinstance(part, Avm) else ():
            for feature, above in zip(path, (under.get(id(part)), *path), strict=False):
                yield feature, above, at
            under.update((id(inner), path[-1]) for inner, _ in subterms(value, same_node=True))


def _has_typed_value(inheritance: Inheritance, feature: str | None) -> bool:
    """Whether the first declared type to bear a feature gives it a value of a declared type."""
    bearers = inheritance.bearers.get(feature or "")
    if not bearers:
        return False
    definition, _ = next(iter(bearers.values()))
    avms = (part for part in top_level(definition.term, disjuncts=True) if isinstance(part, Avm))
    return any(
        isinstance(part, Name) and part.key != inheritance.top and part.key in inheritance.types
        for avm in avms
        for path, value, _ in avm.rows
        if path == (feature,)
        for part in top_level(value, disjuncts=False)
    )


def warn_of_slips(
    inheritance: Inheritance,
    hierarchy: Hierarchy,
    features: Features,
    programs: array[int],
    faults: Faults,
) -> None:
    """Warn of a new feature that is written only once and is nearly an inherited one."""
    uses = Counter(compress(programs[2::3], map(ARC.__eq__, programs[::3])))
    alike: dict[str, list[int]] = {}
    for feature, name in enumerate(features.names):
        for shortened in _shortenings(name):
            alike.setdefault(shortened, []).append(feature)
    for feature, name in enumerate(features.names):
        t = features.introducer(feature)
        if t == TOP or uses[feature] > 1:
            continue
        inherited = (
            features.name(other)
            for other in sorted({other for short in _shortenings(name) for other in alike[short]})
            if (owner := features.introducer(other)) not in (TOP, t)
            and _is_slip(name, features.name(other))
            and hierarchy.subsumes(owner, t)
        )
        if meant := next(inherited, None):
            faults.warn(
                "new features are one slip away from inherited ones",
                f"{name}, beside {meant}",
                f"{hierarchy.name(t)} introduces the new feature {name}, one slip away from "
                f"one that it inherits; did you mean {meant}?",
                inheritance.place(name, inheritance.order[t]),
            )


def _shortenings(name: str) -> set[str]:
    """The start of a name, whole and less each letter. Names one slip apart share one of these."""
    start = name[:_COMPARED]
    return {start[:at] + start[at + 1 :] for at in range(len(start) + 1)}


def _is_slip(new: str, old: str) -> bool:
    """One letter added, dropped or changed, or two swapped. ARG1 and ARG2 are a series."""
    if max(len(new), len(old)) < 4 or new.rstrip("0123456789") == old.rstrip("0123456789"):
        return False
    at = 0
    while new[at : at + 1] == old[at : at + 1]:
        at += 1
    new, old = new[at:], old[at:]
    swapped = new[:2] == old[:2][::-1] and new[2:] == old[2:]
    return swapped or new[1:] in (old, old[1:]) or new == old[1:]
