"""Of the classes that inflect a word alike, `fit` takes the one with the fewest idle rules."""

import pytest

from tests.tools.fit.fitted import entries, fitted

VERBS = """
cell := *top*. inf := cell. prs := cell.
verb := word & [ CELL $1(inf | prs), MORPH.ENDING $1(/{ar}/ | /o/) ].
raising == allomorphy & [ MORPH.FORM / e:i <=> _ [\\[a|e|i|o|u]]* %+ o / ].
lowering == allomorphy & [ MORPH.STEM / e:ä <=> _ / ].
softening == allomorphy & [ MORPH.FORM / k:c <=> _ %+ o / ].
:begin :instance :status tag. NFIN := [ CELL inf ]. PRS := [ CELL prs ]. :end :instance.
"""


def entry(stem, parent):
    return f'{stem} := {parent} & [ LEMMA "{stem}ar", MORPH.STEM /{{{stem}}}/ ].'


def chosen(folder, classes, stem, form):
    """Most entries are in `changing`, and they end as the new word does."""
    common = " ".join(entry(f"{onset}e{stem[-1]}", "changing") for onset in "bcdfgm")
    rows = f"{stem}ar {stem}ar NFIN", f"{stem}ar {form} PRS"
    report, _ = fitted(folder, *rows, lexicon=f"{VERBS}\n{classes}\n{common}")
    return entries(report)


@pytest.mark.parametrize("rules", ["raising", "lowering", "raising & softening"])
@pytest.mark.parametrize(
    ("plain", "name"),
    [
        (f"regular := verb.\n{entry('cant', 'regular')}", "regular"),
        ("regular := verb.", "regular"),
        (entry("cant", "verb"), "verb"),
        ("", "verb"),
    ],
)
def test_a_regular_verb_is_in_the_plain_class(tmp_path, rules, plain, name):
    classes = f"changing := verb & {rules}.\n{plain}"
    assert chosen(tmp_path, classes, "habl", "hablo") == [f"{name} (STEM habl)"]


def test_a_rule_that_works_is_kept_and_an_idle_one_is_not(tmp_path):
    classes = "changing := verb & raising & softening. soft := verb & softening."
    assert chosen(tmp_path, classes, "sak", "saco") == ["soft (STEM sak)"]
    assert chosen(tmp_path, classes, "sek", "sico") == ["changing (STEM sek)"]


def test_idle_rules_are_counted_and_not_all_rules(tmp_path):
    classes = """changing := verb & softening & raising.
        only == allomorphy & [ MORPH.FORM / k:c => _ %+ o / ].
        always == allomorphy & [ MORPH.FORM / k:c <= _ %+ o / ].
        after-a == allomorphy & [ MORPH.FORM / k:c => a _ / ].
        soft := verb & only & always & after-a."""
    assert chosen(tmp_path, classes, "sak", "saco") == ["soft (STEM sak)"]


def test_a_class_of_exceptions_to_a_general_rule_does_not_take_regular_words(tmp_path):
    classes = "changing := verb & softening. hard := verb.\n" + entry("tok", "hard")
    assert chosen(tmp_path, classes, "habl", "hablo") == ["changing (STEM habl)"]
