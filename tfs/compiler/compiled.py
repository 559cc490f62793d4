"""A compiled lexicon: analysis, generation and glosses without the grammar."""

from __future__ import annotations

import os
from _thread import RLock
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property, lru_cache
from unicodedata import normalize

from tfs.automata.lookup import Search, Strings
from tfs.compiler import tfsc
from tfs.errors import Location, TfsError
from tfs.forms import Form, Forms, check_depth, joined, parse_tags
from tfs.limits import exceeded, limit
from tfs.syntax.decoding import line_blocks, read_bytes

# Looking one word up must start quickly, so whatever else needs is imported where it is used.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import BinaryIO

    from tfs.automata.lookup_pieces import PieceSearch
    from tfs.automata.relation import Relation
    from tfs.compiler.chains.answers import Chains
    from tfs.compiler.continuations.words import ContinuationWords
    from tfs.compiler.gloss import Gloss, Glosser
    from tfs.compiler.product import Product
    from tfs.compiler.table.citations import Citations
    from tfs.compiler.words import Words
    from tfs.words.signs import Sign

    _Streaming = tuple[Search | PieceSearch, Callable[[str, bytes], bytes]]

_REMEMBERED = 1 << 16  # words of a stream whose deferred analyses are kept

# What str.strip removes, but for line ends. Seeking each is far quicker than splitting lines.
_SPACES = "\t\v\f\x1c\x1d\x1e\x1f \x85\xa0\u1680\u2028\u2029\u202f\u205f\u3000" + "".join(
    map(chr, range(0x2000, 0x200B))
)


class CompiledLexicon:
    """The forms of a lexicon as automata. Threads may share one, and processes may be sent one.

    Words are looked up in a table. The stored word graph answers all else, and also finishes the
    words that the table defers.
    """

    def __init__(self, image: tfsc.Image, location: Location | None = None) -> None:
        self._image = image
        self._location = location
        self._alphabet = frozenset(image.alphabet)
        self._lemmas = Strings(image.lemmas)
        self._tags = tfsc.unpack(image.tags)
        self._cells = tfsc.cell_tags(image)
        self._decomposed = bool(image.flags[0] & tfsc.DECOMPOSED)
        self._is_doubtful = bool(image.flags[0] & tfsc.DOUBTFUL)
        self._lock = RLock()  # the product grows as it is used
        self._known_citations: Citations | None = None
        self._last_words: tuple[Words, Glosser] | None = None

    @classmethod
    def open(cls, path: str | os.PathLike[str]) -> CompiledLexicon:
        """Read a `.tfsc` file."""
        location = Location(os.fspath(path))
        return _of_its_kind(tfsc.read(read_bytes(path), location), location)

    @classmethod
    def from_bytes(cls, data: bytes) -> CompiledLexicon:
        """The lexicon in the contents of a `.tfsc` file, such as `to_bytes` gives."""
        return _of_its_kind(tfsc.read(bytes(data)), None)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a `.tfsc` file. An existing file is replaced in one step."""
        from tfs.files import write_atomically

        write_atomically(path, self.to_bytes())

    def to_bytes(self) -> bytes:
        """The contents of its `.tfsc` file."""
        return tfsc.write(self._current)

    def __reduce__(self) -> tuple[Callable[[bytes], CompiledLexicon], tuple[bytes]]:
        return self.from_bytes, (self.to_bytes(),)

    def __repr__(self) -> str:
        return f"<CompiledLexicon of {self._lemmas.count:,} lemmas>"

    @property
    def lemmas(self) -> list[str]:
        """Every lemma, in the order of code points."""
        return tfsc.unpack(self._image.lemmas)

    @property
    def tags(self) -> list[str]:
        """Every tag, in the order in which a form lists them."""
        return tfsc.unpack(self._image.tags)

    def analyze(self, word: str) -> Forms:
        """Every lemma and cell that the word is a form of, with the fewest formations first."""
        word = normalize("NFC", word)
        try:
            rows = self._search().analyses(self._key(word))
            if rows is not None:
                return Forms([Form(lemma, word, self._named(cell)) for lemma, cell in rows])
        except IndexError:
            raise self._unsound() from None
        with self._lock:
            return self._deferred(word)

    def _deferred(self, word: str) -> Forms:
        return self._words.analyze(word, self._lemmas_within(word))

    def parts(self, word: str) -> list[tuple[Form, Sign]]:
        """Each analysis with its tree of formations and entries."""
        with self._lock:
            return self._words.signs(word, self._lemmas_within(word))

    def gloss(self, word: str) -> list[Gloss]:
        """The word's analyses as interlinear glosses."""
        with self._lock:
            return self._answerers()[1].glosses(word, self._lemmas_within(word))

    def generate(
        self,
        lemma: str | None = None,
        tags: str | Iterable[str] | None = None,
        *,
        depth: int | None = None,
    ) -> Forms:
        """The forms of a lemma, or of every lemma, in the cells that have all the given tags.

        If no listed cell has the tags, the shortest formed words that have them are given. With a
        `depth`, all words of at most so many formations are.
        """
        return joined(self.generate_stream(lemma, tags, depth=depth))

    def generate_stream(
        self,
        lemma: str | None = None,
        tags: str | Iterable[str] | None = None,
        *,
        depth: int | None = None,
    ) -> Iterator[Forms]:
        """What `generate` gives, a lemma at a time."""
        check_depth(depth)
        with self._lock:
            repeats = len(self._product.graph.calls) > 1
            wanted = parse_tags(tags, self._tags, repeats=repeats) if tags else ()
            paradigms = self._words.paradigms(lemma and normalize("NFC", lemma), wanted, depth)
        return self._locked(paradigms)

    def _locked(self, paradigms: Iterator[Forms]) -> Iterator[Forms]:
        def following() -> Forms | None:
            with self._lock:
                return next(paradigms, None)

        return iter(following, None)

    def analyze_stream(self, source: BinaryIO, sink: BinaryIO, format: str = "rows") -> bool:
        """Analyze a word a line, answering each as soon as it arrives. True if all are known.

        The format is "rows", as in UniMorph, or "lookup", as flookup prints.
        """
        return self._stream(source, sink, format, self.analyze)

    def relation(self, *, depth: int | None = None) -> Relation:
        """The lexicon on the tapes lemma, features, underlying and surface.

        `depth` keeps the words of at most so many formations.
        """
        from tfs.compiler.tapes import relation

        check_depth(depth)
        with self._lock:
            return relation(self._words, depth)

    def _stream(
        self, source: BinaryIO, sink: BinaryIO, format: str, analyze: Callable[[str], Forms]
    ) -> bool:
        """`analyze` is given the words that the table defers."""
        if format not in ("rows", "lookup"):
            raise TfsError(f"there is no format {format!r}; the formats are rows and lookup")
        as_rows = format == "rows"

        @lru_cache(_REMEMBERED)
        def deferred(line: bytes) -> bytes:
            word = line.decode()
            layout = "{1}\t{0}\t{2}\n" if as_rows else "{0}\t{3}\n"
            rows = (
                layout.format(word, r.lemma, ";".join(r.tags), r.analysis) for r in analyze(word)
            )
            return "".join(rows).encode()

        search, answer = self._streaming(as_rows, deferred)
        for block in line_blocks(source, str(getattr(source, "name", "<input>"))):
            if any(map(block.__contains__, _SPACES)):
                block = "\n".join(map(str.strip, block.split("\n")))
            if len(block) > limit("word"):
                _check_length(max(block.split("\n"), key=len))
            keys = self._keys(block)
            try:
                text = answer(keys, block.encode())
            except IndexError:
                raise self._unsound() from None
            sink.write(text)
            sink.flush()
        return search.all_known

    @property
    def _small_letters(self) -> list[str]:
        return tfsc.unpack(self._image.casing)

    @_small_letters.setter
    def _small_letters(self, letters: list[str]) -> None:
        self._image.casing = tfsc.pack(letters)

    def _streaming(self, as_rows: bool, deferred: Callable[[bytes], bytes]) -> _Streaming:
        """A search, and how it answers a block of words, given as keys and as they are printed."""
        units = [(tag,) for tag in self._tags] if self._image.events else self._cells
        spelled = [";".join(tags) if as_rows else "+".join(("", *tags)) for tags in units]
        cells, search = Strings(tfsc.pack(spelled)), self._search()
        return search, lambda keys, words: search.answer(keys, words, cells, as_rows, deferred)

    def _search(self) -> Search:
        image = self._image
        most = limit("results") if image.events else 0
        return Search(
            image.table, self._alphabet, image.events, most, self._lemmas, self._citations
        )

    def _citations(self) -> Citations:
        if self._known_citations is None:
            from tfs.compiler.table.citations import Citations

            self._known_citations = Citations(self._image)
        return self._known_citations

    def _key(self, word: str) -> str:
        _check_length(word)
        return self._keys(normalize("NFC", word))

    def _keys(self, lines: str) -> str:
        """Words in NFC, as the table spells them."""
        return normalize("NFD", lines) if self._decomposed else lines

    def _named(self, cell: int | list[int]) -> tuple[str, ...]:
        return self._cells[cell] if isinstance(cell, int) else tuple([self._tags[n] for n in cell])

    def _lemmas_within(self, word: str) -> list[str] | None:
        try:
            numbers = self._search().lemmas_within(self._key(word))
            return None if numbers is None else [*map(self._lemmas.get, numbers)]
        except IndexError:
            raise self._unsound() from None

    def _unsound(self) -> TfsError:
        """Without compiled kernels, the table is checked only as it is read."""
        return tfsc.damaged("the section table does not fit the others", self._location)

    @cached_property
    def _current(self) -> tfsc.Image:
        if self._image.version == tfsc.VERSION:
            return self._image
        from tfs.compiler.version1 import migrate

        return migrate(self._image, self._location)

    @cached_property
    def _product(self) -> Product:
        from tfs.compiler.storage import restore

        return restore(self._current, self._location)

    @property
    def _words(self) -> Words:
        return self._answerers()[0]

    def _answerers(self) -> tuple[Words, Glosser]:
        """They are made again if the limit on results has changed."""
        if self._last_words is None or self._last_words[0].most != limit("results"):
            from tfs.compiler.gloss import Glosser
            from tfs.compiler.words import Words

            words = Words(self._product)
            self._last_words = words, Glosser(words)
        return self._last_words


class CompiledContinuations(CompiledLexicon):
    """A compiled lexc lexicon. Its analyses are strings, which `generate` takes whole as well."""

    def __repr__(self) -> str:
        return f"<CompiledLexicon of {len(self._image.entries):,} lexc entries>"

    @property
    def lemmas(self) -> list[str]:
        return self._continuations.lemmas

    @property
    def tags(self) -> list[str]:
        return self._continuations.tags

    def analyze(self, word: str) -> Forms:
        from tfs.analyses import Analysis

        word = normalize("NFC", word)
        with self._lock:
            try:
                found = self._single.analyses(self._key(word))
            except IndexError:
                raise self._unsound() from None
            if found is None:
                return self._continuations.analyze(word)
        return Forms([Analysis.of(marked, word) for marked in found])

    def parts(self, word: str) -> list[tuple[Form, Sign]]:
        return []

    def generate_stream(
        self,
        lemma: str | None = None,
        tags: str | Iterable[str] | None = None,
        *,
        depth: int | None = None,
    ) -> Iterator[Forms]:
        if depth is not None:
            raise TfsError("a lexc lexicon has no formations; choose words by tags", self._location)
        with self._lock:
            return self._continuations.paradigms(lemma and normalize("NFC", lemma), tags)

    def _streaming(self, as_rows: bool, deferred: Callable[[bytes], bytes]) -> _Streaming:
        search = self._piece_search()
        return search, lambda keys, words: search.answer(keys, words, as_rows, deferred)

    def _piece_search(self) -> PieceSearch:
        from tfs.automata.lookup_pieces import PieceSearch

        return PieceSearch(self._image.table, self._alphabet, self._image.events, self._lemmas)

    @cached_property
    def _single(self) -> PieceSearch:
        return self._piece_search()

    @cached_property
    def _continuations(self) -> ContinuationWords:
        from tfs.compiler.continuations.walk import Walker
        from tfs.compiler.continuations.words import ContinuationWords

        return ContinuationWords(Walker(self._product))

    def _answerers(self) -> tuple[Words, Glosser]:
        text = "a lexc lexicon has no glosses or tapes; analyze, generate or export it"
        raise TfsError(text, self._location)


class CompiledChains(CompiledLexicon):
    """A compiled grammar of lexical rules. A lemma is an entry, and tags are rules in order."""

    def parts(self, word: str) -> list[tuple[Form, Sign]]:
        from tfs.words.signs import Sign

        return [(row, Sign("", row.lemma, row.tags)) for row in self.analyze(word)]

    def gloss(self, word: str) -> list[Gloss]:
        with self._lock:
            return self._chains.glosses(self.analyze(word))

    def generate_stream(
        self,
        lemma: str | None = None,
        tags: str | Iterable[str] | None = None,
        *,
        depth: int | None = None,
    ) -> Iterator[Forms]:
        with self._lock:
            paradigms = self._chains.paradigms(lemma and normalize("NFC", lemma), tags, depth)
        return self._locked(paradigms)

    def _deferred(self, word: str) -> Forms:
        return self._chains.analyze(word, self._key(word))

    def _keys(self, lines: str) -> str:
        """Lexical rules ignore case, and how far apart the words of an entry stand."""
        from tfs.words.delphin.affixes import fold

        if "  " in lines or any(map(lines.__contains__, _SPACES.replace(" ", ""))):
            lines = "\n".join([" ".join(line.split()) for line in lines.split("\n")])
        return super()._keys(fold(lines))

    def _search(self) -> Search:
        image, most = self._image, limit("results")
        longest = image.flags[2] + 1  # the word itself is one more formation
        parts = image.table, self._alphabet, image.events
        return Search(*parts, most, self._lemmas, self._citations, longest)

    @cached_property
    def _chains(self) -> Chains:
        from tfs.compiler.chains.answers import Chains

        return Chains(self._image, lambda: self._product, self._location)

    def _answerers(self) -> tuple[Words, Glosser]:
        text = "lexical rules may change a stem, so their words have no tapes; export them instead"
        raise TfsError(text, self._location)


def _of_its_kind(image: tfsc.Image, location: Location | None) -> CompiledLexicon:
    if image.flags[0] & tfsc.CHAINS:
        return CompiledChains(image, location)
    kind = CompiledContinuations if image.flags[0] & tfsc.PIECES else CompiledLexicon
    return kind(image, location)


def _check_length(word: str) -> None:
    if len(word) > limit("word"):
        raise exceeded("word", "the word has more than {} symbols")
