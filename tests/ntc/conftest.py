import pytest

from etcs_codec.session.scenario import vehicle


@pytest.fixture
def long_steps(monkeypatch):
    """Runs take a fraction of the time. `test_properties` shows that a PZB run stays the same."""
    monkeypatch.setattr(vehicle, "STEP", 2)
