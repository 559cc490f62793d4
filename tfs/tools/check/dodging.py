"""A two-level rule that another rule's insertion switches off.

`c:j <=> _ %+` should make *duj* of *duc+*. If another rule puts `0:c` before the boundary, the *c*
no longer stands in that context, and nothing rejects *ducc*. Such a word is one that the rules
admit, and that the first rule's `<=` half would reject if it passed over the insertion.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import cache

from tfs.compiler.product import Inflection
from tfs.compiler.sounds import Morph
from tfs.errors import Location, Message
from tfs.rules import regular as r
from tfs.rules.acceptance import written
from tfs.rules.regular import ALL_SYMBOLS, BOUNDARY, ZERO, SymbolPair
from tfs.tools.check.cells import Word
from tfs.tools.check.forms import forms
from tfs.tools.check.runners import Runner, Runners
from tfs.tools.check.search import AnyStem, Probe, Search, its_entries
from tfs.tools.check.wording import joined, warning
from tfs.tools.explain.records import Rule
from tfs.words.graph import Arc, Template


class Dodges:
    """After `messages`, `dodged` has the places of the rules that it told of."""

    def __init__(self, runners: Runners) -> None:
        self.dodged: set[Location | None] = set()
        self._runners = runners
        self._search = cache(self._passing_over)

    def messages(self, inflections: list[Inflection]) -> Iterator[Message]:
        """Each rule is told once, with an entry's word or, in a class without any, a shortest.

        Formed words are costly to search, so they are searched only for what a formation brings:
        a rule or an insertion that no listed word has.
        """
        listed = [each for each in inflections if not each.has_daughters]
        listed_rules = {rule for each in listed for rule in each.start.rules}
        listed_pairs = {pair for each in listed for pair in self._runners.pairs(each)}
        for inflection in sorted(inflections, key=lambda each: not its_entries(each)):
            signs = self._runners.signs(inflection)
            pairs = {pair for sign in signs for pair in self._runners.pairs(sign)}
            insertions = sorted(pair for pair in pairs if pair[0] == ZERO)
            if not insertions or any(map(self._runners.ordered, signs)):
                continue
            for rule in dict.fromkeys(rule for sign in signs for rule in sign.start.rules):
                unforeseen = frozenset(p for p in insertions if not _foresees(rule, p))
                if inflection.has_daughters and rule in listed_rules - {*inflection.start.rules}:
                    unforeseen -= listed_pairs - self._runners.pairs(inflection)
                if rule.location in self.dodged or not self._word(inflection, rule, unforeseen):
                    continue
                for pair in sorted(unforeseen):
                    if word := self._word(inflection, rule, frozenset([pair])):
                        self.dodged.add(rule.location)
                        yield self._message(word, rule, pair)
                        break

    def _word(
        self, inflection: Inflection, rule: Template, pairs: frozenset[SymbolPair]
    ) -> Word | None:
        search = self._search(rule, pairs) if pairs else None
        letters = (one for one in self._runners.letters([inflection]) if one != BOUNDARY)
        stem = AnyStem(tuple(letters), frozenset([0]))
        stems = its_entries if its_entries(inflection) else lambda _: stem
        return next(iter(search.words(inflection, stems) if search else ()), None)

    def _passing_over(self, rule: Template, pairs: frozenset[SymbolPair]) -> Search | None:
        halves = [
            replace(one, arrow="<=") for one in _arrows(rule.language) if one.arrow in ("<=", "<=>")
        ]
        if not halves:
            return None
        language = r.Intersection(tuple(halves))
        half = replace(rule, key=r.digest(language), language=language)
        blind = _Blind(self._runners, rule, half, pairs)
        return Search(self._runners.product, [Probe(self._runners.whole, blind)])

    def _message(self, word: Word, rule: Template, pair: SymbolPair) -> Message:
        underlying, insertion = word.underlying, written([pair])
        others = (one.template for one in underlying.scopes if pair in one.template.licensed)
        text = (
            f"{rule.name} does not apply to {underlying}, which has the form "
            f"{joined(forms(self._runners.product, [word]))}: the {insertion} of "
            f"{joined(Rule(one.name, one.location) for one in others)} breaks its context; write "
            f"({insertion}) there to let it apply, or if that is meant, name it after except"
        )
        return warning(text, rule.location)


def _arrows(language: r.Regular) -> list[r.Rule]:
    if isinstance(language, r.Intersection):
        return [rule for part in language.parts for rule in _arrows(part)]
    return [language] if isinstance(language, r.Rule) else []


def _foresees(rule: Template, insertion: SymbolPair) -> bool:
    """Whether it names the pair, or reads the surface as `_ :C` does, and so means to see it."""
    leaves = (one for one in r.subtrees([rule.language]) if isinstance(one, r.Pair))
    return insertion in rule.licensed or any(
        one.surface != ALL_SYMBOLS if one.lexical.negated else one.surface.holds(insertion[1])
        for one in leaves
        if one.lexical.holds(ZERO)
    )


class _Blind(Runner):
    """Runs only the `half` of a rule, which does not see some pairs."""

    def __init__(
        self, runners: Runners, rule: Template, half: Template, unseen: frozenset[SymbolPair]
    ) -> None:
        super().__init__(runners.product, runners.product)
        self._rule, self._half = rule, half
        self._blinded = cache(lambda morph: _BlindMorph(morph, unseen))

    def start(self, inflection: Inflection) -> int:
        return self.sounds.start([self._half], inflection.has_daughters)

    def morph(self, inflection: Inflection, arc: Arc) -> Morph:
        rules = [self._half] * (self._rule in inflection.start.rules)
        bare = arc._replace(within=(), ends=())
        return self._blinded(self.sounds.morph(bare, rules, inflection.has_daughters))


class _BlindMorph(Morph):
    def __init__(self, morph: Morph, unseen: frozenset[SymbolPair]) -> None:
        super().__init__(morph.sounds, morph.feasible, frozenset(), (), ())
        self._morph, self._unseen = morph, unseen

    def step(self, sound: int, pair: SymbolPair) -> int:
        return sound if pair in self._unseen else self._morph.step(sound, pair)

    def descend(self, sound: int) -> int:
        return sound

    def ascend(self, before: int, after: int) -> int:
        return after
