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
# # Your own trap
#
# What will your experiment see? Set your atom, trap and mode in the parameters cell, or from outside:
#
# ```bash
# papermill notebooks/own_trap.ipynb cigar.ipynb \
#     -p nu_r_hz 200 -p nu_z_hz 20 -p n0 1e5 -p mode axial_breathing
# ```
#
# Give the atoms in the condensate as `n0`, or all that you count as `atoms`. This chapter takes [every
# parameter](../book/parameters.md), and reports in laboratory units. With its defaults it runs in about ten seconds.
# A large condensate or a long cigar takes a minute or two. With `atoms`, each temperature is a calculation of its own.

# %% mystnb={"code_prompt_hide": "Hide", "code_prompt_show": "Show the parameters"} tags=["parameters", "hide-input"]
species = "Rb87"
mass_u = None
a_bohr = None
nu_r_hz = 129
nu_z_hz = 365
n0 = None  # 6000, unless atoms is given
atoms = None
temperature_nk = None
reduced_temperature = None
mode = "2,0,1"
drive = "auto"
probe_width_um = None
gamma = None  # 0.036, unless the mode is slow
t_drive_ms = None  # 14, unless the mode is slow
t_obs_ms = None  # 34, unless the mode is slow
method = "auto"
seed = 0
resolution = "quick"
e_cut = None
e_margin = None
semiclassical = False
measurements = None
output_dir = None

# %%
import numpy as np

import sobplib
from sobplib import plots
from sobplib.chapter import Chapter

chapter = Chapter("own_trap", globals())
calculation = chapter.calculation
units, hertz = calculation.units, calculation.units.energy_hz

# %% [markdown]
# ## Choose a mode
#
# You know the shape that you drive, so put its name into `mode`. The library finds the mode that such a drive excites
# most. These are the names, and what they mean in your trap at $T = 0$. Two names can lead to one mode: only a nearly
# round trap has a true monopole.

# %%
names = ["axial_dipole", "radial_dipole", "axial_breathing", "radial_breathing", "monopole", "quadrupole", "scissors"]
rows = []
for name in names:
    try:
        found = calculation.find_mode(name)
    except sobplib.InputError as error:
        chapter.say(f"Left out, as {error}.")
        continue
    label = ",".join(map(str, found.label))
    rows.append({"name": name, "mode": label, "Hz": found.energy * hertz, "ħω_r": found.energy})
chapter.table(rows, "modes", digits=2)

# %% [markdown]
# Any other mode goes by its label $(m, p, n)$: its angular momentum about the axis, its parity in $z$, and its place
# among the modes that share those two. The number $n$ says nothing about the shape. In a cigar, the radial breathing
# mode lies above a ladder of axial ones.

# %%
shares, (m, parity, n), asked = calculation.drive_shares, calculation.mode.label, calculation.parameters
chapter.say(
    f"You have mode {m},{parity},{n}, at {calculation.mode.energy * hertz:.1f} Hz. It takes {shares[n - 1]:.0%} of the "
    f"drive's strength, and the largest share goes to mode {m},{parity},{shares.argmax() + 1}. The drive lasts "
    f"{asked.t_drive_ms:g} ms, and the observation ends at {asked.t_obs_ms:g} ms."
)

# %% [markdown]
# ## The method
#
# The paper sums over every mode of the cloud, and only a small condensate can afford that. For a larger one the library
# puts the higher modes, or all of them, on [classical orbits](../book/orbits.md). It chooses from your parameters,
# unless you set `method`.

# %%
descriptions = {
    "quantum": "It sums over the modes below {cut:g} ħω_r, and leaves out the rest.",
    "hybrid": "It sums over the lowest modes, and hands over to orbits between {half:g} and {cut:g} ħω_r.",
    "orbits": "It follows orbits from {half:g} ħω_r up, and leaves out the few modes below.",
}
description = descriptions[calculation.method].format(cut=calculation.e_cut, half=calculation.e_cut / 2)
chapter.say(f"With λ₀ = {calculation.condensate.lambda_0:.1f} ħω_r, the method is {calculation.method}. {description}")

# %% [markdown]
# ## The response
#
# $R$ is the amplitude of the condensate's oscillation against the frequency of the drive. We draw it at up to four of
# the temperatures.

# %%
results = sobplib.run(calculation)
chapter.keep(results, "results")
order = np.argsort(results["temperature_nk"])

figure, ax = plots.panels(x="drive frequency (Hz)", y=r"$\gamma|R|$")
for i in order[np.unique(np.linspace(0, len(order) - 1, 4).round().astype(int))]:
    height = asked.gamma * abs(results.spectra["r"][i])
    ax.plot(results.spectra["omega"] * hertz, height, label=f"{results['temperature_nk'][i]:.4g} nK")
ax.legend()
chapter.show(
    figure, "response", "The response of the chosen mode against the drive frequency, at several temperatures."
)

# %% [markdown]
# ## Frequency and damping
#
# The fit to $R$ copies an experiment with your `t_drive_ms` and `t_obs_ms`, so compare your data with that. The bars on
# the pole are its numerical error. Where the three curves part, the line is not a Lorentzian.

# %%
figure, axes = plots.panels(2, x="temperature (nK)", y=["frequency (Hz)", "damping rate (1/s)"])
for ax, quantity in zip(axes, ["energy", "damping"], strict=True):
    plots.draw_results(ax, results, quantity, laboratory=True)
    plots.draw_measurements(ax, chapter.measurements, results, quantity, laboratory=True)
plots.shared_legend(figure)
chapter.show(figure, "temperature", "The frequency and damping rate of the chosen mode against temperature.")

# %% tags=["hide-input"]
columns = {
    "T (nK)": results["temperature_nk"],
    "t": results["reduced_temperature"],
    "N₀": results["n0"].round().astype(int),
    "fit (Hz)": results["frequency_fit_r_hz"],
    "fit (1/s)": results["damping_fit_r_per_s"],
    "pole (Hz)": results["frequency_pole_hz"],
    "± Hz": results["cutoff_error"] * hertz,
    "pole (1/s)": results["damping_pole_per_s"],
    "± 1/s": results["damping_cutoff_error"] * units.rate_per_s,
    "collisions": results["collision_ratio"],
}
chapter.table(columns, "laboratory", digits=2)

# %% [markdown]
# ## What damps it
#
# These are the strongest single processes near the mode, at the highest temperature. In a Landau process your mode
# joins the lower mode to make the upper one. In a Beliaev process it splits into the two. One that lies close to your
# mode's frequency will make the result sensitive to the shape of the trap.

# %%
hottest = calculation.response(temperature_nk=results["temperature_nk"].max())
rows = [
    {"kind": p.kind, "lower": p.lower, "upper": p.upper, "resonance (Hz)": p.frequency * hertz}
    | {"coupling (Hz)": np.sqrt(p.amplitude) * hertz}
    for p in hottest.processes(8)
]
chapter.table(rows, "processes", digits=1) if rows else chapter.say("There is no single process to list.")

# %% [markdown]
# ## Can you trust it?
#
# The theory needs its small parameter, `validity`, well below 1, and no mode nearby that can couple to yours. It leaves
# out collisions, so an atom of the cloud must collide less than once in a radian of the oscillation: `collision_ratio`,
# the last column of the table above, must be below 1. The numerics need a small `cutoff_error`. The library warns when
# one of these fails, or when a fit gives no number.

# %%
largest = results.to_frame().max()
chapter.say(
    f"At most, the small parameter is {largest.validity:.3f}, the collision ratio "
    f"{largest.collision_ratio:.2f}, and the numerical error {largest.cutoff_error * hertz:.2f} Hz."
)
for note in results.notes:
    chapter.say(f"Take care {note}." if note.startswith("at t") else f"Take care: {note}.")
if not results.notes:
    chapter.say("Nothing raised a warning: by these tests the theory is valid at each of your temperatures.")

# %% [markdown]
# One thing is not tested: the theory is linear in the drive, so the amplitude must be small.
#
# ## Exercises
#
# **1.** How many periods does your mode last at each temperature, before its amplitude falls to $1/e$?

# %% mystnb={"code_prompt_hide": "Hide", "code_prompt_show": "Show a solution"} tags=["hide-cell"]
damped = results.to_frame().query("damping_fit_r > 1e-3")
periods = damped.frequency_fit_r_hz / damped.damping_fit_r_per_s
chapter.table({"T (nK)": damped.temperature_nk, "periods": periods}, "periods", digits=1)

# %% [markdown]
# **2.** Your thermometer may read 10% too high. At the highest temperature, what does that do to the predicted
# frequency? Is it more or less than the numerical error?

# %% mystnb={"code_prompt_hide": "Hide", "code_prompt_show": "Show a solution"} tags=["hide-cell"]
top = results["temperature_nk"].max()
cooler = sobplib.find_pole(calculation.response(temperature_nk=top / 1.1))
chapter.say(
    f"At {top:.0f} nK it moves the pole by {(cooler.energy - results['energy_pole'][order[-1]]) * hertz:+.2f} Hz. "
    f"The numerical error is {results['cutoff_error'][order[-1]] * hertz:.2f} Hz."
)

# %% tags=["hide-input"]
chapter.versions()
