"""Random states and templates as text, each with its short words worked out on plain sets."""

from collections import defaultdict
from itertools import count, product
from typing import NamedTuple

LONGEST = 4
WORDS = frozenset("".join(w) for n in range(LONGEST + 1) for w in product("abz", repeat=n))
LETTERS = frozenset("abz")  # no edge names z


def then(left, right):
    return frozenset(a + b for a in left for b in right if len(a) + len(b) <= LONGEST)


def star(words):
    closed = frozenset({""})
    while (more := closed | then(closed, words)) != closed:
        closed = more
    return closed


class Automaton(NamedTuple):
    """An edge reads nothing, one symbol or two."""

    edges: dict[str, list[tuple[str, str]]]
    finals: set[str]

    def languages(self):
        found = {name: frozenset({""} if name in self.finals else ()) for name in self.edges}
        before = None
        while before != found:
            before = dict(found)
            for name, edges in self.edges.items():
                for label, target in edges:
                    found[name] |= then({label}, found[target])
        return found

    def size(self):
        """Its states, with one in the middle of each edge of two symbols."""
        return len(self.edges) + sum(len(e[0]) == 2 for edges in self.edges.values() for e in edges)


def automaton(random, labels=("", "a", "b", "a", "b", "ab"), states=(1, 4), edges=(0, 4)):
    names = [f"q{number}" for number in range(random.randint(*states))]
    arcs = {
        name: [(random.choice(labels), random.choice(names)) for _ in range(random.randint(*edges))]
        for name in names
    }
    return Automaton(arcs, {name for name in names if random.random() < 0.5 or not arcs[name]})


# How a lexicon may write the symbols a, b and z: what it defines, and how an edge names one.
SYMBOLS = {
    "strings": ("", '"{}"'),
    "named strings": ('a == "a". b == "b".', "{}"),
    "declared": ("symb := *top*. a := symb. b := symb. z := symb.", "{}"),
    "defined": (
        "symb := *top* & [ ID string ]."
        + "".join(f'{name} == symb & [ ID "{name.upper()}" ].' for name in "abz"),
        "{}",
    ),
    "defined pairs": ('a == [ LEX "a" ]. b == [ LEX "b", SURF string ].', "{}"),
    "declared pairs": (
        "symb := *top* & [ LEX string, SURF string ]."
        + "".join(f'{name} := symb & [ LEX "{name}", SURF "{name}" ].' for name in "abz"),
        "{}",
    ),
}


def own_configurations(random, symbol, declared_states):
    """The paper's (2) to (5), typed out in one of the ways that a reader might."""
    proto, sub = random.choice([("==", "=="), (":= *top* &", "=="), (":= *top* &", ":=")])
    sub = "==" if declared_states else sub  # or a state would need a subtype for each of the two
    edge, onward = random.choice([(f"{symbol} | undef", "config | undef"), ("*top*", "*top*")])
    word = random.choice(["symbols", "*list*"])
    return f"""
        *list* := *top*. *null* := *list*. *cons* := *list* & [ FIRST *top*, REST *list* ].
        undef := *top*.
        symbols == *null* | [ FIRST {symbol}, REST symbols ].
        proto-config {proto} [ EDGE {edge}, NEXT {onward}, INPUT {word} ].
        non-final-config {sub} proto-config & [ EDGE #1, NEXT.INPUT #2, INPUT < #1 . #2 > ].
        final-config {sub} proto-config & [ EDGE undef, NEXT undef, INPUT < > ].
        config == non-final-config | final-config.
        """


class Speller:
    """Writes an automaton down, choosing at random among all the ways to say each thing.

    `plain` keeps to EDGE, NEXT and INPUT. Otherwise edges are also templates and concatenations.
    """

    def __init__(self, random, *, plain=False, declared=False):
        self.random, self.plain, self.declared = random, plain, declared
        self.style = random.choice(sorted(SYMBOLS))
        self.is_own = random.random() < 0.3
        self.names = count(1)

    def text(self, automaton):
        preamble = SYMBOLS[self.style][0]
        lines = [preamble, ':include "std/automata".']
        if self.is_own:
            symbol = "symb" if "symb" in preamble else "*top*"
            lines[1] = own_configurations(self.random, symbol, self.declared)
        for name, edges in automaton.edges.items():
            cases = ["final-config"] * (name in automaton.finals) + self.cases(list(edges))
            self.random.shuffle(cases)
            frame = self.random.choice(["{}", "config & ( {} )", "proto-config & ( {} )"])
            frame = ":= proto-config & ( {} )" if self.declared else f"== {frame}"
            lines.append(f"{name} {frame.format(' | '.join(cases))}.")
        # A letter is a type only if some edge says so, and the automaton may have no edge b.
        lines.append(f"both == non-final-config & [ EDGE {self.symbols('ab')} ].")
        return "\n".join(lines)

    def symbols(self, letters):
        return " | ".join(map(SYMBOLS[self.style][1].format, letters))

    def cases(self, edges):
        self.random.shuffle(edges)
        cases = [self.long_edge(*edge) for edge in edges if len(edge[0]) == 2]
        cases += [target for label, target in edges if not label]
        rest = [edge for edge in edges if len(edge[0]) == 1]
        while rest:
            size = self.random.choice([1, len(rest), self.random.randint(1, len(rest))])
            cases.append(self.edges(rest[:size]) if size > 1 else self.edge(*rest[0]))
            rest = rest[size:]
        return cases

    def edge(self, label, target):
        symbol, tag = self.symbols(label), f"#t{next(self.names)}"
        ways = [
            f"non-final-config & [ EDGE {symbol}, NEXT {target} ]",
            f"[ NEXT {target} ] & [ EDGE {symbol} ] & non-final-config",
            f"config & [ INPUT < {symbol}, ... >, NEXT {target} ]",
            f"non-final-config & [ INPUT.FIRST {symbol}, NEXT config & {target} ]",
            f"non-final-config & [ EDGE {tag} & {symbol}, INPUT.FIRST {tag}, NEXT {target} ]",
        ]
        if not self.declared:
            ways.append(f"!(final-config | [ EDGE !{symbol} ] | [ NEXT !{target} ])")
        return self.random.choice([*ways, *self.as_wholes(label, target)])

    def long_edge(self, label, target):
        one, two = map(self.symbols, label)
        ways = [
            f"config & [ INPUT < {one}, {two}, ... >, NEXT.NEXT {target} ]",
            f"non-final-config & [ EDGE {one}, NEXT {self.edge(label[1], target)} ]",
        ]
        return self.random.choice([*ways, *self.as_wholes(label, target)])

    def as_wholes(self, label, target):
        if self.plain or self.declared:
            return []
        # Over pairs a template passes over insertions, so a state in it does not come last.
        ways = [] if "pairs" in self.style else [f"/ {' '.join(label)} {target} /"]
        if not self.is_own:
            ways.append(f"concatenation & [ FRONT / {{{label}}} /, BACK {target} ]")
        return ways

    def edges(self, edges):
        """Several edges in one matrix, perhaps with a union under EDGE or under NEXT."""
        by_label, by_target = defaultdict(list), defaultdict(list)
        for label, target in edges:
            by_label[label].append(target)
            by_target[target].append(label)
        rows = self.random.choice(
            [
                [(self.symbols(label), target) for label, target in edges],
                [(self.symbols(label), " | ".join(to)) for label, to in by_label.items()],
                [(self.symbols(labels), target) for target, labels in by_target.items()],
            ]
        )
        if len(rows) == 1 or self.random.random() < 0.3:
            matrices = " | ".join(f"[ EDGE {edge}, NEXT {onward} ]" for edge, onward in rows)
            return f"non-final-config & ( {matrices} )"
        name = next(self.names)
        edge, onward = (
            " | ".join(f"({cell})" for cell in side) for side in zip(*rows, strict=True)
        )
        return f"non-final-config & [ EDGE ${name}({edge}), NEXT ${name}({onward}) ]"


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


def term(random, named, depth=2, templates=True):
    if depth == 0 or random.random() < 0.25:
        if random.random() < 0.6 or not templates:
            return random.choice(sorted(named.items()))
        text, words = expression(random, named, random.randint(0, 3))
        return f"/ {text} /", words
    (a, left), (b, right) = (term(random, named, depth - 1, templates) for _ in range(2))
    return random.choice(
        [(f"({a} & {b})", left & right), (f"({a} | {b})", left | right), (f"!{a}", WORDS - left)]
    )
