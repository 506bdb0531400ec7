"""Judge every claim again with other random numbers, and stop if a verdict changes.

`python tests/benchmarks/seeds.py SHIFT` prints one judgement. A shift of 0 is the book's own.
"""

import json
import random
import subprocess
import sys

import numpy as np
from timing import header, row

from seirlib.teaching.contents import load_papers

SHIFTS = range(1, 11)


def shift_every_seed(shift):
    """Patch the makers of generators, so that a seed typed anywhere is changed."""

    def moved(seed):
        if isinstance(seed, list):
            return [moved(seed[0]), *seed[1:]]
        return seed + 1000 * shift if isinstance(seed, int | np.integer) else seed

    generator, sequence, plain = np.random.default_rng, np.random.SeedSequence, random.Random.seed
    np.random.default_rng = lambda seed=None: generator(moved(seed))
    random.Random.seed = lambda self, seed=None: plain(self, moved(seed))

    class Shifted(sequence):
        def __init__(self, entropy=None, **options):
            super().__init__(moved(entropy), **options)

    np.random.SeedSequence = Shifted


def judged(shift):
    return json.loads(subprocess.check_output([sys.executable, __file__, str(shift)]))


def main():
    own, moved, overturned = judged(0), set(), []
    for shift in SHIFTS:
        for claim, (verdict, evidence) in judged(shift).items():
            if evidence != own[claim][1]:
                moved.add(claim)
            if verdict != own[claim][0]:
                overturned.append(f"With the shift {shift}, {claim} is {verdict}: {evidence}")
    header("Claims", "Other seeds", "Claims whose evidence moves", "Verdicts that change")
    row(len(own), len(SHIFTS), len(moved), len(overturned))
    if overturned or not moved:
        raise SystemExit("\n".join(overturned) or "The seeds were not changed.")


if __name__ == "__main__":
    shift_every_seed(int(sys.argv[1]))
    found = {
        f"{page} {i} ({result.claim.where})": (result.verdict.value, result.evidence)
        for page, paper in load_papers().items()
        for i, result in enumerate(paper.results)
    }
    print(json.dumps(found))
