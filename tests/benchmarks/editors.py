"""How soon the language server marks an unknown name, in headless Neovim."""

import shutil
import time

from tests.benchmarks.measure import TFS, Row, Run, process
from tests.conftest import DATA
from tests.lsp.editor import Editor
from tfs.shipped import shipped_folder


def marked(folder, file):
    """The quickest of five edits, each made while the last one is being checked."""
    times = []
    with Editor("nvim", folder) as editor:
        editor.open(file)
        for number in range(6):
            start = time.perf_counter()
            editor.call("replace", file, 0, 0, [f"slip{number} := ghost{number}."])
            editor.diagnostics(file, f"ghost{number}")
            times.append(time.perf_counter() - start)
            time.sleep(0.5)
    return Run(min(times[1:]))


def rows(folder):
    cache = folder / "cold-cache"
    cold = {
        "env": {"TFS_CACHE_DIR": str(cache)},
        "before": lambda: shutil.rmtree(cache, ignore_errors=True),
    }
    german = shutil.copytree(shipped_folder(), folder / "lexicons")
    start = process([TFS, "generate", "krieger", "beten"])
    task = "mark an unknown name in an editor, after an edit in {}"
    yield Row(
        task.format("german"),
        marked(german, "german/verbs.tdl"),
        "tfs generate krieger beten",
        start,
    )
    erg = shutil.copytree(DATA / "tdl" / "erg", folder / "erg")
    check = process([TFS, "check", erg / "top.tdl"], **cold)
    yield Row(task.format("erg"), marked(erg, "lextypes.tdl"), "tfs check, cold cache", check)
