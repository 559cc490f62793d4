"""The unifier's reading of lexc: a continuation class is a recursive type, and a flag a feature.

The entries `cat N ;` and `+Pl:s # ;` come to this, with INPUT the word or the analysis asked about:

    root == [ INPUT < "c", "a", "t" . #in >, UPPER < "c", "a", "t" . #up >,
              LOWER < "c", "a", "t" . #low >, FLAGS #flags,
              NEXT n & [ INPUT #in, UPPER #up, LOWER #low, FLAGS #flags ] ].
    n == [ INPUT < "s" . #in >, UPPER < "+Pl" . #up >, LOWER < "s" . #low >, … NEXT end & … ].

A class is the disjunction of its entries. `@R.CASE.GEN@` unifies FLAGS with `[ CASE "GEN" ]`, and
`@P.CASE.GEN@` hands on other FLAGS that have it. The types are written for each question, from the
entries that could stand in it. The rules then judge each solution's LOWER, as state types.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache, cached_property
from itertools import islice
from pathlib import Path
from typing import NamedTuple
from unicodedata import normalize

from tfs.analyses import Analysis, plain
from tfs.forms import Forms
from tfs.graphs import closure, predecessors
from tfs.limits import limit
from tfs.logic.grammar import Grammar
from tfs.logic.solver import Search
from tfs.logic.store import Node
from tfs.logic.theory import Theory
from tfs.rules.regular import ZERO, SymbolPair
from tfs.rules.shapes import follow
from tfs.rules.twolc.symbols import FLAG
from tfs.syntax.document import Document
from tfs.syntax.lexc import ANALYSIS, GENERATION, WORD_END, Entry, LexcTree
from tfs.syntax.source import Source
from tfs.syntax.tdl import parse_term, statements
from tfs.syntax.terms import Definition
from tfs.words.flags import Flag
from tfs.words.lexc.regexes import UNLIKE, regexes_of
from tfs.words.lexc.symbols import OTHER, OTHER_NAME, Symbols

Realizer = Callable[[Sequence[str]], tuple[list[str], bool]]  # surfaces, and whether there are more

_TYPES = """
list := *top*. cons := list & [ FIRST *top*, REST list ]. null := list.
morph := *top* & [ INPUT list, UPPER list, LOWER list, FLAGS *top*, NEXT *top* ].
"""


class Step(NamedTuple):
    """An entry, or one arc of its regular expression. The strings are in codes, flags included."""

    upper: str
    lower: str
    following: str
    entry: Entry


class LexcTypes:
    """`realize` is the unifier's application of the rules, whose feasible pairs are `pairs`."""

    def __init__(self, tree: LexcTree, pairs: frozenset[SymbolPair], realize: Realizer) -> None:
        self.root = tree.root
        self.symbols = Symbols(tree, {lexical for lexical, _ in pairs})
        self._tree = tree
        self._pairs = pairs
        self._realize = cache(realize)
        self._surfaces = cache(self._surfaces_of)

    @cached_property
    def steps(self) -> dict[str, list[Step]]:
        """Those of each class. A state of a regular expression counts as a class."""
        symbols, steps = self.symbols, dict[str, list[Step]]()
        regexes = regexes_of(self._tree, symbols, self._pairs)
        for name, each in self._tree.classes.items():
            entries = [entry for entry in each.entries if not entry.regex]
            upper = symbols.coded(entry.upper for entry in entries).split("\n")
            lower = symbols.coded(entry.lower for entry in entries).split("\n")
            steps[name] = [*map(Step, upper, lower, (e.continuation for e in entries), entries)]
            for entry in each.entries:
                if entry.regex:
                    acceptor, stem = regexes.compile(entry.regex, entry.source), len(steps)
                    steps[name].append(Step("", "", f"{stem} 0", entry))
                    for state, is_final in enumerate(acceptor.finals):
                        row = [Step("", "", entry.continuation, entry)] * is_final
                        for label, target in acceptor.arcs(state):
                            above, below = map(symbols.code, regexes.pairs[label])
                            row.append(Step(above, below, f"{stem} {target}", entry))
                        steps[f"{stem} {state}"] = row
        return steps

    def analyze(self, word: str) -> Forms:
        letters = normalize("NFD", word)
        absent = self._absent(letters)

        def readings(step: Step) -> Iterable[tuple[Step, str]]:
            if not step.entry.serves & ANALYSIS or not absent.isdisjoint(step.lower):
                return ()
            steps = self._instances(step, word, ANALYSIS)
            return [(one, text) for one in steps for text in self._spellings(one.lower, letters)]

        found, more = self._solve(letters, readings, lambda step: step.lower)
        kept = set()
        for marked, lexical in found:
            surfaces, is_endless = self._forms(lexical)
            kept.update([marked] if word in surfaces else [])
            more |= is_endless and word not in surfaces
        return Forms((Analysis.of(marked, word) for marked in sorted(kept)), more)

    def generate(self, analysis: str) -> Forms:
        shown = self._shown

        def readings(step: Step) -> Iterable[tuple[Step, str]]:
            if not step.entry.serves & GENERATION:
                return ()
            steps = self._instances(step, analysis, GENERATION)
            return [(one, shown(one.upper)) for one in steps if shown(one.upper) in analysis]

        found, more = self._solve(analysis, readings, lambda step: step.upper)
        rows = set()
        for marked, lexical in found:
            surfaces, is_endless = self._forms(lexical)
            rows.update((len(form), form, marked) for form in surfaces)
            more |= is_endless
        return Forms((Analysis.of(marked, form) for _, form, marked in sorted(rows)), more)

    def _shown(self, upper: str) -> str:
        return plain(self.symbols.analyses(upper)) if upper and max(upper) > "\uffff" else upper

    def _forms(self, lower: str) -> tuple[list[str], bool]:
        symbols = self.symbols.symbols(self.symbols.lexical(lower))
        surfaces, more = self._realize(tuple(OTHER_NAME if s == OTHER else s for s in symbols))
        return [normalize("NFC", FLAG.sub("", surface)) for surface in surfaces], more

    # The entries that could stand in a question

    @cached_property
    def _codes(self) -> set[str]:
        """Those of the lower sides."""
        return set("".join(step.lower for row in self.steps.values() for step in row))

    def _instances(self, step: Step, text: str, direction: int) -> list[Step]:
        """Where the side that is read has any unnamed symbol, each such that the text has."""
        if not step.entry.regex:
            return [step]
        other, is_copy = self.symbols.code(OTHER), step.upper == step.lower
        if step.lower == self.symbols.code(UNLIKE[1]):
            step = step._replace(lower=other)
        if (step.lower if direction == ANALYSIS else step.upper) != other:
            return [step]
        letters = set(text) - self._codes - {side for pair in self._pairs for side in pair}
        return [
            step._replace(
                upper=letter if is_copy or direction == GENERATION else step.upper,
                lower=letter if is_copy or direction == ANALYSIS else step.lower,
            )
            for letter in letters
        ]

    def _surfaces_of(self, code: str) -> set[str]:
        symbol = self.symbols.spelled.get(code, code)
        surfaces = {symbol, *(surface for lexical, surface in self._pairs if lexical == symbol)}
        return {normalize("NFD", FLAG.sub("", surface)) for surface in surfaces}

    def _absent(self, letters: str) -> set[str]:
        """The lexical symbols that cannot be in a word."""
        return {
            code
            for code in self._codes
            if self.symbols.lexical(code) == code
            and not self.symbols.spelled.get(code, "").startswith(OTHER)
            and not any(surface in letters for surface in self._surfaces(code))
        }

    def _spellings(self, lower: str, letters: str) -> set[str]:
        """The stretches of a word that feasible pairs can make of a lexical string."""

        def longer(texts: Iterable[str], code: str) -> set[str]:
            return {a + b for a in texts for b in self._surfaces(code) if a + b in letters}

        def padded(texts: set[str]) -> set[str]:
            has_insertions = len(self._surfaces(ZERO)) > 1
            return closure(texts, lambda text: longer([text], ZERO)) if has_insertions else texts

        texts = padded({""})
        for code in self.symbols.lexical(lower):
            texts = texts and padded(longer(texts, code))
        return texts

    # The types

    def _solve(
        self,
        text: str,
        readings: Callable[[Step], Iterable[tuple[Step, str]]],
        flagged: Callable[[Step], str],
    ) -> tuple[set[tuple[str, str]], bool]:
        """The marked analysis and the lower string of each solution, and whether there are more."""
        rows: dict[str, list[tuple[Step, str]]] = {WORD_END: []}

        def following(name: str) -> set[str]:
            rows[name] = [found for step in self.steps.get(name, ()) for found in readings(step)]
            return {step.following for step, _ in rows[name]}

        closure([self.root], following)
        sources = predecessors({name: {s.following for s, _ in row} for name, row in rows.items()})
        live = closure([WORD_END], sources.__getitem__)
        if self.root not in live:
            return set(), False
        writer = _Writer(sorted(live))
        for name in sorted(live - {WORD_END}):
            kept = (row for row in rows[name] if row[0].following in live)
            writer.add(name, [(s, t, self.symbols.flags_of(flagged(s))) for s, t in kept])
        source = Source("<lexc>", writer.text())
        definitions = [each for each in statements(source) if isinstance(each, Definition)]
        theory = Theory(Grammar(Document(Path(source.name), definitions)))
        question = theory.formula(*parse_term(writer.question(self.root, text)))
        most = limit("cells")
        solutions = list(islice(Search(theory, question).solutions(), most + 1))
        found = {
            (_string(theory, s.root, "UPPER"), _string(theory, s.root, "LOWER")) for s in solutions
        }
        return {(self.symbols.analyses(upper), lower) for upper, lower in found}, len(
            solutions
        ) > most


class _Writer:
    """Classes as TDL. Names and symbols are written as numbers, so that none needs an escape."""

    def __init__(self, classes: list[str]) -> None:
        self._types = {name: f"class-{number}" for number, name in enumerate(classes)}
        self._classes: dict[str, list[tuple[Step, str, tuple[Flag, ...]]]] = {}
        self._features: dict[str, str] = {}
        self._values: dict[str, int] = {}

    def add(self, name: str, entries: list[tuple[Step, str, tuple[Flag, ...]]]) -> None:
        self._classes[name] = entries
        for _, feature, value in (flag for *_, flags in entries for flag in flags):
            self._features.setdefault(feature, f"F{len(self._features)}")
            self._values.setdefault(value, len(self._values))

    def question(self, root: str, text: str) -> str:
        unset = "".join(f', FLAGS.{feature} "unset"' for feature in self._features.values())
        return f"morph & {self._types[root]} & [ INPUT {_list(text, 'null')}{unset} ]"

    def text(self) -> str:
        features = ", ".join(f"{feature} string" for feature in self._features.values())
        lines = [_TYPES, f"flags := *top* & [ {features} ]." if features else ""]
        lines.append(f"{self._types[WORD_END]} == [ INPUT null, UPPER null, LOWER null ].")
        for name, entries in self._classes.items():
            lines.append(f"{self._types[name]} == {' | '.join(self._entries(entries))}.")
        return "\n".join(lines)

    def _entries(self, entries: list[tuple[Step, str, tuple[Flag, ...]]]) -> Iterator[str]:
        for n, (step, text, flags) in enumerate(entries):
            lists = ("INPUT", text), ("UPPER", step.upper), ("LOWER", step.lower)
            own = ", ".join(f"{name} {_list(items, f'#{name}{n}')}" for name, items in lists)
            rest = ", ".join(f"{name} #{name}{n}" for name, _ in lists)
            term = f"{self._types[step.following]} & [ {rest} ]"
            for place, flag in reversed([*enumerate(flags)]):
                before, after = self._flag(flag, f"#f{n}-{place}")
                term = f"[ FLAGS {before}, NEXT {term} & [ FLAGS {after} ] ]"
            yield f"[ {own}, FLAGS #f{n}, NEXT {term} & [ FLAGS #f{n} ] ]"

    def _flag(self, flag: Flag, tag: str) -> tuple[str, str]:
        """What the flags are before this one, and after it."""
        feature, value = self._features[flag.feature], self._values[flag.value]
        own = f'"is {value}"' if flag.value else '!"unset"'
        if flag.operator in "RD":
            wanted = own if flag.operator == "R" else own[1:] if own[0] == "!" else f"!{own}"
            return f"{tag} & [ {feature} {wanted} ]", tag
        kept = [f"{other} {tag}-{other}" for other in self._features.values() if other != feature]
        new = {"N": f'"not {value}"', "C": '"unset"'}.get(flag.operator, f'"is {value}"')
        negated = (f'"not {other}"' for other in self._values.values() if other != value)
        old = " | ".join(['"unset"', new, *negated]) if flag.operator == "U" else "string"
        others = "".join(f", {row}" for row in kept)
        return f"[ {feature} {old}{others} ]", f"[ {feature} {new}{others} ]"


def _list(items: str, rest: str) -> str:
    written = ", ".join(f'"{ord(item)}"' for item in items)
    return f"< {written} . {rest} >" if items else rest


def _string(theory: Theory, root: Node, name: str) -> str:
    grammar = theory.grammar
    own, first, rest = map(grammar.features.find, (name, "FIRST", "REST"))
    node, codes = follow(root, [own]), []
    while item := follow(node, [first]):
        codes.append(chr(int(grammar.hierarchy.name(item.type).strip('"'))))
        node = follow(node, [rest])
    return "".join(codes)
