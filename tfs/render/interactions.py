"""What ordered rules do to each other, as text, as JSON and as rows."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence

from tfs.errors import location_json
from tfs.phrases import counted
from tfs.render.experiment_reports import aligned
from tfs.tools.compare.order import COMMUTE, UNDECIDED, Effect, Interaction, Route
from tfs.tools.diff.outcome import Row
from tfs.words.graph import Template


class _Names:
    """A definition with several rules gives each its line and column."""

    def __init__(self, pairs: Sequence[Interaction]) -> None:
        self.rules = dict.fromkeys(rule for pair in pairs for rule in pair[:2])
        self._uses = Counter(rule.name for rule in self.rules)

    def __call__(self, rule: Template) -> str:
        if self._uses[rule.name] > 1 and rule.location:
            return f"{rule.name}@{rule.location.line}:{rule.location.column}"
        return rule.name


def _strings(outputs: Sequence[str]) -> str:
    return " | ".join(output or "0" for output in outputs)


def pair_text(pair: Interaction) -> str:
    """Each effect with its witness, derived in both orders."""
    name, (first, second, effects, notice) = _Names([pair]), pair
    one, other = name(first), name(second)
    verdict = "their order matters" if effects else notice or "their order does not matter"
    lines = [f"{pair.relation}: {one} applies before {other}, and {verdict}"]
    places = ((name(r), r.location) for r in (first, second))
    lines += aligned(
        [(n, str(p._replace(column=0))) for n, p in places if p and p.file[0] != "<"], "  "
    )
    for effect in effects:
        lines += ["", f"{name(effect.rule)} {effect.kind} {name(effect.other)}"]
        given, swapped = (_column(effect.witness, r) for r in (effect.in_order, effect.swapped))
        columns = (
            ("in this order", one, other),
            given,
            ("  swapped", f"  {other}", f"  {one}"),
            swapped,
        )
        lines += aligned([*zip(*columns, strict=True)], "  ")
    return "\n".join(
        [*lines, *(["", f"there may be more: {notice}"] if effects and notice else ())]
    )


def _column(witness: str, route: Route) -> list[str]:
    middle, last = map(_strings, route)
    is_kept = middle == witness.replace("[", "").replace("]", "")
    return [witness, "—" if is_kept else middle, "—" if last == middle else last]


def _line(effect: Effect, name: _Names) -> tuple[str, ...]:
    outputs = (_strings(last) for _, last in (effect.in_order, effect.swapped))
    return name(effect.rule), effect.kind, name(effect.other), effect.witness, *outputs


def overview_text(pairs: Sequence[Interaction]) -> str:
    """A line for each effect. The pairs that commute are only counted."""
    name = _Names(pairs)
    rows = [_line(effect, name) for pair in pairs for effect in pair.effects]
    head = [("rule", "", "other rule", "witness", "in this order", "swapped")]
    lines = [*aligned([*head, *rows], ""), ""] if rows else []
    undecided = [pair for pair in pairs if pair.relation == UNDECIDED]
    lines += (f"undecided for {name(p.first)} and {name(p.second)}: {p.notice}" for p in undecided)
    partial = (pair for pair in pairs if pair.effects and pair.notice)
    lines += (f"{name(p.first)} and {name(p.second)} may do more: {p.notice}" for p in partial)
    ordered = sum(bool(pair.effects) for pair in pairs)
    free = len(pairs) - ordered - len(undecided)
    total = f"{counted(len(pairs), 'pair')} of {counted(len(name.rules), 'rule')}"
    return "\n".join([*lines, f"{total}: the order matters in {ordered:,}, and not in {free:,}"])


def pairs_json(pairs: Sequence[Interaction]) -> list[dict[str, object]]:
    name = _Names(pairs)

    def effect(one: Effect) -> dict[str, object]:
        return {
            "rule": name(one.rule),
            "kind": one.kind.split()[0],
            "other": name(one.other),
            "witness": one.witness,
            "in_order": [*one.in_order[1]],
            "swapped": [*one.swapped[1]],
        }

    return [
        {
            "relation": pair.relation,
            "first": {"name": name(pair.first), **location_json(pair.first.location)},
            "second": {"name": name(pair.second), **location_json(pair.second.location)},
            "effects": [*map(effect, pair.effects)],
            "notice": pair.notice,
        }
        for pair in pairs
    ]


def pair_rows(pairs: Sequence[Interaction]) -> Iterator[Row]:
    """One for each effect, and one for each pair that has none."""
    name, columns = _Names(pairs), ("rule", "relation", "other", "witness", "in_order", "swapped")
    for pair in pairs:
        relation = UNDECIDED if pair.notice else COMMUTE
        found = [_line(effect, name) for effect in pair.effects]
        found = found or [(name(pair.first), relation, name(pair.second), "", "", "")]
        yield from (Row(zip(columns, row, strict=True)) for row in found)
