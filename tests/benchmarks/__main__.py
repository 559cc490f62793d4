"""Run the benchmarks that are named, or all, and print the table of docs/performance.md."""

import os
import sys
import tempfile
from importlib import import_module
from pathlib import Path

MODULES = sorted({path.stem for path in Path(__file__).parent.glob("[a-z]*.py")} - {"measure"})


def cell(run):
    scale, unit = next(u for u in ((1, "s"), (1e-3, "ms"), (0, "µs")) if run.seconds >= u[0])
    time = f"{run.seconds / (scale or 1e-6):.3g} {unit}"
    return time if run.megabytes is None else f"{time}, {run.megabytes:,.0f} MB"


def line(row):
    ratio = row.ours.seconds / row.theirs.seconds
    factor = f"{max(ratio, 1 / ratio):.{1 if 0.1 < ratio < 10 else 0}f}×"
    verdict = f"{factor} {'slower' if ratio > 1 else 'faster'}"
    cells = (row.task.replace("|", "\\|"), cell(row.ours), row.peer, cell(row.theirs), verdict)
    return f"| {' | '.join(cells)} |"


def main(names):
    if unknown := set(names) - set(MODULES):
        sys.exit(f"there is no benchmark {min(unknown)}; there are {', '.join(MODULES)}")
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed copy has its bytecode
    print("| Task | tfs | Peer | Peer's | tfs is |\n|---|---|---|---|---|")
    for name in names or MODULES:
        with tempfile.TemporaryDirectory() as folder:
            os.environ["TFS_CACHE_DIR"] = str(Path(folder) / "cache")
            for row in import_module(f"tests.benchmarks.{name}").rows(Path(folder)):
                print(line(row), flush=True)


main(sys.argv[1:])
