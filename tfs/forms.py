"""What both engines answer with: the rows of a paradigm."""

from __future__ import annotations

from collections import namedtuple
from collections.abc import Collection, Iterable

from tfs.display import Displayed
from tfs.errors import NoEntryError, TfsError, suggestion
from tfs.unimorph import split_tags, tag_key

# Lookup in a compiled file imports this module, so it stays clear of typing.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import NamedTuple

    class _Form(NamedTuple):
        lemma: str
        form: str
        tags: tuple[str, ...]

else:
    _Form = namedtuple("Form", "lemma form tags")


class Form(_Form):
    """A word form with its lemma and tags. It prints as a row of a UniMorph file."""

    __slots__ = ()

    def __str__(self) -> str:
        return f"{self.lemma}\t{self.form}\t{';'.join(self.tags)}"

    @property
    def analysis(self) -> str:
        """The lemma and the tags as one string, as `analyze --format lookup` prints it."""
        return "+".join((self.lemma, *self.tags))

    def to_row(self) -> dict[str, str]:
        """The keys `lemma`, `form` and `tags`, with the tags joined by `;`."""
        return {"lemma": self.lemma, "form": self.form, "tags": ";".join(self.tags)}


class Forms(list[Form], Displayed):
    """A list of forms. `more` says that the limit on results cut it short."""

    def __init__(self, forms: Iterable[Form] = (), more: bool = False) -> None:
        super().__init__(forms)
        self.more = more

    def to_rows(self) -> list[dict[str, str]]:
        """A dictionary for each form, as `pandas.DataFrame` takes them."""
        return [form.to_row() for form in self]


def joined(paradigms: Iterable[Forms]) -> Forms:
    """Several lists as one, which is cut short if any of them is."""
    forms = Forms()
    for paradigm in paradigms:
        forms += paradigm
        forms.more |= paradigm.more
    return forms


def shortest(strings: Iterable[str], most: int) -> list[str]:
    """The first of some forms, in the order in which both engines give them."""
    return sorted(set(strings), key=lambda string: (len(string), string))[:most]


def no_entry(lemma: str, lemmas: Collection[str]) -> NoEntryError:
    """The error for an unknown lemma, which may be an upper side as foma takes it."""
    head, _, tags = lemma.partition("+")
    apart = f"; give the tags after a space, as in {head} {tags}"
    hint = apart if tags and head in lemmas else suggestion(lemma, lemmas)
    return NoEntryError(f"there is no entry {lemma}{hint}")


def parse_tags(
    tags: str | Iterable[str] | None, known: Iterable[str], *, repeats: bool = False
) -> tuple[str, ...]:
    """Tags given as "2;sg" or as a sequence, spelled and ordered as in `known`.

    With `repeats`, one that is given twice stays twice, as a formed word may have it.
    """
    from unicodedata import normalize

    names = list(dict.fromkeys(known))
    spellings: dict[str, list[str]] = {}
    for name in names:
        spellings.setdefault(tag_key(name.casefold()), []).append(name)

    def spell(tag: str) -> list[str]:
        alike = spellings.get(tag_key(tag.casefold()), [])
        found = [name for name in alike if tag_key(name) == tag_key(tag)][:1] or alike
        if len(found) > 1:
            raise TfsError(f"the tag {tag} could be {' or '.join(found)}; write it as one of them")
        if found:
            return found
        # Commas, spaces and + separate tags too, but some tags hold them (UniMorph's IN+ESS).
        parts = split_tags(tag, ", \t\n\xa0")
        if parts == [tag]:
            parts = _at_pluses(tag, spellings)
        if parts and parts != [tag]:
            return [name for part in parts for name in spell(part)]
        listing = f"; the tags are {', '.join(names)}" if names else "; the lexicon has no tags"
        raise TfsError(f"there is no tag {tag}{suggestion(tag, names) or listing}")

    text = tags if isinstance(tags, str) else ";".join(tags or ())
    chosen = [name for tag in split_tags(normalize("NFC", text)) for name in spell(tag)]
    return tuple(sorted(chosen if repeats else set(chosen), key=names.index))


def check_depth(depth: int | None) -> None:
    if depth is not None and (not isinstance(depth, int) or depth < 0):
        raise TfsError(f"a depth is a number of formations, 0 or more, and not {depth!r}")


def _at_pluses(text: str, known: Collection[str]) -> list[str]:
    """Cut `N+IN+ESS+SG` at each + that is not within a known tag."""
    pieces, parts = split_tags(text, "+"), []
    while pieces:
        sizes = range(len(pieces), 0, -1)
        size = next((n for n in sizes if tag_key("+".join(pieces[:n]).casefold()) in known), 1)
        parts.append("+".join(pieces[:size]))
        del pieces[:size]
    return parts
