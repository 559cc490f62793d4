"""The cells of one lemma that a change alters, counted without listing them.

Both versions are spelled side by side, a morph at a time. Cells part ways when a tag becomes known.
Two beginnings that leave the same states, and the same forms still able to agree, have the same
futures, and are counted once. So a million cells cost about what their forty morphs cost.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from typing import NamedTuple
from unicodedata import normalize

from tfs.compiler.listing import is_listed, piece
from tfs.compiler.spelling import Speller
from tfs.limits import exceeded, limit
from tfs.tools.listed import Entry


class Counts(NamedTuple):
    """A form that is lost and one that is gained in the same cell are one changed form."""

    cells: int = 0
    appeared: int = 0
    vanished: int = 0
    changed: int = 0

    @classmethod
    def of_cell(cls, removed: int, added: int) -> Counts:
        changed = min(removed, added)
        return cls(int(bool(removed or added)), added - changed, removed - changed, changed)

    @classmethod
    def total(cls, counts: Iterable[Counts]) -> Counts:
        return cls(*map(sum, zip(*counts, strict=True)))

    def less(self, other: Counts) -> Counts:
        return Counts(*(one - two for one, two in zip(self, other, strict=True)))


class _Thread(NamedTuple):
    """One path through one version, as far as it is read."""

    text: str  # what it has spelled, less what all the threads of its cluster have
    source: int  # the number of its inflection
    node: int
    sound: int
    unread: tuple[str, ...]  # of the entry's strings
    tags: frozenset[str]  # that it has, and that do not yet part the cells


# Threads in different clusters have spelled different letters, and can never give the same form.
_Clusters = frozenset[tuple[frozenset[_Thread], int]]
_Found = tuple[Counts, list[frozenset[str]]]


class CellCounter:
    """Entries of the same classes share the work that lies after their stems."""

    def __init__(self, examples: int) -> None:
        self._examples = examples
        self._sources: list[tuple[bool, Entry, int]] = []
        self._numbers: dict[object, int] = {}
        self._found: dict[_Clusters, _Found] = {}
        self._ahead = cache(self._tags_ahead)
        self._speller = cache(lambda p: Speller(limit("results"), p.free_symbols))
        self._steps_left = 0

    def changed_cells(self, old: Sequence[Entry], new: Sequence[Entry]) -> _Found:
        """The counts, and the tags of the first few cells."""
        self._steps_left = limit("states")
        threads = []
        for is_new, entry in (*((False, e) for e in old), *((True, e) for e in new)):
            product = entry.solved.words.product
            for place, inflection in enumerate(entry.solved.inflections):
                source = self._numbers.setdefault((is_new, inflection), len(self._sources))
                self._sources += [(is_new, entry, place)] * (source == len(self._sources))
                start = inflection.start.state, product.first_sound(inflection)
                readings = inflection.readings(entry.row)
                threads += [_Thread("", source, *start, each, frozenset()) for each in readings]
        return self._count(frozenset([(frozenset(threads), 1)]))

    def _count(self, clusters: _Clusters) -> _Found:
        if clusters not in self._found:
            threads = [thread for cluster, _ in clusters for thread in cluster]
            if all(self._is_done(thread) and not thread.tags for thread in threads):
                counts = self._compared(clusters)
                self._found[clusters] = counts, [frozenset()] * counts.cells
            else:
                found = [(tags, self._count(each)) for tags, each in self._next(clusters).items()]
                cells = [tags | rest for tags, (_, some) in found for rest in some]
                counts = Counts.total(counts for _, (counts, _) in found)
                self._found[clusters] = counts, cells[: self._examples]
        return self._found[clusters]

    def _next(self, clusters: _Clusters) -> dict[frozenset[str], _Clusters]:
        """After one more morph, by the tags that every thread now has or will never have."""
        stepped = [([t for one in each for t in self._step(one)], n) for each, n in clusters]
        threads = [thread for each, _ in stepped for thread in each]
        self._steps_left -= len(threads)
        if self._steps_left < 0:
            raise exceeded("states", "counting the changed cells needs more than {} states")
        unsure = frozenset[str]().union(*(self._ahead(t.source, t.node) - t.tags for t in threads))
        parted: dict[frozenset[str], Counter[frozenset[_Thread]]] = {}
        for each, number in stepped:
            by_tags: dict[frozenset[str], list[_Thread]] = {}
            for thread in each:
                rest = thread._replace(tags=thread.tags & unsure)
                by_tags.setdefault(thread.tags - unsure, []).append(rest)
            for tags, own in by_tags.items():
                for cluster in _clustered(own):
                    parted.setdefault(tags, Counter())[cluster] += number
        return {tags: frozenset(parted[tags].items()) for tags in sorted(parted, key=sorted)}

    def _step(self, thread: _Thread) -> Iterator[_Thread]:
        if self._is_done(thread):
            yield thread
            return
        _, entry, place = self._sources[thread.source]
        speller = self._speller(entry.solved.words.product)
        for arc, morph in entry.solved.inflections[place].arcs(thread.node):
            if not is_listed(arc):
                continue
            spellings, unread = {thread.sound: [""]}, thread.unread
            if read := piece(arc, morph):
                lexical = unread[0] if isinstance(read[1], int) else read[1]
                unread = unread[isinstance(read[1], int) :]
                spellings = speller.spell(morph, spellings, lexical)
            tags = thread.tags.union(arc.facts.tags)
            for sound, texts in spellings.items():
                for text in texts:
                    longer = thread.text + normalize("NFD", text)
                    yield _Thread(longer, thread.source, arc.target, sound, unread, tags)

    def _is_done(self, thread: _Thread) -> bool:
        _, entry, place = self._sources[thread.source]
        return thread.node in entry.solved.inflections[place].answers

    def _tags_ahead(self, source: int, node: int) -> frozenset[str]:
        arcs = self._sources[source][1].solved.paradigm.arcs[node]
        ahead = (self._ahead(source, arc.target).union(arc.facts.tags) for arc in arcs)
        return frozenset[str]().union(*ahead)

    def _compared(self, clusters: _Clusters) -> Counts:
        removed = added = 0
        for cluster, number in clusters:
            forms: tuple[set[str], set[str]] = set(), set()
            for thread in cluster:
                is_new, entry, _ = self._sources[thread.source]
                if entry.solved.words.product.sounds.accepts(thread.sound):
                    forms[is_new].add(thread.text)
            removed += number * len(forms[0] - forms[1])
            added += number * len(forms[1] - forms[0])
        return Counts.of_cell(removed, added)


def _clustered(threads: list[_Thread]) -> Iterator[frozenset[_Thread]]:
    """Each cluster has a shortest text and those that begin with it, with that text taken off."""
    clusters: list[tuple[str, list[_Thread]]] = []
    for thread in sorted(threads, key=lambda each: each.text):
        if not clusters or not thread.text.startswith(clusters[-1][0]):
            clusters.append((thread.text, []))
        root, members = clusters[-1]
        members.append(thread._replace(text=thread.text[len(root) :]))
    return (frozenset(members) for _, members in clusters)
