"""A folded cell's handle says what is inside."""

import ast

import jupytext
import pytest
from snapshot import notebooks

IMPORTS = {"code_prompt_show": "Show the imports", "code_prompt_hide": "Hide the imports"}


def only_imports(source):
    return all(
        isinstance(line, ast.Import | ast.ImportFrom) or ast.unparse(line) == "sl.use_style()"
        for line in ast.parse(source).body
    )


@pytest.mark.parametrize("page", notebooks(), ids=lambda page: page.stem)
def test_a_fold_is_called_the_imports_just_if_it_holds_nothing_else(page):
    for cell in jupytext.read(page).cells:
        if "hide-input" in cell.metadata.get("tags", ()):
            assert (cell.metadata.get("mystnb") == IMPORTS) == only_imports(cell.source), (
                cell.source
            )
