"""Paradigms written by hand, so that the compiler is tested without the unifier."""

from tfs.compiler.lexicon import compile_paradigms
from tfs.compiler.programs import literal
from tfs.rules.regular import (
    ALL_SYMBOLS,
    EVERYTHING,
    Complement,
    Concatenation,
    Constraint,
    Pair,
    Slot,
    Symbols,
    Union,
)
from tfs.words.paradigms.recipes import Paradigm, Recipe, RuleSet

TAGS = ["V", "N", "PTCP", "1", "2", "3", "SG", "PL"]


def side(names):
    return ALL_SYMBOLS if names is None else Symbols(frozenset(names or [""]))


def pair(lexical, surface=None):
    """Each side is a collection of symbols, "" for zero, or None for anything."""
    return Pair(side(lexical), side(surface))


def but(names):
    return Pair(Symbols(frozenset(names), negated=True), ALL_SYMBOLS)


def seq(*parts):
    """A string is a literal, and a number a slot."""
    kinds = {str: literal, int: Slot}
    return Concatenation(tuple(kinds.get(type(p), lambda node: node)(p) for p in parts))


def never(*parts):
    return Complement(seq(EVERYTHING, *parts, EVERYTHING))


def rules(pairs, *languages):
    return RuleSet(
        tuple(Constraint(language, frozenset(), "rule", None) for language in languages),
        frozenset(pairs),
    )


def paradigm(rule_set, cells, entries):
    """`cells` maps tags to shapes, and each entry is a lemma with its slots."""
    recipes = tuple(
        Recipe(tuple(tags.split(";")), shape, rule_set) for tags, shape in cells.items()
    )
    lemmas, *slots = map(list, zip(*entries, strict=True))
    return Paradigm("class", None, recipes, lemmas, slots)


NO_RULES = rules([])
PLAIN = rules([("+", "")], never(pair("+", "+")))
VERB = rules(
    [("+", ""), ("+", "e"), ("s", "")],
    never(pair("+", "+")),
    never(pair("td"), pair("+", ""), pair("st")),
    never(but("td"), pair("+", "e")),
    never(pair("+", "e"), but("st")),
    never(pair("sxz"), pair("+", ""), pair("s", "s"), pair("t")),
    never(but("+"), pair("s", "")),
    never(but("sxz"), pair("+"), pair("s", "")),
    never(pair("s", ""), but("t")),
    Complement(seq(Union((pair("s", ""), pair("+", "e"))), EVERYTHING)),
)
WEAK = {"V;1;SG": seq(0, "+e"), "SG;2;V": seq(0, "+st"), "V;3;SG": seq(0, "+t")}


def sample():
    """A few words of every kind that the compiler treats apart."""
    weak = [("sagen", "sag"), ("beten", "bet"), ("mixen", "mix"), ("hören", "hör")]
    particle = {"V;1;SG": seq(0, "+e ", 1), "V;PTCP": seq(1, "ge+", 0, "+t")}
    nouns = [("ad hoc", "ad hoc"), ("C++", "C++"), ("0", "0"), ("𝔸", "𝔸"), ("q̃a", "q̃a")]
    return compile_paradigms(
        [
            paradigm(VERB, WEAK, weak),
            paradigm(VERB, particle, [("einkaufen", "kauf", "ein"), ("absagen", "sag", "ab")]),
            paradigm(NO_RULES, {"V;1;SG": seq("bin"), "V;3;SG": seq("ist")}, [("sein",)]),
            paradigm(NO_RULES, {"N;SG": seq(0), "N;PL": seq(0, "s")}, [*nouns, ("Sage", "sage")]),
        ],
        TAGS,
    )
