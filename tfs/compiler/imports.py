"""The rules of included twolc files, as defined types."""

from __future__ import annotations

import re
from pathlib import PurePath

from tfs.compiler.twolc import read_twolc
from tfs.errors import Message, TfsError
from tfs.rules.regular import Constraint
from tfs.rules.twolc import TwolcFile
from tfs.syntax import terms
from tfs.syntax.document import Document
from tfs.syntax.expressions import Special
from tfs.syntax.source import Source
from tfs.syntax.terms import Definition, Term
from tfs.words.theory import ImportedRule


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
            file = read_twolc(source)
        except TfsError as error:
            document.messages.append(error.message)
            continue
        files.append(file)
        document.messages += file.messages
        stem = type_name(PurePath(source.name).stem)
        names = []
        for title, rule in (*file.rules.items(), (f"{stem}-alphabet", file.alphabet)):
            name = _free(type_name(title) or f"{stem}-rule", taken, rule, document)
            names.append(terms.Name(name, 0))
            document.definitions.append(_rule(name, title, rule, source, path))
        everything = terms.Conjunction([*names], 0)
        document.definitions.append(Definition(f"{stem}-rules", "==", everything, source, 0, 0))
    return files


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
    form = terms.Avm([(path, ImportedRule(Special("0", at), at, end, rule), at)], at)
    term: Term = terms.Conjunction([terms.Name("allomorphy", at), form], at)
    return Definition(name, "==", term, source, at, end, docstring=title)
