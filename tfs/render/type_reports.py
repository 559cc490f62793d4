"""The reports on types as text: one name, and two terms compared."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from textwrap import fill, indent

from tfs.errors import TfsError
from tfs.logic.failure import path_text
from tfs.render.avm_text import avm_text
from tfs.render.notation import WIDTH
from tfs.render.tdl_text import tdl_text
from tfs.syntax.terms import Definition
from tfs.tools.compare.types import StructureComparison
from tfs.tools.show import Article, Shown, text_of

_DIFFERENCES = 40
_EXAMPLE_DEPTH = 6
_DOCSTRING = re.compile(r'''\s*"""(?:[^\\]|\\(?s:.))*?"""(?:\s*(?=\.))?|(;.*|"(?:[^"\\]|\\.)*")''')
_VERDICTS = {
    "equal": "A and B describe the same structures",
    "subsumes": "A is more general than B",
    "subsumed": "A is more specific than B",
    "compatible": "A and B unify, and neither subsumes the other",
    "clash": "A and B do not unify",
}


def shown_text(
    shown: Shown, *, tdl: bool = False, path: str | Sequence[str] = (), depth: int | None = None
) -> str:
    """With `tdl`, all but the expansion is a comment, so that the text reads back as a term."""
    render = tdl_text if tdl else avm_text
    texts, errors = [], []
    for article in shown.articles:
        before, after, body = "\n\n".join(_heading(article)), "\n".join(_remarks(article)), ""
        if article.expansion:
            try:
                body = render(shown.grammar, article.expansion, path=path, depth=depth)
            except TfsError as error:  # the name's other article may have the path
                errors.append(error)
                after = error.message.text
        if tdl:
            before, after = _comment(before), _comment(after)
        texts.append("\n\n".join(filter(None, (before, body, after))))
    if len(errors) == len(texts):
        raise errors[0]
    # Two expansions would not be one term, so the instance's is set aside.
    return "\n\n".join([texts[0], *(map(_comment, texts[1:]) if tdl else texts[1:])])


def _comment(text: str) -> str:
    return "\n".join(f"; {line}".rstrip() for line in text.splitlines())


def _heading(article: Article) -> Iterator[str]:
    status = f" ({article.status})" if article.status else ""
    yield f"{article.kind} {article.name}{status}"
    for definition in article.definitions:
        yield f"{definition.location}:\n{indent(_undocumented(definition), '  ')}"
    if article.docstring:
        yield article.docstring
    relatives = (("parents:  ", article.parents), ("children: ", article.children))
    lines = [
        fill(
            ", ".join(names),
            WIDTH,
            initial_indent=label,
            subsequent_indent=" " * len(label),
            break_long_words=False,
            break_on_hyphens=False,
        )
        for label, names in relatives
        if names
    ]
    if lines:
        yield "\n".join(lines)


def _undocumented(definition: Definition) -> str:
    """Its text less the docstring, which is printed by itself."""
    text = text_of(definition)
    return _DOCSTRING.sub(r"\1", text) if definition.docstring and definition.term else text


def _remarks(article: Article) -> Iterator[str]:
    if article.error:
        yield f"It cannot be expanded: {article.error}"
    if article.failure is not None:
        yield f"It is inconsistent {article.failure}"
    if article.remainders:
        yield "Disjunctions and templates that also hold:"
    for path, owner, location, text in article.remainders:
        yield f"  at {path_text(path)}, from {owner} ({location}):\n    {text}"


def comparison_text(comparison: StructureComparison) -> str:
    """The first word is the relation."""
    relation, differences = comparison.relation, comparison.differences
    parts = [f"{relation}: {_VERDICTS.get(relation) or comparison.notice}"]
    if comparison.failure is not None:
        parts.append(str(comparison.failure))
    lines = [
        f"{path_text(path)}\n  A: {left}\n  B: {right}"
        for _, path, left, right in differences[:_DIFFERENCES]
    ]
    if len(differences) > _DIFFERENCES:
        over = "over " if comparison.more_differences else ""
        lines.append(f"and {over}{len(differences) - _DIFFERENCES:,} more differences")
    parts.append("\n".join(lines))
    for label, example in (
        ("A but not B", comparison.only_left),
        ("B but not A", comparison.only_right),
    ):
        if example:
            depth = _EXAMPLE_DEPTH if len(example.structure) > WIDTH else None
            matrix = avm_text(comparison.grammar, example, depth=depth)
            parts.append(f"{label}, for example:\n{indent(matrix, '  ')}")
    return "\n\n".join(filter(None, parts))
