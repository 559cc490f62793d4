"""Lexical rules compiled: the same chains as the unifier's, in the file and in the export."""

import io
import json
import subprocess
from itertools import product

import pytest

import tfs
from tests.benchmarks.lexical_rules import found_in, gold_rows
from tests.formed import DERIVED
from tests.morphology.lexical_rules.random_grammars import write_grammar
from tests.morphology.lexical_rules.test_small_grammars import entries, text_of
from tests.running import loaded, run
from tests.web.test_pages import visitor
from tfs.compiler.chains import flattening
from tfs.limits import set_limits
from tfs.progress import notice
from tfs.words.delphin import closure
from tfs.words.delphin.restrictor import Restrictor


@pytest.fixture
def limits():
    yield set_limits
    set_limits(chain=None, results=None, states=None)


def compare_engines(seed, folder):
    """Returns the number of rows compared."""
    path, where = write_grammar(seed, folder)
    lexicon = tfs.load(path, patterns=("longest", "ace", "longest", "all", "longest")[seed % 5])
    ours = lexicon.generate(where=where)
    theirs = lexicon.generate(where=where, engine="automaton")
    assert not ours.more
    assert sorted(ours) == sorted(theirs), seed
    if not ours:
        return 0
    compiled = tfs.CompiledLexicon.from_bytes(lexicon.compile(where=where).to_bytes())
    assert sorted(compiled.generate()) == sorted(ours), seed
    words = sorted({" ".join(row.form.split()) for row in ours} - {""})
    words = [*words[:: len(words) // 12 + 1], *map("".join, product("abc", repeat=2))]
    words += [word.upper() for word in words[:3]] + [word[1:].strip() + "a" for word in words[:6]]
    rows = []
    for word in words:
        found = compiled.analyze(word)
        assert sorted(found) == sorted(lexicon.analyze(word, where=where)), (seed, word)
        assert compiled._deferred(word) == found, (seed, word)
        assert [gloss.analysis for gloss in compiled.gloss(word)] == found, (seed, word)
        rows += [*map(str, found)] or [f"?\t{word}\t?"]
    printed = io.BytesIO()
    compiled.analyze_stream(io.BytesIO("\n".join(words).encode()), printed)
    assert printed.getvalue().decode().splitlines() == rows, seed
    return len(ours)


@pytest.mark.parametrize("first", range(0, 18, 6))
def test_random_grammars_have_the_same_chains_in_both_engines(first, tmp_path, limits):
    limits(chain=3, results=5000)
    assert sum(compare_engines(seed, tmp_path) for seed in range(first, first + 6)) > 30


def looked_up(program, text, words, folder):
    """The pairs of form and analysis that foma or HFST finds in an export."""
    att, binary = folder / "export.att", folder / "export.bin"
    att.write_text(text, encoding="utf-8")
    if program == "foma":
        build = ["foma", "-q", "-e", f"read att {att}", "-e", f"save stack {binary}", "-s"]
        look = ["flookup", binary]
    else:
        build, look = (
            ["sh", "-c", f"hfst-txt2fst {att} | hfst-invert -o {binary}"],
            ["hfst-lookup", "-q", binary],
        )
    subprocess.run(build, check=True, capture_output=True)
    done = subprocess.run(look, input="\n".join(words) + "\n", capture_output=True, text=True)
    lines = [tuple(line.split("\t")[:2]) for line in done.stdout.splitlines() if line]
    return sorted(line for line in lines if not line[1].endswith("+?"))


WORDS = """
walk := lexeme & [ SPELL < "walk" > ].  try := lexeme & [ SPELL < "try" > ].
go := lexeme & [ SPELL < "go" > ].      bill := lexeme & [ SPELL < "Bill" > ].
"""
AFFIXES = r"""
re := %prefix (* re) rule & [ LEVEL l0, CAT v, ARGS < [ LEVEL l0, CAT n ] > ].
past := %suffix (* ed) (y ied) first.
un := %prefix (* un) (b umb) second.
"""


@pytest.fixture
def english(tmp_path):
    (tmp_path / "irregs.tab").write_text('"\nwent past go\n"\n')
    (tmp_path / "english.tdl").write_text(text_of(WORDS, AFFIXES))
    return tmp_path / "english.tdl"


@pytest.mark.parametrize("has_flags", [False, True])
@pytest.mark.parametrize(("format", "program"), [("foma", "flookup"), ("hfst", "hfst-lookup")])
def test_the_tools_find_the_chains_in_an_export(
    english, format, program, has_flags, peer, monkeypatch
):
    peer(program)
    if has_flags:
        monkeypatch.setattr(flattening, "_WITHOUT_FLAGS", 0)
    lexicon = tfs.load(english)
    text, rows = lexicon.export(format), lexicon.generate()
    assert ("@P.PREFIX2." in text) == has_flags
    assert tfs.Form("try", "unretried", ("re", "past", "un")) in rows
    words = {row.form for row in rows} | {"reuntried", "untry", "rerewalk", "goed", "unBilled"}
    expected = sorted((row.form, "+".join((row.lemma, *row.tags))) for row in rows)
    assert looked_up(format, text, sorted(words), english.parent) == expected


def test_a_compiled_file_answers_without_the_grammar(english, tmp_path):
    file = tmp_path / "english.tfsc"
    assert run("compile", english, "-o", file, "--where", "[ LEVEL l1 ]").returncode == 0
    english.unlink()
    result = run("analyze", file, "RETRIED", "went", "try", "billed")
    rows = ["try\tRETRIED\tre;past", "go\twent\tpast", "?\ttry\t?", "bill\tbilled\tpast"]
    assert (result.returncode, result.stdout.splitlines()) == (1, rows)
    lexicon = tfs.load(file)
    assert [row.form for row in lexicon.generate("Bill", "PAST")] == ["Billed", "reBilled"]
    assert [str(gloss) for gloss in lexicon.gloss("retried")] == [
        "re-tr-ied\nre-tr-ied\nre-try-past"
    ]
    for ask, text in [
        (lambda: lexicon.analyze("went", where="sign"), "give the lexicon's TDL file"),
        (lambda: lexicon.generate("wlak"), "did you mean walk"),
        (lambda: lexicon.generate("go", "psat"), "no lexical rule psat"),
        (lambda: lexicon.export("foma", depth=1), "leave the depth out"),
    ]:
        with pytest.raises(tfs.TfsError, match=text):
            ask()


def test_a_rule_that_feeds_itself_stops_at_the_bound_with_a_notice(tmp_path, limits):
    path = tmp_path / "loop.tdl"
    path.write_text(text_of(entries("do"), "re := %prefix (* re) rule. zero := rule."))
    limits(chain=4)
    lexicon, notices = tfs.load(path), []
    token = notice.set(notices.append)
    try:
        found = [lexicon.analyze("re" * n + "do", engine="automaton") for n in (3, 5)]
        lexicon.export("foma")
    finally:
        notice.reset(token)
    assert sorted(found[0]) == sorted(lexicon.analyze("rereredo"))
    assert (len(found[0]), found[1]) == (5, [])
    assert ["more than 4 rules" in each.text for each in notices] == [True, True, False]
    assert "does not count rules" in notices[-1].text


def test_a_constraint_that_only_a_meet_of_types_brings_is_seen(tmp_path):
    types = "one := lexeme. other := sign. both := one & other & [ CAT v ]."
    words = 'a := one & [ SPELL < "a" >, CAT v ]. b := one & [ SPELL < "b" >, CAT n ].'
    path = tmp_path / "meet.tdl"
    path.write_text(text_of(words, "s := %suffix (* s) first & [ ARGS < other > ].", types))
    forms = tfs.load(path).compile().generate()
    assert [row.form for row in forms] == ["a", "as", "b"]


def test_a_restrictor_that_hides_too_much_is_refused(english, monkeypatch):
    monkeypatch.setattr(Restrictor, "key", lambda *_: ())
    english.write_text(text_of(WORDS + 'run := lexeme & [ SPELL < "run" >, CAT v ].', AFFIXES))
    monkeypatch.setattr(closure, "_CONFIRMED", 10)
    with pytest.raises(tfs.TfsError, match="re tells walk from run"):
        tfs.load(english).compile()


def test_the_crosscheck_notices_a_stale_file(english):
    stale = tfs.load(english).compile()
    assert tfs.load(english).crosscheck(compiled=stale)
    (english.parent / "irregs.tab").write_text('"\ngoed past go\n"\n')
    assert tfs.load(english).crosscheck()  # the cache knows of the listed forms
    report = tfs.load(english).crosscheck(compiled=stale)
    assert not report
    assert report.disagreement.word in ("goed", "went")


def test_the_crosscheck_of_no_entries_is_no_success(tmp_path):
    (tmp_path / "empty.tdl").write_text(text_of("", AFFIXES))
    result = run("crosscheck", tmp_path / "empty.tdl")
    assert (result.returncode, result.stdout[:18]) == (1, "nothing to compare")


@pytest.mark.parametrize(
    ("question", "is_yes", "said"),
    [
        (("unretried",), True, ["rules  re;past;un", "retried    past (", "retry      re ("]),
        (("untry",), False, ["un (", "at ARGS.FIRST.LEVEL: ", "l0", "l1", "no common subtype"]),
        (("tryed",), False, ["give tried and not tryed", "longest pattern"]),
        (("goed",), False, ["went is listed for go"]),
        (("wlaked",), False, ["no entry is spelled wlaked, or wlak", "walk"]),
        (("walks",), False, ["no rules add s to walk"]),
        (("go", "past"), True, ["went  past ("]),
        (("go", "past", "goed"), False, ["goed is not generated"]),
    ],
)
def test_explanations(english, question, is_yes, said):
    explanation = tfs.load(english).explain(*question)
    assert bool(explanation) == is_yes
    assert [text for text in said if text not in str(explanation)] == []
    assert json.loads(json.dumps(explanation.to_json()))["subject"] == question[0]


def test_where_selects_the_cells_of_paradigms_too():
    lexicon, where = tfs.load("krieger"), "[ AGR.NUMBER pl ]"
    wanted = lexicon.generate(where=where)
    assert 0 < len(wanted) < len(lexicon.generate())
    assert sorted(lexicon.compile(where=where).generate()) == sorted(wanted)
    assert lexicon.analyze("betet", where=where) == [row for row in wanted if row.form == "betet"]


def test_where_selects_formed_words(tmp_path):
    lexicon = loaded(tmp_path, DERIVED)
    for word, category in {"les": "v", "unlesbar": "a", "lesbarkeit": "n"}.items():
        assert [c for c in "anv" if lexicon.analyze(word, where=f"[ CAT {c} ]")] == [category]
    with pytest.raises(tfs.TfsError, match="declared-bound"):
        lexicon.compile(where="[ CAT n ]")


def test_where_leaves_out_a_word_that_lacks_an_obligatory_affix(data):
    lexicon = tfs.load(data / "matrix" / "morphotactics-req-fbd" / "ace" / "config.tdl")
    where = "[ INFLECTED infl-satisfied ]"
    assert lexicon.analyze("verb1-PC2")
    assert not lexicon.analyze("verb1-PC2", where=where)
    assert not lexicon.compile(where=where).analyze("verb1-PC2")
    assert lexicon.compile(where=where).analyze("verb1-PC1-PC2")
    assert "at INFLECTED.PC1-FLAG" in str(lexicon.explain("verb1-PC2", where=where))
    assert lexicon.crosscheck(where=where)


COPYING = """
copier := list & [ COPY list ].  null-copier := copier & null & [ COPY < > ].
cons-copier := copier & cons & [ FIRST #1, REST copier & [ COPY #2 ], COPY < #1 . #2 > ].
fixed := null.  listing := sign & [ ITEMS list ].
"""


def test_a_list_that_is_only_copied_matters_only_if_it_cannot_be(tmp_path):
    words = "".join(
        f'{name} := listing & [ SPELL < "{name}" >, ITEMS {items} ].'
        for name, items in {"a": "< n >", "b": "< v, v >", "c": "< >", "d": "< n . fixed >"}.items()
    )
    rule = "s := %suffix (* s) listing & [ ITEMS < a . #1 >, ARGS < [ ITEMS.COPY #1 ] > ]."
    path = tmp_path / "copying.tdl"
    path.write_text(text_of(words, rule, COPYING))
    compiled = tfs.load(path).compile()
    assert [bool(compiled.analyze(word)) for word in ("assssss", "bs", "cs", "ds")] == [1, 1, 1, 0]


def test_the_gold_rows_of_the_matrix_come_from_compiled_files(data):
    found = 0
    for path in data.glob("matrix/*/ace/config.tdl"):
        compiled = tfs.CompiledLexicon.from_bytes(tfs.load(path).compile().to_bytes())
        found += found_in(compiled, gold_rows(path.parents[1]))
    assert found == 779


def test_a_sound_rule_with_no_centre_is_left_to_the_unifier(tmp_path):
    types = ':include "std/spelling". plain == allomorphy & [ TWO-LEVEL-FORM / ~$[k e] / ].'
    (path := tmp_path / "ban.tdl").write_text(text_of(WORDS, AFFIXES, f"{types} lexeme :+ plain."))
    lexicon = tfs.load(path)
    assert [bool(lexicon.analyze(word)) for word in ("tried", "walked")] == [True, False]
    with pytest.raises(tfs.TfsError, match="plain has no centre"):
        lexicon.compile()
    assert "try past" in visitor(path)("/analyze", word="tried").text


def test_the_workbench_glosses_and_explains(english):
    visit = visitor(english)
    assert "re-try-past" in visit("/analyze", word="retried").text
    assert "/explain?word=untry" in visit("/analyze", word="untry").links
    assert "no common subtype" in visit("/explain", word="untry").text
    assert "went past" in visit("/explain", lemma="go", tags="past").text
    assert "4 cells" in visit("/paradigm", lemma="go", tags="past").text
