"""Real lexc and twolc files beside HFST: a cold build, lookup, and an answer after an edit.

HFST takes 20 s on Kazakh, and two minutes and 4 GB on Faroese. TFS_BENCHMARK_LEXC=tur,kaz,fao asks
for those too.
"""

import os
import shutil
from itertools import count

from tests.benchmarks.measure import TFS, Row, Run, process
from tests.conftest import DATA
from tests.lexc.hfst import shell

LANGUAGES = {
    "tur": ("Turkish", "twolc/tur/tur.lexc", "twolc/tur/tur.twol"),
    "kaz": ("Kazakh", "twolc/kaz/kaz.lexc", "twolc/kaz/kaz.twol"),
    "fao": ("Faroese", "lexc/fao/fao.lexc", "lexc/fao/fao.twolc"),
    "kir": ("Kyrgyz", "lexc/kir/kir.lexc", "lexc/kir/kir.twol"),
}


def rows(folder):
    builds = {}
    for code in os.environ.get("TFS_BENCHMARK_LEXC", "tur").split(","):
        language, _, twolc = LANGUAGES[code]
        top, lexc, builds[code] = cold_build(folder, code)
        steps, analyzer = hfst_build(folder, lexc, DATA / twolc)
        yield Row(f"build the {language} analyzer", builds[code], "HFST's three steps", steps)

        lines = (DATA / "text" / f"{code}-tokens.tsv").read_text().splitlines()
        words = [line.split("\t")[0] for line in lines] * 20
        (text := folder / "words.txt").write_text("\n".join(words) + "\n")
        command = [TFS, "analyze", top.with_suffix(".tfsc"), "--format", "lookup"]
        ours = process(command, stdin=text, ok=(0, 1))
        theirs = process(["hfst-optimized-lookup", analyzer], stdin=text, repeat=1)
        yield Row(
            f"analyze {len(words):,} {language} tokens", ours, "hfst-optimized-lookup", theirs
        )

        def edit(lexc=lexc, whole=lexc.read_text(), runs=count()):  # noqa: B008
            lexc.write_text(
                whole.replace("\nLEXICON Root", f"\nLEXICON Root\nwug{next(runs)}a # ;\n")
            )

        ours = process([TFS, "analyze", top, words[1]], before=edit, ok=(0, 1))
        yield Row(f"analyze a {language} word after an edit", ours, "a cold build", builds[code])
    first = next(iter(builds))
    peer = f"tfs on {LANGUAGES[first][0]}"
    yield Row("build the Kyrgyz analyzer", cold_build(folder, "kir")[2], peer, builds[first])


def cold_build(folder, code):
    _, source, twolc = LANGUAGES[code]
    top, lexc = folder / f"{code}.tdl", folder / f"{code}.lexc"
    shutil.copyfile(DATA / source, lexc)
    top.write_text(f':include "{lexc.name}".\n:include "{DATA / twolc}".\n')

    def forget():
        shutil.rmtree(os.environ["TFS_CACHE_DIR"], ignore_errors=True)

    command = [TFS, "compile", top, "-o", top.with_suffix(".tfsc")]
    return top, lexc, process(command, before=forget, repeat=2)


def hfst_build(folder, lexc, twolc):
    """The time of the three steps with the memory of the largest, and the analyzer for lookup."""
    kept, words, rules, both, analyzer = (folder / name for name in ("l", "w", "r", "b", "a"))
    shell(f"grep -v Dir/RL {lexc} > {kept}")
    steps = [
        process(command, repeat=1)
        for command in (
            ["hfst-lexc", "-q", kept, "-o", words],
            ["hfst-twolc", "-q", twolc, "-o", rules],
            ["hfst-compose-intersect", "-1", words, "-2", rules, "-o", both],
        )
    ]
    shell(f"hfst-invert {both} | hfst-minimize | hfst-fst2fst -O -o {analyzer}")
    return Run(sum(step.seconds for step in steps), max(s.megabytes for s in steps)), analyzer
