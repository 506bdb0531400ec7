"""The claims of Mahto and Dey (2017). The paper has no numbered figures or tables."""

import seirlib as sl
from papers.formulas import same

from . import checks, printed
from .model import model
from .printed import in_full

paper = sl.Paper(
    "Mahto and Dey (2017)",
    [
        sl.Statement(
            "Eq. 1",
            "Dividing the head counts by $N$ gives Eq. 1.",
            test=checks.proportions,
            section="mahto-dey-proportions",
        ),
        sl.Statement(
            "Section II",
            r"Under Eq. 1 the total changes at the rate $b - \mu N - \mu_1 I$.",
            test=checks.total,
            section="mahto-dey-model",
        ),
        sl.Statement(
            "Sections III and IV",
            r"There are two equilibria, and the disease-free one is $(b/\mu, 0, 0, 0)$.",
            test=sl.together(
                checks.two_equilibria,
                same(
                    "disease-free state",
                    printed.DISEASE_FREE,
                    lambda: list(checks.states()[0].values()),
                ),
            ),
            section="mahto-dey-equilibria",
        ),
        sl.Statement(
            "Section IV",
            r"A disease-free state has $\beta = 0$.",
            test=checks.needs_zero_beta,
            section="mahto-dey-beta",
        ),
        sl.FormulaClaim(
            "Section V",
            "The formula for $R_0$.",
            printed=printed.R0,
            ours=lambda: sl.r0(model),
            section="mahto-dey-r0",
        ),
        sl.Statement(
            "Section V",
            "The working for the endemic state.",
            test=checks.working,
            section="mahto-dey-equilibria",
            in_our_copy=True,
        ),
        sl.Statement(
            "Sections V and VI",
            "The final formulas for $S^*$, $E^*$, $I^*$ and $R^*$, all positive if $R_0 > 1$.",
            test=sl.together(
                same(
                    "formulas",
                    [in_full(formula) for formula in printed.ENDEMIC.values()],
                    lambda: list(checks.states()[1].values()),
                ),
                checks.feasible,
            ),
            section="mahto-dey-equilibria",
        ),
        sl.FormulaClaim(
            "Eq. 12",
            "The Jacobian.",
            printed=printed.JACOBIAN,
            ours=lambda: sl.jacobian(model),
            section="mahto-dey-stability",
        ),
        sl.Statement(
            "Section VI(i)",
            r"The disease-free determinant is $(\mu + x)^2$ times a quadratic, written in full.",
            test=sl.together(
                same(
                    "determinant",
                    in_full(printed.DISEASE_FREE_DETERMINANT),
                    lambda: checks.determinant(checks.states()[0]),
                ),
                same("two coefficients", [printed.A1, printed.A2_IN_QUADRATIC], checks.quadratic),
            ),
            section="mahto-dey-stability",
        ),
        sl.Statement(
            "Section VI(i)",
            "The definition of $a_2$.",
            test=checks.defined_a2,
            section="mahto-dey-stability",
            in_our_copy=True,
        ),
        sl.Statement(
            "Section VI(ii)",
            "The endemic determinant, in factors.",
            test=checks.endemic_determinant,
            section="mahto-dey-endemic",
        ),
        sl.Statement(
            "Sections I and VII",
            r"The disease-free state is stable if $R_0 \le 1$, and an outbreak grows if $R_0 > 1$.",
            test=sl.together(checks.threshold, checks.stable_at_one),
            section="mahto-dey-stability",
        ),
        sl.Statement(
            "Section VII",
            "The endemic state is stable if $R_0 > 1$.",
            test=checks.endemic_stable,
            section="mahto-dey-endemic",
        ),
        sl.Statement(
            "Section VII",
            "Treatment reduces the disease, and can eliminate it.",
            test=sl.together(checks.treatment_reduces, checks.treatment_eliminates),
            section="mahto-dey-treatment",
        ),
        sl.Statement(
            "Section VII",
            "Treatment is “very important”.",
            needs=["parameter values, on which the size of the effect depends"],
            section="mahto-dey-treatment",
        ),
    ],
)
