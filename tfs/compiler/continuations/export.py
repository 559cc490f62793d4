"""The table of a lexc lexicon as links, from which `compiler.export` writes a transducer."""

from __future__ import annotations

from tfs.automata import lookup_pieces as kernel
from tfs.automata.ambiguity import END, Link
from tfs.compiler import tfsc
from tfs.compiler.table.flattening import FLAG, Output
from tfs.errors import TfsError
from tfs.words.flags import Flag

_OPERATORS = {
    kernel.SET: "P",
    kernel.NEGATE: "N",
    kernel.REQUIRE: "R",
    kernel.DISALLOW: "D",
    kernel.UNIFY: "U",
}


def transducer(image: tfsc.Image, dialect: str) -> tuple[list[list[Link]], list[Output]]:
    """Each output is a piece of an analysis, with its tags marked, or else some flags."""
    table, links, numbers = image.table, [], {-1: END}
    place = 0
    while place < len(table):
        numbers[place] = len(numbers) - 1
        place += 2 + 2 * (table[place] + table[place + 1])
    outputs: list[Output] = [(p, ()) for p in tfsc.unpack(image.lemmas)]
    events: dict[int, int] = {}
    for state in list(numbers)[1:]:
        row = []
        for index in range(table[state] + table[state + 1]):
            value, target = table[state + 2 + 2 * index : state + 4 + 2 * index]
            if value < 0:
                if value not in events:
                    events[value] = len(outputs)
                    outputs.append((None, _flags(image, ~value, dialect)))
                value = events[value]
            row.append((index < table[state], value, numbers[target]))
        links.append(row)
    return links, outputs


def _flags(image: tfsc.Image, place: int, dialect: str) -> tuple[str, ...]:
    names, flags = dict(enumerate(tfsc.unpack(image.cells))), []
    for operation in image.events[place : image.events.index(0, place)]:
        feature, value = names.get(operation >> 19), names.get(operation >> 4 & 0x7FFF)
        if operation == kernel.DEFER:
            raise TfsError(
                "an entry with ? copies any symbol, which cannot be exported; list the symbols"
            )
        if feature is None or value is None or operation & 15 not in _OPERATORS:
            raise tfsc.damaged("the section events does not fit the others")
        if dialect == "openfst":
            raise TfsError("OpenFst has no flag diacritics; export this lexicon for hfst or foma")
        is_clearing = operation & 15 == kernel.SET and not value
        flags.append(
            FLAG + str(Flag("C" if is_clearing else _OPERATORS[operation & 15], feature, value))
        )
    return tuple(flags)
