"""A fitted model: its estimates, how sure they are, and what it predicts."""

import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.optimize import brentq

from seirlib.errors import FitWarning, in_a_sentence, unknown
from seirlib.fitting.bands import band
from seirlib.fitting.diagnostics import doubts, errors_grow, standard_errors
from seirlib.fitting.likelihood import Summit, climb, climb_together
from seirlib.fitting.noise import Noise
from seirlib.fitting.problem import Problem
from seirlib.fitting.surface import log_likelihoods
from seirlib.model.inputs import Array, check_count
from seirlib.simulation.runner import progress_bar

_REFITS = 200
# An end where the profile is below this share of the cut-off leaves a tail of 7% for one of 2.5%.
_SHORT = 0.75**2


@dataclass(frozen=True, eq=False, repr=False)
class Fit:
    """A fitted model, as `fit` returns it.

    Notes
    -----
    Intervals and bands trust the model, and take the errors to be independent. They average over
    the plausible sizes of the noise: by Student's t for least squares, and for the negative
    binomial's k by a Cox–Reid adjusted likelihood with an approximate Jeffreys prior.

    References
    ----------
    Cox and Reid (1987), known to us through the documentation of edgeR's `adjustedProfileLik`.

    Examples
    --------
    >>> import seirlib as sl
    >>> decay = sl.Model([sl.Flow("I", "R", "gamma*I")])
    >>> ill = sl.Prevalence({1: 63, 2: 35, 3: 24, 4: 12}, "I")  # made-up data
    >>> found = sl.fit(decay, {}, {"I": 100}, ill, free={"gamma": (0.01, 5)})
    >>> found.intervals().round(2)
           estimate   low  high  closed
    gamma       0.5  0.45  0.55    True
    >>> found.predict([5], refits=0).round(1)["fitted"].tolist()
    [8.3]
    >>> stays = 1 / found.bootstrap(20)["gamma"]  # the mean time ill, in each refit
    >>> round(float(stays.median()))
    2
    """

    _problem: Problem
    _summits: tuple[Summit, ...]
    _seed: int
    _refits: list[Summit] = field(default_factory=list)
    _warn: bool = True

    @property
    def _best(self) -> Summit:
        return self._summits[0]

    @cached_property
    def _noise(self) -> Noise:
        return Noise(self._problem, self._best)

    def _table(self, summits: Iterable[Summit]) -> pd.DataFrame:
        rows = [self._problem.to_values(summit.unit) for summit in summits]
        return pd.DataFrame(rows, columns=self._problem.free)

    @property
    def estimates(self) -> dict[str, float]:
        """The best value of everything that was free, by name."""
        return self._table([self._best]).iloc[0].to_dict()

    @property
    def params(self) -> dict[str, float]:
        """The model's parameters, fixed and fitted, ready for `solve` or `r0_value`."""
        values = self._problem.inputs(self._best.unit[None])[0]
        return {name: float(values[name][0]) for name in self._problem.model.parameters}

    @property
    def initial(self) -> dict[str, float]:
        """The fitted state at the start, by compartment."""
        state = self._problem.inputs(self._best.unit[None])[1][0]
        return dict(zip(self._problem.model.compartments, state.tolist(), strict=False))

    @property
    def noise(self) -> float | None:
        """The estimated size of the noise.

        Under least squares it is the errors' standard deviation at weight 1, in the data's units.
        For the negative binomial it is k, between 0.01 and 1e6. For Poisson counts it is None.
        """
        return self._best.loss.nuisance

    @property
    def log_likelihood(self) -> float:
        """The natural logarithm of the likelihood at the estimates, with all its constants."""
        return self._best.log_likelihood

    def log_likelihood_at(
        self, values: Mapping[str, ArrayLike] | pd.DataFrame, noise: ArrayLike | None = None
    ) -> Any:
        """The log-likelihood of the same data at other values: one set, or many at once.

        Nothing is refitted, and the bounds of the fit do not apply. Add a log prior, and the
        result suits a grid or a sampler such as emcee.

        Parameters
        ----------
        values : mapping of str to float or array_like, or DataFrame
            Values for any of the names that were free, or fixed in `params`. The rest stay as in
            the fit. Arrays broadcast, so equal lists are paired entry by entry, and a column with
            a row makes a grid. A DataFrame has a row for each set.
        noise : float or array_like, optional
            The standard deviation at weight 1, or the negative binomial's k. By default it is the
            fit's own `noise`. It broadcasts with `values`, and an axis of its own costs no further
            solving. Poisson counts have none.

        Returns
        -------
        float or numpy.ndarray
            The natural logarithm, with all its constants, in the broadcast shape. It is `-inf`
            for an impossible set: one with a negative rate or initial value, with `noise` of 0 or
            less, or at which the model cannot be solved.

        Raises
        ------
        ValueError
            If a name is unknown, a value is not a finite number, the shapes do not broadcast, or
            `noise` is given for Poisson counts.

        Notes
        -----
        The sets are solved together in compiled code, as by `sweep`, so one call for many sets is
        far quicker than a call for each. A count's mean is taken to be at least 1e-30.

        Examples
        --------
        >>> import seirlib as sl
        >>> decay = sl.Model([sl.Flow("I", "R", "gamma*I")])
        >>> ill = sl.Prevalence({1: 63, 2: 35, 3: 24, 4: 12}, "I")  # made-up data
        >>> found = sl.fit(decay, {}, {"I": 100}, ill, free={"gamma": (0.01, 5)}, loss="poisson")
        >>> round(found.log_likelihood_at({"gamma": 0.5}), 1)
        -10.6
        >>> found.log_likelihood_at({"gamma": [-0.1, 0.4, 0.5, 0.6]}).round(1).tolist()
        [-inf, -14.3, -10.6, -13.2]
        """
        return log_likelihoods(self._problem, self._best, values, noise)

    @property
    def aic(self) -> float:
        """Akaike's criterion: twice the number of estimates, less twice `log_likelihood`.

        It counts `noise` as an estimate. Lower is better, but compare it on the same data only.
        """
        estimated = len(self._problem.free)
        if self.noise is not None:
            estimated += 1
        return 2 * (estimated - self.log_likelihood)

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        """The reasons to doubt the fit, as a tuple of messages. It is empty if none was found."""
        return tuple(doubts(self._problem, self._summits))

    @property
    def starts(self) -> pd.DataFrame:
        """A table of where each start ended, best first.

        It has a column for each free value, then `log_likelihood` and `converged`.
        """
        heights = [summit.log_likelihood for summit in self._summits]
        converged = [summit.converged for summit in self._summits]
        return self._table(self._summits).assign(log_likelihood=heights, converged=converged)

    def _index(self, indexes: Iterable[Any]) -> pd.Index:
        parts = {
            s.name: pd.Series(0, index)
            for s, index in zip(self._problem.series, indexes, strict=True)
        }
        return pd.concat(parts, names=["series", "t"]).index

    @property
    def residuals(self) -> pd.DataFrame:
        """A table of `observed`, `fitted` and `residual`, indexed by (series, t).

        A residual is in standard deviations, and is positive where the data lie above the curve.
        For counts it is the deviance residual.
        """
        problem, loss = self._problem, self._best.loss
        mean = problem.predict(self._best.unit[None])[0]
        columns = {
            "observed": problem.observed,
            "fitted": mean,
            "residual": loss.residuals(mean) * loss.standard,
        }
        return pd.DataFrame(columns, self._index(data.index for data in problem.data))

    def cutoff(self, level: float = 0.95) -> float:
        """The height of a `profile` at which an interval ends.

        Parameters
        ----------
        level : float, default 0.95
            The confidence level, between 0 and 1.

        Returns
        -------
        float
            For Poisson counts, the chi-squared quantile: 3.84 at 95%. For the other losses it
            allows for the size of the noise being estimated.

        Raises
        ------
        ValueError
            If `level` is not between 0 and 1.
        """
        return self._noise.cutoff(level)

    def _held(self, index: int, place: float, path: list[Summit]) -> float:
        """The profile's height at one place, climbing from the nearest point visited so far."""
        near = min(path, key=lambda summit: abs(summit.unit[index] - place))
        unit = near.unit.copy()
        unit[index] = place
        summit = climb(self._problem, near.loss, unit, held=index)
        if not np.isfinite(summit.log_likelihood):
            return 1e9
        path.append(summit)
        return max(2 * (self.log_likelihood - summit.log_likelihood), 0.0)

    def profile(self, name: str, values: Iterable[float] | None = None) -> "pd.Series[float]":
        """How much worse the fit is when one free value is held and the rest are refitted.

        Parameters
        ----------
        name : str
            The free value to hold.
        values : iterable of float, optional
            Where to hold it. By default 25 values span a little more than the 99% interval.

        Returns
        -------
        pandas.Series
            Twice the fall in log-likelihood, indexed by the held value. Values at which it is
            below `cutoff` are inside the interval. It is 1e9 where the model cannot be solved.

        Raises
        ------
        ValueError
            If `name` was not free, or a value is outside its bounds.

        References
        ----------
        Raue and others (2009), Bioinformatics 25, 1923–1929, doi:10.1093/bioinformatics/btp358,
        known to us through the documentation of ProfileLikelihood.jl.
        """
        problem = self._problem
        if name not in problem.free:
            raise unknown("free value", name, problem.free)
        i = problem.free.index(name)
        if values is None:
            low, high = (self._end(i, way, self.cutoff(0.995)) for way in (-1, 1))
            places = np.linspace(low, high, 25)
            held = problem.to_values(places[:, None])[:, i]
        else:
            held = np.array(list(values), float)
            places = problem.to_unit(held[:, None])[:, i]
            if not (np.abs(places - 0.5) <= 0.5 + 1e-9).all():
                raise ValueError(
                    f"{name} must stay between {problem.low[i]:g} and {problem.high[i]:g}."
                )
        heights, path = np.empty(len(places)), [self._best]
        with progress_bar(len(places), "values") as bar:
            for k in np.argsort(np.abs(places - self._best.unit[i])):
                heights[k] = self._held(i, float(np.clip(places[k], 0, 1)), path)
                bar.update()
        return pd.Series(heights, pd.Index(held, name=name), name="profile")

    def _end(self, index: int, way: int, cutoff: float) -> float:
        """Where a profile reaches the cutoff on one side, or the bound if it never does.

        The search sets out from the furthest summit that fits well enough, in case the profile
        has several valleys.
        """
        good = [s for s in self._summits if 2 * (self.log_likelihood - s.log_likelihood) < cutoff]
        furthest = max(good, key=lambda summit: way * summit.unit[index])
        path, inner = [furthest], furthest.unit[index]
        heights = {inner: 2 * (self.log_likelihood - furthest.log_likelihood)}

        def excess(place: float) -> float:
            if place not in heights:
                heights[place] = self._held(index, place, path)
            return float(np.sqrt(heights[place]) - np.sqrt(cutoff))

        step = np.clip(
            standard_errors(self._problem, self._best)[0][index] * np.sqrt(cutoff), 1e-9, 0.05
        )
        while (outer := float(np.clip(inner + way * step, 0, 1))) != inner:
            if excess(outer) > 0:
                return float(brentq(excess, inner, outer, xtol=1e-5 * step))
            inner, step = outer, min(2 * step, 0.1)
        return float(inner)

    def intervals(self, level: float = 0.95, method: str = "profile") -> pd.DataFrame:
        """A confidence interval for each free value.

        Parameters
        ----------
        level : float, default 0.95
            The confidence level, between 0 and 1.
        method : {"profile", "wald"}, default "profile"
            A profile interval spans every valley that a start found, and any ridge between them.
            Wald's is quick and symmetric: in the value's logarithm if its lower bound is above 0.
            Both allow for the size of the noise being estimated.

        Returns
        -------
        pandas.DataFrame
            A row for each free value, with its `estimate`, `low` and `high`. `closed` is False
            where the interval runs into a bound.

        Raises
        ------
        ValueError
            If `level` is not between 0 and 1, or `method` is unknown.

        Warns
        -----
        FitWarning
            If a Wald interval ends well inside the profile's, unless the fit had `warn=False`.
        """
        cutoff, unit = self.cutoff(level), self._best.unit
        if method == "wald":
            ends = self._problem.scale.either_side(unit, self._noise.reach(level))
            if self._warn:
                self._check_wald(ends, cutoff)
        elif method == "profile":
            ends = np.empty((2, len(unit)))
            with progress_bar(ends.size, "ends") as bar:
                for side, i in np.ndindex(ends.shape):
                    way = -1 if side == 0 else 1
                    ends[side, i] = self._end(i, way, cutoff)
                    bar.update()
        else:
            raise ValueError(f"Unknown method {method!r}. Choose profile or wald.")
        values = self._problem.to_values(np.vstack([unit, ends])).T
        table = pd.DataFrame(values, self._problem.free, ["estimate", "low", "high"])
        return table.assign(closed=(ends[0] > 0) & (ends[1] < 1))

    def _check_wald(self, ends: Array, cutoff: float) -> None:
        short = []
        for i, name in enumerate(self._problem.free):
            within_bounds = [end for end in ends[:, i] if 0 < end < 1]
            if any(self._held(i, end, [self._best]) < _SHORT * cutoff for end in within_bounds):
                short.append(name)
        if short:
            warnings.warn(
                f"The Wald interval is too narrow for {in_a_sentence(short)}: values beyond it "
                "fit nearly as well as the best. Use method='profile'.",
                FitWarning,
                stacklevel=3,
            )

    def _bootstrap(self, refits: int) -> list[Summit]:
        """Each refit keeps the error model that made its data, which has its own size of noise."""
        wanted = range(len(self._refits), check_count(refits, "refits", 1))
        with progress_bar(len(wanted), "refits") as bar:
            # In portions, so that an interrupt loses little, and memory stays small.
            for first in wanted[::_REFITS]:
                numbers = range(first, min(first + _REFITS, refits))
                losses = [self._noise.simulated(self._seed, i) for i in numbers]
                units = np.tile(self._best.unit, (len(losses), 1))
                self._refits.extend(
                    climb_together(self._problem, losses, units, bar.update, tune=False)
                )
        return self._refits[:refits]

    def bootstrap(self, refits: int = 200) -> pd.DataFrame:
        """Refit the model to data that are simulated from the fit.

        The spread of the refits gives an interval for anything computed from them, such as R0.
        Each data set has its own size of noise, from those that the real data leave plausible.

        Parameters
        ----------
        refits : int, default 200
            How many data sets to simulate. Later calls, and `predict`, use the same refits again.

        Returns
        -------
        pandas.DataFrame
            A row for each refit, and a column for each free value.

        Raises
        ------
        ValueError
            If `refits` is not a whole number of at least 1.
        """
        return self._table(self._bootstrap(refits))

    def predict(self, times: Any = None, level: float = 0.95, refits: int = 200) -> pd.DataFrame:
        """The fitted curves, with bands from the `bootstrap`.

        Parameters
        ----------
        times : sequence of float or of dates, optional
            When to predict, as dates if the data have dates. By default, the times observed.
        level : float, default 0.95
            The probability that each band claims, at each time.
        refits : int, default 200
            The size of the bootstrap. With 0 there is only the column `fitted`, at once.

        Returns
        -------
        pandas.DataFrame
            Indexed by (series, t). `fitted` is the curve. A new observation should lie between
            `low` and `high`, and the true curve between `curve_low` and `curve_high`.

        Raises
        ------
        ValueError
            If `level` is not between 0 and 1, a value would reach back before the start, or a
            refit cannot be solved as far as `times`.

        Warns
        -----
        FitWarning
            If a least-squares band is asked for and the errors grow with the curve, unless the
            fit had `warn=False`.

        Notes
        -----
        A band for very small counts cannot hold exactly `level`, since counts are whole. A count
        on its edge is taken to be half in the tail (the mid-p rule).

        An Incidence with uneven dates gives the count since the date before, among its own dates
        and `times`.
        """
        problem = self._problem
        self.cutoff(level)  # refuses a bad level before any refit is made
        if times is not None:
            times = pd.DatetimeIndex(times) if problem.series[0].dated else pd.Index(times)
        indexes = [data.index if times is None else times for data in problem.data]
        plan = problem.plan(indexes)
        columns: dict[str, Array] = {"fitted": problem.predict(self._best.unit[None], plan)[0]}
        if refits and self._warn and errors_grow(problem, self._best):
            warnings.warn(
                "The errors grow with the curve, but least squares takes them to be of one size, "
                "so the band is too narrow at the peak. For counts, use the negative binomial.",
                FitWarning,
                stacklevel=2,
            )
        if refits:
            summits = self._bootstrap(refits)
            curves = problem.predict(np.array([summit.unit for summit in summits]), plan)
            if not np.isfinite(curves).all():
                raise ValueError(
                    "The model could not be solved that far for every refit. Ask for earlier "
                    "times, or for the fitted curve alone with refits=0."
                )
            weights = np.repeat([s.weight for s in problem.series], list(map(len, indexes)))
            losses = [summit.loss for summit in summits]
            columns["low"], columns["high"] = band(losses, curves, weights, level)
            # The default rule would draw both ends inwards when the refits are few.
            tails = [(1 - level) / 2, (1 + level) / 2]
            ends = np.quantile(curves, tails, axis=0, method="weibull")
            columns["curve_low"], columns["curve_high"] = ends
        return pd.DataFrame(columns, self._index(indexes))

    def __repr__(self) -> str:
        values = ", ".join(f"{name} = {value:.3g}" for name, value in self.estimates.items())
        return "\n".join([f"Fit: {values}; AIC {self.aic:.1f}", *self.warnings])
