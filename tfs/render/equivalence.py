"""The report of `compare` on two automata, rules or classes, as text and as JSON."""

from __future__ import annotations

from collections.abc import Iterator
from textwrap import fill

from tfs.errors import location_json
from tfs.logic.grammar import Grammar
from tfs.logic.solution import Description
from tfs.phrases import counted
from tfs.render.notation import WIDTH
from tfs.render.tdl_text import tdl_text
from tfs.rules.acceptance import written
from tfs.syntax.writer import quoted
from tfs.tools.compare.operands import Mention
from tfs.tools.compare.verdict import Reason, Verdict, Witness

_WITNESSES = 3  # in the text, for each side
_CELLS = 6  # named under one witness
_VERDICTS = {
    "equal": "A and B are equivalent",
    "subsumes": "A includes B, and has more words",
    "subsumed": "A is included in B, which has more words",
    "compatible": "A and B overlap, and neither includes the other",
    "clash": "A and B have no word in common",
}


def verdict_text(grammar: Grammar, verdict: Verdict, mentions: list[Mention]) -> str:
    """The first word is the relation."""
    head = [f"{verdict.relation}: {_VERDICTS[verdict.relation]}"]
    if verdict.within:
        head[0] += f" (within {', '.join(verdict.within)})"
    if verdict.left_aside:
        head[0] += f" (leaving aside {', '.join(verdict.left_aside)})"
    if verdict.depth:
        head[0] += f" (in words of up to {verdict.depth} formations)"
    head += [f"  {side}: {name}  {location}" for side, name, location in mentions]
    parts = ["\n".join(head)]
    sides = ("A", "B", verdict.only_left), ("B", "A", verdict.only_right)
    for (own, other, found), cells in zip(sides, verdict.differing_cells or (0, 0), strict=True):
        label = f"{own} but not {other}"
        # A cell that the other side lacks needs no word of its own to show it.
        unmatched = [each for each in found if verdict.by_cells and not each.reasons]
        listed = [each for each in found if each not in unmatched[1:]]
        shown = _most_telling(listed)
        for witness in shown:
            lines = [*_lines(grammar, label, witness)]
            if witness in unmatched[:1]:
                more = 0 if cells else sum(len(each.cells) for each in unmatched[1:])
                lines.append(f"  {other} has no such cell" + f", nor {more:,} others" * bool(more))
            parts.append("\n".join(lines))
        if cells:
            parts.append(f"{label}: there are such words in {counted(cells, 'cell')}")
        elif len(shown) < len(listed):
            count = f"{len(shown)} of {len(found):,} differences are shown"
            parts.append(f"{label}: {count}; --json lists them all")
    return "\n\n".join(parts)


def _most_telling(witnesses: list[Witness]) -> list[Witness]:
    """The shortest few, in order. One that only repeats earlier reasons yields its place."""
    told: set[Reason | None] = set()
    fresh, repeated = list[int](), list[int]()
    for index, witness in enumerate(witnesses):
        reasons = witness.reasons or (None,)
        (repeated if told.issuperset(reasons) else fresh).append(index)
        told.update(reasons)
    return [witnesses[index] for index in sorted([*fresh, *repeated][:_WITNESSES])]


def _lines(grammar: Grammar, label: str, witness: Witness) -> Iterator[str]:
    word, sides = _word(grammar, witness), _sides(witness)
    spelled = f"  ({sides[0] or '0'} → {sides[1] or '0'})" if sides else ""
    yield f"{label}: {word or 'the empty word'}{spelled}"
    if witness.cells:
        cells = ", ".join(witness.cells[:_CELLS])
        if len(witness.cells) > _CELLS:
            cells += f" and {len(witness.cells) - _CELLS:,} more"
        yield fill(cells, WIDTH, initial_indent="  in ", subsequent_indent="     ")
    if witness.stems:
        yield f"  from any stem like that of {', then of '.join(witness.stems)}"
    for reason in witness.reasons:
        yield f"  {reason.text}  {reason.location or ''}".rstrip()


def _word(grammar: Grammar, witness: Witness) -> str:
    """As `tfs accept` takes it."""
    plain = [symbol for symbol in witness.symbols if not isinstance(symbol, Description)]
    # Letters run together only if they come apart again, and a space at the edge would be lost.
    if len(plain) == len(witness.symbols) and all(
        isinstance(symbol, tuple) or (len(symbol) == 1 and not symbol.isspace()) for symbol in plain
    ):
        return written(plain)
    items = []
    for symbol in witness.symbols:
        if isinstance(symbol, Description):
            items.append(" ".join(line.strip() for line in tdl_text(grammar, symbol).split("\n")))
        elif isinstance(symbol, str):
            items.append(quoted(symbol))
        else:
            items.append(f"[ LEX {quoted(symbol[0])}, SURF {quoted(symbol[1])} ]")
    return f"< {', '.join(items)} >"


def _sides(witness: Witness) -> tuple[str, str] | None:
    pairs = [s for s in witness.symbols if not isinstance(s, str | Description)]
    if not pairs or len(pairs) < len(witness.symbols):
        return None
    return "".join(pair[0] for pair in pairs), "".join(pair[1] for pair in pairs)


def verdict_json(grammar: Grammar, verdict: Verdict, mentions: list[Mention]) -> dict[str, object]:
    def listed(witnesses: list[Witness]) -> list[dict[str, object]]:
        return [
            {
                "word": _word(grammar, witness),
                "length": len(witness.symbols),
                **dict(zip(("lexical", "surface"), _sides(witness) or (None, None), strict=True)),
                "cells": list(witness.cells),
                "stems_like": list(witness.stems),
                "reasons": [
                    {"message": text, "rule": rule, **location_json(location)}
                    for text, rule, location in witness.reasons
                ],
            }
            for witness in witnesses
        ]

    return {
        "relation": verdict.relation,
        "by": "words",
        "only_left": listed(verdict.only_left),
        "only_right": listed(verdict.only_right),
        "differing_cells": verdict.differing_cells and list(verdict.differing_cells),
        "depth": verdict.depth,
        "within": verdict.within,
        "left_aside": verdict.left_aside,
        "sources": [
            {"side": side, "name": name, **location_json(at)} for side, name, at in mentions
        ],
    }
