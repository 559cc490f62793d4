"""The entries closed under the lexical rules: which chains unify, whatever their spelling.

Signs that the restrictor cannot tell apart are one state. The first of them is kept whole, and the
rules are unified with that one. A few of the others are then given the same rules, to confirm that
the restrictor has hidden nothing that matters.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from tfs.errors import NotFiniteStateError
from tfs.limits import exceeded, limit
from tfs.logic.solution import Description
from tfs.logic.structure import FeatureStructure
from tfs.progress import bar, tracked
from tfs.words.delphin.chain_solver import Condition, Stem
from tfs.words.delphin.chains import Chain
from tfs.words.delphin.inflector import LexicalRules
from tfs.words.delphin.lengths import Lengths
from tfs.words.delphin.machines import Machine, Sounds
from tfs.words.delphin.restrictor import Restrictor
from tfs.words.delphin.rules import Rule

_SAMPLE = 100  # entries
_CONFIRMED = 1  # more signs of each state
_WEIGHT = 20  # a sign takes as much memory as so many states of an acceptor
_PLAIN = frozenset[Sounds]([None])


class Use(NamedTuple):
    """A rule on an arc. One that names its daughter's spelling keeps the sign, to be spelled."""

    rule: Rule
    daughter: FeatureStructure | None


def close(
    rules: LexicalRules, stems: Sequence[Stem], where: Condition | None, most: int | None
) -> Machine[Use]:
    """It gives up past `most` states, or else at the limit."""
    solver = rules.solver
    variants = {
        rule: [each.describe() for each in solver.solve(solver.instance(rule.key))]
        if solver.is_needed(rule.key, rule.core)
        else [Description(rule.core)]
        for rule in rules.application.rules
    }
    wanted = solver.variants(where) if where else []
    restrictor = Restrictor(rules.grammar, rules.application, variants, wanted)

    def closed(stems: Sequence[Stem]) -> _Closure:
        """The work starts again whenever it shows that the restrictor must keep more."""
        while True:
            closure = _Closure(rules, restrictor, where, most or limit("states") // _WEIGHT)
            closure.add_entries(stems)
            if not restrictor.widen():
                closure.apply_rules()
                if not restrictor.widen():
                    return closure

    if len(stems) > 20 * _SAMPLE:  # a few entries show most of that, and quickly
        closed(stems[:: len(stems) // _SAMPLE])
    closure = closed(stems)
    closure.confirm()
    return closure.machine.reduced()


class _Closure:
    def __init__(
        self, rules: LexicalRules, restrictor: Restrictor, where: Condition | None, most: int
    ) -> None:
        self.machine: Machine[Use] = Machine()
        self._rules = rules
        self._restrictor = restrictor
        self._where = where
        self._longest = Lengths.of(rules.grammar).rules
        self._most = most
        self._states: dict[object, int] = {}
        self._waiting: deque[tuple[int, Chain]] = deque()
        self._firsts: list[tuple[Stem, tuple[Rule, ...]]] = []
        self._others: dict[int, list[Chain]] = {}

    def add_entries(self, stems: Sequence[Stem]) -> None:
        grammar, solver = self._rules.grammar, self._rules.solver
        for stem in tracked(stems, "sorting entries"):
            key = stem[0].lower()
            if core := grammar.instance_core(key):
                state = self._state(Chain(stem, (), "", core, solver.is_needed(key, core)))
                if state is not None:
                    self.machine.starts.append((stem, state))

    def apply_rules(self) -> None:
        with bar.get()("applying rules") as progress:
            while self._waiting and len(self._waiting[0][1].rules) < self._longest:
                state, chain = self._waiting.popleft()
                for use, longer in self._extensions(chain):
                    if (target := self._state(longer)) is not None:
                        self.machine.arcs[state].append((use, target))
                if progress:
                    progress(state + 1, len(self._states))

    def confirm(self) -> None:
        for state, chains in self._others.items():
            expected = {use.rule: target for use, target in self.machine.arcs[state]}
            for chain in (each for each in chains if len(each.rules) < self._longest):
                keys = ((use.rule, self._key(longer)) for use, longer in self._extensions(chain))
                found = {rule: self._states.get(key, -1) for rule, key in keys if key is not None}
                for rule in (r for r in {**found, **expected} if found.get(r) != expected.get(r)):
                    raise self._refusal(rule, self._firsts[state], chain[:2])
                if self._endings(chain) != self.machine.endings[state]:
                    raise self._refusal(None, self._firsts[state], chain[:2])

    def _refusal(
        self, rule: Rule | None, *chains: tuple[Stem, tuple[Rule, ...]]
    ) -> NotFiniteStateError:
        one, other = (" ".join([stem[0], *(r.name for r in rules)]) for stem, rules in chains)
        return NotFiniteStateError(
            f"{rule.name if rule else 'the condition on words'} tells {one} from {other} by "
            "something that it only seems to copy, so the rules cannot be compiled; "
            "the unifier still answers, with --engine unify",
            self._rules.grammar.instances[rule.key].location if rule else None,
        )

    def _extensions(self, chain: Chain) -> Iterator[tuple[Use, Chain]]:
        application = self._rules.application
        for rule in application.following(chain.rules[-1] if chain.rules else None):
            if result := application.mother(rule, chain.sign):
                use = Use(rule, chain.sign if application.reads_spelling(rule) else None)
                rules = (*chain.rules, rule)
                yield use, Chain(chain.stem, rules, "", result[0], chain.residual or result[1])

    def _state(self, chain: Chain) -> int | None:
        """None if the solver rejects the chain."""
        key = self._key(chain)
        if key is None:
            return None
        state = self._states.get(key)
        if state is None:
            if len(self._states) >= self._most:
                text = "the lexical rules tell apart more kinds of sign than {} states can hold"
                raise exceeded("states", text)
            state = self._states[key] = self.machine.add_state(self._endings(chain))
            self._firsts.append(chain[:2])
            self._waiting.append((state, chain))
        elif len(self._others.setdefault(state, [])) < _CONFIRMED:
            self._others[state].append(chain)
        return state

    def _key(self, chain: Chain) -> object:
        last, key = chain.rules[-1] if chain.rules else None, self._restrictor.key
        following = self._rules.application.following(last)
        if not chain.residual:
            return following, key(Description(chain.sign), last)
        keys = set()
        for solution in self._rules.solutions(chain):
            sign = solution.describe()
            alone = chain[:2] if sign.distinct else None  # an inequation is in no path's value
            keys.add((key(sign, last), self._rules.sounds(chain, solution), alone))
        return (following, frozenset(keys)) if keys else None

    def _endings(self, chain: Chain) -> frozenset[Sounds]:
        rules = self._rules
        if not chain.residual:
            return _PLAIN if rules.fits(chain, self._where) else frozenset()
        return frozenset(rules.sounds(chain, each) for each in rules.solutions(chain, self._where))
