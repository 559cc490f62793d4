"""A compiled lexicon as a transducer in AT&T text, from `lemma+TAG+TAG` to the form."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from itertools import count, zip_longest
from unicodedata import combining, normalize

from tfs.analyses import pieces
from tfs.automata import att
from tfs.automata.ambiguity import END, unambiguous
from tfs.automata.lookup import OTHER
from tfs.compiler.compiled import CompiledChains, CompiledContinuations, CompiledLexicon
from tfs.compiler.continuations.export import transducer
from tfs.compiler.sounds import UNKNOWN
from tfs.compiler.table.cited_words import Edge, cited_words
from tfs.compiler.table.flattening import FLAG, InexactError, Transducer, flattened, of_forms
from tfs.compiler.tfsc import require_sound_table
from tfs.errors import NotFiniteStateError, TfsError
from tfs.forms import check_depth
from tfs.syntax.collector import collector_paused

Arc = tuple[int, int, str, str]  # source, target, upper, lower
_FINAL = 1

# foma reads a letter and the accents after it as one symbol.
_ACCENT = "[\u0300-\u036f\u1ab0-\u1abe\u1dc0-\u1dff\u20d0-\u20f0\ufe20-\ufe2d]"
_FOMA_SYMBOL = re.compile(f".{_ACCENT}*", re.DOTALL)
_LONGEST_CLUSTER = 8


def export(compiled: CompiledLexicon, dialect: str, depth: int | None = None) -> str:
    """The text that "foma", "hfst" or "openfst" reads. OpenFst needs `symbol_table` as well.

    `depth` keeps the words of at most so many formations.
    """
    with collector_paused():
        arcs = _Arcs(compiled, att.check_dialect(dialect), depth).arcs
    names = {symbol: _name(symbol, dialect) for symbol in _symbols(arcs)}
    lines = [
        f"{start}\t{end}\t{names[upper]}\t{names[lower]}\n" for start, end, upper, lower in arcs
    ]
    return "".join(lines) + f"{_FINAL}\n"


def symbol_table(compiled: CompiledLexicon, depth: int | None = None) -> str:
    """The symbols of both sides of the OpenFst export, for --isymbols and --osymbols."""
    with collector_paused():
        symbols = _symbols(_Arcs(compiled, "openfst", depth).arcs)
    return att.symbol_table(symbol for symbol in symbols if symbol and UNKNOWN not in symbol)


def _name(symbol: str, dialect: str) -> str:
    if symbol.startswith(FLAG):
        return symbol.removeprefix(FLAG)
    return att.spelled_other(dialect) if UNKNOWN in symbol else att.spelled(symbol, dialect)


def _symbols(arcs: list[Arc]) -> list[str]:
    return sorted({*(arc[2] for arc in arcs), *(arc[3] for arc in arcs)})


def _transducer(compiled: CompiledLexicon, depth: int | None) -> tuple[Transducer, list[Edge]]:
    """What the table cannot say exactly is listed, which needs a depth."""
    check_depth(depth)
    try:
        return flattened(compiled._image, depth), cited_words(compiled._image, depth)
    except InexactError as error:
        if depth is None:
            remedy = "export the words of at most N formations with --depth N"
            raise NotFiniteStateError(f"{error}; {remedy}") from None
    forms = compiled.generate(depth=depth)
    if forms.more:
        text = "some cells have endless forms, so the formed words cannot be listed for export"
        raise NotFiniteStateError(f"{text}; use --depth 0")
    return of_forms(forms, compiled._decomposed), []


class _Arcs:
    """The lookup table with each lemma written as early as it is known, so that the tools can
    run it in both directions without searching. Each analysis of a word has one path. The first
    arc leaves state 0, the start."""

    def __init__(self, compiled: CompiledLexicon, dialect: str, depth: int | None) -> None:
        require_sound_table(compiled._image, compiled._location)
        self.arcs: list[Arc] = []
        cited: list[Edge] = []
        if isinstance(compiled, CompiledChains):
            self._links, outputs = compiled._chains.transducer(dialect != "openfst", depth)
        elif isinstance(compiled, CompiledContinuations):
            if depth is not None:
                raise TfsError("a lexc lexicon has no formations; export it with no depth")
            self._links, outputs = transducer(compiled._image, dialect)
        else:
            (links, outputs), cited = _transducer(compiled, depth)
            self._links = unambiguous(links)
        self._split: Callable[[str], list[str]] = (
            _FOMA_SYMBOL.findall if dialect == "foma" else list
        )
        self._lemmas = [None if lemma is None else self._upper(lemma) for lemma, _ in outputs]
        self._tags = [[f"+{tag}" for tag in tags if tag[:1] != FLAG] for _, tags in outputs]
        self._flags = [[tag for tag in tags if tag[:1] == FLAG] for _, tags in outputs]
        self._has_accents = compiled._decomposed
        self._known = self._lemma_prefixes()
        self._fresh = count(_FINAL + 1)
        self._numbers: dict[tuple[int, str], int] = {}
        self._agenda: list[tuple[int, str]] = []
        self._add_path(0, self._number(0, ""), self._known.get(0, []), "")
        while self._agenda:
            self._add_state(*self._agenda.pop())
        self._add_cited(cited)
        self._match_unknown({chr(point) for point in compiled._alphabet})

    def _upper(self, lemma: str) -> list[str]:
        """In lexc, a lemma is any piece of an analysis, and may hold tags."""
        return [
            s for is_tag, text in pieces(lemma) for s in ([text] if is_tag else self._split(text))
        ]

    def _add_cited(self, edges: list[Edge]) -> None:
        numbers = defaultdict(self._fresh.__next__, {0: 0, END: _FINAL})
        for source, target, lemma, tags, lower in edges:
            upper = [*self._split(lemma), *(f"+{tag}" for tag in tags)]
            self._add_path(numbers[source], numbers[target], upper, lower)

    def _match_unknown(self, alphabet: set[str]) -> None:
        """To the tools, a symbol is unknown if it is on no arc, on either side."""
        open_arcs = [arc for arc in self.arcs if arc[3] == UNKNOWN]
        if open_arcs:
            dead = next(self._fresh)
            self.arcs += [(0, dead, "", letter) for letter in sorted(alphabet)]
            letters = sorted(
                {letter for lemma in self._lemmas for letter in lemma or ()} - alphabet
            )
            self.arcs += [(*arc[:3], letter) for arc in open_arcs for letter in letters]

    def _lemma_prefixes(self) -> dict[int, list[str]]:
        """For each state that leads to a word, what the lemmas still ahead of it all start with."""
        sources: dict[int, list[tuple[int, list[str] | None]]] = {}
        for state, links in enumerate(self._links):
            for is_arc, value, target in links:
                lemma = None if is_arc else self._lemmas[value]
                sources.setdefault(target, []).append((state, lemma))
        known: dict[int, list[str]] = {}
        agenda: list[tuple[int, list[str]]] = [(END, [])]
        while agenda:
            state, prefix = agenda.pop()
            if state in known:
                prefix = _common_prefix(known[state], prefix)
                if len(prefix) == len(known[state]):
                    continue
            known[state] = prefix
            for source, lemma in sources.get(state, ()):
                agenda.append((source, prefix if lemma is None else lemma))
        return known

    def _number(self, state: int, held: str) -> int:
        """`held` is a letter that is not yet written, because an accent may follow."""
        if (state, held) not in self._numbers:
            self._numbers[state, held] = next(self._fresh)
            self._agenda.append((state, held))
        return self._numbers[state, held]

    def _add_state(self, state: int, held: str) -> None:
        source = self._numbers[state, held]
        written = len(self._known.get(state, ()))
        for is_arc, value, target in self._links[state]:
            if target not in self._known:
                continue
            if is_arc:
                lower, kept = self._hold(held, UNKNOWN if value == OTHER else chr(value))
                upper = self._known[target][written:]
                self._add_path(source, self._number(target, kept), upper, lower)
                continue
            lemma = self._lemmas[value]
            upper = [
                *[*(lemma or ()), *self._known[target]][written:],
                *self._tags[value],
            ]
            start = source
            for flag in self._flags[value]:
                self.arcs.append((start, start := next(self._fresh), flag, flag))
            if target == END:
                self._add_path(start, _FINAL, upper, held)
            else:
                self._add_path(start, self._number(target, held), upper, "")

    def _hold(self, held: str, letter: str) -> tuple[str, str]:
        """What can be written after one more letter, and what must wait."""
        if not self._has_accents:
            return letter, ""
        joined = normalize("NFC", held + letter)
        joins = joined != held + letter or combining(letter) or re.match(_ACCENT, letter)
        return ("", joined) if joins and len(joined) < _LONGEST_CLUSTER else (held, letter)

    def _add_path(self, source: int, target: int, upper: Sequence[str], lower: str) -> None:
        *firsts, last = [*zip_longest(upper, self._split(lower), fillvalue="")] or [("", "")]
        for pair in firsts:
            between = next(self._fresh)
            self.arcs.append((source, between, *pair))
            source = between
        self.arcs.append((source, target, *last))


def _common_prefix(first: list[str], second: list[str]) -> list[str]:
    length = 0
    for one, other in zip(first, second, strict=False):
        if one != other:
            break
        length += 1
    return first[:length]
