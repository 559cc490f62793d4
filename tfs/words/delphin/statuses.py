"""Which instances are entries, and which are lexical rules."""

from __future__ import annotations

import re
from contextlib import suppress

from tfs.logic.grammar import Grammar
from tfs.syntax.decoding import unsaved

_ENTRY = re.compile(r"(?i)lex(ical)?[-_]?entry|lexicon")
_RULE = re.compile(r"(?i)(lex(ical)?|infl\w*|orth\w*|[il])[-_]?rule")
_AFFIX = re.compile(rb"(?i)%[\s\0]*(s\0?u\0?f|p\0?r\0?e)\0?f")  # in UTF-16 too


def marked_entries(grammar: Grammar) -> list[str]:
    return _with_status(grammar, _ENTRY)


def marked_rules(grammar: Grammar) -> list[str]:
    return _with_status(grammar, _RULE)


def unmarked(grammar: Grammar) -> list[str]:
    return [key for key, status in grammar.statuses.items() if status is None]


def affixing_rules(grammar: Grammar) -> list[str]:
    """The instances with %suffix or %prefix, whatever their status. No marked entry is parsed."""
    entries = set(marked_entries(grammar))
    return [key for key in grammar.statuses if key not in entries and grammar.instances[key].affix]


def has_two_level_rules(grammar: Grammar) -> bool:
    """Whether the grammar includes std/spelling."""
    return grammar.features.find("TWO-LEVEL-FORM") is not None


def has_lexical_entries(grammar: Grammar) -> bool:
    """Whether the grammar's words are made by lexical rules: it marks entries, or has an affix."""
    if has_two_level_rules(grammar):
        return True
    if grammar.hierarchy.find("pair-list") and "allomorphy" in grammar.defined:  # std/morphology
        return False
    if marked_entries(grammar) or marked_rules(grammar):
        return True
    return bool(unmarked(grammar)) and _mentions_affix(grammar) and bool(affixing_rules(grammar))


def _mentions_affix(grammar: Grammar) -> bool:
    """A look at the files, which spares parsing a large lexicon that has no affix."""
    for path, digest in grammar.digests.items():
        with suppress(OSError):
            if digest and path.is_file() and _AFFIX.search(unsaved(path) or path.read_bytes()):
                return True
    return False


def _with_status(grammar: Grammar, pattern: re.Pattern[str]) -> list[str]:
    wanted = {each for each in set(grammar.statuses.values()) if each and pattern.fullmatch(each)}
    return [key for key, status in grammar.statuses.items() if status in wanted]
