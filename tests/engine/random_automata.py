"""Random states and templates as text, each with its short words worked out on plain sets."""

from itertools import product

LONGEST = 4
WORDS = frozenset("".join(w) for n in range(LONGEST + 1) for w in product("abz", repeat=n))
LETTERS = frozenset("abz")  # nothing names z


def then(left, right):
    return frozenset(a + b for a in left for b in right if len(a) + len(b) <= LONGEST)


def star(words):
    closed = frozenset({""})
    while (more := closed | then(closed, words)) != closed:
        closed = more
    return closed


def states(random):
    """Definitions with ε-moves, cycles and edges of two symbols; and each state's words."""
    names = [f"q{number}" for number in range(random.randint(1, 4))]
    labels = ["", "a", "b", "a", "b", "ab"]
    edges = {
        name: [(random.choice(labels), random.choice(names)) for _ in range(random.randint(0, 3))]
        for name in names
    }
    finals = {name for name in names if random.random() < 0.5 or not edges[name]}
    languages = {name: frozenset({""} if name in finals else ()) for name in names}
    before = None
    while before != languages:
        before = dict(languages)
        for name in names:
            for label, target in edges[name]:
                languages[name] |= then({label}, languages[target])

    def written(label, target):
        if len(label) == 2:
            return f'config & [ INPUT < "a", "b", ... >, NEXT.NEXT {target} ]'
        return f'non-final-config & [ EDGE "{label}", NEXT {target} ]' if label else target

    lines = []
    for name in names:
        cases = ["final-config"] * (name in finals) + [written(*edge) for edge in edges[name]]
        lines.append(f"{name} == config & ( {' | '.join(cases)} ).")
    return "\n".join(lines), languages


def expression(random, named, depth):
    if depth == 0 or random.random() < 0.2:
        leaves = {"a": {"a"}, "b": {"b"}, "?": LETTERS, "0": {""}, "\\a": {"b", "z"}, **named}
        text = random.choice(sorted(leaves))
        return text, frozenset(leaves[text])
    (a, left), (b, right) = (expression(random, named, depth - 1) for _ in range(2))
    text, words = random.choice(
        [
            (f"{a} {b}", lambda: then(left, right)),
            (f"{a} {b}", lambda: then(left, right)),
            (f"{a} | {b}", lambda: left | right),
            (f"{a} & {b}", lambda: left & right),
            (f"{a} - {b}", lambda: left - right),
            (f"~{a}", lambda: WORDS - left),
            (f"${a}", lambda: frozenset(w for w in WORDS if any(part in w for part in left))),
            (f"{a}*", lambda: star(left)),
            (f"{a}+", lambda: then(left, star(left))),
            (f"{a}^2", lambda: then(left, left)),
            (f"({a})", lambda: left | {""}),
        ]
    )
    return f"[{text}]", words()


def term(random, named, depth=2):
    if depth == 0 or random.random() < 0.25:
        if random.random() < 0.6:
            return random.choice(sorted(named.items()))
        text, words = expression(random, named, random.randint(0, 3))
        return f"/ {text} /", words
    (a, left), (b, right) = (term(random, named, depth - 1) for _ in range(2))
    return random.choice(
        [(f"({a} & {b})", left & right), (f"({a} | {b})", left | right), (f"!{a}", WORDS - left)]
    )
