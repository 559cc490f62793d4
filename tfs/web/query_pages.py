"""The query box, and the way from a value to the lines that set it."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from unicodedata import normalize

from flask import Blueprint

from tfs import Answer
from tfs.errors import TfsError
from tfs.logic.failure import Side, Step
from tfs.logic.formula import Formula, Is, Path, at_path, conjoin, disjoin
from tfs.logic.grammar import Grammar
from tfs.logic.solution import Description
from tfs.render.boxes import mark_clashes
from tfs.render.figures import Matrix, features_of
from tfs.render.html.avm import avm_html
from tfs.render.structure_tree import lay_out
from tfs.render.written import written_box
from tfs.syntax.tdl import parse_term
from tfs.tools.provenance import provenance
from tfs.tools.show import show
from tfs.web.file_pages import excerpt
from tfs.web.pages import Context, Links, argument, number, page
from tfs.web.session import State
from tfs.web.type_pages import DEPTH
from tfs.web.word_pages import asked_form, structures_of

views = Blueprint("queries", __name__)


def _solutions(answer: Answer) -> list[Description]:
    return answer._solutions.descriptions


def _form(grammar: Grammar, solution: Description) -> str:
    """The word as it is written, if the solution spells it out."""
    with suppress(TfsError):
        value = lay_out(grammar, solution, path="MORPH.FORM", words=True)
        surfaces = [item.pair and item.pair[1] for item in value.items or ()]
        if value.ending == "closed" and None not in surfaces:
            return normalize("NFC", "".join(filter(None, surfaces)))
    return ""


@views.get("/query")
@page("query.html")
def query(state: State) -> Context:
    term, grammar = argument("q"), state.source.engines.grammar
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
            matrix = Matrix.of(grammar, solution, term, path, DEPTH, words=True)
            matrices.append((matrix.html(links), links, _form(grammar, solution)))
    return {"answer": answer, "matrices": matrices, "path": path}


@views.get("/origin")
@page("origin.html")
def origin(state: State) -> Context:
    path, theory = features_of(argument("path")), state.source.engines.theory
    subject = _named if argument("name") else _analyzed if argument("lemma") else _solved
    formula, description = subject(state)
    side = provenance(theory, formula, description, path)
    if steps := [*_entry_steps(state, description, path)]:
        side = Side(side.value, steps[0].location, (*steps, *side.chain))
    node = description.structure.follow(theory.grammar.features.ids[name] for name in path) or 0
    names = [*side.value.split(" & "), *description.defined.get(node, ())]
    return {
        "path": path,
        "side": side,
        "names": [name for name in names if state.source.lineage.find(name)],
        "excerpt": excerpt(state, side.location),
    }


def _signs(state: State, description: Description) -> Iterator[tuple[Path, int, str | None]]:
    """The word and the signs within it: the path, the type, and the lemma of an entry."""
    engines, structure = state.source.engines, description.structure
    grammar, words = engines.grammar, engines.theory.words
    formations = {group.name.lower() for group in engines.entries.formations}
    nodes: list[tuple[Path, int]] = [((), 0)]
    for path, node in nodes:
        type, lemma = (
            structure.type_at(node),
            structure.follow([grammar.features.ids.get("LEMMA", -1)], node),
        )
        if lemma is not None:
            is_formed = grammar.hierarchy.name(type).lower() in formations
            yield (
                path,
                type,
                None if is_formed else grammar.hierarchy.text(structure.type_at(lemma)),
            )
        if len(path) < DEPTH:
            nodes += [((*path, f), child) for f, child in structure.arcs(node) if f != words.morph]


def _entry_steps(state: State, description: Description, path: tuple[str, ...]) -> Iterator[Step]:
    """An entry's own strings are kept in columns, and come to the solver with no source."""
    name = state.source.engines.grammar.features.name
    for place, _, lemma in _signs(state, description) if state.names.groups else ():
        for group, at in state.names.entries(lemma) if lemma else ():
            for own in (*group.string_paths, *group.slot_paths):
                if path[: len(place) + len(own)] == (*map(name, place), *own):
                    text = f"the entry {lemma} gives {'.'.join(own)}"
                    yield Step("statement", text, group.location(at))


def _named(state: State) -> tuple[Formula, Description]:
    theory, lineage = state.source.engines.theory, state.source.lineage
    key = lineage.key(argument("name"))
    articles = show(theory, key).articles
    article = next((each for each in articles if each.kind == argument("kind")), articles[0])
    if article.expansion is None:
        raise TfsError(f"{article.name} has no expansion")
    if article.kind == "instance":
        return conjoin(map(theory.definition, article.definitions)), article.expansion
    type = theory.grammar.hierarchy.find(key)
    return theory.defined(key) if type is None else Is(type), article.expansion


def _analyzed(state: State) -> tuple[Formula, Description]:
    form, entries = asked_form(), state.source.engines.entries
    found = structures_of(state, form)[number("solution") :]
    if not found or not state.names.groups:
        raise TfsError(f"{form.form} has no such analysis")
    description, signs = found[0]._alternatives[0], []
    for path, type, lemma in _signs(state, description):
        homonyms = [entries.formula(*entry) for entry in state.names.entries(lemma or "")]
        signs.append(at_path(path, disjoin(homonyms) if homonyms else Is(type)))
    return conjoin(signs), description


def _solved(state: State) -> tuple[Formula, Description]:
    lexicon, term = state.lexicon, argument("term")
    answer = lexicon.accept(term, argument("word")) if term else lexicon.query(argument("q"))
    if number("solution") >= len(_solutions(answer)):
        raise TfsError("the query has no such solution")
    return answer._formula(), _solutions(answer)[number("solution")]
