"""What a name in a template stands for: a set of symbols, another template, or a state."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cache, cached_property

from tfs.errors import Location, TfsError, suggestion
from tfs.graphs import closure
from tfs.logic.formula import Formula, Origin
from tfs.logic.hierarchy import TOP
from tfs.logic.references import cycles, subterms
from tfs.logic.solver import Search
from tfs.rules.long_symbols import LongSymbols
from tfs.rules.positions import ListTheory
from tfs.rules.regular import Symbols
from tfs.rules.states import CONFIG, LIST, SYMBOL, StateReader
from tfs.rules.templates import Meaning, OneSided, is_one_character, subexpressions
from tfs.syntax import expressions as x
from tfs.syntax import terms
from tfs.syntax.source import Source
from tfs.syntax.terms import Term

SEGMENT = "segment"


class TemplateNames:
    """Resolves names such as `Vowel` in `/ ?* Vowel /`, and tells what kind of thing a term is."""

    def __init__(self, theory: ListTheory, reader: Callable[[bool], StateReader]) -> None:
        self._theory = theory
        self._reader = reader
        self._defined = theory.grammar.defined
        self.long_symbols = LongSymbols(theory.grammar.segment_tables)
        self._segments: dict[str, Symbols] = {}
        self._named_by = cache(lambda key: set(self.named_in(self._defined[key].term)))
        self.brought_by = cache(self._brought_by)
        self.is_state = cache(self._is_state)

    def key(self, word: x.Word) -> str | None:
        """The name that a word spells, or None if it is a symbol. One character is a symbol, unless
        it is a capital and a defined type has exactly that name, as in `V == / a | e /.`"""
        key = word.text.lower()
        if not is_one_character(word.text):
            return key
        named = key != word.text and key in self._defined and self._defined[key].name == word.text
        return key if named else None

    def meaning(self, word: x.Word, source: Source, pairs: bool, key: str | None = None) -> Meaning:
        """None if the word is a plain symbol. `key` is given where it is known to be a name."""
        theory, key = self._theory, key or self.key(word)
        if key is None:
            return None
        if key not in self._defined and theory.grammar.hierarchy.find(key) is None:
            hint = suggestion(word.text, (d.name for d in self._defined.values()))
            raise TfsError(
                f"there is no set or type {word.text}{hint or ';'} "
                f"{'Or write' if hint else 'write'} {{{word.text}}} for its letters, "
                f'or "{word.text}" for one symbol',
                source.locate(word.at),
            )
        definition = self._defined.get(key)
        if definition and isinstance(definition.term, terms.Template):
            template = definition.term
            if key not in self._recursive and not [*theory.splices(template)]:
                return self.long_symbols.joined(template.expression), definition.source
        role = self.role(terms.Name(key, word.at))
        setting = theory.setting(of_lists=role == LIST, of_pairs=pairs)
        formula = theory.named(key, setting, Origin(source, word.at, word.text))
        if role == SEGMENT:
            return self._symbols_of_segments(key, formula, source.locate(word.at))
        reader = self._reader(pairs)
        if role != SYMBOL:
            remedy = "a template can name only finite automata, so ask about the state itself"
            language = reader.language(formula, role, remedy)
            one_sided = self.is_state(key) and not self.mentions_pairs(terms.Name(key, word.at))
            return OneSided(language) if one_sided else language
        strings = reader.strings(formula, of_strings=False)
        return reader.symbol(formula) if strings is None else strings

    def named_in(self, term: Term | None) -> Iterator[str]:
        """The defined types that a term names, in its templates too."""
        for part, _ in subterms(term):
            keys: list[str | None] = [part.key] if isinstance(part, terms.Name) else []
            if isinstance(part, terms.Template):
                words = (e for e in subexpressions(part.expression) if isinstance(e, x.Word))
                keys = [*map(self.key, words)]
            yield from (key for key in keys if key is not None and key in self._defined)

    def reach(self, term: Term | None) -> set[str]:
        """The defined types that a term names, directly or not."""
        return closure(self.named_in(term), self._named_by)

    def _brought_by(self, type: int) -> set[str]:
        """The names of a declared type and of the defined types that its own definitions lead to.
        Those that it only inherits from declared parents are left out."""
        definitions = self._theory.grammar.definitions(type)
        return {key for each in definitions for key in (each.key, *self.reach(each.term))}

    @cached_property
    def _recursive(self) -> set[str]:
        return set(cycles({key: self._named_by(key) for key in self._defined}))

    def mentions_pairs(self, term: Term) -> bool:
        """Whether an automaton is over pairs: somewhere it names a pair, or a side of one."""
        features = self._theory.grammar.features
        sides = {self._theory.words.lexical, self._theory.words.surface} - {None}
        for whole in (term, *(self._defined[key].term for key in self.reach(term))):
            for part, _ in subterms(whole):
                if isinstance(part, terms.Template):
                    if any(isinstance(e, x.Pair) for e in subexpressions(part.expression)):
                        return True
                elif (
                    isinstance(part, terms.Avm)
                    and any(features.find(path[-1]) in sides for path, _, _ in part.rows)
                ) or (isinstance(part, terms.Name) and self._is_pair_type(part.key)):
                    return True
        return False

    def _is_pair_type(self, key: str) -> bool:
        """Whether it is declared with a lexical side, as `t := pair & [ LEX "t" ]` is."""
        grammar, words = self._theory.grammar, self._theory.words
        type = grammar.hierarchy.find(key)
        if type is None or words.lexical is None or words.config is None:
            return False
        bearer = grammar.features.introducer(words.lexical)
        return bearer != TOP and type != words.pair and grammar.hierarchy.subsumes(bearer, type)

    def mentions_splices(self, term: Term) -> bool:
        wholes = (term, *(self._defined[key].term for key in self.reach(term)))
        parts = (part for whole in wholes for part, _ in subterms(whole))
        return any([*self._theory.splices(p)] for p in parts if isinstance(p, terms.Template))

    def mentions_ordered_rules(self, term: Term) -> bool:
        wholes = (term, *(self._defined[key].term for key in self.reach(term)))
        parts = (part for whole in wholes for part, _ in subterms(whole))
        templates = (part for part in parts if isinstance(part, terms.Template))
        return any(isinstance(template.expression, x.Replacement) for template in templates)

    def suits_only_contexts(self, term: Term | None) -> bool:
        """Whether it is a template that can only be named in a context, as `End == / %+ | .#. /`
        is, because it has the edge of the word outside any rule."""
        seen = set[str | None]()
        stack = [term.expression] if isinstance(term, terms.Template) else []
        while stack:
            for part in subexpressions(stack.pop(), contexts=False):
                if isinstance(part, x.Special) and part.text == ".#.":
                    return True
                if isinstance(part, x.Word) and (key := self.key(part)) not in seen:
                    seen.add(key)
                    named = self._defined.get(key or "")
                    if named and isinstance(named.term, terms.Template):
                        stack.append(named.term.expression)
        return False

    def types_at_root(self, term: Term, *, templates: bool = True) -> set[int]:
        """The declared types that a term may give its own node, by name or by a feature."""
        grammar, words = self._theory.grammar, self._theory.words
        found: set[int | None] = set()
        seen, stack = set[str](), list[Term | None]([term])
        while stack:
            for part, _ in subterms(stack.pop(), same_node=True):
                if isinstance(part, terms.Name) and part.key in self._defined:
                    if part.key not in seen:
                        seen.add(part.key)
                        stack.append(self._defined[part.key].term)
                elif isinstance(part, terms.Name):
                    found.add(grammar.hierarchy.find(part.key))
                    if part.key in grammar.instances and part.key not in seen:
                        seen.add(part.key)
                        stack.append(grammar.instances[part.key].term)
                elif isinstance(part, terms.Template) and templates:
                    found.add(words.config)
                elif isinstance(part, terms.List):
                    found.add(words.list)
                elif isinstance(part, terms.Avm):
                    features = (grammar.features.find(path[0]) for path, _, _ in part.rows)
                    found.update(grammar.features.introducer(f) for f in features if f is not None)
        return {type for type in found if type is not None}

    def _is_state(self, key: str) -> bool:
        """Whether a name is that of a state written by hand, and not only of templates."""
        config, subsumes = self._theory.words.config, self._theory.grammar.hierarchy.subsumes
        types = self.types_at_root(terms.Name(key, 0), templates=False)
        return config is not None and any(subsumes(config, type) for type in types)

    def role(self, term: Term) -> str:
        """Whether a term describes a list, a configuration, a segment or some other symbol."""
        words, subsumes = self._theory.words, self._theory.grammar.hierarchy.subsumes
        types = self.types_at_root(term)
        for role, top in ((LIST, words.list), (CONFIG, words.config), (SEGMENT, words.segment)):
            if top is not None and any(subsumes(top, type) for type in types):
                return role if role != SEGMENT or words.symbol is not None else SYMBOL
        return SYMBOL

    def _symbols_of_segments(self, key: str, formula: Formula, location: Location) -> Symbols:
        if key not in self._segments:
            theory, symbols = self._theory, set[str]()
            for solution in Search(theory, formula).solutions():
                description = solution.describe().structure
                node = description.follow((theory.words.symbol or 0,))
                symbol = node and theory.grammar.hierarchy.text(description.type_at(node))
                if not isinstance(symbol, str):
                    raise TfsError(
                        f"{key} leaves SYMBOL open, so it is no set of symbols; "
                        "conjoin it with the type that lists the segments",
                        location,
                    )
                symbols.add(symbol)
            self._segments[key] = Symbols(frozenset(symbols))
        return self._segments[key]
