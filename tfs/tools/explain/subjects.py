"""The way in to `explain`: what its first argument names, and the account of that subject.

It may be a lemma (`beten`), an automaton that is to read a word, a word (`betest`), or a lexical
string (`bet+st`). Each kind imports its own modules, so that none waits for the others to load.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, NamedTuple

from tfs.compiler.engines import Engines
from tfs.errors import NoEntryError, NotFiniteStateError, TfsError
from tfs.forms import parse_tags
from tfs.syntax.tdl import parse_term
from tfs.syntax.terms import Name
from tfs.tools.explain.records import Derivation, Lookups, Rule

if TYPE_CHECKING:
    from tfs.tools.acceptors import Acceptors
    from tfs.tools.application import TwoLevelApplication


class Account(NamedTuple):
    """The fields of the public `Explanation`."""

    kind: str
    subject: str
    given: str | None
    derivations: list[Derivation]
    notes: list[str]


def explain_entry(
    engines: Engines,
    lookups: Lookups,
    lemma: str,
    tags: str | Iterable[str] | None,
    form: str | None,
) -> Account:
    from tfs.tools.explain.forms import Lemma

    if engines.theory.words.lexeme is None:
        if not names_automaton(engines, lemma):
            engines.theory.formula(*parse_term(lemma))  # an unknown name has its own message
            raise TfsError(f"{lemma} is not an automaton, and this file has no entries")
        raise NoEntryError(f"there is no entry {lemma}")
    engines.require_sound(entries=True)
    subject = Lemma(engines, lookups, lemma)
    try:
        wanted = parse_tags(tags, engines.theory.tags.names)
    except TfsError as error:
        if form is not None or not isinstance(tags, str) or ";" in tags or tags.isupper():
            raise
        text = f"{error.message.text}\n  if it is a form, give {lemma} '' {tags}"
        raise TfsError(text) from None
    derivations, notes = subject.explain(wanted, form)
    return Account("entry", f"{lemma} {';'.join(wanted)}".strip(), form, derivations, notes)


def explain_analysis(
    engines: Engines, lookups: Lookups, word: str, is_alone: bool, no_entry: NoEntryError
) -> Account:
    """A subject that is no lemma and no automaton is a word, if it `is_alone`."""
    from tfs.tools.explain.forms import of_word

    rows = lookups.analyze(word) if not is_alone or _names_class(engines, word) else None
    if not rows and _names_class(engines, word):
        text = f"{word} is a type and no entry; to try its rules on a string, give"
        raise TfsError(f"{text} --type {word}") from None
    if rows and not is_alone:
        command = f"{rows[0].lemma} '{';'.join(rows[0].tags)}' {word}"
        text = f"{word} is no lemma, but a form of {rows[0].lemma}; give {command}"
        raise NoEntryError(text) from None
    if not is_alone or no_entry.message.location:
        raise no_entry
    derivations, notes = of_word(engines, lookups, word)
    if not any(word in one.forms or one.tree for one in derivations):  # perhaps a lemma was meant
        notes.append(no_entry.message.text)
    return Account("analysis", word, word, derivations, notes)


def explain_word(acceptors: Acceptors, term: str, word: str) -> Account:
    from tfs.logic.explanation import explain
    from tfs.tools.explain.automata import of_automaton

    try:
        derivation = of_automaton(acceptors.automaton(term), term, word)
    except NotFiniteStateError:
        recognizer, theory = acceptors.recognizer(term), acceptors.engines.theory
        symbols, forms, notes = recognizer.symbols(word), [word], []
        if not recognizer.accepts(symbols):
            failure = explain(theory, recognizer.history(symbols), theory.release)
            forms, notes = [], [f"the unifier finds it inconsistent {failure}"]
        derivation = Derivation((), term, None, forms, False, [], [], [], notes)
    return Account("word", term, word, [derivation], [])


def explain_by_type(
    engines: Engines, rules: TwoLevelApplication, type: str, lexical: str, surface: str | None
) -> list[Derivation]:
    """A lexical string under the rules of a type, each cited with the route by which it comes."""
    from tfs.tools.explain.ancestry import Ancestry
    from tfs.tools.explain.forms import of_string

    ancestry, symbols = Ancestry(engines.theory, type), rules.split(lexical)
    sets = rules.sets_for(symbols)
    return of_string(sets, symbols, surface, type, lambda rule, _: ancestry.rule(rule))


def explain_by_file(
    rules: TwoLevelApplication, name: str, lexical: str, surface: str | None
) -> list[Derivation]:
    """A lexical string under all the rules of a twolc file."""
    from tfs.tools.explain.forms import of_string

    symbols = rules.split(lexical)
    sets = rules.sets_for(symbols)
    return of_string(sets, symbols, surface, name, lambda rule, _: Rule(rule.name, rule.location))


def surface_of(tags: str | Iterable[str] | None, form: str | None) -> str | None:
    """A lexical string has no tags, so its surface string may stand in their place."""
    if tags is None:
        return form
    if form is not None or not isinstance(tags, str):
        raise TfsError("a lexical string has no tags; give at most a surface string")
    return tags


def _names_class(engines: Engines, text: str) -> bool:
    """Whether it is the name of a word class or of a rule."""
    theory = engines.theory
    lexeme, subsumes = theory.words.lexeme, theory.grammar.hierarchy.subsumes
    types = theory.names.types_at_root(Name(text.lower(), 0))
    return lexeme is not None and any(subsumes(lexeme, type) for type in types)


def names_automaton(engines: Engines, text: str) -> bool:
    """Text that has operators in it is no lemma, so its faults as a term are worth telling."""
    if not set(text) & set("/&|!["):
        grammar = engines.grammar
        if text.lower() not in grammar.defined and grammar.hierarchy.find(text.lower()) is None:
            return False
        return engines.theory.is_automaton(parse_term(text)[0])
    return True
