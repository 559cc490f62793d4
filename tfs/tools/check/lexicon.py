"""All the checks of a lexicon with word classes, in an order that keeps echoes out."""

from __future__ import annotations

from collections.abc import Iterator, Set

from tfs.errors import Message
from tfs.logic.formula import TRUE
from tfs.progress import Progress
from tfs.tools.check.archiphonemes import surfacing_archiphonemes
from tfs.tools.check.census import Census
from tfs.tools.check.classes import Classes
from tfs.tools.check.contradictions import Contradictions
from tfs.tools.check.entries import EntryFaults
from tfs.tools.check.likeness import Likeness
from tfs.tools.check.realizations import idle_realizations
from tfs.tools.check.rules import RuleFaults
from tfs.tools.check.wording import warning
from tfs.tools.explain.ancestry import Ancestry
from tfs.unifier.inflector import Inflector
from tfs.words.allowances import GAP, Allowance
from tfs.words.entries import Entries
from tfs.words.theory import MorphologyTheory


def audit(
    theory: MorphologyTheory,
    entries: Entries,
    errors: list[Message],
    progress: Progress | None = None,
) -> list[Message]:
    """`errors` are those found in reading the lexicon. While there are any, some of its entries
    may be missing, so no rule is said to apply to none."""
    classes = Classes(theory, entries, errors)
    classes.solve(progress)
    census = Census(classes.solved)
    contradictions = Contradictions(census)
    inflector = Inflector(theory, entries)
    faults = EntryFaults(census, inflector, contradictions.hopeless)
    unknown = classes.unsolved.union(*(owner.ancestry.keys for owner in census.skipped))
    by_entries = not errors and any(owner.group.lemmas for owner in classes.solved)
    rules = RuleFaults(theory, census, unknown, contradictions.rules, by_entries)
    return [
        *classes.messages,
        *(() if errors else _nameless(theory, entries)),
        *census.messages,
        *contradictions.messages,
        *faults.messages,
        *surfacing_archiphonemes(theory, census, inflector),
        *rules.messages(classes.unused),
        *idle_realizations(theory, classes.solved, classes.unsolved, by_entries),
        *(
            _needless_gaps(census, contradictions.needed | faults.needed, unknown)
            if by_entries
            else ()
        ),
        *Likeness(census).messages(),
    ]


def _nameless(theory: MorphologyTheory, entries: Entries) -> Iterator[Message]:
    """What spells out a stem was meant as an entry, unless entries inherit that stem."""
    terms = {group.term for group in entries.groups} if entries.nameless else ()
    used = {key for term in terms for key in Ancestry(theory, term).keys}
    for key, location in entries.nameless.items():
        if key not in used:
            text = f'{key} has a stem but no LEMMA, so it is no entry; add LEMMA "{key}"'
            yield warning(text, location)


def _needless_gaps(census: Census, needed: Set[Allowance], unknown: Set[str]) -> Iterator[Message]:
    """Whoever declares a gap may expect the declaration to take the forms away."""
    ways = (way for owner, ways in census.ways.items() if owner.group.lemmas for way in ways)
    for allowance in dict.fromkeys(each for way in ways for each in way.allowances(GAP)):
        name = allowance.origin.owner
        is_idle = allowance not in needed and allowance.kinds == [GAP]
        if is_idle and allowance.description is not TRUE and name.lower() not in unknown:
            text = f"{name} declares a gap, but every entry has a form there; a declaration removes"
            remedy = "none, so rule the cells out with ! in the class, or remove it"
            yield warning(f"{text} {remedy}", allowance.origin.location)
