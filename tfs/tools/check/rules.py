"""Two-level rules that never apply, that apply to no entry, or that other rules imply.

A rule that does some work in one class is not blamed for being idle in another that inherits it.
"""

from __future__ import annotations

from collections.abc import Iterator, Set
from contextlib import suppress
from functools import cache

from tfs.automata.acceptor import Acceptor
from tfs.errors import Location, Message, TfsError
from tfs.logic.references import subterms
from tfs.rules.constraints import Pending
from tfs.rules.regular import Constraint, SymbolPair
from tfs.rules.theory import ImportedRule
from tfs.rules.twolc.rules import ALPHABET
from tfs.syntax import terms
from tfs.syntax.terms import Definition
from tfs.tools.application import idle_contexts
from tfs.tools.check.cells import Way
from tfs.tools.check.census import Census
from tfs.tools.check.effects import Effect
from tfs.tools.check.walker import Walker, head_of
from tfs.tools.check.wording import joined, warning
from tfs.tools.explain.ancestry import plain_rule
from tfs.tools.explain.layout import Frame
from tfs.tools.explain.space import BUILT_IN
from tfs.words.blocks import is_block
from tfs.words.theory import MorphologyTheory

_Use = tuple[Constraint, Frame]


class RuleFaults:
    """Nothing is said of the types in `unknown`, nor of the rules in `conflicting`.

    `by_entries` says that there are entries to judge the rules by, and that none is lost.
    """

    def __init__(
        self,
        theory: MorphologyTheory,
        census: Census,
        unknown: Set[str],
        conflicting: Set[Location | None],
        by_entries: bool,
    ) -> None:
        self._theory = theory
        self._census = census
        self._unknown = unknown
        self._conflicting = conflicting
        self._by_entries = by_entries
        self._gone: dict[Frame, set[Constraint]] = {frame: set() for frame in census.users}
        self._effect = cache(lambda rule, frame: Effect(census.words(frame), rule, set()))
        # A rule and its negation are written in one place, and are one rule here.
        self._uses: dict[Location | None, list[_Use]] = {}
        for frame in sorted(census.users, key=lambda frame: len(frame.rules)):
            for rule in dict.fromkeys(span.template for span in frame.rules):
                self._uses.setdefault(rule.location, []).append((rule, frame))

    def messages(self, unused: list[Definition]) -> Iterator[Message]:
        """`unused` are the rules and the groups of rules that nothing names."""
        templates: dict[Location | None, Pending] = {}
        for template in self._theory.templates:
            with suppress(TfsError):  # one that cannot be read has its own message
                if isinstance(template, Pending) and template.reading.two_sided:
                    templates[template.constraint.location] = template
        yield from self._unused(templates, unused)
        order = {place: index for index, place in enumerate(templates)}
        # Of two rules that imply each other, the one that fewer classes have, or else the later.
        for place in sorted(self._uses, key=lambda p: (len(self._uses[p]), -order.get(p, 0))):
            uses = self._uses[place]
            rule = uses[0][0]
            if self._is_given(rule) or rule.name.lower() in self._unknown:
                continue
            licensed = frozenset[SymbolPair]().union(*(frame.pairs for _, frame in uses))
            idle = idle_contexts([templates[place]] if place in templates else [], licensed)
            if idle or place in self._conflicting:
                yield from idle
            else:
                yield from self._judge(rule, uses)

    def _is_given(self, rule: Constraint) -> bool:
        """Whether it is the library's or a twolc file's alphabet, which nobody wrote as a rule."""
        definition = self._theory.grammar.defined.get(rule.name.lower())
        return rule.name == BUILT_IN or any(
            isinstance(part, ImportedRule) and part.constraint.name == ALPHABET
            for part, _ in subterms(definition.term if definition else None)
        )

    def _unused(
        self, templates: dict[Location | None, Pending], unused: list[Definition]
    ) -> Iterator[Message]:
        # A type that only passes rules on, as to the plural cells, is told in place of its rules.
        written = {template.constraint.name.lower() for template in templates.values()}
        told: set[str] = set()
        for group in unused if self._by_entries else ():
            reached = self._theory.names.reach(group.term)
            if group.key not in written and reached & written:
                told |= reached
                yield _inherited_by_none(group, group.location)
        shapes = {span.template.location for frame in self._gone for span in frame.shapes}
        licensed = frozenset[SymbolPair]().union(
            *(template.reading.licensed for template in templates.values()),
            *(frame.pairs for frame in self._gone),
        )
        for place, template in templates.items():
            key = template.constraint.name.lower()
            definition = self._theory.grammar.defined.get(key)
            if place in self._uses or place in shapes or key in self._unknown or not definition:
                continue
            yield from idle_contexts([template], licensed)
            if self._by_entries and not is_block(definition) and key not in told:
                yield _inherited_by_none(definition, place)

    def _judge(self, rule: Constraint, uses: list[_Use]) -> Iterator[Message]:
        definition = self._theory.grammar.defined.get(rule.name.lower())
        name = rule.name if definition and not is_block(definition) else f"this rule of {rule.name}"
        if all(self._effect(*use).is_void for use in uses):
            classes = (way.owner.group.name for _, f in uses for way in self._census.users[f])
            names = list(dict.fromkeys(classes))
            among = joined(names) if len(names) <= 3 else "the classes that have it"
            text = f"{name} can never apply: it changes no form of {among}, whatever the stem"
            yield warning(f"{text}; check its pairs and its contexts", rule.location)
        elif implying := self._implied(uses):
            text = f"{name} is already implied by {implying} in every class that has it"
            if all(self._effect(*use).has_own_pairs for use in uses):
                text = f"{name} can never apply: its contexts never arise under {implying}"
            yield warning(f"{text}; remove it", rule.location)
        elif self._by_entries and not any(self._applies_to_an_entry(*use) for use in uses):
            text = f"{name} applies to no entry, though it could to other stems"
            yield warning(f"{text}; add an entry that needs it, or remove it", rule.location)
        else:
            yield from self._needless_parents(rule, uses)

    def _implied(self, uses: list[_Use]) -> str | None:
        """The rules that imply it wherever it has any effect. It then counts as gone from there."""
        found: list[Constraint] = []
        for rule, frame in uses:
            effect, gone = self._effect(rule, frame), self._gone[frame]
            if gone:
                effect = Effect(self._census.words(frame), rule, gone)
            spans = () if effect.is_void else effect.implying()
            if spans is None:
                return None
            found += [span.template for span in spans]
        # Rules that leave no form imply anything.
        if not found or len(self._conflicting & {rule.location for rule in found}) > 1:
            return None
        for rule, frame in uses:
            self._gone[frame].add(rule)
        return joined(map(plain_rule, found))

    def _needless_parents(self, rule: Constraint, uses: list[_Use]) -> Iterator[Message]:
        """Classes that name the rule themselves, though with their other rules it adds nothing."""
        grammar, users = self._theory.grammar, self._census.users
        owners = {way.owner.type for _, frame in uses for way in users[frame]}
        for type in sorted(owners.union(*map(grammar.hierarchy.ancestors, owners))):
            for definition in grammar.definitions(type):
                parts = (part for part, _ in subterms(definition.term, same_node=True))
                if not any(isinstance(p, terms.Name) and p.key == rule.name.lower() for p in parts):
                    continue
                below = {owner for owner in owners if grammar.hierarchy.subsumes(type, owner)}
                own = [u for u in uses if any(way.owner.type in below for way in users[u[1]])]
                if len(own) < len(uses) and (implying := self._implied(own)):
                    text = (
                        f"in {definition.name}, {plain_rule(rule)} is already implied by {implying}"
                    )
                    yield warning(f"{text}; the class need not name it", definition.location)

    def _applies_to_an_entry(self, rule: Constraint, frame: Frame) -> bool:
        effect, ways = self._effect(rule, frame), self._census.users[frame]
        return self._reaches(effect.permitted, ways) or self._reaches(effect.rejected, ways)

    def _reaches(self, alignments: Acceptor, ways: list[Way]) -> bool:
        if alignments.is_empty():
            return False
        walker = Walker(self._census.space, alignments)
        heads = cache(lambda group, head: set(walker.heads(head, group.slots, len(group.lemmas))))
        for way in sorted(ways, key=lambda way: len(way.owner.group.lemmas)):
            assert way.layout is not None
            segments = way.layout.segments
            done = head_of(segments)
            tallies = heads(way.owner.group, segments[:done])
            if any(walker.count(tally, segments, done) for tally in tallies):
                return True
        return False


def _inherited_by_none(rule: Definition, place: Location | None) -> Message:
    text = f"{rule.name} applies to no entry: no cell of any class has it"
    return warning(f"{text}; name it as a parent of a class, or remove it", place)
