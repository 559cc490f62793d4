"""Which morphs of a word are its stem, and so are glossed by the lemma."""

from __future__ import annotations

from dataclasses import dataclass, field
from difflib import SequenceMatcher
from unicodedata import normalize

from tfs.words.graph import Arc


@dataclass
class GlossedMorph:
    """The stretch between two boundaries, or between two signs."""

    underlying: str = ""
    surface: str = ""
    in_slot: bool = False  # some of it is one of the entry's strings
    is_stem: bool = False
    sign: int = 0  # the id of the derivation that has it
    arcs: list[Arc] = field(default_factory=list)
    label: str = ""


def stem_of(morphs: list[GlossedMorph], lemma: str, rows: list[list[str]]) -> list[GlossedMorph]:
    """The morphs that are glossed by the lemma. `rows` has what the entry gives to its forms.

    An entry gives its stems, but it may also give an affix, and a compiled lexicon does not say
    which string is which. So the lemma decides: in ke-adil-an, adil spells all of it.
    """
    given = [morph for morph in morphs if morph.in_slot]
    strings = list(dict.fromkeys(folded(morph.underlying) for morph in given))
    kept = _pieces(lemma, strings)
    whole = [morph for morph in morphs if folded(morph.underlying) == lemma]
    if not given or (whole and not kept and not any(_is_like(one, lemma) for one in strings)):
        return whole or _listed_stem(morphs, lemma)
    covered = len("".join(kept))
    if covered < len(lemma):
        others = [string for string in strings if string not in kept]
        lasting = [string for string in others if all(string in row for row in rows)]
        # Less of the lemma is there than in other forms, so another stem stands in: an-ging.
        most = max(len("".join(_pieces(lemma, row))) for row in rows)
        if others and (covered < most or not (lasting or 2 * covered >= len(lemma))):
            kept.append(max(others, key=lambda one: (one not in lasting, len(one))))
        kept += lasting
    return [morph for morph in given if folded(morph.underlying) in kept]


def _pieces(lemma: str, strings: list[str]) -> list[str]:
    """Those that stand in the lemma without overlapping; the longer have the first claim."""
    found = []
    for string in sorted(strings, key=len, reverse=True):
        if string in lemma:
            found.append(string)
            lemma = lemma.replace(string, "\n", 1)
    return found


def _listed_stem(morphs: list[GlossedMorph], lemma: str) -> list[GlossedMorph]:
    """Of a form that is spelled out whole: what is most like the lemma, or else the first morph."""
    strings = [folded(morph.underlying) for morph in morphs]
    for at, (onset, rest) in enumerate(zip(strings, strings[2:], strict=False)):
        # An infix stands early in its stem (s-um-ulat), unlike the first of two suffixes.
        if onset + rest == lemma and len(onset) < len(rest):
            return [morphs[at], morphs[at + 2]]
    alike = (string for string in strings if _is_like(string, lemma))
    return [morphs[strings.index(max(alike, key=lambda s: _shared(s, lemma), default=strings[0]))]]


def _is_like(string: str, lemma: str) -> bool:
    """Whether it has at least half of the lemma's letters, as sung has of singen."""
    is_anchored = string in lemma or string[0] == lemma[:1]
    return is_anchored and 2 * _shared(string, lemma) >= max(len(lemma), 4)


def _shared(string: str, lemma: str) -> int:
    return sum(block.size for block in SequenceMatcher(None, string, lemma).get_matching_blocks())


def folded(text: str) -> str:
    return normalize("NFC", text).casefold()
