# ---
# jupyter:
#   jupytext:
#     cell_metadata_filter: tags,mystnb,-all
#     formats: ipynb,py:percent
#     notebook_metadata_filter: -jupytext.text_representation
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Your own data
#
# You have measured how a condensate rings at several temperatures. Does the theory describe your points? This chapter
# goes from the raw oscillation to a figure that you could publish, in four steps:
#
# 1. Fit a frequency and a damping rate to each measured oscillation.
# 2. Compute the theory for each row of the resulting table.
# 3. Ask whether a miscalibrated thermometer would explain the differences.
# 4. Turn the question around, and use the damping as a thermometer.
#
# We work with published measurements, which an AI model [extracted from figures](../book/measurements.md). To use your
# own table, give its path as `measurements`, and describe your gas as in [Your own trap](own_trap.py). Whatever the
# table has as a column, you need not set.
#
# ```bash
# sobp papermill class/own_data.ipynb mine.ipynb -p measurements points.csv \
#     -p nu_r_hz 200 -p nu_z_hz 20 -p mode quadrupole -p output_dir results
# ```
#
# For a trap with three frequencies, give `nu_x_hz` and `nu_y_hz` in place of `nu_r_hz`, and a mode such as
# `scissors_xy`. For a warm gas, add `-p collisions true`, since the default theory leaves out
# [collisions in the cloud](collisions.py).

# %% mystnb={"code_prompt_hide": "Hide", "code_prompt_show": "Show the parameters"} tags=["parameters", "hide-input"]
measurements = None  # the path of your table; without one, JILA's of 1997
calibrate = None  # some of temperature, atoms and trap; without any, temperature
use = None  # which conditions fix the gas, if the table has more than two
species = "Rb87"
mass_u = None
a_bohr = None
nu_r_hz = None  # 129, unless the next two are given
nu_x_hz = None
nu_y_hz = None
nu_z_hz = None  # 365
n0 = None  # 6000, unless the table or one of the next two gives the size
atoms = None
chemical_potential_nk = None
temperature_nk = None  # one value, for the rows that have none
mode = None  # 2,0,1
drive = "auto"
probe_width_um = None
gamma = None  # 0.036, unless the mode is slow
t_drive_ms = None  # 14 in JILA's trap, and scaled to any other
t_obs_ms = None  # 34 in JILA's trap, and scaled to any other
method = "auto"
seed = 0
resolution = "quick"
e_cut = None
e_margin = None
collisions = False
output_dir = None

# %%
import numpy as np
import pandas as pd

import sobplib
from sobplib import plots
from sobplib.chapter import Chapter

chapter = Chapter("own_data", globals(), compares=True)

# %% [markdown]
# ## From an oscillation to two numbers
#
# An experiment does not measure a frequency directly. It drives the gas, waits for a time $\tau$, and takes a picture.
# Many such shots trace out a width or a position $x(\tau)$, and a damped wave is fitted to it:
#
# $$
# x(\tau) = A\,e^{-\Gamma\tau}\sin(2\pi\nu\tau + \varphi) + B . \tag{1}
# $$
#
# Here $\nu$ is the frequency and $\Gamma$ the damping rate. The theory's [fit to $R$](fitting.py) uses the same wave,
# so the two can be compared. Take care if your own fit defines $\Gamma$ by the decay of the energy, which is twice as
# fast as that of the amplitude.
#
# `sobplib.fit_signal` fits equation (1). It needs no starting values, and the times may be uneven or repeated. We try
# it on a sodium condensate that swings against its thermal cloud, as measured at MIT by Stamper-Kurn and others.

# %%
trace = pd.read_csv(chapter.published("mit1998_dipole_trace"), comment="#")
trace = trace[trace.panel == "b"]
fit = sobplib.fit_signal(trace.time_ms, trace.position_um)

# %% tags=["hide-input"]
figure, ax = plots.panels(x="time (ms)", y="position (µm)")
times = np.linspace(0, trace.time_ms.max(), 2000)
ax.plot(times, fit.curve(times), label="equation (1), fitted")
ax.plot(trace.time_ms, trace.position_um, "ko", markersize=2.5, label="MIT 1998")
ax.legend()
alt = "Measured positions that swing and die away within 300 ms, and the fitted wave."
chapter.show(figure, "trace", alt)
chapter.say(
    f"The fit gives {fit.frequency_hz:.2f} ± {fit.frequency_error_hz:.2f} Hz and "
    f"{fit.damping_per_s:.1f} ± {fit.damping_error_per_s:.1f}/s. The authors print "
    "17.26 ± 0.09 Hz and 9 ± 1/s for these points."
)

# %% [markdown]
# The points have no error bars, so the fit takes its errors from their scatter around the curve.
#
# ## A table of points
#
# Each such fit makes one row of a table. A row holds what was measured, its error, and the conditions that change from
# row to row. A table of yours could start with this header:
#
# ```text
# mode,temperature_nk,temperature_error,atoms,frequency_hz,frequency_error_hz
# ```
#
# [Files](../book/files.md#measurements) lists the columns and units that are understood. Our example is the table of
# JILA's experiment of 1997, by Jin and others. Each of its rows has the angular momentum `m` of a mode, a reduced
# temperature and a damping rate. The trap and the condensate were the same throughout, so those are parameters.

# %%
table, gas = measurements, chapter.parameters
if gas.nu_x_hz and not measurements:
    raise sobplib.InputError("JILA's trap has an axis; set measurements to your table")
if not measurements:  # we state JILA's values, since compare warns if it must guess
    table = chapter.published("jila1997_damping")
    gas = gas.replace(nu_r_hz=gas.nu_r_hz, nu_z_hz=gas.nu_z_hz, n0=gas.n0)

# %% [markdown]
# ## The theory beside each point
#
# `sobplib.compare` computes the fit to $R$ at the conditions of each row. Nothing is adjusted. Read its warnings: they
# name every row that has no theory, and every row for which the theory is in doubt.

# %%
comparison = sobplib.compare(table, gas, use=use)
for sentence in str(comparison).splitlines():
    chapter.say(sentence)

# %% [markdown]
# The **residual** of a point is its distance from the theory, counted in their combined error:
#
# $$
# r = \frac{\text{measured} - \text{theory}}{\sqrt{\sigma_\text{measured}^2 + \sigma_\text{theory}^2}} ,
# \qquad \chi^2 = \sum r^2 . \tag{2}
# $$
#
# The theory's error $\sigma_\text{theory}$ has two parts. One is numerical. The other comes from the errors that your
# table gives for the temperature and the atom number. If the theory is right, each point adds about 1 to $\chi^2$, and
# 19 residuals in 20 lie in the grey band between $-2$ and $2$.

# %%
figure = comparison.plot()

# %% tags=["hide-input"]
alt = "The measured points over the theory's band, with their residuals below."
chapter.show(figure, "comparison", alt)


def show_rows(comparison, name):
    rows = comparison.to_frame()
    shown = {"row": rows.row, "mode": rows["mode"]}
    shown["T (nK)"] = rows.temperature_theory_nk
    for quantity, end, unit in [("frequency", "hz", "Hz"), ("damping", "per_s", "1/s")]:
        if rows[f"{quantity}_{end}"].notna().any():
            shown[f"measured ({unit})"] = rows[f"{quantity}_{end}"]
            shown[f"theory ({unit})"] = rows[f"{quantity}_theory_{end}"]
            shown[f"± {unit}"] = rows[f"{quantity}_theory_error_{end}"]
            shown[f"{quantity} residual"] = rows[f"{quantity}_residual"]
    chapter.table(shown, name, digits=2)


show_rows(comparison, "rows")

# %% [markdown]
# For JILA, $\chi^2$ is several times the number of points, and the three coldest points are the reason. The theory
# damps them too fast.
#
# ## Is it the right mode?
#
# If every frequency is far off, the name that you gave may stand for another motion than the one you drove. So here are
# the named modes of the gas in the first row that has a theory, with their frequencies when there is no cloud. The
# figure shows that row's mode: red is where it adds atoms, and blue is where it takes them away.

# %% tags=["hide-input"]
names = ["species", "mass_u", "a_bohr", "nu_r_hz", "nu_x_hz", "nu_y_hz", "nu_z_hz"]
for _, row in comparison.to_frame().dropna(subset="n0_theory").head(1).iterrows():
    trap = sobplib.Parameters(**{name: getattr(gas, name) for name in names})
    own = dict(row.reindex(names).dropna(), mode=row["mode"], n0=row.n0_theory)
    first = sobplib.Calculation(trap, method="orbits", **own)  # it sums nothing here
    chapter.modes(first)
    chapter.say(f"Row {row.row} has the mode {row['mode']}.")
    alt = "The change of density that this mode makes, in three planes."
    chapter.show(plots.draw_mode(first), "mode", alt)

# %% [markdown]
# ## Could it be the thermometer?
#
# A temperature comes from a fit to the wings of a cloud, and it can be off by a common factor in every row. So can an
# atom number, which rests on the calibration of a camera. With `calibrate`, the library finds the factor $f$ that makes
# $\chi^2$ smallest, where
#
# $$
# \text{true value} = f \times \text{stated value} . \tag{3}
# $$

# %%
calibrated = sobplib.compare(table, gas, use=use, calibrate=calibrate or "temperature")
for sentence in str(calibrated).splitlines():
    chapter.say(sentence)

# %% tags=["hide-input"]
alt = "The same points and the theory after the calibration, with their residuals."
chapter.show(calibrated.plot(), "calibrated", alt)

# %% [markdown]
# A factor is only believable if it passes two tests.
#
# - **Does it explain the data?** Then $\chi^2$ falls to about the number of degrees of freedom, which is the number of
#   points less the number of factors. If it stays far above that, the library warns, and widens the factor's error.
# - **Could your thermometer be that far off?** Only you can say. A fit absorbs a failure of the theory as readily as a
#   failure of the apparatus.
#
# For JILA the factor lowers $\chi^2$ a long way, but it fails the first test, and it asks for a gas that is colder by
# more than a fifth. So we do not conclude that their thermometer was wrong.
#
# ## The damping as a thermometer
#
# In a very cold gas the thermal cloud is too faint to see, but it still damps the mode. If a row has a damping rate and
# no temperature, `compare` finds the temperature at which the theory gives that rate. To see how well this works, we
# hide the temperatures of JILA's quadrupole mode, and then look at them again.

# %%
jila = pd.read_csv(chapter.published("jila1997_damping"), comment="#").query("m == 2")
hidden = jila.drop(columns="reduced_temperature")
jila_gas = {"nu_r_hz": 129, "nu_z_hz": 365, "n0": 6000, "resolution": resolution}
implied = sobplib.compare(hidden, **jila_gas).to_frame()

# %% tags=["hide-input"]
stated = sobplib.compare(jila, **jila_gas).to_frame().temperature_theory_nk
columns = {
    "damping (1/s)": implied.damping_per_s,
    "implied T (nK)": implied.temperature_implied_nk,
    "± nK": implied.temperature_implied_error_nk,
    "stated T (nK)": stated,
}
chapter.table(columns, "implied", digits=0)
gaps = (implied.temperature_implied_nk - stated) / implied.temperature_implied_error_nk

# %% [markdown]
# The three warm rows agree within their wide errors. The two cold ones come out too cold, which is the disagreement
# that we met above. This thermometer is only as good as the theory, so test it where you have another one.
#
# ## Keep the result
#
# `save` writes the table, the figure as PNG and PDF, and a record of every setting into a folder. This chapter does so
# if you gave an `output_dir`.

# %%
if chapter.output_dir:
    comparison.save(chapter.output_dir / "comparison")
    calibrated.save(chapter.output_dir / "calibrated")

# %% [markdown]
# The same files come from one command, with no notebook:
#
# ```bash
# sobp compare points.csv -p nu_r_hz 200 -p nu_z_hz 20 --out results
# ```
#
# ## Exercises
#
# **1.** Suppose that each of JILA's temperatures had an error of 10%. Add a column `temperature_error` to `jila`, and
# compare again. Which changes: the theory, or its error?

# %% [markdown]
# <details class="sobp-solution"><summary>Show the solution</summary>
#
# Only the error changes. The library computes the theory one error below and one error above each temperature, and
# adds half the difference to $\sigma_\text{theory}$, in quadrature. So the residuals of equation (2) shrink. Unlike the
# factor $f$, this error is taken to be independent from row to row.
#
# </details>

# %% mystnb={"code_prompt_hide": "Hide", "code_prompt_show": "Show the computation"} tags=["hide-cell"]
sharp = sobplib.compare(jila, **jila_gas)
unsure = jila.assign(temperature_error=0.1 * jila.reduced_temperature)
blurred = sobplib.compare(unsure, **jila_gas)
chapter.say(f"χ² falls from {sharp.chi_squared:.0f} to {blurred.chi_squared:.0f}.")

# %% [markdown]
# **2.** MIT followed its oscillation for 900 ms. Fit only the first 150 ms of `trace`. How much larger is the error of
# the frequency?

# %% [markdown]
# <details class="sobp-solution"><summary>Show the solution</summary>
#
# It grows, but by far less than the sixfold loss of time suggests. The swing decays within about $1/\Gamma$, a tenth
# of a second, and the late points hold mostly noise. So spend your shots where the signal is.
#
# </details>

# %% mystnb={"code_prompt_hide": "Hide", "code_prompt_show": "Show the computation"} tags=["hide-cell"]
early = trace[trace.time_ms < 150]
short = sobplib.fit_signal(early.time_ms, early.position_um)
growth = short.frequency_error_hz / fit.frequency_error_hz
chapter.say(f"The error is {growth:.1f} times that of the whole trace.")

# %% [markdown]
# ## What we learnt
#
# - Fit your oscillations with the same wave as the theory's, equation (1).
# - Compare first with nothing adjusted. The residuals of equation (2) show where the theory fails, and $\chi^2$ shows
#   how badly.
# - A fitted factor means something only if $\chi^2$ then falls to about the number of degrees of freedom.
#
# ## Further reading
#
# - [Comparing with measurements](../book/comparing.md) describes every column and option, and how the errors are made.
# - [Three experiments](experiments.py) compares a table in which each row has a condensate of its own.
# - The next chapter, [on large clouds](large_clouds.py), explains how such large condensates are computed.
#
# ## Check

# %% tags=["hide-input"]
rows = comparison.to_frame()
cold = rows.temperature_theory_nk.nsmallest(3).index
share = (rows.damping_residual[cold] ** 2).sum() / comparison.chi_squared
factor, error = calibrated.calibration.get("temperature", (np.nan, np.nan))
before, after = comparison.chi_squared, calibrated.chi_squared
chapter.check(
    [
        (
            "the fit of MIT's trace agrees with the printed values",
            f"{fit.frequency_hz:.2f} Hz and {fit.damping_per_s:.1f}/s",
            abs(fit.frequency_hz - 17.26) < fit.frequency_error_hz
            and abs(fit.damping_per_s - 9) < fit.damping_error_per_s,
        ),
        (
            "χ² is large, because of the three coldest points",
            f"{before:.0f}, of which they make {share:.0%}",
            before > 3 * len(rows) and share > 0.8,
        ),
        (
            "a gas colder by over a fifth lowers χ², but not enough",
            f"{factor:.2f} ± {error:.2f} gives {after:.0f}",
            factor + error < 0.8
            and after < before / 2
            and "do not explain" in str(calibrated.notes),
        ),
        (
            "two implied temperatures are too cold, and three agree",
            f"off by {gaps.round(1).tolist()} errors",
            gaps[:2].max() < -1.5 and gaps[2:].abs().max() < 1,
        ),
        (
            "errors on the temperatures lower χ²",
            f"from {sharp.chi_squared:.0f} to {blurred.chi_squared:.0f}",
            blurred.chi_squared < sharp.chi_squared,
        ),
        (
            "a sixth of the time costs far less than a factor six",
            f"{growth:.1f}",
            1 < growth < 3,
        ),
    ],
    source="this chapter says",
)
