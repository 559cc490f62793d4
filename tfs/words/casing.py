"""A language's own small letters: the instances of status `lower-case`, such as Turkish "Iı"."""

from __future__ import annotations

from collections.abc import Iterable

from tfs.errors import TfsError
from tfs.logic.grammar import Grammar
from tfs.syntax import terms

STATUS = "lower-case"


def small_letters_of(grammar: Grammar) -> list[str]:
    keys = (key for key, status in grammar.statuses.items() if status == STATUS)
    return small_letters(grammar.instances[key] for key in keys)


def small_letters(definitions: Iterable[terms.Definition]) -> list[str]:
    """Each is a capital, followed by what stands for it in lower case."""
    found: dict[str, str] = {}
    for definition in (each for each in definitions if each.status == STATUS):
        term = definition.term
        text = term.text if isinstance(term, terms.String) else ""
        if len(text) < 2 or text[0].islower() or any(map(str.isupper, text[1:])):
            fault = f'write {definition.name} as a capital and its small letter, as in "Iı"'
            raise TfsError(fault, definition.location)
        if found.setdefault(text[0], text) != text:
            fault = f"{text[0]} already has the small letter {found[text[0]][1:]}; remove one"
            raise TfsError(fault, definition.location)
    return list(found.values())
