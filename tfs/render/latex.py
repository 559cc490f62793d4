"""LaTeX: matrices for the package langsci-avm, and paradigms for booktabs."""

from __future__ import annotations

import re

from tfs.render.boxes import Box
from tfs.render.graphviz import visible
from tfs.render.paradigm_grid import Grid
from tfs.render.typesetter import Typesetter

# Within \avm, brackets of every kind open a matrix and ! switches that off, even in a group.
_ESCAPES = {
    **{letter: rf"\{letter}" for letter in "#$%&_"},
    **{letter: rf"\symbol{{{ord(letter)}}}" for letter in "[]()!"},
    "\\": r"\textbackslash{}",
    "{": r"\textbraceleft{}",
    "}": r"\textbraceright{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    '"': r"\texttt{\symbol{34}}",
    "'": r"\textquotesingle{}",
    "`": r"\textasciigrave{}",
    "“": "``",
    "”": "''",
    "…": r"\ldots{}",
    "∧": r"$\wedge$",
    "≠": r"$\neq$",
    "¬": r"$\neg$",
    "⊓": r"$\sqcap$",
    "⊥": r"$\bot$",
}
_FENCES = {
    "list": ("< ", " >"),
    "difference": (r"< \symbol{33} ", r" \symbol{33} >"),
    "choice": (r"\{ ", r" \}"),
}


def escape(text: str) -> str:
    """Text that prints as itself, within \\avm or outside it."""
    escaped = "".join(_ESCAPES.get(letter) or visible(letter) for letter in text)
    escaped = re.sub(r"([-,])(?=\1)", r"\\mbox{\1}", escaped)  # two of these make a ligature
    return re.sub(r"(?<= ) ", "~", escaped)


def avm_latex(box: Box) -> str:
    return f"% \\usepackage{{langsci-avm}}\n\\avm{{\n  {_indented(_Latex().value(box))}\n}}"


def _indented(text: str) -> str:
    return text.replace("\n", "\n  ")


def _rows(lines: list[str]) -> str:
    """A star would be taken for part of the line break before it."""
    return " \\\\\n  ".join("{}" * line.startswith("*") + _indented(line) for line in lines)


class _Latex(Typesetter[str]):
    def word(self, kind: str, text: str, box: Box | None = None) -> str:
        if kind in ("sign", "type"):
            return escape(text)
        if kind == "label":
            return rf"\textsubscript{{\upshape {escape(text)}}}"
        if kind == "string":
            return rf"\textup{{{escape(text)}}}"
        return rf"\textup{{\texttt{{{escape(text)}}}}}"

    def tag(self, label: str) -> str:
        return rf"\tag{{{escape(label)}}}"

    def beside(self, parts: list[str]) -> str:
        return "".join(part if part == "," else f" {part}" for part in parts)[1:]

    def above(self, parts: list[str]) -> str:
        lines = _rows(parts)
        return f"\\begin{{tabular}}{{@{{}}l@{{}}}}\n  {lines}\n\\end{{tabular}}"

    def matrix(self, head: str | None, rows: list[tuple[str, str]], box: Box) -> str:
        lines = [rf"\type*{{{head}}}"] if head else []
        # Small capitals are set from lower case.
        lines += [f"{escape(feature.lower())} & {value}" for feature, value in rows]
        if not rows:
            return rf"[ \type{{{head}}} ]"
        return "[ " + _rows(lines) + " ]"

    def fence(self, kind: str, body: str) -> str:
        start, end = _FENCES[kind]
        # A fence opens a matrix of its own, whose first column is in the font of features.
        return f"{start}\\type{{{body}}}{end}" if body else f"{start}{end}"


def paradigm_latex(grids: list[Grid]) -> str:
    return "% \\usepackage{booktabs}\n" + "\n\n\\medskip\n".join(map(_table, grids))


def _table(grid: Grid) -> str:
    def tags(text: str) -> str:
        return rf"\textsc{{{escape(text.lower())}}}" if text else ""

    head, *body = grid.lines()
    rows = [" & ".join([tags(first), *map(escape, forms)]) + r" \\" for first, *forms in body]
    heading = [" & ".join(map(tags, head)) + r" \\", r"\midrule"] if any(head) else []
    lines = [r"\toprule", *heading, *rows, r"\bottomrule"]
    return "\n  ".join([rf"\begin{{tabular}}{{{'l' * len(head)}}}", *lines]) + "\n\\end{tabular}"
