"""A word as a tree of signs, which is how both engines describe what they have found."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import takewhile
from operator import eq
from typing import NamedTuple


class Sign(NamedTuple):
    """An entry or a formation in one cell.

    *Unlesbar* is the sign `un`, whose BASE is the sign `bar`, whose BASE is the entry *lesen*.
    """

    name: str  # of the formation, or of the entry's class
    lemma: str
    tags: tuple[str, ...]  # its own
    daughters: tuple[tuple[str, Sign], ...] = ()  # with their paths, in the order of their forms
    lemma_from: int | None = None  # the daughter whose lemma it shares

    @property
    def formations(self) -> int:
        """Analyses come with the fewest formations first."""
        return bool(self.daughters) + sum(sign.formations for _, sign in self.daughters)

    @property
    def word_tags(self) -> tuple[str, ...]:
        """The tags of each sign that bears the lemma, from the inside out. They may repeat."""
        if self.lemma_from is None:
            return self.tags
        return (*self.daughters[self.lemma_from][1].word_tags, *self.tags)

    def to_json(self) -> dict[str, object]:
        """The keys `type`, `lemma` and `tags`, and under `parts` each daughter by its path."""
        parts = {path: sign.to_json() for path, sign in self.daughters}
        return {"type": self.name, "lemma": self.lemma, "tags": list(self.tags), "parts": parts}


def citation_form(form: str, candidates: Iterable[str]) -> str:
    """The lemma of a formation that shares none: the citation form that is most like its form.

    There may be several, where a daughter has variants. *Arbeitszeiten* then gets *Arbeitszeit*
    and not *Arbeitzeit*. A formation with no citation form is its own lemma.
    """

    def distance(other: str) -> tuple[int, int, int, str]:
        return -_alike(form, other), -_alike(form[::-1], other[::-1]), len(other), other

    return min(candidates, key=distance, default=form)


def _alike(one: str, other: str) -> int:
    """How many letters two strings begin with in common."""
    return sum(takewhile(bool, map(eq, one, other)))
