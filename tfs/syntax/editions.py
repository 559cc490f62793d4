"""Files that were written for the first edition of a shipped lexicon.

`turkish` once had only verbs, so a file that includes it may define `noun` or introduce `CASE`.
The lexicon has those itself now, and the two would clash. Such a file gets the edition that it was
written for, which is kept in `lexicons/first-edition`. A file that names anything that only the
present edition has was written for that one.
"""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import NamedTuple

from tfs.errors import Message
from tfs.shipped import shipped_folder
from tfs.syntax.document import Document
from tfs.syntax.expressions import Word
from tfs.syntax.nesting import nodes_of
from tfs.syntax.terms import Avm, Definition, Directive, Name

_NAME = re.compile(r"[\w-]+")


class _Vocabulary(NamedTuple):
    """What some definitions define and mention. A name is paired with whether it is an instance."""

    defined: dict[tuple[str, bool], Definition]
    features: dict[str, Definition]
    named: set[str]

    @classmethod
    def of(cls, definitions: Iterable[Definition]) -> _Vocabulary:
        found = cls({}, {}, set())
        for each in definitions:
            if each.operator == ":+":
                found.named.add(each.key)
            else:
                found.defined.setdefault((each.key, each.instance and each.operator != "=="), each)
            for node in nodes_of(each.term) if each.term else ():
                if isinstance(node, Avm):
                    for feature in (feature for path, _, _ in node.rows for feature in path):
                        found.features.setdefault(feature, each)
                elif isinstance(node, Name | Directive):
                    names = [node] if isinstance(node, Name) else node.arguments
                    found.named.update(name.key for name in names)
                elif isinstance(node, Word) and len(node.text) > 1:
                    found.named.add(node.text.lower())
        return found


def first_editions() -> Path:
    return shipped_folder() / "first-edition"


def in_its_edition(document: Document, load: Callable[[Path], Document]) -> Document:
    """The document, or else what `load` reads with the first editions' folder before the others."""
    folder, read = first_editions(), [path for path, digest in document.digests.items() if digest]
    grown = [
        path.stem
        for path in sorted(folder.glob("*.tdl"))
        if any(file.parent == shipped_folder().absolute() / path.stem for file in read)
    ]
    if not grown or _is_shipped(str(document.top)):
        return document
    own = _Vocabulary.of(each for each in document.definitions if not _is_shipped(each.source.name))
    present = _shipped_vocabulary(document)
    features = own.features.keys() & present.features.keys() - {"LEMMA", "MORPH", "STEM"}
    if not features and own.defined.keys().isdisjoint(present.defined):
        return document

    earlier = load(folder)
    first = _shipped_vocabulary(earlier)
    document.digests = earlier.digests = earlier.digests | document.digests
    gained = present.defined.keys() - first.defined.keys()
    cells = {c for table in document.tables if not _is_shipped(table.file) for c in table.types}
    named = own.named.union(*(_NAME.findall(cell.lower()) for cell in cells))
    if any((key, False) in gained - own.defined.keys() for key in named):
        return document
    clashes = [(each.name, each) for key, each in own.defined.items() if key in gained]
    clashes += [(name, own.features[name]) for name in sorted(features - first.features.keys())]
    if not clashes:
        return document
    name, definition = clashes[0]
    text = (
        f"{' or '.join(grown)} now has {name} too, so this file gets its first edition, which has "
        f"fewer words and forms; for the present one, rename your {name}"
    )
    earlier.messages.append(Message(text, definition.location, "notice"))
    return earlier


def _shipped_vocabulary(document: Document) -> _Vocabulary:
    return _Vocabulary.of(each for each in document.definitions if _is_shipped(each.source.name))


def _is_shipped(file: str) -> bool:
    return file.startswith(f"{shipped_folder()}{os.sep}")
