"""A cascade of 30 ordered rules over 50,000 stems: compiling beside foma, and lookup."""

import shutil
import subprocess
import sys

from tests.benchmarks.compilation import ENDINGS, write_sources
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


def write_cascade(folder):
    """The lexicon of `compilation`, with these rules in place of its own."""
    commands = write_sources(folder, 50_000)
    grammar, script = folder / "verbs.tdl", folder / "verbs.script"
    names = [f"rule-{number}" for number in range(len(RULES))]
    lines = [f"{name} == / {symbols} /." for name, symbols in SETS.items()]
    lines += [f"{n} == allomorphy & / {rule} /." for n, rule in zip(names, RULES, strict=True)]
    text = grammar.read_text().replace("epenthesis & s-deletion", " & ".join(names))
    grammar.write_text(text + "\n".join(lines) + "\n", encoding="utf-8")
    cascade = " .o. ".join(f"[{rule.replace('%+', '%^')}]" for rule in [*RULES, "%+ -> 0"])
    lines = [f"read lexc {folder / 'verbs.lexc'}", "define Lexicon;"]
    lines += [f"define {name} [{symbols}];" for name, symbols in SETS.items()]
    lines += [f"regex Lexicon .o. {cascade};", f"save stack {folder / 'verbs.foma'}"]
    script.write_text("\n".join(lines) + "\n", encoding="utf-8")
    return commands


def rows(folder):
    cache, ordered, plain = folder / "cold-cache", folder / "ordered", folder / "plain"
    ours, theirs = write_cascade(ordered)
    yield Row(
        f"compile {len(RULES)} ordered rules over 50,000 stems with {len(ENDINGS)} endings",
        process(
            ours,
            env={"TFS_CACHE_DIR": str(cache)},
            before=lambda: shutil.rmtree(cache, ignore_errors=True),
        ),
        "foma",
        process(theirs),
    )
    subprocess.run(write_sources(plain, 50_000)[0], check=True, capture_output=True)
    lookups = []
    for each in (ordered, plain):
        lexicon, words = each / "verbs.tfsc", each / "words.txt"
        subprocess.run([sys.executable, "-c", WORDS, lexicon, words], check=True)
        lookups.append(([TFS, "analyze", lexicon, "--format", "lookup"], words))
    few = (ordered / "words.few").read_bytes() + b"\n"
    answers = [
        set(subprocess.run(tool, input=few, capture_output=True, check=True).stdout.splitlines())
        for tool in (lookups[0][0], ["flookup", ordered / "verbs.foma"])
    ]
    assert answers[0] == answers[1], "the two tools were not given the same lexicon"
    with_rules, without = (process(command, stdin=words, ok=(1,)) for command, words in lookups)
    yield Row("analyze a million words under them", with_rules, "two two-level rules", without)
