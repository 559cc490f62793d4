"""Files that were written for the release's `turkish`, which had only verbs."""

import pytest

import tfs
from tests.running import written
from tfs.shipped import shipped_folder
from tfs.syntax.includes import load_document

NOUNS = """{case} := *top*. nom := {case}. loc := {case}.
{noun} := word & phonology & [ {feature} $1(nom | loc), MORPH.ENDING $1(/0/ | /{{da}}/) ].
süt := {noun} & [ LEMMA "süt", MORPH.STEM /{{süt}}/ ].
:begin :instance :status tag. AT := [ {feature} loc ]. :end :instance."""


@pytest.mark.parametrize(
    ("names", "clash"),
    [
        ({"case": "hal", "noun": "noun", "feature": "HAL"}, "noun"),
        ({"case": "case", "noun": "isim", "feature": "HAL"}, "case"),
        ({"case": "hal", "noun": "isim", "feature": "CASE"}, "CASE"),
    ],
)
def test_a_file_keeps_a_name_that_the_lexicon_has_gained(tmp_path, names, clash):
    lexicon = tfs.load(path := written(tmp_path, NOUNS.format(**names), include="turkish"))
    assert lexicon.generate("süt", "AT") == [("süt", "sütte", ("AT",))]
    assert [row.form for row in lexicon.generate("gelmek", "NFIN")] == ["gelmek"]
    [notice] = load_document(path).messages
    assert notice.severity == "notice" and f"rename your {clash}" in notice.text


@pytest.mark.parametrize(
    "text",
    [
        'sınmak := ar-verb & [ LEMMA "sınmak", MORPH.STEM /{sın}/ ].',
        "mine := ir-verb & [ POLARITY positive ].",
        'süt := noun & [ LEMMA "süt", MORPH.STEM /{süt}/, CASE nominative ].',
        'ne := noun & [ LEMMA "ne", MORPH.STEM /{ne}/ ].',
    ],
)
def test_any_other_file_gets_the_present_edition(tmp_path, text):
    lexicon = tfs.load(written(tmp_path, text, include="turkish"))
    assert [row.form for row in lexicon.generate("kitap", "ACC;PL;PSS1S")] == ["kitaplarımı"]


def test_a_word_that_the_lexicon_has_gained_is_given_once(tmp_path):
    entry = 'emretmek := voicing-verb & [ LEMMA "emretmek", MORPH.STEM /{emret}/ ].'
    lexicon = tfs.load(written(tmp_path, entry, include="turkish"))
    assert [row.form for row in lexicon.generate("emretmek", "NFIN")] == ["emretmek"]


def test_the_parts_may_be_included_by_their_released_names(tmp_path, lexicons):
    lexicon = tfs.load(written(tmp_path, (lexicons / "turkish.tdl").read_text("utf-8"), include=""))
    assert [row.form for row in lexicon.generate("gitmek", "1;SG;FUT;POS")] == ["gideceğim"]


def test_the_first_editions_are_the_releases_files(lexicons):
    folder = shipped_folder() / "first-edition"
    files = [path for path in folder.rglob("*") if path.is_file()]
    assert files
    for path in files:
        assert path.read_bytes() == (lexicons / path.relative_to(folder)).read_bytes()
