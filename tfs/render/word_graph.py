"""The word graph as a figure: in each class, the morphs from left to right."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import networkx as nx

from tfs.errors import TfsError
from tfs.phrases import counted, listing
from tfs.render import graphviz
from tfs.render.figures import graph_html
from tfs.render.graphviz import quote
from tfs.render.html.markup import Html
from tfs.render.tikz import tikz

Edge = Mapping[str, Any]

_MOST_DRAWN_EDGES = 400
_MOST_LINES = 12  # in the label of the edges between two states
_STYLE = (
    "rankdir=LR; ranksep=0.25; nodesep=0.2;",
    'node [shape=circle, label="", width=0.14, color="#66707c", fontname="Helvetica"];',
    'edge [color="#7d8793", arrowsize=0.6, fontname="Helvetica", fontsize=12];',
)
_CALL = 'shape=box, style="rounded,filled", fillcolor="#fdf1dc", color="#b9770e", height=0.3'
_CLASS = 'shape=box, style=rounded, color="#1f5fa8", fontsize=12, height=0.3'
_EDGES = {
    "call": ', style=dashed, color="#b9770e"',
    "daughter": ', penwidth=2, color="#b9770e"',
}


@dataclass(frozen=True)
class WordGraphFigure:
    """The graph that `Lexicon.word_graph` gives, with a method for every format."""

    graph: nx.MultiDiGraph[str]

    def text(self) -> str:
        """Each class that answers each call, with a line for each of its morphs."""
        calls = (node for node, about in self.graph.nodes(data=True) if about["kind"] == "call")
        starts = (edge for call in calls for edge in self.graph.out_edges(call, data=True))
        return "\n\n".join("\n".join(self._paradigm(*start)) for start in starts)

    def _paradigm(self, call: str, start: str, about: Edge) -> Iterator[str]:
        entries = about["entries"] and counted(about["entries"], "entry", "entries")
        rules = about["rules"] and f"; rules {about['rules']}"
        yield f"{call}: {about['word_class']} ({entries or 'a formation'}{rules})"
        states = [start]
        numbers = {start: 0}
        for state in states:
            for _, target, edge in self.graph.out_edges(state, data=True):
                if edge["kind"] == "call":
                    continue
                if target not in numbers:
                    numbers[target] = len(states)
                    states.append(target)
                end = self._exit(target) or numbers[target]
                yield f"  {numbers[state]} -> {end}  {self._label(edge)}".rstrip()

    def _exit(self, node: str) -> str | None:
        about = self.graph.nodes[node]
        if about["kind"] != "exit":
            return None
        return f"end #{about['answer']}" if about["answer"] else "end"

    def _label(self, edge: Edge) -> str:
        kind = edge["kind"]
        if kind in ("class", "call"):
            return ""
        part = edge["part"].removeprefix("MORPH.")
        answer = f" #{edge['answer']}" if edge.get("answer") else ""
        morph = {
            "affix": edge.get("morph") or "0",
            "stem": f"{{{edge.get('morph')}}}",
            "daughter": f"{part} = {edge.get('call')}{answer}",
            "template": f"/{part}/",
            "gap": f"no {part}",
        }.get(kind)
        declared = (f"({each.removeprefix('declared-')})" for each in edge["declared"].split())
        return " ".join(filter(None, (morph, edge["tags"], *declared)))

    def to_json(self) -> dict[str, object]:
        nodes = [{"id": node, **about} for node, about in self.graph.nodes(data=True)]
        edges = [{"source": a, "target": b, **edge} for a, b, edge in self.graph.edges(data=True)]
        return {"nodes": nodes, "edges": edges}

    def dot(self) -> str:
        """The edges between two states are drawn as one, with a line for each."""
        lines = [*_STYLE]
        for node, about in self.graph.nodes(data=True):
            if about["kind"] == "call":
                lines.append(f"{quote(node)} [label={quote(node)}, {_CALL}];")
            elif about["kind"] == "exit":
                answer = f', xlabel="#{about["answer"]}", fontsize=10' * bool(about["answer"])
                lines.append(f"{quote(node)} [shape=doublecircle{answer}];")
        for source, targets in self.graph.adjacency():
            for target, parallel in targets.items():
                edges = [*parallel.values()]
                if name := edges[0].get("word_class"):
                    lines.append(f"{quote(target)} [label={quote(name)}, {_CLASS}];")
                labels = [*dict.fromkeys(map(self._label, edges))]
                if len(labels) > _MOST_LINES:
                    labels[_MOST_LINES - 1 :] = [f"and {len(labels) - _MOST_LINES + 1} more"]
                style = f"label={quote(chr(10).join(labels))}{_EDGES.get(edges[0]['kind'], '')}"
                lines.append(f"{quote(source)} -> {quote(target)} [{style}];")
        return "\n  ".join([f"digraph {quote(self.graph.name)} {{", *lines]) + "\n}"

    def svg(self) -> str:
        size = sum(len(targets) for _, targets in self.graph.adjacency())
        if size > _MOST_DRAWN_EDGES:
            edges = self.graph.out_edges("word", data=True)
            classes = listing([*dict.fromkeys(edge["word_class"] for _, _, edge in edges)][:3])
            raise TfsError(
                f"{size:,} edges are too many for a picture; name a lemma or one class, such as "
                f"{classes}, or ask for --format dot"
            )
        return graphviz.svg(self.dot())

    def latex(self) -> str:
        return tikz(self.svg())

    def html(self) -> Html:
        return graph_html(self.svg)
