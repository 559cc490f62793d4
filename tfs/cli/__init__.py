"""The command line: parse arguments, call the library, print."""

from __future__ import annotations

import gc
import io
import os
import sys

from tfs.errors import LimitError, NoEntryError, TfsError

YES, NO, UNUSABLE, UNDECIDED = 0, 1, 2, 3
_INTERRUPTED, _PIPE_CLOSED = 130, 141
_GARBAGE = 200_000  # new objects between collections; the default takes a third of the time


def main(arguments: list[str] | None = None) -> int:
    gc.set_threshold(_GARBAGE, 20, 100)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace", newline="\n")
    try:
        try:
            return _run(_apply_settings(sys.argv[1:] if arguments is None else arguments))
        finally:
            sys.stdout.flush()
    except TfsError as error:
        return report(error)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # nothing is flushed at exit
        return _PIPE_CLOSED
    except KeyboardInterrupt:
        return _INTERRUPTED
    except RecursionError:
        return report(TfsError("the definitions are nested too deeply; name their parts"))
    except MemoryError:
        return report(TfsError("out of memory; lower a limit with --limit NAME=N to stop sooner"))
    except OSError as error:
        return report(TfsError(f"{error.filename or 'input or output'}: {error.strerror}"))


def report(error: TfsError) -> int:
    """Print an error, and give the exit status that goes with it."""
    print(error, file=sys.stderr)
    if isinstance(error, LimitError) and error.limit == "steps":
        return UNDECIDED
    return NO if isinstance(error, NoEntryError) else UNUSABLE


def _run(arguments: list[str]) -> int:
    if arguments[:1] == ["analyze"]:
        from tfs.cli.lookup import quick_lookup

        if (status := quick_lookup(arguments[1:])) is not None:
            return status
    from tfs.cli.application import run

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
    for argument in rest:
        if not argument.isascii() and not os.path.exists(argument):  # noqa: PTH110
            try:
                argument.encode()
            except UnicodeEncodeError:
                text = f"the argument {argument!a} is not UTF-8; set the terminal to UTF-8"
                raise TfsError(text) from None
    return rest


def _set_limit(setting: str) -> None:
    from tfs.limits import set_limits

    name, _, number = setting.partition("=")
    number = number.replace(",", "").replace("_", "")
    if not number.isdecimal() or len(number) > 15:
        raise TfsError(f"--limit {setting} needs a whole number, as in --limit steps=2000000")
    set_limits(**{name: int(number)})
