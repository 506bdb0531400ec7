"""Error models. Each has residuals whose sum of squares is least at the greatest likelihood."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy import stats
from scipy.optimize import minimize_scalar
from scipy.special import betaln, gammaln, xlog1py, xlogy

from seirlib.model.inputs import Array

# A count's mean must stay above 0, where the likelihood of any case at all vanishes.
_LEAST_MEAN = 1e-30
# Below this a mean is the solver's error, and its slopes would pass for information.
_LEAST_VARIANCE = 1e-3
DISPERSIONS = (1e-2, 1e6)


@dataclass(frozen=True, eq=False)
class Loss:
    """`nuisance` is the error model's own fitted number, if it has one."""

    observed: Array
    weights: Array
    nuisance: float | None = None

    def residuals(self, mean: Array) -> Array:
        raise NotImplementedError

    @property
    def standard(self) -> float:
        """The factor that turns `residuals` into standard deviations."""
        return 1.0

    def log_densities(self, mean: Array, nuisance: Any) -> Array:
        """Each observation's log-likelihood, along the last axis. The arguments broadcast."""
        raise NotImplementedError

    def log_likelihood(self, mean: Array) -> float:
        raise NotImplementedError

    def draw(self, random: np.random.Generator, mean: Array, weights: Array) -> Array:
        raise NotImplementedError

    def variance(self, mean: Array) -> Array:
        raise NotImplementedError

    @staticmethod
    def cdf(values: Array, mean: Array, weights: Array, nuisance: Array) -> Array:
        """The chance of an observation no greater than `values`."""
        raise NotImplementedError

    def tuned(self, mean: Array) -> "Loss":
        """The same, with the nuisance at its best for these means."""
        return self

    def cutoff(self, level: float, free: int) -> float:
        """How far twice the log-likelihood may fall inside an interval.

        Where the noise is estimated too, this is the limit from Student's t, which is exact for
        a linear model with normal errors. The usual chi-squared one is too tight for few data.
        """
        if not 0 < level < 1:
            raise ValueError(f"level must lie between 0 and 1, such as 0.95, and not be {level}.")
        if self.nuisance is None:
            return float(stats.chi2.ppf(level, 1))
        n = len(self.observed)
        return float(n * np.log1p(stats.f.ppf(level, 1, n - free) / (n - free)))


class LeastSquares(Loss):
    """Normal errors. The nuisance is their standard deviation at weight 1."""

    def residuals(self, mean: Array) -> Array:
        # Scaled so that the optimisers' tolerances suit fractions and counts alike.
        return (self.observed - mean) * np.sqrt(self.weights) / self.scale

    @cached_property
    def scale(self) -> float:
        return float(np.abs(self.observed * np.sqrt(self.weights)).max()) or 1.0

    @property
    def standard(self) -> float:
        return self.scale / (self.nuisance or 1.0)

    def tuned(self, mean: Array) -> Loss:
        spread = np.sqrt(np.mean(self.residuals(mean) ** 2))
        return replace(self, nuisance=float(max(spread, 1e-9) * self.scale))

    def log_densities(self, mean: Array, nuisance: Any) -> Array:
        spread = nuisance / np.sqrt(self.weights)
        squares = ((self.observed - mean) / spread) ** 2
        return -0.5 * squares - np.log(spread * np.sqrt(2 * np.pi))

    def log_likelihood(self, mean: Array) -> float:
        return float(np.sum(self.log_densities(mean, self.nuisance or 1.0)))

    def draw(self, random: np.random.Generator, mean: Array, weights: Array) -> Array:
        return random.normal(mean, (self.nuisance or 1.0) / np.sqrt(weights))

    def variance(self, mean: Array) -> Array:
        return (self.nuisance or 1.0) ** 2 / self.weights

    @staticmethod
    def cdf(values: Array, mean: Array, weights: Array, nuisance: Array) -> Array:
        return stats.norm.cdf(values, mean, nuisance / np.sqrt(weights))


class Ratios(Loss):
    """No error model, but a guide for the search: roughly the logarithm of data over model."""

    def residuals(self, mean: Array) -> Array:
        sizes = np.abs(self.observed[self.observed != 0])
        floor = max(sizes.min(), sizes.max() / 1e7) if sizes.size else 1.0
        return np.arcsinh(self.observed / floor) - np.arcsinh(mean / floor)


def _signed_root(deviance: Any, gap: Array) -> Array:
    """Deviance residuals, from half of each deviance and from the data less the mean."""
    return np.sign(gap) * np.sqrt(np.maximum(2 * deviance, 0))


class Poisson(Loss):
    """Counts whose variance equals their mean."""

    def residuals(self, mean: Array) -> Array:
        y, mean = self.observed, np.maximum(mean, _LEAST_MEAN)
        return _signed_root(xlogy(y, y / mean) - (y - mean), y - mean)

    def log_densities(self, mean: Array, nuisance: Any) -> Array:
        y, mean = self.observed, np.maximum(mean, _LEAST_MEAN)
        return xlogy(y, mean) - mean - gammaln(y + 1)

    def log_likelihood(self, mean: Array) -> float:
        return float(np.sum(self.log_densities(mean, None)))

    def draw(self, random: np.random.Generator, mean: Array, weights: Array) -> Array:
        return _poisson(random, mean)

    def variance(self, mean: Array) -> Array:
        return np.maximum(mean, _LEAST_VARIANCE)

    @staticmethod
    def cdf(values: Array, mean: Array, weights: Array, nuisance: Array) -> Array:
        return stats.poisson.cdf(values, np.maximum(mean, _LEAST_MEAN))


def _poisson(random: np.random.Generator, mean: Array) -> Array:
    """One Poisson count for each mean."""
    # By inversion, so that a last-digit change in one mean leaves the other draws alone.
    return stats.poisson.ppf(random.uniform(1e-12, 1, mean.shape), np.maximum(mean, _LEAST_MEAN))


class NegativeBinomial(Loss):
    """Counts with variance mean + mean²/k. The nuisance is k."""

    @property
    def k(self) -> float:
        return self.nuisance or 10.0

    def residuals(self, mean: Array) -> Array:
        y, k, mean = self.observed, self.k, np.maximum(mean, _LEAST_MEAN)
        return _signed_root(xlogy(y, y / mean) - (y + k) * np.log((y + k) / (mean + k)), y - mean)

    def log_densities(self, mean: Array, nuisance: Any) -> Array:
        y, k, mean = self.observed, nuisance, np.maximum(mean, _LEAST_MEAN)
        ways = -betaln(k, y + 1) - np.log(y + k)
        return ways - xlog1py(k, mean / k) - xlog1py(y, k / mean)

    def log_likelihood(self, mean: Array) -> float:
        return float(np.sum(self.log_densities(mean, self.k)))

    def tuned(self, mean: Array) -> Loss:
        best = minimize_scalar(
            lambda x: -self.log_densities(mean, np.exp(x)).sum(), bounds=np.log(DISPERSIONS)
        )
        return replace(self, nuisance=float(np.exp(best.x)))

    def draw(self, random: np.random.Generator, mean: Array, weights: Array) -> Array:
        mixing = stats.gamma.ppf(random.random(mean.shape), self.k) / self.k
        return _poisson(random, mean * mixing)

    def variance(self, mean: Array) -> Array:
        return np.maximum(mean, _LEAST_VARIANCE) + mean**2 / self.k

    @staticmethod
    def cdf(values: Array, mean: Array, weights: Array, nuisance: Array) -> Array:
        return stats.nbinom.cdf(values, nuisance, nuisance / (nuisance + np.maximum(mean, 0)))


LOSSES = {"least_squares": LeastSquares, "poisson": Poisson, "negative_binomial": NegativeBinomial}
