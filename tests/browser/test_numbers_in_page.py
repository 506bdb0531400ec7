"""A paper's numbers on a phone: each can be seen whole, and a link to one lights it up."""

import pytest
from playwright.sync_api import expect

HIDDEN_TAGS = """() => [...document.querySelectorAll(".paper-version > .math")].flatMap((box) => {
  const tags = [...box.querySelectorAll("mjx-math mjx-mtext")];
  const edge = Math.min(box.getBoundingClientRect().right, innerWidth) + 1;
  const cut = tags.some((tag) => tag.getBoundingClientRect().right > edge);
  const bad = cut || !tags.length || box.querySelector("mjx-merror");
  return bad ? [box.parentNode.firstElementChild.id] : [];
})"""
# The light fades in three seconds, so it is recorded as it starts.
WATCH = """() => addEventListener("animationstart", ({ animationName, target }) => {
  if (animationName !== "paper-arrival") return;
  (globalThis.lit ??= []).push([...target.parentNode.children].indexOf(target) + 1);
})"""


@pytest.mark.parametrize("page", ["mahto-dey", "liu-ling", "basu", "mleah", "isea"])
def test_no_tag_is_cut_off_on_a_narrow_phone(tab, page):
    tab.set_viewport_size({"width": 360, "height": 740})
    tab.goto(f"/chapters/{page}.html?typeset=all")
    tab.wait_for_selector("body.fitted", timeout=120_000)
    assert tab.locator(".paper-version > .math").count() >= 3
    assert tab.evaluate(HIDDEN_TAGS) == []


def test_a_mention_leads_to_its_row_and_lights_it(tab):
    tab.goto("/chapters/mleah.html")
    tab.wait_for_selector("body.fitted", timeout=120_000)
    tab.evaluate(WATCH)
    tab.locator("#exercise-total").get_by_role("link", name="Eq. 7").first.press("Enter")
    assert set(tab.wait_for_function("globalThis.lit").json_value()) == {7}
    expect(tab.locator(".paper-version:has(#paper-eq-7)")).to_be_in_viewport()


def test_a_nested_page_links_to_its_chapter(tab):
    tab.goto("/chapters/mleah-data.html")
    tab.get_by_role("link", name="Table 2", exact=True).first.click()
    tab.wait_for_url("**/chapters/mleah.html#paper-table-2")
    expect(tab.locator(".paper-version:has(#paper-table-2) table")).to_be_in_viewport()
