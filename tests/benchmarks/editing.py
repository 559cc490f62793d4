"""One word after an edit of a file that includes `german`, and `german` with nothing cached."""

import shutil
from itertools import count

from tests.benchmarks.measure import TFS, Row, process
from tfs.shipped import shipped_folder

OWN = """\
; Comment {comment}.
:include "german".
loan-ending == realization & [ NUMBER sg, CASE gen, MORPH.ENDING /{{{ending}}}/ ].
loan := noun & loan-ending.
:begin :instance.
Blog := loan & s-plural & [ LEMMA "Blog", MORPH.STEM /{{Blog}}/ ].
Wug := es-noun & e-plural & [ LEMMA "Wug", MORPH.STEM /{{{stem}}}/ ].
:end :instance.
"""
EDITS = {"a comment": "comment", "an entry": "stem", "a class": "ending"}


def rows(folder):
    path, runs = folder / "own.tdl", count(1)
    parts = {"comment": "a", "stem": "Wug", "ending": "s"}

    def edit(part):
        path.write_text(OWN.format(**{**parts, part: parts[part] + "e" * next(runs)}))

    start = process([TFS, "generate", "krieger", "beten"])
    for what, part in EDITS.items():
        ours = process([TFS, "analyze", path, "Häuser"], before=lambda part=part: edit(part))
        task = f"analyze a word after {what} changes, in a file that includes german"
        yield Row(task, ours, "tfs generate krieger beten", start)

    # One more tag changes every class, so nothing that the install has stored is of use.
    copy, cache = folder / "cold.tdl", folder / "cold-cache"
    text = (shipped_folder() / "german.tdl").read_text(encoding="utf-8")
    tag = ":begin :instance :status tag. FORM := [ REGISTER formal ]. :end :instance."
    copy.write_text(text + tag, encoding="utf-8")
    ours = process(
        [TFS, "analyze", copy, "Häuser"],
        env={"TFS_CACHE_DIR": str(cache)},
        before=lambda: shutil.rmtree(cache, ignore_errors=True),
    )
    yield Row(
        "analyze a word in german, with no class cached", ours, "tfs generate krieger beten", start
    )
