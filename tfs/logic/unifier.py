"""The kernel: well-typed unification, copying and subsumption of feature structures.

Unification is quasi-destructive (Tomabechi 1991, "Quasi-destructive graph unification"). The
operands are laid out in scratch arrays that the next call overwrites, nodes are merged there by
forwarding, and a result is built only on success. Arrays are laid out as in structure.py.

A program is a list of triples (operation, slot, argument). Slot 0 is the root, and each ARC
names the node that it reaches by the next free slot.
"""

from __future__ import annotations

from array import array
from collections.abc import Callable

ARC = 0  # follow a feature, adding it if need be
TYPE = 1  # narrow the node to a type
SAME = 2  # unify the node with that of another slot
OPERAND = 3  # unify in one of the operands


class OverflowedError(Exception):
    """The constraints of the types brought in more nodes than were allowed."""


def _grown(old: array[int], length: int) -> array[int]:
    return array("i", bytes(old).ljust(4 * length, b"\0"))


class Unifier:
    """`cores[t]` is the constraint of type t: None if not known yet, empty if inconsistent.

    Types past the end of `cores` are strings and have the constraint of `string_type`. A run goes
    on without the constraints that are not known and lists their types in `missing`, so that the
    caller can expand those and run it again. `doomed` says that it failed on an inconsistent type.
    """

    def __init__(
        self,
        meet: Callable[[int, int], int],
        cores: list[array[int] | None],
        introducers: list[int],
        string_type: int,
    ) -> None:
        self.slow_meet = meet
        self.cores = cores
        self.introducers = array("i", introducers)
        self.string_type = string_type
        self.missing: list[int] = []
        self.doomed = False
        self.meets = array("i", bytes(4 * 3 * 65536))
        self.capacity = self.ceiling = self.node_count = self.arc_count = self.pending = 0
        nothing = array("i", [0])
        self.types = self.forward = self.first_arc = nothing
        self.feature = self.target = self.next_arc = nothing
        self.agenda = self.slots = self.number = self.order = nothing

    def meet(self, a: int, b: int) -> int:
        if a == b or b == 0:
            return a
        if a == 0:
            return b
        at = 3 * (((a & 65535) * 20011 + (b & 65535)) & 65535)
        if self.meets[at] != a or self.meets[at + 1] != b:
            self.meets[at + 2] = self.slow_meet(a, b)
            self.meets[at] = a
            self.meets[at + 1] = b
        return self.meets[at + 2]

    def reserve(self, nodes: int, arcs: int) -> int:
        """Make room for so many more nodes and arcs."""
        needed = max(self.node_count + nodes, self.arc_count + arcs) + 2
        if needed > self.ceiling:
            raise OverflowedError
        if needed > self.capacity:
            needed = max(needed + needed // 2, 1024)
            self.types = _grown(self.types, needed)
            self.forward = _grown(self.forward, needed)
            self.first_arc = _grown(self.first_arc, needed)
            self.feature = _grown(self.feature, needed)
            self.target = _grown(self.target, needed)
            self.next_arc = _grown(self.next_arc, needed)
            self.number = _grown(self.number, needed)
            self.order = _grown(self.order, needed)
            # A pair is put on the agenda only for an arc merged away or for a root laid out.
            self.agenda = _grown(self.agenda, 4 * needed)
            self.capacity = needed
        return 0

    def new_node(self, node_type: int) -> int:
        node = self.node_count
        self.node_count += 1
        self.types[node] = node_type
        self.forward[node] = node
        self.first_arc[node] = 0
        return node

    def lay_out(self, data: array[int], node: int) -> int:
        """Put a structure in the scratch arrays, and on the agenda to be unified with a node."""
        count = data[0]
        self.reserve(count, (len(data) - 2 * count - 2) // 2)
        base = self.node_count
        arc = self.arc_count
        for index in range(count):
            self.types[base + index] = data[1 + index]
            self.forward[base + index] = base + index
            at = data[1 + count + index]
            end = data[2 + count + index]
            self.first_arc[base + index] = arc if at < end else 0
            while at < end:
                self.feature[arc] = data[at]
                self.target[arc] = base + data[at + 1]
                at += 2
                self.next_arc[arc] = arc + 1 if at < end else 0
                arc += 1
        self.node_count += count
        self.arc_count = arc
        self.schedule(node, base)
        return 0

    def schedule(self, a: int, b: int) -> None:
        self.agenda[self.pending] = a
        self.agenda[self.pending + 1] = b
        self.pending += 2

    def find(self, node: int) -> int:
        while self.forward[node] != node:
            self.forward[node] = self.forward[self.forward[node]]
            node = self.forward[node]
        return node

    def constrain(self, node: int, node_type: int) -> bool:
        """Schedule the constraint of the type that a node has just reached."""
        if node_type >= len(self.cores):
            node_type = self.string_type
        core = self.cores[node_type]
        if core is None:
            self.missing.append(node_type)
            return True
        length = len(core)
        if length == 0:
            self.doomed = True
            return False
        if length > 4:  # more than a bare node
            self.lay_out(core, node)
        return True

    def narrow(self, node: int, node_type: int) -> bool:
        node = self.find(node)
        lower = self.meet(self.types[node], node_type)
        if lower == self.types[node]:
            return True
        if lower < 0:
            return False
        self.types[node] = lower
        return self.constrain(node, lower) and self.settle()

    def settle(self) -> bool:
        """Unify the pairs of nodes on the agenda, and those that they lead to."""
        while self.pending:
            self.pending -= 2
            a = self.find(self.agenda[self.pending])
            b = self.find(self.agenda[self.pending + 1])
            if a == b:
                continue
            lower = self.meet(self.types[a], self.types[b])
            if lower < 0:
                return False
            is_new = lower != self.types[a] and lower != self.types[b]
            self.types[a] = lower
            self.forward[b] = a
            if self.first_arc[b]:
                self.merge_arcs(a, b)
            if is_new and not self.constrain(a, lower):
                return False
        return True

    def merge_arcs(self, a: int, b: int) -> None:
        """Arcs are chained in the order of their features. Arc 0 ends a chain, and heads this."""
        ours = self.first_arc[a]
        theirs = self.first_arc[b]
        last = 0
        while ours and theirs:
            if self.feature[theirs] < self.feature[ours]:
                self.next_arc[last] = theirs
                last = theirs
                theirs = self.next_arc[theirs]
                continue
            if self.feature[theirs] == self.feature[ours]:
                self.schedule(self.target[ours], self.target[theirs])
                theirs = self.next_arc[theirs]
            self.next_arc[last] = ours
            last = ours
            ours = self.next_arc[ours]
        self.next_arc[last] = ours or theirs
        self.first_arc[a] = self.next_arc[0]

    def follow(self, node: int, feature: int) -> int:
        node = self.find(node)
        last = 0
        arc = self.first_arc[node]
        while arc and self.feature[arc] < feature:
            last = arc
            arc = self.next_arc[arc]
        if arc and self.feature[arc] == feature:
            return self.target[arc]
        self.reserve(1, 1)
        added = self.arc_count
        self.arc_count += 1
        self.feature[added] = feature
        self.target[added] = self.new_node(0)
        self.next_arc[added] = arc
        if last:
            self.next_arc[last] = added
        else:
            self.first_arc[node] = added
        return self.target[added]

    def run(
        self, root_type: int, program: array[int], operands: list[array[int]], allowance: int
    ) -> bool:
        """Whether a program can be carried out on a bare node, and leaves no cycle.

        `allowance` is the number of nodes that types may bring in, beyond a multiple of the input.
        """
        length = len(program)
        size = length
        for operand in operands:
            size += len(operand)
        self.ceiling = min(allowance + 2 * size, 300_000_000)
        self.missing = []
        self.doomed = False
        self.node_count = self.pending = 0
        self.arc_count = 1
        self.reserve(1, 0)
        if len(self.slots) <= length:
            self.slots = _grown(self.slots, 2 * length + 1)
        self.slots[0] = self.new_node(root_type)
        slot_count = 1
        for at in range(0, length - 2, 3):
            operation = program[at]
            argument = program[at + 2]
            if not 0 <= program[at + 1] < slot_count or argument < 0:
                raise ValueError("malformed program")
            node = self.slots[program[at + 1]]
            if operation == 0 and argument < len(self.introducers):  # ARC
                if not self.narrow(node, self.introducers[argument]):
                    return False
                self.slots[slot_count] = self.follow(node, argument)
                slot_count += 1
            elif operation == 1:  # TYPE
                if not self.narrow(node, argument):
                    return False
            elif operation == 2 and argument < slot_count:  # SAME
                self.schedule(node, self.slots[argument])
            elif operation == 3 and argument < len(operands):  # OPERAND
                self.lay_out(operands[argument], node)
            else:
                raise ValueError("malformed program")
            if not self.settle():
                return False
        return self.enumerate_nodes()

    def enumerate_nodes(self) -> bool:
        """Number the result's nodes depth first, and count them and the arcs. False on a cycle.

        A node's entry in `number` is -1 before it is met, and below that while it is on the path.
        """
        for node in range(self.node_count):
            self.number[node] = -1
        node = self.find(0)
        self.number[node] = -2
        self.order[0] = node
        count = 1
        arcs = depth = 0
        arc = self.first_arc[node]
        while arc or depth:
            if not arc:
                self.number[node] = -2 - self.number[node]
                depth -= 2
                node = self.agenda[depth]
                arc = self.agenda[depth + 1]
                continue
            child = self.find(self.target[arc])
            self.target[arc] = child
            arc = self.next_arc[arc]
            arcs += 1
            if self.number[child] < -1:
                return False
            if self.number[child] == -1:
                self.agenda[depth] = node
                self.agenda[depth + 1] = arc
                depth += 2
                node = child
                arc = self.first_arc[node]
                self.number[node] = -2 - count
                self.order[count] = node
                count += 1
        self.number[node] = 0
        self.node_count = count
        self.arc_count = arcs
        self.pending = -1  # marks a result that can be copied
        return True

    def copy(self) -> array[int]:
        """The result of the last run."""
        if self.pending != -1:
            raise ValueError("the last run left no result")
        count = self.node_count
        at = 2 * count + 2
        result = array("i", [0]) * (at + 2 * self.arc_count)
        data = result
        data[0] = count
        for index in range(count):
            node = self.order[index]
            data[1 + index] = self.types[node]
            data[1 + count + index] = at
            arc = self.first_arc[node]
            while arc:
                data[at] = self.feature[arc]
                data[at + 1] = self.number[self.target[arc]]
                at += 2
                arc = self.next_arc[arc]
        data[1 + 2 * count] = at
        return result

    def subsumes(self, general: array[int], specific: array[int]) -> bool:
        """Whether some map of nodes keeps the root and the arcs, and only ever lowers types."""
        count = general[0]
        images = array("i", [-1]) * count
        images[0] = 0
        for node in range(count):  # every node comes after one that leads to it
            image = images[node]
            if self.meet(general[1 + node], specific[1 + image]) != specific[1 + image]:
                return False
            theirs = specific[1 + specific[0] + image]
            end = specific[2 + specific[0] + image]
            for ours in range(general[1 + count + node], general[2 + count + node], 2):
                while theirs < end and specific[theirs] < general[ours]:
                    theirs += 2
                if theirs == end or specific[theirs] != general[ours]:
                    return False
                if images[general[ours + 1]] == -1:
                    images[general[ours + 1]] = specific[theirs + 1]
                elif images[general[ours + 1]] != specific[theirs + 1]:
                    return False
        return True
