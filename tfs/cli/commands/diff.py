from typing import Annotated

import typer

from tfs import Ablation, Diff, TfsError, load
from tfs.cli.console import finish, print_report, progress_bar, tell
from tfs.cli.options import JsonOption, LexiconArgument
from tfs.files import check_output
from tfs.results.experiments import Table, require_suffix

_Changes = list[str] | None


def diff(
    lexicon: LexiconArgument,
    other: Annotated[
        str | None, typer.Argument(metavar="[OTHER]", help="A second lexicon, to compare with.")
    ] = None,
    attach: Annotated[
        _Changes, typer.Option(metavar="RULE:CLASS", help="Give a class, or an entry, a rule.")
    ] = None,
    detach: Annotated[
        _Changes, typer.Option(metavar="RULE:CLASS", help="Take a rule from a class or an entry.")
    ] = None,
    move: Annotated[
        _Changes, typer.Option(metavar="ENTRY:CLASS", help="Put an entry in another class.")
    ] = None,
    swap: Annotated[
        _Changes, typer.Option(metavar="RULE:RULE", help="Let two ordered rules change places.")
    ] = None,
    gold: Annotated[
        str | None, typer.Option(metavar="GOLD.tsv", help="Judge the changes by a UniMorph file.")
    ] = None,
    ablate: Annotated[
        bool, typer.Option("--ablate", help="Leave out each rule in turn, to show its worth.")
    ] = False,
    place: Annotated[
        str | None, typer.Option(metavar="RULE", help="Rank the classes as homes for a rule.")
    ] = None,
    csv: Annotated[
        str | None, typer.Option(metavar="OUT.csv", help="Also save the result as CSV.")
    ] = None,
    chart: Annotated[
        str | None, typer.Option(metavar="OUT.svg", help="Also draw the ablation as a bar chart.")
    ] = None,
    json: JsonOption = False,
) -> None:
    """List the forms that appear, vanish and change, in a second lexicon or under some changes.

    --attach, --detach, --move and --swap may be repeated, and edit no file. The exit status is 1
    if any form differs.
    """
    changes = {"attach": attach, "detach": detach, "move": move, "swap": swap}
    if [bool(other) or any(changes.values()), ablate, place is not None].count(True) != 1:
        raise TfsError(
            "give one experiment: a second lexicon; or changes, with --attach, --detach, "
            "--move and --swap; or --ablate; or --place RULE"
        )
    if chart is not None and not ablate:
        raise TfsError("--chart draws the table of --ablate; add --ablate --gold GOLD.tsv")
    loaded = load(lexicon)
    for path, suffix in ((csv, ".csv"), (chart, ".svg")):
        if path is not None:
            require_suffix(path, suffix)
            others = [*([gold] if gold else ()), *(load(other).files if other else ())]
            check_output(path, [*loaded.files, *others])
    result: Table
    if ablate or place is not None:
        if gold is None:
            raise TfsError(f"--{'ablate' if ablate else 'place'} needs --gold GOLD.tsv to score by")
        with progress_bar("experiments") as progress:
            if place is None:
                result = loaded.ablate(gold, progress=progress)
            else:
                result = loaded.place(place, gold, progress=progress)
    else:
        result = loaded.diff(other, gold=gold, **{key: each or () for key, each in changes.items()})
    for warning in result.warnings:
        tell(warning)
    if csv is not None:
        result.save_csv(csv)
    if chart is not None and isinstance(result, Ablation):
        result.save_chart(chart)
    print_report(result, json)
    finish(not (isinstance(result, Diff) and result.changes))
