"""All that a grammar says under one name."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass

from tfs.errors import LimitError, Message, TfsError, location_json
from tfs.logic.explanation import explain, explain_definition
from tfs.logic.failure import Failure
from tfs.logic.formula import Formula, Is, conjoin
from tfs.logic.grammar import Grammar
from tfs.logic.residues import Residues
from tfs.logic.solution import Description
from tfs.logic.solver import Search
from tfs.logic.theory import Theory
from tfs.syntax.terms import Definition
from tfs.tools.lineage import Lineage, named_parents
from tfs.tools.outline import Remainder, description_json, outline


@dataclass(slots=True)
class Article:
    """A type, defined type, added bound or instance, with its expansion or why it has none."""

    kind: str
    name: str
    definitions: list[Definition]  # the definition, then its addenda
    parents: list[str]
    children: list[str]
    expansion: Description | None = None
    remainders: tuple[Remainder, ...] = ()  # what holds beyond the expansion
    failure: Failure | None = None
    error: Message | None = None

    @property
    def status(self) -> str | None:
        return self.definitions[0].status if self.kind == "instance" else None

    @property
    def docstring(self) -> str | None:
        return "\n\n".join(each.docstring for each in self.definitions if each.docstring) or None


@dataclass(frozen=True, slots=True)
class Shown:
    """Types and instances have separate name spaces, so a name may have two articles."""

    grammar: Grammar
    articles: list[Article]

    def to_json(self) -> dict[str, object]:
        return {"articles": [*map(self._article_json, self.articles)]}

    def _article_json(self, article: Article) -> dict[str, object]:
        written = [{"text": text_of(d), **location_json(d.location)} for d in article.definitions]
        return {
            "kind": article.kind,
            "name": article.name,
            "status": article.status,
            "definition": written[0] if written else None,
            "addenda": written[1:],
            "docstring": article.docstring,
            "parents": article.parents,
            "children": article.children,
            "expansion": article.expansion and description_json(self.grammar, article.expansion),
            "remainders": [remainder.to_json() for remainder in article.remainders],
            "failure": None if article.failure is None else article.failure.to_json(),
            "error": article.error and article.error.to_json(),
        }


def text_of(definition: Definition) -> str:
    return definition.source.text[definition.at : definition.end].strip()


def show(theory: Theory, name: str) -> Shown:
    grammar, lineage = theory.grammar, Lineage(theory.grammar)
    key, articles = lineage.key(name), []
    if (kind := lineage.kind(key)) != "instance":
        parents = [*map(lineage.name, lineage.parents(key))]
        children = [*map(lineage.name, lineage.children(key))]
        kind = "defined type" if kind == "rule" else kind
        articles.append(
            Article(kind, lineage.name(key), lineage.definitions(key), parents, children)
        )
    if key in grammar.instances:
        definitions = grammar.instance_definitions(key)
        parents = [*map(lineage.name, named_parents(definitions))]
        articles.append(Article("instance", definitions[0].name, definitions, parents, []))
    for article in articles:
        try:
            _expand(theory, article, key)
        except TfsError as error:
            article.error = error.message
    return Shown(grammar, articles)


def _expand(theory: Theory, article: Article, key: str) -> None:
    grammar = theory.grammar
    formula: Formula
    if article.kind == "defined type":
        formula = theory.defined(key).body
    else:
        type = grammar.hierarchy.find(key) if article.kind != "instance" else None
        core = grammar.instance_core(key) if type is None else grammar.core(type)
        if core is None:
            item = article.definitions[0] if type is None else type
            article.failure = explain_definition(theory, item)
            return
        if not (
            Residues(theory).within(core) or (type is None and grammar.instance_has_residue(key))
        ):
            article.expansion = Description(core)
            return
        formula = conjoin(map(theory.definition, article.definitions)) if type is None else Is(type)
    if found := outline(theory, formula):
        article.expansion, article.remainders = found
    with suppress(LimitError):  # undecided: the expansion is true as far as it goes
        if not Search(theory, formula).is_consistent():
            article.failure = explain(theory, formula)
