"""What we assume of other libraries. A failure here names the part that an upgrade has changed."""

import inspect
import os
import shutil
import subprocess
import sys
import tomllib
from concurrent.futures import ThreadPoolExecutor
from importlib.metadata import version
from pathlib import Path

import numba
import numpy as np
import pytest
from packaging.requirements import Requirement
from scipy.linalg import expm

import seirlib as sl
from seirlib import Flow, Model

ROOT = Path(__file__).resolve().parents[1]
STIFF = Model([Flow("A", "B", "1e6*A"), Flow("B", "A", "5e5*B"), Flow("B", None, "k*B")])


def test_the_pins_and_the_installed_versions_are_within_our_bounds():
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))
    project, lines = settings["project"], (ROOT / "requirements.txt").read_text().splitlines()
    pins = dict(line.split()[0].split("==") for line in lines)
    wanted = [*project["dependencies"], *project["optional-dependencies"]["book"]]
    for need in map(Requirement, [*wanted, *settings["build-system"]["requires"]]):
        assert pins[need.name.lower()] in need.specifier, f"requirements.txt breaks {need}"
        assert version(need.name) in need.specifier, f"The installed version breaks {need}"


def test_lsoda_runs_in_many_threads_at_once():
    rates, interval = np.linspace(0.01, 0.05, 16), sys.getswitchinterval()
    exact = [expm(50 * np.array([[-1e6, 5e5], [1e6, -5e5 - k]]))[:, 0] for k in rates]
    sys.setswitchinterval(1e-5)
    try:
        runs = sl.sweep(STIFF, {"k": rates}, {"A": 1}, [0, 50], workers=4)
        with ThreadPoolExecutor(4) as pool:
            tables = list(pool.map(lambda k: sl.solve(STIFF, {"k": k}, {"A": 1}, [0, 50]), rates))
    finally:
        sys.setswitchinterval(interval)
    np.testing.assert_allclose(runs.values[:, -1], exact, rtol=1e-6)
    np.testing.assert_allclose([table.iloc[-1] for table in tables], exact, rtol=1e-6)


def test_a_failing_lsoda_prints_nothing():
    # In a process of its own, since compiled code may hold its output until the end.
    code = (
        "import seirlib as sl\n"
        "try: sl.solve(sl.Model([sl.Flow(None, 'X', 'X^2')]), {}, {'X': 1}, [0, 5])\n"
        "except sl.IntegrationError: print('failed')"
    )
    run = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert (run.stdout, run.stderr) == ("failed\n", ""), "LSODA's messages would corrupt --json"


def test_numba_can_do_without_reference_counts():
    from seirlib.simulation.kernels.rates import _INLINE, _OPTIONS

    def allocate():
        return np.ones(1)[0]

    assert numba.njit(allocate)() == 1
    try:
        assert numba.njit(**_OPTIONS)(lambda x: x[0])(np.ones(1)) == 1
        numba.njit(**_OPTIONS)(allocate)()
    except numba.TypingError:
        pass  # an array cannot be made without the counts, so they are off
    except (KeyError, NameError) as error:
        pytest.fail(f"numba refuses a private option of kernels/rates.py: {error}")
    else:
        pytest.fail("numba's `_nrt` no longer turns its counts off: see kernels/rates.py")
    helper = numba.njit(**_OPTIONS | _INLINE)(lambda x: x + 1)
    assert numba.njit(lambda x: helper(x))(1) == 2


def test_kernels_run_where_no_cache_can_be_written(tmp_path):
    # A file in place of each folder stops even an administrator, whom permissions would not.
    ignore = shutil.ignore_patterns("__pycache__")
    shutil.copytree(ROOT / "seirlib", tmp_path / "seirlib", ignore=ignore)
    for blocked in ("seirlib/simulation/kernels/__pycache__", "home"):
        (tmp_path / blocked).touch()
    homes = ["HOME", "XDG_CACHE_HOME", "LOCALAPPDATA", "NUMBA_CACHE_DIR"]
    code = (
        "import seirlib as sl\n"
        "from seirlib.simulation.kernels import network, runge_kutta, switching, well_mixed\n"
        "runs = sl.sweep(sl.Model([sl.Flow('I', None, 'I')]), {}, {'I': 1}, [0, 1])\n"
        "print(runs['I'][0, 1], runge_kutta.solve_sets.stats.cache_path)"
    )
    environment = os.environ | dict.fromkeys(homes, str(tmp_path / "home"))
    run = subprocess.run(
        [sys.executable, "-c", code], cwd=tmp_path, env=environment, capture_output=True, text=True
    )
    assert not run.stderr
    value, cache = run.stdout.split()
    assert float(value) == pytest.approx(np.exp(-1)) and cache == "None"


def test_jupyter_book_takes_the_arguments_that_we_give_it():
    from jupyter_book.config import get_final_config

    ours = {"user_yaml", "cli_config", "sourcedir"}
    missing = ours - inspect.signature(get_final_config).parameters.keys()
    assert not missing, "jupyter-book's get_final_config has changed: see course/building.py"


def test_myst_nb_asks_one_client_for_all_its_outputs():
    from myst_nb import sphinx_
    from myst_nb.core.execute.base import NotebookClientBase
    from myst_nb.core.read import create_nb_reader

    cause = "myst-nb gets its outputs in another way: see course/execution/replay.py"
    assert "create_client" in sphinx_.Parser.parse.__code__.co_names, cause
    assert [*inspect.signature(sphinx_.create_client).parameters][:4] == [
        "notebook", "source", "nb_config", "logger",
    ], cause  # fmt: skip
    assert [*inspect.signature(create_nb_reader).parameters] == [
        "path", "md_config", "nb_config", "content",
    ], cause  # fmt: skip
    ours = {"start_client", "close_client", "code_cell_outputs", "eval_variable"}
    assert ours <= vars(NotebookClientBase).keys(), cause
    assert "self._kwargs = kwargs" in inspect.getsource(NotebookClientBase), cause


def test_the_kernel_and_its_client_have_the_parts_that_we_use():
    import atexit

    from ipykernel.control import ControlThread
    from ipykernel.kernelapp import IPKernelApp
    from IPython.core.displayhook import DisplayHook
    from nbclient import NotebookClient

    assert callable(IPKernelApp.log_connection_info), "See course/execution/inside.py"
    assert callable(ControlThread.stop), "See course/execution/inside.py"
    assert callable(atexit._run_exitfuncs), "See course/execution/inside.py"
    ours = {"process_message", "reset_execution_trackers", "set_widgets_metadata"}
    assert ours <= vars(NotebookClient).keys(), "See course/execution/kernel.py"
    assert {"quiet", "exec_result"} <= vars(DisplayHook).keys(), "See course/execution/inside.py"


def test_sphinx_writes_the_set_of_pages_that_it_has_prepared():
    from sphinx.builders import Builder

    _, _, after = inspect.getsource(Builder.write).partition("self.prepare_writing(docnames)")
    assert "sorted(docnames)" in after, "Sphinx picks its pages in another way: see one_page.py"


def test_sphinx_cuts_the_pages_into_runs_as_we_expect():
    from sphinx.builders import Builder
    from sphinx.util.parallel import make_chunks

    cause = "Sphinx shares out its pages in another way: see _share_out in course/sphinx.py"
    assert make_chunks(list("abcdef"), 2) == [list("abc"), list("def")], cause
    assert "make_chunks(docnames, nproc)" in inspect.getsource(Builder), cause
    assert "parallel_read_safe" in inspect.getsource(sys.modules["sphinx.extension"]), cause


def test_sphinx_proof_still_merges_its_theorems_by_itself():
    import sphinx_proof
    from sphinx_proof.domain import ProofDomain

    cause = "sphinx-proof keeps its theorems in another way: see MergingProofDomain"
    assert not ProofDomain.initial_data and "merge_domaindata" not in vars(ProofDomain), cause
    assert "env-merge-info" in inspect.getsource(sphinx_proof.setup), cause
