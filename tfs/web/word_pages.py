"""An entry's paradigm, a cell's explanation, and a word's analyses."""

from __future__ import annotations

from contextlib import suppress
from unicodedata import normalize

from flask import Blueprint

from tfs import Form, Structure
from tfs.errors import NotFiniteStateError
from tfs.render.figures import Matrix, Paradigm
from tfs.render.html import markup
from tfs.render.html.derivations import tree_html
from tfs.render.html.markup import Html
from tfs.render.html.reports import gloss_html
from tfs.results.explanation import Explanation
from tfs.results.notebook import explanation_html
from tfs.results.showing import word_graph_of
from tfs.unimorph import split_tags
from tfs.web.pages import Context, Links, argument, page
from tfs.web.session import State
from tfs.web.type_pages import DEPTH

views = Blueprint("words", __name__)

_MOST_WORDS = 50
_MOST_CELLS = 500  # in one table; a larger paradigm is narrowed by its tags first


@views.get("/paradigm")
@page("paradigm.html")
def paradigm(state: State) -> Context:
    if not (lemma := argument("lemma")):
        return {"classes": state.names.lemmas_by_class}
    if state.lexc:  # its cells are paths, which may be endless, so they are listed and not tabled
        listed = state.lexicon.generate(lemma, argument("tags") or None)
        return {"listed": listed[:_MOST_CELLS], "more": listed.more or listed[_MOST_CELLS:]}
    lineage = state.source.lineage
    tags, entries = split_tags(argument("tags")), state.names.entries(lemma)
    cells = state.source.cells(lemma)
    is_large = cells is not None and cells.count() > _MOST_CELLS
    count = cells.count(tags) if cells else 0
    forms = None if count > _MOST_CELLS else state.lexicon.generate(lemma, tags or None)
    classes = [name for group, _ in entries for name in group.name.split(" & ")]
    return {
        "forms": forms,
        "table": forms and Paradigm(lemma, forms, state.source.tags).html(Links()),
        "count": count if cells else len(forms or ()),
        "tags": tags,
        "choices": cells.choices(tags) if cells and is_large else [],
        "graph": word_graph_of(state.source, lemma).html() if is_large else None,
        "entries": [(group.name.split(" & "), group.location(at)) for group, at in entries],
        "rules": lineage.rules(*filter(None, map(lineage.find, classes))),
    }


@views.get("/graph")
@page("graph.html")
def graph(state: State) -> Context:
    return {"graph": word_graph_of(state.source, argument("name") or None).html()}


@views.get("/explain")
@page("explain.html")
def explain(state: State) -> Context:
    lexicon, lemma, tags = state.lexicon, argument("lemma"), argument("tags")
    if word := argument("word"):
        explanation = Explanation(*state.source.explain_analysis(normalize("NFC", word)))
    elif state.has_lexical_rules:  # the structure of a form belongs to its explanation
        explanation = Explanation(
            *state.source.explain(lemma, tags or ";", argument("form") or None, None)
        )
        chains = (each for each in explanation.derivations if ";".join(each.tags) == tags)
        forms = [Form(lemma, form, each.tags) for each in chains for form in each.forms]
        matrices = [each for form in forms for each in _matrices(state, form)]
        return {"explanation": explanation_html(explanation, Links()), "matrices": matrices}
    else:
        explanation = lexicon.explain(lemma, tags, argument("form") or None)
    return {"explanation": explanation_html(explanation, Links())}


@views.get("/analyze")
@page("analyze.html")
def analyze(state: State) -> Context:
    text = argument("word")
    # Some forms hold spaces, so the text is taken for several words only if it is not one.
    whole = bool(text) and bool(state.lexicon.analyze(text))
    words = [text] if whole else text.split()[:_MOST_WORDS]
    return {
        "words": [(word, _analyses(state, word), _trees(state, word)) for word in words],
        "can_explain": state.has_morphology or state.has_lexical_rules or state.lexc,
    }


@views.get("/structure")
@page("structure.html")
def structure(state: State) -> Context:
    return {"matrices": _matrices(state, asked_form())}


def _has_glosses(state: State) -> bool:
    return not state.lexc and (state.has_lexical_rules or state.source.lookup(None) is not None)


def _analyses(state: State, word: str) -> list[tuple[Form, Html | None]]:
    lexicon = state.lexicon
    glosses: dict[Form, list[Html | None]] = {}
    with suppress(NotFiniteStateError):  # what cannot be compiled is still analyzed
        for gloss in lexicon.gloss(word) if _has_glosses(state) else ():
            glosses.setdefault(gloss.analysis, []).append(gloss_html(gloss))
    return [(form, each) for form in lexicon.analyze(word) for each in glosses.get(form) or [None]]


def _trees(state: State, word: str) -> dict[tuple[str | None, tuple[str, ...]], list[Html]]:
    """The parts of a formed word, by the lemma and the tags of each analysis."""
    trees: dict[tuple[str | None, tuple[str, ...]], list[Html]] = {}
    can_form = state.names.groups and state.source.engines.entries.formations
    if can_form and state.lexicon.analyze(word):
        for each in state.source.explain_analysis(normalize("NFC", word)).derivations:
            if each.tree:
                trees.setdefault((each.lemma, each.tags), []).append(tree_html(each.tree, Links()))
    return trees


def structures_of(state: State, wanted: Form) -> list[Structure]:
    return [each for form, each in state.lexicon.structures(wanted.form) if form == wanted]


def asked_form() -> Form:
    tags = tuple(split_tags(argument("tags")))
    return Form(argument("lemma"), argument("word"), tags)


def _matrices(state: State, form: Form) -> list[Html]:
    def links(index: int) -> markup.Links:
        if state.has_lexical_rules:  # what a chain of rules builds is no solution of one term
            return markup.NOWHERE
        return Links(word=form.form, lemma=form.lemma, tags=";".join(form.tags), solution=index)

    found = enumerate(structures_of(state, form))
    grammar = state.source.engines.grammar
    return [
        Matrix.of(
            grammar, each._alternatives, form.form, None, DEPTH, words=state.has_morphology
        ).html(links(index))
        for index, each in found
    ]
