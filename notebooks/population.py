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
# # The number of atoms
#
# The JILA experiment did not know its condensate number well. Does the prediction survive that doubt? A theory with
# nothing to adjust is only as good as its inputs. So this chapter repeats
# [the calculation of the energies](energies.py) for several sizes of [the condensate](condensate.py), and asks which
# conclusions they share.

# %% mystnb={"code_prompt_hide": "Hide", "code_prompt_show": "Show the parameters"} tags=["parameters", "hide-input"]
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
# $N_0$ is the number of atoms in the condensate, the parameter `n0`. Unless `populations` lists others, we take 4/3, 1,
# 1/2 and 1/6 of it. For the paper's 6000 atoms those are its own four.

# %%
given = chapter.calculation.parameters.n0
numbers = chapter.options["populations"] or [4 * given / 3, given, given / 2, given / 6]

# %% [markdown]
# `replace(n0=...)` makes a calculation that differs only in that number. Each chooses its own `e_cut`, the energy at
# which [the sums are cut off](convergence.py). If the atoms attract each other, too large a condensate collapses, and
# we leave that number out.

# %% tags=["hide-input"]
calculations = {}
for number in numbers:
    try:
        calculations[number] = chapter.calculation.replace(n0=number)
        chapter.say(f"N₀ = {number:g}: e_cut {calculations[number].e_cut:g}.")
    except sobplib.InputError as error:
        chapter.say(f"N₀ = {number:g} is left out: {error}.")

# %% [markdown]
# For each we run the two modes of the experiment: the breathing mode, with angular momentum $m = 0$, and the
# quadrupole, with $m = 2$.

# %%
results, tables = {}, {}
for m in (0, 2):
    for number, calculation in calculations.items():
        results[m, number] = sobplib.run(calculation, mode=(m, 0, 1))
        tables[m, number] = results[m, number].to_frame().sort_values("temperature_nk")
        chapter.keep(results[m, number], f"m{m}_n{number:g}")

# %% [markdown]
# ## Three measurements, two unknowns
#
# Why is $N_0$ in doubt? The theory takes $N_0$ and the temperature $T$. The Bose distribution then fixes the number of
# atoms in [the thermal cloud](thermal_cloud.py), and so the total number $N$. That in turn gives the temperature
# $T_c^0$ at which an ideal gas of $N$ atoms would condense, and the reduced temperature $t = T/T_c^0$.
#
# An experiment measures all three of $T$, $N$ and $N_0$, although two of them fix the third. So it can be checked
# against itself: its points should follow the curve of one and the same $N_0$ in each of these panels.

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
alt = "Temperature, total number and condensate number against t, for each population."
chapter.show(figure, "figure_8", alt)

# %% [markdown]
# These are the curves of the paper's Fig. 8. They climb steeply on the right because we hold $N_0$ fixed. Near the
# transition only a small share of the atoms is condensed, so the same condensate needs a far larger gas, and that
# condenses at a higher temperature.
#
# Morgan reports that the JILA points fail the check: the measured $N_0$ suggests 6000 or more, while $T$ and $N$
# suggest 3000. We cannot show that here. [Our JILA data](../book/measurements.md) hold the damping rates of this
# experiment, but not its temperatures in nK or its atom numbers, which are in Fig. 1 of Jin and others. A
# `measurements` file with the column `reduced_temperature`, and any of `temperature_nk`, `atoms` and `n0`, is drawn in
# these panels.
#
# ## The energies
#
# So we need to know how much the prediction moves over that range. We draw the fit to $R$, which is what an experiment
# [reads from the ringing](fitting.py) when its pulse drives both the condensate and the cloud. For $m = 2$ we add the
# pole, the energy of the mode itself. The gap between the two shows how much the answer depends on the way of reading
# it. The unit is $\hbar\omega_r$, with $\omega_r$ the radial trap frequency.

# %% tags=["hide-input"]
figure, axes = plots.panels(2, x=plots.TEMPERATURE, y=plots.ENERGY)
for ax, m in zip(axes, (0, 2), strict=True):
    for number, marker in zip(calculations, "os*^Dv<>" * len(numbers), strict=False):
        table, label = tables[m, number], f"$N_0$ = {number:g}"
        t = table.reduced_temperature
        (line,) = ax.plot(t, table.energy_fit_r, marker=marker, label=label)
        if m == 2:
            style = {"color": line.get_color(), "marker": marker, "linestyle": "none"}
            ax.errorbar(t, table.energy_pole, table.cutoff_error, mfc="white", **style)
    plots.draw_measurements(ax, chapter.measurements, results[m, number], "energy")
axes[0].set_title("$m = 0$: fit to $R$")
axes[1].set_title("$m = 2$: fit to $R$ (filled), and pole with its cutoff error (open)")
plots.shared_legend(figure)
alt = "The energies of both modes against temperature, for each population."
chapter.show(figure, "figure_9", alt)

for number in calculations:
    breathing, quadrupole = (
        tables[0, number].energy_fit_r,
        tables[2, number].energy_fit_r,
    )
    chapter.say(
        f"N₀ = {number:g}: m = 0 goes from {breathing.iloc[0]:.2f} to "
        f"{breathing.iloc[-1]:.2f}, and m = 2 from {quadrupole.iloc[0]:.2f} to "
        f"{quadrupole.iloc[-1]:.2f}."
    )

# %% [markdown]
# This is the paper's Fig. 9. In the JILA trap, condensates of 3000 to 8000 atoms tell the same story: $m = 2$ falls,
# and $m = 0$ rises to $2\omega_r$. The end of that rise cannot depend much on $N_0$, since it is the frequency of the
# cloud, which the trap sets. At $t = 0.9$ the $m = 2$ energies of these three condensates differ from each other by
# less than the pole does from the fit. The condensate of 1000 atoms stands apart, and it does so already at $T = 0$.
# The first exercise shows why.
#
# ## Exercises
#
# **1.** In an ideal gas the $m = 2$ mode holds two quanta of the trap, and lies at $2\omega_r$. In a very large
# condensate, where the interactions dwarf the kinetic energy, it lies at $\sqrt2\,\omega_r$. How far along that way are
# ours, and why does the smallest stand apart? The energy without a cloud is `calculations[number].mode.energy`.

# %% [markdown]
# <details class="sobp-solution"><summary>Show the solution</summary>
#
# The interactions enter only through the product of $N_0$ and the scattering length, so fewer atoms make a more nearly
# ideal gas. Once the interactions dominate, more atoms change the energy little. With the default parameters the three
# larger condensates are all within a tenth of the way from $\sqrt2$, and so are close to each other. The smallest has
# moved well towards the ideal gas.
#
# </details>

# %% mystnb={"code_prompt_hide": "Hide", "code_prompt_show": "Show the computation"} tags=["hide-cell"]
energies = np.array([each.mode.energy for each in calculations.values()])
way = (energies - np.sqrt(2)) / (2 - np.sqrt(2))
counts = np.round(list(calculations)).astype(int)
chapter.table({"N₀": counts, "ε": energies, "way from √2 to 2": way}, "limits")

# %% [markdown]
# **2.** The theory is an expansion in the small number $(k_BT/nU_0)\sqrt{na^3}$. Here $n$ is the condensate's central
# density, $a$ the scattering length, and $nU_0$ the interaction energy of one atom, with $U_0$ proportional to $a$. At
# a fixed $t$, is the theory safer for a large condensate or a small one? Take $n$ from the
# [Thomas-Fermi approximation](condensate.py), and recall that $T_c^0$ grows as $N^{1/3}$. The number is
# `calculations[number].cloud(reduced_temperature=0.8).validity`.

# %% [markdown]
# <details class="sobp-solution"><summary>Show the solution</summary>
#
# For one kind of atom, the small number goes as $T\sqrt n/n = T/\sqrt n$. A fixed $t$ nearly fixes $N_0/N$, so $T$
# grows as $N_0^{1/3}$. But a large repulsive condensate is denser too: $nU_0$ is the Thomas-Fermi level, which grows as
# $N_0^{2/5}$. Together that is $N_0^{1/3 - 1/5} = N_0^{2/15}$, a very weak power. So a small condensate is a little
# safer, but size hardly matters.
#
# </details>

# %% mystnb={"code_prompt_hide": "Hide", "code_prompt_show": "Show the computation"} tags=["hide-cell"]
small = []
for calculation in calculations.values():
    small.append(calculation.cloud(reduced_temperature=0.8).validity)
counts = np.round(list(calculations)).astype(int)
chapter.table({"N₀": counts, "validity at t = 0.8": small}, "validity", digits=4)
chapter.say(f"The small number stays between {min(small):.4f} and {max(small):.4f}.")

# %% [markdown]
# ## What we learnt
#
# - Two of $T$, $N$ and $N_0$ fix the third, so an experiment that measures all three can be checked against itself.
# - For JILA, the doubt about $N_0$ does not touch the conclusion: from 3000 to 8000 atoms, $m = 2$ falls and $m = 0$
#   rises.
# - The energies of a large condensate depend little on its size.
#
# ## Further reading
#
# - Section IV C of [Morgan's paper](../book/bibliography.md), with its Figs. 8 and 9.
# - D. S. Jin and others, Phys. Rev. Lett. **78**, 764 (1997), as cited by Morgan.
# - [A fixed number of atoms](../book/parameters.md#a-fixed-number-of-atoms) shows how to hold $N$ in place of $N_0$.
# - Next, [the dipole modes](dipole.py) test the theory against an exact result.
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


def listed(values):
    return ", ".join(f"{value:.3f}" for value in values)


chapter.check(
    [
        (
            "from 3000 to 8000 atoms the energies change little",
            f"by at most {spread:.3f}",
            spread < 0.07,
        ),
        ("in each of them m = 0 rises to 2", listed(ends), max(abs(ends - 2)) < 0.02),
        ("and m = 2 falls", f"by {listed(drops)}", drops.min() > 0.04),
        (
            "1000 atoms stand apart",
            f"m = 2 is {apart:.3f} higher at the start",
            apart > spread,
        ),
        (
            "ours: at t = 0.9 the three differ less than pole and fit",
            f"{top:.3f}, against at least {gap:.3f}",
            top < gap,
        ),
        (
            "ours: the three are within a tenth of the way from √2",
            listed(way),
            way[:3].max() < 0.1 < way[-1],
        ),
        (
            "ours: the small number grows with N₀, but slowly",
            listed(small),
            small[-1] < small[0] < 1.5 * small[-1],
        ),
    ]
)
