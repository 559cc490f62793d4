"""Compiling a table of stems with eight endings, epenthesis and s-deletion, beside foma."""

import random
import shutil

from tests.benchmarks.measure import TFS, Row, process

ENDINGS = {
    "S1": "e",
    "S2": "st",
    "S3": "t",
    "P1": "en",
    "PS1": "te",
    "PS2": "test",
    "PP1": "ten",
    "PP2": "tet",
}

GRAMMAR = r"""
:include "std/morphology".
cell := *top*.
epenthesis == allomorphy & [ MORPH.FORM / %+:e <=> [t|d] _ [s|t] / ].
s-deletion == allomorphy & [ MORPH.FORM / s:0 <=> [s|x|z] %+:0 _ t / ].
verb := word & epenthesis & s-deletion & [ MORPH.ENDING $1({endings}), CELL $1({cells}) ].
{types}
:begin :instance :status tag.
V := verb.
{tags}
:end :instance.
:include "stems.tsv".
"""

FOMA = """
read lexc {lexc}
define Lexicon;
define Epenthesis %^ -> e || [t|d] _ [s|t];
define Deletion s -> 0 || [s|x|z] %^ _ t;
regex Lexicon .o. Epenthesis .o. Deletion .o. [%^ -> 0];
save stack {binary}
"""


def write_sources(folder, size):
    """One lexicon for both tools, and the commands that make verbs.tfsc and verbs.foma."""
    folder.mkdir(exist_ok=True)
    rng = random.Random(size)
    stems = {}
    while len(stems) < size:
        syllables = (
            rng.choice("bdfghklmnprstwz") + rng.choice("aeiouäöü") for _ in range(rng.randint(2, 3))
        )
        stems["".join(syllables) + rng.choice("bdfgklmnprstxz")] = None
    files = {
        "verbs.tdl": GRAMMAR.format(
            endings=" | ".join(f"/{{{ending}}}/" for ending in ENDINGS.values()),
            cells=" | ".join(f"cell-{tag}" for tag in ENDINGS),
            types="\n".join(f"cell-{tag} := cell." for tag in ENDINGS),
            tags="\n".join(f"{tag} := [ CELL cell-{tag} ]." for tag in ENDINGS),
        ),
        "stems.tsv": "type\tLEMMA\tMORPH.STEM\n" + "".join(f"verb\t{s}en\t{s}\n" for s in stems),
        "verbs.lexc": f"Multichar_Symbols +V {' '.join('+' + tag for tag in ENDINGS)}\n"
        + "LEXICON Root\n"
        + "".join(f"{stem} Verb;\n" for stem in stems)
        + "LEXICON Verb\n"
        + "".join(f"en+V+{tag}:^{ending} #;\n" for tag, ending in ENDINGS.items()),
        "verbs.script": FOMA.format(lexc=folder / "verbs.lexc", binary=folder / "verbs.foma"),
    }
    for name, text in files.items():
        (folder / name).write_text(text, encoding="utf-8")
    return (
        [TFS, "compile", folder / "verbs.tdl", "-o", folder / "verbs.tfsc"],
        ["foma", "-f", folder / "verbs.script"],
    )


def rows(folder):
    cache = folder / "cold-cache"
    for size in (50_000, 500_000):
        ours, theirs = write_sources(folder / f"stems-{size}", size)
        yield Row(
            f"compile {size:,} stems",
            process(
                ours,
                env={"TFS_CACHE_DIR": str(cache)},
                before=lambda: shutil.rmtree(cache, ignore_errors=True),
            ),
            "foma",
            process(theirs),
        )
