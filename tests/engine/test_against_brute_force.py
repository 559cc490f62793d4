from itertools import product

from hypothesis import given, settings
from hypothesis import strategies as st

from tests.running import loaded

randoms = st.randoms(use_true_random=True)


VALUES = """
v := *top*. a := v. b := v. c := v. ab := a & b. c1 := c. c2 := c.
triple := *top* & [ F v, G v, H v ].
"""
BELOW = {"v": "v a b c ab c1 c2", "a": "a ab", "b": "b ab", "c": "c c1 c2"}
BELOW = {name: BELOW.get(name, name).split() for name in BELOW["v"].split()}
# A model gives each feature a node, and each node its most specific type.
MODELS = {
    tuple((node, types[node]) for node in nodes)
    for nodes in [(0, 0, 0), (0, 0, 1), (0, 1, 0), (0, 1, 1), (0, 1, 2)]
    for types in product(BELOW, repeat=3)
}


def description(random, depth):
    """A term, and the models that satisfy it."""
    one, other = random.sample(range(3), 2)
    x, y = random.choices(sorted(BELOW), k=2)
    f, g, name = "FGH"[one], "FGH"[other], random.randrange(10**9)
    if depth == 0:
        text, holds = random.choice(
            [
                (f"[ {f} {x} ]", lambda m: m[one][1] in BELOW[x]),
                (f"[ {f} !{x} ]", lambda m: m[one][1] not in BELOW[x]),
                (f"[ {f} {x} | {y} ]", lambda m: m[one][1] in BELOW[x] + BELOW[y]),
                (f"[ {f} #t{name}, {g} #t{name} ]", lambda m: m[one] == m[other]),
                (f"[ {f} #t{name}, {g} !#t{name} ]", lambda m: m[one] != m[other]),
                (
                    f"[ {f} ${name}({x} | {y}), {g} ${name}({y} | c) ]",
                    lambda m: (
                        (m[one][1] in BELOW[x] and m[other][1] in BELOW[y])
                        or (m[one][1] in BELOW[y] and m[other][1] in BELOW["c"])
                    ),
                ),
            ]
        )
        return text, set(filter(holds, MODELS))
    (a, left), (b, right) = (description(random, random.randrange(depth)) for _ in range(2))
    both = (f"({a} & {b})", left & right)
    return random.choice([both, both, (f"({a} | {b})", left | right), (f"!{a}", MODELS - left)])


@settings(max_examples=150)
@given(randoms)
def test_disjunction_negation_and_coreference_are_classical(tmp_path_factory, random):
    lexicon = loaded(tmp_path_factory.mktemp("values"), VALUES, None)
    (a, left), (b, right), (c, third) = (description(random, 3) for _ in range(3))
    term = f"triple & {a} & {b} & {c}"
    assert bool(lexicon.query(term)) == bool(left & right & third), term
    if left and right:
        general, specific = (lexicon.structure(f"triple & {text}") for text in (a, b))
        assert general.subsumes(specific) == (right <= left), (a, b)
        assert bool(general & specific) == bool(specific & general) == bool(left & right), (a, b)
