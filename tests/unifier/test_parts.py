"""Split stems, rules on one part of a word, and endless insertion."""

import pytest

import tfs
from tests.running import loaded, run, written

SOUNDS = 'C == "s" | "l" | "t" | "k" | "b". V == "a" | "u" | "i".\n'
# For each kind: the class, the entry's strings, its forms, and words that are none of them.
KINDS = {
    "an infix anywhere": (
        "lexeme & [ MORPH [ STEM / #a #b /, FORM / #a {um} #b / ] ]",
        "MORPH.STEM /{su}/",
        "sumu suum umsu",
        "um mum xyzum su",
    ),
    "root and pattern": (
        "lexeme & [ ROOT pair-list & / #a #b #c /, R1 #a & /C/, R2 #b & /C/, R3 #c & /C/,"
        " MORPH.FORM / #a a #b a #c a / ]",
        "ROOT /{ktb}/",
        "kataba",
        "aaa ktaaba",
    ),
    "a doubled radical": (
        "lexeme & [ R1 #a & /C/, R2 #b & /C/, R3 #c & /C/,"
        " MORPH [ STEM / #a #b #c /, FORM / #a a #b #b a #c a / ] ]",
        "MORPH.STEM /{ktb}/",
        "kattaba",
        "katbaba",
    ),
    "parts named as features": (
        "lexeme & [ ONSET #c & /C/, REST1 #r, SYLLABLE #s & / C V /, REST2 #t,"
        " MORPH [ STEM #stem & / #c #r / & / #s #t /, FORM / #c {um} #r / | / #s #stem / ] ]",
        "MORPH.STEM /{sulat}/",
        "sumulat susulat",
        "sasulat suumlat",
    ),
    "parts in another order": (
        "lexeme & [ LAST1 #b & /C/, MORPH [ STEM / #a #b / & / u:i <=> _ t /, FORM / #b #a / ] ]",
        "MORPH.STEM /{sulut}/",
        "tsuli",
        "tsulu tsili",
    ),
    "a truncated stem": (
        "lexeme & [ LAST1 #b & /C/, MORPH [ STEM / #a #b / & / u:i <=> _ t /, FORM / #a u / ] ]",
        "MORPH.STEM /{sulut}/",
        "suliu",
        "suluu sulii",
    ),
    "a rule of the word on a split stem": (
        "lexeme & [ ONSET #c & /C/,"
        " MORPH [ STEM / #c #r /, FORM / #c {um} #r / & / u:i <=> m _ / ] ]",
        "MORPH.STEM /{sulat}/",
        "sumilat",
        "sumulat",
    ),
    "a rule of the stem across its infix": (
        "lexeme & [ ONSET #c & /C/,"
        " MORPH [ STEM / #c #r / & / u:i <=> s _ /, FORM / #c {um} #r / ] ]",
        "MORPH.STEM /{sulat}/",
        "sumilat",
        "sumulat simulat similat",
    ),
    "a rule on the stem": (
        "word & [ MORPH [ STEM / a:ä <=> _ t /, ENDING /a/ ] ]",
        "MORPH.STEM /{bat}/",
        "bäta",
        "bätä bata",
    ),
    "a string centre on the stem": (
        "word & [ MORPH [ STEM / e:{ie} <=> _ n d /, ENDING /{es}/ ] ]",
        "MORPH.STEM /{tend}/",
        "tiendes",
        "tiendis tiendees",
    ),
}
# The backend may refuse these, and they then go to the unifier if no engine is named.
HARD = {"a doubled radical", "parts in another order", "a truncated stem"}


def lexicon_of(folder, kind):
    term, strings, *_ = KINDS[kind]
    return loaded(folder, f'{SOUNDS}class := {term}.\nx := class & [ LEMMA "x", {strings} ].')


@pytest.mark.parametrize(
    ("kind", "engine"),
    [(kind, e) for kind in KINDS for e in ("unify", None if kind in HARD else "automaton")],
)
def test_forms_are_generated_and_analyzed(tmp_path, kind, engine):
    lexicon, forms, wrong = lexicon_of(tmp_path, kind), *map(str.split, KINDS[kind][2:])
    assert sorted(row.form for row in lexicon.generate("x", engine=engine)) == forms
    assert [word for word in forms + wrong if lexicon.analyze(word, engine=engine)] == forms


@pytest.mark.parametrize("kind", KINDS)
def test_queries_and_structures_have_the_same_forms(tmp_path, kind):
    lexicon, forms, wrong = lexicon_of(tmp_path, kind), *map(str.split, KINDS[kind][2:])

    def has(word):
        heard = " ".join(f"[?:0]* :{letter}" for letter in word)
        return lexicon.query(f"x & [ MORPH.FORM / {heard} [?:0]* / ]")

    assert [word for word in forms + wrong if has(word)] == forms
    assert [word for word in forms + wrong if lexicon.structures(word)] == forms
    assert not lexicon.query("x", solutions=20).more


@pytest.mark.parametrize("engine", ["unify", "automaton"])
@pytest.mark.parametrize(
    ("rule", "first"),
    [("0:s => _", ["oo", "oos", "oso", "soo"]), ("0:o <= o _ o", ["ooo", "oooo"])],
)
def test_endless_insertion_gives_the_shortest_forms_and_a_notice(tmp_path, rule, first, engine):
    text = f"""plain := word & [ MORPH.ENDING /0/ ].
    x := plain & [ LEMMA "x", MORPH [ STEM /{{oo}}/, FORM / {rule} / ] ].
    y := plain & [ LEMMA "y", MORPH.STEM /{{la}}/ ]."""
    result = run("generate", written(tmp_path, text), "--engine", engine)
    forms = [row.split("\t")[1] for row in result.stdout.splitlines()]
    assert forms[: len(first)] == first
    assert (len(forms), forms[-1]) == (101, "la")
    assert "x" in result.stderr
    lexicon = loaded(tmp_path, text)
    assert lexicon.analyze(forms[99], engine=engine)
    assert lexicon.query("x")
    surfaces = lexicon.apply("oo", f"/ {rule} /", engine=engine)
    assert surfaces.more
    assert surfaces[:50] == forms[:50]


def test_a_list_that_is_spliced_into_itself_is_refused(tmp_path):
    lexicon = loaded(tmp_path, 'x := lexeme & [ LEMMA "x", MORPH.FORM #f & / #f a / ].')
    with pytest.raises(tfs.TfsError, match="into itself"):
        lexicon.generate("x", engine="unify")
