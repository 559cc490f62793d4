"""The query box, and the way from a value to the lines that set it."""

from __future__ import annotations

from flask import Blueprint

from tfs.api.answer import Answer
from tfs.errors import TfsError
from tfs.logic.formula import Formula, Is, conjoin
from tfs.logic.solution import Description
from tfs.queries.provenance import provenance
from tfs.queries.show import show
from tfs.render.boxes import mark_clashes
from tfs.render.figures import Matrix, features_of
from tfs.render.html_avm import avm_html
from tfs.render.written import written_box
from tfs.syntax.tdl import parse_term
from tfs.web.files import excerpt
from tfs.web.pages import Context, Links, argument, number, page
from tfs.web.session import State
from tfs.web.types import DEPTH

views = Blueprint("queries", __name__)


def _solutions(answer: Answer) -> list[Description]:
    return answer._solutions.descriptions


@views.get("/query")
@page("query.html")
def query(state: State) -> Context:
    term, grammar = argument("q"), state.lexicon._engines.grammar
    if not term:
        return {}
    answer = state.lexicon.query(term)
    if answer.failure is not None:
        box = mark_clashes(written_box(grammar, [parse_term(term)]), answer.failure)
        return {"answer": answer, "clash": avm_html(box, Links(), folded=False)}
    path, matrices = features_of(argument("path")), []
    for index, solution in enumerate(_solutions(answer)):
        if index == number("solution", index):
            links = Links(q=term, solution=index)
            matrices.append((Matrix.of(grammar, solution, term, path, DEPTH).html(links), links))
    return {"answer": answer, "matrices": matrices, "path": path}


@views.get("/origin")
@page("origin.html")
def origin(state: State) -> Context:
    path, theory = features_of(argument("path")), state.lexicon._engines.theory
    formula, description = _named(state) if argument("name") else _solved(state)
    side = provenance(theory, formula, description, path)
    node = description.structure.follow(theory.grammar.features.ids[name] for name in path) or 0
    names = [*side.value.split(" & "), *description.defined.get(node, ())]
    return {
        "path": path,
        "side": side,
        "names": [name for name in names if state.lexicon._key(name)],
        "excerpt": excerpt(state, side.location),
    }


def _named(state: State) -> tuple[Formula, Description]:
    theory, lineage = state.lexicon._engines.theory, state.lexicon._lineage
    key = lineage.key(argument("name"))
    articles = show(theory, key).articles
    article = next((each for each in articles if each.kind == argument("kind")), articles[0])
    if article.expansion is None:
        raise TfsError(f"{article.name} has no expansion")
    if article.kind == "instance":
        return conjoin(map(theory.definition, article.definitions)), article.expansion
    type = theory.grammar.hierarchy.find(key)
    return theory.defined(key) if type is None else Is(type), article.expansion


def _solved(state: State) -> tuple[Formula, Description]:
    answer = state.lexicon.query(argument("q"))
    if number("solution") >= len(_solutions(answer)):
        raise TfsError("the query has no such solution")
    return answer._formula(), _solutions(answer)[number("solution")]
