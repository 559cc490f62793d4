"""HFST's three steps, and the comparison of an analyzer with what they make."""

import io
import re
import subprocess
from pathlib import Path

import tfs


def shell(command, text=None):
    done = subprocess.run(
        ["bash", "-o", "pipefail", "-c", command], input=text, capture_output=True, encoding="utf-8"
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


def build(folder, lexc, twolc=None, dropped="Dir/RL"):
    """The transducer from analyses to forms, without the lines that have a mark."""
    lines = Path(lexc).read_text().splitlines(keepends=True)
    (folder / "kept.lexc").write_text("".join(line for line in lines if dropped not in line))
    command = f"hfst-lexc -q {folder}/kept.lexc"
    if twolc:
        if not (folder / "rules.hfst").exists():
            shell(f"hfst-twolc -q -R {twolc} -o {folder}/rules.hfst")
        command += f" | hfst-compose-intersect -q -2 {folder}/rules.hfst"
    made = folder / f"without-{dropped[-2:]}.hfst"
    shell(f"{command} | hfst-minimize -o {made}")
    return made


def pairs(printed):
    """What a lookup printed, without its unknown words and weights."""
    rows = (line.split("\t") for line in printed.splitlines() if line)
    return {(row[0], row[1]) for row in rows if not row[1].endswith("+?") and "+?" not in row[2:]}


def look_up(transducer, strings, invert=False):
    """The optimized format knows nothing of `?`, so a lexicon that has one is left as it is."""
    if re.search("<.*[?\\\\$~].*>", (transducer.parent / "kept.lexc").read_text()):
        shell(f"{'hfst-invert' if invert else 'cat'} {transducer} > {transducer}ol")
        return pairs(shell(f"hfst-lookup -q {transducer}ol", "".join(f"{s}\n" for s in strings)))
    command = f"{'hfst-invert' if invert else 'cat'} {transducer} | hfst-fst2fst -O"
    shell(f"{command} -o {transducer}ol")
    return pairs(shell(f"hfst-optimized-lookup {transducer}ol", "".join(f"{s}\n" for s in strings)))


def analyzer(folder, *files):
    path = folder / "analyzer.tdl"
    path.write_text("".join(f':include "{file}".\n' for file in files))
    return tfs.load(path)


def streamed(compiled, words, format="lookup"):
    sink = io.BytesIO()
    compiled.analyze_stream(io.BytesIO("\n".join(words).encode()), sink, format)
    return sink.getvalue().decode()


def analyzed(analyze, words):
    return {(word, row.analysis) for word in words for row in analyze(word)}


def generated(generate, analyses):
    return {(analysis, row.form) for analysis in analyses for row in generate(analysis)}
