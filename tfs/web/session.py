"""The lexicon being served: read again when a file of it is saved, and kept if that breaks it."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property
from hashlib import sha256
from pathlib import Path
from threading import Lock
from time import time_ns

from tfs import Findings, Lexicon, load
from tfs.errors import LexiconError, Message, TfsError
from tfs.sources.delphin_grammar import DelphinGrammar
from tfs.syntax.decoding import read_bytes
from tfs.web.name_index import Names

Stamps = dict[Path, tuple[int, int] | None]


class State:
    """One reading of the files. Their bytes are kept, so that line numbers stay true.

    Commands go to `lexicon`. The pages also link names to their definitions and values to their
    lines, which the public API does not offer, and for that alone they read `source`.
    """

    def __init__(self, name: str) -> None:
        self.lexicon: Lexicon = load(name)
        self.source = self.lexicon._source
        engines = self.source.engines
        self.digests = engines.grammar.digests
        self.files: dict[str, bytes] = {}
        for path in (path for path, digest in self.digests.items() if digest):
            self.files[str(path)] = read_bytes(path)
        self.has_automata = engines.theory.words.config is not None
        self.has_lexical_rules = isinstance(self.source, DelphinGrammar)
        self.has_morphology = engines.theory.words.lexeme is not None and not self.has_lexical_rules
        self.errors: list[Message] = []
        try:
            engines.require_sound(entries=self.has_morphology)
        except LexiconError as error:
            self.errors = error.messages

    @property
    def is_torn(self) -> bool:
        """Whether a file was saved again while they were being read."""
        read = self.files.items()
        return any(sha256(data).hexdigest() != self.digests[Path(path)] for path, data in read)

    @cached_property
    def names(self) -> Names:
        return Names(self.source, self.has_morphology and not self.errors)

    @cached_property
    def findings(self) -> Findings:
        return self.lexicon.check()


class Session:
    """`state` is the last good reading or, until there is one, the latest. `errors` are those of
    the latest. The engines keep scratch space, so all work on them holds `lock`."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.lock = Lock()
        self.state = self.latest = State(name)
        self.errors = self.state.errors
        self.version = time_ns()
        self._stamps = {} if self.state.is_torn else _stamps(self.state.digests)

    def refresh(self) -> None:
        watched = {*self.state.digests, *self.latest.digests}
        before = _stamps(watched)
        if all(self._stamps.get(path, ()) == before[path] for path in watched):
            return
        try:
            self.latest = State(self.name)
            self.errors = self.latest.errors
        except TfsError as error:  # the top file is gone, or is no text
            self.errors = [error.message]
        except RecursionError:
            self.errors = [Message("the definitions are nested too deeply; name their parts")]
        if not self.errors or self.state.errors:
            self.state = self.latest
        self._stamps = {} if self.latest.is_torn else _stamps(self.latest.digests) | before
        self.version = time_ns()


def _stamps(paths: Iterable[Path]) -> Stamps:
    stamps: Stamps = {}
    for path in paths:
        try:
            status = path.stat()
            stamps[path] = status.st_mtime_ns, status.st_size
        except (OSError, ValueError):  # sought by an include, and not there yet
            stamps[path] = None
    return stamps
