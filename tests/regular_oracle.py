"""A brute-force reading of `Regular` trees, and strategies that draw random ones.

A word is a sequence of strings, or of (lexical, surface) pairs. A pair with a third item is
foreign: a scoped rule does not govern it.
"""

from functools import cache
from itertools import combinations_with_replacement, product

from hypothesis import strategies as st

from tfs.rules.regular import (
    ANY,
    EDGE,
    EMPTY,
    FOCUS,
    NOTHING,
    OWN,
    ZERO,
    Complement,
    Concatenation,
    Described,
    Ignoring,
    Intersection,
    Letter,
    Marker,
    Pair,
    Rule,
    Star,
    State,
    Symbols,
    Union,
    alternatives,
    context,
)

LETTERS = ("a", "b", "z")  # no drawn language names z
PAIRS = (("a", "a"), ("b", "b"), ("a", "b"), ("b", ZERO), (ZERO, "a"), ("z", "z"))


def words(symbols, longest):
    """Every word up to a length, shortest first."""
    return [word for size in range(longest + 1) for word in product(symbols, repeat=size)]


def letter(*names):
    return Letter(Symbols(frozenset(names)))


def pair(lexical, surface):
    return Pair(Symbols(frozenset({lexical})), Symbols(frozenset({surface})))


def is_governed(symbol):
    return isinstance(symbol, str) or len(symbol) == 2


def any_surface(centre):
    if isinstance(centre, Pair):
        return Pair(centre.lexical, Symbols(frozenset(), negated=True))
    return type(centre)(tuple(map(any_surface, centre.parts)))


def matcher(language, satisfies=None):
    """A test of words that follows the definitions, trying every split.

    `satisfies(description, symbol)` decides Described leaves.
    """
    known = {}

    def holds(node, word, open_states=frozenset()):
        if open_states:
            # A state met again on the same word adds nothing: the least fixed point.
            if (node, word) in open_states:
                return False
            open_states = frozenset(entry for entry in open_states if entry[1] == word)
        key = node, word, open_states
        verdict = known.get(key)
        if verdict is None:
            verdict = known[key] = decide(node, word, open_states)
        return verdict

    def sequence(parts, word, open_states):
        starts = {0}
        for part in parts[:-1]:
            starts = {
                end
                for start in starts
                for end in range(start, len(word) + 1)
                if holds(part, word[start:end], open_states)
            }
        return any(holds(parts[-1], word[start:], open_states) for start in starts)

    def remainders(word, ignored):
        """What is left of a word when strings of `ignored` are taken out."""
        left = [{()}] + [set() for _ in word]
        for start in range(len(word)):
            left[start + 1] |= {(*kept, word[start]) for kept in left[start]}
            for end in range(start + 1, len(word) + 1):
                if holds(ignored, word[start:end]):
                    left[end] |= left[start]
        return left[-1]

    def breaks(rule, before, stretch, after):
        """Whether one split of a word breaks a rule whose centre is no string pair."""
        centre, marked = rule.centre, (EDGE, *before, FOCUS, *after, EDGE)
        if rule.arrow in ("=>", "/<=") and not holds(centre, stretch):
            return False
        inside = any(holds(c, marked) for c in rule.contexts)
        inside = inside and not any(holds(c, marked) for c in rule.exceptions)
        neighbours = before[-1:] + after[:1]
        near = not rule.is_scoped or not neighbours or any(map(is_governed, neighbours))
        own = not rule.is_scoped or (all(map(is_governed, stretch)) if stretch else near)
        if holds(centre, stretch):
            return own and rule.arrow in (("/<=",) if inside else ("=>", "<=>"))
        if not inside or rule.arrow not in ("<=", "<=>"):
            return False
        sets = (part.lexical for part in alternatives(centre) if isinstance(part, Pair))
        inserts = any(ZERO in names and not negated for names, negated in sets)
        if not stretch and inserts:
            beside = [before[at:] for at in range(len(before) + 1)]
            beside += [after[:at] for at in range(len(after) + 1)]
            return own and not any(holds(centre, each) for each in beside)
        is_rival_insertion = inserts and near and [symbol[0] for symbol in stretch] == [ZERO]
        return (own or is_rival_insertion) and holds(open_centre(centre), stretch)

    open_centre = cache(any_surface)

    def decide(node, word, open_states):
        match node:
            case Marker():
                return word == (node,)
            case Letter() | Pair() | Described():
                return len(word) == 1 and _leaf_holds(node, word[0], satisfies)
            case Concatenation(parts):
                return sequence(parts, word, open_states) if parts else not word
            case Union(parts):
                return any(holds(part, word, open_states) for part in parts)
            case Intersection(parts):
                return all(holds(part, word, open_states) for part in parts)
            case Complement(part):
                return not holds(part, word, open_states)
            case Star(part):
                return not word or any(
                    holds(part, word[:cut], open_states) and holds(node, word[cut:])
                    for cut in range(1, len(word) + 1)
                )
            case Ignoring(part, ignored):
                return any(holds(part, rest) for rest in remainders(word, ignored))
            case Rule():
                cuts = combinations_with_replacement(range(len(word) + 1), 2)
                return not any(isinstance(symbol, Marker) for symbol in word) and not any(
                    breaks(node, word[:start], word[start:end], word[end:]) for start, end in cuts
                )
            case State():
                return holds(node.body, word, open_states | {(node, word)})
        raise TypeError(node)

    return lambda word: holds(language, tuple(word))


def _leaf_holds(leaf, symbol, satisfies):
    if isinstance(symbol, Marker):
        return False
    if leaf is OWN:
        return is_governed(symbol)
    if isinstance(leaf, Described):
        return satisfies(leaf.description, symbol)
    if isinstance(leaf, Letter):
        return leaf.symbols.holds(symbol) if isinstance(symbol, str) else leaf.symbols.negated
    return (
        isinstance(symbol, tuple)
        and leaf.lexical.holds(symbol[0])
        and leaf.surface.holds(symbol[1])
    )


def _sets(*names):
    return st.builds(Symbols, st.frozensets(st.sampled_from(names), max_size=2), st.booleans())


def _several(parts):
    return st.lists(parts, min_size=2, max_size=3).map(tuple)


letter_leaves = st.sampled_from([letter("a"), letter("b"), ANY]) | st.builds(
    Letter, _sets("a", "b")
)
pair_leaves = st.sampled_from([*(pair(*sides) for sides in PAIRS[:-1]), ANY]) | st.builds(
    Pair, _sets("a", "b", ZERO), _sets("a", "b", ZERO)
)


def expressions(leaves=letter_leaves, size=6):
    """Trees of every operator but rules and states."""
    return st.recursive(
        st.one_of(leaves, leaves.map(Star), st.sampled_from([EMPTY, NOTHING, ANY])),
        lambda parts: st.one_of(
            st.builds(Concatenation, _several(parts)),
            st.builds(Union, _several(parts)),
            st.builds(Intersection, _several(parts)),
            st.builds(Complement, parts),
            st.builds(Star, parts),
            st.builds(Ignoring, parts, parts),
        ),
        max_leaves=size,
    )


def rules(leaves=pair_leaves, centres=None):
    """A rule with word edges and exceptions. `centres` are made of pairs, and take any arrow."""
    sides = st.just(EMPTY) | expressions(leaves | st.just(EDGE), 3)
    one = st.builds(context, sides, sides)
    contexts, exceptions = (st.lists(one, min_size=n, max_size=n + 1).map(tuple) for n in (1, 0))
    arrows = st.sampled_from(["=>", "/<=", *(["<=", "<=>"] if centres is not None else [])])
    centres = leaves | expressions(leaves, 2) if centres is None else centres
    return st.builds(Rule, centres, arrows, contexts, exceptions, st.just(False))


@st.composite
def machines(draw, leaves=letter_leaves, most=4):
    """The first of some States that lead to each other through `| & !`, edges and ε-moves."""
    states = [State(f"q{index}", None) for index in range(draw(st.integers(1, most)))]
    # A move that consumes nothing never climbs a rank, and under a Complement it descends.
    ranks = [draw(st.integers(0, 2)) for _ in states]

    def body(rank, depth):
        kinds = ["edge", "edge", "move", "final"] + ["|", "|", "|", "&", "!"] * (depth > 0)
        kind = draw(st.sampled_from(kinds))
        near = [state for state, own in zip(states, ranks, strict=True) if own <= rank]
        if kind == "edge":
            return Concatenation((draw(leaves), body(2, depth - 1) if depth > 1 else target()))
        if kind == "move" and near:
            state = draw(st.sampled_from(near))
            return Concatenation((Star(draw(leaves)), state)) if draw(st.booleans()) else state
        if kind == "!":
            return Complement(body(rank - 1, depth - 1))
        if kind in "|&":
            parts = body(rank, depth - 1), body(rank, depth - 1)
            return Union(parts) if kind == "|" else Intersection(parts)
        return EMPTY

    def target():
        return draw(st.sampled_from(states))

    for state, rank in zip(states, ranks, strict=True):
        state.body = Union((body(rank, 2), body(rank, 2)))
    return states[0]


def languages(leaves=letter_leaves):
    """Any finite-state tree: expressions, rules, machines, and operators over them."""
    whole = st.one_of(expressions(leaves), rules(leaves), machines(leaves))
    return whole | expressions(whole, 2)
