import pytest

from sobplib.sweeps import driver
from sobplib.sweeps.worker import work


@pytest.fixture(autouse=True)
def without_workers(request, monkeypatch):
    """Run the points in this process, which saves seconds, unless a test is marked as being about the workers."""
    if not request.node.get_closest_marker("workers"):
        monkeypatch.setenv("SOBP_THREADS", "1")
        monkeypatch.setattr(driver, "on_this_machine", lambda jobs, beside, _: ((x, work(x, beside)) for x in jobs))
