"""The product with only some of its sound rules, and the letters that those rules tell apart.

Most of check's questions compare two runs of one word. *Suku* has an underlying form if the run
with no sound rules admits it, and it has no form if the run with all of them does not.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import cache, cached_property, partial
from itertools import chain, count
from string import ascii_lowercase

from tfs.compiler.pair_automata import Automata
from tfs.compiler.product import Inflection, Product
from tfs.compiler.sounds import Morph
from tfs.rules.regular import BOUNDARY, ZERO, Replacement, SymbolPair
from tfs.tools.explain.underlying import is_rule
from tfs.words.graph import Anything, Arc, Daughter, Template


class Runner:
    """A product, as it reads the inflections of the `whole` one, with some `added` rules."""

    def __init__(self, product: Product, whole: Product, added: tuple[Template, ...] = ()) -> None:
        self.product = product
        self.sounds = product.sounds
        self._whole = whole
        self._added = added
        self._morphs: dict[tuple[Inflection, int], Morph] = {}

    def start(self, inflection: Inflection) -> int:
        """The sound state before a whole word."""
        if inflection.has_daughters:
            return self.sounds.start((*self._whole.formed_rules, *self._added), scoped=True)
        return self.sounds.start(self._rules(inflection))

    def accepts(self, sound: int) -> bool:
        return self.sounds.accepts(sound)

    def morph(self, inflection: Inflection, arc: Arc) -> Morph:
        key = (inflection, id(arc))
        if key not in self._morphs:
            own, rules = self._arc(inflection, arc), self._rules(inflection)
            self._morphs[key] = self.sounds.morph(own, rules, inflection.has_daughters)
        return self._morphs[key]

    def _rules(self, inflection: Inflection) -> Sequence[Template]:
        return *inflection.start.rules, *self._added

    def _arc(self, inflection: Inflection, arc: Arc) -> Arc:
        return arc


class Runners:
    """All classes share the runners, and so the steps that these have computed."""

    def __init__(self, product: Product) -> None:
        self.product = product
        self.whole = Runner(product, product)
        self.templates = cache(_templates)
        self.pairs = cache(_pairs)
        self._only = cache(self._runner)
        self.alphabet = cache(partial(Alphabet, product.automata))

    def rules(self, inflection: Inflection) -> list[Template]:
        """Its two-level rules, whether they stand on the whole form or on a part."""
        return [template for template, is_sound in self.templates(inflection).items() if is_sound]

    def has_shapes(self, inflection: Inflection) -> bool:
        """Whether a template on its morphs says what the underlying form may be."""
        templates = self.templates(inflection).items()
        return any(not is_sound and each.rank is None for each, is_sound in templates)

    def ordered(self, inflection: Inflection) -> list[Template]:
        """Its ordered rules. They reject nothing, so every runner of `only` has them."""
        return [template for template in self.templates(inflection) if template.rank is not None]

    def changes(self, inflection: Inflection) -> frozenset[SymbolPair]:
        """Its feasible pairs, and those that any one of its ordered rules may make."""
        machines = map(self.product.automata.transducer, self.ordered(inflection))
        return self.pairs(inflection).union(*(machine.pairs(()) for machine in machines))

    @cached_property
    def all_rules(self) -> frozenset[Template]:
        return frozenset(chain.from_iterable(map(self.rules, self.product.every_inflection())))

    @cached_property
    def formed_signs(self) -> dict[Inflection, None]:
        """The inflections that have daughters, and those that are daughters."""
        product, calls = self.product, range(1, len(self.product.graph.calls))
        formed = (each for each in product.inflections() if each.has_daughters)
        return dict.fromkeys(chain(formed, *map(product.inflections, calls)))

    def signs(self, inflection: Inflection) -> list[Inflection]:
        """The inflection, and those that may stand within its words."""
        signs, calls = [inflection], set[int]()
        for sign in signs:
            for arc in sign.all_arcs() if sign.has_daughters else ():
                if isinstance(arc.content, Daughter) and arc.content.call not in calls:
                    calls.add(arc.content.call)
                    signs += self.product.inflections(arc.content.call)
        return signs

    def only(self, rules: Iterable[Template]) -> Runner:
        """The pairs of the other rules stay feasible. One that no class has is added to all."""
        return self._only(frozenset(rules))

    def _runner(self, rules: frozenset[Template]) -> Runner:
        added = tuple(sorted(rules - self.all_rules, key=lambda rule: rule.key))
        return Runner(self.product.without(self.all_rules - rules), self.product, added)

    def alphabet_of(self, inflection: Inflection) -> Alphabet:
        """The symbols as its rules and spans see them, without the conditions on its stems."""
        return self.alphabet(frozenset(self.templates(inflection)), self.pairs(inflection))

    def letters(self, inflections: Iterable[Inflection]) -> tuple[str, ...]:
        """One symbol of each set that the inflections treat alike."""
        templates: set[Template] = set()
        pairs: set[SymbolPair] = set()
        for each in inflections:
            templates.update(self.templates(each), (one for _, one in each.start.stems.conditions))
            pairs |= self.pairs(each)
        return self.alphabet(frozenset(templates), frozenset(pairs)).letters


class Alphabet:
    """`letters` has one symbol of each set that some templates treat alike, small letters first.

    Under `k:0 <=> V _ V` these are *a* for the vowels, *b* for what no rule names, *k* and +.
    """

    def __init__(
        self, automata: Automata, templates: frozenset[Template], pairs: frozenset[SymbolPair]
    ) -> None:
        self._automata = [automata.get(each) for each in templates if each.rank is None]
        self._classes = [automata.transducer(t).classes for t in templates if t.rank is not None]
        self._rewritten = {lexical for lexical, _ in pairs}.union(
            [BOUNDARY], *map(written_symbols, templates)
        )
        named = self._rewritten.union(*map(automata.symbols, templates)) - {ZERO}
        unnamed = next(letter for letter in small_letters() if letter not in named)
        self._kinds: dict[object, str] = {}
        for symbol in sorted({*named, unnamed}, key=lambda s: (len(s), not s.islower(), s)):
            self.representative(symbol)
        self.letters = tuple(self._kinds.values())

    def representative(self, symbol: str) -> str:
        labels = tuple([each.label((symbol, symbol)) for each in self._automata])
        labels += tuple([each.get(symbol, 0) for each in self._classes])
        return self._kinds.setdefault(symbol if symbol in self._rewritten else labels, symbol)


def written_symbols(rule: Template) -> set[str]:
    """Those on the right of an ordered rule's arrows."""
    changes = rule.language.changes if isinstance(rule.language, Replacement) else ()
    return {symbol for change, _ in changes for _, lower in change.spellings for symbol in lower}


def small_letters() -> Iterator[str]:
    return chain(ascii_lowercase, filter(str.isalpha, map(chr, count(ord("ß")))))


def _templates(inflection: Inflection) -> dict[Template, bool]:
    """Each template that reads its pairs, and whether that is a two-level rule."""
    is_open: dict[Template, bool] = {}
    for arc in inflection.all_arcs():
        for template, _ in arc.within:
            is_open[template] = is_open.get(template, True) and isinstance(arc.content, Anything)
    spans = {template: is_rule(template, is_open[template]) for template in is_open}
    return {rule: rule.rank is None for rule in inflection.start.rules} | spans


def _pairs(inflection: Inflection) -> frozenset[SymbolPair]:
    """Those that are feasible in some morph, besides the identity pairs."""
    return frozenset[SymbolPair]().union(*{arc.pairs for arc in inflection.all_arcs()})
