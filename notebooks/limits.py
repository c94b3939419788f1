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
# # Three more tests
#
# Does the theory join up with what is known from elsewhere? We try three limits that the paper does not: the quantum
# shift at $T = 0$, the classical limit of Landau damping, and the Kohn theorem as a gauge for the numerics. The first
# run takes about a minute.
#
# > This chapter holds this project's own calculations. They have not been compared with experiment.

# %% mystnb={"code_prompt_hide": "Hide", "code_prompt_show": "Show the parameters"} tags=["parameters", "hide-input"]
species = "Rb87"
mass_u = None
a_bohr = None
nu_r_hz = 129
nu_z_hz = 365
n0 = 6000
temperature_nk = None
reduced_temperature = None
mode = "2,0,1"
gamma = None  # 0.036, unless the mode is slow
t_drive_ms = None  # 14, unless the mode is slow
t_obs_ms = None  # 34, unless the mode is slow
resolution = "quick"
e_cut = None
e_margin = None
output_dir = None

# %%
import numpy as np

import sobplib
from sobplib import plots
from sobplib.chapter import Chapter

chapter = Chapter("limits", globals(), temperatures=[0, 0.3, 0.6, 0.8, 0.9], method="quantum")
calculation = chapter.calculation
asked = calculation.parameters

# %% [markdown]
# ## The Lee-Huang-Yang shift
#
# Quantum fluctuations stiffen a repulsive gas even at $T = 0$ (Pitaevskii and Stringari). For a large condensate in a
# spherical trap, hydrodynamics with the Lee-Huang-Yang equation of state gives the shift of the monopole mode as
#
# $$
# \frac{\delta\omega}{\omega} = \frac{63\sqrt\pi}{128}\sqrt{a^3n(0)} .
# $$
#
# Our sums contain no equation of state, so this is an independent test. We make the trap round, ask for the
# monopole, and divide its shift by that formula. The formula needs repulsion: without it, this section takes the JILA
# gas.

# %%
gas = asked if calculation.units.g > 0 else sobplib.Parameters(resolution=asked.resolution)


def monopole(atoms, **settings):
    plain = {"method": "quantum", "e_cut": None, "e_margin": None}
    return sobplib.Calculation(gas, nu_z_hz=gas.nu_r_hz, n0=atoms, mode="monopole", **plain | settings)


def shift_over_formula(sphere):
    atoms, energy = sphere.parameters.n0, sphere.mode.energy
    gas_parameter = (sphere.units.g / (4 * np.pi * atoms)) ** 3 * atoms * sphere.condensate.peak_density
    shift = sphere.response(temperature_nk=0).self_energy(energy).real
    return shift / energy / (63 * np.sqrt(np.pi) / 128 * np.sqrt(gas_parameter))


# %% [markdown]
# The shift converges slowly. In a uniform gas, the modes above a wave number $k$ add an energy proportional to $1/k$.
# So we expect a tail in $1/\sqrt{E_{cut}}$, and extrapolate along a straight line in that variable. The error is the
# change when a term in $E_{cut}^{-3/2}$, the next in that expansion, is allowed as well.

# %%
top = {"draft": 3.5, "quick": 8, "paper": 11}[asked.resolution]
figure, ax = plots.panels(x=r"$\sqrt{\lambda_0/E_{cut}}$", y="shift over the formula")
rows = []
for atoms, marker in zip(gas.n0 * np.array([1 / 9, 1 / 3, 1]), "os^", strict=True):
    eigenvalue = monopole(atoms, e_cut=10).condensate.lambda_0
    cutoffs = (min(max(top * eigenvalue, 12), 75) * np.array([0.5, 0.65, 0.8, 1])).round(1)
    x = np.sqrt(eigenvalue / cutoffs)
    y = [shift_over_formula(monopole(atoms, e_cut=cutoff, e_margin=20)) for cutoff in cutoffs]
    line, curve = np.polyfit(x, y, 1), np.linalg.lstsq(np.column_stack([x**0, x, x**3]), y)[0]
    (points,) = ax.plot(x, y, marker=marker, linestyle="none", label=f"$N_0$ = {atoms:.0f}")
    ax.plot([0, x[0]], np.polyval(line, [0, x[0]]), color=points.get_color(), linestyle="--", linewidth=1)
    rows.append(
        {
            "N₀": round(atoms),
            "λ₀": eigenvalue,
            "e_cut": cutoffs[-1],
            "there": y[-1],
            "extrapolated": line[1],
            "error": abs(curve[0] - line[1]),
        }
    )
ax.axhline(1, color="0.5", linestyle=":", label="Lee-Huang-Yang")
ax.legend()
chapter.show(figure, "lee_huang_yang", "The monopole's shift over the formula, extrapolated to an infinite cutoff.")
chapter.table(rows, "lee_huang_yang")
largest = rows[-1]
chapter.say(
    f"The largest condensate extrapolates to {largest['extrapolated']:.2f} ± {largest['error']:.2f} of the formula."
)

# %% [markdown]
# No cutoff that we can afford gives the whole shift, and the extrapolation is a long one. The [classical
# orbits](../book/orbits.md) need none, because they carry the modes above the cutoff. They also reach the large
# condensates for which the formula is meant.

# %%
spheres = [monopole(gas.n0, method="hybrid"), *(monopole(gas.n0 * factor, method="orbits") for factor in (20, 200))]
whole = [shift_over_formula(sphere) for sphere in spheres]
columns = {
    "N₀": [round(sphere.parameters.n0) for sphere in spheres],
    "λ₀": [sphere.condensate.lambda_0 for sphere in spheres],
    "method": [sphere.method for sphere in spheres],
}
chapter.table(columns | {"shift over the formula": whole}, "with_orbits")
chapter.say(f"For the first of these, the straight line was off by {largest['extrapolated'] - whole[0]:+.2f}.")

# %% [markdown]
# A small condensate falls short of the formula, and a large one approaches it. The tail matters little for the rest of
# the book, because the shift is so small, and it is part of every `cutoff_error`.
#
# ## Landau damping at high temperature
#
# When $k_BT$ is well above the energies of the modes that do the damping, $N_l - N_k \approx k_BT(1/\epsilon_l -
# 1/\epsilon_k)$. The damping should then rise in a straight line. We take $-\mathrm{Im}\,\Sigma$ at the Bogoliubov
# energy, where a moving pole cannot bend it, for several resolutions $\gamma$.

# %%
hottest = max(cloud.kt for cloud in calculation.clouds()) or calculation.cloud(reduced_temperature=0.9).kt
kt = hottest * np.linspace(0, 1, 31) ** 2
ladder = calculation.replace(temperature_nk=kt * calculation.units.energy_nk)
widths = np.maximum(asked.gamma * np.array([0.25, 0.5, 1, 2, 4]), ladder.response(temperature_nk=0).finest_gamma)


def rates(calculation):
    """Return the damping as [gamma, temperature]."""
    responses = calculation.responses()
    return np.array([[-r.self_energy(r.mode.energy, width).imag for r in responses] for width in widths])


damping, coarse = rates(ladder), rates(ladder.replace(e_cut=max(ladder.e_cut / 2, ladder.mode.energy + 1)))
x = kt / calculation.condensate.lambda_0
figure, (left, right) = plots.panels(
    1, 2, x=r"$k_BT/\lambda_0$", y=[plots.DAMPING, r"slope, in $\omega_r$ per $\lambda_0$"]
)
for width, curve in zip(widths, damping, strict=True):
    left.plot(x, curve, label=rf"$\gamma$ = {width:.3f}")
    right.plot(x, np.gradient(curve, x))
left.legend()
chapter.show(figure, "landau", "The damping and its slope against temperature, for five resolutions.")

# %%
slopes, coarse_slopes = (np.polyfit(x[20:], curves[:, 20:].T, 1)[0] for curves in (damping, coarse))
bend = abs(np.polyval(np.polyfit(x[20:], damping[2, 20:], 1), x[20:]) - damping[2, 20:]).max() / (damping[2, -1] or 1)
chapter.table({"γ": widths, "slope when hot": slopes, "cutoff error": abs(slopes - coarse_slopes)}, "slopes", digits=4)
chapter.say(f"Above kT = {x[20]:.1f} λ₀, the damping at γ = {widths[2]:g} stays within {bend:.2%} of a straight line.")

# %% [markdown]
# The cutoff error here is the change on halving the cutoff. A trap has discrete levels, so a rate exists only if many
# resonances lie within $\gamma$ of the mode. A slope that hardly changes with $\gamma$ shows that they do. Where it
# does change, single processes are being resolved, and the oscillation will not decay as an exponential.
#
# ## The margin and the Kohn theorem
#
# How far must the targets reach beyond the sources? The dipole modes tell us, because we know their exact frequency.
# We draw the error of the fit to $R$ against `e_margin`.

# %%
margins = {"draft": [0, 10], "quick": [0, 10, 15, 30], "paper": [0, 5, 10, 15, 30]}[asked.resolution]
margins = sorted({*margins, calculation.e_margin})
exact = {"0,1,1": calculation.units.kappa, "1,0,1": 1}


def kohn_errors(label, **settings):
    dipole = calculation.replace(mode=label, **settings)
    fits = [sobplib.fit_ring_down(response, dipole.t_drive, dipole.t_obs) for response in dipole.responses()]
    return np.array([100 * (fit.energy / exact[label] - 1) for fit in fits])


errors = {label: np.array([kohn_errors(label, e_margin=margin) for margin in margins]) for label in exact}

figure, axes = plots.panels(1, 2, x=r"e_margin, in $\hbar\omega_r$", y="error of the frequency (%)")
for ax, (label, values), name in zip(axes, errors.items(), ["axial", "radial"], strict=True):
    ax.axhspan(-0.05, 0.05, color="0.9", label="within 0.05%")
    ax.plot(
        margins, values, marker=".", label=[f"t = {cloud.reduced_temperature:.2f}" for cloud in calculation.clouds()]
    )
    ax.set_yscale("symlog", linthresh=0.1)
    ax.set_title(f"{name} dipole ({label})")
plots.shared_legend(figure)
chapter.show(figure, "kohn", "The frequency error of both dipole modes against the margin, at each temperature.")

# %%
worst = {label: abs(values).max(axis=1) for label, values in errors.items()}
columns = {"axial, worst (%)": worst["0,1,1"], "radial, worst (%)": worst["1,0,1"]}
chapter.table({"e_margin": [f"{margin:g}" for margin in margins], **columns}, "margins")
enough = [margin for margin, error in zip(margins, worst["0,1,1"], strict=True) if error < 0.05]
chapter.say(
    (f"The axial mode is within 0.05% from a margin of {enough[0]:g}." if enough else "No margin here reaches 0.05%.")
    + f" This chapter's margin is {calculation.e_margin:g}."
)

# %% [markdown]
# The default for `quick` comes from this test: it is the smallest of these margins that holds the axial mode of the
# JILA trap within 0.05% up to $t = 0.9$, at that resolution's cutoff. A faster atom or a thinner condensate needs more
# room, so for other traps the default grows as $\sqrt{\kappa E_{cut}}$. The paper, with the same margin and twice the
# cutoff, reports 0.1%.
#
# An error that stays as the margin grows is not numerical. It belongs to the theory, and is largest for the dipole with
# the lower frequency: the radial one in a pancake, the axial one in a cigar.
#
# ## Exercises
#
# **1.** Keep the margin and halve the cutoff. Does the Kohn error at the lowest temperature get worse?

# %% mystnb={"code_prompt_hide": "Hide", "code_prompt_show": "Show a solution"} tags=["hide-cell"]
usual = margins.index(calculation.e_margin)
halved = kohn_errors("0,1,1", e_cut=max(calculation.e_cut / 2, exact["0,1,1"] + 1))
chapter.say(
    f"It goes from {errors['0,1,1'][usual, 0]:+.3f}% to {halved[0]:+.3f}%. The theorem holds for a cloud of any size, "
    "as long as all of it can move. So it tests the margin, and says nothing about the cutoff."
)

# %% [markdown]
# **2.** In the cold the damping is not linear at all. Find its local power of $T$ at $k_BT = \lambda_0/4$,
# $\lambda_0/2$ and so on.

# %% mystnb={"code_prompt_hide": "Hide", "code_prompt_show": "Show a solution"} tags=["hide-cell"]
for fraction in (0.25, 0.5, 1, 2, 4):
    centre = fraction * calculation.condensate.lambda_0 * calculation.units.energy_nk
    pair = calculation.replace(temperature_nk=[0, centre / 1.05, centre * 1.05]).responses()
    cold, low, high = (-response.self_energy(response.mode.energy).imag for response in pair)
    power = np.log((high - cold) / (low - cold)) / np.log(1.05**2) if low > cold else np.nan
    print(f"kT = {fraction:4} λ₀: power {power:.2f}")

# %% [markdown]
# ## Check

# %% tags=["hide-input"]
chapter.check(
    [
        (
            "the monopole's shift extrapolates to Lee-Huang-Yang, within 15%",
            f"{largest['extrapolated']:.2f} of it",
            abs(largest["extrapolated"] - 1) < 0.15,
        ),
        (
            "with orbits, a large condensate has that shift within 1%",
            f"{whole[-1]:.3f} of it",
            abs(whole[-1] - 1) < 0.01,
        ),
        ("Landau damping turns linear in T", f"to {bend:.2%}", bend < 0.01),
        (
            "the axial dipole is within 0.05% at quick, and 0.1% at paper",
            f"{worst['0,1,1'][usual]:.3f}%",
            worst["0,1,1"][usual] < (0.1 if asked.resolution == "paper" else 0.05),
        ),
    ],
    source="this chapter says",
)
