# ---
# jupyter:
#   jupytext:
#     cell_metadata_filter: tags,mystnb,-all
#     notebook_metadata_filter: -jupytext.text_representation
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Collisions in the cloud
#
# So far each quasiparticle of the cloud has flown undisturbed. In a real gas it collides with the others. What does
# that do to a mode's frequency and damping?
#
# We start with a classical gas, and then take the default gas, JILA's. Other gases may behave differently.
#
# > Collisions are this project's extension, and are not in Morgan's paper. The library includes them by default. This
# > chapter starts from `theory="paper"`, which leaves them out, and adds them with `collisions=True`. The page
# > [on the Boltzmann equation](../book/boltzmann.md) derives the method.
#
# **On a first reading**, the classical gas and "Why the damping has a maximum" carry the idea. You may skip "Why the
# condensate gains and loses atoms".

# %% mystnb={"code_prompt_hide": "Hide", "code_prompt_show": "Show the parameters"} tags=["parameters", "hide-input"]
theory = "paper"  # no collisions, the paper's sums and its scattering length
species = "Rb87"
mass_u = None
a_bohr = None
nu_r_hz = 129
nu_z_hz = 365
n0 = 6000
temperature_nk = None
reduced_temperature = None
gamma = None  # 0.036, unless the mode is slow
t_drive_ms = None  # 14 in JILA's trap, and scaled to any other
t_obs_ms = None  # 34 in JILA's trap, and scaled to any other
method = "hybrid"
seed = 0
resolution = "quick"
output_dir = None

# %%
import numpy as np

import sobplib
from sobplib import plots
from sobplib.chapter import Chapter

chapter = Chapter("collisions", globals(), temperatures=[0.88])
free = chapter.calculation

# %% [markdown]
# ## A classical gas
#
# Take a round trap in two dimensions, with the frequency 1, and fill it with classical atoms of mass 1 at $k_BT = 1$.
# An atom has the energy $E = (x^2 + y^2 + p_x^2 + p_y^2)/2$, and the probability of its state is proportional to
# $e^{-E}$. So each coordinate and each momentum is a Gaussian random number of unit variance. We store a position as
# the complex number $q = x + iy$, and a momentum as $p = p_x + ip_y$.
#
# To start the **quadrupole** oscillation, we stretch the cloud along $x$ and squeeze it along $y$.

# %%
rng = np.random.default_rng(chapter.parameters.seed)
ATOMS, STEP = 40_000, 0.05


def stretched_gas():
    x, y, p_x, p_y = rng.normal(size=(4, ATOMS))
    return 1.15 * x + 1j * y / 1.15, p_x + 1j * p_y


# %% [markdown]
# A collision needs two atoms at the same place. So we cut the cloud into strips of width 0.1, sort the atoms of each
# strip by $y$, and pair each atom with its neighbour in that order. In one step of time, a pair collides with the
# probability `rate * STEP`, so that `rate` is the number of collisions that an atom has in a unit of time.
#
# We split the pair's two momenta into a mean part $\bar p$ and a relative part $k$:
#
# $$
# p_1 = \bar p + k, \qquad p_2 = \bar p - k .
# $$
#
# The total momentum is $2\bar p$, and the kinetic energy is $|\bar p|^2 + |k|^2$. A collision conserves both, so all
# that it can change is the direction of $k$. We turn $k$ through a random angle.


# %%
def collide(q, p, rate):
    strip = np.round(10 * q.real)
    pairs = np.argsort(100 * strip + q.imag).reshape(-1, 2)  # by strip, then by y
    one, other = pairs[rng.random(len(pairs)) < rate * STEP].T
    mean, relative = (p[one] + p[other]) / 2, (p[one] - p[other]) / 2
    relative *= np.exp(2j * np.pi * rng.random(len(one)))
    p[one], p[other] = mean + relative, mean - relative


# %% [markdown]
# Between collisions each atom is a harmonic oscillator, so after a time $\tau$ it is at $q\cos\tau + p\sin\tau$, with
# the momentum $p\cos\tau - q\sin\tau$. We alternate a short free flight with a round of collisions. At each step we
# record the cloud's **deformation** $Q = \langle x^2 - y^2\rangle$, where the brackets are the mean over all atoms.

# %%
times = np.arange(0, 14, STEP)


def deformation(rate):
    (q, p), record = stretched_gas(), []
    for _ in times:
        record.append(np.mean(q.real**2 - q.imag**2))
        q, p = q * np.cos(STEP) + p * np.sin(STEP), p * np.cos(STEP) - q * np.sin(STEP)
        collide(q, p, rate)
    return np.array(record) / record[0]


records = {rate: deformation(rate) for rate in (0, 3, 20)}

# %% tags=["hide-input"]
figure, axes = plots.panels(3, x=r"time $\omega_r\tau$", y="$Q/Q(0)$")
figure.set_figheight(5.2)
for ax, (rate, record) in zip(axes, records.items(), strict=True):
    ax.plot(times, record)
    ax.axhline(0, color="0.6", linewidth=0.7, linestyle="-")
    ax.set_title(f"an atom collides {rate} times in a unit of time", loc="left")
alt = (
    "The deformation of a classical gas against time. It rings for ever without "
    "collisions, dies quickly with a few, and rings longer and more slowly with many."
)
chapter.show(figure, "classical", alt)

# %% [markdown]
# - **Without collisions** the oscillation never dies, and the gas is called **collisionless**. The momenta start out
#   alike in $x$ and $y$, so only the term $q\cos\tau$ contributes to $Q$. This gives $Q = Q(0)\cos^2\tau$, which has
#   the frequency 2.
# - **With a few collisions** in each period, the oscillation dies quickly.
# - **With many collisions** it lives longer again, and it is slower. The atoms now move together, as a fluid does, and
#   the gas is called **hydrodynamic**.
#
# ## Why the damping has a maximum
#
# Three averages are enough to explain this. Start with one atom in free flight. Newton's equations, $\dot x = p_x$ and
# $\dot p_x = -x$, give
#
# $$
# \begin{aligned}
# \frac d{d\tau}\,x^2 &= 2xp_x, \\
# \frac d{d\tau}\,xp_x &= p_x^2 - x^2, \\
# \frac d{d\tau}\,p_x^2 &= -2xp_x .
# \end{aligned}
# $$
#
# Subtract the same equations for $y$, and average over the atoms. The first line is then about the deformation $Q$. The
# second is about the **flow** $W = \langle xp_x - yp_y\rangle$, which is positive while the gas streams outwards along
# $x$ and inwards along $y$. The third is about $\Pi = \langle p_x^2 - p_y^2\rangle$. Atoms hit a wall at a rate
# proportional to $p_x$, and each gives it a momentum proportional to $p_x$. So the pressure along $x$ goes as
# $\langle p_x^2\rangle$, and $\Pi$ is the **pressure difference** between the two directions.
#
# Now add the collisions. They cannot change $Q$, because they move no atom. They cannot change $W$, because the two
# atoms are at one place and keep their total momentum. But they do change $\Pi$, to which a pair contributes
#
# $$
# 2(\bar p_x^2 - \bar p_y^2) + 2(k_x^2 - k_y^2) .
# $$
#
# The two momenta are independent, apart from a small common flow whose square we neglect. So $\bar p$ and $k$ have the
# same spread, and on average the two terms are equal. After a collision $k$ points in a random direction, and the
# second term averages to zero. So each collision erases half of a pair's contribution, and $\Pi$ decays at half of
# `rate`. We call this decay rate the **relaxation rate** $1/\tau_c$. Altogether,
#
# $$
# \begin{aligned}
# \dot Q &= 2W, \cr
# \dot W &= \Pi - Q, \cr
# \dot\Pi &= -2W - \Pi/\tau_c .
# \end{aligned} \tag{1}
# $$
#
# To find the mode, let all three vary as $e^{-i\omega\tau}$, so that each dot becomes a factor $-i\omega$. The first
# line gives $W$, and the third line then gives $\Pi$:
#
# $$
# W = -\frac{i\omega}2\,Q, \qquad \Pi = -\frac\omega{\omega + i/\tau_c}\,Q .
# $$
#
# The second line now reads $-\omega^2Q/2 = \Pi - Q$. Put in $\Pi$, and divide by $-Q/2$:
#
# $$
# \omega^2 = 2 + \frac{2\omega}{\omega + i/\tau_c} . \tag{2}
# $$
#
# The 2 is the restoring force of the trap, and the fraction is that of the pressure difference. The solution $\omega$
# is complex. Its real part is the frequency, and its imaginary part is minus the damping rate $\Gamma$.
#
# **Rare collisions.** For a small $1/\tau_c$ the fraction is nearly $2 - 2i/\omega\tau_c$, so $\omega$ is close to 2.
# Put that value into the small term. Then $\omega^2 \approx 4 - i/\tau_c$, and
#
# $$
# \omega \approx 2 - \frac i{4\tau_c} . \tag{3}
# $$
#
# The oscillation builds up a full pressure difference, and each collision turns a little of it into heat. So more
# collisions give more damping.
#
# **Frequent collisions.** For a small $\tau_c$ the fraction is nearly $-2i\omega\tau_c$, which is small, so $\omega$ is
# close to $\sqrt2$. Then $\omega^2 \approx 2 - 2\sqrt2\,i\tau_c$, and
#
# $$
# \omega \approx \sqrt2 - i\tau_c . \tag{4}
# $$
#
# Now the collisions even out the pressure before a difference can build up. So the mode has lost a part of its
# restoring force, and is slower. All that remains is $\Pi \approx -2\tau_cW$, which opposes the flow as friction does.
# This is the viscosity of the gas, and more collisions make it smaller.
#
# To find the maximum between these limits, multiply equation (2) by its denominator, and let NumPy solve the cubic:
#
# $$
# \omega^3 + \frac i{\tau_c}\omega^2 - 4\omega - \frac{2i}{\tau_c} = 0 .
# $$
#
# We keep the one root that has a positive frequency.
#
# We also fit a damped wave to our simulation. The noise of a simulation is smooth in time, so the fit warns of a drift,
# and that its own errors are too small. We use only its values.


# %%
def classical_mode(relaxation):
    """Return the oscillating root of equation (2), for 1/tau_c = relaxation."""
    return max(np.roots([1, 1j * relaxation, -4, -2j * relaxation]), key=np.real)


relaxations = np.geomspace(0.03, 100, 60)
roots = np.array([classical_mode(each) for each in relaxations])

# %% tags=["hide-input"]
late = times > 1  # by then a fast relaxation is over
fluid = sobplib.fit_signal(1000 * times[late], records[20][late])
simulated = 2 * np.pi * fluid.frequency_hz
figure, axes = plots.panels(
    1, 2, x=r"relaxation rate $1/\omega_r\tau_c$", y=[plots.FREQUENCY, plots.DAMPING]
)
for ax, values in zip(axes, (roots.real, -roots.imag), strict=True):
    ax.semilogx(relaxations, values, "k-", label="equation (2)")
    ax.xaxis.set_major_formatter("{x:g}")
limits = np.minimum(relaxations / 4, 1 / relaxations)
axes[1].plot(relaxations, limits, ":", color="0.5", label="equations (3) and (4)")
plots.shared_legend(figure)
alt = (
    "As the relaxation rate grows, the frequency falls from 2 to the square root of 2. "
    "The damping rises and falls again, and follows the two limits at its ends."
)
chapter.show(figure, "crossover", alt)
worst = relaxations[roots.imag.argmin()]
chapter.say(
    f"The damping is largest at 1/τ_c = {worst:.1f}. With 20 collisions in a unit of "
    "time, 1/τ_c is 10. Equation (2) then gives the frequency "
    f"{classical_mode(10).real:.2f}, and our simulation rang at {simulated:.2f}."
)

# %% [markdown]
# So collisions damp most when the relaxation rate is about equal to the mode's angular frequency. The column
# `collision_ratio` of the library's results tells you where your gas stands. It is the collision rate of a classical
# gas of the same density and temperature, divided by that frequency.
#
# ## Two kinds of collision
#
# The quasiparticles around a condensate can collide in two ways.
#
# **Two into two.** Two quasiparticles meet, and leave with other momenta. This is the collision of our classical gas,
# with one change. Adding a boson to a state that already holds $N$ has the matrix element $\sqrt{N + 1}$, as for the
# raising operator of an oscillator. The golden rule squares it, so each final state multiplies the rate by $1 + N$.
# This **Bose enhancement** is large at low energies, where $N$ is large.
#
# **One into two.** A quasiparticle hits an atom *of the condensate*, and knocks it out. We count only quasiparticles,
# so one went in and two come out. In the reverse process two quasiparticles meet, and one of their atoms drops into the
# condensate. These are the [Beliaev and Landau processes](landau_beliaev.py) again, but with all three quasiparticles
# in the cloud.
#
# The library computes both rates from the scattering length, by the golden rule. Below, `free` is the calculation
# without collisions, and `colliding` is the same gas with them. We take the highest temperature in the parameters.

# %% tags=["hide-input"]
hot_nk = max(cloud.kt for cloud in free.clouds()) * free.units.energy_nk
if not hot_nk:
    hot_nk = free.cloud(reduced_temperature=0.88).kt * free.units.energy_nk
    chapter.say(
        "At T = 0 there is no thermal cloud, so collisions change nothing. The rest "
        f"of this chapter takes t = 0.88 instead, which is {hot_nk:.0f} nK."
    )

# %%
colliding = free.replace(collisions=True)
response = colliding.response(temperature_nk=hot_nk)
found, kt = response.collisions, response.cloud.kt

# %% tags=["hide-input"]
shown = found.energies < 8 * kt
figure, ax = plots.panels(
    x="a quasiparticle's energy $E/k_BT$", y=r"its collision rate, in $\omega_r$"
)
ax.semilogx(found.energies[shown] / kt, found.two_into_two[shown], label="two into two")
ax.semilogx(found.energies[shown] / kt, found.one_into_two[shown], label="one into two")
ax.xaxis.set_major_formatter("{x:g}")
ax.legend()
alt = "The rates of both kinds of collision are level at low energy, and then fall."
chapter.show(figure, "rates", alt)
typical, fast = np.interp([kt, 4 * kt], found.energies, found.rates)
both = [
    sobplib.run(each, temperature_nk=hot_nk).to_frame().iloc[0]
    for each in (free, colliding)
]
estimate = both[0].collision_ratio * both[0].epsilon
chapter.say(
    f"At {hot_nk:.0f} nK, a quasiparticle with E = kT collides at the rate "
    f"{typical:.2f} ω_r, both kinds together. One with E = 4 kT collides at the rate "
    f"{fast:.2f} ω_r. The classical rate that collision_ratio uses is "
    f"{estimate:.2f} ω_r, and it has no Bose enhancement."
)

# %% [markdown]
# A quasiparticle of low energy stays near the condensate, where the gas is dense, so it collides often. One of high
# energy spends most of its time far outside, where it rarely meets another.
#
# ## Why the condensate gains and loses atoms (optional)
#
# The second kind of collision moves atoms between the condensate and the cloud. Do the two directions still balance
# while the condensate oscillates?
#
# Take quasiparticles of high energy, which are plain atoms. In a **loss**, atom 1 knocks an atom out of the condensate,
# and the two leave in the states 2 and 3. A **gain** is the same collision run backwards. Both have the same matrix
# element, so their rates differ only in the occupations. Each atom that comes in gives a factor $N$, and each that goes
# out gives a factor $1 + N$. The condensate holds so many atoms that its own factor, $N_0$ or $1 + N_0$, cancels:
#
# $$
# \frac{\text{loss}}{\text{gain}} = \frac{N_1\,(1 + N_2)(1 + N_3)}{(1 + N_1)\,N_2N_3} .
# $$
#
# The Bose distribution, $N = 1/(e^{E/k_BT} - 1)$, can be rearranged into $(1 + N)/N = e^{E/k_BT}$. Use that for each of
# the three states:
#
# $$
# \frac{\text{loss}}{\text{gain}} = e^{(E_2 + E_3 - E_1)/k_BT} . \tag{5}
# $$
#
# We measure energies from that of an atom in the condensate at rest, so that atom brings no energy into the collision.
# Then $E_2 + E_3 = E_1$, the exponent vanishes, and loss and gain balance.
#
# Now let the mode squeeze the condensate. Its atoms repel each other, so each of them has an extra energy $\delta\mu$.
# To see this effect alone, we let the cloud keep its Bose distribution. The atom that is knocked out brings its extra
# energy along, so $E_2 + E_3 = E_1 + \delta\mu$, and equation (5) becomes
#
# $$
# \frac{\text{loss}}{\text{gain}} = e^{\delta\mu/k_BT} \approx 1 + \frac{\delta\mu}{k_BT} . \tag{6}
# $$
#
# For example, if $\delta\mu$ is 2% of $k_BT$, then 102 atoms leave for every 100 that return. The two extra atoms each
# carry the energy $\delta\mu$ into the cloud. Half a period later the condensate is stretched, and $\delta\mu$ is
# negative. Two atoms then come back, but each brings less energy than an atom at rest. So the number of atoms is
# restored, and the energy is not. This is a new way to damp the mode.
#
# ## A real gas, at any collision rate
#
# Collisions act on the mode in two ways. Atoms that are knocked out of a squeezed condensate carry its extra energy
# into the cloud, which damps the mode. But a quasiparticle that is in tune with the mode needs many periods to absorb
# energy from it, and a collision cuts that short. That widens each process's resonance, and once the resonances spread
# beyond the band in which the processes lie, less of their strength is left at the mode. This weakens
# [Landau damping](large_clouds.py), so the total damping can rise or fall.
#
# To compute it we need the **Boltzmann equation**, which says how the occupation of each state of the cloud changes, by
# free flight and by collisions. For our classical gas it gave equation (1). In the real gas each energy relaxes at its
# own rate, so the library follows a few hundred averages in place of three. They give the cloud's density, and so its
# push on the condensate. The change that collisions make to this push is added to the self-energy and the second drive,
# and all their other terms stay as they were.
#
# The argument `collision_factor` multiplies every collision rate, and the real gas has the factor 1. At each factor we
# fit two quadrupole oscillations. One is that of the condensate, by [the fit to $R$](fitting.py). The other is that of
# the cloud while the condensate is held still. The cloud rings at another frequency than the pulse's, so we excite it
# with a shorter pulse, which contains more frequencies.


# %%
def ring_downs(factor):
    line = colliding.response(temperature_nk=hot_nk, collision_factor=factor)
    of_condensate = sobplib.fit_ring_down(line, free.t_drive, free.t_obs, "r")
    of_cloud = sobplib.fit_ring_down(line, free.t_drive / 2, free.t_obs, "cloud")
    return [(fit.energy, fit.damping) for fit in (of_condensate, of_cloud)]


# %%
factors = [0, 0.1, 0.3, 1, 3, 10, 30, 100, 300, 1000]
condensate, cloud = np.stack([ring_downs(factor) for factor in factors], axis=1)

# %% tags=["hide-input"]
figure, axes = plots.panels(
    1, 2, x="collision rate / true rate", y=[plots.FREQUENCY, plots.DAMPING]
)
errors = [
    both[1].frequency_fit_r_error_hz / free.units.energy_hz,
    both[1].damping_fit_r_error_per_s / free.units.rate_per_s,
]
for i, ax in enumerate(axes):
    style, label = plots.LINES["collisions"], "condensate: fit to $R$ with collisions"
    ax.plot(factors, condensate[:, i], marker="o", label=label, **style)
    ax.errorbar(1, condensate[3, i], errors[i], color=style["color"])
    ax.plot(factors, cloud[:, i], "ks-", markerfacecolor="white", label="cloud alone")
    ax.set_xscale("symlog", linthresh=0.1, linscale=0.5)
    ax.xaxis.set_major_formatter("{x:g}")
    ax.set_xlim(-0.03, 1500)
axes[0].axhline(
    np.sqrt(2), color="0.5", linestyle=":", linewidth=1, label=r"$\sqrt{2}$"
)
plots.shared_legend(figure)
alt = (
    "As the collision rate grows, the cloud's frequency falls from 2 to the square "
    "root of 2, and its damping passes through a maximum. The condensate ends at the "
    "same frequency, with a damping rate near zero."
)
chapter.show(figure, "real_gas", alt)
is_clear = abs(condensate[3, 1] - condensate[0, 1]) > errors[1]
chapter.say(
    f"In units of ω_r, the condensate's damping rate is {condensate[0, 1]:.2f} without "
    f"collisions, and {condensate[3, 1]:.2f} ± {errors[1]:.2f} at the true rate. That "
    f"change {'exceeds' if is_clear else 'is within'} the error bar, which the figure "
    "shows at the true rate only. At a thousand times the true rate, the damping rate "
    f"is {condensate[-1, 1]:.2f}."
)

# %% [markdown]
# The cloud does what our classical gas did.
#
# At the true rate, the gas is **not collisionless, but far from hydrodynamic**. The cloud's oscillation is already
# damped, but its frequency is still 2, and its damping peaks only at ten times the true rate or more. That is because
# the deformation gives most weight to the atoms that swing furthest, and those collide least.
#
# At the highest rates, the condensate and the cloud move as one fluid. Collisions between the two act as a friction, so
# strong that neither can slip past the other. The frequency is $\sqrt2$, as in equation (4). A flow outwards along $x$
# and inwards along $y$ changes the shape of a fluid without compressing it, so the pressure does not push back. The
# trap is then the only restoring force, and it is the same for condensed and for thermal atoms.
#
# ## What it means for an experiment
#
# Now take the breathing mode. Its drive shakes the hot cloud, and [the cloud shakes the condensate](response.py).
# Without collisions the cloud rings on at the frequency 2, so the line has a sharp peak there, and the fit finds little
# damping.
#
# The cloud breathes across the axis and not along it, so the pressure across the axis swings while the pressure along
# $z$ does not. Collisions even out that difference, as they did our $\Pi$, so we expect them to damp the ringing and
# lower the peak.

# %%
breathing = {
    label: sobplib.run(each, mode=(0, 0, 1), temperature_nk=hot_nk)
    for label, each in [("without collisions", free), ("with collisions", colliding)]
}

# %% tags=["hide-input"]
figure, ax = plots.panels(x=plots.FREQUENCY, y=r"$\gamma|R|$")
rows = []
styles = {"R": "$R$, collisionless", "collisions": "$R$ with collisions"}
for (label, results), style in zip(breathing.items(), styles, strict=True):
    height = results.parameters.gamma * abs(results.spectra["r"][0])
    ax.plot(results.spectra["omega"], height, label=styles[style], **plots.LINES[style])
    rate, error = results["damping_fit_r_per_s"], results["damping_fit_r_error_per_s"]
    rows.append({"theory": label, "fit to R (1/s)": rate[0], "error": error[0]})
ax.legend()
sharp, blunt = (
    results.parameters.gamma * abs(results.spectra["r"]).max()
    for results in breathing.values()
)
alt = (
    f"The line of the breathing mode. Its highest point is {sharp:.2f} without "
    f"collisions, and {blunt:.2f} with them."
)
chapter.show(figure, "breathing", alt)
chapter.table(rows, "breathing", digits=0)
change = rows[1]["fit to R (1/s)"] - rows[0]["fit to R (1/s)"]
doubt = rows[0]["error"] + rows[1]["error"]
if np.isfinite(change + doubt):
    chapter.say(
        f"Collisions change the fitted damping rate by {change:+z.0f} ± {doubt:.0f}/s, "
        "where we have added the two error bars."
    )

# %% [markdown]
# For the default gas the peak is lower and the fitted rate is higher, as we expected. But the rate changes by only
# one or two error bars, which are wide in so hot a gas: the mode has almost died by the time the fit begins, so a
# small error in the line moves the fit a long way. The line's small wiggles are numerical errors, because the library
# computes its averages from a random sample of [classical orbits](large_clouds.py).
#
# Still, both damping rates change by more than the error bar of the collisionless theory. That is why the library
# includes collisions unless you ask for the paper's theory.
#
# ## Exercises
#
# **1.** Make the classical gas *breathe*: stretch it equally in both directions, and record
# $\langle x^2 + y^2\rangle$. How do collisions change the frequency and the damping?

# %% [markdown]
# <details class="sobp-solution"><summary>Show the solution</summary>
#
# In our round, two-dimensional trap they change nothing. Add the equations for $x$ and $y$ in place of subtracting
# them. You get equation (1) again, but $\Pi$ is now the sum $\langle p_x^2 + p_y^2\rangle$, which is twice the kinetic
# energy. Collisions conserve that, so the term with $\tau_c$ is missing, and the gas rings at the frequency 2 for ever.
# Our simulation has a trace of damping, because the atoms of a pair are only near each other, and not at one place.
#
# </details>

# %% mystnb={"code_prompt_hide": "Hide", "code_prompt_show": "Show the computation"} tags=["hide-cell"]
x, y, p_x, p_y = rng.normal(size=(4, ATOMS))
q, p, sizes = 1.15 * (x + 1j * y), p_x + 1j * p_y, []
for _ in times:
    sizes.append(np.mean(abs(q) ** 2))
    q, p = q * np.cos(STEP) + p * np.sin(STEP), p * np.cos(STEP) - q * np.sin(STEP)
    collide(q, p, rate=3)
breath = sobplib.fit_signal(1000 * times, sizes)
chapter.say(
    f"With 3 collisions in a unit of time, it rings at "
    f"{2 * np.pi * breath.frequency_hz:.2f}, and its damping rate is "
    f"{breath.damping_per_s:z.2f}. At the same collision rate, equation (2) gives the "
    f"quadrupole mode the damping rate {-classical_mode(1.5).imag:.2f}."
)

# %% [markdown]
# **2.** Cool the gas to a half and to a quarter of its temperature. How does the collision rate of a quasiparticle with
# $E = k_BT$ change? At a fixed density, a classical atom would collide in proportion to its speed, and so to $\sqrt T$.

# %% [markdown]
# <details class="sobp-solution"><summary>Show the solution</summary>
#
# The rate falls about in proportion to $T$, and so faster than $\sqrt T$. The quasiparticle is slower, and the colder
# cloud also has fewer atoms for it to collide with.
#
# </details>

# %% mystnb={"code_prompt_hide": "Hide", "code_prompt_show": "Show the computation"} tags=["hide-cell"]
cooler = {}
for share in (1, 0.5, 0.25):
    line = colliding.response(temperature_nk=share * hot_nk)
    shells = line.collisions
    cooler[share * hot_nk] = np.interp(share * kt, shells.energies, shells.rates)
chapter.table({"T (nK)": list(cooler), "rate": list(cooler.values())}, "cooler", 2)

# %% [markdown]
# ## What we learnt
#
# - Collisions take a gas from collisionless to hydrodynamic. Its oscillation is damped most in between, where the
#   relaxation rate is about equal to the angular frequency.
# - With a condensate there are two kinds of collision, and both are most frequent at low energy.
# - JILA's hot gas is not collisionless, but far from hydrodynamic. The changes that we compute in its damping rates are
#   only about as large as their error bars.
#
# ## Further reading
#
# - The chapter [on three experiments](experiments.py) sets both theories beside the measurements.
# - As cited by [Morgan](../book/bibliography.md): the two processes are those of the kinetic theory of Zaremba, Nikuni
#   and Griffin, with which Jackson and Zaremba (2002) matched the JILA results.
# - In the library, `sobplib/self_energy/collisions/integrals.py` has the rates of the two processes, and
#   `sobplib/self_energy/collisions/boltzmann.py` solves the Boltzmann equation.
#
# ## Check

# %% tags=["hide-input"]
rate = "damping_fit_r_per_s"
changes = abs(np.array([both[1][rate] - both[0][rate], change]))
narrow = np.array([both[0].damping_fit_r_error_per_s, rows[0]["error"]])
wide = np.array([both[1].damping_fit_r_error_per_s + narrow[0], doubt])
most_damped = factors[cloud[:, 1].argmax()]
ends = [abs(record[times > 9]).max() for record in records.values()]
misses = abs(limits / -roots.imag - 1)[[0, -1]]
fall = typical / cooler[0.25 * hot_nk]
chapter.check(
    [
        (
            "the classical gas is damped most at the middle rate",
            "it keeps " + ", ".join(f"{end:.0%}" for end in ends),
            ends[0] > 0.95 and ends[2] > 3 * ends[1],
        ),
        (
            "equations (3) and (4) give the damping in the two limits",
            "to " + " and ".join(f"{miss:.2%}" for miss in misses),
            misses.max() < 0.01,
        ),
        (
            "with many collisions the classical gas rings as equation (2) says",
            f"at {simulated:.2f}",
            abs(simulated - classical_mode(10).real) < 0.03,
        ),
        (
            "the breathing of the classical gas is hardly damped",
            f"a rate of {breath.damping_per_s:z.3f}",
            abs(breath.damping_per_s) < -classical_mode(1.5).imag / 20,
        ),
        (
            "quasiparticles collide less often at high energy than at low energy",
            f"{fast:.2f} and {typical:.2f}",
            fast < typical / 2,
        ),
        (
            "the collision rate falls about in proportion to the temperature",
            f"{fall:.1f} times lower at a quarter of T",
            3 < fall < 5,
        ),
        (
            "the frequency of the real cloud falls from 2 to √2",
            f"from {cloud[1, 0]:.2f} to {cloud[-1, 0]:.2f}",
            np.allclose(cloud[[1, -1], 0], [2, np.sqrt(2)], rtol=0.015),
        ),
        (
            "as one fluid, the gas has one frequency and little damping",
            f"{condensate[-1, 0]:.2f}, with a rate of {condensate[-1, 1]:.2f}",
            abs(condensate[-1, 0] - cloud[-1, 0]) < 0.02
            and condensate[-1, 1] < condensate[0, 1] / 4,
        ),
        (
            "the true rate damps the cloud, but is far below that of most damping",
            f"it rings at {cloud[3, 0]:.2f}; most damped at {most_damped} times",
            cloud[3, 1] > 2 * cloud[0, 1]
            and abs(cloud[3, 0] - 2) < 0.03
            and 10 <= most_damped < factors[-1],
        ),
        (
            "the default gas's breathing line has a lower peak with collisions",
            f"{sharp:.2f} without them, {blunt:.2f} with them",
            blunt < 0.8 * sharp,
        ),
        (
            "both damping rates change by more than the collisionless error bar",
            " and ".join(f"{each:.1f}" for each in changes / narrow) + " times it",
            (changes > narrow).all(),
        ),
        (
            "both damping rates change by at most twice the sum of the error bars",
            " and ".join(f"{each:.1f}" for each in changes / wide) + " times it",
            (changes < 2 * wide).all(),
        ),
    ],
    source="this chapter says",
)
