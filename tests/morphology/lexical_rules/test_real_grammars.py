import random
from functools import cache

import pytest

from tests.logic.loading import TOP_FILES
from tfs.logic.grammar import load_grammar
from tfs.words.delphin.inflector import LexicalRules
from tfs.words.delphin.statuses import marked_entries


@pytest.fixture(scope="module")
def load(data):
    @cache
    def load(name):
        grammar = load_grammar(data / "tdl" / name / TOP_FILES[name])
        return grammar, LexicalRules(grammar)

    return load


@pytest.mark.parametrize(
    ("name", "word", "chain"),
    [
        ("erg-2007", "tries", "try_v1 third_sg_fin_verb_orule"),
        ("erg-2007", "tries", "try_n1 plur_noun_orule"),
        ("erg-2007", "Stopped", "stop_v1 past_verb_orule"),
        ("erg-2007", "geese", "goose_n1 plur_noun_orule"),
        ("erg-2007", "slept,", "sleep_v1 past_verb_orule punct_comma_orule"),
        ("erg-2007", "ad hoc", "ad_hoc_a1"),
        ("porgram", "amávamos", "amar impf-ind-1pl-suffix"),
        ("porgram", "fizeram", "fazer_1 perf-ind-3pl-suffix"),
        ("matrix-finnish", "auto", "auto singular-lex nom-lex nonposs-lex"),
        ("matrix-finnish", "auto-n", "auto singular-lex gen-suffix nonposs-lex"),
    ],
)
def test_words_get_their_analyses(load, name, word, chain):
    assert chain in {" ".join((form.lemma, *form.tags)) for form in load(name)[1].analyze(word)}


@pytest.mark.parametrize(
    ("name", "word"),
    [
        *(("erg-2007", word) for word in ("tryed", "stoped", "sleeped", "trieds", "thes")),
        ("porgram", "fazeram"),
        ("matrix-finnish", "auto-n-n"),
    ],
)
def test_other_words_get_none(load, name, word):
    assert load(name)[1].analyze(word) == []


def test_a_rule_that_cannot_apply_gives_no_forms(load):
    rules = load("erg-2007")[1]
    assert rules.generate("goose_n1", "past_verb_orule") == []
    assert rules.generate("sleep", "past_verb_orule")[0].form == "slept"


@pytest.mark.parametrize("name", ["erg-2007", "porgram", "matrix-finnish", "jacy"])
def test_generated_forms_analyse_back(load, name):
    grammar, rules = load(name)
    assert rules.messages() == []
    chosen = random.Random(0)
    for entry in chosen.sample(marked_entries(grammar), 12):
        forms = rules.generate(entry)
        for form in chosen.sample(forms, min(6, len(forms))):
            assert form in rules.analyze(form.form)
