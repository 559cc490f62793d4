"""Where the lexicons that come with `tfs` are."""

from functools import cache
from pathlib import Path


@cache
def shipped_folder() -> Path:
    """The shipped lexicons: inside the package once installed, beside it in a checkout."""
    package = Path(__file__).parent
    installed = package / "lexicons"
    return installed if installed.is_dir() else package.parent / "lexicons"
