"""The search for chains of rules that unify, shortest first.

Generation goes forward from an entry. Analysis first undoes spellings, which is cheap, and then
goes forward from the entries that it reached, along those spellings only.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING, NamedTuple, Protocol

from tfs.limits import exceeded, limit
from tfs.logic.grammar import Grammar
from tfs.logic.structure import FeatureStructure
from tfs.words.delphin.affixes import fold
from tfs.words.delphin.application import LexicalApplication
from tfs.words.delphin.chain_solver import ChainSolver, Stem
from tfs.words.delphin.lengths import Lengths
from tfs.words.delphin.rules import Rule

if TYPE_CHECKING:
    from random import Random

_STEPS_A_TRY = 10  # trying a rule costs about as much as this many of the solver's steps


class Chain(NamedTuple):
    stem: Stem
    rules: tuple[Rule, ...]
    spelling: str
    sign: FeatureStructure
    residual: bool


class Keys(Protocol):
    """The spellings that analysis does not tell apart have one key."""

    def key(self, spelling: str, /) -> str: ...

    def stems(self, rule: Rule, key: str) -> list[str]: ...


class Caseless:
    key = staticmethod(fold)

    def stems(self, rule: Rule, key: str) -> list[str]:
        return rule.affixation.stems(key) if rule.affixation else []


class ChainSearch:
    """One question. It raises LimitError where it cannot finish within the limit on steps."""

    def __init__(
        self, grammar: Grammar, application: LexicalApplication, solver: ChainSolver
    ) -> None:
        self._grammar = grammar
        self._application = application
        self._solver = solver
        self._lengths = Lengths.of(grammar)
        self._longest = self._lengths.rules
        self._generating = False
        self.cut: str | None = None  # a bound on length that kept some chain from being tried
        self._steps_left = limit("steps")
        self._hopeless: dict[tuple[FeatureStructure, frozenset[Rule]], int] = {}

    def generate(self, stems: Iterable[Stem], wanted: frozenset[Rule]) -> Iterator[Chain]:
        """The chains that hold all the wanted rules."""
        self._generating = True
        chains = self._grow(
            stems,
            lambda _: self._application.rules,
            lambda chain: self._can_take(chain, wanted.difference(chain.rules)),
        )
        return (chain for chain in chains if wanted.issubset(chain.rules))

    def analyze(self, word: str, stems: dict[str, list[Stem]], keys: Keys) -> Iterator[Chain]:
        """The chains whose spelling has the key of a word. `stems` are by key too."""
        word = keys.key(word)
        application = self._application
        distances, onward = self._undo(word, keys)

        def rules(chain: Chain) -> list[Rule]:
            return [*onward.get(keys.key(chain.spelling), ()), *application.silent]

        def promising(chain: Chain) -> bool:
            spelling = keys.key(chain.spelling)
            if spelling == word:
                return True
            if spelling not in distances:
                return False
            leads_on = not chain.rules or any(
                application.next_spelling(chain.rules[-1], rule) for rule in onward[spelling]
            )
            return leads_on and self._fits(chain, distances[spelling])

        found = [stem for spelling in distances for stem in stems.get(spelling, ())]
        seen: set[tuple[FeatureStructure, str]] = set()

        def new(chain: Chain) -> bool:
            state = chain.sign, chain.spelling
            if not promising(chain) or (state in seen and not chain.residual):
                return False
            seen.update(() if chain.residual else [state])
            return True

        def ending(chains: Iterator[Chain]) -> Iterator[Chain]:
            return (chain for chain in chains if keys.key(chain.spelling) == word)

        # Rules that feed each other make many chains of few signs, so look at each sign once first.
        if next(ending(self._grow(found, rules, new)), None):
            yield from ending(self._grow(found, rules, promising))

    def wander(self, stem: Stem, chance: Random) -> Iterator[Chain]:
        """One chain, which takes rules at random for as long as it can, or a little less."""
        chain, choices = None, [*filter(self._holds, self.entries([stem]))]
        while choices and (chain is None or chance.random() < 0.9):
            chain = chance.choice(choices)
            choices = self.onward(chain, self._application.rules)
        return iter([chain] if chain else [])

    def onward(self, chain: Chain, rules: Iterable[Rule]) -> list[Chain]:
        """The chain with each of these rules that it can take next."""
        longer = self._extensions(chain, rules)
        return [each for each in longer if self._fits(each) and self._holds(each)]

    def _undo(self, word: str, keys: Keys) -> tuple[dict[str, int], dict[str, dict[Rule, None]]]:
        """The spellings that may lead to a word: in how few rules, and by which rule next."""
        application = self._application
        distances = {word: 0}
        onward: dict[str, dict[Rule, None]] = {}
        undone: dict[str, list[tuple[Rule, list[str]]]] = {}
        queue: list[tuple[str, Rule | None, int]] = [(word, None, 0)]
        for spelling, following, distance in queue:
            if spelling not in undone:
                undone[spelling] = [
                    (rule, stems)
                    for rule in application.rules
                    if (stems := keys.stems(rule, spelling))
                ]
            for rule, stems in undone[spelling]:
                self._charge(len(stems))
                if following is None or application.next_spelling(rule, following):
                    for stem in stems:
                        # Past the bound, go on only to learn whether it hides an entry.
                        if distance >= self._lengths.affixes and len(stem) >= len(spelling):
                            continue
                        if rule not in onward.setdefault(stem, {}):
                            onward[stem][rule] = None
                            distances.setdefault(stem, distance + 1)
                            queue.append((stem, rule, distance + 1))
        return distances, onward

    def _grow(
        self,
        stems: Iterable[Stem],
        rules: Callable[[Chain], Iterable[Rule]],
        promising: Callable[[Chain], bool],
    ) -> Iterator[Chain]:
        queue = deque([self.entries(stems)])
        while queue:
            for chain in queue.popleft():
                if promising(chain) and self._holds(chain) and self._fits(chain):
                    yield chain
                    if len(chain.rules) < self._longest or not self.cut:
                        queue.append(self._extensions(chain, rules(chain)))

    def _fits(self, chain: Chain, more_affixes: int = 0) -> bool:
        bound = self._lengths.passed_by(chain.rules, more_affixes)
        self.cut = self.cut or bound
        return bound is None

    def entries(self, stems: Iterable[Stem]) -> Iterator[Chain]:
        for stem in stems:
            key = stem[0].lower()
            if core := self._grammar.instance_core(key):
                yield Chain(stem, (), stem[1], core, self._solver.is_needed(key, core))

    def _extensions(self, chain: Chain, rules: Iterable[Rule]) -> Iterator[Chain]:
        last = chain.rules[-1] if chain.rules else None
        for rule, sign, residual in self._mothers(chain.sign, last, rules):
            if not self._application.admits(rule, chain.sign, chain.spelling):
                continue
            forms = [chain.spelling]
            if affix := rule.affixation:
                forms = (affix.generated if self._generating else affix.forms)(chain.spelling)
            for form in forms:
                yield Chain(
                    chain.stem, (*chain.rules, rule), form, sign, residual or chain.residual
                )

    def _mothers(
        self, sign: FeatureStructure, last: Rule | None, rules: Iterable[Rule]
    ) -> Iterator[tuple[Rule, FeatureStructure, bool]]:
        application = self._application
        for rule in rules:
            if last is None or application.feeds(last, rule):
                self._charge(1)
                if result := application.apply(rule, sign):
                    yield rule, *result

    def _holds(self, chain: Chain) -> bool:
        if not chain.residual:
            return True
        self._charge(_STEPS_A_TRY)
        return self._solver.allows(chain.stem, chain.rules)

    def _can_take(self, chain: Chain, missing: frozenset[Rule]) -> bool:
        """Whether some rules, spelling aside, lead on through all that are missing.

        Many chains share a sign, so this looks at far fewer than there are chains.
        """
        if not missing:
            return True
        application = self._application
        room = self._longest - len(chain.rules)
        seen = {(chain.sign, missing): room}
        queue = [(chain.sign, missing, chain.rules[-1] if chain.rules else None, room)]
        for sign, lacking, last, room in queue:
            if room < len(lacking):
                self.cut = self.cut or self._lengths.passed_by((), self._longest + 1)
                continue
            if room <= self._hopeless.get((sign, lacking), -1):
                continue
            for rule, mother, _ in self._mothers(sign, last, application.rules):
                rest = lacking - {rule}
                if not rest:
                    return True
                if (mother, rest) not in seen and rest <= application.later(rule):
                    seen[mother, rest] = room - 1
                    queue.append((mother, rest, rule, room - 1))
        self._hopeless.update(seen)
        return False

    def _charge(self, tries: int) -> None:
        self._steps_left -= tries * _STEPS_A_TRY
        if self._steps_left < 0:
            what = f"chains of up to {self._longest} rules are still untried after {{}} steps"
            raise exceeded("steps", what)
