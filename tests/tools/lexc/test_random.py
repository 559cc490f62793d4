"""explain, check and diff on random lexc files, against brute force and HFST."""

import os
import re
import subprocess
from random import Random

import pytest

from tests.tools.lexc import brute

SEEDS = range(int(os.environ.get("TFS_LEXC_SEEDS", "15")))
MARKS = {"analysis": "Dir/RL", "generation": "Dir/LR"}  # of the lines that each lacks


def numbers(derivation):
    return tuple((each.location.line - 3) // 2 for each in derivation.entries)


def pairs(lines, direction, **options):
    return {word[:2] for word in brute.words(lines, MARKS[direction], **options)}


@pytest.mark.parametrize("seed", SEEDS)
def test_a_word_is_traced_or_its_true_fault_is_named(tmp_path, seed):
    lines = brute.random_lines(seed)
    lexicon, right = brute.load(tmp_path, lines), brute.words(lines, "Dir/RL")
    tried = sorted({form for p in brute.paths(lines) for form, _ in brute.spellings(lines, p)})
    for word in filter(None, Random(seed).sample(tried, min(12, len(tried)))):
        told = lexicon._source.explain_analysis(word).derivations
        found = {(d.lemma + "".join(f"+{t}" for t in d.tags), word, numbers(d)) for d in told}
        if wanted := {each for each in right if each[1] == word}:
            assert found <= wanted and {each[0] for each in found} == {each[0] for each in wanted}
            continue
        assert not any(word in each.forms for each in told)
        near = [
            path
            for path in brute.paths(lines)
            for form, rules in brute.spellings(lines, path)
            if form == word and len(rules) <= 2 and sum(bool(lines[n].mark) for n in path) < 2
        ]
        if any(brute.failing(lines, path) is None for path in near):
            assert told and "gets as far as" not in str(told[0].notes)
        for each in told:
            path, notes = numbers(each), "\n".join(each.notes)
            failing = brute.failing(lines, path)
            assert ("fails" in notes) == (failing is not None)
            assert failing is None or f"a.lexc:{2 * failing + 3}) fails" in notes
            assert ("Dir/RL" in notes) == any(lines[n].mark == "Dir/RL" for n in path)
            if "gets as far as" not in notes:
                rules = {v.rule.name for one in each.alignments for v in one.violations}
                assert (word, rules) in brute.spellings(lines, path)
                assert rules or notes


@pytest.mark.parametrize("seed", SEEDS)
def test_an_analysis_is_explained_with_the_forms_that_it_has(tmp_path, seed):
    lines = brute.random_lines(seed)
    lexicon, right = brute.load(tmp_path, lines), pairs(lines, "generation")
    for analysis in sorted({brute.analysis(lines, path) for path in brute.paths(lines)})[:12]:
        told = lexicon.explain(analysis) if "+" in analysis else None
        if told is not None:
            forms = {form for each in told.derivations for form in each.forms}
            assert forms == {form for other, form in right if other == analysis}
            assert bool(told) == bool(forms)
            assert all(each.forms or each.notes or each.conflict for each in told.derivations)


@pytest.mark.parametrize("seed", SEEDS)
def test_check_tells_only_what_is_so_and_misses_no_flag_or_rule(tmp_path, seed):
    lines = [line._replace(mark="") for line in brute.random_lines(seed)]
    warnings = brute.load(tmp_path, lines).check().warnings
    right, paths = brute.words(lines, None), brute.paths(lines)
    used = {n for _, _, path in right for n in path}
    passing = {n for path in paths if brute.failing(lines, path) is None for n in path}

    def told(text):
        some = [each for each in warnings if text in each.text]
        more = (int(n) for each in some for n in re.findall(r"\(line (\d+)\)", each.text))
        return {(line - 3) // 2 for line in (*(each.location.line for each in some), *more)}

    assert not used & (told("has no form") | told("can never be satisfied"))
    for n in told("can never be satisfied"):
        assert all(brute.failing(lines, p[: p.index(n) + 1]) is not None for p in paths if n in p)
    assert bool({n for path in paths for n in path} - passing) == bool(told("flag") | told("@"))
    spelled = (
        p for p in paths if {*p} <= passing and not all(f for _, f in brute.spellings(lines, p))
    )
    silent = passing - {n for path in spelled for n in path}
    assert {n for n in silent if lines[n].upper or lines[n].lower} <= told("has no form")
    assert bool(told("{Z} reaches")) == any("{Z}" in form for _, form, _ in right)


def differences(diff, direction):
    other = "generation" if direction == "analysis" else "analysis"
    changes = [change for change in diff.changes if other not in change.word_class]
    rows = [(c.lemma + "".join(f"+{tag}" for tag in c.tags), c) for c in changes]
    removed = {(analysis, form) for analysis, change in rows for form in change.removed}
    return removed, {(analysis, form) for analysis, change in rows for form in change.added}


def edited(seed):
    rng, lines = Random(seed), brute.random_lines(seed)
    new, rules = [*lines], [*brute.TEXTS]
    for at in rng.sample(range(len(lines)), rng.randint(0, 2)):
        fresh = brute.random_line(rng, int(lines[at].owner.strip("CRot") or 0))
        field = rng.choice(fresh._fields[1:])
        new[at] = lines[at]._replace(**{field: getattr(fresh, field)})
    return lines, new, rng.sample(rules, rng.randint(1, 3))


@pytest.mark.parametrize("seed", SEEDS)
def test_diff_finds_just_the_words_that_an_edit_changes(tmp_path, seed):
    lines, new, rules = edited(seed)
    diff = brute.load(tmp_path, lines).diff(brute.load(tmp_path, new, rules, "b"))
    for direction in MARKS:
        before, after = pairs(lines, direction), pairs(new, direction, rules=rules)
        assert differences(diff, direction) == (before - after, after - before)
    lined = {2 * n + 3 for n in range(len(lines)) if lines[n] != new[n]}
    for change in diff.changes:
        assert change.causes
        for cause in change.causes:
            is_entry = cause.location.file.endswith("lexc")
            assert cause.location.line in lined if is_entry else cause.rule.strip('"') not in rules


@pytest.mark.parametrize("seed", SEEDS)
def test_a_rule_is_attached_to_a_class_or_detached_from_it(tmp_path, seed):
    rng, lines = Random(seed), brute.random_lines(seed)
    classes = ["Root", "C1", "C2", "C3"]
    (given, taken), (home, other) = rng.sample([*brute.TEXTS], 2), rng.choices(classes, k=2)
    diff = brute.load(tmp_path, lines).diff(attach=f"{given}:{home}", detach=[(taken, other)])
    exempt = {(taken, other), *((given, name) for name in classes if name != home)}
    for direction in MARKS:
        before, after = pairs(lines, direction), pairs(lines, direction, exempt=exempt)
        assert differences(diff, direction) == (before - after, after - before)


@pytest.mark.parametrize("seed", SEEDS[::3])
def test_diff_agrees_with_two_builds_by_hfst(tmp_path, peer, seed):
    def built(name):
        steps = (
            f"{peer('hfst-twolc')} -q -R {name}.twolc -o {name}.rules",
            f"grep -v Dir/LR {name}.lexc | {peer('hfst-lexc')} -q -o {name}.words",
            f"{peer('hfst-compose-intersect')} -q -1 {name}.words -2 {name}.rules"
            f" | {peer('hfst-fst2strings')} -X obey-flags",
        )
        text = subprocess.check_output(" && ".join(steps), shell=True, cwd=tmp_path, text=True)
        return {(*line.split(":"), line)[:2] for line in text.splitlines()}

    # HFST's rules see flags as letters, and it passes no symbol that they do not name.
    *sides, rules = edited(seed)
    lines, new = (
        [each._replace(flag="", lower=tuple(s for s in each.lower if s != "{Z}")) for each in side]
        for side in sides
    )
    diff = brute.load(tmp_path, lines).diff(brute.load(tmp_path, new, rules, "b"))
    before, after = built("a"), built("b")
    assert differences(diff, "generation") == (before - after, after - before)
