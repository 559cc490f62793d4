from typing import Annotated

import typer

from tfs import load
from tfs.cli.console import finish, print_json, tell, tell_of_more
from tfs.cli.options import (
    AllPatternsOption,
    EngineOption,
    FormationsOption,
    JsonOption,
    LexiconArgument,
    engine_of,
)


def generate(
    lexicon: LexiconArgument,
    lemma: Annotated[str | None, typer.Argument(metavar="[LEMMA]")] = None,
    tags: Annotated[
        list[str] | None,
        typer.Argument(metavar="[TAGS]", help="Some or all of a cell's, as '2;SG' or 2 SG."),
    ] = None,
    where: Annotated[
        str | None, typer.Option(metavar="TERM", help="Only the cells that unify with this term.")
    ] = None,
    depth: FormationsOption = None,
    all_patterns: AllPatternsOption = False,
    engine: EngineOption = None,
    json: JsonOption = False,
) -> None:
    """Print the forms of a lemma, or of the whole lexicon, as UniMorph rows."""
    found, rows = False, []
    for forms in load(lexicon).generate_stream(
        lemma, tags, where=where, depth=depth, engine=engine_of(engine), all_patterns=all_patterns
    ):
        found |= bool(forms)
        if json:
            rows += [form._asdict() for form in forms]
        elif forms:
            print("\n".join(map(str, forms)))
        if forms.more:
            tell_of_more(forms[0].lemma if forms else lemma or "an entry")
    if json:
        print_json(rows)
    if not found:
        cell = " in such a cell" if tags or where else ""
        command = "explain" if lemma else "check"
        tell(f"{lemma or 'the lexicon'} has no form{cell}; tfs {command} says why")
    finish(found)
