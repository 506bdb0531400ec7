"""The tests of the pages again, in Firefox, which Playwright drives by WebDriver BiDi.

That protocol cannot yet make a PDF, emulate media or complete a tap. So printing and touch are
tested in Chromium alone, and here a tap is a click.
"""

import os
import shutil

import pytest
import test_openings
import test_pages
from playwright.sync_api import Locator
from small_page import patient
from test_front_page import *  # noqa: F403
from test_guess import (  # noqa: F401
    show,
    test_the_keyboard_draws_and_hears_its_place,
    test_what_is_said_of_each_guess,
)
from test_pages import (  # noqa: F401
    test_a_link_lands_on_its_section_though_formulas_change_height,
    test_formulas_are_typeset_as_they_are_reached,
    test_misprints_are_folded_away_until_asked_for,
    test_the_menu_opens_on_a_phone,
    test_the_scorecard_can_show_one_verdict,
)
from test_ticks import *  # noqa: F403
from test_widgets_in_page import (  # noqa: F401
    test_damage_is_reported_and_kept,
    test_wrong_then_right_then_reload,
)


@pytest.fixture(scope="module")
def browser(playwright):
    names = [os.environ.get("FIREFOX", "firefox"), "firefox-esr"]
    if not (program := next(filter(None, map(shutil.which, names)), None)):
        pytest.skip("Firefox is not on the PATH. Install it, or set FIREFOX to its program.")
    with playwright.firefox.launch(
        channel="moz-firefox",
        executable_path=program,
        firefox_user_prefs={"ui.prefersReducedMotion": 1},
    ) as firefox:
        yield firefox


@pytest.fixture(autouse=True)
def taps_are_clicks(monkeypatch):
    monkeypatch.setattr(Locator, "tap", Locator.click)


@pytest.fixture
def tab(browser, site):
    """A fresh tab. Watching its requests is left to Chromium, since here it is very slow."""
    errors = []
    with browser.new_context(base_url=site) as context:
        context.on("weberror", lambda error: errors.append(error.error))
        yield patient(context.new_page())
    assert not errors


@pytest.mark.parametrize("page", ["book/index", "chapters/stability"])
def test_a_page_is_whole_and_accessible(tab, site, course, page):
    test_pages.test_a_page_is_whole_on_a_phone_and_accessible_in_both_themes(
        tab, site, course, page
    )


@pytest.mark.parametrize("page", ["chapters/flows", "chapters/thresholds", "chapters/mleah"])
def test_an_outbreak_an_explorer_and_a_guess_open_their_chapters(tab, page):
    test_openings.open_chapter(tab, page)
    test_openings.read_and_play(tab)


def test_search(tab):
    test_pages.test_a_search_puts_the_chapter_of_that_name_first(tab, "R0", "thresholds")
