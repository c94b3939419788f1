# ---
# jupyter:
#   jupytext:
#     cell_metadata_filter: tags,mystnb,-all
#     notebook_metadata_filter: -jupytext.text_representation
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # The number of atoms
#
# The JILA experiment did not know the number of atoms in its condensate well. Does the prediction depend on that
# number? We repeat [the calculation of the energies](energies.py) for condensates of several sizes. The text describes
# the default gas, and other parameters may behave differently.
#
# **On a first reading**, skip the optional section, which explains why the number is in doubt.

# %% mystnb={"code_prompt_hide": "Hide", "code_prompt_show": "Show the parameters"} tags=["parameters", "hide-input"]
theory = "paper"  # no collisions, the paper's sums and its scattering length
species = "Rb87"
mass_u = None
a_bohr = None
nu_r_hz = 129
nu_z_hz = 365
n0 = 6000
temperature_nk = None
reduced_temperature = None
probe_width_um = None
gamma = None  # 0.036, unless the mode is slow
t_drive_ms = None  # 14 in JILA's trap, and scaled to any other
t_obs_ms = None  # 34 in JILA's trap, and scaled to any other
method = "auto"
seed = 0
resolution = "quick"
e_cut = None
e_margin = None
semiclassical = False
populations = None
measurements = None
columns = None  # what its headings mean, such as "N=n0, tau=decay_time_ms"
output_dir = None

# %%
import numpy as np

import sobplib
from sobplib import plots
from sobplib.chapter import Chapter

chapter = Chapter("population", globals())

# %% [markdown]
# ## Four condensates
#
# We multiply the condensate's number $N_0$ by 4/3, 1, 1/2 and 1/6, which turns the default 6000 into the paper's four
# numbers. The parameter `populations` sets others.

# %%
given = chapter.calculation.parameters.n0
numbers = chapter.options["populations"] or [4 * given / 3, given, given / 2, given / 6]

# %% [markdown]
# Each calculation chooses its own cutoff `e_cut`. If the atoms attract each other, we leave out any condensate that is
# large enough to collapse.

# %% tags=["hide-input"]
calculations = {}
for number in numbers:
    try:
        calculations[number] = chapter.calculation.replace(n0=number)
        chapter.say(f"For N₀ = {number:g}, e_cut is {calculations[number].e_cut:g}.")
    except sobplib.InputError as error:
        chapter.say(f"N₀ = {number:g} is left out: {error}.")

# %% [markdown]
# For each condensate we compute both modes of the experiment.

# %%
results = {}
for m in (0, 2):
    for number, calculation in calculations.items():
        results[m, number] = sobplib.run(calculation, mode=(m, 0, 1))

# %% tags=["hide-input"]
tables = {}
for (m, number), result in results.items():
    tables[m, number] = result.to_frame().sort_values("temperature_nk")
    chapter.keep(result, f"m{m}_n{number:g}")

# %% [markdown]
# ## Three measurements, two unknowns (optional)
#
# Why is $N_0$ in doubt? The theory takes two inputs, $N_0$ and the temperature $T$. The Bose distribution then fixes
# the number of atoms in [the thermal cloud](thermal_cloud.py), and so the total number $N$. That in turn gives the
# temperature $T_c^0$ at which an ideal gas of $N$ atoms would condense, and the reduced temperature $t = T/T_c^0$.
#
# An experiment measures all three of $T$, $N$ and $N_0$. If the measurements are consistent, they follow the curve of
# the same $N_0$ in all three panels.

# %% tags=["hide-input"]
labels = {
    "temperature_nk": "$T$ (nK)",
    "atoms": "all atoms $N$",
    "n0": "condensate $N_0$",
}
figure, axes = plots.panels(3, x=plots.TEMPERATURE, y=list(labels.values()))
measured = chapter.measurements.columns if chapter.measurements else {}
for ax, name in zip(axes, labels, strict=True):
    for number in calculations:
        table, label = tables[0, number], f"$N_0$ = {number:g}"
        ax.plot(table.reduced_temperature, table[name], marker=".", label=label)
    if name in measured and "reduced_temperature" in measured:
        points = measured["reduced_temperature"], measured[name]
        ax.plot(*points, "ko", label="your measurements")
axes[1].set_yscale("log")
plots.shared_legend(figure)
alt = (
    "Temperature, total number and condensate number against t, for each size of "
    "condensate. The condensate number is constant, while the temperature and the "
    "total number rise, steeply as t nears 1."
)
chapter.show(figure, "figure_8", alt)

# %% [markdown]
# These are the curves of the paper's Fig. 8. Near the transition only a small share of the atoms is condensed, so the
# same condensate needs a far larger gas, which condenses at a higher temperature. That is why the upper two panels
# climb so steeply.
#
# Morgan reports that the JILA points fail this check. The measured $N_0$ is 6000 or more, while the measured $T$ and
# $N$ fit a condensate of 3000. We do not have those points. To draw your own, give a `measurements` file with the
# column `reduced_temperature`, and any of `temperature_nk`, `atoms` and `n0`.
#
# ## The energies
#
# By Morgan's account, JILA's condensate may have held anything from about 3000 atoms to 6000 or more. We draw
# [the fit to $R$](fitting.py#the-ring-down), which is what an experiment reads. For $m = 2$ we also draw
# [the pole](fitting.py#the-pole), the energy of the mode itself.

# %% tags=["hide-input"]
sizes = ("n0", "atoms", "chemical_potential_nk")  # these are what is in doubt
of_any_size = sobplib.Measurements(
    {n: x for n, x in measured.items() if n not in sizes}
)
figure, axes = plots.panels(2, x=plots.TEMPERATURE, y=plots.ENERGY)
for ax, m in zip(axes, (0, 2), strict=True):
    for number, marker in zip(calculations, "osD^v<>p" * len(numbers), strict=False):
        table, label = tables[m, number], f"$N_0$ = {number:g}"
        t = table.reduced_temperature
        (line,) = ax.plot(t, table.energy_fit_r, marker=marker, label=label)
        if m == 2:
            style = {"color": line.get_color(), "marker": marker, "linestyle": "none"}
            ax.errorbar(t, table.energy_pole, table.cutoff_error, mfc="white", **style)
    plots.draw_measurements(ax, of_any_size, results[m, number], "energy")
axes[0].set_title("$m = 0$: fit to $R$")
axes[1].set_title("$m = 2$: fit to $R$ (filled), and pole with its cutoff error (open)")
plots.shared_legend(figure)
alt = (
    "The energies of both modes against temperature, for each size of condensate. For "
    "the default gas the m = 0 curves all rise to 2 and the m = 2 curves all fall. "
    "The three larger condensates lie close together, and the smallest starts higher."
)
chapter.show(figure, "figure_9", alt)

for number in calculations:
    breathing, quadrupole = (
        tables[0, number].energy_fit_r,
        tables[2, number].energy_fit_r,
    )
    chapter.say(
        f"For N₀ = {number:g}, m = 0 goes from {breathing.iloc[0]:.2f} to "
        f"{breathing.iloc[-1]:.2f}, and m = 2 from {quadrupole.iloc[0]:.2f} to "
        f"{quadrupole.iloc[-1]:.2f}."
    )

# %% [markdown]
# This is the paper's Fig. 9. Condensates of 3000 to 8000 atoms behave alike: the $m = 2$ mode falls, and the $m = 0$
# mode rises to $2\omega_r$, the breathing frequency of the cloud, which the trap alone sets. All three climb most
# steeply above $t = 0.7$, so a different $N_0$ would not bring the rise down to the experiment's $t \approx 0.6$.
#
# For $m = 2$ at $t = 0.9$, these three differ from each other by less than the pole differs from the fit. So the doubt
# about $N_0$ matters less than the choice of how to extract the energy. Only the condensate of 1000 atoms stands apart,
# and the first exercise shows why.
#
# ## Exercises
#
# **1.** In an ideal gas the $m = 2$ mode holds two quanta of the trap, so it lies at $2\omega_r$. In a very large
# condensate, where the interactions dwarf the kinetic energy, it lies at $\sqrt2\,\omega_r$. Where do our four
# condensates lie between these limits, and why does the smallest stand apart? The energy without a cloud is
# `calculations[number].mode.energy`.

# %% [markdown]
# <details class="sobp-solution"><summary>Show the solution</summary>
#
# The interactions enter only through the product of $N_0$ and the scattering length, so a smaller condensate is closer
# to an ideal gas. Once the interactions dominate, adding atoms changes the energy little. The three larger condensates
# are all within a tenth of the way from $\sqrt2$ to 2, so they lie close together.
#
# </details>

# %% mystnb={"code_prompt_hide": "Hide", "code_prompt_show": "Show the computation"} tags=["hide-cell"]
energies = np.array([each.mode.energy for each in calculations.values()])
way = (energies - np.sqrt(2)) / (2 - np.sqrt(2))
counts = np.round(list(calculations)).astype(int)
chapter.table({"N₀": counts, "ε": energies, "way from √2 to 2": way}, "limits")

# %% [markdown]
# **2.** The theory is an expansion in the small parameter
#
# $$
# \frac{k_BT}{nU_0}\sqrt{na^3} .
# $$
#
# Here $n$ is the condensate's central density, $a$ the scattering length, and $nU_0$ the interaction energy of one
# atom, with $U_0$ proportional to $a$. At a fixed $t$, is this parameter smaller for a large condensate or for a small
# one? Take $n$ from the [Thomas-Fermi approximation](condensate.py), and recall that $T_c^0$ grows as $N^{1/3}$. The
# library gives the parameter as `calculations[number].cloud(reduced_temperature=0.8).validity`.

# %% [markdown]
# <details class="sobp-solution"><summary>Show the solution</summary>
#
# For one kind of atom, $a$ and $U_0$ are fixed, so the parameter goes as $T/\sqrt n$. A fixed $t$ nearly fixes $N_0/N$,
# so $T$ grows as $N_0^{1/3}$. But a larger repulsive condensate is also denser, and in the Thomas-Fermi approximation
# $n$ grows as $N_0^{2/5}$. So
#
# $$
# \frac{T}{\sqrt n} \propto N_0^{1/3 - 1/5} = N_0^{2/15} .
# $$
#
# This is a very weak power. The expansion is a little better for a small condensate, but the size hardly matters.
#
# </details>

# %% mystnb={"code_prompt_hide": "Hide", "code_prompt_show": "Show the computation"} tags=["hide-cell"]
small = []
for calculation in calculations.values():
    small.append(calculation.cloud(reduced_temperature=0.8).validity)
counts = np.round(list(calculations)).astype(int)
chapter.table({"N₀": counts, "validity at t = 0.8": small}, "validity", digits=4)
chapter.say(f"The small parameter stays between {min(small):.4f} and {max(small):.4f}.")

# %% [markdown]
# ## What we learnt
#
# - From 3000 to 8000 atoms, the $m = 2$ mode falls and the $m = 0$ mode rises in nearly the same way. So the doubt
#   about JILA's $N_0$ does not change the conclusion.
#
# ## Further reading
#
# - Section IV C of [Morgan's paper](../book/bibliography.md) discusses the number of atoms. The measured numbers are in
#   Fig. 1 of D. S. Jin and others, Phys. Rev. Lett. **78**, 764 (1997).
# - You can also [hold the total number fixed](../book/parameters.md#a-fixed-number-of-atoms) in place of $N_0$.
# - Next we test the theory against an exact result for [the dipole modes](dipole.py).
# - In the library, `sobplib/equilibrium/cloud.py` counts the atoms, which gives the reduced temperature.
#
# ## Check
#
# A row marked "ours" is a statement of this chapter, and not of the paper.


# %% tags=["hide-input"]
def column(m, name):
    return np.array([tables[m, number][name] for number in calculations])


fitted = {m: column(m, "energy_fit_r") for m in (0, 2)}
spread = max(np.ptp(each[:3], axis=0).max() for each in fitted.values())
apart = fitted[2][-1, 0] - fitted[2][:3, 0].mean()
ends, drops = fitted[0][:3, -1], fitted[2][:3, 0] - fitted[2][:3, -1]
top = np.ptp(fitted[2][:3, -1])
gap = abs(fitted[2] - column(2, "energy_pole"))[:3, -1].min()
t = column(0, "reduced_temperature")[0]
steepest = t[np.diff(fitted[0][:3], append=0).argmax(axis=1)]


def listed(values):
    return ", ".join(f"{value:.3f}" for value in values)


chapter.check(
    [
        (
            "from 3000 to 8000 atoms the energies change little",
            f"by at most {spread:.3f}",
            spread < 0.07,
        ),
        (
            "with 3000 to 8000 atoms, the m = 0 mode rises to 2",
            listed(ends),
            max(abs(ends - 2)) < 0.02,
        ),
        (
            "with 3000 to 8000 atoms, the m = 2 mode falls",
            f"by {listed(drops)}",
            drops.min() > 0.04,
        ),
        (
            "the condensate of 1000 atoms stands apart from the others",
            f"m = 2 is {apart:.3f} higher at the start",
            apart > spread,
        ),
        (
            "ours: for m = 2 at t = 0.9, the three larger condensates differ by less "
            "than the pole and the fit do",
            f"{top:.3f}, against at least {gap:.3f}",
            top < gap,
        ),
        (
            "ours: only the smallest condensate has its m = 2 mode over a tenth of "
            "the way from √2 to 2",
            listed(way),
            way[:3].max() < 0.1 < way[-1],
        ),
        (
            "ours: with 3000 to 8000 atoms, the m = 0 mode climbs most steeply above "
            "t = 0.7",
            f"from t = {listed(steepest)}",
            np.allclose(steepest, 0.7),
        ),
        (
            "ours: the small parameter grows with N₀, but slowly",
            listed(small),
            small[-1] < small[0] < 1.5 * small[-1],
        ),
    ]
)
