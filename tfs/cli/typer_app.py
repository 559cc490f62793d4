"""The Typer application. Each module of `commands` holds the function of its own name."""

from __future__ import annotations

import sys
from importlib import import_module
from pathlib import Path
from typing import Annotated

import typer

from tfs import __version__
from tfs.cli.console import show_progress
from tfs.cli.status import UNUSABLE
from tfs.limits import DEFAULTS

_EPILOG = (
    "Every command also takes --encoding NAME, for files that are not UTF-8, and --limit NAME=N, "
    f"where NAME is one of {', '.join(DEFAULTS)}.\n\n"
    "Exit status: 0 yes or clean, 1 no or faults found, 2 bad usage or input, 3 undecided."
)


def _print_version(wanted: bool) -> None:
    if wanted:
        from tfs.kernels import compiled_kernels

        compiled = compiled_kernels().values()
        state = (
            "compiled" if all(compiled) else "partly compiled" if any(compiled) else "not compiled"
        )
        advice = (
            "" if all(compiled) else "; for speed, install it again where there is a C compiler"
        )
        print(f"tfs {__version__} (kernels {state}{advice})")
        raise typer.Exit


def _top(
    version: Annotated[
        bool,
        typer.Option(
            "--version",
            callback=_print_version,
            is_eager=True,
            help="Print the version, and whether the kernels are compiled.",
        ),
    ] = False,
) -> None:
    """Typed feature structures with automata as types, for lexicons and their allomorphy."""


def run(arguments: list[str]) -> int:
    application = typer.Typer(
        add_completion=False,
        rich_markup_mode=None,  # help texts are full of brackets
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    )
    application.callback(epilog=_EPILOG)(_top)
    files = (Path(__file__).parent / "commands").glob("[a-z]*.py")
    names = sorted(file.stem for file in files)
    for name in arguments[:1] if arguments and arguments[0] in names else names:
        command = getattr(import_module(f"tfs.cli.commands.{name}"), name)
        application.command(name, epilog=_EPILOG)(command)
    show_progress()
    try:
        application(arguments or ["--help"], prog_name="tfs")
    except SystemExit as exit:
        if isinstance(exit.__context__, BrokenPipeError):
            raise exit.__context__ from None
        sys.stdout.flush()
        return exit.code if arguments and isinstance(exit.code, int) else UNUSABLE
    return 0
