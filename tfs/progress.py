"""How long work reports on itself, to whichever layer draws the bar."""

from collections.abc import Callable, Collection, Iterator
from contextlib import AbstractContextManager, nullcontext
from contextvars import ContextVar
from typing import TypeVar

from tfs.errors import Message

_T = TypeVar("_T")
Progress = Callable[[int, int], object]  # told how many items are done, and how many there are

# Opens a bar with a label, for work that is done on first use and so has no caller to ask.
bar: ContextVar[Callable[[str], AbstractContextManager[Progress | None]]] = ContextVar(
    "bar", default=lambda label: nullcontext()
)

# Tells the user of something that is no error, such as a slower engine taking over.
notice: ContextVar[Callable[[Message], object]] = ContextVar("notice", default=lambda message: None)


def tracked(items: Collection[_T], label: str) -> Iterator[_T]:
    with bar.get()(label) as progress:
        for done, item in enumerate(items):
            if progress:
                progress(done, len(items))
            yield item
