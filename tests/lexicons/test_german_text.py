"""German word formation and closed classes, on words that the lexicon does not list."""

import pytest

import tfs
from tests.running import loaded


@pytest.fixture(scope="module")
def german():
    return tfs.load("german-text").compile()


def readings(lexicon, word):
    return {f"{row.lemma} {';'.join(row.tags)}" for row in lexicon.analyze(word)}


@pytest.mark.parametrize(
    "row",
    [
        "Haustüren Haustür N;NOM;PL",
        "Zahnärzte Zahnarzt N;NOM;PL",
        "Arbeitszeit Arbeitszeit N;NOM;SG",
        "Bundesländern Bundesland N;DAT;PL",
        "Kinderärztinnen Kinderärztin N;NOM;PL",
        "Schulhof Schulhof N;NOM;SG",
        "Hilfsmittels Hilfsmittel N;GEN;SG",
        "Schreibtische Schreibtisch N;NOM;PL",
        "Großeltern Großeltern N;NOM;PL",
        "Wurzelkanalbehandlungskosten Wurzelkanalbehandlungskosten N;NOM;PL",
        "ämterreich ämterreich ADJ",
        "eiskälter eiskalt ADJ;CMPR",
        "kinderfreundlichem kinderfreundlich ADJ;DAT;MASC;SG",
        "anfängt anfangen V;IND;SG;3;PRS;SUB",
        "anzufangen anfangen V;NFIN;ZU",
        "weiterempfiehlt weiterempfehlen V;IND;SG;3;PRS;SUB",
        "vorbeigekommen vorbeikommen V.PTCP;PST",
        "vorbeizukommen vorbeikommen V;NFIN;ZU",
        "zerredet zerreden V.PTCP;PST",
        "eingekaufte eingekauft ADJ;NOM;PL",
        "lachendsten lachend ADJ;SPRL",
        "unlesbare unlesbar ADJ;NOM;PL",
        "Lesbarkeit Lesbarkeit N;NOM;SG",
        "Klugheit Klugheit N;NOM;SG",
        "Ehrenhaftigkeit Ehrenhaftigkeit N;NOM;SG",
        "Sammlungen Sammlung N;NOM;PL",
        "Leserinnen Leserin N;NOM;PL",
        "Kollegin Kollegin N;NOM;SG",
        "Gärtchen Gärtchen N;NOM;SG",
        "Sälchen Sälchen N;NOM;SG",
        "ärztlich ärztlich ADJ",
        "vierbeinige vierbeinig ADJ;NOM;PL",
        "Einkaufens Einkaufen N;GEN;SG",
        "Angestellter Angestellte N;ADJ;NOM;MASC;SG",
        "zweihundertdrei zweihundertdrei NUM",
        "dritte dritt ADJ;ORD;NOM;PL",
        "einundzwanzigste einundzwanzigst ADJ;ORD;NOM;PL",
        "hunderterste hunderterst ADJ;ORD;NOM;PL",
        "das der ART;DET;NOM;NEUT;SG",
        "eure euer DET;NOM;PL",
        "mir ich PRO;DAT;SG;1",
    ],
)
def test_a_formed_word_has_its_own_lemma(german, row):
    word, reading = row.split(" ", 1)
    assert reading in readings(german, word)


def test_what_the_rules_exclude_is_no_word(german):
    words = """haustür HausTür Zahnärzt ärzte ärztin lesung Sammelung Lesbarheit Klugkeit
    Blumechen Baumchen ununlesbar zergeredet angezufangen dreite zwanzigte les"""
    assert [word for word in words.split() if german.analyze(word)] == []


def test_a_bound_form_of_a_verb_is_not_analyzed_as_that_verb(german):
    assert "kaufen V.PTCP;PST" not in readings(german, "kauft")
    assert {row.lemma for row in german.analyze("zufangen")} == {"zufangen"}


def test_a_noun_that_serves_as_a_particle_stays_apart(german):
    assert [row.form for row in german.generate("Rad fahren", "ZU")] == ["Rad zu fahren"]


def test_a_new_entry_takes_part_in_formation(tmp_path):
    entry = 'schwan := es-noun & umlaut-e-plural & [ LEMMA "Schwan", MORPH.STEM /{Schwan}/ ].'
    lexicon = loaded(tmp_path, entry, include="german-text")
    assert "Singschwan N;DAT;PL" in readings(lexicon, "Singschwänen")


def test_every_row_of_german_is_produced(german):
    assert set(tfs.load("german").generate()) <= set(german.generate())
