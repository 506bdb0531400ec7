import pytest


@pytest.fixture(autouse=True)
def always_compiled(compiled):
    """Small jobs test the compiled kernels here. test_ways.py holds Python to the same results."""
