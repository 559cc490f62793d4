"""One lexicon under edit: it is read after each change, and checked when the typing pauses."""

from __future__ import annotations

import asyncio
from collections.abc import Callable

from tfs.errors import Message, TfsError
from tfs.lsp.diagnostics import Finding, finding
from tfs.lsp.names import Names
from tfs.lsp.reading import Reading
from tfs.lsp.texts import Texts
from tfs.lsp.workers import WorkerProcess

_PAUSE = 0.3  # seconds without an edit before the whole check starts


class Project:
    """`publish` is told the files whose findings may have changed."""

    def __init__(
        self, top: str, texts: Texts, reader: WorkerProcess, publish: Callable[[set[str]], None]
    ) -> None:
        self.top = top
        self.version = 0  # counts the edits
        self.outline = 0  # counts the saves, and the edits that change which names there are
        self.reading = Reading(top, [top])
        self.findings: list[Finding] = []
        self._texts = texts
        self._reader = reader
        self._checker = WorkerProcess(texts.unsaved)
        self._publish = publish
        self._checked: list[Finding] = []  # those that only the whole check makes
        self._reading: asyncio.Task[None] | None = None
        self._checking: asyncio.Task[None] | None = None

    def changed(self, file: str) -> None:
        """Findings in other files stay until the check is done, so that they do not flicker."""
        self.version += 1
        self._checked = [each for each in self._checked if each.file != file]
        if self._checking:
            self._checking.cancel()
        if self._reading is None or self._reading.done():
            self._reading = asyncio.create_task(self._read())

    async def names(self) -> Names:
        """As of the latest edit."""
        if self._reading:
            await asyncio.shield(self._reading)
        return Names(self.reading, self._texts.text)

    def close(self) -> None:
        for task in filter(None, (self._reading, self._checking)):
            task.cancel()
        self._checker.stop()
        self._show([])

    async def _read(self) -> None:
        version = -1
        while version != self.version:
            version, old = self.version, self.reading
            try:
                self.reading = await self._reader.ask("read", self.top)
            except TfsError as error:
                self.reading = Reading(self.top, old.files, [error.message])
            self.outline += not self.reading.types.keys() <= old.types.keys()
            self.outline += not self.reading.features.keys() <= old.features.keys()
        self._show(self._found(self.reading.messages) + self._checked)
        self._checking = asyncio.create_task(self._check())

    async def _check(self) -> None:
        await self._checker.start()
        await asyncio.sleep(_PAUSE)
        try:
            messages = await self._checker.ask("check", self.top)
        except TfsError as error:
            messages = [error.message]
        known = set(self.reading.messages)
        self._checked = self._found([each for each in messages if each not in known])
        self._show(self._found(self.reading.messages) + self._checked)

    def _found(self, messages: list[Message]) -> list[Finding]:
        return [finding(each, self.reading, self._texts) for each in messages]

    def _show(self, findings: list[Finding]) -> None:
        files = {each.file for each in (*self.findings, *findings)}
        self.findings = findings
        self._publish(files | (self._texts.open.keys() & self.reading.files))
