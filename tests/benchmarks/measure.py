"""What every benchmark module shares. Each has `rows(folder)`, which yields Row values."""

import os
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple

TFS = str(Path(sys.executable).with_name("tfs"))


class Run(NamedTuple):
    seconds: float
    megabytes: float | None = None


class Row(NamedTuple):
    task: str
    ours: Run
    peer: str
    theirs: Run


def process(command, *, stdin=os.devnull, env=None, before=lambda: None, repeat=3, ok=(0,)):
    """The fastest of a few runs of a whole process, with its peak memory."""
    runs = []
    for _ in range(repeat):
        before()
        with Path(stdin).open("rb") as source:
            start = time.perf_counter()
            child = subprocess.Popen(
                command,
                stdin=source,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                env={**os.environ, **(env or {})},
            )
            _, status, usage = os.wait4(child.pid, 0)
            runs.append(Run(time.perf_counter() - start, usage.ru_maxrss / 1024))
        child.returncode = os.waitstatus_to_exitcode(status)
        if child.returncode not in ok:
            raise subprocess.CalledProcessError(child.returncode, command)
    return min(runs)


def call(function, *, number=1, repeat=5):
    """The fastest time of one call in this process."""
    times = []
    for _ in range(repeat):
        start = time.perf_counter()
        for _ in range(number):
            function()
        times.append((time.perf_counter() - start) / number)
    return Run(min(times))
