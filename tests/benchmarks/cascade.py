"""A cascade of 30 ordered rules over 50,000 stems: compiling beside foma, and lookup."""

import shutil
import subprocess
import sys

from tests.benchmarks.compilation import write_sources
from tests.benchmarks.lookup import WORDS
from tests.benchmarks.measure import TFS, Row, process

SETS = {
    "V": "a | e | i | o | u | ä | ö | ü",
    "C": "b | d | f | g | h | k | l | m | n | p | r | s | t | w | x | z",
    "Front": "e | i | ä | ö | ü",
    "Nasal": "m | n",
}
RULES = r"""
[..] -> e || [t | d] %+ _ [s | t]
s -> 0 || [s | x | z] %+ _ t
e -> 0 || V [l | r] %+ _ n
a -> ä || _ C %+ s t
k -> x || V _ Front
g -> w || [o | u] _ V
h -> 0 || V _ V
V -> 0 || C V C _ C V C %+
n -> m || _ (%+) [p | b]
m -> n || _ (%+) [t | d]
b -> p, d -> t, g -> k || _ (%+) [s | t | .#.]
s -> z || V _ V
t -> s || _ i
w -> 0 || _ [u | ü]
i -> e || _ r
o -> u || _ Nasal
[..] -> h || .#. _ V
l -> r // r V _
[V V] @-> e || _ %+
p -> f || V _ V
z -> r || V _ e
u -> ü || _ C i
d -> 0 || n _ C
e -> i || _ .#.
x -> k s || _ %+ V
f -> w || V _ %+ V
ö -> e || Nasal _
[..] -> t || n _ s
r -> 0 || V _ C C
ä -> a \\ _ C a
""".strip().splitlines()


def write_cascade(folder, rules):
    """The lexicon of `compilation`, with these rules in place of its own."""
    commands = write_sources(folder, 50_000)
    grammar, script = folder / "verbs.tdl", folder / "verbs.script"
    names = [f"rule-{number}" for number in range(len(rules))]
    lines = [f"{name} == / {symbols} /." for name, symbols in SETS.items()]
    lines += [f"{n} == allomorphy & / {rule} /." for n, rule in zip(names, rules, strict=True)]
    text = grammar.read_text().replace("epenthesis & s-deletion", " & ".join(names))
    grammar.write_text(text + "\n".join(lines) + "\n", encoding="utf-8")
    cascade = " .o. ".join(f"[{rule.replace('%+', '%^')}]" for rule in [*rules, "%+ -> 0"])
    lines = [f"read lexc {folder / 'verbs.lexc'}", "define Lexicon;"]
    lines += [f"define {name} [{symbols}];" for name, symbols in SETS.items()]
    lines += [f"regex Lexicon .o. {cascade};", f"save stack {folder / 'verbs.foma'}"]
    script.write_text("\n".join(lines) + "\n", encoding="utf-8")
    return commands


def lookup(folder):
    """The command that analyzes in a folder's lexicon, and a million words that foma agrees on."""
    lexicon, words = folder / "verbs.tfsc", folder / "words.txt"
    subprocess.run([sys.executable, "-c", WORDS, lexicon, words], check=True)
    ours = [TFS, "analyze", lexicon, "--format", "lookup"]
    few = words.with_suffix(".few").read_bytes() + b"\n"
    answers = [
        set(subprocess.run(tool, input=few, capture_output=True, check=True).stdout.splitlines())
        for tool in (ours, ["flookup", folder / "verbs.foma"])
    ]
    assert answers[0] == answers[1], "the two tools were not given the same lexicon"
    return ours, words


def rows(folder):
    cache = folder / "cold-cache"
    ours, theirs = write_cascade(folder / "thirty", RULES)
    yield Row(
        f"compile 50,000 stems under {len(RULES)} ordered rules",
        process(
            ours,
            env={"TFS_CACHE_DIR": str(cache)},
            before=lambda: shutil.rmtree(cache, ignore_errors=True),
        ),
        "foma",
        process(theirs),
    )
    ours, words = lookup(folder / "thirty")
    yield Row(
        f"analyze a million words, compiled from {len(RULES)} ordered rules",
        process(ours, stdin=words, ok=(1,)),
        "flookup",
        process(["flookup", folder / "thirty" / "verbs.foma"], stdin=words),
    )
    # The first two rules give the same forms as the two-level rules of `compilation`.
    ordered, plain = folder / "two", folder / "two-level"
    for command in (*write_cascade(ordered, RULES[:2]), write_sources(plain, 50_000)[0]):
        subprocess.run(command, check=True, capture_output=True)
    ours, words = lookup(ordered)
    yield Row(
        "analyze a million words, compiled from 2 ordered rules",
        process(ours, stdin=words, ok=(1,)),
        "tfs with two-level rules",
        process([*ours[:2], plain / "verbs.tfsc", *ours[3:]], stdin=words, ok=(1,)),
    )
