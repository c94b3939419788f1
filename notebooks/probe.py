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
# # A focused probe
#
# Can an experiment see the $m = 0$ mode shift *downwards*? The paper expects so: a drive confined to the centre of the
# trap should leave the cloud alone, and measure $G$. We test that. The first run takes about a minute.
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
mode = "0,0,1"
drive = "spot"
probe_width_um = 1.2
gamma = None  # 0.036, unless the mode is slow
t_drive_ms = None  # 14, unless the mode is slow
t_obs_ms = None  # 34, unless the mode is slow
method = "auto"
seed = 0
resolution = "quick"
e_cut = None
e_margin = None
semiclassical = False
widths_um = None
output_dir = None

# %%
import numpy as np

import sobplib
from sobplib import plots
from sobplib.chapter import Chapter

chapter = Chapter("probe", globals(), temperatures=[0, 0.3, 0.5, 0.6, 0.7, 0.8, 0.9])
calculation = chapter.calculation
length = calculation.units.length_um

# %% [markdown]
# ## A spot of light
#
# The drive `spot` is a Gaussian, $P = \exp[-(r^2 + z^2)/2w^2]$, with $w$ the `probe_width_um`. We scan $w$ from well
# inside the condensate to well outside the cloud, unless `widths_um` lists other widths. The JILA drive, $r^2$, is
# there for comparison.

# %%
in_lengths = [0.75, 1, 1.25, 1.5, 2, 3, 5, 10] if calculation.parameters.resolution != "draft" else [0.75, 2, 10]
widths = np.sort(chapter.options["widths_um"] or length * np.array(in_lengths))
probes = [calculation.replace(probe_width_um=width) for width in widths]
scan = [sobplib.run(probe) for probe in probes]
harmonic = sobplib.run(calculation, drive="auto", probe_width_um=None)

t, epsilon = harmonic["reduced_temperature"], calculation.mode.energy
energies, phases = (np.array([result[name] for result in scan]) for name in ("energy_fit_r", "phase_r"))
chapter.say(f"The oscillator length is {length:.2f} µm. The mode lies at {epsilon:.3f} ω_r when T = 0.")

# %% [markdown]
# The maps give the fitted shift and the phase for each width and temperature.

# %% tags=["hide-input"]
figure, axes = plots.panels(2, x=plots.TEMPERATURE, y="width $w$ (µm)")
figure.set_figheight(6.4)
for ax, values, title, digits in zip(
    axes,
    [energies - epsilon, phases],
    [r"shift of the fit to $R$, in $\hbar\omega_r$", r"phase, in $\pi$"],
    [3, 2],
    strict=True,
):
    reach = np.nanmax(abs(np.append(values, 1e-3)))
    ax.imshow(values, origin="lower", aspect="auto", cmap="RdBu_r", vmin=-1.7 * reach, vmax=1.7 * reach)
    for (row, column), value in np.ndenumerate(values):
        ax.text(column, row, f"{value:+z.{digits}f}", ha="center", va="center", fontsize=8)
    ax.set_xticks(range(len(t)), [f"{value:.2f}" for value in t])
    ax.set_yticks(range(len(widths)), [f"{width:.2f}" for width in widths])
    ax.set_title(title)
chapter.show(figure, "maps", "Two tables in colour: the energy shift and the phase, by probe width and temperature.")

# %% [markdown]
# ## How close to $G$?
#
# We draw the chapter's own width between the two limits: the $r^2$ drive, and $G$. The column `cutoff_error` belongs to
# the pole. For a fit, the error bar is how far the fits move when the cutoff is cut by a third.


# %%
def fit_error(probe, results, column):
    """Return the larger change of the fits to R and to G at a lower cutoff, at one temperature."""
    coarser = probe.replace(method=probe.method, e_cut=probe.e_cut * 2 / 3)
    lower = coarser.response(temperature_nk=results["temperature_nk"][column])
    fits = {name: sobplib.fit_ring_down(lower, probe.t_drive, probe.t_obs, name) for name in ("r", "g")}
    return np.max([abs(fit.energy - results[f"energy_fit_{name}"][column]) for name, fit in fits.items()])


chosen = sobplib.run(calculation)
error = np.array([fit_error(calculation, chosen, column) for column in range(len(t))])
chapter.keep(chosen, "results")

order = np.argsort(t)
figure, ax = plots.panels(x=plots.TEMPERATURE, y=plots.ENERGY)
ax.plot(t[order], harmonic["energy_fit_r"][order], marker="o", label="$R$, $r^2$ drive")
label = f"$R$, {calculation.parameters.drive} of {calculation.parameters.probe_width_um} µm"
ax.errorbar(t[order], chosen["energy_fit_r"][order], error[order], marker="s", label=label)
ax.plot(t[order], harmonic["energy_fit_g"][order], marker="D", label="$G$")
ax.axhline(epsilon, color="0.5", linestyle=":", linewidth=1, label="Bogoliubov")
ax.legend()
chapter.show(figure, "energies", "The fitted energy against temperature for the harmonic drive, the spot, and G.")

# %% [markdown]
# ## Which width?
#
# The best width gives the lowest fitted energy, while still putting a fair share of its strength into this mode. We
# compare them at the temperature where a spot reaches furthest down.

# %%
shift = np.nan_to_num(energies - epsilon, nan=np.inf)
best, column = np.unravel_index(shift.argmin(), shift.shape)
errors = np.array([fit_error(probe, results, column) for probe, results in zip(probes, scan, strict=True)])
shares = [probe.drive_shares[probe.mode.label[2] - 1] for probe in probes]
rows = {"width (µm)": widths, "in ℓ": widths / length, "energy": energies[:, column], "error": errors}
chapter.table(rows | {"phase (π)": phases[:, column], "share of the drive": shares}, "widths")

wanted = harmonic["energy_fit_g"][column] - epsilon
chapter.say(
    f"Use a width near {widths[best]:.2f} µm ({widths[best] / length:.2f} ℓ), at t = {t[column]:.2f}. "
    f"It shifts the mode by {shift[best, column]:+.3f} ± {errors[best]:.3f} ω_r, or "
    f"{shift[best, column] * calculation.units.energy_hz:+.1f} Hz. "
    f"G shifts by {wanted:+.3f}, and the r² drive by {harmonic['energy_fit_r'][column] - epsilon:+.3f}."
)

# %% [markdown]
# In the JILA trap the paper's expectation holds only in part. A spot removes the jump to $2\omega_r$, and the mode does
# move down, but by much less than $G$, and near the transition it turns up again. A narrower spot is no cure. The cloud
# passes through the centre too, so no spot can push the condensate alone; and a very small one spends its strength on
# higher modes.
#
# ## A drive that misses the mode
#
# It is tempting to keep the $r^2$ drive and merely confine it. But $r^2$ under a Gaussian is a ring. A wide ring pushes
# the condensate inwards and a narrow one pushes it outwards, so in between $P_{p0}$ passes through zero.

# %%
rings = length * np.linspace(0.8, 3, 23)
amplitudes = np.array([calculation.replace(drive="auto", probe_width_um=ring).drive_amplitude for ring in rings])

figure, ax = plots.panels(x=r"width $w/\ell$", y=r"$P_{p0}$, for $r^2$ under a Gaussian")
ax.plot(rings / length, amplitudes, marker=".")
ax.axhline(0, color="0.5", linestyle=":", linewidth=1)
chapter.show(figure, "zero", "The drive's matrix element against the width of the Gaussian, crossing zero once.")

# %% [markdown]
# There, whatever moves the condensate comes through the cloud, and $R$, which is measured in units of $P_{p0}$, blows
# up. The library warns about it.

# %%
nearest = rings[abs(amplitudes[5:]).argmin() + 5]
chapter.say(f"At {nearest / length:.1f} ℓ:")
missed = sobplib.run(calculation, drive="auto", probe_width_um=nearest, reduced_temperature=0.5)

# %% [markdown]
# ## Exercises
#
# **1.** Expand a very wide spot in $1/w$. Which drive does it become? Is that quite the JILA drive?

# %% mystnb={"code_prompt_hide": "Hide", "code_prompt_show": "Show a solution"} tags=["hide-cell"]
limits = {"very wide spot": ("spot", 1000 * length), "r² + z²": ("r2+z2", None), "r²": ("auto", None)}
fits = {}
for name, (kind, width) in limits.items():
    limit = calculation.replace(drive=kind, probe_width_um=width).response(reduced_temperature=0.8)
    fits[name] = sobplib.fit_ring_down(limit, calculation.t_drive, calculation.t_obs).energy
chapter.table({"drive": list(fits), "energy at t = 0.8": list(fits.values())}, "wide", digits=4)
chapter.say("It becomes 1 − (r² + z²)/2w². A constant does nothing, and the z² does little to a mode that is radial.")

# %% [markdown]
# **2.** Plot $|\tilde G/G|$ at $t = 0.8$ for the narrowest and the widest spot. What is left of the peak at
# $2\omega_r$?

# %% mystnb={"code_prompt_hide": "Hide", "code_prompt_show": "Show a solution"} tags=["hide-cell"]
figure, ax = plots.panels(x=plots.FREQUENCY, y=r"$|\tilde G/G|$")
for probe in (probes[0], probes[-1]):
    spectrum = probe.response(reduced_temperature=0.8).spectrum()
    ax.plot(spectrum.omega, abs(spectrum.g_tilde / spectrum.g), label=f"{probe.parameters.probe_width_um:.2f} µm")
ax.legend(title="width")
chapter.show(figure, "ratio", "The ratio of indirect to direct driving for a narrow and a wide spot.")

# %% [markdown]
# ## Check

# %% tags=["hide-input"]
wide = [
    calculation.replace(drive=kind, probe_width_um=width) for kind, width in [("spot", 1000 * length), ("r2+z2", None)]
]
spot, quadratic = (probe.response(reduced_temperature=0.8).spectrum().r for probe in wide)
distance = abs(spot - quadratic).max() / abs(quadratic).max()
fraction = shift[best, column] / (wanted or np.nan)
chapter.check(
    [
        ("a very wide spot is the quadratic drive", f"R agrees to {distance:.0e}", distance < 1e-3),
        (
            "a wide spot gives the r² drive's energies",
            f"within {abs(energies[-1] - harmonic['energy_fit_r']).max():.3f} at {widths[-1] / length:.0f} ℓ",
            abs(energies[-1] - harmonic["energy_fit_r"]).max() < 0.02,
        ),
        ("a spot shifts the mode down, but less than G", f"{fraction:.0%} of G's shift", 0 < fraction < 0.8),
        ("a drive that misses the mode gives a warning", f"at {nearest / length:.1f} ℓ", "P_p0" in str(missed.notes)),
    ],
    source="this chapter says",
)
