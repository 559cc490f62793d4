"""Rules switched on and off for classes, and the forms that change. No file is edited."""

from __future__ import annotations

from typing import NamedTuple

from flask import Blueprint, request, url_for

from tfs.errors import TfsError
from tfs.render.html.derivations import changes_html
from tfs.web.pages import Context, Links, argument, errors_of, page
from tfs.web.session import State

views = Blueprint("experiments", __name__)

Edit = tuple[str, str]  # attach or detach, and RULE:CLASS


class Switch(NamedTuple):
    rule: str
    is_on: bool
    is_moved: bool
    url: str


def _url(word_class: str, edits: list[Edit]) -> str:
    attach, detach = ([e for kind, e in edits if kind == wanted] for wanted in ("attach", "detach"))
    return url_for("experiments.experiment", type=word_class, attach=attach, detach=detach)


@views.get("/experiment")
@page("experiment.html")
def experiment(state: State) -> Context:
    lexicon, lineage = state.lexicon, state.source.lineage
    draft = state.source.draft
    classes = draft.classes()
    flags = {kind: request.args.getlist(kind) for kind in ("attach", "detach")}
    edits = [(kind, flag) for kind in flags for flag in flags[kind]]
    with_entries = (
        n for each in state.names.lemmas_by_class for n in each.split(" & ") if n in classes
    )
    chosen = lineage.key(argument("type") or next(with_entries, classes[-1]))

    def toggled(edit: Edit) -> str:
        return _url(chosen, [e for e in edits if e != edit] if edit in edits else [*edits, edit])

    def switch(rule: str) -> Switch:
        has = draft.has(chosen, rule)
        edit = "detach" if has else "attach", f"{rule}:{chosen}"
        return Switch(lineage.name(rule), has != (edit in edits), edit in edits, toggled(edit))

    context: Context = {
        "classes": sorted({*classes, chosen}),
        "chosen": chosen,
        "switches": sorted(map(switch, draft.rules()), key=lambda s: s.is_on == s.is_moved),
        "edits": [(*edit, toggled(edit)) for edit in edits],
    }
    if not edits:
        return context
    try:
        diff = lexicon.diff(attach=flags["attach"], detach=flags["detach"])
    except TfsError as error:  # the switches stay, so that it can be undone
        return {**context, "refusal": errors_of(error)}
    return {**context, "diff": diff, "changes": changes_html(diff.changes, Links())}
