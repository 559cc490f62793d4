"""Recognizes quick-check tables, which look like definitions but must be skipped.

PET writes them, and ACE reads them, to rank the paths at which unification fails most often:

    qc_unif_set := *top* & [ ARGS.HEAD "0", ARGS.HEAD.MOD "1" ].

A grammar may have several, and its setting `quickcheck-instance` names only the one in use.
"""

from __future__ import annotations

from tfs.syntax.document import Document
from tfs.syntax.terms import Avm, Conjunction, Definition, Name, String


def drop_quick_checks(document: Document) -> None:
    named = {name.lower().lstrip("$") for name in document.settings.get("quickcheck-instance", ())}
    tops = {"*top*", *map(str.lower, document.settings.get("top-type", ()))}
    document.definitions[:] = [
        each
        for each in document.definitions
        if not ((named and each.key in named) or _is_table(each, tops))
    ]


def _is_table(definition: Definition, tops: set[str]) -> bool:
    """It gives numbers to paths below ARGS, and has PET's name or else ranks several from 0."""
    term = definition.term
    if type(term) is not Conjunction or len(term.terms) != 2:
        return False
    parent, matrix = term.terms
    if type(parent) is not Name or parent.key not in tops or type(matrix) is not Avm:
        return False
    ranks = [
        value.text
        for path, value, _ in matrix.rows
        if path[0] == "ARGS" and type(value) is String and value.text.isdecimal()
    ]
    if len(ranks) < len(matrix.rows):
        return False
    ranked = len(ranks) > 1 and set(ranks) == set(map(str, range(len(ranks))))
    return definition.key.startswith(("qc_", "qc-")) or (ranked and definition.instance)
