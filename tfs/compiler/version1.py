"""Files of version 1, migrated to version 2. See docs/files.md for their sections.

Their lookup table is kept as it is. In place of a word graph they have one machine, which reads an
entry's strings and spells all its forms. It becomes the automaton of a span over the whole word,
and each kind of entry becomes a class with the path

    «start»  anything  «(»  stem  «)»  anything  «endings»  anything  «cell»

Each «mark» is a lexical symbol that surfaces as nothing. It tells the automaton what the machine
was told in other ways: where to start, which symbols are the entry's, and which endings follow.
"""

from __future__ import annotations

from array import array
from collections.abc import Iterable
from copy import copy
from itertools import chain

from tfs.automata.acceptor import EPSILON, from_arcs
from tfs.automata.soundness import is_within
from tfs.compiler import tfsc
from tfs.compiler.pair_automata import Automata, PairAutomaton
from tfs.compiler.product import Product
from tfs.compiler.sounds import MARK, UNKNOWN
from tfs.compiler.storage import store, stored_template
from tfs.compiler.tfsc import Image, unpack
from tfs.errors import Location
from tfs.rules.regular import ZERO, SymbolPair
from tfs.words import graph as g

_STRING_END = "\udcfe"
_FREE, _ENDINGS = 0x110001, 0x110002  # what a move reads, besides a code point
_NO_PAIR, _TO_CELL = -1, -2  # what a move has in place of a pair's number
_OPEN, _CLOSE = f"{MARK}(", f"{MARK})"
_START, _FINAL = 0, 1

_SPAN = g.Span(stored_template(0), "")
_Kind = tuple[int, int, int, int]  # a paradigm, a start state, a set of endings, a count of strings


def migrate(old: Image, location: Location | None = None) -> Image:
    if faulty := _faulty_section(old):
        raise tfsc.damaged(f"the section {faulty} does not fit the others", location)
    kinds: dict[_Kind, list[tuple[int, list[str]]]] = {}
    rows = zip(*[iter(old.rows)] * 4, strict=True)
    for key, (lemma, paradigm, start, endings) in zip(unpack(old.keys), rows, strict=True):
        strings = key.split(_STRING_END)[:-1]
        kinds.setdefault((paradigm, start, endings, len(strings)), []).append((lemma, strings))
    lemmas, tags, cells = unpack(old.lemmas), unpack(old.tags), tfsc.cell_tags(old)
    tags += sorted(set(chain(*cells)) - set(tags))
    order: dict[int, list[int]] = {}
    for paradigm, cell in zip(*[iter(old.paradigms)] * 2, strict=True):
        order.setdefault(paradigm, []).append(cell)
    pairs = list(zip(unpack(old.lexical), unpack(old.surface), strict=True))
    changes = frozenset(pair for pair in pairs if pair[0] != pair[1])
    classes, paradigms = [], []
    for kind, entries in kinds.items():
        slots = [*map(list, zip(*(strings for _, strings in entries), strict=True))]
        classes.append(g.WordClass("", None, [[lemmas[lemma] for lemma, _ in entries]], slots))
        own = {cell: cells[cell] for cell in order.get(kind[0], ())}
        paradigms.append(_paradigm(kind, own, changes))
    graph = g.WordGraph(tuple(classes), (dict(enumerate(paradigms)),), tuple(tags))
    product = Product(graph)
    automaton = _automaton(old, pairs, product.feasible, {kind[1] for kind in kinds})
    new = copy(old)
    new.version, new.tags = tfsc.VERSION, tfsc.pack(tags)
    new.entries = array("i", [lemma for entries in kinds.values() for lemma, _ in entries])
    store(Product(graph, Automata({(_SPAN.template.key, False): automaton})), new)
    return new


def _mark(kind: str, number: int) -> str:
    return f"{MARK}{kind}{number}"


def _paradigm(
    kind: _Kind, cells: dict[int, tuple[str, ...]], changes: frozenset[SymbolPair]
) -> g.Paradigm:
    _, start, endings, strings = kind

    def marked(symbol: str) -> g.Arc:
        return g.Arc(g.Letters((symbol,)), 0, "", frozenset({(symbol, ZERO)}), (_SPAN,))

    anything = g.Arc(g.Anything(), 0, "", changes, (_SPAN,))
    path = [marked(_mark("s", start)), anything]
    for column in range(strings):
        path += [marked(_OPEN), anything._replace(content=g.Stem(column)), marked(_CLOSE), anything]
    path += [marked(_mark("e", endings)), anything]
    last = tuple(
        marked(_mark("c", cell))._replace(
            target=len(path) + 1, ends=(_SPAN,), facts=g.Facts(tags, choices=((0, place),))
        )
        for place, (cell, tags) in enumerate(cells.items())
    )
    arcs = (*((arc._replace(target=state),) for state, arc in enumerate(path, 1)), last, ())
    stems = g.Stems(tuple(range(strings)))
    return g.Paradigm((g.Start(0, (), stems),), arcs, ((len(path) + 1, 0),))


def _automaton(
    old: Image, pairs: list[SymbolPair], feasible: Iterable[SymbolPair], starts: set[int]
) -> PairAutomaton:
    """Each state of the machine is there twice: outside an entry's string, and inside one."""
    labels = {pair: label for label, pair in enumerate(dict.fromkeys([*pairs, *sorted(feasible)]))}
    numbers: dict[tuple[int, bool], int] = {}
    arcs: dict[tuple[int, int, int], None] = {}

    def state(number: int, is_inside: bool = False) -> int:
        return numbers.setdefault((number, is_inside), len(numbers) + 2)

    def add_mark(source: int, symbol: str, target: int) -> None:
        if (symbol, ZERO) in labels:
            arcs[source, labels[symbol, ZERO], target] = None

    for start in sorted(starts):
        add_mark(_START, _mark("s", start), state(start))
    moves = list(zip(*[iter(old.moves)] * 4, strict=True))
    in_strings = {source for source, symbol, _, _ in moves if symbol < _FREE}
    for source, symbol, pair, target in moves:
        label = labels[pairs[pair]] if pair >= 0 else EPSILON
        if pair == _TO_CELL:
            add_mark(state(source), _mark("c", target), _FINAL)
        elif symbol >= _ENDINGS:
            add_mark(state(source), _mark("e", symbol - _ENDINGS), state(target))
        elif symbol == ord(_STRING_END):
            add_mark(state(source, True), _CLOSE, state(target))
        elif symbol != _FREE or (source in in_strings and pair != _NO_PAIR):
            arcs[state(source, True), label, state(target, True)] = None
        else:
            arcs[state(source), label, state(target)] = None
    for source in sorted(in_strings):
        add_mark(state(source), _OPEN, state(source, True))
    sources, read, targets = (array("i", [arc[side] for arc in arcs]) for side in range(3))
    acceptor = from_arcs(sources, read, targets, [_FINAL]).minimized()
    letters = [*map(chr, old.alphabet)]
    lexical, surface = (
        {s: n for n, s in enumerate(dict.fromkeys([UNKNOWN, *letters, *(p[side] for p in labels)]))}
        for side in range(2)
    )
    table = [[labels.get((above, below), -1) for below in surface] for above in lexical]
    del lexical[UNKNOWN], surface[UNKNOWN]
    return PairAutomaton(acceptor, lexical, surface, [table, table])


def _faulty_section(image: Image) -> str | None:
    count = {}
    for name, mark in (("keys", b"\xfe"), ("lexical", b"\xfd"), ("surface", b"\xfd")):
        text = getattr(image, name)
        count[name] = text.count(b"\xff")
        try:
            text.replace(b"\xff", b" ").replace(mark, b" ").decode()
        except UnicodeDecodeError:
            return name
    sound = {
        "surface": count["surface"] == count["lexical"]
        and all(
            pair == (UNKNOWN, UNKNOWN) or UNKNOWN not in "".join(pair)
            for pair in zip(unpack(image.lexical), unpack(image.surface), strict=True)
        ),
        "moves": is_within(image.moves, 4, 2, _TO_CELL, count["lexical"]),
        "entries": len(image.rows) == 4 * count["keys"]
        and is_within(image.rows, 4, 0, 0, image.lemmas.count(b"\xff")),
        "paradigms": is_within(image.paradigms, 2, 1, 0, image.cells.count(b"\xff")),
    }
    return next((name for name, holds in sound.items() if not holds), None)
