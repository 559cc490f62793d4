"""Checking and querying DELPH-IN's grammars, beside PyDelphin merely parsing the same files."""

import shutil
import sys
from functools import partial

from tests.benchmarks.measure import TFS, Row, process
from tests.conftest import DATA
from tests.logic.loading import TOP_FILES
from tfs.syntax.includes import load_document

PARSE = """
import sys, warnings
from delphin import tdl
warnings.simplefilter("ignore")
for path in sys.argv[1:]:
    for _ in tdl.iterparse(path):
        pass
"""


def rows(folder):
    cache = folder / "grammar-cache"
    env = {"TFS_CACHE_DIR": str(cache)}
    empty_cache = partial(shutil.rmtree, cache, ignore_errors=True)
    for name in ("erg", "erg-2007", "krg"):
        top = DATA / "tdl" / name / TOP_FILES[name]
        files = [path for path, digest in load_document(top).digests.items() if digest]
        theirs = process([sys.executable, "-c", PARSE, *files])
        cold = process([TFS, "check", top], env=env, before=empty_cache)
        yield Row(f"check {name}, cold cache", cold, "PyDelphin, parsing", theirs)
        if name == "erg":
            warm = process([TFS, "query", "--brief", top, "sign & [ SYNSEM synsem ]"], env=env)
            yield Row("query erg, warm cache", warm, "PyDelphin, parsing", theirs)
