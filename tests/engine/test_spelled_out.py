"""A template that tests the letters of a step says of it what it says of its spelled-out pairs."""

from hypothesis import given, settings
from hypothesis import strategies as st

from tests import regular_oracle as oracle
from tests.engine.test_arrows import by_backend, by_derivatives
from tfs.rules import regular as r
from tfs.rules.regular.spelled_out import Step, seeing

STEPS = [Step("a", ("a", "b")), Step("b", ("b", "a", "b"))]
SPELLINGS = {step.pair: step.spelling for step in STEPS}
PAIRS = (("a", "a"), ("b", "b"), (r.ZERO, "b"), *SPELLINGS)
LETTERS = [r.just("a"), r.just("b"), r.just("a").others()]

leaves = st.builds(
    r.Pair, st.sampled_from([r.ALL_SYMBOLS, r.just("a"), r.just(r.ZERO)]), st.sampled_from(LETTERS)
)
surface = st.builds(r.Pair, st.just(r.ALL_SYMBOLS), st.sampled_from(LETTERS))


def compounds(parts):
    two = st.tuples(parts, parts)
    return (
        st.builds(r.Concatenation, two)
        | st.builds(r.Union, two)
        | st.builds(r.Star, parts)
        | two.map(lambda both: r.Intersection((both[0], r.Complement(both[1]))))
    )


languages = st.recursive(leaves, compounds, max_leaves=5)
contexts = st.builds(r.context, languages | st.just(r.EMPTY), languages | st.just(r.EMPTY))
centres = surface | st.builds(r.Concatenation, st.tuples(surface, surface))
filters = st.builds(r.Rule, centres, st.sampled_from(["=>", "/<="]), st.tuples(contexts))


def loop(language):
    state = r.State("loop", None)
    state.body = r.Union((r.EMPTY, r.Concatenation((language, state))))
    return state


@settings(max_examples=60)
@given(languages | filters | st.builds(loop, leaves))
def test_both_engines_read_a_step_as_its_letters(language):
    seen, spelled = seeing(language, STEPS), by_derivatives(language)
    backend, unifier = by_backend(seen, PAIRS), by_derivatives(seen)
    for word in oracle.words(PAIRS, 3):
        letters = [each for pair in word for each in SPELLINGS.get(pair, [pair])]
        assert backend(word) == unifier(word) == spelled(letters), word
