"""Gold data, ablation and placement against `test` on edited lexicons, and the files they save."""

import csv
import json
import random
from xml.etree import ElementTree

import pytest

import tfs
from tests.running import loaded, run
from tests.tools.growing import FORMATIONS, agglutinating
from tests.tools.toy import Toy

GOLD = """beten betest V;IND;SG;2;PRS
beten betet V;IND;SG;3;PRS
mixen mixt V;IND;SG;2;PRS
sagen sagst prs;2;sg;ind;v
frei freist ADJ;SPRL
gehen gehst V;IND;SG;2;PRS
""".replace(" ", "\t")


@pytest.fixture
def gold(tmp_path):
    (tmp_path / "gold.tsv").write_text(GOLD)
    return tmp_path / "gold.tsv"


def errors(lexicon, gold):
    score = lexicon.test(gold)
    return len(score.missing), len(score.extra)


def toy_with_gold(seed, folder):
    """The gold data is another random lexicon's forms, less a few."""
    chance = random.Random(seed)
    toy, truth = Toy.random(chance), Toy.random(chance).load(folder / "truth").generate()
    (folder / "gold.tsv").write_text("".join(f"{form}\n" for form in truth[2:]))
    return toy, toy.load(folder / "toy"), folder / "gold.tsv"


@pytest.mark.parametrize("seed", range(3))
def test_each_rule_is_worth_what_removing_it_by_hand_costs(seed, tmp_path):
    toy, lexicon, gold = toy_with_gold(seed, tmp_path)
    rows, (missing, extra) = lexicon.ablate(gold).to_rows(), errors(lexicon, gold)
    assert [row["worth"] for row in rows] == sorted((row["worth"] for row in rows), reverse=True)
    rows = {row["rule"]: row for row in rows}
    for rule in ("voicing", "linking", "doubling", "umlaut", "plural-n", "singular-a", "glide"):
        row, everywhere = rows[rule], [(rule, entry) for entry in toy.entries]
        without = toy.edited(tmp_path / rule, detach=everywhere)
        assert errors(without, gold) == (missing + row["missing"], extra + row["extra"])
        assert row["worth"] == row["missing"] + row["extra"]


@pytest.mark.parametrize(("seed", "rule"), [(3, "linking"), (4, "plural-n"), (5, "plural-umlaut")])
def test_each_place_scores_as_the_rule_moved_there_by_hand(seed, rule, tmp_path):
    toy, lexicon, gold = toy_with_gold(seed, tmp_path)
    rows = {row["class"]: row for row in lexicon.place(rule, gold).to_rows()}
    inhabited = {name for entry in toy.entries for name in toy.above(entry) - {entry}}
    assert rows.keys() == inhabited | {"word"}
    for name in inhabited:
        below = [(rule, entry) for entry in toy.entries if name in toy.above(entry)]
        others = [(rule, entry) for entry in toy.entries if name not in toy.above(entry)]
        there = toy.edited(tmp_path / name, attach=below, detach=others)
        assert errors(there, gold) == (rows[name]["missing"], rows[name]["extra"])


def test_the_best_place_comes_first(gold):
    def ranked():
        return [row["class"] for row in tfs.load("krieger").place("epenth-3", gold).to_rows()]

    assert ranked() == ["word", "verb", "weak-verb", "adjective"]
    gold.write_text(GOLD + "frei\tfreiest\tADJ;SPRL\n")
    assert ranked() == ["verb", "weak-verb", "word", "adjective"]


def test_a_place_at_which_rules_conflict_has_no_figures(tmp_path):
    text = """one == realization & [ MORPH.ENDING /a/ ].
        two == realization & [ MORPH.ENDING /e/ ].
        noun := word & one.
        sub := noun.
        k := sub & [ LEMMA "k", MORPH.STEM /k/ ].
        :begin :instance :status tag. N := noun. :end :instance."""
    (tmp_path / "gold.tsv").write_text("k\tke\tN\n")
    placement = loaded(tmp_path, text).place("two", tmp_path / "gold.tsv")
    figures = [(row["class"], row["errors"]) for row in placement.to_rows()]
    assert figures == [("sub", 0), ("word", 2), ("noun", None)]
    assert "neither is narrower" in str(placement)


def test_what_a_change_fixes_and_breaks(gold):
    flags = {"attach": "epenth-3:adjective", "detach": ["epenth-1:verb", "s-deletion:verb"]}
    diff = tfs.load("krieger").diff(**flags, gold=gold)
    verdicts = [(c.lemma, c.kind, c.verdict) for c in diff.changes]
    assert verdicts == [
        ("frei", "vanishes", "fixes"),
        ("beten", "appears", "breaks"),
        ("mixen", "changes", "breaks"),
        ("beten", "appears", "breaks"),
    ]
    assert diff.to_json()["gold"] == {
        "fixed": 1,
        "broken": 3,
        "before": {"rows": 6, "produced": 5, "missing": 1, "extra": 1},
        "after": {"rows": 6, "produced": 4, "missing": 2, "extra": 3},
    }


def test_gold_data_that_judges_nothing_is_pointed_out(tmp_path):
    (tmp_path / "gold.tsv").write_text("gehen\tging\tV;PST\n")
    (warning,) = tfs.load("krieger").ablate(tmp_path / "gold.tsv").warnings
    assert "none of the gold file's cells" in warning.text


def test_text_stays_text_in_a_spreadsheet(tmp_path):
    lemmas = ["=1+1", "-ität", "@a", '"q", r', "a;=b"]
    entries = "".join(
        f"e{n} := adjective & [ LEMMA {json.dumps(lemma, ensure_ascii=False)}, "
        "MORPH.STEM /%- o/ ].\n"
        for n, lemma in enumerate(lemmas)
    )
    diff = loaded(tmp_path, entries, "krieger").diff(attach="epenth-3:adjective")
    diff.save_csv(tmp_path / "out.csv")
    with (tmp_path / "out.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    assert {row["lemma"] for row in rows} == {"'=1+1", "'-ität", "'@a", '"q", r', "a;=b", "frei"}
    assert {row["removed"] for row in rows} == {"'-oest", "freiest"}
    assert '"a;=b"' in diff.to_csv()


def test_the_command(gold, tmp_path):
    same = run("diff", "krieger", "krieger", "--csv", tmp_path / "none.csv")
    assert (same.returncode, same.stdout) == (0, "no form differs\n")
    assert (tmp_path / "none.csv").read_text("utf-8-sig").startswith('"class","cell","lemma"')
    flags = ["--detach", "epenth-1:verb", "--detach", "s-deletion:verb"]
    changed = run("diff", "krieger", *flags, "--json")
    report = json.loads(changed.stdout)
    assert (changed.returncode, report["appeared"], report["changed"]) == (1, 2, 1)
    files = ["--csv", tmp_path / "worth.csv", "--chart", tmp_path / "worth.svg"]
    ablation = run("diff", "krieger", "--ablate", "--gold", gold, "--json", *files)
    worth = {row["rule"]: row["worth"] for row in json.loads(ablation.stdout)["rules"]}
    assert worth == {"epenth-1": 2, "s-deletion": 2, "epenth-3": 2, "epenth-2": -1}
    assert len((tmp_path / "worth.csv").read_text().splitlines()) == 5
    assert {*worth} < {*ElementTree.parse(tmp_path / "worth.svg").getroot().itertext()}


def test_bars_are_to_scale_and_labels_are_text():
    from tfs.render.chart import bar_chart

    svg = ElementTree.fromstring(bar_chart("t", [("<a&>", 30), ("b\x01", -10), ("c", 0)]))
    _, *bars = (part.attrib for part in svg if part.tag.endswith("rect"))
    (x, width), (left, length), (_, nothing) = ((float(b["x"]), float(b["width"])) for b in bars)
    assert (width, left + length, nothing) == (3 * length, x, 0)
    assert {"<a&>", "bU+0001"} < {*svg.itertext()}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "give one experiment"),
        (["--ablate", "--place", "epenth-1"], "give one experiment"),
        (["--ablate"], "needs --gold"),
        (["krieger", "--chart", "a.svg"], "--ablate"),
        (["krieger", "--csv", "gold.tsv"], "must end in .csv"),
    ],
)
def test_bad_usage(arguments, message, gold):
    result = run("diff", "krieger", *arguments, cwd=gold.parent)
    assert (result.returncode, result.stdout, gold.read_text()) == (2, "", GOLD)
    assert message in result.stderr


def gold_file(folder, rows):
    (folder / "gold.tsv").write_text("".join(row.replace(" ", "\t") + "\n" for row in rows))
    return folder / "gold.tsv"


@pytest.mark.parametrize("engine", ["automaton", "unify"])
def test_gold_rows_of_formed_words(engine, tmp_path):
    rows = ["frei ununfrei ADJ;ADJ;NEG;ADJ;NEG", "frei unfrei ADJ;ADJ;NEG"]
    rows += ["lesen lesbarheit V;ADJ;N", "zeit arbeitszeiten N;PL;N;PL", "zeit zeit N;SG"]
    lexicon, gold = loaded(tmp_path, FORMATIONS), gold_file(tmp_path, rows)
    score = lexicon.test(gold, engine=engine)
    faults = [[form.form for form in forms] for forms in (score.missing, score.extra)]
    assert faults == [["lesbarheit"], ["lesbarkeit"]]
    report = lexicon.diff(detach="keit:heit", gold=gold).to_json()["gold"]
    assert (report["fixed"], report["after"]["missing"]) == (1, 0)
    assert {row["rule"]: row["worth"] for row in lexicon.ablate(gold).to_rows()}["keit"] == -2


@pytest.mark.parametrize("engine", ["automaton", "unify"])
def test_a_lemma_that_is_a_citation_form(engine, tmp_path):
    text = FORMATIONS.replace("NUM #n, LEMMA #l,", "NUM #n,")
    gold = gold_file(tmp_path, ["arbeitszeit arbeitszeiten N;PL", "arbeitszeit arbeitzeit N;SG"])
    score = loaded(tmp_path, text).test(gold, engine=engine)
    assert (score.produced, [form.form for form in score.extra]) == (1, ["arbeitszeit"])


def test_only_the_gold_cells_of_a_million_are_generated(tmp_path):
    rows = ["gel gelpatakamonasalarabada PA;TA;KA;MO;NA;SA;LA;RA;BA;DA", "gel gelpa PA"]
    score = loaded(tmp_path, agglutinating(10)).test(gold_file(tmp_path, rows))
    assert (score.produced, score.generated, score.missing[0].form) == (1, 1, "gelpa")
