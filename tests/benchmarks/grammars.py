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


def grown(folder, entries):
    """The Finnish grammar with so many more nouns, and a lexical type for each tenth of them."""
    types = "".join(f"noun{n} := common-noun-lex.\n" for n in range(entries // 10))
    nouns = "".join(
        f'n{n} := noun{n // 10} & [ STEM < "n{n}" >, SYNSEM.LKEYS.KEYREL.PRED "_n{n}_rel" ].\n'
        for n in range(entries)
    )
    top = folder / f"finnish-{entries}.tdl"
    top.write_text(
        f':include "{top_file("matrix-finnish")}".\n{types}'
        f":begin :instance :status lex-entry.\n{nouns}:end :instance.\n"
    )
    return top


def top_file(name):
    return DATA / "tdl" / name / TOP_FILES[name]


def rows(folder):
    cache = folder / "grammar-cache"
    env = {"TFS_CACHE_DIR": str(cache)}
    empty_cache = partial(shutil.rmtree, cache, ignore_errors=True)
    tops = {name: top_file(name) for name in ("erg", "erg-2007", "krg")}
    tops |= {f"a Matrix grammar of {n:,} nouns": grown(folder, n) for n in (5_000, 50_000)}
    for name, top in tops.items():
        files = [path for path, digest in load_document(top).digests.items() if digest]
        theirs = process([sys.executable, "-c", PARSE, *files])
        cold = process([TFS, "check", top], env=env, before=empty_cache)
        yield Row(f"check {name}, cold cache", cold, "PyDelphin, parsing", theirs)
        if name == "erg":
            warm = process([TFS, "query", "--brief", top, "sign & [ SYNSEM synsem ]"], env=env)
            yield Row("query erg, warm cache", warm, "PyDelphin, parsing", theirs)
