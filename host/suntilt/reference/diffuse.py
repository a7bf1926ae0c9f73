"""Hd/H, the diffuse share of global insolation [-], from the clearness K = H/H0 [-] and the
sunset hour angle ωs [degrees]. Outside the range that a fit was made on, K is held at its edge.
"""

from collections.abc import Callable

import numpy as np
from numpy.polynomial.polynomial import polyval

from suntilt.reference.year import Array


def liu_jordan(clearness: Array, sunset_deg: Array) -> Array:
    """Liu and Jordan (1960): 1.390 − 4.027K + 5.531K² − 3.108K³, for K from 0.3 to 0.7."""
    return np.asarray(polyval(np.clip(clearness, 0.3, 0.7), [1.390, -4.027, 5.531, -3.108]))


def collares_pereira_rabl(clearness: Array, sunset_deg: Array) -> Array:
    """Collares-Pereira and Rabl (1979), as Agarwal et al. print it in section 7.

    0.775 + 0.00653 (ωs − 90) − (0.505 + 0.00455 (ωs − 90)) cos(115K − 103), in degrees.
    """
    longer = sunset_deg - 90
    wave = np.cos(np.radians(115 * np.clip(clearness, 0.3, 0.8) - 103))
    return np.clip(0.775 + 0.00653 * longer - (0.505 + 0.00455 * longer) * wave, 0, 1)


def erbs_daily(clearness: Array, sunset_deg: Array) -> Array:
    """Erbs, Klein and Duffie (1982), for single days.

    ωs ≤ 81.4°: 1 − 0.2727K + 2.4495K² − 11.9514K³ + 9.3879K⁴, or 0.143 from K = 0.715.
    ωs > 81.4°: 1 + 0.2832K − 2.5557K² + 0.8448K³, or 0.175 from K = 0.722.
    """
    k = clearness
    short = np.where(k < 0.715, polyval(k, [1, -0.2727, 2.4495, -11.9514, 9.3879]), 0.143)
    long = np.where(k < 0.722, polyval(k, [1, 0.2832, -2.5557, 0.8448]), 0.175)
    return np.minimum(np.where(sunset_deg <= 81.4, short, long), 1)


def erbs_monthly(clearness: Array, sunset_deg: Array) -> Array:
    """Erbs, Klein and Duffie (1982), for monthly means, with K from 0.3 to 0.8.

    ωs ≤ 81.4°: 1.391 − 3.560K + 4.189K² − 2.137K³.
    ωs > 81.4°: 1.311 − 3.022K + 3.427K² − 1.821K³.
    """
    k = np.clip(clearness, 0.3, 0.8)
    short = polyval(k, [1.391, -3.560, 4.189, -2.137])
    return np.where(sunset_deg <= 81.4, short, polyval(k, [1.311, -3.022, 3.427, -1.821]))


def manjunath(clearness: Array, sunset_deg: Array) -> Array:
    """Manjunath et al. (2021), eq. 7 and 8: a rounded form of Erbs's hourly fit.

    0.95 − 0.16K + 4.3K² − 16.4K³ + 12.3K⁴ for K from 0.22, or 0.165 from K = 0.8.
    """
    k = np.maximum(clearness, 0.22)
    return np.where(k < 0.8, polyval(k, [0.95, -0.16, 4.3, -16.4, 12.3]), 0.165)


DIFFUSE: dict[str, Callable[[Array, Array], Array]] = {
    "liu-jordan": liu_jordan,
    "collares-pereira-rabl": collares_pereira_rabl,
    "erbs-daily": erbs_daily,
    "erbs-monthly": erbs_monthly,
    "manjunath": manjunath,
}
