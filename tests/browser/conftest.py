"""The book under test is built as a user's is: from a wheel, outside the checkout."""

import os
import shutil
import subprocess
import sys
import threading
from contextlib import suppress
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest
from filelock import FileLock
from playwright.sync_api import expect, sync_playwright
from small_page import patient
from snapshot import ROOT

from seirlib.teaching.course.sphinx import SCRIPTS, STATIC

expect.set_options(timeout=30_000)


@pytest.fixture(scope="session")
def playwright():
    with sync_playwright() as running:
        yield running


@pytest.fixture(scope="session")
def browser(playwright):
    # The headless shell is Chromium with no window around it, and opens a tab a second sooner.
    first = os.environ.get("CHROMIUM", "chromium-headless-shell")
    names = [first, "chromium", "chromium-browser", "google-chrome"]
    if not (program := next(filter(None, map(shutil.which, names)), None)):
        pytest.skip("Chromium is not on the PATH. Install it, or set CHROMIUM to its program.")
    return playwright.chromium.launch(executable_path=program)


@pytest.fixture(scope="session")
def course(tmp_path_factory, worker_id):
    if built := os.environ.get("SEIRLIB_BUILT"):  # saves minutes while working on these tests
        return Path(built).resolve()
    base = tmp_path_factory.getbasetemp()
    folder = (base if worker_id == "master" else base.parent) / "installed"
    folder.mkdir(exist_ok=True)
    environment = os.environ | {"PYTHONPATH": str(folder / "site")}
    del environment["SEIRLIB_STATIC"]

    def run(*arguments):
        command = [sys.executable, *map(str, arguments)]
        result = subprocess.run(
            command, cwd=folder, env=environment, capture_output=True, text=True
        )
        assert result.returncode == 0, result.stdout + result.stderr
        return result.stdout

    with FileLock(folder / "lock"):
        if not (folder / "built").exists():
            run(
                "-m", "build", "--no-isolation", "--outdir", "dist", ROOT
            )  # an sdist, then its wheel
            shutil.unpack_archive(next(folder.glob("dist/*.whl")), folder / "site", "zip")
            run("-m", "compileall", "-q", "site/seirlib")  # as pip does
            assert str(folder) in run("-c", "import seirlib; print(seirlib.__file__)")
            run("-m", "seirlib", "init", "course")
            run("-m", "seirlib", "build", "course")
            (folder / "built").touch()
    return folder / "course"


class Quiet(SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass

    def handle(self):
        with suppress(ConnectionError):  # a tab has closed while it was loading
            super().handle()


@pytest.fixture(scope="session")
def site(course):
    handler = partial(Quiet, directory=course / "_build/html")
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


@pytest.fixture
def tab(browser, site):
    """A fresh tab. A script error, a failed request or a request to the outside fails the test."""
    problems = []

    def route(request):
        if request.request.url.startswith(site):
            return request.continue_()
        problems.append(f"outside request: {request.request.url}")
        return request.abort()

    context = browser.new_context(base_url=site, has_touch=True)
    context.route("**/*", route)
    context.on("weberror", lambda error: problems.append(f"script error: {error.error}"))
    context.on("response", lambda r: r.status < 400 or problems.append(f"{r.status}: {r.url}"))
    yield patient(context.new_page())
    context.close()
    assert not problems


@pytest.fixture(scope="session")
def scripts(browser):
    """A blank page with the widgets' scripts loaded."""
    page = browser.new_page()
    for name in SCRIPTS:
        page.add_script_tag(path=STATIC / f"seirlib-{name}.js")
    return page
