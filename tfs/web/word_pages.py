"""An entry's paradigm, a cell's explanation, and a word's analyses."""

from __future__ import annotations

from flask import Blueprint

from tfs import Form, Structure
from tfs.render.figures import Paradigm
from tfs.render.html import markup
from tfs.render.html.markup import Html
from tfs.render.html.reports import gloss_html
from tfs.results.notebook import explanation_html
from tfs.unimorph import split_tags
from tfs.web.pages import Context, Links, argument, page
from tfs.web.session import State
from tfs.web.type_pages import DEPTH

views = Blueprint("words", __name__)

_MOST_WORDS = 50


@views.get("/paradigm")
@page("paradigm.html")
def paradigm(state: State) -> Context:
    lemma, lineage = argument("lemma"), state.source.lineage
    if not lemma:
        return {"classes": state.names.lemmas_by_class}
    forms, entries = state.lexicon.generate(lemma), state.names.entries(lemma)
    classes = [name for group, _ in entries for name in group.name.split(" & ")]
    return {
        "forms": forms,
        "table": Paradigm(lemma, forms, state.source.tags).html(Links()),
        "entries": [(group.name.split(" & "), group.location(at)) for group, at in entries],
        "rules": lineage.rules(*filter(None, map(lineage.find, classes))),
    }


@views.get("/explain")
@page("explain.html")
def explain(state: State) -> Context:
    lexicon, lemma, tags = state.lexicon, argument("lemma"), argument("tags")
    if state.has_lexical_rules:  # there the structure of a form is its explanation
        forms = [form for form in lexicon.generate(lemma) if ";".join(form.tags) == tags]
        return {"matrices": [each for form in forms for each in _matrices(state, form)]}
    explanation = lexicon.explain(lemma, tags, argument("form") or None)
    return {"explanation": explanation_html(explanation, Links())}


@views.get("/analyze")
@page("analyze.html")
def analyze(state: State) -> Context:
    text = argument("word")
    # Some forms hold spaces, so the text is taken for several words only if it is not one.
    whole = bool(text) and bool(state.lexicon.analyze(text))
    words = [text] if whole else text.split()[:_MOST_WORDS]
    return {"words": [(word, _analyses(state, word)) for word in words]}


@views.get("/structure")
@page("structure.html")
def structure(state: State) -> Context:
    return {"matrices": _matrices(state, asked_form())}


def _analyses(state: State, word: str) -> list[tuple[Form, Html | None]]:
    lexicon = state.lexicon
    if state.source.lookup(None):
        return [(gloss.analysis, gloss_html(gloss)) for gloss in lexicon.gloss(word)]
    return [(form, None) for form in lexicon.analyze(word)]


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
    return [each._matrix(DEPTH).html(links(index)) for index, each in found]
