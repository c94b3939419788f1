"""The drawings that the chapters share."""

import io

import matplotlib as mpl
import matplotlib.style
import numpy as np
import pytest
from matplotlib.image import imread

import sobplib
from sobplib import plots
from sobplib.book import style
from sobplib.chapter import Chapter

pytestmark = pytest.mark.filterwarnings("ignore::sobplib.InputWarning")
GAS = {"theory": "paper", "e_cut": 6, "n0": 500}


@pytest.fixture(scope="module")
def results():
    return sobplib.run(**GAS, temperature_nk=[0, 50])


def read(folder, text):
    (folder / "points.csv").write_text(text)
    return sobplib.read_measurements(folder / "points.csv")


@pytest.mark.parametrize("in_a_chapter", [True, False])
def test_a_figure_is_readable_in_a_dark_style(in_a_chapter):
    with mpl.style.context("dark_background"):
        if in_a_chapter:
            Chapter("mine", {"e_cut": 6})
        figure, ax = plots.panels(x="time")
        ax.set_title("title")
        background = imread(io.BytesIO(style.png(figure)))[0, 0, :3].mean()
        for text in (ax.title, ax.xaxis.label, ax.get_xticklabels()[0]):
            assert abs(sum(mpl.colors.to_rgb(text.get_color())) / 3 - background) > 0.9


@pytest.mark.parametrize(
    ("laboratory", "x", "y"), [(False, "reduced_temperature", "energy_fit_r"), (True, "temperature_nk", "frequency_hz")]
)
def test_the_theorys_own_point_lies_on_its_curve_in_any_units(results, tmp_path, laboratory, x, y):
    hot = results.to_frame().iloc[1]
    rows = f"50,,{hot.frequency_hz},\n,{hot.reduced_temperature},,{hot.energy_fit_r}"
    measured = read(tmp_path, f"T (nK),T/Tc,f (Hz),energy_omega_r\n{rows}")
    _, ax = plots.panels()
    plots.draw_results(ax, results, "energy", laboratory=laboratory)
    plots.draw_measurements(ax, measured, results, "energy", laboratory=laboratory)
    *_, curve, points = (each[0].get_xydata() for each in ax.containers)
    assert np.array([curve[1], *points]) == pytest.approx(np.tile([hot[x], hot[y]], (3, 1)))


def test_each_row_that_is_not_drawn_is_counted_once(results, tmp_path):
    rows = [
        "0.5,181,quadrupole,366,Rb87",
        "1.1,182,,,",
        "0.5,183,scissors,300,",
        "0.5,184,,300,",
        "0.5,185,,,Na23",
        "0.5,,,,",
        ",187,,,",
    ]
    measured = read(tmp_path, "\n".join(["T/Tc,f (Hz),mode,nu_z_hz,species", *rows]))
    assert plots.undrawn(measured, results, laboratory=True) == (
        "6 of your 7 rows are not drawn: 1 of another mode; 2 of another trap or species; 1 at T/Tc of 1 or more, "
        "where there is no condensate; 1 with neither a frequency nor a damping rate; 1 without a temperature."
    )
    _, ax = plots.panels()
    plots.draw_measurements(ax, measured, results, "energy", laboratory=True)
    points = ax.containers[0][0].get_xydata()
    assert points[np.isfinite(points).all(axis=1), 1].tolist() == [181]
