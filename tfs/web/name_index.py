"""Every name in a lexicon, for search and completion."""

from __future__ import annotations

from collections.abc import Container
from heapq import nsmallest
from typing import NamedTuple
from unicodedata import normalize

from tfs.sources.base import LexiconSource
from tfs.words.entries import Group


class Name(NamedTuple):
    text: str
    kind: str  # as a Lineage has it, or feature, or lemma


class Names:
    def __init__(self, source: LexiconSource, with_lemmas: bool) -> None:
        lineage, engines = source.lineage, source.engines
        self.groups: list[Group] = engines.entries.groups if with_lemmas else []
        names = []
        for key in lineage.keys:
            kind = lineage.kind(key)
            # Spelling an instance would read its definition, and there may be 40,000 of them.
            names.append(Name(key if kind == "instance" else lineage.name(key), kind))
        names += [Name(feature, "feature") for feature in engines.grammar.features.names]
        self.lemmas_by_class: dict[str, list[str]] = {}
        for group in sorted(self.groups, key=lambda group: -len(group.lemmas)):
            self.lemmas_by_class.setdefault(group.name, []).extend(group.lemmas)
        lemmas = dict.fromkeys(lemma for group in self.groups for lemma in group.lemmas)
        names += [Name(lemma, "lemma") for lemma in lemmas]
        self._names = [(name.text.casefold(), name) for name in names]
        self.lemma_count = len(lemmas)

    def of_kind(self, kind: str) -> list[str]:
        return [name.text for _, name in self._names if name.kind == kind]

    def search(self, text: str, kinds: Container[str], most: int) -> tuple[list[Name], int]:
        """The best of the names that hold the text, and how many do: first those that begin so."""
        wanted = normalize("NFC", text).strip().casefold()
        found = [
            (not folded.startswith(wanted), len(folded), name)
            for folded, name in self._names
            if wanted in folded and name.kind in kinds
        ]
        return [name for _, _, name in nsmallest(most, found)], len(found)

    def entries(self, lemma: str) -> list[tuple[Group, int]]:
        groups = (group for group in self.groups if lemma in group.lemmas)
        return [(g, n) for g in groups for n, each in enumerate(g.lemmas) if each == lemma]
