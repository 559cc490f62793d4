"""Why a description is inconsistent: the path, the two values, and where each came from."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import groupby
from typing import NamedTuple

from tfs.display import Displayed
from tfs.errors import Location, location_json
from tfs.phrases import listing

# The text is a summary. The attributes and the JSON hold the rest.
_RUNS = 16
_STEPS = 30
_ALTERNATIVES = 4


def path_text(path: Iterable[str]) -> str:
    """A path with dots, in which a feature that repeats is counted, as in NEXT^40.EDGE."""
    parts = []
    for feature, run in groupby(path):
        length = len(list(run))
        parts += [f"{feature}^{length}"] if length > 3 else [feature] * length
    if len(parts) > _RUNS:
        parts[_RUNS // 2 : -_RUNS // 2] = [f"({len(parts) - _RUNS:,} more)"]
    return ".".join(parts) or "the root"


class Step(NamedTuple):
    """One reason in a chain.

    `kind` is statement, inheritance, meet, coreference, definition, alternative or omission.
    """

    kind: str
    text: str
    location: Location | None

    def __str__(self) -> str:
        return f"{self.location}: {self.text}" if self.location else self.text

    def to_json(self) -> dict[str, object]:
        return {"kind": self.kind, "text": self.text, **location_json(self.location)}


class Side(NamedTuple):
    """A value, where it is written, and the chain that brought it to the failing path."""

    value: str
    location: Location | None
    chain: tuple[Step, ...]

    def to_json(self) -> dict[str, object]:
        chain = [step.to_json() for step in self.chain]
        return {"value": self.value, **location_json(self.location), "chain": chain}


@dataclass(frozen=True, slots=True, repr=False)
class Failure(Displayed):
    """The outcome of a unification that failed. It is false, where a structure is true.

    `kind` is types, strings, feature, negation, inequation, cycle, inconsistent-type, infinite,
    unsatisfiable, or disjunction, which has no sides but a failure for each alternative.
    """

    kind: str
    path: tuple[str, ...]
    reason: str
    left: Side | None = None
    right: Side | None = None
    alternatives: tuple[Failure, ...] = ()
    remedy: str | None = None

    def __bool__(self) -> bool:
        return False

    def __repr__(self) -> str:
        return f"<Failure {self.headline}>"

    def __str__(self) -> str:
        return "\n".join(_lines(self))

    @property
    def headline(self) -> str:
        """The path and the reason on one line, without the sources of the two values."""
        return f"at {path_text(self.path)}: {self.reason}"

    def to_json(self) -> dict[str, object]:
        """Its fields as plain data, as they stand under `failure` in `tfs query --json`."""
        return {
            "kind": self.kind,
            "path": list(self.path),
            "reason": self.reason,
            "left": self.left and self.left.to_json(),
            "right": self.right and self.right.to_json(),
            "alternatives": [alternative.to_json() for alternative in self.alternatives],
            "remedy": self.remedy,
        }


def _sides(failure: Failure) -> list[Side]:
    return [side for side in (failure.left, failure.right) if side]


def _key(failure: Failure, side: Side) -> object:
    return failure.path, side.value, side.location


def _lines(failure: Failure) -> Iterator[str]:
    yield failure.headline
    for side in _sides(failure):
        yield from _indented(_side_lines(side))
    uses = Counter(_key(each, side) for each in failure.alternatives for side in _sides(each))
    groups: dict[object, list[Failure]] = {}
    for index, each in enumerate(failure.alternatives):
        if each.kind not in ("types", "strings") or each.remedy:
            groups[index] = [each]
            continue
        common, own = sorted(_sides(each), key=lambda side: -uses[_key(each, side)])
        turned = replace(each, left=common, right=own) if uses[_key(each, common)] > 1 else each
        groups.setdefault(_key(each, common), []).append(turned)
    shown = list(groups.values())[:_ALTERNATIVES]
    for group in shown:
        first, *rest = _group_lines(group) if len(group) > 1 else _lines(group[0])
        yield f"  - {first}"
        yield from _indented(_indented(rest))
    if left_out := len(failure.alternatives) - sum(map(len, shown)):
        yield f"  - and {left_out:,} more"
    if failure.remedy:
        yield f"  {failure.remedy}"


def _group_lines(group: list[Failure]) -> Iterator[str]:
    """Alternatives that all clash with one value, which is explained once."""
    found = group[0].left
    wanted = [each.right for each in group if each.right]
    assert found
    distinct = [*dict.fromkeys(side.value for side in wanted)]
    values, alike = listing(distinct), len(distinct) == 1
    reason = group[0].reason if alike else f"{found.value} is compatible with none of {values}"
    yield f"at {path_text(group[0].path)}: {reason}"
    yield from _indented(_side_lines(found))
    # What is particular to each comes first, and then what they share.
    shared = [step for step in wanted[0].chain if all(step in side.chain for side in wanted)]
    own = dict.fromkeys(step for side in wanted for step in side.chain[:1] if step not in shared)
    yield from _indented(_side_lines(Side(values, None, (*list(own)[:_ALTERNATIVES], *shared))))


def _side_lines(side: Side) -> Iterator[str]:
    steps = [str(step) for step in side.chain if step.kind != "alternative"]
    if len(steps) > _STEPS + 1:
        steps[_STEPS // 2 : -_STEPS // 2] = [f"({len(steps) - _STEPS} more steps)"]
    yield f"{side.value}, because" if steps else side.value
    yield from _indented(steps)


def _indented(lines: Iterable[str]) -> Iterator[str]:
    return (f"  {line}" for line in lines)
