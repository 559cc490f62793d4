"""What kind of thing each of two terms is, and so how they are compared."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from tfs.compiler.engines import Engines
from tfs.errors import Location, NotFiniteStateError, TfsError
from tfs.logic.references import subterms
from tfs.syntax import terms
from tfs.syntax.tdl import parse_term
from tfs.syntax.terms import Term
from tfs.tools.compare.automata import compare_automata
from tfs.tools.compare.verdict import Verdict
from tfs.tools.compare.words import Operand, compare_words
from tfs.words.theory import MorphologyTheory

if TYPE_CHECKING:
    from tfs.tools.compare.order import Interaction


class Mention(NamedTuple):
    side: str  # A or B
    name: str
    location: Location


def compare_languages(engines: Engines, a: str, b: str, *, insist: bool) -> Verdict | None:
    """None for terms that are better compared as feature structures, or can only be. If the
    caller insists on words, the first are compared all the same, and the second are an error."""
    theory = engines.theory
    parsed = parse_term(a, "<A>"), parse_term(b, "<B>")
    if not insist and any(_is_matrix(term) for term, _ in parsed):
        return None
    for term, source in parsed:
        theory.formula(term, source)  # an unknown name is the first thing to report
    kinds = [_kind(theory, term) for term, _ in parsed]
    if None in kinds:
        if not insist:
            return None
        raise TfsError(
            f"{(a, b)[kinds.index(None)].strip()} has no words; give a state, a / template /, "
            "a rule or a word class"
        )
    try:
        if kinds == ["automaton", "automaton"]:
            return compare_automata(theory, *parsed)
        left, right = (Operand(*p, kind or "") for p, kind in zip(parsed, kinds, strict=True))
        return compare_words(engines, left, right)
    except NotFiniteStateError:
        if insist:
            raise
        return None


def compare_order(engines: Engines, a: str, b: str) -> list[Interaction] | None:
    """None unless both terms are ordered rules, or bundles that have some."""
    from tfs.tools.compare.cascade import WrittenRules

    theory, rules = engines.theory, WrittenRules(engines)
    ones, others = rules.named(a, "A"), rules.named(b, "B")
    if not (ones and others) or "class" in (_kind(theory, parse_term(t)[0]) for t in (a, b)):
        return None
    for text, side in ((a, "<A>"), (b, "<B>")):
        term, source = parse_term(text, side)
        if not theory.is_automaton(term):
            theory.formula(term, source)  # an unknown name must not pass unnoticed
    return rules.between(ones, others) or None


def _is_matrix(term: Term) -> bool:
    """Whether a term spells out features and no template."""
    parts = [type(part) for part, _ in subterms(term)]
    return terms.Avm in parts and terms.Template not in parts


def _kind(theory: MorphologyTheory, term: Term) -> str | None:
    if theory.is_automaton(term):
        return "automaton"
    lexeme, subsumes = theory.words.lexeme, theory.grammar.hierarchy.subsumes
    types = {t for t in theory.names.types_at_root(term) if lexeme and subsumes(lexeme, t)}
    if not types:
        return None
    # A rule may name a class or its features, but only as the condition under which it holds.
    roots = [part for part, _ in subterms(term, same_node=True) if isinstance(part, terms.Name)]
    return "class" if any(_is_class(theory, name.key, set()) for name in roots) else "rule"


def _is_class(theory: MorphologyTheory, key: str, seen: set[str]) -> bool:
    grammar = theory.grammar
    if key not in grammar.defined:
        type, lexeme = grammar.hierarchy.find(key), theory.words.lexeme or 0
        is_named = type != lexeme or not seen  # every rule is a lexeme too
        return type is None or (is_named and grammar.hierarchy.subsumes(lexeme, type))
    term = grammar.defined[key].term
    parts = term.terms if isinstance(term, terms.Conjunction) else [term]
    names = {part.key for part in parts if isinstance(part, terms.Name)} - seen
    return "allomorphy" not in names and any(_is_class(theory, n, seen | names) for n in names)


def mentions(theory: MorphologyTheory, a: str, b: str) -> list[Mention]:
    """Where the types that the terms name are defined."""
    grammar, found = theory.grammar, []
    for side, text in (("A", a), ("B", b)):
        term = parse_term(text)[0]
        names = (p.key for p, _ in subterms(term, same_node=True) if isinstance(p, terms.Name))
        for key in dict.fromkeys((*names, *theory.names.named_in(term))):
            type = grammar.hierarchy.find(key)
            declared = [] if type is None else grammar.definitions(type)
            if first := next(
                iter(declared), grammar.defined.get(key) or grammar.instances.get(key)
            ):
                found.append(Mention(side, first.name, first.location._replace(column=0)))
    return found
