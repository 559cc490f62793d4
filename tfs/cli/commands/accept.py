from typing import Annotated

import typer

from tfs import load
from tfs.cli.console import STATUS, finish, items, print_json, tell
from tfs.cli.options import DepthOption, EngineOption, JsonOption, LexiconArgument, engine_of
from tfs.cli.status import YES
from tfs.tools.slips import long_edges

_VERDICTS = {"consistent": "accepted", "inconsistent": "rejected", "undecided": "undecided"}


def accept(
    lexicon: LexiconArgument,
    term: Annotated[str, typer.Argument(metavar="TERM", help="States and templates under & | !.")],
    words: Annotated[list[str] | None, typer.Argument(metavar="[WORD]...")] = None,
    history: Annotated[
        bool, typer.Option("--history", help="Print the recognition history, or why it fails.")
    ] = False,
    depth: DepthOption = None,
    engine: EngineOption = None,
    json: JsonOption = False,
) -> None:
    """Say which words an automaton type accepts, by unification unless --engine says otherwise.

    With no WORD, they are read from standard input; a blank line is the empty word.
    """
    loaded, worst, results = load(lexicon), YES, []
    loaded._source.acceptors.recognizer(term)  # a bad term is an error even if no word follows
    for warning in long_edges(loaded._source.engines.grammar.defined.values()):
        tell(warning)
    for word in items(words, keep_blank=True):
        answer = loaded.accept(term, word, engine=engine_of(engine))
        worst, verdict = max(worst, STATUS[answer.verdict]), _VERDICTS[answer.verdict]
        if json:
            results.append(
                {**(answer.to_json() if history else {}), "word": word, "verdict": verdict}
            )
        else:
            print(f"{word}\t{verdict}")
            if history and not answer.notice:
                print(answer.solutions[0].avm(depth) if answer else answer.failure)
        if answer.notice:
            tell(answer.notice)
    if json:
        print_json(results)
    finish(worst)
