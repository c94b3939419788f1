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
# # The response functions
#
# What does a warm condensate do when it is driven at each frequency? We draw the resolvents of the two JILA modes, name
# the processes behind their bumps, and find what pulls the $m = 0$ mode upwards. This is section IV A of the paper. It
# runs in about ten seconds.

# %% mystnb={"code_prompt_hide": "Hide", "code_prompt_show": "Show the parameters"} tags=["parameters", "hide-input"]
species = "Rb87"
mass_u = None
a_bohr = None
nu_r_hz = 129
nu_z_hz = 365
n0 = 6000
temperature_nk = None
reduced_temperature = None
probe_width_um = None
gamma = None  # 0.036, unless the mode is slow
method = "auto"
seed = 0
resolution = "quick"
e_cut = None
e_margin = None
semiclassical = False
output_dir = None

# %%
import numpy as np
from scipy.signal import find_peaks

from sobplib import plots
from sobplib.chapter import Chapter

chapter = Chapter("response", globals(), temperatures=[0, 0.65, 0.9])
quadrupole, breathing = chapter.calculation, chapter.calculation.replace(mode="0,0,1")

# %% [markdown]
# Each mode gets three panels. The first is $G$, for a drive that touches only the condensate. The second is $R$, for a
# drive that shakes the cloud too. The third shows $-\mathrm{Im}\,\Sigma$ at the highest temperature, over the single
# processes that add up to it. The three strongest carry the labels $(m, p, n)$ of their two modes, the lower one on
# top.


# %%
def three_panels(calculation, magnification):
    responses = sorted(calculation.responses(), key=lambda response: response.cloud.kt)
    figure, axes = plots.panels(
        3, x=plots.FREQUENCY, y=[r"$\gamma|G|$", r"$\gamma|R|$", r"amplitude, in $(\hbar\omega_r)^2$"]
    )
    for response, factor in zip(responses, np.linspace(1, magnification, len(responses)), strict=True):
        spectrum, label = response.spectrum(), f"t = {response.cloud.reduced_temperature:.2f} (×{factor:.2g})"
        axes[0].plot(spectrum.omega, factor * response.gamma * abs(spectrum.g), label=label)
        axes[1].plot(spectrum.omega, factor * response.gamma * abs(spectrum.r))
    plots.draw_self_energy(axes[2], responses[-1])
    for ax in axes:
        ax.axvline(calculation.mode.energy, color="0.5", linestyle=":", linewidth=1)
    axes[0].legend()
    return figure


# %% [markdown]
# ## The $m = 2$ mode

# %%
chapter.show(three_panels(quadrupole, 3), "figure_3", "G, R and the self-energy of the m = 2 mode against frequency.")

# %% [markdown]
# This is the paper's Fig. 3. At $T = 0$ the line is a Lorentzian at the Bogoliubov energy (dotted), and all its width
# is $\gamma$. With heat it broadens and moves.
#
# In the JILA trap two bumps grow in its wings. The lower one comes from a few strong Landau processes among the surface
# modes. The upper one is a single Beliaev decay into two radial dipoles, at $2\omega_r$. Each bump lies a little
# further out than its cause, because coupled levels repel. Driving the cloud changes only the wings.
#
# ## The $m = 0$ mode

# %%
chapter.show(three_panels(breathing, 2), "figure_4", "G, R and the self-energy of the m = 0 mode against frequency.")

# %% [markdown]
# This is Fig. 4. $G$ behaves as before, but $R$ grows a new peak at $2\omega_r$, far stronger than any single process
# there.
#
# The drive is proportional to $r^2$, so it is largest far out, where the cloud is almost an ideal gas. An ideal gas
# breathes at exactly $2\omega_r$. Thousands of weak Landau processes share that frequency; together they ring, and
# carry the condensate along. Move the slider to watch this peak take over.


# %%
def frame(t):
    response = breathing.response(reduced_temperature=t)
    spectrum = response.spectrum()
    figure, ax = plots.panels(x=plots.FREQUENCY, y=r"$\gamma\times$ modulus")
    ax.plot(spectrum.omega, response.gamma * abs(spectrum.r), label="$R$: cloud driven")
    ax.plot(spectrum.omega, response.gamma * abs(spectrum.g), label="$G$: cloud not driven")
    ax.axvline(2, color="0.5", linestyle=":", linewidth=1, label=r"$2\omega_r$")
    ax.set_ylim(0, max(1.1, ax.get_ylim()[1]))
    ax.legend(loc="upper left")
    peak = spectrum.omega[abs(spectrum.r).argmax()]
    return f"t = {t:.2f}, T = {response.cloud.kt * breathing.units.energy_nk:.0f} nK: R peaks at {peak:.2f} ω_r", figure


chapter.slider(map(frame, np.linspace(0, 0.9, 19)), "slider", "Temperature")

# %% [markdown]
# ## Through the cloud, or directly?
#
# The ratio $|\tilde G/G|$ compares the push that reaches the condensate by way of the cloud with the drive's own. This
# is Fig. 5.

# %%
figure, ax = plots.panels(x=plots.FREQUENCY, y=r"$|\tilde G/G|$")
for response in breathing.responses():
    spectrum = response.spectrum()
    ax.plot(spectrum.omega, abs(spectrum.g_tilde / spectrum.g), label=f"t = {response.cloud.reduced_temperature:.2f}")
ax.legend()
chapter.show(figure, "figure_5", "The ratio of indirect to direct driving, which peaks at twice the trap frequency.")

# %% [markdown]
# Where the ratio passes one, the experiment is measuring the cloud's resonance, with the condensate as its pointer.
#
# ## Exercises
#
# **1.** At what temperature does the cloud first drive the condensate at $2\omega_r$ as hard as the drive does?

# %% mystnb={"code_prompt_hide": "Hide", "code_prompt_show": "Show a solution"} tags=["hide-cell"]
t = np.linspace(0, 0.9, 31)
responses = [breathing.response(reduced_temperature=value) for value in t]
resonance = min(2.0, breathing.mode.energy + responses[0].window)  # in a cigar, a slow mode does not reach it
spectra = [response.spectrum(resonance) for response in responses]
reached = t[[abs(spectrum.g_tilde) >= abs(spectrum.g) for spectrum in spectra]]
chapter.say(f"From about t = {reached[0]:.2f}." if reached.size else "Not below t = 0.9.")

# %% [markdown]
# **2.** An $m = 2$ drive also has a resonance of the ideal gas at $2\omega_r$. Why does it matter less?

# %% mystnb={"code_prompt_hide": "Hide", "code_prompt_show": "Show a solution"} tags=["hide-cell"]
for calculation in (quadrupole, breathing):
    spectrum = calculation.response(reduced_temperature=0.9).spectrum(calculation.mode.energy)
    chapter.say(
        f"Mode {calculation.mode.label} lies {abs(2 - calculation.mode.energy):.2f} from that resonance. At its own "
        f"frequency and t = 0.9, |G̃/G| is {abs(spectrum.g_tilde / spectrum.g):.2f}."
    )

# %% [markdown]
# ## Check against the paper
#
# All of these are at $t = 0.9$.


# %% tags=["hide-input"]
def bump(spectrum, side):
    """Return where |G| has its most prominent peak below (-1) or above (+1) the mode."""
    peaks, found = find_peaks(abs(spectrum.g), prominence=0)
    outside = side * (spectrum.omega[peaks] - spectrum.omega.mean()) > 0.35
    return spectrum.omega[peaks[outside][found["prominences"][outside].argmax()]] if outside.any() else np.nan


hot = [calculation.response(reduced_temperature=0.9) for calculation in (quadrupole, breathing)]
two, zero = (response.spectrum() for response in hot)
low, high, side = bump(two, -1), bump(two, 1), bump(zero, -1)
ratio, peak = abs(zero.g_tilde / zero.g), zero.omega[abs(zero.r).argmax()]
decays = [(p.lower, p.upper) for p in hot[0].processes(3) if p.kind == "Beliaev"]
named = "; ".join(f"{first} + {second}" for first, second in decays).replace(", ", ",")
chapter.check(
    [
        ("m = 2: G has structure near 0.7 and 2", f"{low:.2f}, {high:.2f}", max(abs(low - 0.7), abs(high - 2)) < 0.15),
        ("m = 2: a strong decay into (1,0,1) + (1,0,1)", named, decays == [((1, 0, 1), (1, 0, 1))]),
        ("m = 0: G has structure near 1.3", f"{side:.2f}", abs(side - 1.3) < 0.15),
        ("m = 0: a peak at 2 dominates R", f"{peak:.2f}", abs(peak - 2) < 0.03),
        (
            "m = 0: |G̃/G| peaks at about 5, at 2",
            f"{ratio.max():.1f}, at {zero.omega[ratio.argmax()]:.2f}",
            abs(ratio.max() - 5) < 1 and abs(zero.omega[ratio.argmax()] - 2) < 0.03,
        ),
    ]
)
