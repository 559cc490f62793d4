"""The forms of an entry, and the morphs of a chain, from the word graph of lexical rules."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache, cached_property, lru_cache
from random import Random
from typing import NamedTuple
from unicodedata import normalize

from tfs.compiler.chains.analysis import tell_of_cut
from tfs.compiler.chains.shortest import Paths
from tfs.compiler.gloss import Gloss
from tfs.compiler.product import Product
from tfs.compiler.spelling import Speller
from tfs.forms import Form, Forms, no_entry, shortest
from tfs.graphs import closure
from tfs.limits import limit
from tfs.words import graph as g
from tfs.words.delphin.affixes import fold

_State = tuple[int, int]  # a call, and an answer to it
_Place = tuple[_State, frozenset[int]]  # with the rules that must still come
_SEAM = "\udcfa"  # marks where morphs meet in a surface; no text can hold it


class _Affix(NamedTuple):
    before: str
    after: str
    is_generated: bool


class Generator:
    def __init__(self, product: Product) -> None:
        self._product = product
        self._tags = product.graph.tags
        self._ranks = {tag: rank for rank, tag in enumerate(self._tags)}
        self._stems: dict[str, list[tuple[str, _State]]] = {}
        self._spellings: dict[str, list[str]] = {}
        self._arcs: dict[_State, list[tuple[int, _Affix, _State]]] = {}
        self._sounds: dict[int, tuple[g.Arc, tuple[g.Template, ...]]] = {}
        self._ends: set[_State] = set()
        for call, paradigms in enumerate(product.graph.calls):
            for number, paradigm in paradigms.items():
                self._read(call, product.graph.classes[number], paradigm)
        self._ahead = cache(self._rules_ahead)
        self._paths: Callable[[frozenset[int]], Paths[_Place, _Affix]] = lru_cache(8)(
            lambda _: Paths(self._steps, self._is_end, product.graph.chains or g.ChainBounds())
        )

    def _read(self, call: int, word_class: g.WordClass, paradigm: g.Paradigm) -> None:
        answers, (start,) = dict(paradigm.exits), paradigm.starts
        for *first, last in paradigm.paths(start.state):
            state = call, answers[last.target]
            if isinstance(last.content, g.Daughter):
                self._ends.add((last.content.call, last.content.answer))
            elif isinstance(last.content, g.Stem):
                self._sounds[call] = last, start.rules
                for name, spelled, stem in zip(*word_class.strings, *word_class.slots, strict=True):
                    self._stems.setdefault(name, []).append((stem, state))
                    self._spellings[name] = spelled.split("\n")
            elif isinstance(daughter := first[-1].content, g.Daughter):
                affix = _Affix(_letters(first[0]), _letters(last), last.part != g.ANALYZED)
                step = self._ranks[last.facts.tags[0]], affix, state
                self._arcs.setdefault((call, daughter.answer), []).append(step)

    def entries(self, lemma: str | None) -> list[str]:
        """The entry with this name, or else those that are spelled so, or all."""
        if lemma is None:
            return sorted(self._stems)
        lemma = " ".join(lemma.split())
        if named := self._names.get(lemma.lower()):
            return [named]
        if not (alike := self._by_spelling.get(fold(lemma))):
            raise no_entry(lemma, [*self._stems, *self._by_spelling])
        return [name for name in alike if lemma in self._spellings[name]] or alike

    @cached_property
    def _names(self) -> dict[str, str]:
        return {name.lower(): name for name in self._stems}

    @cached_property
    def _by_spelling(self) -> dict[str, list[str]]:
        index: dict[str, list[str]] = {}
        for name, spellings in sorted(self._spellings.items()):
            for key in set(map(fold, spellings)):
                index.setdefault(key, []).append(name)
        return index

    def forms(self, entry: str, tags: Iterable[str], told: set[str | None]) -> Forms:
        """The shortest chains that hold all the tags. `told` has the bounds already named."""
        wanted = frozenset(map(self._ranks.__getitem__, tags))
        stems, paths, most = self._stems[entry], self._paths(wanted), limit("results")
        rows: dict[Form, None] = {}
        chains = paths.search([(state, wanted) for _, state in stems], [0] * len(stems))
        for tried, (start, rules, affixes) in enumerate(chains):
            stem, (call, _) = stems[start]
            named = tuple([self._tags[rule] for rule in rules])
            for form in self._surfaces(call, ["".join(_in_order(stem, affixes))]):
                rows[Form(entry, form, named)] = None
            # Sound rules may leave chain after chain with no form.
            if len(rows) > most or tried - len(rows) > limit("steps"):
                return Forms(list(rows)[:most], more=True)
        if paths.cut not in told:
            told.add(paths.cut)
            tell_of_cut(entry, paths.cut)
        return Forms(rows)

    def wander(self, entry: str, chance: Random) -> list[str]:
        """The forms of one chain, chosen at random. It may be of more rules than are allowed."""
        if entry not in self._stems:
            return []
        (stem, state), affixes = chance.choice(self._stems[entry]), []
        while state in self._arcs and (state not in self._ends or chance.random() < 0.8):
            _, affix, state = chance.choice(self._arcs[state])
            affixes.append(affix)
        return self._surfaces(state[0], ["".join(_in_order(stem, affixes))])

    def _steps(self, place: _Place) -> Iterator[tuple[int, _Affix, _Place]]:
        state, missing = place
        for rule, affix, target in self._arcs.get(state, ()):
            left = missing - {rule} if missing else missing
            if affix.is_generated and (not left or left <= self._ahead(target)):
                yield rule, affix, (target, left)

    def _is_end(self, place: _Place) -> bool:
        return not place[1] and place[0] in self._ends

    def _rules_ahead(self, state: _State) -> set[int]:
        states = closure([state], lambda each: [to for *_, to in self._arcs.get(each, ())])
        return {rule for each in states for rule, *_ in self._arcs.get(each, ())}

    def _surfaces(self, call: int, morphs: Sequence[str]) -> list[str]:
        """With a seam between each two morphs."""
        arc, rules = self._sounds[call]
        if not rules:
            return [normalize("NFC", _SEAM.join(morphs))]
        sounds, most = self._product.sounds, limit("results") + 1
        morph, speller = sounds.morph(arc, rules), Speller(most)
        spellings = {sounds.start(self._product.formed_rules, scoped=True): [""]}
        for lexical in morphs:
            ends = speller.spell(morph, spellings, lexical).items()
            spellings = {sound: [text + _SEAM for text in texts] for sound, texts in ends}
        whole = (
            text[:-1] for at, texts in spellings.items() if sounds.accepts(at) for text in texts
        )
        return shortest((normalize("NFC", text) for text in whole), most)

    def gloss(self, row: Form) -> Gloss | None:
        """One analysis as morphs. A rule with no morph joins the label of the last that has one."""
        ways: list[tuple[str, tuple[_Affix, ...], _State]]
        ways = [(stem, (), state) for stem, state in self._stems.get(row.lemma, ())]
        for tag in row.tags:
            ways = [
                (stem, (*affixes, affix), target)
                for stem, affixes, state in ways
                for rule, affix, target in self._arcs.get(state, ())
                if self._tags[rule] == tag
            ]
        for stem, affixes, state in ways:
            labels, last = [row.lemma], 0
            for tag, affix in zip(row.tags, affixes, strict=True):
                if affix.before or affix.after:
                    last = 0 if affix.before else len(labels)
                    labels.insert(last, tag)
                else:
                    labels[last] += f".{tag}"
            morphs = _in_order(stem, affixes)
            # An insertion at a seam may be on either side. In this order it is with the suffix.
            surfaces = self._surfaces(state[0], morphs) if state in self._ends else []
            for surface in sorted(surfaces, reverse=True):
                if fold(normalize("NFC", surface.replace(_SEAM, ""))) == fold(row.form):
                    lines = _line(surface.split(_SEAM)), _line(morphs), _line(labels)
                    return Gloss(*lines, row)
        return None


def _letters(arc: g.Arc) -> str:
    return "".join(arc.content.symbols) if isinstance(arc.content, g.Letters) else ""


def _in_order(stem: str, affixes: Sequence[_Affix]) -> list[str]:
    prefixes = [affix.before for affix in reversed(affixes) if affix.before]
    return [*prefixes, stem, *(affix.after for affix in affixes if affix.after)]


def _line(morphs: Iterable[str]) -> str:
    """Hyphens part the morphs, so one that an affix brings is not doubled, and a label has none."""
    return "-".join((morph.strip("-") or morph).replace("-", "_") or "Ø" for morph in morphs)
