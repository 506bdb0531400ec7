"""Pages are run in real kernels, with no Sphinx: what runs again, and what a failure says."""

import json
import os
import py_compile

import pytest
from markdown_it.renderer import RendererHTML
from myst_nb.core.config import NbParserConfig
from myst_nb.core.read import read_myst_markdown_notebook
from myst_parser.config.main import MdParserConfig
from myst_parser.parsers.mdit import create_md_parser

from seirlib.teaching.course.execution import inputs, kernel, schedule
from seirlib.teaching.course.execution.kernel import Kernel, PageFailed
from seirlib.teaching.course.execution.runs import Runs
from seirlib.teaching.course.execution.schedule import Schedule, in_order
from seirlib.teaching.course.execution.steps import Script, Step, steps_of

PARSER = create_md_parser(MdParserConfig(enable_extensions={"colon_fence"}), RendererHTML)
CONFIG = NbParserConfig(eval_name_regex=".*", output_stderr="error")


def cell(code, tags=""):
    return "```{code-cell}\n" + (f":tags: [{tags}]\n" if tags else "") + f"{code}\n```\n\n"


def write(course, name, text):
    (course / name).parent.mkdir(parents=True, exist_ok=True)
    (course / name).write_text(text)


def script(course, name, text, timeout=60):
    write(course, f"chapters/{name}.md", text)
    file = course / f"chapters/{name}.md"
    notebook = read_myst_markdown_notebook(text, add_source_map=True)
    return Script(f"chapters/{name}", file, steps_of(notebook, file, PARSER, CONFIG), timeout)


def update(course, *scripts):
    return Schedule(course, Runs(course / "_build/runs"), list(scripts)).update()


def shown(run):
    outputs = [output for done in run.cells for output in done["outputs"]]
    return [out.get("text", "").strip() or out["data"]["text/plain"] for out in outputs]


@pytest.fixture(autouse=True)
def own_environment(monkeypatch):
    for name in ("MPLBACKEND", "PYDEVD_DISABLE_FILE_VALIDATION"):  # a build sets these
        monkeypatch.setenv(name, "")
        monkeypatch.delenv(name)
    # seirlib is taken as it was at the start, and `surroundings` has a test of its own.
    monkeypatch.setattr("seirlib.teaching.course.execution.runs.surroundings", lambda: "the same")


@pytest.mark.parametrize(
    "prose, wanted",
    [
        ("{eval}`a` and **{eval}`b +\n1`**", ["a", "b + 1"]),
        ("| x |\n| - |\n| {eval}`a` |", ["a"]),
        ("````{note} On {eval}`a`\n:::{tip}\n{eval}`b`\n:::\n````", ["a", "b"]),
        ("```{eval} a\n```\n\n```{eval:figure} b\nOf {eval}`c`\n```", ["a", "b", "c"]),
        ("`` {eval}`a` ``\n\n```md\n{eval}`b`\n```\n\n% {eval}`c`", []),
        ("```{code-block} md\n{eval}`a`\n```\n\n<!-- {eval}`b` -->", []),
        ("```{include} part.txt\n```", ["included"]),
    ],
)
def test_the_expressions_in_prose(tmp_path, prose, wanted):
    write(tmp_path, "chapters/part.txt", "{eval}`included`\n\n```{include} part.txt\n```")
    assert [step.code for step in script(tmp_path, "a", prose).steps] == wanted


def test_only_code_counts_as_a_change(tmp_path):
    def steps(text):
        return script(tmp_path, "a", text).steps

    first = steps(cell("x = 1") + "Is {eval}`x`.\n\n" + cell("x = 2"))
    assert first == steps("# New\n\n" + cell("x = 1", "hide-input") + "{eval}`x`\n" + cell("x = 2"))
    assert first != steps(cell("x = 1") + cell("x = 2") + "Is {eval}`x`.")
    assert first != steps(cell("x = 1") + "Is {eval}`-x`.\n\n" + cell("x = 2"))
    assert first != steps(cell("x = 1", "skip-execution") + "{eval}`x`\n" + cell("x = 2"))


READER = """import os, pathlib, sqlite3
from pack import used
try:
    import optional
except ImportError:
    pass
pathlib.Path("ran.log").open("a").write("!")
print(used.X, open("table.csv").read(), open("../book/stored/x.ipynb").read())
pathlib.Path("perhaps" + ".txt").is_file(), os.listdir("many"), os.environ.get("OUR_SETTING")
opened_by_a_library = "model.xml"
"""
FILES = {
    "chapters/pack/__init__.py": "",
    "chapters/pack/used.py": "X = 1",
    "chapters/pack/unused.py": "X = 1",
    "chapters/table.csv": "2",
    "chapters/many/one": "",
    "chapters/model.xml": "",
    "book/stored/x.ipynb": "3",
}


def test_a_run_holds_until_something_that_it_read_changes(tmp_path, monkeypatch):
    for name, text in FILES.items():
        write(tmp_path, name, text)
    page = script(tmp_path, "a", cell(READER))
    run = update(tmp_path, page)["chapters/a"]
    runs = Runs(tmp_path / "_build/runs")
    assert shown(run) == ["1 2 3"] and runs.holds(run)

    matter = ["pack/used.py", "pack/__init__.py", "table.csv", "../book/stored/x.ipynb"]
    matter += ["optional.py", "perhaps.txt", "many/two", "model.xml"]
    for name in [*matter, "pack/unused.py", "b.md", "a.md", "other.py", "ran.log"]:
        file = tmp_path / "chapters" / name
        before = file.read_text() if file.exists() else None
        file.write_text("# changed")
        assert runs.holds(run) == (name not in matter), name
        file.unlink() if before is None else file.write_text(before)
    with monkeypatch.context() as patch:
        patch.setenv("OUR_SETTING", "1")
        assert not runs.holds(run)
    assert shown(update(tmp_path, page)["chapters/a"]) == ["1 2 3"]
    assert (tmp_path / "chapters/ran.log").read_text() == "!"

    # Python's own bytecode would miss a change that keeps the file's size and time.
    module = tmp_path / "chapters/pack/used.py"
    py_compile.compile(module)
    was = module.stat()
    module.write_text("X = 7")
    os.utime(module, ns=(was.st_atime_ns, was.st_mtime_ns))
    assert shown(update(tmp_path, page)["chapters/a"]) == ["7 2 3"]


def test_seirlib_and_the_packages_are_part_of_every_run(tmp_path, monkeypatch):
    write(tmp_path, "seirlib/model/ode.py", "a = 1")
    (tmp_path / "site/numpy-2.0.dist-info").mkdir(parents=True)
    monkeypatch.setattr(inputs, "PACKAGE", tmp_path / "seirlib")
    monkeypatch.syspath_prepend(tmp_path / "site")
    seen = [inputs.surroundings()]
    write(tmp_path, "seirlib/model/__pycache__/ode.pyc", "")
    assert inputs.surroundings() == seen[0]
    write(tmp_path, "seirlib/model/ode.py", "a = 2")
    seen.append(inputs.surroundings())
    (tmp_path / "site/numpy-2.0.dist-info").rename(tmp_path / "site/numpy-2.1.dist-info")
    seen.append(inputs.surroundings())
    monkeypatch.setenv("SEIRLIB_ALLOW_NEGATIVE", "yes")
    assert len({*seen, inputs.surroundings()}) == 4


def test_a_page_that_starts_a_program_depends_on_every_module(tmp_path):
    write(tmp_path, "chapters/tool.py", "print(1)")
    code = "import subprocess, sys\nsubprocess.check_output([sys.executable, '-m', 'tool']).strip()"
    run = update(tmp_path, script(tmp_path, "a", cell(code)))["chapters/a"]
    write(tmp_path, "chapters/tool.py", "print(2)")
    assert shown(run) == ["b'1'"] and not Runs(tmp_path).holds(run)


def test_a_damaged_run_is_no_run(tmp_path):
    page = script(tmp_path, "a", cell("6 * 7"))
    update(tmp_path, page)
    (file,) = (tmp_path / "_build/runs").iterdir()
    good, runs = file.read_bytes(), Runs(file.parent)
    assert runs.last("chapters/a")
    for bad in (b"", good[:-9], good.replace(b"format 1", b"format 2"), b"\xff" * 99):
        file.write_bytes(bad)
        assert runs.last("chapters/a") is None
    file.write_bytes(good.replace(b'"42"', b'"43"'))
    assert shown(update(tmp_path, page)["chapters/a"]) == ["42"]


@pytest.mark.parametrize(
    "body, timeout, said",
    [
        (
            cell("import faulty\n\nfaulty.f()", "hide-input"),
            60,
            ["a.md:11, cell 2:", "faulty.f()", "chapters/faulty.py:2", "ZeroDivisionError"],
        ),
        (cell("y = 1\nif y"), 60, ["a.md:9, cell 2:", "SyntaxError"]),
        ("Text\nand {eval}`x + z`.", 60, ["a.md:8, {eval}`x + z`:", "NameError", "'z'"]),
        ("{eval}`None`", 60, ["a.md:7,", "no value"]),
        (cell("import warnings\nwarnings.warn('take care')"), 60, ["a.md:8,", "take care"]),
        (cell("import time\ntime.sleep(600)"), 4, ["a.md:8, cell 2:", "Timed out after 4 s"]),
        (cell("import os\nos._exit(3)"), 60, ["a.md:8, cell 2:", "died (exit code 3)"]),
        (cell("raise ValueError('long\\n' * 500)"), 60, ["a.md:8,", "ValueError: long"]),
    ],
    ids=["module", "syntax", "eval", "no value", "stderr", "timeout", "death", "long"],
)
def test_a_failure_names_the_page_the_cell_and_the_cause(tmp_path, body, timeout, said):
    write(tmp_path, "chapters/faulty.py", "def f():\n    return 1 / 0")
    with pytest.raises(PageFailed) as failure:
        update(tmp_path, script(tmp_path, "a", "# A\n\n" + cell("x = 1") + body, timeout))
    message = str(failure.value)
    assert [part for part in said if part not in message] == [], message
    assert len(message.splitlines()) <= 7 and "\x1b" not in message
    assert Runs(tmp_path / "_build/runs").last("chapters/a") is None


def test_tags_allow_errors_and_stderr(tmp_path):
    text = cell("1 / 0", "raises-exception") + cell("1 / 0", "skip-execution")
    text += cell("import sys; print(1, file=sys.stderr)", "remove-stderr") + "{eval}`2`"
    run = update(tmp_path, script(tmp_path, "a", text))["chapters/a"]
    kinds = [done["outputs"][0]["output_type"] for done in run.cells]
    assert kinds == ["error", "stream", "execute_result"]


def test_pages_run_at_once_and_a_failure_stops_the_rest(tmp_path, monkeypatch):
    monkeypatch.setattr(schedule, "cores", lambda: 2)
    waits = "import os, time\nopen('began', 'w').write(str(os.getpid()))\ntime.sleep(600)"
    fails = "import os, time\nwhile not os.path.exists('began'): time.sleep(0.1)\n1 / 0"
    with pytest.raises(PageFailed, match="(?s)b.md.*ZeroDivisionError"):
        update(tmp_path, script(tmp_path, "a", cell(waits)), script(tmp_path, "b", cell(fails)))
    assert not kernel.multiprocessing.active_children()


def test_the_longest_pages_go_first_and_the_scorecard_last(tmp_path):
    codes = {"card": "scorecard()", "quick": "1", "new": "1" * 5000, "slow": "1"}
    scripts = [Script(page, tmp_path, [Step(code, True)], None) for page, code in codes.items()]
    order = in_order(scripts, {"card": 90, "quick": 1, "slow": 60})
    assert [one.page for one in order] == ["slow", "new", "quick", "card"]


def test_a_scorecard_takes_a_chapters_verdicts_only_while_they_hold(tmp_path, monkeypatch):
    monkeypatch.setattr(schedule, "cores", lambda: 1)
    write(tmp_path, "_toc.yml", "root: chapters/a\nchapters: [file: chapters/card]")
    write(tmp_path, "chapters/course.toml", 'format = 1\nclaims = "of_{chapter}:paper"')
    claims = "class Paper:\n    _repr_markdown_ = lambda self: self.results\npaper = Paper()"
    write(tmp_path, "chapters/of_a.py", claims)
    write(tmp_path, "chapters/value.csv", "first")
    judge = "from of_a import paper\npaper.results = open('value.csv').read()"
    gather = "from seirlib.teaching.course.execution.inside import known_verdicts as scorecard\n"
    card = script(tmp_path, "card", cell(gather + "print(scorecard('chapters/a'))"))
    done = update(tmp_path, card, script(tmp_path, "a", cell(judge)))
    assert shown(done["chapters/card"]) == ["first"]
    write(tmp_path, "chapters/value.csv", "second")
    assert shown(update(tmp_path, card)["chapters/card"]) == ["None"]


def test_where_local_sockets_cannot_be_had_the_channel_is_encrypted(tmp_path, monkeypatch, capfd):
    """As on Windows, which cannot fork either."""
    monkeypatch.setattr(kernel, "_SOCKET_PATH", 0)
    with open(kernel.connection_file(str(tmp_path))) as file:
        connection = json.load(file)
    assert connection["ip"] == "127.0.0.1" and connection["curve_secretkey"]
    page = script(tmp_path, "a", cell("6 * 7"))
    with Kernel(tmp_path, page, fork=False) as running:
        assert running.run(page.steps[0]).outputs[0].data["text/plain"] == "42"
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("stream", ["stdout", "stderr"])
def test_a_kernel_answers_before_it_tidies_up(tmp_path, monkeypatch, capfd, stream):
    """The thread that answers is held up, as on a busy machine. Its sockets must outlast it."""
    monkeypatch.setattr(kernel, "_END", 60)
    code = f"""
import atexit, sys, threading, time
def note(event):
    with open("events", "a") as file:
        print(event, file=file)
def late(flush=sys.{stream}.flush):
    if threading.current_thread().name == "Control":
        time.sleep(0.3)
        note("answered")
    flush()
sys.{stream}.flush = late
atexit.register(note, "tidied")
"""
    page = script(tmp_path, "a", cell(code))
    with Kernel(tmp_path, page) as running:
        running.run(page.steps[0])
    assert (tmp_path / "chapters/events").read_text().split() == ["answered", "tidied"]
    assert capfd.readouterr() == ("", "")


def test_a_kernel_that_a_cell_has_told_to_quit_ends(tmp_path, capfd):
    page = script(tmp_path, "a", cell("exit()"))
    with Kernel(tmp_path, page) as running:
        running.run(page.steps[0])
        assert kernel.wait([running._process.sentinel], 60)
    assert capfd.readouterr() == ("", "")
