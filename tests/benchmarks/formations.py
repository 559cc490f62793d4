"""Compounds beside flookup, and a class of a million cells beside the smallest shipped lexicon."""

import random
import shutil
import subprocess

from tests.benchmarks.measure import TFS, Row, process

NOUNS = r"""
:include "std/morphology".
num := *top*. sg := num. pl := num. link := num.
inner == declared-bound & [ NUM link ].
noun := lexeme & inner & [ NUM num ].
syncope == allomorphy & [ MORPH.FORM / e:0 <=> l %+ _ n / ].
simple-noun := noun & word & syncope &
  [ NUM $1(sg | pl | link), MORPH.ENDING $1(/0/ | /{en}/ | /s/) ].
compound := noun & [ NUM #n, LEMMA #l, MORPH.FORM / #m #h /,
                     MOD noun & [ NUM link, MORPH.FORM #m ],
                     HEAD simple-noun & [ NUM #n, LEMMA #l, MORPH.FORM #h ] ].
:begin :instance :status tag.
N := simple-noun. SG := simple-noun & [ NUM sg ]. PL := simple-noun & [ NUM pl ].
:end :instance.
:include "stems.tsv".
"""

LEXC = """Multichar_Symbols +N +SG +PL
LEXICON Root
Modifiers; Heads;
LEXICON Link
0:s Root;
LEXICON Number
+N+SG:0 #; +N+PL:^en #;
"""

FOMA = """
read lexc {lexc}
define Lexicon;
regex Lexicon .o. [e -> 0 || l %^ _ n] .o. [%^ -> 0];
save stack {binary}
"""


def write_nouns(folder, size):
    """Returns the commands that compile the nouns, and a million words of one to three members."""
    folder.mkdir()
    rng = random.Random(size)
    found = {}
    while len(found) < size:
        syllables = (rng.choice("bdfghklmnprstwz") + rng.choice("aeiouäöü") for _ in range(3))
        found["".join(syllables)[: rng.choice((4, 6))] + rng.choice("bdfgklmnprstxz")] = None
    stems = list(found)
    files = {
        "nouns.tdl": NOUNS,
        "stems.tsv": "type\tLEMMA\tMORPH.STEM\n"
        + "".join(f"simple-noun\t{s}\t{s}\n" for s in stems),
        "nouns.lexc": f"{LEXC}LEXICON Modifiers\n"
        + "".join(f"0:{stem} Link;\n" for stem in stems)
        + "LEXICON Heads\n"
        + "".join(f"{stem} Number;\n" for stem in stems),
        "nouns.script": FOMA.format(lexc=folder / "nouns.lexc", binary=folder / "nouns.foma"),
    }
    for name, text in files.items():
        (folder / name).write_text(text, encoding="utf-8")
    with (folder / "words.txt").open("w", encoding="utf-8") as file:
        for _ in range(1_000_000):
            members = "s".join(rng.choices(stems, k=rng.randint(1, 3)))
            print(members + rng.choice(("", "en")), file=file)
    return (
        [TFS, "compile", folder / "nouns.tdl", "-o", folder / "nouns.tfsc"],
        ["foma", "-f", folder / "nouns.script"],
    )


def write_positions(path, count):
    """A verb with three positions of prefixes, the others of suffixes, and four morphs in each.

    Returns one cell's tags, and its form.
    """
    lines, tags, parts, morphs = [':include "std/morphology".'], [], [], []
    for at in range(count):
        values = [f"v{at}{vowel}" for vowel in "aeio"]
        onset = "ptkmnslrbd"[at % 10] + "w" * (at // 10)
        layout = "/{{{}}} %+/" if at < 3 else "/%+ {{{}}}/"
        forms = " | ".join(layout.format(onset + vowel) for vowel in "aeio")
        lines.append(f"f{at} := *top*. " + " ".join(f"{value} := f{at}." for value in values))
        lines.append(f"b{at} == [ F{at} $1({' | '.join(values)}), MORPH.P{at} $1({forms}) ].")
        tags += [f"{value.upper()} := [ F{at} {value} ]." for value in values]
        parts.append(f"#p{at}")
        morphs.append(onset + "o")
    slots = ", ".join(f"P{at} pair-list & #p{at}" for at in range(count))
    features = ", ".join(f"F{at} f{at}" for at in range(count))
    lines += [
        f"m := morph & [ STEM #s, {slots}, FORM / {' '.join([*parts[:3], '#s', *parts[3:]])} / ].",
        "raising == allomorphy & [ MORPH.FORM / a:e <=> i %+ ? _ / ].",
        f"verb := lexeme & raising & {' & '.join(f'b{at}' for at in range(count))} & ",
        f"  [ MORPH m, {features} ].",
        'gel := verb & [ LEMMA "gel", MORPH.STEM /{gel}/ ].',
        ":begin :instance :status tag.",
        *tags,
        ":end :instance.",
    ]
    path.write_text("\n".join(lines), encoding="utf-8")
    return ";".join(f"V{at}O" for at in range(count)), "".join([*morphs[:3], "gel", *morphs[3:]])


def rows(folder):
    cache = folder / "cold-cache"
    cold = {
        "env": {"TFS_CACHE_DIR": str(cache)},
        "before": lambda: shutil.rmtree(cache, ignore_errors=True),
    }
    start = process([TFS, "generate", "krieger", "beten"], **cold)
    for count in (10, 20):
        tags, form = write_positions(path := folder / f"positions-{count}.tdl", count)
        for command in (["generate", path, "gel", tags], ["analyze", path, form]):
            task = f"{command[0]} one of the 4^{count} cells of a class, from its source"
            yield Row(task, process([TFS, *command], **cold), "generate krieger beten", start)
    for size in (5_000, 50_000):
        nouns = folder / f"nouns-{size}"
        ours, theirs = write_nouns(nouns, size)
        task = f"compile {size:,} nouns that compound"
        yield Row(task, process(ours, **cold), "foma", process(theirs))
        ours = [TFS, "analyze", nouns / "nouns.tfsc", "--format", "lookup"]
        theirs, words = ["flookup", nouns / "nouns.foma"], nouns / "words.txt"
        few = b"".join(words.read_bytes().splitlines(keepends=True)[:5000])
        answers = [
            set(
                subprocess.run(tool, input=few, capture_output=True, check=False).stdout.split(
                    b"\n"
                )
            )
            for tool in (ours, theirs)
        ]
        assert answers[0] == answers[1], "the two tools were not given the same lexicon"
        yield Row(
            f"analyze a million compounds of {size:,} nouns",
            process(ours, stdin=words, ok=(1,)),
            "flookup",
            process(theirs, stdin=words),
        )
