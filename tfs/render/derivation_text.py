"""The report of `explain`, as text and as JSON."""

from __future__ import annotations

from collections.abc import Iterator

from rich.cells import cell_len, set_cell_size

from tfs.errors import Location, location_json
from tfs.logic.failure import Failure
from tfs.phrases import listing
from tfs.rules.acceptance import written
from tfs.rules.regular import BOUNDARY, ZERO
from tfs.tools.explain.records import Alignment, Change, Constituent, Derivation, Rule, Slot

_WINDOW = 40  # columns shown on each side of the first fault in a long word


def derivation_text(derivation: Derivation, kind: str, *, is_given: bool) -> str:
    """`is_given` says that the user asked about one form, so that the others are worth naming."""
    lines = []
    if kind == "analysis" and derivation.lemma:
        lines.append(f"lemma  {derivation.lemma}")
    if kind in ("entry", "analysis"):
        what = "formation" if derivation.tree and not derivation.tree.lemma else "entry"
        place = derivation.location and f" (the {what} is at {_line(derivation.location)})"
        label, none = ("rules", "(none)") if derivation.chain else ("cell ", "(no tags)")
        lines.append(f"{label}  {';'.join(derivation.tags) or none}")
        lines.append(f"class  {derivation.word_class}{place or ''}")
    if kind != "word" and (is_given or len(derivation.forms) > 1):
        more = ", and more" if derivation.more else ""
        lines.append(f"forms  {listing(derivation.forms) or '(none)'}{more}")
    if derivation.tree:
        lines += ["", *_tree(derivation.tree)]
    if derivation.chain:
        width = max(cell_len(link.spelling) for link in derivation.chain)
        lines.append("")
        for rule, spelling in derivation.chain:
            lines.append(f"{set_cell_size(spelling, width)}  {rule or 'the entry'}")
    if derivation.entries:
        lines += ["", *_entries(derivation)]
    if derivation.slots:
        lines += ["", *(line for slot in derivation.slots for line in _slot(slot))]
    if derivation.conflict:
        *others, last = map(str, derivation.conflict)
        verb = (
            "cannot all hold"
            if len(others) > 1
            else "cannot both hold"
            if others
            else "cannot hold"
        )
        lines += ["", f"{', '.join(others)}{' and ' if others else ''}{last} {verb}"]
    for alignment in derivation.alignments:
        if alignment.levels:
            lines += ["", *_levels(alignment)]
            if not needs_pairs(alignment):
                continue
        lines += ["", *_table(alignment, kind), *_changes(alignment.changes)]
        if kind == "analysis" and alignment.violations:
            lines.append(f"the path gets as far as {alignment.reached or 'the start of the word'}")
        lines += [violation.text for violation in alignment.violations]
    if derivation.notes:
        lines += ["", *derivation.notes]
    if derivation.failure is not None:
        lines.append(str(derivation.failure))
    return "\n".join(lines).strip("\n")


def _line(location: Location) -> Location:
    return location._replace(column=0)


def _tree(sign: Constituent) -> Iterator[str]:
    name = f"the entry {sign.lemma}, {sign.word_class}" if sign.lemma else sign.word_class
    about = ", ".join(filter(None, (name, ";".join(sign.tags))))
    place = f" ({_line(sign.location)})" if sign.location else ""
    yield f"{sign.path} {sign.underlying or '0'}: {about}{place}".lstrip()
    yield from (f"  {line}" for part in sign.parts for line in _tree(part))


def _entries(derivation: Derivation) -> Iterator[str]:
    rows = [("LEXICON", "upper", "lower", "flags" * any(e.flags for e in derivation.entries), "")]
    rows += (
        (name, upper or "0", lower or "0", "".join(flags), str(place))
        for name, upper, lower, flags, place in derivation.entries
    )
    widths = [max(map(cell_len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        cells = zip(row, widths, strict=True)
        yield "  ".join(set_cell_size(text, width) for text, width in cells if width).rstrip()


def _slot(slot: Slot) -> Iterator[str]:
    value = "" if slot.value is None else f" = {slot.value or '0'}"
    if slot.winners:
        yield f"{slot.path}{value}, by {slot.winners[0]}"
    elif slot.source or slot.value is not None:
        yield f"{slot.path}{value}, from {slot.source or 'the entry'}"
    else:
        yield f"{slot.path} is not filled"
    yield from (f"  which refers to {rule}" for rule in slot.winners[1:])
    yield from (f"  beats {rule}" for rule in slot.beaten)


def needs_pairs(alignment: Alignment) -> bool:
    """Whether the two-level rules do more to a cascade's output than silence its boundaries."""
    changes = (change for change in alignment.changes if change.pair != (BOUNDARY, ZERO))
    return bool(alignment.violations) or any(changes)


def upper_side(alignment: Alignment) -> str:
    return "rewritten" if alignment.levels else "underlying"


def level_rows(alignment: Alignment) -> list[tuple[str, str, Rule | None]]:
    """The lines of an ordered derivation. A rule that changes nothing has a dash, as in books."""
    rows = [
        (rule.name if rule else "underlying", (text or "0") if applied or not rule else "—", rule)
        for rule, text, applied in alignment.levels
    ]
    return [*rows, ("surface", alignment.surface or "0", None)] if alignment.admitted else rows


def _levels(alignment: Alignment) -> Iterator[str]:
    rows = level_rows(alignment)
    names, forms = (max(cell_len(str(row[at])) for row in rows) for at in (0, 1))
    for name, text, rule in rows:
        source = str(rule._replace(name="")) if rule else ""
        if rule and rule.inherited_from == name:
            source = str(Rule("", rule.location))
        yield f"{set_cell_size(name, names)}  {set_cell_size(text, forms)}  {source}".rstrip()


def _table(alignment: Alignment, kind: str) -> list[str]:
    marked = {violation.position for violation in alignment.violations}
    if kind == "word":
        given = [at for at, (above, _) in enumerate(alignment.pairs, 1) if above]
        given.append(max(given, default=0) + 1)
        marked = {given[position - 1] for position in marked}
    columns = [
        (str(at), _visible(above), _visible(below), "^" * (at in marked))
        for at, (above, below) in enumerate(alignment.pairs, 1)
    ]
    columns += [("", "", "", "^")] * (len(columns) + 1 in marked)
    if len(columns) > 2 * _WINDOW:
        start = max(0, min(marked, default=0) - _WINDOW)
        gap = [("", "…", "…", "")]
        rest = gap * (start + 2 * _WINDOW < len(columns))
        columns = gap * bool(start) + columns[start : start + 2 * _WINDOW] + rest
    heads = ("position", upper_side(alignment), "surface", "")
    rows = [0, 1, 2, 3]
    if kind == "word":
        heads = ("", "word", "closest", "")
        rows = [1, 2, 3] if marked and any(below for _, below in alignment.pairs) else [1, 3]
    widths = [max(cell_len(column[row]) for row in rows) for column in (heads, *columns)]
    lines = (
        "  ".join(
            column[row] + " " * (width - cell_len(column[row]))
            for column, width in zip((heads, *columns), widths, strict=True)
        ).rstrip()
        for row in rows
    )
    return [line for line in lines if line]


def _visible(symbol: str) -> str:
    return {"": "0", "0": "%0", " ": "␣"}.get(symbol, symbol)


def _changes(changes: list[Change]) -> Iterator[str]:
    """The silent boundaries of a long word take one line."""
    silent = [change for change in changes if change.pair == (BOUNDARY, ZERO)]
    alike = [c for c in silent if (c.rules, c.optional) == (silent[0].rules, silent[0].optional)]
    for change in changes:
        if change not in alike or len(alike) == 1:
            sign = f", in {change.sign}," if change.sign and change not in silent else ""
            yield _change(change, f"at position {change.position}{sign}")
        elif change is alike[0]:
            yield _change(change, f"at positions {', '.join(str(c.position) for c in alike)}")


def _change(change: Change, where: str) -> str:
    rules = " and ".join(map(str, change.rules))
    others = [rule.name for rule in change.licensed_by if rule not in change.rules]
    is_licensed = any(rule in change.rules for rule in change.licensed_by)
    licence = f"; licensed by {listing(others)}" if others and not is_licensed else ""
    how = "allowed" if change.optional else "required"
    return f"{written([change.pair])} {where} is {how} by {rules}{licence}"


def derivation_json(value: object) -> object:
    """A derivation, or any part of one."""
    if isinstance(value, Failure):
        return value.to_json()
    if isinstance(value, Derivation | Alignment | Change | Slot | Rule) or hasattr(
        value, "_asdict"
    ):
        fields = dict(value._asdict())
        if "location" in fields:
            place: Location | None = fields.pop("location")
            fields.update(location_json(place))
        if isinstance(value, Alignment):
            fields.update(underlying=value.underlying, surface=value.surface)
            fields["admitted"] = value.admitted
        names = {"word_class": "class"}
        return {names.get(key, key): derivation_json(field) for key, field in fields.items()}
    return [*map(derivation_json, value)] if isinstance(value, list | tuple) else value
