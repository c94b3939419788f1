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
# # The simplest case: a uniform gas
#
# Take the trap away, and let the gas fill all space evenly. Every mode is then a plane wave, and every sum over modes
# is an integral. So we can watch [the whole theory](theory.py) at work in a fraction of a second, and test it against
# three exact results.
#
# **On a first reading**, look at the two figures, and skip the exercises.

# %% mystnb={"code_prompt_hide": "Hide", "code_prompt_show": "Show the parameters"} tags=["parameters", "hide-input"]
theory = "paper"
species = "Rb87"
a_bohr = None
density_per_um3 = 200  # all atoms; about that at the centre of a trapped gas
wavelength_um = 20
temperature_nk = 200
resolution = "quick"
output_dir = None

# %%
import numpy as np

import sobplib
from sobplib import plots
from sobplib.chapter import Chapter

chapter = Chapter("uniform_gas", globals())

# %% [markdown]
# ## Sound in a condensate
#
# We set $\hbar = M = 1$. Two atoms interact with the strength $U_0 = 4\pi a$, where $a$ is their scattering length. A
# condensate of the density $n_0$ then gives each atom the **mean field** $\Lambda = U_0n_0$. In Bogoliubov's theory, a
# wave with the wave number $q$ has the energy
#
# $$
# \epsilon = q\sqrt{q^2/4 + \Lambda} . \tag{1}
# $$
#
# A short wave is a free atom, with $\epsilon = q^2/2$. A long wave is sound, with the speed $c = \sqrt\Lambda$, and its
# quantum is a **phonon**. The energy of a phonon vanishes with $q$, and we say that the spectrum is **gapless**. It has
# to be: a very long wave only turns the condensate's phase by nearly the same angle everywhere, and that costs no
# energy.
#
# From here on $\Lambda$ is our unit of energy. The library's `Medium` is a uniform gas with a coupling, a mean field
# and a temperature.

# %%
u_0 = 1e-3  # so n_0 = 1/u_0
dilute = np.sqrt((u_0 / (4 * np.pi)) ** 3 / u_0)  # the root of n_0 a^3


def shifts(q, kt):
    """Return the two parts of the self-energy, in units of the root of n_0 a^3."""
    medium = sobplib.Medium(u_0, mean_field=1.0, kt=kt)
    return np.array(sobplib.uniform_self_energy(medium, q)) / dilute


def epsilon(q):
    return q * np.sqrt(q**2 / 4 + 1)


# %% [markdown]
# ## Two shifts that cancel
#
# The thermal cloud changes the wave's energy by the self-energy $\Sigma$, which has two parts. The **static** part is
# the push of a cloud at rest. With $N$ quasiparticles in a mode of the energy $E$, it is
#
# $$
# \Sigma_\text{static} = U_0\Lambda\,\frac{2\epsilon}{q^2}
# \left[\int\frac{d^3p}{(2\pi)^3}\frac NE - \frac{\sqrt\Lambda}{\pi^2}\right] . \tag{2}
# $$
#
# The bracket does not depend on the wave, and $2\epsilon/q^2$ tends to $2c/q$. So a cloud at rest would shift a long
# wave without bound, and the spectrum would not be gapless.
#
# But the cloud is not at rest. The wave moves it, and the moving cloud pushes back. That is the **dynamic** part. It
# sums over **Landau processes**, in which a quasiparticle of the cloud absorbs the phonon, and **Beliaev processes**,
# in which the phonon splits into two. We compute both parts for a gas with $k_BT = 3\Lambda$.

# %%
q = np.geomspace(0.03, 3, 40)
static, dynamic = np.transpose([shifts(each, kt=3.0) for each in q])
total = static + dynamic

# %% tags=["hide-input"]
unit = r"\sqrt{n_0a^3}"
labels = [rf"shift/$\Lambda{unit}$", rf"$\Sigma/\epsilon{unit}$"]
figure, (left, right) = plots.panels(1, 2, x=r"$q/\sqrt{\Lambda}$", y=labels)
left.semilogx(q, static.real, label="static", **plots.LINES["static"])
left.semilogx(q, dynamic.real, label="dynamic", **plots.LINES["G"])
left.semilogx(q, total.real, "k-", label="their sum")
right.semilogx(q, total.real / epsilon(q), "k-", label="shift")
right.semilogx(q, -total.imag / epsilon(q), "k:", label="damping")
left.legend()
right.legend()
alt = "Two shifts grow with opposite signs for long waves. Their sum stays small."
chapter.show(figure, "cancellation", alt)
chapter.say(
    f"For the longest wave the static shift is {static[0].real:.2f}, the dynamic one "
    f"is {dynamic[0].real:.2f}, and their sum is {total[0].real:.2f}."
)

# %% [markdown]
# On the left, the dynamic part grows as $1/q$ too, with the opposite sign. On the right we divide their sum by
# $\epsilon$, and it tends to a constant. So the cloud only changes the speed of sound and damps it, and the spectrum
# stays gapless. A theory needs the moving cloud for that. The same two parts nearly cancel
# [in a trap](landau_beliaev.py), where what remains is the shift that an experiment sees.
#
# ## Three exact limits
#
# Three results for a long wave were known well before the paper, and the theory must reproduce them.
#
# At $T = 0$, the energy of Lee, Huang and Yang makes the gas a little stiffer. A phonon can still split into two, at
# the rate that Beliaev found:
#
# $$
# \frac{\mathrm{Re}\,\Sigma}\epsilon = \frac{28}{3\sqrt\pi}\sqrt{n_0a^3}, \qquad
# -\mathrm{Im}\,\Sigma = \frac{3q^5}{640\pi n_0} . \tag{3}
# $$
#
# In a gas with $k_BT \gg \Lambda$, Landau processes damp it at the rate of Szépfalusy and Kondor:
#
# $$
# -\mathrm{Im}\,\Sigma = \frac{3\pi}8\,k_BTaq . \tag{4}
# $$

# %%
long = 0.01
cold, hot = (shifts(long, kt).sum() * dilute for kt in (0.0, 1000.0))
ratios = {
    "Lee, Huang and Yang": cold.real / (28 / (3 * np.pi**0.5) * dilute * epsilon(long)),
    "Beliaev": -cold.imag / (3 * long**5 * u_0 / (640 * np.pi)),
    "Szépfalusy and Kondor": -hot.imag / (3 / 32 * 1000 * u_0 * long),
}

# %% tags=["hide-input"]
chapter.table({"limit": ratios.keys(), "ours over exact": ratios.values()}, "limits", 4)
kt = np.linspace(0, 8, 33)
warm = np.array([shifts(long, each).sum() for each in kt]) / epsilon(long)
labels = [rf"shift/$\epsilon{unit}$", rf"damping/$\epsilon{unit}$"]
figure, (left, right) = plots.panels(1, 2, x=r"$k_BT/\Lambda$", y=labels)
left.plot(kt, warm.real, "k-")
left.plot(0, 28 / (3 * np.pi**0.5), "o", label="equation (3)", clip_on=False)
left.axhline(0, color="0.7", linewidth=0.8, linestyle="-")
right.plot(kt, -warm.imag, "k-")
right.plot(kt, 3 / 32 * kt * u_0 / dilute, "--", label="equation (4)")
left.legend()
right.legend()
alt = (
    "As the gas warms, the shift turns negative and the damping nears a straight line."
)
chapter.show(figure, "temperature", alt)

# %% [markdown]
# The shift starts upwards, and turns downwards once $k_BT$ is about three times the mean field. In a warm gas the
# moving cloud takes back more than the cloud at rest gave, so the frequency falls. JILA's quadrupole mode falls for the
# same reason.
#
# ## In the laboratory's units
#
# `sobplib.run` takes a uniform gas by its density and the length of the wave. The warning reminds us that the cloud of
# this gas collides, which the paper leaves out. The chapter [Sound in a box](box.py) puts that in.

# %%
results = sobplib.run(chapter.gas)
chapter.keep(results, "results")
results

# %% [markdown]
# ## Exercises
#
# **1.** At which temperature does the static shift vanish? Does the whole shift vanish there too?

# %% [markdown]
# <details class="sobp-solution"><summary>Show the solution</summary>
#
# The bracket of equation (2) is negative at $T = 0$, and its integral grows with $T$. So it passes through zero at one
# temperature for every $q$. The whole shift does not vanish there, because it is the small remainder of two parts.
#
# </details>

# %% mystnb={"code_prompt_hide": "Hide", "code_prompt_show": "Show the computation"} tags=["hide-cell"]
cool = np.linspace(0.2, 2, 46)
balance = np.interp(0, [shifts(long, each)[0].real for each in cool], cool)
remainder = shifts(long, balance).sum().real / epsilon(long)
chapter.say(f"It vanishes at kT = {balance:.2f} Λ, where the shift is {remainder:.1f}.")

# %% [markdown]
# **2.** Halve the wave number. What happens to the damping at $T = 0$, and at $k_BT = 10\Lambda$?

# %% [markdown]
# <details class="sobp-solution"><summary>Show the solution</summary>
#
# By equation (3) the cold rate falls 32 times, because a longer wave has far fewer pairs to split into. The warm rate
# only halves, as in equation (4). So a long wave is damped by the cloud, in all but the coldest gas.
#
# </details>

# %% mystnb={"code_prompt_hide": "Hide", "code_prompt_show": "Show the computation"} tags=["hide-cell"]
falls = [shifts(0.1, x).sum().imag / shifts(0.05, x).sum().imag for x in (0.0, 10.0)]
chapter.say(f"The rates fall {falls[0]:.1f} and {falls[1]:.1f} times.")

# %% [markdown]
# ## What we learnt
#
# - The static and the dynamic shift each grow as $1/q$. Only their sum is small, and it keeps the spectrum gapless.
# - The cloud raises the speed of sound in a cold gas, and lowers it in a warm one.
# - The theory has the three exact limits.
#
# ## Further reading
#
# - [The next chapter](condensate.py) returns to the trap.
# - The page [on the uniform gas](../book/uniform.md) has the whole integral, which `sobplib/uniform/second_order.py`
#   computes.
#
# ## Check

# %% tags=["hide-input"]
turn = np.interp(0, -warm.real[4:], kt[4:])
growth = static[0].real * q[0] / (static[5].real * q[5])
chapter.check(
    [
        *(
            (f"the limit of {name} holds", f"{ratio:.4f}", abs(ratio - 1) < 0.002)
            for name, ratio in ratios.items()
        ),
        (
            "the static shift grows as 1/q, and the dynamic one cancels it",
            f"{static[0].real:.2f} and {dynamic[0].real:.2f}",
            abs(growth - 1) < 0.01 and abs(total[0].real / static[0].real) < 0.01,
        ),
        ("the shift turns downwards near 3 Λ", f"at {turn:.2f}", 2.5 < turn < 3.5),
        (
            "the cold and the warm rate fall 32 and 2 times",
            f"{falls[0]:.1f} and {falls[1]:.1f}",
            np.allclose(falls, [32, 2], rtol=0.01),
        ),
    ],
    source="this chapter says",
)
