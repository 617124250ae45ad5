"""The values that the forward model takes. One outside is most likely in another unit."""

import numpy as np
from numpy.typing import ArrayLike

from satpy_limb.errors import InputError

_RANGES = {
    "pressure": (0, 1150, "in hPa"),
    "temperature": (100, 400, "in K"),
    "humidity": (0, 0.1, "in kg/kg"),
    "cloud": (0, 0.05, "in kg/kg"),
    "rain": (0, 0.05, "in kg/kg"),
    "graupel": (0, 0.05, "in kg/kg"),
    "zenith": (-85, 85, "in degrees"),
    "skin_temperature": (100, 400, "in K"),
    "sea_temperature": (260, 320, "in K"),
    "wind_speed": (0, 100, "in m/s"),
} | dict.fromkeys(("emissivity", "diffuseness", "vegetation", "wetness"), (0, 1, "as a fraction"))


def check_ranges(**fields: ArrayLike) -> None:
    """Raise an error that names the first field with a value out of its range. NaN passes."""
    for name, values in fields.items():
        lowest, highest, unit = _RANGES[name]
        if np.any(np.less(values, lowest)) or np.any(np.greater(values, highest)):
            raise InputError(f"The {name.replace('_', ' ')} leaves the range {lowest} to {highest}; give it {unit}.")
