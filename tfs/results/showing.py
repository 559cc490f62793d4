"""The command `show`: which view of a name to take, and that view in the format asked for."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING
from unicodedata import normalize

from tfs.errors import NoEntryError, TfsError, suggestion
from tfs.limits import exceeded, limit
from tfs.results.automaton import Automaton
from tfs.results.report import Report
from tfs.sources.base import LexiconSource

if TYPE_CHECKING:
    from tfs.render.figures import Hierarchy, Matrix, Paradigm
    from tfs.render.word_graph import WordGraphFigure

FORMATS = ("text", "tdl", "latex", "svg", "dot")
VIEWS = ("avm", "definition", "hierarchy", "paradigm", "automaton", "graph")


def show(
    source: LexiconSource,
    name: str | None,
    format: str,
    view: str | None,
    path: str | None,
    depth: int | None,
) -> Report:
    _require("format", format, FORMATS)
    view = view or _usual_view(source, name, format, path)
    _require("view", view, VIEWS)
    if path and view not in ("avm", "definition"):
        raise TfsError(f"a path selects a part of a structure, and the {view} has none")
    if view == "automaton":
        return automaton_report(automaton_of(source, name), format)
    if view == "hierarchy":
        hierarchy = hierarchy_of(source, name, depth)
        return _report(hierarchy, format, Report(hierarchy.text, hierarchy.to_json))
    if view == "graph":
        graph = word_graph_of(source, name)
        return _report(graph, format, Report(graph.text, graph.to_json))
    if name is None:
        raise TfsError(f"say whose {view} to show")
    if view == "paradigm":
        paradigm = _paradigm(source, name)
        return _report(paradigm, format, Report(paradigm.text, paradigm.to_json))
    if view == "definition":
        return _show_definition(source, name, format, path)
    if source.lineage.find(name) is None and (_is_term(name) or _is_lemma(source, name)):
        return _show_term(source, name, format, path, depth)
    return _show_name(source, name, format, path, depth)


def _usual_view(source: LexiconSource, name: str | None, format: str, path: str | None) -> str:
    if name is None:
        return source.overview
    if source.view_of_every_name:
        return source.view_of_every_name
    key, is_graph = source.lineage.find(name), format in ("svg", "dot")
    if key is None and not _is_term(name):
        return "paradigm" if format != "tdl" and _is_lemma(source, name) else "avm"
    if path or (key and format in ("text", "latex")):
        return "avm"
    if is_automaton(source, name):
        return "automaton"
    return "hierarchy" if key and is_graph else "avm"


def is_automaton(source: LexiconSource, name: str) -> bool:
    """Whether it is a state, a template or a two-level rule."""
    from tfs.syntax.tdl import parse_term

    key, lineage = source.lineage.find(name), source.lineage
    if key and lineage.kind(key) == "rule":
        return bool(lineage.rule_templates(key))
    if key and lineage.kind(key) in ("instance", "added bound"):
        return False
    return source.engines.theory.is_automaton(parse_term(name)[0])


def _is_lemma(source: LexiconSource, name: str) -> bool:
    has_rows = source.engines.grammar.tables or "allomorphy" in source.engines.grammar.defined
    return bool(has_rows) and any(name in g.lemmas for g in source.engines.entries.groups)


def hierarchy_of(source: LexiconSource, name: str | None, depth: int | None = None) -> Hierarchy:
    from tfs.render.figures import Hierarchy
    from tfs.tools.neighbourhood import around

    lineage = source.lineage
    if name is None:
        name, depth = lineage.keys[0], len(lineage.keys) if depth is None else depth
    key = lineage.key(name)
    return Hierarchy(around(lineage, key, depth), lineage.rules(key))


def word_graph_of(source: LexiconSource, name: str | None) -> WordGraphFigure:
    from tfs.render.word_graph import WordGraphFigure

    return WordGraphFigure(source.word_graph(name and normalize("NFC", name.strip())))


def _paradigm(source: LexiconSource, lemma: str) -> Paradigm:
    from tfs.render.figures import Paradigm

    lemma = normalize("NFC", lemma.strip())
    cells = source.cells(lemma)
    if cells and (count := cells.count()) > limit("cells"):
        raise exceeded(
            "cells",
            f"{lemma} has {count:,} cells, and a table may have {{}}; see its morphs with "
            "--view graph, or give tags to tfs generate",
        )
    if cells and any(lemma == group.name for group in source.engines.entries.formations):
        raise TfsError(
            f"{lemma} is a formation, and has no paradigm of its own; name a word that it forms, "
            "or see its morphs with --view graph"
        )
    forms = source.generate(lemma)
    if not forms:
        raise NoEntryError(f"{lemma} has no forms; tfs explain says why")
    return Paradigm(forms[0].lemma, forms, source.tags)


def _show_name(
    source: LexiconSource, name: str, format: str, path: str | None, depth: int | None
) -> Report:
    from tfs.render.figures import Matrix
    from tfs.render.type_reports import shown_text
    from tfs.tools.show import show as look_up

    shown = look_up(source.engines.theory, name)

    def text() -> str:
        return shown_text(shown, tdl=format == "tdl", path=path or (), depth=depth)

    def matrix() -> Matrix:
        return Matrix.of_article(shown.grammar, shown.articles[0], path, depth)

    if format not in ("text", "tdl"):
        return _report(matrix(), format, Report(text, shown.to_json))
    can_be_drawn = format == "text" and shown.articles[0].expansion
    return Report(text, shown.to_json, (lambda: matrix().html()) if can_be_drawn else None)


def _show_term(
    source: LexiconSource, term: str, format: str, path: str | None, depth: int | None
) -> Report:
    from tfs.results.structure import Structure, structure_of

    whole = structure_of(source.sound, term)
    if not isinstance(whole, Structure):
        raise TfsError(f"there is nothing to show: the term is inconsistent {whole}")
    try:
        part = whole[path] if path else whole
    except KeyError as error:
        raise TfsError(error.args[0]) from None
    if format == "tdl":
        return Report(lambda: part.tdl(depth), part.to_json)
    return _report(part._matrix(depth), format, Report(lambda: part.avm(depth), part.to_json))


def _show_definition(source: LexiconSource, name: str, format: str, path: str | None) -> Report:
    from tfs.render.figures import Matrix
    from tfs.tools.show import text_of

    definitions = source.lineage.definitions(source.lineage.key(name))
    if not definitions:
        raise TfsError(f"{name} is built in or added, and has no definition")
    texts = [*map(text_of, definitions)]
    plain = Report(lambda: "\n".join(texts), lambda: {"name": name, "definitions": texts})
    if format == "tdl":
        return plain
    matrix = Matrix.of_definitions(source.engines.grammar, definitions, path)
    return _report(matrix, format, plain)


def automaton_of(source: LexiconSource, term: str | None) -> Automaton:
    title, view = source.automaton(term)
    return Automaton(view, title, source.engines.grammar)


def automaton_report(automaton: Automaton, format: str) -> Report:
    from tfs.render.figures import graph_html
    from tfs.render.tikz import tikz

    _require("format", format, FORMATS)
    writers: dict[str, Callable[[], str]] = {
        "dot": automaton.dot,
        "svg": automaton.svg,
        "latex": lambda: tikz(automaton.svg()),
    }
    write = writers.get(format, automaton.tdl)
    picture = (lambda: graph_html(automaton.svg)) if format in ("text", "svg") else None
    return Report(lambda: write().rstrip("\n"), automaton.to_json, picture)


def _report(
    figure: Matrix | Hierarchy | Paradigm | WordGraphFigure, format: str, plain: Report
) -> Report:
    if format == "tdl":
        raise TfsError("only structures and automata can be written as tdl; choose another format")
    write = plain.__str__ if format == "text" else getattr(figure, format)
    picture = figure.html if format in ("text", "svg") else None
    return Report(lambda: write().rstrip("\n"), plain.to_json, picture)


def _is_term(text: str) -> bool:
    """Whether it is more than a name."""
    return any(sign in text for sign in '&|![]<>/"')


def _require(what: str, chosen: str, known: tuple[str, ...]) -> None:
    if chosen not in known:
        hint = suggestion(chosen, known) or f"; the {what}s are {', '.join(known)}"
        raise TfsError(f"there is no {what} {chosen!r}{hint}")
