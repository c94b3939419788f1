"""Fitting a measured ring-down."""

import dataclasses
import doctest
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from benchmarks.signals import KINDS, measure
from sobplib.errors import AccuracyWarning, InputError, InputWarning
from sobplib.experiment import signals
from sobplib.experiment.signals import fit_signal

pytestmark = [pytest.mark.filterwarnings(f"ignore::sobplib.errors.{kind}Warning") for kind in ("Accuracy", "Input")]
EVEN = np.arange(0, 300, 5.0)


def wave(time_ms, frequency=17, damping=9, noise=0.0, seed=0, phase=1):
    clean = np.exp(-damping * time_ms / 1e3) * np.sin(2 * np.pi * frequency * time_ms / 1e3 + phase)
    return clean + np.random.default_rng(seed).normal(0, noise, len(time_ms))


def random_times(count, seed=1):
    return np.random.default_rng(seed).uniform(0, 300, count)


def finds(fit, frequency=17, damping=9):
    return (
        abs(fit.frequency_hz - frequency) < 5 * fit.frequency_error_hz
        and abs(fit.damping_per_s - damping) < 5 * fit.damping_error_per_s
    )


def test_mits_trace_gives_the_printed_values():
    trace = pd.read_csv(Path(__file__).parents[2] / "book/measurements/mit1998_dipole_trace.csv", comment="#")
    panel = trace[trace.panel == "b"]
    fit = fit_signal(panel.time_ms, panel.position_um)
    assert fit.frequency_hz == pytest.approx(17.26, abs=0.09)
    assert fit.frequency_error_hz == pytest.approx(0.09, abs=0.02)
    assert fit.damping_per_s == pytest.approx(9, abs=1)
    assert 0.5 < fit.damping_error_per_s < 1.5


def test_the_example():
    assert doctest.testmod(signals) == (0, 4)


@pytest.mark.parametrize("scale", [1e-200, 1, 1e200])
@pytest.mark.parametrize("damping", [9, 0, -9])
def test_an_exact_wave_is_recovered_at_any_scale(scale, damping):
    times = np.tile(50 + random_times(30), 2)
    fit = fit_signal(list(times), list(scale * (100 + 3 * wave(times, damping=damping))))
    found = fit.frequency_hz, fit.damping_per_s, fit.amplitude / scale, fit.phase, fit.offset / scale
    assert found == pytest.approx((17, damping, 3, 1, 100), abs=1e-6)
    assert fit.curve(EVEN) / scale == pytest.approx(100 + 3 * wave(EVEN, damping=damping))
    with pytest.raises(dataclasses.FrozenInstanceError):
        fit.offset = 0


@pytest.mark.full
@pytest.mark.parametrize(
    ("times", "frequency", "damping", "noise"),
    [
        pytest.param(np.arange(0, 300, 2.0), 30, 60, 0.03, id="heavy"),
        pytest.param(EVEN, 17, 0, 0.2, id="undamped"),
        pytest.param(EVEN, 25, -8, 0.3, id="growing"),
        pytest.param(random_times(16), 17, 4, 0.03, id="sparse"),
        pytest.param(np.r_[random_times(40), 800 + random_times(10)], 17, 3, 0.1, id="gap"),
        pytest.param(random_times(40), 210, 5, 0.1, id="above the mean Nyquist"),
    ],
)
def test_the_errors_cover_the_truth_two_times_in_three(times, frequency, damping, noise):
    covered = []
    for seed in range(50):
        fit = fit_signal(times, wave(times, frequency, damping, noise, seed, phase=seed), noise if seed % 2 else None)
        assert finds(fit, frequency, damping)
        covered.append(abs(fit.frequency_hz - frequency) < fit.frequency_error_hz)
        covered.append(abs(fit.damping_per_s - damping) < fit.damping_error_per_s)
    assert np.mean(covered) == pytest.approx(0.68, abs=0.12)


@pytest.mark.parametrize(
    ("kind", "count"), [*((kind, 12) for kind in KINDS), *(pytest.param(x, 400, marks=pytest.mark.full) for x in KINDS)]
)
def test_made_up_signals_of_each_kind_are_recovered_within_their_errors(kind, count):
    misses, growth = measure(kind, range(20_000, 20_000 + count))
    assert np.mean(~(misses < 4).all(axis=1)) < 1 / 50
    assert 0.6 < np.mean(misses < 1) < 0.76 if count > 100 else 0.4 < np.mean(misses) < 1.3
    assert not growth.size or growth.mean() < 1.15


def from_file(name, **options):
    table = pd.read_csv(Path(__file__).parents[1] / f"fixtures/signals/signal_{name}.csv")
    return fit_signal(*(table[column] for column in table), **options)


@pytest.mark.parametrize(
    ("name", "set_aside", "note"),
    [
        ("drift", (), "the offset drifts"),
        ("bad_shot", (17,), "set aside: 0 at 127.5 ms"),
        ("bad_first_shot", (0,), "set aside: 32.222 at 0 ms"),
        ("means", (), "evened out"),
    ],
)
def test_a_faulty_signal_gives_the_truth_and_names_its_fault(name, set_aside, note):
    with pytest.warns(UserWarning, match=note):
        fit = from_file(name)
    assert fit.set_aside == set_aside
    assert abs(fit.frequency_hz - 20) < 2 * fit.frequency_error_hz < 0.2
    assert abs(fit.damping_per_s - 4) < 2 * fit.damping_error_per_s < 1


def test_a_beat_gives_two_modes_and_near_hz_chooses_one():
    with pytest.warns(AccuracyWarning, match="another mode, at 19[5-8]"):
        assert from_file("beat").frequency_hz == pytest.approx(186, abs=0.5)
    values = wave(EVEN, noise=0.02) + 0.5 * wave(EVEN, 21, 5)
    assert finds(fit_signal(EVEN, values)) and finds(fit_signal(EVEN, values, near_hz=20.5), 21, 5)
    assert np.std(fit_signal(EVEN, values).curve(EVEN) - values) < 0.025


def test_sparse_times_give_the_aliases_or_the_one_that_is_expected():
    with pytest.warns(AccuracyWarning, match=r"aliases 63.8\d+, 186.1"):
        from_file("sparse")
    assert finds(from_file("sparse", near_hz=180), 186, 10)
    times = random_times(25)
    assert finds(fit_signal(times, wave(times, 900, noise=0.03), near_hz=850), 900)


@pytest.mark.filterwarnings("error")
def test_a_clean_signal_gives_no_warning_and_near_hz_does_not_pull_it():
    plain, expected = (fit_signal(EVEN, wave(EVEN, noise=0.05), near_hz=near) for near in (None, 19))
    assert plain.frequency_hz == pytest.approx(expected.frequency_hz, rel=1e-5)
    assert "aliases" in plain.notes[0] and not expected.notes
    with pytest.warns(AccuracyWarning, match="far from the expected 40 Hz"):
        assert finds(fit_signal(EVEN, wave(EVEN, noise=0.05), near_hz=40))


def test_bad_shots_keep_their_places_among_unsorted_and_missing_points():
    times = random_times(50)
    values = wave(times, noise=0.05)
    values[[3, 20, 41]] = np.nan, 1e6, -2
    fit = fit_signal(times, values)
    assert fit.set_aside == (20, 41) and finds(fit)


class Quantity(np.ndarray):
    """Microseconds, as Astropy and Pint offer them."""

    def to(self, unit):
        return self / {"ms": 1e3}[unit]


@pytest.mark.parametrize(
    "times",
    [
        (1e3 * EVEN).view(Quantity),
        pd.Series(EVEN / 1e3, name="time (s)"),
        pd.Series(EVEN * 1e3, name="wait_µs"),
        pd.Series(EVEN, name="times"),
        pd.Series(pd.to_timedelta(EVEN, "ms")),
    ],
)
def test_times_are_converted_from_their_unit(times):
    assert fit_signal(times, wave(EVEN)).frequency_hz == pytest.approx(17)


@pytest.mark.parametrize("seed", range(3))
def test_smooth_noise_is_not_taken_for_further_modes(seed):
    times = np.arange(300.0)
    noise = np.convolve(np.random.default_rng(seed).normal(0, 0.003, 329), np.hanning(30), "valid")
    fit = fit_signal(times, wave(times) + noise)
    assert (fit.frequency_hz, fit.damping_per_s) == pytest.approx((17, 9), abs=0.3)
    assert "correlated" in str(fit.notes) and "another mode" not in str(fit.notes)


def test_many_points():
    times = random_times(10_000)
    assert finds(fit_signal(times, wave(times, noise=1)))


def test_errors_weight_the_points():
    errors = np.where(np.arange(len(EVEN)) % 3, 0.02, 2)
    fit = fit_signal(EVEN, wave(EVEN, noise=errors), errors)
    assert finds(fit) and fit.frequency_error_hz < 0.05


def test_errors_are_scaled_up_but_never_down():
    values = wave(EVEN, noise=0.05)
    with pytest.warns(AccuracyWarning, match="times the given errors"):
        assert fit_signal(EVEN, values, 0.01).frequency_error_hz == pytest.approx(
            fit_signal(EVEN, values).frequency_error_hz
        )
    small, large = (fit_signal(EVEN, values, error).damping_error_per_s for error in (0.06, 0.12))
    assert large == pytest.approx(2 * small)


@pytest.mark.parametrize("times", [EVEN, random_times(40)], ids=["even", "random"])
@pytest.mark.parametrize(
    ("shape", "noise", "why"),
    [
        (np.zeros_like, 0, "constant"),
        (np.ones_like, 0, "constant"),
        (np.ones_like, 1, "noise"),
        (lambda t: np.exp(-t / 50), 0, "plain decay"),
        (lambda t: np.exp(-t / 50), 0.02, "plain decay"),
        (lambda t: t, 0, "drift"),
        (lambda t: t, 5, "drift"),
    ],
)
def test_no_oscillation_gives_nan_and_says_why(times, shape, noise, why):
    with pytest.warns(AccuracyWarning, match=why) as caught:
        fit = fit_signal(times, shape(times) + np.random.default_rng(0).normal(0, noise, len(times)))
    assert np.isnan([*dataclasses.astuple(fit)[:7], *fit.curve(times)]).all()
    assert fit.notes == tuple(str(each.message) for each in caught)
    assert caught[0].filename == __file__


@pytest.mark.parametrize("times", [EVEN, np.delete(EVEN, np.s_[10:25]), np.round(np.arange(60) * 5.0001, 3)])
def test_even_times_give_the_alias_below_nyquist(times):
    assert fit_signal(times, wave(times, 183, noise=0.02)).frequency_hz == pytest.approx(17, abs=0.2)


def test_nearly_repeated_times_give_the_lowest_alias_and_a_warning():
    times = np.repeat(EVEN[::3], 3) + np.random.default_rng(1).normal(0, 0.1, 60)
    with pytest.warns(AccuracyWarning, match="alias"):
        assert finds(fit_signal(times, wave(times, noise=0.1)))


@pytest.mark.parametrize(
    ("times", "values", "why"),
    [
        (bursts := np.r_[EVEN[:10], 3000 + EVEN[:10]], wave(bursts, 40, 0, 0.1), "fits about as well"),
        (far := np.r_[EVEN, 4000], wave(far, 17, 0, 1e-3), "one gap"),
        (EVEN, wave(EVEN, 99.5, 3, 0.01), "Nyquist"),
        (EVEN, wave(EVEN, 2, 1, 0.01), "one period"),
        (dense := np.arange(300.0), wave(dense) + np.repeat(wave(EVEN, 0, noise=0.05, phase=0), 5), "correlated"),
        (1e9 + EVEN, wave(EVEN), "time 0 is too far"),
    ],
)
def test_a_doubtful_fit_warns(times, values, why):
    with pytest.warns(AccuracyWarning, match=why):
        fit = fit_signal(times, values)
    assert np.std(fit.curve(times) - values) < np.std(values) / 2


def test_times_in_seconds_warn():
    with pytest.warns(InputWarning, match="seconds"):
        fit_signal(EVEN / 1e3, wave(EVEN))


@pytest.mark.parametrize(
    "kind", [list, lambda x: pd.Series(x, dtype="Float64"), lambda x: np.ma.masked_invalid(np.array(x, float))]
)
def test_missing_points_are_counted(kind):
    with pytest.warns(InputWarning, match="left out 3 of 60"):
        fit = fit_signal([np.nan, *EVEN[1:]], kind([*wave(EVEN)[:-2], None, np.nan]))
    assert fit.frequency_hz == pytest.approx(17) and not fit.set_aside


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ((EVEN, EVEN[1:]), "time_ms has 60 points, and values has 59"),
        ((EVEN, EVEN, [1, 2]), "errors has 2"),
        (([], []), "6 distinct times"),
        (([1, 2, 3] * 5, range(15)), "6 distinct times.*not 3"),
        ((EVEN, [*EVEN[1:], "lost"]), "values.*real numbers.*'lost'"),
        ((pd.Series(["a"] * 60), EVEN), "time_ms.*real numbers.*'a'"),
        ((pd.Series(EVEN, name="time (s)"), EVEN), r"named 'time \(s\)', and so span 2.95e\+05 ms"),
        ((EVEN, 1j * EVEN), "complex"),
        ((EVEN, [np.inf] * 60), "infinity"),
        ((EVEN, np.ones((60, 2))), "shape"),
        ((5, 3), "one list"),
        ((EVEN, EVEN, EVEN), "errors must be positive, not 0"),
        ((EVEN, EVEN, -1), "errors must be positive"),
    ],
)
def test_bad_input_names_its_cause(arguments, cause):
    with pytest.raises(InputError, match=cause):
        fit_signal(*arguments)
