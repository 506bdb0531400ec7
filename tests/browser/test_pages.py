import os
import re
import shutil
import subprocess
import sys
from urllib.parse import unquote, urlsplit

import pytest
from axe_playwright_python.sync_playwright import Axe
from snapshot import ROOT

from seirlib.course.commands import init
from seirlib.course.contents import pages

PROSE = """() => {
  const copy = document.querySelector("article.bd-article").cloneNode(true);
  copy.querySelectorAll("pre, code, .sig, script, mjx-container").forEach((node) => node.remove());
  return copy.textContent;
}"""


def settle(tab):
    tab.evaluate("globalThis.MathJax?.startup?.promise?.then(() => MathJax.typesetPromise([]))")


@pytest.mark.parametrize("page", pages(ROOT))
def test_a_page_is_whole(tab, site, course, page):
    tab.set_viewport_size({"width": 360, "height": 740})
    tab.goto(f"/{page}.html")
    settle(tab)
    tab.evaluate(
        "document.querySelectorAll('.seir-help').forEach(b => { while (!b.hidden) b.click() })"
    )
    tab.wait_for_function(f"!/\\\\[(\\[]/.test(({PROSE})())")

    assert tab.locator("mjx-merror, mjx-mtext[style*='red']").count() == 0
    assert not re.findall(
        r".{0,30}(?:\\[a-zA-Z(\[]|\$|\{eval\}|np\.float|\*\*).{0,30}", tab.evaluate(PROSE)
    )
    assert tab.evaluate("document.documentElement.scrollWidth <= innerWidth")
    for alt, width in tab.eval_on_selector_all(
        "article img", "x => x.map(i => [i.alt, i.naturalWidth])"
    ):
        assert width and len(alt) > 20 and "_images" not in alt

    for link in set(tab.eval_on_selector_all("a[href]", "links => links.map(a => a.href)")):
        if link.startswith(site):
            parts = urlsplit(link)
            text = (course / "_build/html" / parts.path[1:]).read_text("utf-8")
            assert not parts.fragment or f'id="{unquote(parts.fragment)}"' in text, link


@pytest.mark.parametrize("page", pages(ROOT))
def test_axe_finds_no_serious_violation_in_our_content(tab, page):
    tab.set_viewport_size({"width": 700, "height": 900})
    # Colours are the same on every page, so the two themes take turns.
    tab.emulate_media(color_scheme=("light", "dark")[pages(ROOT).index(page) % 2])
    tab.goto(f"/{page}.html")
    settle(tab)
    tab.wait_for_timeout(300)
    # MathJax's glyphs are thousands of elements, and not ours.
    ours = {"include": ["article.bd-article"], "exclude": ["mjx-container > *"]}
    found = (
        Axe()
        .run(tab, context=ours, options={"resultTypes": ["violations"], "preload": False})
        .response
    )
    serious = [v for v in found["violations"] if v["impact"] in ("serious", "critical")]
    assert not [
        (v["id"], len(v["nodes"]), v["nodes"][0]["html"][:200], v["nodes"][0]["failureSummary"])
        for v in serious
    ]


def test_without_data_a_data_page_is_whole_and_says_so(course, tab, site, tmp_path):
    """Compared with the same page in the main build, which ran it if the data are here."""
    data_pages = [page for page in pages(ROOT) if page.endswith("-data") and "chapters" in page]
    init(tmp_path)
    listed = "".join(f"- file: {page}\n" for page in [*data_pages, "book/bibliography"])
    (tmp_path / "_toc.yml").write_text(
        f"format: jb-book\nroot: book/case-data\nchapters:\n{listed}"
    )
    with (tmp_path / "_config.yml").open("a") as config:
        config.write("    suppress_warnings: [myst.xref_missing, ref.doc, ref.ref]\n")
    bare = os.environ | {"SEIRLIB_DATA": "", "SEIRLIB_CACHE": str(tmp_path / "empty")}
    subprocess.run([sys.executable, "-m", "seirlib", "build", tmp_path], env=bare, check=True)
    shutil.copytree(tmp_path / "_build/html", course / "_build/html/bare", dirs_exist_ok=True)
    for page in data_pages:
        seen = []
        for prefix in ("", "/bare"):
            tab.goto(f"{prefix}/{page}.html")
            settle(tab)
            parts = ("img", ".seir-exercise", ".seir-explorer", ".verdict")
            seen.append([tab.locator(f".cell_output {part}").count() for part in parts])
        assert seen[0] == seen[1] and all(seen[1])
        prose = tab.evaluate(PROSE)
        assert "This page was not re-run" in prose and not re.findall(r"\$|\{eval\}|:::|&#", prose)


@pytest.mark.parametrize("page", ["index.html", "genindex.html", "search.html?q=quarantine"])
def test_the_generated_pages_work(tab, page):
    tab.goto(f"/{page}")
    tab.locator("main a[href*='.html']:visible").first.wait_for()
    assert "Checking Epidemic Models" in tab.title()


def test_the_menu_opens_on_a_phone(tab):
    tab.set_viewport_size({"width": 360, "height": 740})
    tab.goto("/book/index.html")
    tab.locator("button.primary-toggle:visible").first.tap()
    tab.locator(".bd-sidenav a[href*='mahto-dey']").tap()
    tab.wait_for_url("**/mahto-dey.html")
    assert "Mahto and Dey" in tab.locator("article h1").inner_text()
