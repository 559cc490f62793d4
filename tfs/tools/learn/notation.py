"""Names, letters and descriptions, as TDL spells them."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from itertools import accumulate, count
from textwrap import wrap

from tfs.shipped import shipped_folder
from tfs.tools.learn.features import Box

WIDTH = 100
PLUS = '"plus"'


class Names:
    """Hands out names that differ from each other and from those of `std`."""

    def __init__(self, features: dict[str, list[str]]) -> None:
        self._taken = {"string", "list", "cons", "null", "without", "before", "except"}
        for path in sorted((shipped_folder() / "std").glob("*.tdl")):
            text = path.read_text("utf-8")
            self._taken.update(re.findall(r"^([\w-]+) +(?::=|==)", text.lower(), re.M))
        self.features = {feature: self.new(feature.lower()) for feature in features}
        self.values = {}
        for feature, tags in features.items():
            self.values[feature, ""] = self.new(f"no-{feature.lower()}")
            for tag in tags:
                name = (tag if any(map(str.isalpha, tag)) else f"{feature}-{tag}").lower()
                self.values[feature, tag] = self.new(name)

    def new(self, wish: str) -> str:
        plain = re.sub(r"[\W_]+", "-", wish).strip("-") or "x"
        names = (f"{plain}-{n}" if n > 1 else plain for n in count(1))
        name = next(name for name in names if name.lower() not in self._taken)
        self._taken.add(name.lower())
        return name

    def rows(self, box: Mapping[str, tuple[str, ...]]) -> list[str]:
        return [
            f"{feature} {' | '.join(self.values[feature, tag] for tag in tags)}"
            for feature, tags in box.items()
        ]

    def described(self, box: Box) -> str:
        return f"[ {', '.join(self.rows(box))} ]"


def letters(text: str) -> str:
    """A string in a template. A plus needs a symbol of its own, or it is a boundary."""
    if "+" in text:
        parts = (letters(part) if part else "" for part in text.split("+"))
        return f" {PLUS} ".join(parts).strip()
    if len(text) < 2:
        return letter(text) if text else "0"
    return "{" + re.sub(r'[{}%/";#|\\]', r"%\g<0>", text) + "}"


def letter(symbol: str) -> str:
    return symbol if symbol.isalpha() else f"%{symbol}"


def one_of(symbols: Iterable[str]) -> str:
    spelled = [letter(symbol) for symbol in sorted(symbols)]
    return spelled[0] if len(spelled) == 1 else f"[{'|'.join(spelled)}]"


def table_cell(text: str, is_stem: bool = False) -> str:
    if is_stem and (re.search(r'^[/#"=\s]|\+|\s$', text) or not text):
        text = f"/{letters(text)}/"
    is_odd = text.startswith(("#", " ")) or '"' in text or "\t" in text
    return '"' + text.replace('"', '""') + '"' if is_odd else text


def filled(items: Iterable[str], indent: str = "") -> list[str]:
    """The items on as few lines as hold them, each item whole."""
    text = " ".join(item.replace(" ", "\0") for item in items)
    lines = wrap(
        text, WIDTH, subsequent_indent=indent, break_long_words=False, break_on_hyphens=False
    )
    return [line.replace("\0", " ") for line in lines]


def alternatives(head: str, items: list[str]) -> list[str]:
    """A definition that ends in a disjunction. Short alternatives share a line."""
    if len(items) == 1:
        line = f"{head} {items[0]}."
        fits = len(line) <= WIDTH and "\n" not in line
        return [line] if fits else [head, *_folded(f"    {items[0]}.")]
    width = max(map(len, items))
    across = max((WIDTH - 4) // (width + 3), 1)
    cells = [f"{'|' if at else '('} {item:{width}}" for at, item in enumerate(items)]
    lines = [
        "  " + " ".join(cells[at : at + across]).rstrip() for at in range(0, len(cells), across)
    ]
    lines[-1] += " )."
    return [head, *(part for line in lines for part in _folded(line))]


def _folded(line: str) -> list[str]:
    """A description that is too long for a line, broken between its rows."""
    if "\n" in line:
        return line.split("\n")
    return filled(re.split(r"(?<=,) (?=[A-Z])", line), " " * 6) if len(line) > WIDTH else [line]


def block(head: str, path: str, rules: list[tuple[list[str], str]]) -> list[str]:
    """A block of realization rules, each a description's rows and an exponent.

    Rules that differ in one feature are set as a table, with each value above its exponent.
    """
    alike: dict[tuple[str, ...], list[tuple[int, str]]] = defaultdict(list)
    for at, (rows, _) in enumerate(rules):
        for row in rows:
            feature, value = row.split()
            alike[*(other for other in rows if other != row), feature].append((at, value))
    items = {at: f"[ {', '.join([*rows, f'{path} {x}'])} ]" for at, (rows, x) in enumerate(rules)}
    tables: dict[int, str] = {}
    for key in sorted(alike, key=lambda key: -len(alike[key])):
        start = ", ".join(key)
        margin = max(len(start), len(path))
        left = [(at, value, rules[at][1]) for at, value in alike[key] if at in items]
        while True:
            widths = [max(len(value), len(exponent)) for _, value, exponent in left]
            size = sum(margin + n + 17 <= WIDTH for n in accumulate(w + 3 for w in widths))
            if size < 3:
                break
            own, left = left[:size], left[size:]
            values = " | ".join(map(str.ljust, (value for _, value, _ in own), widths))
            exponents = " | ".join(map(str.ljust, (exponent for _, _, exponent in own), widths))
            name = f"${len(tables) + 1}"
            tables[own[0][0]] = (
                f"[ {start:{margin}} {name}( {values} ),\n"
                f"      {path:{margin}} {name}( {exponents} ) ]"
            )
            for at, _, _ in own:
                del items[at]
    return alternatives(head, [item for _, item in sorted((items | tables).items())])
