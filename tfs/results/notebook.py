"""Results as HTML, for Jupyter."""

from __future__ import annotations

from functools import singledispatch

from tfs.forms import Forms
from tfs.logic.failure import Failure
from tfs.render.boxes import Box, mark_clashes
from tfs.render.figures import Paradigm, graph_html
from tfs.render.html import reports
from tfs.render.html.avm import avm_html
from tfs.render.html.derivations import changes_html, derivation_html
from tfs.render.html.markup import NOWHERE, Html, Links, element, join
from tfs.results.answer import Answer
from tfs.results.automaton import Automaton
from tfs.results.experiments import Diff
from tfs.results.explanation import Explanation
from tfs.results.report import Report
from tfs.results.structure import Structure
from tfs.tools.check.findings import Findings


def html(result: object) -> str:
    """Each output carries its styles, since any other may be cleared. Its $ signs are not TeX."""
    style = element("style", reports.stylesheet())
    return element("div.tfs.tex2jax_ignore.mathjax_ignore", style, _body(result))


@singledispatch
def _body(result: object) -> Html:
    return element("pre", str(result))


@_body.register
def _report(report: Report) -> Html:
    if picture := getattr(report, "_html", None):
        return join(picture())
    if rows := getattr(report, "to_rows", None):
        return reports.rows_html(rows())
    return element("pre", str(report))


@_body.register
def _structure(structure: Structure) -> Html:
    return structure._matrix().html()


@_body.register
def _failure(failure: Failure) -> Html:
    clash = avm_html(mark_clashes(Box(), failure), folded=False)
    return join(clash, reports.failure_html(failure))


@_body.register
def _answer(answer: Answer) -> Html:
    word = answer.word is not None and f"; the input is {answer.word or 'the empty word'}"
    remarks = answer.notice and f": {answer.notice}", word or None
    head = element("p", _verdict(answer.verdict, answer.verdict == "consistent"), remarks)
    if answer.failure is not None:
        return join(head, _failure(answer.failure))
    more = element("p.note", "There may be more solutions.") if answer.more else None
    return join(head, map(_structure, answer.solutions), more)


@_body.register
def _automaton(automaton: Automaton) -> Html:
    return graph_html(automaton.svg)


@_body.register
def _forms(forms: Forms) -> Html:
    """The forms of one lemma are a paradigm; analyses, or many lemmas' forms, are rows."""
    is_paradigm = len({form.lemma for form in forms}) == 1 and len({f.form for f in forms}) > 1
    more = (
        element("p.note", "There are more forms than the limit on results.") if forms.more else None
    )
    if is_paradigm:
        return join(Paradigm(forms[0].lemma, forms).html(), more)
    return join(reports.rows_html(forms.to_rows()), more)


@_body.register
def _findings(findings: Findings) -> Html:
    messages = reports.messages_html(findings.messages)
    return join(messages, element("p", findings.summary))


@_body.register
def _diff(diff: Diff) -> Html:
    return changes_html(diff.changes) if diff.changes else element("p", "No form changes.")


@_body.register(Explanation)
def explanation_html(explanation: Explanation, links: Links = NOWHERE) -> Html:
    head = None
    if explanation.given is not None or not explanation:
        given = explanation.given is not None and f"{explanation.given or 'the empty word'}: "
        head = element("p", given or None, _verdict(explanation.verdict, bool(explanation)))
    derivations = (derivation_html(d, explanation.kind, links) for d in explanation.derivations)
    return join(head, derivations, (element("pre.note", note) for note in explanation.notes))


def _verdict(text: str, is_yes: bool) -> Html:
    return element("span.verdict.yes" if is_yes else "span.verdict", text)
