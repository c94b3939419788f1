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
# # Energies and damping rates
#
# Does the theory solve the JILA puzzle? As the gas warmed, the experiment saw its $m = 2$ mode fall in frequency, while
# its $m = 0$ mode rose towards twice the radial trap frequency. Here $m$ is the angular momentum about the axis of the
# trap: the $m = 2$ mode squeezes the condensate along $x$ and $y$ in turn, and the $m = 0$ mode makes it breathe.
#
# This chapter follows both modes from zero temperature to near the transition, with nothing to adjust. It puts together
# the line shapes of [the response](response.py) and two ways of [reading a line](fitting.py): the pole, and the fit in
# time.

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
measurements = None
output_dir = None

# %%
import numpy as np

import sobplib
from sobplib import plots
from sobplib.chapter import Chapter

chapter = Chapter("energies", globals(), temperatures=np.arange(19) / 20)
calculation = chapter.calculation

# %% [markdown]
# ## Three numbers for one mode
#
# Units are $\hbar = \omega_r = 1$, where $\omega_r$ is the radial trap frequency, so an energy and a frequency are the
# same thing. The reduced temperature $t$ is the temperature $T$ over $T_c^0$, at which an ideal gas of as many atoms
# would condense.
#
# Without the thermal cloud, mode $p$ would ring for ever at its [Bogoliubov energy](quasiparticles.py) $\epsilon_p$.
# The cloud changes that in two ways. First, it reacts to the moving condensate and acts back on it. That is the
# [self-energy](landau_beliaev.py) $\Sigma$, whose real part shifts the line and whose imaginary part widens it. At a
# drive frequency $\omega$, blurred by the resolution $\gamma$, the condensate's response is
#
# $$
# G = \frac{1}{\omega + i\gamma - \epsilon_p - \Sigma(\omega)} . \tag{1}
# $$
#
# Second, the drive shakes the cloud too, and the shaken cloud pushes on the condensate. This adds $\Delta P$ to the
# drive's own push $P_{p0}$, so that the [full response](response.py) is
#
# $$
# R = \left(1 + \frac{\Delta P(\omega)}{P_{p0}}\right) G . \tag{2}
# $$
#
# From these we take an energy $E$ and a damping rate $\Gamma$, at which the amplitude decays, in three ways:
#
# - **The pole** says where the mode itself is. $E$ solves $E = \epsilon_p + \mathrm{Re}\,\Sigma(E)$, and
#   $\Gamma = -\mathrm{Im}\,\Sigma(E)$.
# - **The fit to $G$** says what we would see if a pulse pushed the condensate alone. We compute the ringing after the
#   pulse from equation (1), and fit a damped sine to it.
# - **The fit to $R$** says what an experiment sees. It is the same, with equation (2).
#
# One call of `sobplib.run` gives all three at every temperature. The label `(m, 0, 1)` is the lowest mode with angular
# momentum $m$ that is even in $z$. A folded cell below turns each result into a table, `tables[m]`, with one row for
# each temperature.

# %%
results = {}
for m in (0, 2):
    results[m] = sobplib.run(calculation, mode=(m, 0, 1))
    chapter.keep(results[m], f"m{m}")

# %% [markdown]
# ## Energies
#
# The bars on the pole are its `cutoff_error`, the numerical error from [cutting off the sums](convergence.py).


# %% tags=["hide-input"]
def two_modes(quantity, label, published=None):
    figure, axes = plots.panels(2, x=plots.TEMPERATURE, y=label)
    for ax, (m, result) in zip(axes, results.items(), strict=True):
        plots.draw_results(ax, result, quantity)
        plots.draw_measurements(
            ax, published, result, quantity, label="JILA 1997", marker="v"
        )
        plots.draw_measurements(ax, chapter.measurements, result, quantity)
        ax.set_title(f"$m = {m}$")
    plots.shared_legend(figure)
    return figure


def moved(shift, error):
    if np.isnan(shift):
        return "is not found"
    if abs(shift) <= error:
        return "has not moved by more than the cutoff error"
    return f"has {'risen' if shift > 0 else 'fallen'} by {abs(shift):.3f}"


alt = "The energies of both modes against temperature: the pole and the two fits."
chapter.show(two_modes("energy", plots.ENERGY), "figure_6", alt)

tables = {m: results[m].to_frame().sort_values("temperature_nk") for m in results}
for m, table in tables.items():
    hot = table.iloc[-1]
    chapter.say(
        f"m = {m} at t = {hot.reduced_temperature:.2f}: from the Bogoliubov energy "
        f"{hot.epsilon:.3f}, the fit to G "
        f"{moved(hot.energy_fit_g - hot.epsilon, hot.cutoff_error)}, and the fit to R "
        f"{moved(hot.energy_fit_r - hot.epsilon, hot.cutoff_error)}."
    )

# %% [markdown]
# This is the theory of the paper's Fig. 6. In the JILA trap the $m = 2$ mode falls, whichever way we extract it. So
# does the $m = 0$ mode, as long as the cloud is not driven. With the cloud driven, it climbs instead, to $2\omega_r$.
# By the paper's account, that is what the experiment saw.
#
# The measured frequencies are not drawn, because we do not have them. They are published in D. S. Jin and others, Phys.
# Rev. Lett. **78**, 764 (1997). To overlay those or your own, set `measurements` to a
# [CSV file](../book/files.md#measurements) with the columns `temperature`, `energy` and `damping`, and a column `m` if
# it holds both modes.
#
# ## Why the $m = 0$ mode rises
#
# Look at the pole in the upper panel: in the JILA trap it keeps falling. So the mode itself does not stiffen. What
# changes is which oscillation dominates the signal.
#
# 1. Most atoms of the cloud swing through the trap almost freely, at $\omega_r$. Each is far from the axis twice in a
#    swing, so the cloud's width rings at $2\omega_r$ after the pulse.
# 2. The ringing cloud pushes on the condensate. In equation (2) this is a peak of $\Delta P$ at $2\omega_r$, which
#    grows as the cloud does.
# 3. The condensate so moves at two frequencies: its own, and the cloud's. As the gas warms, the first dies away faster
#    and the second gets stronger. The highest peak of $R$ [jumps](response.py) from one to the other. But a short
#    observation cannot tell the two apart, so one damped sine fitted to both slides smoothly between them.
#
# The push matters most for a mode that lies near $2\omega_r$, since $G$ in equation (2) is then still large there. We
# can test that by comparing the two modes at the highest temperature. The ratio $|R/G|$ says how much the cloud
# amplifies the drive. To compare the condensate's answers at $2\omega_r$ and at its own energy, we take the ratio of
# $|R|$ at the two.

# %%
hottest = tables[0].reduced_temperature.iloc[-1]
rows = []
for m in (0, 2):
    response = calculation.replace(mode=(m, 0, 1)).response(reduced_temperature=hottest)
    epsilon, gain, peaks = response.mode.energy, np.nan, np.nan
    if abs(2 - epsilon) <= response.window:  # the sums reach as far as 2
        own, at_two = response.spectrum(epsilon), response.spectrum(2.0)
        gain, peaks = abs(at_two.r / at_two.g), abs(at_two.r / own.r)
    rows.append((m, epsilon, gain, peaks))

# %% tags=["hide-input"]
names = ["m", "ε", "|R/G| at 2", "|R| at 2, over |R| at ε"]
chapter.table([dict(zip(names, row, strict=True)) for row in rows], "two_peaks", 2)

# %% [markdown]
# In the JILA trap the cloud amplifies the drive at $2\omega_r$ for both modes. But the $m = 0$ mode, which lies close
# by, now answers more strongly there than at its own energy. The $m = 2$ mode does not, so its fit stays with it.
#
# ## Damping rates
#
# For the damping we do have the [JILA measurements](../book/measurements.md). An AI model extracted them from Fig. 29
# of the review by Dalfovo and others. They are drawn if the gas is JILA's: the same atom, trap and condensate number.


# %% tags=["hide-input"]
def gas(calculation):
    units, atoms = calculation.units, calculation.parameters.n0 or 0
    return [units.g, units.kappa, units.energy_hz, units.length_um, atoms]


jila, published = sobplib.Calculation(), None
if np.allclose(gas(calculation), gas(jila), rtol=1e-3):
    published = sobplib.read_measurements(chapter.published("jila1997_damping"))
alt = "The damping rates of both modes against temperature"
alt += ", with the rates measured at JILA." if published else "."
chapter.show(two_modes("damping", plots.DAMPING, published), "figure_7", alt)

same_pulse = np.allclose(
    [calculation.t_drive, calculation.t_obs], [jila.t_drive, jila.t_obs], rtol=1e-3
)
if not published:
    chapter.say("This gas is not JILA's, so the JILA rates are left out.")
else:
    chapter.say("The triangles were measured by Jin and others (1997).")
    chapter.say("At the hottest two, the upper bar is a copy of the lower one.")
    if calculation.parameters.probe_width_um or not same_pulse:
        chapter.say("Your drive or timing is not JILA's, so the fits need not match.")

# %% [markdown]
# This is the paper's Fig. 7. A quantum of the mode is lost when a thermal quasiparticle absorbs it, which is
# [Landau damping](landau_beliaev.py). A warmer cloud has more quasiparticles to do that, and so in the JILA trap the
# damping of both poles grows with temperature. It has the size and the trend of the measured rates, but it is too high
# at the coldest points. [The experiments chapter](experiments.py) goes through that point by point.
#
# For JILA, the fit to $R$ for $m = 0$ stands apart in two ways. In the heat its damping falls again: the fit then
# follows the cloud's ringing, which lasts long. And in the cold it comes out slightly negative. Nothing is growing
# there. Even at $T = 0$ the interactions keep a few atoms outside the condensate, and they too ring near $2\omega_r$.
# The two frequencies beat, and a fit over a short time takes the rising part of a beat for growth. With the longer
# observation of the second exercise, that growth is gone, and the beat leaves a much smaller rate.
#
# ## Exercises
#
# **1.** What would a laboratory read at the highest temperature? Give each mode's frequency in hertz, and the time in
# which its amplitude falls by a factor $e$. Use the columns `energy_fit_r` and `damping_fit_r` of `tables[m]`, and the
# trap frequency `calculation.parameters.nu_r_hz`.

# %% [markdown]
# <details class="sobp-solution"><summary>Show the solution</summary>
#
# The unit of both columns is the angular frequency $\omega_r = 2\pi\nu_r$. A frequency in hertz counts cycles, so it is
# $E\nu_r$. A decay rate counts no cycles and keeps the $2\pi$: the amplitude goes as $e^{-\Gamma\omega_r\tau}$ in the
# time $\tau$, and falls by $e$ in $1/(2\pi\nu_r\Gamma)$. The columns `frequency_fit_r_hz` and `damping_fit_r_per_s`
# hold the converted values.
#
# </details>

# %% mystnb={"code_prompt_hide": "Hide", "code_prompt_show": "Show the computation"} tags=["hide-cell"]
nu_r = calculation.parameters.nu_r_hz
for m, table in tables.items():
    hot = table.iloc[-1]
    rate = 2 * np.pi * nu_r * hot.damping_fit_r
    lifetime = 1000 / rate if rate > 0 else np.inf
    chapter.say(
        f"m = {m} at {hot.temperature_nk:.0f} nK: {hot.energy_fit_r * nu_r:.0f} Hz, "
        f"lasting {lifetime:.0f} ms."
    )

# %% [markdown]
# **2.** If the $m = 0$ signal really holds two frequencies, a longer observation should tell them apart. Predict what
# becomes of the smooth rise if we watch for twice as long. Test it by giving `t_obs_ms` to `sobplib.run`; the present
# value is `results[0].parameters.t_obs_ms`.

# %% [markdown]
# <details class="sobp-solution"><summary>Show the solution</summary>
#
# Two oscillations look like one until they have had time to slip out of step, which takes about $\pi$ over the
# difference of their frequencies. A short observation therefore returns something in between. In a long one no single
# sine fits both, and the fit settles on the one that carries more of the signal. In the JILA trap the gradual rise then
# becomes a jump, from the condensate's frequency to the cloud's. A mode whose energy really moved would not care how
# long we watch.
#
# </details>

# %% mystnb={"code_prompt_hide": "Hide", "code_prompt_show": "Show the computation"} tags=["hide-cell"]
watch = 2 * results[0].parameters.t_obs_ms
longer = sobplib.run(calculation, mode=(0, 0, 1), t_obs_ms=watch)
figure, ax = plots.panels(x=plots.TEMPERATURE, y=plots.ENERGY)
steps = []
for result in (results[0], longer):
    table = result.to_frame().sort_values("reduced_temperature")
    label = f"{result.parameters.t_obs_ms:g} ms"
    ax.plot(table.reduced_temperature, table.energy_fit_r, marker="o", label=label)
    steps.append(table.energy_fit_r.dropna().diff().abs().max())
ax.legend(title="observation ends at")
alt = "The fitted energy of the m = 0 mode for two lengths of observation."
chapter.show(figure, "longer", alt)
chapter.say(
    f"The largest step from one fit to the next is {steps[0]:.3f} with the "
    f"short observation, and {steps[1]:.3f} with the long one."
)

# %% [markdown]
# ## What we learnt
#
# - In the JILA trap the cloud lowers and damps both modes. That is the self-energy, in equation (1).
# - Its $m = 0$ mode only seems to rise. The pulse sets the cloud ringing at $2\omega_r$, the cloud drives the
#   condensate, and the fit follows that forced motion. That is the extra factor in equation (2).
# - So a measured frequency depends on how the gas is driven and for how long it is watched.
#
# ## Further reading
#
# - Section IV B of [Morgan's paper](../book/bibliography.md), with its Figs. 6 and 7.
# - [The measurements](../book/measurements.md) gives the source of the JILA rates: D. S. Jin and others, Phys. Rev.
#   Lett. **78**, 764 (1997), as drawn by F. Dalfovo and others, Rev. Mod. Phys. **71**, 463 (1999).
# - [Parameters and columns](../book/parameters.md#columns) lists all that `sobplib.run` returns.
# - Next, [the number of atoms](population.py) asks whether the prediction survives the doubt about the condensate's
#   size.
#
# ## Check
#
# The arrows run through $t$ = 0, 0.6 and 0.9. A row marked "ours" is a statement of this chapter, and not of the paper.

# %% tags=["hide-input"]
three = [0, 0.6, 0.8 if calculation.parameters.atoms else 0.9]
zero = sobplib.run(calculation, mode=(0, 0, 1), reduced_temperature=three)
two = sobplib.run(calculation, mode=(2, 0, 1), reduced_temperature=three)
cold = max(abs(each["energy_pole"][0] - each["epsilon"][0]) for each in (zero, two))
rising, falling, lower = zero["energy_fit_r"], zero["energy_fit_g"], two["energy_fit_r"]
width, driven = two["damping_fit_r"], tables[0].damping_fit_r.to_numpy()
others = [zero["energy_pole"], two["energy_pole"], two["energy_fit_g"]]
dampings = [zero["damping_pole"], two["damping_pole"]]
watched, bar = longer["damping_fit_r"][0], longer["damping_cutoff_error"][0]
# Only at paper is the bar fine enough to resolve the rate that the beat leaves.
left = abs(driven[0]) / 3 if calculation.parameters.resolution == "paper" else bar
(*_, gain_0, peaks_0), (*_, gain_2, peaks_2) = rows

too_high = np.nan
if published:
    points = published.of_mode((0, 0, 1)).columns
    curve = tables[0].reduced_temperature, tables[0].damping_fit_r_per_s
    too_high = np.interp(points["reduced_temperature"][0], *curve)
    too_high /= points["damping_per_s"][0]


def course(*series):
    return "; ".join(" → ".join(f"{x:z.3f}" for x in values) for values in series)


def falls(*series):
    return (np.diff(series) < 0).all()


chapter.check(
    [
        ("neither mode shifts at T = 0", f"at most {cold:.4f}", cold < 0.006),
        ("m = 2 falls", course(lower), falls(lower)),
        ("m = 0 falls if the cloud is not driven", course(falling), falls(falling)),
        (
            "m = 0 rises to 2 above t ≈ 0.6 if it is",
            course(rising),
            rising[1] < 1.9 and abs(rising[2] - 2) < 0.02,
        ),
        ("the width reaches about 0.2", course(width), abs(width[2] - 0.2) < 0.05),
        ("ours: both poles fall, and G for m = 2", course(*others), falls(*others)),
        (
            "ours: the cloud amplifies both drives at 2",
            f"{gain_0:.1f} and {gain_2:.1f} times",
            min(gain_0, gain_2) > 1.5,
        ),
        (
            "ours: only m = 0 answers more at 2 than at ε",
            f"{peaks_0:.1f} and {peaks_2:.1f} times",
            peaks_0 > 1 > peaks_2,
        ),
        (
            "ours: the damping of both poles grows",
            course(*dampings),
            falls(*np.negative(dampings)),
        ),
        (
            "ours: the coldest m = 0 rate is too high",
            f"{too_high:.1f} times the measured one",
            too_high > 2,
        ),
        (
            "ours: in R, m = 0 is damped below zero, then more, then less",
            course([driven[0], driven.max(), driven[-1]]),
            -0.01 < driven[0] < 0 and driven[-1] < driven.max() / 2,
        ),
        (
            "ours: a longer watch removes the growth at T = 0",
            f"from {driven[0]:.4f} to {watched:z.4f} ± {bar:.4f}",
            -bar < watched < left,
        ),
        (
            "ours: a longer watch turns the rise into a jump",
            f"steps of {steps[0]:.3f} and {steps[1]:.3f}",
            steps[1] > 3 * steps[0],
        ),
    ]
)
