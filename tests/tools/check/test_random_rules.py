"""`check` and `explain` on random rules, against the forms that `apply` gives every short stem."""

import itertools
import random
import re

import pytest

from tests.running import loaded

PAIRS = ["a:b", "a:0", "b:c", "c:a", "%+:c", "0:a"]
CONTEXTS = ["", "", "a", "b", "c", ":b", ":c", "%+", "[a|b]", "b c"]
ARROWS = ["<=>", "<=>", "<=>", "=>", "<="]
ENDING = "b"
STEMS = ["".join(s) for size in (1, 2, 3) for s in itertools.product("abcz", repeat=size)]


def random_rules(rng):
    def one():
        pair, arrow = rng.choice(PAIRS), rng.choice(ARROWS)
        sides = ["a", "b", "c"] if pair == "0:a" else CONTEXTS  # or it inserts without end
        return (
            pair,
            f"{pair} {'<=>' if pair == '0:a' else arrow} {rng.choice(sides)} _ {rng.choice(sides)}",
        )

    return [one() for _ in range(4)]


def lexicon_of(folder, rules, stems):
    """Line n has rule n, and the entries follow the class."""
    names = [f"r{n}" for n in range(1, len(rules) + 1)]
    lines = [
        f"{n} == allomorphy & [ MORPH.FORM / {r} / ]."
        for n, (_, r) in zip(names, rules, strict=True)
    ]
    lines.append(f"c := word & {' & '.join(names)} & [ MORPH.ENDING /{ENDING}/ ].")
    lines += [f'x{s} := c & [ LEMMA "{s}", MORPH.STEM /{{{s}}}/ ].' for s in stems]
    return loaded(folder, "\n".join(lines)), names


def forms(lexicon, stem, *terms, engine="automaton"):
    return lexicon.apply(f"{stem}+{ENDING}", " & ".join(["lexeme", *terms]), engine=engine)


@pytest.mark.parametrize("seed", range(20))
def test_findings(tmp_path, seed):
    rng = random.Random(seed)
    rules, stems = random_rules(rng), rng.sample(STEMS, 8)
    lexicon, names = lexicon_of(tmp_path, rules, stems)
    findings = lexicon.check()
    # The class's pairs stay feasible when a rule is taken out of a conflict.
    pairs = f"[ MORPH.FORM / [ ? | {' | '.join(pair for pair, _ in rules)} ]* / ]"

    by_line = {m.location.line: m.text for m in findings.errors if m.location.line > 5}
    of_class = [m.text for m in findings.errors if m.location.line == 5]
    is_total = any("all stems" in text for text in of_class)
    for line, stem in enumerate(stems, 6):
        number = len(forms(lexicon, stem, *names, engine="unify"))
        expected = {0: None if is_total else "no form", 1: None}.get(number, "several forms")
        assert expected in by_line[line] if expected else line not in by_line

    for text in of_class:
        stem = re.search(rf"form (\w+)\+{ENDING}", text)[1]
        blamed = re.findall(r"\b(r\d) \(", text)
        assert not forms(lexicon, stem, *blamed)
        for rest in itertools.combinations(blamed, len(blamed) - 1) if len(blamed) > 1 else ():
            assert forms(lexicon, stem, pairs, *rest)
    dead = (
        stem
        for stem in STEMS
        if not forms(lexicon, stem, *names) and set(stem) <= set("".join(stems))
        if all(forms(lexicon, stem, pairs, name) for name in names)
    )
    if (shortest := next(dead, None)) is not None:
        lengths = [len(re.search(r"form (\w+)\+", text)[1]) for text in of_class]
        assert min(lengths) <= len(shortest)

    for warning in findings.warnings:
        if warning.location.line <= 4 and "context can never hold" not in warning.text:
            rest = [name for name in names if name != f"r{warning.location.line}"]
            for stem in stems if "no entry" in warning.text else STEMS:
                assert forms(lexicon, stem, *rest) == forms(lexicon, stem, *names), warning


@pytest.mark.parametrize("seed", range(30, 40))
def test_explanations(tmp_path, seed):
    rng = random.Random(seed)
    rules, stems = random_rules(rng), rng.sample(STEMS, 5)
    lexicon, names = lexicon_of(tmp_path, rules, stems)
    for stem in stems:
        expected = forms(lexicon, stem, *names, engine="unify")
        (derivation,) = lexicon.explain(stem).derivations
        assert sorted(derivation.forms) == sorted(expected)
        assert bool(derivation.conflict) == (not expected)
        for form in {*expected[:2], *rng.sample(STEMS, 3), stem + ENDING}:
            explanation = lexicon.explain(stem, None, form)
            (alignment,) = explanation.derivations[0].alignments
            assert (alignment.underlying, alignment.surface) == (f"{stem}+{ENDING}", form)
            assert bool(explanation) == alignment.admitted == (form in expected)
            if all(violation.rule for violation in alignment.violations):
                word = " ".join(f"{above or 0}:{below or 0}" for above, below in alignment.pairs)
                broken = {
                    name
                    for name, (_, template) in zip(names, rules, strict=True)
                    if not lexicon.accept(f"/ {template} /", word)
                }
                assert {v.rule.name for v in alignment.violations} - {"lexeme"} == broken
