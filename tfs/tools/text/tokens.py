"""A word of a text, looked up in each spelling in which a lexicon might list it."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple
from unicodedata import normalize

from tfs.forms import Form, Forms, joined
from tfs.limits import limit
from tfs.tools.text.words import HYPHENS, Place, Word

if TYPE_CHECKING:
    from tfs.tools.guess.ranking import Guess

_REMEMBERED = 1 << 16  # words
_PLAIN = str.maketrans("\u2019\u2010\u2011", "'--")


class Token(NamedTuple):
    """A word as the text has it. Each analysis has the spelling in which it was found.

    There are `guesses` only if they were asked for, and the word has no analysis.
    """

    word: str
    line: int
    analyses: Forms
    guesses: Sequence[Guess] = ()


class Tokens:
    """`small_letters` are the lexicon's own, each after its capital."""

    def __init__(
        self,
        analyze: Callable[[str], Forms],
        small_letters: Iterable[str],
        guess: Callable[..., list[Guess]] | None,
    ) -> None:
        self._guess = guess
        self._analyze = analyze
        self._small = {ord(each[0]): each[1:] for each in small_letters}
        self._analyses = lru_cache(_REMEMBERED)(self._find)

    def of(self, words: Iterable[Word]) -> Iterator[tuple[Word, Token]]:
        """A word with hyphens that is unknown as a whole is taken as its parts."""
        for word in words:
            found = self._analyses(word.text, word.place)
            parts = [] if found or word.is_whole else re.split(f"[{HYPHENS}]", word.text)
            if len(parts) > 1:
                places = [word.place, *[Place.AFTER_BREAK] * (len(parts) - 1)]
                yield from self.of(
                    Word(part, word.line, place)
                    for part, place in zip(parts, places, strict=True)
                    if any(map(str.isalpha, part))
                )
            elif self._guess and not found:
                guesses = self._guess(*self.spellings(word.text, word.place))
                yield word, Token(word.text, word.line, Forms(), guesses)
            else:
                yield word, Token(word.text, word.line, Forms(found, found.more))

    def spellings(self, text: str, place: Place) -> list[str]:
        """The word as it stands comes first."""
        found = [text]
        if text.isupper() and len(text) > 1:
            found += [text[0] + self._lower(text[1:]), self._lower(text)]
        elif place is not Place.WITHIN:
            found.append(self._lower(text[0]) + text[1:])
        found += [each.translate(_PLAIN) for each in found]
        return list(dict.fromkeys(normalize("NFC", each) for each in found))

    def _find(self, text: str, place: Place) -> Forms:
        if len(text) > limit("word"):  # such as an encoded picture, which should not stop the text
            return Forms()
        found = self._analyze(text)
        if found and place is Place.AFTER_BREAK and not text.isupper():
            return found
        forms = joined([found, *map(self._analyze, self.spellings(text, place)[1:])])
        # A lexicon that ignores case gives each row for every spelling.
        rows: dict[object, Form] = {}
        for form in forms:
            rows.setdefault((form.lemma, form.tags), form)
        return Forms(rows.values(), forms.more)

    def _lower(self, text: str) -> str:
        return text.translate(self._small).lower()
