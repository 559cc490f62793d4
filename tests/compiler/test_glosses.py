"""Which morphs of a word are glossed as its stem, wherever the lexicon writes them."""

import pytest

from tests.running import loaded

BASE = """
cell := *top*. base := cell. nmlz := cell.
sign := lexeme & [ CELL cell ].
parts := morph & [ PRE pair-list, REST-OF-STEM pair-list, OTHER pair-list ].
circumfixed := morph & [ STEM #s, FORM / {ke} %+ #s %+ {an} / ].
three := parts & [ PRE #p, STEM #s, ENDING #e, FORM / #p %+ #s %+ #e / ].
:begin :instance :status tag. ADJ := [ CELL base ]. NMLZ := [ CELL nmlz ]. :end :instance.
"""
ONE_CELL = "sign & [ CELL nmlz ]"
AFFIXED = "sign & [ CELL nmlz, MORPH three & [ ENDING /{an}/ ] ]"
OR_BARE = " | sign & [ CELL base, MORPH [ STEM #b, FORM #b ] ]"


def glosses(folder, word, term, *entries):
    rows = (f'e{n} := c & [ LEMMA "{lemma}", MORPH {m} ].' for n, (lemma, m) in enumerate(entries))
    lexicon = loaded(folder, f"{BASE} c := sign & ( {term} ). {' '.join(rows)}")
    return [found.gloss for each in word.split() for found in lexicon.gloss(each)]


@pytest.mark.parametrize(
    ("term", "morph"),
    [
        (ONE_CELL, "circumfixed & [ STEM /{adil}/ ]"),
        (ONE_CELL, "[ FORM /{ke+adil+an}/ ]"),
        (f"{ONE_CELL} & [ MORPH circumfixed ]", "[ STEM /{adil}/ ]"),
        (f"{ONE_CELL} & word & [ MORPH.ENDING /{{an}}/ ]", "[ STEM /{ke+adil}/ ]"),
        (f"{AFFIXED} & [ MORPH.PRE /{{ke}}/ ]{OR_BARE}", "[ STEM /{adil}/ ]"),
        (AFFIXED, "[ PRE /{ke}/, STEM /{adil}/ ]"),
        (AFFIXED + OR_BARE, "[ PRE /{ke}/, STEM /{adil}/ ]"),
        (f"{AFFIXED} & [ MORPH.STEM /{{adil}}/ ]", "[ PRE /{ke}/ ]"),
    ],
)
def test_a_circumfix(tmp_path, term, morph):
    assert glosses(tmp_path, "keadilan", term, ("adil", morph)) == ["NMLZ-adil-NMLZ"]


def test_each_entry_has_its_own_prefix_even_one_that_its_lemma_begins_with(tmp_path):
    entries = (
        ("kecil", "[ PRE /{ke}/, STEM /{kecil}/ ]"),
        ("tani", "[ PRE /{per}/, STEM /{tani}/ ]"),
        ("just", "[ PRE /{ke}/, STEM /{adil}/ ]"),
    )
    found = glosses(tmp_path, "kekecilan pertanian keadilan", AFFIXED + OR_BARE, *entries)
    assert found == ["NMLZ-kecil-NMLZ", "NMLZ-tani-NMLZ", "NMLZ-just-NMLZ"]


INFIXED = "[ MORPH parts & [ STEM #a, REST-OF-STEM #b, FORM / #a %+ {um} %+ #b / ] ]"


@pytest.mark.parametrize(
    ("term", "morph"),
    [
        (f"{ONE_CELL} & {INFIXED}", "[ STEM /s/, REST-OF-STEM /{ulat}/ ]"),
        (f"{ONE_CELL} & [ MORPH.FORM /{{s+um+ulat}}/ ]", "morph"),
    ],
)
def test_the_halves_around_an_infix_are_both_the_stem(tmp_path, term, morph):
    assert glosses(tmp_path, "sumulat", term, ("sulat", morph)) == ["sulat-NMLZ-sulat"]


def test_a_particle_and_each_of_two_stems(tmp_path):
    term = """[ CELL base, MORPH parts & [ PRE #p, STEM #s, FORM / #p %+ #s %+ {en} / ] ]
            | [ CELL nmlz, MORPH parts & [ PRE #q, OTHER #o, FORM / #q %+ #o %+ {es} / ] ]"""
    entry = "untergehen", "[ PRE /{unter}/, STEM /{geh}/, OTHER /{gang}/ ]"
    found = glosses(tmp_path, "untergehen unterganges", term, entry)
    assert found == ["untergehen-untergehen-ADJ", "untergehen-untergehen-NMLZ"]


def test_an_ending_that_the_entry_gives(tmp_path):
    term = "[ CELL nmlz, MORPH [ STEM #s, ENDING #e, FORM / #s %+ #e / ] ]" + OR_BARE
    entry = "ox", "[ STEM /{ox}/, ENDING /{en}/ ]"
    assert glosses(tmp_path, "oxen", term, entry) == ["ox-NMLZ"]


@pytest.mark.parametrize(
    ("lemma", "form", "gloss"),
    [("singen", "ge+sung+en", "NMLZ-singen-NMLZ"), ("sum", "s+umus", "sum-NMLZ")],
)
def test_a_form_that_is_spelled_out_whole(tmp_path, lemma, form, gloss):
    term = f"{ONE_CELL} & [ MORPH.FORM /{{{form}}}/ ]"
    assert glosses(tmp_path, form.replace("+", ""), term, (lemma, "morph")) == [gloss]
