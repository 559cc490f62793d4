"""Changes to a lexicon as the TDL that a user would paste, and their effect on a draft."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from tfs.logic.inheritance import top_level
from tfs.syntax import terms
from tfs.syntax.source import Source
from tfs.syntax.tdl import parse_definition, parse_term
from tfs.syntax.writer import write_term
from tfs.tools.diff.draft import Draft, Written
from tfs.tools.diff.edits import Edits
from tfs.tools.diff.rewriting import own_parts
from tfs.tools.learn.notation import letters


class Patch(NamedTuple):
    kind: str  # rule, without, class or listed
    lines: tuple[str, ...]  # a definition each; for a row of a table, its cell under `type`
    entry: Written | None = None  # that the text replaces


def applied(draft: Draft, patches: Iterable[Patch]) -> Edits:
    edits = Edits(draft)
    new = edits.draft
    for _, lines, entry in patches:
        edits.lemmas.update([entry.lemma] if entry else [])
        if entry and entry.key is None:
            if (table := new.tables[entry.table]) is draft.tables[entry.table]:
                table = new.tables[entry.table] = replace(table, types=[*table.types])
            table.types[entry.row] = lines[0]
            continue
        for line in lines:
            read = parse_definition(Source("<patch>", line), 0, len(line))
            if entry and entry.key:
                space = new.instances if entry.instance else new.types
                old, *addenda = space[entry.key]
                space[entry.key] = [
                    replace(read, instance=old.instance, status=old.status),
                    *addenda,
                ]
            else:
                new.types[read.key] = [*new.types.get(read.key, ()), read]
                new.appended += (read.key,) * (read.key not in draft.types)
                edits.classes.update([read.key] if read.key in draft.types else [])
    return edits


def term_of(draft: Draft, entry: Written) -> tuple[terms.Term, Source]:
    if entry.key is None:
        return parse_term(draft.tables[entry.table].types[entry.row])
    definition = (draft.instances if entry.instance else draft.types)[entry.key][0]
    assert definition.term is not None
    return definition.term, definition.source


def rewritten(draft: Draft, entry: Written, kind: str, text: str) -> Patch:
    """The entry with `text` as its class, or else as one more conjunct."""
    term, source = term_of(draft, entry)
    parts = own_parts(draft, term) if kind == "class" else [*top_level(term, disjuncts=False)]
    if kind == "without":  # a rule that the entry names itself is simply not named
        own = [p for p in parts if not (isinstance(p, terms.Name) and text == f"without({p.key})")]
        parts, text = own, text * (len(own) == len(parts))
    names = [write_term(part, source) for part in parts if isinstance(part, terms.Name)]
    rest = [_conjunct(part, source) for part in parts if not isinstance(part, terms.Name)]
    places = {"class": [text, *names, *rest], "listed": [*names, *rest, text]}
    body = " & ".join(filter(None, places.get(kind, [*names, text, *rest])))
    if entry.key is not None:
        old = (draft.instances if entry.instance else draft.types)[entry.key][0]
        body = f"{old.name} {old.operator} {body}."
    return Patch(kind, (body,), entry)


def listed(draft: Draft, entry: Written, forms: list[tuple[list[str], list[str]]]) -> Patch:
    """For each pair of tags and forms, a rule that writes the forms whole in just that cell."""
    parts = []
    for tags, attested in forms:
        cell = " & ".join(filter(None, (_described(draft, tag) for tag in tags)))
        whole = " | ".join(map(letters, attested))
        rule = f"[ MORPH.FORM / ?+ @-> {f'[{whole}]' if len(attested) > 1 else whole} / ]"
        other = f"!({cell})" if "&" in cell else f"!{cell}"
        parts.append(f"( {cell} & {rule} | {other} )" if cell else rule)
    return rewritten(draft, entry, "listed", " & ".join(parts))


def _described(draft: Draft, tag: str) -> str:
    """What a tag says of a cell."""
    for first, *_ in draft.instances.values():
        if first.status != "tag" or first.term is None:
            continue
        name, parts = first.name, list[terms.Term]()
        for part in top_level(first.term, disjuncts=False):
            if isinstance(part, terms.Avm):
                spelled = [value for path, value, _ in part.rows if path == ("TAG",)]
                name = next((s.text for s in spelled if isinstance(s, terms.String)), name)
                rows = [row for row in part.rows if row[0] != ("TAG",)]
                parts += [terms.Avm(rows, part.at)] * bool(rows)
            else:
                parts.append(part)
        if name.lower() == tag.lower():
            return " & ".join(_conjunct(part, first.source) for part in parts)
    return ""


def _conjunct(term: terms.Term, source: Source) -> str:
    return write_term(terms.Conjunction([term], term.at), source)
