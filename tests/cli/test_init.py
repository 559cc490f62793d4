"""`tfs init`, and the commands that it says to run next."""

import json
import shlex

import pytest

import tfs
from tests.running import run


def test_the_next_commands_succeed(tmp_path):
    result = run("init", "new/my language", cwd=tmp_path)
    commands = [shlex.split(line) for line in result.stdout.splitlines() if line.startswith("  ")]
    assert [command[1] for command in commands] == ["generate", "check", "test"]
    generated, checked, tested = (run(*command[1:], cwd=tmp_path) for command in commands)
    gold = (tmp_path / "new/my language/gold.tsv").read_text()
    assert sorted(generated.stdout.splitlines()) == sorted(gold.splitlines())
    assert (checked.returncode, checked.stderr, tested.returncode) == (0, "", 0)


def test_the_default_is_this_folder(tmp_path):
    files = json.loads(run("init", "--json", cwd=tmp_path).stdout)["files"]
    assert files == ["lexicon.tdl", "words.tsv", "gold.tsv"]
    assert run("init", cwd=tmp_path).returncode == 2


def test_the_lexicon_may_be_named(tmp_path):
    lexicon, _, gold = tfs.init(tmp_path / "võro.tdl")
    assert lexicon == tmp_path / "võro.tdl"
    assert tfs.load(lexicon).test(gold)


@pytest.mark.parametrize("name", ["lexicon.tdl", "words.tsv", "gold.tsv"])
@pytest.mark.parametrize("is_link", [False, True])
def test_nothing_is_written_if_a_file_is_in_the_way(tmp_path, name, is_link):
    mine = tmp_path / name
    if is_link:
        mine.symlink_to("nowhere")
    else:
        mine.write_text("mine")
    with pytest.raises(tfs.TfsError, match=f"{name}: error: this file exists"):
        tfs.init(tmp_path)
    assert list(tmp_path.iterdir()) == [mine]
    assert is_link or mine.read_text() == "mine"


def test_a_file_in_place_of_the_folder(tmp_path):
    (tmp_path / "notes").write_text("mine")
    with pytest.raises(tfs.TfsError, match="it is not a folder"):
        tfs.init(tmp_path / "notes")
