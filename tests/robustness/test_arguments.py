"""Each place of each command, filled with what does not belong there."""

import io
import sys
from pathlib import Path

import pytest

from tests.robustness.samples import ATT, GOLD, TDL, TWOLC, tabbed
from tfs.cli import main

LINES = [
    "check L",
    "query L noun --path MORPH",
    "query L noun --entries",
    "accept L /a*/ a --history",
    "accept L /a*/ a --engine automaton",
    "generate L Fuß SG",
    "generate L --where noun",
    "analyze L Fuß --gloss",
    "analyze L Fuß --structure",
    "apply L --type noun Fuß+ä",
    "apply L --type noun Fuß+ä --engine unify",
    "test L gold.tsv",
    "fit L gold.tsv -o out.tdl",
    "compile L -o out.tfsc",
    "export L --format hfst --type /a/ -o out.att",
    "crosscheck L /a/ --compiled nouns.tfsc",
    "compare L noun word",
    "explain L Fuß PL Fusä",
    "explain L --type noun Fuß+ä",
    "diff L nouns.tdl --gold gold.tsv",
    "diff L --detach voicing:noun",
    "diff L --place voicing --gold gold.tsv",
    "show L noun --path MORPH --format latex",
    "show L Fuß --view paradigm",
]
FILES = {
    "nouns.tdl": TDL,
    "empty.tdl": "",
    "faulty.tdl": "a := ghost & [",
    "rules.twolc": TWOLC,
    "machine.att": ATT,
    "gold.tsv": tabbed(GOLD[:2]),
    "damaged.tfsc": "TFSC",
}
MISFITS = ["", " ", ".", "x" * 300, "[", "/", "*top*", "!sg", "/a:b/", '"a"', "<>", "a:b", "%", "0"]


@pytest.mark.parametrize("line", LINES)
def test_a_misfit_gets_an_answer_or_a_message(line, tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO()))
    for name, text in FILES.items():
        Path(name).write_text(text, encoding="utf-8")
    assert main(["compile", "nouns.tdl", "-o", "nouns.tfsc"]) == 0
    sound = line.replace(" L", " nouns.tdl").split()
    assert main(sound) < 2
    for place, argument in enumerate(sound):
        if not place or argument.startswith("-"):
            continue
        is_file = Path(argument).is_file() and sound[place - 1] != "-o"
        for misfit in [*FILES, "nouns.tfsc", *MISFITS[:4]] if is_file else MISFITS:
            arguments = [*sound[:place], misfit, *sound[place + 1 :]]
            status, message = main(arguments), capfd.readouterr().err
            assert "Traceback" not in message, arguments
            assert status in (0, 1) or (status == 2 and "rror" in message), arguments
    assert {name: Path(name).read_text(encoding="utf-8") for name in FILES} == FILES
