"""Classes too large to list, split stems, and lexicons with formations."""

import pytest

import tfs
from tests.running import written
from tests.tools.fit.fitted import entries, fitted, forms, rows
from tfs.compiler.engines import Engines
from tfs.compiler.product import Product
from tfs.compiler.words import Words

VOWELS = "aeio"


def agglutinating():
    """Three prefixes and seven suffixes, of four morphs each: 1,048,576 cells."""
    lines, tags = [], []
    for at, consonant in enumerate("ptkmnslrbd"):
        values = [f"v{at}{vowel}" for vowel in VOWELS]
        morphs = [
            f"/ {consonant} {v} %+ /" if at < 3 else f"/ %+ {consonant} {v} /" for v in VOWELS
        ]
        lines += [f"f{at} := *top*.", *(f"{value} := f{at}." for value in values)]
        lines.append(
            f"b{at} == [ F{at} $1({'|'.join(values)}), MORPH.P{at} $1({'|'.join(morphs)}) ]."
        )
        tags += [f"T{value[1:].upper()} := [ F{at} {value} ]." for value in values]
    parts = ", ".join(f"P{at} pair-list & #p{at}" for at in range(10))
    features = ", ".join(f"F{at} f{at}" for at in range(10))
    blocks = " & ".join(f"b{at}" for at in range(10))
    return f"""{" ".join(lines)}
        m := morph & [ STEM #s, {parts}, FORM / #p0 #p1 #p2 #s #p3 #p4 #p5 #p6 #p7 #p8 #p9 / ].
        softening == allomorphy & [ MORPH.FORM / k:c <=> _ %+ m i / ].
        verb := lexeme & {blocks} & [ MORPH m, {features} ].
        soft := verb & softening.
        gel := verb & [ LEMMA "patakagelmanasalarabado", MORPH.STEM /{{gel}}/ ].
        bak := soft & [ LEMMA "patakabakmanasalarabado", MORPH.STEM /{{bak}}/ ].
        :begin :instance :status tag. {" ".join(tags)} :end :instance."""


def tagged(vowels):
    return ";".join(f"T{at}{vowel.upper()}" for at, vowel in enumerate(vowels) if vowel != "-")


def test_a_class_of_a_million_cells_is_not_listed(tmp_path):
    lemma = "pataka{}manasalarabado".format
    given = rows(
        tmp_path,
        (lemma("yak"), "petikoyacminesolirabedo", tagged("eioieoiaeo")),
        (lemma("tok"), "petikotokminesolirabedo", tagged("eioieoia--")),
        (lemma("sek"), "petikosekmanesolirabedo", tagged("eioaeoiaeo")),
        (lemma("tok"), "patakatokmanasalarabada", "T0A"),
    )
    report = tfs.load(written(tmp_path, agglutinating())).fit(given)
    assert entries(report) == ["soft (STEM yak)", "verb (STEM tok)", "soft (STEM sek)"]
    [tie] = report.entries[2].ties
    assert (tie.entry.type, "T3I" in tie.tags) == ("verb", True)
    assert ("sekmi" in tie.other[0], "secmi" in tie.chosen[0]) == (True, True)
    [warning] = report.warnings
    assert "too many cells have the tags T0A" in warning.text


SPLIT = """
    cell := *top*. root := cell. done := cell. short := cell.
    parts := morph & [ ONSET /?/ & #a, BODY pair-list & #b,
                       THEME / a | o / & #c, STEM / #a #b #c / ].
    verb := lexeme & [ CELL cell, MORPH parts ] &
      ( [ CELL root, MORPH [ STEM #s, FORM #s ] ]
      | [ CELL done, MORPH [ ONSET #d, BODY #e, THEME #f, FORM / #d {um} #e #f / ] ]
      | [ CELL short, MORPH [ ONSET #g, BODY #h, FORM / #g #h / ] ] ).
    basa := verb & [ LEMMA "basa", MORPH.STEM /{basa}/ ].
    :begin :instance :status tag.
    NFIN := [ CELL root ]. PST := [ CELL done ]. IMP := [ CELL short ].
    :end :instance."""


def test_split_stems_are_put_together(tmp_path):
    given = ["luto lumuto PST", "takbo takb IMP", "takbo tumakbo PST", "kanto kant IMP"]
    report, lexicon = fitted(tmp_path, *given, "sulat sumulat PST", lexicon=SPLIT)
    assert entries(report) == ["verb (STEM luto)", "verb (STEM takbo)", "verb (STEM kanto)"]
    assert forms(lexicon, "kanto") == ["kanto", "kumanto", "kant"]
    assert [miss.lemma for miss in report.misses] == ["sulat"]


FORMATIONS = """
    cell := *top*. bare := cell. pst := cell. link := cell.
    inner == declared-bound & [ CELL link ].
    sign := lexeme & inner & [ CELL cell, MORPH [ STEM #s, ENDING #e, FORM / #s %+ #e / ] ].
    verb := sign & [ CELL $1(bare | pst | link), MORPH.ENDING $1(/0/ | /{di}/ | /0/) ].
    voicing == allomorphy & [ MORPH.FORM / t:d <=> _ %+ %+ i / ].
    simple := verb.
    soft := simple & voicing.
    derived := verb & [ LEMMA #l, BASE verb & [ LEMMA #l, CELL link ] ].
    causative := derived & [ BASE.MORPH.FORM #f, MORPH.STEM / #f %+ {ir} / ].
    compound := verb & [ LEMMA #l, MORPH.STEM / #m #h /, MOD simple & [ CELL link, MORPH.FORM #m ],
                         HEAD simple & [ LEMMA #l, CELL link, MORPH.FORM #h ] ].
    :begin :instance.
    yaz := simple & [ LEMMA "yaz", MORPH.STEM /{yaz}/ ].
    gel := simple & [ LEMMA "gel", MORPH.STEM /{gel}/ ].
    :end :instance.
    :begin :instance :status tag.
    CAUS := causative. CMPD := compound. NFIN := [ CELL bare ]. PST := [ CELL pst ].
    :end :instance."""


def fitted_with_formations(folder, *lines):
    lexicon = tfs.load(written(folder, FORMATIONS))
    return lexicon.fit(rows(folder, *lines), folder / "out.tdl")


def test_formations_are_no_classes(tmp_path):
    report = fitted_with_formations(tmp_path, "yazir yazirdi PST", "sev sevx PST")
    assert entries(report) == ["simple (STEM yazir)"]
    assert not report.entries[0].ties
    assert report.misses[0].nearest.type == "simple"


@pytest.mark.parametrize(
    ("given", "entry"),
    [
        (["sev sevirdi CAUS;PST"], "simple (STEM sev)"),
        (["sev sevirirdi CAUS;PST;CAUS"], "simple (STEM sev)"),
        (["sev sevirdi CAUS"], "simple (STEM sev)"),
        (["git gitdi PST", "git gidirdi CAUS;PST"], "soft (STEM git)"),
        (["git gitdi PST", "git gitirdi CAUS;PST"], "simple (STEM git)"),
    ],
)
def test_formed_words_are_evidence(tmp_path, given, entry):
    report = fitted_with_formations(tmp_path, *given)
    assert report
    assert entries(report) == [entry]
    result = Words(Product(Engines.load(tmp_path / "out.tdl").graph))
    for lemma, word, _ in map(str.split, given):
        assert lemma in [row.lemma for row in result.analyze(word)]


def test_a_formed_word_that_does_not_fit_is_a_miss(tmp_path):
    report = fitted_with_formations(tmp_path, "sev sevdi PST", "sev sevtirdi CAUS;PST")
    assert not report.entries
    assert "gives sevirdi for CAUS;PST, not sevtirdi" in str(report.misses[0])


def test_formed_words_that_the_lexicon_gives_need_no_entry(tmp_path):
    given = ["yaz yazirdi CAUS;PST", "yaz yazirdi PST", "gel yazgeldi CMPD;PST"]
    report = fitted_with_formations(tmp_path, *given)
    assert report
    assert (report.known, report.entries) == (["yaz", "gel"], [])


def test_a_compound_of_a_new_lemma_is_left_out(tmp_path):
    report = fitted_with_formations(tmp_path, "sev sevdi PST", "sev yazsevdi CMPD;PST")
    assert entries(report) == ["simple (STEM sev)"]
    assert "no class has a cell CMPD;PST, alone or in formations" in report.warnings[0].text


def test_a_bound_cell_is_no_form_to_match(tmp_path):
    lexicon = """
        cell := *top*. sg := cell. link := cell.
        inner == declared-bound & [ CELL link ].
        noun := word & inner & [ CELL $1(sg | link), MORPH.ENDING $1(/0/ | /s/) ].
        zeit := noun & [ LEMMA "zeit", MORPH.STEM /{zeit}/ ].
        :begin :instance :status tag. N := noun. :end :instance."""
    report, _ = fitted(tmp_path, "arbeit arbeits N", lexicon=lexicon)
    assert entries(report) == ["noun (STEM arbeits)"]


NOUNS = """
    number := *top*. sg := number. pl := number.
    :begin :instance :status tag. SG := [ NUM sg ]. PL := [ NUM pl ]. :end :instance.
    endings == realization & ( [ MORPH.ENDING /0/ ] | [ NUM pl, MORPH.ENDING /s/ ] ).
    noun := word & endings & [ NUM sg | pl ]."""


def test_a_class_on_the_line_of_an_entry_is_found(tmp_path):
    lexicon = f"""{NOUNS} en == realization & [ NUM pl, MORPH.ENDING /e n/ ].
        en-noun := noun & en. cat := noun & [ LEMMA "cat", MORPH.STEM /{{cat}}/ ]."""
    report, _ = fitted(tmp_path, "ox oxen PL", lexicon=lexicon)
    assert entries(report) == ["en-noun (STEM ox)"]


def test_a_class_may_test_the_lemma(tmp_path):
    lexicon = f"""{NOUNS} es == realization & [ NUM pl, LEMMA ^.*x$, MORPH.ENDING /e s/ ].
        plain := noun & es.
        cat := plain & [ LEMMA "cat", MORPH.STEM /{{cat}}/ ]."""
    report, result = fitted(tmp_path, "fox foxes PL", "dog dogs PL", lexicon=lexicon)
    assert entries(report) == ["plain (STEM fox)", "plain (STEM dog)"]
    assert forms(result, "fox") == ["fox", "foxes"]
