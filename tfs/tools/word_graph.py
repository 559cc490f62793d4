"""The word graph as a networkx graph, and what it tells of classes too large to list."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import TYPE_CHECKING

from tfs.compiler.engines import Engines
from tfs.compiler.listing import count_cells
from tfs.compiler.product import Inflection, Product
from tfs.errors import Location, NoEntryError, suggestion
from tfs.words.entries import Group
from tfs.words.graph import WORD, Anything, Arc, Daughter, Letters, Stem

if TYPE_CHECKING:
    from networkx import MultiDiGraph

Attributes = dict[str, str | int]
_EXAMPLES = 3  # stems named on one edge


class Cells:
    """The listed cells of a lemma, which are counted on the graph. There may be millions."""

    def __init__(self, engines: Engines, lemma: str) -> None:
        engines.require_sound(entries=True)
        graph = engines.graph_of(g for g in engines.entries.groups if lemma in g.lemmas)
        inflections = Product(graph).inflections()
        self._inflections = [each for each in inflections if any(_readings(each, lemma))]
        self._tags = graph.tags

    def count(self, tags: Iterable[str] = ()) -> int:
        return count_cells(self._inflections, tags)

    def choices(self, tags: Iterable[str]) -> list[str]:
        """The further tags that some of the cells with these tags have, and some lack."""
        chosen = [*tags]
        total = self.count(chosen)
        return [tag for tag in self._tags if 0 < self.count([*chosen, tag]) < total]


def word_graph(engines: Engines, name: str | None) -> MultiDiGraph[str]:
    """Of all words, or of a lemma, a class or a formation, with all that can be their daughters.

    Attributes are strings and numbers alone, so that the graph can be saved as GraphML.
    """
    from networkx import MultiDiGraph

    engines.require_sound(entries=True)
    groups, lemma = _chosen(engines, name)
    product = Product(engines.graph_of(groups))
    graph: MultiDiGraph[str] = MultiDiGraph(name=name or "words")
    calls = [WORD]
    for call in calls:
        graph.add_node(_call(call), kind="call")
        own = lemma if call == WORD else None
        for inflection in product.inflections(call):
            if own is None or any(_readings(inflection, own)):
                _add(graph, call, inflection, own)
                contents = (arc.content for arc in inflection.all_arcs())
                asked = (content.call for content in contents if isinstance(content, Daughter))
                calls += [each for each in dict.fromkeys(asked) if each not in calls]
    return graph


def _chosen(engines: Engines, name: str | None) -> tuple[list[Group], str | None]:
    """The classes that a name stands for, and the name itself if it is a lemma."""
    entries, theory = engines.entries, engines.theory
    groups = [*entries.groups, *entries.formations]
    if name is None:
        return groups, None
    if found := [group for group in entries.groups if name in group.lemmas]:
        return found, name
    from tfs.tools.explain.ancestry import Ancestry

    def names(group: Group) -> set[str]:
        ancestry, hierarchy = Ancestry(theory, group.term), engines.grammar.hierarchy
        return {group.name, *ancestry.keys, *map(hierarchy.name, ancestry.classes)}

    if found := [group for group in groups if not names(group).isdisjoint((name, name.lower()))]:
        return found, None
    known = {*(lemma for g in entries.groups for lemma in g.lemmas), *(g.name for g in groups)}
    text = f"{name} is no lemma, and no entry or formation belongs to a class of that name"
    raise NoEntryError(f"{text}{suggestion(name, known)}")


def _call(call: int) -> str:
    return "word" if call == WORD else f"call {call}"


def _readings(inflection: Inflection, lemma: str | None) -> Iterator[tuple[str, ...]]:
    """The stems of a lemma's entries, or of all, as the inflection reads them; then the lemma."""
    for entry, other in enumerate(inflection.word_class.lemmas):
        if lemma in (None, other):
            yield from ((*strings, other) for strings in inflection.readings(entry))


def _add(graph: MultiDiGraph[str], call: int, inflection: Inflection, lemma: str | None) -> None:
    word_class = inflection.word_class
    stems = [*islice(_readings(inflection, lemma), _EXAMPLES + 1)]
    spans = (span.template for arc in inflection.all_arcs() for span in arc.within)
    rules = (*inflection.start.rules, *spans)

    def node(state: int) -> str:
        return f"{call}.{inflection.number}.{state}"

    graph.add_edge(
        _call(call),
        node(inflection.start.state),
        kind="class",
        word_class=word_class.name,
        entries=word_class.lemmas.count(lemma) if lemma else len(word_class.lemmas),
        rules=", ".join(sorted({rule.name for rule in rules if rule.two_sided and rule.name})),
        **_place(word_class.location),
    )
    for state in inflection.states:
        if "kind" in graph.nodes.get(node(state), ()):  # another start of the class leads here too
            continue
        graph.add_node(node(state), kind="state", word_class=word_class.name)
        if state in inflection.answers:
            graph.add_node(node(state), kind="exit", answer=inflection.answers[state])
        for arc in inflection.paradigm.arcs[state]:
            graph.add_edge(node(state), node(arc.target), **_attributes(arc, stems))
            if isinstance(arc.content, Daughter):
                edge = node(state), _call(arc.content.call)
                if not graph.has_edge(*edge):
                    graph.add_edge(*edge, kind="call", part=arc.part)


def _attributes(arc: Arc, stems: list[tuple[str, ...]]) -> Attributes:
    own: Attributes
    match arc.content:
        case Letters(symbols):
            own = {"kind": "affix" if arc.part else "cell", "morph": "".join(symbols)}
        case Stem(column):
            strings = dict.fromkeys(reading[column] for reading in stems[:_EXAMPLES])
            own = {"kind": "stem", "morph": ", ".join([*strings, *"…" * (len(stems) > _EXAMPLES)])}
        case Daughter(call, answer):
            own = {"kind": "daughter", "call": _call(call), "answer": answer}
        case content:
            own = {"kind": "template" if isinstance(content, Anything) else "gap"}
    declared = " ".join(dict.fromkeys(each.kind for each in arc.facts.declarations))
    facts: Attributes = {"part": arc.part, "tags": ";".join(arc.facts.tags), "declared": declared}
    return own | facts | _place(arc.location)


def _place(location: Location | None) -> Attributes:
    return {"file": location.file, "line": location.line} if location else {}
