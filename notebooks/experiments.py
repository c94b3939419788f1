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
# # Three experiments
#
# So far we have tested the theory against its paper and against an exact result. Does it describe real atoms? We put it
# beside three experiments, **with nothing fitted**, and look as hard at its failures as at its successes.
#
# | experiment | what was measured | what it tests |
# |---|---|---|
# | JILA 1996, rubidium | frequencies of a cold condensate | [Bogoliubov theory](quasiparticles.py) |
# | JILA 1997, rubidium | damping rates against temperature | the [self-energy](landau_beliaev.py), in the paper's gas |
# | MIT 1998, sodium | both, in a long and very large condensate | the theory far from that gas |
#
# We show the warm gases twice: in the paper's theory, and with the collisions between the cloud's quasiparticles that
# the paper leaves out. [A later chapter](collisions.py) explains those, and you need not read it first.
#
# The values belong to the people who measured them. An AI model extracted them from published figures: those of JILA
# from Figs. 14 and 29 of a review by Dalfovo and others, and those of MIT from Figs. 2, 3 and 5 of the preprint by
# Stamper-Kurn and others. [The measurements](../book/measurements.md) has the files, their sources and their doubts.
#
# The parameters below describe the gas of 1997. The other two experiments keep their own gases.

# %% mystnb={"code_prompt_hide": "Hide", "code_prompt_show": "Show the parameters"} tags=["parameters", "hide-input"]
species = "Rb87"
mass_u = None
a_bohr = None
nu_r_hz = 129
nu_z_hz = 365
n0 = 6000
gamma = None  # 0.036, unless the mode is slow
t_drive_ms = None  # 14 in JILA's trap, and scaled to any other
t_obs_ms = None  # 34 in JILA's trap, and scaled to any other
method = "auto"
seed = 0
resolution = "quick"
e_cut = None
e_margin = None
semiclassical = False
output_dir = None

# %%
import warnings

import numpy as np
import pandas as pd

import sobplib
from sobplib import plots
from sobplib.chapter import Chapter

chapter = Chapter("experiments", globals())
calculation = chapter.calculation

# %% [markdown]
# ## How to compare
#
# A measured value has an error bar, $\sigma_\text{measured}$. A computed one has a numerical error,
# $\sigma_\text{theory}$, from [cutting off the sums](convergence.py). We count the gap between the two values in their
# combined error, and call that the **residual**:
#
# $$
# \text{residual} = \frac{\text{measured} - \text{theory}}{\sqrt{\sigma_\text{measured}^2 + \sigma_\text{theory}^2}} .
# \tag{1}
# $$
#
# If the theory is right and the bars are standard deviations, about 19 residuals in 20 lie between $-2$ and $2$. That
# range is the grey band in the figures below. Look at the signs too: chance does not put most points on one side.


# %%
def residual(measured, error, theory, theory_error=0):
    return (measured - theory) / np.hypot(error, theory_error)


# %% [markdown]
# `sobplib.compare` computes the theory and the residual for each row of a table, and `chapter.published` finds the
# tables that come with the book. The library warns of the columns that it has no use for. We know of those, and silence
# that warning. The folded cell adds `whole_file`, which reads a table as it stands, and `tally`, which counts the
# residuals in and beyond the band.

# %%
warnings.filterwarnings("ignore", category=sobplib.InputWarning)


# %% tags=["hide-input"]
def whole_file(name):
    return pd.read_csv(chapter.published(name), comment="#")


def draw_residuals(ax, x, residuals, marker="ko", **style):
    ax.axhspan(-2, 2, color="0.9", zorder=0)
    ax.axhline(0, color="0.5", linewidth=0.7, linestyle="-")
    ax.plot(x, residuals, marker, linestyle="none", markersize=4.5, **style)


def tally(residuals):
    residuals = np.asarray(residuals)
    return (
        f"{np.sum(abs(residuals) <= 2)} of {len(residuals)} points are within two "
        f"error bars of the theory, with {np.sum(residuals > 2)} further above it and "
        f"{np.sum(residuals < -2)} further below."
    )


def add_collisions(figure, frames, x, names):
    """Add the theory with collisions to each panel of a comparison's figure."""
    panels = zip(figure.axes[::2], figure.axes[1::2], frames, names, strict=True)
    for top, bottom, frame, name in panels:
        unit, frame = "hz" if name == "frequency" else "per_s", frame.sort_values(x)
        line, bar = frame[f"{name}_theory_{unit}"], frame[f"{name}_theory_error_{unit}"]
        top.plot(frame[x], line, "C4-.", label="with collisions")
        top.fill_between(frame[x], line - bar, line + bar, color="C4", alpha=0.25, lw=0)
        bottom.plot(frame[x], frame[f"{name}_residual"], "C4^", markerfacecolor="none")
        reach = max(bottom.get_ylim()[1], 1.15 * frame[f"{name}_residual"].abs().max())
        bottom.set_ylim(-reach, reach)
        top.lines[0].set_label("without collisions")
    figure.legends.clear()
    plots.shared_legend(figure)


RESIDUAL = "residual, in error bars"

# %% [markdown]
# ## JILA 1996: a cold condensate
#
# We start without a thermal cloud. The experiment shook a cold condensate in two ways: so that it breathed, with the
# angular momentum $m = 0$, and so that it was squeezed along $x$ and $y$ in turn, with $m = 2$. The trap's axial
# frequency was $\sqrt8$ times its radial one, $\omega_r$.
#
# In units of $\omega_r$, the Bogoliubov frequency $\epsilon$ then depends on one number alone, the strength
# $N_0a/\ell$. Here $N_0$ counts the atoms in the condensate, $a$ is their scattering length, and
# $\ell = \sqrt{\hbar/M\omega_r}$ is the size of the trap's ground state for an atom of mass $M$. So any gas of the
# right strength will do. The library's coupling $g$ is $4\pi$ times the strength.

# %%
trap_1996 = sobplib.Calculation(nu_r_hz=100, nu_z_hz=100 * np.sqrt(8), n0=1000)
strength_per_atom = trap_1996.units.g / (4 * np.pi) / 1000


def bogoliubov(m, strength):
    gas = trap_1996.replace(mode=(int(m), 0, 1), n0=strength / strength_per_atom)
    return gas.mode.energy


# %% [markdown]
# The strengths of these points are not measured values. The axis of the review's figure is mislabelled, so we inferred
# its scale from the theory curves drawn there, to about 10%.

# %%
cold = whole_file("jila1996_frequency")
cold["strength"] = cold.n_a_over_a_perp_inferred
cold["theory"] = np.vectorize(bogoliubov)(cold.m, cold.strength)
cold["residual"] = residual(cold.energy, cold.energy_error, cold.theory)

# %% tags=["hide-input"]
figure, axes = plots.panels(
    2, 2, x=r"strength $N_0a/\ell$ (inferred)", y=[plots.FREQUENCY, RESIDUAL]
)
strengths = np.geomspace(7, 30, 7)
for (top, bottom), m in zip(axes.T, (0, 2), strict=True):
    points = cold[cold.m == m]
    top.plot(strengths, np.vectorize(bogoliubov)(m, strengths), label="Bogoliubov")
    bars = points.strength, points.energy, points.energy_error
    top.errorbar(*bars, fmt="ko", markersize=4.5, label="JILA 1996")
    top.set_title(f"$m = {m}$")
    draw_residuals(bottom, points.strength, points.residual)
    bottom.set_ylim(-5, 5)
plots.shared_legend(figure)
alt = "Measured and Bogoliubov frequencies of two modes, with the residuals below."
chapter.show(figure, "jila1996", alt)

off_1996 = abs(cold.energy / cold.theory - 1).max()
chapter.say(f"{tally(cold.residual)} No point is off by more than {off_1996:.1%}.")

# %% [markdown]
# Interactions pull both modes down from 2, their frequency in an ideal gas. Bogoliubov theory gets that right to a few
# per cent of the frequency. But the error bars are smaller still, and most points lie below the curve by more than they
# allow. We do not know why. The first exercise rules out our doubt about the axis. Keep this in mind as a yardstick:
# theory and experiment differ by this much before any cloud is added.
#
# ## JILA 1997: damping in a warm gas
#
# This is the experiment for which the paper was written. It measured the rate $\Gamma$ at which the amplitude of each
# mode decays, against the reduced temperature $t$. We do as it did: pulse the condensate and the cloud, and fit a
# damped sine to the ringing. That is [the fit to $R$](energies.py), here at each measured temperature.
#
# Some error bars are lopsided, so `compare` takes the side that faces the theory. Where that side is not known, it
# takes the other. The solid curve is the paper's theory, and each band is a numerical error. The triangles below are
# the residuals with collisions.

# %%
jila_file = chapter.published("jila1997_damping")
jila = sobplib.compare(jila_file, calculation)
warm = jila.to_frame()
warm_colliding = sobplib.compare(jila_file, calculation, collisions=True).to_frame()

# %% tags=["hide-input"]
figure, poles = jila.plot(), {}
for top, m in zip(figure.axes[::2], (0, 2), strict=True):
    grid = np.linspace(*warm.reduced_temperature.agg(["min", "max"]), 11)
    curve = sobplib.run(calculation, mode=(m, 0, 1), reduced_temperature=grid)
    poles[m] = curve["damping_pole_per_s"]
    top.plot(grid, poles[m], "C1--", label="pole")
by_mode = [warm_colliding[warm_colliding.m == m] for m in (0, 2)]
add_collisions(figure, by_mode, "reduced_temperature", ["damping"] * 2)
alt = "Measured and computed damping rates of two modes, with the residuals below."
chapter.show(figure, "jila1997", alt)

columns = {
    "m": warm.m.astype(int),
    "t": warm.reduced_temperature.map("{:.3f}".format),
    "measured (1/s)": warm.damping_per_s,
    "its error": warm.damping_error_per_s,
    "fit to R (1/s)": warm.damping_theory_per_s,
    "±": warm.damping_theory_error_per_s,
    "residual": warm.damping_residual,
    "with collisions": warm_colliding.damping_theory_per_s,
    "± ": warm_colliding.damping_theory_error_per_s,
    "residual ": warm_colliding.damping_residual,
}
chapter.table(columns, "jila1997", digits=1)
coldest = warm.nsmallest(3, "reduced_temperature")
too_high = coldest.damping_theory_per_s / coldest.damping_per_s
chapter.say(
    f"{tally(warm.damping_residual)} At the three coldest points the theory gives "
    f"{too_high.min():.1f} to {too_high.max():.1f} times the measured rate. The upper "
    "bars of the two hottest points are not known, and repeat the lower ones."
)
still_high = (warm_colliding.damping_theory_per_s / warm.damping_per_s)[coldest.index]
chapter.say(
    f"With collisions, {tally(warm_colliding.damping_residual)} The three coldest "
    f"rates are then {still_high.min():.1f} to {still_high.max():.1f} times too high."
)
if not chapter.at_paper_parameters:
    chapter.say("Your parameters are not the paper's. The measured points stay JILA's.")

# %% [markdown]
# With the paper's parameters for JILA, the theory has the size and the trend of the damping. For a calculation with
# nothing to adjust, that is a real success. Two things spoil it.
#
# - **It fails in the cold.** At the three coldest points it damps two to three times too fast. These are also the
#   points with the smallest error bars. Collisions do not cure them: they bring two of them within two bars, but only
#   because our own bars grow. We have not found the cause, and the second exercise tries one suspect.
# - **The agreement in the heat is a weak test.** The bars there are so wide that they would pass quite different
#   theories. For $m = 0$ the fit to $R$ turns down as it starts to follow the cloud's long ringing, while the pole,
#   the damping of the mode itself, climbs on. Collisions damp that ringing, so with them the fit stays high, and comes
#   nearer to the hottest point. But that point's bar is too wide to rule out any of the three.
#
# The same experiment measured the frequencies, with their famous jump. We do not have those values, so for them this
# book rests on the paper's own comparison.
#
# ## MIT 1998: a sodium cigar
#
# Now a very different gas: millions of sodium atoms, in a trap of 230 Hz by 16.93 Hz. The condensate is a long cigar,
# and the mode is its slow breathing along the axis. It has far too many levels for the quantum sums. So we use the
# method `orbits`, in which the cloud's quasiparticles move like classical particles. It is this project's extension of
# the paper, and [a later chapter](large_clouds.py) explains it.
#
# The pulse lasts five cycles, as in the experiment. How long to watch after it is our choice: five more.

# %%
NU_Z = 16.93  # Hz
sodium = {
    "species": "Na23",
    "a_bohr": 2.75 / 0.0529177,  # 2.75 nm, over the Bohr radius
    "nu_r_hz": 230,
    "nu_z_hz": NU_Z,
    "mode": "axial_breathing",
    "t_drive_ms": 190,
    "t_obs_ms": 380,
    "gamma": 0.003,
    "method": "orbits",
}

# %% [markdown]
# The condensate shrank as the gas warmed. The experiment gives its size through the chemical potential $\mu$, the
# energy that it takes to add one atom, which we equate with the condensate's eigenvalue $\lambda_0$. So every row has a
# temperature and a condensate of its own. `compare` computes four condensates, and interpolates between them.
#
# The table also has the number of all atoms, which is one value more than the theory needs. With `use` we say which two
# values fix the gas. We start with the stated temperature and $\mu$, and leave out the coldest rows, whose temperature
# was not measured.

# %%
every_row = whole_file("mit1998_condensate")
table = every_row.dropna(subset="temperature_nk")
sodium |= {"resolution": resolution, "seed": seed}
STATED = ["temperature_nk", "chemical_potential_nk"]
mit_comparison = sobplib.compare(table, use=STATED, **sodium)
mit = mit_comparison.to_frame()

# %% [markdown]
# The library warns that the three values do not fit one gas. At the stated temperature and $\mu$, our gas holds fewer
# atoms than MIT counted. So the count and $\mu$ are a **second thermometer**, which reads higher. It uses no frequency
# and no damping, and we cannot tell which of the two is right. So we compute both, each without and with collisions.
# The folded cell does that, and hides the warnings that only repeat those above.

# %% tags=["hide-input"]
THERMOMETERS = {"as stated": STATED, "from the count": ["atoms", STATED[1]]}
with warnings.catch_warnings():
    warnings.filterwarnings("ignore", ".*the option use chooses others")
    comparisons = {
        (name, collide): sobplib.compare(table, use=use, collisions=collide, **sodium)
        for name, use in THERMOMETERS.items()
        for collide in (False, True)
    }
frames = {key: comparison.to_frame() for key, comparison in comparisons.items()}
surplus = mit.atoms / mit.atoms_theory
hotter = (mit.temperature_implied_nk / mit.temperature_nk).median()
chapter.say(
    f"In the median, the count implies {hotter:.2f} times the stated temperature."
)

# %% [markdown]
# The first figure takes the stated temperatures, and the second those from the count. The bands are ragged because
# $\mu$ scatters from one row to the next.

# %% tags=["hide-input"]
for name, saved in zip(THERMOMETERS, ("mit1998", "mit1998_count"), strict=True):
    figure, x = comparisons[name, False].plot(), "temperature_theory_nk"
    cloudless = frames[name, False].sort_values(x)[[x, "frequency_bogoliubov_hz"]]
    figure.axes[0].plot(*cloudless.T.values, ":", color="0.4", label="Bogoliubov")
    add_collisions(figure, [frames[name, True]] * 2, x, ["frequency", "damping"])
    alt = f"Frequency and damping at MIT, with the temperature {name}, and residuals."
    chapter.show(figure, saved, alt)
if chapter.output_dir:
    mit_comparison.save(chapter.output_dir / "experiments_mit1998")

summary = []
for (name, collide), frame in frames.items():
    bare = frame.frequency_bogoliubov_hz
    shifts = (bare - frame.frequency_hz) / (bare - frame.frequency_theory_hz)
    rates = frame.damping_per_s / frame.damping_theory_per_s
    row = {"temperature": name, "collisions": "with" if collide else "without"}
    row |= {"shift ratio": shifts.median(), "damping ratio": rates.median()}
    row["frequencies that agree"] = (frame.frequency_residual.abs() <= 2).sum()
    row["rates that agree"] = (frame.damping_residual.abs() <= 2).sum()
    summary.append(row)
summary = pd.DataFrame(summary)
chapter.table(summary, "mit1998", digits=1)
rough = frames["as stated", True].eval(
    "damping_theory_error_per_s/damping_theory_per_s"
)
chapter.say(
    "Each ratio is the median of the measured value over the computed one, and a shift "
    f"counts from the Bogoliubov frequency. Of the {len(mit)} points, those agree that "
    "lie within two error bars, which are not the same in each row. "
    "The numerical error of a rate with collisions is about "
    f"{rough.median():.0%}, and it is common to all points."
)
unknown = every_row[every_row.temperature_nk.isna()]
below_bare = mit.frequency_bogoliubov_hz.min() - unknown.frequency_hz.max()
chapter.say(
    f"Another {len(unknown)} points were taken in a colder gas, with no measured "
    f"temperature. They already lie at least {below_bare:.2f} Hz below the Bogoliubov "
    f"frequency, and damp at {unknown.damping_per_s.min():.1f} per second or more."
)

# %% [markdown]
# The theory has both signs right: the cloud lowers the frequency, and damps the mode more as it grows. But without
# collisions, and at the stated temperatures, **it gives only a third to a half of either effect**. This is no scatter
# of the measurements, for nearly all residuals have the same sign.
#
# Collisions help, but may not close the gap. At the stated temperatures, the measured damping is still about 1.6
# times the theory's. With the second thermometer it is about 1.1 times, which is within our numerical error. It would
# be tempting to prefer that thermometer. But to choose an input because it agrees better is to fit it. We show both.
#
# Other doubts remain with either. The radial frequency is an estimate. The measured swing was about 10% of the
# condensate's size, while ours is infinitely gentle. The method `orbits` leaves out the cigar's lowest modes, and its
# [error bars](../book/orbits.md#error-bars) are untested for a gas this long and large. And the cloud holds half of the
# atoms or more, while our theory is of first order in it, so that the cloud does not feel its own mean field.
#
# ## MIT 1998: two motions of the cloud
#
# MIT measured two more oscillations, which test the collisions more directly.
#
# **The condensate against the cloud.** A laser beam pushed the cloud along the axis, and the two then swung against
# each other. That is the [axial dipole mode](dipole.py), but with the cloud left behind, so the nearest thing that we
# compute is the fit to $G$. The axial frequency of this run was 18.04 Hz. No radial one is given, so we keep 230 Hz.
#
# **The cloud alone.** Atoms that swing freely at the trap frequency $\nu_z$ are far from the centre twice in each
# swing, so without collisions the cloud would breathe along the axis at $2\nu_z$, with no damping. Collisions pass some
# of that motion to the other two directions, which lowers the frequency and damps it. We compute this oscillation with
# the condensate held still, for the one measured point that has a chemical potential.
#
# Each of these gases needs sums of its own. So the folded cell takes the next coarser resolution.

# %% tags=["hide-input"]
dipole, cloud = (whole_file(f"mit1998_{name}") for name in ("dipole", "thermal_cloud"))
coarser = {"paper": "quick"}.get(resolution, "draft")
sodium |= {"resolution": coarser, "collisions": True}
swing = sodium | {"mode": "axial_dipole", "nu_z_hz": dipole.axial_trap_hz[0]}
MEASURED = [
    "frequency_hz",
    "frequency_error_hz",
    "damping_per_s",
    "damping_error_per_s",
]
warnings.filterwarnings("ignore", ".*(gives no phase|the fit to R|dies early)")

against = [["measured", *dipole.loc[0, ["temperature_nk", *MEASURED]]]]
alone = [["measured", *cloud.loc[0, ["temperature_nk", *MEASURED]]]]
for use in THERMOMETERS.values():
    gas = sobplib.Calculation(**swing, **dipole.loc[0, use])
    units = np.repeat([gas.units.energy_hz, gas.units.rate_per_s], 2)
    for theory in ("without collisions", "with collisions"):
        row = sobplib.run(gas, collisions="without" not in theory).to_frame().iloc[0]
        found = [
            "energy_fit_g",
            "cutoff_error",
            "damping_fit_g",
            "damping_cutoff_error",
        ]
        against.append([theory, row.temperature_nk, *(units * row[found])])

    gas = sobplib.Calculation(**sodium, **cloud.loc[0, use])
    (line,) = gas.responses()
    fit = sobplib.fit_ring_down(line, gas.t_drive, gas.t_obs, "cloud")
    found = units * [fit.energy, np.nan, fit.damping, np.nan]
    alone.append(["with collisions", line.cloud.kt * gas.units.energy_nk, *found])

names = ["T (nK)", "frequency (Hz)", "± Hz", "rate (1/s)", "± 1/s"]
against, alone = (
    pd.DataFrame(rows, columns=[title, *names])
    .round({"T (nK)": 0})
    .astype({"T (nK)": int})
    for title, rows in [("condensate against cloud", against), ("cloud alone", alone)]
)
chapter.table(against, "against_the_cloud", digits=2)
chapter.table(alone, "cloud_alone", digits=1)
breathing = np.average(cloud.frequency_hz, weights=cloud.frequency_error_hz**-2)
chapter.say(
    f"Without collisions the cloud would ring at {2 * NU_Z:.1f} Hz. The mean of all "
    f"{len(cloud)} measured points, most of them hotter, is {breathing:.1f} Hz."
)

# %% [markdown]
# In each table the higher temperature is again that from the count. The fit to $G$ has no error bar of its own, so we
# give that of the pole. The cloud's oscillation has none at all, so read those two rows as rough.
#
# Collisions more than double the friction between the condensate and the cloud. With the stated temperature it stays
# below the measured one, and with the other it agrees. Collisions also lower the cloud's own frequency, by half of the
# measured drop or more. But they damp that oscillation about one and a half times as fast as MIT saw.
#
# ## Exercises
#
# **1.** The strengths of 1996 are uncertain by 10%. Can that explain the low points? Scale all strengths by 0.9 and by
# 1.1, and use `bogoliubov` and equation (1) again.

# %% [markdown]
# <details class="sobp-solution"><summary>Show the solution</summary>
#
# It cannot. The curves flatten as the interactions come to dominate, so a tenth more or less strength moves them by
# less than one error bar. The same points stay more than two bars too low.
#
# </details>

# %% mystnb={"code_prompt_hide": "Hide", "code_prompt_show": "Show the computation"} tags=["hide-cell"]
rescaled = []
for factor in (0.9, 1.1):
    theory = np.vectorize(bogoliubov)(cold.m, factor * cold.strength)
    rescaled.append(residual(cold.energy, cold.energy_error, theory))
    chapter.say(f"With {factor} times the strength, {tally(rescaled[-1])}")

# %% [markdown]
# **2.** The condensate of 1997 may have held only [half as many atoms](population.py) as the paper assumes. Would that
# cure the coldest points? Give `compare` a calculation with half the `n0`.

# %% [markdown]
# <details class="sobp-solution"><summary>Show the solution</summary>
#
# Going from JILA's 6000 atoms to 3000 helps, but not enough. At the same $t$ a smaller gas is colder and has fewer
# thermal atoms. But [Landau damping](landau_beliaev.py) follows the temperature, and not the size of the cloud. At a
# fixed $t$ the temperature goes only as $N_0^{1/3}$, so the rate falls by much less than half. The theory stays well
# above all three points, and many error bars above the quadrupole's.
#
# </details>

# %% mystnb={"code_prompt_hide": "Hide", "code_prompt_show": "Show the computation"} tags=["hide-cell"]
half = calculation.replace(n0=calculation.parameters.n0 / 2)
halved = sobplib.compare(jila_file, half).to_frame()
still = (halved.damping_theory_per_s / halved.damping_per_s)[coldest.index]
chapter.say(
    f"With {half.parameters.n0:g} atoms, the theory gives {still.min():.1f} to "
    f"{still.max():.1f} times the measured rate at the three coldest points."
)

# %% [markdown]
# **3.** Is either gas collisionless? The column `collision_ratio` estimates a thermal atom's rate of collisions, over
# the angular frequency of the mode. Look at it in `warm` and in `mit`.

# %% [markdown]
# <details class="sobp-solution"><summary>Show the solution</summary>
#
# At MIT it is above 1, because the mode is slow and the gas is dense. An atom there collides many times in each period.
# For JILA it is well below 1. But this estimate leaves out that bosons prefer to scatter into full states, so
# [the true rate](collisions.py) is higher, and collisions do change JILA's hottest points.
#
# </details>

# %% mystnb={"code_prompt_hide": "Hide", "code_prompt_show": "Show the computation"} tags=["hide-cell"]
small, large = warm.collision_ratio.max(), mit.collision_ratio.min()
chapter.say(f"It is at most {small:.2f} in 1997, and at least {large:.1f} at MIT.")

# %% [markdown]
# ## What we learnt
#
# - Judge a theory by its residuals, equation (1), and by their signs. A point with a wide error bar tests little.
# - Bogoliubov theory gives JILA's cold frequencies to a few per cent, but not to within their error bars.
# - For JILA's warm gas the theory gives the size and the trend of the damping. At the coldest points it is two to three
#   times too high, with or without collisions.
# - For MIT's cigar the paper's theory gives a third to a half of the shift and the damping. Collisions supply a part of
#   the rest. How much is still missing depends on which of two thermometers you believe.
#
# ## Further reading
#
# - [The measurements](../book/measurements.md) cites the three experiments, and offers their points for download.
# - Section IV B of [Morgan's paper](../book/bibliography.md) compares the theory with the frequencies of 1997 too.
# - [Collisions in the cloud](collisions.py) explains what collisions do.
# - Next, compute [your own trap](own_trap.py), and compare it with [your own data](own_data.py).
#
# ## Check
#
# The failures are checked like the successes, so that the text cannot outlive them.

# %% tags=["hide-input"]
low = cold.residual < -2
others = warm.damping_residual.drop(coldest.index)
zero = warm[warm.m == 0]
hottest, fitted = zero.iloc[-1], zero.damping_theory_per_s
below, above = (mit.frequency_residual < 0).sum(), (mit.damping_residual > 0).sum()
outside = (mit[["frequency_residual", "damping_residual"]].abs() > 2).mean()
nearer = warm_colliding.damping_theory_per_s[hottest.name]
shift_ratio, rate_ratio = summary.iloc[0, 2:4]
stated_ratio, count_ratio = summary["damping ratio"][[1, 3]]
friction, friction_bar = against["rate (1/s)"], against["± 1/s"]
gaps = residual(friction[0], friction_bar[0], friction, friction_bar)
drops, rates = 2 * NU_Z - alone["frequency (Hz)"], alone["rate (1/s)"]
drop, faster = drops[1:] / drops[0], rates[1:] / rates[0]
moves = max(abs(each - cold.residual).max() for each in rescaled)
chapter.check(
    [
        (
            "1996: right to a few per cent, but most points are too low",
            f"to {off_1996:.1%}; {low.sum()} of {len(cold)} by over two bars",
            off_1996 < 0.03 and low.mean() > 0.5,
        ),
        (
            "1996: a tenth of the strength does not cure them",
            f"it moves them by at most {moves:.1f} bars",
            moves < 1 and all(each[low].max() < -2 for each in rescaled),
        ),
        (
            "1997: the three coldest rates are 2 to 3 times too high",
            f"{too_high.min():.1f} to {too_high.max():.1f} times",
            too_high.min() > 1.95
            and too_high.max() < 3.5
            and coldest.damping_residual.max() < -2,
        ),
        (
            "1997: they have the smallest bars, and all others agree",
            f"within {abs(others).max():.1f} bars",
            abs(others).max() < 2
            and coldest.damping_error_per_s.max()
            < warm.damping_error_per_s[others.index].min(),
        ),
        (
            "1997: for m = 0 the fit to R turns down, and the data allow both",
            f"from {fitted.max():.0f} to {fitted.iloc[-1]:.0f} per second",
            fitted.iloc[-1] < fitted.max() - hottest.damping_theory_error_per_s
            and 0
            < poles[0][-1] - hottest.damping_per_s
            < 2 * hottest.damping_error_per_s,
        ),
        (
            "1997: collisions bring the hottest breathing point nearer",
            f"from {fitted.iloc[-1]:.0f} to {nearer:.0f} per second",
            fitted.iloc[-1] + hottest.damping_theory_error_per_s
            < nearer
            < hottest.damping_per_s,
        ),
        (
            "1997: collisions do not cure the coldest points",
            f"{still_high.min():.1f} to {still_high.max():.1f} times",
            still_high.min() > 1.5
            and warm_colliding.damping_residual[coldest.index].min() < -2,
        ),
        (
            "1997: half the atoms do not cure the coldest points",
            f"{still.min():.1f} to {still.max():.1f} times",
            halved.damping_residual[coldest.index].min() < -4
            and still.min() > 1.5
            and (still / too_high).between(0.6, 1).all(),
        ),
        (
            "MIT: the shift and the damping are 2 to 3 times the theory's",
            f"{shift_ratio:.1f} and {rate_ratio:.1f} times",
            2 < shift_ratio < 3.5 and 1.5 < rate_ratio < 2.5,
        ),
        (
            "MIT: nearly all residuals have one sign, and many exceed 2",
            f"{below} and {above} of {len(mit)}",
            min(below, above) > 0.85 * len(mit) and outside.min() > 1 / 3,
        ),
        (
            "MIT: with collisions the damping is 1.6 or 1.1 times the theory's",
            f"{stated_ratio:.2f} and {count_ratio:.2f} times",
            abs(stated_ratio - 1.6) < 0.16 and abs(count_ratio - 1.1) < 0.11,
        ),
        (
            "MIT: collisions more than double the friction, towards the measured one",
            f"from {friction[1]:.1f} to {friction[2]:.1f} per second",
            2 * friction[1] < friction[2] and gaps[2] > 2 > abs(gaps[4]),
        ),
        (
            "MIT: the cloud's frequency drops too little, and it damps too fast",
            f"{drop.min():.0%} as far or more; {faster.mean():.1f} times as fast",
            drop.between(0.4, 1).all() and faster.between(1.2, 1.9).all(),
        ),
        (
            "collision_ratio is small for JILA, and above 1 at MIT",
            f"up to {small:.2f}; from {large:.1f}",
            small < 0.25 and large > 1,
        ),
        (
            "MIT: at most points, more atoms were counted than we compute",
            f"{(surplus > 1).sum()} of {len(mit)}",
            (surplus > 1).mean() > 0.75,
        ),
    ],
    source="this chapter says",
)
