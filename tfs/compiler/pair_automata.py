"""Templates as acceptors that can be stored: each reads pairs, in classes of its own.

The rule `s:0 <=> sibilant %+ _ t` tells only a few pairs apart, whatever other symbols a lexicon
has. So it is compiled once, and serves every class and every lexicon that has the same template.
"""

from __future__ import annotations

import json
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import NamedTuple

from tfs.automata.acceptor import Acceptor
from tfs.caching import fetch, keep
from tfs.errors import LimitError, NotFiniteStateError
from tfs.limits import limit
from tfs.rules.compiled.replacements import Transducer, compile_replacement
from tfs.rules.regular import Replacement, SymbolPair
from tfs.words.graph import Template

_KIND = "rules"


class PairAutomaton(NamedTuple):
    """A minimal acceptor, and the label that it reads for each pair.

    `lexical` and `surface` give the class of each symbol that the template names on that side. Any
    other symbol is in class 0. `labels[governed][lexical class][surface class]` is the label,
    or -1 for a class in which no pair was feasible.
    """

    acceptor: Acceptor
    lexical: Mapping[str, int]
    surface: Mapping[str, int]
    labels: Sequence[Sequence[Sequence[int]]]

    def label(self, pair: SymbolPair, governed: bool = True) -> int:
        return self.labels[governed][self.lexical.get(pair[0], 0)][self.surface.get(pair[1], 0)]

    def step(self, state: int, pair: SymbolPair, governed: bool = True) -> int:
        """The start is state 0, and -1 is dead."""
        return self.acceptor.step(state, self.label(pair, governed))

    def accepts(self, state: int) -> bool:
        return state >= 0 and self.acceptor.finals[state] == 1


class Automata:
    """Compiles each template when it is first needed. Several products may share one.

    `compiled` is by a template's key, and by whether its centres are restricted to governed pairs.
    A word without daughters is governed throughout, and uses the smaller, unrestricted automaton.
    """

    def __init__(self, compiled: dict[tuple[str, bool], PairAutomaton] | None = None) -> None:
        self.compiled = {} if compiled is None else compiled
        self.transducers: dict[str, Transducer] = {}  # of the ordered rules, by key
        self._feasible: set[SymbolPair] = set()
        self._checked: dict[tuple[str, bool], PairAutomaton] = {}  # against those pairs
        self._steps: dict[str, dict[tuple[int, str], int]] = {}  # that `fits` has taken

    def admit(self, pairs: Collection[SymbolPair]) -> None:
        """Have the automata read these pairs too. They all read the identity pairs."""
        if not self._feasible.issuperset(pairs):
            self._feasible.update(pairs)
            self._checked.clear()
            self._steps.clear()

    def get(self, template: Template, scoped: bool = False) -> PairAutomaton:
        """A template is compiled again only if it has no label for some admitted pair."""
        key = (template.key, scoped)
        if key not in self._checked:
            if template.rank is not None:
                raise NotFiniteStateError(
                    f"{template.name} is an ordered rule, and this works on two-level rules only",
                    template.location,
                )
            known = self.compiled.get(key)
            if known is None or any(known.label(pair) < 0 for pair in self._feasible):
                known = self.compiled[key] = self._compile(template, scoped)
            self._checked[key] = known
        return self._checked[key]

    def _compile(self, template: Template, scoped: bool) -> PairAutomaton:
        """The cache has it if some lexicon had the same template and the same feasible pairs."""
        feasible = sorted(self._feasible | template.licensed)
        key = ascii((template.key, scoped, feasible, limit("states")))
        if data := fetch(_KIND, key):
            (offsets, labels, targets, finals), *classes = json.loads(data)
            return PairAutomaton(Acceptor(offsets, labels, targets, bytes(finals)), *classes)
        from tfs.rules import regular
        from tfs.rules.compiled.pair_classes import compile_pairs

        language = regular.scoped(template.language) if scoped else template.language
        made = PairAutomaton(*compile_pairs(language, feasible))
        acceptor = made.acceptor
        arrays = acceptor.offsets, acceptor.labels, acceptor.targets, acceptor.finals
        keep(_KIND, key, json.dumps([[*map(list, arrays)], *made[1:]]).encode())
        return made

    def transducer(self, rule: Template) -> Transducer:
        if rule.key not in self.transducers:
            assert isinstance(rule.language, Replacement)
            try:
                self.transducers[rule.key] = compile_replacement(rule.language)
            except LimitError as error:
                text = f"in the ordered rule {rule.name}, {error.message.text}"
                named = LimitError(text, rule.location)
                named.limit = error.limit
                raise named from None
        return self.transducers[rule.key]

    def fits(self, template: Template, string: Iterable[str]) -> bool:
        """Whether a template on the lexical side admits a string."""
        automaton, state = self.get(template), 0
        steps = self._steps.setdefault(template.key, {})
        for symbol in string:
            target = steps.get((state, symbol))
            if target is None:
                target = steps[state, symbol] = automaton.step(state, (symbol, symbol))
            state = target
        return automaton.accepts(state)

    def symbols(self, template: Template) -> set[str]:
        """Those that a template names, on either side."""
        if template.rank is not None:
            return self.transducer(template).symbols
        automaton = self.compiled.get((template.key, True)) or self.get(template)
        return {*automaton.lexical, *automaton.surface}
