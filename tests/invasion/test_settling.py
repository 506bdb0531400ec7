"""Whether a population comes to rest must not turn on the last digits of its rates."""

import numpy as np
import pytest

import seirlib as sl
from seirlib.invasion.settling import settle

TWO_DOSES = {"S": "-b*S*I - v*S", "I": "b*(S + V + W)*I - I", "V": "v*S - b*V*I - w*V"}


def test_a_campaign_ends_with_everyone_in_its_last_class():
    model = sl.Model.from_odes(TWO_DOSES | {"W": "w*V - b*W*I"}, ["I"])
    for v, w in np.random.default_rng(0).uniform(0.5, 1.5, (60, 2)) * [0.001, 0.05]:
        rest = settle(model, {"b": 0.5, "v": v, "w": w}, {"S": 1.0})
        assert rest == pytest.approx({"S": 0, "I": 0, "V": 0, "W": 1}, abs=1e-9)


@pytest.mark.parametrize("sides", [{"S": "S - S*P", "P": "S*P - P"}, {"S": "S^2", "P": "-P"}])
def test_a_population_that_cycles_or_explodes_does_not(sides):
    model = sl.Model.from_odes(sides | {"I": "-I"}, ["I"])
    assert settle(model, {}, {"S": 2.0, "P": 1.0}) is None
