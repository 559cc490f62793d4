"""The product's answers as rows of lemma, form and tags, and as trees of signs."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import cache, cached_property
from itertools import groupby
from typing import TYPE_CHECKING
from unicodedata import normalize

from tfs.compiler.derivations import Derivation, Detail, Found, Skeleton
from tfs.compiler.listing import CellOrder, Entry, Lister, count_cells, rank
from tfs.compiler.product import BOUND, Product, declares
from tfs.errors import Message, NotFiniteStateError
from tfs.forms import Form, Forms, joined
from tfs.limits import limit
from tfs.progress import notice
from tfs.words.graph import WORD
from tfs.words.signs import Sign, citation_form

# Listing an entry's forms needs no chart, and should not wait for one to be imported.
if TYPE_CHECKING:
    from tfs.compiler.analysis import Analyzer
    from tfs.compiler.generation import Generator


class Words:
    """Generation and analysis on a word graph.

    A question whose answer crosses a `Start.doubt` raises NotFiniteStateError, and is one for the
    unifier. Other words are not affected. The limit on results is read once, here.
    """

    def __init__(self, product: Product) -> None:
        self.product = product
        self.most = limit("results")
        self.lister = Lister(product)
        self.order = CellOrder(product)
        self._citation_forms = cache(lambda skeleton: self.generator.citation_forms(skeleton))

    @cached_property
    def analyzer(self) -> Analyzer:
        from tfs.compiler.analysis import Analyzer

        return Analyzer(self.product)

    @cached_property
    def generator(self) -> Generator:
        from tfs.compiler.generation import Generator

        return Generator(self.product)

    @cached_property
    def entries(self) -> dict[str, list[Entry]]:
        """The entries of each lemma."""
        entries: dict[str, list[Entry]] = {}
        for number, word_class in enumerate(self.product.graph.classes):
            for entry, lemma in enumerate(word_class.lemmas):
                entries.setdefault(lemma, []).append((number, entry))
        return entries

    @cached_property
    def _with_daughters(self) -> set[int]:
        inflections = self.product.inflections() if len(self.product.graph.calls) > 1 else []
        return {inflection.number for inflection in inflections if inflection.has_daughters}

    @cached_property
    def _formed_classes(self) -> set[int]:
        """Those that have daughters in some call."""
        inflections = self.product.every_inflection() if self._with_daughters else ()
        return {inflection.number for inflection in inflections if inflection.has_daughters}

    @cached_property
    def _doubtful(self) -> set[int]:
        paradigms = self.product.graph.calls[WORD].items()
        return {number for number, one in paradigms if any(start.doubt for start in one.starts)}

    # Lemmas and signs

    def lemma(self, derivation: Derivation) -> str:
        source = derivation.lemma_bearers()[0]
        if source.entry is not None:
            return source.inflection.word_class.lemmas[source.entry]
        candidates = self._citation_forms(source.skeleton)
        return citation_form(source.surface, (normalize("NFC", form) for form in candidates))

    def sign(self, derivation: Derivation) -> Sign:
        daughters = tuple((path, self.sign(daughter)) for path, daughter in derivation.daughters)
        place = derivation.lemma_from
        lemma = self.lemma(derivation) if place is None else daughters[place][1].lemma
        return Sign(derivation.inflection.word_class.name, lemma, derivation.tags, daughters, place)

    def row(self, derivation: Derivation) -> Form:
        return Form(self.lemma(derivation), derivation.surface, derivation.word_tags)

    # Backwards

    def derivations(
        self, word: str, detail: Detail = Detail.TREE, lemmas: Iterable[str] | None = None
    ) -> Found:
        """A word's derivations: by their number of formations, then by lemma, then by cell.

        A caller that knows which `lemmas` can be in the word spares the search of other classes.
        """
        classes = None
        if lemmas is not None:
            own = {number for lemma in lemmas for number, _ in self.entries.get(lemma, ())}
            classes = sorted(own | self._formed_classes)
        found, more = self.analyzer.derivations(word, detail, classes=classes)
        _require_certain(derivation.doubt for derivation in found)
        ordered: list[Derivation] = []
        keyed = sorted(((d.formations, self.lemma(d)), place) for place, d in enumerate(found))
        for _, group in groupby(keyed, key=lambda one: one[0]):
            alike = [found[place] for _, place in group]
            ordered += sorted(alike, key=self._cell_key) if alike[1:] else alike
        return Found(ordered, more)

    def _cell_key(self, derivation: Derivation) -> tuple[int, ...]:
        return self.order.key(derivation.word_tags, is_listed=not derivation.daughters)

    def analyze(self, word: str, lemmas: Iterable[str] | None = None) -> Forms:
        found, more = self.derivations(word, Detail.ROW, lemmas)
        return Forms(dict.fromkeys(map(self.row, found)), more)

    def signs(self, word: str, lemmas: Iterable[str] | None = None) -> list[tuple[Form, Sign]]:
        """Each analysis with its tree. One row may have several, as a long compound has."""
        found = self.derivations(word, lemmas=lemmas).derivations
        return list(dict.fromkeys((self.row(one), self.sign(one)) for one in found))

    # Forwards

    def paradigms(
        self, lemma: str | None, tags: Sequence[str] = (), depth: int | None = None
    ) -> Iterator[Forms]:
        """The forms of a lemma, or of each in turn. An unknown lemma gives no list at all.

        They are the listed cells that have the tags. If there are none, they are the shortest
        formed words that do. With a depth, they are all words of at most so many formations.
        """
        if lemma is None:
            yield from self._everything(tags, depth)
        elif lemma in self.entries:
            skeletons = [Skeleton(*entry) for entry in self.entries[lemma]]
            cells = self.listed(lemma, tags)
            if not (cells or tags) and depth is None:
                self.tell_if_bound(lemma)
            yield self._extended(cells, lemma, skeletons, tags, depth)
        elif skeletons := self.cited_as(lemma):
            cells = self._own_cells(skeletons, tags, lemma)
            yield self._extended(cells, lemma, skeletons, tags, depth)

    def tell_if_bound(self, lemma: str) -> None:
        """For a lemma that has no listed form, as a Swahili root has none."""
        own = (
            i for number, _ in self.entries[lemma] for i in self.product.inflections(WORD, number)
        )
        if any(declares(arc, BOUND) for inflection in own for arc in inflection.all_arcs()):
            text = f"{lemma} occurs only inside other words; ask for those by tags or a depth"
            notice.get()(Message(text, None, "notice"))

    def listed(self, lemma: str, tags: Sequence[str] = (), *, apart: bool = False) -> Forms:
        """The cells of a lemma's entries that have the tags. See `Lister.forms` for `apart`."""
        entries = self.entries.get(lemma, [])
        for number, entry in entries if self._doubtful else ():
            for each in self.product.inflections(WORD, number):
                if each.start.doubt and count_cells([each], tags) and each.readings(entry):
                    _require_certain([each.start.doubt])
        repeats = len(set(tags)) < len(tags)
        forms = Forms() if repeats else self.lister.forms(entries, tags, apart=apart)
        built = [Skeleton(*entry) for entry in entries if entry[0] in self._with_daughters]
        return _distinct([forms, self._own_cells(built, tags, lemma)]) if built else forms

    def _everything(self, tags: Sequence[str], depth: int | None) -> Iterator[Forms]:
        if depth:
            formed = self._formed(None, None, tags, depth)
            by_lemma: dict[str, Forms] = {}
            for form in formed:
                by_lemma.setdefault(form.lemma, Forms(more=formed.more)).append(form)
            for lemma in sorted({*self.entries, *by_lemma}):
                yield _distinct([self.listed(lemma, tags), by_lemma.get(lemma, Forms())])
            return
        is_wanting = bool(tags) and depth is None
        for lemma in sorted(self.entries):
            forms = self.listed(lemma, tags)
            is_wanting &= not forms
            yield forms
        if is_wanting and self._with_daughters:
            yield self._formed(None, None, tags, None)

    def _extended(
        self,
        cells: Forms,
        lemma: str,
        skeletons: list[Skeleton],
        tags: Sequence[str],
        depth: int | None,
    ) -> Forms:
        if depth == 0 or (depth is None and (cells or not tags)) or not self._with_daughters:
            return cells
        return _distinct([cells, self._formed(lemma, skeletons, tags, depth)])

    def _formed(
        self,
        lemma: str | None,
        skeletons: list[Skeleton] | None,
        tags: Sequence[str],
        depth: int | None,
    ) -> Forms:
        found, more = self.generator.derivations(skeletons, tags, depth=depth)
        _require_certain(derivation.doubt for derivation in found)
        rows = (row for row in map(self.row, found) if lemma in (None, row.lemma))
        return Forms(dict.fromkeys(rows), more)

    def _own_cells(self, skeletons: list[Skeleton], tags: Sequence[str], lemma: str) -> Forms:
        """The paradigm of some signs with daughters, in the order of its cells."""
        found, more = self.generator.cells(skeletons, tags)
        _require_certain(derivation.doubt for derivation in found)
        cells: dict[tuple[str, ...], dict[Form, None]] = {}
        for derivation in sorted(found, key=lambda one: rank(step.arc for step in one.steps)):
            if (row := self.row(derivation)).lemma == lemma:
                cells.setdefault(row.tags, {})[row] = None
        forms = (row for rows in cells.values() for row in list(rows)[: self.most])
        return Forms(forms, more or any(len(rows) > self.most for rows in cells.values()))

    def cited_as(self, lemma: str) -> list[Skeleton]:
        """The formed words whose citation form is the lemma, as *Arbeitszeit* is."""
        if not self._with_daughters:
            return []
        found = self.analyzer.derivations(lemma, bound=True).derivations
        formed = (one for one in found if one.entry is None and one.lemma_from is None)
        return list(dict.fromkeys(one.skeleton for one in formed if self.lemma(one) == lemma))


def _distinct(lists: Iterable[Forms]) -> Forms:
    forms = joined(lists)
    return Forms(dict.fromkeys(forms), forms.more)


def _require_certain(doubts: Iterable[Message | None]) -> None:
    for doubt in filter(None, doubts):
        raise NotFiniteStateError(doubt.text, doubt.location)
