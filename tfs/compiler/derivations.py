"""A witness: one path through the product, as a tree of signs with the pairs of each morph."""

from __future__ import annotations

from collections.abc import Iterator
from enum import Enum, auto
from typing import NamedTuple
from unicodedata import normalize

from tfs.compiler.product import Inflection
from tfs.compiler.spelling import Pairs
from tfs.errors import Message
from tfs.rules.regular import BOUNDARY
from tfs.words.graph import Arc, Daughter


def is_boundary(lexical: str, surface: str) -> bool:
    """A + that stays on the surface, as in C++, is a letter."""
    return lexical == BOUNDARY != surface


class Detail(Enum):
    """What tells two derivations of a sign apart. Of those that agree in it, one is kept."""

    NOTHING = auto()
    ROW = auto()  # the lemma and the tags
    TREE = auto()


class Step(NamedTuple):
    """An arc, with the pairs that were read on it or else with its daughter."""

    arc: Arc
    pairs: Pairs = ()
    daughter: Derivation | None = None


class Skeleton(NamedTuple):
    """A tree of formations and entries without their cells: what a lexeme's forms share."""

    number: int  # of the class
    entry: int | None  # None for a formation
    daughters: tuple[tuple[str, Skeleton], ...] | None = None  # by their paths; None for any


class Derivation(NamedTuple):
    """One sign in one cell. In *un-les-bar* the sign `un` has two steps: its prefix, and BASE."""

    inflection: Inflection
    entry: int | None  # None for a formation
    tags: tuple[str, ...]  # its own
    steps: tuple[Step, ...]

    def morphs(self) -> Iterator[tuple[Derivation, Step]]:
        """The steps that are no daughters, from left to right, each with the sign that has it."""
        pending = [(self, step) for step in reversed(self.steps)]
        while pending:
            sign, step = pending.pop()
            if step.daughter is None:
                yield sign, step
            else:
                pending += [(step.daughter, inner) for inner in reversed(step.daughter.steps)]

    def signs(self) -> list[Derivation]:
        """This sign and all those within it."""
        signs = [self]
        for sign in signs:
            signs += [daughter for _, daughter in sign.daughters]
        return signs

    @property
    def pairs(self) -> Pairs:
        return tuple(pair for _, step in self.morphs() for pair in step.pairs)

    @property
    def surface(self) -> str:
        return normalize("NFC", "".join(surface for _, surface in self.pairs))

    @property
    def daughters(self) -> list[tuple[str, Derivation]]:
        return [(step.arc.part, step.daughter) for step in self.steps if step.daughter]

    @property
    def lemma_from(self) -> int | None:
        """The place among `daughters` of the one whose lemma the sign shares."""
        calls = [step.arc.content for step in self.steps if isinstance(step.arc.content, Daughter)]
        shared = (place for place, call in enumerate(calls) if call.has_lemma)
        return next(shared, None) if self.entry is None else None

    def lemma_bearers(self) -> list[Derivation]:
        """The signs that bear the word's lemma, from the inside out. The first one gives it."""
        bearers = [self]
        while (place := bearers[-1].lemma_from) is not None:
            bearers.append(bearers[-1].daughters[place][1])
        return bearers[::-1]

    @property
    def word_tags(self) -> tuple[str, ...]:
        return tuple(tag for sign in self.lemma_bearers() for tag in sign.tags)

    @property
    def formations(self) -> int:
        return sum(bool(sign.daughters) for sign in self.signs())

    @property
    def doubt(self) -> Message | None:
        """Why the unifier must have the last word on this path, if it must."""
        return next(filter(None, (sign.inflection.start.doubt for sign in self.signs())), None)

    @property
    def skeleton(self) -> Skeleton:
        daughters = tuple((path, daughter.skeleton) for path, daughter in self.daughters)
        return Skeleton(self.inflection.number, self.entry, daughters)


class Found(NamedTuple):
    derivations: list[Derivation]
    more: bool  # whether the limit on results left some out
