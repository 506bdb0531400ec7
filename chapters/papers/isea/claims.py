"""The claims of Isea and Mayo-García (2022) that can be checked without the case counts."""

from collections.abc import Callable
from functools import partial

import seirlib as sl

from . import checks


def _words(
    where: str, says: str, test: Callable[[], checks.Evidence], section: str, copy: bool = False
) -> sl.Statement:
    return sl.Statement(where, says, test=test, section=f"isea-{section}", in_our_copy=copy)


_MANTISSA = [
    sl.Statement(
        "Fig. 1",
        "The values of the mantissa.",
        needs=["its definition, for which it cites earlier articles"],
        section="isea-mantissa",
    ),
    _words(
        "Introduction",
        "The mantissa is a rate of infection, and 0 means no contagion.",
        checks.mantissa_is_a_rate,
        "mantissa",
    ),
    _words(
        "Introduction",
        "Quick oscillation of the mantissa means quick spread.",
        checks.oscillation_means_growth,
        "mantissa",
    ),
]

_MODEL = [
    _words("Model", "The exposed are not infected.", checks.exposed_are_not_infected, "transmits"),
    _words(
        "Assumptions",
        "The population is constant, and $S$ only falls.",
        checks.constant_population,
        "total",
    ),
    sl.Statement(
        "Fig. 2",
        "The scheme shows Eqs. 1 to 4.",
        needs=["the picture"],
        section="isea-model",
        in_our_copy=True,
    ),
    _words("Eq. 5", "Dividing Eqs. 1 to 3 by $N$ gives Eqs. 6 to 8.", checks.division, "fractions"),
    _words("Eqs. 6 to 8", "Three equations suffice.", checks.three_equations_suffice, "fractions"),
    _words(
        "Parameters",
        r"$\beta_p$ is a probability, and $\mu = 0.01667$ the death rate for an age of 60 years.",
        sl.together(checks.beta_is_a_probability, checks.sixty_years),
        "units",
    ),
]

_ALGEBRA = [
    _words(
        "Eqs. 12 to 14",
        "The two equilibria, apart from the first entry of PC².",
        sl.together(
            checks.disease_free_state, checks.endemic_relations, checks.rest_of_endemic_state
        ),
        "equilibria",
    ),
    _words(
        "Equilibria",
        "The Jacobians, apart from the first entry of $J_2$.",
        sl.together(checks.jacobian, checks.first_jacobian, checks.rest_of_second_jacobian),
        "stability",
    ),
    _words(
        "Equilibria",
        r"The first entries of PC² and of $J_2$, and the eigenvalue $\lambda_{22}$.",
        sl.together(checks.first_entries, checks.second_root),
        "stability",
        copy=True,
    ),
    sl.Statement(
        "Equilibria",
        r"The formula for $\lambda_1$.",
        needs=["the formula itself"],
        section="isea-stability",
        in_our_copy=True,
    ),
    _words(
        "Equilibria",
        r"PC¹ is stable if $\beta_p \Delta_p < k_s k_e$.",
        checks.stability_condition,
        "stability",
    ),
    _words("Equilibria", r"The eigenvalue $\lambda_{21}$.", checks.first_root, "stability"),
]

_TABLE_1 = [
    _words(
        "Table 1",
        r"Singapore and Venezuela are alike in $m_p$, and Venezuela has the lowest $\beta_p$.",
        sl.together(
            partial(checks.stands_apart, "Spain", "m_p"),
            partial(checks.ranks, "Venezuela", "beta_p", "lowest"),
        ),
        "table-1",
    ),
    _words(
        "Table 1",
        "In the text, Spain's $m_p$ is higher, Venezuela stands apart in $w_p$, $d$ and $m_p$, "
        "and the populations are 5.7, 47.3 and 28 million.",
        sl.together(
            partial(checks.ranks, "Spain", "m_p", "highest"),
            partial(checks.stands_apart, "Venezuela", "w_p", "d", "m_p"),
            checks.populations,
        ),
        "table-1",
    ),
]

_TABLES_2_AND_3 = [
    _words(f"Table {number}", says, test, f"table-{number}")
    for number, says, test in [
        (
            2,
            "The values at PC¹, and those of $s^*$ and $e^*$.",
            partial(checks.table_cells, "s1", "e1", "i1", "s2", "e2"),
        ),
        (2, "$i^*$ is 0.1343, 0.2093 and 0.0125.", partial(checks.table_cells, "i2")),
        (3, "The eigenvalues.", partial(checks.table_cells, "growth", "fast", "slow")),
        (
            3,
            "In each country PC¹ is a saddle and PC² is stable.",
            sl.together(
                partial(checks.negative_eigenvalues, 0, 2),
                partial(checks.negative_eigenvalues, 1, 3),
            ),
        ),
    ]
]

_FIG_4 = sl.Statement(
    "Fig. 4",
    "The Morris screening of $s$, $e$ and $i$.",
    needs=["the ranges", "the initial state"],
    section="isea-morris",
)

paper = sl.Paper(
    "Isea and Mayo-García (2022)",
    [*_MANTISSA, *_MODEL, *_ALGEBRA, *_TABLE_1, *_TABLES_2_AND_3, _FIG_4],
    gives=["the equations", "the fitted parameters"],
)
