"""The colours that classes are given."""

import numpy as np

from nx_spmap._runtime.types import Floats

GREY = (0.72, 0.72, 0.72, 1.0)  # noise, and nodes that have no value
LUMA = np.array([0.3, 0.59, 0.11])  # what red, green and blue each add to a colour's brightness

_LEAST_SPREAD = 0.25  # of red, green and blue; with less, a colour passes for grey
_DARKEST = 0.22  # in luma; darker colours pass for black
_LIGHTEST = 0.8  # lighter ones are lost on white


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
