"""Acceptors as AT&T text, in the dialects of foma, HFST and OpenFst.

A symbol table is a list indexed by label, in which None stands for every symbol not listed.
"""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from tfs.automata.acceptor import EPSILON, Acceptor, from_arcs
from tfs.errors import Location, TfsError
from tfs.progress import tracked
from tfs.syntax.decoding import read_source

# Where it is written, a label may be a pair of symbols too, with "" for an empty side.
Label = str | tuple[str, str] | None

_IDENTITY = "@_IDENTITY_SYMBOL_@"
_UNKNOWN = "@_UNKNOWN_SYMBOL_@"
_EPSILONS = {
    "foma": ("@0@", "@_EPSILON_SYMBOL_@"),
    "hfst": ("@0@", "@_EPSILON_SYMBOL_@"),
    "openfst": ("<eps>", "<epsilon>"),
}
_ESCAPES = {
    "foma": {},
    "hfst": {" ": "@_SPACE_@", "\t": "@_TAB_@", ":": "@_COLON_@"},
    "openfst": {" ": "<space>", "\t": "<tab>"},
}
_HFST_MARK = re.compile(r"@0@|@_[A-Z_]+_@")
_FLAG = re.compile(r"@[PNDRCUE]\.[^@]+@")
_NUMBER = re.compile(r"[0-9]{1,18}")
_WEIGHT = re.compile(r"[-+]?(([0-9]+([.,][0-9]*)?|\.[0-9]+)(e[-+]?[0-9]+)?|inf|infinity)", re.I)


class _Line(NamedTuple):
    fields: list[str]
    location: Location


def read(
    path: str | os.PathLike[str],
    dialect: str | None = None,
    symbols: str | os.PathLike[str] | None = None,
) -> tuple[Acceptor, list[str | None]]:
    """As `parse`, for a file. `symbols` is the file of an OpenFst symbol table."""
    names = None
    if symbols is not None:
        names = {}
        for fields, location in _lines(read_source(symbols).text, str(symbols)):
            if len(fields) != 2 or not _NUMBER.fullmatch(fields[1]):
                raise TfsError("a line of a symbol table is a symbol and its number", location)
            names[int(fields[1])] = fields[0]
    return parse(read_source(path).text, str(path), dialect, names)


def parse(
    text: str,
    name: str = "<att>",
    dialect: str | None = None,
    names: Mapping[int, str] | None = None,
) -> tuple[Acceptor, list[str | None]]:
    """The minimal acceptor and its symbol table. Weights are dropped, and transducers refused.

    The dialect need only be given where the text can be read in two ways. `names` is an OpenFst
    symbol table.
    """
    lines = list(_lines(text, name))
    for fields, location in lines:
        _check_shape(fields, location)
    arcs = [line for line in lines if len(line.fields) > 2]
    dialect = (
        check_dialect(dialect) if dialect else "openfst" if names else _guess_dialect(lines, arcs)
    )
    weight = 3 if dialect == "openfst" and _has_one_label(arcs) else 4
    spelled = _Spelling(dialect, names, {line.fields[2] for line in arcs})
    states = {int(lines[0].fields[0]) if lines and dialect == "openfst" else 0: 0}
    sources, symbols, targets, finals = [], [], [], []
    for fields, location in lines:
        source = states.setdefault(int(fields[0]), len(states))
        if len(fields) <= 2:
            if _is_passable(fields[1:], location):
                finals.append(source)
            continue
        symbol = spelled.symbol(fields[2], location)
        if weight == 4 and len(fields) > 3:
            lower = spelled.symbol(fields[3], location)
            if lower != symbol or _UNKNOWN in fields[2:4]:
                raise TfsError(
                    f"the arc {fields[2]}:{fields[3]} makes this a transducer, not an acceptor; "
                    "project it on one side first (foma's upper-side, hfst-project, fstproject)",
                    location,
                )
        if _is_passable(fields[weight:], location):
            sources.append(source)
            symbols.append(symbol)
            targets.append(states.setdefault(int(fields[1]), len(states)))
    table: list[str | None] = [*sorted({symbol for symbol in spelled.met.values() if symbol})]
    if None in symbols:
        table.append(None)
    labels = {symbol: label for label, symbol in enumerate(table)} | {"": EPSILON}
    return from_arcs(sources, map(labels.__getitem__, symbols), targets, finals).minimized(), table


def check_dialect(name: str) -> str:
    if name not in _EPSILONS:
        raise TfsError(f"there is no format {name!r}; the formats are {', '.join(_EPSILONS)}")
    return name


def _lines(text: str, name: str) -> Iterator[_Line]:
    for number, line in enumerate(text.split("\n"), 1):
        if line.strip():
            # Between tabs a space is a symbol, as foma writes it.
            line = line.removesuffix("\r").lstrip(" ").rstrip("\t")
            fields = line.split("\t") if "\t" in line else re.findall("[^ ]+", line)
            if fields[-2:-1] != fields[-1:]:  # spaces at the end of the line are no symbol's
                fields[-1] = fields[-1].rstrip(" ") or " "
            yield _Line(fields, Location(name, number))


def _check_shape(fields: list[str], location: Location) -> None:
    if fields == ["--"]:
        raise TfsError("a second automaton starts here; give each a file of its own", location)
    if len(fields) > 5 or "" in fields:
        raise TfsError(
            "expected a final state, or an arc: source, target, symbol, symbol and perhaps a "
            "weight, with one tab between each two",
            location,
        )
    for state in fields[: 2 if len(fields) > 2 else 1]:
        if not _NUMBER.fullmatch(state):
            raise TfsError(f"expected the number of a state, not {state[:40]!r}", location)


def _guess_dialect(lines: list[_Line], arcs: list[_Line]) -> str:
    """HFST's reading covers foma's. It differs from OpenFst's on the start state and on 0."""
    labels = {line.fields[2] for line in arcs}
    if any(map(_HFST_MARK.search, labels)):
        return "hfst"
    marked = not labels.isdisjoint([*_EPSILONS["openfst"], *_ESCAPES["openfst"].values()])
    if marked or _has_one_label(arcs):
        return "openfst"
    if "0" in labels and all(map(_NUMBER.fullmatch, labels)) and max(map(len, labels)) > 1:
        raise TfsError(
            "the label 0 is ε for OpenFst, but a digit for foma and HFST; say which format this is",
            next(line.location for line in arcs if line.fields[2] == "0"),
        )
    if not lines or int(lines[0].fields[0]) == 0:
        return "hfst"
    if any(int(line.fields[0]) == 0 for line in lines):
        raise TfsError(
            f"OpenFst starts in state {lines[0].fields[0]}, the first, but foma and HFST in state "
            "0; say which format this is",
            lines[0].location,
        )
    return "openfst"


def _has_one_label(arcs: list[_Line]) -> bool:
    """Whether this is OpenFst's acceptor format, in which a fourth column is a weight."""
    rests = [line.fields[3:] for line in arcs]
    if not all(len(rest) < 2 and all(map(_WEIGHT.fullmatch, rest)) for rest in rests):
        return False
    # Whole numbers alone could as well be a transducer's output labels.
    return any(
        not rest or (rest[0] != line.fields[2] and not _NUMBER.fullmatch(rest[0]))
        for line, rest in zip(arcs, rests, strict=True)
    )


def _is_passable(weights: list[str], location: Location) -> bool:
    """An infinite weight is the tropical semiring's way to say no."""
    if weights and not _WEIGHT.fullmatch(weights[0]):
        raise TfsError(f"expected a weight, not {weights[0][:40]!r}", location)
    return not weights or weights[0].lower().lstrip("+") not in ("inf", "infinity")


class _Spelling:
    """What the labels of one file stand for: a symbol, "" for ε, or None for any other."""

    def __init__(self, dialect: str, names: Mapping[int, str] | None, labels: set[str]) -> None:
        self.dialect = dialect
        self.met: dict[str, str | None] = dict.fromkeys(_EPSILONS[dialect], "")
        self.names = None
        numeric = dialect == "openfst" and all(map(_NUMBER.fullmatch, labels))
        if names is not None:
            named = {name: name if number else "" for number, name in names.items()}
            numbered = {str(number): named[name] for number, name in names.items()}
            self.names = numbered if numeric and not labels <= named.keys() else named
        elif numeric:
            self.met["0"] = ""

    def symbol(self, label: str, location: Location) -> str | None:
        if label not in self.met:
            self.met[label] = self._meaning(label, location)
        return self.met[label]

    def _meaning(self, label: str, location: Location) -> str | None:
        if self.names is not None:
            if label not in self.names:
                raise TfsError(f"{label!r} is not in the symbol table; add it there", location)
            label = self.names[label]
        if label in (_IDENTITY, _UNKNOWN):
            return None
        if _FLAG.fullmatch(label):
            raise TfsError(
                f"{label} is a flag diacritic; remove the flags first "
                "(foma's eliminate flags, hfst-eliminate-flags)",
                location,
            )
        for plain, escaped in _ESCAPES[self.dialect].items():
            label = label.replace(escaped, plain)
        return label


def write(acceptor: Acceptor, symbols: Sequence[Label], dialect: str = "foma") -> str:
    """The text that "foma", "hfst" or "openfst" reads. OpenFst needs `symbol_table` as well."""
    check_dialect(dialect)
    used = set(acceptor.labels)
    is_open = any(symbols[label] is None for label in used)
    names = {
        label: "\t".join(_sides(symbol, dialect))
        for label, symbol in enumerate(symbols)
        if is_open or label in used
    }
    lines = [
        f"{state}\t{target}\t{names[label]}\n"
        for state in tracked(range(len(acceptor)), "writing")
        for label, target in acceptor.arcs(state)
    ]
    # The tools take the alphabet from the arcs, so the rest is named on the way to a dead end.
    lines += [f"0\t{len(acceptor)}\t{name}\n" for label, name in names.items() if label not in used]
    lines += [f"{state}\n" for state, final in enumerate(acceptor.finals) if final]
    return "".join(lines)


def symbol_table(symbols: Iterable[Label]) -> str:
    """The text for OpenFst's --isymbols and --osymbols."""
    names = [name for one in symbols if one is not None for name in _sides(one, "openfst")]
    numbered = enumerate(dict.fromkeys([spelled("", "openfst"), *names]))
    return "".join(f"{name}\t{number}\n" for number, name in numbered)


def _sides(label: Label, dialect: str) -> tuple[str, str]:
    if label is None:
        return (spelled_other(dialect, _IDENTITY),) * 2
    if not label:
        raise TfsError(f"{dialect} cannot read '' as a symbol; rename it")
    upper, lower = (label, label) if isinstance(label, str) else label
    return spelled(upper, dialect), spelled(lower, dialect)


def spelled_other(dialect: str, name: str = _UNKNOWN) -> str:
    """The name for any symbol that is on no arc."""
    if dialect == "openfst":
        raise TfsError(
            "OpenFst cannot express any other symbol, as ?, ~ and \\ may match; "
            "list the symbols, or export for foma or hfst"
        )
    return name


def spelled(symbol: str, dialect: str) -> str:
    """A symbol as the dialect writes it. The empty string is ε."""
    if not symbol:
        return _EPSILONS[dialect][0]
    escapes = _ESCAPES[dialect]
    name = "".join(escapes.get(one, one) if one.isspace() else one for one in symbol)
    reserved = (
        symbol in _EPSILONS[dialect]
        or any(escaped in symbol for escaped in escapes.values())
        or (dialect == "hfst" and "@0@" in symbol)
        or _HFST_MARK.fullmatch(symbol)
        or _FLAG.fullmatch(symbol)
    )
    if reserved or not set(name).isdisjoint("\t\n\r\0"):
        raise TfsError(f"{dialect} cannot read {symbol!r} as a symbol; rename it")
    return name
