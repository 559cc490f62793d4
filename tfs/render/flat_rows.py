"""A structure as one flat row, for a data frame."""

from __future__ import annotations

from collections.abc import Sequence

from tfs.logic.grammar import Grammar
from tfs.logic.solution import Description
from tfs.render.avm_text import pair_side
from tfs.render.boxes import DEEPEST
from tfs.render.structure_tree import Value, lay_out


def row_of(grammar: Grammar, description: Description, path: Sequence[str]) -> dict[str, str]:
    """The root's type, and the value at each path that ends. A list is one value.

    A shared value stands at each of its paths, but shared features only at the first.
    """
    root = lay_out(grammar, description, path=path, depth=DEEPEST)
    values = [root]
    for value in values:
        values += value.parts()
    homes = {v.tag: v for v in values if v.tag and (v.names or v.pair or v.items or v.parts())}

    def home(value: Value) -> Value:
        return homes.get(value.tag or 0, value)

    def text(value: Value) -> str:
        value = home(value)
        if value.pair:
            return ":".join(map(pair_side, dict.fromkeys(value.pair)))
        if value.items is None:
            names = " & ".join(value.names) or "*top*"
            is_string = len(value.names) == 1 and names[0] == '"'
            return names[1:-1].replace('\\"', '"').replace("\\\\", "\\") if is_string else names
        items = [*value.items]
        while value.tail and (value := home(value.tail)).items:
            items += value.items
        closed = value.items is not None and value.ending in ("closed", "difference")
        return " ".join([*map(text, items), *["..."] * (not closed)])

    row, stack = {"type": text(root)}, root.rows[::-1]
    while stack:
        name, value = stack.pop()
        if value.rows:
            stack += [(f"{name}.{feature}", part) for feature, part in value.rows[::-1]]
        else:
            row[name] = text(value)
    return row
