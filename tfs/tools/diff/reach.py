"""The entries that a change to some definitions can reach. The others need not be solved."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Set
from contextlib import suppress
from functools import cache

from tfs.compiler.engines import Engines
from tfs.errors import TfsError
from tfs.graphs import closure
from tfs.logic import formula as f
from tfs.logic.references import subterms
from tfs.syntax import terms
from tfs.syntax.tdl import parse_term
from tfs.syntax.terms import Term
from tfs.tools.diff.draft import Draft, Written
from tfs.words.entries import Group
from tfs.words.tags import STATUS


def names(formula: f.Formula, engines: Engines, *, at_root: bool) -> Iterator[str]:
    """The types that a formula names: those that its root is sure to have, or else all."""
    parts: Iterable[f.Formula] = ()
    if isinstance(formula, f.Is) and formula.type < engines.grammar.hierarchy.declared_count:
        yield engines.grammar.hierarchy.name(formula.type).lower()
    elif isinstance(formula, f.Defined) and formula.name and not (at_root and formula.negative):
        yield formula.name.lower()
        if formula.name.lower() not in engines.grammar.defined:  # an instance
            parts = [formula.body]
    elif isinstance(formula, f.All) or (isinstance(formula, f.Either) and not at_root):
        parts = formula.parts
    elif isinstance(formula, f.Has) and not at_root:
        parts = [formula.value]
    for part in parts:
        yield from names(part, engines, at_root=at_root)


def members(draft: Draft, word_class: str) -> list[Group]:
    """The groups of the original lexicon that are of a class."""
    engines = draft.original
    return [
        group
        for group in (*engines.entries.groups, *engines.entries.formations)
        if word_class in draft.above(names(group.formula, engines, at_root=True))
    ]


class Reach:
    """What each group of entries depends on. It is found once, for any number of changes."""

    def __init__(self, draft: Draft) -> None:
        self._engines = engines = draft.original
        self._named_by = cache(lambda key: self._named_in(d.term for d in draft.types.get(key, ())))
        entries = draft.entry_types()
        values = (key for key in draft.types if not (key in entries or draft.is_defined(key)))
        tags = {key: each for key, each in draft.instances.items() if each[0].status == STATUS}
        tested = closure(
            self._named_in(d.term for each in tags.values() for d in each),
            lambda key: self._named_by(key) if draft.is_defined(key) else (),
        )
        self._common = self._reached(key for key in values if not draft.is_class(key))
        self._common.update(tags, filter(draft.is_defined, tested))
        joining = [key for key in entries if len(self._declared(draft.parents_of(key))) > 1]
        self._classes = {key: self._reached([key]) for key in (*draft.classes(), *joining)}
        self._groups: list[tuple[Group, list[int], set[str]]] = []
        places = {(entry.lemma, entry.location): entry for entry in draft.entries}
        for group in engines.entries.groups:
            own = self._declared(names(group.formula, engines, at_root=True))
            # Only its text shows the sets that an entry's templates name.
            spelled = self._named_in(_terms(draft, places[group.lemmas[0], group.location(0)]))
            reached = self._reached({*spelled, *names(group.formula, engines, at_root=False)})
            self._groups.append((group, own, reached))

    def affected(self, changed: Set[str]) -> set[str]:
        """The lemmas of the entries that name a changed type, however indirectly, or that a cell
        may narrow to a class that does. Any word may meet a changed value or tag unnamed."""
        meet, everything = self._engines.grammar.hierarchy.meet, changed & self._common
        classes = self._declared(key for key, reached in self._classes.items() if changed & reached)
        return {
            lemma
            for group, own, reached in self._groups
            if everything
            or changed & reached
            or any(all(meet(type, other) >= 0 for type in own) for other in classes)
            for lemma in group.lemmas
        }

    def _named_in(self, written: Iterable[Term | None]) -> set[str]:
        found: set[str] = set()
        for term in written:
            found.update(part.key for part, _ in subterms(term) if isinstance(part, terms.Name))
            found.update(self._engines.theory.names.named_in(term))
        return found

    def _reached(self, keys: Iterable[str]) -> set[str]:
        return closure(keys, self._named_by)

    def _declared(self, keys: Iterable[str]) -> list[int]:
        found = map(self._engines.grammar.hierarchy.find, keys)
        return [type for type in found if type is not None]


def _terms(draft: Draft, entry: Written) -> list[Term | None]:
    if entry.key is not None:
        return [d.term for d in (draft.instances if entry.instance else draft.types)[entry.key]]
    table, found = draft.tables[entry.table], list[Term | None]()
    for column in (table.types, *table.columns):
        with suppress(TfsError):  # a cell may be plain text
            found += [parse_term(column[entry.row])[0]] if "/" in column[entry.row] else []
    return found


def differing(old: Draft, new: Draft) -> set[str]:
    """The lemmas that two lexicons may inflect differently: their strings or their keys differ."""
    return {entry[1] for entry in _keyed(old.original) ^ _keyed(new.original)}


def _keyed(engines: Engines) -> set[tuple[str, ...]]:
    """Each entry as the key of its class, its lemma, and its other strings."""
    found: set[tuple[str, ...]] = set()
    for group in engines.entries.groups:
        key = engines.class_keys.of(group).digest
        found.update((key, *row) for row in zip(*group.strings, *group.slots, strict=True))
    return found
