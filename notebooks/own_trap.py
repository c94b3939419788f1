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
# What will your experiment see? The earlier chapters built the theory and tested it. This one applies it to any mode
# of any harmonic trap, and reports in hertz, seconds and nanokelvin. It builds on [the response](response.py) and on
# [the fits](fitting.py), and the [notation page](../book/notation.md) lists the symbols.
#
# Put your gas into the parameters cell below, and run the whole chapter again. The defaults are JILA's.
#
# | what you know | parameter |
# |---|---|
# | the atom | `species`, and `a_bohr` for its scattering length in Bohr radii |
# | the trap's frequencies across and along its axis | `nu_r_hz` and `nu_z_hz` |
# | or three different frequencies | `nu_x_hz`, `nu_y_hz` and `nu_z_hz` |
# | the condensate's atoms, all atoms, or the chemical potential | `n0`, `atoms` or `chemical_potential_nk` |
# | the temperatures, or the condensed shares | `temperature_nk` or `condensate_fraction`, as a list |
# | the motion that you drive | `mode` |
# | whether to add [collisions in the cloud](collisions.py), which the paper leaves out | `collisions` |
# | when the drive ends, and when you stop watching | `t_drive_ms` and `t_obs_ms` |
# | a [file of your own points](../book/files.md#measurements), to draw beside the theory | `measurements` |
#
# If you leave out the two times, they are JILA's, scaled to your trap and mode. If you set them, also set
# `gamma = "auto"`, which makes the resolution one over the time of observation. With `atoms` the condensate shrinks as
# the gas warms, so several condensates are computed, and the run is longer. The chapter takes
# [every other parameter](../book/parameters.md) too. To test a whole table of measured points against the theory, go on
# to [Your own data](own_data.py).
#
# You can also leave the notebook as it is, and set the parameters from a terminal. This writes the chapters into the
# folder `class`, and runs this one for a cigar, and then for a trap of crossed laser beams:
#
# ```bash
# sobp notebooks class
# sobp papermill class/own_trap.ipynb cigar.ipynb \
#     -p nu_r_hz 200 -p nu_z_hz 20 -p n0 1e5 -p mode axial_breathing
# sobp papermill class/own_trap.ipynb crossed.ipynb \
#     -p nu_x_hz 42 -p nu_y_hz 95 -p nu_z_hz 130 -p n0 2e5 -p mode scissors_xy
# ```

# %% mystnb={"code_prompt_hide": "Hide", "code_prompt_show": "Show the parameters"} tags=["parameters", "hide-input"]
species = "Rb87"
mass_u = None
a_bohr = None
nu_r_hz = None  # 129, unless the next two are given
nu_x_hz = None
nu_y_hz = None
nu_z_hz = 365
n0 = None  # 6000, unless one of the next two is given
atoms = None
chemical_potential_nk = None
condensate_fraction = None
temperature_nk = None
reduced_temperature = None
mode = "2,0,1"  # with three frequencies, a name such as scissors_xy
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
semiclassical = False
collisions = False
measurements = None
output_dir = None

# %%
import numpy as np

import sobplib
from sobplib import plots
from sobplib.chapter import Chapter

chapter = Chapter("own_trap", globals())
calculation = chapter.calculation
units, asked = calculation.units, calculation.parameters

# %% [markdown]
# The library measures energies in $\hbar\omega_r$ and rates in $\omega_r$, where $\omega_r$ is $2\pi$ times `nu_r_hz`.
# With three frequencies, $\omega_r$ is $\sqrt{\omega_x\omega_y}$. So a frequency in hertz is an energy times
# $\omega_r/2\pi$, while a damping rate in 1/s is a rate times $\omega_r$.

# %%
hertz, per_second = units.energy_hz, units.rate_per_s
chapter.say(f"An energy of 1 is {hertz:g} Hz, and a rate of 1 is {per_second:.1f}/s.")

# %% [markdown]
# ## Choose a mode
#
# You know the shape that you drive, so put its name into `mode`. A *dipole* mode is the sloshing of the whole gas. In a
# *breathing* mode it swells and shrinks, along the axis or across it, and in the *monopole* in all directions at once.
# The *quadrupole* stretches it along $x$ while squeezing it along $y$, and the *scissors* mode rocks its axis.
#
# If your trap has three frequencies, the name also says which directions move. `dipole_x` sloshes along $x$,
# `breathing_x` swells along $x$, and `scissors_xy` rocks in the plane of $x$ and $y$. Their drives have the shapes $x$,
# $x^2$ and $xy$, and the other directions have like names.
#
# `calculation.find_mode(name)` finds the mode that a drive of that shape excites most. The table gives each one's
# [Bogoliubov](quasiparticles.py) frequency in your trap, which is that of the condensate with no cloud. Two names can
# lead to one mode: only a nearly round trap has a true monopole.

# %%
bare_hz = chapter.modes(calculation)

# %% [markdown]
# Check that the mode you chose is the motion that you mean. The figure cuts through the centre of the condensate in
# three planes, and the black line is its edge. Red is where the mode adds atoms, and blue is where it takes them away.
# Half a period later the two have changed places. Each axis has its own scale.

# %%
alt = "The change of density that the chosen mode makes, in three planes."
chapter.show(plots.draw_mode(calculation), "mode", alt)

# %% [markdown]
# Any other mode goes by its label $(m, p, n)$: its angular momentum about the axis, its parity in $z$ (0 for even, 1
# for odd), and its place among the modes that share those two. The number $n$ says nothing about the shape. In a cigar,
# the radial breathing mode lies above a ladder of axial ones.
#
# Without an axis there is no $m$. The label is then $(p_x, p_y, p_z, n)$, with a parity for each direction.
#
# A drive spreads its strength over all the modes that have its symmetry. A mode's **share** is its part of the energy
# that a sudden kick of that shape would give the condensate. Yours should take a good share.

# %% tags=["hide-input"]
shares, (*block, n) = calculation.drive_shares, calculation.mode.label
block = ",".join(map(str, block))
chapter.say(
    f"You have mode {block},{n}, at {calculation.mode.energy * hertz:.1f} Hz. "
    f"It takes {shares[n - 1]:.0%} of the drive's strength, and the largest share "
    f"goes to mode {block},{shares.argmax() + 1}. The drive lasts "
    f"{asked.t_drive_ms:g} ms, and the observation ends at {asked.t_obs_ms:g} ms."
)

# %% [markdown]
# ## The method
#
# The paper sums over the modes of the cloud one by one, up to a cutoff energy. That cutoff must be several times
# $\lambda_0$, the energy that it takes to add an atom to [the condensate](condensate.py), and only a small condensate
# can afford it. For a larger one the library treats the higher modes, or all of them, as particles on classical orbits,
# as [a later chapter](large_clouds.py) explains. It chooses from your parameters, unless you set `method`.

# %% tags=["hide-input"]
cut = calculation.e_cut
descriptions = {
    "quantum": f"It sums over the modes below {cut:g} ħω_r, and leaves out the rest.",
    "hybrid": "It sums over the lowest modes, and hands over to orbits between "
    f"{cut / 2:g} and {cut:g} ħω_r.",
    "orbits": f"It follows orbits from {cut / 2:g} ħω_r up, and leaves out the few "
    "modes below.",
}
chapter.say(
    f"With λ₀ = {calculation.condensate.lambda_0:.1f} ħω_r, the method is "
    f"{calculation.method}. {descriptions[calculation.method]}"
)

# %% [markdown]
# ## The response
#
# One call does the whole calculation, at every temperature. `chapter.keep` saves it, if you gave an `output_dir`. In a
# script of your own you need no chapter: give the parameters to the same call, as in
# `sobplib.run(nu_z_hz=250, mode="scissors", temperature_nk=[50, 100])`.

# %%
results = sobplib.run(calculation)
chapter.keep(results, "results")

# %% [markdown]
# The resolvent $R$ is the amplitude of the condensate's oscillation against the frequency of the drive, when the drive
# pushes both the condensate and the cloud. We draw it at up to four of the temperatures, times the resolution $\gamma$,
# so that an undamped mode with no cloud would have the height 1.

# %% tags=["hide-input"]
order = np.argsort(results["temperature_nk"])
figure, ax = plots.panels(x="drive frequency (Hz)", y=r"$\gamma|R|$")
for i in order[np.unique(np.linspace(0, len(order) - 1, 4).round().astype(int))]:
    height = asked.gamma * abs(results.spectra["r"][i])
    label = f"{results['temperature_nk'][i]:.4g} nK"
    ax.plot(results.spectra["omega"] * hertz, height, label=label)
ax.legend()
chapter.show(
    figure,
    "response",
    "The response of the chosen mode against the drive frequency, "
    "at several temperatures.",
)

# %% [markdown]
# ## Frequency and damping
#
# There are [three ways](fitting.py) to turn a line into a frequency and a damping rate.
#
# - The **fit to $R$** copies an experiment: it drives the gas for `t_drive_ms`, and fits a damped wave to what follows,
#   up to `t_obs_ms`. Compare your data with this one.
# - The **fit to $G$** does the same with the resolvent $G$, for which the drive pushes the condensate alone.
# - The **pole** needs no pulse. It reads the shift and the damping from the self-energy $\Sigma$, the change that the
#   cloud makes to the mode's energy.
#
# The bars are the numerical errors of the pole and of the fit to $R$.
# The three agree if the line is one simple peak, a Lorentzian. Where they part by more than the bars, it is not, and
# what you measure depends on how you drive.

# %% tags=["hide-input"]
labels = ["frequency (Hz)", "damping rate (1/s)"]
figure, axes = plots.panels(2, x="temperature (nK)", y=labels)
for ax, quantity in zip(axes, ["energy", "damping"], strict=True):
    plots.draw_results(ax, results, quantity, laboratory=True)
    plots.draw_measurements(
        ax, chapter.measurements, results, quantity, laboratory=True
    )
plots.shared_legend(figure)
chapter.show(
    figure,
    "temperature",
    "The frequency and damping rate of the chosen mode against temperature.",
)
if left_out := plots.undrawn(chapter.measurements, results, laboratory=True):
    chapter.say(left_out)

# %% [markdown]
# Here are the numbers. The reduced temperature $t$ is $T$ over the critical temperature of an ideal gas with as many
# atoms, and $N_0$ counts the atoms in the condensate. "Fit" is the fit to $R$, and each ± is a numerical error. A
# rate that is smaller than its error, of either sign, cannot be told from zero.

# %% tags=["hide-input"]
columns = {
    "T (nK)": results["temperature_nk"],
    "t": results["reduced_temperature"],
    "N₀": results["n0"].round().astype(int),
    "fit (Hz)": results["frequency_fit_r_hz"],
    "fit ± Hz": results["frequency_fit_r_error_hz"],
    "fit (1/s)": results["damping_fit_r_per_s"],
    "fit ± 1/s": results["damping_fit_r_error_per_s"],
    "pole (Hz)": results["frequency_pole_hz"],
    "± Hz": results["cutoff_error"] * hertz,
    "pole (1/s)": results["damping_pole_per_s"],
    "± 1/s": results["damping_cutoff_error"] * per_second,
    "collisions": results["collision_ratio"],
}
chapter.table(columns, "laboratory", digits=2)

hot = results.to_frame().iloc[order[-1]]
shift, shift_error = (hot.energy_pole - hot.epsilon) * hertz, hot.cutoff_error * hertz
rate, rate_error = hot.damping_pole_per_s, hot.damping_cutoff_error * per_second
if np.isfinite(shift):
    moved = "which is a fall" if shift < 0 else "which is a rise"
    moved = moved if abs(shift) > shift_error else "which cannot be told from zero"
    damps = "" if rate > rate_error else ", which does not exceed its error"
    chapter.say(
        f"At {hot.temperature_nk:.4g} nK the cloud moves the pole by {shift:+.2f} ± "
        f"{shift_error:.2f} Hz from the Bogoliubov frequency, {moved}. The damping "
        f"rate there is {rate:.2f} ± {rate_error:.2f}/s{damps}."
    )

# %% [markdown]
# ## What damps it
#
# In a [Landau process](landau_beliaev.py) a quantum of your mode joins a quasiparticle in the `lower` mode, to make one
# in the `upper` mode. In a Beliaev process it splits into the two. A process conserves energy at one frequency of the
# drive, its *resonance*, and its *coupling* is the toy's $h$: the square root of its strength, which includes the
# thermal occupations.
#
# These are the most strongly coupled processes near the mode, at the highest temperature. A process damps only if its
# resonance is close to your mode's frequency, and then it makes the result sensitive to
# [the shape of the trap](geometry.py). If all of these are far away, the damping comes from many weaker ones.

# %%
hottest = calculation.response(temperature_nk=results["temperature_nk"].max())
processes = hottest.processes(8)

# %% tags=["hide-input"]
rows = []
for process in processes:
    row = {"kind": process.kind, "lower": process.lower, "upper": process.upper}
    row["resonance (Hz)"] = process.frequency * hertz
    row["coupling (Hz)"] = np.sqrt(process.amplitude) * hertz
    rows.append(row)
if rows:
    chapter.table(rows, "processes", digits=1)
else:
    chapter.say("There is no single process to list.")

# %% [markdown]
# ## Can you trust it?
#
# - The theory treats the cloud as a small correction. Its small parameter, `validity`, must be well below 1.
# - It follows one mode at a time, so no mode that the cloud could mix with yours may lie nearby. Only those with the
#   same symmetry can mix, which are those whose labels differ in $n$ alone.
# - Unless you set `collisions = True`, it leaves out [collisions in the cloud](collisions.py). The column "collisions"
#   above is `collision_ratio`, an estimate of how often an atom collides in a radian of the oscillation. Even at 0.1,
#   collisions can change a warm gas's shift and damping by a fifth, so turn them on before you compare with data.
# - The numerical error, `cutoff_error`, must be small.
#
# The library warns when one of these clearly fails, or when a fit gives no number.

# %% tags=["hide-input"]
largest = results.to_frame().max()
chapter.say(
    f"At most, the small parameter is {largest.validity:.3f}, the collision ratio "
    f"{largest.collision_ratio:.2f}, and the numerical error "
    f"{largest.cutoff_error * hertz:.2f} Hz."
)
for note in results.notes:
    chapter.say(f"Take care{'' if note.startswith('at t') else ':'} {note}.")
if not results.notes:
    chapter.say(
        "Nothing raised a warning: each of your temperatures passes these tests."
    )

# %% [markdown]
# Two things are not tested. The theory is linear in the drive, so your amplitude must be small. And the error bars are
# those of the numerics, not of the theory itself: [the experiments](experiments.py) show how far that can be off.
#
# ## Exercises
#
# **1.** How many periods does your mode last at each temperature, before its amplitude falls to $1/e$? You need the
# columns `frequency_fit_r_hz` and `damping_fit_r_per_s` of `results.to_frame()`.

# %% [markdown]
# <details class="sobp-solution"><summary>Show the solution</summary>
#
# The amplitude falls as $e^{-\Gamma\tau}$, where $\Gamma$ is the damping rate and $\tau$ the time. It reaches $1/e$
# after $\tau = 1/\Gamma$, and at the frequency $\nu$ that time holds $\nu/\Gamma$ periods. Dividing by a rate that
# might be zero would give nonsense, so we keep only the rates that exceed their error.
#
# </details>

# %% mystnb={"code_prompt_hide": "Hide", "code_prompt_show": "Show the computation"} tags=["hide-cell"]
damped = results.to_frame().query("damping_fit_r_per_s > damping_fit_r_error_per_s")
periods = damped.frequency_fit_r_hz / damped.damping_fit_r_per_s
chapter.table(
    {"T (nK)": damped.temperature_nk, "periods": periods}, "periods", digits=1
)

# %% [markdown]
# **2.** Your thermometer may read 10% too high. At the highest temperature, what does that do to the predicted
# frequency? Is it more or less than the numerical error? `sobplib.find_pole(calculation.response(temperature_nk=...))`
# gives the pole at any temperature.

# %% [markdown]
# <details class="sobp-solution"><summary>Show the solution</summary>
#
# If the thermometer reads $T$, the gas is at $T/1.1$. Find the pole there, subtract the pole at $T$, and convert to
# hertz. If the change is larger than the numerical error, a finer calculation is of no use until you have a better
# thermometer.
#
# </details>

# %% mystnb={"code_prompt_hide": "Hide", "code_prompt_show": "Show the computation"} tags=["hide-cell"]
top = results["temperature_nk"].max()
cooler = sobplib.find_pole(calculation.response(temperature_nk=top / 1.1))
change = (cooler.energy - hot.energy_pole) * hertz
if np.isfinite(change):
    size = "more" if abs(change) > shift_error else "no more"
    chapter.say(
        f"At {top:.0f} nK it moves the pole by {change:+.2f} Hz. That is {size} than "
        f"the numerical error of {shift_error:.2f} Hz."
    )
else:
    chapter.say("One of the two temperatures has no pole, so we cannot compare them.")

# %% [markdown]
# ## What we learnt
#
# - A prediction needs the atom, the trap's frequencies, a number of atoms, a temperature and the name of a mode.
#   Nothing is adjusted.
# - The fit to $R$, with your own times, is the number to compare with a measurement.
# - Read the error bars and the warnings before you believe a shift or a rate.
#
# ## Further reading
#
# - Section III of [Morgan's paper](../book/bibliography.md) gives the numerical method, and its Section III G the fits.
# - [Parameters and columns](../book/parameters.md) lists every setting and every warning, and
#   [Sweeps](../book/sweeps.md) runs this chapter for many traps at once.
# - [Error bars](../book/orbits.md#error-bars) says how the bars are made, and [Speed](../book/speed.md) what a large
#   gas costs.
# - The next chapter compares the theory with [your own data](own_data.py), and [Large clouds](large_clouds.py) explains
#   the orbits.
#
# ## Check
#
# In any harmonic trap the gas sloshes at [the trap's own frequencies](dipole.py), which tests the conversion to hertz.
# The other rows are about the default gas.

# %% tags=["hide-input"]
dipoles = {"radial_dipole": asked.nu_r_hz, "axial_dipole": asked.nu_z_hz}
if not asked.nu_r_hz:
    dipoles = {f"dipole_{axis}": getattr(asked, f"nu_{axis}_hz") for axis in "xyz"}
sloshing, trap_hz = [bare_hz.get(name, np.nan) for name in dipoles], [*dipoles.values()]
chapter.check(
    [
        (
            "the dipole modes lie at the trap's frequencies",
            ", ".join(f"{value:.2f}" for value in sloshing) + " Hz",
            np.allclose(sloshing, trap_hz, rtol=1e-3),
        ),
        (
            "the hottest cloud lowers the mode and damps it",
            f"{shift:+.2f} ± {shift_error:.2f} Hz, {rate:.2f} ± {rate_error:.2f}/s",
            -shift > shift_error and rate > rate_error,
        ),
        (
            "the only warning is to turn collisions on in the warm gas",
            f"{len(results.notes)} raised",
            ["set collisions" in note for note in results.notes] == [True],
        ),
    ],
    source="this chapter says",
)
