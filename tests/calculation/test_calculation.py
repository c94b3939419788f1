"""Nothing that a user does with what a calculation hands out may spoil a result."""

import warnings
from contextlib import suppress

import numpy as np
import pytest

import sobplib

pytestmark = pytest.mark.usefixtures("few_orbits")

SMALL = {"theory": "paper", "e_cut": 6, "e_margin": 4, "n0": 510, "temperature_nk": 50}


def arrays(thing, depth=4):
    """Yield every array that can be reached through public attributes."""
    if isinstance(thing, np.ndarray):
        yield thing
    elif isinstance(thing, dict | list | tuple):
        for item in thing.values() if isinstance(thing, dict) else thing:
            yield from arrays(item, depth)
    elif depth and type(thing).__module__.startswith("sobplib"):
        for name in dir(thing):
            if not name.startswith("_"):
                yield from arrays(getattr(thing, name), depth - 1)


@pytest.mark.parametrize("cache", ["disk", "memory"])
@pytest.mark.filterwarnings("ignore::sobplib.CacheWarning")
def test_rescaling_in_place_raises_or_does_no_harm(request, cache):
    expected = pytest.approx(sobplib.run(**SMALL).to_frame().to_numpy(), rel=1e-6)
    folder = request.getfixturevalue("empty_cache")
    if cache == "memory":
        folder.touch()
    calculation = sobplib.Calculation(**SMALL)

    def rescale(*things):
        found = list(arrays(things))
        for array in found:
            with suppress(ValueError):
                array += array + True
        return len(found)

    ground = sobplib.solve_condensate(calculation.units.kappa, 1.0, calculation.condensate.limit)
    assert rescale(calculation, ground, calculation.find_mode("quadrupole"), calculation.vertices(0, 0)) > 20
    rescale([calculation.block(m, 0) for m in range(3)], calculation.clouds())
    (response,) = calculation.responses()
    rescale(response, response.spectrum(), sobplib.run(calculation))
    assert sobplib.run(calculation).to_frame().to_numpy() == expected
    assert sobplib.run(**SMALL).to_frame().to_numpy() == expected


def test_what_is_not_shared_can_still_be_changed():
    calculation = sobplib.Calculation(**SMALL)
    results, block, (cloud,) = sobplib.run(calculation), calculation.block(0, 0), calculation.clouds()
    handed_out = results["energy_pole"], results.spectra["r"], block.energies, block.s, cloud.density
    before = [array.copy() for array in handed_out]
    for array in handed_out:
        array[...] = 7  # which raises if it is read-only
    results, block, (cloud,) = sobplib.run(calculation), calculation.block(0, 0), calculation.clouds()
    again = results["energy_pole"], results.spectra["r"], block.energies, block.s, cloud.density
    assert all(map(np.array_equal, before, again))
    assert ("energy_pole" in results, "energy" in results, list(results)) == (True, False, list(results.columns))


def test_each_doubtful_run_of_a_loop_warns_at_the_users_line():
    with warnings.catch_warnings(record=True) as seen:
        warnings.resetwarnings()
        notes = [note for _ in range(3) for note in sobplib.run(**SMALL, gamma=0.5).notes]
    assert len(notes) >= 3
    ours = [warning for warning in seen if warning.category is sobplib.AccuracyWarning]
    assert [(str(warning.message), warning.filename) for warning in ours] == [(note, __file__) for note in notes]
