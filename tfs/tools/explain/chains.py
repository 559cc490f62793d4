"""Why a grammar of lexical rules analyzes a word, or what stops the chains that come closest.

Affixes are taken off the word with no regard to which rule can feed which, or to which pattern
wins. Each entry so reached is then put through those rules, with any silent rules between them.
The closest **attempts** are those that have the fewest rules left over when they fail.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from tfs.errors import LimitError, suggestion
from tfs.limits import limit
from tfs.logic.explanation import explain
from tfs.logic.failure import Failure
from tfs.logic.structure import FeatureStructure
from tfs.phrases import counted, listing
from tfs.rules.acceptance import split
from tfs.syntax import terms
from tfs.tools.explain import records
from tfs.tools.explain.forms import of_string
from tfs.tools.explain.subjects import Account
from tfs.words.delphin.affixes import fold
from tfs.words.delphin.chain_solver import Stem
from tfs.words.delphin.chains import Chain
from tfs.words.delphin.inflector import LexicalRules, Tags
from tfs.words.delphin.lengths import Lengths
from tfs.words.delphin.rules import Rule

_SHOWN = 3  # attempts that fail
_CHAINS = 10  # that succeed
_TRIED = 300  # attempts
_UNDONE = 20_000  # ways to take affixes off
_SILENT = 100  # signs that silent rules may make of one


class _Attempt(NamedTuple):
    chain: Chain  # as far as it gets
    left: tuple[Rule, ...]  # the first of these does not apply
    clashes: int  # the paths at which it does not


class ChainExplainer:
    """`loose` is the same grammar, in which every affix pattern that matches applies."""

    def __init__(self, rules: LexicalRules, loose: LexicalRules, where: str | None) -> None:
        self._rules = rules
        self._loose = loose
        self._grammar = rules.grammar
        self._where = rules.condition(where)

    def of_word(self, word: str) -> Account:
        text = self._where and self._where.text
        if chains := self._rules.chains(word, text)[0]:
            found = [self._derivation(chain, word, is_right=True) for chain in chains[:_CHAINS]]
            return Account("analysis", word, word, found, _more(len(chains)))
        left: list[tuple[str, tuple[Rule, ...]]] = []
        attempts = [self._attempt(*each) for each in islice(self._undone(word, left), _TRIED)]
        if not attempts:
            return Account("analysis", word, word, [], list(self._no_entry(word, left)))
        return Account("analysis", word, word, self._closest(attempts, word), [])

    def of_entry(self, lemma: str, tags: Tags, form: str | None) -> Account:
        """The chains that have some rules or, if there are none, those rules in the order given."""
        wanted, stems = self._rules.rules_named(tags), self._rules.stems.of_lemma(lemma)
        chains = self._rules.chains(form, self._where and self._where.text)[0] if form else []
        chains = [each for each in chains if each.stem in stems and {*wanted} <= {*each.rules}]
        is_right = form is None or bool(chains)
        chains = chains or self._generated(stems, wanted)
        chains = [chain for chain in chains if chain.rules == wanted] or chains
        if not chains:
            attempts = [self._attempt(stem, wanted) for stem in stems]
            return Account("entry", lemma, form, self._closest(attempts, form), [])
        chains = list({chain[:2]: chain for chain in chains}.values())
        found = [self._derivation(chain, form, is_right=is_right) for chain in chains[:_CHAINS]]
        return Account("entry", lemma, form, found, _more(len(chains)))

    # The search

    def _generated(self, stems: list[Stem], wanted: tuple[Rule, ...]) -> list[Chain]:
        found: list[Chain] = []
        chains = self._rules.search().generate(stems, frozenset(wanted))
        with suppress(LimitError):
            found += islice(self._rules.realized(chains, self._where), limit("results"))
        return found

    def _undone(
        self, word: str, left: list[tuple[str, tuple[Rule, ...]]]
    ) -> Iterator[tuple[Stem, tuple[Rule, ...]]]:
        """Stems and affixing rules that might spell the word. `left` gets every remainder."""
        keys, longest = self._rules.keys, Lengths.of(self._grammar).affixes
        stems = self._rules.stems.by_key(keys.key)
        pairs = list(zip(self._rules.application.rules, self._loose.application.rules, strict=True))
        inverses: dict[str, list[tuple[str, Rule]]] = {}
        left.append((keys.key(word), ()))
        for spelling, rules in left:
            yield from ((stem, rules) for stem in stems.get(spelling, ()))
            if len(rules) < longest and len(left) < _UNDONE:
                if spelling not in inverses:
                    found = (
                        (s, rule) for rule, loose in pairs for s in keys.stems(loose, spelling)
                    )
                    inverses[spelling] = list(dict.fromkeys(found))
                left += [
                    (stem, (rule, *rules))
                    for stem, rule in inverses[spelling]
                    if stem != spelling or rule not in rules
                ]

    def _attempt(self, stem: Stem, rules: tuple[Rule, ...]) -> _Attempt | None:
        search = self._rules.search()
        chains = list(search.entries([stem]))
        for done, rule in enumerate(rules):
            chains = self._with_silent(chains)
            longer = [each for chain in chains for each in search.onward(chain, [rule])]
            if not longer:
                attempts = (_Attempt(c, rules[done:], self._clashes(c, rule)) for c in chains)
                return min(attempts, key=lambda each: each.clashes, default=None)
            chains = longer
        if self._where is None:
            return _Attempt(chains[0], (), 0) if chains else None
        core, chains = self._where.core, self._with_silent(chains)
        attempts = (_Attempt(chain, (), self._differences(core, 0, chain.sign)) for chain in chains)
        return min(attempts, key=lambda each: each.clashes, default=None)

    def _with_silent(self, chains: list[Chain]) -> list[Chain]:
        search, silent = self._rules.search(), self._rules.application.silent
        found = {(chain.sign, chain.spelling): chain for chain in reversed(chains)}
        queue = list(reversed(found.values()))
        for chain in queue:
            for longer in search.onward(chain, silent) if len(queue) < _SILENT else ():
                if found.setdefault((longer.sign, longer.spelling), longer) is longer:
                    queue.append(longer)
        return queue

    def _clashes(self, chain: Chain, rule: Rule) -> int:
        return self._differences(rule.core, rule.core.follow(rule.daughter) or 0, chain.sign)

    def _differences(self, wanted: FeatureStructure, node: int, sign: FeatureStructure) -> int:
        """The number of nodes at which the types do not meet."""
        meet, pairs, count = self._grammar.hierarchy.meet, [(node, 0)], 0
        seen = set(pairs)
        for ours, theirs in pairs:
            count += meet(wanted.type_at(ours), sign.type_at(theirs)) < 0
            arcs = dict(sign.arcs(theirs))
            below = {(to, arcs[feature]) for feature, to in wanted.arcs(ours) if feature in arcs}
            pairs += below - seen
            seen |= below
        return count

    # The account

    def _closest(
        self, attempts: Iterable[_Attempt | None], word: str | None
    ) -> list[records.Derivation]:
        def distance(attempt: _Attempt) -> tuple[int, ...]:
            return len(attempt.left), attempt.clashes, len(attempt.chain.rules)

        ranked = sorted(filter(None, attempts), key=distance)
        distinct = {
            (a.chain[:2], a.left[:1]): a for a in ranked if len(a.left) == len(ranked[0].left)
        }
        return [self._failed(attempt, word) for attempt in islice(distinct.values(), _SHOWN)]

    def _failed(self, attempt: _Attempt, word: str | None) -> records.Derivation:
        chain, left, _ = attempt
        derivation = self._derivation(chain, word, is_right=bool(left))
        if left:
            rule = left[0]
            failure = self._failure(chain, rule)
            name = self._cited(rule)
            note = f"{name} does not apply to that" + (":" if failure is not None else "")
            if rule.affixation and not rule.affixation.forms(chain.spelling):
                note, failure = f"no pattern of {name} matches {chain.spelling}", None
            elif failure is None:
                is_long = Lengths.of(self._grammar).passed_by((*chain.rules, rule))
                note += f": it would make {is_long}" if is_long else ", as it is spelled"
            tags = (*derivation.tags, *(each.name for each in left))
            return derivation._replace(
                tags=tags, forms=[], notes=[note], failure=failure, alignments=[]
            )
        if self._where and not self._rules.fits(chain, self._where):
            note = f"that is no whole word, since it does not unify with {self._where.text}:"
            return derivation._replace(forms=[], notes=[note], failure=self._failure(chain, None))
        return derivation

    def _failure(self, chain: Chain, rule: Rule | None) -> Failure | None:
        """Why the chain cannot take one more rule or, with none, be a whole word."""
        solver = self._rules.solver
        rules = (*chain.rules, rule) if rule else chain.rules
        if rule and solver.allows(chain.stem, rules):
            return None
        return explain(
            solver.theory, solver.of_chain(chain.stem, rules, None if rule else self._where)
        )

    def _derivation(self, chain: Chain, word: str | None, *, is_right: bool) -> records.Derivation:
        name, rules = chain.stem[0], self._rules
        entry = self._grammar.instances[name.lower()]
        ways = [[chain.stem[1]]]
        for rule in chain.rules:
            spell = rule.affixation.forms if rule.affixation else lambda spelling: [spelling]
            ways = [[*way, form] for way in ways for form in spell(way[-1])]
        surfaces = [
            (way, each.spelling)
            for way in ways
            for each in rules.realized(iter([chain._replace(spelling=way[-1])]), None)
        ]
        target = fold(word or chain.spelling)
        way = next((way for way, form in surfaces if fold(form) == target), ways[0])
        forms = list(dict.fromkeys(form for _, form in surfaces))
        if word and is_right:  # the word may be written in another case
            forms = [word if fold(form) == target else form for form in forms]
        steps = zip((None, *map(self._cited, chain.rules)), way, strict=True)
        sounds = self._sounds(chain, way[-1], word)
        notes = [] if is_right or sounds or not word else [self._misspelled(chain, way, word)]
        return records.Derivation(
            tuple(rule.name for rule in chain.rules),
            " & ".join(_types(entry.term)) or "*top*",
            entry.location,
            forms,
            False,
            [],
            [alignment for each in sounds for alignment in each.alignments],
            [rule for each in sounds for rule in each.conflict],
            notes,
            name,
            chain=[records.Link(rule, spelling) for rule, spelling in steps],
        )

    def _sounds(self, chain: Chain, lexical: str, word: str | None) -> list[records.Derivation]:
        rules = self._rules
        solutions = rules.solutions(chain) if chain.residual else []
        sets = list(dict.fromkeys(filter(None, (rules.sounds(chain, one) for one in solutions))))
        if not sets:
            return []
        symbols = split(lexical, {above for each in sets for above, _ in each.pairs})
        return of_string(sets, symbols, word, "", lambda r, _: records.Rule(r.name, r.location))

    def _misspelled(self, chain: Chain, way: Sequence[str], word: str) -> str:
        loose = {rule.name: rule.affixation for rule in self._loose.application.rules}
        note = f"the rules unify, but they give {way[-1]} and not {word}"
        for rule, before, after in zip(chain.rules, way, way[1:], strict=False):
            affixation, every = rule.affixation, loose[rule.name]
            if affixation and every and len(every.forms(before)) > len(affixation.forms(before)):
                is_listed = any(fold(each) in affixation.listed for each in before.split())
                why = (
                    "is listed for" if is_listed else "comes from the longest pattern that matches"
                )
                return f"{note}: in {rule.name}, {after} {why} {before}"
        return note

    def _no_entry(self, word: str, left: list[tuple[str, tuple[Rule, ...]]]) -> Iterator[str]:
        spellings = {fold(spelling): name for name, spelling in self._rules.stems.all}
        stem, rules = min(left, key=lambda each: (len(each[0]), len(each[1])))
        if rules:
            names = listing([rule.name for rule in reversed(rules)])
            yield f"no entry is spelled {word}, or {stem}, which is left when {names} is undone"
        else:
            yield f"no entry is spelled {word}, and it has no rule's affix"
        within = max((each for each in spellings if each in stem), key=len, default="")
        if 2 * len(within) >= len(stem):
            rest = " and ".join(filter(None, stem.split(within, 1)))
            yield f"it holds the entry {spellings[within]}, but no rules add {rest} to {within}"
        elif hint := suggestion(stem, sorted(each for each in spellings if each[:1] == stem[:1])):
            yield hint.lstrip("; ")

    def _cited(self, rule: Rule) -> records.Rule:
        return records.Rule(rule.name, self._grammar.instances[rule.key].location)


def _more(count: int) -> list[str]:
    others = counted(count - _CHAINS, "longer chain")
    return [f"and at least {others}, which tfs analyze and tfs generate list"] * (count > _CHAINS)


def _types(term: terms.Term | None) -> Iterator[str]:
    if isinstance(term, terms.Conjunction):
        yield from (name for part in term.terms for name in _types(part))
    elif isinstance(term, terms.Name):
        yield term.key
