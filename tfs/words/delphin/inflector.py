"""Analysis and generation by lexical rules: the lemma is the entry, and the tags are the rules."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cached_property, lru_cache
from itertools import islice
from typing import TYPE_CHECKING
from unicodedata import normalize

from tfs.errors import LimitError, Location, Message, TfsError
from tfs.forms import Form, Forms
from tfs.limits import exceeded, limit
from tfs.logic.grammar import Grammar
from tfs.logic.structure import FeatureStructure
from tfs.progress import notice
from tfs.words.delphin import statuses
from tfs.words.delphin.affixes import fold
from tfs.words.delphin.application import LexicalApplication
from tfs.words.delphin.chain_solver import ChainSolver, Condition, Stem
from tfs.words.delphin.chains import Caseless, Chain, ChainSearch, Keys
from tfs.words.delphin.lengths import Lengths
from tfs.words.delphin.names import rules_named
from tfs.words.delphin.orthography import find_orthography, spelled
from tfs.words.delphin.rules import Rule, RuleReader
from tfs.words.delphin.stems import Stems

if TYPE_CHECKING:
    from random import Random

    from tfs.logic.solution import Solution
    from tfs.rules.regular import RuleSet
    from tfs.words.delphin.allomorphy import Allomorphy

Tags = str | Iterable[str] | None


class LexicalRules:
    """With `all_patterns`, every pattern that matches applies, even to a stem that is listed."""

    def __init__(self, grammar: Grammar, all_patterns: bool = False) -> None:
        self.grammar = grammar
        self._all_patterns = all_patterns
        self._conditions = lru_cache(lambda text: self.solver.condition(text))

    def messages(self) -> list[Message]:
        """Faults of the patterns, the listed forms and the settings. Errors stop all other work."""
        try:
            messages = list(self._reader.messages)
            Lengths.of(self.grammar)
            if self._entries and not self._orthography:
                text = "no entry has a spelling; name its path as orth-path in a config.tdl"
                messages.append(Message(text, Location(str(self.grammar.top)), "warning"))
        except TfsError as error:
            return [error.message]
        return messages

    def analyze(self, word: str, where: str | None = None) -> Forms:
        """Shortest chains first. Case is ignored, but what is spelled just so comes first."""
        word = _tidy(word)
        chains, more = self.chains(word, where)
        return Forms((_form(chain, word) for chain in chains), more)

    def derivations(
        self, word: str, where: str | None = None
    ) -> list[tuple[Form, FeatureStructure]]:
        """Each analysis with its sign: the core of the last mother, less its daughters."""
        word = _tidy(word)
        grammar, path = self.grammar, self._orthography
        return [
            (_form(chain, word), spelled(grammar, chain.sign, path, chain.spelling))
            for chain in self.chains(word, where)[0]
        ]

    def generate(
        self, lemma: str | None = None, tags: Tags = None, where: str | None = None
    ) -> Forms:
        """The forms of an entry, of those with a spelling, or of all, that use all of `tags`."""
        forms = Forms()
        for paradigm in self.paradigms(lemma, tags, where):
            forms += paradigm
            forms.more |= paradigm.more
        return forms

    def wander(self, stem: Stem, chance: Random) -> list[str]:
        """The forms of one chain, chosen at random."""
        chains = self.search().wander(stem, chance)
        return [chain.spelling for chain in self.realized(chains, None)]

    def paradigms(
        self, lemma: str | None = None, tags: Tags = None, where: str | None = None
    ) -> Iterator[Forms]:
        """What `generate` gives, an entry at a time. The limit on results holds for each."""
        wanted, condition = frozenset(self.rules_named(tags)), self.condition(where)
        entries: dict[str, list[Stem]] = {}
        for stem in self.stems.all if lemma is None else self.stems.of_lemma(_tidy(lemma)):
            entries.setdefault(stem[0], []).append(stem)
        told: set[str | None] = set()  # a bound is named once, at the first entry that it cuts
        return (self._paradigm(stems, wanted, condition, told) for stems in entries.values())

    def _paradigm(
        self,
        stems: list[Stem],
        wanted: frozenset[Rule],
        where: Condition | None,
        told: set[str | None],
    ) -> Forms:
        search = self.search()
        chains, more = _first(self.realized(search.generate(stems, wanted), where))
        if search.cut not in told:
            told.add(search.cut)
            _tell_of_cut(stems[0][0], search)
        return Forms(dict.fromkeys(_form(chain, chain.spelling) for chain in chains), more)

    def chains(self, word: str, where: str | None = None) -> tuple[list[Chain], bool]:
        if len(word) > limit("word"):
            raise exceeded("word", "the word has more than {} symbols")
        others: list[Chain] = []
        most = limit("results")
        search, condition = self.search(), self.condition(where)

        def exact() -> Iterator[Chain]:
            keys = self.keys
            found = search.analyze(word, self.stems.by_key(keys.key), keys)
            for chain in self.realized(found, condition):
                if chain.spelling == word:
                    yield chain
                elif fold(chain.spelling) == fold(word) and len(others) <= most:
                    others.append(chain)

        try:
            chains, more = _first(exact())
        except LimitError:
            if not others:
                raise
            chains, more = [], True
        _tell_of_cut(word, search)
        rows: dict[Form, Chain] = {}
        for chain in chains + others:
            rows.setdefault(_form(chain, word), chain)
        return list(rows.values())[:most], more or len(rows) > most

    def rules_named(self, tags: Tags) -> tuple[Rule, ...]:
        rules = self._reader.rules
        names = rules_named(tags, (rule.name for rule in rules.values()))
        return tuple(rules[name.lower()] for name in names)

    @property
    def keys(self) -> Keys:
        return self._allomorphy.blur if self._allomorphy else Caseless()

    def search(self) -> ChainSearch:
        return ChainSearch(self.grammar, self.application, self.solver)

    def realized(self, chains: Iterator[Chain], where: Condition | None) -> Iterator[Chain]:
        for chain in chains:
            if self.fits(chain, where):
                yield from self._allomorphy.realize(chain, where) if self._allomorphy else (chain,)

    def condition(self, where: str | None) -> Condition | None:
        return None if where is None else self._conditions(where)

    def fits(self, chain: Chain, where: Condition | None) -> bool:
        sign = None if chain.residual else chain.sign
        return where is None or self.solver.fits(chain.stem, chain.rules, sign, where)

    def solutions(self, chain: Chain, where: Condition | None = None) -> list[Solution]:
        return self.solver.solve(self.solver.of_chain(chain.stem, chain.rules, where))

    def sounds(self, chain: Chain, solution: Solution) -> RuleSet | None:
        """The two-level and replace rules that one solution of a chain obeys, if any."""
        rules = self._allomorphy and self._allomorphy.rules_of(chain, solution)
        return rules if rules and rules.rules else None

    @cached_property
    def _allomorphy(self) -> Allomorphy | None:
        if not statuses.has_two_level_rules(self.grammar):
            return None
        from tfs.words.delphin.allomorphy import Allomorphy  # it brings in the solver

        return Allomorphy(self.grammar, self.solver)

    @cached_property
    def _reader(self) -> RuleReader:
        return RuleReader(self.grammar, all_patterns=self._all_patterns)

    @cached_property
    def application(self) -> LexicalApplication:
        for message in self.messages():
            if message.severity == "error":
                raise TfsError(message.text, message.location)
        rules = list(self._reader.rules.values())
        return LexicalApplication(self.grammar, rules, self._orthography, self.solver)

    @cached_property
    def _entries(self) -> list[str]:
        return statuses.marked_entries(self.grammar) or [
            key for key in statuses.unmarked(self.grammar) if key not in self._reader.keys
        ]

    @cached_property
    def _orthography(self) -> tuple[int, ...]:
        return find_orthography(self.grammar, self._entries)

    @cached_property
    def solver(self) -> ChainSolver:
        return ChainSolver(self.grammar, self._orthography)

    @cached_property
    def stems(self) -> Stems:
        for message in self._reader.unlisted:
            notice.get()(message)
        return Stems(self.grammar, self._entries, self._orthography, self.solver)


def _tell_of_cut(subject: str, search: ChainSearch) -> None:
    if search.cut:
        notice.get()(Message(f"{subject} was not tried with {search.cut}", None, "warning"))


def _tidy(text: str) -> str:
    return " ".join(normalize("NFC", text).split())


def _form(chain: Chain, spelling: str) -> Form:
    return Form(chain.stem[0], spelling, tuple(rule.name for rule in chain.rules))


def _first(chains: Iterator[Chain]) -> tuple[list[Chain], bool]:
    """As many as the limits allow, and whether there may be more."""
    most = limit("results")
    found: list[Chain] = []
    try:
        found.extend(islice(chains, most + 1))
    except LimitError:
        if not found:
            raise
        return found, True
    return found[:most], len(found) > most
