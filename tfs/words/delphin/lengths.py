"""How long a chain of rules may be: our limit `chain`, and a grammar's `ortho-max-rules`."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from tfs.errors import Location, TfsError
from tfs.limits import is_set, limit, remedy
from tfs.logic.grammar import Grammar
from tfs.words.delphin.rules import Rule


class Lengths(NamedTuple):
    rules: int  # of any kind
    affixes: int  # the rules that have patterns or listed forms

    @classmethod
    def of(cls, grammar: Grammar) -> Lengths:
        """A grammar's own bound on affixes comes on top of the default for the other rules."""
        rules = limit("chain")
        lkb = "".join(grammar.settings.get("maximal-lex-rule-applications", ()))
        if lkb.isdecimal() and len(lkb) < 10 and not is_set("chain"):
            rules = max(rules, int(lkb))  # the LKB's bound, which counts rules of any kind
        if "ortho-max-rules" not in grammar.settings:
            return cls(rules, rules)
        text = " ".join(grammar.settings["ortho-max-rules"])
        if not text.isdecimal() or len(text) > 9:
            text = f"ortho-max-rules is {text!r}; set it to a whole number, such as 20"
            raise TfsError(text, Location(str(grammar.top)))
        rules += 0 if is_set("chain") else int(text)
        return cls(rules, min(rules, int(text)))

    def passed_by(self, rules: Sequence[Rule], more_affixes: int = 0) -> str | None:
        """The bound that these rules and some more affixes would pass, with the remedy."""
        if len(rules) + more_affixes <= self.affixes:
            return None
        affixes = more_affixes + sum(rule.affixation is not None for rule in rules)
        if affixes > self.affixes and self.affixes < self.rules:
            return f"more than {self.affixes} affixes; raise ortho-max-rules in the grammar"
        if len(rules) + more_affixes > self.rules:
            return f"more than {self.rules} rules; {remedy('chain')}"
        return None
