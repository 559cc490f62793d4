"""Reading whole grammars into syntax trees, beside PyDelphin."""

import sys
from pathlib import Path

from tests.benchmarks.measure import Row, process
from tfs.syntax.includes import load_document

GRAMMARS = Path(__file__).resolve().parents[3] / "shared" / "data" / "tdl"
OURS = "import sys; from tfs.syntax.includes import load_document; load_document(sys.argv[1])"
THEIRS = "import sys; from delphin import tdl; [list(tdl.iterparse(f)) for f in sys.argv[1:]]"


def rows(folder):
    cache = {"TFS_CACHE_DIR": str(folder)}
    for top in ("erg/top.tdl", "erg-2007/english.tdl", "krg/krg.tdl"):
        path = GRAMMARS / top
        if path.exists():
            files = [file for file, digest in load_document(path).digests.items() if digest]
            ours = process([sys.executable, "-c", OURS, path], env=cache, repeat=2)
            theirs = process([sys.executable, "-c", THEIRS, *files], repeat=1)
            yield Row(f"parse {path.parent.name}", ours, "PyDelphin", theirs)
