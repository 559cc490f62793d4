"""DELPH-IN's grammars, read by us and by PyDelphin."""

import re
from pathlib import Path
from unicodedata import normalize

import pytest
from delphin import tdl

from tfs.syntax import terms
from tfs.syntax.includes import load_document
from tfs.syntax.irregulars import read_irregulars

TOPS = {
    "erg": "top",
    "erg-2007": "english",
    "jacy": "top",
    "indra": "indonesian-pet",
    "porgram": "my-portuguese-pet",
    "krg": "krg",
    "matrix-finnish": "finnish-pet",
}
LONGEST = 200_000  # characters; PyDelphin takes seconds over the big lexicons


def our_facts(term, path=()):
    """What a term says at each path, with lists spelled out as PyDelphin spells them."""
    match term:
        case terms.Conjunction(parts):
            for part in parts:
                yield from our_facts(part, path)
        case terms.Avm(rows):
            for features, value, _ in rows:
                yield from our_facts(value, path + features)
        case terms.List(items) | terms.DiffList(items):
            for number, item in enumerate(items):
                yield from our_facts(item, (*path, number))
            if isinstance(term, terms.DiffList):
                yield path, "diff", len(items)
            elif getattr(term.tail, "key", None) == "*list*":  # PyDelphin's own `...`
                yield path, "open", len(items)
            elif term.tail:
                yield from our_facts(term.tail, (*path, "tail"))
            else:
                yield path, "open" if term.open else "closed", len(items)
        case terms.Name(text) | terms.Tag(text) | terms.String(text) | terms.Regex(text):
            yield path, type(term).__name__, text


def their_facts(term, path=()):
    if isinstance(term, tdl.Conjunction):
        for part in term.terms:
            yield from their_facts(part, path)
    elif isinstance(term, tdl.ConsList | tdl.DiffList):
        items = term.values()
        if isinstance(term, tdl.DiffList):
            yield path, "diff", len(items)
        elif term.terminated and items and term[term._last_path] is not None:
            yield from their_facts(items.pop(), (*path, "tail"))
        else:
            yield path, "closed" if term.terminated else "open", len(items)
        for number, item in enumerate(items):
            yield from their_facts(item, (*path, number))
    elif isinstance(term, tdl.AVM):
        for features, value in term.features():
            yield from their_facts(value, path + tuple(features.upper().split(".")))
    elif isinstance(term, tdl.Coreference):
        yield path, "Tag", term.identifier.lower()
    elif isinstance(term, tdl.String):
        yield path, "String", re.sub(r"\\(.)", r"\1", str(term))
    elif isinstance(term, tdl.Regex):
        yield path, "Regex", f"^{term}$"
    else:
        yield path, "Name", str(term).lower()


@pytest.mark.filterwarnings("ignore::delphin.tdl.TDLWarning")
@pytest.mark.parametrize("grammar", TOPS)
def test_trees_agree_with_pydelphin(data, grammar, tmp_path):
    document = load_document(data / "tdl" / grammar / TOPS[grammar])
    assert document.messages == []
    files = {}
    for definition in document.definitions:
        files.setdefault(definition.source, []).append(definition)
    short = [source for source in files if len(source.text) < LONGEST]
    assert short
    composed = tmp_path / "nfc.tdl"
    for source in short:
        text = Path(source.name).read_text(encoding="utf-8")
        composed.write_text(normalize("NFC", text), encoding="utf-8")
        theirs = [x for _, x, _ in tdl.iterparse(composed) if isinstance(x, tdl.TypeDefinition)]
        for ours, peer in zip(files[source], theirs, strict=True):
            assert ours.name == str(peer.identifier)
            assert (ours.operator == ":+") == isinstance(peer, tdl.TypeAddendum)
            assert set(our_facts(ours.term)) == set(their_facts(peer.conjunction)), ours.location
            assert (ours.affix.patterns if ours.affix else []) == getattr(peer, "patterns", [])
            assert bool(ours.docstring) == bool((peer.documentation() or "").strip())


def test_irregular_forms(data):
    irregulars, messages = read_irregulars(data / "tdl" / "erg-2007" / "irregs.tab")
    assert ("slept", "past_verb_orule", "sleep") in {row[:3] for row in irregulars}
    assert messages == []
