"""Each of the course's formulas is right in the forms that SymPy gives it, and in no near miss."""

import pytest
import sympy as sp
from snapshot import ROOT

import seirlib as sl
from seirlib.formulas.expressions import exact
from seirlib.teaching.contents import load_sheets

FORMULAS = [
    exercise
    for sheet in load_sheets(ROOT).values()
    for exercise in sheet.values()
    if isinstance(exercise, sl.Formula)
]


@pytest.mark.parametrize("exercise", FORMULAS, ids=lambda exercise: exercise.id)
def test_an_answer_is_right_in_any_form_and_wrong_with_a_symbol_changed(exercise):
    answer = exact(sl.expr(exercise.answer))
    for form in {sp.together(answer), sp.expand(answer), sp.factor(answer)}:
        assert exercise.grade(str(form)).correct, form
        for symbol in sp.factor(answer).free_symbols:
            assert not exercise.grade(str(form.subs(symbol, 2 * symbol))).correct, (form, symbol)
