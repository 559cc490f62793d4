"""Unifies a word's tree of formations and entries into one structure, and spells it.

This is the test that every formed word passes, whatever shortcuts proposed it: each daughter's
cell is unified with the mother's value for it, each entry gives its strings, and the joined script
is spelled under all the rules.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import cache, cached_property, partial
from itertools import islice
from typing import NamedTuple

from tfs.limits import limit
from tfs.logic.formula import Deferred, Formula, Has, Is
from tfs.logic.solution import Solution
from tfs.logic.solver import Search
from tfs.logic.store import Node, Store, find
from tfs.rules import regular as r
from tfs.rules.constraints import Pending, PendingSplice, Reading
from tfs.rules.shapes import UNKNOWN
from tfs.rules.spelling import Alignment, Request, Speller, Spelling, surface
from tfs.unifier.cells import Cells
from tfs.unifier.daughters import SignStore
from tfs.unifier.forest import Tree
from tfs.unifier.grafting import graft
from tfs.unifier.scope import Joined, Part, joined

_WHOLE = Deferred(None)  # where a search is to put the assembled structure


class Assembly:
    """The structure of one formed word. Making it raises Clash if its signs do not unify.

    The signs are numbered from the top down and from left to right.
    """

    def __init__(self, cells: Cells, tree: Tree) -> None:
        self._cells, self._theory = cells, cells.theory
        self.trees: list[Tree] = []
        self.daughters: list[tuple[int, ...]] = []
        self._number(tree)
        self.store = SignStore(self._theory)
        self._copies = self._unify(self.store)
        self.store.check_inequations()
        self.store.check_acyclic()
        self.tags = cache(self._tags)

    def _number(self, tree: Tree) -> int:
        number = len(self.trees)
        self.trees.append(tree)
        self.daughters.append(())
        self.daughters[number] = tuple(map(self._number, tree.daughters))
        return number

    def _unify(self, store: Store) -> list[dict[Node, Node]]:
        cells = [tree.choice.cell for tree in self.trees]
        copies = [graft(cell.solution, store) for cell in cells]
        for number, (_, entry, cell) in enumerate(tree.choice for tree in self.trees):
            if entry.inflection.group.strings:
                strings = self._cells.entries.strings_of(entry.inflection.group, entry.number)
                store.add(copies[number][cell.solution.root], strings, 0, None)
            for daughter, below in zip(cell.daughters, self.daughters[number], strict=True):
                store.unify(
                    copies[number][daughter.node], copies[below][cells[below].solution.root]
                )
        return copies

    def node(self, sign: int) -> Node:
        return find(self._copies[sign][self.trees[sign].choice.cell.solution.root])

    def head(self, sign: int) -> int | None:
        """The daughter whose lemma a formation shares."""
        group, _, cell = self.trees[sign].choice
        return None if group.strings or cell.head is None else self.daughters[sign][cell.head]

    @cached_property
    def bearers(self) -> list[int]:
        """The signs that bear the word's lemma, from the inside out."""
        signs = [0]
        while (head := self.head(signs[-1])) is not None:
            signs.append(head)
        return signs[::-1]

    def _tags(self, sign: int) -> tuple[str, ...]:
        return self._theory.tags.carried(self.node(sign))

    @cached_property
    def word_tags(self) -> tuple[str, ...]:
        return tuple(tag for sign in self.bearers for tag in self.tags(sign))

    def declares(self, kind: str) -> bool:
        return self.trees[0].choice.cell.declares(kind, self.node(0))

    def words(self, speller: Speller, request: Request) -> list[Word]:
        parts = [
            Part(self._cells.script(tree.choice.cell), tree.choice.entry.slots, daughters)
            for tree, daughters in zip(self.trees, self.daughters, strict=True)
        ]
        return [
            Word(self, each, spelling)
            for each in joined(parts, speller)
            for spelling in speller.spellings(each.script, (), request)
        ]

    def solutions(self, word: Word, lemmas: Mapping[int, str]) -> Iterator[Solution]:
        """The whole structure, with the word's pairs in its lists and these lemmas filled in."""
        release = partial(self._release, word, lemmas)
        return islice(Search(self._theory, _WHOLE, release).solutions(), limit("results"))

    def _release(self, word: Word, lemmas: Mapping[int, str], store: Store, depth: int) -> bool:
        """The speller has applied the rules. The solver is left the splices, and unused lists."""
        if store.deferred[0][1] is not _WHOLE:
            return self._theory.release(store, depth)
        top, copies = store.deferred.pop()[0], self._unify(store)
        roots = [c[t.choice.cell.solution.root] for c, t in zip(copies, self.trees, strict=True)]
        store.unify(roots[0], top)
        string, feature = self._theory.grammar.hierarchy.string, self._theory.words.lemma or 0
        for sign, lemma in lemmas.items():
            store.add(roots[sign], Has(feature, Is(string(lemma))), depth, None)
        for sign, (_, entry, cell) in enumerate(tree.choice for tree in self.trees):
            for node, goal in cell.solution.deferred:
                if isinstance(goal, Pending) and isinstance(goal.language, r.Slot):
                    goal = self._cells.entries.literal(entry.slots[goal.language.index])
                is_lexical = isinstance(goal, Pending) and not goal.reading.two_sided
                if is_lexical or isinstance(goal, PendingSplice):
                    store.deferred.append((copies[sign][find(node)], goal, depth, None))
        for (sign, index), pairs in zip(word.joined.sources, word.spelling.morphs, strict=True):
            own, holder = self._cells.layout(self.trees[sign].choice.cell).nodes[index]
            if (place := copies[sign].get(own or holder or Node())) is not None:
                store.add(place, _exactly(pairs, is_whole=own is not None), depth, None)
        return True


class Word(NamedTuple):
    assembly: Assembly
    joined: Joined
    spelling: Spelling

    def form_of(self, sign: int) -> str:
        """The surface of one sign within the word."""
        morphs, stretch = self.joined.script.morphs, self.joined.stretches[sign]
        return "".join(surface(self.spelling.morphs[at]) for at in stretch if morphs[at].is_heard)


def _exactly(pairs: Alignment, *, is_whole: bool) -> Formula:
    """A list that is these pairs, or begins with them."""
    items = [r.ANY if pair == (UNKNOWN, UNKNOWN) else r.Pair(*map(r.just, pair)) for pair in pairs]
    language = r.Concatenation((*items, *[r.EVERYTHING] * (not is_whole)))
    return Pending(lambda: Reading(language, frozenset(pairs), two_sided=True), None)
