"""The composition of some ordered rules, built as far as it is read.

The rules are the leaves of a balanced tree, and each node remembers its own steps. Thirty rules
have far more states together than any half of them, so a step that is new to the whole is mostly
made of two that are known.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from tfs.errors import LimitError
from tfs.limits import exceeded, limit
from tfs.rules.compiled.replacements import Transducer
from tfs.rules.regular.replacements import check_outputs
from tfs.words.graph import Template

String = tuple[str, ...]
_Steps = list[tuple[String, int]]


class Cascade:
    """It starts in state 0. A set of its rules is a bit mask, with the first rule as bit 0."""

    def __init__(self, rules: Sequence[tuple[Template, Transducer]]) -> None:
        self.rules = [template for template, _ in rules]
        self._half = len(rules) // 2
        self._machine = rules[0][1] if len(rules) == 1 else None
        self._parts = (
            (Cascade(rules[: self._half]), Cascade(rules[self._half :])) if self._half else None
        )
        # A single rule's state is one more than its transducer's, and 0 before the first symbol.
        self._states = [(0, 0)]
        self._numbers = {(0, 0): 0}
        self._steps: dict[tuple[int, String, int], _Steps] = {}
        self._most = limit("states")

    def steps(self, state: int, string: String, governing: int) -> _Steps:
        """What some symbols of one morph may become, each with the state after them."""
        key = (state, string, governing)
        found = self._steps.get(key)
        if found is not None:
            return found
        if self._parts is None:
            found = self._rewritten(state, string, governing)
        else:
            (first, second), (one, other) = self._parts, self._states[state]
            later, found = governing >> self._half, []
            for middle, after in first.steps(one, string, governing ^ (later << self._half)):
                for output, target in second.steps(other, middle, later):
                    found.append((output, self._number((after, target))))
            if len(found) > 1:
                found = list(dict.fromkeys(found))
                if len(found) > self._most // 100:
                    raise self.too_much()
        self._steps[key] = found
        return found

    def _rewritten(self, state: int, string: String, is_governed: int) -> _Steps:
        if self._machine is None:
            return [(string, 0)]
        classes, starts, arcs, _ = self._machine
        ways = [((), state - 1)] if state else starts[is_governed]
        for symbol in string:
            label = classes.get(symbol, 0)
            ways = [
                ((*done, *[symbol if each is None else each for each in output]), target)
                for done, source in ways
                for output, target in arcs[source][is_governed][label]
            ]
            rule = self.rules[0]
            check_outputs(rule.name, len(ways), len(ways[0][0]) if ways else 0, rule.location)
        return [(output, target + 1) for output, target in ways]  # type: ignore[misc]

    def _number(self, states: tuple[int, int]) -> int:
        number = self._numbers.get(states)
        if number is None:
            number = self._numbers[states] = len(self._states)
            self._states.append(states)
            if number > self._most:
                raise self.too_much()
        return number

    def too_much(self) -> LimitError:
        first, last = self.rules[0], self.rules[-1]
        names = (
            f"rule {last.name} needs"
            if first is last
            else f"rules {first.name} to {last.name} need"
        )
        return exceeded("states", f"the ordered {names} more than {{}} states", last.location)

    def accepts(self, state: int) -> bool:
        if self._parts is None:
            return not (self._machine and state) or self._machine.finals[state - 1]
        one, other = self._states[state]
        return self._parts[0].accepts(one) and self._parts[1].accepts(other)

    def split(self, state: int) -> list[int]:
        """The state of each rule."""
        if self._parts is None:
            return [state] * len(self.rules)
        one, other = self._states[state]
        return self._parts[0].split(one) + self._parts[1].split(other)

    def joined(self, states: Sequence[int]) -> int:
        if self._parts is None:
            return sum(states)
        first, second = self._parts
        return self._number(
            (first.joined(states[: self._half]), second.joined(states[self._half :]))
        )

    def traces(
        self, state: int, string: String, governing: int
    ) -> Iterator[tuple[tuple[String, ...], int]]:
        """Like `steps`, but with the output of each rule."""
        if self._parts is None:
            steps = self.steps(state, string, governing)
            yield from (((output,) * len(self.rules), target) for output, target in steps)
            return
        (first, second), (one, other) = self._parts, self._states[state]
        later = governing >> self._half
        for above, after in first.traces(one, string, governing ^ (later << self._half)):
            for below, target in second.traces(other, above[-1], later):
                yield above + below, self._number((after, target))
