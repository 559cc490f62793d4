"""Analysis and generation by lexical rules: the lemma is the entry, and the tags are the rules."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import islice
from typing import TYPE_CHECKING
from unicodedata import normalize

from tfs.errors import LimitError, Location, Message, NoEntryError, TfsError, suggestion
from tfs.forms import Form, Forms
from tfs.limits import exceeded, limit
from tfs.logic.grammar import Grammar
from tfs.logic.structure import FeatureStructure
from tfs.progress import notice
from tfs.words.delphin import statuses
from tfs.words.delphin.affixes import fold
from tfs.words.delphin.application import LexicalApplication
from tfs.words.delphin.chain_solver import ChainSolver
from tfs.words.delphin.chains import Caseless, Chain, ChainSearch, Keys
from tfs.words.delphin.lengths import Lengths
from tfs.words.delphin.orthography import find_orthography, spelled
from tfs.words.delphin.rules import Rule, RuleReader
from tfs.words.delphin.stems import Stem, Stems

if TYPE_CHECKING:
    from tfs.words.delphin.allomorphy import Allomorphy

Tags = str | Iterable[str] | None


class LexicalRules:
    """With `all_patterns`, every pattern that matches applies, even to a stem that is listed."""

    def __init__(self, grammar: Grammar, all_patterns: bool = False) -> None:
        self._grammar = grammar
        self._all_patterns = all_patterns

    def messages(self) -> list[Message]:
        """Faults of the patterns, the listed forms and the settings. Errors stop all other work."""
        try:
            messages = list(self._reader.messages)
            Lengths.of(self._grammar)
            if self._entries and not self._orthography:
                text = "no entry has a spelling; name its path as orth-path in a config.tdl"
                messages.append(Message(text, Location(str(self._grammar.top)), "warning"))
        except TfsError as error:
            return [error.message]
        return messages

    def analyze(self, word: str) -> Forms:
        """Shortest chains first. Case is ignored, but what is spelled just so comes first."""
        word = _tidy(word)
        chains, more = self._analyses(word)
        return Forms((_form(chain, word) for chain in chains), more)

    def derivations(self, word: str) -> list[tuple[Form, FeatureStructure]]:
        """Each analysis with its sign: the core of the last mother, less its daughters."""
        word = _tidy(word)
        grammar, path = self._grammar, self._orthography
        return [
            (_form(chain, word), spelled(grammar, chain.sign, path, chain.spelling))
            for chain in self._analyses(word)[0]
        ]

    def generate(self, lemma: str | None = None, tags: Tags = None) -> Forms:
        """The forms of an entry, of those with a spelling, or of all, that use all of `tags`."""
        forms = Forms()
        for paradigm in self.paradigms(lemma, tags):
            forms += paradigm
            forms.more |= paradigm.more
        return forms

    def forms_of(self, lemma: str) -> Forms:
        try:
            return self.generate(lemma)
        except NoEntryError:
            return Forms()

    def paradigms(self, lemma: str | None = None, tags: Tags = None) -> Iterator[Forms]:
        """What `generate` gives, an entry at a time. The limit on results holds for each."""
        wanted = self._rules_named(tags)
        entries: dict[str, list[Stem]] = {}
        for stem in self._stems.all if lemma is None else self._stems.of_lemma(_tidy(lemma)):
            entries.setdefault(stem[0], []).append(stem)
        return (self._paradigm(stems, wanted) for stems in entries.values())

    def _paradigm(self, stems: list[Stem], wanted: frozenset[Rule]) -> Forms:
        search = self._search()
        chains, more = _first(self._realized(search.generate(stems, wanted)))
        _tell_of_cut(stems[0][0], search)
        return Forms(dict.fromkeys(_form(chain, chain.spelling) for chain in chains), more)

    def _analyses(self, word: str) -> tuple[list[Chain], bool]:
        if len(word) > limit("word"):
            raise exceeded("word", "the word has more than {} symbols")
        others: list[Chain] = []
        most = limit("results")
        search = self._search()

        def exact() -> Iterator[Chain]:
            keys: Keys = self._allomorphy.blur if self._allomorphy else Caseless()
            found = search.analyze(word, self._stems.by_key(keys.key), keys)
            for chain in self._realized(found):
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

    def _rules_named(self, tags: Tags) -> frozenset[Rule]:
        rules = self._reader.rules
        text = tags if isinstance(tags, str) else " ".join(tags or ())
        names = _tidy(text).replace(";", " ").replace(",", " ").split()
        for name in names:
            if name.lower() not in rules:
                hint = suggestion(name, [rule.name for rule in rules.values()])
                raise TfsError(f"there is no lexical rule {name}{hint}")
        return frozenset(rules[name.lower()] for name in names)

    def _search(self) -> ChainSearch:
        return ChainSearch(self._grammar, self._application, self._solver)

    def _realized(self, chains: Iterator[Chain]) -> Iterator[Chain]:
        for chain in chains:
            yield from self._allomorphy.realize(chain) if self._allomorphy else (chain,)

    @cached_property
    def _allomorphy(self) -> Allomorphy | None:
        if not statuses.has_two_level_rules(self._grammar):
            return None
        from tfs.words.delphin.allomorphy import Allomorphy  # it brings in the solver

        return Allomorphy(self._grammar, self._solver)

    @cached_property
    def _reader(self) -> RuleReader:
        return RuleReader(self._grammar, all_patterns=self._all_patterns)

    @cached_property
    def _application(self) -> LexicalApplication:
        for message in self.messages():
            if message.severity == "error":
                raise TfsError(message.text, message.location)
        for message in self._reader.unlisted:
            notice.get()(message)
        rules = list(self._reader.rules.values())
        return LexicalApplication(self._grammar, rules, self._orthography, self._solver)

    @cached_property
    def _entries(self) -> list[str]:
        return statuses.marked_entries(self._grammar) or [
            key for key in statuses.unmarked(self._grammar) if key not in self._reader.keys
        ]

    @cached_property
    def _orthography(self) -> tuple[int, ...]:
        return find_orthography(self._grammar, self._entries)

    @cached_property
    def _solver(self) -> ChainSolver:
        return ChainSolver(self._grammar, self._orthography)

    @cached_property
    def _stems(self) -> Stems:
        return Stems(self._grammar, self._entries, self._orthography, self._solver)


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
