"""Where a sign keeps its spelling."""

from __future__ import annotations

from collections.abc import Iterator

from tfs.errors import Location, TfsError, suggestion
from tfs.logic.formula import Path
from tfs.logic.grammar import Grammar
from tfs.logic.structure import FeatureStructure
from tfs.syntax import terms

_SAMPLE = 24
_DEEPEST = 4
_USUAL = ("STEM", "ORTH")


def configured_path(grammar: Grammar, setting: str) -> Path | None:
    names = " ".join(grammar.settings.get(setting, ())).upper().replace(".", " ").split()
    for name in names:
        if name not in grammar.features.ids:
            hint = suggestion(name, grammar.features.names)
            text = f"the setting {setting} names {name}, which is not a feature{hint}"
            raise TfsError(text, Location(str(grammar.top)))
    return tuple(grammar.features.ids[name] for name in names) or None


def find_orthography(grammar: Grammar, entries: list[str]) -> Path:
    """The configured path, or else the one at which a sample of entries keeps its strings."""
    if path := configured_path(grammar, "orth-path"):
        return path
    found: dict[Path, list[str]] = {}
    lists = set()
    for key in entries[:: len(entries) // _SAMPLE + 1]:
        core = grammar.instance_core(key)
        for path, node in _shallow_nodes(grammar, core) if core else ():
            if core and (words := words_at(grammar, core, node)):
                found.setdefault(path, []).append(" ".join(words))
                if core.arcs(node):
                    lists.add(path)
    if not found:
        ids = grammar.features.ids
        return next(((ids[name],) for name in _USUAL if name in ids), ())

    def merit(path: Path) -> tuple[int, ...]:
        usual = any(grammar.features.name(feature) in _USUAL for feature in path)
        return usual, path in lists, len(found[path]), -len(path), len(set(found[path]))

    return max(found, key=merit)


def word_nodes(grammar: Grammar, sign: FeatureStructure, node: int | None) -> list[int]:
    """The items of a list or a difference list, or else the node alone."""
    if node is None:
        return []
    lists = grammar.lists
    arcs: dict[int | None, int] = dict(sign.arcs(node))
    if not arcs:
        return [node]
    end = arcs.get(lists.last)
    node = arcs.get(lists.list_feature, node)
    items = []
    while node is not None and node != end:
        arcs = dict(sign.arcs(node))
        if lists.first not in arcs:
            break
        items.append(arcs[lists.first])
        node = arcs.get(lists.rest)
    return items


def words_at(grammar: Grammar, sign: FeatureStructure, node: int | None) -> list[str]:
    """None at all, unless every word is given."""
    words = [grammar.hierarchy.text(sign.type_at(each)) for each in word_nodes(grammar, sign, node)]
    return [] if None in words else [word for word in words if word]


def written_words(term: terms.Term | None, path: tuple[str, ...]) -> list[str]:
    """The words that a term spells out at a path, read without expanding anything."""
    if isinstance(term, terms.Conjunction):
        return next(filter(None, (written_words(part, path) for part in term.terms)), [])
    if isinstance(term, terms.Avm):
        for start, value, _ in term.rows:
            if path[: len(start)] == start and (words := written_words(value, path[len(start) :])):
                return words
    elif isinstance(term, terms.String) and not path:
        return [term.text]
    elif not path and (
        isinstance(term, terms.DiffList)
        or (isinstance(term, terms.List) and not term.open and term.tail is None)
    ):
        words = [item.text for item in term.items if isinstance(item, terms.String)]
        return words if len(words) == len(term.items) else []
    return []


def spelled(grammar: Grammar, sign: FeatureStructure, path: Path, text: str) -> FeatureStructure:
    """The sign with its spelling filled in, if it has a list for it and leaves that open."""
    lists, node = grammar.lists, sign.follow(path)
    if node is None or words_at(grammar, sign, node):
        return sign
    words = [grammar.hierarchy.string(word) for word in text.split(" ")]
    values = [FeatureStructure.build([grammar.hierarchy.string(text)], [[]])]
    if not (lists.cons is None or lists.null is None or lists.first is None or lists.rest is None):
        count = len(words)
        cells = [[(lists.first, count + 1 + at), (lists.rest, at + 1)] for at in range(count)]
        types = [*[lists.cons] * count, lists.null, *words]
        values.insert(0, FeatureStructure.build(types, cells + [[]] * (count + 1)))
    return next(filter(None, (grammar.unify(sign, value, path) for value in values)), sign)


def _shallow_nodes(grammar: Grammar, sign: FeatureStructure) -> Iterator[tuple[Path, int]]:
    """The paths that are short and lead into no list, each with its node."""
    inside = (grammar.lists.first, grammar.lists.rest)
    queue: list[tuple[Path, int]] = [((), 0)]
    for path, node in queue:
        for feature, child in sign.arcs(node) if len(path) < _DEEPEST else ():
            if feature not in inside:
                queue.append(((*path, feature), child))
                yield queue[-1]
