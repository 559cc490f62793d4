from typing import Annotated

import typer

from tfs import load
from tfs.cli.console import finish, print_json, progress_bar, tell
from tfs.cli.options import ConflictsOption, JsonOption, LexiconArgument, conflicts_of
from tfs.syntax.collector import collector_paused


def check(
    lexicon: LexiconArgument,
    conflicts: ConflictsOption = None,
    strict: Annotated[bool, typer.Option("--strict", help="Fail on warnings too.")] = False,
    json: JsonOption = False,
) -> None:
    """Find the faults in a lexicon."""
    with progress_bar("checking") as progress, collector_paused():
        findings = load(lexicon, conflicts=conflicts_of(conflicts)).check(progress=progress)
    if json:
        print_json(findings.to_json())
    else:
        for message in findings.messages:
            tell(message)
        print(findings.summary)
    finish(bool(findings) and not (strict and findings.warnings))
