"""All that a grammar says under one name."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from unicodedata import normalize

from tfs.errors import LimitError, Message, TfsError, suggestion
from tfs.logic.explanation import explain, explain_definition
from tfs.logic.failure import Failure, location_json
from tfs.logic.formula import Formula, Is, conjoin
from tfs.logic.grammar import Grammar
from tfs.logic.inheritance import top_level
from tfs.logic.residues import Residues
from tfs.logic.solution import Description
from tfs.logic.solver import Search
from tfs.logic.theory import Theory
from tfs.queries.outline import Remainder, description_json, outline
from tfs.syntax import terms
from tfs.syntax.terms import Definition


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
    grammar, key = theory.grammar, normalize("NFC", name).strip().lower()
    hierarchy, articles = grammar.hierarchy, []
    if (type := hierarchy.find(key)) is not None:
        definitions = grammar.definitions(type)
        parents = [*map(hierarchy.name, hierarchy.parents(type)), *_named(grammar, definitions)]
        children = [*map(hierarchy.name, hierarchy.children(type))]
        kind = "added bound" if hierarchy.is_added(type) else "type"
        articles.append(Article(kind, hierarchy.name(type), definitions, parents, children))
    elif key in grammar.defined:
        definition = grammar.defined[key]
        parents = _named(grammar, [definition])
        children = [_spelled(grammar, case) for case in _cases(definition)]
        children += [
            hierarchy.name(t)
            for t in range(hierarchy.declared_count)
            if grammar.has_residue(t) and key in _conjuncts(grammar.definitions(t))
        ]
        articles.append(Article("defined type", definition.name, [definition], parents, children))
    for article in articles:
        defined = grammar.defined.values()
        above = [each.name for each in defined if key in _cases(each)]
        below = [each.name for each in defined if key in _conjuncts([each])]
        article.parents = [n for n in dict.fromkeys(article.parents + above) if n != article.name]
        article.children = sorted({*article.children, *below} - {article.name}, key=str.lower)
    if key in grammar.instances:
        definitions = grammar.instance_definitions(key)
        parents = _named(grammar, definitions)
        articles.append(Article("instance", definitions[0].name, definitions, parents, []))
    if not articles:
        known = (*hierarchy.ids, *grammar.defined, *grammar.instances)
        raise TfsError(f"there is no type or instance {name}{suggestion(key, known)}")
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


def _conjuncts(definitions: Iterable[Definition]) -> list[str]:
    parts = (part for each in definitions for part in top_level(each.term, disjuncts=False))
    return [part.key for part in parts if isinstance(part, terms.Name)]


def _cases(definition: Definition) -> list[str]:
    """The types that are alternatives of a defined type, and so lie below it."""
    term = definition.term
    parts = term.terms if isinstance(term, terms.Disjunction) else []
    return [part.key for part in parts if isinstance(part, terms.Name)]


def _named(grammar: Grammar, definitions: list[Definition]) -> list[str]:
    return [_spelled(grammar, key) for key in dict.fromkeys(_conjuncts(definitions))]


def _spelled(grammar: Grammar, key: str) -> str:
    if (type := grammar.hierarchy.find(key)) is not None:
        return grammar.hierarchy.name(type)
    spaces = (grammar.defined, grammar.instances)
    return next((space[key].name for space in spaces if key in space), key)
