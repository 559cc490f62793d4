"""A word or an analysis of a lexc lexicon, traced through its entries, flags and rules."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cached_property
from unicodedata import normalize

from tfs.analyses import TAG_END, TAG_START, Analysis, plain, tag_name
from tfs.compiler.continuations.walk import Row, morphs_of
from tfs.compiler.lexc_analyzer import Analyzer
from tfs.compiler.product import Product
from tfs.compiler.sounds import UNKNOWN
from tfs.errors import TfsError, suggestion
from tfs.graphs import closure
from tfs.phrases import listing
from tfs.rules.splitting import FLAG
from tfs.rules.twolc.rules import ALPHABET
from tfs.syntax.lexc import ANALYSIS, GENERATION, WORD_END, ContinuationClass
from tfs.tools.explain.alignments import alignment
from tfs.tools.explain.lexc_search import Nearest, Trail, Walk
from tfs.tools.explain.narrator import Spelling
from tfs.tools.explain.records import Alignment, Continuation, Derivation, Rule
from tfs.tools.explain.search import Step
from tfs.tools.explain.subjects import Account
from tfs.tools.explain.underlying import Part, Underlying
from tfs.tools.lexc_paths import entry_text, location, rows_of, sides
from tfs.words.flags import Flag, Values, apply
from tfs.words.graph import Template
from tfs.words.lexc.builder import build_graph

_SHOWN, _NEAR = 10, 3  # paths that succeed, and that fail
_TAG = re.compile(f"{TAG_START}([^{TAG_END}]*){TAG_END}")
_ONLY = {ANALYSIS: "analysis", GENERATION: "generation"}

Told = tuple[list[Derivation], list[str]]


class LexcExplainer:
    def __init__(self, analyzer: Analyzer) -> None:
        """A class that is not defined becomes an empty one, so that a path can die in it."""
        analyzer.require_sound()
        tree, self._analyzer = analyzer.tree, analyzer
        known = {*tree.classes, WORD_END}
        named = {e.continuation: e for e in tree.entries() if e.continuation not in known}
        self._undefined = {name: ContinuationClass(name, e.location) for name, e in named.items()}
        tree = replace(tree, classes={**tree.classes, **self._undefined})
        self._classes = [WORD_END, *tree.classes]
        self._walker = Nearest(build_graph(tree, analyzer.rules), analyzer.automata)
        self._product = Product(self._walker.product.graph, analyzer.automata)

    def explain(self, subject: str, tags: str | Iterable[str] | None, form: str | None) -> Account:
        """The subject is a word, an analysis, or a lemma whose tags follow."""
        if not tags and form is None:
            if self._has_tag(subject) and not self._analyzer_knows(subject):
                return self.of_analyses(subject, [subject], None)
            told = self.of_word(subject)
            if any(each.forms for each in told.derivations):
                return told
            walk = self._walker.of_analysis(subject)
            return self.of_analyses(subject, [subject], None) if walk.whole else told
        wanted = tags if isinstance(tags, str) else ";".join(tags or ())
        if not wanted:
            return self.of_analyses(subject, [subject], form)
        written = self._written(wanted)
        if form is None and (written is None or self._has_tag(subject)):
            return self.of_analyses(subject, [subject], wanted)
        if written is None:
            names = [*map(tag_name, self._tags)]
            unknown = next(each for each in _words(wanted) if self._written(each) is None)
            raise TfsError(f"there is no tag {unknown}{suggestion(unknown, names)}")
        analyses = [subject + "".join(written)]
        if not self._walker.of_analysis(analyses[0]).whole:
            analyses = self._reordered(subject, written) or analyses
        return self.of_analyses(f"{subject} {wanted}", analyses, form)

    def of_word(self, word: str) -> Account:
        text = normalize("NFD", word)
        walk = self._walker.of_word(text)
        shown = walk.whole[: _SHOWN if walk.is_exact else _NEAR]
        if walk.has_leak:
            spelled = ((self._outline(trail, ANALYSIS), self._spelling(trail)) for trail in shown)
            return Account("analysis", word, word, [_told(*each, word) for each in spelled], [])
        told = [self._of_word(trail, word, is_exact=walk.is_exact) for trail in shown]
        if told and not any(one.violations for each in told for one in each.alignments):
            return Account("analysis", word, word, told, _more(walk))
        # A path that breaks a rule may fit by chance, while the right entry is missing.
        stopped, notes = self._dead_ends(walk, text, ANALYSIS)
        if told and stopped:
            notes = [f"if no rule is broken, {stopped[0].notes[-1]}", *notes]
        return Account("analysis", word, word, told or stopped, notes)

    def of_analyses(self, subject: str, analyses: list[str], form: str | None) -> Account:
        told: list[Derivation] = []
        notes: list[str] = []
        for analysis in analyses:
            walk = self._walker.of_analysis(analysis)
            if not walk.whole:
                paths, hints = self._dead_ends(walk, analysis, GENERATION)
                told, notes = told + paths, notes + hints
                continue
            spelled = [(trail, self._spelling(trail)) for trail in walk.whole]
            if form is not None:
                right = [each for each in spelled if form in _forms(each[1])]
                spelled = right or sorted(spelled[:_SHOWN], key=lambda e: e[1].cost(form))[:1]
            spelled = [each for each in spelled if each[1].surfaces] or spelled[:_NEAR]
            told += (_told(self._outline(t, GENERATION), s, form) for t, s in spelled[:_SHOWN])
            notes += _more(walk) if form is None else ()
        return Account("entry", subject, form, told, notes)

    # The subject

    @cached_property
    def _tags(self) -> list[str]:
        arcs = (arc for row in self._walker.paradigm.arcs for arc in row)
        return [*dict.fromkeys(_TAG.findall("".join("".join(morphs_of(a).analyses) for a in arcs)))]

    def _has_tag(self, text: str) -> bool:
        """A misspelled tag counts too, if it has the shape of a real one."""
        shapes = {tag[0] for tag in self._tags} & set("+<[")
        is_like = any(re.search(rf".{re.escape(shape)}\w", text) for shape in shapes)
        return is_like or any(tag in text for tag in self._tags)

    def _analyzer_knows(self, word: str) -> bool:
        return self._walker.of_word(normalize("NFD", word)).is_exact

    def _written(self, text: str) -> list[str] | None:
        """Tags as the file writes them, or None if one of them is no tag."""
        names = {tag_name(tag).casefold(): tag for tag in self._tags}
        names |= {name: tag for tag in self._tags for name in (tag_name(tag), tag)}
        found = [names.get(each) or names.get(each.casefold(), "") for each in _words(text)]
        return found if all(found) else None

    def _reordered(self, lemma: str, tags: list[str]) -> list[str]:
        """The shortest analyses of a lemma that have these tags in any order, among others."""
        try:
            forms = next(self._analyzer.words.paradigms(lemma, [*map(tag_name, tags)]))
        except TfsError:
            return []
        rows = [row for row in forms if isinstance(row, Analysis)]
        fewest = min((len(row.tags) for row in rows), default=0)
        return [*dict.fromkeys(row.analysis for row in rows if len(row.tags) == fewest)][:_NEAR]

    # Whole paths

    def _of_word(self, trail: Trail, word: str, *, is_exact: bool) -> Derivation:
        steps = [
            Step(at, (below, below) if above == UNKNOWN else (above, below))
            for at, each in enumerate(trail)
            for above, below in each.pairs
        ]
        spelling = self._spelling(trail)
        told = self._outline(trail, ANALYSIS)
        aligned = _brief([alignment(spelling.word, steps, _cite)])
        forms = [] if told.notes else _forms(spelling)
        if is_exact:
            forms = [*dict.fromkeys([*forms, word])]
        return told._replace(forms=forms, alignments=aligned)

    def _spelling(self, trail: Trail) -> Spelling:
        parts = []
        for row, piece, pairs, _ in trail:
            letter = next((below for above, below in pairs if above == UNKNOWN), None)
            letter = letter or (piece if piece != row.analysis else "?")
            symbols = row.morphs.symbols(row.number)
            parts.append(Part(row.arc, tuple(letter if s == UNKNOWN else s for s in symbols)))
        return Spelling(self._product, Underlying(self._walker.start.rules, tuple(parts)), _cite)

    def _outline(self, trail: Trail, direction: int) -> Derivation:
        """The entries of a path. The notes are its faults, other than broken rules."""
        row = Analysis.of("".join(each.piece for each in trail), "")
        stem = next(
            (e.row for e in trail if _TAG.sub("", e.piece)), trail[0].row if trail else None
        )
        name, place = (stem.arc.part, location(stem)) if stem else (self._root, None)
        notes = [*dict.fromkeys(self._faults([each.row for each in trail], direction))]
        told = Derivation(row.tags, name, place, [], False, [], [], [], notes, row.lemma)
        return told._replace(entries=[*self._entries(trail)])

    @property
    def _root(self) -> str:
        return self._classes[self._walker.start.state]

    def _entries(self, trail: Trail) -> Iterator[Continuation]:
        """The steps of a regular expression are one entry."""
        upper, lower, flags = "", "", tuple[str, ...]()
        for at, (row, piece, pairs, _) in enumerate(trail, 1):
            letter = next((below for above, below in pairs if above == UNKNOWN), plain(piece))
            lexical = "".join(row.morphs.symbols(row.number)).replace(UNKNOWN, letter or "?")
            upper, lower = upper + plain(piece), lower + lexical
            flags += tuple(map(str, row.morphs.flags))
            if row.arc.target < len(self._classes) or at == len(trail):
                yield Continuation(row.arc.part, upper, lower, flags, location(row))
                upper, lower, flags = "", "", ()

    def _faults(self, rows: list[Row], direction: int) -> Iterator[str]:
        values: Values = ()
        setters: dict[str, tuple[Flag, Row]] = {}
        for row in rows:
            if not (serves := self._walker.serves[row.morphs]) & direction:
                mark = "Dir/LR" if serves == ANALYSIS else "Dir/RL"
                yield f"the entry at {location(row)} serves only {_ONLY[serves]}: it has {mark}"
            for flag in row.morphs.flags:
                if (after := apply([flag], values)) is None:
                    why = _held(flag.feature, setters.get(flag.feature))
                    yield f"{flag} in {row.arc.part} ({location(row)}) fails: {why}"
                    continue
                if after != values or flag.operator in "PNC":
                    setters[flag.feature] = flag, row
                values = after

    # Paths that die

    def _dead_ends(self, walk: Walk, text: str, direction: int) -> Told:
        """Each path is shown up to its last letters, with all the classes that may follow."""
        ways: dict[tuple[object, ...], tuple[Trail, list[int]]] = {}
        for trail in walk.furthest:
            end = trail[-1].end if trail else 0
            read = next((at for at, each in enumerate(trail, 1) if each.end == end), 0) * bool(end)
            key = tuple((each.row.morphs, each.row.number) for each in trail[:read])
            state = trail[-1].row.arc.target if trail else self._walker.start.state
            ways.setdefault(key, (trail[:read], []))[1].append(state)
        told, hints = [], [*self._hints(walk, text, direction)]
        for trail, states in [*ways.values()][:_NEAR]:
            if not trail:
                return [], [*self._stopped(trail, states, text), *hints]
            path = self._outline(trail, direction)
            told.append(path._replace(notes=[*path.notes, *self._stopped(trail, states, text)]))
        return told, hints

    def _stopped(self, trail: Trail, states: list[int], text: str) -> Iterator[str]:
        end = trail[-1].end if trail else 0
        done, rest = (normalize("NFC", part) for part in (text[:end], text[end:]))
        names = [self._classes[state] for state in states if 0 < state < len(self._classes)]
        defined = [name for name in names if name not in self._undefined]
        places = f"{defined[0]}{' or the classes after it' * (len(defined) > 1)}" if defined else ""
        after = f"the path gets as far as {done}, but " if done else ""
        if trail and trail[-1].row.arc.target >= len(self._classes):
            wanted = f"go on with {rest}" if rest else "end there"
            yield f"{after}the regular expression at {location(trail[-1].row)} cannot {wanted}"
        elif not rest:
            if self._walker.exit in states:
                yield f"{after}a rule does not let the word end there"
            else:
                yield f"{after}the word cannot end there" + (places and f": it goes on in {places}")
        elif places:
            yield f"{after}no entry of {places} {'goes on with' if done else 'begins'} {rest}"
        elif not names:
            yield f"{after}the word ends there, and {rest} is left over"
        for name in (name for name in names if name in self._undefined):
            hint = suggestion(name, set(self._classes) - set(self._undefined))
            yield f"it leads to {name}, and there is no LEXICON {name}{hint}"

    def _hints(self, walk: Walk, text: str, direction: int) -> Iterator[str]:
        """Entries that have what is missing, in classes that the path cannot reach."""
        walker, trail = self._walker, walk.furthest[0]
        end = trail[-1].end if trail else 0
        arcs = walker.paradigm.arcs
        reached = closure([walker.start.state], lambda state: (a.target for a in arcs[state]))
        found: list[tuple[int, int, Row]] = []
        for state, arc in ((s, a) for s in range(len(self._classes)) for a in arcs[s]):
            for row in rows_of(arc):
                string = sides(row)[direction == ANALYSIS]
                string = normalize("NFD", string) if direction == ANALYSIS else string
                is_tag = direction == GENERATION and row.analysis.startswith(TAG_START)
                if state not in reached and len(string) > end and text.startswith(string):
                    found.append((len(text) + len(string), state, row))
                elif is_tag and end and text.startswith(string, end):
                    found.append((len(string), state, row))
        if found:
            longest = max(size for size, _, _ in found)
            best = [(state, row) for size, state, row in found if size == longest]
            state, row = next((each for each in best if each[0] in reached), best[0])
            why = "cannot follow there" if state in reached else f"{self._root} never leads to"
            others = [*dict.fromkeys(r.arc.part for _, r in best if r.arc.part != row.arc.part)]
            also = f"; it is also in {listing(others)}" if others else ""
            where = f"{row.arc.part} ({location(row)})"
            yield f"{entry_text(row)} is an entry of {where}, which {why}{also}"
        elif direction == GENERATION and (hint := self._misspelled(text, end)):
            yield hint

    def _misspelled(self, analysis: str, end: int) -> str:
        for word in _words(analysis):
            if (
                word[0] in "+<["
                and word not in self._tags
                and analysis.find(word) + len(word) > end
            ):
                return f"there is no tag {word}{suggestion(word, self._tags)}"
        lemma = re.split(r"(?<=.)[<+[]", analysis)[0]
        near = [each for each in self._analyzer.words.lemmas if each[:1] == lemma[:1]]
        is_missing = end < len(lemma) and lemma not in near
        return f"there is no entry {lemma}{suggestion(lemma, near)}" * is_missing


def _cite(rule: Template, _: Underlying) -> Rule:
    return Rule(rule.name, rule.location)


def _told(path: Derivation, spelling: Spelling, form: str | None) -> Derivation:
    """A path with its forms, or with why it has none or not this one."""
    if path.notes:
        return path
    exact = next((each for each in spelling.surfaces if _unflagged(each) == form), form)
    told = spelling.told(path, exact)
    forms = [*dict.fromkeys(map(_unflagged, told.forms))]
    return told._replace(forms=forms, alignments=_brief(told.alignments))


def _brief(alignments: Iterable[Alignment]) -> list[Alignment]:
    """Only those in which something happens. What only the Alphabet asks for needs no reason."""
    return [
        one._replace(changes=[c for c in one.changes if {r.name for r in c.rules} != {ALPHABET}])
        for one in alignments
        if one.changes or one.violations
    ]


def _words(tags: str) -> list[str]:
    return re.findall(r"<[^<>]+>|\[[^][]+\]|\+?[^<[+;\s]+", tags)


def _unflagged(form: str) -> str:
    return normalize("NFC", FLAG.sub("", form))


def _forms(spelling: Spelling) -> list[str]:
    return [*dict.fromkeys(map(_unflagged, spelling.surfaces))]


def _held(feature: str, setter: tuple[Flag, Row] | None) -> str:
    if setter is None:
        return f"nothing before it sets {feature}"
    flag, row = setter
    what = {"C": "cleared", "N": f"set to anything but {flag.value}"}
    done = what.get(flag.operator, f"set to {flag.value}")
    return f"{feature} was {done} by {flag} in {row.arc.part} ({location(row)})"


def _more(walk: Walk) -> list[str]:
    is_cut = walk.is_exact and len(walk.whole) > _SHOWN
    return ["there are more paths; tfs analyze and tfs generate list their words"] * is_cut
