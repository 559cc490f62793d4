"""After an edit, `check` examines only the classes that it reaches, and finds the same."""

from tests.running import loaded
from tests.tools.check.test_findings import BASE, entry, rule
from tfs.tools.check.lexicon import _Audit

FIRST = "\n".join(
    [
        rule("loss", "k:0 <=> V _ V"),
        rule("voice", "t:d <=> a _"),
        "weak := noun & loss. strong := noun & voice. g == declared-gap & [ NUMBER pl ].",
        entry("aka", "weak"),
        entry("mat", "strong & g"),
        BASE,
    ]
)
EDITS = [  # each with the classes that are examined again
    ("weak :=", "; a comment\nweak :=", set()),
    ("t:d <=> a _", "t:d => a _", {"strong & g"}),
    ("weak :=", "; the fault moves\nweak :=", {"strong & g"}),
    ("{mat}", "{met}", {"strong & g"}),
    ("{aka}", "{uka}", {"weak"}),
    ("k:0 <=> V _ V", "[ k:0 <=> V _ V ] & [ k:v <=> u _ a ]", {"weak"}),
]


def test_cached_findings_are_those_of_a_cold_run(tmp_path, monkeypatch):
    examined, examine = set(), _Audit._examined
    monkeypatch.setattr(
        _Audit, "_examined", lambda a, c: examined.add(c.group.name) or examine(a, c)
    )

    def check(text, cache):
        examined.clear()
        monkeypatch.setenv("TFS_CACHE_DIR", str(tmp_path / cache))
        return str(loaded(tmp_path, text).check())

    text, reports = FIRST, {check(FIRST, "warm")}
    for number, (old, new, reached) in enumerate(EDITS):
        text = text.replace(old, new)
        report = check(text, "warm")
        assert examined == reached
        assert report == check(text, f"cold-{number}")
        assert examined == {"weak", "strong & g"}
        reports.add(report)
    assert len(reports) > 4
