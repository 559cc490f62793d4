from typing import Annotated

import typer

from tfs.lsp import serve


def lsp(stdio: Annotated[bool, typer.Option("--stdio", hidden=True)] = True) -> None:
    """Run a language server for TDL, lexc and twolc, on standard input and output."""
    serve()  # some editors pass --stdio to every server
