"""Text as DOT quotes it, and DOT drawn as SVG by Graphviz."""

from __future__ import annotations

import shutil
import subprocess
from unicodedata import category

from tfs.errors import TfsError

_SECONDS = 60
_PIECE = 2000  # characters; Graphviz reads no quoted string above 16 kB
_ESCAPES = {"\\": "\\\\", '"': '\\"', "&": "&amp;", "\n": "\\n"}
_ELSEWHERE = "ask for --format dot and draw that yourself"


def quote(text: str) -> str:
    """A DOT string that shows as this text in a plain label. A line end breaks the line."""
    letters = [_ESCAPES.get(letter) or visible(letter) for letter in text]
    pieces = ("".join(letters[at : at + _PIECE]) for at in range(0, len(letters) or 1, _PIECE))
    return " + ".join(f'"{piece}"' for piece in pieces)


def visible(letter: str) -> str:
    """XML cannot hold these, not even escaped."""
    unfit = category(letter) in ("Cc", "Cs") or letter in "\ufffe\uffff"
    return f"U+{ord(letter):04X}" if unfit else letter


def svg(dot_text: str) -> str:
    program = shutil.which("dot")
    if program is None:
        raise TfsError(
            "this figure needs Graphviz, whose program dot is not on the PATH; install it (apt "
            f"install graphviz, brew install graphviz, or from graphviz.org), or {_ELSEWHERE}"
        )
    try:
        drawn = subprocess.run(
            [program, "-Tsvg"], input=dot_text.encode(), capture_output=True, timeout=_SECONDS
        )
    except subprocess.TimeoutExpired:
        raise TfsError(f"Graphviz found no layout in {_SECONDS} seconds; {_ELSEWHERE}") from None
    except OSError as error:
        raise TfsError(f"cannot run {program}: {error.strerror}; {_ELSEWHERE}") from error
    if drawn.returncode:
        reason = drawn.stderr.decode(errors="replace").strip().partition("\n")[0]
        raise TfsError(f"Graphviz failed: {reason or 'it gave no reason'}; {_ELSEWHERE}")
    return drawn.stdout.decode()
