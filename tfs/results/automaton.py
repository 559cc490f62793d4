"""Automata to look at and to take elsewhere: as states in TDL, DOT, SVG and AT&T text."""

from __future__ import annotations

import os
import re
from functools import cached_property
from pathlib import PurePath
from typing import TYPE_CHECKING

from tfs.display import Displayed
from tfs.errors import TfsError

if TYPE_CHECKING:
    from tfs.logic.grammar import Grammar
    from tfs.tools.automaton_views import AutomatonView, Labelled
    from tfs.tools.diagram import Diagram

_MOST_DRAWN_EDGES = 2000  # more take Graphviz minutes, and nobody can read them


class Automaton(Displayed):
    """A minimal deterministic automaton. `len` counts its states, and `str` gives `tdl()`."""

    def __init__(self, view: AutomatonView, title: str, grammar: Grammar | None) -> None:
        self._view = view
        self._title = title
        self._grammar = grammar

    @classmethod
    def read(
        cls,
        path: str | os.PathLike[str],
        format: str | None = None,
        symbols: str | os.PathLike[str] | None = None,
    ) -> Automaton:
        """An acceptor in AT&T text. The format, "foma", "hfst" or "openfst", is needed only where
        the text can be read in two ways. `symbols` is the file of an OpenFst symbol table."""
        from tfs.tools.automaton_views import read_view

        return cls(read_view(path, format, symbols), PurePath(path).stem, None)

    def tdl(self) -> str:
        """A family of EDGE/NEXT types that can be loaded. The first is the initial state."""
        from tfs.render.state_tdl import states_text

        return states_text(self._diagram, self._prefix, self._grammar)

    def dot(self) -> str:
        """The automaton as a graph in Graphviz's DOT."""
        from tfs.render.automaton_graph import dot_text

        return dot_text(self._diagram, self._title, self._grammar)

    def svg(self) -> str:
        """Needs Graphviz's program `dot`."""
        from tfs.render.graphviz import svg

        edges = sum(map(len, self._diagram.edges))
        if edges > _MOST_DRAWN_EDGES:
            raise TfsError(
                f"{self._title} has {len(self):,} states and {edges:,} edges, too many for a "
                "picture; draw a part of it, or ask for --format dot and use Graphviz's sfdp"
            )
        return svg(self.dot())

    def export(self, format: str) -> str:
        """AT&T text. Two-level rules give a transducer from lexical to surface strings."""
        from tfs.automata import att

        return att.write(*self._labelled, format)

    def export_symbols(self) -> str:
        """The symbol table that goes with the export for OpenFst."""
        from tfs.automata import att

        return att.symbol_table(self._labelled[1])

    def to_json(self) -> dict[str, object]:
        """Its `name`, its `initial` state, and its `states`, each with `final` and `edges`."""
        from tfs.render.automaton_graph import edge_label

        states = [
            {
                "final": final,
                "edges": [
                    {"label": edge_label(readings, self._grammar), "target": target}
                    for readings, target in edges
                ],
            }
            for final, edges in zip(self._diagram.finals, self._diagram.edges, strict=True)
        ]
        return {"name": self._title, "initial": 0, "states": states}

    def __len__(self) -> int:
        return len(self._diagram.finals)

    def __str__(self) -> str:
        return self.tdl().rstrip("\n")

    def __repr__(self) -> str:
        return f"<Automaton {self._title}>"

    @cached_property
    def _diagram(self) -> Diagram:
        return self._view.diagram()

    @cached_property
    def _labelled(self) -> Labelled:
        return self._view.labelled()

    @property
    def _prefix(self) -> str:
        """The states' names leave the lexicon's own alone, so that both can be loaded together."""
        prefix = f"{self._title}-" if re.fullmatch(r"\w[\w-]*", self._title) else "q"
        taken = [*self._grammar.defined, *self._grammar.hierarchy.ids] if self._grammar else []
        while any(re.fullmatch(rf"{re.escape(prefix.lower())}\d+", name) for name in taken):
            prefix += "q"
        return prefix
