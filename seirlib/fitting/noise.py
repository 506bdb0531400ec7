"""How large the noise may be, given that it is estimated from the same few data as the curve.

The maximum likelihood estimate is too small, since the curve has been drawn towards the data, and
it is uncertain too. Intervals and bands therefore average over the sizes that remain plausible.
For normal errors and a linear model, that average is exactly Student's t.
"""

from dataclasses import replace

import numpy as np
from scipy import stats
from scipy.optimize import brentq
from scipy.special import ndtr

from seirlib.fitting.likelihood import Summit
from seirlib.fitting.losses import DISPERSIONS, LeastSquares, Loss, NegativeBinomial
from seirlib.fitting.optimisers import jacobian, spreads
from seirlib.fitting.problem import Problem
from seirlib.model.inputs import Array

_GRID = 241
# Multiples of this, less their whole parts, fill 0 to 1 evenly however many are taken.
_GOLDEN = (5**0.5 - 1) / 2


class Noise:
    """The plausible sizes of the noise about the best fit, and the intervals that they give."""

    def __init__(self, problem: Problem, best: Summit) -> None:
        self.loss, self.spare = best.loss, len(problem.observed) - len(best.unit)
        self.mean = problem.predict(best.unit[None])[0]
        # A step to where the model cannot be solved tells us nothing.
        self.slopes = np.nan_to_num(jacobian(problem.predict, best.unit))
        if isinstance(self.loss, NegativeBinomial):
            self.sizes = np.geomspace(*DISPERSIONS, _GRID)
            self.losses = [replace(self.loss, nuisance=k) for k in self.sizes]
            self.heights = np.array([loss.log_likelihood(self.mean) for loss in self.losses])
            support = self._support()
            shares = np.exp(support - support.max())
            self.shares = shares / shares.sum()

    def _standardised(self, *losses: Loss) -> Array:
        variances = np.array([loss.variance(self.mean) for loss in losses])
        return self.slopes / np.sqrt(variances)[:, :, None]

    def _support(self) -> Array:
        """The log density of log k, at each of the `sizes`.

        Cox and Reid's adjustment, half the log determinant of the curve's information, takes back
        what fitting the curve has gained. The prior is Jeffreys's, in the normal approximation.
        """
        lengths = np.maximum(np.linalg.norm(self._standardised(self.loss), axis=1), 1e-100)
        roots = np.linalg.svd(self._standardised(*self.losses) / lengths, compute_uv=False)
        adjustment = np.log(np.maximum(roots, 1e-9)).sum(axis=1)
        mean = np.maximum(self.mean, 1e-30)
        prior = np.log(np.linalg.norm(mean / (mean + self.sizes[:, None]), axis=1))
        return self.heights - adjustment + prior

    def at(self, share: float) -> Loss:
        """The error model whose noise is greater than this share of the plausible ones."""
        if isinstance(self.loss, LeastSquares):
            inflation = len(self.mean) / stats.chi2.isf(share, self.spare)
            return replace(self.loss, nuisance=(self.loss.nuisance or 1.0) * np.sqrt(inflation))
        if isinstance(self.loss, NegativeBinomial):
            below = np.cumsum(self.shares) - self.shares / 2
            k = np.exp(np.interp(1 - share, below, np.log(self.sizes)))
            return replace(self.loss, nuisance=float(k))
        return self.loss

    def simulated(self, seed: int, number: int) -> Loss:
        """One data set of the bootstrap, in the error model that made it."""
        loss = self.at((0.5 + number * _GOLDEN) % 1)
        random = np.random.default_rng([seed, 1, number])
        return replace(loss, observed=loss.draw(random, self.mean, loss.weights))

    def reach(self, level: float) -> Array:
        """Half the width of each Wald interval, in the unit cube."""
        tail = (1 - level) / 2
        errors = spreads(self._standardised(self.loss)[0])[0]
        if isinstance(self.loss, LeastSquares):
            return errors * np.sqrt(len(self.mean) / self.spare) * stats.t.isf(tail, self.spare)
        if not isinstance(self.loss, NegativeBinomial):
            return errors * stats.norm.isf(tail)
        each = spreads(self._standardised(*self.losses))[0]

        def excess(log_reach: float, errors: Array) -> float:
            return float(self.shares @ ndtr(-np.exp(log_reach) / errors) - tail)

        return np.exp([brentq(excess, -100, 300, (column,)) for column in each.T])

    def cutoff(self, level: float) -> float:
        """How far twice the log-likelihood may fall inside an interval.

        For the negative binomial it is the fall at the end of a Wald interval, were the model
        linear, averaged over the parameters. Counting degrees of freedom would overrate the
        small counts, which say little about k.
        """
        usual = self.loss.cutoff(level, self.slopes.shape[1])
        if not isinstance(self.loss, NegativeBinomial):
            return usual
        errors = spreads(self._standardised(*self.losses))[0]
        falls = 2 * (self.loss.log_likelihood(self.mean) - self.heights)
        return float((falls[:, None] + (self.reach(level) / errors) ** 2).min(axis=0).mean())
