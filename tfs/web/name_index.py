"""Every name in a lexicon, for search and completion."""

from __future__ import annotations

from collections.abc import Container
from heapq import nsmallest
from typing import NamedTuple
from unicodedata import normalize

from tfs.sources.base import LexiconSource
from tfs.syntax.lexc import LexcTree
from tfs.words.entries import Group


class Name(NamedTuple):
    text: str
    kind: str  # as a Lineage has it, or feature, or lemma


class Names:
    def __init__(
        self, names: list[Name], lemmas_by_class: dict[str, list[str]], groups: list[Group]
    ) -> None:
        self.groups = groups
        self.lemmas_by_class = lemmas_by_class
        lemmas = dict.fromkeys(lemma for some in lemmas_by_class.values() for lemma in some)
        self.lemma_count = len(lemmas)
        every = (*names, *(Name(lemma, "lemma") for lemma in lemmas))
        self._names = [(name.text.casefold(), name) for name in every]

    @classmethod
    def of_types(cls, source: LexiconSource, with_lemmas: bool) -> Names:
        lineage, engines = source.lineage, source.engines
        groups = engines.entries.groups if with_lemmas else []
        names = []
        for key in lineage.keys:
            kind = lineage.kind(key)
            # Spelling an instance would read its definition, and there may be 40,000 of them.
            names.append(Name(key if kind == "instance" else lineage.name(key), kind))
        names += [Name(feature, "feature") for feature in engines.grammar.features.names]
        lemmas_by_class: dict[str, list[str]] = {}
        for group in sorted(groups, key=lambda group: -len(group.lemmas)):
            lemmas_by_class.setdefault(group.name, []).extend(group.lemmas)
        return cls(names, lemmas_by_class, groups)

    @classmethod
    def of_lexc(cls, tree: LexcTree) -> Names:
        return cls([Name(name, "continuation class") for name in tree.classes], {}, [])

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
