"""Random cascades of ordered rules, written for us and for foma, and foma's answers."""

import re
import subprocess
from itertools import product

LETTERS = "abcd"
MARKS = ("||", "||", "//", "\\\\", "\\/")
SETS = {"Front": "[a | b]", "Cluster": "[{ab} | c]"}


def _atom(generator):
    one, other = generator.sample(LETTERS, 2)
    choices = [one] * 6 + [f"[{one} | {other}]", f"\\{one}", "?", f"{{{one}{other}}}", *SETS]
    return generator.choice([*choices, f'"{one}"', f"[? - {one}]"])


def _upper(generator, is_one_length):
    one, other = _atom(generator), _atom(generator)
    if is_one_length:
        return generator.choice(LETTERS) + generator.choice(
            ("", "", " " + generator.choice(LETTERS))
        )
    return generator.choice([one] * 4 + [f"{one} {other}", f"[{one}]+", f"{one} ({other})"])


def _lower(generator, may_be_long):
    one, other, third = generator.sample(LETTERS + "x", k=3)
    strings = [f"{one} {other}", f"{{{one}{other}{third}}}", f"[{one} | {other} {third}]"]
    return generator.choice([one, one, f"[{one} | {other}]"] + strings * may_be_long)


def _side(generator, edge):
    one, other = _atom(generator), _atom(generator)
    plain = ["", "", one, one, one, f"{one} {other}", f"{one} [{other}]*", f"({one}) {other}"]
    edges = [".#.", f"[{one} | .#.]", edge.format(one), edge.format(f"~$[{one}]")]
    return generator.choice(plain + edges[: generator.randint(0, 4)])


def _clause(generator, arrow, may_insert):
    """foma 0.10 loses some outputs of a change that makes a string longer: beside an insertion,
    and where its left side or its right has strings of which one begins another."""
    changes = []
    for _ in range(generator.choice((1, 1, 1, 2))):
        if may_insert and arrow != "@->" and generator.random() < 0.6:
            changes.append(f"[..] {arrow} {_lower(generator, True)}")
        else:
            may_be_long = not may_insert and generator.random() < 0.4
            lower = generator.choice([_lower(generator, may_be_long)] * 4 + ["0"])
            changes.append(f"{_upper(generator, may_be_long)} {arrow} {lower}")
    contexts = [
        f"{_side(generator, '.#. {}')} _ {_side(generator, '{} .#.')}"
        for _ in range(generator.choice((0, 1, 1, 1, 1, 2)))
    ]
    return (
        ", ".join(changes) + f" {generator.choice(MARKS)} " * bool(contexts) + ", ".join(contexts)
    )


def random_rule(generator):
    arrows = generator.choices(("->", "->", "->", "(->)", "@->"), k=generator.choice((1, 1, 1, 2)))
    may_insert = generator.random() < 0.3
    return " ,, ".join(_clause(generator, arrow, may_insert) for arrow in arrows)


def as_tdl(generator, rules):
    """The type `all` has the rules, and names them in any order."""
    lines = [':include "std/morphology".', *(f"{name} == / {x} /." for name, x in SETS.items())]
    for number, rule in enumerate(rules):
        rule = rule.replace("[..]", generator.choice(("[..]", "0", "[]")))
        ways = (
            f"rule{number} == allomorphy & [ MORPH.FORM / {rule} / ].",
            f"rule{number} == allomorphy & /{rule}/.",
            f"Bare{number} == / {rule} /. rule{number} == [ MORPH.FORM Bare{number} ].",
        )
        lines.append(generator.choice(ways))
    parents = generator.sample([f"rule{n}" for n in range(len(rules))], len(rules))
    return "\n".join([*lines, f"all == lexeme & {' & '.join(parents)}.", ""])


def short_words(generator, count):
    every = ["".join(word) for size in (1, 2) for word in product(LETTERS, repeat=size)]
    longer = ("".join(generator.choices(LETTERS + "z", k=3 + n % 3)) for n in range(count))
    return sorted({*every, *longer})


def _others(match):
    return f"[{' | '.join(c for c in LETTERS + 'xz' if c not in match.groups())}]"


def foma_outputs(folder, rules, words):
    script = [f"define {name} {language};" for name, language in SETS.items()]
    # foma 0.10 may forget that \a excludes a, so it is given the other letters by name.
    rules = [re.sub(r"\[\? - (\w)\]|\\(\w)", _others, rule) for rule in rules]
    script += [f"regex {' .o. '.join(f'[{rule}]' for rule in rules)};", "save stack rules.bin"]
    (folder / "rules.foma").write_text("\n".join(script) + "\n")
    (folder / "rules.bin").unlink(missing_ok=True)
    subprocess.run(["foma", "-q", "-f", "rules.foma"], cwd=folder, check=True, capture_output=True)
    text = "\n".join(words) + "\n"
    run = ["flookup", "-i", "rules.bin"]
    lines = subprocess.run(run, cwd=folder, input=text, capture_output=True, text=True, check=True)
    found = {word: set() for word in words}
    for word, _, output in (line.partition("\t") for line in lines.stdout.splitlines() if line):
        found[word].update({output} - {"+?"})
    return found
