"""Each engine reads a rule's arrow and scope by itself, and both agree with brute force."""

from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import tfs
from tests import regular_oracle as oracle
from tests.running import loaded, written
from tfs.logic.formula import All, Is
from tfs.logic.solver import Search
from tfs.logic.translation import chain
from tfs.rules import derivatives
from tfs.rules import regular as r
from tfs.rules.compiled import arrows
from tfs.rules.compiled.alphabet import Alphabet
from tfs.rules.compiled.governed import GovernedAlphabet
from tfs.rules.compiled.merging import compile_merged
from tfs.rules.derivatives import Derivatives, Probe
from tfs.rules.state_types import Family
from tfs.rules.templates import TemplateReader
from tfs.syntax.tdl import parse_term

PAIRS = (("a", "a"), ("a", "b"), ("b", "b"), (r.ZERO, "a"), (r.ZERO, "b"))
SYMBOLS = (*PAIRS, *((*pair, "foreign") for pair in PAIRS))
WORDS = [*oracle.words(SYMBOLS, 2), *oracle.words(SYMBOLS, 3)[::7]]

pairs = st.sampled_from([oracle.pair(*pair) for pair in PAIRS])
two_pairs = st.tuples(pairs, pairs)
plain_centres = pairs | st.builds(r.Union, two_pairs) | st.builds(r.Concatenation, two_pairs)
strings = st.builds(r.StringPair, st.lists(pairs, min_size=2, max_size=3).map(tuple))
string_centres = strings | st.builds(r.Union, st.tuples(strings, strings | pairs))


def by_backend(language, feasible=PAIRS):
    alphabet = GovernedAlphabet(Alphabet.of_pairs(feasible, [language]))
    acceptor = compile_merged(language, alphabet)
    return lambda word: acceptor.accepts(
        [alphabet.doubled(alphabet.base.label(s[:2]), oracle.is_governed(s)) for s in word]
    )


def by_derivatives(language):
    terms = Derivatives()

    def accepts(word):
        term = terms.term(language)
        for symbol in word:
            probe = Probe(*symbol[:2], is_pair=True, is_governed=oracle.is_governed(symbol))
            term = terms.derive(term, probe)
        return terms.nullable(term)

    return accepts


@settings(max_examples=20)
@given(oracle.rules(pairs, plain_centres) | oracle.rules(pairs), st.booleans())
def test_both_engines_agree_with_brute_force(rule, is_scoped):
    language = r.scoped(rule) if is_scoped else rule
    tests = oracle.matcher(language), by_backend(language), by_derivatives(language)
    for word in WORDS if is_scoped else oracle.words(PAIRS, 3):
        assert len({bool(test(word)) for test in tests}) == 1, word


@settings(max_examples=20)
@given(oracle.rules(pairs, string_centres))
def test_the_engines_agree_on_string_centres(rule):
    language = r.scoped(rule)
    backend, unifier, whole = by_backend(language), by_derivatives(language), by_backend(rule)
    for word in WORDS:
        assert backend(word) == unifier(word), word
    plain = by_derivatives(rule)
    for word in oracle.words(PAIRS, 4):  # where every pair is governed, scope changes nothing
        assert backend(word) == whole(word) == plain(word), word
    assert all(map(backend, oracle.words(SYMBOLS[len(PAIRS) :], 2)[1:]))


def template(text):
    term, source = parse_term(f"/ {text} /", "<template>")
    return TemplateReader(lambda *_: None, source, True).read(term.expression)


def symbols(text):
    """Pairs such as `a:ä`. A star marks a foreign one."""
    for item in text.split():
        sides = item.lstrip("*").replace("0", r.ZERO).split(":")
        yield (sides[0], sides[-1], *["foreign"] * item.startswith("*"))


@pytest.fixture(scope="module")
def theory():
    return tfs.load("krieger")._source.engines.theory


def by_state_types(theory, language, word):
    types, (null, first, rest) = theory.state_types, theory.words.need_lists()
    items = [
        All((types.pair(*map(r.just, s[:2])), types.governed("rule", oracle.is_governed(s))))
        for s in word
    ]
    family = Family(True, True, frozenset(s[:2] for s in word), governor="rule")
    state = types.state(types.derivatives.term(language), family)
    return Search(theory, All((chain(items, Is(null), first, rest, None), state))).is_consistent()


@pytest.mark.parametrize(
    ("rule", "word", "holds"),
    [
        ("a:ä <=> _ ?* r", "*a *t h a:ä r", True),
        ("a:ä <=> _ ?* r", "*a *t h a r", False),
        ("a:ä <=> _ ?* r", "a:ä r *a:ä", True),
        ("t:d <=> _ i", "g i t:d *i", True),
        ("t:d <=> _ i", "g i t *i", False),
        ("0:e <=> t _ s", "t *s", False),
        ("0:e <=> t _ s", "*t s", False),
        ("0:e <=> t _ s", "*t *s a", True),
        ("0:e <=> t _ s", "t *0:e *s", True),
        ("0:e <=> t _ s", "t *0:i *s", False),
        ("0:{ge} <=> t _ s", "t 0:g *s", False),
        ("0:{ge} <=> t _ s", "*t *s", True),
        ("g:{gu} <=> _ e", "g 0:u *e", True),
        ("g:{gu} <=> _ e", "g *e", False),
        ("g:{gu} <=> _ e", "*g e", True),
        ("e:{ie} <=> _ n", "*e *n e:i 0:e n", True),
        ("s /<= s _", "*s 0:e s", False),
        ("s /<= s _", "s *s", True),
        ("[ a:b => _ c ] & ~$x", "*x", False),
    ],
)
def test_a_scoped_rule_has_its_centre_in_governed_pairs(theory, rule, word, holds):
    language, word = r.scoped(template(rule)), tuple(symbols(word))
    assert by_backend(language, [symbol[:2] for symbol in word])(word) == holds
    assert by_state_types(theory, language, word) == holds


@pytest.mark.parametrize("rule", ["a:b /<= _ a", "a /<= _ a"])
def test_rules_are_split_from_the_other_conjuncts(rule):
    language = template(f"[ {rule} ] & [ ?* b ]")
    rules, rest = r.centred(language)
    assert (r.centred(rules), r.centred(rest)) == ((rules, None), (None, rest))
    whole, one, other = map(by_derivatives, (language, rules, rest))
    assert all(whole(word) == (one(word) and other(word)) for word in oracle.words(PAIRS, 3))
    assert r.centred(template(f"[ {rule} ] | [ ?* b ]"))[0] is None


TWOLC = """Alphabet a b k k:g 0:e ; Diacritics Q ; Rules
"voice" k:g <=> a _ a ;
"split" 0:e <=> b _ b ;
"""


def test_the_rules_of_a_twolc_file_are_scoped(tmp_path):
    rule_set = tfs.load(written(tmp_path, TWOLC, "rules.twolc", None))._source.rules.rule_set
    halves = [r.centred(rule.language) for rule in rule_set.rules]
    assert [rules is not None for rules, _ in halves] == [False, True, True]
    language = r.Intersection(tuple(r.scoped(rules) for rules, _ in halves[1:]))
    for test in by_backend(language, rule_set.pairs), by_derivatives(language):
        assert all(test((*symbols(w),)) for w in ("a *k a", "*a k:g Q:0 *a", "*b *b", "b 0:e *b"))
        assert not any(test((*symbols(w),)) for w in ("*a k Q:0 *a", "k:g *a", "b *b"))


@pytest.mark.parametrize(("module", "name"), [(derivatives, "bans"), (arrows, "_Reading")])
@pytest.mark.parametrize("rule", ["t:d <=> _ %+", "0:e <=> t _ %+", "e:{ie} <=> _ t", None])
def test_an_engine_that_misreads_an_arrow_is_caught(tmp_path, monkeypatch, module, name, rule):
    def lexicon(lemma):
        monkeypatch.setenv("TFS_CACHE_DIR", str(tmp_path / lemma))  # so that it is compiled anew
        if rule is None:
            return tfs.load(written(tmp_path, TWOLC, "rules.twolc", None))
        entry = f'LEMMA "{lemma}", MORPH [ STEM /b e t/, ENDING /s/'
        return loaded(tmp_path, f"x := word & [ {entry}, FORM / {rule} / ] ].")

    assert lexicon("beten").crosscheck()
    right = getattr(module, name)

    def misread(rule):
        return right(replace(rule, arrow="=>") if rule.arrow == "<=>" else rule)

    monkeypatch.setattr(module, name, misread)
    assert lexicon(name).crosscheck().disagreement
