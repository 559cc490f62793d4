"""Words the reasons for a value, as a chain of statements, inheritance and coreferences.

One step of a chain reads "gen-suffix inherits from gen-lex-rule", with its file and line.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from itertools import islice, pairwise

from tfs.errors import Location
from tfs.logic import formula as f
from tfs.logic.explanation.tracer import Cause, Cell, Fact, Link, Tracer, across
from tfs.logic.failure import Side, Step, path_text
from tfs.logic.references import subterms
from tfs.phrases import listing
from tfs.syntax import terms

_FARTHEST = 5_000  # records read for one chain; on a long word the rest repeat them
_LONGEST = 60  # steps of one kind in a chain
_OMISSION = Step("omission", "and likewise at further paths", None)


class Chains:
    """Reads a tracer's records back as the steps that brought a value to a path."""

    def __init__(self, tracer: Tracer) -> None:
        self._tracer = tracer
        self._grammar = tracer.grammar
        self._hierarchy = tracer.hierarchy
        self._features: dict[Cell, tuple[int, ...]] = {tracer.root: ()}
        self._texts: dict[tuple[Cell, Cell | None], str] = {}

    def features(self, cell: Cell) -> tuple[int, ...]:
        if cell not in self._features:
            below, above = [], cell
            while above not in self._features:
                below.append(above.feature)
                assert above.parent
                above = above.parent
            self._features[cell] = path = (*self._features[above], *below[::-1])
            assert cell.parent
            self._features[cell.parent] = path[:-1]
        return self._features[cell]

    def is_hidden(self, cell: Cell) -> bool:
        return min(self.features(cell), default=0) < 0

    def path(self, cell: Cell) -> tuple[str, ...]:
        """The cell's path, or if that has a hidden feature, another to the same node."""
        features = self.features(cell)
        if self.is_hidden(cell):
            features = self._visible(cell) or tuple(each for each in features if each >= 0)
        return tuple(map(self._grammar.features.names.__getitem__, features))

    def _visible(self, cell: Cell) -> tuple[int, ...]:
        root = self._tracer.root.find()
        reached: dict[Cell, tuple[Cell, int] | None] = {root: None}
        queue = [root]
        for node in queue:
            for feature, child in node.arcs.items():
                if feature >= 0 and child.find() not in reached:
                    reached[child.find()] = node, feature
                    queue.append(child.find())
        path, arc = [], reached.get(cell.find())
        while arc:
            path.append(arc[1])
            arc = reached[arc[0]]
        return tuple(path[::-1])

    def where(self, cell: Cell, base: Cell | None = None) -> str:
        """A path as text, from the root or from a cell above it."""
        if (cell, base) not in self._texts:
            path = self.path(cell)
            above = self.path(base) if base else ()
            if above and path[: len(above)] == above:
                path = path[len(above) :]
            self._texts[cell, base] = path_text(path) if path or not above else "it"
        return self._texts[cell, base]

    def value(self, fact: Fact) -> str:
        formula, describe = fact.formula, self._hierarchy.describe
        names = self._grammar.features.names
        if isinstance(formula, int):
            return f"[ {names[formula]} ]"
        if formula.kind == f.IS:
            return describe(fact.type)
        if formula.kind == f.IS_NOT:
            denied = [*map(describe, sorted(formula.types))]
            one = len(denied) == 1 and " " not in denied[0]
            return f"!{denied[0]}" if one else f"!({listing(denied).replace(', ', ' | ')})"
        if formula.kind == f.LACKS:
            return f"![ {names[formula.feature]} ]"
        if formula.kind == f.ANY:
            return "a disjunction" if formula.parts else "impossible"
        named = formula.kind == f.DEFINED and formula.name
        sign = "!" if formula.kind == f.DEFINED and formula.negative else ""
        return sign + (named or "a template")

    def side(self, facts: tuple[Fact, ...], at: Cell, value: str | None = None) -> Side:
        """How the facts came about, and how they came to the cell `at`."""
        if value is None and len(facts) == 1:
            value = self.value(facts[0])
        steps: list[Step] = []
        for fact in facts:
            steps += self._derivation(fact, brief=False)
            steps += self.links(fact.cell, at)
        location = next((fact.origin.location for fact in facts if fact.origin), None)
        value = value or self._hierarchy.describe(self._tracer.meet(facts))
        return Side(value, location, tuple(dict.fromkeys(steps)))

    def links(self, one: Cell, other: Cell) -> list[Step]:
        """The coreferences that make two cells one node, each with where it came from."""
        steps: list[Step] = []
        told: Counter[f.Formula] = Counter()  # one in a recursive type applies again and again
        for link in islice(_equations(one, other), _FARTHEST):
            assert link.fact
            told[link.fact.formula] += 1
            if told[link.fact.formula] <= 2 and len(steps) < _LONGEST:
                steps += self.equation(link)
            elif _OMISSION not in steps:
                steps.append(_OMISSION)
        return list(dict.fromkeys(steps))

    def equation(self, link: Link) -> Iterator[Step]:
        assert link.fact
        base, ends = self._base(link.fact), (link.one, link.other)
        if any(map(self.is_hidden, ends)):
            text = "joins the parts of a list"
        else:
            verb = "makes {} and {} one value" if link.fact.formula.kind == f.SAME else _APART
            text = verb.format(*(self.where(end, base) for end in ends))
        yield self._step("coreference", link.fact, text)
        by = link.fact.cause and link.fact.cause.by
        if not (by and by.formula.recursive):
            yield from islice(self._derivation(link.fact, brief=True, stated=False), 2)

    def _base(self, fact: Fact) -> Cell:
        """Where the definition that holds the fact was applied."""
        cause = fact.cause
        while cause and cause.by and cause.by.formula.kind == f.ANY:
            cause = cause.by.cause
        return cause.cell if cause else self._tracer.root

    def _step(self, kind: str, fact: Fact, text: str) -> Step:
        base, origin = self._base(fact), fact.origin
        place = f", at {self.where(base)}," if base is not self._tracer.root else ""
        owner = origin.owner if origin else self._owner(fact.cause)
        return Step(kind, f"{owner}{place} {text}", origin and origin.location)

    def _owner(self, cause: Cause | None) -> str:
        while cause and cause.by:
            if cause.by.formula.origin:
                return str(cause.by.formula.origin.owner)
            cause = cause.by.cause
        if cause and cause.type is not None:
            return self._hierarchy.name(cause.type)
        return "the query"

    def _derivation(self, fact: Fact, *, brief: bool, stated: bool = True) -> Iterator[Step]:
        start, stack = fact, [(fact, stated, fact.origin)]
        told: set[tuple[object, f.Origin | None]] = set()
        for _ in range(2 * _LONGEST):
            if not stack:
                break
            fact, stated, inner = stack.pop()
            if (fact.formula, fact.origin) in told and fact.origin:
                continue  # a recursive type has come round, and the rest would repeat
            told.add((fact.formula, fact.origin))
            if stated:
                yield from self._statement(fact, first=fact is start)
            cause, origin = fact.cause, fact.origin or inner
            if cause is None:
                continue
            if cause.by is not None:
                stack.append((cause.by, True, origin))
                continue
            owner = self._hierarchy.find(origin.owner.lower()) if origin else None
            type = owner if cause.type is None else cause.type
            support = () if type is None else self._tracer.support(cause.support, type)
            if type is None or not support:
                continue
            lower = self._tracer.meet(support)
            yield from self._inheritance(lower, type, brief)
            if len(support) > 1:
                yield self._meeting(support, lower)
                for other in support[:-1]:
                    for link in _equations(other.cell, support[-1].cell):
                        yield next(self.equation(link))
            stack += [(each, True, None) for each in support[::-1]]

    def _statement(self, fact: Fact, *, first: bool) -> Iterator[Step]:
        formula, subject = fact.formula, self.where(fact.cell, self._base(fact))
        if isinstance(formula, int):
            name = self._grammar.features.names[formula]
            brings = f", which belongs to {self._hierarchy.name(fact.type)}" if fact.type else ""
            yield self._step("statement", fact, f"gives {subject} the feature {name}{brings}")
        elif formula.kind == f.ANY and formula.parts:
            if formula.origin and not formula.recursive:
                yield self._step("alternative", fact, "has this as one of several alternatives")
        elif formula.kind == f.DEFINED:
            if formula.name or (fact.origin and not formula.given):
                step = self._step("definition", fact, f"says {subject} is {self.value(fact)}")
                if location := self._use(fact) or step.location:
                    yield step._replace(location=location)
                elif first and formula.origin:
                    text = f"{formula.name} is defined here, and {step.text}"
                    yield Step("definition", text, formula.origin.location)
        elif self._names_a_parent(fact):
            yield self._step("inheritance", fact, f"inherits from {self.value(fact)}")
        elif fact.origin or fact.cause:
            yield self._step("statement", fact, f"says {subject} is {self.value(fact)}")

    def _names_a_parent(self, fact: Fact) -> bool:
        """Whether an instance says it of its own root."""
        owner = fact.origin.owner.lower() if fact.origin else None
        is_own = owner in self._grammar.instances and fact.cell is self._base(fact)
        return is_own and isinstance(fact.formula, f.Is)

    def _use(self, fact: Fact) -> Location | None:
        """Where a defined type is named, if no enclosing feature tells."""
        if fact.origin:
            return None
        key = self._owner(fact.cause).lower()
        declared = self._hierarchy.find(key)
        if declared is not None:
            definitions = self._grammar.definitions(declared)
        else:
            spaces = (self._grammar.defined, self._grammar.instances)
            definitions = [space[key] for space in spaces if key in space]
        return _naming(definitions, str(fact.formula.name))

    def _meeting(self, support: tuple[Fact, ...], lower: int) -> Step:
        describe = self._hierarchy.describe
        types = " and ".join(describe(fact.type) for fact in support)
        result = "an added bound, below " if self._hierarchy.is_added(lower) else ""
        text = f"at {self.where(support[-1].cell)}, {types} meet in {result}{describe(lower)}"
        definitions = self._grammar.definitions(lower)
        return Step("meet", text, definitions[0].location if definitions else None)

    def _inheritance(self, lower: int, upper: int, brief: bool) -> Iterator[Step]:
        """The shortest way up from one type to another, told from the top."""
        hierarchy = self._hierarchy
        below: dict[int, int] = {}
        queue = [lower]
        for type in queue:
            for parent in hierarchy.parents(type):
                if parent not in below and hierarchy.subsumes(upper, parent):
                    below[parent] = type
                    queue.append(parent)
        way = [upper]
        while way[-1] in below:
            way.append(below[way[-1]])
        if brief and len(way) > 2:
            del way[1:-1]
        for parent, child in pairwise(way):
            name = hierarchy.name(parent)
            if hierarchy.is_added(child):
                text = f"the added bound {hierarchy.describe(child)} inherits from {name}"
            else:
                text = f"{hierarchy.name(child)} inherits from {name}"
            own = self._grammar.definitions(child) or self._grammar.definitions(parent)
            yield Step("inheritance", text, _naming(own, name))


_APART = "keeps {} and {} apart"


def _naming(definitions: list[terms.Definition], name: str) -> Location | None:
    """Where the definitions name a type at their top level, or else where they start."""
    for definition in definitions:
        for part, _ in subterms(definition.term, same_node=True):
            if isinstance(part, terms.Name) and part.key == name.lower():
                return definition.source.locate(part.at)
    return definitions[0].location if definitions else None


def _equations(one: Cell, other: Cell) -> Iterator[Link]:
    """The equations on the way between two cells of a proof tree, in order."""
    seen: set[int] = set()
    stack = _between(one, other)[::-1]
    while stack:
        link, start = stack.pop()
        if id(link) in seen:
            continue
        seen.add(id(link))
        if link.fact:
            yield link
        else:
            end = across(link, start)
            assert start.parent and end.parent
            stack += _between(start.parent, end.parent)[::-1]


def _between(one: Cell, other: Cell) -> list[tuple[Link, Cell]]:
    """Each link, with the cell from which it is crossed."""
    up: list[tuple[Link, Cell]] = []
    position = {one: 0}
    while one.link:
        up.append((one.link, one))
        one = across(one.link, one)
        position[one] = len(up)
    down = []
    while other not in position:
        if other.link is None:
            return []
        down.append((other.link, across(other.link, other)))
        other = down[-1][1]
    return up[: position[other]] + down[::-1]
