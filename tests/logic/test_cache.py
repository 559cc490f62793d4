import subprocess
import sys

import pytest

from tests.logic.loading import structure, value
from tfs.logic import cache
from tfs.logic.grammar import load_grammar

TOP = """\
:include "part". :include "std/automata". :include "words.tsv".
%(letter-set (!v aeiou))
a := *top*. b := *top*. c := a & b. d := a & b.
t := *top* & [ F "x", G ^y+$, H #lone ].
t :+ [ H part ].
either == a | b.
:begin :instance :status rule. i := %suffix (!v s) t. j := i & [ H either ]. :end :instance.
"""


@pytest.fixture
def top(tmp_path, monkeypatch):
    monkeypatch.setenv("TFS_CACHE_DIR", str(tmp_path / "cache"))
    (tmp_path / "part.tdl").write_text("part := a.")
    (tmp_path / "words.tsv").write_text("type\tF\nt\tx\n")
    (tmp_path / "top.tdl").write_text(TOP)
    return tmp_path / "top.tdl"


def entries(top):
    return list((top.parent / "cache" / "grammars").iterdir())


def summary(grammar):
    h = grammar.hierarchy
    definitions = [d for t in range(h.size) for d in grammar.definitions(t)]
    definitions += [*grammar.defined.values(), *grammar.instances.values()]
    return (
        [(h.name(t), h.parents(t), grammar.core(t), grammar.has_residue(t)) for t in range(h.size)],
        [(d.name, d.term, d.location, d.instance, d.status, d.affix) for d in definitions],
        [(grammar.instance_core(k), grammar.instance_has_residue(k)) for k in grammar.instances],
        [(table.file, table.columns) for table in grammar.tables],
        [(each.letters, each.source.locate(each.at)) for each in grammar.letter_sets],
        list(map(str, grammar.messages)),
        (grammar.top, grammar.digests, grammar.statuses, grammar.lists, grammar.features.names),
        value(grammar, structure(grammar, 'j & [ G "yy" ]'), "F"),
    )


def test_a_cached_grammar_is_the_same_grammar(top):
    cold = load_grammar(top)
    assert cache.fetch(str(top))
    assert summary(load_grammar(top)) == summary(cold)


def test_a_warm_load_does_without_analysis(top):
    script = (
        "import sys; from tfs.logic.grammar import load_grammar;"
        "load_grammar(sys.argv[1]); print('tfs.logic.analysis' in sys.modules)"
    )
    runs = [subprocess.check_output([sys.executable, "-c", script, top]) for _ in range(2)]
    assert [run.strip() for run in runs] == [b"True", b"False"]


def test_a_changed_include_is_noticed(top):
    load_grammar(top)
    (top.parent / "part.tdl").write_text("part := b.")
    assert structure(load_grammar(top), "part & b")
    (top.parent / "part.tdl").unlink()
    assert "there is no file" in load_grammar(top).messages[0].text


def test_a_file_that_newly_shadows_a_shipped_one_is_noticed(top):
    load_grammar(top)
    (top.parent / "std").mkdir()
    (top.parent / "std" / "automata.tdl").write_text("mine := *top*.")
    assert load_grammar(top).hierarchy.find("mine")


@pytest.mark.parametrize(
    "damage", [lambda _: b"", lambda data: data[:-9], lambda data: data.replace(b'"x"', b'"z"')]
)
def test_a_damaged_entry_is_rebuilt(top, damage):
    expected = summary(load_grammar(top))
    [entry] = entries(top)
    whole = entry.read_bytes()
    entry.write_bytes(damage(whole))
    assert summary(load_grammar(top)) == expected
    assert entry.read_bytes() == whole


def test_a_cache_that_cannot_be_written_does_no_harm(top):
    (top.parent / "cache").write_text("not a folder")
    assert load_grammar(top).hierarchy.added_count == 1


def test_old_entries_make_way(top, monkeypatch):
    monkeypatch.setattr("tfs.caching.MOST_ENTRIES", 2)
    for n in range(4):
        (top.parent / f"{n}.tdl").write_text("a := *top*.")
        load_grammar(top.parent / f"{n}.tdl")
    assert len(entries(top)) == 2
