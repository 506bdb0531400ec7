"""The report's claims, but for those that need the case counts. It has no tables."""

import sympy as sp

import seirlib as sl
from papers.formulas import same

from . import checks, printed
from .model import extended, model
from .printed import in_full, matrix

_SOURCE = ["the values, for which it cites its source"]
_CHARACTERISTIC = sp.Poly(in_full(f"(x + mu)^2*({printed.QUADRATIC})"), sl.expr("x"))

paper = sl.Paper(
    "Basu, Sebastian and Hasnat",
    [
        sl.Statement(
            "Fig. 1",
            r"The flows give Eqs. 2 to 5, which are the usual SEIR model if $\delta = 0$.",
            test=sl.together(checks.flows, checks.usual_seir),
            section="basu-model",
        ),
        sl.Statement(
            "Fig. 2 and Fig. 3",
            "The SIR and SEIR curves. The second peaks on day 160 to 180, closer to the data.",
            needs=["the rates and initial values"],
            section="basu-sir",
        ),
        sl.Statement(
            "Fig. 2 and Fig. 3",
            "The SIR outbreak comes earlier. If day 100 is in early April, days 160 to 180 cover "
            "the June peak.",
            test=sl.together(checks.sir_is_faster, checks.calendar),
            section="basu-sir",
        ),
        sl.Statement(
            "Theorems 1 and 2",
            r"No class becomes negative, and in the limit $N \le \Lambda/\mu$.",
            test=sl.together(checks.positive, checks.bounded_in_the_limit),
            section="basu-region",
        ),
        sl.Statement(
            "After Theorem 2",
            r"$N$ never exceeds $\Lambda/\mu$.",
            test=checks.always_bounded,
            section="basu-region",
        ),
        sl.Statement(
            "Eqs. 7 to 10",
            "The conditions for equilibrium.",
            test=checks.at_rest,
            section="basu-endemic",
            in_our_copy=True,
        ),
        sl.FormulaClaim(
            "Eqs. 11 and 12",
            "The endemic level of $I$, and $R_0$.",
            printed=[in_full(printed.ENDEMIC_I), in_full(printed.R0)],
            ours=lambda: [checks.states()[1]["I"], sl.r0(model)],
            section="basu-endemic",
        ),
        sl.Statement(
            "Eqs. 13 and 14",
            r"The Jacobian, by which the disease-free state is isolated if $R_0 \ne 1$.",
            test=sl.together(
                same(
                    "two matrices",
                    matrix(printed.JACOBIAN + printed.DISEASE_FREE_JACOBIAN),
                    lambda: sl.jacobian(model).col_join(sl.jacobian(model, checks.DISEASE_FREE)),
                ),
                checks.isolated,
            ),
            section="basu-determinant",
        ),
        sl.Statement(
            "Eqs. 15 and 16",
            r"Its determinant, by which the equilibrium is unique if $R_0 \ne 1$.",
            test=sl.together(checks.determinant, checks.unique),
            section="basu-determinant",
        ),
        sl.Statement(
            "Eq. 17",
            "The equations for $E$ and $I$ are $T - V$.",
            test=checks.splitting,
            section="basu-generation",
        ),
        sl.FormulaClaim(
            "Eqs. 18 to 21",
            "The next-generation matrix and its parts.",
            printed=sp.Matrix.hstack(*map(matrix, printed.GENERATION)),
            ours=lambda: checks.generation(model),
            section="basu-generation",
        ),
        sl.Statement(
            "Eqs. 22 and 23",
            "The characteristic equation. The disease-free state is stable if $R_0 < 1$ and "
            "unstable if $R_0 > 1$.",
            test=sl.together(
                same(
                    "equation",
                    _CHARACTERISTIC.all_coeffs(),
                    lambda: sl.jacobian(model, checks.DISEASE_FREE).charpoly("x").all_coeffs(),
                ),
                checks.threshold,
            ),
            section="basu-eigenvalues",
        ),
        sl.Statement(
            "Eqs. 24 and 25",
            "The two eigenvalues for $E$ and $I$.",
            test=checks.roots,
            section="basu-eigenvalues",
            in_our_copy=True,
        ),
        sl.Statement(
            "After Eq. 25",
            "The disease-free state is unstable at $R_0 = 1$.",
            test=checks.unstable_at_one,
            section="basu-lyapunov",
        ),
        sl.FormulaClaim(
            "Eqs. 27 to 31",
            "Five elasticities of $R_0$.",
            printed=[in_full(formula) for formula in printed.ELASTICITIES.values()],
            ours=lambda: [*map(sl.elasticities(model).get, printed.ELASTICITIES)],
            section="basu-elasticities",
        ),
        sl.Statement(
            "Global stability",
            "The disease-free state attracts every solution if $R_0 < 1$.",
            test=checks.globally_stable,
            section="basu-lyapunov",
        ),
        sl.Statement(
            "Global stability",
            "The source's Lyapunov function does not grow.",
            needs=["the function"],
            section="basu-lyapunov",
        ),
        sl.Statement(
            "Fig. 4 and Eqs. 32 to 41",
            "The extension, with its next-generation matrix, $R_0$ and Jacobian.",
            test=sl.together(
                checks.extended_flows,
                same(
                    "next-generation matrix and parts",
                    sp.Matrix.hstack(*map(matrix, printed.EXTENDED_GENERATION)),
                    lambda: checks.generation(extended),
                ),
                same(
                    "$R_0$ and Jacobian",
                    [in_full(printed.EXTENDED_R0), *matrix(printed.EXTENDED_JACOBIAN)],
                    lambda: [sl.r0(extended), *sl.jacobian(extended, checks.DISEASE_FREE)[:3, :3]],
                ),
            ),
            section="basu-extension",
        ),
        sl.Statement(
            "Eqs. 42 and 43",
            "Its two eigenvalues, which are real only if $R_0 < 1$.",
            test=sl.together(checks.extended_roots, checks.real_only_below_one),
            section="basu-extension-roots",
        ),
        sl.Statement(
            "After Eq. 43",
            "The extension has its threshold at $R_0 = 1$.",
            test=checks.extended_threshold,
            section="basu-extension-roots",
        ),
        sl.Statement(
            "Fig. 5",
            "The extension's curves are flat by day 200.",
            needs=["the other rates and the initial values"],
            section="basu-plateau",
        ),
        sl.Statement(
            "Fig. 5",
            r"With $\lambda$ the outbreak rises faster, and $S$ does not reach 0.",
            test=sl.together(checks.extension_is_faster, checks.susceptibles_remain),
            section="basu-plateau",
        ),
        sl.Statement(
            "Fig. 5",
            "The state after the outbreak is a stable equilibrium.",
            test=checks.rests_after_the_outbreak,
            section="basu-plateau",
        ),
        sl.Statement(
            "Fig. 6",
            r"The source's values give a peak unlike the real one, and its small $\beta$ a very "
            "slow outbreak.",
            needs=_SOURCE,
            section="basu-two-numbers",
        ),
        sl.NumberClaim(
            "Discussion",
            r"Those values give $R_0 \approx 0.5$, not 2.008.",
            printed="0.5",
            needs=_SOURCE,
            section="basu-two-numbers",
        ),
        sl.Statement(
            "Discussion",
            "The model has lifelong immunity and no deaths from the disease.",
            test=checks.omissions,
            section="basu-repair",
        ),
        sl.Statement(
            "Abstract and conclusion",
            "Going by the models, faster testing reduces the spread.",
            test=checks.testing_helps,
            section="basu-testing",
        ),
        sl.Statement(
            "Conclusion",
            "So do isolation, lockdown and self-quarantine.",
            test=checks.isolation_helps,
            section="basu-testing",
        ),
    ],
    gives=["lambda"],
)
