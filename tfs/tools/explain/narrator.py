"""An underlying form told as a `Derivation`: where its morphs come from, and their spelling."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache, cached_property
from itertools import chain, islice
from math import inf
from unicodedata import normalize

from tfs.compiler.engines import Engines
from tfs.compiler.product import Product
from tfs.compiler.sounds import UNKNOWN
from tfs.errors import Location
from tfs.limits import limit
from tfs.tools.explain.alignments import Cite, Name, alignment
from tfs.tools.explain.ancestry import Ancestry
from tfs.tools.explain.blame import blame, dilemma
from tfs.tools.explain.cascade import Cascade, Trace
from tfs.tools.explain.records import Alignment, Constituent, Derivation, Level, Rule, Slot
from tfs.tools.explain.search import Attempt, closest
from tfs.tools.explain.underlying import UNKNOWN_ENTRY, Part, Underlying
from tfs.words.entries import Group
from tfs.words.graph import Contest, Daughter, Gap, Stem, Template

_ALIGNED = 10  # forms of one cell
_REMEDIES = 2  # changes to the ordered rules that would give a wrong form
_FORM = "MORPH.FORM"


class Spelling:
    """One underlying form under its rules. `name` names the signs of a formed word."""

    def __init__(
        self, product: Product, word: Underlying, cite: Cite, name: Name | None = None
    ) -> None:
        self.word = word
        self._product, self._cite, self._name = product, cite, name
        self.attempt = cache(self._attempt)

    def _attempt(self, form: str) -> Attempt | None:
        return closest(self._product.automata, self.word, form)

    @cached_property
    def surfaces(self) -> list[str]:
        """Shortest first, and one more than the limit on results allows if there are more."""
        return self.word.surfaces(self._product, limit("results") + 1)

    def cost(self, form: str) -> float:
        """How far the closest alignment is from being admitted."""
        attempt = self.attempt(form)
        return attempt.cost if attempt else inf

    def spells(self, form: str) -> bool:
        if form in self._forms or len(self._forms) == len(self.surfaces):
            return form in self._forms
        attempt = self.attempt(form)  # it may lie beyond the limit on results
        return attempt is not None and attempt.is_admitted

    @cached_property
    def _forms(self) -> list[str]:
        known = (one for one in self.surfaces[: limit("results")] if UNKNOWN not in one)
        return [normalize("NFC", one) for one in known]

    def told(self, blank: Derivation, form: str | None) -> Derivation:
        """With its forms, and the alignments of those, or of the one `form`, or else the blame."""
        given = [form] if form is not None and self.spells(form) else []
        forms = [*dict.fromkeys([*self._forms, *given])]
        aligned = map(self._alignment, forms[:_ALIGNED] if form is None else [form])
        alignments = [one for one in aligned if one]
        more = len(self.surfaces) > len(self._forms)
        told = blank._replace(forms=forms, more=more, alignments=alignments)
        return told if self.surfaces else self._blamed(told)

    def _alignment(self, form: str) -> Alignment | None:
        attempt = self.attempt(form)
        return attempt and self._aligned(self.word, attempt)

    def _blamed(self, told: Derivation) -> Derivation:
        found = blame(self._product, self.word)
        owners = {scope.template: scope.sign for scope in self.word.scopes}
        rules = [*dict.fromkeys(self._cite(rule, owners[rule]) for rule in found.rules)]
        if found.is_misfit:
            return told._replace(notes=[*told.notes, does_not_fit(rules)])
        best = (self._aligned(found.word, one) for _, one in dilemma(self._product, found))
        return told._replace(conflict=rules, alignments=told.alignments or [*best])

    def _aligned(self, word: Underlying, attempt: Attempt) -> Alignment:
        return alignment(word, attempt.steps, self._cite, self._name if word.daughters else None)


class OrderedSpelling(Spelling):
    """A word with ordered rules. Its alignments are those of the cascade's output."""

    def __init__(
        self, product: Product, word: Underlying, cite: Cite, name: Name | None = None
    ) -> None:
        self._cascade = Cascade(product.automata, word)
        super().__init__(self._cascade.product, word, cite, name)
        self._nearest = cache(self._nearest_to)
        self._owners = {scope.template: scope.sign for scope in word.scopes}

    def _below(self, trace: Trace) -> Spelling:
        return Spelling(self._product, trace.word, self._cite, self._name)

    def _nearest_to(self, form: str) -> tuple[Trace, Spelling] | None:
        exact = self._cascade.trace(form)
        ways = (
            (trace, self._below(trace)) for trace in ([exact] if exact else self._cascade.traces)
        )
        return min(ways, key=lambda way: way[1].cost(form), default=None)

    def _attempt(self, form: str) -> Attempt | None:
        way = self._nearest(form)
        return way[1].attempt(form) if way else None

    def _alignment(self, form: str) -> Alignment | None:
        way = self._nearest(form)
        aligned = way[1]._alignment(form) if way else None
        return aligned._replace(levels=self._levels(way[0])) if way and aligned else None

    def _levels(self, trace: Trace) -> tuple[Level, ...]:
        return tuple(
            Level(self._rule(one.rule) if one.rule else None, one.text, one.rule in trace.applied)
            for one in trace.levels
        )

    def _rule(self, template: Template) -> Rule:
        return self._cite(template, self._owners[template])

    def _blamed(self, told: Derivation) -> Derivation:
        if not self._cascade.traces:
            return super()._blamed(told)
        trace = self._cascade.traces[0]
        told, levels = self._below(trace)._blamed(told), self._levels(trace)
        return told._replace(
            alignments=[a._replace(levels=a.levels or levels) for a in told.alignments]
        )

    def told(self, blank: Derivation, form: str | None) -> Derivation:
        told = super().told(blank, form)
        if form is None or form in told.forms:
            return told
        changes = chain(
            (f"without {self._rule(rule)}" for rule in self._cascade.omissions(form)),
            (f"if {a.name} and {b.name} changed places" for a, b in self._cascade.swaps(form)),
        )
        notes = (f"{form} would be its form {change}" for change in islice(changes, _REMEDIES))
        return told._replace(notes=[*told.notes, *notes])


def spelling(product: Product, word: Underlying, cite: Cite, name: Name | None = None) -> Spelling:
    return (OrderedSpelling if word.is_ordered else Spelling)(product, word, cite, name)


def does_not_fit(templates: list[Rule]) -> str:
    names = " and ".join(str(rule) for rule in templates if rule.location)
    return f"the entry's strings do not fit {names or 'what its class says of the form'}"


class Narrator:
    """Names the signs, rules and morphs of a lexicon's words by what is written in its files."""

    def __init__(self, engines: Engines) -> None:
        self.engines = engines
        groups = (*engines.entries.groups, *engines.entries.formations)
        self.groups = {engines.graph_builder.number(group): group for group in groups}
        self._ancestry = cache(lambda group: Ancestry(engines.theory, group.term))

    def group(self, sign: Underlying) -> Group:
        return self.groups[sign.number]

    def lemma(self, sign: Underlying) -> str | None:
        """None for an unknown stem, and for a formation that shares no lemma."""
        source = _lemma_bearers(sign)[0]
        is_listed = source.entry is not None and source.entry != UNKNOWN_ENTRY
        return self.group(source).lemmas[source.entry or 0] if is_listed else None

    def name(self, sign: Underlying) -> str:
        """That of the entry, or of the formation."""
        return (sign.entry is not None and self.lemma(sign)) or self.group(sign).name

    def tags(self, sign: Underlying) -> tuple[str, ...]:
        """The sign's own."""
        tags = {tag for part in sign.parts for tag in part.arc.facts.tags}
        return tuple(sorted(tags, key=[*self.engines.theory.tags.names].index))

    def cite(self, template: Template, sign: Underlying) -> Rule:
        return self.rule(sign, template.name, template.location)

    def rule(self, sign: Underlying, name: str, place: Location | None, text: str = "") -> Rule:
        return Rule(name, place, self._ancestry(self.group(sign)).home(name), text)

    def spelling(self, product: Product, word: Underlying) -> Spelling:
        return spelling(product, word, self.cite, self.name)

    def outline(self, word: Underlying) -> Derivation:
        """All that can be said of a word before its sound rules apply."""
        tags = tuple(tag for sign in _lemma_bearers(word) for tag in self.tags(sign))
        tree, slots = self._constituent("", word), [*self._all_slots("", word)]
        notes = [*dict.fromkeys(self._exemptions(word))]
        blank = Derivation(tags, tree.word_class, tree.location, [], False, slots, [], [], notes)
        return blank._replace(lemma=self.lemma(word), tree=tree if word.daughters else None)

    def _exemptions(self, word: Underlying) -> Iterator[str]:
        """A rule that a sign inherits but does not obey would otherwise be missed in silence."""
        for sign in word.signs:
            for each in (one for part in sign.parts for one in part.arc.facts.declarations):
                if each.rule:
                    by = self.rule(sign, each.name, each.location)
                    yield f"{self.name(sign)} is exempt from {each.rule}, by {by}"

    def _constituent(self, path: str, sign: Underlying) -> Constituent:
        group = self.group(sign)
        place = None if sign.entry == UNKNOWN_ENTRY else group.location(sign.entry or 0)
        lemma = None if sign.entry is None else self.lemma(sign)
        parts = [self._constituent(arc.part, inner) for arc, _, inner in sign.parts if inner]
        return Constituent(path, group.name, lemma, self.tags(sign), str(sign), place, parts)

    def _all_slots(self, prefix: str, sign: Underlying) -> Iterator[Slot]:
        for arc, _, daughter in sign.parts:
            yield from self._all_slots(f"{prefix}{arc.part}.", daughter) if daughter else ()
        yield from (slot._replace(path=prefix + slot.path) for slot in self._slots(sign))

    def _slots(self, sign: Underlying) -> Iterator[Slot]:
        """The named parts of a sign's form, such as MORPH.ENDING, each with what fills it."""
        named: dict[str, list[Part]] = {}
        for part in sign.parts:
            is_guessed = sign.entry == UNKNOWN_ENTRY and isinstance(part.arc.content, Stem)
            if not (part.daughter or is_guessed or part.arc.part in ("", _FORM)):
                named.setdefault(part.arc.part, []).append(part)
        yield from (slot for slot in self._unread(sign) if slot.path not in (*named, _FORM))
        contests: dict[str, list[Contest]] = {}
        for contest in dict.fromkeys(c for part in sign.parts for c in part.arc.facts.contests):
            contests.setdefault(contest.part, []).append(contest)
        lists = (path for arc, _, _ in sign.parts for path in (*arc.wholes, arc.part))
        for path in dict.fromkeys((*(p for p in lists if p in named or p in contests), *contests)):
            parts = named.get(path, [])
            value = _value([p for p in sign.parts if path in (p.arc.part, *p.arc.wholes)])
            for contest in contests.get(path, ()):
                written = zip((*contest.winners, *contest.beaten), contest.texts, strict=True)
                rules = [self.rule(sign, name, place, text) for (name, place), text in written]
                yield Slot(
                    path, value, rules[: len(contest.winners)], rules[len(contest.winners) :]
                )
            if path not in contests:
                sources = (self.rule(sign, a.owner, a.location) for a, *_ in parts if a.owner)
                yield Slot(path, value, [], [], next(sources, None))

    def _unread(self, sign: Underlying) -> Iterator[Slot]:
        """The entry's stem, where no morph is that stem: it is split, or the cell has no form."""
        if sign.entry is None or sign.entry == UNKNOWN_ENTRY:
            return
        read = ["".join(p.lexical or ()) for p in sign.parts if isinstance(p.arc.content, Stem)]
        group = self.group(sign)
        for path, column in zip(group.slot_paths, group.slots, strict=True):
            if not read or (len(read) > 1 and "".join(read) == column[sign.entry]):
                yield Slot(".".join(path), column[sign.entry], [], [])


def _value(parts: list[Part]) -> str | None:
    """The lexical string of the morphs in one list. A stem that is copied counts once."""
    strings = [
        str(daughter) if daughter else "".join(lexical or ())
        for _, lexical, daughter in parts
        if daughter or lexical is not None
    ]
    if not parts or len(strings) < len(parts):
        return None
    is_copied = len({*strings}) == 1 and isinstance(parts[0].arc.content, Stem)
    return strings[0] if is_copied else "".join(strings)


def gaps(word: Underlying) -> Iterator[str]:
    """The parts that no realization rule fills."""
    return (part.arc.part for _, part in word.morphs if isinstance(part.arc.content, Gap))


def _lemma_bearers(word: Underlying) -> list[Underlying]:
    """The signs that bear the word's lemma, from the inside out."""
    for arc, _, daughter in word.parts if word.entry is None else ():
        if daughter and isinstance(arc.content, Daughter) and arc.content.has_lemma:
            return [*_lemma_bearers(daughter), word]
    return [word]
