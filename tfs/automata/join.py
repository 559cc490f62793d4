"""The join of multi-tape trace languages (Barthélemy 2007, definition 3, properties 3 and 4)."""

from __future__ import annotations

from tfs.automata import acceptor as fsa
from tfs.automata.acceptor import Acceptor
from tfs.automata.monoid import Monoid, listed
from tfs.errors import TfsError

Operand = tuple[Monoid, Acceptor]


def join(first: Operand, second: Operand) -> Operand:
    left, right = first[0], second[0]
    joint = _joint_monoid(left, right)
    shared = [kind for kind in joint.order if kind in left.order and kind in right.order]
    tapes = [kind for kind in shared if kind in joint.alphabets]
    for side in (left, right):
        if private := [name for name in _synchronizing(side, tapes) if name not in shared]:
            raise TfsError(
                f"cannot join on the tapes {listed(tapes)}: they are synchronized by "
                f"{listed(map(side.describe, private))}, which only one of the relations has; "
                "give it to both, or project one relation on a single shared tape"
            )
    common = Monoid(
        {tape: joint.alphabets[tape] for tape in tapes},
        {name: joint.boundaries[name] for name in shared if name not in tapes},
        shared,
    )
    # Two partitions of one tape must be free to interleave, whatever the other tapes hold.
    interleaved = len(tapes) > 1 and any(
        not set(left.boundaries[one]).isdisjoint(right.boundaries[other])
        for one in left.boundaries.keys() - shared
        for other in right.boundaries.keys() - shared
    )
    spread = []
    for operand in (first, second):
        side, acceptor = _in_common_order(operand, common, interleaved)
        foreign = fsa.symbols(joint.labels_of(set(joint.order) - set(side.order)))
        spread.append(fsa.ignoring(joint.adopt(acceptor, side), foreign))

    def merge_freely(one: int, other: int) -> bool:
        kinds = {joint.order[one], joint.order[other]}
        opposite = kinds.isdisjoint(shared) and len(kinds.intersection(left.order)) == 1
        return opposite and joint.commute(one, other)

    # The paper keeps only normal words here, which loses a trace whose normal form interleaves an
    # operand's tapes in another way than the operand's does. We keep the least merge and reorder.
    merged = fsa.intersection(joint.normal_words(merge_freely), *spread)
    return joint, joint.normalized(merged, "the join")


def _joint_monoid(left: Monoid, right: Monoid) -> Monoid:
    for one, other in ((left, right), (right, left)):
        if clash := one.alphabets.keys() & other.boundaries.keys():
            raise TfsError(
                f"cannot join: {listed(sorted(clash))} is a tape of one relation and a boundary "
                "of the other; rename it in one"
            )
    tapes = left.alphabets.keys() & right.alphabets.keys()
    for name in sorted(left.boundaries.keys() & right.boundaries.keys()):
        if tapes & set(left.boundaries[name]) != tapes & set(right.boundaries[name]):
            raise TfsError(
                f"cannot join: {left.describe(name)} and {right.describe(name)} differ on the "
                f"shared tapes {listed(sorted(tapes))}; make them agree, or rename one"
            )
    alphabets, boundaries = (
        {name: one.get(name, ()) + other.get(name, ()) for name in one | other}
        for one, other in ((left.alphabets, right.alphabets), (left.boundaries, right.boundaries))
    )
    return Monoid(alphabets, boundaries)


def _synchronizing(monoid: Monoid, tapes: list[str]) -> list[str]:
    """The paper's Sync: the boundaries on a path between two of the tapes.

    By Menger's theorem, those that no single tape cuts off from the rest of them.
    """

    def reaches(name: str, cut: str) -> bool:
        reached = set(monoid.boundaries[name]) - {cut}
        for _ in monoid.boundaries:
            for crossed in monoid.boundaries.values():
                if not reached.isdisjoint(crossed):
                    reached |= set(crossed) - {cut}
        return not reached.isdisjoint(tapes)

    return [
        name for name in monoid.boundaries if all(reaches(name, cut) for cut in monoid.alphabets)
    ]


def _in_common_order(operand: Operand, common: Monoid, always_reorder: bool) -> Operand:
    """The operand with its shared letters in the order in which the other operand has them."""
    side, acceptor = operand
    if not always_reorder and not common.disorder(common.adopt(acceptor, side)):
        return operand
    # Private letters that rank first cannot keep a shared one waiting.
    private = [kind for kind in side.order if kind not in common.order]
    eager = Monoid(side.alphabets, side.boundaries, [*private, *common.order])
    acceptor = eager.normalized(eager.adopt(acceptor, side), "a relation to be joined")
    if disorder := common.disorder(common.adopt(acceptor, eager)):
        raise TfsError(f"cannot join: in what the relations share, {disorder}; add one to both")
    return eager, acceptor
