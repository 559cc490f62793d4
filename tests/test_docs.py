"""The examples of the README and the manual, run in order in a scratch folder for each page.

A block with `title=NAME` is written to that file. In a `console` block, each line after `$ ` is run
by the shell and must print what follows it; `...` stands for any text, and a run of spaces for a
tab. A `python` block is a doctest. `$DATA` is the folder of public test data.
"""

import doctest
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r"^```(\w*)(?: title=(\S+))?\n(.*?)^```$", re.MULTILINE | re.DOTALL)
DRAWING = re.compile(r"--format (svg|latex)")  # which may need Graphviz
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def name(page):
    return str(page.relative_to(ROOT))


def has_examples(page):
    return any(kind in ("console", "python") for kind, _, _ in BLOCK.findall(page.read_text()))


def matches(expected, printed):
    return doctest.OutputChecker().check_output(expected.strip(), printed.strip(), FLAGS)


def run_console(text):
    for example in re.split(r"^\$ ", text, flags=re.MULTILINE)[1:]:
        command, expected = re.match(r"((?:.*\\\n)*.*)\n((?s:.*))", example).groups()
        run = subprocess.run(
            ["bash", "-c", command],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
        )
        assert matches(expected, run.stdout), f"$ {command}\n{run.stdout}\nexpected:\n{expected}"


def run_python(text, names, page):
    test = doctest.DocTestParser().get_doctest(text, names, name(page), None, 0)
    assert test.examples, f"a python block must be a doctest:\n{text}"
    report = []
    result = doctest.DocTestRunner(optionflags=FLAGS).run(
        test, out=report.append, clear_globs=False
    )
    names.update(test.globs)
    assert not result.failed, "".join(report)


@pytest.mark.parametrize("page", list(filter(has_examples, PAGES)), ids=name)
def test_examples(page, request, tmp_path, monkeypatch):
    blocks = BLOCK.findall(page.read_text())
    if any("$DATA" in text for kind, _, text in blocks if kind in ("console", "python")):
        monkeypatch.setenv("DATA", str(request.getfixturevalue("data")))
    if any(DRAWING.search(text) for kind, _, text in blocks if kind in ("console", "python")):
        request.getfixturevalue("peer")("dot")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    names = {}
    for kind, title, text in blocks:
        if title:
            Path(title).parent.mkdir(parents=True, exist_ok=True)
            Path(title).write_text(text)
        elif kind == "console":
            run_console(text)
        elif kind == "python":
            run_python(text, names, page)


@pytest.mark.parametrize("page", PAGES, ids=name)
def test_links_lead_somewhere(page):
    prose = re.sub(r"`[^`\n]*`", "", BLOCK.sub("", page.read_text()))
    links = re.findall(r"\]\((?!https?:|#)([^)#]+)", prose)
    assert [link for link in links if not (page.parent / link).exists()] == []


def headings(page):
    """The anchors of a page's headings, as GitHub spells them."""
    titles = re.findall(r"^#+ (.*)", BLOCK.sub("", page.read_text()), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}


@pytest.mark.parametrize("page", PAGES, ids=name)
def test_links_to_sections_lead_to_a_heading(page):
    links = re.findall(r"\]\(([\w./-]+\.md)?#([^)\s]+)\)", BLOCK.sub("", page.read_text()))
    targets = [(page.parent / file if file else page, anchor) for file, anchor in links]
    assert [(file.name, anchor) for file, anchor in targets if anchor not in headings(file)] == []


def test_the_readme_lists_every_page():
    assert [name(page) for page in PAGES[1:] if f"({name(page)})" not in PAGES[0].read_text()] == []
