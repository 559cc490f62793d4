"""Running `tfs` as a user does, and small lexicons to run it on."""

import resource
import subprocess
import sys

import tfs


def run(*arguments, stdin="", **options):
    """The finished process of `tfs` with these arguments."""
    command = [sys.executable, "-m", "tfs", *map(str, arguments)]
    result = subprocess.run(command, input=stdin, capture_output=True, encoding="utf-8", **options)
    assert "Traceback" not in result.stderr, result.stderr
    return result


def capped(*arguments, megabytes=1024, seconds=30, **options):
    """As `run`, under a cap on memory and on CPU time."""

    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (megabytes << 20,) * 2)
        resource.setrlimit(resource.RLIMIT_CPU, (seconds,) * 2)

    return run(*arguments, preexec_fn=cap, **options)


def written(folder, text, name="lexicon.tdl", include="std/morphology"):
    """A file of this text. The include comes last, so that line numbers are the text's own."""
    path = folder / name
    path.write_text(f'{text}\n:include "{include}".\n' if include else text, encoding="utf-8")
    return path


def loaded(folder, text, include="std/morphology"):
    return tfs.load(written(folder, text, include=include))
