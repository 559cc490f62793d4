import json

import pytest

from tests.logic.loading import LISTS, TOP_FILES, grammar_of, structure
from tests.running import loaded
from tfs.errors import TfsError
from tfs.logic.grammar import load_grammar
from tfs.logic.solver import Search
from tfs.logic.theory import Theory
from tfs.render.type_reports import comparison_text, shown_text
from tfs.syntax.tdl import parse_term
from tfs.tools.check.types import check_types
from tfs.tools.compare.types import compare_terms
from tfs.tools.matching_entries import matching_instances
from tfs.tools.show import show

BASE = "num := *top*. sg := num. pl := num. s := *top* & [ A *top*, B *top* ].\n"
GRAMMAR = f'''{BASE}{LISTS}
noun := s & """A thing.""" [ A num ].
noun :+ [ B num ].
agreeing := noun & [ A #x, B #x ].
counted == noun & [ A sg | pl ].
mass := counted & [ B sg ].
chain == null | [ FIRST sg, REST chain ].
:begin :instance :status lex-entry.
noun := noun & [ A sg, B pl ].
dogs := agreeing & [ A pl ].
sheep := noun.
rice := mass.
either := noun & [ A $1(sg | pl), B $1(pl | sg) ].
broken := agreeing & [ A sg, B pl ].
:end :instance.
:begin :instance. label := noun. :end :instance.
'''


@pytest.fixture(scope="module")
def theory(tmp_path_factory):
    return Theory(grammar_of(tmp_path_factory.mktemp("types"), GRAMMAR))


def test_a_name_that_is_a_type_and_an_instance(theory):
    shown = show(theory, "NOUN")
    type, instance = json.loads(json.dumps(shown.to_json()))["articles"]
    assert (type["docstring"], type["parents"]) == ("A thing.", ["s"])
    assert type["children"] == ["agreeing", "counted", "mass"]
    assert [each["text"] for each in type["addenda"]] == ["noun :+ [ B num ]."]
    assert instance["status"] == "lex-entry"
    assert [node["type"] for node in instance["expansion"]] == ["noun", "sg", "pl"]
    grammar = theory.grammar
    assert structure(grammar, shown_text(shown, tdl=True)) == structure(grammar, "noun")


def test_a_type_with_a_disjunction(theory):
    (mass,) = show(theory, "mass").articles
    assert "counted" in mass.parents
    assert [(each.path, each.owner) for each in mass.remainders] == [(("A",), "counted")]
    assert show(theory, "counted").articles[0].children == ["mass"]
    assert "sg | pl" in shown_text(show(theory, "rice"))


def test_showing_what_is_wrong(theory):
    assert "sg and pl have no common subtype" in shown_text(show(theory, "broken"))
    with pytest.raises(TfsError, match="did you mean agreeing"):
        show(theory, "agreing")


@pytest.mark.parametrize(
    ("a", "b", "relation"),
    [
        ("agreeing", "agreeing & [ A #y, B #y ]", "equal"),
        ("noun", "dogs", "subsumes"),
        ("[ A sg ]", "[ B sg ]", "compatible"),
        ("dogs", "[ B sg ]", "clash"),
        ("counted", "noun", "subsumed"),
        ("counted", "noun & ([ A pl ] | [ A sg ])", "equal"),
        ("mass", "[ A sg | pl ]", "subsumed"),
        ("!sg", "pl", "subsumes"),
        ("chain", "< sg, sg >", "subsumes"),
        ("chain", "< pl >", "clash"),
    ],
)
def test_relations(theory, a, b, relation):
    comparison = compare_terms(theory, a, b)
    assert json.loads(json.dumps(comparison.to_json()))["relation"] == relation
    assert comparison_text(comparison).startswith(relation)
    assert (comparison.failure is not None) == (relation == "clash")


def test_differences(theory):
    assert compare_terms(theory, "agreeing", "noun & [ A sg ]").differences == (
        ("value", (), "agreeing", "noun"),
        ("value", ("A",), "num", "sg"),
        ("coreference", ("B",), "shared with A", "not shared"),
    )


def test_undecided_past_the_limit(theory, monkeypatch):
    monkeypatch.setenv("TFS_MAX_STEPS", "3")
    assert compare_terms(Theory(theory.grammar), "chain", "!null & chain").relation == "undecided"


@pytest.mark.parametrize(
    ("query", "subsumed", "names"),
    [
        ("[ A sg ]", False, "noun sheep rice either"),
        ("[ A sg ]", True, "noun"),
        ("[ A sg | pl ]", True, "noun dogs rice either"),
        ("[ A !sg, B !pl ]", False, "sheep rice either"),
        ("[ A sg, B sg ]", False, "sheep rice"),
        ("[ A #x, B #x ]", True, "dogs"),
        ("[ A #x, B !#x ]", False, "noun sheep rice either"),
        ("sg", False, ""),
    ],
)
def test_entries(theory, query, subsumed, names):
    matches = matching_instances(theory, *parse_term(query), subsumed)
    assert matches.to_json()["entries"] == names.split()


@pytest.mark.parametrize(
    "query",
    [
        "[ SYNSEM.LOCAL.CAT.HEAD verb | adj ]",
        "[ SYNSEM.LOCAL.CAT.HEAD noun ] & ![ SYNSEM.LOCAL.CAT.HEAD.PRON + ]",
    ],
)
def test_real_entries_are_those_that_the_solver_finds(data, query):
    grammar = load_grammar(data / "tdl" / "matrix-finnish" / TOP_FILES["matrix-finnish"])
    theory = Theory(grammar)
    keys = [key for key, status in grammar.statuses.items() if status == "lex-entry"]

    def holds(key, text):
        formula = theory.formula(*parse_term(f"{key} & {text}"))
        return Search(theory, formula).is_consistent()

    unify = [key for key in keys if holds(key, f"({query})")]
    assert 0 < len(unify) < len(keys)
    assert matching_instances(theory, *parse_term(query), False).names == unify
    subsumed = [key for key in keys if not holds(key, f"!({query})")]
    assert matching_instances(theory, *parse_term(query), True).names == subsumed


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("t := s & [ A sg | pl ].", []),
        (
            't := s & [ A "1" & "2" ].\nu := t.\nv := s & [ B t ].',
            ['2 error at A: the strings "1"'],
        ),
        ('g := *top* & [ G *top* ].\nt := s & [ A "0", A.G "1" ].', ["3 error a string has no G"]),
        ("t := s & [ A #x & [ A #x ] ].", ["2 error cycle A = A.A"]),
        (
            "a := s & [ A sg ]. b := s & [ A pl ].\nc := a & b. d := a & b.",
            ["3 error a & b, which"],
        ),
        ("d == s & [ A ghost | sg ].\nt := d.", ["2 error ghost"]),
        ("d == sg & pl.\ne == d & num.", ["2 warning d is inconsistent"]),
        (
            "t := s & [ A (sg | pl) & s ].\nu := t.\nv := s & [ B u ].",
            ["2 error every alternative"],
        ),
        ("t := s & [ A t ].\nu := t.", ["2 error no finite structure"]),
        ("d == !d.", ["2 error leads back to itself"]),
        ("t := s & [ A $1(sg | pl), B $1(sg | pl | num) ].\nu := t.", ["2 error $1 has 3"]),
        (
            "t := s & [ A sg | pl ].\n:begin :instance.\ni := t & [ A s ].\n:end :instance.",
            ["4 error i is inconsistent"],
        ),
    ],
)
def test_each_fault_is_told_once(tmp_path, text, expected):
    messages = check_types(Theory(grammar_of(tmp_path, BASE + text)))
    assert len(messages) == len(expected), messages
    for message, wanted in zip(messages, expected, strict=True):
        line, severity, words = wanted.split(" ", 2)
        assert (message.location.line, message.severity) == (int(line), severity)
        assert words in message.text


def test_a_feature_on_one_side_is_listed_only_for_what_its_type_does_not_say(theory):
    differences = compare_terms(theory, "noun & [ A sg ]", "*top*").differences
    assert [each[1:] for each in differences] == [((), "noun", "*top*"), (("A",), "sg", "absent")]


def test_a_part_of_a_context_is_not_judged_by_itself(tmp_path):
    rule = "r == allomorphy & [ MORPH.FORM / b:p <=> _ Edge / ].\n"
    assert not loaded(tmp_path, rule + 'Edge == / .#. | " " /.').check().errors
    (error,) = loaded(tmp_path, rule + "Edge == / .#. | Nosuch /.").check().errors
    assert error.location.line == 2


def test_a_docstring_is_shown_once(theory):
    text = shown_text(show(theory, "noun"))
    assert "noun := s & [ A num ]." in text
    assert text.count("A thing.") == 1


@pytest.mark.parametrize(
    "query",
    [
        "verb",
        "[ AGR 2sg ]",
        '[ LEMMA "beten" | "raten" ]',
        "beten | frei",
        "!sagen & verb",
        "[ MORPH.STEM / ?* {frei} / ]",
        "[ MORPH.FORM / ?* %+:e ?* / ]",
        "epenth-3",
    ],
)
def test_lemmas_are_those_that_the_solver_finds_one_by_one(tmp_path, query):
    (tmp_path / "rows.tsv").write_text("type\tLEMMA\tMORPH.STEM\nadjective\traten\trat\n")
    lexicon = loaded(tmp_path, ':include "rows.tsv".', "krieger")
    lemmas = sorted({form.lemma for form in lexicon.generate()})
    unify = [lemma for lemma in lemmas if lexicon.query(f"{lemma} & ({query})")]
    subsumed = [lemma for lemma in lemmas if not lexicon.query(f"{lemma} & !({query})")]
    assert sorted(lexicon.entries(query).names) == unify
    assert sorted(lexicon.entries(query, subsumed=True).names) == subsumed
