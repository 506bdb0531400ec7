"""Fit any model to one or more observed series."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from seirlib.analysis.disease_free import State
from seirlib.errors import FitWarning
from seirlib.fitting.likelihood import ITERATIONS
from seirlib.fitting.losses import LOSSES
from seirlib.fitting.observations import Observed
from seirlib.fitting.optimisers import GLOBAL, LOCAL
from seirlib.fitting.problem import Problem
from seirlib.fitting.result import Fit
from seirlib.fitting.search import Found, Search
from seirlib.model import Model
from seirlib.model.inputs import Values, check_count

# The gain in log-likelihood that overturns the usual reading of a gap: odds of about 7 to 1.
_CLEARLY = 2


def fit(
    model: Model,
    params: Values,
    initial: State,
    observed: Observed | Sequence[Observed],
    *,
    free: Mapping[str, tuple[float, float]],
    loss: str = "least_squares",
    method: str = "trf",
    starts: int | None = None,
    seed: int = 0,
    start: Any = None,
    iterations: int = ITERATIONS,
    warn: bool = True,
) -> Fit:
    """Estimate parameters and initial values from data, by maximum likelihood.

    Parameters
    ----------
    model : Model
        The model to fit. If the data have dates, its rates are per day.
    params : mapping of str to float
        A value for each parameter that is not free. A value for a free one is its first guess.
    initial : mapping of str to float or str
        The state at `start`. A compartment that is left out is 0. A value may be a formula, such
        as "763 - I" if I is free. A number for a free compartment is its first guess.
    observed : Prevalence, Incidence or Cumulative, or a list of them
        The data, with what they measure. Each series needs a name of its own.
    free : mapping of str to (float, float)
        The lower and upper bound of each value to estimate. They may be below 0 only for a trend,
        an exponent, a time or a `signed` parameter. A name is a
        parameter, a compartment (its initial value), or any name in an initial value or in an
        observed formula.
    loss : {"least_squares", "poisson", "negative_binomial"}, default "least_squares"
        How data scatter about the curve: normally, with one standard deviation; as counts whose
        variance is their mean; or as counts with variance `mean + mean**2/k`. The standard
        deviation, or k, is estimated too.
    method : str, default "trf"
        The local methods are SciPy's "trf", "dogbox", "lm", "L-BFGS-B", "SLSQP", "Nelder-Mead"
        and "Powell". The global ones are its "differential_evolution", and "swarm", a particle
        swarm. Many starts are quickest by "trf", for which they all take their steps together.
    starts : int, optional
        How many points to search from: by default 10, or 1 for a global method. The first is the
        guess, and the rest are spread out between the bounds.
    seed : int, default 0
        Fixes the starts, a global method's moves, and the result's bootstrap.
    start : float or date, optional
        When `initial` holds: by default time 0, or the first date that the data cover.
    iterations : int, default 500
        The limit on the steps in each run of the optimiser.
    warn : bool, default True
        Whether to issue FitWarnings. The result lists its doubts in `warnings` either way.

    Returns
    -------
    Fit
        The estimates, with methods for intervals and predictions.

    Raises
    ------
    ValueError
        If a name is unknown or has no value, there are no more observations than free values, or
        the data reach back before `start`. If a loss for counts meets a weight, or a value that
        is negative or not whole. If the model cannot be solved from any start.

    Warns
    -----
    FitWarning
        For each reason to doubt the result, such as an estimate on a bound, values that the data
        cannot separate, or a fit that explains next to nothing.

    Notes
    -----
    If a bound is 0, or two are over 1,000 times apart, a second search tries every power of ten
    between them, down to 1e-15 of the range. It is skipped for one start from a full guess,
    unless that explains nothing. What it finds, by "trf", takes the place of the worst start.

    Examples
    --------
    Of 100 people who are ill on day 0, fewer remain each day. How fast do they recover?

    >>> import seirlib as sl
    >>> decay = sl.Model([sl.Flow("I", "R", "gamma*I")])
    >>> ill = sl.Prevalence({1: 61, 2: 37, 3: 22, 4: 14}, "I")  # made-up data
    >>> found = sl.fit(decay, {}, {"I": 100}, ill, free={"gamma": (0.01, 5)})
    >>> round(found.estimates["gamma"], 2)
    0.5
    """
    series: list[Any] = list(observed) if isinstance(observed, list | tuple) else [observed]
    if not series or not all(isinstance(s, Observed) and type(s) is not Observed for s in series):
        raise ValueError(
            "Say what the data measure: Prevalence(data, 'I'), Incidence or Cumulative."
        )
    if len({s.name for s in series}) < len(series):
        raise ValueError("Two series have the same name. Tell them apart with name=...")
    for given, choices, what in ((loss, LOSSES, "loss"), (method, LOCAL + GLOBAL, "method")):
        if given not in choices:
            raise ValueError(f"Unknown {what} {given!r}. Choose one of {', '.join(choices)}.")
    if loss != "least_squares":
        _require_counts(series)
    problem = Problem(model, params, initial, series, free, start)
    if len(problem.observed) <= len(free):
        raise ValueError(
            f"{len(problem.observed)} values cannot determine {len(free)} unknowns and the noise."
        )

    if starts is None:
        starts = 1 if method in GLOBAL else 10
    count = check_count(starts, "starts", 1)
    limit = check_count(iterations, "iterations", 1)
    search = Search(LOSSES[loss], method, count, limit, check_count(seed, "seed"))
    found = _on_the_best_reading(search, problem)
    if not np.isfinite(found.height):
        raise ValueError(
            "The model could not be solved from any start. Check that no initial value is "
            "negative within the bounds, and that `solve` succeeds there."
        )
    result = Fit(found.problem, tuple(found.summits), seed, _warn=warn)
    if warn:
        for message in result.warnings:
            warnings.warn(message, FitWarning, stacklevel=2)
    return result


def _on_the_best_reading(search: Search, problem: Problem) -> Found:
    """Try both meanings of the gaps in each series that does not say which is meant."""
    found = search(problem)
    for name, periods in problem.periods.items():
        dropped = periods.if_rows_were_dropped()
        if dropped is None or (periods.seen[0] and dropped.earliest < problem.origin - 1e-9):
            continue
        other = problem.with_periods(name, dropped)
        rival = search(other)
        height = rival.height
        if len(other.observed) > len(problem.observed) and np.isfinite(height):
            # Likelihoods compare only on the same counts, so the first is left out of both.
            later = replace(dropped, seen=dropped.seen & (dropped.rows > dropped.rows[0]))
            height = search(problem.with_periods(name, later)).height
        if height > found.height + _CLEARLY:
            problem, found = other, rival
    return found


def _require_counts(series: Sequence[Any]) -> None:
    """Refuse what a loss for counts cannot take: weights, and negative or fractional values."""
    for one in series:
        data = one.data.dropna()
        fractional = (data - data.round()).abs() > 1e-6
        bad = data[(data < 0) | fractional]
        if len(bad):
            raise ValueError(
                f"This loss is for counts, but {one.name!r} is {bad.iloc[0]:g} at {bad.index[0]}. "
                "Set that value to NaN to skip it, or use least squares."
            )
        if one.weight != 1:
            raise ValueError(
                "Weights are for least squares. A count's weight follows from its mean."
            )
