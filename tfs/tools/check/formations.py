"""The faults of word formation: of formations as such, and of the words that they make."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Set
from contextlib import suppress
from itertools import chain

from tfs.compiler.copies import with_copies_settled
from tfs.compiler.product import Inflection, Product, declares
from tfs.errors import Message
from tfs.phrases import counted
from tfs.rules.regular import BOUNDARY
from tfs.tools.check.cells import Cell, Cells
from tfs.tools.check.classes import SolvedClass
from tfs.tools.check.entries import Kind, cause_of, excuses, verdict
from tfs.tools.check.forms import forms
from tfs.tools.check.outcomes import Outcomes, OutOfStepsError
from tfs.tools.check.runners import Runners
from tfs.tools.check.search import arcs_in_order
from tfs.tools.check.wording import cells_named, joined, notice, warning
from tfs.tools.explain.records import Rule
from tfs.words.allowances import BOUND, CITATION, GAP, VARIATION
from tfs.words.graph import WORD, Arc, Daughter, Declaration, Letters

_STEPS = 100_000  # edges that are crossed for formed words, which takes a few seconds
_DEEPEST = 8


class FormedWords:
    """Tries ever deeper words, until no daughter behaves in a new way or the steps are spent.

    The entries in `faulty` have been reported, and are left out. `needed` are the declared gaps
    that some formed word has.
    """

    def __init__(
        self, runners: Runners, classes: list[SolvedClass], faulty: Set[tuple[int, int]]
    ) -> None:
        self.needed: set[Declaration] = set()
        self._product = product = runners.product
        self._cells = {o: Cells(product, product.inflections(WORD, o.number)) for o in classes}
        self._outcomes = Outcomes(runners, has_shapes=True)
        self._outcomes.faulty |= faulty
        self._fed: set[SolvedClass] = set()
        self._found: dict[object, tuple[tuple[int, int], Message]] = {}
        self._depth, self._is_complete = 0, False
        with suppress(OutOfStepsError):
            while self._depth < _DEEPEST and not self._is_complete:
                for owner, cells in self._cells.items():
                    for entry in range(len(owner.lemmas) or 1) if cells.inflections else ():
                        self._examine(owner, entry, self._depth + 1)
                self._depth += 1
                if self._depth == 1:  # words of one formation are tried whatever it takes
                    self._outcomes.steps_left = _STEPS
                self._is_complete = self._outcomes.is_complete(self._depth)

    def messages(self, *, by_entries: bool) -> Iterator[Message]:
        yield from (message for _, message in self._found.values())
        for owner, cells in self._cells.items() if by_entries else ():
            if owner not in self._fed and (self._is_complete or not cells.inflections):
                text = f"{owner.group.name} forms no word: no entry or formation fits what it asks "
                text += "of a daughter; widen that, or add an entry that fits"
                yield warning(text, owner.location)
        if not self._is_complete:
            text = f"formed words are checked up to a depth of {counted(self._depth, 'formation')}"
            yield notice(f"{text} only", next(iter(self._cells)).location)

    def _examine(self, owner: SolvedClass, entry: int, depth: int) -> None:
        graph = self._cells[owner].by_features
        for outcome, (_, cells) in self._outcomes.of(graph, entry, depth).items():
            if any(self._outcomes.accepted(outcome)):
                self._fed.add(owner)
            kind, threads = verdict(self._outcomes, outcome)
            if kind is None or kind is Kind.MISFIT:
                continue
            cell = min(cells, key=lambda cell: cell.size)
            if (VARIATION if kind is Kind.SEVERAL else GAP) in outcome.declared:
                arcs = (arc for word in cell.words() for sign in word.signs for arc in sign.arcs)
                self.needed.update(each for arc in arcs for each in arc.facts.declarations)
            elif declared := excuses(kind, threads):
                self.needed |= declared
            else:
                self._record(owner, kind, cell)

    def _record(self, owner: SolvedClass, kind: Kind, cell: Cell) -> None:
        """Keep the shortest word of each cause. *Un-les-bar* only echoes a fault of *les-bar*."""
        words, product = cell.words(), self._product
        if not words:
            return
        cause: object
        if kind is Kind.UNFILLED:
            cause, why = owner, f"no realization rule fills {joined(words[0].gaps)}"
        elif kind is Kind.SEVERAL and not self._varies(cell):
            return
        else:
            why, rules = cause_of(product, kind, cell, lambda one: Rule(one.name, one.location))
            if not rules and any(map(self._varies, cell.daughters)) and cell.size[0] > 1:
                return
            cause = frozenset(rule.location for rule in rules) or owner
        if (kind, cause) not in self._found or cell.size < self._found[kind, cause][0]:
            name = self._cells[owner].name(words[0])
            where = f" in {cells_named([name])}" if name else ""
            has = "several forms" if kind is Kind.SEVERAL else "no form"
            remedy = kind.value.replace("the entry's class", "what it asks of its daughters")
            text = f"the formed word {self._tree(cell)} has {has}{where}: {why}; {remedy}"
            self._found[kind, cause] = cell.size, Message(text, owner.group.location(cell.entry))

    def _varies(self, cell: Cell) -> bool:
        """Where a part is copied, the word graph has forms that the word lacks."""
        words = [word for word in cell.words() if not word.gaps]
        is_doubted = any(sign.inflection.start.doubt for word in words for sign in word.signs)
        return not is_doubted and len(forms(self._product, words)) > 1

    def _tree(self, cell: Cell) -> str:
        """As in `heit(bar(lesen))`."""
        word_class = next(cell.ways()).inflection.word_class
        name = word_class.lemmas[cell.entry] if word_class.lemmas else word_class.name
        return f"{name}({', '.join(map(self._tree, cell.daughters))})" if cell.daughters else name


def open_lemmas(product: Product, formations: list[SolvedClass]) -> Iterator[Message]:
    """A formation that shares no daughter's lemma takes its own form in the citation cell."""
    for owner in formations:
        inflections = product.inflections(WORD, owner.number)
        arcs = [arc for each in inflections for arc in each.all_arcs()]
        is_shared = any(isinstance(a.content, Daughter) and a.content.has_lemma for a in arcs)
        if owner.lemmas or is_shared or any(declares(arc, CITATION) for arc in arcs):
            continue
        if _has_several_cells(arcs):
            text = (
                f"{owner.group.name} has several cells and no lemma, so each form may be "
                "taken for one; share a daughter's LEMMA, or name the cell with declared-citation"
            )
            yield warning(text, owner.location)


def _has_several_cells(arcs: list[Arc]) -> bool:
    """Whether two of its words differ in a feature."""
    rows = {row for arc in arcs if not declares(arc, BOUND) for row in arc.facts.features}
    return len(rows) > len(dict(rows))


def unused_bound_cells(product: Product, unknown: Set[str]) -> Iterator[Message]:
    """A bound cell is no word, so it is of use only as a daughter or as a citation form."""
    calls = range(1, len(product.graph.calls))
    used = _bound(chain.from_iterable(map(product.inflections, calls)))
    formations = (each for each in product.inflections() if each.word_class.is_formation)
    used |= _bound(formations, also=CITATION)
    for each in _bound(product.inflections()):
        if each not in used and each.name.lower() not in unknown:
            text = f"{each.name} declares bound cells, but no formation takes one as a daughter"
            yield warning(f"{text}; add one that does, or rule the cells out with !", each.location)


def _bound(inflections: Iterable[Inflection], also: str = BOUND) -> dict[Declaration, None]:
    arcs = (arc for each in inflections for arc in each.all_arcs() if declares(arc, also))
    return {each: None for arc in arcs for each in arc.facts.declarations if each.kind == BOUND}


def conversion_cycles(product: Product) -> Iterator[Message]:
    """Formations that add no letter and lead back to themselves, as from noun to verb to noun."""
    import networkx as nx

    graph: nx.MultiDiGraph[tuple[int, int]] = nx.MultiDiGraph()
    for call in range(1, len(product.graph.calls)):
        for inflection in product.inflections(call):
            for answer, daughter in _conversions(inflection) if inflection.has_daughters else ():
                graph.add_edge((call, answer), (daughter.call, daughter.answer), inflection.number)
    components = (graph.subgraph(nodes) for nodes in nx.strongly_connected_components(graph))
    cycles = {frozenset(number for _, _, number in each.edges(keys=True)) for each in components}
    for numbers in filter(None, cycles):
        classes = [product.graph.classes[number] for number in sorted(numbers)]
        verbs = (
            "adds no letter and feeds itself"
            if len(classes) == 1
            else "add no letter and feed each other"
        )
        text = (
            f"{joined(each.name for each in classes)} {verbs}, so words have endless analyses; "
            "keep one from taking its own output, by a feature or by the type of its daughter"
        )
        yield warning(text, classes[0].location)


def _conversions(inflection: Inflection) -> Iterator[tuple[int, Daughter]]:
    """The paths that have one daughter and no letter, by their answers."""
    reached: dict[int, set[Daughter | None]] = {inflection.start.state: {None}}
    for state, arc in arcs_in_order(inflection):
        before, after = reached.get(state, set()), reached.setdefault(arc.target, set())
        if isinstance(arc.content, Daughter):
            after.update([arc.content] * (None in before))
        elif isinstance(arc.content, Letters) and set(arc.content.symbols) <= {BOUNDARY}:
            after |= before
    for state, answer in inflection.answers.items():
        yield from ((answer, daughter) for daughter in reached.get(state, ()) if daughter)


def doubts(product: Product) -> Iterator[Message]:
    def lasting(one: Product) -> dict[Message, None]:
        return dict.fromkeys(filter(None, (each.start.doubt for each in one.every_inflection())))

    every = lasting(product)
    unsettled = lasting(with_copies_settled(product)) if every else every
    for doubt in every:
        text = (
            f"{doubt.text}, so the unifier answers for these words, and some faults may be missed"
        )
        if doubt not in unsettled:
            text = f"{doubt.text.partition(',')[0]}, so a cell that has no form may be missed"
        yield notice(text, doubt.location)
