"""How long work reports on itself, to whichever layer draws the bar."""

from collections.abc import Callable

Progress = Callable[[int, int], object]  # told how many items are done, and how many there are
