"""Feature introduction: each feature belongs to the one most general type that bears it."""

from __future__ import annotations

from array import array
from collections import Counter
from itertools import compress

from tfs.logic.bounds import supertypes_of
from tfs.logic.faults import Faults
from tfs.logic.features import Features
from tfs.logic.hierarchy import TOP, Hierarchy
from tfs.logic.inheritance import Inheritance, top_features
from tfs.logic.unifier import ARC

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
    return Features(list(introducers), list(introducers.values()), open_from)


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
