"""Interrupted, killed and concurrent runs, closed streams, and files that cannot be written."""

import os
import resource
import signal
import stat
import subprocess
import sys
import time
import tomllib
from pathlib import Path

import pytest

from tests.robustness.samples import GOLD, TDL, tabbed
from tests.running import run
from tfs.files import write_atomically

TFS = [sys.executable, "-m", "tfs"]
FORMS = tabbed(GOLD[:2])


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("TFS_CACHE_DIR", str(tmp_path / "cache"))
    Path("nouns.tdl").write_text(TDL, encoding="utf-8")


def shell(line):
    command = ["sh", "-c", f'tfs() {{ "$0" -m tfs "$@"; }}; {line}', sys.executable]
    return subprocess.run(command, capture_output=True, encoding="utf-8", input="")


def started(*arguments):
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)

    def heed_interrupts():  # a background job ignores them
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    return subprocess.Popen([*TFS, *arguments], preexec_fn=heed_interrupts, **pipes)


@pytest.mark.parametrize("engine", ["unify", "automaton"])
def test_ctrl_c_is_silent(engine):
    with started("accept", "krieger", "/a*/", "--engine", engine) as process:
        process.stdin.write(b"a\n")
        process.stdin.flush()
        assert process.stdout.readline() == b"a\taccepted\n"
        process.stdin.write(b"a" * 30_000)
        process.stdin.flush()
        process.send_signal(signal.SIGINT)
        assert (process.wait(60), process.stderr.read()) == (130, b"")


INTERRUPTED_START = """
import os, signal, sys
signal.signal(signal.SIGINT, signal.default_int_handler)

class Interrupting:
    def __set_name__(self, *_):
        signal.raise_signal(signal.SIGINT)

def hook(event, arguments):
    if event == "import" and arguments[0] == {module!r}:
        {interrupt}

sys.addaudithook(hook)
from {home} import {function}
sys.exit({function}())
"""


@pytest.mark.parametrize(
    ("module", "interrupt"),
    [
        *(
            (module, "signal.raise_signal(signal.SIGINT)")
            for module in ("tfs.cli", "tfs.errors", "typer", "tfs.logic.grammar")
        ),
        ("typer", "type('Class', (), {'member': Interrupting()})"),
    ],
)
def test_ctrl_c_is_silent_while_the_program_starts(module, interrupt):
    project = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text("utf-8"))
    home, function = project["project"]["scripts"]["tfs"].split(":")
    script = INTERRUPTED_START.format(
        module=module, interrupt=interrupt, home=home, function=function
    )
    command = [sys.executable, "-c", script, "check", "nouns.tdl"]
    result = subprocess.run(command, capture_output=True)
    assert (result.returncode, result.stderr) == (130, b"")


@pytest.mark.parametrize(
    "line",
    [
        "generate nouns.tdl",
        "analyze nouns.tdl Fuß",
        "export nouns.tdl --format foma -o /dev/stdout",
        "--help",
    ],
)
def test_a_closed_pipe_is_silent(line):
    with started(*line.split()) as process:
        process.stdout.close()
        assert (process.wait(60), process.stderr.read()) == (141, b"")


@pytest.mark.parametrize(
    ("line", "status", "message"),
    [
        ("tfs generate nouns.tdl >&-", 0, ""),
        ("tfs analyze nouns.tdl <&-", 0, ""),
        ("tfs generate missing.tdl 2>&-", 2, ""),
        ("tfs generate missing.tdl 2>/dev/full", 2, ""),
        ("tfs generate nouns.tdl >/dev/full", 2, "No space left"),
        ("yes | tr -d '\\n' | tfs analyze nouns.tdl", 2, "--limit word=N"),
    ],
)
def test_streams_that_are_closed_full_or_endless(line, status, message):
    result = shell(line)
    assert (result.returncode, result.stdout) == (status, "")
    assert message in result.stderr
    assert result.stderr.count("\n") == bool(message)


def test_arguments_are_utf8_in_any_locale():
    environment = os.environ | {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    assert run("generate", "nouns.tdl", "Fuß", env=environment).stdout == FORMS


def test_an_empty_argument_is_an_unknown_word():
    result = run("analyze", "nouns.tdl", "")
    assert (result.stdout, result.returncode) == ("?\t\t?\n", 1)


def test_a_cache_that_cannot_be_written_does_no_harm():
    Path("cache").write_text("a file")
    result = run("generate", "nouns.tdl")
    assert (result.stdout, result.stderr) == (FORMS, "")


def test_a_full_disk_leaves_the_old_output():
    def fill():
        resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))

    Path("out.tfsc").write_text("old")
    environment = os.environ | {"PYTHONDONTWRITEBYTECODE": "1"}
    result = run("compile", "nouns.tdl", "-o", "out.tfsc", preexec_fn=fill, env=environment)
    assert (result.returncode, Path("out.tfsc").read_text()) == (2, "old")
    assert result.stderr.startswith("out.tfsc: error: cannot write it")
    assert not list(Path().rglob("*.tmp"))
    assert run("generate", "nouns.tdl").stdout == FORMS


def test_a_killed_writer_leaves_a_whole_file():
    script = (
        "from tfs.files import write_atomically\n"
        "while True:\n"
        "    for byte in b'a', b'b': write_atomically('out', byte * 10**6)"
    )
    whole = {b"a" * 10**6, b"b" * 10**6}
    with subprocess.Popen([sys.executable, "-c", script]) as writer:
        try:
            while not Path("out").exists() and writer.poll() is None:
                time.sleep(0.01)
            assert all(Path("out").read_bytes() in whole for _ in range(200))
        finally:
            writer.kill()
    assert {Path("out").read_bytes()} < whole


def test_concurrent_runs_share_a_cache_and_an_output():
    processes = [started("compile", "nouns.tdl", "-o", "out.tfsc") for _ in range(4)]
    assert [(*p.communicate(), p.returncode) for p in processes] == [(b"", b"", 0)] * 4
    assert run("generate", "out.tfsc").stdout == run("generate", "nouns.tdl").stdout == FORMS


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("export nouns.tdl --format foma -o nouns.tdl", "would replace it"),
        ("export top.tdl --format openfst --symbols nouns.tdl", "would replace it"),
        ("diff nouns.tdl --detach voicing:noun --gold gold.csv --csv gold.csv", "would replace it"),
        ("export nouns.tdl --format openfst -o out --symbols out", "the same file"),
        ("export nouns.tdl --format foma -o out/", "it is a folder"),
        ("export nouns.tdl --format foma -o loop", "cannot write it"),
        ("compile nouns.tdl -o no/out.tfsc", "its folder does not exist"),
    ],
)
def test_a_bad_output_is_refused(line, cause):
    Path("top.tdl").write_text(':include "nouns".')
    Path("gold.csv").write_text(FORMS, encoding="utf-8")
    Path("loop").symlink_to("loop")
    result = run(*line.split())
    assert (result.returncode, cause in result.stderr) == (2, True)
    assert [Path(name).read_text("utf-8") for name in ("nouns.tdl", "gold.csv")] == [TDL, FORMS]


def test_a_replaced_file_keeps_its_mode_and_its_links():
    name = "n" * 250
    Path(name).touch(0o600)
    Path("link").symlink_to(name)
    write_atomically("link", b"new")
    assert (Path(name).read_bytes(), stat.S_IMODE(Path(name).stat().st_mode)) == (b"new", 0o600)


def test_output_to_a_redirected_stream_is_appended():
    shell("echo old >log; tfs export nouns.tdl --format foma -o /dev/stdout >>log")
    assert Path("log").read_text("utf-8").startswith("old\n0\t")
