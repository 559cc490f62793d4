from enum import StrEnum
from functools import partial
from typing import Annotated

import typer

from tfs import Form, Lexicon, TfsError, load
from tfs.cli.console import finish, items, print_json, tell_of_more
from tfs.cli.options import (
    AllPatternsOption,
    DepthOption,
    EngineOption,
    JsonOption,
    LexiconArgument,
    PatternsOption,
    engine_of,
)
from tfs.cli.quick_lookup import look_up
from tfs.words.signs import Sign

_Analysis = tuple[Form, str, dict[str, object]]  # with what follows its row, in text and in JSON


class _Format(StrEnum):
    rows = "rows"
    lookup = "lookup"


def analyze(
    lexicon: LexiconArgument,
    words: Annotated[list[str] | None, typer.Argument(metavar="[WORD]...")] = None,
    format: Annotated[
        _Format, typer.Option(help="UniMorph rows, or as flookup prints.")
    ] = _Format.rows,
    gloss: Annotated[bool, typer.Option("--gloss", help="Print interlinear glosses.")] = False,
    structure: Annotated[
        bool, typer.Option("--structure", help="Print each analysis's feature structure.")
    ] = False,
    depth: DepthOption = None,
    patterns: PatternsOption = None,
    all_patterns: AllPatternsOption = False,
    engine: EngineOption = None,
    json: JsonOption = False,
) -> None:
    """Print the lemmas and cells of words.

    With no WORD, they are read from standard input, one a line.
    """
    chosen = engine_of(engine)
    if (gloss and (structure or chosen == "unify")) or (structure and chosen == "automaton"):
        raise TfsError("--gloss comes from the automaton and --structure from the unifier")
    loaded = load(lexicon, patterns=patterns)
    plain = not (gloss or structure or json) and all(map(str.strip, words or ()))
    if plain and (compiled := loaded._source.lookup(chosen, len(words) if words else None)):
        finish(look_up(compiled, words or [], format, partial(loaded.analyze, engine=chosen)))

    def analyses(word: str) -> list[_Analysis]:
        if gloss:
            return _glosses(loaded, word)
        if structure:
            found = loaded.structures(word, all_patterns=all_patterns)
            return [(f, s.avm(depth), {"structure": s.to_json()} if json else {}) for f, s in found]
        forms = loaded.analyze(word, engine=chosen, all_patterns=all_patterns)
        if forms.more:
            tell_of_more(word)
        trees = (
            _trees(loaded.parts(word, engine=chosen)) if json and forms and not all_patterns else {}
        )
        return [(form, "", {"parts": trees[form]} if form in trees else {}) for form in forms]

    known, results = True, []
    keep_blank = format is _Format.lookup and not (gloss or json)  # flookup answers every line
    for word in items(words, keep_blank=keep_blank):
        found = analyses(word)
        known &= bool(found) or (keep_blank and not word)
        if json:
            results.append({"word": word, "analyses": [f._asdict() | more for f, _, more in found]})
        else:
            print(_text(word, found, format, gloss))
    if json:
        print_json(results)
    finish(known)


def _trees(parts: list[tuple[Form, Sign]]) -> dict[Form, list[dict[str, object]]]:
    """For each row that a formed word has, all its trees."""
    trees: dict[Form, list[dict[str, object]]] = {}
    formed = {form for form, sign in parts if sign.daughters}
    for form, sign in parts:
        if form in formed:
            trees.setdefault(form, []).append(sign.to_json())
    return trees


def _glosses(lexicon: Lexicon, word: str) -> list[_Analysis]:
    return [
        (g.analysis, str(g), {"surface": g.surface, "underlying": g.underlying, "gloss": g.gloss})
        for g in lexicon.gloss(word)
    ]


def _text(word: str, found: list[_Analysis], format: _Format, gloss: bool) -> str:
    if gloss and found:
        return "\n".join(dict.fromkeys(f"{text}\n" for _, text, _ in found))
    if format is _Format.lookup:
        lines = [f"{word}\t{'+'.join((form.lemma, *form.tags))}" for form, _, _ in found]
        return "\n".join(lines or [f"{word}\t+?"]) + "\n"
    rows = [f"{form}\n{text}\n" if text else str(form) for form, text, _ in found]
    return "\n".join(rows) or f"?\t{word}\t?" + "\n" * gloss
