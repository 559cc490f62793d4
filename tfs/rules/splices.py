"""Splices, such as `/ #stem %+ #ending /`: the concatenation of lists, as a recursive type.

The type is Prolog's `append`. It stands on a hidden node that points to the whole and to each part,
so the user's structures show nothing of it.
"""

from __future__ import annotations

from collections.abc import Iterator

from tfs.errors import TfsError
from tfs.logic.formula import All, Defined, Either, Formula, Has, Is, Origin, Path, Same
from tfs.logic.references import subterms
from tfs.logic.theory import Theory
from tfs.rules.templates import subexpressions
from tfs.rules.vocabulary import Vocabulary
from tfs.syntax import expressions as x
from tfs.syntax import terms
from tfs.syntax.terms import Term


def spliced_tags(template: terms.Template) -> Iterator[str]:
    return (e.key for e in subexpressions(template.expression) if isinstance(e, x.Splice))


def joined_features(term: Term | None) -> Iterator[tuple[str, str]]:
    """The features that a term makes lists, each with the feature of the whole list.

    In `[ STEM #s, FORM / #s %+ e / ]` they are STEM and FORM, both with FORM. A feature that
    shares its value with INPUT, as FORM does in the paper's (18), comes with INPUT.
    """
    rows = [
        (path[-1], part)
        for avm, _ in subterms(term)
        if isinstance(avm, terms.Avm)
        for path, value, _ in avm.rows
        for part, _ in subterms(value, same_node=True)
    ]
    inputs = {tag.key for feature, tag in rows if feature == "INPUT" and isinstance(tag, terms.Tag)}
    yield from ((f, "INPUT") for f, tag in rows if isinstance(tag, terms.Tag) and tag.key in inputs)
    for whole, template in rows:
        if isinstance(template, terms.Template) and (tags := set(spliced_tags(template))):
            yield whole, whole
            for feature, part in rows:
                if isinstance(part, terms.Tag) and part.key in tags:
                    yield feature, whole


def not_negatable(origin: Origin | None) -> TfsError:
    return TfsError(
        "a template that splices in a #tag cannot stand under !; "
        "name the states in a template and complement that, as in / ~[A B] /",
        origin and origin.location,
    )


class Splice(Defined):
    """Holds of a hidden node whose `whole` is its `count` parts, one after the other."""

    __slots__ = ("count",)
    count: int

    def negated(self) -> Formula:
        raise not_negatable(self.origin)


class Splices:
    """The hidden features of splices, and one `Splice` type for each number of parts."""

    def __init__(self, theory: Theory, words: Vocabulary) -> None:
        self._words = words
        self.whole, self._part, self._others, self._step = (
            theory.hidden_feature() for _ in range(4)
        )
        self._types: dict[tuple[int, Origin | None], Splice] = {}

    def part(self, index: int) -> Path:
        return (*[self._others] * index, self._part)

    def of(self, count: int, origin: Origin | None) -> Splice:
        if (count, origin) not in self._types:
            splice = Splice(None, lambda: self._body(count, origin), origin)
            splice.count = count
            self._types[count, origin] = splice
        return self._types[count, origin]

    def _body(self, count: int, origin: Origin | None) -> Formula:
        whole, part, others, step = self.whole, self._part, self._others, self._step
        if count == 1:
            return Same((part,), (whole,), origin)
        null, first, rest = self._words.need_lists(origin and origin.location)
        part_ends = (
            Has(part, Is(null, origin)),
            Same((others, whole), (whole,), origin),
            Has(others, self.of(count - 1, origin)),
        )
        part_goes_on = (
            Same((part, first), (whole, first), origin),
            Same((step, part), (part, rest), origin),
            Same((step, whole), (whole, rest), origin),
            Same((step, others), (others,), origin),
            Has(step, self.of(count, origin)),
        )
        return Either((All(part_ends), All(part_goes_on)), origin)
