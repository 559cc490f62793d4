"""Classes whose rules contradict each other, on all stems or on some."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Set
from dataclasses import replace
from functools import cache
from itertools import chain, islice
from typing import NamedTuple

from tfs.compiler.product import Inflection, declares
from tfs.errors import Location, Message
from tfs.rules.regular import BOUNDARY, SymbolPair
from tfs.tools.check.cells import Cell, Cells, Word
from tfs.tools.check.classes import STEM, SolvedClass
from tfs.tools.check.conflicts import Conflict, Conflicts, Rules
from tfs.tools.check.runners import Runners
from tfs.tools.check.search import AnyStem, is_word
from tfs.tools.check.wording import CELLS_NAMED, cells_named, joined, warning
from tfs.tools.explain.blame import blame
from tfs.tools.explain.records import Rule
from tfs.words.allowances import GAP
from tfs.words.graph import Arc, Declaration
from tfs.words.stems import readings

_TRIED = 5  # stems for each state of the rules, where another way may give the cell a form
_LISTED = 600  # cells that are each tried for a form on any stem

_Arcs = Callable[[Arc], bool]


class Contradiction(NamedTuple):
    """As one class shows it. Others that inherit the rules from the same place show it too."""

    home: str  # the highest class that has all the rules
    location: Location
    rules: list[Rule]
    shared: SymbolPair | None  # a pair that two rules both license
    owner: str
    underlying: str
    cell: str
    hopeless: list[str]  # the cells that have no form on any stem
    has_more: bool  # whether there may be more of those


class Contradictions:
    """Those of one class. `used` are the symbols that some entry has in a stem."""

    def __init__(
        self,
        runners: Runners,
        conflicts: Conflicts,
        owner: SolvedClass,
        cells: Cells,
        used: Set[str],
    ) -> None:
        self.found: list[Contradiction] = []
        self.messages: list[Message] = []
        self._runners, self._conflicts = runners, conflicts
        self._owner, self._cells, self._used = owner, cells, used
        self._culprits: dict[Inflection, list[Rules]] = {}
        self._stem = cache(self._possible_stem)
        for inflection in cells.inflections:
            for conflict in self._conflicts_of(inflection, _is_plain):
                self._culprits.setdefault(inflection, []).append(conflict.rules)
                self.found += filter(None, [self._confirmed(conflict)])
            if conflicts.longest is not None:
                text = (
                    f"the rules of {owner.group.name} together need too large an automaton, so "
                    "they are checked on its entries, and on other stems of up to "
                    f"{conflicts.longest} symbols only"
                )
                self.messages = [warning(text, owner.location)]

    def is_hopeless(self, cell: Cell) -> bool:
        """Whether it is told here that the cell has no form on any stem."""
        way, *others = islice(cell.ways(), 2)
        culprits = () if others else self._culprits.get(way.inflection, ())
        return any(self._conflicts.is_total(r, way, self._stem(way.inflection)) for r in culprits)

    def needs(self, gap: Declaration) -> bool:
        """Whether a declared gap keeps some contradiction from being told."""
        return any(
            self._confirmed(conflict)
            for inflection in self._cells.inflections
            for conflict in self._conflicts_of(
                inflection, is_word, lambda a: gap in a.facts.declarations
            )
        )

    def _conflicts_of(
        self, inflection: Inflection, taking: _Arcs, through: _Arcs | None = None
    ) -> Iterator[Conflict]:
        if not self._conflicts.may_have_any(inflection, self._filled(), taking):
            return
        # The possible stems are narrowed only once there is more to tell than a filter.
        for conflict in self._conflicts.of(inflection, self._any_stem(inflection), taking, through):
            if len(conflict.rules) > 1 or self._hopeless(conflict, self._any_stem(inflection))[0]:
                yield from self._conflicts.of(inflection, self._stem(inflection), taking, through)
                return

    def _filled(self) -> frozenset[int]:
        """The slots that are never empty. An ending that a class leaves to its entries may be."""
        paths = enumerate(self._owner.group.slot_paths)
        return frozenset(slot for slot, path in paths if self._owner.lemmas or path == STEM)

    def _any_stem(self, inflection: Inflection) -> AnyStem:
        letters = (one for one in self._runners.letters([inflection]) if one != BOUNDARY)
        return AnyStem(tuple(letters), self._filled(), equal_copies=True)

    def _possible_stem(self, inflection: Inflection) -> AnyStem:
        """Without the symbols that are always spelled as another, unless an entry has them."""
        stem = self._any_stem(inflection)
        pairs = self._runners.changes(inflection)
        suspects = ({above for above, _ in pairs} - {*self._used}).intersection(stem.letters)
        abstract = {one for one in suspects if self._conflicts.is_abstract(one, inflection, stem)}
        return stem._replace(letters=tuple(one for one in stem.letters if one not in abstract))

    def _confirmed(self, conflict: Conflict) -> Contradiction | None:
        """None for a filter, and where another way gives each word's cell a form."""
        inflection = conflict.words[0].inflection
        hopeless, has_more = self._hopeless(conflict, self._stem(inflection))
        if len(conflict.rules) == 1 and not hopeless:
            return None
        word = next(filter(self._has_no_form, self._examples(conflict)), None)
        if word is None:
            return None
        rules = conflict.rules
        if len({rule.location for rule in rules}) > 1:
            rules = tuple(blame(self._runners.product, word.underlying).rules)
        if len(rules) == 1 and not hopeless:
            return None
        if len(rules) == 1:
            word = next((one for one in conflict.words if one.arcs == hopeless[0].arcs), word)
        home, location = _meeting_place(self._owner, rules)
        cited = map(self._owner.ancestry.rule, rules)
        both = rules[0].licensed & rules[1].licensed if len(rules) == 2 else ()
        return Contradiction(
            home,
            location,
            [r._replace(inherited_from=None) if r.inherited_from == home else r for r in cited],
            min(both, default=None),
            inflection.word_class.name,
            str(word.underlying) or "(empty)",
            self._cells.name(word),
            [*map(self._cells.name, hopeless[:CELLS_NAMED] if has_more else hopeless)],
            has_more,
        )

    def _examples(self, conflict: Conflict) -> Iterator[Word]:
        yield from conflict.words
        stem = self._stem(conflict.words[0].inflection)._replace(examples=_TRIED)
        yield from (
            w for w in self._conflicts.more_words(conflict, stem) if all(map(_is_plain, w.arcs))
        )

    def _hopeless(self, conflict: Conflict, stem: AnyStem) -> tuple[list[Word], bool]:
        """The cells that have no form on any stem, and whether some could not be tried."""
        inflection = conflict.words[0].inflection
        paths = list(islice(inflection.paradigm.paths(inflection.start.state), _LISTED + 1))
        if has_more := len(paths) > _LISTED:
            paths = [word.arcs for word in conflict.words]
        ways = (Word(inflection, arcs) for arcs in paths if all(map(_is_plain, arcs)))
        total = (w for w in ways if self._conflicts.is_total(conflict.rules, w, stem))
        graph = self._cells.by_features
        return [way for way in total if len([*islice(graph.cell_of(way).ways(), 2)]) == 1], has_more

    def _has_no_form(self, word: Word) -> bool:
        """Whether the other ways to its cell fail too, for an entry with the word's strings."""
        product, stems = self._runners.product, word.inflection.start.stems
        given = {
            number: tuple(string) for number, string in zip(stems.read, word.strings, strict=True)
        }
        for whole, parts in reversed(stems.splits):
            given.setdefault(whole, tuple(chain(*(given.get(part, ()) for part in parts))))
        spare = next(iter(given.values()), ())
        word_class = word.inflection.word_class
        slots = [["".join(given.get(slot, spare))] for slot in range(len(word_class.slots))]
        entry = replace(word_class, strings=[[""] for _ in word_class.strings], slots=slots)
        return not any(
            way._replace(strings=strings).underlying.surfaces(product)
            for way in self._cells.by_features.cell_of(word).ways()
            if not way.gaps and way[:2] != word[:2]
            for strings in readings(way.inflection.start.stems, entry, 0, product.fits)
        )


def _is_plain(arc: Arc) -> bool:
    return is_word(arc) and not declares(arc, GAP)


def _meeting_place(owner: SolvedClass, rules: Rules) -> tuple[str, Location]:
    """The highest class that has all the rules."""
    grammar, ancestry = owner.theory.grammar, owner.ancestry
    for type in ancestry.classes:
        definitions = grammar.definitions(type)
        if definitions and all(ancestry.has(type, rule.name) for rule in rules):
            names = {rule.name.lower() for rule in rules}
            naming = [each for each in definitions if names & owner.theory.names.reach(each.term)]
            return definitions[0].name, (naming or definitions[:1])[-1].location
    return owner.group.name, owner.location


def contradiction_messages(found: Iterable[Contradiction]) -> Iterator[Message]:
    """Each set of rules is told once, where the rules meet."""
    by_cause: dict[object, list[Contradiction]] = {}
    for each in found:
        places = frozenset(rule.location for rule in each.rules)
        by_cause.setdefault((places, each.home, each.location), []).append(each)
    return map(_message, by_cause.values())


def _message(found: list[Contradiction]) -> Message:
    first = min(found, key=lambda each: len(each.underlying))
    name, location, rules = first.home, first.location, joined(first.rules)
    example = f"the underlying form {first.underlying}"
    if first.cell or first.owner != name:
        example += (
            f" ({', '.join(filter(None, (first.owner * (first.owner != name), first.cell)))})"
        )
    scope = "on some stems"
    remedy = "narrow one of them, or rule such stems out by a template on MORPH.STEM"
    if total := [each for each in found if each.hopeless]:
        owner = name if any(each.owner == name for each in total) else total[0].owner
        cells = cells_named(cell for each in total if each.owner == owner for cell in each.hopeless)
        cells += ", and perhaps in others" * any(each.has_more for each in total)
        scope = f"on all stems{f' of {owner}' * (owner != name)} in {cells}"
        remedy = "change one of them, or let the class not inherit it"
    if first.shared:
        pair = ":".join(side or "0" for side in first.shared)
        remedy = f"both speak of {pair}, so give one rule all its contexts; or {remedy}"
    if len(first.rules) == 1:
        text = f"{name} has no form {scope}: {rules} rejects them all, such as {example}"
        return Message(f"{text}; change it, or let the class not inherit it", location)
    if len({rule.location for rule in first.rules}) == 1:
        rules = f"the clauses of {rules}"
    text = f"the rules of {name} contradict each other {scope}: {example} has no form under {rules}"
    return Message(f"{text}; {remedy}", location)
