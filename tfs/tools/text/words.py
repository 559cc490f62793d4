"""The words of plain text or of a CoNLL-U file, each with its place in the sentence."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from enum import Enum
from functools import lru_cache
from itertools import chain
from typing import NamedTuple
from unicodedata import category, normalize

from tfs.errors import Location, TfsError

HYPHENS = "-\u2010\u2011"
_JOINING = HYPHENS + "'\u2019\u200c\u200d\xb7"  # within a word: E-Mail, Ankara'da, col·legi
_INVISIBLE = re.compile("[\xad\u200b\u2060\ufeff]")
_SENTENCE_END = re.compile("[.!?:\u2026\xa1\xbf\u037e\u0589]")
_BREAK = re.compile("[\n\"'(\\[\xab\xbb\u2013\u2014\u2018-\u201f\u2039\u203a]")
_COLUMNS = 10  # of CoNLL-U
_ID = re.compile(r"([0-9]+)(?:-([0-9]+)|(\.[0-9]+))?")


class Place(Enum):
    WITHIN = 0
    AFTER_BREAK = 1  # a line break, a quote or a dash, where a sentence may begin
    FIRST = 2


class Word(NamedTuple):
    """A word of CoNLL-U is never cut further, and may have its `lemmas` and a part of speech."""

    text: str
    line: int
    place: Place
    is_whole: bool = False
    lemmas: tuple[str, ...] = ()
    part_of_speech: str = ""


def words_of(lines: Iterable[str], name: str) -> Iterator[Word]:
    """The first line that is no # comment tells whether it is CoNLL-U."""
    numbered = ((n, normalize("NFC", line.rstrip("\r\n"))) for n, line in enumerate(lines, 1))
    head = []
    for number, line in numbered:
        head.append((number, line.removeprefix("\ufeff")))
        if line.strip() and not head[-1][1].startswith("#"):
            break
    if head and head[-1][1].count("\t") > 2 and _ID.fullmatch(head[-1][1].partition("\t")[0]):
        yield from _conllu(chain(head, numbered), name)
    else:
        yield from _plain(chain(head, numbered))


def _plain(lines: Iterable[tuple[int, str]]) -> Iterator[Word]:
    gap = "."  # what has come since the last word
    for number, line in lines:
        marks = ""
        if not line.isascii():
            line = normalize("NFC", _INVISIBLE.sub("", line))
            marks = "".join(sorted(c for c in set(line) if category(c)[0] == "M"))
        end = 0
        for found in _word_pattern(marks).finditer(line):
            if _has_letter(found[0]):
                yield Word(found[0], number, _place(gap + line[end : found.start()]))
                gap, end = "", found.end()
        gap = gap + line[end:] + "\n" if line.strip() else "."


@lru_cache(256)
def _word_pattern(marks: str) -> re.Pattern[str]:
    """To `re`, an accent or a vowel sign that stands by itself is no part of a word."""
    letters = f"(?:[^\\W_]|[{marks}])+" if marks else r"[^\W_]+"
    return re.compile(f"{letters}(?:[{_JOINING}]{letters})*")


def _has_letter(text: str) -> bool:
    return any(map(str.isalpha, text))


def _place(gap: str) -> Place:
    if gap == " ":
        return Place.WITHIN
    if _SENTENCE_END.search(gap):
        return Place.FIRST
    return Place.AFTER_BREAK if _BREAK.search(gap) else Place.WITHIN


def _conllu(lines: Iterable[tuple[int, str]], name: str) -> Iterator[Word]:
    """A token of several words, such as *zum*, has all their lemmas and the first's UPOS."""
    gap, last = ".", 0
    token: Word | None = None
    for number, line in lines:
        if not line.strip():
            if token:
                yield token
            gap, last, token = ".", 0, None
        if not line.strip() or line.startswith("#"):
            continue
        cells = line.split("\t")
        if len(cells) != _COLUMNS or not (id := _ID.fullmatch(cells[0])):
            text = "a line of CoNLL-U has a number and nine more cells, separated by tabs"
            raise TfsError(f"{text}; correct this one, or put # before it", Location(name, number))
        if id[3]:  # an empty node is not in the text
            continue
        _, form, lemma, part_of_speech, *_ = cells
        if not int(id[1]) <= last:
            last = int(id[2] or id[1])
            if _has_letter(form):
                token, gap = Word(form, number, _place(gap), True), ""
            else:
                gap += form
        if token and not id[2]:
            token = token._replace(
                lemmas=token.lemmas + (() if lemma == "_" else tuple(lemma.split("|"))),
                part_of_speech=token.part_of_speech or part_of_speech,
            )
            if int(id[1]) == last:
                yield token
                token = None
    if token:
        yield token
