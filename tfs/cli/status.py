"""The exit statuses that every command shares."""

from tfs.cli.streams import print_message
from tfs.errors import LimitError, NoEntryError, TfsError

YES, NO, UNUSABLE, UNDECIDED = 0, 1, 2, 3


def report(error: TfsError) -> int:
    """Print an error, and give the exit status that goes with it."""
    print_message(error)
    if isinstance(error, LimitError) and error.limit == "steps":
        return UNDECIDED
    return NO if isinstance(error, NoEntryError) else UNUSABLE
