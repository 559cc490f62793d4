"""The derivations of paths that are found by searching: analyses, formed words and near misses."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache

from tfs.compiler.product import BOUND, Product
from tfs.errors import NotFiniteStateError, suggestion
from tfs.forms import Forms
from tfs.phrases import listing
from tfs.tools.explain.daughters import Misfit, objection, with_any_daughters
from tfs.tools.explain.narrator import Narrator, gaps
from tfs.tools.explain.nearest import Question, regardless_of_rules, with_unknown_stem
from tfs.tools.explain.records import Derivation, Lookups
from tfs.tools.explain.underlying import UNKNOWN_ENTRY, Underlying
from tfs.words.graph import Declaration, Stem

LONGEST = 64  # letters; the search for the nearest paths grows with the cube of a word's length
SHOWN = 3  # of cells that are too many to show, of formed words, and of nearest paths
# How far a path is from a word. A broken rule, a bound cell and a daughter that does not fit are 1.
_UNLICENSED, _UNKNOWN_STEM, _NO_ALIGNMENT = 2, 3, 10**9


class Explainer:
    def __init__(self, narrator: Narrator, product: Product, lookups: Lookups) -> None:
        self.narrator, self.product = narrator, product
        self._generate, self._analyze = lookups.generate, cache(lookups.analyze)
        self.spelling = cache(lambda word: narrator.spelling(product, word))

    def tell(self, word: Underlying, form: str | None = None) -> Derivation:
        """How a path comes by its forms, or by the one `form`, or why it does not."""
        blank = self.narrator.outline(word)
        if unfilled := [*gaps(word)]:
            return blank._replace(
                notes=[f"no realization rule fills {p} in this cell" for p in unfilled]
            )
        try:
            told = self.spelling(word).told(blank, form)
        except NotFiniteStateError:
            rows = self._generate(blank.lemma, blank.tags) if blank.lemma else Forms()
            notes = ["one of its rules is not finite-state, so no change is traced to a rule"]
            forms = [row.form for row in rows if row.tags == blank.tags]
            return blank._replace(forms=forms, more=rows.more, notes=notes)
        if declared := bound(word):
            rule = self.narrator.rule(word, declared.name, declared.location)
            note = f"{rule} declares this cell bound, so it occurs only inside other words"
            return told._replace(forms=[], notes=[*told.notes, note])
        return self._confirmed(told, word, form)

    def _confirmed(self, told: Derivation, word: Underlying, form: str | None) -> Derivation:
        """Without the forms that the graph admits only because it cannot copy or count."""
        doubt = next((sign.doubt for sign in word.signs if sign.doubt), None)
        if doubt is None:
            return told
        rows = (row for one in told.forms for row in self._analyze(one))
        sure = {r.form for r in rows if r.tags == told.tags and told.lemma in (None, r.lemma)}
        wrong = [one for one in told.forms if one not in sure]
        if wrong and (form in wrong or not sure):
            is_copy = "twice" in doubt.text
            text = "the copies of a part must be spelled alike" if is_copy else doubt.text
            told.notes.append(
                f"{text}, which rules out {form if form in wrong else listing(wrong)}"
            )
        return told._replace(
            forms=[one for one in told.forms if one in sure],
            alignments=[one for one in told.alignments if form or one.surface not in wrong],
        )

    def near_misses(self, question: Question) -> list[Derivation]:
        """The paths that come nearest to what was asked, each with what stops it."""
        form = question.form
        if len(form or "") > LONGEST:
            return []
        found: list[tuple[int, Underlying, list[Misfit]]] = []
        least = _NO_ALIGNMENT
        for word in regardless_of_rules(self.product, question, edits=True):
            attempt = self.spelling(word).attempt(form) if form is not None else None
            if attempt and _UNLICENSED * attempt.unlicensed > least:
                break  # they come with the fewest wrong letters first
            found.append((self.distance(word, form), word, []))
            least = min(least, found[-1][0])
        if len(self.product.graph.calls) > 1:
            for word, misfits in with_any_daughters(self.product, question):
                if len(misfits) <= least:
                    found.append((self.distance(word, form) + len(misfits), word, misfits))
                    least = min(least, found[-1][0])
        if form and question.skeletons is None and least + 1 >= _UNKNOWN_STEM:
            found += self._guesses(form)
        found.sort(key=lambda one: one[0])
        paths: dict[object, Derivation] = {}
        for distance, word, misfits in found:
            key = form and str(word), *(self.narrator.name(sign) for sign in word.signs)
            unknown = [*self._unknown(word)]
            if len(paths) < SHOWN and (unknown or distance == found[0][0]) and key not in paths:
                told = self.tell(word, form)
                stops = [*unknown, *(objection(self.narrator, misfit) for misfit in misfits)]
                paths[key] = told._replace(forms=[], notes=[*told.notes, *stops]) if stops else told
        return [*paths.values()]

    def distance(self, word: Underlying, form: str | None) -> int:
        if form is None:
            return bool(bound(word)) + (not self.spelling(word).surfaces)
        attempt = self.spelling(word).attempt(form)
        if attempt is None:
            return _NO_ALIGNMENT
        return bool(bound(word)) + attempt.broken + _UNLICENSED * attempt.unlicensed

    def _guesses(self, form: str) -> list[tuple[int, Underlying, list[Misfit]]]:
        """For the shortest unknown stem, the first class that would do."""
        for word in with_unknown_stem(self.product, form):
            for sign, stem in _unknown_stems(word):
                slots = self.narrator.group(sign).slots
                if not bound(word) and not any(stem in column for column in slots):
                    return [(_UNKNOWN_STEM, word, [])]
        return []

    def _unknown(self, word: Underlying) -> Iterator[str]:
        for sign, stem in _unknown_stems(word):
            lemmas = {
                string: lemma
                for group in self.narrator.groups.values()
                for column in group.slots
                for string, lemma in zip(column, group.lemmas, strict=True)
            }
            if stem in lemmas:
                name = self.narrator.group(sign).name
                yield f"{stem} is a stem of {lemmas[stem]}, but of no entry of the class {name}"
            else:
                yield f"no entry has the stem {stem}{suggestion(stem, lemmas)}"


def bound(word: Underlying) -> Declaration | None:
    """The declaration, if the word's cell occurs only inside other words."""
    declarations = (one for part in word.parts for one in part.arc.facts.declarations)
    return next((one for one in declarations if one.kind == BOUND), None)


def _unknown_stems(word: Underlying) -> Iterator[tuple[Underlying, str]]:
    for sign, part in word.morphs:
        if sign.entry == UNKNOWN_ENTRY and isinstance(part.arc.content, Stem):
            yield sign, "".join(part.lexical or ())
