"""Analyses that are strings, as a lexc file spells them: `ev<n><pl>`, or `hús+N+Neu+Pl`.

Inside tfs each tag in such a string stands between two marks, so that a row can be made of it. The
lemma is the first run of letters, and all the rest are tags, without their brackets or +.

>>> row = Analysis.of("ev\\x01<n>\\x02\\x01<pl>\\x02", "evler")
>>> row.lemma, row.tags, row.analysis
('ev', ('n', 'pl'), 'ev<n><pl>')
"""

from __future__ import annotations

from tfs.forms import Form

TAG_START, TAG_END = "\x01", "\x02"
ANY_LETTER = "\x03"  # the same as on the lexical side, where a regular expression has a `?`


class Analysis(Form):
    """A row that keeps the string from which it was split."""

    analysis = ""

    @classmethod
    def of(cls, marked: str, form: str) -> Analysis:
        lemma, tags = "", []
        for is_tag, text in pieces(marked):
            if is_tag or lemma:
                tags.append(tag_name(text) if is_tag else text)
            else:
                lemma = text
        row = cls(lemma, form, tuple(tags))
        row.analysis = plain(marked)
        return row

    def _replace(self, **changes: object) -> Analysis:
        row: Analysis = super()._replace(**changes)  # type: ignore[arg-type]
        row.analysis = self.analysis
        return row


def plain(marked: str) -> str:
    return marked.replace(TAG_START, "").replace(TAG_END, "")


def pieces(marked: str) -> list[tuple[bool, str]]:
    """The tags and the runs of letters, in order, each with whether it is a tag."""
    parts = marked.replace(TAG_END, TAG_START).split(TAG_START)
    return [(place % 2 == 1, text) for place, text in enumerate(parts) if text]


def tag_name(tag: str) -> str:
    if len(tag) > 2 and tag[0] + tag[-1] in ("<>", "[]"):
        return tag[1:-1]
    return tag[1:] if tag[0] == "+" else tag.removesuffix("+")
