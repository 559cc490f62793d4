"""An underlying form: one path through the word graph, with the strings of its stems filled in.

*Betest* has the morphs *bet*, *+* and *st*. A formed word is a tree of such paths, one for each of
its signs. No sound rule has applied yet, so an underlying form may have no surface form at all.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence, Set
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from tfs.compiler.derivations import Derivation
from tfs.compiler.product import Inflection, Product
from tfs.compiler.sounds import DEAD
from tfs.compiler.spelling import Speller, Spellings
from tfs.errors import Message
from tfs.forms import shortest
from tfs.rules import regular as r
from tfs.rules.regular import RuleSet, SymbolPair
from tfs.words.graph import Anything, Arc, Daughter, Letters, Span, Stem, Template

BUILT_IN = "lexeme"  # the owner of the rule that every word has: the boundary is not spelled +
UNKNOWN_ENTRY = -1  # stands for an entry that the lexicon lacks


class Part(NamedTuple):
    """An arc, with its lexical symbols or its daughter. With neither, its spans say what it is."""

    arc: Arc
    lexical: tuple[str, ...] | None = None
    daughter: Underlying | None = None


class Scope(NamedTuple):
    """A template in one word. Morphs are numbered from 0, through all the word's signs."""

    template: Template
    reads: frozenset[int]
    governs: frozenset[int]  # the morphs in which its centre may lie
    is_scoped: bool  # whether the word has morphs of other signs for it to tell apart
    is_rule: bool  # a two-level one; not an ordered rule, nor a shape such as `/ e | {en} /`
    sign: Underlying  # the first that has it


@dataclass(frozen=True, eq=False)
class Underlying:
    """One sign. `number` is that of its class, and `entry` is None for a formation."""

    rules: tuple[Template, ...]
    parts: tuple[Part, ...]
    number: int = -1
    entry: int | None = None
    doubt: Message | None = None  # see `Start.doubt`

    @classmethod
    def of_path(
        cls,
        rules: Iterable[Template],
        arcs: Iterable[Arc],
        strings: Sequence[Sequence[str]],
        daughters: Iterable[Underlying] = (),
    ) -> Underlying:
        """A cell: its start's rules, its arcs, and what its `Stem` and `Daughter` arcs read."""
        waiting = iter(daughters)

        def part(arc: Arc) -> Part:
            match arc.content:
                case Letters(symbols):
                    return Part(arc, symbols)
                case Stem(column):
                    return Part(arc, tuple(strings[column]))
                case Daughter():
                    return Part(arc, None, next(waiting))
            return Part(arc)

        return cls(tuple(rules), tuple(map(part, arcs)))

    @classmethod
    def of_derivation(cls, derivation: Derivation) -> Underlying:
        """A path that the product has found, without its surface."""
        steps, inflection = derivation.steps, derivation.inflection
        stems = (step.pairs for step in steps if isinstance(step.arc.content, Stem))
        strings = [[lexical for lexical, _ in pairs if lexical] for pairs in stems]
        daughters = (cls.of_derivation(daughter) for _, daughter in derivation.daughters)
        sign = cls.of_path(inflection.start.rules, (step.arc for step in steps), strings, daughters)
        return sign.within(inflection, derivation.entry)

    @classmethod
    def of_string(cls, rule_set: RuleSet, lexical: Sequence[str]) -> Underlying:
        """A lexical string as one morph under some rules."""
        rules = (
            Template(
                r.digest(one.language), one.name, one.language, one.licensed, True, one.location
            )
            for one in rule_set.rules
        )
        return cls.of_path(rules, [Arc(Stem(0), 1, pairs=rule_set.pairs)], [lexical])

    def within(self, inflection: Inflection, entry: int | None) -> Underlying:
        """The same sign, as a cell of an entry or of a formation."""
        return replace(self, number=inflection.number, entry=entry, doubt=inflection.start.doubt)

    def __str__(self) -> str:
        """As in `bet+st`. A morph that only its templates describe is an ellipsis."""
        strings = (part.lexical for _, part in self.morphs)
        return "".join("…" if string is None else "".join(string) for string in strings)

    @cached_property
    def daughters(self) -> list[Underlying]:
        return [part.daughter for part in self.parts if part.daughter]

    @cached_property
    def signs(self) -> list[Underlying]:
        """This sign, and then all those within it."""
        return [self, *(sign for daughter in self.daughters for sign in daughter.signs)]

    @cached_property
    def morphs(self) -> list[tuple[Underlying, Part]]:
        """The parts that are no daughters, from left to right, each with the sign that has it."""
        return [
            morph
            for part in self.parts
            for morph in (part.daughter.morphs if part.daughter else [(self, part)])
        ]

    @cached_property
    def scopes(self) -> list[Scope]:
        """Each rule and each span of the word, in the order in which they are written."""
        everything, is_formed = frozenset(range(len(self.morphs))), bool(self.daughters)
        rules: dict[Template, Scope] = {}
        for sign in self.signs:
            for rule in sign.rules:
                first = Scope(rule, everything, frozenset(), is_formed, rule.rank is None, sign)
                known = rules.get(rule, first)
                rules[rule] = known._replace(governs=known.governs | self._own(sign))
        return sorted((*rules.values(), *self._spans(self, 0)), key=_place)

    @property
    def is_ordered(self) -> bool:
        return any(scope.template.rank is not None for scope in self.scopes)

    def _own(self, sign: Underlying) -> frozenset[int]:
        return frozenset(at for at, (owner, _) in enumerate(self.morphs) if owner is sign)

    def _spans(self, sign: Underlying, first: int) -> Iterator[Scope]:
        """The spans of a sign whose morphs begin at `first`, and those of its daughters."""
        read: dict[Span, list[int]] = {}
        for arc, _, daughter in sign.parts:
            size = len(daughter.morphs) if daughter else 1
            yield from self._spans(daughter, first) if daughter else ()
            for span in arc.within:
                read.setdefault(span, []).extend(range(first, first + size))
            for span in arc.ends:
                morphs, template = frozenset(read.pop(span, ())), span.template
                is_open = all(isinstance(self.morphs[at][1].arc.content, Anything) for at in morphs)
                governed, is_scoped = morphs & self._own(sign), bool(sign.daughters)
                yield Scope(template, morphs, governed, is_scoped, is_rule(template, is_open), sign)
            first += size

    def without_pairs(self, pairs: Set[SymbolPair]) -> Underlying:
        """The same word, in which these pairs are not feasible."""
        parts = tuple(
            Part(
                arc._replace(pairs=arc.pairs - pairs), lexical, inner and inner.without_pairs(pairs)
            )
            for arc, lexical, inner in self.parts
        )
        return replace(self, parts=parts)

    def surfaces(self, product: Product, most: int = 1) -> list[str]:
        """The shortest strings that the product spells it as."""
        rules = (rule for sign in self.signs for rule in sign.rules)
        start = product.sounds.start(rules, scoped=bool(self.daughters))
        ends = self._spelled(product, Speller(most, product.free_symbols), {start: [""]})
        accepted = (texts for sound, texts in ends.items() if product.sounds.accepts(sound))
        return shortest({text for texts in accepted for text in texts}, most)

    def _spelled(self, product: Product, speller: Speller, spellings: Spellings) -> Spellings:
        for arc, lexical, daughter in self.parts:
            morph = product.sounds.morph(arc, self.rules, bool(self.daughters))
            if daughter is None:
                spellings = speller.spell(morph, spellings, lexical)
                continue
            before, spellings = spellings, {}
            for sound, texts in before.items():
                ends = daughter._spelled(product, speller, {morph.descend(sound): texts})
                for end, longer in ends.items():
                    spellings.setdefault(morph.ascend(sound, end), []).extend(longer)
            spellings.pop(DEAD, None)
        return spellings


def _place(scope: Scope) -> tuple[object, ...]:
    return scope.template.name != BUILT_IN, scope.template.location or ()


def is_rule(span: Template, is_open: bool) -> bool:
    """Whether a span is a two-level rule. On morphs that are left open, a template of pairs may
    instead say what they are, as `/ e:a n /` does."""
    if span.rank is not None:
        return False
    nodes = r.subtrees([span.language], contexts=False)
    forbids = any(isinstance(node, r.Rule | r.Complement) for node in nodes)
    return bool(span.two_sided and span.name) and (forbids or not is_open)
