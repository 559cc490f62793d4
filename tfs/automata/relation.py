"""Multi-tape partitioned relations as trace languages (Barthélemy 2007)."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from unicodedata import normalize

from tfs.automata import acceptor as fsa
from tfs.automata.acceptor import EPSILON, Acceptor
from tfs.automata.join import join
from tfs.automata.monoid import Letter, Monoid, listed
from tfs.errors import TfsError, suggestion

Context = tuple["Relation | None", "Relation | None"]


def _known(name: str, names: Iterable[str], what: str) -> str:
    if name not in names:
        hint = suggestion(str(name), names)
        raise TfsError(f"there is no {what} {name!r} (there are: {listed(names)}){hint}")
    return name


def _nfc(text: str) -> str:
    return normalize("NFC", text)


def _names(names: Iterable[str]) -> list[str]:
    return [names] if isinstance(names, str) else list(names)


class Tapes:
    """Named tapes with their alphabets, and the boundaries that partition them.

    `alphabets` maps each tape to its symbols, which are strings. `boundaries` maps the name of
    each partition to the tapes that it cuts. The methods build relations on these tapes.
    """

    def __init__(
        self,
        alphabets: Mapping[str, Iterable[str]],
        boundaries: Mapping[str, Iterable[str]] | None = None,
    ) -> None:
        symbols = {tape: [*map(_nfc, found)] for tape, found in alphabets.items()}
        crossed = {name: _names(tapes) for name, tapes in (boundaries or {}).items()}
        for tape, found in symbols.items():
            if "" in found:
                raise TfsError(f"the alphabet of the tape {tape} holds an empty symbol; remove it")
        for name, tapes in crossed.items():
            if name in symbols:
                raise TfsError(f"{name} names both a tape and a boundary; rename one")
            if not [_known(tape, symbols, "tape") for tape in tapes]:
                raise TfsError(f"the boundary {name} crosses no tape; list those that it cuts")
        self._monoid = Monoid(symbols, crossed)

    def __repr__(self) -> str:
        return f"<Tapes: {self._monoid}>"

    @property
    def alphabets(self) -> dict[str, tuple[str, ...]]:
        """The symbols of each tape, by the tape's name."""
        return dict(self._monoid.alphabets)

    @property
    def boundaries(self) -> dict[str, tuple[str, ...]]:
        """The tapes that each boundary crosses, by the boundary's name."""
        return dict(self._monoid.boundaries)

    def strings(self, /, **texts: Sequence[str]) -> Relation:
        """One string on each tape named. A str is split by longest match; a list is not split."""
        labels = [
            self._label((tape, symbol))
            for tape, text in texts.items()
            for symbol in self._split(_known(tape, self._monoid.alphabets, "tape"), text)
        ]
        return self._relation(fsa.word(sorted(labels, key=self._monoid.ranks.__getitem__)))

    def part(self, boundary: str, /, **texts: Sequence[str]) -> Relation:
        """`strings`, and then the boundary that ends the part."""
        crossed = self._monoid.boundaries[_known(boundary, self._monoid.boundaries, "boundary")]
        for tape in texts:
            _known(tape, crossed, f"tape under the boundary {boundary} called")
        return self.strings(**texts) + self._relation(fsa.word([self._label(boundary)]))

    def symbol(self, tape: str, symbols: Iterable[str] | None = None) -> Relation:
        """Any one symbol of a tape, or any one of those given."""
        alphabet = self._monoid.alphabets[_known(tape, self._monoid.alphabets, "tape")]
        chosen = alphabet if symbols is None else symbols
        return self._relation(fsa.symbols(self._label((tape, symbol)) for symbol in chosen))

    def union(self, relations: Iterable[Relation]) -> Relation:
        """The union of any number of relations; of none, the empty relation."""
        return self._relation(fsa.union(*map(self._own, relations)))

    def restrict(
        self, boundary: str, centre: Relation, *contexts: Context, anchored: bool = False
    ) -> Relation:
        """The rule `=>`: the sequences of parts in which `centre` occurs only in the contexts.

        A context is (left, right); each side is whole parts, or None for anything. With
        `anchored`, a side must match all the way to the edge of the word.
        """
        return self._rule(boundary, centre, contexts, anchored, forbid=False)

    def forbid(
        self, boundary: str, centre: Relation, *contexts: Context, anchored: bool = False
    ) -> Relation:
        """The rule `/<=`: as `restrict`, but `centre` occurs in none of the contexts."""
        return self._rule(boundary, centre, contexts, anchored, forbid=True)

    def _rule(
        self,
        boundary: str,
        centre: Relation,
        contexts: Sequence[Context],
        anchored: bool,
        forbid: bool,
    ) -> Relation:
        monoid = self._monoid
        crossed = monoid.boundaries[_known(boundary, monoid.boundaries, "boundary")]
        if missed := [tape for tape in monoid.alphabets if tape not in crossed]:
            raise TfsError(
                f"a rule needs a boundary across all its tapes, but {monoid.describe(boundary)} "
                f"misses {listed(missed)}; state the rule on those it crosses, and then join"
            )
        labels = range(len(monoid.letters))
        ended = fsa.concatenation(monoid.normal_words(), fsa.word([monoid.labels[boundary]]))
        parts = fsa.union(fsa.epsilon(), ended)
        margin = fsa.epsilon() if anchored else parts

        def whole(relation: Relation | None) -> Acceptor:
            acceptor = parts if relation is None else self._own(relation)
            if not fsa.difference(acceptor, parts).is_empty():
                raise TfsError(
                    "the centre and contexts of a rule must be whole parts; "
                    f"end each with the {monoid.describe(boundary)}"
                )
            return acceptor

        focus = fsa.word([len(labels)])
        marked = fsa.concatenation(focus, whole(centre), focus)
        where = fsa.union(
            *(
                fsa.concatenation(margin, whole(left), marked, whole(right), margin)
                for left, right in contexts
            )
        )
        anywhere = fsa.concatenation(parts, marked, parts)
        found, allowed = (where, fsa.empty()) if forbid else (anywhere, where)
        rule = fsa.restriction(found, allowed, len(labels), labels)
        return self._relation(fsa.intersection(parts, rule))

    def _split(self, tape: str, text: Sequence[str]) -> Iterator[str]:
        if not isinstance(text, str):
            yield from text
            return
        text = _nfc(text)
        longest = max(map(len, self._monoid.alphabets[tape]), default=1)
        place = 0
        while place < len(text):
            starts = (text[place : place + size] for size in range(longest, 0, -1))
            symbol = next(
                (one for one in starts if (tape, one) in self._monoid.labels), text[place]
            )
            yield symbol
            place += len(symbol)

    def _label(self, letter: Letter) -> int:
        if isinstance(letter, str):
            return self._monoid.labels[_known(letter, self._monoid.boundaries, "boundary")]
        tape, symbol = _known(letter[0], self._monoid.alphabets, "tape"), _nfc(letter[1])
        if (tape, symbol) not in self._monoid.labels:
            raise TfsError(f"{symbol!r} is not in the alphabet of the tape {tape}; add it there")
        return self._monoid.labels[tape, symbol]

    def _relation(self, acceptor: Acceptor) -> Relation:
        """The relation of an acceptor that has our labels and is in normal form."""
        relation = object.__new__(Relation)
        relation._tapes, relation._acceptor = self, acceptor
        return relation

    def _require_alike(self, other: Tapes) -> None:
        ours, theirs = self._monoid, other._monoid
        if (ours.order, ours.boundaries) != (theirs.order, theirs.boundaries):
            raise TfsError(
                f"the relations are on different tapes: one has {ours}, and the other has "
                f"{theirs}; build both from one Tapes, project them, or use join"
            )

    def _own(self, relation: Relation) -> Acceptor:
        """The acceptor of a relation under our labels."""
        if relation._tapes is self:
            return relation._acceptor
        self._require_alike(relation._tapes)
        letters = relation._tapes._monoid.letters
        used = {label: self._label(letters[label]) for label in set(relation._acceptor.labels)}
        return fsa.relabel(relation._acceptor, used)


class Trace:
    """One member of a relation. `trace[tape]` is the text of a tape."""

    def __init__(self, tapes: Tapes, labels: Iterable[int]) -> None:
        self._monoid = tapes._monoid
        self._letters = tuple(self._monoid.letters[label] for label in labels)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Trace) and self._letters == other._letters

    def __hash__(self) -> int:
        return hash(self._letters)

    def __repr__(self) -> str:
        texts = " ".join(f"{tape}={self[tape]!r}" for tape in self._monoid.alphabets)
        return f"<Trace {texts}>"

    def __getitem__(self, tape: str) -> str:
        return "".join(self.symbols(tape))

    @property
    def letters(self) -> tuple[Letter, ...]:
        """The normal form: (tape, symbol) pairs and the names of boundaries."""
        return self._letters

    def symbols(self, tape: str) -> tuple[str, ...]:
        """The symbols on one tape, in order and without boundaries."""
        _known(tape, self._monoid.alphabets, "tape")
        return tuple(one[1] for one in self._letters if isinstance(one, tuple) and one[0] == tape)

    def parts(self, boundary: str) -> list[tuple[str, ...]]:
        """Part by part, the text on each tape that the boundary crosses."""
        crossed = self._monoid.boundaries[_known(boundary, self._monoid.boundaries, "boundary")]
        parts = [dict.fromkeys(crossed, "")]
        for letter in self._letters:
            if letter == boundary:
                parts.append(dict.fromkeys(crossed, ""))
            elif isinstance(letter, tuple) and letter[0] in crossed:
                parts[-1][letter[0]] += letter[1]
        if not any(parts[-1].values()):
            parts.pop()
        return [tuple(part.values()) for part in parts]


class Relation:
    """A set of traces, with `| & - ~` for the set operations and `+` for concatenation.

    Iterating gives its traces, shortest first. `Tapes` has the usual ways to make one.
    """

    def __init__(
        self,
        tapes: Tapes,
        acceptor: Acceptor,
        table: Mapping[int, Letter | None] | Sequence[Letter | None],
    ) -> None:
        """`table[label]` is a (tape, symbol) pair, the name of a boundary, or None for nothing.

        It is quickest if each part has its tapes in their declared order. Others are reordered.
        """
        letters = table if isinstance(table, Mapping) else dict(enumerate(table))
        labels = {}
        for label in set(acceptor.labels):
            if label not in letters:
                raise TfsError(f"the table does not say what the label {label} stands for")
            letter = letters[label]
            labels[label] = EPSILON if letter is None else tapes._label(letter)
        self._tapes = tapes
        self._acceptor = tapes._monoid.normalized(fsa.relabel(acceptor, labels), "the acceptor")

    @property
    def tapes(self) -> Tapes:
        """The tapes that it relates, with their alphabets and boundaries."""
        return self._tapes

    def __repr__(self) -> str:
        return f"<Relation of {len(self._acceptor)} states: {self._tapes._monoid}>"

    def __iter__(self) -> Iterator[Trace]:
        return (Trace(self._tapes, labels) for labels in self._acceptor.words())

    def __contains__(self, trace: Trace) -> bool:
        labels = self._tapes._monoid.labels
        return self._acceptor.accepts(labels.get(letter, EPSILON) for letter in trace.letters)

    def __bool__(self) -> bool:
        return not self._acceptor.is_empty()

    def is_finite(self) -> bool:
        """Whether it has finitely many traces, so that iterating over it ends."""
        return self._acceptor.is_finite()

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Relation):
            return NotImplemented
        try:
            return self._acceptor == self._tapes._own(other)
        except TfsError:  # it has tapes or symbols that we lack
            return False

    def _with(self, other: Relation) -> tuple[Tapes, Acceptor, Acceptor]:
        """Tapes with the symbols of both relations, and both acceptors under their labels."""
        if not isinstance(other, Relation):
            raise TypeError(f"a Relation cannot be combined with {type(other).__name__}")
        tapes = self._tapes
        if other._tapes is not tapes:
            tapes._require_alike(other._tapes)
            theirs = other._tapes.alphabets
            alphabets = {tape: ours + theirs[tape] for tape, ours in tapes.alphabets.items()}
            tapes = Tapes(alphabets, tapes.boundaries)
        return tapes, tapes._own(self), tapes._own(other)

    def __or__(self, other: Relation) -> Relation:
        tapes, left, right = self._with(other)
        return tapes._relation(fsa.union(left, right))

    def __and__(self, other: Relation) -> Relation:
        tapes, left, right = self._with(other)
        return tapes._relation(fsa.intersection(left, right))

    def __sub__(self, other: Relation) -> Relation:
        tapes, left, right = self._with(other)
        return tapes._relation(fsa.difference(left, right))

    def __invert__(self) -> Relation:
        everything = self._tapes._monoid.normal_words()
        return self._tapes._relation(fsa.difference(everything, self._acceptor))

    def __add__(self, other: Relation) -> Relation:
        tapes, left, right = self._with(other)
        result = fsa.concatenation(left, right)
        if disorder := tapes._monoid.disorder(result):
            raise TfsError(
                f"the concatenation is not in normal form: {disorder}; "
                "end the first relation with such a boundary, or swap the two"
            )
        return tapes._relation(result)

    def star(self) -> Relation:
        """Any number of traces in a row. Tapes that repeat together need a boundary across them."""
        result = fsa.star(self._acceptor)
        return self._tapes._relation(self._tapes._monoid.normalized(result, "the star"))

    def project(self, *tapes: str, boundaries: Iterable[str] | None = None) -> Relation:
        """Keep some tapes and boundaries; by default, the boundaries across two of those tapes."""
        source = self._tapes._monoid
        kept = {_known(tape, source.alphabets, "tape") for tape in tapes}
        crossed = {
            name: [tape for tape in across if tape in kept]
            for name, across in source.boundaries.items()
        }
        needed = [name for name in crossed if len(crossed[name]) > 1]
        names = needed if boundaries is None else _names(boundaries)
        for name in needed:
            if name not in names:
                raise TfsError(
                    f"cannot drop the boundary {name}: it synchronizes the tapes "
                    f"{listed(crossed[name])}; keep it, or keep only one of them"
                )
        result = Tapes(
            {tape: symbols for tape, symbols in source.alphabets.items() if tape in kept},
            {name: crossed[_known(name, crossed, "boundary")] for name in names},
        )
        acceptor = result._monoid.adopt(self._acceptor, source)
        return result._relation(result._monoid.normalized(acceptor, "the projection"))

    def join(self, other: Relation) -> Relation:
        """The traces on the tapes of both that agree with each on its own tapes and boundaries."""
        monoid, acceptor = join(
            (self._tapes._monoid, self._acceptor), (other._tapes._monoid, other._acceptor)
        )
        return Tapes(monoid.alphabets, monoid.boundaries)._relation(acceptor)

    def given(self, /, **texts: Sequence[str]) -> Relation:
        """The traces with these texts on these tapes. A str matches however it is split."""
        monoid = self._tapes._monoid
        result = self._acceptor
        for tape in sorted(_known(tape, monoid.alphabets, "tape") for tape in texts):
            others = fsa.symbols(monoid.labels_of(set(monoid.order) - {tape}))
            result = fsa.intersection(
                result, fsa.ignoring(self._spelling(tape, texts[tape]), others)
            )
        return self._tapes._relation(result)

    def _spelling(self, tape: str, text: Sequence[str]) -> Acceptor:
        monoid = self._tapes._monoid
        if isinstance(text, str):
            text = _nfc(text)
            sizes = {len(symbol) for symbol in monoid.alphabets[tape]}
            spans = [
                (start, text[start : start + size], start + size)
                for size in sizes
                for start in range(len(text) - size + 1)
            ]
        else:
            spans = [(place, _nfc(symbol), place + 1) for place, symbol in enumerate(text)]
        spans = [span for span in spans if (tape, span[1]) in monoid.labels]
        return fsa.from_arcs(
            [start for start, _, _ in spans],
            [monoid.labels[tape, symbol] for _, symbol, _ in spans],
            [end for _, _, end in spans],
            [len(text)],
        )
