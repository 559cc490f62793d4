"""Small random lexc files with no cycle, and their words found by trying everything."""

from itertools import product
from random import Random
from typing import NamedTuple

import tfs

FLAGS = [
    "@P.F.X@",
    "@P.F.Y@",
    "@N.F.X@",
    "@R.F.X@",
    "@R.F@",
    "@D.F.Y@",
    "@D.F@",
    "@U.F.X@",
    "@C.F@",
]
SURFACES = {"{A}": ["a", "e"], "k": ["k", "g"], ">": [""]}
TEXTS = {
    "harmony": "%{A%}:e <=> e ?* _ ;",
    "voicing": "k:g <=> _ %>:0 ;",
    "no tt": "t:t /<= t _ ;",
}
OWN_PAIRS = {"harmony": ("{A}", "e"), "voicing": ("k", "g")}


class Line(NamedTuple):
    owner: str
    upper: str
    lower: tuple
    flag: str
    onward: str
    mark: str


def random_line(rng, level):
    lower = tuple(
        rng.choices(["e", "k", "t", "a", "{A}", ">", "{Z}"], [4, 4, 5, 2, 3, 3, 0.4], k=3)
    )
    return Line(
        f"C{level}" if level else "Root",
        rng.choice(["+P", "+Q", "+R", ""] if level else ["ab", "ba", "a", "b"]),
        lower[: rng.randint(0 if level else 1, 3)],
        rng.choice(FLAGS) if rng.random() < 0.35 else "",
        rng.choice([*(f"C{n}" for n in range(level + 1, 4)), "#"]),
        rng.choices(["", "Dir/LR", "Dir/RL"], [8, 1, 1])[0],
    )


def random_lines(seed):
    rng = Random(seed)
    return [random_line(rng, level) for level in range(4) for _ in range(rng.randint(2, 3))]


def lexc_text(lines):
    """Entry n, counted from 0, is on line 2n + 3."""
    text, owner = f"Multichar_Symbols +P +Q +R %{{A%}} %{{Z%}} {' '.join(FLAGS)}\n", None
    for line in lines:
        lower = "".join(line.lower).translate({ord(c): f"%{c}" for c in "{}>"})
        text += f"LEXICON {line.owner}\n" if line.owner != owner else "\n"
        text += (
            f"{line.flag}{line.upper or 0}:{line.flag}{lower or 0} {line.onward} ; ! {line.mark}\n"
        )
        owner = line.owner
    return text


def twolc_text(rules):
    pairs = "Alphabet a e g k t k:g %{A%}:a %{A%}:e %>:0 ;\nRules\n"
    return pairs + "".join(f'"{name}" {TEXTS[name]}\n' for name in rules)


def load(folder, lines, rules=tuple(TEXTS), name="a"):
    (folder / f"{name}.lexc").write_text(lexc_text(lines))
    (folder / f"{name}.twolc").write_text(twolc_text(rules))
    (folder / f"{name}.tdl").write_text(f':include "{name}.lexc".\n:include "{name}.twolc".\n')
    return tfs.load(folder / f"{name}.tdl")


def paths(lines, owner="Root"):
    """Each as the numbers of its lines."""
    if owner == "#":
        return [()]
    own = [(n, line) for n, line in enumerate(lines) if line.owner == owner]
    return [(n, *rest) for n, line in own for rest in paths(lines, line.onward)]


def failing(lines, path):
    """The line at which a path's flags fail, if they do."""
    value = None
    for n in path:
        match lines[n].flag[1:-1].split("."):
            case ["P", _, new]:
                value = new
            case ["N", _, new]:
                value = f"not {new}"
            case ["C", _]:
                value = None
            case ["R", _, *wanted] if value is None or wanted not in ([], [value]):
                return n
            case ["D", _, *banned] if value is not None and banned in ([], [value]):
                return n
            case ["U", _, new]:
                if value not in (None, new):
                    return n
                value = new
    return None


def broken(pairs, owners, rules, exempt=()):
    """`exempt` has pairs of a rule and a class."""
    found = set()
    for at, (pair, owner) in enumerate(zip(pairs, owners, strict=True)):
        faults = {
            "harmony": pair[0] == "{A}" and (pair[1] == "e") != (("e", "e") in pairs[:at]),
            "voicing": pair[0] == "k"
            and (pair[1] == "g") != (pairs[at + 1 : at + 2] == ((">", ""),)),
            "no tt": at and pair == pairs[at - 1] == ("t", "t"),
        }
        for rule in rules:
            if pair == OWN_PAIRS.get(rule) if (rule, owner) in exempt else faults[rule]:
                found.add(rule)
    return found


def spellings(lines, path, rules=tuple(TEXTS), exempt=()):
    """Each surface string that the pairs allow, with the rules that it breaks."""
    symbols = [symbol for n in path for symbol in lines[n].lower]
    owners = [lines[n].owner for n in path for _ in lines[n].lower]
    for surface in product(*(SURFACES.get(symbol, [symbol]) for symbol in symbols)):
        pairs = tuple(zip(symbols, surface, strict=True))
        yield "".join(surface), broken(pairs, owners, rules, exempt)


def analysis(lines, path):
    return "".join(lines[n].upper for n in path)


def words(lines, without, rules=tuple(TEXTS), exempt=()):
    """The analysis, the form and the path of each word that has no line with a mark."""
    return {
        (analysis(lines, path), form, path)
        for path in paths(lines)
        if failing(lines, path) is None and all(lines[n].mark != without for n in path)
        for form, faults in spellings(lines, path, rules, exempt)
        if not faults
    }
