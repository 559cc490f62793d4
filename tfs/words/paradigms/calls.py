"""The calls that formations make for their daughters, and the answers that they get.

The formation *-bar* asks for a verb. That call is all that the formation says of its daughter, cut
loose from the formation, so equal calls from anywhere are one call. That is what makes the graph of
a recursive lexicon finite.

An answer holds only those of the daughter's values that the caller still looks at, such as the
gender that a compound takes from its head. A semantics that grows with each affix is left out, so
it does no harm.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from tfs.errors import Location
from tfs.limits import exceeded, limit
from tfs.logic.formula import Deferred, Formula, Is, IsNot, Path, at_path, conjoin
from tfs.logic.problem import Key, Problem, capture, restore
from tfs.logic.store import Node, Store, copy_nodes, find, moved
from tfs.words.graph import WORD
from tfs.words.paradigms.case import Case
from tfs.words.paradigms.reach import below, descend
from tfs.words.theory import MorphologyTheory

# A path, and whether all that is under it matters too, or only its type.
Interest = tuple[Path, bool]
Answer = tuple[tuple[Path, int, frozenset[int]], ...]  # types, and excluded types, by path

_MOST_REPEATS = 6  # of one feature in a path; more is taken for growth without end
_CELLS_A_CALL = 10  # the limit on cells bounds the calls too


class _Call(NamedTuple):
    problem: Problem | None
    interests: frozenset[Interest]
    answers: dict[Answer, int]


class Calls:
    def __init__(self, theory: MorphologyTheory) -> None:
        self._theory = theory
        self._sign = Deferred(None)  # marks the daughter's node in a call
        self._calls = [_Call(None, frozenset(), {(): 0})]
        self._numbers: dict[tuple[Key, frozenset[Interest]], int] = {}

    def __len__(self) -> int:
        return len(self._calls)

    def ask(
        self, case: Case, daughter: Node, interests: frozenset[Interest], location: Location | None
    ) -> tuple[int, bool]:
        """The call for a daughter, and whether it is exact. If not, it asks too little."""
        copies = copy_nodes(daughter)
        root, store = copies[daughter], Store(self._theory)
        endless = [node for path, node in self._values(root, ()) if _grows(path)]
        for node in endless:
            node.arcs, node.marks = None, frozenset()
        kept = below([root]).keys() - endless
        copies = {node: copy for node, copy in copies.items() if copy in kept}
        goals = (*case.parked, *case.store.deferred)
        store.deferred = moved([goal for goal in goals if find(goal[0]) in copies], copies)
        store.deferred.append((root, self._sign, 0, None))
        pairs = ((find(one), find(other)) for one, other in case.store.distinct)
        store.distinct = [(copies[a], copies[b]) for a, b in pairs if a in copies and b in copies]
        problem = capture(store)[0]
        # What the caller has settled needs no answer. Leaving it out makes more calls equal.
        interests = frozenset(each for each in interests if self._is_open(store, root, each[0]))
        bounded = frozenset(interest for interest in interests if not _grows(interest[0]))
        call = self._numbers.setdefault((problem.key, bounded), len(self._calls))
        if call == len(self._calls):
            if call * _CELLS_A_CALL > limit("cells"):
                text = "the formations ask for more kinds of daughter than {} cells allow"
                raise exceeded("cells", text, location)
            self._calls.append(_Call(problem, bounded, {}))
        return call, not endless and bounded == interests

    def _is_open(self, store: Store, root: Node, path: Path) -> bool:
        """Whether a daughter could say more of a value: it has subtypes or features."""
        node, missing = descend(store, root, path)
        hierarchy = self._theory.grammar.hierarchy
        if missing or node.type >= hierarchy.size or node.type == hierarchy.string_type:
            return True
        return bool(hierarchy.children(node.type) or store.arcs(node))

    def begin(self, call: int) -> Case:
        """A sign of which only the call is known."""
        case, problem = Case(self._theory), self._calls[call].problem
        if problem is not None:
            restore(problem, case.store)
            goal = next(goal for goal in case.store.deferred if goal[1] is self._sign)
            case.store.deferred.remove(goal)
            case.root = goal[0]
        return case

    def type(self, call: int) -> int:
        """The type that a call asks for."""
        problem = self._calls[call].problem
        goals = problem.key.goals if problem else ()
        return next((problem.key.nodes[i][0] for i, f in goals if problem and f is self._sign), 0)

    def interests(self, call: int) -> frozenset[Interest]:
        return self._calls[call].interests

    def observed(self, call: int, case: Case) -> Iterator[tuple[Path, Node]]:
        """The values of a sign that its caller looks at."""
        for path, whole in sorted(self._calls[call].interests):
            node, missing = descend(case.store, case.root, path)
            if whole and not missing:
                yield from self._values(node, path)
            else:
                yield path[: len(path) - len(missing)], node

    def answer(self, call: int, case: Case) -> tuple[int, bool]:
        """The number of the answer that a solved sign gives, and whether it is exact."""
        if call == WORD:
            return 0, True
        values = dict(self.observed(call, case))
        answer = tuple(
            (path, node.type, frozenset(type for type in node.excluded if type >= 0))
            for path, node in values.items()
            if not _grows(path)
        )
        answers = self._calls[call].answers
        return answers.setdefault(answer, len(answers)), len(answer) == len(values)

    def answers(self, call: int) -> list[Formula]:
        """What each answer so far says of the daughter."""
        return [
            conjoin(
                at_path(path, conjoin((Is(type), *[IsNot(excluded, False)] * bool(excluded))))
                for path, type, excluded in answer
            )
            for answer in self._calls[call].answers
        ]

    def count(self, call: int) -> int:
        return len(self._calls[call].answers)

    def shared(self, daughter: Node) -> dict[Node, Path]:
        """The values of a daughter that another sign could share, with their paths."""
        return {node: path for path, node in reversed([*self._values(daughter, ())])}

    def _values(self, top: Node, start: Path) -> Iterator[tuple[Path, Node]]:
        """Each value by each path, but for the lists of pairs. It stops where a path grows."""
        subsumes, words = self._theory.grammar.hierarchy.subsumes, self._theory.words
        queue = [(start, find(top))]
        for path, node in queue:
            yield path, node
            if not _grows(path):
                queue += [
                    ((*path, feature), find(child))
                    for feature, child in sorted((node.arcs or {}).items())
                    if feature >= 0 and not subsumes(words.pair_list or 0, find(child).type)
                ]


def interests_in(
    shared: Mapping[Node, Path], store: Store, looks: Iterable[tuple[Node, Path, bool]]
) -> frozenset[Interest]:
    """What some looks, each from a node along a path, see of the values that a daughter shares."""
    found: set[Interest] = set()
    for node, path, whole in looks:
        node = find(node)
        while node not in shared and path and (child := store.arcs(node).get(path[0])):
            node, path = find(child), path[1:]
        if node in shared:
            found.add((shared[node] + path, whole))
        elif whole and not path:
            inner = (site for site in below([node]) if isinstance(site, Node) and site in shared)
            found.update((shared[site], True) for site in inner)
    return frozenset(found)


def _grows(path: Path) -> bool:
    return len(path) > _MOST_REPEATS and max(Counter(path).values()) > _MOST_REPEATS
