import pytest

from kwise.verify.functions import subcubes


@pytest.fixture
def by_transforms(monkeypatch):
    """Small functions take the route of large ones: spectra, and a search for each output."""
    monkeypatch.setattr(subcubes, "_QUICK_SPECTRUM_SECONDS", 0)
    monkeypatch.setattr(subcubes.WorstSubcubeByCounting, "cost", staticmethod(lambda inputs, k: (1, 1e9)))
