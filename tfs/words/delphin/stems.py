"""The entries by name and by spelling. The index is kept between runs."""

from __future__ import annotations

import json
from collections.abc import Callable
from contextlib import suppress
from functools import cache, cached_property
from hashlib import sha256
from pathlib import Path

from tfs.caching import cache_folder, evict
from tfs.errors import NoEntryError, TfsError, suggestion
from tfs.files import write_atomically
from tfs.logic.grammar import Grammar
from tfs.progress import tracked
from tfs.words.delphin import orthography
from tfs.words.delphin.affixes import fold
from tfs.words.delphin.chain_solver import ChainSolver, Stem

_WORTH_KEEPING = 500  # entries


class Stems:
    def __init__(
        self, grammar: Grammar, keys: list[str], path: tuple[int, ...], solver: ChainSolver
    ) -> None:
        self._grammar = grammar
        self._keys = keys
        self._path = path
        self._solver = solver
        self.by_key = cache(self._index)

    @cached_property
    def all(self) -> list[Stem]:
        if len(self._keys) < _WORTH_KEEPING:
            return self._read()
        file = self._cache_file()
        with suppress(OSError):
            checksum, _, body = file.read_bytes().partition(b"\n")
            if checksum == _checksum(body):
                return list(zip(*json.loads(body), strict=True))
        stems = self._read()
        body = json.dumps(list(zip(*stems, strict=True))).encode()
        with suppress(OSError, TfsError):
            file.parent.mkdir(parents=True, exist_ok=True)
            write_atomically(file, _checksum(body) + b"\n" + body)
            evict(file.parent)
        return stems

    def _index(self, key: Callable[[str], str]) -> dict[str, list[Stem]]:
        index: dict[str, list[Stem]] = {}
        for stem in self.all:
            index.setdefault(key(stem[1]), []).append(stem)
        return index

    def of_lemma(self, lemma: str) -> list[Stem]:
        """Those of the entry with this name, or else those that are spelled so."""
        key = lemma.lower()
        if key in self._keys:
            if stems := self._of_entry(key):
                return stems
            entry = self._grammar.instances[key]
            raise TfsError(f"the entry {entry.name} has no spelling; give it one", entry.location)
        if stems := self.by_key(fold).get(fold(lemma), []):
            return [stem for stem in stems if stem[1] == lemma] or stems
        known = {text for stem in self.all for text in stem if fold(text[:1]) == fold(lemma[:1])}
        hint = suggestion(lemma, sorted(known))
        raise NoEntryError(f"no entry is named or spelled {lemma}{hint}")

    def _read(self) -> list[Stem]:
        return [
            stem for key in tracked(self._keys, "reading entries") for stem in self._of_entry(key)
        ]

    def _of_entry(self, key: str) -> list[Stem]:
        grammar, path = self._grammar, self._path
        entry = grammar.instances[key]
        found = [orthography.written_words(entry.term, tuple(map(grammar.features.name, path)))]
        if not found[0] and (core := grammar.instance_core(key)):
            found = [orthography.words_at(grammar, core, core.follow(path))]
            if not found[0] and self._solver.is_needed(key, core):
                found = [
                    orthography.words_at(grammar, sign, sign.follow(path))
                    for sign in self._solver.solutions(key)
                ]
        spellings = dict.fromkeys(" ".join(" ".join(words).split()) for words in found)
        return [(entry.name, spelling) for spelling in spellings if spelling]

    def _cache_file(self) -> Path:
        digest = sha256(ascii((sorted(self._grammar.digests.items()), self._path)).encode())
        digest.update(ascii(self._keys).encode())
        for source in (__file__, orthography.__file__):
            digest.update(Path(source).read_bytes())
        return cache_folder() / "spellings" / digest.hexdigest()[:32]


def _checksum(body: bytes) -> bytes:
    return sha256(body).hexdigest().encode()
