"""Makes a change to several letters, such as `g:{gu}`, a single pair, called a *step*.

Spelled out as `g:g 0:u`, it would share 0:u with `c:{qu}`, and the u would stand between g and the
boundary for every other rule. Templates that do speak of the u still find it: see `spelled_out`.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from itertools import product

from tfs.errors import TfsError
from tfs.logic.grammar import Grammar
from tfs.logic.references import subterms
from tfs.rules import regular as r
from tfs.rules.constraints import Reading
from tfs.rules.names import TemplateNames
from tfs.rules.regular import ZERO, Regular
from tfs.rules.regular.spelled_out import Step, seeing
from tfs.rules.templates import TemplateReader, named_pairs, subexpressions
from tfs.syntax import expressions as x
from tfs.syntax import terms
from tfs.syntax.source import Source

_Written = tuple[x.Expression, Source]


class Steps:
    """The string centres of a lexicon. Any rule may meet any of them in some word."""

    def __init__(self, grammar: Grammar, names: TemplateNames) -> None:
        self._grammar = grammar
        self._names = names
        self._of_queries: set[Step] = set()

    @cached_property
    def in_lexicon(self) -> list[Step]:
        has_strings = any(_has_string(expression) for expression, _ in self._templates)
        return sorted(_steps(self._languages)) if has_strings else []

    @property
    def known(self) -> list[Step]:
        return sorted({*self.in_lexicon, *self._of_queries})

    def admit(self, term: terms.Term, source: Source) -> None:
        """Add a query's own steps, but for those whose letters the lexicon's templates test. Those
        templates are read only once, so such a string stays spelled out."""
        written = [*_with_pairs(term, source)]
        if any(_has_string(expression) for expression, _ in written):
            tests = [*r.subtrees(self._languages)]
            steps = _steps(self._read(written))
            self._of_queries.update(s for s in steps if not any(map(s.is_tested_by, tests)))

    def joined(self, reading: Reading) -> Reading:
        """A template as it holds of a word's pairs."""
        steps = self.known if reading.two_sided else []
        if not steps:
            return reading
        language, licensed = reading.language, reading.licensed
        if own := _steps([language]).intersection(steps):
            language = _Joiner(own).joined(language)
            spelled = {pair for step in own for pair in step.spelling}
            licensed -= spelled - named_pairs(language)
            licensed |= {step.pair for step in own}
        contexts = tuple(
            (pairs.union(s.pair for s in steps if not pairs.isdisjoint(s.spelling)), location)
            for pairs, location in reading.context_pairs
        )
        return Reading(seeing(language, steps), licensed, True, contexts)

    @cached_property
    def _templates(self) -> list[_Written]:
        definitions = self._grammar.all_definitions()
        return [found for each in definitions for found in _with_pairs(each.term, each.source)]

    @cached_property
    def _languages(self) -> list[Regular]:
        return self._read(self._templates)

    def _read(self, templates: Iterable[_Written]) -> list[Regular]:
        languages = []
        for expression, source in templates:
            with suppress(TfsError):  # it is reported where the template is used
                reader = TemplateReader(self._names.meaning, source, True)
                languages.append(reader.read(self._names.long_symbols.joined(expression)))
        return languages


class _Joiner:
    """Rewrites the centres of a language's rules, with one pair for each of these steps."""

    def __init__(self, steps: set[Step]) -> None:
        self._steps = steps
        self._states: dict[Regular, r.State] = {}

    def joined(self, node: Regular) -> Regular:
        if self._steps.isdisjoint(_steps([node])):
            return node
        match node:
            case r.Rule():
                parts = tuple(map(self._string, r.alternatives(node.centre)))
                return replace(node, centre=parts[0] if len(parts) == 1 else r.Union(parts))
            case r.Intersection(parts) | r.Union(parts) | r.Concatenation(parts):
                return replace(node, parts=tuple(map(self.joined, parts)))
            case r.Complement(part) | r.Star(part) | r.Ignoring(part):
                return replace(node, part=self.joined(part))
            case r.State(name, location) if node not in self._states:
                self._states[node] = state = r.State(name, location)
                state.body = self.joined(node.body)
        return self._states[node]

    def _string(self, centre: Regular) -> Regular:
        before, steps = _last_steps(centre)
        if not steps or not self._steps.issuperset(steps):
            return centre
        lexical, surface = zip(*(step.pair for step in steps), strict=True)
        last = r.Pair(r.Symbols(frozenset(lexical)), r.Symbols(frozenset(surface)))
        return r.StringPair((*before, last)) if before else last


def _last_steps(centre: Regular) -> tuple[list[r.Pair], list[Step]]:
    """`{ab}:{xyz}` is a:x and the step b:yz. A side that is a set gives several steps."""
    parts = centre.parts if isinstance(centre, r.StringPair) else ()
    pairs = [part for part in parts if isinstance(part, r.Pair)]
    at = max((at for at, pair in enumerate(pairs) if pair.lexical != r.just(ZERO)), default=0)
    surfaces = [pair.surface for pair in pairs[at:]]
    if len(surfaces) < 2 or pairs[at].lexical.negated:
        return pairs, []
    if any(side.negated or ZERO in side.names for side in surfaces):
        return pairs, []
    spellings = product(*(side.names for side in surfaces))
    return pairs[:at], [Step(*each) for each in product(pairs[at].lexical.names, spellings)]


def _steps(languages: Iterable[Regular]) -> set[Step]:
    rules = (n for n in r.subtrees(languages, contexts=False) if isinstance(n, r.Rule))
    centres = (centre for rule in rules for centre in r.alternatives(rule.centre))
    return {step for centre in centres for step in _last_steps(centre)[1]}


def _with_pairs(term: terms.Term | None, source: Source) -> Iterator[_Written]:
    """The templates in a term that have a pair or a rule. Spliced ones give their parts."""
    for part, _ in subterms(term):
        if not isinstance(part, terms.Template):
            continue
        whole = part.expression
        operands = whole.operands if isinstance(whole, x.Operation) else []
        for piece in operands if any(isinstance(o, x.Splice) for o in operands) else [whole]:
            if any(isinstance(each, x.Pair | x.Rule) for each in subexpressions(piece)):
                yield piece, source


def _has_string(expression: x.Expression) -> bool:
    sides = (part.surface for part in subexpressions(expression) if isinstance(part, x.Pair))
    return any(isinstance(side, x.Operation) and side.operator == " " for side in sides)
