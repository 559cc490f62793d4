"""How forms come about, and how an experiment changes them, in HTML."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import groupby

from tfs.phrases import listing
from tfs.render.avm_text import pair_side
from tfs.render.derivation_text import level_rows, needs_pairs, upper_side
from tfs.render.html.markup import (
    NOWHERE,
    Content,
    Html,
    Links,
    element,
    join,
    link,
    named,
    place,
    table,
)
from tfs.rules.regular import BOUNDARY, ZERO
from tfs.tools.diff.changes import Change
from tfs.tools.explain.records import Alignment, Constituent, Derivation, Rule, Slot

_CHANGES_IN_A_CELL = 12
_CELLS = 200


def derivation_html(derivation: Derivation, kind: str, links: Links = NOWHERE) -> Html:
    """`kind` is that of the explanation: entry, analysis, string or word."""
    head = None
    if kind in ("entry", "analysis"):
        classes = _separated([named(n, links) for n in derivation.word_class.split(" & ")], " & ")
        forms = element("b.form", listing(derivation.forms) or "no form", ", …" * derivation.more)
        tags = element("span.feature", " ".join(derivation.tags))
        lemma = kind == "analysis" and derivation.lemma
        entry = [link("type", links.lemma(lemma), lemma), " "] if lemma else None
        where = place(derivation.location, links)
        head = element("p", forms, " ", entry, tags, ", of ", classes, " ", where)
    slots = [row for slot in derivation.slots for row in _slot(slot, links)]
    slots += [
        element(
            "tr",
            element("td.form", spelling),
            element("td", _rule(rule, links) if rule else "the entry"),
        )
        for rule, spelling in derivation.chain
    ]
    slots += [
        element(
            "tr",
            element("th", each.word_class, scope="row"),
            element("td", element("span.pair", f"{each.upper or '0'}:{each.lower or '0'}")),
            element("td", "".join(each.flags), " ", place(each.location, links)),
        )
        for each in derivation.entries
    ]
    conflict = [element("li", _rule(rule, links)) for rule in derivation.conflict]
    return element(
        "div.derivation",
        head,
        derivation.tree and tree_html(derivation.tree, links),
        element("table.slots", element("tbody", slots)) if slots else None,
        [element("p", "These rules leave no form:"), element("ul", conflict)] if conflict else None,
        (_derived(each, kind, links) for each in derivation.alignments),
        (element("pre", note) for note in derivation.notes),
        None if derivation.failure is None else element("pre", str(derivation.failure)),
    )


def tree_html(sign: Constituent, links: Links = NOWHERE) -> Html:
    """A formed word as nested lists, with each daughter under the formation that has it."""

    def item(sign: Constituent) -> Html:
        entry = sign.lemma and [link("type", links.lemma(sign.lemma), sign.lemma), ", "]
        return element(
            "li",
            sign.path and [element("span.feature", sign.path), " "],
            [element("b.form", sign.underlying or "0"), " ", entry],
            _separated([named(name, links) for name in sign.word_class.split(" & ")], " & "),
            [" ", element("span.feature", " ".join(sign.tags))],
            element("ul", map(item, sign.parts)) if sign.parts else None,
        )

    return element("ul.signs", item(sign))


def _separated(parts: Sequence[Content], joint: str) -> Html:
    return join([piece for part in parts for piece in (joint, part)][1:])


def _rule(rule: Rule, links: Links) -> Html:
    is_inherited = rule.inherited_from not in (None, rule.name)
    return join(
        named(rule.name, links),
        rule.text and [" ", element("span.pair", f"[ {rule.text} ]")],
        [", inherited from ", named(rule.inherited_from or "", links)] if is_inherited else None,
        " ",
        place(rule.location, links),
    )


def _slot(slot: Slot, links: Links) -> Iterator[Html]:
    source = slot.winners[0] if slot.winners else slot.source
    story = [
        element("div", "from ", _rule(source, links) if source else "the entry"),
        *(element("div", "which refers to ", _rule(rule, links)) for rule in slot.winners[1:]),
        *(element("div.beaten", "beats ", _rule(rule, links)) for rule in slot.beaten),
    ]
    value = None if slot.value is None else slot.value or "0"
    told = story if source or value else "not filled"
    heading = element("th", slot.path, scope="row")
    yield element("tr", heading, element("td", element("span.pair", value)), element("td", told))


def _derived(alignment: Alignment, kind: str, links: Links) -> Html:
    """The levels of any ordered rules, and then what the two-level rules do."""
    if not alignment.levels:
        return _alignment(alignment, kind, links)
    rows = (
        element(
            "tr",
            element("th", named(name, links) if rule else name, scope="row"),
            element("td", element("span.pair", text)),
            element("td", rule and place(rule.location, links)),
        )
        for name, text, rule in level_rows(alignment)
    )
    pairs = _alignment(alignment, kind, links) if needs_pairs(alignment) else None
    return join(element("table.levels", element("tbody", rows)), pairs)


def _alignment(alignment: Alignment, kind: str, links: Links) -> Html:
    marks = {change.position: "td.changed" for change in alignment.changes}
    marks |= {violation.position: "td.violated" for violation in alignment.violations}
    columns = [(pair_side(above), pair_side(below)) for above, below in alignment.pairs]
    columns += [("#", "#")] * (len(columns) + 1 in marks)  # the end of the word
    headings = ("word", "closest") if kind == "word" else (upper_side(alignment), "surface")
    rows = (
        element(
            "tr",
            element("th", heading, scope="row"),
            (element(marks.get(at, "td"), pair[side]) for at, pair in enumerate(columns, 1)),
        )
        for side, heading in enumerate(headings)
    )
    reasons = {  # without positions, one line does for all the changes that are alike
        (change.pair, change.sign, change.optional, *change.rules): change
        for change in (
            each._replace(sign=None) if each.pair == (BOUNDARY, ZERO) else each
            for each in alignment.changes
        )
    }
    changes = (
        element(
            "li",
            element("span.pair", ":".join(map(pair_side, change.pair))),
            change.sign and f" in {change.sign}",
            f" is {'allowed' if change.optional else 'required'} by ",
            _separated([_rule(rule, links) for rule in change.rules], " and "),
        )
        for change in reasons.values()
    )
    violations = (
        element("li.violation", each.text, " ", place(each.rule and each.rule.location, links))
        for each in alignment.violations
    )
    grid = element("div.graph", element("table.alignment", element("tbody", rows)))
    return join(grid, element("ul.reasons", violations, changes))


def changes_html(changes: Sequence[Change], links: Links = NOWHERE) -> Html:
    """A table for each class, the most affected first, with a row for each cell."""

    def one(change: Change) -> Html:
        old = [
            element("del.form" if f in change.removed else "span.form", f) for f in change.before
        ]
        new = [element("ins.form", form) for form in change.added]
        url = links.lemma(change.lemma)
        return link("change", url, _separated([*old, *new], " "), title=change.lemma)

    def row(tags: tuple[str, ...], some: list[Change]) -> list[Content]:
        more = len(some) - _CHANGES_IN_A_CELL
        rest = element(
            "details",
            element("summary.note", f"{more:,} more"),
            map(one, some[_CHANGES_IN_A_CELL:]),
        )
        forms = join(map(one, some[:_CHANGES_IN_A_CELL]), rest if more > 0 else None)
        return [element("span.feature", " ".join(tags)), f"{len(some):,}", forms]

    sizes = Counter(change.word_class for change in changes)
    changes = sorted(changes, key=lambda change: -sizes[change.word_class])
    cells = [(key, [*some]) for key, some in groupby(changes, lambda c: (c.word_class, c.tags))]
    tables = (
        join(
            element("h3", _separated([named(name, links) for name in owner.split(" & ")], " & ")),
            table("changes", ["Cell", "Lemmas", "Forms"], (row(k[1], some) for k, some in own)),
        )
        for owner, own in groupby(cells[:_CELLS], lambda cell: cell[0][0])
    )
    rest = element("p.note", f"and {len(cells) - _CELLS:,} more cells; tfs diff lists them all")
    return join(tables, rest if len(cells) > _CELLS else None)
