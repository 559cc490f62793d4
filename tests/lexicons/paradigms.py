"""Reading cells out of a shipped lexicon, and fitting new words to it."""

import tfs
from tests import accuracy
from tfs.tools.gold import cell_of

PERSONS = ["1;SG", "2;SG", "3;SG", "1;PL", "2;PL", "3;PL"]


def spelled(lexicon, lemma, cells):
    """The forms of the cells that have exactly these tags, with / between a cell's variants."""
    paradigm = {}
    for form in lexicon.generate(lemma):
        paradigm.setdefault(cell_of(form.tags), set()).add(form.form)
    return " ".join("/".join(sorted(paradigm.get(cell_of(c.split(";")), "-"))) for c in cells)


def conjugated(lexicon, lemma, tags):
    return spelled(lexicon, lemma, [f"{tags};{person}" for person in PERSONS])


def fitted(lexicon, folder, cells, words):
    """The lexicon with new words. `words` has, for each lemma, its forms in the cells."""
    rows = [
        f"{lemma}\t{form}\t{cell}"
        for lemma, forms in words.items()
        for form, cell in zip(forms, cells, strict=True)
    ]
    report = lexicon.fit(accuracy.write_rows(folder / "forms.tsv", rows), folder / "new.tdl")
    assert {entry.lemma for entry in report.entries} == set(words)
    return tfs.load(folder / "new.tdl")


def held_out_score(name, folder, data):
    """The score on the held-out fifth, without the time that fitting the rest would take."""
    task = accuracy.TASKS[name]
    rows = (data / "paradigms" / task.file).read_text(encoding="utf-8").splitlines()
    fifth = [row for row in rows if accuracy.is_held_out(row.partition("\t")[0])]
    (folder / "paradigms").mkdir()
    accuracy.write_rows(folder / "paradigms" / task.file, fifth)
    return accuracy.measure(task, folder, folder).held_out


def assert_clean(lexicon):
    findings = lexicon.check()
    assert not findings.errors and not findings.warnings, str(findings)


def assert_engines_agree(lexicon, sample):
    report = lexicon.crosscheck(sample=sample, length=1)
    assert report, str(report)
    assert report.entries >= sample and report.forms and report.near_misses
