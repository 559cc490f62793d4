"""Features from tags, and sets of cells described by them.

Tags that never meet in one cell can be the values of one feature. UniMorph's schema says which
of them belong together, and gives the feature a name; other tags are grouped as they fit.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from itertools import combinations

Description = frozenset[tuple[str, str]]  # features with their tags; "" is the lack of a tag
Box = dict[str, tuple[str, ...]]  # features, each with the tags that it may have

PARTS_OF_SPEECH = {
    "N": "noun",
    "PROPN": "name",
    "V": "verb",
    "AUX": "auxiliary",
    "ADJ": "adjective",
    "ADV": "adverb",
    "PRO": "pronoun",
    "DET": "determiner",
    "ART": "article",
    "NUM": "numeral",
    "ADP": "adposition",
}
CITED = frozenset({"NOM", "SG", "NFIN"})  # the tags of the forms that words tend to go by
_SCHEMA = {
    "POS": " ".join(PARTS_OF_SPEECH) + " V.PTCP V.CVB V.MSDR",
    "CASE": "NOM ACC ERG ABS GEN DAT INS ABL VOC LOC ESS ALL COM PRT TRANS PRIV FRML TERM BEN",
    "NUMBER": "SG DU PL",
    "PERSON": "1 2 3",
    "AGREEMENT": "1S 2S 3S 1D 2D 3D 1P 2P 3P",
    "GENDER": "MASC FEM NEUT",
    "TENSE": "PRS PST FUT",
    "MOOD": "IND SBJV IMP COND POT OPT NFIN",
    "ASPECT": "IPFV PFV PRF PROG HAB",
    "VOICE": "ACT MID PASS",
    "POLARITY": "POS NEG",
    "DEFINITENESS": "DEF INDF NDEF",
    "DEGREE": "CMPR SPRL",
}
_DIMENSIONS = {tag: name for name, tags in _SCHEMA.items() for tag in tags.split()}


def _dimension(tag: str) -> str:
    tag = tag.upper()
    if tag.startswith("PSS"):
        return "POSSESSOR"
    if tag.startswith("ARG"):
        return tag[:5] if tag[:5].isalpha() and tag.isascii() else ""
    return _DIMENSIONS.get(tag) or _DIMENSIONS.get(tag.rpartition("+")[2], "")


def find_features(cells: list[tuple[str, ...]]) -> dict[str, list[str]]:
    """Each feature's tags, in the order in which rows have them."""
    where: dict[str, set[int]] = defaultdict(set)
    places: dict[str, list[int]] = defaultdict(list)
    for number, cell in enumerate(cells):
        for at, tag in enumerate(cell):
            where[tag].add(number)
            places[tag].append(at)
    features: dict[str, list[str]] = {}
    for tag in sorted(where, key=lambda tag: (not _dimension(tag), -len(where[tag]))):
        free = [
            name
            for name, tags in features.items()
            if not any(where[tag] & where[other] for other in tags)
        ]
        name = _dimension(tag)
        if not name or (name in features and name not in free):
            # One that rows write in the same column, or else any that has no name to belie.
            fitting = [n for n in free if {*places[tag]} == {*places[features[n][0]]}]
            fitting += [n for n in free if n.startswith("FEATURE")]
            unnamed = sum(name.startswith("FEATURE") for name in features)
            name = fitting[0] if fitting else f"FEATURE{unnamed + 1}"
        features.setdefault(name, []).append(tag)

    def place(name: str) -> float:
        own = [at for tag in features[name] for at in places[tag]]
        return sum(own) / len(own)

    order = list(where)
    return {name: sorted(features[name], key=order.index) for name in sorted(features, key=place)}


class Cells:
    """The cells of one part of speech, and the descriptions that pick some of them out."""

    def __init__(self, cells: list[tuple[str, ...]], features: dict[str, list[str]]) -> None:
        rows = [
            {
                name: next((tag for tag in tags if tag in cell), "")
                for name, tags in features.items()
            }
            for cell in cells
        ]
        self.features = [name for name in features if len({row[name] for row in rows}) > 1]
        self.constant = {name: (rows[0][name],) for name in features if name not in self.features}
        self.whole = [frozenset((name, row[name]) for name in self.features) for row in rows]
        members: dict[Description, list[int]] = defaultdict(list)
        for size in range(5 if len(self.features) < 6 else 4 if len(self.features) < 8 else 3):
            for names in combinations(self.features, size):
                for number, row in enumerate(rows):
                    members[frozenset((name, row[name]) for name in names)].append(number)
        members |= {whole: [number] for number, whole in enumerate(self.whole)}
        self.members = dict(sorted(members.items(), key=lambda item: len(item[0])))  # widest first

    def box(self, description: Description) -> Box:
        tags = dict(description)
        return {name: (tags[name],) for name in self.features if name in tags}

    def cover(self, cells: Iterable[int]) -> list[Box]:
        """Few descriptions, of which each of these cells fits one and any other none."""
        left, chosen = set(cells), []
        for description, own in sorted(self.members.items(), key=lambda item: -len(item[1])):
            if left.issuperset(own):
                left.difference_update(own)
                chosen.append(description)
        return self.merged(chosen)

    def merged(self, descriptions: Iterable[Description]) -> list[Box]:
        """The same cells, with descriptions that differ in one feature made into one."""
        boxes = [self.box(description) for description in descriptions]
        for name in self.features * 2:
            alike: dict[object, Box] = {}
            for box in boxes:
                rest = (name in box, *(item for item in box.items() if item[0] != name))
                if rest in alike:
                    alike[rest][name] = tuple(sorted({*alike[rest][name], *box[name]}))
                else:
                    alike[rest] = box
            boxes = list(alike.values())
        return boxes
