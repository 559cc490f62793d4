import random
from concurrent.futures import ThreadPoolExecutor
from itertools import chain, product

import pytest

from tests.regular_oracle import matcher, words
from tests.twolc_oracle import hfst_rules, hfst_surfaces, lexical_strings
from tfs.compiler.rules import CompiledRules
from tfs.compiler.twolc import read_twolc
from tfs.errors import LimitError, TfsError
from tfs.rules.regular import RuleSet
from tfs.syntax.decoding import read_source
from tfs.syntax.source import Source

CONFLICTS = ["resolve", "keep"]
REAL = [("tur", "resolve"), ("tur", "keep"), ("kaz", "resolve")]
NOTATION = {
    "ignoring": '"r" a:b <=> c/d* b _ ; _ [c c]/[d d] a ;',
    "precedence": '"r" a:b <=> c ~d* c _ ; _ \\c^2 d | c & c - d ;',
    "containment": '"r" a:b <=> .#. $.c _ ; _ $[d d] ;',
    "counts": '"r" a:b <=> .#. c^2 _ ; _ d^1,2 .#. ;',
    "any-matches-the-edge": '"r" a:b <=> ? ? _ \\c ;',
    "hash": '"r" a:b <=> # _ ; _ %# ;',
    "sets": 'Sets S = a b ; T = S c ; Definitions D = T: d ; E = D | :S ; Rules "r" c:d <=> E _ ;',
    "bare-set": 'Sets S = a b ; Rules "r" a:b <=> _ d ; "s" c:d <=> S _ ;',
    "set-member-in-no-pair": 'Sets S = a z ; Rules "r" c:d <=> S _ ;',
    "set-centre": 'Sets S = a c ; Rules "r" S:0 <=> _ d ; "s" a:0 => b _ ; "t" c:0 => _ b ;',
    "variables": 'Rule-variables X Y Z ; Rules "r" X:Y <=> Z _ ; '
    "where X in (a b) Y in (c 0) matched and Z in (c d) ;",
    "mixed": '"r" a:b <=> X Y _ Z ; where X in (b c d) Y in (b c d) Z in (b c d) mixed ;',
    "insertion": '"r" 0:b => c _ d ; "s" 0:a <=> d _ c ;',
    "narrow-first": '"r" a:c <=> d _ d ; "s" a:b <=> d _ ;',
    "three-nested": '"r" a:b <=> d _ ; "s" a:c <=> d _ d ; "t" a:0 <=> d d _ d ;',
    "same-contexts": '"r" a:b <=> d _ ; "s" a:c <=> d _ ;',
    "unresolvable": '"r" a:b <=> d _ ; "s" a:c <=> _ d ;',
    "long-centre": '"r" <[ a:b c* [a:0 - b] ]> <==> d _ ; "s" <[ c c:d ]> /<== _ d ;',
    "diacritics": 'Diacritics x y ; Rules "r" a:b <=> c _ ; "s" a:b <=> x _ ; "t" c:d <=> :0 y _ ; '
    '"u" d:0 => _ c ;',
}


def compile_twolc(source, conflicts="resolve"):
    file = read_twolc(source, conflicts)
    return file, CompiledRules(file.rule_set)


def compiled(text):
    return compile_twolc(Source("x.twolc", text))


def applied(text, word):
    file, rules = compiled(text)
    return rules.apply(file.split(word))[0]


def disagreements(rules, expected):
    answers = ((word, rules.apply(word), theirs) for word, theirs in expected.items())
    return [(word, ours, theirs) for word, (ours, _), theirs in answers if set(ours) != theirs]


def assert_agrees_on_short_strings(path, peer, folder, conflicts="resolve"):
    file, rules = compile_twolc(read_source(path), conflicts)
    symbols = sorted({*chain(*file.rule_set.pairs), "q"} - {""})
    longest = max(size for size in range(8) if len(symbols) ** size <= 1400)
    expected = hfst_surfaces(
        peer, hfst_rules(peer, path, folder, conflicts), words(symbols, longest)
    )
    assert any(expected.values())
    assert disagreements(rules, expected)[:3] == [], path.name


@pytest.mark.parametrize("conflicts", CONFLICTS)
def test_cases_of_hfst(conflicts, data, peer, tmp_path):
    paths = sorted((data / "twolc" / "cases").glob("*.twolc"))
    assert len(paths) > 40
    for path in paths:
        assert_agrees_on_short_strings(path, peer, tmp_path, conflicts)


def conflicting_rules(chance):
    """A few rules for the same lexical symbols, whose contexts often nest or overlap."""
    sides = ["", "", "c", "d", "c d", "[c | d]", "?", ".#.", "a:", ":b", "c*  d"]
    rules = []
    for number in range(chance.randint(2, 4)):
        centre = chance.choice(["a:b", "a:b", "a:c", "a:0", "a:a", "a:b | c:d"])
        arrow = chance.choice(["<=>", "<=>", "<=", "<=", "=>", "/<="])
        contexts = [" _ ".join(chance.choices(sides, k=2)) for _ in range(chance.randint(1, 2))]
        exception = chance.choice(["", "", "", "except d _ d ;"])
        rules.append(f'"r{number}" {centre} {arrow} {" ; ".join(contexts)} ; {exception}')
    return "\n".join(["Alphabet a b c d a:b ;", "Rules", *rules, ""])


@pytest.mark.parametrize("conflicts", CONFLICTS)
def test_random_conflicts_as_in_hfst(conflicts, peer, tmp_path):
    path, strings = tmp_path / "rules.twolc", words("acd", 4)
    for seed in range(15):
        path.write_text(conflicting_rules(random.Random(seed)))
        _, rules = compile_twolc(read_source(path), conflicts)
        expected = hfst_surfaces(peer, hfst_rules(peer, path, tmp_path, conflicts), strings)
        assert disagreements(rules, expected)[:3] == [], path.read_text()


@pytest.mark.parametrize("name", NOTATION)
def test_notation_as_in_hfst(name, peer, tmp_path):
    path = tmp_path / "rules.twolc"
    heading = "" if "Rules" in NOTATION[name] else "Rules"
    path.write_text(f"Alphabet a b c d ;\n{heading} {NOTATION[name]}\n")
    assert_agrees_on_short_strings(path, peer, tmp_path)


@pytest.fixture(scope="session")
def real_rules(data, peer, tmp_path_factory):
    """HFST's compilations of the real rule files, which run while ours are made."""
    folder = tmp_path_factory.mktemp("hfst")
    peer("hfst-twolc")
    with ThreadPoolExecutor() as pool:
        paths = (data / "twolc").glob("*/*.twol")
        yield {
            (path.stem, conflicts): pool.submit(hfst_rules, peer, path, folder, conflicts)
            for path, conflicts in product(paths, CONFLICTS)
            if (path.stem, conflicts) in REAL
        }


def test_turkish_and_kazakh(data, peer, real_rules):
    for language, conflicts in REAL:
        path = data / "twolc" / language / f"{language}.twol"
        file, rules = compile_twolc(read_source(path), conflicts)
        strings = lexical_strings(path.with_suffix(".lexc"), 2000)
        lexical = [tuple(file.split(text)) for text in strings]
        expected = hfst_surfaces(peer, real_rules[language, conflicts].result(), lexical)
        assert sum(bool(forms - {"".join(word)}) for word, forms in expected.items()) > 1000
        assert disagreements(rules, expected)[:3] == [], (language, conflicts)


def test_the_narrower_rule_wins():
    text = 'Alphabet a u k ; Sets V = a u ; Rules "drop" k:0 <=> V _ V ; "glide" k:v <=> u _ u ;'
    assert [applied(text, word) for word in ("uku", "aku", "ka")] == [["uvu"], ["au"], ["ka"]]


def test_each_rule_stands_alone():
    text = 'Alphabet a e k t ; Rules "one" k:g <=> a:e _ ; "two" X:d <=> _ a ; where X in (t k) ;'
    file = read_twolc(Source("x.twolc", text))
    assert {name: rule.licensed for name, rule in file.rules.items()} == {
        "one": {("k", "g")},
        "two": {("t", "d"), ("k", "d")},
    }
    two = file.rules["two"]
    assert CompiledRules(RuleSet((two,), two.licensed)).apply("akta") == (["akda"], False)
    admits = matcher(file.alphabet.language)
    assert admits([("a", "e"), ("q", "q")])
    assert not admits([("g", "g")])


def test_symbols_are_split_by_longest_match():
    file, _ = compiled("Alphabet ö %{A%}:a ch:c chh:c n:ng ; Rules")
    assert file.split("o\u0308{A}chhchng{") == ["ö", "{A}", "chh", "ch", "n", "g", "{"]


@pytest.mark.parametrize(
    ("rule", "warning"),
    [
        ("k:g <=> Vwo _ Vow ;", "Vwo is unknown, so it is read as one symbol; did you mean Vow?"),
        ("k:g <=> :Vwo _ ;", "Vwo is unknown, so it is read as one symbol; did you mean Vow?"),
        ("k:g <=> ak _ ;", "ak is unknown, so it is read as one symbol; did you mean a k?"),
        ("k:g <=> _ eka ;", "did you mean e k a?"),
        ("k:g <=> kVow _ ;", "did you mean Vow, or k Vow?"),
        ("k:g <=> %+a _ ;", "did you mean %+ a?"),
        ("k:g <=> C _ ;", "C is unknown"),
        ("k:g <=> Vow:0 _ ;", "Vow:0 matches no pair"),
        ('k:g <=> a _ ; "s" k:0 <=> _ a ;', '"r" demands k:g where "s" demands k:0'),
    ],
)
def test_rules_that_would_silently_fail(rule, warning):
    file, _ = compiled(f'Alphabet a e k %+:0 ;\nSets Vow = a e ;\nRules "r" {rule}')
    (message,) = file.messages
    assert (message.location.line, message.severity) == (3, "warning")
    assert warning in message.text


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        ("", 1, "expected a heading"),
        ("Alphabt a b ;\nRules", 1, "did you mean Alphabet?"),
        ("Alphabet a b\nRules", 2, "a ; to end"),
        ("Alphabet\na: ;\nRules", 2, "declare a or a:b"),
        ('Alphabet a ;\n"r" a:b => _ a ;', 2, "the heading Rules"),
        ("Sets A = a\nB = b ;\nRules", 2, "end the line before this with ;"),
        ("Sets A = a ;\nA = b ;\nRules", 2, "defined twice"),
        ("Definitions\nD = a D ;\nRules", 2, "not yet defined"),
        ('Definitions D = a ; Rules\n"r" a:b => D: _ ;', 2, "use a set"),
        ("Rules\na:b => _ a ;", 2, "name in double quotes"),
        ('Rules\n"r a:b => _ a ;', 2, "not closed"),
        ('Rules "r"\na:b -> _ a ;', 2, "an arrow"),
        ('Rules "r"\na:b => a ;', 2, "a _ in it"),
        ('Rules "r"\na:b => _ a', 2, "a ; to end"),
        ('Rules "r" a:b => _ a\nb _ ;', 2, "end each context with ;"),
        ('Rules "r" a:b => _ a ;\nc:d => _ a ;', 2, "start each rule with its name"),
        ('Rules "r" a:b =>\n[ a\n_ ;', 2, "this [ is not closed"),
        ('Rules "r"\na:b => a^3,2 _ ;', 2, "no number of repetitions"),
        ('Rules "r"\na:b => a^b _ ;', 2, "a count is"),
        ('Rules\n"r" a:b c:d => a _ ;', 2, "<[ … ]> ==>"),
        ('Rules\n"r" <[ ~a ]> <== a _ ; "s" .#. => _ ;', 2, "single pairs only"),
        ('Rules "r" X:Y => _ ;\nwhere X in (a b) Y in (c) matched ;', 2, "X has 2, Y has 1"),
        ('Rules\n"r" X:b => _ ; where X in () ;', 2, "no values"),
    ],
)
def test_faults_have_a_line_and_a_remedy(text, line, words):
    with pytest.raises(TfsError) as caught:
        compiled(text)
    assert words in caught.value.message.text
    assert caught.value.message.location.line == line


@pytest.mark.parametrize(
    "text",
    [
        f'Rules "r" a:b => {"[" * 5000} a {"]" * 5000} _ ;',
        f'Rules "r" a:b => {"~" * 5000} a _ ;',
        f"Definitions D0 = a ; {' '.join(f'D{n + 1} = D{n} a ;' for n in range(5000))} Rules",
        'Rules "r" a:b => a^99999999 _ ;',
        f'Rules "r" a:b => {"c " * 99} _ ; where {" ".join(f"X{n} in (a b)" for n in range(40))} ;',
    ],
    ids=["brackets", "operators", "definitions", "count", "variables"],
)
def test_limits(text):
    with pytest.raises(LimitError, match="--limit"):
        compiled(text)


def test_nesting_just_within_the_limit():
    assert applied(f'Rules "r" a:b <=> {"(" * 198} c {")" * 198} c _ ;', "ca") == ["cb"]


def test_a_bare_zero_opens_no_way_round_a_rule():
    assert applied('Alphabet a b c ; Rules "r" a:b <=> c [0 | b] _ ;', "ca") == ["cb"]
