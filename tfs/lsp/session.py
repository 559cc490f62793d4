"""What the server knows of the editor: its open files, and the project of each."""

from __future__ import annotations

import asyncio
from contextlib import suppress

from lsprotocol import types as lsp
from pygls.lsp.server import LanguageServer

from tfs import __version__
from tfs.errors import TfsError
from tfs.lsp.diagnostics import Finding
from tfs.lsp.project import Project
from tfs.lsp.texts import Texts
from tfs.lsp.workers import WorkerProcess

_SEEKING = "examples are being sought; hover again in a moment"


class Session(LanguageServer):
    def __init__(self) -> None:
        super().__init__("tfs", __version__)
        self.texts = Texts(self)
        self.chosen_top: str | None = None  # by the client's option `top`
        self.reader = WorkerProcess(self.texts.unsaved)
        self.describer = WorkerProcess(self.texts.unsaved)
        self._seeker = WorkerProcess(self.texts.unsaved)
        self._examples: dict[tuple[str, int, str], asyncio.Task[str]] = {}
        self.projects: dict[str, Project] = {}  # by top
        self._finding: dict[str, asyncio.Task[Project]] = {}  # the project of each open file

    def opened(self, uri: str) -> None:
        file = self.texts.file(uri)
        self.texts.open[file] = uri
        self._finding[file] = asyncio.create_task(self._find(file))

    def changed(self, file: str, *, is_saved: bool = False) -> None:
        for project in self.projects.values():
            # A file that has just been saved may be one that an include was missing.
            if file in project.reading.files or is_saved or not project.reading.types:
                project.outline += is_saved
                project.changed(file)

    async def closed(self, uri: str) -> None:
        file = self.texts.file(uri)
        self.texts.open.pop(file, None)
        self._finding.pop(file, None)
        self.changed(file)
        in_use = await asyncio.gather(*self._finding.values())
        for top, project in list(self.projects.items()):
            if project not in in_use and all(task.done() for task in self._finding.values()):
                self.projects.pop(top).close()

    async def project(self, uri: str) -> tuple[str, Project]:
        """A file, and the project that it belongs to."""
        file = self.texts.file(uri)
        if file not in self._finding:
            self._finding[file] = asyncio.create_task(self._find(file))
        return file, await asyncio.shield(self._finding[file])

    async def _find(self, file: str) -> Project:
        if self.chosen_top and self.chosen_top not in self.projects:
            self._add(self.chosen_top, file)
        for project in list(self.projects.values()):
            if file in (await project.names()).reading.files:
                project.changed(file)
                return project
        top = file
        with suppress(TfsError):
            top = await self.reader.ask("top_of", file)
        await self.describer.start()
        return self._add(top, file)

    def _add(self, top: str, file: str) -> Project:
        if top not in self.projects:
            self.projects[top] = Project(top, self.texts, self.reader, self._publish)
        self.projects[top].changed(file)
        return self.projects[top]

    async def examples(self, top: str, version: int, rule: str) -> str:
        """They may take seconds to find, so the search goes on after the hover is answered."""

        async def sought() -> str:
            with suppress(TfsError):
                return str(await self._seeker.ask("examples", top, version, rule, seconds=120))
            return ""

        for old in [key for key in self._examples if key[:2] != (top, version)]:
            self._examples.pop(old).cancel()
        if (top, version, rule) not in self._examples:
            self._examples[top, version, rule] = asyncio.create_task(sought())
        done, _ = await asyncio.wait([self._examples[top, version, rule]], timeout=1.5)
        found = [task.result() for task in done if not task.cancelled()]
        return found[0] if found else _SEEKING

    def findings(self, file: str) -> list[Finding]:
        """Two lexicons may include one file, and then its faults are told once."""
        every = (each for one in self.projects.values() for each in one.findings)
        own = (each for each in every if each.file == file)
        return [
            *{(each.diagnostic.message, repr(each.diagnostic.range)): each for each in own}.values()
        ]

    def _publish(self, files: set[str]) -> None:
        for file in sorted(files):
            diagnostics = [each.diagnostic for each in self.findings(file)]
            told = lsp.PublishDiagnosticsParams(self.texts.uri(file), diagnostics)
            self.text_document_publish_diagnostics(told)

    def stop_workers(self) -> None:
        for project in self.projects.values():
            project.close()
        self.reader.stop()
        self.describer.stop()
        self._seeker.stop()
