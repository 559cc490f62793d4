"""A set of two-level rules applied to lexical strings: the product on a graph of one arc."""

from __future__ import annotations

from collections.abc import Sequence

from tfs.compiler.ordered.sounds import OrderedSounds
from tfs.compiler.pair_automata import Automata
from tfs.compiler.sounds import Sounds
from tfs.compiler.spelling import Speller
from tfs.forms import shortest
from tfs.limits import exceeded, limit
from tfs.rules.regular import RuleSet, digest
from tfs.words.graph import Arc, Stem, Template

_REMEMBERED = 100_000  # sound states that are kept from one word to the next


class CompiledRules:
    def __init__(self, rule_set: RuleSet) -> None:
        self._arc = Arc(Stem(0), 1, pairs=rule_set.pairs)
        self._rules = [
            Template(digest(r.language), r.name, r.language, r.licensed, True, r.location)
            for r in rule_set.rules
        ]
        self._automata = Automata()
        self._automata.admit(rule_set.pairs)
        for rule in self._rules:
            (self._automata.get if rule.rank is None else self._automata.transducer)(rule)
        self._forget()

    def _forget(self) -> None:
        is_ordered = any(rule.rank is not None for rule in self._rules)
        self._sounds = (OrderedSounds if is_ordered else Sounds)(self._automata)
        self._start = self._sounds.start(self._rules)
        self._morph = self._sounds.morph(self._arc, self._rules)
        self._most = limit("results")
        self._speller = Speller(self._most + 1)

    def apply(self, lexical: Sequence[str]) -> tuple[list[str], bool]:
        """The surface strings, shortest first, and whether there are more than the limit allows."""
        if len(lexical) > limit("word"):
            raise exceeded("word", "the word has more than {} symbols")
        if len(self._sounds) > _REMEMBERED or self._most != limit("results"):
            self._forget()
        spellings = self._speller.spell(self._morph, {self._start: [""]}, lexical)
        accepts = self._sounds.accepts
        found = {text for sound, texts in spellings.items() if accepts(sound) for text in texts}
        return shortest(found, self._most), len(found) > self._most
