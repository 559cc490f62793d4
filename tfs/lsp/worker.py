"""The program of a worker: it reads pickled questions from the server, and answers each."""

from __future__ import annotations

import os
import pickle
import sys
from functools import cached_property
from typing import Any

from tfs.compiler.engines import Engines
from tfs.errors import LexiconError, Message, TfsError
from tfs.lexicon import Lexicon, load
from tfs.lsp import hovering
from tfs.lsp.completion import Context, fitting
from tfs.lsp.reading import Reading, read, top_of
from tfs.syntax.collector import collector_paused
from tfs.syntax.decoding import UNSAVED
from tfs.tools.lineage import Lineage


class _Loaded:
    """One version of a project. Each part is loaded when it is first needed."""

    def __init__(self, top: str, version: int) -> None:
        self.top = top
        self.version = version

    @cached_property
    def lexicon(self) -> Lexicon:
        return load(self.top)

    @cached_property
    def lineage(self) -> Lineage:
        return Lineage(Engines.load(self.top).grammar)


class Worker:
    """Each public method is a question."""

    def __init__(self) -> None:
        self._loaded: dict[str, _Loaded] = {}

    def top_of(self, file: str) -> str:
        return top_of(file)

    def read(self, top: str) -> Reading:
        return read(top)

    def check(self, top: str) -> list[Message]:
        try:
            with collector_paused():
                return load(top).check().messages
        except LexiconError as error:
            return error.messages
        except TfsError as error:
            return [error.message]

    def hover(self, top: str, version: int, space: str, key: str) -> tuple[str, bool]:
        """The text, and whether the name is a rule's."""
        known = self._usable(top, version)
        if space == "lemma":
            return hovering.of_lemma(known.lexicon, key), False
        return hovering.of_type(known.lexicon, known.lineage, key), known.lineage.kind(
            key
        ) == "rule"

    def examples(self, top: str, version: int, rule: str) -> str:
        known = self._usable(top, version)
        try:
            return hovering.of_rule(known.lexicon, rule, known.lineage.children(rule))
        except TfsError:
            return ""

    def _usable(self, top: str, version: int) -> _Loaded:
        """While the text has errors, it is the last version that had none."""
        known = self._loaded.get(top)
        fresh = known if known and known.version == version else _Loaded(top, version)
        if known is None or not any(m.severity == "error" for m in fresh.lineage.grammar.messages):
            known = self._loaded[top] = fresh
        return known

    def complete(self, top: str, version: int, context: Context) -> list[str]:
        """`version` changes only with the project's names, or each key would load it again."""
        known = self._loaded.get(f"{top}\0")
        if known is None or known.version != version:
            known = self._loaded[f"{top}\0"] = _Loaded(top, version)
        return fitting(known.lineage.grammar, context)


def main() -> None:
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # so that nothing that is printed can be taken for an answer
    worker = Worker()
    while sys.stdin.buffer.peek(1):  # type: ignore[union-attr]
        unsaved, question, arguments = pickle.load(sys.stdin.buffer)
        UNSAVED.clear()
        UNSAVED.update(unsaved)
        answer: Any
        try:
            answer = getattr(worker, question)(*arguments)
        except TfsError as error:
            answer = TfsError(error.message.text, error.message.location)
        except (RecursionError, MemoryError):
            answer = TfsError("the lexicon is too large or too deeply nested")
        data = pickle.dumps(answer)
        answers.write(len(data).to_bytes(8, "little") + data)
        answers.flush()


if __name__ == "__main__":
    main()
