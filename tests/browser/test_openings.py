"""Every chapter opens lightly, with a question and something to play with in two screens."""

import re
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect
from snapshot import ROOT

from seirlib.teaching.contents import pages

SCREEN = {"width": 1280, "height": 800}
LIMIT = 2 * SCREEN["height"]
CHAPTERS = [page for page in pages(ROOT) if page.startswith("chapters/")]
WIDGETS = "article :is(.seir-explorer, .seir-guess, .seir-outbreak)"
# The lower edge of each paragraph of prose that asks something. A widget's own words do not count.
QUESTIONS = """() => [...document.querySelectorAll("article h1 ~ p")]
  .filter((p) => p.textContent.includes("?"))
  .map((p) => p.getBoundingClientRect().bottom + scrollY)"""
CURVES = """(widget) => [...widget.querySelectorAll("polyline")]
  .map((line) => line.getAttribute("points")).join()"""


def move_a_slider(tab, widget):
    tab.wait_for_function(CURVES, arg=widget.element_handle())
    slider, before = widget.get_by_role("slider").first, widget.evaluate(CURVES)
    at_the_bottom = float(slider.input_value()) == float(slider.get_attribute("min"))
    slider.press("End" if at_the_bottom else "Home")
    tab.wait_for_function(
        f"([widget, before]) => ({CURVES})(widget) !== before",
        arg=[widget.element_handle(), before],
    )


def draw_a_guess(tab, widget):
    chart, answer = widget.get_by_role("application"), widget.locator("polyline.seir-answer")
    expect(answer).to_be_hidden()
    box = chart.bounding_box()
    for along in (0.6, 0.9):
        chart.click(position={"x": along * box["width"], "y": box["height"] / 2})
    expect(chart.locator(".seir-pen")).to_have_attribute("points", re.compile(r"\d"))
    widget.get_by_role("button", name="Show the answer").click()
    expect(answer).to_be_visible()
    expect(widget.locator(".seir-why")).to_contain_text(re.compile(r"\w"))


def run_outbreaks(tab, widget):
    tally = widget.locator(".seir-tally")
    expect(tally).not_to_contain_text("20")
    widget.get_by_role("button", name="Run 20").click()
    expect(tally).to_contain_text("20")


PLAY = {"seir-explorer": move_a_slider, "seir-guess": draw_a_guess, "seir-outbreak": run_outbreaks}


@pytest.mark.parametrize("page", CHAPTERS)
def test_a_chapter_opens_under_two_megabytes_with_a_question_and_a_control(tab, course, page):
    asked = set()
    tab.on("request", lambda request: asked.add(request.url))
    open_chapter(tab, page)
    tab.evaluate("document.fonts.ready")
    files = [course / "_build/html" / urlsplit(url).path[1:] for url in asked if "http" in url[:4]]
    assert 500_000 < sum(file.stat().st_size for file in files if file.is_file()) < 2_000_000
    read_and_play(tab)


def open_chapter(tab, page):
    tab.set_viewport_size(SCREEN)
    tab.goto(f"/{page}.html")
    tab.wait_for_selector("body.fitted")


def read_and_play(tab):
    assert any(bottom <= LIMIT for bottom in tab.evaluate(QUESTIONS))

    widget = tab.locator(WIDGETS).first
    box = widget.bounding_box()
    assert box["y"] < SCREEN["height"], "The widget should start on the first screen."
    assert box["y"] + box["height"] <= LIMIT
    (kind,) = PLAY.keys() & widget.get_attribute("class").split()
    PLAY[kind](tab, widget)
