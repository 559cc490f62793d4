"""A program, a script or a bookmark that was written for the release still works."""

import pytest

import tfs
from tests.released import interface
from tests.released.digests import recorded
from tfs.web.server import application

RELEASE = recorded("interface")
BY_POSITION = ("positional_only", "positional_or_keyword")


def broken_calls(old, new):
    """The parameters through which a call that suited `old` would fail, or mean something else."""
    now = {name: (at, kind, default) for at, (name, kind, *default) in enumerate(new)}
    for position, (name, kind, *default) in enumerate(old):
        at, new_kind, new_default = now.pop(name, (None, None, None))
        is_widened = new_kind == "positional_or_keyword" and not kind.startswith("var")
        if at is None or (kind != new_kind and not is_widened):
            yield f"{name} is gone"
        elif kind in BY_POSITION and at != position:
            yield f"{name} has moved"
        elif default and default != new_default:
            yield f"{name} has another default"
    for name, (_, kind, default) in now.items():
        if not default and not kind.startswith("var"):
            yield f"{name} is new and required"


@pytest.mark.parametrize(
    ("new", "faults"),
    [
        (lambda lemma, tags=None, depth=0, *, engine=None, guess=False: 0, []),
        (lambda lemma="", tags=None, engine=None: 0, []),
        (lambda lemma, tags=None: 0, ["engine is gone"]),
        (lambda lemma, *, tags=None, engine=None: 0, ["tags is gone"]),
        (lambda lemma, depth=0, tags=None, *, engine=None: 0, ["tags has moved"]),
        (lambda lemma, tags=(), *, engine=None: 0, ["tags has another default"]),
        (lambda lemma, tags=None, *, engine=None, depth: 0, ["depth is new and required"]),
    ],
)
def test_the_comparison_allows_additions_and_nothing_else(new, faults):
    old = interface.parameters(lambda lemma, tags=None, *, engine=None: 0)
    assert [*broken_calls(old, interface.parameters(new))] == faults


def test_every_name_takes_the_calls_that_it_took():
    now, faults = interface.python_names(), []
    for name, old in RELEASE["python_names"].items():
        if name not in now or (old is None) != (now[name] is None):
            faults.append(f"{name} is gone")
        elif old is not None:
            faults += [f"{name}: {fault}" for fault in broken_calls(old, now[name])]
    assert faults == []


def missing(old, new):
    """What each of the old lists has lost."""
    lost = {key: {*old[key]} - {*new.get(key, ())} for key in old}
    return {key: items for key, items in lost.items() if items}


def test_classes_keep_their_bases():
    assert missing(RELEASE["base_classes"], interface.base_classes()) == {}


def test_results_keep_their_attributes_and_json_keys(tmp_path):
    results = interface.results(tmp_path)
    now = interface.result_fields(results) | {type(r).__name__: dir(r) for r in results}
    assert missing(RELEASE["result_fields"], now) == {}


def test_every_command_takes_the_arguments_and_flags_that_it_took():
    old, now = RELEASE["commands"], interface.commands()
    assert old.keys() - now.keys() == set()
    for name, was in old.items():
        new = now[name]
        assert (new["is_flag"], new["default"]) == (was["is_flag"], was["default"]), name
        assert new["required"] <= was["required"] and new["repeats"] >= was["repeats"], name
        assert not new["choices"] or {*new["choices"]} >= {*was["choices"]} != set(), name
    commands = {name.split()[1] for name in old}
    added = now.keys() - old.keys()
    assert [name for name in added if now[name]["required"] and name.split()[1] in commands] == []


def test_every_limit_can_still_be_set_and_none_is_tighter():
    now = interface.limits()
    assert [name for name, was in RELEASE["limits"].items() if now.get(name, 0) < was] == []


@pytest.mark.parametrize("where", [None, "verb"])
def test_an_unknown_engine_is_still_refused(where):
    with pytest.raises(tfs.TfsError, match="there is no engine 'fast'"):
        tfs.load("krieger").generate("beten", where=where, engine="fast")


def test_the_workbench_keeps_its_routes():
    assert missing(RELEASE["routes"], interface.routes()) == {}


@pytest.fixture(scope="module")
def workbench(lexicons):
    return application(str(lexicons / "krieger.tdl")).test_client()


@pytest.mark.parametrize(
    ("address", "text"),
    [
        ("/search?q=weak", "weak-verb"),
        ("/complete?q=epen&kind=all", "epenth-2"),
        ("/type?name=weak-verb", "s-deletion"),
        ("/type?name=weak-verb&path=AGR", "PERSON"),
        ("/query?q=1sg%262sg", "inconsistent"),
        ("/origin?name=1sg&path=PERSON", "first"),
        ("/paradigm?lemma=beten", "betest"),
        ("/explain?lemma=beten&tags=2;SG&form=betst", "not generated"),
        ("/analyze?word=betest", "beten"),
        ("/structure?lemma=beten&word=betest&tags=V;IND;SG;2;PRS", "second"),
        ("/automaton?term=epenth-1&word=bet&step=1", "accepted"),
        ("/experiment?type=verb&detach=epenth-1:verb", "betst"),
    ],
)
def test_a_bookmark_shows_what_it_showed(workbench, address, text):
    page = workbench.get(address)
    assert page.status_code == 200 and text in page.text
