"""exp and log as plain arithmetic, which the compiler can apply to several ages at once.

A call to the C library's exp stops a loop from vectorising. These agree with NumPy's to a
few units in the last place, and nothing about the model depends on how they work.
"""

import numpy as np

from deadorgone._jit import Floats, inline_kernel, summing_kernel

_LN2_HIGH = 0.6931471803691238  # ln 2 in two parts, the first with trailing zero bits
_LN2_LOW = 1.9082149292705877e-10
_ROUNDER = 1.5 * 2.0**52  # adding it rounds to an integer, held in the sum's lowest bits
_ROUNDER_BITS = int(np.float64(_ROUNDER).view(np.int64))
_ROOT_HALF_BITS = int(np.float64(0.5**0.5).view(np.int64))
_SMALLEST_NORMAL = float(np.finfo(np.float64).tiny)


@inline_kernel
def exp(x: float) -> float:
    """Return e^x as 2^k · e^r, with a Taylor series for the small remainder r."""
    rounded = np.float64(x * 1.4426950408889634 + _ROUNDER)
    k = rounded - _ROUNDER
    r = x - k * _LN2_HIGH - k * _LN2_LOW
    r2 = r * r
    r4 = r2 * r2
    series = (
        (1 / 2 + r * (1 / 6) + r2 * (1 / 24 + r * (1 / 120)))
        + r4 * (1 / 720 + r * (1 / 5040) + r2 * (1 / 40320 + r * (1 / 362880)))
        + r4 * r4 * (1 / 3628800 + r * (1 / 39916800) + r2 * (1 / 479001600))
    )
    power_of_two = np.int64((rounded.view(np.int64) + 1023) << 52).view(np.float64)
    result: float = (1.0 + (r + r2 * series)) * power_of_two
    result = 0.0 if x < -708.0 else result
    return np.inf if x > 709.0 else result


@inline_kernel
def log(x: float) -> float:
    """Return ln x as k·ln 2 + ln m, with the series of 2·artanh for m near 1."""
    bits = np.float64(x).view(np.int64)
    exponent = (bits - _ROOT_HALF_BITS) >> 52
    m = np.int64(bits - (exponent << 52)).view(np.float64)
    k = np.int64(exponent + _ROUNDER_BITS).view(np.float64) - _ROUNDER
    s = (m - 1.0) / (m + 1.0)
    s2 = s * s
    s4 = s2 * s2
    s8 = s4 * s4
    series = (1 / 3 + s2 * (1 / 5) + s4 * (1 / 7 + s2 * (1 / 9))) + s8 * (
        1 / 11 + s2 * (1 / 13) + s4 * (1 / 15 + s2 * (1 / 17)) + s8 * (1 / 19)
    )
    result: float = k * _LN2_HIGH + (2.0 * (s + s * s2 * series) + k * _LN2_LOW)
    result = -np.inf if x < _SMALLEST_NORMAL else result
    result = result if x < np.inf else x
    return np.nan if x < 0.0 else result


@inline_kernel
def exprel(x: float) -> float:
    """Return (e^x − 1)/x, which tends to 1 as x nears 0."""
    near_zero = 1.0 + x * (1 / 2 + x * (1 / 6 + x * (1 / 24 + x * (1 / 120 + x * (1 / 720)))))
    elsewhere = (exp(x) - 1.0) / x
    return near_zero if abs(x) < 0.01 else elsewhere


@summing_kernel
def weighted_sum(weights: Floats, values: Floats) -> float:
    """Return Σ weight · value. A value with no weight adds nothing, even if it is infinite."""
    total = 0.0
    for i in range(weights.size):
        product = weights[i] * values[i]
        total += product if weights[i] != 0.0 else 0.0
    return total
