"""Small random grammars of lexical rules, over so few letters that patterns often meet."""

import random

from tests.logic.loading import LISTS

TYPES = (
    LISTS
    + """
value := *top*. x := value. y := value. z := value. xy := x & y. deep := value & [ IN value ].
kind := *top*. k1 := kind. k2 := kind.
sign := *top* & [ STEM list, F value, G value, H value, STACK list, LEVEL value, ARGS list ].
one := sign. other := sign. both := one & other & [ H z ].
%(letter-set (!c bc))
%(letter-set (!v aé))
%(wild-card (?w ab))
"""
)
VALUES = ("x", "y", "z", "xy", "value", "[ IN x ]", "[ IN z ]")
SUFFIXES = (
    *("(* a)", "(* bc)", "(* \u0301)", "(a b)", "(ab c)", "(!c !c!ca)", "(!v!c !c!v)", "(b *)"),
    *("(?w cc)", "(* ?w)", "(!c!c !ca)", "(!v !vb)", "(* B)", "(a Ab)", "(cab é)"),
)
PREFIXES = ("(* a)", "(* cb)", "(a b)", "(!c !ca!c)", "(b *)", "(!v c!v)")
SOUNDS = (
    "a:c <=> b _",
    "b:0 <=> _ .#.",
    "0:a <=> c _ c",
    "c:b => a _",
    "a -> b || c _",
    "b -> 0 || .#. _",
    "[..] -> c || a _ a",
)
CONDITIONS = (None, None, "[ F x ]", "[ G z, STACK < > ]", "other", "[ F #1, H #1 ]", "[ G !x ]")


def _word(chance):
    return "".join(chance.choices("aabbccéAe", k=chance.randint(1, 5)))


def _value(chance, is_boolean):
    if is_boolean and chance.random() < 0.3:
        return chance.choice(("x | z", "!x", "!z", "y | deep"))
    return chance.choice(VALUES)


def _rule(chance, is_boolean):
    mother, daughter = [], []
    for feature, source in zip("FGH", chance.choice(("FGH", "FGH", "GHF")), strict=True):
        if chance.random() < 0.6:
            mother.append(f"{feature} #{source}")
            daughter.append(f"{source} #{source}")
        elif chance.random() < 0.7:
            mother.append(f"{feature} {_value(chance, is_boolean)}")
        if chance.random() < 0.15:
            daughter.append(f"{feature} {_value(chance, is_boolean)}")
    if chance.random() < 0.1:
        daughter.append("F #same, G #same")
    if chance.random() < 0.05:
        daughter.append('STEM < "ab" >')
    above, below = chance.choice(
        [("#s", "#s")] * 5 + [("< x . #s >", "#s"), ("#s", "< [ ] . #s >"), ("< >", "< >")]
    )
    after, before = chance.choice([("y", "z"), ("deep", "y"), ("deep", "value"), ("y", "y")])
    kinds = chance.choices(("sign", "sign", "one", "other"), k=2)
    inner = ", ".join([*daughter, f"STACK {below}, LEVEL {before}"])
    outer = ", ".join([*mother, f"STACK {above}, LEVEL {after}"])
    return f"{kinds[0]} & [ {outer}, ARGS < {kinds[1]} & [ {inner} ] > ]"


def write_grammar(seed, folder):
    """Returns the file, and a condition on its words. A third have | and !, or sound rules."""
    chance = random.Random(seed)
    is_boolean, has_sounds = seed % 6 == 4, seed % 6 == 5
    lines = [TYPES]
    if has_sounds:
        lines.append(':include "std/spelling".')
        for number, rule in enumerate(chance.sample(SOUNDS, 2)):
            lines.append(f"s{number} == allomorphy & [ TWO-LEVEL-FORM / {rule} / ].")

    def sounds():
        choices = ("", "", " & s0", " & s1", " & ([ F x ] & s0 | [ F !x ])")
        return chance.choice(choices) if has_sounds else ""

    stems = ["ab", *(_word(chance) for _ in range(4)), f"{_word(chance)} {_word(chance)}"]
    lines.append(":begin :instance :status lex-entry.")
    for number, stem in enumerate(stems):
        words = ", ".join(f'"{word}"' for word in stem.split())
        values = ", ".join(f"{feature} {_value(chance, is_boolean)}" for feature in "FGH")
        rest = f"STEM < {words} >, STACK {chance.choice(('< >', '< z >'))}, LEVEL z"
        kind = chance.choice(("one", "other"))
        lines.append(f"entry{number} := {kind} & [ {values}, {rest} ]{sounds()}.")
    lines += [":end :instance.", ":begin :instance :status lex-rule."]
    for number in range(5):
        kind, patterns = chance.choice([("%suffix", SUFFIXES)] * 2 + [("%prefix", PREFIXES)])
        affix = f"{kind} {' '.join(chance.sample(patterns, chance.randint(1, 3)))}"
        affix *= chance.random() < 0.8
        lines.append(f"r{number} := {affix} {_rule(chance, is_boolean)}{sounds()}.")
    listed = (
        f"{_word(chance)} r{chance.randrange(5)} {stem.split()[-1]}{chance.choice(('', '', 'a'))}"
        for stem in chance.sample(stems, chance.choice((0, 3)))
    )
    (folder / "irregs.tab").write_text("\n".join(['"', *listed, '"\n']), encoding="utf-8")
    path = folder / "grammar.tdl"
    path.write_text("\n".join([*lines, ":end :instance.\n"]), encoding="utf-8")
    return path, chance.choice(CONDITIONS)
