"""What the widgets share: their two forms, and Markdown as HTML."""

import json
import os
import re
import zlib
from collections.abc import Callable
from functools import cache
from html import escape
from importlib.resources import files
from typing import Any

try:
    import ipywidgets
    from markdown_it import MarkdownIt
    from mdit_py_plugins.dollarmath import dollarmath_plugin
except ImportError as error:
    raise ImportError(
        f"Exercises and sliders need {error.name}. Install seirlib with its `book` extra."
    ) from error


def _math(source: str, options: dict[str, Any]) -> str:
    """LaTeX between the marks that MathJax looks for."""
    return escape(rf"\[{source}\]" if options["display_mode"] else rf"\({source}\)")


_MARKDOWN = MarkdownIt("commonmark", {"html": False}).enable("table")
_MARKDOWN.use(dollarmath_plugin, renderer=_math, double_inline=True)


def html(text: str) -> str:
    """An author's Markdown, with its mathematics left for MathJax."""
    return str(_MARKDOWN.render(text))


def inline_html(text: str) -> str:
    """As `html`, but with no paragraph round it."""
    return str(_MARKDOWN.renderInline(text))


def embed(data: Any) -> str:
    """Data for the page's script, which no text in it can break out of."""
    text = json.dumps(data, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c")
    return f'<script type="application/json">{text}</script>'


@cache
def static_file(name: str) -> str:
    """The text of one of the widgets' stylesheets or scripts, such as "widgets.css"."""
    return (files("seirlib.teaching.widgets") / "static" / f"seirlib-{name}").read_text("utf-8")


def styled(widget: Any, *classes: str) -> Any:
    """The same widget, with these CSS classes added."""
    for name in classes:
        widget.add_class(name)
    return widget


def button(label: str, action: Callable[[], None], *classes: str) -> Any:
    """A button that calls `action` with no arguments."""
    widget = ipywidgets.Button(description=label, layout={"width": "auto"})
    widget.on_click(lambda _: action())
    return styled(widget, *classes)


def row(*children: Any) -> Any:
    """Widgets side by side, which wrap on a narrow screen."""
    return ipywidgets.HBox(children, layout={"flex_flow": "row wrap"})


def card(kind: str, *children: Any) -> Any:
    """Widgets one above another, in a box that carries the book's stylesheet."""
    sheet = static_file("widgets.css")
    style = ipywidgets.HTML(f"<style>{sheet}</style>", layout={"display": "none"})
    return styled(ipywidgets.VBox([style, *children]), "seir", "seir-live", kind)


def two_forms(summary: str, page: str, live: Callable[[], Any]) -> dict[str, Any]:
    """An output in both forms. JupyterLab prefers the widget, and the book the HTML.

    A build makes no widget at all, so that the builder's own answers cannot reach the pages.
    """
    bundle = {} if os.environ.get("SEIRLIB_STATIC") else live()._repr_mimebundle_()
    # Snapshots compare the plain text, so it also vouches for the HTML, less its unrounded numbers.
    outline = zlib.crc32(re.sub(r"[-+.e]*[0-9][-+.e0-9]*", "", page).encode())
    return {**bundle, "text/plain": f"{summary} [{outline:08x}]", "text/html": page}


class Guarded:
    """A button that acts only after a second one is pressed, elsewhere, to confirm it."""

    def __init__(self, label: str, question: str, action: Callable[[], None]) -> None:
        def confirmed() -> None:
            self._ask(False)
            action()

        self.start = button(label, lambda: self._ask(True))
        self.cancel = button("No, keep them", lambda: self._ask(False))
        self.confirm = button("Yes, clear them", confirmed, "seir-danger")
        self.question = ipywidgets.HTML(f"<p>{escape(question)}</p>")
        self.widget = ipywidgets.VBox()
        self._ask(False)

    def _ask(self, asking: bool) -> None:
        # The question takes the first button's place, so a double click confirms nothing.
        asked = [self.question, row(self.cancel, self.confirm)]
        self.widget.children = asked if asking else [row(self.start)]
