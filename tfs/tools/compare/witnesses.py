"""The words that tell two paradigms apart, cell by cell, each with the reason."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import chain, islice

from tfs.compiler.engines import Engines
from tfs.compiler.listing import FEW_CELLS
from tfs.errors import Location, TfsError
from tfs.rules.acceptance import written
from tfs.tools.compare.cells import (
    ONE_MORPH,
    Branch,
    Cell,
    cells_of,
    require_certain,
    with_simple_stems,
)
from tfs.tools.compare.contrast import DEPTH, Fit, Like, Word
from tfs.tools.compare.judge import Judge, Numbered, Rules
from tfs.tools.compare.matching import Matching, Values
from tfs.tools.compare.verdict import Reason, Verdict, Witness
from tfs.words.graph import WORD, Arc, Gap, Letters, WordGraph

Side = Sequence[Branch]

_EXAMPLES = 3  # cells that are shown of a paradigm too large to list


def verdict_on(engines: Engines, sides: Sequence[Side], *, of_classes: bool) -> Verdict:
    graph = _graph(engines, sides)
    comparer = _Comparer(engines, Judge(graph), of_classes=of_classes)
    if all(sum(branch.count_cells() for branch in side) <= FEW_CELLS for side in sides):
        verdict = comparer.listed(*sides)
    else:
        verdict = comparer.counted(*sides)
    if any(graph.classes[number].is_formation for call in graph.calls[1:] for number in call):
        verdict.depth = DEPTH
    return verdict


def _graph(engines: Engines, sides: Sequence[Side]) -> WordGraph:
    """The paradigms of both sides as they are given, and those of their daughters."""
    branches = [*chain(*sides)]
    graph = engines.graph_of([branch.group for branch in branches])
    own = {engines.graph_builder.number(each.group): each.paradigm for each in branches}
    daughters = [
        {n: with_simple_stems(one) for n, one in call.items() if n not in own}
        for call in graph.calls
    ]
    daughters[WORD] = own
    for paradigm in chain(*(call.values() for call in daughters)):
        require_certain(paradigm)
    return graph._replace(calls=tuple(daughters))


class _Comparer:
    def __init__(self, engines: Engines, judge: Judge, *, of_classes: bool) -> None:
        self._theory = engines.theory
        self._judge = judge
        self._of_classes = of_classes
        self._number = engines.graph_builder.number
        self._values = Values(engines.theory)
        self._alone = cache(lambda cell: (self._number(cell.branch.group), cell.paradigm()))
        self._only_word = cache(judge.only_word)

    def listed(self, left: Side, right: Side) -> Verdict:
        """Each cell is compared with its counterparts."""
        ones, others = cells_of(left), cells_of(right)
        if not (ones and others):
            raise TfsError(f"every cell of {'B' if ones else 'A'} is a gap, so it has no words")
        matching = Matching(self._theory, (ones, others), of_classes=self._of_classes)
        only_left = self._witnesses(matching, ones, others, "B")
        only_right = self._witnesses(matching, others, ones, "A")
        overlap = not (only_left and only_right) or any(
            self._judge.overlap(self._alone(cell), self._alone(other))
            for cell in ones
            for region in matching.regions(cell, others)
            for other in region.counterparts
        )
        return Verdict(only_left, only_right, overlap, True, matching.left_aside)

    def _witnesses(
        self, matching: Matching, cells: list[Cell], others: list[Cell], name: str
    ) -> list[Witness]:
        found: dict[Witness, dict[str, None]] = {}
        for region in (each for cell in cells for each in matching.regions(cell, others)):
            if witness := self._witness(region.cell, region.counterparts, name):
                found.setdefault(witness, {})[matching.name(region, cells)] = None
        witnesses = [one._replace(cells=tuple(filter(None, names))) for one, names in found.items()]
        return sorted(witnesses, key=lambda witness: len(witness.symbols))

    def _witness(self, cell: Cell, counterparts: Sequence[Cell], name: str) -> Witness | None:
        alike = [each for each in counterparts if not cell.lacking_part(each)]
        word = self._only_word(self._alone(cell), tuple(map(self._alone, counterparts)))
        if word is None and len(alike) < len(counterparts):
            word = self._only_word(self._alone(cell), tuple(map(self._alone, alike)))
        if word is None:
            return None
        reasons = (why for each in counterparts for why in self._why(word, cell, each, name))
        pairs = tuple(letter for letter in word if not isinstance(letter, Like))
        stems = tuple(letter.lemma for letter in word if isinstance(letter, Like))
        return Witness(pairs, (), tuple(dict.fromkeys(reasons)), stems)

    def counted(self, left: Side, right: Side) -> Verdict:
        """The cells that differ are counted, and only a few of them are looked at."""
        aside = self._constants(left, right) if self._of_classes else set()
        left, right = (self._with_features(*pair, aside) for pair in ((left, right), (right, left)))
        only_left, ones, overlap = self._counted(left, right, "B")
        only_right, others, _ = self._counted(right, left, "A")
        names = sorted(aside)
        return Verdict(only_left, only_right, overlap, True, names, differing_cells=(ones, others))

    def _counted(self, own: Side, other: Side, name: str) -> tuple[list[Witness], int, bool]:
        """A few witnesses, the number of cells that have one, and whether any word is shared."""

        def surely(own: str, other: str) -> bool:
            return self._values.fit(own, other) is True

        def possibly(own: str, other: str) -> bool:
            return self._values.fit(own, other) is not False

        judge, rivals = self._judge, [*map(self._numbered, other)]
        own = [each for each in own if self._numbered(each)[1] not in (one for _, one in rivals)]
        if not any(judge.may_differ(self._numbered(each), rivals, surely) for each in own):
            return [], 0, True
        cells, count, overlap = [], 0, False
        for branch in own:
            findings = judge.findings(self._numbered(branch), rivals, possibly)
            for start, found in zip(branch.paradigm.starts, findings, strict=True):
                cells += [Cell(branch, start, path) for path in found.alone.paths]
                count += found.alone.cells
                overlap |= bool(found.shared.cells)
        strictly = (judge.findings(self._numbered(each), rivals, surely) for each in own)
        if not count and any(found.alone.cells for each in strictly for found in each):
            raise TfsError(
                f"{name} divides some cells by a feature that the other leaves open, and there are "
                "too many to match one by one; choose some, as in CLASS & [ FEATURE value ]"
            )
        witnesses = []
        for cell in cells[:_EXAMPLES]:
            counterparts = [*islice(_agreeing(cell, other, possibly), FEW_CELLS)]
            if witness := self._witness(cell, counterparts, name):
                rows = ", ".join(f"{path} {value}" for path, value in cell.features if path)
                tags = sorted(cell.tags, key=self._theory.tags.names.index)
                witnesses.append(witness._replace(cells=(";".join(tags) or f"[ {rows} ]",)))
        return sorted(witnesses, key=lambda witness: len(witness.symbols)), count, overlap

    def _numbered(self, branch: Branch) -> Numbered:
        return self._number(branch.group), branch.paradigm

    def _constants(self, *sides: Side) -> set[str]:
        """The features that have one value throughout each side, and not the same one."""
        left, right = values = dict[str, set[str]](), dict[str, set[str]]()
        for side, own in zip(sides, values, strict=True):
            for arc in chain(*(branch.arcs() for branch in side)):
                for path, value in arc.facts.features:
                    own.setdefault(path, set()).add(value)
        single = (path for path in left if len(left[path]) == len(right.get(path, ())) == 1)
        return {path for path in single if left[path] != right[path]}

    def _with_features(self, side: Side, other: Side, aside: set[str]) -> Side:
        """With the features by which cells are matched. A cell's own type may be one of them."""
        hierarchy = self._theory.grammar.hierarchy

        def kept(branch: Branch, state: int, arc: Arc) -> Arc:
            features = [each for each in arc.facts.features if each[0] not in aside]
            is_first = any(start.state == state for start in branch.paradigm.starts)
            meets = any(hierarchy.meet(branch.type, each.type) >= 0 for each in other)
            if is_first and meets and len(side) > 1:
                features.append(("", hierarchy.describe(branch.type)))
            return arc._replace(facts=arc.facts._replace(features=tuple(features)))

        def changed(branch: Branch) -> Branch:
            states = enumerate(branch.paradigm.arcs)
            arcs = tuple(tuple(kept(branch, state, arc) for arc in each) for state, each in states)
            return branch._replace(paradigm=branch.paradigm._replace(arcs=arcs))

        return [*map(changed, side)]

    def _why(self, word: Word, own: Cell, cell: Cell, name: str) -> Iterator[Reason]:
        """Why `cell` lacks a word of the cell `own`."""
        judge, alone = self._judge, self._alone(cell)
        rejecting = [*judge.rejecting(alone, word)]
        has_shape = judge.accepts(alone, word, Rules())
        if has_shape and not rejecting:
            yield Reason(f"{name} makes this cell from {own.lacking_part(cell)}")
            return
        pairs = [each for each in word if not isinstance(each, Like)]
        is_formed = len(pairs) < len(word)
        if judge.is_ordered and not (has_shape or is_formed) and judge.reads(alone, word):
            yield from self._cascades(own, cell, name)
            return
        feasible = {pair for arc in cell.arcs for pair in arc.pairs}
        unlicensed = [
            p
            for p in pairs
            if p[0] != p[1] and p not in feasible and not (is_formed or judge.is_ordered)
        ]
        yield from (Reason(f"no rule of {name} licenses {written([p])}") for p in unlicensed)
        yield from (_rejection(rule.name, rule.location, name) for rule in rejecting)
        if not has_shape:
            ours = {shape for arc in own.arcs for shape, _, _ in self._shapes(arc)}
            theirs = [
                each for arc in cell.arcs for each in self._shapes(arc) if each[0] not in ours
            ]
            yield from (_rejection(owner, location, name) for _, owner, location in theirs)
            if not theirs and not unlicensed:
                how = "takes other daughters, or " if is_formed else ""
                yield Reason(f"{name} {how}puts the form together in another way")

    def _cascades(self, own: Cell, cell: Cell, name: str) -> Iterator[Reason]:
        """The rules that one cell has and the other lacks, of those that could make the pairs."""
        ours, theirs = (
            dict.fromkeys((*one.start.rules, *(s.template for a in one.arcs for s in a.within)))
            for one in (own, cell)
        )
        texts = [
            (r, "lacks") for r in ours if r not in theirs and (r.rank is not None or r.licensed)
        ]
        texts += [(r, "has") for r in theirs if r not in ours and r.rank is not None]
        for rule, verb in texts:
            place = rule.location and rule.location._replace(column=0)
            yield Reason(f"{name} {verb} {rule.name or 'a rule'}", rule.name or None, place)
        if not texts:
            yield Reason(f"the rules of {name} spell it otherwise")

    def _shapes(self, arc: Arc) -> Iterator[tuple[object, str | None, Location | None]]:
        """What says how a morph looks, each with the type that says it and the place."""
        if isinstance(arc.content, Letters) and arc.location:
            yield (arc.part, arc.content), arc.owner, arc.location
        for template, part in arc.ends:
            if template != ONE_MORPH:
                yield (part, template.key), template.name, template.location


def _agreeing(cell: Cell, side: Side, fit: Fit) -> Iterator[Cell]:
    """The cells of a side whose features agree with a cell's. No others are visited."""
    own = dict(cell.features)

    def paths(branch: Branch, state: int) -> Iterator[tuple[Arc, ...]]:
        if not branch.paradigm.arcs[state]:
            yield ()
        for arc in branch.paradigm.arcs[state]:
            agrees = all(fit(own[path], value) for path, value in arc.facts.features if path in own)
            if agrees and not isinstance(arc.content, Gap):
                yield from ((arc, *rest) for rest in paths(branch, arc.target))

    for branch in side:
        for start in branch.paradigm.starts:
            yield from (Cell(branch, start, arcs) for arcs in paths(branch, start.state))


def _rejection(rule: str | None, location: Location | None, side: str) -> Reason:
    if not rule or location is None or location.file in ("<A>", "<B>"):
        return Reason(f"the template in {side} rejects it")
    return Reason(f"{rule} rejects it", rule, location._replace(column=0))
