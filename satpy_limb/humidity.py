"""Conversions between the measures of humidity, over liquid water. Bolton (1980), Eq. 10 and 11.

Pressures are in hPa, temperatures in K and amounts in kg/kg.
"""

import numpy as np
from numpy.typing import ArrayLike

from satpy_limb.arrays import FloatArray
from satpy_limb.constants import BOLTON, FREEZING, WATER_TO_AIR_MASS


def saturation_pressure(temperature: ArrayLike) -> FloatArray:
    """Return the vapour pressure of saturated air."""
    celsius = np.subtract(temperature, FREEZING)
    return BOLTON[0] * np.exp(BOLTON[1] * celsius / (celsius + BOLTON[2]))


def dewpoint_of_vapour(vapour_pressure: ArrayLike) -> FloatArray:
    """Return the dewpoint. Air without vapour has none."""
    logarithm = np.log(np.where(np.greater(vapour_pressure, 0), vapour_pressure, np.nan) / BOLTON[0])
    return FREEZING + BOLTON[2] * logarithm / (BOLTON[1] - logarithm)


def dewpoint(pressure: ArrayLike, humidity: FloatArray) -> FloatArray:
    """Return the dewpoint of a specific humidity."""
    return dewpoint_of_vapour(
        np.multiply(pressure, humidity) / (WATER_TO_AIR_MASS + (1 - WATER_TO_AIR_MASS) * humidity)
    )


def specific_humidity(pressure: ArrayLike, dewpoint: ArrayLike) -> FloatArray:
    """Return the specific humidity of a dewpoint."""
    return from_vapour_pressure(pressure, saturation_pressure(dewpoint))


def from_vapour_pressure(pressure: ArrayLike, vapour: FloatArray) -> FloatArray:
    """Return the specific humidity of a vapour pressure."""
    return WATER_TO_AIR_MASS * vapour / np.subtract(pressure, (1 - WATER_TO_AIR_MASS) * vapour)


def from_mixing_ratio(mixing_ratio: FloatArray) -> FloatArray:
    """Return the specific humidity of a mixing ratio."""
    return mixing_ratio / (1 + mixing_ratio)
