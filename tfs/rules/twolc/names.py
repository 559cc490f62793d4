"""What the names of a twolc file stand for, and which pairs it makes feasible.

As in hfst-twolc, a pair of two symbols is feasible wherever in the file it is written.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice, permutations, product

from tfs.errors import Message, TfsError, suggestion
from tfs.limits import exceeded, limit
from tfs.rules.regular import ZERO
from tfs.syntax.expressions import Expression, Pair, Special, Word
from tfs.syntax.source import Source
from tfs.syntax.twolc import Block, Name, NamedRule, TwolcTree, operands, spelling

Binding = dict[str, Name]

_MOST_PIECES = 4  # a longer run of letters is more likely a name than a string
_SPECIAL = re.compile(r'[\s*+/\\="$?|&^\-{}\[\]():;_!%~<>]|^0$')


class Names:
    """The symbols, sets and definitions of one twolc file, and the faults in their use."""

    def __init__(self, tree: TwolcTree, source: Source) -> None:
        self.source = source
        self.messages: list[Message] = []
        self._warned: set[str] = set()
        self.diacritics = frozenset(map(symbol, tree.diacritics))
        self.sets: dict[str, list[Name]] = {}
        self.definitions: dict[str, Expression] = {}
        self._written = {(symbol(lexical), symbol(surface)) for lexical, surface in tree.alphabet}
        self._declared = {ZERO, ".#.", *self.diacritics, *chain(*self._written)}
        for name, members in tree.sets:
            self._check_new(name)
            self.sets[spelling(name)] = self._spread(members)
        later = {spelling(name) for name, _ in tree.definitions}
        for name, body in tree.definitions:
            self._check_new(name)
            for leaf in leaves(body):
                if isinstance(leaf, Name) and spelling(leaf) in later:
                    raise self.error(f"{leaf.text} is not yet defined; define it above", leaf.at)
                self._note(leaf, {})
            later.remove(spelling(name))
            self.definitions[spelling(name)] = body
        self.instances = [(rule, binding) for rule in tree.rules for binding in self._bind(rule)]
        for rule, binding in self.instances:
            for expression in rule.expressions():
                for leaf in leaves(expression):
                    self._note(leaf, binding)
        self.pairs = frozenset(
            {pair for pair in self._written if pair[0] not in self.diacritics and ".#." not in pair}
            | {(diacritic, ZERO) for diacritic in self.diacritics}
        ) - {(ZERO, ZERO)}
        self.symbols = frozenset(chain(*self.pairs))
        for member in chain(*self.sets.values()):
            self._check_declared(member, {})
            if symbol(member) not in self.symbols:
                words = f"{member.text} is in no pair, so no set matches it; add it to the Alphabet"
                self.warn(symbol(member), words, member.at)

    def error(self, text: str, at: int) -> TfsError:
        return TfsError(text, self.source.locate(at))

    def warn(self, subject: str, text: str, at: int) -> None:
        """Only the first warning on a subject is kept."""
        if subject not in self._warned:
            self._warned.add(subject)
            self.messages.append(Message(text, self.source.locate(at), "warning"))

    def _check_new(self, name: Name) -> None:
        if spelling(name) in self.sets or spelling(name) in self.definitions:
            raise self.error(f"{name.text} is defined twice; rename or remove one", name.at)
        if isinstance(name, Special):
            raise self.error(f"{name.text} has a meaning already; choose another name", name.at)

    def _spread(self, names: Iterable[Name]) -> list[Name]:
        members = list(chain(*(self.sets.get(spelling(name), [name]) for name in names)))
        if len(members) > limit("steps"):
            what = "this list has more than {} symbols"
            raise exceeded("steps", what, self.source.locate(members[0].at))
        return members

    def _note(self, leaf: Expression, binding: Binding) -> None:
        written = sides(leaf, binding)
        literal = []
        for side in filter(None, written):
            if spelling(side) in self.definitions:
                if isinstance(leaf, Pair):
                    words = f"the definition {side.text} cannot be one side of a pair; use a set"
                    raise self.error(words, leaf.at)
            elif spelling(side) not in self.sets:
                self._check_declared(side, binding)
                literal.append(symbol(side))
        if len(literal) == 2:
            self._written.add((literal[0], literal[1]))

    def _check_declared(self, name: Name, binding: Binding) -> None:
        """Files leave plain letters undeclared, but anything else is likely a slip."""
        text = symbol(name)
        if text in self._declared or text in self._warned:
            return
        if len(text) > 1 or text.isupper():
            near = self._meant(name, [*self.sets, *self.definitions, *binding])
            words = f"{text} is unknown, so it is read as one symbol"
            self.warn(text, words + (near or "; declare it in the Alphabet, or as a set"), name.at)

    def _meant(self, name: Name, named: list[str]) -> str:
        """A clause that suggests a known name that is near, or known names run together."""
        known = [*named, *sorted(self._declared)]
        long = [one for one in known if len(one) > 1]
        near = suggestion(name.text, long) if isinstance(name, Word) else ""
        pieces = _cut(name.text, {*known, *filter(str.islower, name.text)}, _MOST_PIECES)
        if near and len(pieces) != 2:
            return near
        if len(pieces) > 1:
            spaced = " ".join(_SPECIAL.sub(r"%\g<0>", piece) for piece in pieces)
            return f"{near[:-1]}, or {spaced}?" if near else f"; did you mean {spaced}?"
        return suggestion(name.text, known) if isinstance(name, Word) else ""

    def _bind(self, rule: NamedRule) -> list[Binding]:
        """The values of a rule's variables in each of its instances."""
        size = sum(1 for expression in rule.expressions() for _ in leaves(expression))
        most = limit("steps") // max(size, 1)
        variables = [name for block in rule.blocks for name, _ in block.variables]
        keys = list(map(spelling, variables))
        for index, name in enumerate(variables):
            if keys[index] in keys[:index]:
                raise self.error(f"the variable {name.text} is given twice; rename one", name.at)
        choices = [list(islice(self._values(block), most + 1)) for block in rule.blocks]
        rows = list(islice(product(*choices), most + 1))
        if len(rows) > most:
            what = "this rule's variables expand it to more than {} symbols"
            raise exceeded("steps", what, self.source.locate(rule.at))
        if not rows:
            raise self.error("this rule's variables have no values to take; give some", rule.at)
        return [dict(zip(keys, chain(*row), strict=True)) for row in rows]

    def _values(self, block: Block) -> Iterator[tuple[Name, ...]]:
        columns = [self._spread(values) for _, values in block.variables]
        if block.mode == "freely":
            # The first variable changes fastest, and order can decide a conflict.
            return (row[::-1] for row in product(*columns[::-1]))
        if block.mode == "mixed":
            return _mixed(columns)
        if len(set(map(len, columns))) > 1:
            names = [name for name, _ in block.variables]
            sizes = ", ".join(f"{n.text} has {len(c)}" for n, c in zip(names, columns, strict=True))
            words = f"matched variables need equally many values, but {sizes}"
            raise self.error(words, names[0].at)
        return zip(*columns, strict=True)


def _cut(text: str, known: set[str], most: int) -> list[str]:
    """The text as at most that many known names, longest first; empty if it cannot be cut so."""
    if text in known:
        return [text]
    for start in sorted(known, key=len, reverse=True) if most > 1 else ():
        if start and text.startswith(start) and (rest := _cut(text[len(start) :], known, most - 1)):
            return [start, *rest]
    return []


def _mixed(columns: list[list[Name]]) -> Iterator[tuple[Name, ...]]:
    """The rows in which no two values have the same place in their lists."""
    for places in permutations(range(max(map(len, columns))), len(columns)):
        picks = list(zip(columns, reversed(places), strict=True))
        if all(place < len(column) for column, place in picks):
            yield tuple(column[place] for column, place in picks)


def symbol(name: Name) -> str:
    return ZERO if spelling(name) == "0" else name.text


def sides(leaf: Expression, binding: Binding) -> tuple[Name | None, Name | None]:
    """A bare name stands on both sides. None is a side left open."""

    def side(name: Expression | None) -> Name | None:
        if not isinstance(name, Name) or spelling(name) == "?":
            return None
        return binding.get(spelling(name), name)

    if isinstance(leaf, Pair):
        return side(leaf.lexical), side(leaf.surface)
    return side(leaf), side(leaf)


def leaves(expression: Expression) -> Iterator[Expression]:
    pending = [expression]
    while pending:
        node = pending.pop()
        if isinstance(node, Name | Pair):
            yield node
        pending += reversed(operands(node))
