"""The LKB's irregs.tab: lines of `form RULE stem`, between two lines that hold a quote."""

from __future__ import annotations

import os
from typing import NamedTuple

from tfs.errors import Location, Message
from tfs.syntax.decoding import read_source


class Irregular(NamedTuple):
    form: str
    rule: str  # in lower case, as a definition's key is
    stem: str
    location: Location


def read_irregulars(path: str | os.PathLike[str]) -> tuple[list[Irregular], list[Message]]:
    source = read_source(path)
    irregulars = []
    messages = []
    for line, text in enumerate(source.text.split("\n"), 1):
        words = text.partition(";")[0].strip().strip('"').split()
        location = Location(source.name, line)
        if len(words) == 3:
            irregulars.append(Irregular(words[0], words[1].lower(), words[2], location))
        elif words:
            text = (
                "this line is left out: expected a form, a rule and a stem, as in slept PAST sleep"
            )
            messages.append(Message(text, location, "warning"))
    return irregulars, messages
