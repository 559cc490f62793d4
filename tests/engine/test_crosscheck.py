"""The cross-check can fail: each test damages what was compiled, and expects to be told."""

from random import Random

import pytest

import tfs
from tests.running import loaded, run, written
from tfs.automata import acceptor as fsa
from tfs.compiler.crosscheck import CrossCheck
from tfs.compiler.crosscheck.automata import compare_automaton
from tfs.compiler.rules import CompiledRules
from tfs.logic.formula import All, Either
from tfs.rules import regular as r
from tfs.rules.acceptance import Recognizer
from tfs.rules.compiled.automaton import CompiledAutomaton
from tfs.rules.states import StateReader
from tfs.shipped import shipped_folder
from tfs.unifier.cells import Inflection
from tfs.words.paradigms.facts import FactReader
from tfs.words.paradigms.unfolding import Unfolding
from tfs.words.tags import Tags

KRIEGER = (shipped_folder() / "krieger.tdl").read_text(encoding="utf-8")
STATES = 'X == final-config | non-final-config & [ EDGE $1("a" | "b"), NEXT $1(X | / b a* /) ].'


def test_what_was_compared_is_reported(tmp_path):
    anbn = "anbn == final-config | config & [ INPUT / a #x b /, X anbn & [ INPUT #x ] ]."
    report = loaded(tmp_path, STATES + anbn, "std/automata").crosscheck(length=4)
    assert report
    assert (report.automata, report.skipped) == ([("X", 4, 1 + 3 + 9 + 27 + 81)], ["anbn"])
    report = tfs.load("krieger").crosscheck()
    assert report
    assert (report.entries, report.forms) == (6, 17)
    assert report.near_misses > 17


def test_a_template_over_pairs_is_tried_on_pairs(tmp_path):
    assert loaded(tmp_path, r"Between == / [ \:a ]* /.").crosscheck()


@pytest.mark.parametrize("seed", range(10))
def test_one_word_more_or_less_in_an_automaton_is_caught(tmp_path, seed):
    automaton = CompiledAutomaton(
        loaded(tmp_path, STATES, "std/automata")._source.acceptors.recognizer("X")
    )
    random = Random(seed)
    word = "".join(random.choices("ab", k=random.randint(0, 5)))
    one = fsa.concatenation(*(fsa.symbols(automaton.labels(letter)) for letter in word))
    damage = fsa.difference if automaton.accepts(word) else fsa.union
    automaton.acceptor = damage(automaton.acceptor, one)
    report = CrossCheck()
    compare_automaton("X", automaton, None, report)
    assert not report
    assert report.disagreement.word == word


@pytest.mark.parametrize(
    ("old", "new", "word"),
    [
        ("epenth-3 & s-deletion", "epenth-3", "mixt"),
        ("word & epenth-1 & epenth-2 & epenth-3", "word & epenth-2 & epenth-3", "bett"),
        ("/{sag}/", "/{sog}/", "sage"),
        ('LEMMA "mixen"', 'LEMMA "mischen"', "mixe"),
        ("$1( 1sg | 2sg   | 3sg )", "$1( 3sg | 2sg | 1sg )", None),
        (";;; Entries", 'x := weak-verb & [ LEMMA "x", MORPH.STEM /x/ ].', "xe"),
    ],
)
def test_a_wrong_compiled_lexicon_is_caught_on_its_shortest_word(tmp_path, old, new, word):
    assert old in KRIEGER
    damaged = loaded(tmp_path, KRIEGER.replace(old, new), None).compile()
    report = tfs.load("krieger").crosscheck(compiled=damaged)
    assert not report
    assert len(report.disagreement.word) == len(word or "bete")


def test_the_command_prints_the_disagreement_and_exits_with_1(tmp_path):
    path = written(tmp_path, KRIEGER.replace("epenth-3 & s-deletion", "epenth-3"), include=None)
    tfs.load(path).compile(tmp_path / "wrong.tfsc")
    result = run("crosscheck", "krieger", "--compiled", tmp_path / "wrong.tfsc")
    assert result.returncode == 1
    assert "'mixt': the unifier says it is mixen" in result.stdout


def test_a_twolc_file_is_compared_on_short_strings(tmp_path, monkeypatch):
    rules = 'Alphabet a k k:0 ;\nRules\n"drop" k:0 <=> a _ a ;\n'
    lexicon = tfs.load(written(tmp_path, rules, "rules.twolc", None))
    assert lexicon.crosscheck(length=3).automata[0][1:] == (3, 15)
    assert lexicon.crosscheck(length=3)
    monkeypatch.setattr(CompiledRules, "apply", lambda _, word: (["".join(word)], False))
    assert lexicon.crosscheck(length=4).disagreement.word == "aka"


# No definition has & | or ! between states, so only their combinations can show a fault in those.
TWO = """
ends == / ?* a b /.
starts == / a ?* /.
"""


def test_automata_are_also_compared_under_and_or_not(tmp_path):
    report = loaded(tmp_path, TWO, "std/automata").crosscheck(length=3)
    assert report
    assert {"ends & starts", "ends | starts", "!ends"} <= dict(report.combinations).keys()
    assert "ends & !starts: " in str(report)
    assert report.to_json()["combinations"][0]["words"] > 1


def backend_reads(kind, wrong):
    """The backend compiles one kind of node wrongly, where it joins whole templates."""
    read = StateReader.language

    def language(self, *arguments):
        found = read(self, *arguments)
        return wrong(found) if isinstance(found, kind) else found

    return StateReader, "language", language


def unifier_reads(kind, wrong):
    """The same for the formula that the unifier is asked about."""

    def formula(self):
        return wrong(self.formula) if kind(self.formula) else self.formula

    return Recognizer, "without_splices", property(formula)


@pytest.mark.parametrize(
    ("fault", "sign"),
    [
        (backend_reads(r.Intersection, lambda node: r.Union(node.parts)), "&"),
        (backend_reads(r.Intersection, lambda node: r.NOTHING), "&"),
        (backend_reads(r.Union, lambda node: node.parts[0]), "|"),
        (backend_reads(r.Complement, lambda node: node.part), "!"),
        (unifier_reads(lambda f: isinstance(f, All), lambda f: f.parts[0]), "&"),
        (unifier_reads(lambda f: isinstance(f, Either), lambda f: f.parts[0]), "|"),
        (unifier_reads(lambda f: getattr(f, "negative", False), lambda f: f.opposite), "!"),
    ],
    ids=range(7),
)
def test_a_fault_in_a_boolean_operation_is_caught(tmp_path, monkeypatch, fault, sign):
    monkeypatch.setattr(*fault)
    report = loaded(tmp_path, TWO, "std/automata").crosscheck(length=3)
    assert not report
    assert sign in report.disagreement.subject


def test_a_fault_that_only_a_long_word_shows_is_caught(tmp_path, monkeypatch):
    monkeypatch.setattr(*backend_reads(r.Intersection, lambda node: r.NOTHING))
    lexicon = loaded(tmp_path, "long == / a^20 /. longer == / a^20 b* /.", "std/automata")
    assert lexicon.crosscheck(length=2).disagreement.word == "a" * 20


def test_nothing_to_compare_is_no_success(tmp_path):
    result = run("crosscheck", written(tmp_path, "a := *top*.", include=None))
    assert result.returncode == 1
    assert "nothing to compare" in result.stdout


def freshly(tmp_path, text):
    """With a rule set of its own, so that nothing is taken from a cache."""
    return loaded(tmp_path, text.replace("s-deletion", f"s-deletion-{tmp_path.name}"), None)


def only_the_first_two(function):
    return lambda *arguments, **options: [*function(*arguments, **options)][:2]


PLANTED = {
    "a cell of the graph": (Unfolding, "_listed", only_the_first_two),
    "a tag of the graph": (FactReader, "true_claims", lambda f: lambda *a: f(*a)[:-1]),
    "a cell of the unifier": (Inflection, "filled", only_the_first_two),
    "a tag of the unifier": (Tags, "carried", lambda f: lambda *a: f(*a)[:-1]),
}


@pytest.mark.parametrize("dropped", PLANTED)
def test_a_cell_or_a_tag_that_one_engine_drops_is_caught(tmp_path, monkeypatch, dropped):
    owner, name, damage = PLANTED[dropped]
    monkeypatch.setattr(owner, name, damage(getattr(owner, name)))
    monkeypatch.setenv("TFS_CACHE_DIR", str(tmp_path / "cache"))
    report = freshly(tmp_path, KRIEGER).crosscheck()
    assert report.disagreements
