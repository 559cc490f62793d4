"""Interlinear glosses after the Leipzig rules, read off the alignment of a word's tapes."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cache
from typing import NamedTuple
from unicodedata import normalize

from tfs.compiler.derivations import Derivation, is_boundary
from tfs.compiler.gloss_stems import GlossedMorph, folded, stem_of
from tfs.compiler.listing import FEW_CELLS, Entry, cells, count_cells
from tfs.compiler.product import Inflection
from tfs.compiler.sounds import is_mark
from tfs.compiler.words import Words
from tfs.forms import Form
from tfs.rules.regular import BOUNDARY
from tfs.words.graph import WORD, Arc, Stem

_NUMBERS = ("SG", "DU", "PL")  # Leipzig rule 5 writes them after a person without a full stop

_Cell = tuple[str, ...]
_Affix = tuple[bool, str]  # whether it is a prefix, and its underlying form


class _Use(NamedTuple):
    """Of an affix, or of a whole paradigm: its number of cells, and the tags that they all have."""

    cells: int = 0
    tags: frozenset[str] = frozenset()

    def joined(self, other: _Use) -> _Use:
        both = self.cells and other.cells
        return _Use(
            self.cells + other.cells, self.tags & other.tags if both else self.tags | other.tags
        )

    def then(self, other: _Use) -> _Use:
        return _Use(self.cells * other.cells, self.tags | other.tags)


class Gloss(NamedTuple):
    """An analysis in three lines, such as `bet-est`, `bet-st` and `beten-2SG`."""

    surface: str
    underlying: str
    gloss: str
    analysis: Form

    def __str__(self) -> str:
        return f"{self.surface}\n{self.underlying}\n{self.gloss}"


class Glosser:
    def __init__(self, words: Words) -> None:
        self._words = words
        self._product = words.product
        self._uses: dict[object, dict[_Affix, _Use]] = {}
        self._listed = cache(self._listed_cells)
        self._arc_uses = cache(self._uses_of_arcs)

    def glosses(self, word: str, lemmas: Iterable[str] | None = None) -> list[Gloss]:
        """One for each tree of signs. `lemmas` is as for `Words.derivations`."""
        found = self._words.derivations(word, lemmas=lemmas).derivations
        return list(dict.fromkeys(map(self._gloss, found)))

    def _gloss(self, derivation: Derivation) -> Gloss:
        morphs, unspoken = _morphs(derivation), []
        for sign in reversed(derivation.signs()):
            own = [morph for morph in morphs if morph.sign == id(sign)]
            is_listed = sign is derivation and not sign.daughters
            if left := self._label(sign, own, is_listed):
                within = {id(inner) for inner in sign.signs()}
                last = own or [morph for morph in morphs if morph.sign in within] or morphs
                unspoken.append((last[-1], left))
        for morph in morphs if derivation.daughters else ():
            morph.label = morph.label or morph.underlying  # a linking element may have no tag
        for morph, label in unspoken:
            morph.label = ".".join(filter(None, (morph.label, label)))
        return Gloss(
            normalize("NFC", "-".join(morph.surface or "Ø" for morph in morphs)),
            normalize("NFC", "-".join(morph.underlying or "Ø" for morph in morphs)),
            "-".join(morph.label for morph in morphs if morph.label),
            self._words.row(derivation),
        )

    def _label(self, sign: Derivation, morphs: list[GlossedMorph], is_listed: bool) -> str:
        """Label a sign's own morphs. Returns the label of the tags that have no affix."""
        number, tags = sign.inflection.number, _parts(sign.tags)
        if sign.entry is not None:
            self._find_stem(sign, morphs)
        affixes = [morph for morph in morphs if not morph.is_stem]
        if is_listed and sign.entry is not None and (listed := self._listed(number)):
            paradigm = _of_cells(
                tags for inflection, tags in listed if inflection.readings(sign.entry)
            )
            known = self._affix_uses(sign, morphs) if len(affixes) > 1 else {}
            uses = [known.get(affix, _Use()) for affix in _affixes(morphs)]
        else:
            paradigm, by_arc = self._arc_uses(number)
            uses = [
                by_arc.get(_name(morph.arcs[-1]), _Use()) if morph.arcs else _Use()
                for morph in affixes
            ]
        if sign.entry is None:
            tags, affixes, uses = _derived(sign, paradigm, affixes, uses)
        labels = _labels(_glossed_tags(tags, paradigm.tags, bool(affixes) and is_listed), uses)
        for morph, label in zip(affixes, labels, strict=False):
            morph.label = label
        return "" if affixes else labels[0]

    def _find_stem(self, sign: Derivation, morphs: list[GlossedMorph]) -> None:
        lemma = self._words.lemma(sign)
        own = self._listed(sign.inflection.number)
        rows = [
            folded(BOUNDARY.join((*strings, ""))).split(BOUNDARY)
            for number, entry in self._words.entries[lemma]
            if [tags for _, tags in self._listed(number)] == [tags for _, tags in own]
            for inflection in self._product.inflections(WORD, number)
            for strings in inflection.readings(entry)
        ]
        for morph in stem_of(morphs, folded(lemma), rows or [[]]) if morphs else ():
            morph.is_stem, morph.label = True, lemma

    def _listed_cells(self, number: int) -> list[tuple[Inflection, _Cell]]:
        """None, if the class has too many to list."""
        if count_cells(self._product.inflections(WORD, number)) > FEW_CELLS:
            return []
        return [(cell.inflection, _parts(cell.tags)) for cell in cells(self._product, number)]

    def _affix_uses(self, sign: Derivation, morphs: list[GlossedMorph]) -> dict[_Affix, _Use]:
        """The cells in which each affix stands. Lemmas that inflect alike share the answer, if
        their entries give the same affixes of their own."""
        lemma = self._words.lemma(sign)
        entries: Sequence[Entry] = self._words.entries[lemma]
        own = (morph.underlying for morph in morphs if morph.in_slot and not morph.is_stem)
        key = (*(number for number, _ in entries), *own)
        if key not in self._uses:
            uses: dict[_Affix, _Use] = {}
            firsts = {form.tags: form for form in reversed(self._words.lister.forms(entries))}
            classes = sorted({number for number, _ in entries})
            for form in firsts.values():
                for other in self._words.analyzer.derivations(form.form, classes=classes)[0]:
                    if not other.daughters and self._words.row(other) == form:
                        self._find_stem(other, parts := _morphs(other))
                        for affix in _affixes(parts):
                            use = _of_cells([_parts(form.tags)])
                            uses[affix] = uses.get(affix, _Use()).joined(use)
            self._uses[key] = uses
        return self._uses[key]

    def _uses_of_arcs(self, number: int) -> tuple[_Use, dict[object, _Use]]:
        """The same from a class's graph, for a paradigm too large to list and for formed words."""
        whole = _Use()
        uses: dict[object, _Use] = {}
        calls = range(len(self._product.graph.calls))
        for inflection in (
            each for call in calls for each in self._product.inflections(call, number)
        ):
            after = _uses_after(inflection)
            before = {inflection.start.state: _Use(1)}
            for state in reversed(after):
                for arc in inflection.paradigm.arcs[state]:
                    so_far = before[state].then(_Use(1, frozenset(_parts(arc.facts.tags))))
                    before[arc.target] = before.get(arc.target, _Use()).joined(so_far)
                    use = so_far.then(after[arc.target])
                    uses[_name(arc)] = uses.get(_name(arc), _Use()).joined(use)
            whole = whole.joined(after[inflection.start.state])
        return whole, uses


def _uses_after(inflection: Inflection) -> dict[int, _Use]:
    """The paths from each state to an exit. A state comes after all those that it leads to."""
    after: dict[int, _Use] = {}

    def visit(state: int) -> _Use:
        if state not in after:
            use = _Use(state in inflection.answers)
            for arc in inflection.paradigm.arcs[state]:
                use = use.joined(_Use(1, frozenset(_parts(arc.facts.tags))).then(visit(arc.target)))
            after[state] = use
        return after[state]

    visit(inflection.start.state)
    return after


def _name(arc: Arc) -> object:
    return arc.part, arc.content


def _parts(tags: Sequence[str]) -> _Cell:
    """V.PTCP is a V, and so does not make V a tag that varies."""
    return tuple(".".join(tags).split(".")) if tags else ()


def _of_cells(cells: Iterable[_Cell]) -> _Use:
    use = _Use()
    for tags in cells:
        use = use.joined(_Use(1, frozenset(tags)))
    return use


def _morphs(derivation: Derivation) -> list[GlossedMorph]:
    """What a boundary surfaces as goes with the morph after it."""
    morphs = [GlossedMorph(sign=id(derivation))]
    for sign, step in derivation.morphs():
        for lexical, surface in step.pairs:
            if is_boundary(lexical, surface):
                morphs.append(GlossedMorph(surface=surface, sign=id(sign)))
            elif not is_mark(lexical):
                if lexical and morphs[-1].underlying and morphs[-1].sign != id(sign):
                    morphs.append(GlossedMorph())
                morph = morphs[-1]
                morph.underlying += lexical
                morph.surface += surface
                if lexical:
                    morph.sign = id(sign)
                    morph.in_slot |= isinstance(step.arc.content, Stem)
                    morph.arcs.append(step.arc)
    return [morph for morph in morphs if morph.underlying or morph.surface] or morphs[:1]


def _affixes(morphs: list[GlossedMorph]) -> list[_Affix]:
    stem = max((index for index, morph in enumerate(morphs) if morph.is_stem), default=0)
    return [(i < stem, morph.underlying) for i, morph in enumerate(morphs) if not morph.is_stem]


def _derived(
    sign: Derivation, paradigm: _Use, affixes: list[GlossedMorph], uses: list[_Use]
) -> tuple[_Cell, list[GlossedMorph], list[_Use]]:
    """Label the affixes that are in every cell of a formation, and return the inflection.

    They show what the formation adds to its daughter's tags, as *-bar* adds ADJ, or else its name.
    A compound does not repeat the number of its head.
    """
    place = sign.lemma_from
    inner = set(_parts(sign.daughters[place][1].tags)) if place is not None else set()
    added = [tag for tag in _parts(sign.tags) if tag in paradigm.tags and tag not in inner]
    others = []
    for morph, use in zip(affixes, uses, strict=True):
        if use.tags <= paradigm.tags:
            morph.label = _label(added) or sign.inflection.word_class.name
        else:
            others.append((morph, use))
    tags = tuple(tag for tag in _parts(sign.tags) if others or tag not in inner)
    return tags, [morph for morph, _ in others], [use for _, use in others]


def _glossed_tags(tags: _Cell, constant: frozenset[str], has_affix: bool) -> list[str]:
    """Those that vary in the paradigm, and the number that goes with a person."""
    shown = set(tags) - constant
    if any(tag.isdecimal() for tag in shown):
        shown.update(tag for tag in tags if tag.upper() in _NUMBERS)
    if has_affix and not shown:  # a paradigm of one cell, whose first tag is the part of speech
        return [*tags[1:]] or [*tags]
    return [tag for tag in tags if tag in shown]


def _labels(tags: list[str], uses: list[_Use]) -> list[str]:
    """A label for each affix, from the cells that it stands in; or one for a word without any.

    A tag goes to the commonest affix that is never without it, or else to the last. An affix that
    gets none repeats its neighbour's, as the halves of a circumfix do.
    """
    shares: list[list[str]] = [[] for _ in uses or [_Use()]]
    for tag in tags:
        signs = [place for place, use in enumerate(uses) if tag in use.tags]
        shares[max(signs, key=lambda place: uses[place].cells, default=-1)].append(tag)
    labelled = [index for index, share in enumerate(shares) if share] or [0]
    nearest = (min(labelled, key=lambda i: abs(i - index)) for index in range(len(shares)))
    return [_label(shares[index]) for index in nearest]


def _label(tags: list[str]) -> str:
    persons = [tag for tag in tags if tag.isdecimal()]
    numbers = [tag for tag in tags if tag.upper() in _NUMBERS]
    if len(persons) == len(numbers) == 1:
        tags = [tag + numbers[0] if tag in persons else tag for tag in tags if tag not in numbers]
    return ".".join(tags)
