"""What may stand at the cursor in a definition that is still being typed.

After `beten := verb & [ AGR.` come the features of an `agr`, and after `[ AGR.NUMBER ` the types
that unify with `number`. The text does not parse yet, so it is read token by token.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from tfs.logic.grammar import Grammar
from tfs.logic.hierarchy import TOP
from tfs.syntax.patterns import DOCSTRING, IDENTIFIER, SKIPPED_COMMENT, STRING

_TOKEN = re.compile(
    rf"{SKIPPED_COMMENT}|{DOCSTRING}|{STRING}|/(?:%.|/<=|[^/%])*/?|[#$]{IDENTIFIER}"
    rf"|(?P<name>{IDENTIFIER})|:[=+<]|==|<!|!>|\S"
)
Step = tuple[tuple[str, ...], tuple[str, ...]]  # the types named at a node, and a path from it


class Context(NamedTuple):
    wants: str  # feature, type, template or nothing
    steps: tuple[Step, ...] = ()  # from the root of the definition to the cursor


@dataclass
class _Bracket:
    opener: str = ""
    types: list[str] = field(default_factory=list)  # of the value in hand
    path: list[str] = field(default_factory=list)
    in_path: bool = False  # whether a feature comes next


def context_at(text: str) -> Context:
    """`text` ends where the word that is being typed begins."""
    stack, head, last = [_Bracket()], "", ""
    for token in _TOKEN.finditer(text):
        here, previous, last = stack[-1], last, token[0]
        if last[0] in ';"' or last.startswith("#|"):
            if last[0] == ";" and token.end() == len(text):
                return Context("nothing")
        elif last[0] == "/" and (last == "/" or last[-1] != "/"):
            return Context("template")
        elif last in (":=", ":<", ":+", "=="):
            stack = [_Bracket(types=[head.lower()] * (last == ":+"))]
        elif token["name"] and here.in_path:
            here.path.append(last.upper())
            here.in_path = False
        elif token["name"]:
            head = last
            here.types += [last.lower()] * (previous != "!")
        elif last in ("[", "(", "<", "<!"):
            stack.append(_Bracket(last, in_path=last == "["))
        elif last in ("]", ")", ">", "!>") and stack[1:]:
            stack.pop()
        elif last == "." and here.opener == "[":
            here.in_path = True
        elif last in (",", "."):
            stack[-1] = _Bracket(here.opener, in_path=here.opener == "[")
        elif last == "|":
            here.types.clear()
    if last == '"':
        return Context("nothing")
    return Context("feature" if stack[-1].in_path else "type", tuple(_steps(stack)))


def _steps(stack: list[_Bracket]) -> Iterator[Step]:
    """What stands in a list is described afresh, since the path to it is not written."""
    start = max(at for at, each in enumerate(stack) if each.opener in ("", "<", "<!"))
    for outer, inner in zip(stack[start:], [*stack[start + 1 :], _Bracket()], strict=True):
        yield tuple(outer.types), tuple(inner.path)


def fitting(grammar: Grammar, context: Context) -> list[str]:
    """The features or types that fit, the likeliest first."""
    hierarchy, features = grammar.hierarchy, grammar.features
    here = _type_at(grammar, context.steps)
    if context.wants == "feature":
        ranks = {
            name: 2 if owner == TOP else int(not hierarchy.subsumes(owner, here))
            for name, owner in zip(features.names, features.introducers, strict=True)
            if hierarchy.meet(owner, here) >= 0
        }
    else:
        ranks = {
            hierarchy.name(each): int(not hierarchy.subsumes(here, each))
            for each in range(hierarchy.declared_count)
            if hierarchy.meet(each, here) >= 0
        }
    return sorted(ranks, key=lambda name: (ranks[name], name.lower()))


def _type_at(grammar: Grammar, steps: tuple[Step, ...]) -> int:
    """A name that is unknown or clashes is passed over, since it may be the one to mend."""
    hierarchy, features = grammar.hierarchy, grammar.features
    whole, path = grammar.core(TOP), list[int]()
    assert whole is not None
    for names, onward in steps:
        for type in map(hierarchy.find, names):
            core = None if type is None else grammar.core(type)
            whole = (core and grammar.unify(whole, core, path)) or whole
        for feature in map(features.find, onward):
            core = grammar.core(TOP)
            longer = (
                None
                if feature is None or not core
                else grammar.unify(whole, core, [*path, feature])
            )
            if feature is None or longer is None:
                return TOP
            whole = longer
            path.append(feature)
    node = whole.follow(path)
    return TOP if node is None else whole.type_at(node)
