"""Why a form is generated, or is not."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from tfs.display import Displayed
from tfs.phrases import listing

if TYPE_CHECKING:
    from tfs.tools.explain.records import Derivation


@dataclass(frozen=True, slots=True, repr=False)
class Explanation(Displayed):
    """What `explain` found: how a form comes about, or what stops it.

    It is true if the given form is generated, or the word analyzed or accepted. If no form was
    given, it is true if every cell has one. `kind` is "entry" for a lemma, "string" for a lexical
    string, "analysis" for a word to analyze, and "word" for a word that is put to an automaton.
    """

    kind: str
    subject: str
    given: str | None
    derivations: list[Derivation]
    notes: list[str]

    def __bool__(self) -> bool:
        if self.given is not None:
            return any(self.given in derivation.forms for derivation in self.derivations)
        formed = {derivation.tags for derivation in self.derivations if derivation.forms}
        return bool(formed) and all(each.tags in formed for each in self.derivations)

    @property
    def verdict(self) -> str:
        """The outcome in a word or two.

        For a lemma or a lexical string it is "generated", "not generated", "no form" or "no such
        cell". For a word it is "analyzed" or "not analyzed", and for an automaton "accepted" or
        "rejected".
        """
        if self.kind == "word":
            return "accepted" if self else "rejected"
        if self.kind == "analysis":
            return "analyzed" if self else "not analyzed"
        if not self.derivations:
            return "no such cell"
        return "generated" if self else "no form" if self.given is None else "not generated"

    def __repr__(self) -> str:
        from tfs.render.derivation_text import derivation_text

        head, given = f"{self.subject}: {self.verdict}", self.given is not None
        if self.kind == "analysis":
            rows = dict.fromkeys(f"{d.lemma} {';'.join(d.tags)}".strip() for d in self.derivations)
            nearest = "; the nearest paths follow" * bool(self.derivations)
            head = f"{self.subject}: {listing([*rows])}" if self else head + nearest
        elif self.derivations and given:
            head = f"{self.subject}: {self.given or 'the empty word'} is {self.verdict}"
        elif self:
            forms = dict.fromkeys(form for each in self.derivations for form in each.forms)
            head = f"{self.subject}: {listing([*forms])}"
        bodies = (derivation_text(each, self.kind, is_given=given) for each in self.derivations)
        return "\n\n".join(filter(None, (head, *bodies, *self.notes)))

    def to_json(self) -> dict[str, object]:
        """What `tfs explain --json` prints."""
        from tfs.render.derivation_text import derivation_json

        keys = ("kind", "subject", "given", "verdict", "derivations", "notes")
        return {key: derivation_json(getattr(self, key)) for key in keys}
