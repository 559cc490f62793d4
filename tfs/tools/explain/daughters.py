"""Words that would be formed if a formation took any daughter, and why it does not take this one.

*Freibar* is no word, since *-bar* asks for a verb. The word graph has no such path, so the path is
sought in a copy in which every call is answered by every sign.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import cache

from tfs.compiler.product import Product
from tfs.errors import TfsError
from tfs.logic.explanation import explain
from tfs.logic.formula import TRUE, Formula, at_path, conjoin
from tfs.logic.solver import Search
from tfs.syntax.tdl import parse_term
from tfs.tools.explain.narrator import Narrator
from tfs.tools.explain.nearest import Question, regardless_of_rules
from tfs.tools.explain.underlying import Underlying
from tfs.words.graph import WORD, Arc, Daughter

Misfit = tuple[Underlying, str, Underlying]  # a formation, the path of a daughter, and the daughter

_ASKED = re.compile(r"<query>[:\d]* the query says")  # how a failure cites the cell's features


def with_any_daughters(
    product: Product, question: Question
) -> Iterator[tuple[Underlying, list[Misfit]]]:
    """The nearest paths in which some daughter does not fit."""
    calls: dict[int, Daughter] = {}  # what each opened arc had asked for, by the arc's identity

    def opened(arc: Arc) -> Arc:
        if not isinstance(call := arc.content, Daughter):
            return arc
        arc = arc._replace(content=Daughter(WORD, 0, call.has_lemma))
        calls[id(arc)] = call
        return arc

    paradigms = {
        number: paradigm._replace(arcs=tuple(tuple(map(opened, arcs)) for arcs in paradigm.arcs))
        for number, paradigm in product.graph.calls[WORD].items()
    }
    anything_goes = Product(product.graph._replace(calls=(paradigms,)), product.automata)
    for word in regardless_of_rules(anything_goes, question, edits=False):
        misfits = [
            (sign, arc.part, daughter)
            for sign in word.signs
            for arc, _, daughter in sign.parts
            if daughter and not _answers(product, calls[id(arc)], daughter)
        ]
        if misfits:
            yield word, misfits


def _answers(product: Product, call: Daughter, sign: Underlying) -> bool:
    """Whether the sign's class has a cell with the same morphs that answers the call."""

    def morph(arc: Arc) -> object:
        return arc.part, isinstance(arc.content, Daughter) or arc.content

    wanted = [morph(part.arc) for part in sign.parts if part.arc.part]
    for inflection in product.inflections(call.call, sign.number):
        places = [(inflection.start.state, 0)] if inflection.readings(sign.entry or 0) else []
        for state, read in places:
            if read == len(wanted) and inflection.answers.get(state) == call.answer:
                return True
            for arc in inflection.paradigm.arcs[state]:
                following = arc.target, read + bool(arc.part)
                if (not arc.part or [morph(arc)] == wanted[read:][:1]) and following not in places:
                    places.append(following)
    return False


def objection(narrator: Narrator, misfit: Misfit) -> str:
    """Why the daughter does not fit: the failure of unification, with its lines."""
    mother, path, daughter = misfit
    theory = narrator.engines.theory
    cell = f" in the cell {';'.join(tags)}" if (tags := narrator.tags(daughter)) else ""
    head = f"{narrator.name(daughter)}{cell} does not fit {path} of {narrator.name(mother)}"

    @cache
    def features(sign: Underlying) -> Formula:
        rows = (f"{at} {value}" for part in sign.parts for at, value in part.arc.facts.features)
        text = ", ".join(rows)
        return theory.formula(*parse_term(f"[ {text} ]")) if text else TRUE

    try:
        place = theory.entries.path(tuple(path.split(".")))
        formula = narrator.group(mother).formula
        # The fewer the facts that clash, the plainer the failure.
        for more in (
            at_path(place, features(daughter)),
            at_path(place, narrator.group(daughter).formula),
            features(mother),
        ):
            formula = conjoin((formula, more))
            if not Search(theory, formula).is_consistent():
                failure = str(explain(theory, formula, theory.release))
                return f"{head}:\n{_ASKED.sub('in that cell', failure)}"
    except TfsError:  # a feature's value has no name to be written by, or a limit is reached
        return head
    return f"{head}, which takes no {narrator.group(daughter).name} in that cell"
