"""The description lengths that `diff` reports, against the same changes made in files."""

import tfs
from tests.tools.learn.test_mending import NOUNS, files


def test_an_experiment_is_as_long_as_the_same_change_in_a_file(tmp_path):
    lexicon, gold = files(tmp_path, "safe:safes fly:flies", "type")
    before, other = tfs.load(lexicon), tmp_path / "other.tdl"
    for flags, old, new in [
        ({"attach": "y-to-i:noun"}, "& voicing &", "& voicing & y-to-i &"),
        ({"detach": "voicing:safe"}, "safe := noun", "safe := noun & without(voicing)"),
    ]:
        other.write_text(lexicon.read_text().replace(old, new))
        bits = before.diff(gold=gold, **flags).to_json()["bits"]
        assert bits == before.diff(other, gold=gold).to_json()["bits"]
        assert bits["after"]["lexicon"] > bits["before"]["lexicon"]
        assert bits["after"]["total"] < bits["before"]["total"]
        assert bits["after"] == tfs.load(other).ablate(gold).to_json()["bits"]


def test_ablation_gives_the_length_of_a_lexicon_from_which_the_rule_is_deleted(tmp_path):
    lexicon, gold = files(tmp_path, "")
    other, before = tmp_path / "other.tdl", tfs.load(lexicon)
    kept = [line for line in NOUNS.splitlines() if not line.startswith("voicing")]
    other.write_text("\n".join(kept).replace("& voicing ", ""))
    bits = before.diff(other, gold=gold).to_json()["bits"]
    rules = {row["rule"]: row["bits"] for row in before.ablate(gold).to_rows()}
    assert abs(rules["voicing"] - (bits["after"]["total"] - bits["before"]["total"])) <= 1
    assert rules["y-to-i"] < 0 < rules["voicing"]
