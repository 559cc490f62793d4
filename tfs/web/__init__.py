"""The workbench: a lexicon in the browser."""

from __future__ import annotations

import os

from tfs.errors import TfsError

__all__ = ["serve"]


def serve(
    lexicon: str | os.PathLike[str], *, port: int | None = None, browser: bool = False
) -> None:
    """Print the workbench's address, and serve it on the loopback interface until interrupted."""
    try:
        import flask  # noqa: F401
    except ImportError:
        raise TfsError("the workbench needs Flask; get it with pip install 'tfs[web]'") from None
    from tfs.web.server import run

    run(os.fspath(lexicon), port, browser)
