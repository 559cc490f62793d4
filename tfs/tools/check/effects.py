"""What a sound rule does to the words of an inflection.

A two-level rule acts in two ways. It rejects alignments that would be feasible without it, as
`t:d <= a _` rejects *at*. And it permits a change, as `t:d => a _` permits *ad*. Each is a search
for a word. An ordered rule acts if it changes its input. The pairs of a word with such rules do not
show what a two-level rule has done, so that one acts if the word has other forms without it.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import cache, cached_property, partial

from tfs.compiler.ordered.sounds import Traced
from tfs.compiler.product import Inflection
from tfs.errors import LimitError, Location
from tfs.rules.compiled.arrows import Restriction
from tfs.rules.regular import SymbolPair
from tfs.rules.templates import named_pairs
from tfs.tools.check.cells import Word
from tfs.tools.check.differences import Lacking, surplus
from tfs.tools.check.runners import Runner, Runners
from tfs.tools.check.search import Probe, Search, Stems, arcs_in_order, its_entries
from tfs.tools.explain.breaches import clauses
from tfs.words.graph import Daughter, Template

DEPTH = 3  # formations, in the words on which a rule is tried
_GLANCE = 0.1  # the effort that is spent on the stems that no entry has
_FEW = 50  # entries of each class that are tried before all are

_Places = frozenset[Location | None]
_NO_RULES = frozenset[Template]()
_NOWHERE: _Places = frozenset()


def listed_changes(rule: Template) -> frozenset[SymbolPair]:
    """Those for which it lists the contexts, as `t:d => a _` does."""
    restrictions = (one for one in clauses(rule.language) if isinstance(one, Restriction))
    pairs = (pair for one in restrictions for pair in named_pairs(one.centre))
    return frozenset(pair for pair in pairs if pair[0] != pair[1])


def _small_first(inflections: Iterable[Inflection]) -> list[Inflection]:
    used = (each for each in inflections if its_entries(each))
    return sorted(used, key=lambda each: (_daughters(each), len(its_entries(each))))


def _daughters(inflection: Inflection) -> int:
    """The most that a cell has. Each of a compound's multiplies the words to search."""
    most = {inflection.start.state: 0}
    for state, arc in arcs_in_order(inflection) if inflection.has_daughters else ():
        count = most[state] + isinstance(arc.content, Daughter)
        most[arc.target] = max(count, most.get(arc.target, 0))
    return max(most.values())


class Effects:
    """A rule is all the templates that are written in one place. `any_stem` says what stems are."""

    def __init__(self, runners: Runners, any_stem: Stems) -> None:
        self._runners = runners
        self._any_stem = any_stem
        self._gone: dict[Inflection, _Places] = {}
        self._signs = cache(runners.signs)
        self._own_pairs = cache(self._licensed_alone)
        self._rejecting = cache(self._rejection)
        self._permitting = cache(self._permission)
        self._search = cache(lambda probe: Search(runners.product, [probe]))
        self.is_void = cache(self._is_void)

    def rules(self, inflection: Inflection) -> list[Template]:
        """The sound rules in its words, those of their daughters too."""
        rules = (rule for sign in self._signs(inflection) for rule in self._runners.rules(sign))
        return list(dict.fromkeys(rules))

    def pairs(self, inflection: Inflection) -> frozenset[SymbolPair]:
        return frozenset[SymbolPair]().union(*map(self._runners.pairs, self._signs(inflection)))

    def remove(self, rule: Template, inflections: Iterable[Inflection]) -> None:
        """Let a rule imply no other in these inflections."""
        for each in inflections:
            self._gone[each] = self._gone.get(each, _NOWHERE) | {rule.location}

    def has_own_pairs(self, rule: Template, inflection: Inflection) -> bool:
        return any(self._own_pairs(rule, _NOWHERE, sign) for sign in self._signs(inflection))

    def _is_void(self, rule: Template, inflection: Inflection) -> bool:
        """Whether it does nothing, whatever the stem."""
        return not any(self._may_admit(probe, inflection) for probe in self._both(rule))

    def applies_to_an_entry(self, rule: Template, inflections: Sequence[Inflection]) -> bool:
        return any(
            self._on_entries(probe, each)
            for each in _small_first(inflections)
            for probe in self._both(rule)
        )

    def is_needed_by_an_entry(self, rule: Template, inflections: Sequence[Inflection]) -> bool:
        """Whether some entry shows that no other rules imply it. Any stem takes longer to try."""
        for each in _small_first(inflections):
            gone, others = self._gone.get(each, _NOWHERE), frozenset(self._others(rule, each))
            probes = self._permitting(rule, gone, False), self._rejecting(rule, others)
            if any(self._on_entries(probe, each) for probe in probes):
                return True
        return False

    def _on_entries(self, probe: Probe, inflection: Inflection) -> bool:
        return bool(self._search(probe).words(inflection, its_entries, depth=DEPTH))

    def _others(self, rule: Template, inflection: Inflection) -> list[Template]:
        places = {rule.location, *self._gone.get(inflection, ())}
        return [other for other in self.rules(inflection) if other.location not in places]

    def implying(self, rule: Template, inflection: Inflection) -> list[Template] | None:
        """A minimal set of other rules that do all that it does; None if they do not.

        A rule is brought in only when it rejects a word that those so far let through.
        """
        gone, others = self._gone.get(inflection, _NOWHERE), self._others(rule, inflection)
        is_alone = any(self._own_pairs(rule, gone, sign) for sign in self._signs(inflection))
        if is_alone and self._may_admit(self._permitting(rule, gone, False), inflection):
            return None
        used = _NO_RULES
        while word := self._witness(self._rejecting(rule, used), inflection):
            if self._rejecting(rule, frozenset(others)).admits(word):
                return None
            left = [other for other in others if other not in used]
            enough = (r for r in left if not self._rejecting(rule, used | {r}).admits(word))
            used = used.union([next(enough, None) or left[0]])
        if self._may_admit(self._rejecting(rule, used), inflection):
            return None
        for other in others:
            if other in used and not self._may_admit(
                self._rejecting(rule, used - {other}), inflection
            ):
                used -= {other}
        return [other for other in others if other in used]

    def _witness(self, probe: Probe, inflection: Inflection) -> Word | None:
        return next(iter(self._search(probe).words(inflection, self._any_stem, depth=DEPTH)), None)

    def _may_admit(self, probe: Probe, inflection: Inflection) -> bool:
        """Whether it admits some word, or there are too many states to say that it admits none."""
        return bool(self._witness(probe, inflection)) or self._search(probe).longest is not None

    def _both(self, rule: Template) -> tuple[Probe, Probe]:
        return self._rejecting(rule, _NO_RULES), self._permitting(rule, _NOWHERE, True)

    def _rejection(self, rule: Template, others: frozenset[Template]) -> Probe:
        """Alignments that are feasible without the rule, which it rejects and the others admit."""
        runners, avoiding = self._runners, partial(self._own_pairs, rule, _NOWHERE)
        own = (each for each in runners.all_rules if each.location == rule.location)
        return Probe(runners.only(others), runners.only(own), avoiding=avoiding)

    def _permission(self, rule: Template, gone: _Places, or_listed: bool) -> Probe:
        """Admitted alignments with a change that only it licenses, or whose contexts it lists."""
        changes = listed_changes(rule) if or_listed else frozenset()

        @cache
        def using(sign: Inflection) -> frozenset[SymbolPair]:
            has_it = any(each.location == rule.location for each in self._runners.rules(sign))
            return self._own_pairs(rule, gone, sign).union(changes if has_it else ())

        return Probe(self._runners.whole, using=using, times=1)

    def _licensed_alone(
        self, rule: Template, gone: _Places, sign: Inflection
    ) -> frozenset[SymbolPair]:
        """The changes that no other template of the sign licenses, except those that are gone."""
        templates = self._runners.templates(sign)
        own = (each.licensed for each in templates if each.location == rule.location)
        shared = (e.licensed for e in templates if e.location not in {rule.location, *gone})
        pairs = frozenset[SymbolPair]().union(*own).difference(*shared)
        return frozenset(pair for pair in pairs if pair[0] != pair[1])


class FormEffects:
    """The same questions, of the rules of a class that has ordered ones."""

    def __init__(self, runners: Runners, any_stem: Stems) -> None:
        self._runners, self._any_stem, self._product = runners, any_stem, runners.product
        self._gone = _NO_RULES
        self._signs = cache(runners.signs)
        self._applying = cache(self._where_it_applies)
        self.unsure: set[Template] = set()  # not known to apply to any stem, nor to be void

    @cached_property
    def _traced(self) -> Runner:
        return Runner(self._product.traced, self._product)

    def ordered(self, inflection: Inflection) -> list[Template]:
        """The ordered rules in its words, those of their daughters too."""
        return [rule for sign in self._signs(inflection) for rule in self._runners.ordered(sign)]

    def remove(self, rule: Template) -> None:
        """Of two rules that do the same work, only one is idle."""
        self._gone |= {rule}

    def applies_to_an_entry(self, rule: Template, inflections: Sequence[Inflection]) -> bool:
        searches = [Search(self._product, [probe]) for probe in self._applying(rule)]
        return any(
            may_find(search, each, stems)
            for stems in (_first_entries, its_entries)
            for search in searches
            for each in _small_first(inflections)
        )

    def is_void(self, rule: Template, inflection: Inflection) -> bool:
        """A long cascade has too many states to try every stem. But mostly some word that the rule
        changes by itself is still changed after the rules before it, and only those matter."""
        ordered, rank = self.ordered(inflection), rule.rank
        alone = self._both_ways(rule, frozenset(ordered) - {rule}, _GLANCE)
        with suppress(LimitError):
            for probe in alone:
                words = Search(self._product, [probe]).words(inflection, self._any_stem)
                if any(one.admits(word) for word in words for one in self._applying(rule)):
                    return False
        later = (one for one in ordered if rank is not None and (one.rank or 0) > rank)
        try:
            for probe in self._both_ways(rule, self._gone.union(later), _GLANCE):
                search = Search(self._product, [probe])
                if search.words(inflection, self._any_stem, depth=DEPTH):
                    return False
                if search.longest is not None:
                    break
            else:
                return True
        except LimitError:
            pass
        self.unsure.add(rule)
        return False

    def _where_it_applies(self, rule: Template) -> list[Probe]:
        """All ordered rules share one run, whose pairs tell what each rule wrote."""
        if rule.rank is None:
            return self._both_ways(rule, self._gone, 1)
        rewritten = _RewrittenBy(rule)
        return [Probe(self._traced, using=lambda _: rewritten, times=1)]

    def _both_ways(self, rule: Template, gone: frozenset[Template], effort: float) -> list[Probe]:
        own = {rule, *(each for each in self._runners.all_rules if each.location == rule.location)}
        sides = Lacking(self._product, gone), Lacking(self._product, gone | own)
        return [surplus(*each, effort=effort) for each in (sides, sides[::-1])]


class _RewrittenBy:
    """The traced pairs in which an ordered rule has made a change."""

    def __init__(self, rule: Template) -> None:
        self._key = rule.key

    def __contains__(self, pair: object) -> bool:
        before: tuple[str, ...] = pair[:1] if isinstance(pair, Traced) else ()
        for rule, after in pair.levels if isinstance(pair, Traced) else ():
            if after != before and rule.key == self._key:
                return True
            before = after
        return False


def may_find(search: Search, inflection: Inflection, stems: Stems) -> bool:
    """Whether it finds some word, or there are too many states to say that there is none."""
    try:
        return bool(search.words(inflection, stems, depth=DEPTH)) or search.longest is not None
    except LimitError:
        return True


def _first_entries(inflection: Inflection) -> Sequence[int]:
    return its_entries(inflection)[:_FEW]
