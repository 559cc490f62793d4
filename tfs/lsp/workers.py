"""The server's end of a worker process."""

from __future__ import annotations

import asyncio
import pickle
import sys
from asyncio.subprocess import PIPE, Process
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from tfs.errors import TfsError


class WorkerProcess:
    """It answers one question at a time, and is started again if it has died or been stopped.

    `unsaved` gives the editor's texts that differ from their files.
    """

    def __init__(self, unsaved: Callable[[], dict[str, bytes]]) -> None:
        self._unsaved = unsaved
        self._process: Process | None = None
        self._turn = asyncio.Lock()

    async def start(self) -> Process:
        if self._process is None or self._process.returncode is not None:
            # -P keeps the folder in which the editor was started off the module path.
            command = sys.executable, "-P", "-m", "tfs.lsp.worker"
            self._process = await asyncio.create_subprocess_exec(*command, stdin=PIPE, stdout=PIPE)
        return self._process

    async def ask(self, question: str, *arguments: object, seconds: float | None = None) -> Any:
        """A question that is cancelled, or takes too long, ends the process."""
        async with self._turn:
            try:
                async with asyncio.timeout(seconds):
                    answer = await self._exchange((self._unsaved(), question, arguments))
            except TimeoutError:
                self.stop()
                raise TfsError(f"there was no answer within {seconds:g} seconds") from None
            except (asyncio.IncompleteReadError, OSError):
                self.stop()
                raise TfsError("tfs itself is at fault; the server's log says where") from None
            except asyncio.CancelledError:
                self.stop()
                raise
        if isinstance(answer, TfsError):
            raise answer
        return answer

    async def _exchange(self, question: object) -> Any:
        process = await self.start()
        assert process.stdin and process.stdout
        process.stdin.write(pickle.dumps(question))
        await process.stdin.drain()
        size = int.from_bytes(await process.stdout.readexactly(8), "little")
        return pickle.loads(await process.stdout.readexactly(size))

    def stop(self) -> None:
        process, self._process = self._process, None
        if process is not None:
            with suppress(ProcessLookupError):
                process.kill()
