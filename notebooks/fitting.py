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
# # From a line to two numbers
#
# An experiment reports a frequency and a damping rate. The theory gives a whole function of frequency. How do we get
# from one to the other? We try three ways: the pole, a fit in time and a fit in frequency. Where they differ, the two
# numbers are no longer well defined.
#
# Recall the two resolvents of [a cloud that moves](landau_beliaev.py), for a mode with the Bogoliubov energy
# $\epsilon_p$:
#
# $$
# \begin{aligned}
# G &= \frac1{z - \epsilon_p - \Sigma(z)}, \cr
# R &= G\left(1 + \frac{\Delta P(z)}{P_{p0}}\right), \cr
# z &= \omega + i\gamma .
# \end{aligned} \tag{1}
# $$
#
# $\Sigma$ is the self-energy and $\gamma$ the resolution. $R$ adds the second drive $\Delta P$, which comes by way of
# the cloud, to the direct one, $P_{p0}$.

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
import numpy as np

import sobplib
from sobplib import plots
from sobplib.chapter import Chapter

chapter = Chapter("fitting", globals(), temperatures=[0, 0.65, 0.9])
calculation = chapter.calculation
responses = sorted(calculation.responses(), key=lambda response: response.cloud.kt)
hot = responses[-1]

# %% [markdown]
# ## The pole
#
# If $\Sigma$ were a constant, $G$ would be a single peak of the standard shape, a **Lorentzian**. It would lie at
# $\epsilon_p + \mathrm{Re}\,\Sigma$, and ring down at the rate $-\mathrm{Im}\,\Sigma$. But $\Sigma$ depends on the
# frequency, so the mode's energy $E_p(\omega) = \epsilon_p + \Sigma(\omega + i\gamma)$ depends on where we ask for it.
# The consistent choice is to ask at the frequency at which the mode then rings:
#
# $$
# E = \mathrm{Re}\,E_p(E), \qquad \Gamma = -\mathrm{Im}\,E_p(E). \tag{2}
# $$
#
# We call such a solution a **pole**, because $G$ would be infinite at $z = E - i\Gamma$ if $\Sigma$ kept the value that
# it has there. To solve equation (2), draw $\mathrm{Re}\,E_p$ against $\omega$, and see where it crosses the diagonal.
# In code, we look for a change of sign in the **excess**, $\omega - \mathrm{Re}\,E_p(\omega)$. A response is computed
# as far as `window` to either side of $\epsilon_p$, and we search the middle quarter of that range.


# %%
def crossings(response, gamma=None):
    """Return each frequency at which the excess is zero, and its slope there."""
    omega = response.mode.energy + response.window / 4 * np.linspace(-1, 1, 1001)
    excess = omega - response.mode.energy - response.self_energy(omega, gamma).real
    (before,) = np.nonzero(np.diff(excess > 0))
    slopes = np.diff(excess)[before] / np.diff(omega)[before]
    return omega[before] - excess[before] / slopes, slopes


# %% tags=["hide-input"]
epsilon = hot.mode.energy
figure, (upper, lower) = plots.panels(
    2, x=plots.FREQUENCY, y=[r"Im $E_p/\hbar\omega_r$", r"Re $E_p/\hbar\omega_r$"]
)
for response in responses:
    omega, pole = response.spectrum().omega, sobplib.find_pole(response)
    energy = response.mode.energy + response.self_energy(omega)
    upper.plot(
        omega, energy.imag, label=f"t = {response.cloud.reduced_temperature:.2f}"
    )
    lower.plot(omega, energy.real)
    found, _ = crossings(response)
    rings = {"markerfacecolor": "white", "markersize": 6, "zorder": 3}
    upper.plot(found, np.interp(found, omega, energy.imag), "ko", **rings)
    lower.plot(found, found, "ko", label="other crossings", **rings)
    upper.plot(pole.energy, -pole.damping, "ko", markersize=6, zorder=4)
    lower.plot(pole.energy, pole.energy, "ko", markersize=6, zorder=4, label="the pole")
lower.axline((epsilon, epsilon), slope=1, color="0.5", linewidth=1, label="diagonal")
for ax in (upper, lower):
    ax.axvline(epsilon, color="0.5", linestyle=":", linewidth=1)
plots.shared_legend(figure)
chapter.show(
    figure,
    "figure_2",
    "The imaginary and real parts of the mode's energy against frequency. Circles mark "
    "where the real part meets the diagonal, and the pole is filled.",
)
for response in responses:
    listed = ", ".join(f"{each:.3f}" for each in crossings(response)[0]) or "no point"
    chapter.say(
        f"At t = {response.cloud.reduced_temperature:.2f} the curve meets the diagonal "
        f"at {listed}."
    )

# %% [markdown]
# This is the paper's Fig. 2, and the dotted line is $\epsilon_p$. Find a crossing in the lower panel, and read
# $-\Gamma$ straight above it.
#
# ## Which crossing is the mode?
#
# For JILA's quadrupole the hottest curve crosses three times. A few strong Landau partners near $0.8\,\omega_r$ put a
# swing into $\mathrm{Re}\,\Sigma$, as the [toy's single partner](two_oscillators.py) did, and in the heat the swing
# reaches the diagonal. We need a reason to prefer one crossing.
#
# Near a crossing $E$, the excess is a straight line with the slope $\alpha = 1 - d\,\mathrm{Re}\,\Sigma/d\omega$. We
# call this the slope of the crossing. It is negative where the curve in the figure climbs faster than the diagonal.
# With either sign, equation (1) reads
#
# $$
# G \approx \frac1{\alpha\,(\omega - E) + i(\gamma + \Gamma)} . \tag{3}
# $$
#
# This is a peak with the height $1/(\gamma + \Gamma)$ and the half-width $(\gamma + \Gamma)/\alpha$. So a steep
# crossing makes a *narrow* peak, which may be tall and yet have little area.
#
# The area is what counts. Kick the oscillator, so that $b = 1$. Each normal mode then carries a share of $b$, and the
# shares add up to 1. By [equation (3) of the toy](two_oscillators.py), each puts its share times $1/(z - E)$ into $G$,
# where $E$ is its frequency. The area under $-\mathrm{Im}\,1/(z - E)$ is $\pi$. So the area under a peak of
# $-\mathrm{Im}\,G/\pi$ is its share of the motion.
#
# A crossing with a negative slope is no peak of its own. It lies among the partners' frequencies, where they absorb
# strongly, and so it falls between two peaks. We cut the line there, and measure the area of each piece.

# %%
found, slopes = crossings(hot)
spectrum = hot.spectrum()
area = -spectrum.g.imag / np.pi * np.gradient(spectrum.omega)
piece = np.searchsorted(found[slopes < 0], spectrum.omega)  # 0, 1, ... from the left
shares = np.bincount(piece, area)

# %% tags=["hide-input"]
pole, dips = sobplib.find_pole(hot), found[slopes < 0]
own_piece = np.searchsorted(dips, pole.energy)
areas = np.where(slopes > 0, shares[np.searchsorted(dips, found)], np.nan)
figure, ax = plots.panels(
    x=plots.FREQUENCY, y=r"$-\mathrm{Im}\,G/\pi$, in $1/\hbar\omega_r$"
)
weight = -spectrum.g.imag / np.pi
ax.plot(spectrum.omega, weight)
ax.fill_between(
    spectrum.omega,
    weight,
    where=piece == own_piece,
    color="0.88",
    label="the pole's piece",
)
ax.plot(found, np.interp(found, spectrum.omega, weight), "ko", **rings)
at_pole = np.interp(pole.energy, spectrum.omega, weight)
ax.plot(pole.energy, at_pole, "ko", markersize=6, zorder=4, label="the pole")
ax.legend(title=f"t = {hot.cloud.reduced_temperature:.2f}")
chapter.show(
    figure,
    "shares",
    "The hottest line, with its crossings marked and the area that belongs to the "
    "pole shaded.",
)
chapter.table(
    {
        "crossing": found,
        "slope": slopes,
        "damping": -hot.self_energy(found).imag,
        "area": areas,
    },
    "crossings",
    digits=2,
)
tallest = spectrum.omega[abs(spectrum.g).argmax()]
chapter.say(f"|G| is tallest at {tallest:.2f}. The pole is at {pole.energy:.2f}.")

# %% [markdown]
# For JILA the lowest crossing makes the tallest peak, but the highest one has most of the area. That tallest peak lies
# a little below its crossing and is taller than equation (3) says, because $\Gamma$ falls quickly on that side. It is a
# second normal mode, as in the toy: mostly a motion of the cloud, in which the condensate takes a small part. The
# little peak near $2\omega_r$ is of the same kind, but its swing does not reach the diagonal, so our cut leaves it in
# the pole's piece.
#
# There is a second test. The mode that we are after is the one that was there in the cold. So let us follow all the
# crossings as the gas warms.

# %% tags=["hide-input"]
top = min(hot.cloud.reduced_temperature, 0.95)
t = np.linspace(0, top, 10)
# More temperatures are cheap only if they share one condensate.
closer = (
    [] if calculation.parameters.atoms else top * (1 - np.geomspace(0.005, 0.07, 6))
)
warming = {
    each: calculation.response(reduced_temperature=each) for each in [*t, *closer]
}
steps = sorted(warming)
branches = [crossings(warming[each])[0] for each in steps]
followed = np.array([sobplib.find_pole(warming[each]).energy for each in steps])

figure, ax = plots.panels(x=plots.TEMPERATURE, y=r"crossing $E/\hbar\omega_r$")
counts = np.array([len(each) for each in branches])
ax.plot(np.repeat(steps, counts), np.hstack(branches), "ko", label="crossings", **rings)
ax.plot(steps, followed, zorder=4, label="the pole")
ax.legend()
chapter.show(
    figure,
    "branches",
    "Every crossing against the temperature, with a line through those that are "
    "the pole.",
)
several = np.array(steps)[counts > 1]
chapter.say(
    f"Further crossings first appear at t = {several[0]:.2f}."
    if several.size
    else "There is never more than one crossing."
)

# %% [markdown]
# For JILA one branch runs without a break from $\epsilon_p$ at $T = 0$. The other two are born as a pair, far from it,
# at the hot end. So both tests pick the same crossing, and the library's `find_pole` has a rule that picks it too:
# **the pole is the crossing with a positive slope that lies nearest to $\epsilon_p$.**
#
# That names one feature of the line. It does not make the line a Lorentzian, and an experiment feels the rest.
#
# ## The ring-down
#
# An experiment never sees $G$. It drives the gas at a frequency $\omega_d$ until the time $\tau_d$, and then watches it
# ring until $\tau_{obs}$. A pulse of finite length holds a band of frequencies. Its Fourier transform is
#
# $$
# W(z) = \int_0^{\tau_d}e^{-i\omega_d\tau}e^{iz\tau}\,d\tau = \frac{e^{i(z - \omega_d)\tau_d} - 1}{i(z - \omega_d)} ,
# \tag{4}
# $$
#
# which peaks at $\omega_d$, and has its first zeros $2\pi/\tau_d$ to either side. The gas answers each frequency with
# $R$, so we add the answers up:
#
# $$
# \text{signal}(\tau) = \mathrm{Re}\int d\omega\; e^{-iz\tau}\,W(z)\,R(z) . \tag{5}
# $$
#
# The signal is $\mathrm{Re}\,b$, which sets the change of density. Up to a constant factor, the integral is the inverse
# of the transform in [equation (3) of the toy](two_oscillators.py). That one faded the record by $e^{-\gamma\tau}$, and
# the $e^{+\gamma\tau}$ in $e^{-iz\tau}$ undoes it. So $\gamma$ drops out, and what decays is the mode itself. In the
# code, $\tau_d$ is `t_drive` and $\tau_{obs}$ is `t_obs`.

# %%
t_drive, t_obs = calculation.t_drive, calculation.t_obs


def pulse(z, omega_d):
    return np.expm1(1j * (z - omega_d) * t_drive) / (1j * (z - omega_d))


def signal(response, omega_d, times):
    gamma = min(response.gamma, 2 / t_obs)  # any will do; a small one rounds less
    offsets = np.linspace(-1, 1, int(6 * response.window / gamma)) * response.window
    omega = response.mode.energy + offsets
    z, R = omega + 1j * gamma, response.spectrum(omega, gamma).r
    waves = np.exp(-1j * np.outer(times, z))
    return np.trapezoid(waves * pulse(z, omega_d) * R, omega).real


# %% [markdown]
# Now we do as the experimenters did, and fit $Ae^{-\Gamma\tau}\sin(E\tau + \varphi) + B$ to the signal after the pulse.
# All five constants are free, and $E$ and $\Gamma$ are the two that we want. They tuned their drive for the largest
# signal. So `fit_ring_down` moves $\omega_d$ to the fitted $E$ and fits again, until it settles.

# %%
ring_down = sobplib.fit_ring_down(hot, t_drive, t_obs)

# %% tags=["hide-input"]
times, in_ms = np.linspace(0, t_obs, 400), calculation.units.time_ms
figure, axes = plots.panels(2, x=r"time $\tau$ (ms)", y="signal (arbitrary units)")
for ax, response in zip(axes, [responses[0], hot], strict=True):
    fit = sobplib.fit_ring_down(response, t_drive, t_obs)
    omega_d = response.mode.energy if fit.problem else fit.energy
    ax.axvspan(0, t_drive * in_ms, color="0.92", label="pulse")
    ax.plot(times * in_ms, signal(response, omega_d, times), label="signal")
    if not fit.problem:
        ax.plot(fit.x * in_ms, fit.curve, label="fit")
    outcome = fit.problem or rf"$E$ = {fit.energy:.3f}, $\Gamma$ = {fit.damping:z.3f}"
    ax.set_title(f"t = {response.cloud.reduced_temperature:.2f}: {outcome}")
plots.shared_legend(figure)
chapter.show(
    figure,
    "ring_down",
    "The oscillation during and after the pulse, with its fit, when cold and when hot.",
)
reach = abs(pulse(tallest + 1e-9j, omega_d)) / t_drive
chapter.say(
    f"At {tallest:.2f}, where the hot |G| is tallest, the pulse has {reach:.0%} of its "
    "greatest amplitude."
)

# %% [markdown]
# For JILA, the cold condensate swings up during the pulse and then rings on. The hot one dies away within a few
# periods. The pulse holds little of the frequency of the tall side peak, so the fit stays with the broad main one.
#
# ## Three answers
#
# The third way stays in frequency. It fits $W\,[A/(z - E + i\Gamma) + C]$ to $WR$. The bracket is one Lorentzian on a
# flat background, with complex constants $A$ and $C$. The factor $W$ gives most weight to the frequencies in the pulse.


# %%
def three_ways(response):
    return {
        "pole": sobplib.find_pole(response),
        "fit in time": sobplib.fit_ring_down(response, t_drive, t_obs),
        "fit in frequency": sobplib.fit_spectrum(response, t_drive),
    }


# %% tags=["hide-input"]
fits = [three_ways(warming[each]) for each in t]
figure, (left, right) = plots.panels(
    1, 2, x=plots.TEMPERATURE, y=[plots.ENERGY, plots.DAMPING]
)
for name, marker in zip(fits[0], "so^", strict=True):
    left.plot(t, [fit[name].energy for fit in fits], marker=marker)
    right.plot(t, [fit[name].damping for fit in fits], marker=marker, label=name)
right.legend()
chapter.show(
    figure,
    "three_ways",
    "Energy and damping against temperature, from the pole and from the two fits.",
)
for i in (3, 9):
    listed = ", ".join(f"{fit.energy:.3f}" for fit in fits[i].values())
    chapter.say(f"At t = {t[i]:.2f} the three energies are {listed}.")

# %% [markdown]
# While $\Sigma$ and $\Delta P$ hardly vary across the line, it is a Lorentzian with $\alpha = 1$, and the three must
# agree. Once they bend within it, no two numbers can describe it, and the spread of the answers shows how much that
# matters. The pole belongs to the gas alone, while the fits also depend on the drive. **To compare with an experiment,
# copy its analysis.** A fit that does not settle returns NaN, and its `problem` says why.
#
# ## Exercises
#
# **1.** At the highest temperature, does the fitted energy depend on how long we watch?

# %% [markdown]
# <details class="sobp-solution"><summary>Show the solution</summary>
#
# A single damped wave would give the same numbers in any window. A line with structure rings as a sum of waves, and the
# broad ones die first. So a longer window gives more weight to the narrow ones, and the fit can move. Any change in the
# table is a sign that the line is not a Lorentzian.
#
# </details>

# %% mystnb={"code_prompt_hide": "Hide", "code_prompt_show": "Show the computation"} tags=["hide-cell"]
rows = []
for share in (0.5, 0.75, 1):
    end = t_drive + share * (t_obs - t_drive)
    fit = sobplib.fit_ring_down(hot, t_drive, end)
    rows.append({"end (ms)": end * in_ms, "energy": fit.energy, "damping": fit.damping})
chapter.table(rows, "duration")

# %% [markdown]
# **2.** The crossings are found at a resolution $\gamma$. Halve it and double it. What happens to the pole, and what to
# the other crossings?

# %% [markdown]
# <details class="sobp-solution"><summary>Show the solution</summary>
#
# A partner at a distance $x$ below $\omega$ adds $h^2x/(x^2 + \gamma^2)$ to $\mathrm{Re}\,\Sigma$. This swing is
# highest at $x = \gamma$, where it is $h^2/2\gamma$. So a coarser resolution irons out the crossings that come from a
# few strong partners, and a finer one makes more. The pole lies among many weak partners, whose sum hardly depends on
# $\gamma$. For JILA it moves by less than $\gamma$, and at $2\gamma$ it is the only crossing left. That is a third
# reason to call it the mode.
#
# </details>

# %% mystnb={"code_prompt_hide": "Hide", "code_prompt_show": "Show the computation"} tags=["hide-cell"]
widths = np.maximum(hot.gamma * np.array([0.5, 1, 2]), hot.finest_gamma)
poles = [sobplib.find_pole(hot, width) for width in widths]
chapter.table(
    {
        "γ": widths,
        "energy": [each.energy for each in poles],
        "damping": [each.damping for each in poles],
    },
    "gamma",
)
listed = ", ".join(str(len(crossings(hot, width)[0])) for width in widths)
chapter.say(f"The numbers of crossings are {listed}.")

# %% [markdown]
# **3.** Take the toy's single partner, $\Sigma = h^2/(\omega - \omega_1)$, with a $\gamma$ so small that you can leave
# it out of $\mathrm{Re}\,\Sigma$. Show from equation (3) that a peak has the area $1/\alpha$, and that this is the
# oscillator's share of that normal mode.

# %% [markdown]
# <details class="sobp-solution"><summary>Show the solution</summary>
#
# Equation (3) is $1/\alpha$ times $1/[\omega - E + i(\gamma + \Gamma)/\alpha]$, whose area is 1 at any width. The slope
# of the excess is $\alpha = 1 + h^2/(E - \omega_1)^2$. In a normal mode the partner has the amplitude
# $a = hb/(E - \omega_1)$, where $b$ is the oscillator's. So $1/\alpha = |b|^2/(|b|^2 + |a|^2)$. A steep crossing is a
# motion that is mostly the partner's. In the gas $1/\alpha$ is only a rough guide to the area, since $\Sigma$ bends
# within the width of a peak.
#
# </details>

# %% mystnb={"code_prompt_hide": "Hide", "code_prompt_show": "Show the computation"} tags=["hide-cell"]
h, partner = 0.3, epsilon - 0.6
levels, shapes = np.linalg.eigh([[epsilon, h], [h, partner]])
for level, b in zip(levels, shapes[0], strict=True):
    alpha = 1 + h**2 / (level - partner) ** 2
    chapter.say(f"At {level:.3f}, 1/α is {1 / alpha:.3f} and |b|² is {b**2:.3f}.")

# %% [markdown]
# ## What we learnt
#
# - The pole solves $E = \epsilon_p + \mathrm{Re}\,\Sigma(E)$, and its damping rate is $-\mathrm{Im}\,\Sigma(E)$.
# - That equation can have several solutions. We take the one with a positive slope that is nearest to $\epsilon_p$. It
#   need not be the tallest peak, so look at the area of a peak and at where it comes from.
# - An experiment fits a ring-down, and so can we. The fit and the pole agree while $\Sigma$ and $\Delta P$ hardly vary
#   across the line.
#
# ## Further reading
#
# - Section III G of [Morgan's paper](../book/bibliography.md) describes the three ways. Our equation (4) mends
#   [a slip](../book/slips.md) in it.
# - [The next chapter](response.py) draws the lines of both JILA modes, and names the processes behind their peaks.
#
# ## Check

# %% tags=["hide-input"]
highest = 0.8 if calculation.parameters.atoms else 0.9
cool = three_ways(calculation.response(reduced_temperature=0.3))
warm = three_ways(calculation.response(reduced_temperature=highest))
spread = np.ptp([fit.energy for fit in cool.values()])
between_fits = abs(warm["fit in time"].energy - warm["fit in frequency"].energy)
above_pole = warm["fit in time"].energy - warm["pole"].energy
signs = "".join("+" if slope > 0 else "−" for slope in slopes)
step = abs(np.diff(followed)).max(initial=0)
coarse, _ = crossings(hot, 2 * hot.gamma)
other_widths = np.maximum(hot.gamma * np.array([0.5, 2]), hot.finest_gamma)
moved = max(abs(sobplib.find_pole(hot, x).energy - pole.energy) for x in other_widths)
mismatch = np.nan
if not ring_down.problem:
    ours = signal(hot, ring_down.energy, ring_down.x)
    mismatch = abs(ours - ring_down.data).max() / abs(ours).max()
chapter.check(
    [
        (
            "the hot curve crosses three times, and the last is the pole",
            f"slopes {signs}; the pole at {pole.energy:.3f}",
            signs == "+−+" and abs(found[-1] - pole.energy) < 1e-3,
        ),
        (
            "the tallest peak is at the first crossing, and the pulse is weak there",
            f"at {tallest:.2f}, with {reach:.0%}",
            found.size and abs(tallest - found[0]) < hot.gamma and reach < 0.3,
        ),
        (
            "the pole's piece has over twice the area of the rest",
            " and ".join(f"{share:.2f}" for share in shares),
            shares[own_piece] > 2 * (shares.sum() - shares[own_piece]),
        ),
        (
            "the pole runs on from ε_p, and has no rival below t = 0.85",
            f"from {followed[0]:.3f}, in steps of at most {step:.3f}",
            abs(followed[0] - epsilon) < 0.003
            and step < hot.gamma
            and (several > 0.85).all(),
        ),
        (
            "at γ/2 and 2γ the pole moves by less than γ; at 2γ it is alone",
            f"by {moved:.3f}; {len(coarse)} left",
            moved < hot.gamma and len(coarse) == 1,
        ),
        ("our signal is the library's", f"to {mismatch:.0e}", mismatch < 1e-3),
        (
            "the paper: the three ways agree at low temperature",
            f"within {spread:.4f} at t = 0.3",
            spread < 0.005,
        ),
        (
            "the paper: the two fits differ by at most a few hundredths",
            f"{between_fits:.3f} at t = {highest}",
            between_fits < 0.05,
        ),
        (
            "the paper: for m = 2 the hot fit lies well above the pole",
            f"by {above_pole:.3f} at t = {highest}",
            above_pole > 0.03,
        ),
    ],
    source="we expect",
)
