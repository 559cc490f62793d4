import pytest

from tests.logic.loading import COMPILED, LISTS, grammar_of, structure, value
from tfs.errors import LimitError, TfsError
from tfs.logic.hierarchy import TOP
from tfs.syntax.tdl import parse_term

BASE = """\
s := *top* & [ A *top*, B *top*, SYNSEM *top* ].
num := *top*. sg := num. pl := num.
"""


@pytest.fixture
def load(tmp_path):
    """The text starts on line 3."""
    return lambda text: grammar_of(tmp_path, BASE + text + LISTS)


def instances(text):
    return f":begin :instance. {text} :end :instance."


def core(grammar, key):
    return grammar.core(grammar.hierarchy.find(key))


def parents(grammar, key):
    hierarchy = grammar.hierarchy
    return sorted(map(hierarchy.name, hierarchy.parents(hierarchy.find(key))))


def failures(grammar):
    describe = grammar.hierarchy.describe
    return [describe(f) if isinstance(f, int) else f.name for f in grammar.expand_all()]


@pytest.mark.parametrize(
    ("text", "severity", "words"),
    [
        ("r := nmu & [ A sg ]. q := r & [ B pl ].", "error", ["type nmu", "mean num?"]),
        (instances("r := nmu. q := r."), "error", ["unknown type nmu", "mean num?"]),
        ("r == s & [ A sg | !Nmu ].", "error", ["unknown type Nmu", "mean num?"]),
        ("r := s & [ A.SYNSME sg ].", "error", ["unknown feature SYNSME", "mean SYNSEM?"]),
        ("b := s & [ SYSNEM sg ].", "warning", ["SYSNEM", "mean SYNSEM?"]),
        ("a := [ F sg ]. b := [ F sg ]. c := b & [ F sg ].", "error", [":3:8", ":3:23"]),
        ("t := s & [ A #x ].", "warning", ["#x is used only once"]),
        ("t == s & [ A sg | / #x a / ].", "warning", ["#x is used only once"]),
        ("sg := num.", "warning", ["sg is defined again", ":2:15"]),
        ("sg == num.", "error", ["both a := and a ==", ":2:15"]),
        ("a := c. b := a. c := b. d := c & [ A sg ].", "error", ["a < c < b < a"]),
        ("a := a.", "error", ["a < a"]),
        ("nmu :+ [ A sg ].", "error", ["no type nmu", "mean num?"]),
        ("d == sg. d :+ pl.", "error", ["d is defined with =="]),
        ("t := s & [ A ^(a$ ].", "error", ["not a regular expression"]),
        ("t := s & [ A i ]. " + instances("i := s."), "error", ["i is an instance"]),
        ("t := s & [ F sg,, ].\nu := t & [ A.F sg ].\nt :+ s.\n", "error", []),
    ],
)
def test_a_fault_is_reported_once(load, text, severity, words):
    grammar = load(text)
    [message] = grammar.messages
    assert (message.severity, message.location.line) == (severity, 3)
    assert [word for word in words if word not in message.text] == []
    assert failures(grammar) == []


@pytest.mark.parametrize(
    "text",
    [
        "c := [ R *top* ]. t := c & s & [ A c, R #1, A.R #1 ].",
        "t := s & [ A #x, B sg | !#x ].",
        "t := s & [ A #x, B / #x a / ].",
        "a := [ ARG1 sg ]. b := a & [ ARG2 sg ].",
        't :+ """More.""". t := s.',
    ],
)
def test_sound_grammars_draw_no_message(load, text):
    grammar = load(text)
    assert (grammar.messages, failures(grammar)) == ([], [])


@pytest.mark.parametrize(
    ("text", "failed"),
    [
        ('t := s & [ A "0", A.B "1" ].', ["t"]),
        ('t := s & [ A "1" & "2" ]. u := t. w := s & [ A t ].' + instances("i := u."), ["t"]),
        ("t := s & [ A #x & [ A #x ] ].", ["t"]),
        ("a := s & [ A sg ]. b := s & [ A pl ]. c := a & b. d := a & b.", ["a & b"]),
        (instances("i := sg & pl. j := i. k := sg."), ["i"]),
        (instances("i := j. j := i."), ["i"]),
        ("a := s & [ A p ]. b := s & [ A q ]. p := s. q := s. c := a & b & p & q.", ["c"]),
    ],
)
def test_only_root_causes_fail(load, text, failed):
    assert failures(load(text)) == failed


def test_many_warnings_are_grouped(load):
    [message] = load("".join(f"t{n} := s & [ A #x ]." for n in range(30))).messages
    assert message.text.startswith("30 tags are used only once")


def test_addenda_add_parents_and_have_their_own_tags(load):
    grammar = load("t := s & [ A #1, B #1 ]. p := [ P num, Q num ]. t :+ p & [ P #1, Q #1 & sg ].")
    assert parents(grammar, "t") == ["p", "s"]
    assert [value(grammar, core(grammar, "t"), path) for path in "BP"] == ["*top*", "sg"]


def test_residue_counts_as_top(load):
    grammar = load("d == sg. t := s & [ A #1 & (sg | pl), B #1 & d & !pl ]. u := t.")
    assert core(grammar, "t") == structure(grammar, "t & [ A #1, B #1 ]")
    assert value(grammar, core(grammar, "t"), "A") == "*top*"
    assert [grammar.has_residue(grammar.hierarchy.find(key)) for key in "tu"] == [True, False]
    terms = ["[ A < sg > ]", "[ A < d > ]", "!sg", "/ a /"]
    assert [grammar.is_conjunctive(parse_term(t)[0]) for t in terms] == [True, False, False, False]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("d == e. e == sg & !pl. t := d.", ["sg"]),
        ("d == sg | pl. t := d.", ["num"]),
        ("t := sg | pl.", ["num"]),
        ("d == sg | e. e == d | pl. t := d.", ["num"]),
        ("d == [ A sg ] | [ B sg ]. t := d & [ A num ].", ["s"]),
        ("d == !sg. t := d.", ["*top*"]),
        ("d == sg. u := d. e == u | pl. t := e.", ["num"]),
        ("d == t & sg. t := d.", ["sg"]),
    ],
)
def test_a_defined_parent_stands_for_what_it_entails(load, text, expected):
    grammar = load(text)
    assert (parents(grammar, "t"), grammar.messages) == (expected, [])


def test_open_features_and_features_in_disjuncts(load):
    grammar = load("d == sg | [ O sg ]. t := s & [ A.O pl ]. u := s & ([ P sg ] | [ Q sg ]).")
    features, find = grammar.features, grammar.hierarchy.find
    assert [features.introducer(features.find(name)) for name in "OP"] == [TOP, find("u")]
    assert grammar.has_residue(find("t"))
    assert value(grammar, core(grammar, "u"), "Q") == "*top*"


@pytest.mark.parametrize("first", ["x", "y", "z"])
def test_recursive_types_are_left_to_the_solver(load, first):
    grammar = load("x := s & [ NEXT y ]. y := s & [ A x ]. z := s & [ A x ].")
    core(grammar, first)
    assert [grammar.has_residue(grammar.hierarchy.find(key)) for key in "xyz"] == [1, 1, 0]
    assert value(grammar, core(grammar, "z"), "A.NEXT") == "*top*"
    assert failures(grammar) == []


def test_queries_name_types_before_instances(load):
    grammar = load(instances("sg := pl. i := s & [ A sg ]. j := i & [ B i | sg ]. k := j."))
    assert value(grammar, structure(grammar, "[ B k ]"), "B.A") == "sg"
    assert [grammar.instance_has_residue(key) for key in "ijk"] == [False, True, True]
    with pytest.raises(TfsError, match=r"1:5: error: unknown type nmu; did you mean num"):
        structure(grammar, "[ A nmu ]")


@pytest.mark.parametrize(
    ("notation", "spelled_out"),
    [
        ("< >", "null"),
        ("< sg, ... >", "[ FIRST sg ]"),
        ("< #x . < sg . #x > >", "[ FIRST #x, REST [ FIRST sg, REST #x ] ]"),
        ("<! !>", "[ LIST #1, LAST #1 ]"),
        ("<! sg !>", "[ LIST [ FIRST sg, REST #1 ], LAST #1 ]"),
    ],
)
def test_list_notation(load, notation, spelled_out):
    grammar = load("")
    assert structure(grammar, notation) == structure(grammar, spelled_out) is not None


def test_a_list_needs_the_list_types(tmp_path):
    [message] = grammar_of(tmp_path, "t := [ L < t, t > ].").messages
    assert "needs the type cons" in message.text


def test_a_long_list(load):
    grammar = load("")
    length = 100_000 if COMPILED else 5_000
    items = structure(grammar, "< " + ", ".join(["sg"] * length) + " >")
    assert len(items) == 2 * length + 1
    assert grammar.subsumes(items, items)


def test_deep_hierarchies_need_no_deep_stack(load):
    chain = "".join(f"t{n} := t{n + 1}. d{n} == d{n + 1} | sg." for n in range(3000))
    grammar = load(chain + "t3000 := s & [ A sg ]. d3000 == pl. u := d0.")
    assert value(grammar, core(grammar, "t0"), "A") == "sg"
    assert parents(grammar, "u") == ["num"]


def test_a_structure_that_doubles_stops_at_the_limit(load, monkeypatch):
    monkeypatch.setenv("TFS_MAX_STEPS", "1000")
    chain = "".join(f"t{n} := s & [ A t{n + 1}, B t{n + 1} ]." for n in range(40))
    with pytest.raises(LimitError, match="still growing after 1,000 steps"):
        core(load(chain + "t40 := s."), "t0")
