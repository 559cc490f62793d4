"""An automaton as a family of EDGE/NEXT types, in TDL that loads."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import count

from tfs.errors import TfsError
from tfs.logic import formula as f
from tfs.logic.grammar import Grammar
from tfs.rules.regular import ALL_SYMBOLS, Letter, Pair, Symbols
from tfs.syntax.writer import quoted
from tfs.tools.diagram import Diagram, Reading, Sign

_TOP = "*top*"


def states_text(diagram: Diagram, prefix: str, grammar: Grammar | None = None) -> str:
    """State n is named `prefix` and n. The grammar gives the names in feature descriptions."""
    writer = TermWriter(grammar)
    texts: dict[tuple[Reading, ...], str] = {}
    definitions = []
    for state, edges in enumerate(diagram.edges):
        cases = ["final-config"] * diagram.finals[state]
        for readings, target in edges:
            # A tag has the whole definition as its scope, so no two edges may share one.
            if readings not in texts or any(reading.signs for reading in readings):
                texts[readings] = " | ".join(map(writer.reading, readings))
            cases.append(f"non-final-config & [ EDGE {texts[readings]}, NEXT {prefix}{target} ]")
        name = f"{prefix}{state}"
        body = f"\n{' ' * len(name)}  | ".join(cases) or "final-config & non-final-config"
        definitions.append(f"{name} == {body}.\n")
    size = len(definitions)
    head = f"; The initial state is {prefix}0, of {size:,}.\n"
    if any(reading.signs for readings in texts for reading in readings):
        head += "; Include the lexicon too, for the features that describe the symbols.\n"
    return "\n".join([f'{head}:include "std/automata".\n', *definitions])


class TermWriter:
    """Writes conjunctions: a disjunction at the top comes in parentheses."""

    def __init__(self, grammar: Grammar | None) -> None:
        self._grammar = grammar
        self._tags = count(1)

    def reading(self, reading: Reading) -> str:
        cases = [case for one in reading.sets for case in _cases(one)]
        if not reading.negated and not reading.signs:
            return " | ".join(cases)
        symbols = [f"{'!' * reading.negated}{_either(cases)}"] if cases else []
        return " & ".join([*symbols, *map(self.sign, reading.signs)]) or _TOP

    def sign(self, sign: Sign) -> str:
        description, holds = sign
        return self._formula(description) if holds else self._denied(description)

    def _denied(self, formula: f.Formula) -> str:
        text = self._formula(formula)
        return f"!{text}" if isinstance(formula, f.Has | f.Either) else f"!{_grouped(text)}"

    def _formula(self, formula: f.Formula) -> str:
        assert self._grammar is not None
        describe, feature = self._grammar.hierarchy.describe, self._grammar.features.name
        match formula:
            case f.Is():
                return describe(formula.type)
            case f.IsNot():
                return " & ".join(f"!{_grouped(describe(t))}" for t in sorted(formula.types))
            case f.Has():
                return f"[ {feature(formula.feature)} {self._formula(formula.value)} ]"
            case f.Lacks():
                return f"![ {feature(formula.feature)} {_TOP} ]"
            case f.Equation():
                tag = f"#{next(self._tags)}"
                tags = (tag, tag if isinstance(formula, f.Same) else f"!{tag}")
                return " & ".join(
                    f"[ {'.'.join(map(feature, path))} {value} ]" if path else value
                    for path, value in zip((formula.left, formula.right), tags, strict=True)
                )
            case f.All():
                return " & ".join(map(self._formula, formula.parts)) or _TOP
            case f.Either():
                return _either(map(self._formula, formula.parts)) or f"!{_TOP}"
            case f.Defined(negative=True) if formula.opposite is not None:
                return self._denied(formula.opposite)
            case f.Defined() if formula.name or not formula.recursive:
                return formula.name or self._formula(formula.body)
        where = formula.origin and formula.origin.location
        raise TfsError(
            "a symbol is described by a template, which cannot be printed here; "
            "define it as a type with ==, and use that name",
            where,
        )


def _cases(symbols: Letter | Pair) -> list[str]:
    if isinstance(symbols, Letter):
        return [*map(quoted, sorted(symbols.symbols.names))]
    sides = (("LEX", symbols.lexical), ("SURF", symbols.surface))
    rows = [f"{name} {_side(side)}" for name, side in sides if side != ALL_SYMBOLS]
    return [f"[ {', '.join(rows) or f'LEX {_TOP}'} ]"]


def _side(symbols: Symbols) -> str:
    names = [*map(quoted, sorted(symbols.names))]
    return f"!{_either(names)}" if symbols.negated else " | ".join(names)


def _either(cases: Iterable[str]) -> str:
    cases = list(cases)
    return f"({' | '.join(cases)})" if cases[1:] else "".join(cases)


def _grouped(text: str) -> str:
    return f"({text})" if " " in text else text
