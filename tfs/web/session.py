"""The lexicon being served: read again when a file of it is saved, and kept if that breaks it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import cached_property
from hashlib import sha256
from pathlib import Path
from threading import Condition, Lock
from time import time_ns

from tfs import Findings, Lexicon, load
from tfs.errors import LexiconError, Message, TfsError
from tfs.sources.delphin_grammar import DelphinGrammar
from tfs.sources.lexc_files import LexcFiles
from tfs.syntax.decoding import read_bytes
from tfs.web.name_index import Names

Stamps = dict[Path, tuple[int, int] | None]

_MOST_COPIES = 4


class State:
    """One reading of the files. Their bytes are kept, so that line numbers stay true.

    Commands go to `lexicon`. The pages also link names to their definitions and values to their
    lines, which the public API does not offer, and for that alone they read `source`.
    """

    def __init__(self, name: str) -> None:
        self.lexicon: Lexicon = load(name)
        self.source = source = self.lexicon._source
        self.lexc = source.analyzer if isinstance(source, LexcFiles) else None
        self.digests = self.lexc.document.digests if self.lexc else source.engines.grammar.digests
        self.files: dict[str, bytes] = {}
        for path in (path for path, digest in self.digests.items() if digest):
            self.files[str(path)] = read_bytes(path)
        words = None if self.lexc else source.engines.theory.words
        self.has_automata = bool(words and words.config is not None)
        self.has_lexical_rules = isinstance(source, DelphinGrammar)
        self.has_morphology = (
            bool(words and words.lexeme is not None) and not self.has_lexical_rules
        )
        self.errors: list[Message] = []
        self.findings: Findings | None = None  # kept in the session's own state, for all its copies
        try:
            if self.lexc:
                self.lexc.require_sound()
            else:
                source.engines.require_sound(entries=self.has_morphology)
        except LexiconError as error:
            self.errors = error.messages

    @property
    def is_torn(self) -> bool:
        """Whether a file was saved again while they were being read."""
        read = self.files.items()
        return any(sha256(data).hexdigest() != self.digests[Path(path)] for path, data in read)

    @cached_property
    def names(self) -> Names:
        if self.lexc:
            return Names.of_lexc(self.lexc.tree)
        return Names.of_types(self.source, self.has_morphology and not self.errors)


class Session:
    """`state` is the last good reading or, until there is one, the latest. `errors` are those of
    the latest.

    The engines keep scratch space, so a request borrows a state for itself. If another request has
    it, the files are read into a copy, and the two are answered side by side.
    """

    def __init__(self, name: str) -> None:
        self.name = name
        self.state = self.latest = State(name)
        self.errors = self.state.errors
        self.version = time_ns()
        self.work: dict[object, str] = {}  # what each long piece of work says of itself
        self._stamps = {} if self.state.is_torn else _stamps(self.state.digests)
        self._reading = Lock()
        self._returned = Condition()
        self._idle, self._copies = [self.state], 1

    @contextmanager
    def borrowed(self) -> Iterator[State]:
        self.refresh()
        original, state = self._take()
        try:
            yield state
        finally:
            with self._returned:
                if original is self.state:
                    self._idle.append(state)
                self._returned.notify_all()

    def _take(self) -> tuple[State, State]:
        while True:
            with self._returned:
                self._returned.wait_for(lambda: self._idle or self._copies < _MOST_COPIES)
                original = self.state
                if self._idle:
                    return original, self._idle.pop()
                self._copies += 1
            with suppress(TfsError, RecursionError):
                if (copy := State(self.name)).digests == original.digests:
                    return original, copy
            with self._returned:
                if original is self.state:  # its files are no longer what is saved
                    self._copies = _MOST_COPIES

    def refresh(self, *, wait: bool = True) -> None:
        """Read the files again if one has been saved."""
        if self._reading.acquire(blocking=wait):
            try:
                self._refresh()
            finally:
                self._reading.release()

    def _refresh(self) -> None:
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
        if self.latest is not self.state and (not self.errors or self.state.errors):
            with self._returned:
                self.state, self._idle, self._copies = self.latest, [self.latest], 1
                self._returned.notify_all()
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
