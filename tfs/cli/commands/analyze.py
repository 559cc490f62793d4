import sys
from collections.abc import Iterator, Sequence
from enum import StrEnum
from functools import partial
from typing import TYPE_CHECKING, Annotated

import typer

from tfs import Form, Lexicon, TfsError, load
from tfs.cli.console import finish, items, print_json, print_report, tell_of_more
from tfs.cli.options import (
    AllPatternsOption,
    DepthOption,
    EngineOption,
    JsonOption,
    LexiconArgument,
    PatternsOption,
    WhereOption,
    engine_of,
)
from tfs.cli.quick_lookup import look_up
from tfs.syntax.decoding import line_batches
from tfs.words.signs import Sign

if TYPE_CHECKING:
    from tfs import Guess

_Analysis = tuple[Form, str, dict[str, object]]  # with what follows its row, in text and in JSON
_Answer = tuple[str, list[_Analysis], "Sequence[Guess]", dict[str, int]]  # a word, and its line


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
    text: Annotated[
        bool,
        typer.Option(
            "--text", help="Read running text or CoNLL-U, and try capitals in lower case too."
        ),
    ] = False,
    coverage: Annotated[
        bool,
        typer.Option(
            "--coverage",
            help="Report how much of a text is known, and what is not. CoNLL-U scores lemmas too.",
        ),
    ] = False,
    lemma_endings: Annotated[
        str,
        typer.Option(
            metavar="END,END", help="What the lemmas of CoNLL-U may lack, such as mek,mak."
        ),
    ] = "",
    guess: Annotated[
        bool,
        typer.Option("--guess", help="For a word with no analysis, guess at lemmas and classes."),
    ] = False,
    depth: DepthOption = None,
    where: WhereOption = None,
    patterns: PatternsOption = None,
    all_patterns: AllPatternsOption = False,
    engine: EngineOption = None,
    json: JsonOption = False,
) -> None:
    """Print the lemmas and cells of words.

    With no WORD, they are read from standard input, one a line. So is a text, for --text and
    --coverage.
    """
    chosen = engine_of(engine)
    if (gloss and (structure or chosen == "unify")) or (structure and chosen == "automaton"):
        raise TfsError("--gloss comes from the automaton and --structure from the unifier")
    if coverage and (gloss or structure or all_patterns or format is not _Format.rows):
        raise TfsError("--coverage prints a report and no analyses; use --text for those")
    if lemma_endings and not coverage:
        raise TfsError("--lemma-endings is for scoring lemmas; add --coverage")
    if text and all_patterns:
        raise TfsError("--all-patterns is for single words; with --text use --patterns all")
    if guess and (gloss or structure or coverage or where):
        raise TfsError("--guess gives rows; leave out --gloss, --structure, --coverage and --where")
    loaded = load(lexicon, patterns=patterns)
    if guess:
        loaded.guess("")  # a lexicon that cannot guess says so before any word is answered
    if coverage:
        endings = [ending.strip(" -") for ending in lemma_endings.split(",")]
        report = loaded.coverage(_Lines(words), lemma_endings=endings, where=where, engine=chosen)
        print_report(report, json)
        finish(bool(report))
    plain = not (gloss or structure or json or text or guess or all_patterns) and all(
        map(str.strip, words or ())
    )
    if plain and (compiled := loaded._words(where).lookup(chosen, len(words) if words else None)):
        deferred = partial(loaded.analyze, where=where, engine=chosen)
        finish(look_up(compiled, words or [], format, deferred))

    def analyses(word: str) -> list[_Analysis]:
        if gloss:
            return _glosses(loaded, word, where)
        if structure:
            found = loaded.structures(word, where=where, all_patterns=all_patterns)
            return [(f, s.avm(depth), {"structure": s.to_json()} if json else {}) for f, s in found]
        forms = loaded.analyze(word, where=where, engine=chosen, all_patterns=all_patterns)
        if forms.more:
            tell_of_more(word)
        trees = (
            _trees(loaded.parts(word, engine=chosen)) if json and forms and not all_patterns else {}
        )
        return [(form, "", {"parts": trees[form]} if form in trees else {}) for form in forms]

    known, results = True, []
    keep_blank = format is _Format.lookup and not (gloss or json)  # flookup answers every line

    def of_text() -> Iterator[_Answer]:
        for token in loaded.analyze_text(_Lines(words), guess=guess, where=where, engine=chosen):
            found: list[_Analysis] = [(form, "", {}) for form in token.analyses]
            if gloss or structure or json:
                spellings = dict.fromkeys(form.form for form in token.analyses)
                found = [each for spelling in spellings for each in analyses(spelling)]
            elif token.analyses.more:
                tell_of_more(token.word)
            found = [(form._replace(form=token.word), a, b) for form, a, b in found]
            yield token.word, found, token.guesses, {"line": token.line}

    def of_words() -> Iterator[_Answer]:
        for word in items(words, keep_blank=keep_blank):
            found = analyses(word)
            yield word, found, loaded.guess(word) if guess and not found else [], {}

    for word, found, guesses, place in of_text() if text else of_words():
        known &= bool(found) or (keep_blank and not word)
        if json:
            rows = [form._asdict() | more for form, _, more in found]
            guessed = {"guesses": [each.to_json() for each in guesses]} if guess else {}
            results.append({"word": word, **place, "analyses": rows, **guessed})
        elif guesses:
            print(_guessed(word, guesses, format))
        else:
            print(_text(word, found, format, gloss))
    if json:
        print_json(results)
    finish(known)


class _Lines:
    """The arguments as one line, or else standard input, answered as it arrives."""

    name = "<stdin>"

    def __init__(self, words: list[str] | None) -> None:
        self._words = words

    def __iter__(self) -> Iterator[str]:
        if self._words:
            yield from " ".join(self._words).splitlines()
            return
        for batch in line_batches(sys.stdin.buffer, self.name):
            yield from batch
            sys.stdout.flush()


def _trees(parts: list[tuple[Form, Sign]]) -> dict[Form, list[dict[str, object]]]:
    """For each row that a formed word has, all its trees."""
    trees: dict[Form, list[dict[str, object]]] = {}
    formed = {form for form, sign in parts if sign.daughters}
    for form, sign in parts:
        if form in formed:
            trees.setdefault(form, []).append(sign.to_json())
    return trees


def _glosses(lexicon: Lexicon, word: str, where: str | None) -> list[_Analysis]:
    return [
        (g.analysis, str(g), {"surface": g.surface, "underlying": g.underlying, "gloss": g.gloss})
        for g in lexicon.gloss(word, where=where)
    ]


def _guessed(word: str, guesses: "Sequence[Guess]", format: _Format) -> str:
    """The rows of analyses, with a last column that marks them."""
    rows = [(form._replace(form=word), guess) for guess in guesses for form in guess.analyses]
    if format is _Format.lookup:
        return "".join(f"{word}\t{form.analysis}\t{guess}\n" for form, guess in rows)
    return "\n".join(f"{form}\t{guess}" for form, guess in rows)


def _text(word: str, found: list[_Analysis], format: _Format, gloss: bool) -> str:
    if gloss and found:
        return "\n".join(dict.fromkeys(f"{text}\n" for _, text, _ in found))
    if format is _Format.lookup:
        lines = [f"{word}\t{form.analysis}" for form, _, _ in found]
        return "\n".join(lines or [f"{word}\t+?"]) + "\n"
    rows = [f"{form}\n{text}\n" if text else str(form) for form, text, _ in found]
    return "\n".join(rows) or f"?\t{word}\t?" + "\n" * gloss
