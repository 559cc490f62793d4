"""Exemptions that change nothing, as `without(umlaut)` does in an entry that has no back vowel.

Each class that has an exemption is solved again with the exemption lifted, and the forms are
compared. One that stands in an entry or a table row is judged by that entry alone, and one in a
class or a cell by all the entries that inherit it.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence, Set
from itertools import islice

from tfs.compiler.engines import Engines
from tfs.compiler.product import Inflection, Product
from tfs.errors import Location, Message, TfsError
from tfs.logic.formula import conjoin
from tfs.logic.references import subterms
from tfs.syntax import terms
from tfs.tools.check.classes import SolvedClass
from tfs.tools.check.differences import Lacking, surplus
from tfs.tools.check.effects import may_find
from tfs.tools.check.runners import Runner, Runners
from tfs.tools.check.search import Search, its_entries
from tfs.tools.check.wording import likewise, warning
from tfs.tools.diff.counting import CellCounter
from tfs.tools.listed import Entry, solve
from tfs.words.entries import Group
from tfs.words.exemptions import WITHOUT, Reinstatement
from tfs.words.graph import WORD, Declaration

_TOLD = 10  # entries with the same needless exemption; the rest are counted


class Exemptions:
    """Nothing is said of those that are written in the types in `unknown`."""

    def __init__(
        self, engines: Engines, runners: Runners, classes: list[SolvedClass], unknown: Set[str]
    ) -> None:
        self._engines, self._runners = engines, runners
        self._heirs: dict[Declaration, list[SolvedClass]] = {}
        self._formed: list[Group] = []  # the classes whose words have daughters
        for owner in (each for each in classes if each.has_words):
            inflections = runners.product.inflections(WORD, owner.number)
            self._formed += [owner.group] * any(each.has_daughters for each in inflections)
            facts = (arc.facts for each in inflections for arc in each.all_arcs())
            for found in dict.fromkeys(d for f in facts for d in f.declarations):
                if found.kind == WITHOUT and found.name.lower() not in unknown:
                    self._heirs.setdefault(found, []).append(owner)
        self._needless: list[Declaration] = []

    def messages(self) -> Iterator[Message]:
        """Of two exemptions from one rule, the one that fewer classes have is needless."""
        for exemption in sorted(
            self._heirs, key=lambda one: (not self._is_own(one), len(self._heirs[one]))
        ):
            try:
                yield from self._judged(exemption)
            except TfsError:  # without it the class is faulty or too large, so it does something
                continue

    def _is_own(self, exemption: Declaration) -> bool:
        """Whether it is written in the entries themselves."""
        group = self._heirs[exemption][0].group
        return bool(group.strings) and any(
            each.source.locate(name.at) == exemption.location
            for each in group.written
            for part, _ in subterms(each.term)
            if isinstance(part, terms.Directive)
            for name in part.arguments
        )

    def _trial(self, owner: SolvedClass, exemption: Declaration) -> _Trial:
        lifted = [*(one for one in self._needless if owner in self._heirs[one]), exemption]
        return _Trial(self._engines, self._runners, self._formed, owner, lifted)

    def _judged(self, exemption: Declaration) -> Iterator[Message]:
        heirs, rule = self._heirs[exemption], exemption.rule
        trials = (self._trial(owner, exemption) for owner in heirs)
        if not self._is_own(exemption):
            tried = []
            for trial in trials:
                if any(map(trial.changes, trial.entries)):
                    return
                tried.append(trial)
            if not any(trial.changes_formed_words(trial.entries) for trial in tried):
                self._needless.append(exemption)
                has_it = any(trial.has_rule for trial in tried)
                yield _warning(rule, exemption.name, has_it, "no word's form", exemption.location)
            return
        count = 0
        for trial in trials:
            idle = [entry for entry in trial.entries if not trial.changes(entry)]
            if idle and trial.changes_formed_words(idle):
                idle = [entry for entry in idle if not trial.changes_formed_words([entry])]
            group, count = trial.owner.group, count + len(trial.entries) - len(idle)
            rest = [group.lemmas[entry] for entry in islice(idle, _TOLD, None)]
            for entry in idle[:_TOLD]:
                more = likewise(rest) if entry == idle[:_TOLD][-1] else ""
                lemma, place = group.lemmas[entry], group.location(entry)
                yield _warning(rule, lemma, trial.has_rule, "none of its forms", place, more)
        self._needless += [exemption] * (not count)


def _warning(
    rule: str, holder: str, has_rule: bool, forms: str, place: Location | None, more: str = ""
) -> Message:
    why = f"the rule would change {forms}"
    why = why if has_rule else "it would not have that rule anyway"
    return warning(f"without({rule}) changes nothing in {holder}: {why}; remove it{more}", place)


class _Trial:
    """One class without the last of some exemptions, against the same without the earlier ones."""

    def __init__(
        self,
        engines: Engines,
        runners: Runners,
        formed: list[Group],
        owner: SolvedClass,
        lifted: list[Declaration],
    ) -> None:
        self.owner, self.entries = owner, range(len(owner.lemmas))
        self._engines, self._automata, self._formed = engines, runners.product.automata, formed
        *earlier, self._lifted = (Reinstatement(engines.theory, e.rule, e.location) for e in lifted)
        group = owner.group
        before = group.narrowed(conjoin((group.formula, *earlier))) if earlier else group
        after = group.narrowed(conjoin((before.formula, self._lifted)))
        self._old, self._new = solve(self._engines, [before, after], self._automata)
        templates = (one for each in self._new.inflections for one in runners.templates(each))
        self._rules = {one for one in templates if one.name in self._lifted.owners}
        self.has_rule = bool(self._rules) or (
            self._lifted.has_blocks and self._lifted.rule.lower() in owner.ancestry.keys
        )
        self._counter = CellCounter(1)

    def changes(self, entry: int) -> bool:
        old, new = Entry(self._old, entry), Entry(self._new, entry)
        if self._new.is_doubtful or self._new.fault():  # the graph cannot tell, or it does change
            return self.has_rule
        if self._old.is_large or self._new.is_large:
            return bool(self._counter.changed_cells([old], [new])[1])
        return set(old.forms()) != set(new.forms())

    def changes_formed_words(self, entries: Sequence[int]) -> bool:
        """Whether it may. The rule is taken from all the class's cells, not only the exempt."""
        if not (self._formed and self.has_rule):
            return False
        product = Product(self._engines.graph_of([self._new.group, *self._formed]), self._automata)
        number = self._new.number
        if self._lifted.has_blocks:
            return not self.entries or any(number in call for call in product.graph.calls[1:])

        def stems(sign: Inflection) -> Sequence[int]:
            return tuple(entries) if sign.number == number and self.entries else its_entries(sign)

        lacking = Lacking(product, self._rules, lambda sign: sign.number == number)
        sides = Runner(product, product), lacking
        searches = [Search(product, [surplus(*each)]) for each in (sides, sides[::-1])]
        formed = (each for each in product.inflections() if each.has_daughters)
        return any(may_find(one, each, stems) for each in formed for one in searches)
