"""Reads the syntax tree of an ordered rule, and refuses what has no finite meaning."""

from __future__ import annotations

from itertools import chain, product

from tfs.logic.formula import Origin
from tfs.rules import regular as r
from tfs.rules.derivatives import Derivatives
from tfs.rules.names import TemplateNames
from tfs.rules.ordered.segments import Inventory
from tfs.rules.regular import Regular
from tfs.rules.templates import TemplateReader, subexpressions
from tfs.syntax import expressions as x

_String = tuple[str, ...]
_READS_OUTPUT = {"||": (False, False), "//": (True, False), "\\\\": (False, True)}
_MOST_SPELLINGS = 2000  # of one change


class ReplacementReader(TemplateReader):
    """Each side and context is a template over strings."""

    def __init__(self, names: TemplateNames, inventory: Inventory, origin: Origin) -> None:
        super().__init__(names.meaning, origin.source, pairs=False)
        self._key, self._inventory, self._origin = names.key, inventory, origin

    def replacement(self, rule: x.Replacement, rank: int) -> r.Replacement:
        return r.Replacement(tuple(map(self._clause, rule.clauses)), rank, self._origin.owner)

    def _clause(self, clause: x.Clause) -> r.Clause:
        changes = tuple(map(self._change, clause.changes))
        self._in_context = True
        contexts = [(self._part(each.left), self._part(each.right)) for each in clause.contexts]
        self._in_context = False
        reads_output = _READS_OUTPUT.get(clause.mark, (True, True))
        return r.Clause(changes, tuple(contexts or [(r.EMPTY, r.EMPTY)]), reads_output)

    def _part(self, expression: x.Expression | None) -> Regular:
        if expression is None:
            return r.EMPTY
        language = self._language(expression)
        if any(isinstance(node, r.Pair | r.Described) for node in r.subtrees([language])):
            raise self._error(
                "an ordered rule reads one level at a time, so it has symbols and no pairs; "
                "write a -> b for a:b, and // for a left context that reads the output",
                expression.at,
            )
        return language

    def _change(self, change: x.Change) -> r.Change:
        upper, terms = self._part(change.upper), Derivatives()
        if upper is not r.EMPTY and terms.nullable(terms.term(upper)):
            raise self._error(
                "the left side may be empty, so the rule would apply without end; "
                "write a+ for a*, and insert with a change of its own, as in [..] -> e",
                change.at,
            )
        choices = _operands(change.lower, "|")
        spellings = [each for one in choices for each in self._spellings(change, upper, one)]
        if not spellings:
            raise self._error("one side of this rule has no string in it", change.at)
        if upper is r.EMPTY and not all(lower for _, lower in spellings):
            text = "this may insert nothing; for an optional insertion, write [..] (->) e"
            raise self._error(text, change.lower.at)
        return r.Change(change.arrow, tuple(dict.fromkeys(spellings)))

    def _spellings(
        self, change: x.Change, upper: Regular, lower: x.Expression
    ) -> list[tuple[Regular, _String]]:
        """A type of segments changes the symbol at its own place on the left."""
        factors, sources = _operands(lower, " "), _operands(change.upper, " ")
        places: list[list[tuple[Regular | None, _String]]] = []
        for place, factor in enumerate(factors):
            if not (isinstance(factor, x.Word) and self._is_segment(factor)):
                places.append([(None, string) for string in self._outputs(factor)])
                continue
            origin = self._origin._replace(at=factor.at)
            if upper is r.EMPTY or place >= len(sources):
                places.append([(None, (self._inventory.changed(None, factor.text, origin),))])
                continue
            symbols = [self._symbols(source, factor) for source in sources[: place + 1]][-1]
            changed = ((s, self._inventory.changed(s, factor.text, origin)) for s in symbols)
            places.append([(r.Letter(r.just(before)), (after,)) for before, after in changed])
        parts, found = [*map(self._part, sources)], []
        for ways in product(*places):
            fixed = {place: letter for place, (letter, _) in enumerate(ways) if letter}
            narrowed = r.Concatenation(tuple(fixed.get(n, part) for n, part in enumerate(parts)))
            found.append((narrowed if fixed else upper, tuple(chain(*(s for _, s in ways)))))
            self._check_size(len(found), lower.at)
        return found

    def _is_segment(self, word: x.Word) -> bool:
        key = self._key(word)
        return key is not None and self._inventory.is_segment(key)

    def _symbols(self, source: x.Expression, changer: x.Word) -> list[str]:
        strings = self._strings(self._part(source), source.at)
        if strings is None or any(len(string) != 1 for string in strings):
            raise self._error(
                f"{changer.text} changes one segment, so the left side must list single symbols up "
                "to that place; to change a run of them, put the rest in the context",
                source.at,
            )
        return sorted(string[0] for string in strings)

    def _outputs(self, factor: x.Expression) -> list[_String]:
        for word in subexpressions(factor):
            if isinstance(word, x.Word) and self._is_segment(word):
                text = f"{word.text} changes features, so it cannot stand under an operator here"
                raise self._error(text, word.at)
        strings = self._strings(self._part(factor), factor.at)
        if strings is None:
            raise self._error(
                "the right side must list its strings, as in a -> b or a -> [b | {ch}]; "
                "it cannot have ?, * or +",
                factor.at,
            )
        return sorted(strings)

    def _strings(self, language: Regular, at: int) -> set[_String] | None:
        """None unless the language is plainly finite."""
        if isinstance(language, r.Letter):
            return None if language.symbols.negated else {(s,) for s in language.symbols.names}
        if not isinstance(language, r.Union | r.Concatenation | r.Intersection):
            return None
        found: set[_String] = {()} if isinstance(language, r.Concatenation) else set()
        for place, part in enumerate(language.parts):
            is_removed = isinstance(language, r.Intersection) and isinstance(part, r.Complement)
            strings = self._strings(part.children[0] if is_removed and place else part, at)
            if strings is None:
                return None
            if isinstance(language, r.Concatenation):
                self._check_size(len(found) * len(strings), at)
                found = {head + tail for head in found for tail in strings}
            elif isinstance(language, r.Union) or not place:
                found |= strings
            else:
                found = found - strings if is_removed else found & strings
        return found

    def _check_size(self, size: int, at: int) -> None:
        if size > _MOST_SPELLINGS:
            text = f"{self._origin.owner} makes more than {_MOST_SPELLINGS} changes with one arrow"
            raise self._error(f"{text}; divide it into several rules", at)


def _operands(expression: x.Expression, operator: str) -> list[x.Expression]:
    if not isinstance(expression, x.Operation) or expression.operator != operator:
        return [expression]
    return [each for operand in expression.operands for each in _operands(operand, operator)]
