"""The automata's answers for a TDL lexicon, by whichever way is the quickest.

A lookup table answers in microseconds, but building one for German takes a second or two. Right
after an edit, a few words are better found on the word graph, and one lemma on its own classes.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING

from tfs.compiler import cache
from tfs.errors import NoEntryError
from tfs.forms import Form, Forms, no_entry, parse_tags
from tfs.limits import limit

if TYPE_CHECKING:
    from collections.abc import Iterable

    from tfs.compiler.compiled import CompiledLexicon
    from tfs.compiler.engines import Engines
    from tfs.compiler.gloss import Gloss, Glosser
    from tfs.words.signs import Sign

_FEW_WORDS = 50  # that are analyzed on the graph, before a table is worth building
_TERMS = 256  # selections by a term that are kept for the next lemma
_FEW_ENTRIES = 300  # whose table is built at once, so that the next run need not read the types


class Backend:
    """A question that the unifier must answer raises NotFiniteStateError."""

    def __init__(self, name: str, engines: Engines) -> None:
        self._name = name
        self._engines = engines
        self._asked = 0
        self._words_where = lru_cache(_TERMS)(lambda some, term, _: engines.words_where(some, term))

    @cached_property
    def table(self) -> CompiledLexicon:
        table = self._engines.table
        if table._lemmas.count and not table._is_doubtful:
            cache.remember(self._name, self._engines.grammar.digests)
        return table

    def table_for(self, words: int | None) -> CompiledLexicon | None:
        """The table, if it is there already or is worth building. None words are a whole stream."""
        is_much = words is None or self._asked + words > _FEW_WORDS
        if is_much or self._has_table or self._is_small or self._is_unedited:
            return self.table
        return None

    @cached_property
    def _is_unedited(self) -> bool:
        """The second run on the same files builds the table, so that all later ones are instant."""
        return cache.was_seen(self._engines.grammar.digests)

    @cached_property
    def _has_table(self) -> bool:
        return self._engines.has_table()

    @cached_property
    def _is_small(self) -> bool:
        return sum(len(group.lemmas) for group in self._engines.entries.groups) <= _FEW_ENTRIES

    def _next_table(self) -> CompiledLexicon | None:
        self._asked += 1
        return self.table_for(0)

    def analyze(self, word: str) -> Forms:
        return (self._next_table() or self._engines.words).analyze(word)

    def parts(self, word: str) -> list[tuple[Form, Sign]]:
        table = self._next_table()
        return table.parts(word) if table else self._engines.words.signs(word)

    def gloss(self, word: str) -> list[Gloss]:
        table = self._next_table()
        return table.gloss(word) if table else self._glosser.glosses(word)

    @cached_property
    def _glosser(self) -> Glosser:
        from tfs.compiler.gloss import Glosser

        return Glosser(self._engines.words)

    def paradigms(
        self, lemma: str, tags: str | Iterable[str] | None, depth: int | None
    ) -> Iterator[Forms]:
        engines = self._engines
        engines.require_sound(entries=True)
        entries = engines.entries
        wanted = parse_tags(tags, engines.theory.tags.names, repeats=bool(entries.formations))
        groups = self._groups.get(lemma)
        if groups and not depth:  # no formation is solved, unless no listed cell has the tags
            words = engines.words_of([entries.groups[number] for number in groups])
            forms = words.listed(lemma, wanted, apart=True)
            if not (forms or wanted):
                words.tell_if_bound(lemma)
            if forms or not wanted or depth == 0 or not entries.formations:
                return iter([forms])
        found = (
            list(engines.words.paradigms(lemma, wanted, depth))
            if groups or entries.formations
            else []
        )
        if not found:
            raise self._no_entry(lemma)
        return iter(found)

    def selected(
        self, lemma: str | None, tags: str | Iterable[str] | None, where: str
    ) -> Iterator[Forms]:
        """The cells that unify with a term, in a lexicon that has no formations."""
        engines = self._engines
        engines.require_sound(entries=True)
        wanted = parse_tags(tags, engines.theory.tags.names)
        if lemma is not None and lemma not in self._groups:
            raise self._no_entry(lemma)
        groups = engines.entries.groups
        numbers = range(len(groups)) if lemma is None else self._groups[lemma]
        words = self._words_where(
            tuple(groups[number] for number in numbers), where, limit("results")
        )
        return (words.listed(each, wanted) for each in (self.lemmas if lemma is None else [lemma]))

    def _no_entry(self, lemma: str) -> NoEntryError:
        if place := self._engines.entries.nameless.get(lemma.lower()):
            text = f'{lemma} is no entry, since it has no LEMMA; add LEMMA "{lemma}"'
            return NoEntryError(text, place)
        return no_entry(lemma, self._groups)

    @property
    def lemmas(self) -> list[str]:
        return sorted(self._groups)

    @cached_property
    def _groups(self) -> dict[str, list[int]]:
        groups: dict[str, list[int]] = {}
        for number, group in enumerate(self._engines.entries.groups):
            for lemma in dict.fromkeys(group.lemmas):
                groups.setdefault(lemma, []).append(number)
        return groups
