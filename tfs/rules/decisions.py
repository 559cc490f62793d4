"""Reduced ordered decision diagrams (Bryant 1986): one number for each Boolean function."""

from __future__ import annotations

NEVER, ALWAYS = 0, 1


class Decisions:
    """A table of Boolean functions, in which two functions are equal only if their numbers are."""

    def __init__(self) -> None:
        # Each node is a variable, and what follows if it is false and if it is true.
        self._nodes: list[tuple[int, int, int]] = [(-1, NEVER, NEVER), (-1, ALWAYS, ALWAYS)]
        self._numbers: dict[tuple[int, int, int], int] = {}
        self._choices: dict[tuple[int, int, int], int] = {}

    def variable(self, variable: int) -> int:
        return self._node((variable, NEVER, ALWAYS))

    def _node(self, node: tuple[int, int, int]) -> int:
        if node[1] == node[2]:
            return node[1]
        if node not in self._numbers:
            self._numbers[node] = len(self._nodes)
            self._nodes.append(node)
        return self._numbers[node]

    def choice(self, test: int, then: int, otherwise: int) -> int:
        if test <= ALWAYS:
            return then if test else otherwise
        key = (test, then, otherwise)
        if key not in self._choices:
            nodes = [self._nodes[number] for number in key]
            top = max(node[0] for node in nodes)
            low, high = (
                self.choice(
                    *(n[side] if n[0] == top else k for n, k in zip(nodes, key, strict=True))
                )
                for side in (1, 2)
            )
            self._choices[key] = self._node((top, low, high))
        return self._choices[key]
