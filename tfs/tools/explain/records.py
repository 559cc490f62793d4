"""What an explanation is made of. A position counts the pairs of an alignment from 1 or, for an
automaton, the symbols of the word."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple
from unicodedata import normalize

from tfs.errors import Location
from tfs.forms import Forms
from tfs.logic.failure import Failure
from tfs.rules.regular import SymbolPair


class Lookups(NamedTuple):
    """The lexicon's own answers, which decide where no finite automaton can."""

    generate: Callable[[str, Sequence[str]], Forms]
    analyze: Callable[[str], Forms]


class Rule(NamedTuple):
    name: str
    location: Location | None
    inherited_from: str | None = None  # None if no class brings it
    text: str = ""  # the description of a realization rule

    def __str__(self) -> str:
        place = self.location and str(self.location._replace(column=0))
        is_inherited = self.inherited_from not in (None, self.name)
        details = filter(None, (place, is_inherited and f"inherited from {self.inherited_from}"))
        about = ", ".join(map(str, details))
        name = f'"{self.name}"' if " " in self.name and self.name[0] not in "/!(" else self.name
        return " ".join(
            filter(None, (name, self.text and f"[ {self.text} ]", about and f"({about})"))
        )


class Slot(NamedTuple):
    """A part of the form, and where it comes from: the entry, a template or a realization rule."""

    path: str
    value: str | None
    winners: list[Rule]  # the winner, then the rules that its referrals lead to
    beaten: list[Rule]
    source: Rule | None = None  # where there was no contest


class Change(NamedTuple):
    position: int
    pair: SymbolPair
    rules: list[Rule]  # those that demand a change here or, if it is optional, that license it
    optional: bool
    licensed_by: list[Rule]
    sign: str | None = None  # in a formed word, the sign in whose morph the change is


class Violation(NamedTuple):
    position: int  # one past the last pair for the end of the word
    rule: Rule | None  # None for a pair that no rule licenses
    text: str


class Level(NamedTuple):
    """A line of an ordered derivation: the string after a rule. The first line has no rule."""

    rule: Rule | None
    text: str
    applied: bool  # whether the rule changed the string


class Alignment(NamedTuple):
    """Lexical and surface symbols; for an automaton, the word and the closest that it accepts.

    Under ordered rules, the upper side of `pairs` is the last of the `levels`.
    """

    pairs: list[SymbolPair]
    changes: list[Change]
    violations: list[Violation]
    levels: tuple[Level, ...] = ()

    @property
    def admitted(self) -> bool:
        return not self.violations

    @property
    def reached(self) -> str:
        """The surface before the first violation."""
        end = self.violations[0].position - 1 if self.violations else None
        return normalize("NFC", "".join(below for _, below in self.pairs[:end]))

    @property
    def underlying(self) -> str:
        return self.levels[0].text if self.levels else "".join(above for above, _ in self.pairs)

    @property
    def surface(self) -> str:
        return normalize("NFC", "".join(below for _, below in self.pairs))


class Constituent(NamedTuple):
    """A sign in a formed word. In *les-bar* the formation `bar` has one part, at the path BASE."""

    path: str  # empty for the whole word
    word_class: str  # or the formation
    lemma: str | None  # of an entry
    tags: tuple[str, ...]  # its own
    underlying: str
    location: Location | None
    parts: list[Constituent]


class Link(NamedTuple):
    """A lexical rule with the spelling after it. The entry comes first, with no rule."""

    rule: Rule | None
    spelling: str


class Continuation(NamedTuple):
    """An entry of a lexc file on a word's path, and the continuation class that has it."""

    word_class: str
    upper: str
    lower: str
    flags: tuple[str, ...]
    location: Location


class Derivation(NamedTuple):
    """One cell of one entry, one lexical string under one set of rules, or one word."""

    tags: tuple[str, ...]
    word_class: str
    location: Location | None
    forms: list[str]
    more: bool
    slots: list[Slot]
    alignments: list[Alignment]
    conflict: list[Rule]  # a minimal set of rules that leave it no form
    notes: list[str]
    lemma: str | None = None
    tree: Constituent | None = None  # of a word that has daughters
    chain: Sequence[Link] = ()  # of lexical rules, as far as they apply
    failure: Failure | None = None  # of the unification that the last note speaks of
    entries: Sequence[Continuation] = ()  # of a lexc lexicon, as far as the path gets
