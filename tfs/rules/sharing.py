"""Keeps a rule for a string from contradicting a rule for one of that string's pairs.

`{ck}:k` is the pairs c:k k:0, so its arrow `=>` would forbid k:0 anywhere else. A rule
`k:0 <=> _ n` would likewise forbid the k:0 in *ck*. But the two are about different things. Where a
word has both, each is rewritten to allow k:0 in the other's contexts too.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import product

from tfs.rules import regular as r
from tfs.rules.constraints import Pending, Reading
from tfs.rules.regular import ZERO, Regular, SymbolPair

_Places = dict[SymbolPair, list[Regular]]  # the contexts in which a rule allows each of its pairs


def sharing_pairs(templates: tuple[Pending, ...]) -> tuple[Pending, ...]:
    """The templates on one list of a word. Those that share no pair are the same objects."""
    rules = [rule for each in templates for rule in _restrictions(each.language)]
    if not any(map(_is_long, rules)):
        return templates
    places = {rule: _places(rule) for rule in rules}
    widened = {}
    for rule, own in places.items():
        others = [places[o] for o in places if o is not rule and (_is_long(o) or _is_long(rule))]
        more = {pair: [one for each in others for one in each.get(pair, ())] for pair in own}
        if any(more.values()):
            widened[rule] = r.Intersection(tuple(_widened(rule, own, more)))
    return tuple(
        each
        if widened.keys().isdisjoint(_restrictions(each.language))
        else Pending(partial(_rewritten, each.reading, widened), each.origin)
        for each in templates
    )


def _restrictions(language: Regular) -> Iterator[r.Rule]:
    """A template's rules that keep some pairs or strings of pairs to their contexts."""
    if isinstance(language, r.Intersection):
        for part in language.parts:
            yield from _restrictions(part)
    elif (
        isinstance(language, r.Rule)
        and language.arrow in ("=>", "<=>")
        and all(isinstance(o, r.Pair | r.StringPair) for o in r.alternatives(language.centre))
    ):
        yield language


def _links(option: Regular) -> list[r.Pair]:
    return [link for link in option.children or (option,) if isinstance(link, r.Pair)]


def _is_long(rule: r.Rule) -> bool:
    strings = map(_links, r.alternatives(rule.centre))
    return any(sum(link.lexical != r.just(ZERO) for link in links) > 1 for links in strings)


def _changes(link: r.Pair) -> list[SymbolPair]:
    if link.lexical.negated or link.surface.negated:
        return []
    return sorted((a, b) for a, b in product(link.lexical.names, link.surface.names) if a != b)


def _places(rule: r.Rule) -> _Places:
    found: _Places = {}
    for links in map(_links, r.alternatives(rule.centre)):
        for at, link in enumerate(links):
            inside, outside = (
                r.Union(tuple(_around(each, links[:at], links[at + 1 :]) for each in contexts))
                for contexts in (rule.contexts, rule.exceptions)
            )
            place = r.Intersection((inside, r.Complement(outside))) if rule.exceptions else inside
            for pair in _changes(link):
                found.setdefault(pair, []).append(place)
    return found


def _around(context: Regular, before: list[r.Pair], after: list[r.Pair]) -> Regular:
    """The context of one pair of a string, given that of the string."""
    if not before and not after:
        return context
    left, right = r.sides(context)
    return r.context(r.Concatenation((left, *before)), r.Concatenation((*after, right)))


def _widened(rule: r.Rule, own: _Places, more: _Places) -> Iterator[Regular]:
    if rule.arrow == "<=>":
        yield replace(rule, arrow="<=")
    leaves = {pair: r.Pair(*map(r.just, pair)) for pair in own}
    for pair, leaf in leaves.items():
        yield r.Rule(leaf, "=>", (*own[pair], *more[pair]))
    # What is left of the centre changes nothing, or names no one pair: `{ab}:{ab}`, `a:`.
    options = r.alternatives(rule.centre)
    if any(isinstance(option, r.StringPair) for option in options):
        rest = [option for option in options if not any(map(_changes, _links(option)))]
    else:
        rest = [r.Intersection((rule.centre, r.Complement(r.Union(tuple(leaves.values())))))]
    yield from (replace(rule, centre=option, arrow="=>") for option in rest)


def _rewritten(reading: Reading, widened: dict[r.Rule, r.Intersection]) -> Reading:
    def rewrite(node: Regular) -> Regular:
        if isinstance(node, r.Intersection):
            return r.Intersection(tuple(map(rewrite, node.parts)))
        return widened.get(node, node) if isinstance(node, r.Rule) else node

    return reading._replace(language=rewrite(reading.language))
