"""What a rule's arrow means to the unifier: a list of things that no word may contain.

The paper spells out `+:e <=> {t,d} _ {s,t}` in this way, as its (19) to (21). Here it is two bans:
no +:e outside the context, and no other realization of + inside it. The backend reads arrows in
`rules.compiled.arrows`. The two modules share no code, so that the cross-check compares two
readings.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from tfs.rules import regular as r
from tfs.rules.regular import ALL_SYMBOLS, EMPTY, OWN, ZERO, Regular, SymbolPair

_Chain = tuple[r.Pair, ...]  # the pairs of one alternative of a string centre
_NOTHING_LEXICAL = r.just(ZERO)
_OWN_PAIRS = r.Concatenation((OWN, r.Star(OWN)))
_AT_OWN_PAIR = r.Union((r.context(r.EDGE, r.EDGE), r.context(EMPTY, OWN), r.context(OWN, EMPTY)))


class Ban(NamedTuple):
    """Forbids a string in a context, as "no +:0 between t and s" does.

    Formally, no word is `u s v` with s in `stretch` and `EDGE u FOCUS v EDGE` in `place`.
    """

    stretch: Regular
    place: Regular


def bans(rule: r.Rule) -> list[Ban]:
    """A word obeys the rule if it breaks none of these."""
    options = r.alternatives(rule.centre)
    chains = [chain for chain in map(_chain, options) if chain]
    as_whole = len(chains) == len(options) and any(isinstance(o, r.StringPair) for o in options)
    only_here = _strays(rule, chains) if as_whole else _misplaced(rule)
    always_here = _broken_chains(rule, chains) if as_whole else _misspelled(rule)
    match rule.arrow:
        case "=>":
            return [*only_here]
        case "<=":
            return [*always_here]
        case "<=>":
            return [*only_here, *always_here]
    return [*_ban(rule, rule.centre, _inside(rule))]


def _inside(rule: r.Rule, before: _Chain = (), after: _Chain = ()) -> Regular:
    """The places that a context has and no exception has. `before` and `after` are the parts of
    the centre that lie between the place and the context's two sides."""

    def any_of(contexts: tuple[Regular, ...]) -> Regular:
        if before or after:
            contexts = tuple(
                r.context(r.Concatenation((left, *before)), r.Concatenation((*after, right)))
                for left, right in map(r.sides, contexts)
            )
        return r.Union(contexts)

    return _without(any_of(rule.contexts), any_of(rule.exceptions))


def _ban(rule: r.Rule, stretch: Regular, place: Regular) -> Iterator[Ban]:
    """A ban, as far as the rule's scope reaches."""
    if not rule.is_scoped:
        yield Ban(stretch, place)
        return
    if stretch is not EMPTY:
        yield Ban(r.Intersection((stretch, _OWN_PAIRS)), place)
    if not _needs_a_symbol(stretch):
        yield Ban(r.Intersection((stretch, EMPTY)), r.Intersection((place, _AT_OWN_PAIR)))


def _misplaced(rule: r.Rule) -> Iterator[Ban]:
    """`=>`: the centre stands nowhere else."""
    yield from _ban(rule, rule.centre, r.Complement(_inside(rule)))


def _misspelled(rule: r.Rule) -> Iterator[Ban]:
    """`<=`: nothing else with the centre's lexical side stands in the context."""
    centre, inside = rule.centre, _inside(rule)
    rival = _without(_lexical_side(centre), centre)
    yield from _ban(rule, rival, inside)
    leaves = (option for option in r.alternatives(centre) if isinstance(option, r.Pair))
    if any(ZERO in leaf.lexical.names and not leaf.lexical.negated for leaf in leaves):
        # The rival of an insertion may be nothing at all, unless the insertion is next to it.
        unfilled = _without(inside, r.context(EMPTY, centre), r.context(centre, EMPTY))
        yield from _ban(rule, EMPTY, unfilled)
        if rule.is_scoped:  # a rival insertion counts whichever side of a junction it belongs to
            yield Ban(r.Intersection((r.INSERTION, rival)), r.Intersection((inside, _AT_OWN_PAIR)))


def _strays(rule: r.Rule, chains: list[_Chain]) -> Iterator[Ban]:
    """`=>` for `e:{ie}`: neither e:i nor 0:e stands anywhere but at its place in the string."""
    homes: dict[SymbolPair, list[Regular]] = {}
    for chain in chains:
        if not any(map(_changes, chain)):
            yield from _ban(rule, r.Concatenation(chain), r.Complement(_inside(rule)))
        for at, link in enumerate(chain):
            for change in _changes(link):
                homes.setdefault(change, []).append(_inside(rule, chain[:at], chain[at + 1 :]))
    for (lexical, surface), places in homes.items():
        pair = r.Pair(r.just(lexical), r.just(surface))
        yield from _ban(rule, pair, r.Complement(r.Union(tuple(places))))


def _broken_chains(rule: r.Rule, chains: list[_Chain]) -> Iterator[Ban]:
    """`<=` for `e:{ie}`: in the context, a lexical e begins the string, and the string ends."""
    inside = _inside(rule)
    splits = [(chain[:at], chain[at:]) for chain in chains for at in range(len(chain) + 1)]
    for chain in chains:
        stem = chain  # the chain without the insertions at its end
        while stem and stem[-1].lexical == _NOTHING_LEXICAL:
            stem = stem[:-1]
        if not stem:
            made = (r.context(r.Concatenation(a), r.Concatenation(b)) for a, b in splits)
            yield from _ban(rule, EMPTY, _without(inside, *made))
            continue
        alike = [(done, rest) for done, rest in splits if len(done) == len(stem)]
        longer = [
            (d, rest) for d, rest in alike if any(p.lexical != _NOTHING_LEXICAL for p in rest)
        ]
        whole = (r.Concatenation(done) for done, rest in alike if (done, rest) not in longer)
        rival = _without(_lexical_side(r.Concatenation(stem)), *whole)
        yield from _ban(rule, _without(rival, *(r.Concatenation(d) for d, _ in longer)), inside)
        # In `g:j | {gu}:g`, g:g is no rival of g:j only where the longer string applies.
        for start, _ in longer:
            applies = (_inside(rule, (), rest) for done, rest in longer if _are_alike(done, start))
            begun = r.Intersection((rival, r.Concatenation(start)))
            yield from _ban(rule, begun, _without(inside, *applies))
        # Whoever governs the stem answers for the insertions after it.
        own = [r.Intersection((link, OWN)) if rule.is_scoped else link for link in stem]
        for size in range(len(stem), len(chain)):
            endings = (rest for done, rest in splits if _are_alike(done, chain[:size]))
            goes_on = (r.context(EMPTY, r.Concatenation(rest)) for rest in endings)
            so_far = r.Concatenation((*own, *chain[len(stem) : size]))
            yield Ban(so_far, _without(inside, *goes_on))


def _chain(option: Regular) -> _Chain:
    """The pairs of `a:b` or `e:{ie}`. Any other language has none."""
    links = option.parts if isinstance(option, r.StringPair) else (option,)
    return tuple(link for link in links if isinstance(link, r.Pair))


def _changes(link: r.Pair) -> list[SymbolPair]:
    """The pairs that it spells out, apart from identity pairs."""
    if link.lexical.negated or link.surface.negated:
        return []
    above, below = sorted(link.lexical.names), sorted(link.surface.names)
    return [(lexical, surface) for lexical in above for surface in below if lexical != surface]


def _are_alike(one: _Chain, other: _Chain) -> bool:
    return len(one) == len(other) and all(
        a.lexical == b.lexical and a.surface == b.surface for a, b in zip(one, other, strict=True)
    )


def _lexical_side(centre: Regular) -> Regular:
    """The centre with each surface symbol left open."""
    if isinstance(centre, r.Pair):
        return r.Pair(centre.lexical, ALL_SYMBOLS)
    parts = tuple(map(_lexical_side, centre.children))
    return r.Union(parts) if isinstance(centre, r.Union) else r.Concatenation(parts)


def _needs_a_symbol(stretch: Regular) -> bool:
    """True only if the language plainly lacks the empty string."""
    match stretch:
        case r.Union(parts):
            return all(map(_needs_a_symbol, parts))
        case r.Concatenation(parts) | r.Intersection(parts):
            return any(map(_needs_a_symbol, parts))
    return isinstance(stretch, r.Letter | r.Pair | r.Described)


def _without(language: Regular, *others: Regular) -> Regular:
    return r.Intersection((language, r.Complement(r.Union(others))))
