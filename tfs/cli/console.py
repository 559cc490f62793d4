"""Standard input, output and error, as every command uses them."""

from __future__ import annotations

import json
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from threading import Lock
from typing import NoReturn, Protocol
from unicodedata import normalize

from tfs.cli.status import NO, UNDECIDED, YES
from tfs.cli.streams import print_message, word_list
from tfs.errors import Message
from tfs.forms import Forms
from tfs.limits import limit, remedy
from tfs.progress import Progress, bar, notice

STATUS = {"consistent": YES, "inconsistent": NO, "undecided": UNDECIDED}
_QUIET_SECONDS = 0.5  # work that is done by then shows no progress bar
_terminal = Lock()  # held by the one bar that is showing


class _Report(Protocol):
    def to_json(self) -> object: ...


def items(
    given: list[str] | None,
    *,
    keep_blank: bool = False,
    words: bool = True,
    tidy: Callable[[str], str] = str.strip,
) -> Iterator[str]:
    """The arguments, or else the lines of standard input, each answered before the next is read."""
    from tfs.syntax.decoding import line_batches

    batches: Iterable[list[str]] = (
        [given] if given else line_batches(word_list() if words else sys.stdin.buffer, "<stdin>")
    )
    for batch in batches:
        yield from (normalize("NFC", s) for s in map(tidy, batch) if s or keep_blank or given)
        sys.stdout.flush()


def print_json(value: object) -> None:
    print(json.dumps(value, ensure_ascii=False, indent=2))


def print_report(report: _Report, as_json: bool) -> None:
    if as_json:
        print_json(report.to_json())
    else:
        print(report)


def print_paradigms(
    paradigms: Iterable[Forms], lemma: str | None, *, is_narrowed: bool, as_json: bool = False
) -> bool:
    """Print each as it comes. True if there was any form."""
    found, rows = False, []
    for forms in paradigms:
        found |= bool(forms)
        if as_json:
            rows += [form._asdict() for form in forms]
        elif forms:
            print("\n".join(map(str, forms)))
        if forms.more:
            tell_of_more(forms[0].lemma if forms else lemma or "an entry")
    if as_json:
        print_json(rows)
    if not found:
        cell = " in such a cell" if is_narrowed else ""
        command = "explain" if lemma else "check"
        tell(f"{lemma or 'the lexicon'} has no form{cell}; tfs {command} says why")
    return found


def tell(message: Message | str) -> None:
    """A message or, given as a string, a warning."""
    sys.stdout.flush()
    print_message(Message(message, None, "warning") if isinstance(message, str) else message)


def tell_of_more(subject: str) -> None:
    tell(f"{subject} has more results than the first {limit('results'):,}; {remedy('results')}")


def finish(status: int | bool) -> NoReturn:
    raise SystemExit((YES if status else NO) if isinstance(status, bool) else status)


def show_progress() -> None:
    """From now on, the library's bars and notices go to standard error."""
    bar.set(progress_bar)
    notice.set(tell)


@contextmanager
def progress_bar(label: str) -> Iterator[Progress | None]:
    """A callback for work done and work in all, if standard error is a terminal."""
    if not sys.stderr.isatty():
        yield None
        return
    started = time.monotonic()
    updates: list[Progress] = []
    with ExitStack() as stack:

        def advance(done: int, total: int) -> None:
            if time.monotonic() - started > _QUIET_SECONDS and _terminal.acquire(blocking=False):
                stack.callback(_terminal.release)
                from rich.console import Console
                from rich.progress import Progress as Bar

                shown = stack.enter_context(Bar(console=Console(stderr=True), transient=True))
                task = shown.add_task(label)
                updates.append(lambda done, total: shown.update(task, completed=done, total=total))
            for update in updates:
                update(done, total)

        yield advance
