"""Pictures a term as it is written, with its disjunctions and templates unexpanded."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from tfs.logic.grammar import Grammar
from tfs.logic.references import subterms
from tfs.logic.solution import Description
from tfs.render.boxes import DEEPEST, Box, Choice, Denial, Path, Pattern, item_paths
from tfs.rules.templates import subexpressions
from tfs.syntax import expressions, terms
from tfs.syntax.source import Source
from tfs.syntax.terms import Definition, Term
from tfs.syntax.writer import write_term
from tfs.tools.lineage import Lineage
from tfs.tools.show import Article


def written_box(grammar: Grammar, parts: Iterable[tuple[Term | None, Source]]) -> Box:
    """The conjunction of some terms, each with tags of its own."""
    box, writer = Box(), _Writer(grammar)
    for term, source in parts:
        writer.begin(source)
        if term is not None:
            writer.add(box, term, DEEPEST)
    return box


def add_conditions(box: Box, grammar: Grammar, article: Article, path: Path) -> None:
    """Add the disjunctions and templates that an expansion leaves out. The box is its `path`."""
    if not article.remainders or article.expansion is None:
        return
    writer = _Writer(grammar)

    def place(whole: Path) -> Box | None:
        return box.at(whole[len(path) :]) if whole[: len(path)] == path else None

    own = [] if article.kind == "type" else [((), each) for each in article.definitions]
    for base, definition in (*_inherited(grammar, article.expansion), *own):
        writer.begin(definition.source)
        leaves = [*_leaves(definition.term, base)]
        conditions = [(at, term) for at, term in leaves if _is_condition(term)]
        shared = {key for _, term in conditions for key in _tags(term)}
        tags = [(at, t) for at, t in leaves if isinstance(t, terms.Tag) and t.key in shared]
        for at, term in (*conditions, *tags):
            if (target := place(at)) is not None:
                writer.add(target, term, DEEPEST)


def _inherited(grammar: Grammar, description: Description) -> Iterator[tuple[Path, Definition]]:
    structure = description.structure
    paths: dict[int, Path] = {0: ()}
    queue = [0]
    for node in queue:
        type = structure.type_at(node)
        for above in (*grammar.hierarchy.ancestors(type), type):
            if grammar.has_residue(above):
                yield from ((paths[node], each) for each in grammar.definitions(above))
        for feature, child in structure.arcs(node):
            if child not in paths:
                paths[child] = (*paths[node], grammar.features.name(feature))
                queue.append(child)


def _leaves(term: Term | None, path: Path) -> Iterator[tuple[Path, Term]]:
    if isinstance(term, terms.Conjunction):
        for part in term.terms:
            yield from _leaves(part, path)
    elif isinstance(term, terms.Avm):
        for features, value, _ in term.rows:
            yield from _leaves(value, path + features)
    elif isinstance(term, terms.List | terms.DiffList):
        cells = item_paths(path, isinstance(term, terms.DiffList))
        for item in term.items:
            yield from _leaves(item, (*next(cells), "FIRST"))
        yield from _leaves(getattr(term, "tail", None), next(cells))
    elif term is not None:
        yield path, term


def _is_condition(term: Term) -> bool:
    if isinstance(term, terms.Negation):
        return not isinstance(term.term, terms.Name | terms.String)
    return isinstance(term, terms.Disjunction | terms.Template)


def _tags(term: Term) -> Iterator[str]:
    for part, _ in subterms(term):
        if isinstance(part, terms.Tag):
            yield part.key
        elif isinstance(part, terms.Template):
            parts = subexpressions(part.expression)
            yield from (each.key for each in parts if isinstance(each, expressions.Splice))


class _Writer:
    def __init__(self, grammar: Grammar) -> None:
        self._name = Lineage(grammar).name
        self._source = Source("", "")
        self._labels: dict[str, str] = {}
        self._taken: set[str] = set()

    def begin(self, source: Source) -> None:
        """Tags and the names of disjunctions are local to a definition."""
        self._source, self._labels = source, {}

    def _label(self, written: str) -> str:
        if written not in self._labels:
            # A numbered tag would pass for one of those that the layout gave out.
            label = written + "'" * (written[0] == "#" and written[1:].isdecimal())
            while label in self._taken:
                label += "'"
            self._taken.add(label)
            self._labels[written] = label
        return self._labels[written]

    def add(self, box: Box, term: Term, room: int) -> Box:
        location = self._source.locate(term.at)
        box.location = box.location or location
        match term:
            case terms.Name():
                box.names.append(self._name(term.key))
            case terms.String() | terms.Regex() | terms.Negation(terms.Name() | terms.String()):
                box.names.append(write_term(term, self._source))
            case terms.Directive():
                box.names.append(write_term(term, self._source))
            case terms.Tag():
                box.tags.append(self._label(f"#{term.key}")[1:])
            case terms.Negation(terms.Tag() as tag):
                box.differs.append(self._label(f"#{tag.key}")[1:])
            case terms.Template():
                text = " ".join(self._source.text[term.at : term.end].split())
                box.conditions.append(Pattern(text, location))
            case terms.Conjunction():
                for part in term.terms:
                    self.add(box, part, room)
            case _ if room <= 0:
                box.cut = True
            case terms.Negation():
                box.conditions.append(Denial(self.add(Box(), term.term, room - 1)))
            case terms.Disjunction():
                label = term.name and self._label(f"${term.name}")
                alternatives = [self.add(Box(), part, room - 1) for part in term.terms]
                box.conditions.append(Choice(alternatives, label))
            case terms.Avm():
                for path, value, _ in term.rows:
                    if inner := box.at(path):
                        self.add(inner, value, room - len(path))
            case _:
                self._add_list(box, term, room - 1)
        return box

    def _add_list(self, box: Box, term: terms.List | terms.DiffList, room: int) -> None:
        if box.items is not None:  # a second list on one node stands beside the first
            box.conditions.append(Choice([self.add(Box(), term, room)]))
            return
        box.items = [self.add(Box(), item, room) for item in term.items]
        if isinstance(term, terms.DiffList):
            box.ending = "difference"
        elif term.tail:
            box.ending, box.tail = "tail", self.add(Box(), term.tail, room)
        elif term.open:
            box.ending = "open"
