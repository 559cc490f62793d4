"""The rules of included twolc files, as defined types."""

from __future__ import annotations

import re
from collections.abc import Iterator
from pathlib import PurePath

from tfs.compiler.twolc import read_twolc
from tfs.errors import Location, Message, TfsError
from tfs.logic.references import subterms
from tfs.rules.regular import Constraint
from tfs.rules.theory import ImportedRule
from tfs.rules.twolc import TwolcFile
from tfs.syntax import expressions as x
from tfs.syntax import terms
from tfs.syntax.document import Document
from tfs.syntax.source import Source
from tfs.syntax.terms import Definition, Term
from tfs.syntax.twolc import operands


def type_name(text: str) -> str:
    return re.sub(r"""[\s!"#$%&'(),./:;<=>\[\]^|-]+""", "-", text.lower()).strip("-")


def define_rules(document: Document) -> list[TwolcFile]:
    """Add each rule, `<file>-alphabet` and `<file>-rules` to a document's definitions."""
    files = []
    taken = {definition.key for definition in document.definitions}
    path = ("TWO-LEVEL-FORM",) if "two-level-sign" in taken else ("MORPH", "FORM")
    for source in document.rule_files:
        try:
            if "allomorphy" not in taken:
                raise TfsError(
                    'a lexicon with twolc rules needs :include "std/morphology".', source.locate(0)
                )
            file = read_twolc(source, document.conflicts.get(source.name, "resolve"))
        except TfsError as error:
            document.messages.append(error.message)
            continue
        files.append(file)
        document.messages += [*file.messages, *_hidden_marks(document, file, source)]
        stem = type_name(PurePath(source.name).stem)
        names = []
        for title, rule in (*file.rules.items(), (f"{stem}-alphabet", file.alphabet)):
            name = _free(type_name(title) or f"{stem}-rule", taken, rule, document)
            names.append(terms.Name(name, 0))
            document.definitions.append(_rule(name, title, rule, source, path))
        everything = terms.Conjunction([*names], 0)
        document.definitions.append(Definition(f"{stem}-rules", "==", everything, source, 0, 0))
    return files


def _hidden_marks(document: Document, file: TwolcFile, source: Source) -> Iterator[Message]:
    """A lexicon's letters are never taken apart, so a rule on U+0301 would miss the one in á."""
    reported = set()
    for letter, location in _letters(document) if file.split.marks else ():
        if letter not in reported and len(parts := file.split(letter)) > 1:
            reported.add(letter)
            mark = next(part for part in parts if part[0] in file.split.marks)
            yield Message(
                f"{letter} is one symbol here, but {PurePath(source.name).name} has "
                f"U+{ord(mark[0]):04X} as a symbol of its own; put spaces between the parts, "
                f"as in / {' '.join(parts)} /, or declare {letter} in that file's Alphabet",
                location,
            )


def _letters(document: Document) -> Iterator[tuple[str, Location]]:
    """The letters beyond ASCII that templates and tables may put in a lexical string."""
    for definition in document.definitions:
        for term, _ in subterms(definition.term):
            if isinstance(term, terms.Template):
                for leaf in _lexical_leaves(term.expression):
                    if len(leaf.text) == 1 and not leaf.text.isascii():
                        yield leaf.text, definition.source.locate(leaf.at)
    for table in document.tables:
        for path, cells in zip(table.paths, table.columns, strict=True):
            if path[-1] not in ("LEMMA", "GLOSS"):
                for cell, line in zip(cells, table.lines, strict=True):
                    yield from ((c, Location(table.file, line)) for c in cell if not c.isascii())


def _lexical_leaves(expression: x.Expression | None) -> Iterator[x.Word | x.Symbol]:
    """A rule's own symbols are left out, since they spell no morph."""
    if isinstance(expression, x.Word | x.Symbol):
        yield expression
    elif isinstance(expression, x.Pair):
        yield from _lexical_leaves(expression.lexical)
    elif expression is not None:
        for operand in operands(expression):
            yield from _lexical_leaves(operand)


def _free(name: str, taken: set[str], rule: Constraint, document: Document) -> str:
    free, number = name, 1
    while free in taken:
        number += 1
        free = f"{name}-{number}"
    if free != name:
        text = f"the name {name} is taken, so this rule is the type {free}"
        document.messages.append(Message(text, rule.location, "warning"))
    taken.add(free)
    return free


def _rule(
    name: str, title: str, rule: Constraint, source: Source, path: tuple[str, ...]
) -> Definition:
    lines = source.text.split("\n")
    line = rule.location.line if rule.location and rule.location.line else 1
    at = sum(len(text) + 1 for text in lines[: line - 1])
    end = at + len(lines[line - 1])
    form = terms.Avm([(path, ImportedRule(x.Special("0", at), at, end, rule), at)], at)
    term: Term = terms.Conjunction([terms.Name("allomorphy", at), form], at)
    return Definition(name, "==", term, source, at, end, docstring=title)
