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
# # Large clouds: atoms on orbits
#
# So far we have summed over every pair of levels in the cloud. That suits JILA's few thousand atoms. But the number of
# levels below an energy grows as its cube, the number of pairs grows faster still, and the cutoff must lie well above
# the condensate's eigenvalue $\lambda_0$. For a million atoms the sums are out of reach.
#
# Luckily, where levels are many, motion is classical. In this chapter we let the atoms of the cloud fly along
# **orbits**, and find the damping from what they feel on the way. We do it first in plain NumPy, and then meet the
# library's three methods. You need [Landau damping](landau_beliaev.py), and the toy of the
# [first chapter](two_oscillators.py).
#
# > The orbit method is this project's extension, and is not in Morgan's paper. The semi-classical work that the paper
# > cites is listed at the end.
#
# We stay with a small gas, so that the quantum sums can tell us whether the orbits are right.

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
t_drive_ms = None  # 14 in JILA's trap, and scaled to any other
t_obs_ms = None  # 34 in JILA's trap, and scaled to any other
seed = 0
resolution = "quick"
output_dir = None

# %%
import numpy as np

import sobplib
from sobplib import plots
from sobplib.chapter import Chapter

temperatures = [0, 0.2, 0.4, 0.6, 0.7, 0.8]
chapter = Chapter("large_clouds", globals(), temperatures, method="quantum")
calculation = chapter.calculation

# %% tags=["hide-input"]
condensate, driven = calculation.condensate, calculation.mode
asked, kappa, g = calculation.parameters, calculation.units.kappa, condensate.g
lambda_0, epsilon = condensate.lambda_0, driven.energy
m, parity, _ = driven.label
cloud = max(calculation.clouds(), key=lambda each: each.kt)
cloud = cloud if cloud.kt else calculation.cloud(reduced_temperature=0.8)
kt, hot_nk = cloud.kt, cloud.kt * calculation.units.energy_nk
chapter.say(
    f"The condensate has λ₀ = {lambda_0:.2f}, and the driven mode has m = {m} and "
    f"ε = {epsilon:.3f}. We work at t = {cloud.reduced_temperature:.2f}, "
    f"where kT = {kt:.1f}."
)

# %% [markdown]
# ## One atom on its orbit
#
# A mode of high energy has $v \approx 0$, so it is a plain atom. It feels the trap $V = (x^2 + y^2 + \kappa^2z^2)/2$,
# where $\kappa$ is the ratio of the trap's frequencies. It also feels twice the condensate's mean field $g\phi^2$. At
# the place $\mathbf q = (x, y, z)$ and with the momentum $\mathbf p$, whose size is $p$, its energy above $\lambda_0$
# is
#
# $$
# E = \frac{p^2}2 + V + 2g\phi^2 - \lambda_0 . \tag{1}
# $$
#
# So the atom moves in a bowl with a hill in the middle, and the hill is the condensate. We tabulate the hill and its
# slopes on a fine mesh. The folded cell does that, and defines `look_up`, which reads a table at the places `q`. An
# array such as `q` has three rows, and one column for each atom. The rows of `trap` are the frequencies 1, 1 and
# $\kappa$, and `asked` holds the parameters.

# %% tags=["hide-input"]
trap = np.array([[1], [1], [kappa]])  # the frequencies along x, y and z
r = np.linspace(0, np.sqrt(2 * lambda_0) + 4, 1000)
height = np.linspace(0, np.sqrt(2 * lambda_0) / kappa + 4 / np.sqrt(kappa), 1000)
phi, s_p = condensate.evaluate(r, height), sum(driven.evaluate(r, height))
hill = 2 * g * phi**2
hill_z, hill_r = np.gradient(hill, height, r)


def look_up(table, q):
    """Return table[z, r] at the nearest point of the mesh, whose edge is empty."""
    row = np.minimum(abs(q[2]) / height[1] + 0.5, len(height) - 1)
    column = np.minimum(np.hypot(q[0], q[1]) / r[1] + 0.5, len(r) - 1)
    return table[row.astype(int), column.astype(int)]


def hill_force(q):
    """Return minus the gradient of the hill."""
    outward = look_up(hill_r, q) / np.hypot(q[0], q[1])
    upward = look_up(hill_z, q) * np.sign(q[2])
    return -np.array([outward * q[0], outward * q[1], upward])


# %%
def energy(q, p):
    return (p**2 + (trap * q) ** 2).sum(axis=0) / 2 + look_up(hill, q) - lambda_0


def force(q):
    return -(trap**2) * q + hill_force(q)


# %% [markdown]
# Newton's law does the rest. We take small steps by the **leapfrog** rule: drift for half a step, take the whole kick
# of the force, and drift for the other half. Unlike simpler rules, it does not make the energy grow step after step.


# %%
def fly(q, p, force, count, interval):
    """Yield the places and momenta at `count` times, which lie `interval` apart."""
    steps = int(np.ceil(interval * trap.max() / 0.1))  # short beside the trap's period
    step = interval / steps
    for _ in range(count):
        yield q, p
        for _ in range(steps):
            q = q + p * step / 2
            p = p + force(q) * step
            q = q + p * step / 2


# %% [markdown]
# Here are three atoms, with rising energies. Each starts at the condensate's edge and in the plane $z = 0$, where it
# then stays.

# %% tags=["hide-input"]
shown = np.array([0.4, 1.2, 4]) * lambda_0
edge = np.sqrt(2 * lambda_0)
q_shown = np.outer([edge, 0, 0], np.ones(3))
speed = np.sqrt(2 * np.maximum(shown - energy(q_shown, 0 * q_shown), 0.1))
p_shown = np.outer([-np.cos(0.35), np.sin(0.35), 0], speed)
shown = energy(q_shown, p_shown)
paths = np.array([q for q, _ in fly(q_shown, p_shown, force, 1000, 0.025)])

figure, axes = plots.panels(1, 3, x="$x$, in oscillator lengths", y="$y$")
figure.set_figheight(2.9)
span = np.linspace(-1, 1, 201) * 1.05 * abs(paths).max()
density = np.interp(np.hypot(span, span[:, None]), r, phi[0] ** 2)
for atom, ax in enumerate(axes):
    ax.pcolormesh(span, span, density, cmap="Greys", vmax=2 * density.max())
    ax.plot(paths[:, 0, atom], paths[:, 1, atom], linewidth=0.9)
    ax.plot(edge, 0, "ko")
    ax.set(aspect="equal", title=rf"$E = {shown[atom] / lambda_0:.1f}\,\lambda_0$")
chapter.show(
    figure,
    "orbits",
    "Three orbits over the condensate. The slowest atom bounces around its rim, the "
    "next is deflected inside it, and the fastest crosses it on a turning ellipse.",
)

# %% [markdown]
# The grey disc is the condensate, and the dot is the start. In a repulsive gas the hill's top lies near
# $E = \lambda_0$, since in the centre $V = 0$ and $g\phi^2 \approx \lambda_0$. A slower atom cannot climb it, and
# bounces around the rim. A faster one gets further in. The fastest crosses, on nearly the ellipse that it would have in
# the trap alone, and each crossing turns that a little.
#
# ## What the atom feels
#
# Now let the condensate ring in the driven mode. That makes a ripple $\phi s_p$ in its density, where
# $s_p = u_p + v_p$. With $\theta$ for the angle around the axis, the hill then changes by $h\,e^{-i\omega\tau}$ and its
# complex conjugate, for each unit of the mode's amplitude:
#
# $$
# h(\mathbf q) = 2g\,\phi s_p\,e^{im\theta} . \tag{2}
# $$
#
# The matrix elements $h_{kl}$ of this potential are the vertices of the quantum sums. An atom on an orbit has no
# matrix elements. It simply meets one value of $h$ after another, and so feels a signal $h(\tau)$.

# %%
ripple = 2 * g * phi * s_p


def felt(q):
    turn = np.exp(1j * m * np.arctan2(q[1], q[0]))
    return look_up(ripple, q) * turn * np.sign(q[2]) ** parity  # odd modes change sign


# %% tags=["hide-input"]
TIME = r"time $\omega_r\tau$"
lifted = q_shown + np.outer([0, 0, 0.3 * edge / kappa * parity], np.ones(3))
signals = np.array([felt(q) for q, _ in fly(lifted, p_shown, force, 1000, 0.025)])
figure, axes = plots.panels(3, 1, x=TIME, y=r"Re $h/\hbar\omega_r$")
figure.set_figheight(4.4)
for atom, ax in enumerate(axes):
    ax.plot(0.025 * np.arange(1000), signals[:, atom].real, linewidth=1.1)
    ax.set_title(rf"$E = {shown[atom] / lambda_0:.1f}\,\lambda_0$", loc="right", pad=2)
chapter.show(
    figure,
    "signals",
    "The ripple that each of the three atoms feels, against time. It comes as one "
    "pulse for each visit to the condensate.",
)

# %% [markdown]
# Each visit to the condensate is one pulse. If the pulses keep step with the ringing, their pushes add up, and the atom
# trades energy with the mode. So what counts is how much of the frequency $\omega$ the signal holds. We now make that
# exact.
#
# ## From jumps to a correlation
#
# Start from the Landau part of the self-energy. A jump from level $l$ to level $k$ has the frequency
# $\omega_{kl} = \epsilon_k - \epsilon_l$, and $N_l$ is the Bose occupation of a level. From here on, $z$ is the complex
# frequency $\omega + i\gamma$:
#
# $$
# \Sigma_L = \frac1{N_0}\sum_{kl}\frac{(N_l - N_k)\,|h_{kl}|^2}{z - \omega_{kl}} .
# $$
#
# **First, the jumps are small.** A jump changes the energy by little, compared with the energy itself. So
# $N_l - N_k \approx w_l\,\omega_{kl}$, where the **weight** $w$ is the downward slope of the Bose function, and not the
# $N + \tfrac12$ of the quantum sums:
#
# $$
# w = -\frac{dN}{dE} = \frac{N(N + 1)}{k_BT} . \tag{3}
# $$
#
# **Second, trade the denominator for an integral over time**, as in equation (3) of the
# [first chapter](two_oscillators.py):
#
# $$
# \frac{\omega_{kl}}{z - \omega_{kl}} = -1 + \frac z{z - \omega_{kl}}
# = -1 - iz\int_0^\infty e^{iz\tau}e^{-i\omega_{kl}\tau}\,d\tau .
# $$
#
# **Third, sum over the targets.** With $H$ for the atom's Hamiltonian, the operator
# $h(\tau) = e^{iH\tau}h\,e^{-iH\tau}$ is the ripple that the atom feels a time $\tau$ later (the Heisenberg picture).
# It has the matrix elements $h_{kl}\,e^{i\omega_{kl}\tau}$. The levels $k$ are a complete set, so
#
# $$
# \sum_k|h_{kl}|^2e^{-i\omega_{kl}\tau} = \langle l|h^\dagger(\tau)\,h(0)|l\rangle .
# $$
#
# The targets are gone. This is a **correlation**: it says how much the ripple that an atom feels now resembles the one
# that it felt a time $\tau$ ago. And that has a classical meaning. Put an orbit in place of level $l$, and average
# along it. With the weights, the whole cloud has
#
# $$
# C(\tau) = \sum_lw_l\,\langle h^*(\tau)\,h(0)\rangle_l . \tag{4}
# $$
#
# Now put the three steps together. The $-1$ of the second leaves $\sum_{kl}w_l|h_{kl}|^2$, which is $C(0)$. So
# $N_0\Sigma_L = -C(0) - iz\int_0^\infty e^{iz\tau}C\,d\tau$. Since $C(0)$ is real, the damping rate is
#
# $$
# \Gamma = -\mathrm{Im}\,\Sigma_L = \frac1{N_0}\,\mathrm{Re}\left[z\int_0^\infty e^{iz\tau}C(\tau)\,d\tau\right] .
# \tag{5}
# $$
#
# This is the golden rule again, with no level in it. **The damping is set by the Fourier transform of the correlation,
# at the mode's frequency.**
#
# ## A cloud of orbits
#
# We cannot follow an orbit for every level, so we draw a sample. One quantum state fills the volume $(2\pi)^3$ in the
# space of $\mathbf q$ and $\mathbf p$, since $\hbar = 1$. If we draw `count` points with the probability density
# $\rho$, each stands for $1/[(2\pi)^3\rho \times \text{count}]$ states.
#
# Any $\rho$ will do, if it covers the atoms that matter. We take a Gaussian of about the condensate's size. It gives
# each of $x$, $y$, $\kappa z$ and the three momenta the variance $\lambda_0$.

# %%
count = round(4000 * min(asked.gamma / 0.036, 1))  # fewer, if they must be longer
draws = np.random.default_rng(asked.seed).normal(size=(6, count))
q, p = np.sqrt(lambda_0) * draws[:3] / trap, np.sqrt(lambda_0) * draws[3:]
rho = kappa * np.exp(-(draws**2).sum(axis=0) / 2) / (2 * np.pi * lambda_0) ** 3
states = 1 / ((2 * np.pi) ** 3 * rho * count)

# %% [markdown]
# Each orbit gets the weight of equation (3), at the energy of equation (1). Below about $E = 2$ there are too few
# levels for an orbit to mean anything, so we leave those atoms out.

# %%
E = energy(q, p)
N = sobplib.occupation(np.maximum(E, 2), kt, asked.n0)  # the Bose function
weights = states * N * (N + 1) / kt * (E > 2)

# %% [markdown]
# Now fly them all, and record what they feel. The factor $e^{iz\tau}$ in equation (5) fades in a time $1/\gamma$, so
# five such times are enough.

# %%
interval = 0.2 / max(epsilon, 1)
times = np.arange(0, 5 / asked.gamma, interval)
h = np.array([felt(now) for now, _ in fly(q, p, force, len(times), interval)])

# %% [markdown]
# Any moment of an orbit can serve as its start. So for each delay we average $h^*(\text{later})\,h(\text{earlier})$
# over all pairs of moments that lie so far apart. By the convolution theorem, those sums are the Fourier transform of
# the signal's squared spectrum. So two transforms give all delays at once.


# %%
def correlate(h):
    """Return the correlation of each orbit, as [delay, orbit]."""
    size = len(h)
    power = abs(np.fft.fft(h, 2 * size, axis=0)) ** 2  # padded, so no end wraps round
    sums = np.fft.fft(power, axis=0)[:size] / (2 * size)
    return sums / np.arange(size, 0, -1)[:, None]  # over the number of pairs


each = correlate(h) * weights
C = each.sum(axis=1)  # equation (4)

# %% tags=["hide-input"]
figure, ax = plots.panels(x=r"delay $\omega_r\tau$", y=r"Re $C(\tau)/C(0)$")
figure.set_figheight(2.8)
ax.axhline(0, color="0.7", linewidth=0.7, linestyle="-")
ax.plot(times[times < 20], C.real[times < 20] / (C[0].real or 1))
chapter.show(
    figure,
    "correlation",
    "The correlation falls quickly from its peak at zero delay. Only weak echoes "
    "follow, the first after about half a period of the trap.",
)

# %% [markdown]
# The first peak is one pulse, compared with itself. Its width is the time that an atom takes to cross the ripple. The
# atoms come back after about half a period of the trap, $\pi/\omega_r$, and could then make an echo. For JILA the
# echoes are weak, because the hill gives each orbit its own period and its own turn. These are the toy's many partners,
# drifting out of step.
#
# Equation (5) is now a plain sum. We keep each orbit's share apart, because their scatter tells us the noise of our
# sample.


# %%
def rates(each, omega):
    """Return each orbit's share of the damping at the frequency omega."""
    z = omega + 1j * asked.gamma
    wave = np.exp(1j * z * times) * interval
    wave[0] /= 2  # the trapezoid rule
    return (z * (wave @ each)).real / asked.n0


shares = rates(each, epsilon)
plain, noise = shares.sum(), shares.std() * np.sqrt(count)
summed = -calculation.response(temperature_nk=hot_nk).self_energy(epsilon).imag
chapter.say(
    f"Our {count} orbits give Γ = {plain:.3f} ± {noise:.3f}. "
    f"The quantum sums give {summed:.3f}."
)

# %% [markdown]
# For JILA, a page of NumPy comes within a fifth of the sums over all pairs, and it never solved for a level of the
# cloud. Better still, its work does not depend on how many levels there are.
#
# Do not expect more of it than that. We took every quasiparticle for a plain atom, which is rough for those with $E$
# near $\lambda_0$ or below. And we have only the damping. The shift is a small difference of
# [large terms](convergence.py), of which $\Sigma_L$ is just one.
#
# ## Three methods
#
# The library mends both faults. Its orbits follow the [Bogoliubov energy of a uniform gas](thermal_cloud.py) in place
# of equation (1), and feel the flow of the ringing condensate as well as its density. And it adds the other terms of
# the shift. [Classical orbits](../book/orbits.md) derives all that.
#
# One fault remains: the lowest levels are far apart, and no orbit describes them. But they are few, so summing over
# them is cheap. This gives three values of the parameter `method`:
#
# | `method` | the levels below `e_cut` | those above |
# |---|---|---|
# | `quantum` | are summed, as in the paper | are left out |
# | `hybrid` | are summed, and hand over smoothly to orbits | are on orbits |
# | `orbits` | are left out, so `e_cut` is very low | are on orbits |

# %%
methods = {
    name: calculation.replace(method=name) for name in ["quantum", "hybrid", "orbits"]
}
responses = {name: one.response(temperature_nk=hot_nk) for name, one in methods.items()}

# %% tags=["hide-input"]
STYLES = {
    "quantum": {"color": "0.7", "linestyle": "-", "linewidth": 4},
    "hybrid": {"color": "#0072B2", "linestyle": "-", "linewidth": 1.2},
    "orbits": {"color": "#D55E00", "linestyle": "--"},
}
omega = epsilon + min(epsilon, 1) * np.linspace(-0.75, 0.75, 301)
curves = {name: -one.self_energy(omega).imag for name, one in responses.items()}
figure, ax = plots.panels(x=plots.FREQUENCY, y=r"$-\mathrm{Im}\,\Sigma/\hbar\omega_r$")
for name, curve in curves.items():
    label = f"{name}, e_cut {methods[name].e_cut:g}"
    ax.plot(omega, curve, label=label, **STYLES[name])
ours = np.array([rates(each, point) for point in omega[::15]])
ax.errorbar(
    omega[::15],
    ours.sum(axis=1),
    ours.std(axis=1) * np.sqrt(count),
    fmt="ko",
    linewidth=1,
    label="plain NumPy",
)
ax.axvline(epsilon, color="0.5", linewidth=1, linestyle=":", label=r"$\epsilon$")
plots.shared_legend(figure)
chapter.show(
    figure,
    "self_energy",
    "The damping against frequency. The quantum and hybrid curves coincide, and have "
    "sharp peaks. Both kinds of orbits match them near the mode, and miss the peaks.",
)

# %% [markdown]
# For JILA, `hybrid` lies on top of `quantum`. The tall peaks come from a few strong processes among the lowest levels,
# which both of them sum and the orbits cannot have. Near $\epsilon$, many weak jumps make a smooth background, and
# there the three methods and our own points agree.
#
# For JILA the curve of `orbits` even turns negative, far below $\epsilon$. That is the price of leaving out the lowest
# levels. They count as empty, so jumps down into them outnumber jumps up, as in a laser. **Trust `orbits` only near
# $\epsilon$.**
#
# What we want in the end is the pole, with its error bars. Here it is from each method, as the gas warms.

# %%
results = {name: sobplib.run(one) for name, one in methods.items()}

# %% tags=["hide-input"]
COLUMNS = [("energy_pole", "cutoff_error"), ("damping_pole", "damping_cutoff_error")]
figure, axes = plots.panels(1, 2, x=plots.TEMPERATURE, y=[plots.ENERGY, plots.DAMPING])
for ax, (value, bar) in zip(axes, COLUMNS, strict=True):
    for nudge, marker, name in zip([-1, 0, 1], "so^", results, strict=True):
        one = results[name]
        colour = "black" if name == "quantum" else STYLES[name]["color"]
        t = one["reduced_temperature"] + 0.015 * nudge
        ax.errorbar(t, one[value], one[bar], fmt=marker, color=colour, label=name)
plots.shared_legend(figure)
chapter.show(
    figure,
    "methods",
    "The energy and the damping of the pole against temperature, by three methods. "
    "The orbits have the largest error bars when the gas is hot.",
)

hottest = results["quantum"]["temperature_nk"].argmax()
rows = [
    {"method": name, "e_cut": f"{methods[name].e_cut:g}"}
    | {column: one[column][hottest] for pair in COLUMNS for column in pair}
    for name, one in results.items()
]
chapter.table(rows, "methods", digits=4)
for name, one in results.items():
    chapter.keep(one, name)


def overlaps(one, other):
    """Return whether the bars of two results meet, for each energy and damping."""
    return np.ravel(
        [abs(one[key] - other[key]) <= one[bar] + other[bar] for key, bar in COLUMNS]
    )


met = {key: overlaps(results[key], results["hybrid"]) for key in ["quantum", "orbits"]}
for name, meets in met.items():
    chapter.say(
        f"The bars of {name} meet those of hybrid at {meets.sum()} of {meets.size} "
        "points."
    )

# %% [markdown]
# The points are drawn a little apart, and the table is for the highest temperature. There, for JILA, `hybrid` has the
# smallest bars, although its cutoff is lower than that of `quantum`: it leaves nothing out. `orbits` has the largest,
# for this condensate is only just large enough for it.
#
# ## Which to use where
#
# | method | take it for | it cannot give |
# |---|---|---|
# | `quantum` | a small condensate, the paper's numbers, or results without noise | a large condensate |
# | `hybrid` | most laboratories' condensates, and whenever you can afford it | the very largest ones |
# | `orbits` | the very largest, with $\lambda_0$ well above 1, $\kappa$ and $\epsilon$ | phases and single processes |
#
# [Speed](../book/speed.md) has what each one costs. If you set no `method`, the library chooses, and it warns if a
# method is outside [its range](../book/orbits.md#three-methods). Asking for its choice runs no sums:

# %%
for atoms in [6_000, 600_000, 6_000_000]:
    choice = sobplib.Calculation(n0=atoms)
    chapter.say(f"For {atoms:,} atoms in JILA's trap, it takes {choice.method}.")

# %% [markdown]
# So far the atoms of the cloud have not collided with each other. In a large, dense gas they do so often, and
# [the next chapter](collisions.py) adds that to all three methods.
#
# ## Exercises
#
# **1.** Which atoms do the damping? Add up `shares` in ranges of the energy `E`. Would you expect most of it from
# energies near $k_BT$, where most atoms of the cloud are?

# %% [markdown]
# <details class="sobp-solution"><summary>Show the solution</summary>
#
# For JILA most of it comes from well below $k_BT$, from energies of the order of $\lambda_0$. There are two reasons.
# The weight of equation (3) grows as $k_BT/E^2$ towards low energies, where $N \approx k_BT/E$. And a fast atom spends
# little of its time in the condensate. Very slow atoms have a large weight, but there are few such states. This is why
# a cutoff of several $\lambda_0$ catches the damping, even when it leaves out much of the cloud.
#
# </details>

# %% mystnb={"code_prompt_hide": "Hide", "code_prompt_show": "Show the computation"} tags=["hide-cell"]
for low, high in [(0, 0.5), (0.5, 1), (1, 2), (2, 4), (4, np.inf)]:
    part = shares * (low * lambda_0 <= E) * (high * lambda_0 > E)
    chapter.say(
        f"From {low} to {high} λ₀: {part.sum():.4f} ± {part.std() * count**0.5:.4f}"
    )
chapter.say(f"Here kT is {kt / lambda_0:.1f} λ₀.")

# %% [markdown]
# **2.** Let the atoms feel the ripple, but fly as if the hill were not there. What becomes of the damping?

# %% [markdown]
# <details class="sobp-solution"><summary>Show the solution</summary>
#
# In a harmonic trap all orbits have the same periods, so they never drift out of step, and the echoes never fade. The
# signal then holds only whole multiples of the trap's frequencies, and their sums and differences. These are the toy's
# sparse partners. JILA's mode lies between the strong ones, so much of its damping goes, and the line at $2\omega_r$
# takes far more. It is the condensate's own mean field that spreads the partners into a band.
#
# </details>

# %% mystnb={"code_prompt_hide": "Hide", "code_prompt_show": "Show the computation"} tags=["hide-cell"]
flight = fly(q, p, lambda q: -(trap**2) * q, len(times), interval)
bare = correlate(np.array([felt(now) for now, _ in flight])) * weights
for name, frequency in [("ε", epsilon), ("2", 2)]:
    with_hill, without = rates(each, frequency).sum(), rates(bare, frequency).sum()
    chapter.say(
        f"At ω = {name}, Γ is {with_hill:.3f} with the hill and {without:.3f} without."
    )

# %% [markdown]
# **3.** Warm the gas to $t = 0.9$. Which method do you expect to fail first? Does it tell you?

# %% [markdown]
# <details class="sobp-solution"><summary>Show the solution</summary>
#
# The pole moves further from $\epsilon$ as the gas warms. For JILA it moves down, towards the frequencies at which the
# curve of `orbits` went wrong. So `orbits` fails first, while the other two still agree. Its error bar grows to match,
# and it warns.
#
# </details>

# %% mystnb={"code_prompt_hide": "Hide", "code_prompt_show": "Show the computation"} tags=["hide-cell"]
warm = {
    name: sobplib.run(one, reduced_temperature=0.9) for name, one in methods.items()
}
for name, one in warm.items():
    chapter.say(f"{name}: {one['energy_pole'][0]:.3f} ± {one['cutoff_error'][0]:.3f}")

# %% [markdown]
# ## What we learnt
#
# - An atom of the cloud moves in the trap and over the condensate's mean field. It feels the ringing as a row of
#   pulses.
# - The sum over the targets of its jumps is a correlation in time, which a classical orbit can give. The damping
#   follows from the Fourier transform of that, by equation (5).
# - Orbits give the smooth background of many weak jumps. Single jumps between low levels need the quantum sums, and
#   `hybrid` has both.
#
# ## Further reading
#
# - [Classical orbits](../book/orbits.md) has the full derivation, and says how the error bars are made and tested.
#   [Three more tests](limits.py) holds the orbits against an exact result.
# - The appendix on the semi-classical approximation in [Morgan's paper](../book/bibliography.md) treats the modes above
#   the cutoff as plane waves in a locally uniform gas. It takes their jumps at $\omega = 0$, which keeps our $C(0)$ and
#   drops the integral. So it adds to the shift, and not to the damping.
# - As cited by Morgan: Giorgini (2000) found shifts and damping rates semi-classically for very large condensates, and
#   for a special class of modes. Morgan also refers to Giorgini (1997) and to Reidl and others (1999) for the
#   approximation itself.
# - Also as cited by Morgan: Jackson and Zaremba (2002) matched the JILA results with a cloud of classical particles, in
#   the kinetic theory of Zaremba, Nikuni and Griffin. That theory has collisions, but no anomalous average.
#
# ## Check

# %% tags=["hide-input"]
*_, (q_end, p_end) = fly(q[:, :200], p[:, :200], force, 2, times[-1])
drift = np.median(abs(energy(q_end, p_end) / E[:200] - 1))
between = abs(curves["hybrid"] - curves["quantum"]).max() / curves["quantum"].max()
tallest = omega[curves["quantum"].argmax()]
strongest = [one.frequency for one in responses["quantum"].processes(5)]
miss = abs(np.array(strongest) - tallest).min(initial=np.inf)
at_mode = -responses["orbits"].self_energy(epsilon).imag
slow = shares[2 * lambda_0 > E].sum() / (plain or 1)
left, line = rates(bare, epsilon).sum(), rates(bare, 2).sum()
bars = {name: one["cutoff_error"][hottest] for name, one in results.items()}
warm_bar = warm["orbits"]["cutoff_error"][0]
chapter.check(
    [
        ("a typical orbit keeps its energy to 1%", f"{drift:.2%}", drift < 0.01),
        (
            "plain NumPy gives the damping within a fifth",
            f"{plain:.3f} ± {noise:.3f}, against {summed:.3f}",
            abs(plain - summed) < summed / 5,
        ),
        (
            "hybrid lies on quantum, to 2% of the tallest peak",
            f"{between:.1%}",
            between < 0.02,
        ),
        (
            "that peak is one of the strongest single processes",
            f"at {tallest:.3f}, and {miss:.3f} from one",
            miss < asked.gamma / 4,
        ),
        (
            "method orbits is within 10% at ε, and turns negative far below",
            f"{at_mode:.3f} against {summed:.3f}; {curves['orbits'].min():.3f}",
            abs(at_mode - summed) < summed / 10 and curves["orbits"].min() < 0,
        ),
        (
            "the methods' bars meet, at nine points in ten or more",
            " and ".join(f"{meets.sum()} of {meets.size}" for meets in met.values()),
            min(meets.mean() for meets in met.values()) >= 0.9,
        ),
        (
            "when hot, hybrid has the smallest bar and orbits the largest",
            ", ".join(f"{name} {bar:.4f}" for name, bar in bars.items()),
            bars["hybrid"] < bars["quantum"] < bars["orbits"],
        ),
        (
            "most damping comes from below 2λ₀, which is below kT",
            f"{slow:.0%}",
            slow > 0.5 and 2 * lambda_0 < kt,
        ),
        (
            "without the hill, the damping moves from ε to 2",
            f"{left:.3f} and {line:.3f}",
            left < plain / 2 and line > 2 * plain,
        ),
        (
            "at t = 0.9 orbits warns, and the other two agree",
            f"a bar of {warm_bar:.2f}",
            not warm_bar < 0.04 and overlaps(warm["quantum"], warm["hybrid"]).all(),
        ),
    ],
    source="this chapter says",
)
