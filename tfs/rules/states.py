"""The language of a type that a user wrote as a state, or as a constraint on a list.

Under `config`, NEXT^i.EDGE is symbol i of the input and NEXT^i.INPUT is the input from there on,
so a formula over those paths can be read as a language. The unifier needs this only for states
that a template names; otherwise it expands them like any other type.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cache, reduce

from tfs.errors import NotFiniteStateError, TfsError
from tfs.logic import formula as f
from tfs.logic.formula import Formula, Path
from tfs.rules import regular as r
from tfs.rules.constraints import Pending, TemplateType
from tfs.rules.positions import ListTheory
from tfs.rules.regular import ALL_SYMBOLS, Regular, Symbols
from tfs.rules.splices import Splice

CONFIG, LIST, SYMBOL = "config", "list", "symbol"
_ASK_THE_UNIFIER = "the unifier can still decide it (--engine unify)"
_SOMETHING = r.Concatenation((r.ANY, r.EVERYTHING))
_CONFIGURATIONS = {"config": r.EVERYTHING, "non-final-config": _SOMETHING, "final-config": r.EMPTY}


class StateReader:
    """Reads formulas as languages, in the role of a configuration or of a list.

    `[ EDGE "a", NEXT q ]` becomes `a ?* & ? q`, and each defined type becomes a State. Parts that
    say the same are one node, so that the backend compiles them once.
    """

    def __init__(self, theory: ListTheory, pairs: bool) -> None:
        self._theory = theory
        self._hierarchy = theory.grammar.hierarchy
        self._words = theory.words
        self._pairs = pairs  # whether a string names the lexical side of a pair
        self._states: dict[tuple[object, str], r.State] = {}
        self._unread: list[tuple[r.State, Callable[[], Formula], str]] = []
        self._reading: r.State | None = None
        self._remedy = _ASK_THE_UNIFIER
        self._named_symbols: dict[Formula, Regular] = {}
        self._node: Callable[..., Regular] = cache(lambda kind, *fields: kind(*fields))
        self._described: dict[object, r.Described] = {}

    def language(self, formula: Formula, role: str, remedy: str = _ASK_THE_UNIFIER) -> Regular:
        """`remedy` ends the error message, if the formula is not finite-state."""
        outer, outer_remedy, self._remedy = self._reading, self._remedy, remedy
        try:
            language = self._read(formula, role)
            # A work list, so that a chain of a thousand states takes no Python stack.
            while self._unread and outer is None:
                self._reading, body, role = self._unread.pop()
                self._reading.body = self._read(body(), role)
        except TfsError:
            self._states.clear()
            self._unread.clear()
            raise
        finally:
            self._reading, self._remedy = outer, outer_remedy
        if self._pairs:
            self._theory.state_types.written.setdefault(language, (formula, role == CONFIG))
        return language

    def _all(self, parts: list[Regular]) -> Regular:
        kept = tuple(dict.fromkeys(part for part in parts if part is not r.EVERYTHING))
        if len(kept) > 1:
            return self._node(r.Intersection, kept)
        return kept[0] if kept else r.EVERYTHING

    def _refuse(self, why: str, formula: Formula) -> NotFiniteStateError:
        origin, state = formula.origin, self._reading
        name = state.name if state else origin.owner if origin else "the term"
        return NotFiniteStateError(
            f"{name} cannot be compiled to a finite automaton: it {why}; {self._remedy}",
            state.location if state else origin and origin.location,
        )

    def _read(self, formula: Formula, role: str) -> Regular:
        match formula:
            case TemplateType() | Pending():
                return formula.language
            case f.Defined(negative=True):
                assert formula.opposite is not None
                return self._node(r.Complement, self._read(formula.opposite, role))
            case f.Defined() | f.Is() if role == CONFIG and (known := self._known(formula)):
                return known
            case f.Defined() if not self._is_splicing(formula):
                return self._state(formula, lambda: formula.body, role)
            case f.Is():
                return self._type(formula, role)
            case f.IsNot():
                if role == CONFIG and any(map(self._theory.is_declared_state, formula.types)):
                    raise self._refuse("negates a state declared with :=, which needs ==", formula)
                denied = (self._read(f.Is(type), role) for type in formula.types)
                return self._node(r.Complement, self._node(r.Union, tuple(denied)))
            case f.Either():
                return self._node(r.Union, tuple(self._read(part, role) for part in formula.parts))
            case f.Lacks():
                return r.EVERYTHING
        return self._conjunction(self._conjuncts(formula), role)

    def _known(self, formula: f.Defined | f.Is) -> Regular | None:
        """The language of one of the paper's (2) to (5), which need not be read."""
        if isinstance(formula, f.Is):
            name = self._hierarchy.name(formula.type)
        elif formula is self._theory.state_types.configurations.run:
            name = "config"
        else:
            name = formula.name or ""
        return _CONFIGURATIONS.get(name.lower())

    def _is_read(self, type: int) -> bool:
        """Whether a declared type's definition says anything of the word."""
        return self._theory.is_declared_state(type)

    def _state(self, formula: Formula, body: Callable[[], Formula], role: str) -> r.State:
        key = (formula.type if isinstance(formula, f.Is) else formula, role)
        if key not in self._states:
            origin = formula.origin
            name, location = (origin.owner, origin.location) if origin else ("the term", None)
            if isinstance(formula, f.Is):
                name = self._hierarchy.describe(formula.type)
                definitions = self._theory.grammar.definitions(formula.type)
                location = definitions[0].location if definitions else location
            self._states[key] = state = r.State(name, location)
            self._unread.append((state, body, role))
        return self._states[key]

    def _type(self, formula: f.Is, role: str) -> Regular:
        words, hierarchy, type = self._words, self._hierarchy, formula.type
        if role == LIST:
            may_end, may_go_on = (
                shape is not None and hierarchy.meet(type, shape) >= 0
                for shape in (words.null, words.cons)
            )
            if may_go_on and (rows := self._list_cell(type)):
                ways = [f.All(rows), f.Is(words.null or 0)] if may_end else [f.All(rows)]
                return self._state(formula, lambda: f.Either(ways), role)
            if may_go_on:
                return r.EVERYTHING if may_end else _SOMETHING
            return r.EMPTY if may_end else r.NOTHING
        assert words.config is not None
        if hierarchy.meet(type, words.config) < 0:
            return r.NOTHING
        if not self._is_read(type):
            return r.EVERYTHING

        def body() -> Formula:
            definitions = self._theory.grammar.definitions(type)
            own = [*map(self._theory.definition, definitions)]
            return f.All(own or [f.Is(parent) for parent in hierarchy.parents(type)])

        return self._all([self._state(formula, body, role), *self._ruled_out(type)])

    def _ruled_out(self, type: int) -> Iterator[Regular]:
        """Where `final-config` is declared, a declared state is final only if they share a subtype.
        The same holds of `non-final-config`."""
        for name, otherwise in (("final-config", _SOMETHING), ("non-final-config", r.EMPTY)):
            kind = self._hierarchy.find(name)
            if kind is not None and self._hierarchy.meet(type, kind) < 0:
                yield otherwise

    def _list_cell(self, type: int) -> list[Formula]:
        """What a declared type of lists, such as one of `input-symb`, says of FIRST and REST."""
        words, hierarchy, theory = self._words, self._hierarchy, self._theory
        cons = words.cons or 0
        cell = hierarchy.meet(type, cons)
        if words.pair_list is not None and hierarchy.subsumes(words.pair_list, cell):
            return []  # a word's symbols are pairs anyway
        lineage = [t for t in (cell, *hierarchy.ancestors(cell)) if not hierarchy.subsumes(t, cons)]
        own = [theory.definition(each) for t in lineage for each in theory.grammar.definitions(t)]
        return [
            row
            for row in self._conjuncts(f.All(own))
            if isinstance(row, f.Has) and row.feature in (words.first, words.rest)
        ]

    def _is_splicing(self, formula: f.Defined) -> bool:
        """Whether its operands, such as FRONT and BACK, may be given by another conjunct."""
        if formula.negative or isinstance(formula, TemplateType) or formula.given:
            return False
        parts = formula.body.parts if isinstance(formula.body, f.All) else (formula.body,)
        return any(isinstance(part, f.Has) and part.feature < 0 for part in parts)

    def _conjuncts(self, formula: Formula) -> list[Formula]:
        if isinstance(formula, f.All):
            return [conjunct for part in formula.parts for conjunct in self._conjuncts(part)]
        if isinstance(formula, f.Defined) and self._is_splicing(formula):
            return self._conjuncts(formula.body)
        return [formula]

    def _conjunction(self, conjuncts: list[Formula], role: str) -> Regular:
        parts: list[Regular] = []
        foreign: list[Formula] = []
        declared = [c for c in conjuncts if isinstance(c, f.Is)]
        declared = [c for c in declared if self._theory.is_declared_state(c.type)]
        if any(self._hierarchy.meet(a.type, b.type) < 0 for a in declared for b in declared):
            raise self._refuse("combines states declared with :=, which needs ==", declared[0])
        for conjunct in conjuncts:
            if isinstance(conjunct, f.Has):
                part = self._feature(conjunct, role)
            elif isinstance(conjunct, f.Equation):
                part = self._equation(conjunct, role)
            elif isinstance(conjunct, f.Deferred) and not isinstance(conjunct, Pending):
                raise self._refuse("describes a word, and not a string of symbols", conjunct)
            else:
                part = self._read(conjunct, role)
            if part is None:
                foreign.append(conjunct)
            else:
                parts.append(part)
        return self._all([*parts, *self._splices(foreign, role)])

    def _step(self, role: str, feature: int) -> tuple[str, int] | None:
        """The role of a feature's value, and how many symbols on it is."""
        words = self._words
        if role == CONFIG:
            steps = {words.edge: (SYMBOL, 0), words.next: (CONFIG, 1), words.input: (LIST, 0)}
            return steps.get(feature)
        return {words.first: (SYMBOL, 0), words.rest: (LIST, 1)}.get(feature)

    def _is_step(self, feature: int) -> bool:
        return any(self._step(role, feature) for role in (CONFIG, LIST))

    def _feature(self, formula: f.Has, role: str) -> Regular | None:
        step = self._step(role, formula.feature)
        if step is None:
            return None
        if step == (LIST, 0):
            return self._read(formula.value, LIST)
        if step[0] == SYMBOL:
            language = self._node(r.Concatenation, (self.symbol(formula.value), r.EVERYTHING))
        else:
            language = self._node(r.Concatenation, (r.ANY, self._read(formula.value, step[0])))
        at_end = role == CONFIG and self._holds_of_undef(formula.value)
        return self._node(r.Union, (r.EMPTY, language)) if at_end else language

    def _holds_of_undef(self, formula: Formula) -> bool:
        subsumes, undef = self._hierarchy.subsumes, self._words.undef
        assert undef is not None
        match formula:
            case f.Is():
                return subsumes(formula.type, undef)
            case f.IsNot():
                return not any(subsumes(type, undef) for type in formula.types)
            case f.All() | f.Either():
                combine = all if isinstance(formula, f.All) else any
                return combine(map(self._holds_of_undef, formula.parts))
            case f.Defined(negative=True):
                return formula.opposite is not None and not self._holds_of_undef(formula.opposite)
            case f.Defined() if not isinstance(formula, TemplateType):
                return self._holds_of_undef(formula.body)
        return isinstance(formula, f.Lacks)

    def _position(self, path: Path, role: str) -> tuple[str, int, Path] | None:
        """What a path leads to, how far on, and the rest of the path within a symbol."""
        offset = 0
        for index, feature in enumerate(path):
            if role == SYMBOL:
                return role, offset, path[index:]
            step = self._step(role, feature)
            if step is None:
                return None
            role, offset = step[0], offset + step[1]
        return role, offset, ()

    def _equation(self, formula: f.Equation, role: str) -> Regular | None:
        left, right = self._position(formula.left, role), self._position(formula.right, role)
        if left is None or right is None:
            return None
        exist = [self._read(f.at_path(p, f.TRUE), role) for p in (formula.left, formula.right)]
        if left == right:
            return self._all(exist) if isinstance(formula, f.Same) else r.NOTHING
        if left[:2] != right[:2]:
            raise self._refuse("compares different places in the word", formula)
        within = self.symbol(type(formula)(left[2], right[2], formula.origin))
        return r.Concatenation((*[r.ANY] * left[1], within, r.EVERYTHING))

    def _splices(self, foreign: list[Formula], role: str) -> list[Regular]:
        """Read the features that are no part of a configuration as the operands of splices."""
        values: dict[Path, list[Formula]] = {}
        links: dict[Path, list[Path]] = {}
        for conjunct in foreign:
            if isinstance(conjunct, f.Same):
                links.setdefault(conjunct.left, []).append(conjunct.right)
                links.setdefault(conjunct.right, []).append(conjunct.left)
            elif isinstance(conjunct, f.Has):
                _gather(conjunct.value, (conjunct.feature,), values)
            else:
                raise self._refuse("compares different places in the word", conjunct)
        languages = []
        splices = self._theory.splice_types
        for path, formulas in list(values.items()):
            for splice in (formula for formula in formulas if isinstance(formula, Splice)):
                places = [self._position(p, role) for p in links.pop((*path, splices.whole), [])]
                if len(places) != 1 or places[0] is None or places[0][0] != LIST:
                    raise self._refuse("splices into a list other than its input", splice)
                operands = [(*path, *splices.part(index)) for index in range(splice.count)]
                parts = [self._operand(operand, values, links, splice) for operand in operands]
                languages.append(r.Concatenation((*[r.ANY] * places[0][1], *parts)))
        for path, formulas in values.items():
            if path[0] < 0 and any(isinstance(formula, f.Equation) for formula in formulas):
                raise self._refuse("uses one part of the word twice", foreign[0])
        for path in (*values, *links):
            if path and path[0] >= 0 and self._step(role, path[0]) is None:
                name = self._theory.grammar.features.name(path[0])
                raise self._refuse(f"keeps information in the feature {name}", foreign[0])
        return [*languages]

    def _operand(
        self,
        path: Path,
        values: dict[Path, list[Formula]],
        links: dict[Path, list[Path]],
        splice: Splice,
    ) -> Regular:
        parts = [self._read(value, LIST) for value in values.pop(path, [])]
        for other in links.pop(path, []):
            bearer = other[:-1] if other[-1:] == (self._words.input,) else other
            is_operand = len(bearer) == 1 and bearer[0] >= 0 and not self._is_step(bearer[0])
            if not is_operand or links.pop(other, None) != [path]:
                raise self._refuse("uses one part of the word twice", splice)
            role = LIST if bearer == other else CONFIG
            parts.append(self._read(f.All(values.pop(bearer, [])), role))
        return self._all(parts)

    def symbol(self, formula: Formula) -> Regular:
        """A description of one symbol."""
        words = self._words
        strings = self.strings(formula, of_strings=False)
        if strings is not None:
            if strings == ALL_SYMBOLS:
                return r.ANY
            if self._pairs:
                return self._node(r.Pair, strings, ALL_SYMBOLS)
            return self._node(r.Letter, strings)
        match formula:
            case f.All():
                return _pair_meet([self.symbol(part) for part in formula.parts])
            case f.Either():
                return self._node(r.Union, tuple(map(self.symbol, formula.parts)))
            case f.Defined(recursive=False):
                if formula not in self._named_symbols:
                    self._named_symbols[formula] = self.symbol(formula.body)
                return self._named_symbols[formula]
            case f.Is() if formula.type == words.pair:
                return r.Pair(ALL_SYMBOLS, ALL_SYMBOLS)
            case f.IsNot() if self._pairs and formula.types == {words.pair}:
                return r.NOTHING
            case f.Has() if formula.feature in (words.lexical, words.surface):
                side = self.strings(formula.value, of_strings=True)
                if side is not None:
                    upper = formula.feature == words.lexical
                    return r.Pair(side, ALL_SYMBOLS) if upper else r.Pair(ALL_SYMBOLS, side)
        # A type is one test however often it is named, since each test divides the alphabet.
        key: object = formula
        if isinstance(formula, f.Is | f.IsNot):
            key = formula.type if isinstance(formula, f.Is) else formula.types
        return self._described.setdefault(key, r.Described(formula))

    def strings(self, formula: Formula, *, of_strings: bool) -> Symbols | None:
        """A formula as a set of strings, if it is one. `of_strings`: the node is a string."""
        text, string = self._hierarchy.text, self._words.string
        match formula:
            case f.Is() if text(formula.type) is not None:
                return r.just(str(text(formula.type)))
            case f.Is() if formula.type == 0 or (of_strings and formula.type == string):
                return ALL_SYMBOLS
            case f.IsNot(strings=True):
                return Symbols(frozenset(str(text(type)) for type in formula.types), negated=True)
            case f.Defined(recursive=False):
                return self.strings(formula.body, of_strings=of_strings)
            case f.All() | f.Either():
                sets = [self.strings(part, of_strings=of_strings) for part in formula.parts]
                known = [symbols for symbols in sets if symbols is not None]
                if len(known) < len(sets):
                    return None
                if isinstance(formula, f.All):
                    return reduce(Symbols.meet, known, ALL_SYMBOLS)
                return reduce(Symbols.join, known, ALL_SYMBOLS.others())
        return None


class RunReader(StateReader):
    """Reads a lexicon's own (2) to (5) as they are written, to learn what words they allow.

    With `EDGE input-symb | undef` in (2), a word with any other symbol is not even in `!q`.
    """

    def _known(self, formula: f.Defined | f.Is) -> None:
        return None

    def _is_read(self, type: int) -> bool:
        return type in self._words.configurations or super()._is_read(type)

    def _splices(self, foreign: list[Formula], role: str) -> list[Regular]:
        return []  # a feature that every configuration has says nothing of the word


def _gather(formula: Formula, path: Path, values: dict[Path, list[Formula]]) -> None:
    """File a formula under its path, going down through hidden features."""
    for part in formula.parts if isinstance(formula, f.All) else (formula,):
        if isinstance(part, f.Has) and part.feature < 0:
            _gather(part.value, (*path, part.feature), values)
        else:
            values.setdefault(path, []).append(part)


def _pair_meet(tests: list[Regular]) -> Regular:
    """An intersection of symbols with its pairs made one, so that both sides are named at once."""
    pairs = [test for test in tests if isinstance(test, r.Pair)]
    others = [test for test in tests if not isinstance(test, r.Pair)]
    if pairs:
        lexical = reduce(Symbols.meet, (pair.lexical for pair in pairs))
        others.append(r.Pair(lexical, reduce(Symbols.meet, (pair.surface for pair in pairs))))
    return others[0] if len(others) == 1 else r.Intersection(tuple(others))
