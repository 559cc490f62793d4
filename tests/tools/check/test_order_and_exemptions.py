"""check on ordered rules, on exemptions, and on rules that an insertion dodges."""

import random

import pytest

from tests import foma_oracle as foma
from tests.tools.test_rule_order import NOUNS, load, short_rules  # noqa: F401

pytestmark = pytest.mark.usefixtures("load")


@pytest.fixture
def findings(request):
    loaded = request.getfixturevalue("load")
    return lambda text: [message.text for message in loaded(text).check().messages]


def entry(stem, parents):
    return f'{stem}-e := {parents} & [ LEMMA "{stem}", MORPH.STEM /{{{stem}}}/ ].\n'


def test_a_sound_cascade_draws_no_finding(findings):
    assert findings(NOUNS) == []


@pytest.mark.parametrize(
    ("rules", "stem", "expected"),
    [
        (["x -> y || t i _"], "ta", "r0 can never apply"),  # assibilation has taken every ti
        (["k -> g"], "ta", "r0 applies to no entry, though it could"),
        (["k -> g", "k -> g"], "ka", "r1 can never apply"),
        (["k -> g", "g:j <=> _ a"], "ka", None),  # the two-level rule reads the output
        (["k -> g", "k:j <=> _ a"], "ka", "r1 can never apply"),
        (["[..] -> I || k %+ _ n", "I -> u || u k %+ _"], "ak", "archiphoneme I"),
        (["k -> g", "g:j <=> _ a", "g:0 <=> u _"], "ka", "contradict each other on some stems"),
        (["k -> g", "k:j <=> _ a", "k:0 <=> u _"], "ka", "can never apply"),
    ],
)
def test_findings_under_ordered_rules(findings, rules, stem, expected):
    written = "".join(f"r{n} == [ MORPH.FORM / {rule} / ].\n" for n, rule in enumerate(rules))
    parents = " & ".join(f"r{n}" for n in range(len(rules)))
    others = entry("uk", "kind") * ("I" in written)
    found = findings(f"{NOUNS}{written}kind := noun & {parents}.\n{entry(stem, 'kind')}{others}")
    found = [text for text in found if "behave alike" not in text]
    assert bool(found) == bool(expected), found
    assert all("contradict" not in text or "contradict" in expected for text in found)
    assert not expected or any(expected in text for text in found), found


@pytest.mark.parametrize("seed", range(10))
def test_idle_rules_and_needless_exemptions_agree_with_leaving_them_out(request, seed):
    loaded, generator = request.getfixturevalue("load"), random.Random(seed)
    rules = short_rules(generator)
    head = "".join(f"{name} == / {x} /.\n" for name, x in foma.SETS.items())
    head += "".join(f"r{n} == [ MORPH.FORM / {rule} / ].\n" for n, rule in enumerate(rules))
    one, other = ("".join(generator.choices("abcd", k=size)) for size in (2, 3))

    def lexicon(parents, exemption):
        text = f"kind := word & has-variants & {parents} & [ MORPH.ENDING /a/ ].\n"
        text += entry(one, "kind") + entry(other, f"kind {exemption}")
        formed = "MORPH.FORM / #b b /, BASE kind & [ LEMMA #l, MORPH.FORM #b ]"
        return loaded(head + text + f"s := lexeme & [ LEMMA #l, {formed} ]." * (seed % 2))

    def forms(*parts):
        return set(lexicon(*parts).generate(depth=1))

    text, right = (
        str(lexicon("r0 & r1", "& without(r1)").check()),
        forms("r0 & r1", "& without(r1)"),
    )
    assert ("without(r1) changes nothing" in text) == (forms("r0 & r1", "") == right), rules
    is_idle = "r1 applies to no entry" in text or "r1 can never" in text
    assert is_idle == (forms("r0", "") == right), rules
    if "r0 applies to no entry" in text or "r0 can never" in text:
        assert forms("r1", "& without(r1)") == right, rules


@pytest.mark.parametrize("rule", ["t -> s || _ i", "t:s <=> _ i"])
def test_needless_exemptions_of_classes_entries_rows_and_cells(request, tmp_path, rule):
    rows = "".join(f"noun & without(ts)\t{stem}\t{stem}\n" for stem in ("koti", "talo"))
    (tmp_path / "rows.tsv").write_text("type\tLEMMA\tMORPH.STEM\n" + rows)
    text = f""":include "rows.tsv". case := *top*. nom := case. ess := case.
    ts == allomorphy & [ MORPH.FORM / {rule} / ].
    other == allomorphy & [ MORPH.FORM / k:g <=> a _ / ].
    noun := word & ts & [ CASE $1(nom | ess), MORPH.ENDING $1(/0/ | /{{na}}/) ].
    :begin :instance :status tag. NOM := [ CASE nom ]. ESS := [ CASE ess ]. :end :instance.
    loan := noun & without(ts) & [ CASE nom ].
    needless := noun & without(ts) & [ CASE nom ].
    stranger := noun & without(other).
    celled := noun & ([ CASE nom ] & without(ts) | [ CASE ess ]).
    """
    text += entry("kati", "loan") + entry("kala", "loan") + entry("pati", "loan & without(ts)")
    text += entry("ala", "needless") + entry("aka", "stranger") + entry("ola", "celled")
    text += entry("ati", "noun")
    found = request.getfixturevalue("load")(text).check().warnings
    told = {m.text.split()[4][:-1]: m for m in found if m.text.startswith("without(")}
    assert told.keys() == {"talo", "needless", "stranger", "celled", "pati"}
    assert told["talo"].location[:2] == (str(tmp_path / "rows.tsv"), 3)
    assert "would not have that rule" in told["stranger"].text


def test_an_exemption_from_a_block(findings):
    text = """number := *top*. sg := number. pl := number.
    :begin :instance :status tag. SG := [ NUMBER sg ]. PL := [ NUMBER pl ]. :end :instance.
    endings == realization & ( [ MORPH.ENDING /0/ ] | [ NUMBER pl, MORPH.ENDING /s/ ] ).
    zero == realization & [ MORPH.ENDING /0/ ]. latin == realization & [ MORPH.ENDING /i/ ].
    noun := word & endings & [ NUMBER sg | pl ].
    """
    text += entry("cat", "noun") + entry("sheep", "noun & zero & without(endings)")
    assert findings(text + entry("dog", "noun & without(latin)"))[1:] == [
        "without(latin) changes nothing in dog: it would not have that rule anyway; remove it"
    ]


DODGED = """
cj == allomorphy & [ MORPH.FORM / c:j <=> {} / ].
doubling == allomorphy & [ MORPH.FORM / 0:c <=> c: _ %+ o / ].
verb := word & cj & doubling & [ MORPH.ENDING /o/ | /e/ ] & has-variants.
"""


@pytest.mark.parametrize(
    ("context", "entries", "word"),
    [
        ("_ %+", entry("duc", "verb"), "duc+o"),
        ("_ %+", "", "c+o"),
        ("_ (0:c) %+", entry("duc", "verb"), None),
        ("_ %+ except _ 0:c", entry("duc", "verb"), None),
        ("u _", entry("duc", "verb"), None),
    ],
)
def test_a_rule_that_an_insertion_dodges(findings, context, entries, word):
    found = findings(DODGED.format(context) + entries)
    assert len(found) == bool(word), found
    assert not word or (f"cj does not apply to {word}" in found[0] and "of doubling" in found[0])
