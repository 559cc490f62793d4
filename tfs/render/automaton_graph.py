"""An automaton in Graphviz's DOT, with its edges labelled in the notation of templates."""

from __future__ import annotations

from textwrap import fill

from tfs.logic.grammar import Grammar
from tfs.render.graphviz import quote
from tfs.render.state_tdl import TermWriter
from tfs.rules.regular import ALL_SYMBOLS, ZERO, Letter, Pair, Symbols
from tfs.syntax.writer import quoted
from tfs.tools.diagram import Diagram, Reading

_SPECIAL = frozenset(' 0!"#$%&()*+,-./:;<=>?[\\]^_{|}~')
_LABEL_WIDTH = 36


def dot_text(
    diagram: Diagram, title: str, grammar: Grammar | None = None, direction: str = "LR"
) -> str:
    lines = [
        f"digraph {quote(title)} {{",
        f"  rankdir={direction};",
        '  node [shape=circle, fontname="Helvetica"];',
        '  edge [fontname="Helvetica"];',
        '  start [shape=none, label="", width=0];',
        "  start -> 0;",
    ]
    for state, edges in enumerate(diagram.edges):
        lines.append(f"  {state}{' [shape=doublecircle]' * diagram.finals[state]};")
        for readings, target in edges:
            label = fill(edge_label(readings, grammar), _LABEL_WIDTH, break_on_hyphens=False)
            lines.append(f"  {state} -> {target} [label={quote(label)}];")
    return "\n".join([*lines, "}\n"])


def edge_label(readings: tuple[Reading, ...], grammar: Grammar | None) -> str:
    writer = TermWriter(grammar)
    labels = []
    for sets, negated, signs in readings:
        cases = [case for one in sets for case in _cases(one)]
        if negated or signs:
            is_pair = len(cases) == 1 and isinstance(sets[0], Pair)  # \a:b would be [\a]:b
            whole = f"[{cases[0]}]" if is_pair else cases and _bracketed(cases, " | ")
            cases = ["\\" * negated + whole] if whole else []
            cases = [" & ".join([*cases, *map(writer.sign, signs)]) or "?"]
        labels += cases
    return " | ".join(labels)


def _cases(symbols: Letter | Pair) -> list[str]:
    if isinstance(symbols, Letter):
        return [*map(_symbol, sorted(symbols.symbols.names))]
    return [f"{_side(symbols.lexical)}:{_side(symbols.surface)}"]


def _side(symbols: Symbols) -> str:
    if symbols == ALL_SYMBOLS:
        return "?"
    return "\\" * symbols.negated + _bracketed([*map(_symbol, sorted(symbols.names))], "|")


def _bracketed(cases: list[str], joint: str) -> str:
    return f"[{joint.join(cases)}]" if cases[1:] else cases[0]


def _symbol(symbol: str) -> str:
    if symbol == ZERO:
        return "0"
    if len(symbol) > 1 or symbol.isspace():
        return quoted(symbol)
    return f"%{symbol}" if symbol in _SPECIAL else symbol
