"""Entries of a lexc lexicon that the rules leave no form, and archiphonemes that surface.

One composition of the whole lexicon with its rules says which entries and which surface symbols are
part of any word. A search then finds a word to show for each finding.
"""

from __future__ import annotations

from collections.abc import Iterator, Set
from dataclasses import replace
from functools import cache

from tfs.analyses import ANY_LETTER, pieces, plain
from tfs.compiler.continuations.table import survivors
from tfs.compiler.continuations.walk import Row, Walker, morphs_of
from tfs.compiler.pair_automata import Automata
from tfs.compiler.product import Product
from tfs.compiler.sounds import UNKNOWN
from tfs.errors import LimitError, Message
from tfs.phrases import counted
from tfs.progress import Progress
from tfs.rules.regular import SymbolPair
from tfs.rules.splitting import FLAG
from tfs.rules.twolc.rules import ALPHABET
from tfs.syntax.lexc import BOTH
from tfs.tools.check.wording import joined, likewise, notice, warning
from tfs.tools.explain.blame import culprits
from tfs.tools.explain.underlying import Part, Underlying
from tfs.tools.lexc_paths import (
    BOUNDARIES,
    Path,
    Search,
    Watch,
    entry_text,
    is_abstract,
    location,
    regex_states,
    rows_of,
    sides,
    with_morphs,
)
from tfs.words.graph import Morphs, Template, WordGraph

_WORK = 30_000  # entries that one search for a word may try
_ALSO_TEXT = {"#", "+"}  # boundaries, but also parts of hashtags and numbers
_BLAMED = 100  # entries with no form for which the rules at fault are sought


def audit_forms(
    graph: WordGraph, live: Set[Morphs], automata: Automata, progress: Progress | None
) -> Iterator[Message]:
    """Only the `live` tables of entries are looked at."""

    walker, inner = Walker(Product(graph, automata)), regex_states(graph)
    states = enumerate(walker.paradigm.arcs)
    arcs = [arc for row in walker.paradigm.arcs for arc in row]
    # A step of a regular expression may be idle though its entry has forms.
    entries = {morphs_of(a): a for state, row in states if state not in inner for a in row}

    def marked(morphs: Morphs) -> Morphs:
        """An entry that only leads to another class is left unmarked, which is far quicker."""
        arc = entries.get(morphs)
        strings = zip(morphs.analyses, morphs.lexical, strict=True)
        marks = ["." if arc and (a or b or arc.target in inner) else "" for a, b in strings]
        return replace(morphs, analyses=marks, flags=(), serves=BOTH * (morphs in live))

    if not live:
        return
    pairs = {pair for symbol in walker.symbols for pair in walker.morph(arcs[0]).pairs(symbol)}
    suspects = sorted({below for _, below in pairs if is_abstract(below)} - _ALSO_TEXT)
    plainer = Walker(Product(with_morphs(graph, marked), automata))
    try:
        rows, shown = survivors(plainer, suspects)
    except LimitError as error:
        yield notice(f"the forms are not checked, since {error.message.text}", None)
        return
    dead: list[Row] = []
    first = 0
    for arc, twin in zip(arcs, (a for row in plainer.paradigm.arcs for a in row), strict=True):
        marks = morphs_of(twin).analyses
        if arc.content in live:
            dead += (Row(arc, n) for n, mark in enumerate(marks) if mark and first + n not in rows)
        first += len(marks)
    yield from _formless(walker, [*{(location(r), sides(r)): r for r in dead}.values()], progress)
    for symbol in sorted(shown):
        sources = {above for above, below in pairs if below == symbol}
        yield from _surfacing(walker, symbol, sources, live)


def _underlying(walker: Walker, path: Path) -> Underlying:
    parts = (Part(row.arc, tuple(row.morphs.symbols(row.number))) for row in path)
    return Underlying(walker.start.rules, tuple(parts))


def _analysis(path: Path) -> str:
    return plain("".join(row.analysis for row in path)).replace(ANY_LETTER, "?")


def _formless(walker: Walker, dead: list[Row], progress: Progress | None) -> Iterator[Message]:
    """One warning for each set of rules that reject the shortest paths of some entries."""
    if not dead:
        return
    product, rules = walker.product, walker.start.rules
    unruled = Search(Walker(product.without(rules)))
    only = cache(lambda kept: product.without(rule for rule in rules if rule not in kept))
    groups: dict[tuple[Template, ...], list[tuple[Row, Path]]] = {}
    dead.sort(key=location)
    for done, row in enumerate(dead[:_BLAMED]):
        if progress:
            progress(done, min(len(dead), _BLAMED))
        path = unruled.paths([row], _WORK).shortest or ()
        word = _underlying(walker, path)
        known = (some for some in groups if some and not word.surfaces(only(some)))
        blamed = next(known, None) or tuple(culprits(product, rules, word.surfaces) if path else ())
        groups.setdefault(blamed, []).append((row, path))
    for blamed, ((row, path), *others) in groups.items():
        text = f"{entry_text(row)} in {row.arc.part} has no form"
        if blamed:
            names = joined(map(_cited, blamed))
            verb = "rejects" if len(blamed) == 1 else "together reject"
            text += f": {names} {verb} its shortest word, {_underlying(walker, path)}"
            text += f"\n  tfs explain shows where, given {_analysis(path)}"
        yield warning(text + likewise([_named(row) for row, _ in others]), location(row))
    if rest := dead[_BLAMED:]:
        more = counted(len(rest), "more entry", "more entries")
        yield warning(f"from here on, the rules leave no form for {more}", location(rest[0]))


def _cited(rule: Template) -> str:
    name = "the Alphabet" if rule.name == ALPHABET else f'"{rule.name}"'
    return f"{name} ({rule.location._replace(column=0)})" if rule.location else name


def _named(row: Row) -> str:
    return f"{entry_text(row)} (line {location(row).line})"


def _surfacing(
    walker: Walker, symbol: str, sources: set[str], live: Set[Morphs]
) -> Iterator[Message]:
    def step(seen: int, pair: SymbolPair) -> int:
        return seen or pair[1] == symbol

    codes = {code for code, name in walker.codes.items() if name in sources} | sources
    rows = [
        row
        for arcs in walker.paradigm.arcs
        for arc in arcs
        if arc.content in live and any(code in "".join(morphs_of(arc).lexical) for code in codes)
        for row in rows_of(arc)
        if not codes.isdisjoint(row.morphs.lexical[row.number])
    ]
    if symbol in BOUNDARIES:  # it is punctuation where the analysis has it too
        rows = [
            row
            for row in rows
            if symbol not in "".join(t for is_tag, t in pieces(row.analysis) if not is_tag)
        ]
        if not rows:
            return
    found = Search(walker, Watch(0, lambda _: step, bool)).paths(rows, _WORK)
    if not found.shortest:
        if not found.is_complete and symbol not in BOUNDARIES:
            text = f"the rules let {symbol} reach the surface, though in no short word"
            yield notice(text, location(rows[0]) if rows else None)
        return
    forms = _underlying(walker, found.shortest).surfaces(walker.product, _WORK)
    form = FLAG.sub("", next(form for form in forms if symbol in form)).replace(UNKNOWN, "?")
    row = next((r for r in found.shortest if sources & {*r.morphs.symbols(r.number)}), None)
    is_known = any(symbol in pair for pair in walker.morph(found.shortest[0].arc).feasible)
    remedy = "the rules do not replace it there" if is_known else "no twolc file names it"
    text = f"{symbol} reaches the surface, as in {form} for {_analysis(found.shortest)}; {remedy}"
    yield warning(text, location(row or found.shortest[0]))
