"""Paradigms written by hand, so that the compiler is tested without the unifier."""

from typing import NamedTuple

from tests.compiler.graphs import compiled, pair, template
from tfs.rules.regular import (
    ALL_SYMBOLS,
    EVERYTHING,
    Complement,
    Concatenation,
    Intersection,
    Pair,
    Slot,
    Symbols,
    Union,
    lexical_string,
    literal,
    subtrees,
)
from tfs.words import graph as g

TAGS = ["V", "N", "PTCP", "1", "2", "3", "SG", "PL"]


def but(names):
    return Pair(Symbols(frozenset(names), negated=True), ALL_SYMBOLS)


def seq(*parts):
    """A string is a literal, and a number a slot."""
    kinds = {str: literal, int: Slot}
    return Concatenation(tuple(kinds.get(type(p), lambda node: node)(p) for p in parts))


def never(*parts):
    return Complement(seq(EVERYTHING, *parts, EVERYTHING))


class Rules(NamedTuple):
    templates: tuple
    pairs: frozenset


class Class(NamedTuple):
    rules: Rules
    cells: dict  # from tags to shapes
    entries: list  # each a lemma with its slots
    conditions: dict  # from tags to the (slot, language) that the cell asks for


def rules(pairs, *languages):
    return Rules(tuple(map(template, languages)), frozenset(pairs))


def paradigm(rule_set, cells, entries, conditions=None):
    return Class(rule_set, cells, entries, conditions or {})


def filled(shape, strings):
    """The shape with one entry's strings in its slots."""
    if isinstance(shape, Slot):
        return literal(strings[shape.index])
    if isinstance(shape, Concatenation | Intersection):
        return type(shape)(tuple(filled(part, strings) for part in shape.parts))
    return shape


def _arcs(shape, read):
    """The arcs of a shape, as yet without targets. `read` collects the slots."""

    def spanned(arcs, language):
        span = g.Span(template(language), "")
        arcs = [arc._replace(within=(*arc.within, span)) for arc in arcs]
        return [*arcs[:-1], arcs[-1]._replace(ends=(*arcs[-1].ends, span))]

    if isinstance(shape, Slot):
        read.append(shape.index)
        return [g.Arc(g.Stem(len(read) - 1), 0)]
    if any(isinstance(node, Slot) for node in subtrees([shape])):
        if isinstance(shape, Intersection):
            return spanned(_arcs(shape.parts[0], read), shape.parts[1])
    elif (symbols := lexical_string(shape)) is not None:
        return [g.Arc(g.Letters(symbols), 0)]
    elif not isinstance(shape, Concatenation):
        return spanned([g.Arc(g.Anything(), 0)], shape)
    return [arc for part in shape.parts for arc in _arcs(part, read)]


def _drawn(one):
    starts, rows = [], [()]
    for place, (tags, shape) in enumerate(one.cells.items()):
        read, facts = [], g.Facts(tuple(tags.split(";")), choices=((0, place),))
        arcs = [arc._replace(pairs=one.rules.pairs) for arc in _arcs(shape, read)]
        conditions = tuple((slot, template(each)) for slot, each in one.conditions.get(tags, ()))
        starts.append(g.Start(len(rows), one.rules.templates, g.Stems(tuple(read), conditions)))
        rows += [(arc._replace(target=state),) for state, arc in enumerate(arcs, len(rows) + 1)]
        rows.append((g.Arc(g.Letters(()), 0, facts=facts),))
    return g.Paradigm(tuple(starts), tuple(rows), ((0, 0),))


def compile_paradigms(paradigms, tags):
    columns = [[*map(list, zip(*one.entries, strict=True))] for one in paradigms]
    classes = tuple(g.WordClass("class", None, each[:1], each[1:]) for each in columns)
    named = (tag for one in paradigms for cell in one.cells for tag in cell.split(";"))
    tags = tuple(dict.fromkeys((*tags, *named)))
    return compiled(g.WordGraph(classes, (dict(enumerate(map(_drawn, paradigms))),), tags))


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
