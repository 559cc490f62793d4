"""The word graph: all the words of a lexicon as paths, before any sound rule has applied.

A **sign** is one entry or one formation in one cell. Its **paradigm** is a graph without loops,
in which each path from a start to an exit is a cell and each arc is a morph. Turkish
*ev-ler-de* 'in the houses' is the path

    start --stem--> o --"+lar" PL--> o --"+da" LOC--> exit

Cells share their arcs, so ten positions of four suffixes take forty arcs and not a million.

A formation has an arc that stands for a **daughter**. The arc names a **call**, which is what the
formation asks of that daughter, and the graph lists the paradigms that answer each call. Calls may
lead back to themselves, which is how derivation recurses. Call `WORD` asks for any whole word.

The graph is plain data. It holds no solver nodes, so it can be hashed, compared and stored.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from tfs.errors import Location, Message
from tfs.rules.regular import Regular, Replacement, SymbolPair
from tfs.words.flags import Flag

WORD = 0
ANALYZED = "ANALYZED"  # the part of an affix that is analyzed but never generated


@dataclass(frozen=True, slots=True)
class Template:
    """A regular language of pairs, with the type that states it.

    Templates compare by `key`, a digest of the language, and by name.
    """

    key: str
    name: str
    language: Regular = field(compare=False, repr=False)
    licensed: frozenset[SymbolPair] = field(compare=False)
    two_sided: bool = field(compare=False)  # False if it describes only the lexical side
    location: Location | None = field(compare=False)

    @property
    def rank(self) -> int | None:
        """Its place in the cascade, if it is an ordered rule. Such a rule has no acceptor."""
        return self.language.rank if isinstance(self.language, Replacement) else None


class Span(NamedTuple):
    """A template that holds of some morphs of a sign, as one on `MORPH.STEM` does.

    It reads the pairs of each arc that is `within` it, daughters included, and must accept them
    after the arc that `ends` it. The arcs are adjacent, unless an infix splits the part.
    """

    template: Template
    part: str  # the path of the list that it stands on, such as "MORPH.STEM"


@dataclass(frozen=True, slots=True)
class Letters:
    """A lexical string, which may be empty. Insertions may stand before, in and after it."""

    symbols: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Stem:
    """One of the entry's strings, read as `Letters` are. `column` counts in `Stems.read`."""

    column: int


@dataclass(frozen=True, slots=True)
class Anything:
    """Any feasible pairs that the arc's spans admit: the ending `/ e | {en} /`, say."""


@dataclass(frozen=True, slots=True)
class Daughter:
    """A whole sign: any path of the call's paradigms whose exit gives this answer."""

    call: int
    answer: int
    has_lemma: bool  # whether the formation shares this daughter's lemma


@dataclass(frozen=True, slots=True)
class Gap:
    """No realization rule fills the part, so the cells that pass here have no form."""


@dataclass(frozen=True, slots=True)
class Unfilled:
    """Nothing gives the part a value. That is an error in an entry, though not in a class."""

    names: tuple[str, ...] = ()  # each feature of MORPH that has this list, such as "MORPH.STEM"


@dataclass(frozen=True, slots=True, eq=False)
class Morphs:
    """A table of morphs, of which the arc reads any one: entries of a lexc file that go on alike.

    Each row adds its own piece to the analysis, which is a string: see `tfs.analyses`. A paradigm
    has either only such arcs or none. With them it may have cycles, and `compiler.continuations`
    reads it. A rule that the arc's facts declare it `without` does not govern it.
    """

    analyses: Sequence[str]
    lexical: Sequence[str]  # each character is a symbol, or else its code
    codes: Mapping[str, str]  # the long symbol that each code stands for
    flags: tuple[Flag, ...] = ()  # the flag diacritics that every row has
    serves: int = 3  # 1 for analysis, 2 for generation, or both
    lines: Sequence[int] = ()  # of each row, in the file of the arc's location

    def symbols(self, row: int) -> list[str]:
        return [self.codes.get(code, code) for code in self.lexical[row]]


Content = Letters | Stem | Anything | Daughter | Gap | Unfilled | Morphs


class Contest(NamedTuple):
    """How realization rules filled one part. A rule is the name of its block, and its line."""

    part: str
    winners: tuple[tuple[str, Location], ...]  # the winner, then those that its referrals reach
    beaten: tuple[tuple[str, Location], ...]
    texts: tuple[str, ...] = ()  # the descriptions of the winners and the beaten, as written


class Declaration(NamedTuple):
    """A declaration that covers a cell. `kind` is declared-gap, declared-bound and so on."""

    kind: str
    name: str  # of the type that makes it
    location: Location | None
    rule: str = ""  # that the cell is exempt from, if the kind is `without`


class Facts(NamedTuple):
    """What becomes known of the cell on one arc. A cell's facts are those of all its arcs."""

    tags: tuple[str, ...] = ()
    features: tuple[tuple[str, str], ...] = ()  # each path outside MORPH once, with its value
    declarations: tuple[Declaration, ...] = ()
    contests: tuple[Contest, ...] = ()
    # Cells are listed in the order of `sorted(choices)`, which is the order of their writing.
    choices: tuple[tuple[int, int], ...] = ()


class Arc(NamedTuple):
    """A morph. An arc that only carries facts has empty `Letters` and an empty `part`."""

    content: Content
    target: int
    part: str = ""  # such as "MORPH.ENDING"; for a daughter, its path, such as "BASE"
    pairs: frozenset[SymbolPair] = frozenset()  # feasible here, besides the identity pairs
    within: tuple[Span, ...] = ()
    ends: tuple[Span, ...] = ()
    facts: Facts = Facts()
    location: Location | None = None
    owner: str = ""  # the type whose template, at `location`, gives the morph
    wholes: tuple[str, ...] = ()  # the named lists that it is spliced into, such as "MORPH.FORM"
    copy: int = 0  # if not 0, all the arcs of a path that have this number read the same pairs


class StringTest(NamedTuple):
    """What some cells ask of a string feature, as `LEMMA !"sein"` does."""

    column: int  # in `WordClass.strings`
    literal: str | tuple[str, ...]  # a string, or regular expressions that must all match
    holds: bool


class Stems(NamedTuple):
    """How an entry's strings become those that the `Stem` arcs read. See `words.stems`.

    Strings are numbered: first the entry's slots, then `constants`, then the parts of `splits`.
    Tagalog *sulat* has the split (0, (1, 2)) and a condition that string 1 is a consonant, and
    *s-um-ulat* reads (1, 2).
    """

    read: tuple[int, ...] = ()  # every path reads each of these once, in this order
    conditions: tuple[tuple[int, Template], ...] = ()  # on the lexical side only
    splits: tuple[tuple[int, tuple[int, ...]], ...] = ()
    constants: tuple[str, ...] = ()
    tests: tuple[StringTest, ...] = ()


class Start(NamedTuple):
    """The beginning of the cells that have the same sound rules and read the same strings.

    Each of `rules` is made of rules with a centre. The centre lies in the morphs of the signs that
    have the rule, and the contexts see the whole word. Templates with no centre are spans.

    With a `doubt`, the paths admit too much, and the unifier has the last word on them. The doubt
    says why, as in "plural uses one part of the word twice". If it `only_copies`, a path is
    right when its copies are spelled alike, which `compiler.copies` settles for listed stems.
    """

    state: int
    rules: tuple[Template, ...] = ()
    stems: Stems = Stems()
    doubt: Message | None = None
    only_copies: bool = False


class Paradigm(NamedTuple):
    """The cells of one class that answer one call. Classes that inflect alike may share one.

    An answer numbers the values, such as a gender, that the calling formation depends on. A cell
    that is declared bound answers the call `WORD` too, since it may be a citation form, but it is
    not a word. If there are `errors`, the cells that they concern are missing.
    """

    starts: tuple[Start, ...]
    arcs: tuple[tuple[Arc, ...], ...]  # those that leave each state
    exits: tuple[tuple[int, int], ...]  # states that no arc leaves, each with its answer
    errors: tuple[Message, ...] = ()

    def paths(self, state: int) -> Iterator[tuple[Arc, ...]]:
        """Each way from a state to an exit. There may be millions."""
        if not self.arcs[state]:
            yield ()
        for arc in self.arcs[state]:
            yield from ((arc, *rest) for rest in self.paths(arc.target))


@dataclass(frozen=True, slots=True, eq=False)
class WordClass:
    """Entries that differ only in their strings, stored by column; or else one formation.

    A formation has no columns. Its lemma is that of the daughter that `has_lemma`. If there is no
    such daughter, the lemma is the formation's own form in the cell that is declared citation.
    """

    name: str  # as written, such as `weak-verb & umlaut`
    location: Location | None
    strings: Sequence[Sequence[str]] = ()  # the lemmas, then any other string features
    slots: Sequence[Sequence[str]] = ()  # the stems and the like; each character is a symbol

    @property
    def is_formation(self) -> bool:
        return not self.strings

    @property
    def lemmas(self) -> Sequence[str]:
        return self.strings[0] if self.strings else ()


class ChainBounds(NamedTuple):
    """How many lexical rules a word may have, and how many of those that are `affixing`."""

    rules: int = 0
    affixes: int = 0
    affixing: frozenset[int] = frozenset()  # by their places among the tags

    @classmethod
    def of(cls, rules: int, affixes: int, *affixing: int) -> ChainBounds:
        return cls(rules, affixes, frozenset(affixing))

    def has_too_many_affixes(self, rules: Sequence[int]) -> bool:
        return sum(rule in self.affixing for rule in rules) > self.affixes


class WordGraph(NamedTuple):
    """`calls[call]` maps the number of each class that answers the call to its paradigm."""

    classes: tuple[WordClass, ...]
    calls: tuple[Mapping[int, Paradigm], ...]
    tags: tuple[str, ...]  # in the order in which one sign's tags are printed
    chains: ChainBounds | None = None  # set if the formations are a grammar's lexical rules
