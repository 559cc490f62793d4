"""Spellings less all that sound rules may change, by which analysis finds its candidates.

Undoing the rules themselves would give endless lexical strings as soon as one rule deletes. A
lexical string and its surface blur to the same key, so the affixes are undone on keys instead.
That finds too much, and generation from the entries that it reaches weeds out the rest.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cache
from unicodedata import combining, normalize

from tfs.rules import regular as r
from tfs.words.delphin.affixes import fold
from tfs.words.delphin.rules import Rule


class Blur:
    """Letters that a pair relates become one letter. Those related to nothing are dropped."""

    def __init__(self, rules: Iterable[r.Constraint]) -> None:
        classes: dict[str, set[str]] = {}
        pairs = [pair for rule in rules for pair in _changes(rule)]
        self._drops_all = None in pairs
        for pair in filter(None, pairs):
            above, below = map(_bare, pair)
            if above != below:
                related = {above, below} if len(above) == len(below) == 1 else {"", *above, *below}
                merged = related.union(*(classes.get(letter, ()) for letter in related))
                classes.update(dict.fromkeys(merged, merged))
        self._table = {ord(letter): min(classes[letter]) for letter in classes if letter}
        self._inverses = cache(self._inverses_of)

    def key(self, spelling: str) -> str:
        return "" if self._drops_all else _bare(spelling).translate(self._table)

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


def _changes(rule: r.Constraint) -> Iterator[tuple[str, str] | None]:
    """What a rule may turn into what. None says that it changes letters that it does not name."""
    yield from rule.licensed
    clauses = rule.language.clauses if isinstance(rule.language, r.Replacement) else ()
    for language, output in (way for c in clauses for each in c.changes for way in each.spellings):
        nodes = list(r.subtrees([language]))
        sets = [node.symbols for node in nodes if isinstance(node, r.Letter)]
        sets += [node.lexical for node in nodes if isinstance(node, r.Pair)]
        if any(each.negated for each in sets) or any(isinstance(n, r.Complement) for n in nodes):
            yield None
        letters = [letter for each in sets for letter in each.names]
        if all(isinstance(node, r.Letter | r.Pair | r.Union) for node in nodes):
            yield from ((letter, "".join(output)) for letter in letters)
        else:
            yield from ((letter, "") for letter in (*letters, *output))


def _bare(text: str) -> str:
    """Without case or accents, so that it makes no difference where letters compose."""
    return "".join(letter for letter in normalize("NFD", fold(text)) if not combining(letter))
