"""A chart's titles stand clear of its widest ticks, in the smaller type of the printed page too."""

import pytest
from small_page import opener

import seirlib as sl

show = pytest.fixture(opener)
SIR = sl.Model(
    [sl.Flow("S", "I", "beta*S*I/N", infection=True), sl.Flow("I", "R", "gamma*I")],
    infected=["I"],
    where={"N": "S + I + R"},
)
PARAMS = {"beta": 5, "gamma": 0.01}
# Each widget, with the widest tick that it can have.
WIDGETS = {
    "explorer": (lambda: sl.explorer(SIR, PARAMS, {"S": 790_000, "I": 10}, 50), "800,000"),
    "guess": (lambda: sl.guess([0, 1, 2], [0, 5e5, 0], "How many?", ylim=(0, 8e5)), "800,000"),
    "outbreak": (lambda: sl.outbreak(SIR, PARAMS, {"S": 990, "I": 10}, 50), "1,000"),
}
GAPS = """() => {
  const words = (selector) => {
    const range = document.createRange();
    range.selectNodeContents(document.querySelector(selector));
    return range.getBoundingClientRect();
  };
  const ticks = [...document.querySelectorAll(".seir-chart text")]
    .map((tick) => tick.getBoundingClientRect()).filter((box) => box.width);
  return [
    Math.min(...ticks.map((box) => box.left)) - words(".seir-ylabel").right,
    words(".seir-xlabel").top - Math.max(...ticks.map((box) => box.bottom)),
  ];
}"""


@pytest.mark.parametrize("kind", WIDGETS)
def test_the_titles_do_not_touch_the_ticks(show, kind):
    make, widest = WIDGETS[kind]
    page = make()._repr_mimebundle_()["text/html"]
    assert f">{widest}</text>" in page
    tab = show(page, "<style>body { font: 1rem/1.45 sans-serif }</style>", width=672)
    for media, size in (("screen", 16), ("print", 13), ("print", 11)):
        tab.emulate_media(media=media)
        tab.add_style_tag(content=f"html {{ font-size: {size}px }}")
        assert min(tab.evaluate(GAPS)) >= 1.5, (media, size)
