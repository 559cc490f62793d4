"""A rule taken out of the word graph, against the same rule left out of the lexicon's text."""

import random

import pytest

import tfs
from tests.running import written
from tfs.tools.diff import ranking
from tfs.tools.diff.edits import Edits
from tfs.tools.diff.sound_rules import WithoutSoundRule, sound_rules
from tfs.tools.diff.versions import Edited, Version

PRELUDE = """
num := *top*. sg := num. pl := num.
case := *top*. nom := case. acc := case.
Voicing == allomorphy & [ MORPH.FORM / t:d <=> a _ %+ a / ].
lenition == allomorphy & has-variants & [ MORPH [ FORM / t:d => _ %+ / ] ].
linking == allomorphy & [ MORPH.FORM / %+:e <=> [t|s] _ s / ].
Free-link == / %+:e => _ [s|n] /.
may-link == [ MORPH.FORM / Free-link / ].
doubling == allomorphy & [ MORPH.FORM / [ 0:n => n _ %+ ] & ~[ k:k ?* s:s ] / ].
endings == realization & ( [ MORPH.ENDING /a/ ] | [ CASE acc, MORPH.ENDING /s/ ] ).
plural-n == realization & linking & [ NUM pl, CASE acc, MORPH.ENDING /n/ ].
umlaut == allomorphy & [ MORPH.STEM / o:ö <=> _ / ].
plural-only == allomorphy & [ NUM pl, MORPH.FORM / k:g <=> .#. _ / ].
sandhi == voicing & linking & [ MORPH.FORM / k:g => .#. _ / ].
noun := word & endings & [ NUM sg | pl, CASE nom | acc ].
:begin :instance :status tag.
SG := [ NUM sg ]. PL := [ NUM pl ]. NOM := [ CASE nom ]. ACC := [ CASE acc ].
:end :instance.
"""
SOUND = ["voicing", "lenition", "linking", "may-link", "doubling"]
OTHERS = ["plural-n", "umlaut", "plural-only", "sandhi"]
USES = [
    "{0}",
    "{0} & {1}",
    "( [ NUM sg ] | [ NUM pl ] & {0} )",
    "( [ CASE nom ] & {0} | [ CASE acc ] & {1} )",
    "( [ NUM sg ] & {0} | [ NUM pl ] & ( [ CASE nom ] | [ CASE acc ] & {1} ) )",
    "( [ NUM sg ] & {0} | {1} )",
    "( [ NUM sg ] | [ NUM pl ] & without({0}) )",
]
STEMS = ["kat", "bot", "ros", "son", "kos", "tan"]


def random_lexicon(chance, folder):
    def rules():
        uses = chance.sample(USES, chance.choice((0, 1, 2)))
        return [use.format(*chance.sample(SOUND * 2 + OTHERS, 2)) for use in uses]

    lines, classes = [PRELUDE], ["noun"]
    for name in ("c1", "c2", "c3"):
        lines.append(f"{name} := {' & '.join([chance.choice(classes), *rules()])}.")
        classes.append(name)
    for stem in STEMS:
        term = " & ".join([chance.choice(classes), *rules()[:1]])
        lines.append(f'{stem} := {term} & [ LEMMA "{stem}", MORPH.STEM /{{{stem}}}/ ].')
    return tfs.load(written(folder, "\n".join(lines)))


def forms(version):
    entries = version.entries(set(STEMS)).values()
    return {form for own in entries for entry in own for form in entry.forms()}


@pytest.mark.parametrize("seed", range(6))
def test_both_ways_agree_on_random_lexicons(seed, tmp_path, monkeypatch):
    lexicon = random_lexicon(random.Random(seed), tmp_path)
    draft = lexicon._source.draft
    original, sound = Version(draft.original), sound_rules(draft)
    assert sound <= set(SOUND)
    for rule in sound:
        edits = Edits(draft)
        edits.withdraw(rule)
        assert forms(WithoutSoundRule(original, draft.types[rule][0].name)) == forms(Edited(edits))
    gold = tmp_path / "gold.tsv"
    gold.write_text("".join(f"{form}\n" for form in lexicon.generate()))
    report = lexicon.ablate(gold).to_json()
    monkeypatch.setattr(ranking, "sound_rules", lambda draft: set())
    assert report == lexicon.ablate(gold).to_json()


@pytest.mark.parametrize(
    ("text", "kept"),
    [
        ("", []),
        ("odd := noun & ( [ NUM sg ] & voicing | [ NUM pl ] & doubling ).", []),
        ("odd := noun & ( [ NUM sg ] & voicing | doubling ).", ["voicing", "doubling"]),
        ("odd := noun & !voicing.", ["voicing"]),
        ("odd := noun & !sandhi.", ["voicing", "linking"]),
        ("odd := noun & without(sandhi).", ["voicing", "linking"]),
        ("raising == [ MORPH.FORM / a -> e / ].", SOUND),
        ("spliced == [ MORPH.FORM / #stem %+ #ending / ].", []),
    ],
)
def test_a_rule_that_is_tested_for_needs_a_variant(text, kept, tmp_path):
    draft = tfs.load(written(tmp_path, PRELUDE + text))._source.draft
    assert sound_rules(draft) == set(SOUND) - set(kept)


def test_variants_stay_out_of_the_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("TFS_CACHE_DIR", str(tmp_path / "cache"))
    lexicon = random_lexicon(random.Random(0), tmp_path)
    draft, classes = lexicon._source.draft, tmp_path / "cache" / "classes"
    before = forms(Version(draft.original))
    stored = set(classes.iterdir())
    edits = Edits(draft)
    edits.withdraw("endings")
    assert forms(Edited(edits)) != before
    assert stored and set(classes.iterdir()) == stored
