"""The logarithm, exponential and arctangent in float32 arithmetic, good to about seven digits.

numba's own versions call the C library for one number at a time, and a loop with such a call is not vectorised.
"""

import math

import numpy as np

from nx_spmap._runtime.jit import inlined
from nx_spmap._runtime.types import Single

f32 = np.float32
_MANTISSA_BITS = 23
_EXPONENT_BIAS = 127
_ROOT_HALF_BITS = np.int32(0x3F3504F3)  # the bits of √½ as a float32


@inlined
def log(x: Single) -> Single:
    """The natural logarithm of a positive, normal float32."""
    # Split x into 2^exponent · mantissa, with the mantissa between √½ and √2.
    bits = f32(x).view(np.int32)
    exponent = np.int32(np.int32(bits - _ROOT_HALF_BITS) >> _MANTISSA_BITS)
    mantissa = np.int32(bits - (exponent << _MANTISSA_BITS)).view(np.float32)
    # ln(mantissa) = 2 artanh(t), whose series converges quickly.
    t = (mantissa - f32(1)) / (mantissa + f32(1))
    t2 = t * t
    return f32(exponent) * f32(math.log(2)) + t * (f32(2) + t2 * (f32(2 / 3) + t2 * (f32(2 / 5) + t2 * f32(2 / 7))))


@inlined
def exp(x: Single) -> Single:
    """e to the power of x, with x clipped to ±60."""
    x = min(max(x, f32(-60)), f32(60))
    # e^x = 2^exponent · e^r, where r is small enough for Taylor's series.
    exponent = np.rint(x * f32(1 / math.log(2)))
    r = x - exponent * f32(math.log(2))
    higher_terms = f32(1 / 6) + r * (f32(1 / 24) + r * (f32(1 / 120) + r * f32(1 / 720)))
    series = f32(1) + r * (f32(1) + r * (f32(1 / 2) + r * higher_terms))
    power_of_two = np.int32((np.int32(exponent) + _EXPONENT_BIAS) << _MANTISSA_BITS).view(np.float32)
    return series * power_of_two


@inlined
def arctan2(y: Single, x: Single) -> Single:
    """The angle of the point (x, y), for y ≥ 0 and x > 0."""
    # Rotate back by 0, 45 or 90 degrees, whichever is nearest. The tangent t of what is left suits Taylor's series.
    is_flat = y < f32(math.sqrt(2) - 1) * x
    is_steep = y > f32(math.sqrt(2) + 1) * x
    rotated_y = y if is_flat else -x if is_steep else y - x
    rotated_x = x if is_flat else y if is_steep else y + x
    t = rotated_y / rotated_x
    t2 = t * t
    higher_terms = f32(1 / 7) - t2 * (f32(1 / 9) - t2 * (f32(1 / 11) - t2 * f32(1 / 13)))
    rotation = f32(0) if is_flat else f32(math.pi / 2) if is_steep else f32(math.pi / 4)
    return rotation + t * (f32(1) - t2 * (f32(1 / 3) - t2 * (f32(1 / 5) - t2 * higher_terms)))
