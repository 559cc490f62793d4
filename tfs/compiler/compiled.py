"""A compiled lexicon: analysis, generation and glosses without the grammar."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from unicodedata import normalize

from tfs.automata.lookup import Search, Strings
from tfs.compiler import tfsc
from tfs.errors import Location, TfsError
from tfs.forms import Form, Forms, parse_tags
from tfs.limits import exceeded, limit
from tfs.syntax.decoding import line_blocks, read_bytes

# Looking one word up must start quickly, so whatever else needs is imported where it is used.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import BinaryIO

    from tfs.automata.relation import Relation
    from tfs.compiler.gloss import Gloss, Glosser
    from tfs.compiler.inflector import CompiledInflector

# What str.strip removes, but for line ends. Seeking each is far quicker than splitting lines.
_SPACES = "\t\v\f\x1c\x1d\x1e\x1f \x85\xa0\u1680\u2028\u2029\u202f\u205f\u3000" + "".join(
    map(chr, range(0x2000, 0x200B))
)


class CompiledLexicon:
    """The forms of a lexicon as automata. Threads may share one, and processes may be sent one."""

    def __init__(self, image: tfsc.Image) -> None:
        self._image = image
        self._alphabet = frozenset(image.alphabet)
        self._lemmas = Strings(image.lemmas)
        self._cells = tfsc.cell_tags(image)
        self._decomposed = image.flags[0] == tfsc.DECOMPOSED

    @classmethod
    def open(cls, path: str | os.PathLike[str]) -> CompiledLexicon:
        """Read a `.tfsc` file."""
        return cls(tfsc.read(read_bytes(path), Location(os.fspath(path))))

    @classmethod
    def from_bytes(cls, data: bytes) -> CompiledLexicon:
        return cls(tfsc.read(bytes(data)))

    def save(self, path: str | os.PathLike[str]) -> None:
        from tfs.files import write_atomically

        write_atomically(path, self.to_bytes())

    def to_bytes(self) -> bytes:
        return tfsc.write(self._image)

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
        """Every lemma and cell that the word is a form of."""
        word = normalize("NFC", word)
        return Forms(
            [
                Form(self._lemmas.get(lemma), word, self._cells[cell])
                for lemma, cell in self._search(word)
            ]
        )

    def gloss(self, word: str) -> list[Gloss]:
        """The word's analyses as interlinear glosses."""
        word = normalize("NFC", word)
        return [
            gloss
            for lemma, cell in self._search(word)
            for gloss in self._glosser.glosses(word, lemma, cell)
        ]

    def generate(self, lemma: str | None = None, tags: str | Iterable[str] | None = None) -> Forms:
        """The forms of a lemma, or of every lemma, in the cells that have all the given tags."""
        forms = Forms()
        for paradigm in self.generate_stream(lemma, tags):
            forms += paradigm
            forms.more |= paradigm.more
        return forms

    def generate_stream(
        self, lemma: str | None = None, tags: str | Iterable[str] | None = None
    ) -> Iterator[Forms]:
        """What `generate` gives, a lemma at a time."""
        wanted = frozenset(parse_tags(tags, self.tags) if tags else ())
        inflector = self._inflector
        lemmas: Iterable[int] = range(len(inflector.lemmas))
        if lemma is not None:
            index = inflector.find(normalize("NFC", lemma))
            lemmas = [] if index is None else [index]
        most = limit("results")
        return (inflector.inflect(index, wanted, most) for index in lemmas)

    def analyze_stream(self, source: BinaryIO, sink: BinaryIO, format: str = "rows") -> bool:
        """Analyze a word a line, answering each as soon as it arrives. True if all are known.

        The format is "rows", as in UniMorph, or "lookup", as flookup prints.
        """
        if format not in ("rows", "lookup"):
            raise TfsError(f"there is no format {format!r}; the formats are rows and lookup")
        spelled = [
            ";".join(tags) if format == "rows" else "+".join(("", *tags)) for tags in self._cells
        ]
        cells = Strings(tfsc.pack(spelled))
        search = Search(self._image.table, self._alphabet)
        for block in line_blocks(source, str(getattr(source, "name", "<input>"))):
            if any(map(block.__contains__, _SPACES)):
                block = "\n".join(map(str.strip, block.split("\n")))
            if len(block) > limit("word"):
                _check_length(max(block.split("\n"), key=len))
            keys = normalize("NFD", block) if self._decomposed else block
            sink.write(search.answer(keys, block.encode(), self._lemmas, cells, format == "rows"))
            sink.flush()
        return search.all_known

    def relation(self) -> Relation:
        """The lexicon on the tapes lemma, features, underlying and surface."""
        from tfs.compiler.tapes import relation

        return relation(self._inflector)

    def _search(self, word: str) -> list[tuple[int, int]]:
        _check_length(word)
        key = normalize("NFD", word) if self._decomposed else word
        return Search(self._image.table, self._alphabet).pairs(key)

    @cached_property
    def _inflector(self) -> CompiledInflector:
        from tfs.compiler.inflector import CompiledInflector

        return CompiledInflector(self._image)

    @cached_property
    def _glosser(self) -> Glosser:
        from tfs.compiler.gloss import Glosser

        return Glosser(self._inflector)


def _check_length(word: str) -> None:
    if len(word) > limit("word"):
        raise exceeded("word", "the word has more than {} symbols")
