import pytest

from seirlib.simulation.kernels import ways


@pytest.fixture(autouse=True)
def compiled(monkeypatch):
    """Small jobs test the compiled kernels here. test_ways.py holds Python to the same results."""
    monkeypatch.setattr(ways, "ALLOWANCE", 0)
    ways._python_for.cache_clear()
    yield
    ways._python_for.cache_clear()
