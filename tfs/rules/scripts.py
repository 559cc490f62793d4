"""A form as the unifier spells it: its morphs in order, and the templates that read them.

The script of *betest* has three morphs: the entry's stem, the boundary and *st*. One span, the
rules on `MORPH.FORM`, reads all three. A rule on `MORPH.STEM` would be a span over the first alone.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple

from tfs.rules.regular import Regular, SymbolPair

String = Sequence[str]  # of lexical symbols
# A string itself, or the number of one that depends on the entry. Slots have the numbers from 0
# up, and the parts that are cut from them have those from -1 down.
Lexical = tuple[str, ...] | int
Strings = Mapping[int, String]
Scope = frozenset[tuple[Regular, bool]]  # for each scoped rule, whether it governs a morph
NO_SCOPE: Scope = frozenset()


class Span(NamedTuple):
    """The templates on one list. Those that are `scoped` apply only to the morphs they govern."""

    templates: tuple[Regular, ...]
    scoped: tuple[Regular, ...] = ()
    slots: tuple[String, ...] = ()  # the entry's strings, where a template mentions them


class Morph(NamedTuple):
    """One morph of a script, such as the ending *st*, with the pairs and templates it obeys."""

    lexical: Lexical | None  # None where only the spans say what it may be, as in `/ e | {en} /`
    pairs: frozenset[SymbolPair]  # feasible here, besides the identity pairs
    spans: tuple[int, ...]  # those that read it, innermost first
    ends: tuple[int, ...]  # those of which it is the last morph
    scopes: tuple[Scope, ...]  # for each of `spans`
    copy_of: int | None = None  # an earlier morph that is the same list, as in `/ #f #f /`
    is_copied: bool = False
    is_heard: bool = True  # False for a part that a span reads but the form leaves out
    daughter: int | None = None  # set if it stands for the whole form of a daughter

    @property
    def is_daughter(self) -> bool:
        """Whether a daughter is formed here, and not just repeated."""
        return self.daughter is not None and self.copy_of is None


class Stems(NamedTuple):
    """How the morphs of a cell are cut from an entry's strings, where a class splits its stem.

    Tagalog *sulat* is cut into *s* and *ulat*, to take the infix *-um-*. The equation (0, (-1, -2))
    says that the entry's string 0 is the parts -1 and -2, and a condition says that part -1 is a
    consonant.
    """

    equations: tuple[tuple[Lexical, tuple[Lexical, ...]], ...] = ()  # a whole, and its parts
    conditions: tuple[tuple[Lexical, Regular], ...] = ()

    def readings(
        self, slots: Sequence[String], admits: Callable[[Regular, String], bool]
    ) -> list[Strings]:
        """Each way to give all the strings a value. There are none if a condition fails."""

        def fits(name: Lexical, string: String) -> bool:
            return all(admits(language, string) for at, language in self.conditions if at == name)

        given = dict(enumerate(slots))
        for name, language in self.conditions:
            string = string_of(name, given)
            if string is not None and not admits(language, string):
                return []
        ways: list[Strings] = [given]
        for whole, parts in self.equations:
            ways = [way for known in ways for way in _solved(whole, parts, known, fits)]
        return ways


class Script(NamedTuple):
    morphs: tuple[Morph, ...]
    spans: tuple[Span, ...]  # the first is the rules of the whole form
    stems: Stems = Stems()


def string_of(name: Lexical, strings: Strings) -> String | None:
    return strings.get(name) if isinstance(name, int) else name


_Fits = Callable[[Lexical, String], bool]


def _solved(
    whole: Lexical, parts: Sequence[Lexical], known: Strings, fits: _Fits
) -> Iterator[Strings]:
    """A whole that is known is cut into its parts, and any other is joined from them."""
    string = string_of(whole, known)
    if string is not None:
        yield from _cuts(tuple(string), parts, known, fits)
        return
    assert isinstance(whole, int)
    joined = tuple(symbol for part in parts for symbol in string_of(part, known) or ())
    if fits(whole, joined):
        yield {**known, whole: joined}


def _cuts(
    string: tuple[str, ...], parts: Sequence[Lexical], known: Strings, fits: _Fits
) -> Iterator[Strings]:
    if not parts:
        if not string:
            yield known
        return
    first, *others = parts
    head = string_of(first, known)
    if head is not None:
        if string[: len(head)] == tuple(head):
            yield from _cuts(string[len(head) :], others, known, fits)
        return
    assert isinstance(first, int)
    for end in range(len(string) + 1) if others else (len(string),):
        if fits(first, string[:end]):
            yield from _cuts(string[end:], others, {**known, first: string[:end]}, fits)
