"""Random automata and lexicons through both engines and brute force, for as long as you like.

python -m tests.engine.fuzz COUNT [FIRST_SEED]
"""

import os
import sys
import tempfile
import traceback
from collections import Counter
from itertools import count
from pathlib import Path
from random import Random

from tests.engine.test_random_automata import compare_automata
from tests.engine.test_random_lexicons import compare_formations, compare_lexicons

TERMS = 5  # automata that are built from one family of states


def main(cases, first=0):
    done, faults = Counter(), 0
    with tempfile.TemporaryDirectory() as folder:
        os.environ["TFS_CACHE_DIR"] = folder
        for seed in count(first):
            if done.total() >= cases:
                break
            done.update({"automata": TERMS} if seed % 5 else {"lexicons": 1})
            try:
                if seed % 5:
                    compare_automata(Random(seed), Path(folder), TERMS)
                else:
                    compare = compare_formations if seed % 3 == 0 else compare_lexicons
                    compare(Random(seed), Path(folder))
            except Exception:
                faults += 1
                print(f"seed {seed}: {traceback.format_exc(-1)}", flush=True)
    print(f"{done['automata']:,} automata, {done['lexicons']:,} lexicons, {faults:,} faults")
    return bool(faults)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
