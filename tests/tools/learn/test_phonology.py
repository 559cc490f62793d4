"""`learn --segments`, on an invented language whose underlying forms are known."""

import json
import os
import random
from itertools import product

import pytest

import tfs
from tests.running import run
from tests.tools.learn.languages import by_cell, write
from tfs.tools.learn.model import Entry, Sounds
from tfs.tools.learn.phonology.analysis import Phonology, read_inventory
from tfs.tools.learn.phonology.inventory import EDGE, SYMBOL
from tfs.tools.learn.phonology.rules import AT_BOUNDARY, Change, Place, Rule
from tfs.tools.learn.phonology.writing import Spelling
from tfs.tools.learn.tables import read_rows, tabulate
from tfs.tools.learn.writing import Writer

# VOICE is a feature of verbs too, and `noun` is a name that the lexicon wants.
TABLE = """symbol vowel voice place back high
a + + noun + -
e + + noun - -
u + + noun + +
i + + noun - +
p - - labial 0 0
b - + labial 0 0
t - - coronal 0 0
d - + coronal 0 0
tʃ - - palatal 0 0
dʒ - + palatal 0 0
""".replace(" ", "\t")
HARDER = {"b": "p", "d": "t", "dʒ": "tʃ"}


@pytest.fixture
def segments(tmp_path):
    (tmp_path / "table.tsv").write_text(TABLE)
    return tmp_path / "table.tsv"


def language():
    """Final stops are devoiced, and the vowels of suffixes are as back as the stem's."""
    stems, rows = {}, []
    for n, (first, vowel, last) in enumerate(product("pd", "aeui", ["p", "b", "t", "d", "dʒ"])):
        stems[lemma := f"w{n}"] = stem = first + vowel + last
        low, high = "au" if vowel in "au" else "ei"
        forms = first + vowel + HARDER.get(last, last), stem + low, f"{stem}{high}t{low}"
        rows += zip([lemma] * 3, forms, ["N;ACT", "N;MID", "N;PASS"], strict=True)
    return stems, rows


def learned(folder, rows, segments):
    report = tfs.learn(write(folder / "forms.tsv", rows), folder / "out.tdl", segments=segments)
    lexicon = tfs.load(report.lexicon)
    findings = lexicon.check()
    assert not findings.errors
    assert lexicon.test(folder / "forms.tsv")
    return report, lexicon


def test_stems_are_underlying_and_rules_reach_unseen_forms(tmp_path, segments):
    stems, rows = language()
    given = [row for n, row in enumerate(rows) if n % 7 or row[2] == "N;MID"]
    report, lexicon = learned(tmp_path, given, segments)
    assert (report.listed, report.warnings) == (0, [])
    assert dict(line.split("\t")[1:] for line in report.table.read_text().splitlines()[1:]) == stems
    assert by_cell((f.lemma, f.form, f.tags) for f in lexicon.generate()) == by_cell(rows)
    assert report.lexicon.read_text().count("allomorphy") == 2


def test_an_exception_is_listed_and_a_strange_letter_is_named(tmp_path, segments):
    rows = [*language()[1][:30], ("x", "pat", "N;ACT"), ("x", "zuzu", "N;MID")]
    report, _ = learned(tmp_path, rows, segments)
    assert report.listed == 1
    assert "no row for 'z'" in report.warnings[0].text


def test_the_files_do_not_depend_on_the_hash_seed(tmp_path, segments):
    forms, texts = write(tmp_path / "forms.tsv", language()[1][:45]), set()
    for seed in "12":
        arguments = ("learn", forms, "--segments", segments, "-o", tmp_path / "out.tdl", "--json")
        done = run(*arguments, env=os.environ | {"PYTHONHASHSEED": seed})
        assert json.loads(done.stdout)["rows"] == 45
        texts.add(tuple(path.read_text() for path in sorted(tmp_path.glob("out*"))))
    assert len(texts) == 1


@pytest.mark.parametrize(
    ("form", "table", "complaint"),
    [
        ("pa+t", TABLE, "morph boundary"),
        ("pat", "p\t-\nb\t+\n", "no table of segments"),
        ("xyz", TABLE, "no symbol of this table"),
    ],
)
def test_bad_input_is_refused(tmp_path, segments, form, table, complaint):
    segments.write_text(table)
    with pytest.raises(tfs.TfsError, match=complaint):
        learned(tmp_path, [("w", form, "N;SG")], segments)
    assert not [*tmp_path.glob("out*")]


def random_rule(choose, inventory):
    codes = sorted(inventory.symbols)
    tests = [test for test in inventory.classes if test[0] != SYMBOL]
    change = choose.choice(
        [
            Change(),
            Change((), choose.choice(codes), choose.random() < 0.5),
            *(Change((choose.choice(tests),)) for _ in "12"),
        ]
    )
    conditions = {(0, choose.choice(tests))}
    for side in (-1, 1):
        near, far = [Place.NEXT, Place.SECOND, Place.JOIN], [Place.VOWEL, Place.FAR_JOIN]
        for place in choose.sample(choose.choice([near, far]), choose.randrange(3)):
            test = choose.choice([*tests, (SYMBOL, EDGE), (SYMBOL, choose.choice(codes))])
            conditions.add((side * place, AT_BOUNDARY if place >= Place.JOIN else test))
    spreads = bool(change.features) and choose.random() < 0.5
    return Rule(inventory, change, change.outputs(inventory), frozenset(conditions), spreads)


@pytest.mark.parametrize("seed", range(12))
def test_the_engine_reads_rules_as_the_search_applies_them(tmp_path, segments, seed):
    choose, symbols = random.Random(seed), [line.split()[0] for line in TABLE.splitlines()[1:]]
    stems = ["".join(choose.choices(symbols, k=choose.randint(1, 5))) for _ in range(60)]
    rows = [(f"w{n}", stem, cell) for n, stem in enumerate(stems) for cell in ("N;SG", "N;PL")]
    rows, _ = read_rows(write(tmp_path / "forms.tsv", rows))
    inventory, (part,) = read_inventory(segments, rows)[0], tabulate(rows)[0]
    affixes = [("", ""), ("at" * (seed % 2), "idʒa")]
    entries = [Entry(f"w{n}", stem, 0) for n, stem in enumerate(stems)]

    def forms(rules):
        found = Phonology(Sounds(""), [affixes], [], entries, inventory=inventory, rules=rules)
        return found, {e.lemma: [(cell, found.form(e, cell)) for cell in (0, 1)] for e in entries}

    rules = ()
    while len(rules) < 3:
        more = (*rules, random_rule(choose, inventory))
        if forms(more)[1] != forms(rules)[1]:
            rules = more
    analysis, part.lexemes = forms(rules)
    writer = Writer([part], "")
    spelling = Spelling(inventory, writer.names)
    writer.include("sounds.tsv")
    writer.add(part, analysis, spelling.rules(rules, analysis.examples(part.lexemes)))
    (tmp_path / "sounds.tsv").write_text(spelling.table())
    (tmp_path / "entries.tsv").write_text(writer.table())
    (tmp_path / "out.tdl").write_text(writer.tdl("entries.tsv"))
    made = {(f.lemma, f.form) for f in tfs.load(tmp_path / "out.tdl").generate()}
    assert made == {(lemma, form) for lemma, own in part.lexemes.items() for _, form in own}
