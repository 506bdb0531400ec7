"""Isea and Mayo-García. Expected values were computed independently with SciPy and SymPy."""

import numpy as np
import pytest
from exercises.isea import exercises
from papers.isea import checks, printed, rounding
from papers.isea.claims import paper
from papers.isea.model import countries, counts, initial, model, params, repaired, repaired_params

import seirlib as sl

EXPECTED = {
    "s1": [1.2413, 1.3125, 0.5670],
    "s2": [1.2037, 1.2717, 0.5628],
    "e2": [0.0087, 0.0113, 0.0058],
    "i2": [0.2132, 0.2494, 0.0201],
    "growth": [0.0781, 0.0735, 0.0064],
    "fast": [-0.5068, -0.5770, -1.2002],
    "slow": [-0.0890, -0.0813, -0.0064],
}


def failing(decimals=None):
    cells = [(country, cell) for country, row in printed.CELLS.items() for cell in row]
    assert len(cells) == 27
    return {pair for pair in cells if not rounding.agrees(*pair, decimals)}


@pytest.mark.parametrize("cell", EXPECTED)
def test_tables_2_and_3_from_table_1(cell):
    ours = [rounding.cells(values)[cell] for values in countries.values()]
    assert ours == pytest.approx(EXPECTED[cell], abs=5e-5)


def test_the_r0_that_the_paper_omits():
    assert sl.equivalent(sl.r0(model), "beta_p*Delta_p/((d + mu)*(w_p + mu))")
    ours = [sl.r0_value(model, values) for values in countries.values()]
    assert ours == pytest.approx([1.0313, 1.0321, 1.0075], abs=5e-5)


def test_rounding_covers_every_cell_but_the_endemic_i():
    assert failing() == {(country, "i2") for country in countries}


def test_two_more_cells_fail_if_table_1_only_dropped_final_zeros():
    assert failing(4) - failing() == {("Spain", "growth"), ("Venezuela", "growth")}


@pytest.mark.parametrize(
    ("country", "consistent"), [("Singapore", False), ("Spain", False), ("Venezuela", True)]
)
def test_the_printed_growth_rate_against_the_printed_fall_in_s(country, consistent):
    row = {cell: float(text) for cell, text in printed.CELLS[country].items()}
    beta = countries[country]["beta_p"]
    gap = abs(beta * (row["s1"] - row["s2"]) - row["growth"])
    assert gap < 1e-3
    assert (gap <= (2 * beta + 1.1) * rounding.HALF_DIGIT) == consistent


@pytest.mark.parametrize("country", countries)
def test_the_corners_bound_the_inside_of_the_box(country):
    texts = printed.TABLE_1[country] | {"mu": printed.MU}
    random = np.random.default_rng(0)
    for _ in range(50):
        point = {name: random.uniform(*rounding.ends(text)) for name, text in texts.items()}
        for cell, value in rounding.cells(point).items():
            low, high = rounding.allowed(country)[cell]
            assert low <= value <= high


def test_the_printed_endemic_i_is_near_the_formula_without_m():
    for country, values in countries.items():
        without = rounding.cells(values)["i2"] / values["m_p"]
        assert without == pytest.approx(float(printed.TABLE_2[country]["i2"]), rel=0.04)


def test_the_counts_keep_their_loose_ends():
    assert sl.equivalent(sum(counts.rhs), "Delta_p - mu*(S + E + I + R) - d*S/N + m_p*E")
    assert sl.Flow(None, "I", "m_p*E") in counts.flows


def test_a_change_of_scale_leaves_i_alone():
    scaled = {"s": "c*s", "e": "c*e", "Delta_p": "c*Delta_p", "beta_p": "beta_p/c", "m_p": "m_p/c"}
    s, e, i = model.rhs
    c = sl.expr("c")
    assert sl.equivalent(sl.substitute(model.rhs, scaled), [c * s, c * e, i])


def test_the_repair_conserves_people_and_matches_the_early_growth():
    states = sl.solve(repaired, repaired_params, initial, np.arange(301))
    assert states.sum(axis=1).to_numpy() == pytest.approx(1)
    growth = sl.growth_rate(repaired, repaired_params)
    assert growth == pytest.approx(sl.growth_rate(model, params), abs=2e-4)
    assert sl.r0_value(repaired, repaired_params) == pytest.approx(0.912 * 0.4 / 0.2, rel=1e-3)


def test_the_mantissa_keeps_only_leading_digits():
    ours = checks.mantissa(np.array([1, 1000, 2, 2000]))
    assert ours == pytest.approx([0, 0, 0.30103, 0.30103], abs=1e-5)


def test_the_verdicts():
    assert list(paper.counts.values()) == [10, 8, 4]
    tables = [r for r in paper.results if r.claim.where in ("Table 2", "Table 3")]
    assert [r.claim.says[:5] for r in tables if r.verdict != "reproduced"] == ["$i^*$"]


def test_every_part_of_a_shared_correction_fails():
    parts = [
        checks.beta_is_a_probability(),
        checks.sixty_years(),
        checks.first_entries(),
        checks.second_root(),
        checks.ranks("Spain", "m_p", "highest"),
        checks.stands_apart("Venezuela", "w_p", "d", "m_p"),
        checks.populations(),
    ]
    assert not any(holds for holds, _ in parts)


@pytest.mark.parametrize(
    ("name", "typed"),
    [
        ("teeth", "6"),
        ("total", "Deltap - mu*T - d*S/N + mp*E"),
        ("at-rest", "(mp - wp)*e"),
        ("both-transmit", "R0*(1 + q*mp/ki)"),
        ("spiral", "1.066"),
        ("misprint", "0.0836"),
        ("one-per-cent", "134"),
        ("one-mend", "0.637"),
    ],
)
def test_pencil_answers_are_accepted(name, typed):
    assert exercises[name].grade(typed).correct
