"""Shared set-up: a cache apart from the user's, and the reference tables."""

import csv
import os
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import settings

from sobplib import Calculation
from sobplib.calculation.methods import Method, Quantum

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def shared_cache(pytestconfig):
    """One cache for all processes of the tests and the book. An edit to the numerics gives its entries new names."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SOBP_CACHE", os.environ.get("SOBP_TEST_CACHE") or str(pytestconfig.cache.mkdir("sobplib")))
        patch.setenv("SOBP_CACHE_GB", "4")
        if "PYTEST_XDIST_WORKER" in os.environ:  # each worker has one core
            patch.setenv("SOBP_THREADS", "1")
        yield


@pytest.fixture
def few_orbits(monkeypatch):
    """For tests that judge no noisy value. Quantum's orbits feed only its error bars, so they can be short too."""
    for method, coarsening in [(Method, 1), (Quantum, 5)]:

        def few(method, parameters, *more, usual=method.orbits, coarsening=coarsening):
            budget = usual(method, parameters, *more)
            factor = 1 if parameters.collisions else coarsening  # collisions read the same orbits
            return replace(budget, finest_gamma=factor * budget.finest_gamma, steps=0.0)

        monkeypatch.setattr(method, "orbits", few)


@pytest.fixture
def empty_cache(tmp_path, monkeypatch):
    folder = tmp_path / "cache"
    monkeypatch.setenv("SOBP_CACHE", str(folder))
    return folder


@pytest.fixture(scope="session")
def reference():
    def read(name):
        with (Path(__file__).parent / "reference" / f"{name}.csv").open() as file:
            return list(csv.DictReader(file))

    return read


@pytest.fixture(scope="session")
def jila(shared_cache):
    """The paper's trap at a small cutoff."""
    return Calculation(theory="paper", e_cut=20, e_margin=20)
