"""Print the tables of book/performance.md: `make bench [ONLY=engines]`."""

import importlib
import os
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PATHS = [str(ROOT / folder) for folder in ("chapters", "tests", "tests/browser")]
sys.path += PATHS
os.environ.update(PYTHONPATH=os.pathsep.join(PATHS), OPENBLAS_NUM_THREADS="1", SEIRLIB_STATIC="1")

ALL = "engines leaping sizes library grading groups sliders loading building seeds".split()

for name in sys.argv[1:] or ALL:
    importlib.import_module(name).main()
