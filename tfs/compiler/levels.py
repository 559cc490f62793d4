"""The levels of one derivation: the string after each ordered rule, as a textbook prints it."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple
from unicodedata import normalize

from tfs.compiler.derivations import Derivation
from tfs.compiler.ordered.sounds import OrderedSounds, Traced
from tfs.compiler.product import Product
from tfs.compiler.sounds import DEAD
from tfs.compiler.spelling import Pairs
from tfs.rules.regular import SymbolPair
from tfs.words.graph import Template

_Trails = dict[int, tuple[Pairs, ...]]  # for each sound state, the pairs of the morphs so far


class Level(NamedTuple):
    """The morphs are those of `Derivation.morphs`."""

    rule: Template | None  # that wrote it; None for the lexical string
    morphs: tuple[tuple[str, ...], ...]

    @property
    def text(self) -> str:
        return normalize("NFC", "".join(symbol for morph in self.morphs for symbol in morph))


def levels(product: Product, derivation: Derivation) -> list[Level]:
    """The lexical string, and then the output of each rule that some sign of the word has.

    A rule applied if its level differs from the one before. The two-level rules turn the last
    level into the surface. Where several ways lead to one surface, this is one of them.
    """
    morphs = traced_pairs(product, derivation)
    signs = derivation.signs()
    templates = [rule for sign in signs for rule in sign.inflection.start.rules]
    templates += [span.template for _, step in derivation.morphs() for span in step.arc.within]
    run = {rule for morph in morphs for pair in morph for rule, _ in getattr(pair, "levels", ())}
    sounds, rules = product.sounds, list(run.intersection(templates))
    if isinstance(sounds, OrderedSounds):
        rules.sort(key=sounds.rank)
    return levels_of(morphs, rules)


def levels_of(morphs: Iterable[Pairs], rules: Sequence[Template]) -> list[Level]:
    """The levels of some traced morphs, for these rules in the order in which they apply."""
    columns = [[strings_of(pair, rules) for pair in morph] for morph in morphs]
    return [
        Level(rule, tuple(tuple(s for column in morph for s in column[n]) for morph in columns))
        for n, rule in enumerate((None, *rules))
    ]


def strings_of(pair: SymbolPair, rules: Iterable[Template]) -> list[tuple[str, ...]]:
    """What a traced pair has at the lexical level, and after each of these rules."""
    written = dict(pair.levels) if isinstance(pair, Traced) else {}
    strings: list[tuple[str, ...]] = [pair[:1] if pair[0] else ()]
    for rule in rules:
        strings.append(written.get(rule, strings[-1]))
    return strings


def traced_pairs(product: Product, derivation: Derivation) -> tuple[Pairs, ...]:
    """The pairs of each morph, with their levels."""
    if not isinstance(product.sounds, OrderedSounds):
        return tuple(step.pairs for _, step in derivation.morphs())
    traced = product.traced
    ends = _followed(traced, derivation, {traced.first_sound(derivation.inflection): ()})
    return next(trail for sound, trail in ends.items() if traced.sounds.accepts(sound))


def _followed(product: Product, sign: Derivation, trails: _Trails) -> _Trails:
    inflection = sign.inflection
    for arc, pairs, daughter in sign.steps:
        morph = product.sounds.morph(arc, inflection.start.rules, inflection.has_daughters)
        if daughter is not None:
            trails = {
                morph.ascend(sound, end): longer
                for sound, trail in trails.items()
                for end, longer in _followed(
                    product, daughter, {morph.descend(sound): trail}
                ).items()
            }
        else:
            trails = {sound: (*trail, ()) for sound, trail in trails.items()}
            for pair in pairs:
                trails = {
                    target: (*trail[:-1], (*trail[-1], traced))
                    for sound, trail in trails.items()
                    for traced, target in morph.steps(sound, pair[0])
                    if traced == pair
                }
            trails = {morph.close(sound): trail for sound, trail in trails.items()}
        trails.pop(DEAD, None)
    return trails
