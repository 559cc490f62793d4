"""Matrices, hierarchies and paradigms as figures, each with a method for every format."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

from tfs.errors import TfsError, suggestion
from tfs.forms import Form
from tfs.logic.grammar import Grammar
from tfs.logic.solution import Description
from tfs.render import dot, graphviz, latex, svg
from tfs.render.boxes import DEEPEST, Box, box_of, nesting
from tfs.render.html import reports
from tfs.render.html.avm import avm_html
from tfs.render.html.markup import NOWHERE, Html, Links, element, join
from tfs.render.paradigm_grid import Grid, grids
from tfs.render.structure_tree import lay_out
from tfs.render.tikz import tikz
from tfs.render.written import add_conditions, written_box
from tfs.syntax.terms import Definition
from tfs.tools.lineage import Inherited
from tfs.tools.neighbourhood import Neighbourhood
from tfs.tools.show import Article

_MOST_DRAWN_TYPES = 1000


def features_of(path: str | Sequence[str] | None) -> tuple[str, ...]:
    names = path.split(".") if isinstance(path, str) else path or ()
    return tuple(name.strip().upper() for name in names if name.strip())


@dataclass(frozen=True)
class Matrix:
    """An attribute-value matrix. `whole` is false if it was too deep to set, and was cut."""

    box: Box
    title: str
    whole: bool = True

    @classmethod
    def of(
        cls,
        grammar: Grammar,
        descriptions: Description | Sequence[Description],
        title: str,
        path: str | Sequence[str] | None = None,
        depth: int | None = None,
        *,
        words: bool = False,
    ) -> Matrix:
        features = features_of(path)
        value = lay_out(grammar, descriptions, path=features, depth=depth, words=words)
        return cls(box_of(value, features), title, nesting(value) <= DEEPEST)

    @classmethod
    def of_article(
        cls, grammar: Grammar, article: Article, path: str | None = None, depth: int | None = None
    ) -> Matrix:
        if article.expansion is None:
            reason = (
                article.error.text if article.error else f"it is inconsistent {article.failure}"
            )
            raise TfsError(f"{article.name} has no expansion to draw: {reason}")
        matrix = cls.of(grammar, article.expansion, article.name, path, depth)
        add_conditions(matrix.box, grammar, article, features_of(path))
        return matrix

    @classmethod
    def of_definitions(
        cls, grammar: Grammar, definitions: Sequence[Definition], path: str | None = None
    ) -> Matrix:
        """As they are written, with nothing inherited."""
        box = written_box(grammar, ((each.term, each.source) for each in definitions))
        for feature in features_of(path):
            if feature not in box.rows:
                hint = suggestion(feature, box.rows)
                raise TfsError(f"the definition does not mention {feature} there{hint}")
            box = box.rows[feature]
        return cls(box, definitions[0].name)

    @property
    def _uncut(self) -> Box:
        if not self.whole:
            raise TfsError(
                f"{self.title} is nested more than {DEEPEST} deep, too deep for a figure; "
                "choose a part with --path or --depth"
            )
        return self.box

    def latex(self) -> str:
        return latex.avm_latex(self._uncut)

    def svg(self) -> str:
        return svg.avm_svg(self._uncut)

    def dot(self) -> str:
        return dot.structure_dot(self._uncut, self.title)

    def html(self, links: Links = NOWHERE) -> Html:
        return avm_html(self.box, links)


@dataclass(frozen=True)
class Hierarchy:
    """The part of the hierarchy around a type, with the rules that it inherits."""

    part: Neighbourhood
    rules: list[Inherited]

    def text(self) -> str:
        """Each type with its parents, and then the rules."""
        part, lines = self.part, []
        for name in part.kinds:
            parents = [parent for parent, child in part.edges if child == name]
            parents += [f"{count:,} more"] if (count := part.more_parents.get(name)) else []
            below = f" ({n:,} more below)" if (n := part.more_children.get(name)) else ""
            lines.append(f"{name}{' < ' * bool(parents)}{', '.join(parents)}{below}")
        lines += ["", f"The rules of {part.centre}:"] if self.rules else []
        for rule in self.rules:
            some = ", in some cells" * (not rule.everywhere)
            lines.append(f"  {rule.rule}, from {rule.route[0]} ({rule.location}){some}")
        return "\n".join(lines)

    def to_json(self) -> dict[str, object]:
        return {**self.part.to_json(), "rules": [rule.to_json() for rule in self.rules]}

    def dot(self) -> str:
        return dot.hierarchy_dot(self.part)

    def svg(self, links: Links = NOWHERE) -> str:
        if len(self.part.kinds) > _MOST_DRAWN_TYPES:
            raise TfsError(
                f"{len(self.part.kinds):,} types are too many for a picture; name a type or lower "
                "--depth, or ask for --format dot and use Graphviz's sfdp"
            )
        return graphviz.svg(dot.hierarchy_dot(self.part, links.name))

    def latex(self) -> str:
        return tikz(self.svg())

    def graph(self, links: Links = NOWHERE) -> Html:
        return graph_html(lambda: self.svg(links))

    def html(self, links: Links = NOWHERE) -> Html:
        rules = reports.rules_html(self.rules, links) if self.rules else None
        return join(self.graph(links), rules)


def graph_html(draw: Callable[[], str]) -> Html:
    """Without Graphviz, the page around the graph is still of use."""
    try:
        return reports.inline_svg(draw())
    except TfsError as error:
        return element("p.note", error.message.text)


@dataclass(frozen=True)
class Paradigm:
    """The forms of one lemma as tables, such as case by number."""

    lemma: str
    forms: Sequence[Form]
    tags: Sequence[str] = ()  # in the order of their declaration

    @cached_property
    def _grids(self) -> list[Grid]:
        return grids(self.forms, self.tags)

    def text(self) -> str:
        def aligned(lines: list[list[str]]) -> str:
            widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
            rows = ("  ".join(map(str.ljust, line, widths)).rstrip() for line in lines)
            return "\n".join(filter(None, rows))

        return "\n\n".join(aligned(grid.lines()) for grid in self._grids)

    def to_json(self) -> dict[str, object]:
        return {"lemma": self.lemma, "forms": [form._asdict() for form in self.forms]}

    def latex(self) -> str:
        return latex.paradigm_latex(self._grids)

    def svg(self) -> str:
        return svg.paradigm_svg(self._grids)

    def dot(self) -> str:
        return dot.paradigm_dot(self._grids, self.lemma)

    def html(self, links: Links = NOWHERE) -> Html:
        return reports.paradigm_html(self._grids, links)
