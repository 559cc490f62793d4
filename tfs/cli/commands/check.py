from tfs import load
from tfs.cli.console import finish, print_json, progress_bar, tell
from tfs.cli.options import JsonOption, LexiconArgument


def check(lexicon: LexiconArgument, json: JsonOption = False) -> None:
    """Find the faults in a lexicon."""
    with progress_bar("checking") as progress:
        findings = load(lexicon).check(progress=progress)
    if json:
        print_json(findings.to_json())
    else:
        for message in (*findings.errors, *findings.warnings):
            tell(message)
        print(findings.summary)
    finish(bool(findings))
