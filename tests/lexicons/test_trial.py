"""Swahili and Arabic verbs, written from the manual. The forms are model-labelled."""

from pathlib import Path

import pytest

import tfs
from tests.running import run

FOLDER = Path(__file__).parent / "trial"
WORDS = {
    "swahili": """
        penda ninakupenda V;PRS;NO1S;AC2S      pika hawakupikiwa APPL;PASS;V;NEG;PST;NO3P
        ona alimwona V;PST;NO3S;AC3S           penda walipendana RECP;V;PST;NO3P
        penda anapendesha CAUS;V;PRS;NO3S      nunua nitamnunulia APPL;V;FUT;NO1S;AC3S
        pika sipiki V;NEG;PRS;NO1S""",
    "arabic": """
        kataba katabtu V;PFV;1                 jalasa yajlisūna V;IPFV;3;PL
        darrasa tudarrisu V;IPFV;3;FEM         istaxdama istaxdamat V;PFV;3;FEM
        darrasa mudarrisa V;FEM;PTCP           istaxdama mustaxdim V;PTCP""",
}


@pytest.mark.parametrize("language", WORDS)
def test_both_engines_and_the_compiled_file_give_the_words(language):
    lexicon = tfs.load(FOLDER / f"{language}.tdl")
    findings, compiled, cells = lexicon.check(), lexicon.compile(), WORDS[language].split()
    assert findings and not findings.warnings
    for lemma, form, tags in zip(cells[::3], cells[1::3], cells[2::3], strict=True):
        expected = [(lemma, form, tuple(tags.split(";")))]
        assert compiled.analyze(form) == lexicon.analyze(form, engine="unify") == expected
    assert not compiled.analyze("anapendisha") and not compiled.analyze("yadarrisu")


def test_a_bound_root_says_how_to_get_its_words():
    assert "only inside other words" in run("generate", FOLDER / "swahili.tdl", "penda").stderr
