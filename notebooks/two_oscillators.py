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
# # Two oscillators, and then many
#
# Why does an oscillator change its note, and fade, when it has company? And how can the note depend on the way that you
# push it? This book answers those questions for a Bose-Einstein condensate, a drop of atoms that all share one wave
# function, inside a cloud of warm, or thermal, atoms. Here we answer them for a toy that needs only NumPy. Four ideas
# come out of it: the **resolvent**, the **self-energy**, **damping** by a dense set of levels, and the **second
# drive**. You need the harmonic oscillator and Fermi's golden rule, and the [notation page](../book/notation.md) lists
# every symbol.
#
# Each chapter opens with a folded cell of parameters, which describe a gas in a trap. The defaults are those of an
# experiment at JILA, a laboratory in Colorado. Change one parameter, run the chapter again, and the figures follow. The
# text of the book describes this default gas, and a gas with other parameters may behave differently.
#
# **On a first reading**, take the sections in order, and skip the short test that is marked optional.

# %% mystnb={"code_prompt_hide": "Hide", "code_prompt_show": "Show the parameters"} tags=["parameters", "hide-input"]
theory = "paper"  # no collisions, the paper's sums and its scattering length
species = "Rb87"
mass_u = None
a_bohr = None
nu_r_hz = 129
nu_z_hz = 365
n0 = 6000
resolution = "quick"
output_dir = None

# %% [markdown]
# The next cell sets the chapter up. `chapter` prints and draws, and `calculation` can compute anything about the gas.
# The cell reports the parameter `resolution`, which chooses numerical settings that play no part in the toy.

# %%
import numpy as np

from sobplib import plots
from sobplib.chapter import Chapter

chapter = Chapter("two_oscillators", globals())
calculation = chapter.calculation

# %% [markdown]
# We borrow just two numbers from the gas. One is the frequency $\epsilon$ at which the condensate breathes in and out.
# The other is the instrumental width $\gamma$, which we explain below. Frequencies are in units of
# $\omega_r$, the radial frequency of the trap, and the time $\tau$ is in $1/\omega_r$. We put $\hbar = 1$, so an energy
# and a frequency are the same thing.

# %%
epsilon = calculation.find_mode("radial_breathing").energy
gamma = calculation.parameters.gamma
chapter.say(
    f"The oscillator has ε = {epsilon:.3f}. The instrumental width is γ = {gamma:.3f}."
)

# %% [markdown]
# ## One oscillator
#
# A unit mass on a spring, pushed by a force $-f(\tau)$, obeys $\ddot x = -\epsilon^2x - f$. Its position and velocity
# fit into one **complex amplitude**,
#
# $$
# b = \frac{\epsilon x + i\dot x}{\sqrt{2\epsilon}} .
# $$
#
# In quantum mechanics $b$ is the mean of the lowering operator, and $|b|^2$ counts the quanta of the motion.
# Differentiate it once, and Newton's law becomes $i\dot b = \epsilon b + f/\sqrt{2\epsilon}$. With no force,
# $b \propto e^{-i\epsilon\tau}$. It turns like the hand of a clock, and its real part is the swinging position.
#
# A force $f = f_0\cos\omega\tau$ is the sum $\tfrac12f_0(e^{-i\omega\tau} + e^{+i\omega\tau})$. Only the first term
# turns the same way as $b$ and can keep step with it, so we drop the second. With $P = f_0/(2\sqrt{2\epsilon})$ for the
# strength of this **drive**,
#
# $$
# i\dot b = \epsilon b + Pe^{-i\omega\tau} . \tag{1}
# $$
#
# Try a motion that follows the drive, $b\,e^{-i\omega\tau}$ with a constant $b$. Then $i\dot b$ turns into $\omega b$,
# and $b = P/(\omega - \epsilon)$.
#
# ### What $i\gamma$ is
#
# That answer is infinite at $\omega = \epsilon$, because a drive that has pushed in step for ever has built up an
# endless swing. No experiment lasts for ever. So let the drive grow from nothing as $e^{\gamma\tau}$, which means that
# it has in effect been on for a time $1/\gamma$. Since $e^{\gamma\tau}e^{-i\omega\tau} = e^{-i(\omega + i\gamma)\tau}$,
# all that changes is that $\omega$ becomes the complex number $z = \omega + i\gamma$:
#
# $$
# b = PF, \qquad F = \frac1{z - \epsilon} . \tag{2}
# $$
#
# The response to a drive of unit strength is called a **resolvent**, or a Green's function. We call the graph of its
# size against $\omega$ the **line**.

# %%
omega = np.linspace(epsilon - 0.5, epsilon + 0.5, 2001)
z = omega + 1j * gamma
F = 1 / (z - epsilon)

# %% tags=["hide-input"]
figure, (left, right) = plots.panels(
    1, 2, x=plots.FREQUENCY, y=[r"size $\gamma\,|F|$", r"phase of $F$, in $\pi$"]
)
left.plot(omega, gamma * abs(F), **plots.LINES["F"])
right.plot(omega, np.angle(F) / np.pi, **plots.LINES["F"])
for ax in (left, right):
    ax.axvspan(epsilon - gamma, epsilon + gamma, color="0.9", zorder=0)
chapter.show(
    figure,
    "resolvent",
    "The size of F has one peak, at the oscillator's frequency. "
    "Its phase turns by π across that peak.",
)

# %% [markdown]
# The line peaks at $\epsilon$, with the height $1/\gamma$. At the edges of the grey band, $\epsilon \pm \gamma$, it has
# fallen by $\sqrt2$, so we say that its width is $\gamma$. Across the peak $F$ changes sign: a slow drive and a fast
# one move the oscillator in opposite directions.
#
# **The width $\gamma$ is not damping.** Our oscillator has no friction, and would ring for ever. Its line is wide only
# because, in a time $1/\gamma$, nobody can tell apart two frequencies that are closer than $\gamma$. This width belongs
# to the measurement, so we call $\gamma$ the **instrumental width**. (Morgan's paper, which this book rebuilds, calls
# it the experimental resolution.) Its default value is one over the duration of JILA's experiment, from the start of
# the shaking to the end of the observation.
#
# There is a second way to read equation (2). Kick the oscillator, so that $b = 1$ at $\tau = 0$, and record how it
# rings. Then take the Fourier transform of the record, faded out over a time $1/\gamma$:
#
# $$
# F = -i\int_0^\infty b(\tau)\,e^{i\omega\tau}e^{-\gamma\tau}\,d\tau . \tag{3}
# $$
#
# Put in $b = e^{-i\epsilon\tau}$, and you get equation (2) back. So the line and the ringing hold the same information.
#
# ## A partner
#
# Tie our oscillator to a second one, with the amplitude $a$ and the frequency $\omega_1$. The partner pushes in
# proportion to its position, $a + a^*$, and to a **coupling** $h$. As with the drive, $a^*$ turns the wrong way, so we
# drop it. The push back on the partner is $hb$ in the same way. When both follow the drive, which acts on the first
# alone, equation (1) becomes a pair:
#
# $$
# \begin{aligned}
# zb &= \epsilon b + ha + P, \cr
# za &= \omega_1a + hb .
# \end{aligned} \tag{4}
# $$
#
# We only watch $b$, so let us get rid of $a$. The second line gives $a = hb/(z - \omega_1)$: the partner is a driven
# oscillator too, and its drive is $hb$. Put that into the first line, and solve for $b$:
#
# $$
# b = PG, \qquad G = \frac1{z - \epsilon - \Sigma}, \tag{5}
# $$
#
# $$
# \Sigma = \frac{h^2}{z - \omega_1} . \tag{6}
# $$
#
# The new resolvent $G$ is the old one with $\epsilon + \Sigma$ in place of $\epsilon$. All that is left of the partner
# is $\Sigma$, the **self-energy**. It is the oscillator's push on itself, by way of its partner. Read equation (6) as a
# round trip: one $h$ to shake the partner, $1/(z - \omega_1)$ for how well the partner responds, and one $h$ for the
# push back. Unlike a true energy, it depends on the frequency of the drive.

# %%
partner, h = epsilon + 0.2, 0.12
sigma = h**2 / (z - partner)
G = 1 / (z - epsilon - sigma)

# %% [markdown]
# We can check where $G$ should peak. Without the drive, equation (4) is the eigenvalue problem of a 2 by 2 matrix. Its
# eigenvalues are the frequencies of the **normal modes**, the two motions in which both oscillators keep one rhythm.

# %%
levels, shapes = np.linalg.eigh([[epsilon, h], [h, partner]])
chapter.say(
    f"Apart, the two ring at {epsilon:.3f} and {partner:.3f}. "
    f"Coupled, they ring at {levels[0]:.3f} and {levels[1]:.3f}."
)

# %% tags=["hide-input"]
pair_peak = omega[abs(G).argmax()]
figure, (left, right) = plots.panels(
    1, 2, x=plots.FREQUENCY, y=[r"$\gamma\,\times$ size", r"$\Sigma/\hbar\omega_r$"]
)
left.plot(omega, gamma * abs(G), label="$G$: coupled", **plots.LINES["G"])
left.plot(omega, gamma * abs(F), label="$F$: alone", **plots.LINES["F"])
left.plot(levels, [0, 0], "k^", label="normal modes")
right.plot(omega, sigma.real, "-", color="black", label=r"Re $\Sigma$")
right.plot(omega, sigma.imag, "-.", color="C4", label=r"Im $\Sigma$")
right.axhline(0, color="0.7", linewidth=0.7, linestyle="-")
for ax in (left, right):
    ax.axvline(partner, color="0.7", linewidth=1, linestyle="-", label=r"$\omega_1$")
    ax.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=2)
chapter.show(
    figure,
    "partner",
    "With a partner the line has two peaks, pushed apart. The real part of the "
    "self-energy is negative below the partner's frequency and positive above it.",
)

# %% [markdown]
# The two frequencies have moved apart. This is **level repulsion**, and the right panel shows its cause: below the
# partner's frequency the real part of $\Sigma$ is negative. So a partner above pushes the line down, and a partner
# below would push it up. For a weak coupling the shift is $h^2/(\epsilon - \omega_1)$, which you know from second-order
# perturbation theory.
#
# Here are the two normal modes. With our positive $h$, the oscillators move against each other in the lower one, and
# together in the upper one. Remember that, for the end of the chapter.

# %% tags=["hide-input"]
figure, axes = plots.panels(1, 2, x="displacement, in arbitrary units")
figure.set_figheight(2.2)
bobs = []
for ax, level, name in zip(axes, levels, ["lower", "upper"], strict=True):
    ax.axvline(0, color="0.7", linewidth=0.7)
    (own,) = ax.plot([0, 0], [1, 1], "o-", markersize=16, markevery=[1])
    (other,) = ax.plot([0, 0], [0, 0], "s-", markersize=16, markevery=[1])
    ax.set(xlim=(-1.2, 1.2), ylim=(-0.6, 1.6), title=f"{name} mode, at {level:.3f}")
    ax.set_yticks([1, 0], ["oscillator", "partner"])
    bobs.append((own, other))


def swing(fraction):
    for pair, shape in zip(bobs, (shapes * np.sign(shapes[0])).T, strict=True):
        for bob, reach in zip(pair, shape, strict=True):
            bob.set_xdata([0, reach * np.cos(2 * np.pi * fraction)])


chapter.animate(
    figure,
    swing,
    "normal_modes",
    "In the lower normal mode the oscillator and its partner swing in opposite "
    "directions. In the upper one they swing together.",
)

# %% [markdown]
# ## Many partners
#
# Now give the oscillator many partners, numbered by $k$, each with its own frequency $\omega_k$ and coupling $h_k$.
# They are tied to the oscillator and not to each other. So we can get rid of each as before, and their round trips
# simply add. Equation (5) still holds, with
#
# $$
# \Sigma = \sum_k\frac{h_k^2}{z - \omega_k} . \tag{7}
# $$


# %%
def self_energy(z, partners, h):
    total = 0 * z
    for partner in partners:
        total += h**2 / (z - partner)
    return total


# %% [markdown]
# Something new happens when the partners lie close together. Look at the imaginary part of one term:
#
# $$
# \mathrm{Im}\,\frac1{z - \omega_k} = -\frac{\gamma}{(\omega - \omega_k)^2 + \gamma^2} .
# $$
#
# As a function of $\omega_k$ this is a dip of width $\gamma$ and area $\pi$. It picks out the partners that are in tune
# with the drive. Let there be $\rho$ partners in a unit of frequency, all with the same $h$. If several fit within the
# dip, the sum becomes $\rho\int d\omega_k$, and $\gamma$ drops out:
#
# $$
# \Gamma = -\mathrm{Im}\,\Sigma = \pi h^2\rho . \tag{8}
# $$
#
# The oscillator now behaves as if its frequency were $\epsilon + \mathrm{Re}\,\Sigma - i\Gamma$. The real part of
# $\Sigma$ **shifts** the line. The imaginary part **broadens** it, from $\gamma$ to $\gamma + \Gamma$, and makes the
# ringing fade as $e^{-\Gamma\tau}$. So $\Gamma$ is a true **damping rate**. The number of quanta, $|b|^2$, falls at the
# rate $2\Gamma = 2\pi h^2\rho$, and that is Fermi's golden rule.
#
# We try two sets of partners, spread evenly over $\epsilon \pm 1$. One is dense and one is sparse, and we choose their
# couplings so that equation (8) promises the same $\Gamma$ for both.

# %%
Gamma = 0.04
dense = epsilon + np.linspace(-1, 1, 201)  # 0.01 apart, so rho = 100
sparse = epsilon + np.linspace(-1, 1, 11)  # 0.2 apart, so rho = 5
h_dense = np.sqrt(Gamma / (np.pi * 100))
h_sparse = np.sqrt(Gamma / (np.pi * 5))

# %% [markdown]
# Can a set of frictionless springs really damp anything? Let us not trust the argument, and follow the motion itself.
# Collect $b$ and all the $a_k$ in one vector $\psi$. In equation (4), $z$ stood for $i\,d/d\tau$. So with no drive they
# obey $i\dot\psi = H\psi$, where the matrix $H$ has the frequencies on its diagonal and the couplings in its first row
# and column. That is Schrödinger's equation, so we solve it in the usual way: expand the start in eigenvectors, and let
# each turn at its own frequency. The start is $\psi = (1, 0, 0, \dots)$, so its overlap with each eigenvector is that
# vector's first entry, `vectors[0]`.


# %%
def ring(partners, h, times):
    """Return the amplitudes [time, oscillator], from b = 1 and partners at rest."""
    matrix = np.diag([epsilon, *partners])
    matrix[0, 1:] = matrix[1:, 0] = h
    frequencies, vectors = np.linalg.eigh(matrix)
    turned = vectors[0] * np.exp(-1j * np.outer(times, frequencies))
    return turned @ vectors.T


# %%
times = np.linspace(0, 80, 801)
amplitudes = ring(dense, h_dense, times)
b_dense = amplitudes[:, 0]
b_sparse = ring(sparse, h_sparse, times)[:, 0]

# %% tags=["hide-input"]
TIME = r"time $\omega_r\tau$"
figure, (left, right) = plots.panels(
    1,
    2,
    x=[plots.FREQUENCY, TIME],
    y=[r"$-\mathrm{Im}\,\Sigma/\hbar\omega_r$", "size of the amplitude, $|b|$"],
)
left.plot(omega, -self_energy(z, dense, h_dense).imag, label="dense partners")
left.plot(omega, -self_energy(z, sparse, h_sparse).imag, label="sparse partners")
left.axhline(Gamma, color="black", linestyle=":", label="golden rule")
left.set_ylim(bottom=0)
right.plot(times, abs(b_dense))
right.plot(times, abs(b_sparse))
right.plot(times, np.exp(-Gamma * times), color="black", linestyle=":")
plots.shared_legend(figure)
chapter.show(
    figure,
    "damping",
    "Dense partners give a flat imaginary self-energy and an exponential decay. "
    "Sparse ones give a comb, and an amplitude that comes back.",
)

fitted_rate = -np.polyfit(times, np.log(abs(b_dense)), 1)[0]
sigma_rate = -self_energy(epsilon + 1j * gamma, dense, h_dense).imag
revival = abs(b_sparse[times > 40]).max()
chapter.say(
    f"The golden rule gives Γ = {Gamma:.4f}. For the dense partners, −Im Σ is "
    f"{sigma_rate:.4f}, and the motion itself fades at the rate {fitted_rate:.4f}. "
    f"With the sparse ones, |b| climbs back to {revival:.2f}."
)

# %% [markdown]
# The three rates agree to a few per cent. They differ a little because equation (8) assumes a band of partners with no
# ends. With sparse partners the oscillator fades at first, but then its motion returns. So whether we see damping
# depends on how long we watch. **It is damping if the partners lie closer together than the instrumental width
# $\gamma$.**
#
# Where does the motion go? Nothing is lost, for $|b|^2 + \sum_k|a_k|^2$ stays 1. At first all the partners take some,
# but only those that are in tune go on gaining. Each of those turns at a slightly different rate, so they drift out of
# step, and their pushes back cancel.

# %% tags=["hide-input"]
quanta = abs(amplitudes) ** 2
figure, (left, right) = plots.panels(
    1,
    2,
    x=[TIME, r"partner's frequency $\omega_k/\omega_r$"],
    y=["position of the oscillator, Re $b$", "quanta in each partner, $|a_k|^2$"],
)
figure.set_figheight(3)
left.plot(times, b_dense.real, color="0.8", linewidth=0.8)
(trace,) = left.plot([], [], "o-", color="C0", linewidth=1, markevery=[-1])
bars = right.stairs(
    quanta[0, 1:], np.append(dense, dense[-1] + 0.01) - 0.005, fill=True
)
right.set(xlim=(omega[0], omega[-1]), ylim=(0, 1.05 * quanta[:, 1:].max()))


def drain(fraction):
    now = int((0.1 + 0.9 * fraction) * len(times))
    trace.set_data(times[:now], b_dense.real[:now])
    bars.set_data(quanta[now - 1, 1:])


chapter.animate(
    figure,
    drain,
    "draining",
    "As the oscillator's swing dies away, the partners near its frequency fill up.",
)

# %% [markdown]
# In the gas, a partner will be a thermal atom that can jump from one level of the trap to another, and $\omega_k$ the
# difference of the two energies. This loss of motion to the atoms that are in tune is called **Landau damping**.
#
# ### The line from the ringing (optional)
#
# One more test ties the line and the ringing together. Equation (3) holds for any linear system, so the transform of
# the ringing should be the $G$ of equations (5) and (7). We take the sparse partners, whose line is far from simple.

# %%
long_times = np.linspace(0, 12 / gamma, 6001)
record = ring(sparse, h_sparse, long_times)[:, 0]
some_z = z[::20]
waves = np.exp(1j * np.outer(some_z, long_times))
from_motion = -1j * np.trapezoid(waves * record, long_times)
from_sigma = 1 / (some_z - epsilon - self_energy(some_z, sparse, h_sparse))
mismatch = abs(from_motion / from_sigma - 1).max()
chapter.say(f"The two ways to G differ by at most {mismatch:.0e} of its size.")

# %% [markdown]
# ## A drive that also pushes the partners
#
# So far the drive has touched our oscillator alone. But an experimenter shakes the whole trap, with everything in it.
# So let partner $k$ feel the drive as well, with a strength $P_k$:
#
# $$
# \begin{aligned}
# zb &= \epsilon b + \sum_kh_ka_k + P, \cr
# za_k &= \omega_ka_k + h_kb + P_k .
# \end{aligned}
# $$
#
# The partner's amplitude is now $a_k = (h_kb + P_k)/(z - \omega_k)$. Put it into the first line. The part with $b$
# gives the same self-energy as before. The part with $P_k$ is new, and adds to the drive:
#
# $$
# \Delta P = \sum_k\frac{h_kP_k}{z - \omega_k} . \tag{9}
# $$
#
# This **second drive** is a one-way trip: the drive shakes a partner, and the partner shakes the oscillator. The
# amplitude is $b = (P + \Delta P)\,G$. We write it as $b = PR$, with a third resolvent,
#
# $$
# R = G\left(1 + \frac{\Delta P}P\right). \tag{10}
# $$
#
# $G$ belongs to the system alone, while $R$ also depends on how we push.


# %%
def resolvents(z, partners, h, push):
    """Return G and R, for partners that each feel `push` times the drive P."""
    sigma = self_energy(z, partners, h)
    second_drive = sigma * push / h  # equation (9) over P, for equal partners
    G = 1 / (z - epsilon - sigma)
    return G, G * (1 + second_drive)


# %% [markdown]
# ## The JILA puzzle in miniature
#
# At JILA a condensate was made to breathe, in a cloud of thermal atoms that grew as the gas was warmed. Several
# theories said that the frequency should fall. In the experiment it jumped up, towards $2\omega_r$.
#
# That number is a clue. An atom that swings freely in the trap, as $x = \cos\tau$, is far from the centre twice in each
# period. So a cloud of such atoms breathes at the frequency 2. Let our toy cloud be a narrow band of partners around 2,
# and let "warmer" mean more of them. Thermal atoms spend most of their time outside the condensate, so each partner
# gets a weak coupling $h$. But a tighter trap squeezes the cloud just as it does the condensate, so the partner's
# `push`, $P_k/P$, is positive and not small.
#
# **These numbers, and the positive sign of $h$, are chosen to show the effect.** To compute them is the work of the
# book.

# %%
h_cloud, push = 0.004, 0.25
counts = np.arange(0, 401, 10)
lines = {}
for count in counts:
    cloud = np.linspace(1.95, 2.05, count)
    lines[count] = resolvents(z, cloud, h_cloud, push)

# %% [markdown]
# For each size of the cloud, we note the frequency at which each line is highest.

# %%
peaks_G, peaks_R = [], []
for G, R in lines.values():
    peaks_G.append(omega[abs(G).argmax()])
    peaks_R.append(omega[abs(R).argmax()])

# %% tags=["hide-input"]
LABELS = {"G": "$G$: partners not driven", "R": "$R$: partners driven"}
figure, axes = plots.panels(
    1, 3, x=plots.FREQUENCY, y=[r"$\gamma\,\times$ size", "", ""]
)
figure.set_figheight(2.9)
highest = gamma * max(abs(F).max(), abs(lines[400][1]).max())
for ax, count in zip(axes, [0, 100, 400], strict=True):
    ax.axvspan(1.95, 2.05, color="0.9", label="the partners")
    for name, line in zip("GR", lines[count], strict=True):
        ax.plot(omega, gamma * abs(line), label=LABELS[name], **plots.LINES[name])
    ax.set(title=f"{count} partners", ylim=(0, 1.05 * highest))
plots.shared_legend(figure)
chapter.show(
    figure,
    "lines",
    "The lines of G and R, for three sizes of the toy cloud. With no partners they "
    "coincide. As the cloud grows, R gains a second peak at the partners' frequency.",
)

figure, ax = plots.panels(x="number of partners", y=r"highest peak, $\omega/\omega_r$")
ax.axhspan(1.95, 2.05, color="0.9", label="the partners")
for name, peaks, marker in [("G", peaks_G, "D"), ("R", peaks_R, "o")]:
    style = plots.LINES[name] | {"linestyle": "none", "markersize": 4}
    ax.plot(counts, peaks, marker=marker, label=LABELS[name], **style)
ax.axhline(epsilon, linewidth=1, label=r"$\epsilon$", **plots.LINES["F"])
plots.shared_legend(figure)
chapter.show(
    figure,
    "puzzle",
    "The frequency of the highest peak, against the number of partners. For the "
    "default gas the peak of G falls steadily, and the peak of R jumps up to 2.",
)

steps = np.diff(peaks_R)
leap = abs(steps).argmax()
jumps = abs(steps[leap]) > 2 * gamma
chapter.say(
    f"As the cloud grows, the peak of G {'falls' if peaks_G[-1] < epsilon else 'rises'}"
    f" from {peaks_G[0]:.3f} to {peaks_G[-1]:.3f}. "
    + (
        f"The peak of R jumps from {peaks_R[leap]:.3f} to {peaks_R[leap + 1]:.3f} at "
        f"{counts[leap + 1]} partners, and ends at {peaks_R[-1]:.3f}."
        if jumps
        else f"The peak of R goes to {peaks_R[-1]:.3f} without a jump, because this "
        "oscillator does not lie a little below its partners."
    )
)

# %% [markdown]
# The oscillator lies a little below its partners, and the puzzle is all there.
#
# - The peak of $G$ moves down. In the toy that is level repulsion, from the partners above.
# - $R$ grows a second peak at the partners' frequency, where the second drive is resonant. Once that peak is the
#   higher one, the frequency of the strongest response jumps.
#
# Recall the two normal modes. A drive that pushes the oscillator and its partners the same way suits the upper mode, in
# which they move together. It works against the lower one: below the partners, $\Delta P$ opposes $P$, and with many
# partners it even outweighs $P$. So no frequency of the system has jumped. **The drive has changed which of two motions
# it excites most.**
#
# ### Where the toy misleads
#
# The toy has the right reason for the jump of $R$, but not for the fall of $G$. We put all its partners just above the
# oscillator. The real gas has partners on both sides of the mode, and its cloud also pushes the mode up merely by being
# there. The real fall is the small remainder of all these shifts, and it needs a great many partners far above the
# mode, as we will see [when we add them all up](landau_beliaev.py#why-heat-lowers-the-frequency).
#
# ## Exercises
#
# **1.** For one partner, the peaks of $G$ lie where $\omega - \epsilon - \Sigma = 0$, with $\gamma$ left out. Solve
# this for $\omega$, and compare with `levels`. How good is the second-order shift $h^2/(\epsilon - \omega_1)$?

# %% [markdown]
# <details class="sobp-solution"><summary>Show the solution</summary>
#
# With equation (6) the condition is $(\omega - \epsilon)(\omega - \omega_1) = h^2$. This quadratic is also the
# characteristic equation of the 2 by 2 matrix, so its roots are the normal modes:
#
# $$
# \omega = \frac{\epsilon + \omega_1}2 \pm \sqrt{\frac{(\epsilon - \omega_1)^2}4 + h^2} .
# $$
#
# Second-order perturbation theory takes $\Sigma$ at the old frequency $\epsilon$, and not at the new one. The new one
# is further from the partner, so the true shift is smaller.
#
# </details>

# %% mystnb={"code_prompt_hide": "Hide", "code_prompt_show": "Show the computation"} tags=["hide-cell"]
middle, split = (epsilon + partner) / 2, np.hypot((epsilon - partner) / 2, h)
chapter.say(
    f"The roots are {middle - split:.3f} and {middle + split:.3f}. The lower one has "
    f"moved by {middle - split - epsilon:.3f}, where second order gives "
    f"{h**2 / (epsilon - partner):.3f}."
)

# %% [markdown]
# **2.** The dense partners have no friction either, so their motion must come back too. When? Predict the time, and
# test it with `ring`.

# %% [markdown]
# <details class="sobp-solution"><summary>Show the solution</summary>
#
# Neighbouring partners differ in frequency by $1/\rho$. After a time $2\pi\rho$ each has gained one full turn on its
# neighbour, so all are in step again and push the oscillator together. An experiment that ends long before that sees
# pure damping. This is the condition $1/\rho \ll \gamma$ again, told in time.
#
# </details>

# %% mystnb={"code_prompt_hide": "Hide", "code_prompt_show": "Show the computation"} tags=["hide-cell"]
late = np.linspace(300, 800, 1001)
echo = late[np.argmax(abs(ring(dense, h_dense, late)[:, 0]) > 0.05)]
chapter.say(
    f"2πρ = {2 * np.pi * 100:.0f}, and |b| passes 0.05 again at τ = {echo:.0f}."
)

# %% [markdown]
# **3.** An experimenter aims the drive at the condensate, so that the cloud feels less of it. What happens to the jump?
# Lower `push` in `resolvents`, with 400 partners.

# %% [markdown]
# <details class="sobp-solution"><summary>Show the solution</summary>
#
# The self-energy does not contain the drive, so $G$ stays as it is. The second drive is proportional to the push. As
# that goes to zero, equation (10) turns $R$ into $G$, and the highest peak goes back to that of $G$. So the same gas
# can show two different frequencies, depending on how it is shaken. [A later chapter](probe.py) tries this on the real
# gas.
#
# </details>

# %% mystnb={"code_prompt_hide": "Hide", "code_prompt_show": "Show the computation"} tags=["hide-cell"]
for weaker in [0.25, 0.1, 0.03, 0]:
    G, R = resolvents(z, np.linspace(1.95, 2.05, 400), h_cloud, weaker)
    chapter.say(f"With a push of {weaker}, R peaks at {omega[abs(R).argmax()]:.3f}.")

# %% [markdown]
# ## What we learnt
#
# - A resolvent is the response to a drive of unit strength. Alone, an oscillator has
#   $F = 1/(\omega + i\gamma - \epsilon)$, where $\gamma$ is the instrumental width and not a damping.
# - Partners that we do not watch leave behind a self-energy $\Sigma$, which turns $F$ into $G$. Its real part shifts
#   the line, away from the partners.
# - If many partners are in tune, the imaginary part of $\Sigma$ damps the motion, at the rate of the golden rule.
# - A drive that also pushes the partners adds a second drive $\Delta P$, which turns $G$ into $R$. The highest peak of
#   $R$ can lie at the partners' frequency, while that of $G$ moves the other way.
#
# ## Further reading
#
# - [The next chapter](theory.py) states the real puzzle, and says what plays each part of the toy.
# - Section II C of [Morgan's paper](../book/bibliography.md) defines $F$, $G$ and $R$ for the gas.
# - [The dynamic terms](../book/derivation.md#the-dynamic-terms) are equations (7) and (9) with the true couplings.
# - The toy needs no library. For the real gas, `sobplib/response/resolvent.py` computes equations (5)
#   and (10).
#
# ## Check

# %% tags=["hide-input"]
lost = abs(quanta.sum(axis=1) - 1).max()
in_tune = quanta[-1, 1:][abs(dense - epsilon) < 4 * Gamma].sum()
chapter.check(
    [
        (
            "G peaks at the lower normal mode, below ε",
            f"{pair_peak:.3f} and {levels[0]:.3f}",
            abs(pair_peak - levels[0]) < gamma / 10 and levels[0] < epsilon,
        ),
        (
            "the pair moves together in the upper mode only",
            f"a/b = {shapes[1, 0] / shapes[0, 0]:.2f} and "
            f"{shapes[1, 1] / shapes[0, 1]:.2f}",
            shapes[:, 0].prod() < 0 < shapes[:, 1].prod(),
        ),
        (
            "dense partners damp the motion at the golden rule's rate, to 5%",
            f"{fitted_rate:.4f} and {sigma_rate:.4f}, against {Gamma:.4f}",
            max(abs(fitted_rate / Gamma - 1), abs(sigma_rate / Gamma - 1)) < 0.05,
        ),
        ("sparse partners give the motion back", f"{revival:.2f}", revival > 0.5),
        (
            "no quanta are lost, and most go to partners within 4Γ",
            f"{lost:.0e} lost, {in_tune:.2f} within",
            lost < 1e-10 and in_tune > 0.5,
        ),
        ("G is the transform of the ringing", f"to {mismatch:.0e}", mismatch < 1e-3),
        (
            "the peak of G falls as the cloud grows",
            f"{peaks_G[0]:.3f} to {peaks_G[-1]:.3f}",
            peaks_G[-1] < peaks_G[0] and np.diff(peaks_G).max() <= 0,
        ),
        (
            "the peak of R jumps up to the partners",
            f"{peaks_R[leap]:.3f} to {peaks_R[leap + 1]:.3f}",
            jumps and peaks_R[leap] < 1.95 < peaks_R[leap + 1] < 2.05,
        ),
    ],
    source="the toy should show",
)
