"""The readers' regular expressions: right on every Python 3.11, and never slow to fail."""

import ast
import re
from pathlib import Path

import pytest

import tfs
from tests.running import capped, written
from tfs.syntax.source import Source
from tfs.syntax.tdl import statements

PACKAGE = Path(tfs.__file__).parent


def is_possessive(pattern):
    operators = re.sub(r"\\.|\[\^?\]?(?:\\.|[^\]\\])*\]", "x", pattern)
    return bool(re.search(r"(?:[*+?]|\{[\d,]+\})\+|\(\?>", operators))


def patterns_in(code):
    """The strings that may be regular expressions: raw ones, and any but prose beside `re`."""
    uses_re = re.search(r"(?m)^\s*(import re$|from re )", code)
    lines = code.encode().split(b"\n")
    stack = [ast.parse(code)]
    while stack:
        node = stack.pop()
        if isinstance(node, ast.Compare) and isinstance(node.left, ast.Constant):
            stack += node.comparators  # as in `"++" in stem`, which is no pattern
            continue
        if isinstance(node, ast.JoinedStr):
            text = "".join(p.value if isinstance(p, ast.Constant) else "x" for p in node.values)
        elif isinstance(node, ast.Constant) and isinstance(node.value, str | bytes):
            text = node.value if isinstance(node.value, str) else node.value.decode("latin-1")
        else:
            stack += ast.iter_child_nodes(node)
            continue
        is_raw = re.match(rb"[bf]?r", lines[node.lineno - 1][node.col_offset :])
        if is_raw or (uses_re and not re.search("[a-z]{2} [a-z]{2}", text)):
            yield text


def test_no_pattern_is_possessive_or_atomic():
    """Python before 3.11.5 matches them wrongly, and Debian 12 has 3.11.2."""
    patterns = [p for file in PACKAGE.rglob("*.py") for p in patterns_in(file.read_text("utf-8"))]
    for file in PACKAGE.rglob("*.lark"):
        grammar = re.sub(r"(?m)^\s*//.*", "", file.read_text("utf-8"))
        patterns += re.findall(r'"(?:\\.|[^"\\\n])*"|/((?:\\.|[^/\\\n])+)/', grammar)
    assert len(patterns) > 100
    assert [pattern for pattern in patterns if is_possessive(pattern)] == []


@pytest.mark.parametrize(
    ("code", "found"),
    [
        (r'A = r"\s*+"', True),
        ('A = rf"{B}++"', True),
        ('A = rb"(?>a|b)"', True),
        ('import re\nre.match("[0-9]{1,9}+", a)', True),
        (r'A = r"[*+]\++a+?"', False),
        ('import re\nA = "a stem such as C++"', False),
    ],
)
def test_the_search_for_possessive_patterns_finds_them(code, found):
    assert any(map(is_possessive, patterns_in(code))) == found


@pytest.mark.parametrize(
    "text",
    [
        r"#| \|# x := y. |# a := b.",
        r"#| \\|# a := b. #| |#",
        "#| \\\n||# a := b.",
        r"a #| \|# |# := b & [ F #| \|# G |# . H c ].",
        r"a == / b #| / \|# / |# c /.",
        'a := b """ \\""" " "" """.',
        "a == / b ; / c := d.\n /.",
    ],
)
def test_a_closing_mark_that_is_escaped_or_enclosed_closes_nothing(text):
    assert [statement.name for statement in statements(Source("f", text))] == ["a"]


def test_block_comments_end_where_pydelphin_ends_them(tmp_path):
    tdl = pytest.importorskip("delphin.tdl")
    path = written(tmp_path, "#| \\|# x := y. |#\na := b.\n#| \\\\|#\nc := d.\n", include=None)
    theirs = [each.identifier for kind, each, _ in tdl.iterparse(path) if kind == "TypeDefinition"]
    ours = [statement.name for statement in statements(Source("f", path.read_text()))]
    assert ours == theirs == ["a", "c"]


def test_long_runs_that_fail_at_their_end_take_linear_time(tmp_path):
    runs = {
        "a := b & [ F": [" ", "; ;\n", "#| |# ", ".G"],
        "a := ": ["b"],
        'a := "': ["b", '\\"'],
        'a := b """': ['" ', "\\\\", "b"],
        "a := ^": ["b\\$"],
        "a := %suffix ": ["(b c) ", "; ;\n"],
        "a := %suffix (": ["b"],
        "a == /": ["b ", '"b"', "{b}", "%/", ".#.", "; ;\n", "#| |#", "#|", "/<=", "{"],
        "a == /\n": ["b", '\\"'],
        "#|": ["|", "\\|#", "#|"],
    }
    texts = [start + run * 50_000 + " '" for start in runs for run in runs[start]]
    texts.append("a == /\n" + "b" * 200_000 + " ] /.")
    for number, text in enumerate(texts):
        written(tmp_path, text, f"{number}.tdl", include=None)
    includes = "\n".join(f':include "{number}".' for number in range(len(texts)))
    result = capped("check", written(tmp_path, includes, include=None))
    assert result.returncode in (1, 2)
    assert "never closed" in result.stdout + result.stderr
