"""Random automata and lexicons through both engines and brute force, for as long as you like.

python -m tests.engine.fuzz COUNT [FIRST_SEED]
"""

import os
import sys
import tempfile
from pathlib import Path
from random import Random

from tests.engine.test_against_brute_force import compare_automata, compare_lexicons


def main(count, first=0):
    with tempfile.TemporaryDirectory() as folder:
        os.environ["TFS_CACHE_DIR"] = folder
        for seed in range(first, first + count):
            compare = compare_automata if seed % 5 else compare_lexicons
            try:
                compare(Random(seed), Path(folder))
            except BaseException:
                print(f"stopped at seed {seed}", file=sys.stderr)
                raise
    print(f"{count:,} cases, no disagreement")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
