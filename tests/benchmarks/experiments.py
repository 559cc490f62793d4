"""One experiment on 2,000 German verbs, beside generating the lexicon as an edit would need."""

import shutil

import tfs
from tests.benchmarks.measure import TFS, Row, process
from tests.conftest import DATA

VERBS = 2000
# The lexicon, a rule, and the class that it is taken from.
EXPERIMENTS = (
    ("krieger", "s-deletion", "weak-verb"),
    ("german", "schwa-after-dental", "weak-verb"),
    ("german", "s-deletion", "verb"),
)


def verbs():
    """The data has fewer weak verbs than are wanted, so some come again with a prefix."""
    rows = (DATA / "paradigms" / "deu-weak-verbs.tsv").read_text().splitlines()
    lemmas = list(dict.fromkeys(row.split("\t")[0] for row in rows))
    return list(dict.fromkeys([*lemmas, *(f"ver{lemma}" for lemma in lemmas)]))[:VERBS]


def rows(folder):
    table = (f"weak-verb\t{v}\t{v.removesuffix('n').removesuffix('e')}\n" for v in verbs())
    (folder / "verbs.tsv").write_text("type\tLEMMA\tMORPH.STEM\n" + "".join(table))
    cache = folder / "experiments-cache"
    cold = {
        "env": {"TFS_CACHE_DIR": str(cache)},
        "before": lambda: shutil.rmtree(cache, ignore_errors=True),
    }
    for lexicon, rule, word_class in EXPERIMENTS:
        path = folder / f"{lexicon}-verbs.tdl"
        path.write_text(f':include "{lexicon}".\n:include "verbs.tsv".\n')
        ours = process([TFS, "diff", path, "--detach", f"{rule}:{word_class}"], ok=(1,), **cold)
        theirs = process([TFS, "generate", path], **cold)
        task = f"detach {rule} from {word_class}, in {lexicon} with {VERBS:,} more verbs"
        yield Row(task, ours, "tfs generate, once", theirs)
    gold = folder / "german-forms.tsv"
    gold.write_text("".join(f"{form}\n" for form in tfs.load("german").generate()))
    ours = process([TFS, "diff", "german", "--ablate", "--gold", gold], repeat=1, **cold)
    theirs = process([TFS, "test", "german", gold], **cold)
    yield Row("leave out each rule of german in turn", ours, "tfs test, once", theirs)
