"""What every benchmark module shares. Each has `rows(folder)`, which yields Row values."""

import os
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple

TFS = str(Path(sys.executable).with_name("tfs"))

# A child's peak memory starts from its parent's, so a small process stands between.
LAUNCHER = """
import os, sys, time
quiet = [(os.POSIX_SPAWN_OPEN, out, os.devnull, os.O_WRONLY, 0) for out in (1, 2)]
start = time.perf_counter()
child = os.posix_spawnp(sys.argv[1], sys.argv[1:], os.environ, file_actions=quiet)
_, status, usage = os.wait4(child, 0)
print(time.perf_counter() - start, usage.ru_maxrss, os.waitstatus_to_exitcode(status))
"""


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
            launcher = [sys.executable, "-S", "-c", LAUNCHER, *command]
            report = subprocess.check_output(launcher, stdin=source, env=os.environ | (env or {}))
        seconds, kilobytes, status = map(float, report.split())
        if status not in ok:
            raise subprocess.CalledProcessError(int(status), command)
        runs.append(Run(seconds, kilobytes / 1024))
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
