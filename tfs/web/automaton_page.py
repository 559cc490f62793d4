"""An automaton as a graph, with a word's way through it beside the recognition history."""

from __future__ import annotations

import re
from functools import lru_cache
from typing import NamedTuple

from flask import Blueprint

from tfs import Automaton, Lexicon
from tfs.phrases import counted
from tfs.render.automaton_graph import dot_text
from tfs.render.boxes import box_of
from tfs.render.dot import walk_dot
from tfs.render.figures import graph_html
from tfs.render.graphviz import svg
from tfs.render.html.avm import avm_html
from tfs.render.html.markup import Html
from tfs.render.html.reports import failure_html
from tfs.render.structure_tree import lay_out
from tfs.results.showing import is_automaton
from tfs.syntax.tdl import parse_term
from tfs.tools.diagram import Diagram
from tfs.tools.lineage import Lineage
from tfs.web.pages import Context, Links, argument, number, page
from tfs.web.session import State

views = Blueprint("automata", __name__)

_MOST_EDGES = 150
_IN_A_ROW = 4  # states
_FIRST = 8  # states that are drawn of a large automaton
_WINDOW = 8  # configurations of a long history that are shown at once
_GROUP = re.compile(r'class="(node|edge)">\s*<title>([^<]*)</title>')


@lru_cache(maxsize=64)
def _drawn(lexicon: Lexicon, term: str) -> tuple[Automaton, Html | None]:
    automaton = lexicon.automaton(term)
    is_legible = sum(map(len, automaton._diagram.edges)) <= _MOST_EDGES
    return automaton, _picture(automaton, automaton._diagram) if is_legible else None


def _picture(automaton: Automaton, diagram: Diagram) -> Html:
    """Many states in a row would be wider than any screen, so those go downwards."""
    direction = "LR" if len(diagram.edges) <= _IN_A_ROW else "TB"
    return graph_html(lambda: svg(dot_text(diagram, "automaton", automaton._grammar, direction)))


class Figure(NamedTuple):
    title: str
    graph: Html
    note: str = ""


def _figure(state: State, term: str, title: str, word: str, step: int) -> Figure:
    machine, graph = _drawn(state.lexicon, term)
    walk, diagram, note = machine._view.walk(word), machine._diagram, ""
    if graph is None and walk:
        graph = graph_html(lambda: svg(walk_dot(walk, diagram.finals)))
        note = "It is too large to draw whole. These are the states that the word passes."
    elif graph is None:
        graph = _picture(machine, _beginning(diagram))
        note = "It is too large to draw whole. These are its first states; give a word for more."
    states = [[0], *(reached for _, reached in walk)]
    step = min(step, len(walk))
    pointed = _pointing(graph, states[step - 1] if step else [], states[step])
    return Figure(f"{title}, {counted(len(machine), 'state')}", pointed, note)


def _beginning(diagram: Diagram) -> Diagram:
    """The first states, each with one edge that leads to it."""
    reached, kept = {0}, []
    for edges in diagram.edges[:_FIRST]:
        kept.append([edge for edge in edges if edge.target < _FIRST and edge.target not in reached])
        reached.update(edge.target for edge in edges)
    return Diagram(diagram.finals[:_FIRST], kept)


def _parts(state: State, term: str) -> list[str]:
    """The rules of a class whose automaton is too large to draw. Each of them is small."""
    lineage = state.source.lineage
    key = lineage.find(term)
    rules = [each for each in lineage.rules(key) if each.kind == "two-level"] if key else []
    names = [*dict.fromkeys(rule.rule for rule in rules if is_automaton(state.source, rule.rule))]
    return names if names[1:] else []


@views.get("/automaton")
@page("automaton.html")
def automaton(state: State) -> Context:
    term, word = argument("term"), argument("word")
    if not term:
        names = (*state.names.of_kind("rule"), *state.names.of_kind("defined type"))
        return {"automata": [n for n in names if is_automaton(state.source, n)]}
    machine, whole = _drawn(state.lexicon, term)
    walk = machine._view.walk(word)
    states = [[0], *(reached for _, reached in walk)]
    step = min(number("step"), len(walk))
    finals = machine._diagram.finals
    parts = [] if whole else _parts(state, term)
    figures = [_figure(state, part, part, word, step) for part in parts]
    return {
        "size": len(machine),
        "has_parts": bool(parts),
        "figures": figures or [_figure(state, term, "Minimal automaton", word, step)],
        "walk": walk,
        "step": step,
        "states": states[step],
        "accepted": any(finals[each] for each in states[-1]),
        "history": _history(state, term, word, step),
    }


def _pointing(graph: Html, before: list[int], now: list[int]) -> Html:
    """Graphviz gives each node and edge its name as a title."""
    titles = {*map(str, now), *(f"{a}&#45;&gt;{b}" for a in before for b in now)}

    def marked(match: re.Match[str]) -> str:
        return match[0].replace('">', ' current">', 1) if match[2] in titles else match[0]

    return Html(_GROUP.sub(marked, graph))


def _history(state: State, term: str, word: str, step: int) -> Html | None:
    """The unifier's side: the history with one configuration pointed out, or the clash."""
    is_state = state.source.engines.theory.is_automaton(parse_term(term)[0])
    start_state = term if is_state else _rules(state.source.lineage, term)
    if not start_state:
        return None
    answer = state.lexicon.accept(start_state, word)
    if answer.failure is not None:
        return failure_html(answer.failure, Links())
    if not answer:
        return None
    history, grammar = answer._solutions.descriptions[0], state.source.engines.grammar
    start = ("NEXT",) * (step - step % _WINDOW)
    box = box_of(lay_out(grammar, history, path=start), start, _WINDOW + 2)
    return avm_html(box, Links(term=start_state, word=word), marked=("NEXT",) * step, folded=False)


def _rules(lineage: Lineage, term: str) -> str | None:
    """A rule or a class as a state: the intersection of its templates, if they hold outright."""
    if (key := lineage.find(term)) is None:
        return None
    rules = [rule for rule in lineage.rules(key) if rule.kind == "two-level"]
    keys = dict.fromkeys([key, *(rule.rule.lower() for rule in rules)])
    templates = [text for each in keys if each != "lexeme" for text in lineage.rule_templates(each)]
    in_tdl = all(text.startswith("/") for text in templates)
    if not templates or not in_tdl or not all(rule.everywhere for rule in rules):
        return None
    return " & ".join([*templates, "/ [?:?]* /"])  # the last makes it an automaton over pairs
