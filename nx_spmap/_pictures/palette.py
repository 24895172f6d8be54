"""The colours that classes are given."""

import numpy as np

from nx_spmap._runtime.types import Floats

GREY = (0.72, 0.72, 0.72, 1.0)  # noise, and nodes that have no value
LUMA = np.array([0.3, 0.59, 0.11])  # what red, green and blue each add to a colour's brightness

_LEAST_SPREAD = 0.25  # of red, green and blue; with less, a colour passes for grey
_DARKEST = 0.22  # in luma; darker colours pass for black
_LIGHTEST = 0.8  # lighter ones are lost on white

# The matrices that define Oklab (Ottosson, 2020).
_CONES_FROM_RGB = np.array(
    [
        [0.4122214708, 0.5363325363, 0.0514459929],
        [0.2119034982, 0.6806995451, 0.1073969566],
        [0.0883024619, 0.2817188376, 0.6299787005],
    ]
)
_OKLAB_FROM_CONES = np.array(
    [
        [0.2104542553, 0.7936177850, -0.0040720468],
        [1.9779984951, -2.4285922050, 0.4505937099],
        [0.0259040371, 0.7827717662, -0.8086757660],
    ]
)
_CHROMA_STEPS = 20

# How each shade differs from its colour, in Oklab's lightness and in degrees of hue.
_SHADE_STEPS = np.array(
    [(0.12, 0), (-0.13, 0), (0.06, 14), (-0.06, -14), (0.16, -12), (-0.18, 12), (0.06, -14), (-0.06, 14), (0.16, 12)]
)
SHADE_COUNT = len(_SHADE_STEPS) + 1  # with the colour itself
_MIDDLE_LIGHTNESS = 0.6, 0.65  # from which the steps are taken, so that every shade shows on white and on black
_LEAST_CHROMA = 0.1  # a paler shade would pass for grey


def distinct_colors() -> Floats:
    """Some hundreds of RGBA rows, of which the first differ most.

    They are colorcet's Glasbey colours, which go on from matplotlib's usual ten, without those that pass for grey.
    """
    from colorcet import glasbey_bw_minc_20, glasbey_category10

    colors = np.array([*glasbey_category10, *glasbey_bw_minc_20])
    colors[10:] = 0.82 * colors[10:] + 0.09  # as they come, they outshine the first ten
    luma = colors @ LUMA
    is_usable = (np.ptp(colors, axis=1) > _LEAST_SPREAD) & (luma > _DARKEST) & (luma < _LIGHTEST)
    return np.c_[colors, np.ones(len(colors))][is_usable]


def to_oklab(colors: Floats) -> Floats:
    """RGB or RGBA rows as lightness and two axes of chroma, in which distance is how unlike two colours look."""
    rgb = colors[..., :3]
    linear = np.where(rgb <= 0.04045, rgb / 12.92, ((rgb + 0.055) / 1.055) ** 2.4)
    return np.cbrt(linear @ _CONES_FROM_RGB.T) @ _OKLAB_FROM_CONES.T


def from_oklab(colors: Floats) -> Floats:
    """RGBA rows. A colour that a screen cannot show gives up chroma, and keeps its lightness and its hue."""
    colors = colors.copy()
    for _ in range(_CHROMA_STEPS):
        cones = (colors @ np.linalg.inv(_OKLAB_FROM_CONES).T) ** 3
        linear = cones @ np.linalg.inv(_CONES_FROM_RGB).T
        is_out_of_gamut = ((linear < -0.01) | (linear > 1.01)).any(axis=-1)
        colors[is_out_of_gamut, 1:] *= 0.93
    linear = np.clip(linear, 0, 1)
    rgb = np.where(linear <= 0.0031308, 12.92 * linear, 1.055 * linear ** (1 / 2.4) - 0.055)
    return np.concatenate([rgb, np.ones_like(rgb[..., :1])], axis=-1)


def shades(colors: Floats) -> Floats:
    """For each RGBA row, lighter and darker colours of about its hue, as (colours, shades, 4)."""
    lightness, a, b = to_oklab(colors).T[:, :, None]
    lightness_steps, hue_steps = _SHADE_STEPS.T
    lightness = np.clip(lightness, *_MIDDLE_LIGHTNESS) + lightness_steps
    hue = np.arctan2(b, a) + np.radians(hue_steps)
    chroma = np.maximum(np.hypot(a, b), _LEAST_CHROMA)
    return from_oklab(np.stack([lightness, chroma * np.cos(hue), chroma * np.sin(hue)], axis=-1))
