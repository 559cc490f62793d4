"""Words with daughters: analyzing them, generating them, and finding their lemmas."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from math import inf

from tfs.errors import LimitError
from tfs.forms import Form, Forms
from tfs.limits import limit
from tfs.logic.formula import Formula, Is, disjoin
from tfs.logic.solution import Solution
from tfs.logic.store import Clash
from tfs.logic.survey import Survey
from tfs.rules.regular import BOUNDARY, ZERO
from tfs.rules.scripts import string_of
from tfs.rules.shapes import follow
from tfs.rules.spelling import Request
from tfs.unifier.assembly import Assembly, Word
from tfs.unifier.candidates import Index, Matcher
from tfs.unifier.cells import Cell, Cells
from tfs.unifier.chart import Chart, Lemma, Plan, Question, Signs
from tfs.unifier.forest import Budget, Choice, Tree, Trees, Weight
from tfs.unifier.sieve import Sieve
from tfs.words.allowances import BOUND, CITATION
from tfs.words.entries import Group
from tfs.words.signs import Sign, citation_form

_FAILURES = 30  # trees that may fail before the rules are run over the whole forest
_STEPS_A_SIGN = 25
_TREES_A_ROW = 4  # so many times the limit on results may repeat a row
_FORMATION = 1 / 64  # of a letter: what a formation weighs where the shortest words are wanted


class WordSearch:
    """The words that answer a question, a tree at a time, lightest first.

    Unless `every_tree` is set, a tree is passed over if it only adds a cycle of formations that
    show in no row. `has_passed_over` then says that there are such trees.
    """

    def __init__(
        self,
        formations: Formations,
        question: Question,
        request: Request,
        weight: Callable[[Choice], Weight],
        *,
        every_tree: bool = False,
    ) -> None:
        self._formations, self._cells = formations, formations.cells
        self._question, self._request, self._weight = question, request, weight
        self._every_tree = every_tree
        self._budget = Budget(len(question.word or ""))
        self.has_passed_over = False

    def __iter__(self) -> Iterator[tuple[float, list[Word]]]:
        formations, word, budget = self._formations, self._question.word, self._budget
        matcher = None if word is None else Matcher(word, formations.index)
        roots = Chart(formations.signs, self._question, matcher, budget).roots()
        seen: set[Tree] = set()
        for is_sifted in (False, True):
            if is_sifted:
                roots = Sieve(formations.index.speller, self._cells, roots, word, budget).roots()
            trees, failures = Trees(roots, self._weight, self._is_idle, budget), 0
            for weight, tree in trees:
                words = [] if tree in seen else self._words(tree)
                seen.add(tree)
                if words:
                    if self._question.depth is not None:  # all are wanted, however many
                        budget.renew()
                    self.has_passed_over |= trees.skipped_cycles
                    yield weight, words
                elif (failures := failures + 1) > _FAILURES and not is_sifted:
                    break
            else:
                self.has_passed_over |= trees.skipped_cycles
                return

    def _is_idle(self, choice: Choice, bears_lemma: bool) -> bool:
        if self._every_tree or (bears_lemma and choice.cell.tags):
            return False
        own = (morph for morph in self._cells.script(choice.cell).morphs if not morph.is_daughter)
        return self._question.word is not None or all(m.lexical in ((), (BOUNDARY,)) for m in own)

    def _words(self, tree: Tree) -> list[Word]:
        question = self._question
        try:
            assembly = Assembly(self._cells, tree)
        except Clash:
            self._budget.charge(_STEPS_A_SIGN)
            return []
        self._budget.charge(_STEPS_A_SIGN * len(assembly.trees))
        if not question.admits_bound and assembly.declares(BOUND):
            return []
        if question.tags and not Counter(question.tags) <= Counter(assembly.word_tags):
            return []
        words = assembly.words(self._formations.index.speller, self._request)
        if question.is_for_lemma:
            return words
        return [word for word in words if self._formations.has_its_lemmas(word)]


class Formations:
    """Analyzes and generates formed words: the chart proposes trees, and each is then tested."""

    def __init__(self, cells: Cells, index: Index) -> None:
        self.cells, self.index = cells, index
        self.signs = Signs(cells, self.plans)
        self._theory = cells.theory
        self._citations = lru_cache(4096)(self._citation_forms)

    def analyses(
        self, groups: Sequence[Group], word: str, *, every_tree: bool = False
    ) -> tuple[list[Word], bool]:
        """Those with the fewest formations, up to the limit on results, and whether that is all.

        The limit counts trees if `every_tree` is set, and else rows.
        """
        most, found = limit("results"), list[Word]()
        request = Request(word, most if every_tree else 1, every_tree)
        search = WordSearch(self, Question(groups, word), request, _count, every_tree=every_tree)
        rows: set[object] = set()
        try:
            for tried, (_, words) in enumerate(search):
                rows.add(tried if every_tree else self.row(words[0]))
                if len(rows) > most or tried > most * _TREES_A_ROW:
                    return found, True
                found += words
        except LimitError:
            if not found:
                raise
            return found, True
        return found, search.has_passed_over and bool(found)

    def shortest(self, question: Question) -> Forms:
        """The shortest words, up to the limit on results."""
        most, rows = limit("results"), dict[Form, None]()
        search = WordSearch(self, question, Request(most=most + 1), self._length)
        longest, repeats, more = inf, 0, True
        try:
            for weight, words in search:
                if weight > longest + 1 or repeats > most * _TREES_A_ROW:
                    break
                before = len(rows)
                rows.update(dict.fromkeys(self._rows(question, words)))
                repeats += len(rows) == before
                if len(rows) > most:
                    longest = sorted(len(row.form) for row in rows)[most]
            else:
                more = len(rows) > most
        except LimitError:
            if not rows:
                raise
        return Forms(sorted(rows, key=lambda row: (len(row.form), row.form))[:most], more)

    def to_depth(self, question: Question) -> Forms:
        """All the words that the question's depth allows, with the fewest formations first."""
        most, rows, more = limit("results"), dict[Form, float](), False
        for formations, words in WordSearch(self, question, Request(most=most + 1), _count):
            more |= len(words) > most
            for row in self._rows(question, words[:most]):
                rows.setdefault(row, formations)
        return Forms(sorted(rows, key=lambda row: (rows[row], len(row.form), row.form)), more)

    def paradigm(self, question: Question) -> Forms:
        """The forms of one sign with daughters, in the order of its cells."""
        most, cells, more = limit("results"), dict[Cell, dict[Form, None]](), False
        search = WordSearch(self, question, Request(most=most + 1), self._length)
        for tried, (_, words) in enumerate(search):
            rows = cells.setdefault(words[0].assembly.trees[0].choice.cell, {})
            rows.update(dict.fromkeys(self._rows(question, words)))
            if more := tried > most * _TREES_A_ROW + len(cells):
                break
        forms = Forms(more=more or any(len(rows) > most for rows in cells.values()))
        for cell in sorted(cells, key=lambda cell: cell.solution.rank):
            forms += sorted(cells[cell], key=lambda row: (len(row.form), row.form))[:most]
        return forms

    def _rows(self, question: Question, words: list[Word]) -> list[Form]:
        rows, wanted = map(self.row, words), question.wanted
        return [row for row in rows if not isinstance(wanted, Lemma) or row.lemma == wanted.text]

    def has_word(self, question: Question) -> bool:
        return any(WordSearch(self, question, Request(), _count))

    def solutions(self, question: Question) -> Iterator[Solution]:
        """Whole structures, with the fewest formations first."""
        request = Request(most=limit("results"))
        for _, words in WordSearch(self, question, request, _count, every_tree=True):
            for word in words:
                yield from self.structures(word)

    def structures(self, word: Word) -> Iterator[Solution]:
        lemmas = {sign: self.lemma(word, sign) for sign in _open_lemmas(word.assembly)}
        return word.assembly.solutions(word, lemmas)

    def _length(self, choice: Choice) -> Weight:
        """The letters that a sign adds at the least."""
        slots, letters = dict(enumerate(choice.entry.slots)), 0
        morphs = self.cells.script(choice.cell).morphs
        for morph in morphs:
            string = None if morph.lexical is None else string_of(morph.lexical, slots)
            if string and morph.is_heard:
                letters += sum((symbol, ZERO) not in morph.pairs for symbol in string)
        copies = Counter(morph.daughter for morph in morphs)
        times = tuple(copies[number] for number in range(len(choice.cell.daughters)))
        return Weight(letters + _FORMATION * bool(times), times)

    # Lemmas

    def row(self, word: Word) -> Form:
        return Form(self.lemma(word, 0), word.spelling.surface, word.assembly.word_tags)

    def sign(self, word: Word, number: int = 0) -> Sign:
        assembly, name = word.assembly, self._theory.grammar.features.name
        group, _, cell = assembly.trees[number].choice
        paths = (".".join(map(name, daughter.path)) for daughter in cell.daughters)
        below = (self.sign(word, each) for each in assembly.daughters[number])
        daughters = tuple(zip(paths, below, strict=True))
        head = None if group.strings else cell.head
        lemma = self.lemma(word, number) if head is None else daughters[head][1].lemma
        return Sign(group.name, lemma, assembly.tags(number), daughters, head)

    def lemma(self, word: Word, sign: int) -> str:
        assembly = word.assembly
        while (head := assembly.head(sign)) is not None:
            sign = head
        tree = assembly.trees[sign]
        if tree.choice.group.strings:
            return tree.choice.entry.lemma
        citations = tuple(each.description for each in tree.choice.cell.allowances(CITATION))
        return citation_form(word.form_of(sign), self._citations(Plan.of(tree), citations))

    def has_its_lemmas(self, word: Word) -> bool:
        """Whether each lemma that is a citation form fits what the structure says of it."""
        assembly, words = word.assembly, self._theory.words
        string, survey = self._theory.grammar.hierarchy.string, Survey(assembly.store)
        for sign in _open_lemmas(assembly):
            node = follow(assembly.node(sign), (words.lemma,))
            if node is None or (node.type == words.string and not node.excluded):
                continue
            if survey.verdict(node, Is(string(self.lemma(word, sign)))) is False:
                return False
        return True

    def _citation_forms(self, plan: Plan, citations: tuple[Formula, ...]) -> list[str]:
        """The forms of a tree, standing alone, in its citation cells."""
        described = disjoin(citations) if citations else None
        question = Question(
            [plan.group], wanted=plan, admits_bound=True, described=described, is_for_lemma=True
        )
        forms: list[str] = []
        for _, words in WordSearch(self, question, Request(most=limit("results")), _count):
            assembly = words[0].assembly
            if assembly.declares(CITATION) if citations else not assembly.declares(BOUND):
                forms += [word.spelling.surface for word in words]
            if len(forms) > limit("results") * _TREES_A_ROW:
                break
        return forms

    def plans(self, lemma: str) -> tuple[Plan, ...]:
        """The formed words of which this is the citation form, as *Arbeitszeit* is."""
        question = Question(self.cells.entries.formations, lemma, admits_bound=True)
        plans: dict[Plan, None] = {}
        for tried, (_, words) in enumerate(WordSearch(self, question, Request(lemma), _count)):
            assembly = words[0].assembly
            if assembly.head(0) is None and self.lemma(words[0], 0) == lemma:
                plans[Plan.of(assembly.trees[0])] = None
            if tried > limit("results"):
                break
        return tuple(plans)


def _count(choice: Choice) -> Weight:
    return Weight(bool(choice.cell.daughters), (1,) * len(choice.cell.daughters))


def _open_lemmas(assembly: Assembly) -> Iterator[int]:
    for sign, tree in enumerate(assembly.trees):
        if not tree.choice.group.strings and assembly.head(sign) is None:
            yield sign
