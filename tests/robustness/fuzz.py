"""The readers under atheris, a coverage-guided fuzzer.

python -m tests.robustness.fuzz SECONDS [TARGET…]

Each target runs for SECONDS of CPU. The first input for each kind of fault is kept in build/fuzz/.
To check the kernels' bounds as well, build them first with
`TFS_CHECK_BOUNDS=1 python setup.py build_ext --inplace --force`.
"""

import os
import pkgutil
import sys
import tempfile
import time
import traceback
from importlib import import_module
from itertools import count
from pathlib import Path
from random import Random

import atheris

FAULTS = Path("build", "fuzz")
READERS = ["tfs.syntax", "tfs.automata", "tfs.logic", "tfs.rules", "tfs.words", "tfs.compiler"]


def fuzz(name, seconds, folder):
    """Ends the process, as libFuzzer never returns."""
    from tests.robustness.mutation import low_limits, mutated, try_out
    from tests.robustness.targets import TARGETS

    target, corpus = TARGETS[name], folder / "corpus"
    corpus.mkdir()
    for number, seed in enumerate(target.seeds):
        (corpus / str(number)).write_bytes(seed)
    end, tried, taken, faults = time.process_time() + seconds, count(1), [], set()

    def one_input(data):
        number = next(tried)
        try:
            if try_out(target, data, folder):
                taken.append(data)
        except Exception as error:
            place = traceback.extract_tb(error.__traceback__)[-1]
            kind = f"{name}-{type(error).__name__}-{Path(place.filename).stem}-{place.lineno}"
            if kind not in faults:
                faults.add(kind)
                (FAULTS / kind).write_bytes(data)
                print(
                    FAULTS / kind,
                    *traceback.format_exception(error, limit=-4),
                    sep="\n",
                    flush=True,
                )
        if time.process_time() > end:
            print(f"{name}: {number:,} inputs, {len(taken):,} taken, {len(faults)} faults")
            sys.stdout.flush()
            os._exit(bool(faults))

    def mutate(data, size, seed):
        if not seed % 4:
            return atheris.Mutate(data, size)
        # Coverage alone drifts to inputs that are refused, and the engines would see little.
        random = Random(seed)
        return mutated(random.choice(taken or [data]) if seed % 4 > 1 else data, random)[:size]

    options = ["-verbosity=0", "-max_len=8192", "-len_control=0", f"-artifact_prefix={FAULTS}/"]
    atheris.Setup([name, *options, str(corpus)], one_input, custom_mutator=mutate)
    with low_limits():
        atheris.Fuzz()


def main(seconds, *names):
    with atheris.instrument_imports(include=["tfs"]):
        for package in map(import_module, READERS):
            for module in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
                import_module(module.name)
    from tests.robustness.targets import TARGETS

    FAULTS.mkdir(parents=True, exist_ok=True)
    failed = False
    for name in names or TARGETS:
        with tempfile.TemporaryDirectory() as folder:
            os.environ["TFS_CACHE_DIR"] = folder
            if not os.fork():
                fuzz(name, float(seconds), Path(folder))
            failed |= bool(os.wait()[1])
    return failed


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:] or ["60"]))
