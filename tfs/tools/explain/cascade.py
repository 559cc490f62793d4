"""An underlying form under its ordered rules: the levels on the way, and the word that is left.

Finnish *vete+* has the levels *veti+* and *vesi+*. The last is an underlying form in its own right,
for the two-level rules, so the rest of this package aligns it and blames its rules as usual.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import combinations
from typing import NamedTuple
from unicodedata import normalize

from tfs.compiler.levels import Level, levels_of
from tfs.compiler.pair_automata import Automata
from tfs.compiler.product import Product
from tfs.compiler.sounds import DEAD, UNKNOWN
from tfs.compiler.spelling import Pairs, align
from tfs.tools.explain.underlying import Part, Underlying
from tfs.words.graph import Arc, Paradigm, Span, Start, Template, WordClass, WordGraph

_OUTPUTS = 16  # of optional rules, among which the one nearest to a wrong form is sought

_Trails = dict[tuple[int, int], tuple[Pairs, ...]]  # by sound state and position in the form


class Trace(NamedTuple):
    """One way through the cascade. `word` has the last level as its lexical string."""

    levels: list[Level]
    word: Underlying

    @property
    def applied(self) -> list[Template]:
        steps = zip(self.levels, self.levels[1:], strict=False)
        return [after.rule for before, after in steps if after.rule and after.text != before.text]


class Cascade:
    """The ordered rules of one word. They run in a product of their own, which is cheap to vary."""

    def __init__(self, automata: Automata, word: Underlying) -> None:
        self.word = word
        rules = dict.fromkeys(scope.template for scope in word.scopes)
        self.rules = sorted((r for r in rules if r.rank is not None), key=lambda r: r.rank or 0)
        arcs = tuple(part.arc._replace(target=1) for _, part in word.morphs)
        paradigm = Paradigm((Start(0, tuple(self.rules)),), (arcs, ()), ((1, 0),))
        owner = WordClass("", None, [[""]], [[str(word)]])
        self.product = Product(WordGraph((owner,), ({0: paradigm},), ()), automata)

    def trace(self, form: str) -> Trace | None:
        """A way to this surface, if the word has it."""
        return self._trace(self.word, form)

    @cached_property
    def traces(self) -> list[Trace]:
        """The ways to its shortest outputs, whatever the two-level rules say of those."""
        upper = _upper(self.word)
        outputs = [one for one in upper.surfaces(self.product, _OUTPUTS) if UNKNOWN not in one]
        return [trace for one in outputs if (trace := self._trace(upper, one))]

    def omissions(self, form: str) -> Iterator[Template]:
        """The rules without any one of which the word would have this form."""
        return (rule for rule in self._applied if self._gives(self.product.without([rule]), form))

    def swaps(self, form: str) -> Iterator[tuple[Template, Template]]:
        """The pairs that would give this form if they changed places, the closest first."""
        pairs = sorted(combinations(range(len(self.rules)), 2), key=lambda p: p[1] - p[0])
        for one, other in ((self.rules[a], self.rules[b]) for a, b in pairs):
            if {one, other} & {*self._applied} and self._gives(
                self.product.swapped(one, other), form
            ):
                yield one, other

    @cached_property
    def _applied(self) -> list[Template]:
        return [rule for rule in self.rules if any(rule in one.applied for one in self.traces)]

    def _gives(self, product: Product, form: str) -> bool:
        return _aligned(product, self.word, form) is not None

    def _trace(self, word: Underlying, form: str) -> Trace | None:
        morphs = _aligned(self.product.traced, word, form)
        if morphs is None:
            return None
        levels = levels_of(morphs, self.rules)
        return Trace(levels, _lower(self.word, iter(levels[-1].morphs)))


def _aligned(product: Product, word: Underlying, form: str) -> tuple[Pairs, ...] | None:
    """The pairs of each morph, on some path that spells the form."""
    form, sounds = normalize("NFD", form), product.sounds

    def read(sign: Underlying, trails: _Trails) -> _Trails:
        for arc, lexical, daughter in sign.parts:
            morph, before, trails = sounds.morph(arc, sign.rules, bool(sign.daughters)), trails, {}
            for (sound, at), trail in before.items():
                if daughter:
                    ends = read(daughter, {(morph.descend(sound), at): trail}).items()
                    trails |= {(morph.ascend(sound, end), to): t for (end, to), t in ends}
                else:
                    ways = align(morph, sound, lexical, form, at, product.free_symbols).items()
                    trails |= {end: (*trail, pairs) for end, pairs in ways}
            trails = {end: trail for end, trail in trails.items() if end[0] != DEAD}
        return trails

    start = sounds.start((r for sign in word.signs for r in sign.rules), bool(word.daughters))
    ends = read(word, {(start, 0): ()}).items()
    return next((t for (end, at), t in ends if at == len(form) and sounds.accepts(end)), None)


def _is_upper(template: Template) -> bool:
    """Whether it reads the word before the two-level rules do."""
    return template.rank is not None or not template.two_sided


def _side(arc: Arc, *, upper: bool) -> Arc:
    def kept(spans: Sequence[Span]) -> tuple[Span, ...]:
        return tuple(span for span in spans if _is_upper(span.template) == upper)

    pairs = frozenset() if upper else arc.pairs
    return arc._replace(pairs=pairs, within=kept(arc.within), ends=kept(arc.ends))


def _upper(sign: Underlying) -> Underlying:
    """The word without its two-level rules, so that its surface is the last level."""
    parts = (Part(_side(a, upper=True), s, inner and _upper(inner)) for a, s, inner in sign.parts)
    return replace(sign, rules=tuple(r for r in sign.rules if r.rank is not None), parts=(*parts,))


def _lower(sign: Underlying, morphs: Iterator[tuple[str, ...]]) -> Underlying:
    """The word with these morphs, and with only its two-level rules."""
    parts = [
        Part(
            _side(arc, upper=False),
            None if inner else next(morphs),
            inner and _lower(inner, morphs),
        )
        for arc, _, inner in sign.parts
    ]
    return replace(sign, rules=tuple(r for r in sign.rules if r.rank is None), parts=(*parts,))
