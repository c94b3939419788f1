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
# Can an experiment see the $m = 0$ mode shift *downwards*? In the JILA trap the cloud by itself
# [lowers this mode](energies.py). But the JILA drive also shakes the cloud, which rings at twice the radial trap
# frequency $\omega_r$ and [pushes the condensate in turn](response.py), so the measured frequency rises. The paper
# suggests a cure: a drive confined to the centre of the trap should leave the cloud alone. This chapter tests that.
#
# We need the two resolvents of [the first chapter](two_oscillators.py). $G$ is the condensate's response if the drive
# pushes it alone, and $R$ is its response if the drive pushes the cloud too:
#
# $$
# R = G\left(1 + \frac{\Delta P}{P_{p0}}\right). \tag{1}
# $$
#
# Here $P_{p0}$ is the drive's direct push on the mode, and $\Delta P$ is the push that arrives by way of the cloud. $G$
# belongs to the gas, and no drive can change it. But the ratio in equation (1) depends on the drive's shape, and we
# want to make it small.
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
t_drive_ms = None  # 14 in JILA's trap, and scaled to any other
t_obs_ms = None  # 34 in JILA's trap, and scaled to any other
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
asked, length = calculation.parameters, calculation.units.length_um

# %% [markdown]
# ## A spot of light
#
# The JILA drive is a potential that grows as $r^2$, with $r$ the distance from the trap's axis $z$. It is strongest far
# out, where there is only cloud. The drive `spot` is strongest at the centre, like the potential that an atom feels in
# focused laser light. It is a Gaussian of width $w$, the parameter `probe_width_um`:
#
# $$
# P = \exp\left(-\frac{r^2 + z^2}{2w^2}\right). \tag{2}
# $$
#
# The natural unit of $w$ is the oscillator length $\ell = \sqrt{\hbar/M\omega_r}$, for atoms of mass $M$. We scan $w$
# from less than $\ell$ to $10\,\ell$, unless `widths_um` lists other widths.

# %% tags=["hide-input"]
in_lengths = [0.75, 1, 1.25, 1.5, 2, 3, 5, 10]
if asked.resolution == "draft":
    in_lengths = [0.75, 2, 10]
widths = np.sort(chapter.options["widths_um"] or length * np.array(in_lengths))
epsilon = calculation.mode.energy
chapter.say(
    f"The oscillator length is {length:.2f} µm. With no cloud, the mode lies at its "
    f"Bogoliubov energy of {epsilon:.3f} ħω_r."
)

# %% [markdown]
# `calculation.replace` gives the same gas with another drive, and `sobplib.run` computes it at every temperature. The
# last line is the $r^2$ drive, for comparison.

# %%
probes, scan = [], []
for width in widths:
    probe = calculation.replace(probe_width_um=width)
    probes.append(probe)
    scan.append(sobplib.run(probe))
harmonic = sobplib.run(calculation, drive="auto", probe_width_um=None)

# %% [markdown]
# The upper map is what an experiment would report: the energy from a [fit to the ringing](fitting.py) of $R$, less the
# Bogoliubov energy. Red is a rise, and blue a fall. The lower map is the [phase](phase.py) between the oscillations of
# the condensate and the cloud, both projected on the mode's shape. The reduced temperature $t$ is $T$ over the critical
# temperature of an ideal gas.

# %% tags=["hide-input"]
t = harmonic["reduced_temperature"]
energies = np.array([results["energy_fit_r"] for results in scan])
phases = np.array([results["phase_r"] for results in scan])
maps = [
    (energies - epsilon, r"shift of the fit to $R$, in $\hbar\omega_r$", 3),
    (phases, r"phase, in $\pi$", 2),
]
figure, axes = plots.panels(2, x=plots.TEMPERATURE, y="width $w$ (µm)")
figure.set_figheight(6.4)
for ax, (values, title, digits) in zip(axes, maps, strict=True):
    reach = 1.7 * np.nanmax(abs(np.append(values, 1e-3)))
    ax.imshow(values, "RdBu_r", origin="lower", aspect="auto", vmin=-reach, vmax=reach)
    for (row, column), value in np.ndenumerate(values):
        text = f"{value:+z.{digits}f}"
        ax.text(column, row, text, ha="center", va="center", fontsize=8)
    ax.set_xticks(range(len(t)), [f"{value:.2f}" for value in t])
    ax.set_yticks(range(len(widths)), [f"{width:.2f}" for width in widths])
    ax.set_title(title)
chapter.show(
    figure,
    "maps",
    "Two tables in colour: the energy shift and the phase, "
    "by probe width and temperature.",
)

# %% [markdown]
# For JILA, read down the last column. The widest spot raises the mode, and the cloud moves in step with the condensate.
# As the spot narrows, nearly all of the rise goes away, and the two fall out of step.
#
# ## How close to $G$?
#
# Many of those shifts are small, so we need their errors before we read anything into them. The library's
# `cutoff_error` is that of the [pole](fitting.py), which knows nothing of the drive. So we also repeat each fit with
# the [cutoff](convergence.py) of the sums lowered by a third, see how far it moves, and take the larger of the two as
# its error. Two energies count as different only if they are further apart than the sum of their errors.


# %% tags=["hide-input"]
def fit_error(probe, results, column):
    """Return the error of the fits to R and to G, at one temperature."""
    coarser = probe.replace(method=probe.method, e_cut=probe.e_cut * 2 / 3)
    lower = coarser.response(temperature_nk=results["temperature_nk"][column])
    changes = [results["cutoff_error"][column]]
    for name in ("r", "g"):
        fit = sobplib.fit_ring_down(lower, probe.t_drive, probe.t_obs, name)
        changes.append(abs(fit.energy - results[f"energy_fit_{name}"][column]))
    return np.max(changes)


# %% [markdown]
# Now we can draw the chapter's own width between the two limits: the $r^2$ drive, and $G$.

# %%
chosen = sobplib.run(calculation)
error = np.array([fit_error(calculation, chosen, column) for column in range(len(t))])
chapter.keep(chosen, "results")

# %% tags=["hide-input"]
order = np.argsort(t)
figure, ax = plots.panels(x=plots.TEMPERATURE, y=plots.ENERGY)
ax.plot(t[order], harmonic["energy_fit_r"][order], marker="o", label="$R$, $r^2$ drive")
label = f"$R$, {asked.drive} of {asked.probe_width_um} µm"
ax.errorbar(
    t[order], chosen["energy_fit_r"][order], error[order], marker="s", label=label
)
ax.plot(t[order], harmonic["energy_fit_g"][order], marker="D", label="$G$")
ax.axhline(epsilon, color="0.5", linestyle=":", linewidth=1, label="Bogoliubov")
ax.legend()
chapter.show(
    figure,
    "energies",
    "The fitted energy against temperature for the harmonic drive, the spot, and G.",
)

# %% [markdown]
# ## Which width?
#
# We compare the widths at the temperature where a spot reaches furthest down. A good width gives a low energy, and
# still puts a fair [share of its strength](own_trap.py) into this mode. The rest goes to higher modes of the same
# symmetry. To be safe, we give the $r^2$ drive the largest error of any spot.

# %% tags=["hide-input"]
shift = np.nan_to_num(energies - epsilon, nan=np.inf)
best, column = np.unravel_index(shift.argmin(), shift.shape)
errors, shares = np.zeros((2, len(widths)))
for i, probe in enumerate(probes):
    errors[i] = fit_error(probe, scan[i], column)
    shares[i] = probe.drive_shares[probe.mode.label[2] - 1]
columns = {
    "width (µm)": widths,
    "in ℓ": widths / length,
    "energy": energies[:, column],
    "error": errors,
    "phase (π)": phases[:, column],
    "share of the drive": shares,
}
chapter.table(columns, "widths")

# %% tags=["hide-input"]
lowest, bar = shift[best, column], errors[best]
of_g = harmonic["energy_fit_g"][column] - epsilon
of_jila = harmonic["energy_fit_r"][column] - epsilon
jila_bar = max(errors.max(), harmonic["cutoff_error"][column])
falls = -lowest > bar
below_jila, above_g = of_jila - lowest > bar + jila_bar, lowest - of_g > 2 * bar
tied = widths[shift[:, column] - lowest <= errors + bar]

chapter.say(
    f"At t = {t[column]:.2f} the lowest shift is {lowest:+.3f} ± {bar:.3f} ħω_r, or "
    f"{lowest * calculation.units.energy_hz:+.1f} Hz, for a width of "
    f"{widths[best]:.2f} µm. "
    + (
        "That is a fall, by more than its error. "
        if falls
        else "That is no clear fall. "
    )
    + f"The r² drive gives {of_jila:+.3f} ± {jila_bar:.3f}, and the spot "
    + ("lies below that. " if below_jila else "does not lie clearly below that. ")
    + f"G gives {of_g:+.3f} ± {bar:.3f}, and the spot "
    + ("stays above that." if above_g else "does not lie clearly above that.")
)
if len(tied) > 1:
    chapter.say(
        f"The errors do not single out a best width: {len(tied)} of them, from "
        f"{tied[0]:.2f} to {tied[-1]:.2f} µm, cannot be told from the lowest."
    )

# %% [markdown]
# So for JILA, with the default parameters, the paper's expectation holds in part. A spot removes the rise towards
# $2\omega_r$, and the mode does move down, but by less than $G$ does. For that gas the fall at the highest temperature
# is lost in its error. A narrower spot is no cure. The atoms of the cloud pass through the centre too, so no spot can
# push the condensate alone, and $\Delta P$ in equation (1) stays. A very small spot also spends most of its strength on
# higher modes.
#
# ## A drive that misses the mode
#
# It is tempting to keep the $r^2$ drive and merely confine it, by multiplying it with equation (2). But that product is
# a ridge in the form of a ring, with the radius $\sqrt2\,w$. Atoms are pushed away from the ridge. A wide ring lies
# outside the condensate and pushes it inwards. A narrow one lies deep inside, and pushes most of it outwards. In
# between, the direct push $P_{p0}$ must pass through zero.

# %%
rings = length * np.linspace(0.8, 3, 23)
amplitudes = np.zeros(len(rings))
for i, ring in enumerate(rings):
    confined = calculation.replace(drive="auto", probe_width_um=ring)
    amplitudes[i] = confined.drive_amplitude

# %% tags=["hide-input"]
figure, ax = plots.panels(x=r"width $w/\ell$", y=r"direct push $P_{p0}$, in $\ell^2$")
ax.plot(rings / length, amplitudes, marker=".")
ax.axhline(0, color="0.5", linestyle=":", linewidth=1)
chapter.show(
    figure,
    "zero",
    "The direct push of a ring on the mode, against the width of the Gaussian.",
)

# %% [markdown]
# At such a zero, whatever moves the condensate comes through the cloud. The motion stays finite, but $R$ is measured in
# units of $P_{p0}$, so equation (1) blows up. We run the width that is nearest to the zero, to see the library's
# warning.

# %% tags=["hide-input"]
(crossings,) = np.nonzero(amplitudes[:-1] * amplitudes[1:] < 0)
nearest, notes = np.nan, ()
if crossings.size:
    i = crossings[-1]
    nearest = rings[i + abs(amplitudes[i : i + 2]).argmin()]
    chapter.say(f"The push changes sign near {nearest / length:.1f} ℓ.")
    confined = calculation.replace(drive="auto", probe_width_um=nearest)
    notes = sobplib.run(confined, reduced_temperature=0.5).notes
else:
    chapter.say("In this gas the push keeps its sign over these widths.")

# %% [markdown]
# ## Exercises
#
# **1.** Expand equation (2) for a very wide spot. Which drive does it become? Is that quite the JILA drive? Compare
# their energies at $t = 0.8$, with `sobplib.run(calculation, drive=..., probe_width_um=..., reduced_temperature=0.8)`
# and the drives `"spot"`, `"r2+z2"` and `"auto"`, which is $r^2$. The last two take `probe_width_um=None`.

# %% [markdown]
# <details class="sobp-solution"><summary>Show the solution</summary>
#
# For a large $w$,
#
# $$
# P \approx 1 - \frac{r^2 + z^2}{2w^2} .
# $$
#
# A constant potential exerts no force. The factor $-1/2w^2$ multiplies $\Delta P$ and $P_{p0}$ alike, so it drops out
# of equation (1). What is left is the drive $r^2 + z^2$, which differs from JILA's by the $z^2$. That part shakes the
# cloud along the axis, at twice the axial trap frequency, so it matters little if that is far from the mode.
#
# </details>

# %% mystnb={"code_prompt_hide": "Hide", "code_prompt_show": "Show the computation"} tags=["hide-cell"]
limits = {
    "very wide spot": calculation.replace(drive="spot", probe_width_um=1000 * length),
    "r² + z²": calculation.replace(drive="r2+z2", probe_width_um=None),
    "r²": calculation.replace(drive="auto", probe_width_um=None),
}
fits = []
for limit in limits.values():
    response = limit.response(reduced_temperature=0.8)
    fits.append(sobplib.fit_ring_down(response, limit.t_drive, limit.t_obs).energy)
chapter.table({"drive": list(limits), "energy at t = 0.8": fits}, "wide", digits=4)

# %% [markdown]
# **2.** Plot the size of $\Delta P/P_{p0}$ against frequency at $t = 0.8$, for the narrowest and the widest spot. What
# is left of the peak at $2\omega_r$? `probes[0].response(reduced_temperature=0.8).spectrum()` has the arrays `omega`,
# `r` and `g`.

# %% [markdown]
# <details class="sobp-solution"><summary>Show the solution</summary>
#
# By equation (1) the ratio is $R/G - 1$. An atom of the cloud that swings through the trap at $\omega_r$ feels a wide
# spot all along its path, and passes the centre twice a period. All such atoms answer at $2\omega_r$ together, which
# makes the peak. A narrow spot reaches only the atoms that cross the condensate, and only while they cross it. They are
# fewer, and the condensate bends their paths, which spreads their frequencies. So for JILA a much lower peak is left.
#
# </details>

# %% mystnb={"code_prompt_hide": "Hide", "code_prompt_show": "Show the computation"} tags=["hide-cell"]
figure, ax = plots.panels(x=plots.FREQUENCY, y=r"$|\Delta P/P_{p0}|$")
heights = []
for probe in (probes[0], probes[-1]):
    spectrum = probe.response(reduced_temperature=0.8).spectrum()
    ratio = abs(spectrum.r / spectrum.g - 1)
    ax.plot(spectrum.omega, ratio, label=f"{probe.parameters.probe_width_um:.2f} µm")
    heights.append(np.interp(2, spectrum.omega, ratio, left=np.nan, right=np.nan))
ax.legend(title="width")
alt = "The ratio of indirect to direct driving for a narrow and a wide spot."
chapter.show(figure, "ratio", alt)
chapter.say(
    f"At 2 ω_r the ratio is {heights[0]:.2f} for the narrowest spot, "
    f"and {heights[1]:.2f} for the widest."
)

# %% [markdown]
# ## What we learnt
#
# - $G$ belongs to the gas, but what an experiment measures is $R$, which depends on the shape of the drive.
# - In the JILA trap a focused spot turns the rise of the $m = 0$ mode into a small fall. It does not reach $G$, because
#   the cloud is in the centre too.
# - For JILA the errors do not single out one best width. Among those that tie, the widest drives the mode best.
# - A drive can miss a mode altogether, so look at $P_{p0}$ before you trust $R$.
#
# ## Further reading
#
# - The end of Section IV A of [Morgan's paper](../book/bibliography.md) proposes this experiment.
# - [The dynamic terms](../book/derivation.md#the-dynamic-terms) gives the formula for $\Delta P$, and
#   [Parameters](../book/parameters.md#parameters) lists the drives.
# - The next chapter, [Tuning the trap](geometry.py), takes up another of the paper's proposals.
#
# ## Check

# %% tags=["hide-input"]
wide = []
for shape, width in [("spot", 1000 * length), ("r2+z2", None)]:
    limit = calculation.replace(drive=shape, probe_width_um=width)
    wide.append(limit.response(reduced_temperature=0.8).spectrum().r)
distance = abs(wide[0] - wide[1]).max() / abs(wide[1]).max()
hot = t.argmax()
last = chosen["energy_fit_r"][hot] - epsilon
apart = abs(energies[-1] - harmonic["energy_fit_r"]).max()
chapter.check(
    [
        (
            "a very wide spot is the quadratic drive",
            f"R agrees to {distance:.0e}",
            distance < 1e-3,
        ),
        (
            "a wide spot gives the r² drive's energies",
            f"within {apart:.3f} at {widths[-1] / length:.0f} ℓ",
            apart < 0.02,
        ),
        (
            "a spot turns the rise into a fall",
            f"{of_jila:+.3f} ± {jila_bar:.3f} becomes {lowest:+.3f} ± {bar:.3f}",
            of_jila > jila_bar and below_jila and falls,
        ),
        (
            "a spot shifts the mode down, but less than G",
            f"{lowest:+.3f} against {of_g:+.3f}, each ± {bar:.3f}",
            above_g and 0.8 * of_g < lowest < 0,
        ),
        (
            "the narrowest spot is no cure, and mostly drives other modes",
            f"{shift[0, column]:+.3f} ± {errors[0]:.3f}, share {shares[0]:.0%}",
            shift[0, column] - of_g > 2 * errors[0] and shares[0] < 0.5,
        ),
        (
            "no one width is best, and a wider one has a larger share",
            f"{len(tied)} within the errors",
            len(tied) > 1 and (np.diff(shares) > 0).all(),
        ),
        (
            "at the highest temperature the spot's fall is lost in its error",
            f"{last:+.3f} ± {error[hot]:.3f}",
            abs(last) < error[hot],
        ),
        (
            "there, only a wide spot keeps the cloud in step",
            f"{phases[-1, hot]:+.2f} π, against {phases[0, hot]:+.2f} π",
            abs(phases[-1, hot]) < 0.1 and phases[0, hot] > 0.25,
        ),
        (
            "a narrow spot drives the cloud less at 2 ω_r",
            f"{heights[0]:.2f} against {heights[1]:.2f}",
            heights[0] < heights[1] / 2,
        ),
        (
            "a drive that misses the mode gives a warning",
            f"at {nearest / length:.1f} ℓ",
            "P_p0" in str(notes),
        ),
    ],
    source="this chapter says",
)
