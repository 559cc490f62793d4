"""Sound rules that never apply, that apply to no entry, or that other rules imply.

A rule that does some work in one class is not blamed for being idle in another that inherits it.
"""

from __future__ import annotations

from collections.abc import Iterator, Set
from contextlib import suppress
from functools import cache

from tfs.compiler.product import Inflection
from tfs.errors import Location, Message, TfsError
from tfs.logic.references import subterms
from tfs.rules.constraints import Pending
from tfs.rules.regular import BOUNDARY, SymbolPair
from tfs.rules.theory import ImportedRule
from tfs.rules.twolc.rules import ALPHABET
from tfs.syntax import terms
from tfs.syntax.terms import Definition
from tfs.tools.application import idle_contexts
from tfs.tools.check.classes import STEM, SolvedClass
from tfs.tools.check.effects import DEPTH, Effects, FormEffects
from tfs.tools.check.runners import Runners
from tfs.tools.check.search import AnyStem
from tfs.tools.check.wording import joined, warning
from tfs.tools.explain.records import Rule
from tfs.tools.explain.underlying import BUILT_IN
from tfs.words.blocks import is_block
from tfs.words.graph import WORD, Template
from tfs.words.theory import MorphologyTheory


class RuleFaults:
    """Nothing is said of the types in `unknown`, nor of the rules in `conflicting`.

    `by_entries` says that there are entries to judge the rules by, and that none is lost.
    """

    def __init__(
        self,
        theory: MorphologyTheory,
        runners: Runners,
        classes: list[SolvedClass],
        unknown: Set[str],
        conflicting: Set[Location | None],
        by_entries: bool,
    ) -> None:
        self._theory = theory
        self._runners = runners
        self._unknown = unknown
        self._conflicting = conflicting
        self._by_entries = by_entries
        self._owners = {owner.number: owner for owner in classes}
        any_stem = cache(self._any_stem)
        self._effects, self._by_forms = Effects(runners, any_stem), FormEffects(runners, any_stem)
        slots = (column for owner in classes for column in owner.group.slots)
        self._has_boundaries = any(BOUNDARY in "".join(column) for column in slots)
        self._inflections = [i for n in self._owners for i in runners.product.inflections(WORD, n)]
        self._inflections.sort(key=lambda each: (each.has_daughters, len(runners.rules(each))))
        # A rule and its negation are written in one place, and are one rule here.
        self._rules: dict[Location | None, Template] = {}
        self._uses: dict[Location | None, list[Inflection]] = {}
        for inflection in self._inflections:
            own = *self._effects.rules(inflection), *self._by_forms.ordered(inflection)
            rules = {rule.location: rule for rule in own}
            self._rules |= rules
            for place in rules:
                self._uses.setdefault(place, []).append(inflection)

    def _any_stem(self, inflection: Inflection) -> AnyStem:
        """A stem is one morph, but an ending or a whole form may be several, as ler+de is."""
        owner, signs = self._owners.get(inflection.number), self._runners.formed_signs
        paths = owner.group.slot_paths if owner and not owner.lemmas else []
        read = (paths[string] for string in inflection.start.stems.read if string < len(paths))
        letters = self._runners.letters(signs if inflection in signs else [inflection])
        if self._has_boundaries or any(path != STEM for path in read):
            return AnyStem(letters)
        return AnyStem(tuple(letter for letter in letters if letter != BOUNDARY))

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
            rule, uses = self._rules[place], self._uses[place]
            if self._is_given(rule) or rule.name.lower() in self._unknown:
                continue
            licensed = frozenset[SymbolPair]().union(*map(self._effects.pairs, uses))
            idle = idle_contexts([templates[place]] if place in templates else [], licensed)
            if idle or place in self._conflicting:
                yield from idle
            else:
                yield from self._judge(rule, uses)

    def _is_given(self, rule: Template) -> bool:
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
        shapes = {
            one.location for each in self._inflections for one in self._runners.templates(each)
        }
        licensed = frozenset[SymbolPair]().union(
            *(template.reading.licensed for template in templates.values()),
            *map(self._runners.pairs, self._inflections),
        )
        for place, template in templates.items():
            key = template.constraint.name.lower()
            definition = self._theory.grammar.defined.get(key)
            if place in self._uses or place in shapes or key in self._unknown or not definition:
                continue
            yield from idle_contexts([template], licensed)
            if self._by_entries and not is_block(definition) and key not in told:
                yield _inherited_by_none(definition, place)

    def _judge(self, rule: Template, uses: list[Inflection]) -> Iterator[Message]:
        effects, definition = self._effects, self._theory.grammar.defined.get(rule.name.lower())
        name = rule.name if definition and not is_block(definition) else f"this rule of {rule.name}"
        is_formed = any(each.has_daughters for each in uses)
        depth = f" (in words of up to {DEPTH} formations)" * is_formed
        # Under ordered rules, a word's pairs do not show which rule has made them.
        by_forms = any(map(self._by_forms.ordered, uses))
        judge = self._by_forms if by_forms else effects
        applies = judge.applies_to_an_entry(rule, uses)
        if not applies and all(judge.is_void(rule, each) for each in uses):
            names = list(dict.fromkeys(each.word_class.name for each in uses))
            among = joined(names) if len(names) <= 3 else "the classes that have it"
            text = f"{name} can never apply: it changes no form of {among}, whatever the stem"
            remedy = (
                "its contexts, and the rules before it"
                if by_forms
                else "its pairs and its contexts"
            )
            yield warning(f"{text}{depth}; check {remedy}", rule.location)
            self._by_forms.remove(rule)
        elif not by_forms and (implying := self._implied(rule, uses)):
            text = f"{name} is already implied by {implying} in every class that has it"
            if all(effects.has_own_pairs(rule, each) for each in uses):
                text = f"{name} can never apply: its contexts never arise under {implying}"
            yield warning(f"{text}{depth}; remove it", rule.location)
        elif self._by_entries and not applies:
            could = ", though it could to other stems" * (rule not in self._by_forms.unsure)
            text = f"{name} applies to no entry{depth}{could}"
            yield warning(f"{text}; add an entry that needs it, or remove it", rule.location)
            self._by_forms.remove(rule)
        elif not (is_formed or by_forms):
            yield from self._needless_parents(rule, uses)

    def _implied(self, rule: Template, uses: list[Inflection]) -> str | None:
        """The rules that imply it wherever it has any effect. It then counts as gone from there."""
        if self._effects.is_needed_by_an_entry(rule, uses):
            return None
        found: list[Template] = []
        for inflection in uses:
            is_void = self._effects.is_void(rule, inflection)
            implying = [] if is_void else self._effects.implying(rule, inflection)
            if implying is None:
                return None
            found += implying
        # Rules that leave no form imply anything.
        if not found or len(self._conflicting & {other.location for other in found}) > 1:
            return None
        self._effects.remove(rule, uses)
        return joined(Rule(other.name, other.location) for other in found)

    def _needless_parents(self, rule: Template, uses: list[Inflection]) -> Iterator[Message]:
        """Classes that name the rule themselves, though with their other rules it adds nothing."""
        grammar = self._theory.grammar
        types = {each: self._owners[each.number].type for each in uses}
        owners = set(types.values())
        for type in sorted(owners.union(*map(grammar.hierarchy.ancestors, owners))):
            for definition in grammar.definitions(type):
                parts = (part for part, _ in subterms(definition.term, same_node=True))
                if not any(isinstance(p, terms.Name) and p.key == rule.name.lower() for p in parts):
                    continue
                own = [each for each in uses if grammar.hierarchy.subsumes(type, types[each])]
                if len(own) < len(uses) and (implying := self._implied(rule, own)):
                    cited = Rule(rule.name, rule.location)
                    text = f"in {definition.name}, {cited} is already implied by {implying}"
                    yield warning(f"{text}; the class need not name it", definition.location)


def _inherited_by_none(rule: Definition, place: Location | None) -> Message:
    text = f"{rule.name} applies to no entry: no cell of any class has it"
    return warning(f"{text}; name it as a parent of a class, or remove it", place)
