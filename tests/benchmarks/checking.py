"""Checking `german` with 10,000 entries, beside compiling it; and a class of a million cells."""

import random
import shutil

import tfs
from tests.benchmarks.measure import TFS, Row, process
from tests.running import written
from tests.tools.check.test_findings import entry
from tests.tools.check.test_large_classes import agglutination

SIZE = 10_000


def write_lexicon(folder, size=SIZE):
    """German, filled up with compounds of its own entries, in all but the smallest classes."""
    rng = random.Random(size)
    groups = tfs.load("german")._source.engines.entries.groups
    models = [(g, i) for g in groups if g.slots and len(g.lemmas) > 2 for i in range(len(g.lemmas))]
    paths = list(dict.fromkeys(path for group, _ in models for path in group.slot_paths))
    rows = ["\t".join(["type", "LEMMA", *map(".".join, paths)])]
    for _ in range(size - sum(len(group.lemmas) for group in groups)):
        group, entry = rng.choice(models)
        first = "".join(rng.choice("bdfgklmnprstw") + rng.choice("aiou") for _ in range(2))
        strings = dict(
            zip(group.slot_paths, (column[entry] for column in group.slots), strict=True)
        )
        cells = [first + strings[path].lower() if path in strings else "" for path in paths]
        rows.append("\t".join([group.term, first + group.lemmas[entry].lower(), *cells]))
    (folder / "compounds.tsv").write_text("\n".join(rows) + "\n", encoding="utf-8")
    lexicon = folder / "large-german.tdl"
    lexicon.write_text(':include "german".\n:include "compounds.tsv".\n')
    return lexicon


def rows(folder):
    lexicon, cache = write_lexicon(folder), folder / "cold-cache"
    cold = {
        "env": {"TFS_CACHE_DIR": str(cache)},
        "before": lambda: shutil.rmtree(cache, ignore_errors=True),
    }
    yield Row(
        f"check german with {SIZE:,} entries",
        process([TFS, "check", lexicon], ok=(0, 1), **cold),
        "tfs compile",
        process([TFS, "compile", lexicon, "-o", folder / "german.tfsc"], **cold),
    )
    verbs = written(folder, entry("gul", "verb") + agglutination(), "million.tdl")
    yield Row(
        "check a class of a million cells",
        process([TFS, "check", verbs], **cold),
        "tfs check krieger",
        process([TFS, "check", "krieger"], ok=(0, 1), **cold),
    )
