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
# The JILA experiment did not know its condensate number well. Does the prediction survive that doubt? We repeat it for
# four populations. This is section IV C of the paper. The first run takes about half a minute.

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
t_drive_ms = None  # 14, unless the mode is slow
t_obs_ms = None  # 34, unless the mode is slow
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
# Unless `populations` lists others, we take 4/3, 1, 1/2 and 1/6 of `n0`. For the paper's `n0` those are its own four.
# An attractive gas may collapse at the larger ones, which are then left out.

# %%
atoms = chapter.calculation.parameters.n0
calculations = {}
for number in chapter.options["populations"] or [4 * atoms / 3, atoms, atoms / 2, atoms / 6]:
    try:
        calculations[number] = chapter.calculation.replace(n0=number)
        chapter.say(f"N₀ = {number:g}: e_cut {calculations[number].e_cut:g}.")
    except sobplib.InputError as error:
        chapter.say(f"N₀ = {number:g} is left out: {error}.")
results = {(m, number): sobplib.run(c, mode=(m, 0, 1)) for m in (0, 2) for number, c in calculations.items()}
tables = {key: result.to_frame().sort_values("reduced_temperature") for key, result in results.items()}
for (m, number), result in results.items():
    chapter.keep(result, f"m{m}_n{number:g}")

# %% [markdown]
# ## Three measurements, two unknowns
#
# The theory takes $N_0$ and $T$, and from them predicts the total number $N$ and so $t$. An experiment measures all
# three, so it can be checked against itself: its points should follow the same curve in each panel.

# %%
labels = {"temperature_nk": "$T$ (nK)", "atoms": "all atoms $N$", "n0": "condensate $N_0$"}
figure, axes = plots.panels(3, x=plots.TEMPERATURE, y=list(labels.values()))
measured = chapter.measurements.columns if chapter.measurements else {}
for ax, name in zip(axes, labels, strict=True):
    for number in calculations:
        table = tables[0, number].assign(n0=number)
        ax.plot(table.reduced_temperature, table[name], marker=".", label=f"$N_0$ = {number:g}")
    if name in measured and "reduced_temperature" in measured:
        ax.plot(measured["reduced_temperature"], measured[name], "ko", label="your measurements")
axes[1].set_yscale("log")
plots.shared_legend(figure)
chapter.show(figure, "figure_8", "Temperature, total number and condensate number against t, for each population.")

# %% [markdown]
# These are the curves of the paper's Fig. 8.
#
# > **The measured points are not shown.** We do not have them. They are in Fig. 1 of D. S. Jin and others, Phys. Rev.
# > Lett. **78**, 764 (1997). A `measurements` file with the column `reduced_temperature`, and any of `temperature_nk`,
# > `atoms` and `n0`, is drawn here.
#
# Morgan reports that the JILA points fail this check: the measured $N_0$ suggests 6000 or more, while $T$ and $N$
# suggest 3000.
#
# ## The energies
#
# So we need to know how much the prediction moves over that range.

# %%
figure, axes = plots.panels(2, x=plots.TEMPERATURE, y=plots.ENERGY)
for ax, m in zip(axes, (0, 2), strict=True):
    for number, marker in zip(calculations, "os*^Dv<>" * len(calculations), strict=False):
        table = tables[m, number]
        (line,) = ax.plot(table.reduced_temperature, table.energy_fit_r, marker=marker, label=f"$N_0$ = {number:g}")
        if m == 2:
            style = {"color": line.get_color(), "marker": marker, "markerfacecolor": "white", "linestyle": "none"}
            ax.errorbar(table.reduced_temperature, table.energy_pole, table.cutoff_error, **style)
    plots.draw_measurements(ax, chapter.measurements, results[m, number], "energy")
axes[0].set_title("$m = 0$: fit to $R$")
axes[1].set_title("$m = 2$: fit to $R$ (filled), and the pole with its cutoff error (open)")
plots.shared_legend(figure)
chapter.show(figure, "figure_9", "The energies of both modes against temperature, for each population.")

# %% [markdown]
# This is Fig. 9. In the JILA trap the three larger populations tell the same story, and at the top they differ no more
# than the pole does from the fit. Only the smallest stands apart, and it does so already at $T = 0$.
#
# ## Exercises
#
# **1.** In a very large condensate the $m = 2$ mode lies at $\sqrt2$, and in an ideal gas at 2. Where are ours?

# %% mystnb={"code_prompt_hide": "Hide", "code_prompt_show": "Show a solution"} tags=["hide-cell"]
energies = np.array([calculation.mode.energy for calculation in calculations.values()])
way = (energies - np.sqrt(2)) / (2 - np.sqrt(2))
chapter.table({"N₀": np.round(list(calculations)).astype(int), "ε": energies, "way from √2 to 2": way}, "limits")

# %% [markdown]
# **2.** At a fixed $t$, is the theory safer for a large condensate or a small one?

# %% mystnb={"code_prompt_hide": "Hide", "code_prompt_show": "Show a solution"} tags=["hide-cell"]
small = [calculation.cloud(reduced_temperature=0.8).validity for calculation in calculations.values()]
chapter.table({"N₀": np.round(list(calculations)).astype(int), "validity at t = 0.8": small}, "validity", digits=4)
chapter.say("It changes slowly. A larger gas is hotter at the same t, but it is denser too.")

# %% [markdown]
# ## Check against the paper

# %% tags=["hide-input"]
fitted = {m: np.array([results[m, number]["energy_fit_r"] for number in calculations]) for m in (0, 2)}
spread = max(np.ptp(energies[:3], axis=0).max() for energies in fitted.values())
apart = fitted[2][-1, 0] - fitted[2][:3, 0].mean()
ends = fitted[0][:3, -1]
chapter.check(
    [
        ("from 3000 to 8000 atoms the energies change little", f"by at most {spread:.3f}", spread < 0.07),
        ("in each of them m = 0 rises to 2", ", ".join(f"{end:.3f}" for end in ends), max(abs(ends - 2)) < 0.02),
        ("1000 atoms stand apart", f"m = 2 is {apart:.3f} higher at the start", apart > spread),
    ]
)
