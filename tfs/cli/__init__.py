"""The command line: parse arguments, call the library, print.

A *command* is a function in the module of its name in `commands`, and Typer makes its parameters
into flags. A *setting*, such as `--limit`, belongs to every command and is taken out first. The
*status* at exit tells a script yes, no, unusable input or undecided. `main` turns each error into a
message and a status, so no command catches any.

Typer takes longer to import than a word takes to look up. So a plain `tfs analyze krieger betest`
goes to `quick_lookup`, which answers from the compiled lexicon if the cache has it. Otherwise it
goes to `commands.analyze`. Either prints the row of *beten* and exits with 0. `plain` spares
`compile` and `generate` the same import.
"""

from __future__ import annotations

import atexit
import gc
import os
import sys

from tfs.cli.status import report
from tfs.cli.streams import abandon, prepare_streams
from tfs.errors import TfsError

_INTERRUPTED, _PIPE_CLOSED = 130, 141
_GARBAGE = 200_000  # new objects between collections; the default takes a third of the time


def main(arguments: list[str] | None = None) -> int:
    gc.set_threshold(_GARBAGE, 20, 100)
    atexit.register(gc.freeze)  # or Python searches all objects for garbage as it exits
    prepare_streams()
    try:
        try:
            return _run(_apply_settings(sys.argv[1:] if arguments is None else arguments))
        finally:
            sys.stdout.flush()
    except TfsError as error:
        return report(error)
    except BrokenPipeError:
        abandon(sys.stdout)
        abandon(sys.stderr)
        return _PIPE_CLOSED
    except KeyboardInterrupt:
        return _INTERRUPTED
    except RecursionError:
        return report(TfsError("the definitions are nested too deeply; name their parts"))
    except MemoryError:
        return report(TfsError("out of memory; lower a limit with --limit NAME=N to stop sooner"))
    except OSError as error:
        abandon(sys.stdout)
        return report(TfsError(f"{error.filename or 'input or output'}: {error.strerror or error}"))
    except Exception as error:  # Python's own status would be 1, which a script takes for a no
        # Python 3.11 wraps an interrupt that comes while a class is being made, as in an import.
        if isinstance(error.__cause__, KeyboardInterrupt):
            return _INTERRUPTED
        from traceback import print_exc

        print_exc()
        return report(TfsError("tfs itself is at fault; the lines above say where"))


def _run(arguments: list[str]) -> int:
    if arguments[:1] == ["analyze"]:
        from tfs.cli.quick_lookup import quick_lookup

        if (status := quick_lookup(arguments[1:])) is not None:
            return status
    elif arguments[:1] in (["compile"], ["generate"]):
        from tfs.cli.plain import plain_compile, plain_generate

        command = plain_compile if arguments[0] == "compile" else plain_generate
        if (status := command(arguments[1:])) is not None:
            return status
    from tfs.cli.typer_app import run

    return run(arguments)


def _apply_settings(arguments: list[str]) -> list[str]:
    """Take out `--limit` and `--encoding`, which every command has."""
    rest, stream = [], iter(arguments)
    for argument in stream:
        option, equals, value = argument.partition("=")
        if argument == "--":
            rest += [argument, *stream]
        elif option not in ("--limit", "--encoding"):
            rest.append(argument)
        elif not (value := value if equals else next(stream, "")):
            example = "steps=2000000" if option == "--limit" else "cp1252"
            raise TfsError(f"{option} needs a value, as in {option} {example}")
        elif option == "--encoding":
            os.environ["TFS_ENCODING"] = value
        else:
            _set_limit(value)
    return [*map(_as_text, rest)]


def _as_text(argument: str) -> str:
    """Bytes that the locale could not read are UTF-8 too, unless they are a file's name."""
    if argument.isascii() or os.path.exists(argument):  # noqa: PTH110
        return argument
    try:
        return argument.encode(errors="surrogateescape").decode()
    except UnicodeError:
        text = f"the argument {argument!a} is not UTF-8; set the terminal to UTF-8"
        raise TfsError(text) from None


def _set_limit(setting: str) -> None:
    from tfs.limits import set_limits

    name, _, number = setting.partition("=")
    number = number.replace(",", "").replace("_", "")
    if not number.isdecimal() or len(number) > 15:
        raise TfsError(f"--limit {setting} needs a whole number, as in --limit steps=2000000")
    set_limits(**{name: int(number)})
