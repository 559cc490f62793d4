"""A shipped lexicon with a public word list fitted to it, on running text and beside flookup.

`python -m tests.benchmarks text` gives the speeds, and `python -m tests.benchmarks.text [NAME]`
the accuracy. The lexicons were developed on the first half of each file of tokens.
"""

import random
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

import tfs
from tests.accuracy import DATA
from tests.benchmarks.measure import TFS, Row, process


class Case(NamedTuple):
    lexicon: str
    code: str  # of its files in shared/data/text
    lemma_endings: tuple[str, ...] = ()  # that the treebank's lemmas lack
    fitted_to: str = ""  # a quicker lexicon that has the same classes
    is_exported: bool = True

    @property
    def words(self):
        return DATA / "text" / f"{self.code}-words.tsv"

    @property
    def tokens(self):
        """Each has a form, a lemma and a part of speech."""
        text = (DATA / "text" / f"{self.code}-tokens.tsv").read_text(encoding="utf-8")
        return [line.split("\t") for line in text.splitlines()]


CASES = [
    Case("german-text", "deu", fitted_to="german", is_exported=False),
    Case("turkish", "tur", ("mek", "mak")),
]
OPEN_CLASSES = ("NOUN", "VERB", "ADJ")
LONG = 8  # letters
LOOKUPS = 300_000


def fitted(case, folder):
    """The status is 1, since a few lemmas of each list are mistakes that no class fits."""
    big = folder / f"{case.lexicon}-big.tdl"
    base = case.fitted_to or case.lexicon
    process([TFS, "fit", base, case.words, "-o", big], repeat=1, ok=(0, 1))
    text = big.read_text(encoding="utf-8").replace(f'"{base}".', f'"{case.lexicon}".', 1)
    big.write_text(text, encoding="utf-8")
    return big


def scored(lexicon, case, tokens):
    """The files do not say where a sentence begins, so any token may."""
    rows = (f"1\t{form}\t{lemma}\t{upos}" + "\t_" * 6 + "\n\n" for form, lemma, upos in tokens)
    return lexicon.coverage("".join(rows), lemma_endings=case.lemma_endings).scores["all"]


def shuffled(tokens):
    """Each distinct long word, with its letters in another order."""
    rng = random.Random(0)
    words = sorted({form for form, _, _ in tokens if len(form) >= LONG})
    mixed = (word[0] + "".join(rng.sample(word[1:], len(word) - 1)) for word in words)
    return [new for new, word in zip(mixed, words, strict=True) if new != word]


def accuracy(case, big):
    half = len(case.tokens) // 2
    halves = {"first half": case.tokens[:half], "second half": case.tokens[half:]}
    for name, source in (("as shipped", case.lexicon), ("with the list", big)):
        lexicon = tfs.load(source)
        for part, every in halves.items():
            tokens = [token for token in every if token[2] in OPEN_CLASSES]
            score, nonsense = (
                scored(lexicon, case, tokens),
                lexicon.coverage("\n".join(shuffled(tokens))),
            )
            yield (
                f"| {case.lexicon} {name} | {part} | {score.tokens:,} "
                f"| {score.known / score.tokens:.1%} | {score.right / score.tokens:.1%} "
                f"| {score.lemmas / score.known:.2f} | {nonsense.known / nonsense.tokens:.2%} |"
            )


def speeds(case, big):
    folder = big.parent
    compiled, att, binary = (big.with_suffix(suffix) for suffix in (".tfsc", ".att", ".foma"))
    cache = folder / "cold-cache"
    compiling = process(
        [TFS, "compile", big, "-o", compiled],
        env={"TFS_CACHE_DIR": str(cache)},
        before=lambda: shutil.rmtree(cache, ignore_errors=True),
        repeat=1,
    )
    with att.open("wb") as file:
        subprocess.run([TFS, "export", compiled, "--format", "foma"], stdout=file, check=True)
    script = ["-e", f"read att {att}", "-e", f"save stack {binary}", "-s"]
    reading = process(["foma", *script], repeat=1)
    yield Row(f"compile {case.lexicon} with its word list", compiling, "foma reading it", reading)

    forms, words = [form + "\n" for form, _, _ in case.tokens], folder / "words.txt"
    words.write_text("".join(random.Random(0).choices(forms, k=LOOKUPS)), encoding="utf-8")
    ours, theirs = [TFS, "analyze", compiled, "--format", "lookup"], ["flookup", binary]
    answers = [
        set(
            subprocess.run(
                tool, input="".join(forms).encode(), capture_output=True, check=False
            ).stdout.split(b"\n")
        )
        for tool in (ours, theirs)
    ]
    assert answers[0] == answers[1], "the two tools were not given the same lexicon"
    yield Row(
        f"analyze {LOOKUPS:,} tokens of running text with that lexicon",
        process(ours, stdin=words, ok=(1,)),
        "flookup in its export",
        process(theirs, stdin=words),
    )


def rows(folder):
    for case in CASES:
        if case.is_exported:
            yield from speeds(case, fitted(case, folder))


def main(names):
    print("| Lexicon | Text | Tokens | Known | Gold lemma | Lemmas a token | Shuffled accepted |")
    print("|---|---|---|---|---|---|---|")
    for case in (case for case in CASES if not names or case.lexicon in names):
        with tempfile.TemporaryDirectory() as folder:
            print(*accuracy(case, fitted(case, Path(folder))), sep="\n", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
