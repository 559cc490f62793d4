"""Flag diacritics that no path satisfies, and entries whose every path fails on a flag."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from tfs.compiler.continuations.walk import Row, morphs_of
from tfs.errors import Message, suggestion
from tfs.graphs import closure, predecessors
from tfs.limits import limit
from tfs.phrases import counted, listing
from tfs.syntax.lexc import BOTH
from tfs.tools.check.wording import notice, warning
from tfs.tools.lexc_paths import entry_text, location, regex_states, rows_of
from tfs.words.flags import Flag, Values, apply
from tfs.words.graph import WORD, Arc, Morphs, WordGraph

_STATES_A_NODE = 40
_Node = tuple[int, Values, int]  # a state, the features, and the directions that the path serves


class _TooManyError(Exception):
    """The features have too many combinations of values."""


class FlagAudit:
    """`live` has the tables of entries that lie on a path to # whose flags all hold."""

    def __init__(self, graph: WordGraph) -> None:
        paradigm = graph.calls[WORD][0]
        self._arcs, self._start = paradigm.arcs, paradigm.starts[0].state
        self._exit = paradigm.exits[0][0]
        self._flags = {f for arcs in self._arcs for arc in arcs for f in morphs_of(arc).flags}
        self._failing: dict[Morphs, Flag] = {}  # a flag that fails on every path that reaches it
        self._is_exact = True
        self._inner = regex_states(graph)
        self._unflagged = self.live = self._explore(lambda _: False, 0)
        tested = sorted({flag.feature for flag in self._flags if flag.operator in "RDU"})
        try:
            self.live = self._explore(tested.__contains__, limit("states") // _STATES_A_NODE)
        except _TooManyError:
            self._is_exact = False
            for feature in tested:
                self.live = self.live & self._explore(feature.__eq__, 0)

    def _explore(self, is_followed: Callable[[str], bool], most: int) -> set[Morphs]:
        """Forwards through all values of some features, and then backwards from the end."""
        ways: list[dict[tuple[int, tuple[Flag, ...], int], list[Morphs]]] = []
        for arcs in self._arcs:
            ways.append({})
            for arc, morphs in zip(arcs, map(morphs_of, arcs), strict=True):
                flags = tuple(flag for flag in morphs.flags if is_followed(flag.feature))
                ways[-1].setdefault((arc.target, flags, morphs.serves), []).append(morphs)
        nodes: list[_Node] = [(self._start, (), BOTH)]
        edges: dict[_Node, list[tuple[_Node, list[Morphs]]]] = {nodes[0]: []}
        held: dict[Morphs, int] = {}  # the most of its flags that hold on one path
        for node in nodes:
            state, values, directions = node
            for (target, flags, serves), tables in ways[state].items():
                after = apply(flags, values) if flags else values
                if flags and directions & serves:
                    count = len(flags) if after is not None else _holding(flags, values)
                    held.update((one, max(count, held.get(one, 0))) for one in tables)
                if after is not None and directions & serves:
                    following = target, after, directions & serves
                    edges[node].append((following, tables))
                    if following not in edges:
                        edges[following] = []
                        nodes.append(following)
            if 0 < most < len(nodes):
                raise _TooManyError
        for morphs, count in held.items():
            for flag in [f for f in morphs.flags if is_followed(f.feature)][count:][:1]:
                self._failing.setdefault(morphs, flag)
        sources = predecessors({node: [to for to, _ in row] for node, row in edges.items()})
        ending = closure((node for node in nodes if node[0] == self._exit), sources.__getitem__)
        return {one for row in edges.values() for to, ones in row if to in ending for one in ones}

    def messages(self) -> Iterator[Message]:
        arcs = [arc for row in self._arcs for arc in row]
        dead = [a for a in arcs if a.content in self._unflagged and a.content not in self.live]
        served = {_line(row) for arc in self._one_sided(arcs) for row in rows_of(arc)}
        dead = [arc for arc in dead if not {*map(_line, rows_of(arc))} <= served]
        failing: dict[Flag, list[Arc]] = {}
        for arc in dead:
            if flag := self._failing.get(morphs_of(arc)):
                failing.setdefault(flag, []).append(arc)
        for flag, some in failing.items():
            first, others = _first(some)
            text = f"{flag} can never be satisfied here{others}: {self._why(flag)}"
            yield warning(text, location(first))
        yield from self._doomed([arc for arc in dead if arc.content not in self._failing])
        if not self._is_exact:
            text = "the flags have too many combinations, so each feature was followed by itself"
            yield notice(text, None)

    def _one_sided(self, arcs: list[Arc]) -> Iterator[Arc]:
        """An entry whose sides have different flags is two arcs, and one that lives is enough."""
        return (arc for arc in arcs if arc.content in self.live and morphs_of(arc).serves != BOTH)

    def _why(self, flag: Flag) -> str:
        setters = [f for f in self._flags if f.operator in "PUN"]
        values = {f.value for f in setters if f.feature == flag.feature and f.operator != "N"}
        if flag.operator != "R":
            return f"every path to it has set {flag.feature} against it"
        if not any(f.feature == flag.feature for f in setters):
            return f"no flag sets {flag.feature}{suggestion(flag.feature, _features(setters))}"
        if flag.value and flag.value not in values:
            return f"no flag sets {flag.feature} to {flag.value}{suggestion(flag.value, values)}"
        return f"no path to it has {flag.feature} set{f' to {flag.value}' * bool(flag.value)}"

    def _doomed(self, dead: list[Arc]) -> Iterator[Message]:
        """Entries that a word can enter, and that fail later on flags that others satisfy."""
        entered = {
            self._start,
            *(a.target for r in self._arcs for a in r if a.content in self.live),
        }
        states = {morphs_of(arc): state for state, row in enumerate(self._arcs) for arc in row}
        usable = [[a for a in row if a.content not in self._failing] for row in self._arcs]
        sources = predecessors({state: [a.target for a in row] for state, row in enumerate(usable)})
        ending = closure([self._exit], sources.__getitem__)
        groups: dict[tuple[str, int], list[Arc]] = {}
        for arc in dead:
            if states[morphs_of(arc)] in entered - self._inner and arc.target in ending:
                groups.setdefault((arc.part, arc.target), []).append(arc)
        for (name, _), some in groups.items():
            first, others = _first(some)
            flags = [*dict.fromkeys(str(f) for arc in some for f in morphs_of(arc).flags)]
            after = f"after {listing(flags)}" if flags else "from there"
            text = f"{entry_text(first)} in {name} has no form{others}: {after}"
            yield warning(f"{text}, a flag fails on every path to #", location(first))


def _holding(flags: tuple[Flag, ...], values: Values) -> int:
    return next(at for at in range(len(flags)) if apply(flags[: at + 1], values) is None)


def _features(flags: list[Flag]) -> set[str]:
    return {flag.feature for flag in flags}


def _line(row: Row) -> tuple[str, int]:
    return location(row)[:2]


def _first(arcs: list[Arc]) -> tuple[Row, str]:
    """The first of some entries, and a clause that counts the others."""
    rows = [row for arc in arcs for row in rows_of(arc)]
    more = len({*map(_line, rows)}) - 1
    return min(rows, key=_line), f" (and {counted(more, 'more entry', 'more entries')})" * (
        more > 0
    )
