"""Each experiment against the lexicon edited by hand and generated whole."""

import random
import re

import pytest

import tfs
from tests.engine.random_formations import Formations
from tests.running import loaded, written
from tests.tools.growing import FORMATIONS, agglutinating
from tests.tools.toy import NAMES, Toy
from tfs.shipped import shipped_folder
from tfs.tools.listed import Entry

KRIEGER = (shipped_folder() / "krieger.tdl").read_text()


def listed(diff):
    """The forms that go, and those that come."""
    return tuple(
        {(c.lemma, form, c.tags) for c in diff.changes for form in getattr(c, side)}
        for side in ("removed", "added")
    )


def generated(before, after, engine=None):
    old, new = (set(each.generate(engine=engine)) for each in (before, after))
    return old - new, new - old


def forms(diff):
    return tuple(sorted(form for _, form, _ in side) for side in listed(diff))


@pytest.mark.parametrize("seed", range(40))
def test_random_changes_to_random_lexicons(seed, tmp_path):
    chance = random.Random(seed)
    toy = Toy.random(chance)
    classes = [name for name in toy.parents if name not in toy.entries]
    move = [(chance.choice([*toy.entries]), chance.choice(classes))] * (seed % 4 == 0)
    moved = Toy({**toy.parents, **{entry: [to] for entry, to in move}}, toy.rules)
    pairs = [(rule, name) for rule in NAMES for name in toy.parents]
    had = [pair for pair in pairs if moved.has(*pair[::-1])]
    detach = chance.sample(had, min(len(had), chance.choice((1, 2, 3))))
    attach = chance.sample([pair for pair in pairs if pair not in detach], chance.choice((0, 1, 2)))
    lexicon = toy.load(tmp_path / "before")
    edited = toy.edited(tmp_path / "after", attach, detach, move)
    expected = generated(lexicon, edited, "unify")
    assert listed(lexicon.diff(attach=attach, detach=detach, move=move)) == expected
    assert listed(lexicon.diff(edited)) == expected


@pytest.mark.parametrize(
    ("flags", "old", "new"),
    [
        ({"detach": "epenth-3:verb"}, "epenth-3 & s-deletion", "s-deletion"),
        ({"detach": "S-Deletion:VERB"}, " & s-deletion", ""),
        ({"attach": "epenth-3:adjective"}, "adjective := word", "adjective := epenth-3 & word"),
        ({"attach": "epenth-3:lexeme"}, "adjective := word", "adjective := epenth-3 & word"),
        ({"move": "beten:adjective"}, "beten := weak-verb", "beten := adjective"),
    ],
)
def test_the_paper_edited_by_hand(flags, old, new, tmp_path):
    lexicon, edited = tfs.load("krieger"), loaded(tmp_path, KRIEGER.replace(old, new), None)
    assert listed(lexicon.diff(**flags)) == generated(lexicon, edited) != (set(), set())


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ('Vowel == "a"', 'Vowel == "o"'),  # a set that a rule names
        ('Onset == "k"', 'Onset == "g"'),  # a set that only an entry names
        ('SYMBOL "t"', 'SYMBOL "p"'),  # a segment
        ("pl := num.", "pl := num & old. old := *top*."),  # a value, to no effect
        ("PL := [ NUM pl ]", "PL := plural"),  # a tag
        ("plural == [ NUM sg ]", "plural == [ NUM pl ]"),  # a type that only a tag names
        ("both := *top*.", "both := sg & pl."),  # a subtype that lets two values meet
        ('Coda == "k"', 'Coda == "g"'),  # a set that only a row names
        ("noun\tpat\tpat", "noun\tpat\tpak"),  # a row
        ("i:j", "i:y"),  # a twolc file
    ],
)
def test_no_edit_escapes_notice(old, new, tmp_path):
    files = {
        "lexicon.tdl": """:include "std/morphology". :include "rows.tsv". :include "old.twolc".
            num := *top*. sg := num. pl := num. both := *top*.
            Vowel == "a". Onset == "k". Coda == "k". plural == [ NUM sg ].
            stop := segment. dental == stop & [ SYMBOL "t" ].
            dropping == allomorphy & [ MORPH.FORM / s:0 <=> Vowel dental %+ _ / ].
            nominal := word & [ NUM num ].
            noun := nominal & dropping & [ NUM $1(sg | pl), MORPH.ENDING $1(// | /s/) ].
            odd := nominal & old-rules & [ MORPH.ENDING $1(/i/ | /a/), NUM $1(sg | sg & pl) ].
            ko := nominal & [ LEMMA "ko", MORPH [ STEM / Onset o /, ENDING // ] ].
            mu := odd & [ LEMMA "mu", MORPH.STEM /{mu}/ ].
            :begin :instance :status tag.
            SG := [ NUM sg ]. PL := [ NUM pl ]. X := plural.
            :end :instance.""",
        "rows.tsv": "type\tLEMMA\tMORPH.STEM\nnoun\tpat\tpat\nnoun\tok\t/ o Coda /\n",
        "old.twolc": 'Alphabet %+:0 ;\nRules\n"glide" i:j <=> %+: _ ;\n',
    }
    for folder, replacement in (("before", old), ("after", new)):
        (tmp_path / folder).mkdir()
        for name, text in files.items():
            (tmp_path / folder / name).write_text(text.replace(old, replacement))
    before, after = (tfs.load(tmp_path / name / "lexicon.tdl") for name in ("before", "after"))
    expected = generated(before, after)
    assert listed(before.diff(after)) == expected
    assert any(expected) != ("old := " in new)


def test_an_inherited_rule_is_lost_only_below(tmp_path):
    text = """:include "krieger".
        raten := verb & [ LEMMA "raten", MORPH [ STEM /{rat}/, ENDING /t/ ] ].
        odd-verb := weak-verb.
        waten := odd-verb & [ LEMMA "waten", MORPH.STEM /{wat}/ ].
        roden := odd-verb & epenth-1 & [ LEMMA "roden", MORPH.STEM /{rod}/ ]."""
    lexicon = loaded(tmp_path, text, None)
    assert forms(lexicon.diff(detach="epenth-1:weak-verb")) == (
        [],
        ["betst", "bett", "watst", "watt"],
    )
    assert forms(lexicon.diff(detach="epenth-1:odd-verb")) == ([], ["watst", "watt"])
    lowered = lexicon.diff(detach="epenth-1:verb", attach="epenth-1:weak-verb")
    assert forms(lowered) == ([], ["ratt"])


def test_a_class_that_only_some_cells_have(tmp_path):
    text = """
        voicing == allomorphy & [ MORPH.FORM / t:d <=> _ %+ / ].
        noun := word & voicing.
        singular := noun & [ MORPH.ENDING /a/ ].  plural := noun & [ MORPH.ENDING /i/ ].
        :begin :instance. cat := (singular | plural) & [ LEMMA "cat", MORPH.STEM /{kat}/ ].
        :end :instance.
        :begin :instance :status tag. SG := singular. PL := plural. :end :instance."""
    assert forms(loaded(tmp_path, text).diff(detach="voicing:plural")) == (["kadi"], ["kati"])


def test_the_lower_block_still_wins_beside_an_exempt_class(tmp_path):
    text = """
        high == realization & [ MORPH.ENDING /a/ ].
        middle == realization & [ MORPH.ENDING /e/ ].
        low == realization & [ MORPH.ENDING /i/ ].
        noun := word & high.
        upper := noun & middle.
        lower := upper & low.
        plain := upper.
        k := lower & [ LEMMA "k", MORPH.STEM /k/ ].
        m := plain & [ LEMMA "m", MORPH.STEM /m/ ].
        n := upper & [ LEMMA "n", MORPH.STEM /n/ ]."""
    lexicon = loaded(tmp_path, text)
    assert forms(lexicon.diff(detach="middle:plain")) == (["me"], ["ma"])
    assert forms(lexicon.diff(attach="low:plain")) == (["me"], ["mi"])
    diff = lexicon.diff(detach=["middle:plain", "high:plain"])
    assert forms(diff) == (["me"], [])
    assert [(w.location.line, "MORPH.ENDING" in w.text) for w in diff.warnings] == [(10, True)]


def test_templates_mixins_and_defined_classes(tmp_path):
    text = """
        voiced == / t:d <=> _ %+ /.
        rounding := word & [ MORPH.FORM / a:o <=> _ / ].
        noun := word & [ MORPH.ENDING /i/ ].
        round-noun := noun & rounding.
        soft-noun == noun & [ MORPH.FORM voiced ].
        kat := round-noun & [ LEMMA "kat", MORPH.STEM /{kat}/ ].
        bat := soft-noun & [ LEMMA "bat", MORPH.STEM /{bat}/ ]."""
    lexicon = loaded(tmp_path, text)
    assert forms(lexicon.diff(attach="voiced:round-noun")) == (["koti"], ["kodi"])
    assert forms(lexicon.diff(detach="voiced:soft-noun")) == (["badi"], ["bati"])
    assert forms(lexicon.diff(detach="rounding:round-noun")) == (["koti"], ["kati"])
    assert forms(lexicon.diff(move="kat:soft-noun")) == (["koti"], ["kadi"])


def test_a_twolc_rule_with_a_rival(tmp_path):
    rules = 'Alphabet %+:0 ;\nRules\n"drop" k:0 <=> [a|u] _ [a|u] ;\n"soften" k:v <=> u _ u ;\n'
    (tmp_path / "old.twolc").write_text(rules)
    text = """:include "old.twolc".
        noun := word & old-rules & [ MORPH.ENDING /n/ ].
        puku := noun & [ LEMMA "puku", MORPH.STEM /{puku}/ ].
        taka := noun & [ LEMMA "taka", MORPH.STEM /{taka}/ ]."""
    lexicon = loaded(tmp_path, text)
    for rule, rest in (("drop", "soften"), ("soften", "drop")):
        edited = loaded(tmp_path, text.replace("old-rules", f"old-alphabet & {rest}"))
        expected = generated(lexicon, edited)
        assert listed(lexicon.diff(detach=f"{rule}:noun")) == expected != (set(), set())


def test_a_lemma_with_two_entries(tmp_path):
    (tmp_path / "more.tsv").write_text("type\tLEMMA\tMORPH.STEM\n" + "weak-verb\tbaden\tbad\n" * 2)
    lexicon = loaded(tmp_path, ':include "more.tsv".', "krieger")
    with pytest.raises(tfs.TfsError, match=r"2 entries.*baden@2"):
        lexicon.diff(move="baden:adjective")
    diff = lexicon.diff(move="baden@3:adjective")
    assert forms(diff) == ([], ["badest"])  # the other entry still has the verb's forms
    assert diff.changes[0].location.line == 3


def test_two_lexicons_in_any_form(tmp_path):
    text = KRIEGER.replace("|{ch}", "|g").replace("/{mix}/", "/{max}/").replace("SG :=", "sg :=")
    text = re.sub(
        r"\nfreien := .*", '\nneu := adjective & [ LEMMA "neu", MORPH.STEM /{neu}/ ].', text
    )
    before, after = tfs.load("krieger"), loaded(tmp_path, text, None)
    expected = (
        ["freie", "freist", "freit", "mixe", "mixt", "mixt", "sagst"],
        ["maxe", "maxt", "maxt", "neuest", "neust", "sagt"],
    )
    before.compile(tmp_path / "before.tfsc")
    after.compile(tmp_path / "after.tfsc")
    for one in (before, tfs.load(tmp_path / "before.tfsc")):
        for other in (after, tmp_path / "after.tfsc"):
            assert forms(one.diff(other)) == expected
    (change,) = (c for c in before.diff(after).changes if c.lemma == "sagen")
    assert [(c.kind, c.rule, c.location.line) for c in change.causes] == [
        ("changed", "s-deletion", 41)
    ]
    assert (change.word_class, change.location.line) == ("weak-verb", 55)


def test_only_the_entries_that_a_change_reaches_are_spelled(monkeypatch):
    spelled, forms_of = [], Entry.forms
    monkeypatch.setattr(Entry, "forms", lambda e, c: spelled.append(e.strings[0]) or forms_of(e, c))
    tfs.load("krieger").diff(attach="epenth-3:adjective")
    assert spelled == ["frei"] * 2


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("verb := lexeme", "verb := lexeme & nasal"),
        ("verb := lexeme", "verb := lexeme & [ MORPH.FORM / t:d => a %+ _ / ]"),
        ("%+ {te}", "0"),
        ("#pp #pt #pk", "#pk #pt #pp"),
        ("(ma|me|mi|mo)", "(ma|me|mi)"),
        ("KA := [ Fk ka ]", "KA := [ Fk ka, Fp pa ]"),
    ],
)
def test_cells_that_are_counted_against_listing_them(old, new, tmp_path, monkeypatch):
    text = agglutinating(5)
    (tmp_path / "new").mkdir()
    before, after = loaded(tmp_path, text), loaded(tmp_path / "new", text.replace(old, new))
    counted = before.diff(after)
    monkeypatch.setattr("tfs.tools.listed.FEW_CELLS", 2000)
    whole = before.diff(after)
    assert listed(whole) == generated(before, after) != (set(), set())
    assert len(counted.changes) == 5 < len(whole.changes)
    assert set(counted.changes) < set(whole.changes)
    for key in ("cells", "appeared", "vanished", "changed"):
        assert counted.to_json()[key] == whole.to_json()[key]


def test_a_million_cells(tmp_path):
    diff = loaded(tmp_path, agglutinating(10)).diff(attach="nasal:verb")
    assert "cells: 262,144 changed, of which 5 are shown" in str(diff)
    assert all("mom" in change.added[0] for change in diff.changes)


@pytest.mark.parametrize(
    ("flags", "old", "new"),
    [
        ({"detach": "keit:heit"}, "heit := abstract", "heit := derived"),
        ({"attach": "final:bar"}, "bar := derived", "bar := derived & final"),
        (None, "/{arbeit}/", "/{werk}/"),
        (None, "{un} %+", "{in} %+"),
    ],
)
def test_formed_words_against_the_unifier(flags, old, new, tmp_path):
    (tmp_path / "new").mkdir()
    before = loaded(tmp_path, FORMATIONS)
    after = loaded(tmp_path / "new", FORMATIONS.replace(old, new))
    was, now = (
        {form for forms in each._source.engines.inflector.paradigms(depth=3) for form in forms}
        for each in (before, after)
    )
    diff = before.diff(**flags) if flags else before.diff(after)
    assert listed(diff) == (was - now, now - was) != (set(), set())
    assert str(diff).endswith("formed words were compared up to 3 formations")


@pytest.mark.parametrize("seed", range(8))
def test_random_edits_to_random_formations(seed, tmp_path):
    """One letter of a stem, an affix or a rule is changed, or one rule is dropped from a class."""
    chance = random.Random(seed)
    text = Formations(chance).text
    places = [*re.finditer(r"(?<=[ {/])[ab](?=[ }/])| & rule\d", text)]
    start, end = chance.choice(places).span()
    edited = text[:start] + {"a": "b", "b": "a"}.get(text[start:end], "") + text[end:]
    (tmp_path / "new").mkdir()
    before, after = loaded(tmp_path, text), loaded(tmp_path / "new", edited)
    diff = before.diff(after)
    report = diff.to_json()
    is_whole = report["cells"] == len(diff.changes) and not diff.warnings
    sides = zip(listed(diff), (before, after), (after, before), strict=True)
    for shown, own, other in sides:
        ours, theirs = (each._source.engines.inflector for each in (own, other))
        assert all(row in ours.analyze(row[1]) for row in sorted(shown)[:5])
        assert not any(row in theirs.analyze(row[1]) for row in sorted(shown)[:5])
        one, two = (
            {f for forms in each.paradigms(depth=1) for f in forms} for each in (ours, theirs)
        )
        unseen = sorted(one - two - shown)[:5] if is_whole else []
        assert all(row in theirs.analyze(row[1]) for row in unseen)


def test_an_experiment_leaves_the_lexicon_and_its_cache_alone(tmp_path):
    path = written(tmp_path, KRIEGER, include=None)
    lexicon = tfs.load(path)
    path.write_text("broken")
    assert forms(lexicon.diff(detach="epenth-1:verb")) == ([], ["betst", "bett"])
    path.write_text(KRIEGER)
    assert lexicon.generate() == tfs.load(path).generate() == tfs.load("krieger").generate()


def test_endless_cells_are_said_to_be_cut_short(tmp_path):
    lexicon = loaded(tmp_path, "hum == allomorphy & [ MORPH.FORM / 0:m => _ / ].", "krieger")
    (warning,) = lexicon.diff(attach="hum:adjective").warnings
    assert "--limit results=N" in warning.text


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ({}, "either a second lexicon"),
        ({"other": "krieger", "attach": "epenth-3:adjective"}, "either a second lexicon"),
        ({"attach": "epenth-3"}, "needs RULE:CLASS"),
        ({"move": ":verb"}, "needs ENTRY:CLASS"),
        ({"attach": "epenth3:adjective"}, "did you mean epenth-3"),
        ({"attach": "epenth-3:adjectiv"}, "did you mean adjective"),
        ({"attach": "verb:epenth-3"}, "is a rule, not a class"),
        ({"attach": "sg:verb"}, "not a rule"),
        ({"detach": "allomorphy:verb"}, "not a rule"),
        ({"attach": "beten:verb"}, "not a rule"),
        ({"attach": "epenth-3:agr"}, "no word class agr"),
        ({"attach": "weak-verb:verb"}, "weak-verb"),
        ({"detach": "epenth-3:adjective"}, "it is attached to verb"),
        ({"attach": "epenth-3:verb", "detach": "epenth-3:verb"}, "both attached"),
        ({"move": "betten:verb"}, "did you mean beten"),
        ({"move": ["beten:verb", "beten:adjective"]}, "two classes"),
    ],
)
def test_changes_that_cannot_be_made(flags, message):
    with pytest.raises(tfs.TfsError, match=message):
        tfs.load("krieger").diff(**flags)
