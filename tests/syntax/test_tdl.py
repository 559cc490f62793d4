import random
import shutil

import pytest

from tests.syntax.trees import shown
from tfs.errors import LimitError, TfsError
from tfs.syntax.grammars import parse_table
from tfs.syntax.source import Source
from tfs.syntax.tdl import Unread, parse_definition, parse_term, statements


def read(text):
    return list(statements(Source("f", text)))


@pytest.mark.parametrize(
    ("text", "tree"),
    [
        ("before & Before (r) | without(R, s).", "((before & before(r)) | without(r, s))"),
        ("[ before (a | b) ].", "[BEFORE (a | b)]"),
        ("A | !b & c | d.", "(a | (!b & c) | d)"),
        ("!(a | b) & !!c", "(!(a | b) & !!c)"),
        ("$1(a | (b | c)) & $Cell (d)", "($1(a | (b | c)) & $cell(d))"),
        ("#a|#b #| c |# | d", "(#a | #b | d)"),
        ("< !a, ... >", "<!a ...>"),
        ("<! !a !>", "diff<!a>"),
        ("<!a,!b!>", "diff<a, !b>"),
        ("[a <!!>, b <>, c <...>, d []]", "[A diff<>, B <>, C < ...>, D []]"),
        ("<a.b>", "<a . b>"),
        ("< #x . < #y . #z > >", "<#x . <#y . #z>>"),
        ("[ a . ; why\n b #|.c|#.d e ]", "[A.B.D e]"),
        ("[ type status ]", "[TYPE status]"),
        ("~@{a}? & *top* & +", "(~@{a}? & *top* & +)"),
        (r'"a\"b\\;" & ^a\$|/$ & ' + "'old_rel", r'("a"b\;" & ^a\$|/$ & "old_rel")'),
        ('"ho\u0308r"', '"hör"'),
        ("$1(/e/|//|/ /)", "$1(/e/ | /‹0›/ | /‹0›/)"),
    ],
)
def test_terms(text, tree):
    assert shown(parse_term(text)[0]) == tree


@pytest.mark.parametrize(
    ("text", "tree"),
    [
        ("a b | c & d - e", "((((a b)|c)&d)-e)"),
        (r"~a* \b+ $c d", r"((~a^0,) (\b)^1, ($c) d)"),
        (r"\a:b*", r"(\(a:b))^0,"),
        ("(a) b^2 c^{1,3} d^{2,} e^>1 f^<3", "(a^0,1 b^2,2 c^1,3 d^2, e^2, f^0,2)"),
        ("a: b :c d:e", "((a:) b (:c) (d:e))"),
        ("[:a|b:]:c", "(((:a)|(b:)):c)"),
        ("%+:0 %-: %0 10 ?:? []", '(("+":‹0›) ("-":) "0" 10 (‹?›:‹?›) ‹0›)'),
        ("{bet}:{x}", '(("b" "e" "t"):"x")'),
        ('%/ "/" {a/;} %;', '("/" "/" ("a" "/" ";") ";")'),
        ("a ; not the end: /\n b", "(a b)"),
        ("V-a front-vowel - i", "(V-(a front-vowel)-i)"),
        ("#Stem %+ #verb-ending", '(#stem "+" #verb-ending)'),
        ("a:b /<= [.#.|c] _, _ .#.", "((a:b) /<= (‹.#.›|c)_, _‹.#.›)"),
        ("a:b <=> V_V except c _ d, _", "((a:b) <=> V_V except c_d, _)"),
        ("[a:b => c _] & x", "(((a:b) => c_)&x)"),
        ("a:0<=b:_:c", "((a:‹0›) <= (b:)_(:c))"),
    ],
)
def test_templates(text, tree):
    assert shown(parse_term(f"/{text}/")[0]) == f"/{tree}/"


def test_definitions_and_their_trimmings():
    text = r'''%(letter-set (!. a\)\!))
    Old :< a.  b :+ """More.""".  c == """One.""" d & """Two "x".""" e.
    r := %suffix (* \!a) ; why
       (!s !s\(s\)) (d | e).'''
    letters, old, addendum, defined, rule = read(text)
    assert (letters.name, letters.letters) == ("!.", "a)!")
    assert (old.name, old.operator, old.location.line) == ("Old", ":=", 2)
    assert (addendum.term, addendum.docstring) == (None, "More.")
    assert (defined.operator, defined.docstring) == ("==", 'One.\n\nTwo "x".')
    assert rule.affix.patterns == [("*", r"\!a"), ("!s", r"!s\(s\)")]
    assert shown(rule.term) == "(d | e)"
    again = parse_definition(rule.source, rule.at, rule.end)
    assert (again.term, again.affix, again.end) == (rule.term, rule.affix, rule.end)


@pytest.mark.parametrize(
    ("text", "column", "words"),
    [
        ("a := b", 7, "final dot is missing"),
        ("a := [ F x.", 6, "this [ is not closed"),
        ("a := < b,", 6, "this < is not closed"),
        ("a := <!b>.", 6, "< !a >"),
        ('a := [ F "x ].', 10, "string is not closed"),
        ('a := """x', 6, "docstring is never closed"),
        ("a := ^x.", 6, "end it with $"),
        ("a := [ F x G y ].", 12, "a comma or ]"),
        ("a := < x, >.", 11, "remove the comma"),
        ("a := b ].", 8, "closes nothing"),
        ("a = b.", 3, ":="),
        ("a := .", 6, "expected a term"),
        ("a := %suffix (a) b.", 6, "%suffix (old new)"),
        ("a == / a b .", 6, "template is never closed"),
        ("a == / a:b => c _ ; /.", 6, "; starts a comment"),
        ("a == /[a b/.", 7, "this [ is not closed"),
        ("a == /{ab/.", 7, "this { is not closed"),
        ("a == /a <- b/.", 9, "->, (->) and @->"),
        ("a == /a .o. b/.", 9, "a template of its own"),
        ("a == /a : b/.", 9, "no space"),
        ("a == /a:b => c/.", 15, "a _ in it"),
        ("a == /a^{3,2}/.", 8, "least,most"),
    ],
)
def test_a_fault_is_named_and_reading_goes_on(text, column, words):
    fault, *rest = read(f'{text}\nnext := [ F "y" ].\nlast == /z/.')
    assert words in fault.error.message.text
    assert (fault.key, fault.error.message.location) == ("a", ("f", 1, column))
    assert [definition.name for definition in rest] == ["next", "last"]


def test_an_unclosed_comment_is_one_fault():
    first, fault = read("a := b. #| c := d.\ne := f.")
    assert first.name == "a"
    assert "end it with |#" in str(fault.error)


def test_long_is_not_deep():
    assert len(parse_term(f"< {', '.join(['a'] * 100_000)} >")[0].items) == 100_000
    assert len(parse_term(f"/{'|'.join(['a'] * 5000)}/")[0].expression.operands) == 5000


@pytest.mark.parametrize(
    "nested",
    [
        lambda n: "[A " * n + "b" + "]" * n,
        lambda n: "(" * n + "b" + ")" * n,
        lambda n: "< " * n + "b" + " >" * n,
        lambda n: "[" + ".".join("A" * n) + " b]",
        lambda n: "!" * n + "b",
        lambda n: "/" + "[" * n + "b" + "]" * n + "/",
        lambda n: "/" + "~" * n + "b/",
        lambda n: "/b" + "*" * n + "/",
        lambda n: "/b" + "|a&a" * (n // 2) + "/",
    ],
)
def test_nesting_is_bounded(nested, monkeypatch):
    parse_term(nested(198))
    for depth in (202, 20_000):
        with pytest.raises(LimitError, match="more than 200 levels"):
            parse_term(nested(depth))
    monkeypatch.setenv("TFS_MAX_NESTING", "300")
    parse_term(nested(202))


def test_no_text_gives_anything_but_trees_and_messages():
    pieces = [*"ab0 \n.,:;&|!<>[]()/\\%#$^\"'{}_?*+-~=\u0308"]
    pieces += [":=", "==", ":+", "...", "<=>", '"""', "#|", "|#", "$1(", ".#.", "^2", " except "]
    pieces += [":begin ", ":end ", ":type", ":include ", "%suffix (a b)", "%(letter-set (!a b))"]
    seeds = ['a := b & [ F.G < #x, "s" . #y >, H <! c !> ].', "a == $1(/a:b <=> {c} _ (d)*/ | !e)."]
    generator = random.Random(1)
    outcomes = set()
    for _ in range(6000):
        text = list(generator.choice([*seeds, ""]))
        for _ in range(generator.randint(1, 5)):
            at = generator.randint(0, len(text))
            text[at : at + generator.randint(0, 2)] = generator.choices(pieces, k=at % 3)
        text = "".join(text)
        outcomes.update(isinstance(statement, Unread) for statement in read(text))
        try:
            parse_term(text[5:])
        except TfsError as error:
            assert error.message.location.line >= 1
    assert outcomes == {True, False}


def test_a_damaged_or_unwritable_cache_changes_nothing(tmp_path, monkeypatch):
    cache = tmp_path / "cache"
    monkeypatch.setenv("TFS_CACHE_DIR", str(cache))
    monkeypatch.setattr("tfs.syntax.grammars._installed", lambda _: tmp_path / "installed")

    def states():
        return sorted(map(sorted, parse_table("template.lark")["actions"]))

    built = states()
    (stored,) = cache.iterdir()
    assert states() == built
    stored.write_bytes(stored.read_bytes().replace(b"WORD", b"WART"))
    assert states() == built
    shutil.rmtree(cache)
    cache.write_text("a file in the folder's place")
    assert states() == built
