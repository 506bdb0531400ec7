"""The settings of Figs. 6 to 10, and the forms of the paper's model that they call for."""

import seirlib as sl

from ..liu_ling.model import model, params

N = 3000
DAYS = 60
STEP = DAYS / (4001 - 1)
VARYING_STEP = DAYS / (501 - 1)
DEGREE = 5.5
ALPHA_0 = 1.0
ALPHA_1 = DEGREE * ALPHA_0 / (N - 1 - DEGREE)

start = {"s": 0.99, "e": 0.01}
vaccinated = {"s": 0.99 * (1 - 0.3), "e": 0.01 * (1 - 0.3), "r": 0.3}

counts = model.substitute({"beta": "beta/N"})
count_params = params | {"N": N}

# One reading of Section III C, which traces contacts with the exposed as well as the infectious.
exposed_transmit = model.substitute({"beta": "beta*(e + i)/i"})

large_graph = sl.Model(
    [
        sl.Flow("s", "e", "tau*x*s", infection=True),
        sl.Flow("e", "i", "sigma*e"),
        sl.Flow("i", "r", "gamma*i"),
        sl.Flow(None, "x", "d*(sigma*e + alpha_0*i)"),
        sl.Flow("x", None, "(tau + gamma + alpha_0)*x"),
    ],
    infected=["e", "i", "x"],
)


def graph_params(tau: float, turnover: float = 0.0) -> dict[str, float]:
    """The parameters of `large_graph`, for this rate per edge and rate of switching."""
    rates = {name: params[name] for name in ("sigma", "gamma")}
    return rates | {"tau": tau, "d": DEGREE, "alpha_0": turnover}


def people(fractions: dict[str, float], size: int = N) -> dict[str, int]:
    """A state in whole people."""
    return {name: round(size * share) for name, share in fractions.items()}
