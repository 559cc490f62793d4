"""The workbench: a lexicon in the browser.

A *session* serves one lexicon, and reads it again whenever one of its files is saved. Each reading
is a *state*, and the last one without errors stays in use, so a slip in the editor does not blank
the page. A request borrows the state, or a copy if it is in use.

A *view* turns a request and the state into the variables of a template. `Links` tells the
renderers where a name, a value or a line leads. No request changes a file.

The address `/analyze?word=betest` goes to the view `word_pages.analyze`, which asks the lexicon
for the word's glosses, and links each to the explanation of its cell:

>>> from tfs.web.server import application
>>> page = application("krieger").test_client().get("/analyze?word=betest")
>>> "/explain?lemma=beten" in page.text
True
"""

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
