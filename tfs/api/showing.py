"""Looking at types: one by name, in any format, or the entries that match a term."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property
from typing import TYPE_CHECKING

from tfs.api.drawing import Automaton, Drawing
from tfs.api.report import Report
from tfs.api.words import Words
from tfs.errors import NoEntryError, TfsError, suggestion

if TYPE_CHECKING:
    from tfs.render.figures import Hierarchy, Matrix, Paradigm
    from tfs.tools.entries import Matches
    from tfs.tools.lineage import Lineage

FORMATS = ("text", "tdl", "latex", "svg", "dot")
VIEWS = ("avm", "definition", "hierarchy", "paradigm", "automaton")


class Showing(Words, Drawing):
    def show(
        self,
        name: str | None = None,
        *,
        format: str = "text",
        view: str | None = None,
        path: str | None = None,
        depth: int | None = None,
    ) -> Report:
        """A type, an instance, a lemma or a term, as text, tdl, latex, svg or dot.

        The view is avm (the expansion), definition (as written), hierarchy, paradigm or automaton.
        With none, svg and dot draw the automaton of a state or a rule and the hierarchy around any
        other type, and the other formats give the expansion.
        """
        _require("format", format, FORMATS)
        view = view or self._usual_view(name, format, path)
        _require("view", view, VIEWS)
        if path and view not in ("avm", "definition"):
            raise TfsError(f"a path selects a part of a structure, and the {view} has none")
        if view == "automaton":
            return automaton_report(self.automaton(name), format)
        if view == "hierarchy":
            hierarchy = self._hierarchy(name, depth)
            return _report(hierarchy, format, Report(hierarchy.text, hierarchy.to_json))
        if name is None:
            raise TfsError(f"say whose {view} to show")
        if view == "paradigm":
            paradigm = self._paradigm(name)
            return _report(paradigm, format, Report(paradigm.text, paradigm.to_json))
        if view == "definition":
            return self._show_definition(name, format, path)
        if self._key(name) is None and (_is_term(name) or self._is_lemma(name)):
            return self._show_term(name, format, path, depth)
        return self._show_name(name, format, path, depth)

    def _usual_view(self, name: str | None, format: str, path: str | None) -> str:
        if self._is_compiled and name:
            return "paradigm"
        if name is None:
            return "automaton" if self._is_rule_file else "hierarchy"
        key, is_graph = self._key(name), format in ("svg", "dot")
        if key is None and not _is_term(name):
            return "paradigm" if format != "tdl" and self._is_lemma(name) else "avm"
        if path or (key and format in ("text", "latex")):
            return "avm"
        if self._is_automaton(name):
            return "automaton"
        return "hierarchy" if key and is_graph else "avm"

    @cached_property
    def _lineage(self) -> Lineage:
        from tfs.tools.lineage import Lineage

        return Lineage(self._engines.grammar)

    def _key(self, name: str) -> str | None:
        return self._lineage.find(name)

    def _is_automaton(self, name: str) -> bool:
        """Whether it is a state, a template or a two-level rule."""
        from tfs.syntax.tdl import parse_term

        key, lineage = self._key(name), self._lineage
        if key and lineage.kind(key) == "rule":
            return bool(lineage.rule_templates(key))
        if key and lineage.kind(key) in ("instance", "added bound"):
            return False
        return self._engines.theory.is_automaton(parse_term(name)[0])

    def _is_lemma(self, name: str) -> bool:
        has_rows = self._engines.grammar.tables or "allomorphy" in self._engines.grammar.defined
        return bool(has_rows) and any(name in g.lemmas for g in self._engines.entries.groups)

    def _hierarchy(self, name: str | None, depth: int | None = None) -> Hierarchy:
        from tfs.render.figures import Hierarchy
        from tfs.tools.neighbourhood import around

        lineage = self._lineage
        if name is None:
            name, depth = lineage.keys[0], len(lineage.keys) if depth is None else depth
        key = lineage.key(name)
        return Hierarchy(around(lineage, key, depth), lineage.rules(key))

    def _paradigm(self, lemma: str) -> Paradigm:
        from tfs.render.figures import Paradigm

        forms = self.generate(lemma)
        if not forms:
            raise NoEntryError(f"{lemma} has no forms; tfs explain says why")
        tags = self._compiled.tags if self._is_compiled else self._engines.theory.tags.names
        return Paradigm(forms[0].lemma, forms, tags)

    def _show_name(self, name: str, format: str, path: str | None, depth: int | None) -> Report:
        from tfs.render.figures import Matrix
        from tfs.render.type_reports import shown_text
        from tfs.tools.show import show

        shown = show(self._engines.theory, name)

        def text() -> str:
            return shown_text(shown, tdl=format == "tdl", path=path or (), depth=depth)

        def matrix() -> Matrix:
            return Matrix.of_article(shown.grammar, shown.articles[0], path, depth)

        if format not in ("text", "tdl"):
            return _report(matrix(), format, Report(text, shown.to_json))
        can_be_drawn = format == "text" and shown.articles[0].expansion
        return Report(text, shown.to_json, (lambda: matrix().html()) if can_be_drawn else None)

    def _show_term(self, term: str, format: str, path: str | None, depth: int | None) -> Report:
        from tfs.api.structure import Structure, structure_of

        whole = structure_of(self._sound, term)
        if not isinstance(whole, Structure):
            raise TfsError(f"there is nothing to show: the term is inconsistent {whole}")
        try:
            part = whole[path] if path else whole
        except KeyError as error:
            raise TfsError(error.args[0]) from None
        if format == "tdl":
            return Report(lambda: part.tdl(depth), part.to_json)
        return _report(part._matrix(depth), format, Report(lambda: part.avm(depth), part.to_json))

    def _show_definition(self, name: str, format: str, path: str | None) -> Report:
        from tfs.render.figures import Matrix
        from tfs.tools.show import text_of

        definitions = self._lineage.definitions(self._lineage.key(name))
        if not definitions:
            raise TfsError(f"{name} is built in or added, and has no definition")
        texts = [*map(text_of, definitions)]
        plain = Report(lambda: "\n".join(texts), lambda: {"name": name, "definitions": texts})
        if format == "tdl":
            return plain
        matrix = Matrix.of_definitions(self._engines.grammar, definitions, path)
        return _report(matrix, format, plain)

    def entries(self, term: str, *, subsumed: bool = False) -> Matches:
        """The entries that unify with a term or, with `subsumed`, that it subsumes."""
        from tfs.tools.entries import matching_entries

        return matching_entries(self._sound, term, subsumed)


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


def _report(figure: Matrix | Hierarchy | Paradigm, format: str, plain: Report) -> Report:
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
