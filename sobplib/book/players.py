"""Figures as HTML that needs no kernel and no network: still, under a slider, or moving."""

from __future__ import annotations

import base64
import html
import io
from collections.abc import Callable, Sequence

from matplotlib.figure import Figure
from PIL import Image

from .style import png

_LOOP_MS = 2400
_SHORTEST_FRAME_MS = 20  # browsers slow down anything shorter
_WIDTH = "width:740px;max-width:100%"


def _frame_ms(frames: int) -> int:
    return max(_LOOP_MS // frames, _SHORTEST_FRAME_MS)


def image(content: bytes, alt: str, hidden: bool = False, kind: str = "png", **attributes: str) -> str:
    """Return an image that holds its own data."""
    source = f"data:image/{kind};base64,{base64.b64encode(content).decode()}"
    layout = f"{_WIDTH};display:{'none' if hidden else 'block'}"
    others = "".join(f' {name.replace("_", "-")}="{html.escape(value)}"' for name, value in attributes.items())
    return f'<img src="{source}" alt="{html.escape(alt)}" style="{layout}"{others}>'


def slider(frames: Sequence[tuple[str, bytes]], label: str) -> str:
    """Return one of several (caption, PNG) frames, and a slider that chooses it."""
    images = "".join(image(content, caption, hidden=i > 0) for i, (caption, content) in enumerate(frames))
    script = (
        "const box = this.closest('.sobp-slider'), frames = box.querySelectorAll('img');"
        "frames.forEach((frame, i) => frame.style.display = i == this.value ? 'block' : 'none');"
        "box.querySelector('output').textContent = frames[this.value].alt;"
    )
    return (
        f'<div class="sobp-slider"><label style="display:block">{html.escape(label)} '
        f'<input type="range" min="0" max="{len(frames) - 1}" value="0" autocomplete="off" '
        f'style="width:min(24em,100%);vertical-align:middle" oninput="{script}"></label>'
        f'<output style="display:block">{html.escape(frames[0][0])}</output>{images}</div>'
    )


def film(figure: Figure, draw: Callable[[float], object], frames: int) -> tuple[bytes, bytes, bytes]:
    """Return a looping GIF of a figure as ``draw`` changes it, a PNG strip of its frames, and a PNG of the first.

    A GIF plays even in a notebook that JupyterLab does not trust, where no script runs.
    """
    stills = []
    for index in range(frames):
        draw(index / frames)
        stills.append(png(figure, 100))
        figure.set_layout_engine("none")  # the first frame's layout stays, or the axes would jitter
    pictures = [Image.open(io.BytesIO(still)).convert("RGB") for still in stills]
    width, height = pictures[0].size
    strip = Image.new("RGB", (width, height * frames))  # one palette for all, or the colours would flicker
    for index, picture in enumerate(pictures):
        strip.paste(picture, (0, index * height))
    strip = strip.quantize(255, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE)
    first, *rest = (strip.crop((0, index * height, width, (index + 1) * height)) for index in range(frames))
    gif = io.BytesIO()
    whole = io.BytesIO()
    first.save(gif, "GIF", save_all=True, append_images=rest, duration=_frame_ms(frames), loop=0)
    strip.save(whole, "PNG")
    return gif.getvalue(), whole.getvalue(), stills[0]


# A script cannot stop a GIF. So where scripts run, a canvas takes its place, and draws the strip frame by frame.
_PLAYER = """
const strip = this, box = strip.closest('.sobp-animation'), find = name => box.querySelector(name);
const canvas = find('canvas'), pause = find('[type=checkbox]'), position = find('[type=range]');
const count = Number(position.max) + 1;
canvas.width = strip.naturalWidth; canvas.height = strip.naturalHeight / count;
const show = index => {
  position.value = (index + count) % count;
  canvas.getContext('2d').drawImage(strip, 0, -canvas.height * position.value);
};
const step = by => () => { pause.checked = true; show(Number(position.value) + by); };
const [back, forward] = box.querySelectorAll('button');
back.onclick = step(-1); position.oninput = step(0); forward.onclick = step(1);
pause.checked = matchMedia('(prefers-reduced-motion)').matches;
setInterval(() => pause.checked || !box.isConnected || show(Number(position.value) + 1), box.dataset.ms);
show(0);
find('img').style.display = 'none'; canvas.style.display = find('div').style.display = 'block';
"""


def animation(gif: bytes, strip: bytes, frames: int, alt: str) -> str:
    """Return a moving image that can be paused, and stepped from frame to frame."""
    controls = (
        '<label><input type="checkbox" autocomplete="off"> pause</label> '
        '<button type="button" aria-label="previous frame">◀</button> '
        f'<input type="range" min="0" max="{frames - 1}" aria-label="frame" style="vertical-align:middle"> '
        '<button type="button" aria-label="next frame">▶</button>'
    )
    return (
        f'<div class="sobp-animation" data-ms="{_frame_ms(frames)}">{image(gif, alt, kind="gif")}'
        f'<canvas role="img" aria-label="{html.escape(alt)}" style="{_WIDTH};display:none"></canvas>'
        f'<div style="display:none">{controls}</div>{image(strip, alt, hidden=True, onload=_PLAYER)}</div>'
    )
