"""The first page, the search for names, and a type's page."""

from __future__ import annotations

from flask import Blueprint, abort, jsonify, redirect, url_for
from flask.typing import ResponseReturnValue

from tfs.errors import TfsError, suggestion
from tfs.render.boxes import DEEPEST
from tfs.render.figures import Hierarchy, Matrix, features_of
from tfs.render.html.markup import Html, element
from tfs.results.showing import hierarchy_of, is_automaton
from tfs.tools.neighbourhood import among, around
from tfs.tools.show import Article, show, text_of
from tfs.web.name_index import Name
from tfs.web.pages import Context, Links, argument, page, session
from tfs.web.session import State

views = Blueprint("types", __name__)

DEPTH = DEEPEST // 2  # features shown at once; a link leads on from each cut
_TYPES = ("type", "defined type", "rule", "instance")
_KINDS = {
    "all": (*_TYPES, "lemma", "continuation class"),
    "term": (*_TYPES, "feature"),
    "feature": ("feature",),
    "lemma": ("lemma",),
}
_COMPLETIONS = 12
_LISTED = 300


def _url(name: Name) -> str:
    if name.kind == "lemma":
        return url_for("words.paradigm", lemma=name.text)
    if name.kind == "continuation class":
        return Links().name(name.text) or ""
    return url_for("types.type_page", name=name.text)


@views.get("/")
@page("home.html")
def home(state: State) -> Context:
    if state.lexc:
        tree = state.lexc.tree
        counts = {
            "continuation classes": len(tree.classes),
            "entries": sum(1 for _ in tree.entries()),
        }
        return {"counts": counts, "continuations": tree.classes.values()}
    names = state.names
    grammar, lineage = state.source.engines.grammar, state.source.lineage
    rules = names.of_kind("rule")
    counts = {
        "types": grammar.hierarchy.declared_count + len(grammar.defined),
        "added bounds": grammar.hierarchy.added_count,
        "instances": len(grammar.instances),
        "rules": len(rules),
        "lemmas": names.lemma_count,
    }
    part = (
        among(lineage, state.source.draft.classes())
        if names.groups
        else around(lineage, lineage.keys[0])
    )
    return {
        "counts": {noun: count for noun, count in counts.items() if count},
        "graph": Hierarchy(part, []).graph(Links()),
        "rules": rules,
        "classes": names.lemmas_by_class,
    }


@views.get("/complete")
def complete() -> ResponseReturnValue:
    with session().borrowed() as state:
        names = state.names
    found, _ = names.search(argument("q"), _KINDS.get(argument("kind"), ()), _COMPLETIONS)
    return jsonify([{"name": name.text, "kind": name.kind, "url": _url(name)} for name in found])


@views.get("/search")
@page("search.html")
def search(state: State) -> Context:
    text = argument("q")
    found, count = state.names.search(text, _KINDS["all"], _LISTED)
    exact = [name for name in found if name.text.casefold() == text.casefold()]
    if len(exact) == 1 and not argument("all"):
        abort(redirect(_url(exact[0])))
    if state.lexc and not found and text and state.lexicon.analyze(text):
        abort(redirect(url_for("words.analyze", word=text)))
    known = state.lexc.tree.classes if state.lexc else state.source.lineage.keys
    hint = "" if found else suggestion(text, known)
    return {"found": [(name, _url(name)) for name in found], "count": count, "hint": hint}


@views.get("/type")
@page("type.html")
def type_page(state: State) -> Context:
    lineage = state.source.lineage
    key, path = lineage.key(argument("name")), features_of(argument("path"))
    articles = show(state.source.engines.theory, key).articles
    hierarchy = hierarchy_of(state.source, key)
    classes = state.names.lemmas_by_class
    lemmas = (
        lemma for name in classes if key in name.lower().split(" & ") for lemma in classes[name]
    )
    is_class = bool(classes) and state.source.draft.is_class(key)
    own = [*dict.fromkeys(lemmas)]
    formations = state.source.engines.entries.formations if classes else []
    return {
        "name": lineage.name(key),
        "kind": lineage.kind(key),
        "articles": [(each, *_expansion(state, each)) for each in articles],
        "text_of": text_of,
        "path": path,
        "hierarchy": hierarchy,
        "graph": hierarchy.graph(Links()),
        "is_class": is_class,
        "instances": lineage.instances(key),
        "lemmas": own,
        "has_words": bool(own) or any(key == each.name.lower() for each in formations),
        "own_lemma": _own_lemma(state, articles[0]),
        "is_automaton": not state.errors and (is_class or is_automaton(state.source, key)),
    }


def _expansion(state: State, article: Article) -> tuple[Html | None, Links]:
    links = Links(name=article.name, kind=article.kind)
    if article.expansion is None:
        return None, links
    try:
        grammar = state.source.engines.grammar
        if state.source.lineage.kind(article.name.lower()) == "rule":
            matrix = Matrix.of_definitions(grammar, article.definitions)
        else:
            matrix = Matrix.of_article(grammar, article, argument("path"), DEPTH)
    except TfsError as error:
        return element("p.note", error.message.text), links
    return matrix.html(links), links


def _own_lemma(state: State, article: Article) -> str | None:
    """The lemma of the entry that the article defines, if it is one."""
    places = {each.location[:2] for each in article.definitions}
    for group in state.names.groups:
        for lemma, *place in zip(group.lemmas, group.files, group.lines, strict=True):
            if tuple(place) in places:
                return str(lemma)
    return None
