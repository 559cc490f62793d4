"""The word graph and its compiled templates, as sections of a `.tfsc` file.

Only what generation and glosses need is kept: no source lines, no features, no templates as they
were written. The graph is JSON, whose rows name each other by number. See docs/files.md.
"""

from __future__ import annotations

import json
import zlib
from array import array
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import replace
from itertools import islice
from typing import Any, Generic, TypeVar

from tfs.automata.acceptor import Acceptor
from tfs.compiler import tfsc
from tfs.compiler.ordered.sounds import ordered_rules
from tfs.compiler.pair_automata import Automata, PairAutomaton
from tfs.compiler.product import BOUND, CITATION, Product
from tfs.compiler.sounds import UNKNOWN, is_mark
from tfs.compiler.tfsc import Image, pack, unpack
from tfs.errors import Location, Message
from tfs.rules.compiled.replacements import Moves, Transducer
from tfs.rules.regular import NOTHING, Replacement
from tfs.words import graph as g
from tfs.words.flags import Flag

Row = TypeVar("Row", bound=Hashable)
Item = TypeVar("Item")
_Json = Any

_FAULTS = (ValueError, TypeError, LookupError, OverflowError, RecursionError, zlib.error)
_MOST_TEXT = 1 << 30  # bytes to which the graph may inflate
_LONGEST_PATH = 250  # arcs; passes over a paradigm recurse a few frames for each


def needed_automata(product: Product) -> dict[tuple[str, bool], g.Template]:
    """Each acceptor that may be run, by its key and whether it is then scoped."""
    needed = {(rule.key, True): rule for rule in product.formed_rules}
    for call in range(len(product.graph.calls)):
        firsts = {id(each.start): each for each in product.inflections(call)}
        for inflection in firsts.values():
            scoped, start = inflection.has_daughters, inflection.start
            needed.update(((rule.key, scoped or call != g.WORD), rule) for rule in start.rules)
            needed.update(((one.key, False), one) for _, one in start.stems.conditions)
            for arc in inflection.all_arcs():
                needed.update(((t.key, scoped), t) for t, _ in (*arc.within, *arc.ends))
    return {key: template for key, template in needed.items() if template.rank is None}


# Writing


class _Table(Generic[Row]):
    """Equal things are written once, and named by their number."""

    def __init__(self, write: Callable[[Row], _Json]) -> None:
        self.rows: list[_Json] = []
        self._write = write
        self._numbers: dict[Row, int] = {}

    def __call__(self, thing: Row) -> int:
        number = self._numbers.get(thing)
        if number is None:
            number = self._numbers[thing] = len(self.rows)
            self.rows.append(self._write(thing))
        return number


class _Writer:
    def __init__(self) -> None:
        self.templates: _Table[str] = _Table(lambda _: None)
        self.pairs: _Table[frozenset[tuple[str, str]]] = _Table(sorted)
        self.spans: _Table[tuple[g.Span, ...]] = _Table(
            lambda spans: [[self.templates(span.template.key), span.part] for span in spans]
        )
        self.morphs: _Table[tuple[Any, ...]] = _Table(self._morph)
        self.tables: list[g.Morphs] = []  # their columns are stored as those of classes are
        self.paradigms: dict[int, tuple[int, _Json]] = {}

    def paradigm(self, paradigm: g.Paradigm) -> int:
        if id(paradigm) not in self.paradigms:
            starts = [*map(self._start, paradigm.starts)]
            arcs = [[*map(self._arc, row)] for row in paradigm.arcs]
            self.paradigms[id(paradigm)] = len(self.paradigms), [starts, arcs, paradigm.exits]
        return self.paradigms[id(paradigm)][0]

    def _start(self, start: g.Start) -> _Json:
        conditions = [(string, self.templates(one.key)) for string, one in start.stems.conditions]
        rules = [self.templates(rule.key) for rule in start.rules]
        stems = [start.stems.read, conditions, *start.stems[2:]]
        return [start.state, rules, stems, start.doubt and start.doubt.text]

    def _arc(self, arc: g.Arc) -> _Json:
        morph = self.morphs((arc.content, arc.part, arc.pairs, arc.within, arc.ends))
        kinds = sorted({one.kind for one in arc.facts.declarations} & {BOUND, CITATION})
        facts = [arc.facts.tags, kinds, arc.facts.choices]
        return [morph, arc.target, *(facts if any(facts) else ())]

    def _morph(self, morph: tuple[Any, ...]) -> _Json:
        content, part, pairs, within, ends = morph
        fields = [getattr(content, name) for name in content.__slots__]
        if isinstance(content, g.Morphs):
            fields = [len(content.lexical), content.flags, content.serves]
            self.tables.append(content)
        kind = type(content).__name__.lower()
        return [kind, fields, part, self.pairs(pairs), self.spans(within), self.spans(ends)]


def store(product: Product, image: Image) -> None:
    """Fill in the sections `graph`, `strings` and `automata`. The lemmas are there already."""
    graph, writer = product.graph, _Writer()
    calls = [[(n, writer.paradigm(one)) for n, one in call.items()] for call in graph.calls]
    image.automata, automata = array("i"), []
    for (key, scoped), template in needed_automata(product).items():
        acceptor, lexical, surface, labels = product.automata.get(template, scoped)
        automata.append([writer.templates(key), scoped, lexical, surface, labels[: 1 + scoped]])
        image.automata.extend((len(acceptor), len(acceptor.labels)))
        for numbers in (acceptor.offsets, acceptor.labels, acceptor.targets, list(acceptor.finals)):
            image.automata.extend(numbers)
    columns = (column for one in graph.classes for column in (*one.strings[1:], *one.slots))
    image.strings = b"".join(map(pack, (*columns, *(one.lexical for one in writer.tables))))
    data = {
        "classes": [[c.name, len(c.lemmas), len(c.strings), len(c.slots)] for c in graph.classes],
        "calls": calls,
        "paradigms": [row for _, row in writer.paradigms.values()],
        "morphs": writer.morphs.rows,
        "pairs": writer.pairs.rows,
        "spans": writer.spans.rows,
        "automata": automata,
    }
    if writer.tables:
        data["codes"] = [*writer.tables[0].codes.items()]
    if rules := ordered_rules(graph):
        machines = ((rule, product.automata.transducer(rule)) for rule in rules)
        data["ordered"] = [[writer.templates(rule.key), rule.name, *m] for rule, m in machines]
        templates = needed_automata(product).values()
        data["lexical"] = sorted({writer.templates(t.key) for t in templates if not t.two_sided})
    image.graph = zlib.compress(json.dumps(data, separators=(",", ":")).encode(), 1)


# Reading. A file may hold anything, so each value is checked before it is used.


def restore(image: Image, location: Location | None = None) -> Product:
    try:
        inflater = zlib.decompressobj()
        return _Reader(image, json.loads(inflater.decompress(image.graph, _MOST_TEXT))).product()
    except _FAULTS as error:
        raise tfsc.damaged("the section graph does not fit the others", location) from error


def _require(holds: object) -> None:
    if not holds:
        raise ValueError


def _number(value: _Json, end: int = 1 << 31, start: int = 0) -> int:
    _require(type(value) is int and start <= value < end)
    return int(value)


def _text(value: _Json) -> str:
    return str.encode(value).decode()


def _symbol(value: _Json) -> str:
    return str(value) if type(value) is str and is_mark(value) else _text(value)


def _row(rows: Sequence[Item], number: _Json) -> Item:
    return rows[_number(number, len(rows))]


def _taken(items: Iterator[Item], count: _Json) -> list[Item]:
    taken = list(islice(items, _number(count)))
    _require(len(taken) == count)
    return taken


def stored_template(number: _Json) -> g.Template:
    """A template of which only the automaton is known."""
    return g.Template(str(_number(number)), "", NOTHING, frozenset(), True, None)


class _Reader:
    def __init__(self, image: Image, data: _Json) -> None:
        self._image = image
        self._data = data
        self._tags = tuple(unpack(image.tags))
        self._known_tags = frozenset(self._tags)
        self._lexical = frozenset(data.get("lexical", ()))
        self._ordered = {
            _number(number): Replacement((), rank, _text(name))
            for rank, (number, name, *_) in enumerate(data.get("ordered", ()))
        }
        self._pairs = [
            frozenset((_symbol(above), _text(below)) for above, below in row)
            for row in data["pairs"]
        ]
        self._spans = [
            tuple(g.Span(self._template(number), _text(part)) for number, part in row)
            for row in data["spans"]
        ]
        self._has_tables = bool(image.flags[0] & tfsc.PIECES)
        self._lemmas = map(unpack(image.lemmas).__getitem__, image.entries)
        self._strings = iter(unpack(image.strings))
        self._codes = {
            _text(code): symbol if symbol == UNKNOWN else _text(symbol)
            for code, symbol in data.get("codes", ())
        }
        self._morphs = [self._morph(*row) for row in data["morphs"]]

    def _template(self, number: _Json) -> g.Template:
        template = stored_template(number)
        if rule := self._ordered.get(number):
            return replace(template, name=rule.name, language=rule)
        return replace(template, two_sided=number not in self._lexical)

    def product(self) -> Product:
        classes = tuple(self._classes())
        paradigms = [self._paradigm(*row) for row in self._data["paradigms"]]
        calls = tuple(
            {_number(number, len(classes)): _row(paradigms, one) for number, one in call}
            for call in self._data["calls"]
        )
        _require(calls and (not self._has_tables or 0 in calls[g.WORD]))
        for call in calls:
            for number, paradigm in call.items():
                for start in paradigm.starts:
                    _check_stems(start.stems, classes[number])
        flags, *bounds = self._image.flags
        chains = g.ChainBounds.of(*bounds) if flags & tfsc.CHAINS else None
        graph = g.WordGraph(classes, calls, self._tags, chains)
        product = Product(graph, Automata(dict(self._automata())))
        for number, _, *machine in self._data.get("ordered", ()):
            product.automata.transducers[stored_template(number).key] = _transducer(*machine)
        compiled = product.automata.compiled
        _require(needed_automata(product).keys() <= compiled.keys())
        _require(all(one.label(p) >= 0 for one in compiled.values() for p in product.feasible))
        return product

    def _classes(self) -> Iterator[g.WordClass]:
        lemmas, strings = self._lemmas, self._strings
        for name, size, features, slots in self._data["classes"]:
            _require(bool(size) == bool(features) and (size or not slots))
            columns = [_taken(lemmas, size)] if features else []
            columns += [_taken(strings, size) for _ in range(features + slots - len(columns))]
            yield g.WordClass(_text(name), None, columns[:features], columns[features:])

    def _morph(
        self, kind: _Json, fields: _Json, part: _Json, pairs: _Json, within: _Json, ends: _Json
    ) -> g.Arc:
        content: g.Content
        _require(self._has_tables == (kind == "morphs"))
        if kind == "morphs":
            size, written, serves = fields
            flags = tuple(Flag(*map(_text, flag)) for flag in written)
            columns = _taken(self._lemmas, size), _taken(self._strings, size)
            content = g.Morphs(*columns, self._codes, flags, _number(serves, 4))
        elif kind == "letters":
            content = g.Letters(tuple(map(_symbol, fields[0])))
            _require(all(content.symbols))
        elif kind == "stem":
            content = g.Stem(_number(fields[0]))
        elif kind == "daughter":
            call = _number(fields[0], len(self._data["calls"]))
            content = g.Daughter(call, _number(fields[1]), bool(fields[2]))
        else:
            bare: dict[str, g.Content] = {"anything": g.Anything(), "gap": g.Gap()}
            content = g.Unfilled() if kind == "unfilled" else bare[kind]
        spans = _row(self._spans, within), _row(self._spans, ends)
        return g.Arc(content, 0, _text(part), _row(self._pairs, pairs), *spans)

    def _paradigm(self, starts: _Json, arcs: _Json, exits: _Json) -> g.Paradigm:
        paradigm = g.Paradigm(
            tuple(self._start(len(arcs), *row) for row in starts),
            tuple(tuple(self._arc(len(arcs), *arc) for arc in row) for row in arcs),
            tuple((_number(state, len(arcs)), _number(answer)) for state, answer in exits),
        )
        _require(not any(paradigm.arcs[state] for state, _ in paradigm.exits))
        _require(not self._has_tables or len(paradigm.starts) == len(paradigm.exits) == 1)
        for start in () if self._has_tables else paradigm.starts:
            _check_paths(paradigm, start)
        return paradigm

    def _start(self, size: int, state: _Json, rules: _Json, stems: _Json, doubt: _Json) -> g.Start:
        read, conditions, splits, constants, tests = stems
        checked = g.Stems(
            tuple(map(_number, read)),
            tuple((_number(string), stored_template(one)) for string, one in conditions),
            tuple((_number(whole), tuple(map(_number, parts))) for whole, parts in splits),
            tuple(map(_text, constants)),
            tuple(
                g.StringTest(
                    _number(column),
                    _text(literal) if isinstance(literal, str) else tuple(map(_text, literal)),
                    bool(holds),
                )
                for column, literal, holds in tests
            ),
        )
        message = None if doubt is None else Message(_text(doubt))
        return g.Start(_number(state, size), tuple(map(self._template, rules)), checked, message)

    def _arc(self, size: int, morph: _Json, target: _Json, *facts: _Json) -> g.Arc:
        known = g.Facts()
        if facts:
            tags, kinds, choices = facts
            _require(self._known_tags.issuperset(tags))
            known = g.Facts(
                tuple(tags),
                declarations=tuple(g.Declaration(_text(kind), "", None) for kind in kinds),
                choices=tuple((int(one), int(other)) for one, other in choices),
            )
        return _row(self._morphs, morph)._replace(target=_number(target, size), facts=known)

    def _automata(self) -> Iterator[tuple[tuple[str, bool], PairAutomaton]]:
        numbers = iter(self._image.automata)
        for template, scoped, lexical, surface, labels in self._data["automata"]:
            states, arcs = _taken(numbers, 2)
            offsets, read, targets = (_taken(numbers, n) for n in (states + 1, arcs, arcs))
            acceptor = Acceptor(offsets, read, targets, bytes(_taken(numbers, states)))
            height, width = len(labels[0]), len(labels[0][0])
            _require(width and len(labels) == 1 + scoped)
            for table in labels:
                _require(len(table) == height and all(len(row) == width for row in table))
                _require(all(min(array("i", row)) >= -1 for row in table))
            above = {_symbol(name): _number(n, height) for name, n in dict(lexical).items()}
            below = {_text(name): _number(n, width) for name, n in dict(surface).items()}
            automaton = PairAutomaton(acceptor, above, below, [labels[0], labels[-1]])
            yield (stored_template(template).key, bool(scoped)), automaton


def _transducer(classes: _Json, starts: _Json, arcs: _Json, finals: _Json) -> Transducer:
    width = 1 + max(map(_number, dict(classes).values()), default=0)

    def moves(row: _Json, *, may_copy: bool = True) -> Moves:
        def symbol(value: _Json) -> str | None:
            _require(value or (value is None and may_copy))
            return value and _text(value)

        return [(tuple(map(symbol, output)), _number(target, len(arcs))) for output, target in row]

    _require(len(starts) == 2 and len(finals) == len(arcs))
    _require(all(len(both) == 2 and len(both[0]) == len(both[1]) == width for both in arcs))
    return Transducer(
        {_text(name): number for name, number in dict(classes).items()},
        [moves(row, may_copy=False) for row in starts],
        [[[*map(moves, rows)] for rows in both] for both in arcs],
        [*map(bool, finals)],
    )


def _check_paths(paradigm: g.Paradigm, start: g.Start) -> None:
    """Every path must end soon, and read the start's strings in their order."""
    exits, layer = dict(paradigm.exits), {(start.state, 0)}
    for _ in range(_LONGEST_PATH):
        following = set()
        for state, read in layer:
            _require(state not in exits or read == len(start.stems.read))
            for arc in paradigm.arcs[state]:
                if is_stem := isinstance(arc.content, g.Stem):
                    _require(arc.content == g.Stem(read) and read < len(start.stems.read))
                following.add((arc.target, read + is_stem))
        if not (layer := following):
            return
    raise ValueError


def _check_stems(stems: g.Stems, word_class: g.WordClass) -> None:
    known = set(range(len(word_class.slots) + len(stems.constants)))
    for whole, parts in stems.splits:
        _require(whole in known)
        known.update(parts)
    _require(known.issuperset(stems.read))
    _require(all(test.column < len(word_class.strings) for test in stems.tests))
