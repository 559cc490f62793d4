"""A lexc file and its sound rules as a word graph.

State 0 is the end of the word. The continuation classes follow, in the order of the files, and then
the states inside regular expressions. An entry whose continuation is not defined has no arc.
"""

from __future__ import annotations

from array import array
from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

from tfs.analyses import ANY_LETTER
from tfs.errors import Location
from tfs.rules.regular import SymbolPair
from tfs.syntax.collector import collector_paused
from tfs.syntax.lexc import ANALYSIS, GENERATION, WORD_END, Entry, LexcTree
from tfs.words import graph as g
from tfs.words.flags import Flag
from tfs.words.lexc.regexes import UNLIKE, Regexes, regexes_of
from tfs.words.lexc.symbols import OTHER, Symbols

EXIT = 0


class SoundRules(NamedTuple):
    """The rules of some twolc files, with all the pairs that they make feasible."""

    templates: tuple[g.Template, ...] = ()
    pairs: frozenset[SymbolPair] = frozenset()


def build_graph(
    tree: LexcTree,
    rules: SoundRules = SoundRules(),  # noqa: B008
    exempt: Mapping[str, Collection[str]] | None = None,
) -> g.WordGraph:
    """`exempt` names, for some classes, the rules that do not govern their entries."""
    with collector_paused():
        return _Builder(tree, rules, exempt or {}).graph()


class _Builder:
    def __init__(
        self, tree: LexcTree, rules: SoundRules, exempt: Mapping[str, Collection[str]]
    ) -> None:
        self._tree = tree
        self._rules = rules
        self._exempt = exempt
        self._ruled = {lexical for lexical, _ in rules.pairs}
        self._symbols = Symbols(tree, self._ruled)
        self._states = {name: state for state, name in enumerate(tree.classes, 1)}
        self._states[WORD_END] = EXIT
        self._arcs: list[list[g.Arc]] = [[] for _ in range(1 + len(tree.classes))]

    def graph(self) -> g.WordGraph:
        tree = self._tree
        for state, each in enumerate(tree.classes.values(), 1):
            entries = [entry for entry in each.entries if entry.continuation in self._states]
            plain = [entry for entry in entries if entry.regex is None]
            upper = self._symbols.coded([entry.upper for entry in plain])
            lower = self._symbols.coded([entry.lower for entry in plain])
            targets = [self._states[entry.continuation] for entry in plain]
            self._add(state, each.name, upper, lower, targets, plain)
            for entry in entries if len(plain) < len(entries) else ():
                if entry.regex:
                    self._add_regex(state, each.name, entry)
        start = g.Start(self._states[tree.root], self._rules.templates)
        paradigm = g.Paradigm((start,), tuple(map(tuple, self._arcs)), ((EXIT, 0),))
        root = g.WordClass(tree.root, tree.classes[tree.root].location)
        return g.WordGraph((root,), ({0: paradigm},), ())

    def _add(
        self,
        state: int,
        name: str,
        upper: str,
        lower: str,
        targets: Sequence[int],
        entries: Sequence[Entry],
    ) -> None:
        """Add a row for each target. `upper` and `lower` are in codes, with a line for each."""
        symbols = self._symbols
        groups: dict[tuple[int, int, str, tuple[Flag, ...]], list[int]] = {}
        flagged = {*symbols.flagged(upper), *symbols.flagged(lower)}
        sides = [upper.split("\n"), lower.split("\n")] if flagged else []
        for row, (target, entry) in enumerate(zip(targets, entries, strict=True)):
            if row in flagged:
                above, below = (symbols.flags_of(side[row]) for side in sides)
                for serves, flags in _directions(entry.serves, above, below):
                    groups.setdefault((target, serves, entry.source.name, flags), []).append(row)
            else:
                groups.setdefault((target, entry.serves, entry.source.name, ()), []).append(row)
        analyses = symbols.analyses(upper).split("\n")
        lexical = symbols.lexical(lower).split("\n")
        pairs, facts = self._scope(name)
        for (target, serves, file, flags), rows in groups.items():
            lines = array("i", [entries[row].line for row in rows])
            columns = [analyses[row] for row in rows], [lexical[row] for row in rows]
            morphs = g.Morphs(*columns, symbols.spelled, flags, serves, lines)
            location = Location(file, lines[0])
            self._arcs[state].append(g.Arc(morphs, target, name, pairs, (), (), facts, location))

    def _scope(self, name: str) -> tuple[frozenset[SymbolPair], g.Facts]:
        """A class that is exempt from a rule also lacks the pairs that only that rule licenses."""
        exempt = self._exempt.get(name)
        if not exempt:
            return self._rules.pairs, g.Facts()
        kept = (rule.licensed for rule in self._rules.templates if rule.name not in exempt)
        declarations = tuple(g.Declaration("without", name, None, rule) for rule in sorted(exempt))
        return frozenset[SymbolPair]().union(*kept), g.Facts(declarations=declarations)

    def _add_regex(self, state: int, name: str, entry: Entry) -> None:
        assert entry.regex
        acceptor = self._regexes.compile(entry.regex, entry.source)
        first = len(self._arcs)
        self._arcs += [[] for _ in range(len(acceptor))]
        self._add(state, name, "", "", [first], [entry])
        for inner in range(len(acceptor)):
            rows = [
                (*self._coded(self._regexes.pairs[n]), first + to) for n, to in acceptor.arcs(inner)
            ]
            rows += [("", "", self._states[entry.continuation])] * acceptor.finals[inner]
            if rows:
                upper, lower, targets = zip(*rows, strict=True)
                sides = "\n".join(upper), "\n".join(lower)
                self._add(first + inner, name, *sides, targets, [entry] * len(rows))

    def _coded(self, pair: tuple[str, str]) -> tuple[str, str]:
        code = self._symbols.code
        if pair == (OTHER, OTHER):
            return ANY_LETTER, code(OTHER)
        return code(pair[0]), code(OTHER if pair == UNLIKE else pair[1])

    @cached_property
    def _regexes(self) -> Regexes:
        return regexes_of(self._tree, self._symbols, self._rules.pairs)


def _directions(
    serves: int, above: tuple[Flag, ...], below: tuple[Flag, ...]
) -> Iterator[tuple[int, tuple[Flag, ...]]]:
    """HFST obeys the flags of the side that it reads. Mostly both sides have the same."""
    if above == below:
        yield serves, above
        return
    for direction, flags in ((ANALYSIS, below), (GENERATION, above)):
        if serves & direction:
            yield direction, flags
