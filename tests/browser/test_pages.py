import os
import re
import shutil
import subprocess
import sys
from io import BytesIO
from itertools import pairwise
from urllib.parse import unquote, urlsplit

import numpy as np
import pytest
from axe_playwright_python.sync_playwright import Axe
from fontTools.ttLib import TTFont
from PIL import Image
from playwright.sync_api import expect
from snapshot import ROOT

from seirlib.display.verdicts import COLUMNS
from seirlib.teaching.contents import load_papers, pages
from seirlib.teaching.course.commands import init

PROSE = """() => {
  const copy = document.querySelector("article.bd-article").cloneNode(true);
  copy.querySelectorAll("pre, code, .sig, script, mjx-container").forEach((node) => node.remove());
  return copy.textContent;
}"""
CUT_OFF = """() => [...document.querySelectorAll(
  ".bd-article :is(.pst-scrollable-table-container, div.math > mjx-container)")]
  .filter((box) => box.scrollWidth > box.clientWidth + 3).map((box) => box.textContent)"""
NOTHING_IN_VIEW_WAITS = """() => ![...document.querySelectorAll("article .math.waiting")]
  .filter((box) => box.checkVisibility()).map((box) => box.getBoundingClientRect())
  .some((box) => box.bottom > 0 && box.top < innerHeight)"""
# Coloured code is half of a page's elements. A token looks like any with the same line of parents.
DROP_REPEATED_TOKENS = """() => {
  const seen = new Set();
  const look = (node) => node.matches("article") ? "" :
    [look(node.parentNode), node.tagName, node.className, node.style.cssText, node.open].join();
  for (const token of document.querySelectorAll("article pre span:not(:has(*))")) {
    const kind = look(token) + /\\w/.test(token.textContent);
    if (seen.has(kind)) token.remove();
    seen.add(kind);
  }
}"""
# Contrast takes axe a millisecond for each element, so it is given one piece of text of each look.
ONE_OF_EACH_LOOK = """() => {
  const PARTS = ["color", "background", "opacity", "font", "textShadow", "position", "filter"];
  const [looks, numbers, seen] = [new Map(), new Map(), new Set()];
  const look = (node) => {
    if (!looks.has(node)) {
      const style = getComputedStyle(node);
      const own = [node.tagName, node.className, node.disabled, PARTS.map((part) => style[part])];
      const text = [node.parentElement && look(node.parentElement), ...own].join();
      if (!numbers.has(text)) numbers.set(text, numbers.size);
      looks.set(node, numbers.get(text));
    }
    return looks.get(node);
  };
  for (const node of document.querySelectorAll("article *")) {
    const text = [...node.childNodes].map((child) => child.wholeText ?? "").join("").trim();
    const kind = [look(node), node.checkVisibility(), /\\w/.test(text), Math.min(text.length, 2)];
    node.toggleAttribute("data-sample", !seen.has(kind.join()));
    seen.add(kind.join());
  }
  axe.configure({ rules: [{ id: "color-contrast", selector: "[data-sample]" }] });
}"""
SERIOUS = """async (options) => (await axe.run("article.bd-article", options)).violations
  .filter((v) => ["serious", "critical"].includes(v.impact))
  .map((v) => [v.id, v.nodes.length, v.nodes[0].html.slice(0, 200), v.nodes[0].failureSummary])"""
PHONE = {"width": 360, "height": 740}


def settle(tab):
    tab.wait_for_selector("body.fitted")


def serious_violations(tab, **options):
    if not tab.evaluate("'axe' in window"):
        tab.evaluate(Axe().axe_script)
    tab.evaluate(ONE_OF_EACH_LOOK)
    return tab.evaluate(SERIOUS, options | {"resultTypes": ["violations"], "preload": False})


@pytest.mark.parametrize("page", pages(ROOT))
def test_a_page_is_whole_on_a_phone_and_accessible_in_both_themes(tab, site, course, page):
    tab.set_viewport_size(PHONE)
    tab.goto(f"/{page}.html?typeset=all")
    settle(tab)
    assert not tab.evaluate(CUT_OFF)
    tab.evaluate(
        "document.querySelectorAll('.seir-help').forEach(b => { while (!b.hidden) b.click() })"
    )
    tab.wait_for_function(f"!/\\\\[(\\[]/.test(({PROSE})())")

    assert tab.locator("mjx-merror, mjx-mtext[style*='red']").count() == 0
    assert not re.findall(
        r".{0,30}(?:\\[a-zA-Z(\[]|\$|\{eval\}|np\.float|\*\*(?!\w+ –)).{0,30}", tab.evaluate(PROSE)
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

    # MathJax's glyphs are thousands of elements, and not ours.
    tab.evaluate("document.querySelectorAll('mjx-container').forEach(m => m.replaceChildren('x'))")
    tab.evaluate(DROP_REPEATED_TOKENS)
    assert not serious_violations(tab)
    tab.evaluate("document.documentElement.dataset.theme = 'dark'")
    assert not serious_violations(tab, runOnly=["color-contrast", "link-in-text-block"])


@pytest.mark.parametrize(
    "fault",
    [
        "tr:last-child code { color: #ccc !important }",
        "tr:last-child td { background: #444 !important }",
        "section:last-child > p:last-of-type { opacity: 0.2 }",
    ],
)
def test_the_sample_finds_faint_text_among_many_of_its_kind(tab, fault):
    tab.goto("/book/grading.html?typeset=all")
    settle(tab)
    tab.add_style_tag(content=f"html .bd-article {fault}")
    assert serious_violations(tab, runOnly=["color-contrast"])


def test_a_name_in_a_narrow_table_is_not_broken(tab):
    tab.set_viewport_size(PHONE)
    tab.goto("/book/performance.html?typeset=all")
    settle(tab)
    lines = "(names) => names.map((name) => name.getClientRects().length)"
    assert set(tab.locator("article td code .pre").evaluate_all(lines)) == {1}


def test_a_chapter_prints_in_dark_ink_with_nothing_cut_off(tab):
    tab.emulate_media(color_scheme="dark")
    tab.goto("/chapters/mleah.html")
    settle(tab)
    ink = "getComputedStyle(document.querySelector('h2 + p')).color.match(/\\d+/g).map(Number)"
    tab.evaluate(f"addEventListener('beforeprint', () => globalThis.printed = {ink})")
    assert tab.locator(".math.waiting").count()
    count = "globalThis.left = document.querySelectorAll('.math:not(:has(mjx-container))').length"
    tab.evaluate(f"addEventListener('beforeprint', () => {count})")
    assert tab.pdf(format="A4").startswith(b"%PDF")
    assert tab.evaluate("left") == 0 and not tab.locator("article img[loading=lazy]").count()
    assert max(tab.evaluate("printed")) < 80 and min(tab.evaluate(ink)) > 180

    tab.emulate_media(media="print")
    tab.set_viewport_size({"width": 700, "height": 1000})  # A4, less its margins
    assert not tab.evaluate(CUT_OFF)
    assert not tab.locator(".seir-buttons:visible, .bd-sidebar-primary:visible").count()


def test_the_scorecard_can_show_one_verdict(tab):
    tab.goto("/book/scorecard.html")
    settle(tab)
    corrected = tab.locator(".verdict.corrected:visible").count()
    assert corrected < tab.locator(".verdict:visible").count()
    for verdict in ("Show reproduced", "Show not reproducible"):
        tab.get_by_label(verdict).uncheck()
    assert 0 < corrected == tab.locator(".verdict:visible").count()


def test_misprints_are_folded_away_until_asked_for(tab):
    tab.goto("/book/scorecard.html")
    settle(tab)
    misprints = tab.locator(".verdict.corrected:not(.our-copy) + .misprint:visible")
    assert not misprints.count() and not tab.locator(".our-copy:visible").count()
    tab.locator("summary", has_text="Misprints").first.click()
    assert misprints.count()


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
    bare = os.environ | {"SEIRLIB_DATA": "", "SEIRLIB_SBML": ""}
    bare["SEIRLIB_CACHE"] = str(tmp_path / "empty")
    subprocess.run([sys.executable, "-m", "seirlib", "build", tmp_path], env=bare, check=True)
    shutil.copytree(tmp_path / "_build/html", course / "_build/html/bare", dirs_exist_ok=True)
    for page in data_pages:
        seen = []
        for prefix in ("", "/bare"):
            tab.goto(f"{prefix}/{page}.html")
            settle(tab)
            parts = ("img", ".seir-exercise", ".seir-explorer", ".verdict")
            seen.append([tab.locator(f".cell_output {part}").count() for part in parts])
        assert seen[0] == seen[1] and all(seen[1][:3])
        assert seen[1][3] or page not in load_papers(ROOT)
        prose = tab.evaluate(PROSE)
        assert "This page was not re-run" in prose and not re.findall(r"\$|\{eval\}|:::|&#", prose)


@pytest.mark.parametrize("page", ["index.html", "genindex.html", "search.html?q=quarantine"])
def test_the_generated_pages_work(tab, page):
    tab.goto(f"/{page}")
    tab.locator("main a[href*='.html']:visible").first.wait_for()
    assert "Checking Epidemic Models" in tab.title()


def test_the_menu_opens_on_a_phone(tab):
    tab.set_viewport_size(PHONE)
    tab.goto("/book/index.html")
    tab.locator("button.primary-toggle:visible").first.tap()
    tab.locator(".bd-sidenav a[href*='mahto-dey']").tap()
    tab.wait_for_url("**/mahto-dey.html")
    assert "Mahto and Dey" in tab.locator("article h1").inner_text()


@pytest.mark.parametrize("width", [360, 1280])
def test_headings_descend_and_folded_code_is_small_print(tab, width):
    tab.set_viewport_size({"width": width, "height": 800})
    tab.goto("/chapters/mleah.html")
    font = """(node) => ["fontSize", "fontWeight"].map((name) =>
      parseFloat(getComputedStyle(node)[name]))"""
    parts = ("h1", "h2", "h3", "h2 + p", "details.hide p.collapsed")
    fonts = [tab.locator(f"article.bd-article {part}").first.evaluate(font) for part in parts]
    for (size, weight), (next_size, next_weight) in pairwise(fonts):
        assert size > next_size and weight >= next_weight
    fold = tab.locator("details.hide").first
    fold.locator("summary").press("Enter")
    expect(fold.locator("pre")).to_be_visible()


def test_a_dark_phone_has_dark_figures_wrapped_code_and_labelled_verdicts(tab):
    tab.set_viewport_size(PHONE)
    tab.emulate_media(color_scheme="dark")
    tab.goto("/chapters/mleah.html?typeset=all")
    settle(tab)
    figure = Image.open(BytesIO(tab.locator(".cell_output img:visible").first.screenshot()))
    assert np.median(figure.convert("L")) < 60
    scrolls = "(boxes) => boxes.map((box) => box.scrollWidth > box.clientWidth + 3)"
    assert set(tab.locator(".cell_input pre:visible").evaluate_all(scrolls)) == {False}
    stops = tab.locator(":is(mjx-container, span.math)[tabindex='0']")
    assert all(stops.evaluate_all(scrolls)) and tab.locator("mjx-container").count() > 100
    card = tab.locator("tr:has(.verdict)").first.locator("td")
    labels = card.evaluate_all("x => x.map((td) => getComputedStyle(td, '::before').content)")
    assert labels == [f'"{column}"' for column in COLUMNS]


@pytest.mark.parametrize(
    ("query", "page"),
    [("R0", "thresholds"), ("r₀", "thresholds"), ("R_0", "thresholds"), ("Mleah", "mleah")],
)
def test_a_search_puts_the_chapter_of_that_name_first(tab, query, page):
    tab.goto(f"/search.html?q={query}")
    first = tab.locator("#search-results li a").first
    expect(first).to_have_attribute("href", f"chapters/{page}.html")


def test_formulas_are_typeset_as_they_are_reached(tab):
    tab.set_viewport_size(PHONE)
    tab.goto("/chapters/mleah.html")
    settle(tab)
    last = tab.locator("article section > p > .math").last
    assert not last.locator("mjx-container").count()
    assert tab.evaluate("document.documentElement.scrollWidth <= innerWidth")
    last.evaluate("(formula) => formula.scrollIntoView()")
    expect(last.locator("mjx-container")).to_be_in_viewport()
    assert last.locator("mjx-assistive-mml").count() == 1


@pytest.mark.parametrize("width", [360, 1280])
def test_a_link_lands_on_its_section_though_formulas_change_height(tab, width):
    tab.set_viewport_size({"width": width, "height": 800})
    tab.goto("/chapters/mleah.html")
    sections = tab.eval_on_selector_all("article section > section", "x => x.map((s) => s.id)")
    tab.goto("about:blank")
    for name in sections[-3:0:-3]:  # the first opens the page, and the rest move within it
        tab.goto(f"/chapters/mleah.html#{name}")
        settle(tab)
        tab.wait_for_function(NOTHING_IN_VIEW_WAITS)
        assert -2 <= tab.locator(f"[id='{name}']").bounding_box()["y"] < 150, name


@pytest.mark.parametrize("anchor", ["thresholds-lyapunov", "at-the-endemic-equilibrium"])
def test_a_released_link_finds_its_section_in_the_chapter_on_stability(tab, anchor):
    tab.goto(f"/chapters/thresholds.html#{anchor}", wait_until="commit")
    tab.wait_for_url(f"**/stability.html#{anchor}")
    assert tab.locator(f"#{anchor}").count() == 1


def test_a_chapter_can_be_read_to_its_end_though_mathjax_never_comes(tab):
    tab.route("**/mathjax/startup.js", lambda request: None)
    tab.goto("/chapters/thresholds.html", wait_until="domcontentloaded")
    expect(tab.locator("article math[data-tex]").first).to_be_visible()
    expect(tab.locator("article h2").last).to_be_visible()


def test_every_icon_is_drawn_from_the_cut_font(tab, course):
    tab.goto("/chapters/mleah.html")
    drawn = """(icons) => icons.map((icon) => getComputedStyle(icon, "::before").content)"""
    icons = tab.locator(".fa-solid, .fas").evaluate_all(drawn)
    font = TTFont(course / "_build/html/_static/styles/seirlib-icons.woff")
    assert icons and {ord(icon[1]) for icon in icons} <= font.getBestCmap().keys()
    tab.wait_for_function(
        "[...document.fonts].some((f) => f.family.includes('Awesome') && f.status === 'loaded')"
    )
