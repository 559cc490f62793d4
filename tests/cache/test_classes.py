"""The cache of classes gives what solving them anew gives, and solves no more than it must."""

import dataclasses
import os
import random

import pytest

import tfs
from tests.cache.edits import ADDITIONS, FILES, FORMATIONS, edit
from tfs import caching
from tfs.compiler.engines import Engines
from tfs.errors import Location, Message, TfsError
from tfs.limits import set_limits
from tfs.rules import regular as r
from tfs.words import builder, cache
from tfs.words.paradigms.unfolding import Unfolding

SEEDS = int(os.environ.get("TFS_TEST_SEEDS", "2"))
WITH_FORMATIONS = {**FILES, "top.tdl": FILES["top.tdl"] + FORMATIONS}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("TFS_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setattr(caching, "PRECOMPILED", tmp_path / "precompiled")
    return tmp_path / "cache"


@pytest.fixture
def load(tmp_path):
    def loaded(files, top="top.tdl"):
        for name, text in files.items():
            (tmp_path / name).parent.mkdir(exist_ok=True)
            (tmp_path / name).write_text(text, encoding="utf-8")
        return Engines.load(tmp_path / top)

    return loaded


@pytest.fixture
def solved(monkeypatch):
    """The names of the classes that have been solved."""
    names, paradigm = [], Unfolding.paradigm

    def counted(self):
        names.append(self._group.name)
        return paradigm(self)

    monkeypatch.setattr(Unfolding, "paradigm", counted)
    return names


def spelled_out(value):
    """With the fields that equality skips, such as a template's location."""
    if isinstance(value, r.Regular):
        states = (node for node in r.subtrees([value]) if isinstance(node, r.State))
        return [(state.name, state.location) for state in states]
    if dataclasses.is_dataclass(value):
        fields = dataclasses.fields(value)
        return type(value), *(spelled_out(getattr(value, field.name)) for field in fields)
    if isinstance(value, dict):
        return {key: spelled_out(each) for key, each in value.items()}
    if isinstance(value, tuple) and not isinstance(value, Location):
        return [*map(spelled_out, value)]
    return value


def outcome(engines, some=slice(None)):
    try:
        engines.require_sound(entries=True)
        groups = [*engines.entries.groups, *engines.entries.formations]
        return spelled_out(engines.graph_of(groups[some]).calls)
    except TfsError as error:
        return str(error)


def uncached(engines, some=slice(None)):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(builder, "recall", lambda *_: None)
        patch.setattr(builder, "remember", lambda *_: None)
        return outcome(engines, some)


def follow_edits(load, files, rng, count, top="top.tdl", some=slice(None)):
    """Returns how many of the edits left a lexicon that can be solved."""
    assert not isinstance(outcome(load(files, top), some), str)
    sound = 0
    for _ in range(count):
        edited = edit(files, rng)
        if rng.random() < 0.5:
            cache._memory.clear()
        found = outcome(load(edited, top), some)
        assert found == uncached(load({}, top), some), changes(files, edited)
        if not isinstance(found, str):
            files, sound = edited, sound + 1
    return sound


def changes(old, new):
    lines = [
        {line for text in files.values() for line in text.splitlines()} for files in (old, new)
    ]
    return f"{sorted(lines[0] - lines[1])} became {sorted(lines[1] - lines[0])}"


@pytest.mark.parametrize("seed", range(SEEDS))
def test_random_edits_never_leave_a_stale_class(load, seed):
    files = WITH_FORMATIONS if seed % 2 else FILES
    assert follow_edits(load, files, random.Random(seed), 10) > 1


@pytest.mark.parametrize("name", ["krieger", "english", "german", "latin", "turkish"])
def test_random_edits_of_a_shipped_lexicon(load, compact, name):
    shipped, rng = compact(name).parent, random.Random(SEEDS)
    paths = [shipped / f"{name}.tdl", *sorted(shipped.glob(f"{name}/*"))]
    files = {str(path.relative_to(shipped)): path.read_text("utf-8") for path in paths}
    step = {"krieger": 1, "german": 23, "turkish": 9}.get(name, 7)
    follow_edits(load, files, rng, SEEDS, f"{name}.tdl", slice(0, None, step))


def test_a_definition_that_no_class_names_may_still_change_one(load):
    before, changing = outcome(load(FILES)), 0
    for addition in ADDITIONS:
        files = {**FILES, "top.tdl": f"{FILES['top.tdl']}{addition}\n"}
        found = outcome(load(files))
        assert found == uncached(load({})), addition
        changing += found != before and not isinstance(found, str)
    assert changing > len(ADDITIONS) / 2


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        (":include", "; a comment\n\n:include", []),
        ("& deletion &", "& ; a comment\n   deletion &", []),
        ("hard := base &", 'hard := base & """A docstring."""', []),
        ("/{sut}/", "/{sat}/", []),
        ("hard\tsak", "hard\tpak\tpak\t\nhard\tsak", []),
        ("gen := obl.", "gen := obl. abl := obl. mood := *top* & [ M case ].", []),
        ("{um}", "{in}", ["split"]),
        ("k:g <=> e", "k:g <=> a", ["rare & inner"]),
        ("ENDING /i/", "ENDING /u/", ["hard & odd", "odd & soft", "soft", "soft"]),
    ],
)
def test_only_the_classes_that_an_edit_reaches_are_solved(load, solved, old, new, expected):
    outcome(load(FILES))
    solved.clear()
    cache._memory.clear()
    files = {name: text.replace(old, new, 1) for name, text in FILES.items()}
    assert files != FILES
    found = outcome(load(files))
    assert sorted(solved) == expected
    assert found == uncached(load({}))


def test_two_lexicons_share_their_classes_in_memory(load, folder):
    folder.write_text("a file, so nothing can be stored in it")
    one, other = (load(FILES).graph.calls[0] for _ in range(2))
    assert all(one[number] is other[number] for number in one)


def test_a_lower_limit_is_obeyed_though_the_class_is_cached(load):
    outcome(load(FILES))
    set_limits(steps=20)
    try:
        assert "--limit steps" in outcome(load({}))
    finally:
        set_limits(steps=None)


@pytest.mark.parametrize(
    "damage", [lambda b: b[:-9], lambda b: b"", lambda b: b.replace(b"1", b"2")]
)
def test_a_damaged_class_is_solved_again(load, folder, solved, damage):
    before = outcome(load(FILES))
    count = len(solved)
    for path in (folder / "classes").iterdir():
        path.write_bytes(damage(path.read_bytes()))
    cache._memory.clear()
    assert outcome(load({})) == before
    assert len(solved) == 2 * count


def test_a_tools_result_follows_its_lines_and_its_entries(load):
    runs = []

    def result(files):
        engines = load(files)
        group = next(group for group in engines.entries.groups if "sak" in group.lemmas)

        def compute():
            runs.append(group.lemmas)
            rule = engines.grammar.defined["deletion"].location
            return {"found": [Message("idle", rule, "warning")], "at": {group.location(0)}}

        cache._memory.clear()
        found = cache.remembered("tool", engines.class_key(group), compute)
        return found["found"][0].location.line, found["at"].pop().line

    rule, row = result(FILES)
    moved = {name: "\n" + text for name, text in FILES.items() if "twolc" not in name}
    assert (result(moved), len(runs)) == ((rule + 1, row + 1), 1)
    result({"words.tsv": FILES["words.tsv"].replace("sak\tsak", "sak\tsek")})
    assert len(runs) == 2


def test_a_class_with_daughters_depends_on_all_classes(load):
    def digests(files):
        engines = load(files)
        groups = engines.entries.formations[0], engines.entries.groups[0]
        return [engines.class_key(group).digest for group in groups]

    before = digests(WITH_FORMATIONS)
    after = digests({"words.tsv": FILES["words.tsv"].replace("tal\ttal", "tal\ttel")})
    assert (before[0] == after[0], before[1] == after[1]) == (False, True)


def test_what_cannot_be_stored_is_computed_each_time(load):
    engines = load(FILES)
    group = engines.entries.groups[0]
    for value in (group.formula, Location("elsewhere.tdl", 3, 4)):
        assert cache.remembered("tool", engines.class_key(group), lambda v=value: v) is value


def test_the_table_waits_for_the_second_run_on_the_same_files(load, folder, tmp_path):
    stems = ("ta" + "l" * length for length in range(2, 320))
    rows = "".join(f"soft\t{stem}\t{stem}\n" for stem in stems)
    top = FILES["top.tdl"].replace("/ #s #s /", "/ #s /").replace("odd & soft & [", "soft & [")
    load({**FILES, "top.tdl": top, "words.tsv": "type\tLEMMA\tMORPH.STEM\n" + rows})
    first = tfs.load(tmp_path / "top.tdl").analyze("tallen")
    assert {row.lemma for row in first} == {"tall"}
    assert not (folder / "compiled").exists()
    assert tfs.load(tmp_path / "top.tdl").analyze("tallen") == first
    assert (folder / "compiled").exists()


def test_a_word_that_joins_a_class_leaves_the_formations_solved(load, solved):
    outcome(load(WITH_FORMATIONS))
    solved.clear()
    cache._memory.clear()
    more = "hard\tpak\tpak\t\nhard\tsak"
    files = {name: text.replace("hard\tsak", more, 1) for name, text in WITH_FORMATIONS.items()}
    assert files != WITH_FORMATIONS
    found = outcome(load(files))
    assert solved == []
    assert found == uncached(load({}))
