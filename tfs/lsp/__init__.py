"""A language server for TDL, lexc and twolc, which editors start as `tfs lsp`.

A **top** is the file that a lexicon is loaded by, and a **project** is a top with all that it
includes. An **occurrence** is one place where a name is defined or used. In `beten := weak-verb.`
there are two: the definition of `beten`, and a use of `weak-verb`.

The server itself only finds occurrences, which is enough for definitions, references and renaming.
All that loads a lexicon runs in **workers**, which are processes of their own, so that slow work
can be stopped and a fault in it cannot end the server. One worker reads the files after each edit,
one checks the whole lexicon, one answers hover and completion, and one seeks a rule's examples.
Each question brings along the texts that the editor has not saved.
"""

from __future__ import annotations

from tfs.errors import TfsError


def serve() -> None:
    """Speak the Language Server Protocol on standard input and output, until told to exit."""
    try:
        import pygls  # noqa: F401
    except ImportError:
        text = "the language server needs pygls; in the checkout, run pip install '.[lsp]'"
        raise TfsError(text) from None
    from tfs.lsp.server import server

    server().start_io()
