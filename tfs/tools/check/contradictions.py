"""Classes whose rules contradict each other, on all stems or on some."""

from __future__ import annotations

from dataclasses import dataclass, field
from itertools import chain

from tfs.automata import acceptor as fsa
from tfs.errors import Location, Message
from tfs.rules.regular import Constraint
from tfs.tools.check.cells import Way
from tfs.tools.check.census import Census
from tfs.tools.check.classes import STEM, WordClass
from tfs.tools.check.conflicts import Conflict, blamed, conflicts, examples, plain_letters
from tfs.tools.check.wording import cells_named, joined, spelled, warning
from tfs.tools.check.words import Skeleton, Words
from tfs.tools.explain.layout import Frame
from tfs.tools.explain.space import Labels
from tfs.words.allowances import GAP, Allowance

_TRIED = 25  # stems, where another way to fill the cell may give them a form
_NEEDED, _OPTIONAL = 0, 1  # kinds of slot: an ending that a class leaves open may be empty


@dataclass
class _Finding:
    way: Way
    rules: list[Constraint]
    underlying: list[str]
    total: list[Way] = field(default_factory=list)  # those that have a form on no stem at all


class Contradictions:
    """`hopeless` are the ways that have a form for no stem; `rules`, the places of the culprits."""

    def __init__(self, census: Census) -> None:
        self._census = census
        self._found: dict[tuple[frozenset[Location | None], str, Location], _Finding] = {}
        self.needed: set[Allowance] = set()
        self.messages: list[Message] = []
        for frame in census.users:
            self._examine(frame)
        self.hopeless = {way for finding in self._found.values() for way in finding.total}
        self.rules = {place for places, _, _ in self._found for place in places}
        self.messages += [_message(*key[1:], finding) for key, finding in self._found.items()]

    def _examine(self, frame: Frame) -> None:
        census, words = self._census, self._census.words(frame)
        if words.longest is not None:
            self._admit_limit(words, census.users[frame][0].owner)
        if census.space.lexical(words.examined) == census.space.lexical(words.admitted):
            return
        letters = plain_letters(words, census.used_letters)
        stems = census.space.strings(letters, 1), census.space.strings(letters)
        by_skeleton: dict[Skeleton, list[Way]] = {}
        for way in census.users[frame]:
            by_skeleton.setdefault(_skeleton(way), []).append(way)
        strings = {one: census.space.skeleton(one, stems.__getitem__) for one in by_skeleton}
        found = conflicts(words, fsa.union(*strings.values()))
        for skeleton, ways in by_skeleton.items() if found else ():
            lexical = census.space.lexical(fsa.intersection(strings[skeleton], words.examined))
            for rules, dead in found:
                has_stems = _NEEDED in skeleton or _OPTIONAL in skeleton
                is_total = has_stems and fsa.difference(lexical, dead).is_empty()
                here = Conflict(rules, fsa.intersection(lexical, dead))
                if not here.strings.is_empty() and (is_total or len(rules) > 1):
                    self._record(words, here, ways, is_total=is_total)

    def _admit_limit(self, words: Words, owner: WordClass) -> None:
        text = (
            f"the rules of {owner.group.name} together need too large an automaton, so they are "
            f"checked on its entries, and on other stems of up to {words.longest} symbols only"
        )
        self.messages.append(warning(text, owner.location))

    def _record(self, words: Words, conflict: Conflict, ways: list[Way], *, is_total: bool) -> None:
        tried = list(examples(words, conflict.strings, _TRIED))
        minimal: dict[Labels, list[Constraint]] = {}
        for way in ways:
            example = next((one for one in tried if self._has_no_form(way, one)), None)
            if example is None:
                continue
            if allowances := way.allowances(GAP):
                self.needed.update(allowances)
                continue
            if example not in minimal:
                is_filter = len(conflict.rules) == 1
                spans = conflict.rules if is_filter else blamed(words, example)
                minimal[example] = [span.template for span in spans]
            rules = minimal[example]
            if len(rules) == 1 and not is_total:
                continue
            underlying = [*chain(*words.space.segments(example))]
            key = (frozenset(rule.location for rule in rules), *_meeting_place(way.owner, rules))
            finding = self._found.setdefault(key, _Finding(way, rules, underlying))
            if len(underlying) < len(finding.underlying):
                finding.way, finding.underlying = way, underlying
            if is_total and len(way.alternatives) == 1:
                finding.total.append(way)

    def _has_no_form(self, way: Way, lexical: Labels) -> bool:
        census, layout = self._census, way.layout
        assert layout is not None
        parts = [*zip(layout.segments, census.space.segments(lexical), strict=True)]
        given = {slot: symbols for slot, symbols in parts if isinstance(slot, int)}
        if any(given[slot] != symbols for slot, symbols in parts if isinstance(slot, int)):
            return False  # two copies of one slot differ
        if len(way.alternatives) == 1 and None not in layout.segments:
            return True
        slots = range(len(way.owner.group.slots))
        strings = [given.get(slot, next(iter(given.values()), ())) for slot in slots]
        return not any(
            census.forms(other.layout.frame).surfaces(other.layout.segments, strings)
            for other in way.alternatives
            if other.layout and census.meets_conditions(other, strings)
        )


def _skeleton(way: Way) -> Skeleton:
    assert way.layout is not None
    group = way.owner.group
    kinds = [_NEEDED if group.lemmas or path == STEM else _OPTIONAL for path in group.slot_paths]
    return tuple(kinds[s] if isinstance(s, int) else s for s in way.layout.segments)


def _meeting_place(owner: WordClass, rules: list[Constraint]) -> tuple[str, Location]:
    """The highest class that has all the rules."""
    grammar, ancestry = owner.theory.grammar, owner.ancestry
    for type in ancestry.classes:
        definitions = grammar.definitions(type)
        if definitions and all(ancestry.has(type, rule.name) for rule in rules):
            names = {rule.name.lower() for rule in rules}
            naming = [each for each in definitions if names & owner.theory.names.reach(each.term)]
            return definitions[0].name, (naming or definitions[:1])[-1].location
    return owner.group.name, owner.location


def _message(name: str, location: Location, finding: _Finding) -> Message:
    way = next(iter(finding.total), finding.way)
    cited = map(way.owner.ancestry.rule, finding.rules)
    rules = joined(
        r._replace(inherited_from=None) if r.inherited_from == name else r for r in cited
    )
    example = f"the underlying form {spelled(finding.underlying)}"
    owner = finding.way.owner.group.name
    if finding.way.name or owner != name:
        example += f" ({', '.join(filter(None, (owner * (owner != name), finding.way.name)))})"
    scope = "on some stems"
    remedy = "narrow one of them, or rule such stems out by a template on MORPH.STEM"
    if finding.total:
        owners = [way.owner.group.name for way in finding.total]
        owner = name if name in owners else owners[0]
        cells = (way.name for way in finding.total if way.owner.group.name == owner)
        scope = f"on all stems{f' of {owner}' * (owner != name)} in {cells_named(cells)}"
        remedy = "change one of them, or let the class not inherit it"
    if len(finding.rules) == 2 and (both := finding.rules[0].licensed & finding.rules[1].licensed):
        pair = ":".join(side or "0" for side in min(both))
        remedy = f"both speak of {pair}, so give one rule all its contexts; or {remedy}"
    if len({rule.location for rule in finding.rules}) < min(2, len(finding.rules)):
        rules = f"the clauses of {rules}"
    if len(finding.rules) == 1:
        text = f"{name} has no form {scope}: {rules} rejects them all, such as {example}"
        return Message(f"{text}; change it, or let the class not inherit it", location)
    text = f"the rules of {name} contradict each other {scope}: {example} has no form under {rules}"
    return Message(f"{text}; {remedy}", location)
