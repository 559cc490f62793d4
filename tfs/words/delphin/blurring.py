"""Spellings less all that two-level rules may change, by which analysis finds its candidates.

Undoing the rules themselves would give endless lexical strings as soon as one rule deletes. A
lexical string and its surface blur to the same key, so the affixes are undone on keys instead.
That finds too much, and generation from the entries that it reaches weeds out the rest.
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache
from unicodedata import combining, normalize

from tfs.words.delphin.affixes import fold
from tfs.words.delphin.rules import Rule


class Blur:
    """Letters that a pair relates become one letter. Those related to nothing are dropped."""

    def __init__(self, pairs: Iterable[tuple[str, str]]) -> None:
        classes: dict[str, set[str]] = {}
        for pair in pairs:
            above, below = map(_bare, pair)
            if above != below:
                related = {above, below} if len(above) == len(below) == 1 else {"", *above, *below}
                merged = related.union(*(classes.get(letter, ()) for letter in related))
                classes.update(dict.fromkeys(merged, merged))
        self._table = {ord(letter): min(classes[letter]) for letter in classes if letter}
        self._inverses = cache(self._inverses_of)

    def key(self, spelling: str) -> str:
        return _bare(spelling).translate(self._table)

    def stems(self, rule: Rule, key: str) -> list[str]:
        """The keys of all the spellings that a rule may turn into one with this key."""
        if rule.affixation is None:
            return []
        inverses, cuts = self._inverses(rule), range(len(key) + 1)
        if rule.affixation.is_prefix:
            return [start + key[at:] for at in cuts for start in inverses.get(key[:at], ())]
        return [key[:at] + end for at in cuts for end in inverses.get(key[at:], ())]

    def _inverses_of(self, rule: Rule) -> dict[str, dict[str, None]]:
        inverses: dict[str, dict[str, None]] = {}
        for stem, form in rule.affixation.replacements() if rule.affixation else ():
            inverses.setdefault(self.key(form), {})[self.key(stem)] = None
        return inverses


def _bare(text: str) -> str:
    """Without case or accents, so that it makes no difference where letters compose."""
    return "".join(letter for letter in normalize("NFD", fold(text)) if not combining(letter))
