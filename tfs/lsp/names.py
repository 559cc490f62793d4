"""The names of a project: where each is defined and used, and whether it can be renamed."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple
from unicodedata import normalize

from tfs.errors import TfsError
from tfs.lsp.occurrences import LEXC_NAME, TWOLC_NAME, Occurrence, occurrences
from tfs.lsp.reading import Reading
from tfs.shipped import shipped_folder
from tfs.syntax.patterns import IDENTIFIER

Place = tuple[str, Occurrence]  # with its file

_SPELLINGS = {"set": TWOLC_NAME, "class": LEXC_NAME}


class Name(NamedTuple):
    space: str  # type, instance, feature, set, class or lemma
    key: str
    file: str = ""  # of a set, which holds in its own file only


class Names:
    """`text` gives a file as the editor has it. Only files that may have a name are parsed."""

    def __init__(self, reading: Reading, text: Callable[[str], str]) -> None:
        self.reading = reading
        self._text = text
        self._value_columns: dict[str, set[str]] = {}

    def within(self, file: str) -> list[Occurrence]:
        return occurrences(file, self._text(file))

    def at(self, file: str, offset: int) -> Occurrence | None:
        found = [each for each in self.within(file) if each.start <= offset <= each.end]
        return next((each for each in found[::-1] if each.kind != "unread"), None)

    def name(self, file: str, occurrence: Occurrence) -> Name | None:
        """What it stands for. None for a symbol, a string or a file."""
        kind, key, reading = occurrence.kind, occurrence.key, self.reading
        if kind in ("feature", "class", "lemma"):
            return Name(kind, key)
        if kind == "set":
            is_set = any(each.defines and each.key == key for each in self.within(file))
            return Name(kind, key, file) if is_set else None
        if kind == "letter":
            is_set = occurrence.name == reading.defined.get(key) != key
            return Name("type", key) if is_set else None
        if kind == "cell" and occurrence.owner not in self._columns_of_types(file):
            return None
        if kind in ("file", "unread"):
            return None
        is_head = occurrence.defines or occurrence.is_instance is not None
        if not is_head:
            is_instance = key in reading.instances and key not in reading.types
        elif occurrence.is_instance is None:
            is_instance = kind == "type" and file in reading.instance_files
        else:
            is_instance = occurrence.is_instance
        return Name("instance" if is_instance else "type", key)

    def _columns_of_types(self, file: str) -> set[str]:
        """A column holds types if all its words name one, and otherwise stems or strings."""
        if file not in self._value_columns:
            cells = [each for each in self.within(file) if each.kind == "cell"]
            others = {each.owner for each in cells if each.key not in self.reading.types}
            self._value_columns[file] = {each.owner for each in cells} - others
        return self._value_columns[file]

    def places(self, name: Name) -> Iterator[Place]:
        hint = name.key.lower().partition("-")[0]  # a rule's title has spaces for the hyphens
        for file in [name.file] if name.file else self.reading.files:
            if hint in normalize("NFC", self._text(file)).lower():
                alike = (each for each in self.within(file) if each.key == name.key)
                yield from ((file, each) for each in alike if self.name(file, each) == name)

    def definitions(self, name: Name) -> list[Place]:
        if name.space != "feature":
            return [place for place in self.places(name) if place[1].defines]
        introducer = self.reading.features.get(name.key)
        places = [place for place in self.places(name) if place[1].owner]
        return ([place for place in places if place[1].owner == introducer] or places)[:1]

    def renamed(self, name: Name, new: str) -> list[Place]:
        """The places to change. Raises TfsError if the lexicon would not mean the same after it."""
        if not re.fullmatch(_SPELLINGS.get(name.space, IDENTIFIER), new):
            raise TfsError(f"{new!r} cannot be the name of a {name.space}")
        places, shipped = list(self.places(name)), shipped_folder()
        if name.space == "lemma" or not self.definitions(name):
            raise TfsError(f"{name.key} is not defined here, so it cannot be renamed")
        is_shipped = Path(self.reading.top).is_relative_to(shipped)
        if not is_shipped and any(Path(file).is_relative_to(shipped) for file, _ in places):
            raise TfsError(f"a shipped lexicon uses {name.key}, so it cannot be renamed")
        if any(each.kind == "rule" for _, each in places):
            raise TfsError(f"{name.key} is named after a twolc rule; change the rule's title")
        key = places[0][1]._replace(name=new).key
        if key != name.key and self._is_taken(name._replace(key=key)):
            raise TfsError(f"{new} is in use already")
        for file in self.reading.files:
            if name.key.lower() in self._text(file).lower():
                self._check_file(file, name, new, [each for at, each in places if at == file])
        return places

    def _is_taken(self, name: Name) -> bool:
        if name.file:  # a symbol of that spelling would become the set
            return any(each.key == name.key for each in self.within(name.file))
        if name.space in ("type", "instance"):
            return name.key in self.reading.types or name.key in self.reading.instances
        return any(self.places(name))

    def _check_file(self, file: str, name: Name, new: str, own: list[Occurrence]) -> None:
        if name.space not in _SPELLINGS and any(o.kind == "unread" for o in self.within(file)):
            raise TfsError(f"mend the syntax errors in {Path(file).name} first")
        letters = {each.name for each in self.within(file) if each.kind == "letter"}
        if name.space == "type" and new in letters:
            raise TfsError(f"{new} is a symbol in a template of {Path(file).name}")
        if any(each.in_template for each in own) and not re.fullmatch(r"\w[\w-]*\w|[A-Z]", new):
            raise TfsError(f"a template names {name.key}, and would not read {new} as a name")
