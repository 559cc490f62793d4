"""Invented languages whose every form is known, and what any learned lexicon must be true of."""

import random
from collections import defaultdict
from itertools import product

import tfs


def stems(count, seed, vowels=("aeiou",), ends="ptkmnlrs"):
    chance, found = random.Random(seed), {}
    while len(found) < count:
        own = chance.choice(vowels)
        syllables = [chance.choice("ptkmnlrsv") + chance.choice(own) for _ in range(3)]
        found["".join(syllables[chance.randrange(2) :]) + chance.choice(ends)] = None
    return list(found)


def agglutinating(count):
    """Three positions, front and back vowels, and a k that is g before a vowel."""
    numbers = {"SG": "", "PL": "lAr"}
    owners = {"": "", "PSS1S;": "Am", "PSS2S;": "An"}
    cases = {"NOM": "", "DAT": "A", "LOC": "tA", "ABL": "sAn"}
    for stem in stems(count, 1, ("aou", "ei")):
        vowel = "e" if stem[1] in "ei" else "a"
        for number, owner, case in product(numbers, owners, cases):
            suffix = numbers[number] + owners[owner] + cases[case]
            base = stem[:-1] + "g" if stem[-1] == "k" and suffix[:1] == "A" else stem
            yield stem, base + suffix.replace("A", vowel), f"N;{number};{owner}{case}"


def fusing(count):
    """Two conjugations, a circumfix, and an a that is ä in the past of some verbs."""
    cells = ["PRS;1", "PRS;2", "PRS;3", "PST;1", "PST;2", "PST;3", "NFIN"]
    endings = (
        ["o", "as", "at", "avi", "aste", "avit", "are"],
        ["o", "is", "it", "i", "iste", "ut", "ere"],
    )
    for at, stem in enumerate(stems(count, 2)):
        own = endings[at % 3 == 0]
        past = stem[:-2] + "ä" + stem[-1] if stem[-2] == "a" else stem
        for cell, ending in zip(cells, own, strict=True):
            yield stem + own[-1], (past if "PST" in cell else stem) + ending, f"V;{cell}"
        yield stem + own[-1], f"ge{stem}um", "V.PTCP;PST"


def some_of(rows, each, seed=0):
    """A few rows of each lemma."""
    tables, chance = defaultdict(list), random.Random(seed)
    for row in rows:
        tables[row[0]].append(row)
    return [row for table in tables.values() for row in chance.sample(table, each)]


def labelled(rows):
    labels = {}
    return [(labels.setdefault(lemma, f"w{len(labels)}"), *rest) for lemma, *rest in rows]


def write(path, rows):
    path.write_text("".join("\t".join(row) + "\n" for row in rows), encoding="utf-8")
    return path


def by_cell(rows):
    forms = defaultdict(set)
    for lemma, form, tags in rows:
        forms[lemma, frozenset(tags.split(";") if isinstance(tags, str) else tags)].add(form)
    return dict(forms)


def learned(folder, rows):
    """The report and the generated forms, once it is clear that the promises are kept."""
    report = tfs.learn(write(folder / "forms.tsv", rows), folder / "out.tdl")
    lexicon = tfs.load(report.lexicon)
    assert not lexicon.check().errors
    made, given = by_cell((f.lemma, f.form, f.tags) for f in lexicon.generate()), by_cell(rows)
    assert {cell: made.get(cell) for cell in given} == given
    assert all(len(forms) == 1 for cell, forms in made.items() if cell not in given)
    return report, made


def accuracy(made, rows, given):
    shown = by_cell(given)
    hidden = [made.get(cell) == forms for cell, forms in by_cell(rows).items() if cell not in shown]
    return sum(hidden) / len(hidden)
