"""Two-level rules that change a string as a whole, such as `e:{ie} <=> _ C %+`.

Such a centre is several pairs, here e:i 0:e, and each becomes feasible by itself. So each is
restricted to its place in the string; the restriction of the whole would leave the parts free.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import product

from tfs.rules import regular as r
from tfs.rules.regular import ALL_SYMBOLS, ZERO, Regular, SymbolPair

String = Sequence[r.Pair]
# The rule's `where` for a focus that has these pairs of the centre before it and after it.
Where = Callable[[String, String], Regular]


def restrictions(strings: Sequence[String], where: Where) -> Iterator[Regular]:
    """The arrow `=>`, for a centre that is any of these strings."""
    places: dict[SymbolPair, list[Regular]] = {}
    for string in strings:
        changes = [
            (pair, at)
            for at, leaf in enumerate(string)
            if not leaf.lexical.negated and not leaf.surface.negated
            for pair in sorted(product(leaf.lexical.names, leaf.surface.names))
            if pair[0] != pair[1]
        ]
        for pair, at in changes:
            places.setdefault(pair, []).append(where(string[:at], string[at + 1 :]))
        if not changes:
            yield r.Restriction(_joined(string), where((), ()))
    for pair, contexts in places.items():
        yield r.Restriction(r.Pair(*map(r.just, pair)), r.Union(tuple(contexts)))


def coercions(strings: Sequence[String], where: Where) -> Iterator[Regular]:
    """The arrow `<=`: the lexical side is not realized otherwise, nor only in part."""
    context = where((), ())
    cuts = [(string, at) for string in strings for at in range(len(string) + 1)]
    under_way = r.Union(tuple(r.context(_joined(s[:at]), _joined(s[at:])) for s, at in cuts))
    begun = r.Union(tuple(_joined(string[:at]) for string, at in cuts))
    for string in strings:
        read = max((at for at, p in enumerate(string, 1) if p.lexical != r.just(ZERO)), default=0)
        if not read:
            yield r.Prohibition(r.EMPTY, r.Intersection((context, r.Complement(under_way))))
            continue
        lexical = _joined([r.Pair(leaf.lexical, ALL_SYMBOLS) for leaf in string[:read]])
        yield r.Prohibition(r.Intersection((lexical, r.Complement(begun))), context)
        for end in range(read, len(string)):
            # Another of the strings may begin alike, and go on otherwise or end here.
            rests = (
                other[end:] for other in strings if _sides(other[:end]) == _sides(string[:end])
            )
            finished = r.context(r.EMPTY, r.Union(tuple(map(_joined, rests))))
            yield r.Prohibition(
                _joined(string[:end]), r.Intersection((context, r.Complement(finished)))
            )


def _joined(string: String) -> Regular:
    return r.Concatenation(tuple(string))


def _sides(string: String) -> list[tuple[r.Symbols, r.Symbols]]:
    return [(leaf.lexical, leaf.surface) for leaf in string]
