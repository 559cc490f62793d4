"""The scope of a rule: its centre lies in the morphs that it governs, and its contexts see all.

In *Stadt-häuser* the umlaut rule came with *Haus*, so it neither demands nor allows *Städt-*.
"""

from __future__ import annotations

from dataclasses import replace

from tfs.rules.regular.nodes import Ignoring, Intersection, Regular, Rule, Star
from tfs.rules.regular.replacements import Replacement


def centred(language: Regular) -> tuple[Regular | None, Regular | None]:
    """The top-level conjuncts that are rules with a centre, and the other conjuncts.

    Either is None if there are no such conjuncts, and then the other is `language` itself.
    """
    if isinstance(language, Rule | Replacement):
        return language, None
    halves = [centred(conjunct) for conjunct in _conjuncts(language)]
    rules = [rule for rule, _ in halves if rule is not None]
    others = [other for _, other in halves if other is not None]
    if not rules or not others:
        return (language, None) if rules else (None, language)
    return _rejoined(language, rules), _rejoined(language, others)


def scoped(language: Regular) -> Regular:
    """The language with the centres of its top-level rules restricted to governed pairs (OWN).

    A stretch is governed if all its pairs are. An empty one is governed if the pair before or
    after it is, or if the word is empty. Whether an obligatory insertion was made is judged
    whoever governs the inserted pair, since at a junction it may belong to either side.
    """
    if isinstance(language, Rule):
        return replace(language, is_scoped=True)
    conjuncts = _conjuncts(language)
    changed = [scoped(conjunct) for conjunct in conjuncts]
    return language if tuple(changed) == conjuncts else _rejoined(language, changed)


def _conjuncts(language: Regular) -> tuple[Regular, ...]:
    """Those of an intersection. A language that is blind to some pairs has one: what it says of
    the others. One-sided templates are blind to insertions, and twolc rules to diacritics."""
    match language:
        case Intersection(parts):
            return parts
        case Ignoring(Intersection((seen, Star()))):
            return (seen,)
    return ()


def _rejoined(language: Regular, conjuncts: list[Regular]) -> Regular:
    """`language` with other conjuncts in place of its own."""
    whole = conjuncts[0] if len(conjuncts) == 1 else Intersection(tuple(conjuncts))
    if not isinstance(language, Ignoring):
        return whole
    _, only_seen_pairs = language.part.children
    return Ignoring(Intersection((whole, only_seen_pairs)), language.ignored)
