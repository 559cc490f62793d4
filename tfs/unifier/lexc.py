"""The unifier's reading of lexc: a continuation class is a recursive type, and a flag a feature.

The entries `cat N ;` and `+Pl:s # ;` come to this, with INPUT the word or the analysis asked about:

    root == [ INPUT < "c", "a", "t" . #in >, UPPER < "c", "a", "t" . #up >,
              LOWER < "c", "a", "t" . #low >, FLAGS #flags,
              NEXT n & [ INPUT #in, UPPER #up, LOWER #low, FLAGS #flags ] ].
    n == [ INPUT < "s" . #in >, UPPER < "+Pl" . #up >, LOWER < "s" . #low >, … NEXT end & … ].

A class is the disjunction of its entries. `@R.CASE.GEN@` unifies FLAGS with `[ CASE "GEN" ]`, and
`@P.CASE.GEN@` hands on other FLAGS that have it. The types are written for each question, from the
entries that could stand in it. The rules then judge each solution's LOWER, as state types.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from functools import cache, cached_property, partial
from itertools import islice
from pathlib import Path
from typing import NamedTuple
from unicodedata import normalize

from tfs.analyses import Analysis, plain
from tfs.forms import Forms
from tfs.graphs import closure, predecessors
from tfs.limits import limit
from tfs.logic.grammar import Grammar
from tfs.logic.reading import Situation
from tfs.logic.solver import Search
from tfs.logic.store import Node
from tfs.logic.theory import Theory
from tfs.rules.regular import ZERO, RuleSet, SymbolPair
from tfs.rules.scripts import Span
from tfs.rules.shapes import follow
from tfs.rules.spelling import Speller
from tfs.rules.splitting import FLAG
from tfs.syntax.document import Document
from tfs.syntax.lexc import ANALYSIS, GENERATION, WORD_END, Entry, LexcTree
from tfs.syntax.source import Source
from tfs.syntax.tdl import parse_term, statements
from tfs.syntax.terms import Definition
from tfs.words.flags import Flag
from tfs.words.lexc.regexes import UNLIKE, regexes_of
from tfs.words.lexc.symbols import OTHER, OTHER_NAME, Symbols

_Place = tuple[int, Situation]  # in a word, and in the state types of the rules
_SOLUTIONS_A_RESULT = 10

_TYPES = """
list := *top*. cons := list & [ FIRST *top*, REST list ]. null := list.
morph := *top* & [ INPUT list, UPPER list, LOWER list, FLAGS *top*, NEXT *top* ].
"""


class Step(NamedTuple):
    """An entry, or one arc of its regular expression. The strings are in codes, flags included."""

    upper: str
    lower: str
    following: str
    entry: Entry


class LexcTypes:
    """`speller` is the unifier's reading of the sound rules."""

    def __init__(self, tree: LexcTree, rules: RuleSet, speller: Speller) -> None:
        self.root = tree.root
        self.symbols = Symbols(tree, {lexical for lexical, _ in rules.pairs})
        self._tree = tree
        self._rules = rules
        self._speller = speller
        self._realize = cache(partial(speller.realizations, rules))
        self._feasible = cache(self._pairs_of)

    @cached_property
    def steps(self) -> dict[str, list[Step]]:
        """Those of each class. A state of a regular expression counts as a class."""
        symbols, steps = self.symbols, dict[str, list[Step]]()
        regexes = regexes_of(self._tree, symbols, self._rules.pairs)
        for name, each in self._tree.classes.items():
            entries = [entry for entry in each.entries if not entry.regex]
            upper = symbols.coded(entry.upper for entry in entries).split("\n")
            lower = symbols.coded(entry.lower for entry in entries).split("\n")
            steps[name] = [*map(Step, upper, lower, (e.continuation for e in entries), entries)]
            for entry in each.entries:
                if entry.regex:
                    acceptor, stem = regexes.compile(entry.regex, entry.source), len(steps)
                    steps[name].append(Step("", "", f"{stem} 0", entry))
                    for state, is_final in enumerate(acceptor.finals):
                        row = [Step("", "", entry.continuation, entry)] * is_final
                        for label, target in acceptor.arcs(state):
                            above, below = map(symbols.code, regexes.pairs[label])
                            row.append(Step(above, below, f"{stem} {target}", entry))
                        steps[f"{stem} {state}"] = row
        return steps

    def analyze(self, word: str) -> Forms:
        letters = normalize("NFD", word)
        spelled = self._spelled(letters, word)
        found, more = self._solve(letters, lambda name: spelled.get(name, ()), ANALYSIS)
        kept = set()
        for marked, lexical in found:
            surfaces, is_endless = self._forms(lexical)
            kept.update([marked] if word in surfaces else [])
            more |= is_endless and word not in surfaces
        return Forms((Analysis.of(marked, word) for marked in sorted(kept)), more)

    def generate(self, analysis: str) -> Forms:
        def readings(name: str) -> Iterator[tuple[Step, str]]:
            for step in self._serving(name, analysis, GENERATION):
                if (text := self._shown(step.upper)) in analysis:
                    yield step, text

        found, more = self._solve(analysis, readings, GENERATION)
        rows = set[tuple[int, str, str]]()
        for marked, lexical in found:
            surfaces, is_endless = self._forms(lexical)
            rows.update((len(form), form, marked) for form in surfaces)
            more |= is_endless
        return Forms((Analysis.of(marked, form) for _, form, marked in sorted(rows)), more)

    def _shown(self, upper: str) -> str:
        return plain(self.symbols.analyses(upper)) if upper and max(upper) > "\uffff" else upper

    def _forms(self, lower: str) -> tuple[list[str], bool]:
        symbols = self.symbols.symbols(self.symbols.lexical(lower))
        surfaces, more = self._realize(tuple(OTHER_NAME if s == OTHER else s for s in symbols))
        return [normalize("NFC", FLAG.sub("", surface)) for surface in surfaces], more

    # The entries that could stand in a question

    @cached_property
    def _codes(self) -> set[str]:
        """Those of the lower sides."""
        return set("".join(step.lower for row in self.steps.values() for step in row))

    def _serving(self, name: str, text: str, direction: int) -> Iterator[Step]:
        for step in self.steps.get(name, ()):
            if step.entry.serves & direction:
                yield from self._instances(step, text, direction) if step.entry.regex else [step]

    def _instances(self, step: Step, text: str, direction: int) -> list[Step]:
        """Where the side that is read has any unnamed symbol, each such that the text has."""
        other, is_copy = self.symbols.code(OTHER), step.upper == step.lower
        if step.lower == self.symbols.code(UNLIKE[1]):
            step = step._replace(lower=other)
        if (step.lower if direction == ANALYSIS else step.upper) != other:
            return [step]
        letters = set(text) - self._codes - {side for pair in self._rules.pairs for side in pair}
        return [
            step._replace(
                upper=letter if is_copy or direction == GENERATION else step.upper,
                lower=letter if is_copy or direction == ANALYSIS else step.lower,
            )
            for letter in letters
        ]

    def _pairs_of(self, code: str) -> list[tuple[SymbolPair, str]]:
        """The feasible pairs of a symbol, each with what it adds to a word in NFD."""
        symbol = self.symbols.spelled.get(code, code)
        pairs = {(symbol, symbol), *(pair for pair in self._rules.pairs if pair[0] == symbol)}
        pairs.discard((ZERO, ZERO))
        return [(pair, normalize("NFD", FLAG.sub("", pair[1]))) for pair in sorted(pairs)]

    def _spelled(self, letters: str, word: str) -> dict[str, list[tuple[Step, str]]]:
        """The entries of each class that may be in a word, each with its stretch of the word.

        The rules have their say at once. Where most letters can be deleted, as in Faroese, the
        feasible pairs alone would let in a whole lexicon, and compounds without end.
        """
        speller, seen = self._speller, {self.symbols.lexical(code) for code in self._codes}
        absent = {c for c in seen if c and not any(t in letters for _, t in self._feasible(c))}
        absent -= {self.symbols.code(OTHER), self.symbols.code(UNLIKE[1])}

        def steps(place: _Place, code: str) -> Iterator[_Place]:
            for pair, text in self._feasible(code):
                if letters.startswith(text, place[0]) and (after := speller.after(place[1], pair)):
                    yield place[0] + len(text), after

        @cache
        def ends(start: _Place, lexical: str) -> set[_Place]:
            before = ends(start, lexical[:-1]) if lexical else ()
            if lexical and not before:
                return set()
            places = {end for place in before for end in steps(place, lexical[-1])}
            return closure(places if lexical else [start], lambda place: steps(place, ZERO))

        @cache
        def candidates(name: str) -> list[tuple[Step, str]]:
            possible = (
                s for s in self._serving(name, word, ANALYSIS) if absent.isdisjoint(s.lower)
            )
            return [(step, self.symbols.lexical(step.lower)) for step in possible]

        edges: dict[tuple[str, _Place], list[tuple[Step, tuple[str, _Place]]]] = {}

        def following(node: tuple[str, _Place]) -> list[tuple[str, _Place]]:
            edges[node] = [
                (step, (step.following, end))
                for step, lexical in candidates(node[0])
                for end in ends(node[1], lexical)
            ]
            return [target for _, target in edges[node]]

        start = speller.start(Span(tuple(rule.language for rule in self._rules.rules)))
        nodes = closure([(self.root, (0, start))] if start else [], following)
        finals = [n for n in nodes if (n[0], n[1][0]) == (WORD_END, len(letters))]
        sources = predecessors({node: [to for _, to in row] for node, row in edges.items()})
        live = closure([n for n in finals if speller.may_end(n[1][1])], sources.__getitem__)
        found: dict[str, dict[object, tuple[Step, str]]] = {}
        for name, (position, situation) in live:
            for step, target in edges[name, (position, situation)]:
                if target in live:
                    text = letters[position : target[1][0]]
                    found.setdefault(name, {})[step[:3], text] = step, text
        return {name: list(row.values()) for name, row in found.items()}

    # The types

    def _solve(
        self,
        text: str,
        readings: Callable[[str], Iterable[tuple[Step, str]]],
        direction: int,
    ) -> tuple[set[tuple[str, str]], bool]:
        """The marked analysis and the lower string of each solution, and whether there are more."""
        rows: dict[str, list[tuple[Step, str]]] = {WORD_END: []}

        def following(name: str) -> set[str]:
            rows[name] = list(readings(name))
            return {step.following for step, _ in rows[name]}

        closure([self.root], following)
        sources = predecessors({name: {s.following for s, _ in row} for name, row in rows.items()})
        live = closure([WORD_END], sources.__getitem__)
        if self.root not in live:
            return set(), False
        writer = _Writer(sorted(live))
        for name in sorted(live - {WORD_END}):
            kept = (row for row in rows[name] if row[0].following in live)
            read = ((s, t, s.lower if direction == ANALYSIS else s.upper) for s, t in kept)
            writer.add(name, [(s, t, self.symbols.flags_of(side)) for s, t, side in read])
        source = Source("<lexc>", writer.text())
        definitions = [each for each in statements(source) if isinstance(each, Definition)]
        theory = Theory(Grammar(Document(Path(source.name), definitions)))
        question = theory.formula(*parse_term(writer.question(self.root, text)))
        most = _SOLUTIONS_A_RESULT * limit("results")
        solutions = list(islice(Search(theory, question).solutions(), most + 1))
        found = {
            (_string(theory, s.root, "UPPER"), _string(theory, s.root, "LOWER")) for s in solutions
        }
        return {(self.symbols.analyses(upper), lower) for upper, lower in found}, len(
            solutions
        ) > most


class _Writer:
    """Classes as TDL. Names and symbols are written as numbers, so that none needs an escape."""

    def __init__(self, classes: list[str]) -> None:
        self._types = {name: f"class-{number}" for number, name in enumerate(classes)}
        self._classes: dict[str, list[tuple[Step, str, tuple[Flag, ...]]]] = {}
        self._features: dict[str, str] = {}
        self._values: dict[str, int] = {}

    def add(self, name: str, entries: list[tuple[Step, str, tuple[Flag, ...]]]) -> None:
        self._classes[name] = entries
        for _, feature, value in (flag for *_, flags in entries for flag in flags):
            self._features.setdefault(feature, f"F{len(self._features)}")
            self._values.setdefault(value, len(self._values))

    def question(self, root: str, text: str) -> str:
        unset = "".join(f', FLAGS.{feature} "unset"' for feature in self._features.values())
        return f"morph & {self._types[root]} & [ INPUT {_list(text, 'null')}{unset} ]"

    def text(self) -> str:
        features = ", ".join(f"{feature} string" for feature in self._features.values())
        lines = [_TYPES, f"flags := *top* & [ {features} ]." if features else ""]
        lines.append(f"{self._types[WORD_END]} == [ INPUT null, UPPER null, LOWER null ].")
        for name, entries in self._classes.items():
            lines.append(f"{self._types[name]} == {' | '.join(self._entries(entries))}.")
        return "\n".join(lines)

    def _entries(self, entries: list[tuple[Step, str, tuple[Flag, ...]]]) -> Iterator[str]:
        for n, (step, text, flags) in enumerate(entries):
            lists = ("INPUT", text), ("UPPER", step.upper), ("LOWER", step.lower)
            own = ", ".join(f"{name} {_list(items, f'#{name}{n}')}" for name, items in lists)
            rest = ", ".join(f"{name} #{name}{n}" for name, _ in lists)
            term = f"{self._types[step.following]} & [ {rest} ]"
            for place, flag in reversed([*enumerate(flags)]):
                before, after = self._flag(flag, f"#f{n}-{place}")
                term = f"[ FLAGS {before}, NEXT {term} & [ FLAGS {after} ] ]"
            yield f"[ {own}, FLAGS #f{n}, NEXT {term} & [ FLAGS #f{n} ] ]"

    def _flag(self, flag: Flag, tag: str) -> tuple[str, str]:
        """What the flags are before this one, and after it."""
        feature, value = self._features[flag.feature], self._values[flag.value]
        own = f'"is {value}"' if flag.value else '!"unset"'
        if flag.operator in "RD":
            wanted = own if flag.operator == "R" else own[1:] if own[0] == "!" else f"!{own}"
            return f"{tag} & [ {feature} {wanted} ]", tag
        kept = [f"{other} {tag}-{other}" for other in self._features.values() if other != feature]
        new = {"N": f'"not {value}"', "C": '"unset"'}.get(flag.operator, f'"is {value}"')
        negated = (f'"not {other}"' for other in self._values.values() if other != value)
        old = " | ".join(['"unset"', new, *negated]) if flag.operator == "U" else "string"
        others = "".join(f", {row}" for row in kept)
        return f"[ {feature} {old}{others} ]", f"[ {feature} {new}{others} ]"


def _list(items: str, rest: str) -> str:
    written = ", ".join(f'"{ord(item)}"' for item in items)
    return f"< {written} . {rest} >" if items else rest


def _string(theory: Theory, root: Node, name: str) -> str:
    grammar = theory.grammar
    own, first, rest = map(grammar.features.find, (name, "FIRST", "REST"))
    node, codes = follow(root, [own]), []
    while item := follow(node, [first]):
        codes.append(chr(int(grammar.hierarchy.name(item.type).strip('"'))))
        node = follow(node, [rest])
    return "".join(codes)
