"""Fitting 2,000 lemmas to each shipped lexicon, and a whole word list, beside using the result."""

from tests.accuracy import TASKS, digest, split, write_rows
from tests.benchmarks.measure import TFS, Row, process
from tests.conftest import DATA

LEMMAS = 2000


def rows(folder):
    if not DATA.is_dir():
        return
    folder = folder / "fitting"
    folder.mkdir(parents=True, exist_ok=True)
    for name, task in TASKS.items():
        given, scored = split(task)
        lemmas = set(sorted(scored, key=digest)[:LEMMAS])
        forms = write_rows(folder / task.file, [row for row in given if row.lemma in lemmas])
        output = forms.with_suffix(".tdl")
        fitting = process([TFS, "fit", task.lexicon, forms, "-o", output], repeat=1, ok=(0, 1))
        cold = {"TFS_CACHE_DIR": str(folder / name)}
        yield Row(
            f"fit {len(lemmas):,} lemmas ({name})",
            fitting,
            "compiling and generating the result",
            process([TFS, "generate", output], env=cold, repeat=1),
        )
    output, cold = folder / "big.tdl", {"TFS_CACHE_DIR": str(folder / "big")}
    words = DATA / "text" / "deu-words.tsv"
    yield Row(
        "fit a word list of 106,000 German lemmas",
        process([TFS, "fit", "german", words, "-o", output], repeat=1, ok=(0, 1)),
        "compiling the result",
        process([TFS, "compile", output, "-o", output.with_suffix(".tfsc")], env=cold, repeat=1),
    )
