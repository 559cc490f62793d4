"""Why a form is generated, or is not."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from tfs.api.base import tidy
from tfs.api.querying import Querying
from tfs.api.words import Tags, Words
from tfs.display import Displayed
from tfs.errors import Location, NoEntryError, NotFiniteStateError, TfsError
from tfs.forms import parse_tags
from tfs.phrases import listing

if TYPE_CHECKING:
    from tfs.tools.explain.records import Derivation


@dataclass(frozen=True, slots=True, repr=False)
class Explanation(Displayed):
    """True if the form is generated, or the word accepted, or else if each cell has a form.

    `kind` says what the subject is: an "entry", a lexical "string", or the automaton of a "word".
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
        if self.kind == "word":
            return "accepted" if self else "rejected"
        if not self.derivations:
            return "no such cell"
        return "generated" if self else "no form" if self.given is None else "not generated"

    def __repr__(self) -> str:
        from tfs.render.derivations import derivation_text

        head, given = f"{self.subject}: {self.verdict}", self.given is not None
        if self.derivations and given:
            head = f"{self.subject}: {self.given or 'the empty word'} is {self.verdict}"
        elif self:
            forms = dict.fromkeys(form for each in self.derivations for form in each.forms)
            head = f"{self.subject}: {listing([*forms])}"
        bodies = (derivation_text(each, self.kind, is_given=given) for each in self.derivations)
        return "\n\n".join(filter(None, (head, *bodies, *self.notes)))

    def to_json(self) -> dict[str, object]:
        from tfs.render.derivations import derivation_json

        keys = ("kind", "subject", "given", "verdict", "derivations", "notes")
        return {key: derivation_json(getattr(self, key)) for key in keys}


class Explaining(Querying, Words):
    def explain(
        self, subject: str, tags: Tags = None, form: str | None = None, *, type: str | None = None
    ) -> Explanation:
        """How the cells of a lemma that have the tags come by their forms, or why not by `form`.

        `explain(term, word)` says why an automaton rejects a word. With `type`, or for a twolc
        file, the subject is a lexical string, and a surface string may follow it.
        """
        subject = tidy(subject)
        second = tidy(tags) if isinstance(tags, str) else None
        form = form if form is None else tidy(form)
        if type is not None or self._is_rule_file:
            if tags is not None and (form is not None or second is None):
                raise TfsError("a lexical string has no tags; give at most a surface string")
            return self._explain_string(subject, form if second is None else second, type)
        try:
            return self._explain_entry(subject, tags, form)
        except NoEntryError:
            if self._names_class(subject):
                text = f"{subject} is a type and no entry; to try its rules on a string, give"
                raise TfsError(f"{text} --type {subject}") from None
            if not self._names_automaton(subject):
                for row in self._engines.inflector.analyze(subject)[:1]:
                    command = f"{row.lemma} '{';'.join(row.tags)}' {subject}"
                    text = f"{subject} is no lemma, but a form of {row.lemma}; give {command}"
                    raise NoEntryError(text) from None
                raise
        if (second is None) == (form is None):
            raise TfsError(f"{subject} is an automaton; give one word for it to read")
        return self._explain_word(subject, second or form or "")

    def _explain_entry(self, lemma: str, tags: Tags, form: str | None) -> Explanation:
        from tfs.syntax.tdl import parse_term
        from tfs.tools.explain.forms import of_entry

        engines = self._sound
        if self._has_lexical_rules:
            raise TfsError(
                "this grammar inflects by lexical rules, and has no cells to explain; "
                "tfs analyze shows the rules behind a word",
                Location(self._name),
            )
        if engines.theory.words.lexeme is None:
            if not self._names_automaton(lemma):
                engines.theory.formula(*parse_term(lemma))  # an unknown name has its own message
                raise TfsError(f"{lemma} is not an automaton, and this file has no entries")
            raise NoEntryError(f"there is no entry {lemma}")
        engines.inflector.find(lemma)
        try:
            wanted = parse_tags(tags, engines.theory.tags.names)
        except TfsError as error:
            if form is not None or not isinstance(tags, str) or ";" in tags or tags.isupper():
                raise
            text = f"{error.message.text}\n  if it is a form, give {lemma} '' {tags}"
            raise TfsError(text) from None
        derivations, notes = of_entry(engines.inflector, lemma, wanted, form)
        return Explanation("entry", f"{lemma} {';'.join(wanted)}".strip(), form, derivations, notes)

    def _names_class(self, text: str) -> bool:
        """Whether it is the name of a word class or of a rule."""
        from tfs.syntax.terms import Name

        theory = self._engines.theory
        lexeme, subsumes = theory.words.lexeme, theory.grammar.hierarchy.subsumes
        types = theory.names.types_at_root(Name(text.lower(), 0))
        return lexeme is not None and any(subsumes(lexeme, type) for type in types)

    def _names_automaton(self, text: str) -> bool:
        """Text that has operators in it is no lemma, so its faults as a term are worth telling."""
        from tfs.syntax.tdl import parse_term

        if not set(text) & set("/&|!["):
            grammar = self._engines.grammar
            if text.lower() not in grammar.defined and grammar.hierarchy.find(text.lower()) is None:
                return False
            return self._engines.theory.is_automaton(parse_term(text)[0])
        return True

    def _explain_word(self, term: str, word: str) -> Explanation:
        from tfs.tools.explain.records import Derivation
        from tfs.tools.explain.words import of_word

        try:
            derivation = of_word(self._automaton(term), term, word)
        except NotFiniteStateError:
            answer = self.accept(term, word)
            notes = [] if answer else [f"the unifier finds it inconsistent {answer.failure}"]
            derivation = Derivation((), term, None, [word] * bool(answer), False, [], [], [], notes)
        return Explanation("word", term, word, [derivation], [])

    def _explain_string(self, lexical: str, form: str | None, type: str | None) -> Explanation:
        from tfs.tools.explain.ancestry import Ancestry, plain_rule
        from tfs.tools.explain.forms import of_string

        application = self._application(type)
        cite = plain_rule if type is None else Ancestry(self._engines.theory, type).rule
        symbols = application.split(lexical)
        derivations = of_string(application.rule_sets, symbols, form, type or self._name, cite)
        notes = [] if self._is_rule_file else [*map(str, application.warnings)]
        return Explanation("string", lexical, form, derivations, notes)
