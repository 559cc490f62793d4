"""A twolc file as constraints, with the conflicts between its rules treated as by `hfst-twolc`.

The contexts of all `=>` rules for one pair are always pooled. Where conflicts are resolved, as by
`hfst-twolc -R`, the wider of two `<=` rules for one lexical symbol gives way to the narrower
(Karttunen and Beesley 1992). Where they are kept, as by plain `hfst-twolc`, both rules hold.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from itertools import chain
from typing import NamedTuple
from unicodedata import normalize

from tfs.errors import Location, Message
from tfs.rules.regular import (
    ALL_SYMBOLS,
    ANY,
    EDGE,
    EMPTY,
    EVERYTHING,
    FOCUS,
    ZERO,
    Arrow,
    Concatenation,
    Constraint,
    Ignoring,
    Intersection,
    Pair,
    Regular,
    Rule,
    RuleSet,
    Star,
    SymbolPair,
    Symbols,
    Union,
    subtrees,
)
from tfs.rules.splitting import Splitter
from tfs.rules.twolc.expressions import Translator
from tfs.rules.twolc.names import Binding, Names
from tfs.rules.twolc.symbols import blind
from tfs.syntax.document import Conflicts
from tfs.syntax.source import Source
from tfs.syntax.twolc import NamedRule, parse_twolc

Emptiness = Callable[[frozenset[SymbolPair], list[Regular]], Callable[[Regular], bool]]
"""Given feasible pairs and some languages, a test of whether a language built from those is empty.

The languages may have markers. Besides the pairs there is the identity of symbols in none of them.
"""

_PLACES = Concatenation((EDGE, EVERYTHING, FOCUS, EVERYTHING, EDGE))
_RESTRICTING = ("=>", "<=>", "==>", "<==>")
_COERCING = ("<=", "<=>", "<==", "<==>")

ALPHABET = "Alphabet"  # the name of the constraint that the section of that name makes


@dataclass(frozen=True, slots=True, eq=False)
class TwolcFile:
    """The constraints that one twolc file makes. Rules with the same name are one constraint.

    `alphabet` is a further constraint. It licenses the pairs that are in no rule's centre, and
    keeps a symbol such as `{A}` from surfacing as itself unless the file allows that. `rule_set`
    has them all.
    """

    rules: dict[str, Constraint]
    alphabet: Constraint
    rule_set: RuleSet
    messages: list[Message]
    split: Splitter


def read_twolc(source: Source, emptiness: Emptiness, conflicts: Conflicts) -> TwolcFile:
    """The compiler, a layer above, supplies `emptiness`: see tfs.compiler.twolc."""
    names = Names(parse_twolc(source), source)
    builder = _Builder(names, emptiness, conflicts)
    for rule, binding in names.instances:
        builder.add(rule, binding)
    rules = builder.constraints()
    resolved = tuple(rules.values())
    for name, demands in builder.ceded().items():
        whole = Intersection((rules[name].language, *demands))
        rules[name] = replace(rules[name], language=whole)
    unruled = names.pairs.difference(*(rule.licensed for rule in rules.values()))
    alphabet = Constraint(builder.words, unruled, ALPHABET, Location(source.name, 1, 1))
    split = Splitter((lexical for lexical, _ in names.pairs), flags=True)
    _warn_of_hidden_marks(names, split.marks)
    return TwolcFile(
        rules,
        alphabet,
        RuleSet((alphabet, *resolved), names.pairs),
        sorted(names.messages, key=lambda message: message.location or ()),
        split,
    )


def _warn_of_hidden_marks(names: Names, marks: frozenset[str]) -> None:
    """HFST tells á from a and U+0301, but in NFC they are the same text."""
    lexicals = {lexical for lexical, _ in names.pairs}
    for letter in sorted(lexicals if marks else ()):
        *rest, mark = list(normalize("NFD", letter) or " ")
        base = normalize("NFC", "".join(rest))
        if len(letter) == 1 and base and base in lexicals and mark in marks:
            names.warn(
                f"the mark {mark}",
                f"{base} before U+{ord(mark):04X} is always read as the symbol {letter}, where no "
                f"rule sees the mark; give {letter} the same rules, or remove it from the file",
                max(names.source.text.find(letter), 0),
            )


@dataclass(slots=True)
class _Half:
    """One direction of a rule for one pair. `users` are the rules that share it, in order."""

    pair: SymbolPair
    where: Regular
    users: list[str]


class _Piece(NamedTuple):
    language: Regular
    users: tuple[str, ...]


class _Builder:
    def __init__(self, names: Names, emptiness: Emptiness, conflicts: Conflicts) -> None:
        self._names = names
        self._resolves = conflicts == "resolve"
        self._emptiness = emptiness
        self._trees = trees = Translator(names)
        abstract = {(symbol, symbol) for symbol in names.symbols - {ZERO}} - names.pairs
        self.words = Star(trees.difference(ANY, trees.pairs(abstract)))
        self._restrictions: dict[SymbolPair, _Half] = {}
        self._coercions: dict[str, list[_Half]] = {}  # by lexical symbol
        self._pieces: list[_Piece] = []  # the rules that take no part in conflicts
        self._licensed: dict[str, set[SymbolPair]] = {}
        self._offsets: dict[str, int] = {}
        self._ceded: list[_Piece] = []
        self._unseen: dict[str, frozenset[str]] = {}  # the diacritics that each rule is blind to

    def add(self, rule: NamedRule, binding: Binding) -> None:
        trees = self._trees
        centre = trees.language(rule.centre, binding, edges=False)
        where = trees.difference(
            trees.contexts(rule.contexts, binding), trees.contexts(rule.exceptions, binding)
        )
        nodes = list(subtrees([centre]))
        pairs = dict.fromkeys(chain(*(trees.matches(n) for n in nodes if isinstance(n, Pair))))
        self._offsets.setdefault(rule.name, rule.at)
        self._licensed.setdefault(rule.name, set()).update(pairs)
        if "==" in rule.arrow:
            self._add_general(rule, centre, where)
        elif not all(isinstance(node, Pair | Union) for node in nodes):
            longer = rule.arrow.replace("=", "==")
            words = f"the centre of {rule.arrow} is a pair or a union of pairs; "
            raise self._names.error(f"{words}for more, write <[ … ]> {longer}", rule.at)
        elif rule.arrow == "/<=":
            self._pieces.append(_Piece(Rule(centre, "/<=", (where,)), (rule.name,)))
        for pair in () if "==" in rule.arrow else pairs:
            if rule.arrow in _RESTRICTING:
                pooled = self._restrictions.setdefault(pair, _Half(pair, where, []))
                earlier = pooled.where.children if isinstance(pooled.where, Union) else None
                pooled.where = trees.union([*(earlier or [pooled.where]), where])
                pooled.users.append(rule.name)
            if rule.arrow in _COERCING:
                self._coercions.setdefault(pair[0], []).append(_Half(pair, where, [rule.name]))

    def _add_general(self, rule: NamedRule, centre: Regular, where: Regular) -> None:
        languages: list[Regular] = []
        if rule.arrow in _RESTRICTING:
            languages.append(Rule(centre, "=>", (where,)))
        if rule.arrow in _COERCING:
            wrong = self._trees.difference(self._realizations(centre, rule, {}), centre)
            languages.append(Rule(wrong, "/<=", (where,)))
        self._pieces += [
            _Piece(language, (rule.name,))
            for language in languages or [Rule(centre, "/<=", (where,))]
        ]

    def _realizations(
        self, node: Regular, rule: NamedRule, done: dict[Regular, Regular]
    ) -> Regular:
        """The strings that differ from one of `node` on the surface only."""
        trees = self._trees
        if node in done or node is ANY:
            return done.get(node, node)
        if isinstance(node, Concatenation | Union | Star | Ignoring):
            parts = [self._realizations(child, rule, done) for child in node.children]
            joined = isinstance(node, Concatenation | Union)
            done[node] = trees.node(type(node), *([tuple(parts)] if joined else parts))
            return done[node]
        singles = {pair: trees.pairs([pair]) for pair in self._names.pairs}
        is_empty = self._emptiness(self._names.pairs, [node, *singles.values()])
        if not is_empty(trees.difference(trees.intersection([node, EVERYTHING]), ANY)):
            words = f"in the centre of {rule.arrow}, ~ - & and $. work on single pairs only; "
            raise self._names.error(f"{words}forbid the wrong strings with /<==", rule.at)
        lexicals = frozenset(
            lexical
            for (lexical, _), single in singles.items()
            if not is_empty(trees.intersection([node, single]))
        )
        others = [node, trees.node(Pair, Symbols(lexicals), ALL_SYMBOLS)]
        done[node] = trees.union([*others, EMPTY] if ZERO in lexicals else others)
        return done[node]

    def _resolve(self, rivals: list[_Half]) -> None:
        """Each rule meets the earlier ones as their own conflicts have left them."""
        trees = self._trees
        is_empty = self._emptiness(self._names.pairs, [half.where for half in rivals])
        written = [half.where for half in rivals]
        winners: list[set[int]] = [set() for _ in rivals]
        for index, new in enumerate(rivals):
            for earlier, old in enumerate(rivals[:index]):
                first, second = (trees.intersection([half.where, _PLACES]) for half in (old, new))
                if is_empty(trees.intersection([first, second])):
                    continue
                if self._resolves and is_empty(trees.difference(second, first)):
                    old.where = trees.difference(old.where, new.where)
                    winners[earlier].add(index)
                elif self._resolves and is_empty(trees.difference(first, second)):
                    new.where = trees.difference(new.where, old.where)
                    winners[index].add(earlier)
                elif old.pair != new.pair:
                    self._warn_of_conflict(old, new)
        for half, where, narrower in zip(rivals, written, winners, strict=True):
            if narrower:
                while further := set[int]().union(*(winners[i] for i in narrower)) - narrower:
                    narrower |= further
                wrong = self._wrong(half.pair, [rivals[i].pair[1] for i in narrower])
                ceded = Rule(trees.union(wrong), "/<=", (where,))
                self._ceded.append(_Piece(ceded, (half.users[0],)))

    def ceded(self) -> dict[str, list[Regular]]:
        """Where a rule gave way, it still demands its own pair or a winner's. The whole file
        implies that, but a class may inherit the rule without the winners."""
        demands: dict[str, list[Regular]] = {}
        for language, (name,) in self._ceded:
            demands.setdefault(name, []).append(blind(language, self._unseen[name]))
        return demands

    def _wrong(self, pair: SymbolPair, tolerated: Iterable[str]) -> list[Regular]:
        lexical, surfaces = frozenset({pair[0]}), frozenset({pair[1], *tolerated})
        wrong = self._trees.node(Pair, Symbols(lexical), Symbols(surfaces, negated=True))
        return [wrong, EMPTY] if ZERO in lexical else [wrong]

    def _warn_of_conflict(self, old: _Half, new: _Half) -> None:
        one, other = (
            f'"{half.users[0]}" demands {":".join(side or "0" for side in half.pair)}'
            for half in (old, new)
        )
        why = "neither context lies within the other" if self._resolves else "conflicts are kept"
        self._names.warn(
            f"{old.users} {new.users}",
            f"{one} where {other}, and {why}, so some words may have no form; "
            "add an `except` to one of them",
            self._offsets[new.users[0]],
        )

    def constraints(self) -> dict[str, Constraint]:
        for rivals in self._coercions.values():
            if len(rivals) > 1:
                self._resolve(rivals)
        pieces = [*self._pieces, *self._grouped()]
        named: dict[str, set[str]] = {name: set() for name in self._offsets}
        for language, users in pieces if self._names.diacritics else ():
            for node in subtrees([language]):
                if isinstance(node, Pair) and not node.lexical.negated:
                    named[users[0]] |= node.lexical.names
        parts: dict[str, list[Regular]] = {name: [] for name in self._offsets}
        self._unseen = {name: self._names.diacritics - named[name] for name in named}
        for language, users in pieces:
            piece = blind(language, self._unseen[users[0]])
            for name in users:
                parts[name].append(piece)
        return {
            name: Constraint(
                self._trees.intersection(parts[name] or [EVERYTHING]),
                frozenset(self._licensed[name]),
                name,
                self._names.source.locate(at),
            )
            for name, at in self._offsets.items()
        }

    def _grouped(self) -> list[_Piece]:
        """The halves as rules, one for all the pairs that have the same contexts.

        A rule that no conflict has touched gets back its arrow `<=>`, for each engine to read.
        """
        trees = self._trees
        centres: dict[tuple[Arrow, Regular, tuple[str, ...], int], list[Regular]] = {}
        for half in self._restrictions.values():
            users = tuple(dict.fromkeys(half.users))
            centres.setdefault(("=>", half.where, users, 0), []).append(trees.pairs([half.pair]))
        for lexical, rivals in self._coercions.items():
            # In twolc, `[a:b | a:c] <=` demands both pairs, so they may not share a centre.
            turns: Counter[object] = Counter()
            for half in rivals:
                place = half.where, tuple(half.users)
                centres.setdefault(("<=", *place, turns[place]), []).append(
                    trees.pairs([half.pair])
                )
                turns[place] += 1
                if lexical == ZERO:  # unlike a template, it also demands one beside an insertion
                    centres["/<=", *place, 0] = [EMPTY]
        for arrow, where, users, turn in list(centres):
            rest = where, users, turn
            if arrow == "=>" and set(centres["=>", *rest]) == set(centres.get(("<=", *rest), ())):
                centres["<=>", *rest] = centres.pop(("=>", *rest))
                del centres["<=", *rest]
        return [
            _Piece(Rule(trees.union(parts), arrow, (where,)), users)
            for (arrow, where, users, _), parts in centres.items()
        ]
