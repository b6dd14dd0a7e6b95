"""Turn a recording into the frames of a GIF.

The tree is drawn only once, as a map from each pixel to the site that it shows. A frame then just
looks up the state of each pixel's site in a small palette, which is fast and keeps the file small.
"""

from collections.abc import Iterator
from pathlib import Path

import matplotlib
import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageColor, ImageDraw, ImageFont

from dendrowave.model.trees import Tree
from dendrowave.plots.outlines import Outline, outline_of

Pixels = NDArray[np.uint8]

_BACKGROUND = "#0d1424"
# The colours of the three states, in the order of their numbers, and then that of text. They differ
# in lightness as well as in hue, so that colour-blind readers can tell them apart.
_INKS = {"quiescent": "#3f5580", "active": "#ffe97a", "refractory": "#d9622b", "text": "#d5dcec"}
_QUIESCENT, _ACTIVE, _REFRACTORY, _TEXT = range(4)
_SHADES = 8  # of each ink, from the background to full strength
_OVERSAMPLING = 3
_FONT = Path(matplotlib.get_data_path(), "fonts/ttf/DejaVuSans.ttf")
# The margins, in hundredths of the picture's width.
_TOP, _BOTTOM, _MARGIN = 9, 16, 3.5


def frames(tree: Tree, state: NDArray[np.int8], title: str, width: int) -> Iterator[Image.Image]:
    """Yield one picture for each step of `state`, which is indexed as [step, site].

    `width` is in pixels.
    """
    unit, root = width / 100, int(tree.parent.argmin())
    outline, height = _scaled_to_pixels(outline_of(tree), unit)
    site, shade = _pixel_map(outline, root, (width, height), unit, 1)
    # Active sites are drawn with thicker lines, so they need a second map.
    bold_site, bold_shade = _pixel_map(outline, root, (width, height), unit, 1.7)
    font = ImageFont.truetype(_FONT, 3.1 * unit)
    left, right = _MARGIN * unit, width - _MARGIN * unit
    legend_y, bar_y = height - 10.5 * unit, height - 3.5 * unit
    background = _captions(title, font, (width, height), unit, legend_y)
    inked, palette = np.nonzero(bold_shade), _palette()
    site, shade = site[inked], shade[inked]
    bold_site, bold_shade = bold_site[inked], bold_shade[inked]
    bar_x = np.linspace(left, right, len(state) + 1)[1:]

    for step, state_now in enumerate(state):
        pixels = background.copy()
        thin = state_now[site] * _SHADES + shade
        pixels[inked] = np.where(
            state_now[bold_site] == _ACTIVE, _ACTIVE * _SHADES + bold_shade, thin
        )
        _write(pixels, (right, legend_y), f"{step + 1} ms", font, "rm")
        frame = Image.fromarray(pixels)
        frame.putpalette(palette)
        pen = ImageDraw.Draw(frame)
        pen.rectangle((left, bar_y, right, bar_y + 0.7 * unit), _strongest_shade(_QUIESCENT))
        pen.rectangle((left, bar_y, bar_x[step], bar_y + 0.7 * unit), _strongest_shade(_TEXT))
        for x in bar_x[: step + 1][state[: step + 1, root] == _ACTIVE]:
            pen.line(
                (x, bar_y - 3 * unit, x, bar_y - 0.6 * unit),
                _strongest_shade(_ACTIVE),
                round(unit / 3),
            )
        yield frame


def _scaled_to_pixels(outline: Outline, unit: float) -> tuple[Outline, int]:
    """Scale an outline to pixels, as large as fits in a square. Also return the picture's height.

    `unit` is a hundredth of the picture's width, in pixels.
    """
    root = np.nan_to_num(outline.root)
    points = np.vstack([outline.segments.reshape(-1, 2), root])
    extent, middle = np.ptp(points, axis=0), (points.min(axis=0) + points.max(axis=0)) / 2
    zoom = (100 - 2 * _MARGIN) * unit / (extent.max() or 1) * np.array([1, -1])
    depth = max(extent[1] * zoom[0], 10 * unit)
    shift = [50 * unit, _TOP * unit + depth / 2] - middle * zoom
    fitted = outline._replace(segments=outline.segments * zoom + shift, root=root * zoom + shift)
    return fitted, round(depth + (_TOP + _BOTTOM) * unit)


def _pixel_map(
    outline: Outline, root: int, size: tuple[int, int], unit: float, boldness: float
) -> tuple[NDArray[np.int32], Pixels]:
    """Return the site that each pixel shows, and a shade for how much of the pixel it covers.

    The tree is drawn at a higher resolution and then averaged down, to smooth its edges. `boldness`
    multiplies the width of the lines.
    """
    fine, (width, height) = _OVERSAMPLING, size
    canvas = Image.new("I", (width * fine, height * fine))
    pen = ImageDraw.Draw(canvas)
    radii = 0.55 * unit * fine * boldness * outline.weight
    for ends, site, radius in zip(outline.segments * fine, outline.site, radii, strict=True):
        pen.line(ends.ravel().tolist(), int(site) + 1, max(round(2 * radius), 1))
        pen.ellipse((*(ends[1] - radius), *(ends[1] + radius)), int(site) + 1)
    centre, radius = outline.root * fine, (0.9 + 0.7 * boldness) * unit * fine
    pen.ellipse((*(centre - radius), *(centre + radius)), root + 1)
    blocks = np.asarray(canvas).reshape(height, fine, width, fine)
    shade = np.round((blocks > 0).mean(axis=(1, 3)) * (_SHADES - 1))
    return np.maximum(blocks.max(axis=(1, 3)) - 1, 0), shade.astype(np.uint8)


def _captions(
    title: str, font: ImageFont.FreeTypeFont, size: tuple[int, int], unit: float, legend_y: float
) -> Pixels:
    """Draw the title and the legend, which are the same in every frame."""
    pixels, x = np.zeros(size[::-1], dtype=np.uint8), _MARGIN * unit
    shrink = min(1, (size[0] - 2 * x) / font.getlength(title))
    _write(pixels, (x, _TOP * unit / 2), title, font.font_variant(size=font.size * shrink), "lm")
    key = [("●", ink, name) for ink, name in enumerate(_INKS) if ink != _TEXT]
    for mark, ink, name in [*key, ("|", _ACTIVE, "root spikes")]:
        _write(pixels, (x, legend_y), mark, font, "lm", ink)
        x += font.getlength(mark) + 0.7 * unit
        _write(pixels, (x, legend_y), name, font, "lm")
        x += font.getlength(name) + 2.2 * unit
    return pixels


def _write(
    pixels: Pixels,
    at: tuple[float, float],
    text: str,
    font: ImageFont.FreeTypeFont,
    anchor: str,
    ink: int = _TEXT,
) -> None:
    """Write text into `pixels`, in the shades of one ink."""
    mask = Image.new("L", pixels.shape[::-1])
    ImageDraw.Draw(mask).text(at, text, 255, font, anchor)
    shade = np.asarray(mask) // (256 // _SHADES)
    pixels[shade > 0] = ink * _SHADES + shade[shade > 0]


def _strongest_shade(ink: int) -> int:
    """The palette index of an ink's strongest shade."""
    return (ink + 1) * _SHADES - 1


def _palette() -> bytes:
    """The RGB bytes of all shades: for each ink, a ramp from the background to that ink."""
    back, *inks = map(ImageColor.getrgb, [_BACKGROUND, *_INKS.values()])
    return np.linspace([back] * len(inks), inks, _SHADES, axis=1).round().astype("u1").tobytes()
