"""Run a command under release 0.1.0, which comes from git or from the folder SEIRLIB_RELEASED."""

import io
import os
import resource
import subprocess
import sys
import tarfile
from pathlib import Path

ROOT, RELEASE = Path(__file__).resolve().parents[2], "4f81cd3"


def released(folder):
    if "SEIRLIB_RELEASED" in os.environ:
        return Path(os.environ["SEIRLIB_RELEASED"])
    packed = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, capture_output=True, check=True)
    with tarfile.open(fileobj=io.BytesIO(packed.stdout)) as archive:
        archive.extractall(folder / "release", filter="data")
    return folder / "release"


def python(tree, *arguments, **variables):
    """Run Python on the seirlib and the course in this tree. Returns CPU seconds and output."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    command = [sys.executable, *map(str, arguments)]
    env = os.environ | {"PYTHONPATH": str(tree)} | variables
    done = subprocess.run(command, cwd=tree, env=env, capture_output=True, text=True)
    if done.returncode:
        raise SystemExit(done.stderr[-2000:])
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime, done.stdout
