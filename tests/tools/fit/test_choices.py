"""Which entries `fit` chooses, and what it says of the others."""

import pytest

from tests.tools.fit.fitted import VERBS, entries, fitted, forms

PRODUCT = """:begin :instance :status class.
all := (weak | strong) & (simple | separable).
:end :instance."""


def test_rules_are_run_backwards(tmp_path):
    report, lexicon = fitted(tmp_path, "reden redete V;PST", "sinken sank V;PST")
    assert entries(report) == ["weak & simple (STEM red)", "strong & simple (STEM sink)"]
    assert sorted(forms(lexicon, "sinken")) == ["sank", "sinken", "sinkt", "sunken"]


def test_a_rule_is_preferred_to_a_stored_stem_and_that_to_no_fit(tmp_path):
    report, _ = fitted(
        tmp_path,
        "winden winden V;NFIN",
        "winden wand V;PST",
        "rufen rufen V;NFIN",
        "rufen rief V;PST",
    )
    assert entries(report) == [
        "strong & simple (STEM wind)",
        "listed & simple (ROOT ruf, PAST rief)",
    ]


def test_a_particle_is_found_where_the_forms_put_it(tmp_path):
    report, lexicon = fitted(tmp_path, ("auflachen", "lacht auf", "V;PRS"))
    assert entries(report) == ["weak & separable (PARTICLE auf, STEM lach)"]
    assert forms(lexicon, "auflachen", "PTCP") == ["auflacht"]


def test_listed_combinations_need_no_entry(tmp_path):
    given = [("absinken", "sank ab", "V;PST"), "absinken absunken V;PTCP"]
    report, _ = fitted(tmp_path, *given, "absinken absinken V;NFIN")
    assert report.misses
    report, _ = fitted(tmp_path, *given, lexicon=VERBS + PRODUCT)
    assert entries(report) == ["strong & separable (STEM sink, PARTICLE ab)"]


def test_a_tie_names_a_form_that_settles_it(tmp_path):
    report, _ = fitted(tmp_path, "tippen tippt V;PRS")
    [entry] = report.entries
    assert entry.entry.type == "weak & simple"
    tie = next(tie for tie in entry.ties if tie.entry.type == "strong & simple")
    assert (tie.tags, tie.chosen, tie.other) == (("V", "PST"), ["tippte"], ["tapp"])
    report, _ = fitted(tmp_path, "tippen tippt V;PRS", "tippen tapp V;PST")
    assert report.entries[0].entry == tie.entry


def test_a_template_keeps_a_stem_out_of_a_class(tmp_path):
    report, _ = fitted(tmp_path, "lachen lacht V;PRS")
    assert all("strong" not in tie.entry.type for tie in report.entries[0].ties)


def test_a_small_class_wins_for_stems_that_end_like_its_entries(tmp_path):
    report, _ = fitted(tmp_path, "zwingen zwingt V;PRS", "zwicken zwickt V;PRS")
    assert [entry.entry.type for entry in report.entries] == ["strong & simple", "weak & simple"]


@pytest.mark.parametrize(("lemma", "stem"), [("reden", "red"), ("redeen", "rede")])
def test_the_lemma_settles_an_ambiguous_stem(tmp_path, lemma, stem):
    with_a_cell, _ = fitted(tmp_path, f"{lemma} redet V;PRS")
    no_infinitive = VERBS.replace("CELL inf | prs | pst | ptcp,", "CELL prs | pst | ptcp,")
    by_its_spelling, _ = fitted(tmp_path, f"{lemma} redet V;PRS", lexicon=no_infinitive)
    assert entries(with_a_cell) == entries(by_its_spelling) == [f"weak & simple (STEM {stem})"]


def test_an_open_slot_is_read_from_the_lemma(tmp_path):
    report, _ = fitted(tmp_path, "rufen rief V;PST")
    assert entries(report) == ["listed & simple (ROOT ruf, PAST rief)"]
    assert not report.entries[0].guesses


def test_an_open_slot_is_guessed_by_analogy_and_reported(tmp_path):
    report, _ = fitted(tmp_path, "schlagen schlagen V;PTCP")
    assert entries(report) == ["listed & simple (ROOT schlag, PAST schlug)"]
    assert report.entries[0].guesses == [("MORPH.PAST", ("V", "PST"), ["schlug"])]
    assert "; MORPH.PAST is a guess" in (tmp_path / "out.tdl").read_text()


def test_a_miss_has_the_nearest_entry_and_gets_none(tmp_path):
    given = ["lachen lachen V;NFIN", "lachen lachte V;PST", "lachen lächt V;PRS"]
    report, lexicon = fitted(tmp_path, *given, "lachen lacht V;PTCP", "xyz xyz V;PRS")
    near, far = report.misses
    assert str(near.nearest) == "weak & simple (STEM lach)"
    assert near.differences == [(("V", "PRS"), ["lächt"], ["lacht"])]
    assert str(far) == "nearest is weak & simple (STEM xyz), which gives xyzt for V;PRS, not xyz"
    assert not report
    assert not lexicon.analyze("lachte")


def test_a_lemma_that_is_produced_gets_no_entry_and_a_homograph_does(tmp_path):
    report, lexicon = fitted(tmp_path, "sagen sagte V;PST", "ringen ringte V;PST")
    assert report.known == ["sagen"]
    assert [(entry.lemma, entry.is_further) for entry in report.entries] == [("ringen", True)]
    assert sorted(forms(lexicon, "ringen", "PST")) == ["rang", "ringte"]


def test_variants_get_an_entry_each_unless_one_gives_them_all(tmp_path):
    given = ["winken winkte V;PST", "winken winkt V;PTCP", "winken winket V;PTCP"]
    report, _ = fitted(tmp_path, *given)
    assert entries(report) == ["weak & simple (STEM wink)"]
    assert report.misses[0].differences[0].given == ["winket"]
    report, _ = fitted(tmp_path, "winken winkte V;PST", "winken wank V;PST")
    assert sorted(entries(report)) == ["strong & simple (STEM wink)", "weak & simple (STEM wink)"]
    free = """e-forms == realization & [ CELL ptcp, MORPH.ENDING / (e) t / ].
        wavering := weak & simple & e-forms."""
    report, _ = fitted(tmp_path, *given, "lachen lacht V;PTCP", lexicon=VERBS + free)
    assert entries(report) == ["wavering (STEM wink)", "weak & simple (STEM lach)"]


def test_one_lemma_in_two_parts_of_speech(tmp_path):
    nouns = """noun := word & [ MORPH.ENDING /s/ ].
        :begin :instance :status tag. N := noun. :end :instance."""
    given = ["leben lebt V;PRS", "leben lebens N", "sagen sagens N"]
    report, _ = fitted(tmp_path, *given, lexicon=VERBS + nouns)
    assert entries(report) == [
        "weak & simple (STEM leb)",
        "noun (STEM leben)",
        "noun (STEM sagen)",
    ]
    assert not any(entry.is_further for entry in report.entries)


def test_features_are_copied_only_if_they_change_a_form(tmp_path):
    lexicon = """
        gender := *top*. masc := gender. fem := gender. size := *top*. big := size. small := size.
        endings == realization &
          ( [ GENDER masc, MORPH.ENDING /o/ ] | [ GENDER fem, MORPH.ENDING /a/ ] ).
        noun := word & endings & [ GENDER gender, SIZE size, GLOSS string ].
        gato := noun & [ LEMMA "gato", MORPH.STEM /{gat}/, GENDER masc, SIZE small, GLOSS "cat" ].
        casa := noun & [ LEMMA "casa", MORPH.STEM /{cas}/, GENDER fem, SIZE big, GLOSS "house" ].
        :begin :instance :status tag. N := noun. :end :instance."""
    report, _ = fitted(tmp_path, "mesa mesa N", lexicon=lexicon)
    assert entries(report) == ["noun & [ GENDER fem ] (STEM mes)"]


def test_a_suppletive_class_is_chosen_only_for_its_own_forms(tmp_path):
    lexicon = """roots == realization & [ MORPH [ STEM #1, ROOT #1 ] ].
        went == realization & [ CELL pst, MORPH.STEM /{ging}/ ].
        going := verb & simple & strong-endings & roots & went.
        gehen := going & [ LEMMA "gehen", MORPH.ROOT /{geh}/ ]."""
    report, _ = fitted(tmp_path, "wehen weht V;PRS", "gahen ging V;PST", lexicon=VERBS + lexicon)
    regular, suppletive = report.entries
    assert all("going" not in each.entry.type for each in (regular, *regular.ties))
    assert str(suppletive.entry) == "going (ROOT gah)"


SPARSE = """
    number := *top*. sg := number. pl := number.
    endings == realization & ( [ MORPH.ENDING /0/ ] | [ NUM pl, MORPH.ENDING /s/ ] ).
    en == realization & [ NUM pl, MORPH.ENDING /e n/ ].
    noun := word & endings & [ NUM sg | pl ].
    en-noun := noun & en.
    :begin :instance :status tag. SG := [ NUM sg ]. PL := [ NUM pl ]. :end :instance."""


def test_a_lexicon_with_no_entries_prefers_its_most_general_class(tmp_path):
    report, _ = fitted(tmp_path, "cat cat SG", "ox oxen PL", lexicon=SPARSE)
    assert entries(report) == ["noun (STEM cat)", "en-noun (STEM ox)"]


def test_a_type_whose_entries_are_all_in_subtypes_is_a_last_resort(tmp_path):
    lexicon = SPARSE + 'ox := en-noun & [ LEMMA "ox", MORPH.STEM /{ox}/ ].'
    report, _ = fitted(tmp_path, "cat cats PL", "fox fox SG", lexicon=lexicon)
    assert entries(report) == ["noun (STEM cat)", "en-noun (STEM fox)"]


def test_an_entry_with_a_gap_loses(tmp_path):
    lexicon = SPARSE.replace("[ NUM sg | pl ].", "[ NUM sg | pl ]. s-noun := noun & no-ss.")
    lexicon += """no-ss == [ MORPH.FORM / ~$[ s %+ s ] / ].
        cat := s-noun & [ LEMMA "cat", MORPH.STEM /{cat}/ ]."""
    report, _ = fitted(tmp_path, "bus bus SG", "bun bun SG", lexicon=lexicon)
    assert entries(report) == ["en-noun (STEM bus)", "s-noun (STEM bun)"]


@pytest.mark.parametrize("rule", ["a:0 => _", "0:a => _", "[ a:b | b:a | a:0 ] => _"])
def test_rules_with_endless_readings_end(tmp_path, rule):
    lexicon = SPARSE.replace("[ NUM sg | pl ]", f"[ NUM sg | pl, MORPH.FORM / {rule} / ]")
    report, _ = fitted(tmp_path, "bac bac SG", "bac bacs PL", lexicon=lexicon)
    assert entries(report) == ["noun (STEM bac)"]


def test_types_that_meet_only_in_an_entry_are_reported_and_not_taken_apart(tmp_path):
    lexicon = (
        SPARSE
        + """
        mutating := word & [ MORPH.FORM / o:e <=> _ ? %+ e / ].
        cat := noun & [ LEMMA "cat", MORPH.STEM /{cat}/ ].
        ox := en-noun & mutating & [ LEMMA "ox", MORPH.STEM /{ox}/ ]."""
    )
    report, _ = fitted(tmp_path, "box box SG", "box bexen PL", lexicon=lexicon)
    assert not report.entries
    assert "NAME := en-noun & mutating." in report.warnings[0].text
    declared = lexicon + "\nboth := en-noun & mutating."
    report, result = fitted(tmp_path, "box box SG", "box bexen PL", lexicon=declared)
    assert not report.warnings
    assert sorted(forms(result, "box")) == ["bexen", "box"]
