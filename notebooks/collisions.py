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
# # Collisions in the cloud
#
# So far each quasiparticle of the cloud has flown undisturbed. In a real gas it collides with the others, and in a
# large condensate it does so many times in each period of the mode. What does that do to the frequency and the damping?
#
# We go in three steps. First we let a classical gas collide, in plain NumPy. Then we meet the two kinds of collision
# in a gas with a condensate. Last we take JILA's gas, and turn its collision rate from zero to far above the true
# value. You need the picture of [atoms on orbits](large_clouds.py), but none of its formulas.
#
# > Collisions are this project's extension, and are not in Morgan's paper. The library leaves them out unless you set
# > `collisions=True`. [The Boltzmann equation](../book/boltzmann.md) has the derivation, which this chapter skips.

# %% mystnb={"code_prompt_hide": "Hide", "code_prompt_show": "Show the parameters"} tags=["parameters", "hide-input"]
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
method = "auto"
seed = 0
resolution = "quick"
output_dir = None

# %%
import warnings

import numpy as np

import sobplib
from sobplib import plots
from sobplib.chapter import Chapter

chapter = Chapter("collisions", globals(), temperatures=[0.88])
free = chapter.calculation
# We use no phase, and no error bar of a fit to our own simulation.
warnings.filterwarnings("ignore", ".*(gives no phase|residuals are correlated)")

# %% [markdown]
# ## A classical gas
#
# Forget the condensate for now. Take a flat, round trap with the frequency 1, and fill it with classical atoms of mass
# 1 at $k_BT = 1$. Each coordinate and each momentum is then a random number with the variance 1. We store a position as
# the complex number $x + iy$, and a momentum as $p_x + ip_y$.
#
# To start the **quadrupole** oscillation, we stretch the cloud along $x$ and squeeze it along $y$.

# %%
rng = np.random.default_rng(chapter.parameters.seed)
ATOMS, STEP = 40_000, 0.05


def stretched_gas():
    x, y, p_x, p_y = rng.normal(size=(4, ATOMS))
    return 1.15 * x + 1j * y / 1.15, p_x + 1j * p_y


# %% [markdown]
# A collision needs two atoms at the same place. So we cut the cloud into narrow strips, sort each strip along its
# length, and pair each atom with its neighbour. In one step of time, a pair collides with the chance `rate * STEP`.
#
# The collision keeps the pair's total momentum, and turns its relative momentum into a random direction. That conserves
# the number of atoms, their momentum and their energy, and it forgets everything else.


# %%
def collide(q, p, rate):
    pairs = np.argsort(100 * np.round(10 * q.real) + q.imag).reshape(-1, 2)
    one, other = pairs[rng.random(len(pairs)) < rate * STEP].T
    mean, relative = (p[one] + p[other]) / 2, (p[one] - p[other]) / 2
    relative *= np.exp(2j * np.pi * rng.random(len(one)))
    p[one], p[other] = mean + relative, mean - relative


# %% [markdown]
# Between collisions each atom swings freely in the trap, which we can solve exactly. We record the cloud's
# deformation $Q = \langle x^2 - y^2\rangle$, where the brackets are the mean over all atoms.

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
figure, axes = plots.panels(3, x="time", y="$Q$ over its start")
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
# There are three kinds of motion here.
#
# - **Without collisions** the oscillation never dies. Every atom swings at the frequency 1, so its $x^2$ swings at 2,
#   and so does $Q$. Such a gas is **collisionless**. $Q$ does not swing about zero, because the motion along $x$ keeps
#   its extra energy.
# - **With a few collisions** in each period, it dies quickly.
# - **With many collisions** it lives longer again, and it is slower. The atoms now move together, as a fluid does. Such
#   a gas is **hydrodynamic**.
#
# ## Why the damping has a maximum
#
# Three means are enough to explain this. Besides $Q$, take the flow $W = \langle xp_x - yp_y\rangle$, and the
# difference between the pressures in the two directions, $\Pi = \langle p_x^2 - p_y^2\rangle$. Newton's equations,
# $\dot x = p_x$ and $\dot p_x = -x$, give
#
# $$
# \dot Q = 2W, \qquad \dot W = \Pi - Q, \qquad \dot\Pi = -2W - \frac\Pi{\tau_c} . \tag{1}
# $$
#
# Only the last term comes from collisions. They cannot change $Q$, because they move no atom. They cannot change $W$,
# because both atoms are at one place and keep their total momentum. But they even out the two pressures, within the
# **relaxation time** $\tau_c$. On average, half of a pair's $\Pi$ lies in its relative momentum, and a collision erases
# that half. So $1/\tau_c$ is half of `rate`.
#
# Now let all three vary in time as $e^{-i\omega\tau}$. The first equation gives $W = -i\omega Q/2$, and the third then
# gives $\Pi = -Q\,\omega/(\omega + i/\tau_c)$. Put both into the second:
#
# $$
# \omega^2 = 2 + \frac{2\omega}{\omega + i/\tau_c} . \tag{2}
# $$
#
# If collisions are rare, the fraction is 2, and $\omega = 2$. If they are frequent, the fraction vanishes, and
# $\omega = \sqrt2$. Both limits are real numbers, and so undamped. In between, the pressure lags behind the motion, and
# that lag is friction. Equation (2) is a cubic, so NumPy can solve it.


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
    1, 2, x=r"rate of relaxation $1/\tau_c$", y=["frequency", "damping rate"]
)
for ax, values in zip(axes, (roots.real, -roots.imag), strict=True):
    ax.semilogx(relaxations, values)
    ax.xaxis.set_major_formatter("{x:g}")
alt = (
    "Against the rate of relaxation, the frequency falls from 2 to the root of 2, and "
    "the damping has one maximum on the way."
)
chapter.show(figure, "crossover", alt)
worst = relaxations[roots.imag.argmin()]
chapter.say(
    f"The damping is largest at 1/τ_c = {worst:.1f}. For 20 collisions in a unit of "
    f"time, equation (2) gives the frequency {classical_mode(10).real:.2f}, and our "
    f"simulation rang at {simulated:.2f}."
)

# %% [markdown]
# So collisions matter most when they relax the gas about once in a radian of the oscillation. That is why the library
# compares their rate with the mode's angular frequency.
#
# ## Two kinds of collision
#
# Now bring back the condensate. The quasiparticles of its cloud can collide in two ways.
#
# **Two into two.** Two quasiparticles meet, and leave with other momenta. This is the collision of our classical gas,
# with one change. Bosons prefer states that are already full, so each final state adds a factor $1 + N$ to the rate,
# where $N$ is its occupation. This **Bose enhancement** is large at low energies.
#
# **One into two.** A quasiparticle hits an atom *of the condensate*, and knocks it out. One quasiparticle went in, and
# two come out. In the reverse process two quasiparticles meet, and one of their atoms drops into the condensate. These
# are the [Beliaev and Landau processes](landau_beliaev.py) again, but now among the cloud's own quasiparticles. They
# can happen only inside the condensate.
#
# The library computes both rates from the scattering length, with nothing to adjust. We ask for them at the hottest
# temperature in the parameters.

# %%
colliding = free.replace(collisions=True)
hot_nk = max(cloud.kt for cloud in free.clouds()) * free.units.energy_nk
hot_nk = hot_nk or free.cloud(reduced_temperature=0.88).kt * free.units.energy_nk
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
alt = "The rates of both kinds of collision, which are small at high energy."
chapter.show(figure, "rates", alt)
typical, fast = np.interp([kt, 4 * kt], found.energies, found.rates)
both = [
    sobplib.run(each, temperature_nk=hot_nk).to_frame().iloc[0]
    for each in (free, colliding)
]
estimate = both[0].collision_ratio * both[0].epsilon
chapter.say(
    f"At {hot_nk:.0f} nK, a quasiparticle with E = kT collides at the rate "
    f"{typical:.2f}, and one with 4 kT at {fast:.2f}. The classical estimate behind "
    f"the column collision_ratio, which has no Bose enhancement, is {estimate:.2f}."
)

# %% [markdown]
# A slow quasiparticle stays near the condensate, where the gas is dense. A fast one spends most of its time far
# outside, and rarely meets another. So no single relaxation time describes this gas.
#
# ## Why the condensate gains and loses atoms
#
# The second kind of collision moves atoms between the condensate and the cloud. At rest it goes equally often in both
# directions. Does it still, while the condensate oscillates?
#
# Take quasiparticles of high energy, which are plain atoms. Atom 1 knocks an atom out of the condensate, and the two
# leave as atoms 2 and 3. The rates of this loss, and of the reverse gain, differ only in their occupations:
#
# $$
# \frac{\text{loss}}{\text{gain}} = \frac{N_1\,(1 + N_2)(1 + N_3)}{(1 + N_1)\,N_2N_3}
# = e^{(E_2 + E_3 - E_1)/k_BT} . \tag{3}
# $$
#
# The last step uses the Bose distribution, in the form $(1 + N)/N = e^{E/k_BT}$. We measure energies from that of an
# atom in the condensate at rest. So energy conservation says $E_1 = E_2 + E_3$, and loss and gain balance.
#
# Now let the mode squeeze the condensate, so that each of its atoms has the extra energy $\delta\mu$.
# The atom that is knocked out brings this along, and $E_2 + E_3 = E_1 + \delta\mu$. Equation (3) becomes
#
# $$
# \frac{\text{loss}}{\text{gain}} = e^{\delta\mu/k_BT} \approx 1 + \frac{\delta\mu}{k_BT} . \tag{4}
# $$
#
# For example, if $\delta\mu$ is 2% of $k_BT$, then 102 atoms leave for every 100 that return. So the condensate loses
# atoms where it is squeezed, and gains them where it is stretched. It gives up atoms when their energy is high, and
# gets them back when it is low, so the oscillation pays the difference. This is a new way to damp the mode.
#
# Collisions also change the old way. [Landau damping](large_clouds.py) needs quasiparticles that stay in step with the
# mode, and a collision throws them out of step. So the total can rise or fall, and we have to compute it.
#
# ## A real gas, at any collision rate
#
# The library solves the Boltzmann equation of the cloud, which is equation (1) for some two hundred means at once.
# `collision_factor` multiplies every rate in it, and the real gas has the factor 1. We follow two quadrupole
# oscillations: that of the condensate, by [the fit to $R$](fitting.py), and that of the cloud while the condensate is
# held still. The cloud gets a pulse of half the length, which reaches its higher frequency better.

# %%
factors = np.array([0, 0.1, 0.3, 1, 3, 10, 30, 100, 300, 1000])
fits, pulses = {"r": [], "cloud": []}, {"r": free.t_drive, "cloud": free.t_drive / 2}
for factor in factors:
    line = colliding.response(temperature_nk=hot_nk, collision_factor=factor)
    for name, series in fits.items():
        fit = sobplib.fit_ring_down(line, pulses[name], free.t_obs, name)
        series.append([fit.energy, fit.damping])
condensate, cloud = np.array(fits["r"]), np.array(fits["cloud"])

# %% tags=["hide-input"]
figure, axes = plots.panels(
    1, 2, x="collision rate over the true one", y=[plots.FREQUENCY, plots.DAMPING]
)
bars = [
    both[1].frequency_fit_r_error_hz / free.units.energy_hz,
    both[1].damping_fit_r_error_per_s / free.units.rate_per_s,
]
for i, ax in enumerate(axes):
    ax.plot(factors, condensate[:, i], "C1o-", label="condensate, by the fit to R")
    ax.errorbar(1, condensate[3, i], bars[i], color="C1")
    ax.plot(factors, cloud[:, i], "C2s-.", label="cloud alone")
    ax.set_xscale("symlog", linthresh=0.1, linscale=0.5)
    ax.xaxis.set_major_formatter("{x:g}")
    ax.set_xlim(-0.03, 1500)
axes[0].axhline(
    np.sqrt(2), color="0.5", linestyle=":", linewidth=1, label=r"$\sqrt{2}$"
)
plots.shared_legend(figure)
alt = (
    "Against the collision rate, the cloud's frequency falls from 2 to the root of 2, "
    "with a maximum of its damping. The condensate's damping ends near zero."
)
chapter.show(figure, "real_gas", alt)
chapter.say(
    f"The condensate's damping is {condensate[0, 1]:.2f} without collisions, "
    f"{condensate[3, 1]:.2f} ± {bars[1]:.2f} at the true rate, and "
    f"{condensate[-1, 1]:.2f} at a thousand times that. The bars in the figure are the "
    "numerical error at the true rate."
)

# %% [markdown]
# The cloud does what our classical gas did. Its frequency falls from 2 to $\sqrt2$, and its damping has a maximum on
# the way. Nothing in the library was told about that limit: it follows from what the collisions conserve.
#
# At the true rate, JILA's cloud is still near the collisionless end. That may surprise you, since a quasiparticle with
# $E = k_BT$ collides almost once in a unit of time. But the cloud's deformation lies mostly in its outer atoms, which
# are fast and rarely collide. The slow ones, which the condensate feels most, are far from collisionless.
#
# At the other end, condensate and cloud move as one fluid. They have one frequency, nothing slips between them, and the
# damping fades away.
#
# ## What it means for an experiment
#
# The breathing mode is more sensitive. In a hot gas, [the drive reaches it through the cloud](response.py), which rings
# at the frequency 2. Without collisions that ringing never dies, so the fit finds little damping. Here is the line with
# and without them.

# %%
breathing = {
    label: sobplib.run(each, mode=(0, 0, 1), temperature_nk=hot_nk)
    for label, each in [("without collisions", free), ("with collisions", colliding)]
}

# %% tags=["hide-input"]
figure, ax = plots.panels(x=plots.FREQUENCY, y=r"$\gamma|R|$")
rows = []
for (label, results), style in zip(breathing.items(), ("C1-", "C4-."), strict=True):
    height = results.parameters.gamma * abs(results.spectra["r"][0])
    ax.plot(results.spectra["omega"], height, style, label=label)
    rate, bar = results["damping_fit_r_per_s"], results["damping_fit_r_error_per_s"]
    rows.append({"theory": label, "fit to R (1/s)": rate[0], "error": bar[0]})
ax.legend()
alt = "The line of the breathing mode. Collisions lower the cloud's sharp peak at 2."
chapter.show(figure, "breathing", alt)
chapter.table(rows, "breathing", digits=0)

# %% [markdown]
# The small wiggles of the new line are noise from the orbits. Its error is larger too, because the Boltzmann equation
# is solved with a finite number of means, and because the lowest modes of the cloud get no collisions.
#
# [Three experiments](experiments.py) sets both theories beside the measurements. For your own gas, give
# `collisions=True` to `sobplib.run` or `sobplib.compare`, or `-p collisions true` to a command. Without it, the library
# warns you where collisions may move a result by more than its error.
#
# ## Exercises
#
# **1.** Make the classical gas *breathe*: stretch it equally in both directions, and record
# $\langle x^2 + y^2\rangle$. How do collisions change the frequency and the damping?

# %% [markdown]
# <details class="sobp-solution"><summary>Show the solution</summary>
#
# They change nothing. In equation (1), the difference $\Pi$ becomes the sum $\langle p_x^2 + p_y^2\rangle$, which is
# twice the kinetic energy. Collisions conserve that, so the term with $\tau_c$ is missing, and the gas rings at 2 for
# ever. Our simulation has a trace of damping, because its pairs are near each other and not at one place. A trap that
# is not round mixes the sum with the differences, and then the breathing is really damped.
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
    f"{breath.damping_per_s:z.2f}. The quadrupole's is {-classical_mode(1.5).imag:.2f}."
)

# %% [markdown]
# **2.** Cool the gas to a half and a quarter of its temperature. How does the rate of a quasiparticle with $E = k_BT$
# change? A classical atom would collide in proportion to its speed, and so to $\sqrt T$.

# %% [markdown]
# <details class="sobp-solution"><summary>Show the solution</summary>
#
# For JILA the rate falls about in proportion to $T$, which is faster than the speed does. The other reason is that a
# colder cloud has fewer atoms to collide with. So the coldest gases are the nearest to collisionless.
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
# - Collisions take a gas from collisionless to hydrodynamic. Its own oscillation is damped most in between, when it
#   relaxes about once in a radian.
# - With a condensate there are two processes. One of them moves atoms into and out of the condensate, and so damps its
#   oscillation directly.
# - Slow quasiparticles collide much more often than fast ones, so one relaxation time is not enough.
# - Even JILA's small gas is not quite collisionless. Its hot breathing mode shows that most.
#
# ## Further reading
#
# - [The Boltzmann equation](../book/boltzmann.md) derives the method, and lists its tests, its errors and its limits.
# - As cited by [Morgan](../book/bibliography.md): the two processes are those of the kinetic theory of Zaremba, Nikuni
#   and Griffin, with which Jackson and Zaremba (2002) matched the JILA results.
#
# ## Check

# %% tags=["hide-input"]
sharp, blunt = (abs(results.spectra["r"]).max() for results in breathing.values())
ends = [abs(record[times > 9]).max() for record in records.values()]
fall = typical / cooler[0.25 * hot_nk]
chapter.check(
    [
        (
            "the classical gas is damped most at the middle rate",
            "it keeps " + ", ".join(f"{end:.0%}" for end in ends),
            ends[0] > 0.95 and ends[2] > 3 * ends[1],
        ),
        (
            "with many collisions it rings as equation (2) says",
            f"at {simulated:.2f}",
            abs(simulated - classical_mode(10).real) < 0.03,
        ),
        (
            "its breathing is hardly damped",
            f"a rate of {breath.damping_per_s:z.3f}",
            abs(breath.damping_per_s) < -classical_mode(1.5).imag / 20,
        ),
        (
            "fast quasiparticles collide less often than slow ones",
            f"{fast:.2f} and {typical:.2f}",
            fast < typical / 2,
        ),
        (
            "the rate falls about in proportion to the temperature",
            f"by {fall:.1f} for a quarter of it",
            3 < fall < 5,
        ),
        (
            "the real cloud goes from the frequency 2 to the root of 2",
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
            "collisions lower the peak of the hot breathing mode",
            f"by {1 - blunt / sharp:.0%}",
            blunt < 0.8 * sharp,
        ),
    ],
    source="this chapter says",
)
