"""The regular expressions of a lexc file, as acceptors whose labels are pairs of symbols.

`?` stands for each symbol that the files name, and for OTHER. OTHER on both sides is one symbol
copied, unless the pair is UNLIKE. As in xfst, `&`, `-` and `~` compare paths pair by pair.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator
from functools import cache, reduce
from typing import TypeVar

from tfs.automata import acceptor as fsa
from tfs.automata.acceptor import EPSILON, Acceptor
from tfs.errors import TfsError
from tfs.limits import exceeded, limit
from tfs.rules.splitting import FLAG
from tfs.syntax import expressions as x
from tfs.syntax.lalr import ReadError
from tfs.syntax.lexc import LexcTree
from tfs.syntax.lexc_regex import operands
from tfs.syntax.source import Source
from tfs.words.lexc.symbols import OTHER, Symbols

UNLIKE = (OTHER, OTHER + OTHER)  # one unnamed symbol above, and another below

Pair = tuple[str, str]
_Node = TypeVar("_Node", bound=Hashable)


def regexes_of(tree: LexcTree, symbols: Symbols, ruled: Iterable[Pair]) -> Regexes:
    """`ruled` are the pairs of the sound rules, whose symbols `?` stands for as well."""

    @cache
    def alphabet() -> list[str]:
        entries = list(tree.entries())
        nodes = [*(one.regex for one in tree.definitions), *(e.regex for e in entries if e.regex)]
        for node in nodes:
            nodes += operands(node)
        named = {node.text for node in nodes if isinstance(node, x.Word)}
        named -= {definition.name for definition in tree.definitions}
        named |= {node.text for node in nodes if isinstance(node, x.Symbol)}
        coded = symbols.coded(side for e in entries if not e.regex for side in (e.upper, e.lower))
        named.update(symbols.symbols("".join(set(coded))), *ruled)
        return sorted(one for one in named - {"", "\n"} if not FLAG.fullmatch(one))

    return Regexes(tree, alphabet)


class Regexes:
    """`alphabet` gives the symbols that `?` stands for, and is asked only if there is one."""

    def __init__(self, tree: LexcTree, alphabet: Callable[[], Iterable[str]]) -> None:
        self.pairs: list[Pair] = []  # by label
        self._labels: dict[Pair, int] = {}
        self._alphabet = alphabet
        self._defined: dict[str, Acceptor] = {}
        for name, regex, source, _ in tree.definitions:
            self._defined[name] = self.compile(regex, source)

    def compile(self, regex: x.Expression, source: Source) -> Acceptor:
        try:
            return self._compile(regex)
        except ReadError as error:
            raise error.located(source) from None
        except TfsError as error:
            error.message.location = source.locate(regex.at)
            raise

    def _label(self, pair: Pair) -> int:
        if pair == ("", ""):
            return EPSILON
        if pair not in self._labels:
            self._labels[pair] = len(self.pairs)
            self.pairs.append(pair)
        return self._labels[pair]

    def _any(self) -> Acceptor:
        return fsa.symbols(self._label((symbol, symbol)) for symbol in [*self._alphabet(), OTHER])

    def _compile(self, node: x.Expression) -> Acceptor:
        if isinstance(node, x.Special):
            return self._any() if node.text == "?" else fsa.epsilon()
        if isinstance(node, x.Word) and node.text in self._defined:
            return self._defined[node.text]
        if isinstance(node, x.Word | x.Symbol):
            return fsa.word([self._label((node.text, node.text))])
        parts = [*map(self._compile, operands(node))]
        if isinstance(node, x.Repetition):
            (part,), least, most = parts, node.least, node.most
            if len(part) * (most or least) > limit("states"):
                raise exceeded("states", "this repetition needs more than {} states")
            optional = fsa.union(part, fsa.epsilon())
            rest = [fsa.star(part)] if most is None else [optional] * (most - least)
            return fsa.concatenation(*[part] * least, *rest)
        operator = node.operator if isinstance(node, x.Operation) else ".x."
        if operator in (".x.", "~", "\\") and not all(map(self._is_language, parts)):
            sign = operator if isinstance(node, x.Operation) else ":"
            raise ReadError(f"{sign} works on strings, not pairs; take one side with .u", node.at)
        return self._operation(operator, parts)

    def _is_language(self, part: Acceptor) -> bool:
        return all(self.pairs[label][0] == self.pairs[label][1] for label in set(part.labels))

    def _operation(self, operator: str, parts: list[Acceptor]) -> Acceptor:
        first = parts[0] if parts else fsa.epsilon()

        def anything() -> Acceptor:
            return fsa.star(self._any())

        operations: dict[str, Callable[[], Acceptor]] = {
            " ": lambda: fsa.concatenation(*parts),
            "|": lambda: fsa.union(*parts),
            "&": lambda: fsa.intersection(*parts),
            "-": lambda: reduce(fsa.difference, parts),
            "/": lambda: reduce(fsa.ignoring, parts),
            "~": lambda: fsa.difference(anything(), first),
            "\\": lambda: fsa.difference(self._any(), first),
            "$": lambda: fsa.concatenation(anything(), first, anything()),
            ".x.": lambda: reduce(self._crossed, parts),
            ".o.": lambda: reduce(self._composed, parts),
            ".r": lambda: _reversed(first),
            ".i": lambda: self._mapped(first, lambda p: p if p == UNLIKE else (p[1], p[0])),
            ".u": lambda: self._mapped(first, lambda p: (p[0], p[0])),
            ".l": lambda: self._mapped(first, lambda p: (_below(p), _below(p))),
        }
        return operations[operator]()

    def _mapped(self, part: Acceptor, change: Callable[[Pair], Pair]) -> Acceptor:
        return fsa.relabel(part, {n: self._label(change(self.pairs[n])) for n in set(part.labels)})

    def _crossed(self, upper: Acceptor, lower: Acceptor) -> Acceptor:
        """Each string with each, aligned from the left. A side that has ended is in state -1."""

        def steps(side: Acceptor, state: int) -> list[tuple[str, int]]:
            arcs = side.arcs(state) if state >= 0 else []
            ends = [("", -1)] * (state < 0 or side.finals[state])
            return [(self.pairs[label][0], target) for label, target in arcs] + ends

        def moves(node: tuple[int, int]) -> Iterator[tuple[Pair, tuple[int, int]]]:
            for above, one in steps(upper, node[0]):
                for below, other in steps(lower, node[1]):
                    yield (above, below), (one, other)
                    if above == below == OTHER:
                        yield UNLIKE, (one, other)

        return self._explored((0, 0), moves, lambda node: node == (-1, -1))

    def _composed(self, upper: Acceptor, lower: Acceptor) -> Acceptor:
        def moves(node: tuple[int, int]) -> Iterator[tuple[Pair, tuple[int, int]]]:
            seconds: dict[str, list[tuple[Pair, int]]] = {}
            for label, other in lower.arcs(node[1]):
                seconds.setdefault(self.pairs[label][0], []).append((self.pairs[label], other))
            yield from ((pair, (node[0], other)) for pair, other in seconds.get("", ()))
            for label, one in upper.arcs(node[0]):
                first = self.pairs[label]
                if not first[1]:
                    yield first, (one, node[1])
                for second, other in seconds.get(_below(first), ()) if first[1] else ():
                    if (OTHER, OTHER) in (first, second):
                        yield second if first == (OTHER, OTHER) else first, (one, other)
                        continue
                    yield (first[0], _below(second)), (one, other)
                    if first[0] == _below(second) == OTHER:
                        yield UNLIKE, (one, other)

        return self._explored((0, 0), moves, lambda n: upper.finals[n[0]] & lower.finals[n[1]])

    def _explored(
        self,
        start: _Node,
        moves: Callable[[_Node], Iterable[tuple[Pair, _Node]]],
        is_final: Callable[[_Node], object],
    ) -> Acceptor:
        nodes, numbers = [start], {start: 0}
        sources, labels, targets = [], [], []
        for node in nodes:
            for pair, target in moves(node):
                if numbers.setdefault(target, len(nodes)) == len(nodes):
                    nodes.append(target)
                sources.append(numbers[node])
                labels.append(self._label(pair))
                targets.append(numbers[target])
            if len(labels) > limit("states"):
                raise exceeded("states", "this regular expression needs more than {} arcs")
        finals = [numbers[node] for node in nodes if is_final(node)]
        return fsa.from_arcs(sources, labels, targets, finals).minimized()


def _below(pair: Pair) -> str:
    return OTHER if pair == UNLIKE else pair[1]


def _reversed(part: Acceptor) -> Acceptor:
    sources = [state for state in range(len(part)) for _ in part.arcs(state)]
    finals = [state for state, is_final in enumerate(part.finals) if is_final]
    return fsa.from_arcs(part.targets, part.labels, sources, [0], finals).minimized()
