"""Generation and analysis by the unifier."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import cache, lru_cache, partial

from tfs.errors import NoEntryError, TfsError
from tfs.forms import Form, Forms, joined, no_entry, parse_tags
from tfs.limits import exceeded, limit
from tfs.logic.formula import Formula
from tfs.logic.solution import Solution
from tfs.logic.store import Clash
from tfs.progress import tracked
from tfs.rules.ordered.spelling import speller_of
from tfs.rules.scripts import Script
from tfs.rules.spelling import Request, Spelling, surfaces
from tfs.syntax.tdl import parse_term
from tfs.unifier.assembly import Assembly, Word
from tfs.unifier.candidates import Index, Matcher
from tfs.unifier.cells import Cell, Cells, Entry, Guide, Inflection
from tfs.unifier.chart import Lemma, Plan, Question
from tfs.unifier.daughters import embeds_signs
from tfs.unifier.forest import Choice, Tree
from tfs.unifier.formations import Formations
from tfs.words.allowances import BOUND
from tfs.words.entries import Entries, Group
from tfs.words.signs import Sign
from tfs.words.theory import MorphologyTheory

Tags = str | Iterable[str] | None


class Inflector:
    """A lexicon's words. Each class is solved when a question first reaches it, and is then kept.

    A word without daughters is one cell of one entry, and is spelled from that cell's script. The
    others are left to `Formations`.
    """

    def __init__(self, theory: MorphologyTheory, entries: Entries) -> None:
        self.theory = theory
        self.entries = entries
        self.cells = Cells(theory, entries)
        self.speller = speller_of(theory)
        self._index = Index(self.speller)
        self.formations = Formations(self.cells, self._index)
        self._where = cache(lambda text: theory.formula(*parse_term(text)))
        self._may_be_bound = lru_cache(4096)(lambda cell: bool(cell.allowances(BOUND)))
        self._is_started = False

    def _spellings(self, cell: Cell, slots: Sequence[str], request: Request) -> list[Spelling]:
        """The forms of one cell of an entry that has these strings."""
        return self.speller.spellings(self.cells.script(cell), slots, request)

    def has_form(self, group: Group, entry: Entry, where: Formula) -> bool:
        """Whether an entry, in the cells that fit a term, has any form."""
        cells = [cell for cell in entry.inflection.cells if not cell.is_gap]
        if any(
            self._spellings(cell, entry.slots, Request()) for cell in cells if not cell.daughters
        ):
            return True
        question = Question([group], wanted=Plan(group, entry.identity), where=where)
        return any(cell.daughters for cell in cells) and self.formations.has_word(question)

    def formed_words(self, where: Formula) -> Iterator[Solution]:
        """The words with daughters that unify with a term, with the fewest formations first."""
        outlines = ((group, self.cells.outline(group)) for group in self.entries.groups)
        built = (group for group, cell in outlines if cell and embeds_signs(cell.solution.deferred))
        question = Question([*built, *self.entries.formations], where=where, admits_bound=True)
        return self.formations.solutions(question)

    def _tags(self, choice: Choice) -> tuple[str, ...] | None:
        """Those of a word without daughters. None if the cell is no word, but a part of others."""
        cell = choice.cell
        if not self.cells.tags_of_strings and not self._may_be_bound(cell):
            return cell.tags
        try:
            assembly = Assembly(self.cells, Tree(choice))
        except Clash:
            return None
        return None if assembly.declares(BOUND) else assembly.word_tags

    # Generation

    def _no_entry(self, lemma: str) -> TfsError:
        if place := self.entries.nameless.get(lemma.lower()):
            text = f'{lemma} is no entry, since it has no LEMMA; add LEMMA "{lemma}"'
            return NoEntryError(text, place)
        return no_entry(lemma, self.cells.lemmas)

    def _entries(
        self, lemma: str, where: Formula | None, guide: Guide | None
    ) -> Iterator[tuple[Group, Entry]]:
        for group in self.cells.lemmas.get(lemma, ()):
            for inflection in self.inflections_where(group, where, guide):
                yield from (
                    (group, Entry(inflection, n)) for n in inflection.numbers.get(lemma, ())
                )

    def inflections_where(
        self, group: Group, where: Formula | None, guide: Guide | None = None
    ) -> list[Inflection]:
        """A term may narrow an entry to a subclass, unless that could make a formation of it."""
        narrowing = self.formations.signs.narrowing
        return (narrowing.closed if self.entries.formations else narrowing.open)(
            group, where, guide
        )

    def _paradigm(self, entry: Entry, tags: Sequence[str] = ()) -> Forms:
        """The forms of an entry in those of its cells that have no daughters."""
        forms, wanted, slots = Forms(), set(tags), entry.slots
        request = Request(most=limit("results") + 1)
        for cell in entry.inflection.filled() if len(wanted) == len(tags) else ():
            own = (
                None if cell.daughters else self._tags(Choice(entry.inflection.group, entry, cell))
            )
            if own is not None and wanted.issubset(own):
                found, more = surfaces(self._spellings(cell, slots, request))
                forms += [Form(entry.lemma, form, own) for form in found]
                forms.more |= more
        return _distinct([forms])

    def paradigms(
        self,
        lemma: str | None = None,
        tags: Tags = None,
        where: str | None = None,
        depth: int | None = None,
    ) -> Iterator[Forms]:
        """The forms of a lemma, or of each in turn, in the cells that fit the tags and a term.

        If no listed cell fits, they are the shortest formed words that do. With a depth, they are
        all the words of at most so many formations.
        """
        wanted = parse_tags(tags, self.theory.tags.names, repeats=bool(self.entries.formations))
        condition = None if where is None else self._where(where)
        question = Question(self.entries.formations, tags=wanted, where=condition, depth=depth)
        return self._everything(question) if lemma is None else self._of_lemma(lemma, question)

    def forms_of(self, lemma: str) -> Forms:
        try:
            return next(self.paradigms(lemma))
        except NoEntryError:
            return Forms()

    def _of_lemma(self, lemma: str, question: Question) -> Iterator[Forms]:
        plans: tuple[Plan, ...] = ()
        if lemma not in self.cells.lemmas:
            plans = self.formations.plans(lemma) if self.entries.formations else ()
            if not plans:
                raise self._no_entry(lemma)
        cells = self._listed(lemma, question, plans)
        if question.depth is not None or not cells:
            cells = _distinct([cells, self._formed(question._replace(wanted=Lemma(lemma, plans)))])
        yield cells

    def _everything(self, question: Question) -> Iterator[Forms]:
        formed: dict[str, Forms] = {}
        if question.depth is not None:
            every = self._formed(question)
            for row in every:
                formed.setdefault(row.lemma, Forms(more=every.more)).append(row)
        is_wanting = question.depth is None
        for lemma in sorted({*self.cells.lemmas, *formed}):
            forms = _distinct([self._listed(lemma, question), formed.get(lemma, Forms())])
            is_wanting &= not forms
            yield forms
        if is_wanting and self.entries.formations:
            yield self._formed(question)

    def _listed(self, lemma: str, question: Question, plans: Sequence[Plan] = ()) -> Forms:
        """The cells of a lemma's own signs: its entries, or the formations that it cites."""
        guide = Guide(self.theory.tags.formula(question.tags)) if question.tags else None
        found, built = [], [*plans]
        for group, entry in self._entries(lemma, question.where, guide):
            found.append(self._paradigm(entry, question.tags))
            if any(cell.daughters for cell in entry.inflection.cells):
                built.append(Plan(group, entry.identity))
        for plan in built:
            own = question._replace(groups=[plan.group], wanted=plan, depth=None)
            forms = self.formations.paradigm(own)
            found.append(Forms((row for row in forms if row.lemma == lemma), forms.more))
        return _distinct(found)

    def _formed(self, question: Question) -> Forms:
        if not question.groups or question.depth == 0:
            return Forms()
        if question.depth is not None:
            return self.formations.to_depth(question)
        return self.formations.shortest(question) if question.tags or question.where else Forms()

    # Analysis

    def analyze(self, word: str) -> Forms:
        """With the fewest formations first, and then by lemma."""
        listed, builders = self._sources(word)
        rows = [Form(choice.entry.lemma, word, tags) for choice, tags in listed]
        formed, more = self._analyses(builders, word, every_tree=False)
        forms = Forms(dict.fromkeys([*rows, *map(self.formations.row, formed)]), more)
        most = limit("results") if formed else len(forms)
        return Forms(forms[:most], more or len(forms) > most)

    def signs(self, word: str) -> list[Sign]:
        """Each analysis as a tree of signs, up to the limit on results."""
        return list(dict.fromkeys(map(self.formations.sign, self._words(word))))

    def structures(self, word: str) -> Iterator[tuple[Form, Solution]]:
        """Each analysis as one feature structure, with its daughters and its pairs in it."""
        seen = set()
        for each in self._words(word):
            row = self.formations.row(each)
            for solution in self.formations.structures(each):
                if (key := (row, solution.describe().structure)) not in seen:
                    seen.add(key)
                    yield row, solution

    def _words(self, word: str) -> list[Word]:
        listed, builders = self._sources(word)
        request = Request(word, limit("results"), every_alignment=True)
        assemblies = (Assembly(self.cells, Tree(choice)) for choice, _ in listed)
        words = [each for one in assemblies for each in one.words(self.speller, request)]
        return words + self._analyses(builders, word, every_tree=True)[0]

    def _analyses(
        self, groups: list[Group], word: str, *, every_tree: bool
    ) -> tuple[list[Word], bool]:
        if not groups:
            return [], False
        words, more = self.formations.analyses(groups, word, every_tree=every_tree)

        def order(word: Word) -> tuple[object, ...]:
            choices = [tree.choice for tree in word.assembly.trees]
            count = sum(bool(choice.cell.daughters) for choice in choices)
            top, lemma = choices[0], self.formations.lemma(word, 0)
            return count, lemma, groups.index(top.group), top.cell.solution.rank

        return sorted(words, key=order), more

    def _sources(self, word: str) -> tuple[list[tuple[Choice, tuple[str, ...]]], list[Group]]:
        """The cells without daughters of which a word is a form, by lemma and with their tags;
        and the classes and formations that might build it from other words."""
        if len(word) > limit("word"):
            raise exceeded("word", "the word has more than {} symbols")
        matcher, groups = Matcher(word, self._index), self.entries.groups
        guide, found = Guide(fits=partial(_may_be, matcher)), []
        builders: dict[Group, None] = {}
        for group in groups if self._is_started else tracked(groups, "solving classes"):
            for inflection in self.cells.inflections(group, guide):
                choices = list(self._candidates(matcher, group, inflection))
                for choice in sorted(choices, key=lambda choice: choice.entry.number):
                    if choice.cell.daughters:
                        builders[group] = None
                    elif self._spellings(choice.cell, choice.entry.slots, Request(word)):
                        found.append((choice, self._tags(choice)))
        self._is_started = True
        words = [(choice, tags) for choice, tags in found if tags is not None]
        words.sort(key=lambda source: source[0].entry.lemma)
        return words, [*builders, *self.entries.formations]

    def _candidates(self, matcher: Matcher, group: Group, own: Inflection) -> Iterator[Choice]:
        for cell in own.filled():
            ends = matcher.entries(own.group, self.cells.script(cell))
            numbers = ends.get(len(matcher.word), set())
            for number in range(len(own.group.lemmas)) if numbers is None else numbers:
                yield Choice(group, Entry(own, number), cell)


def _may_be(matcher: Matcher, group: Group, script: Script) -> bool:
    return len(matcher.word) in matcher.entries(group, script)


def _distinct(lists: Iterable[Forms]) -> Forms:
    forms = joined(lists)
    return Forms(dict.fromkeys(forms), forms.more)
