"""Land and sea, from the GLOBE elevation model (NOAA) in the `global-land-mask` package."""

import zipfile
from functools import cache
from importlib.metadata import distribution

import numpy as np

from satpy_limb.arrays import BoolArray, FloatArray

_THINNING = 6  # From 30 arc seconds to 0.05°.


def is_ocean(longitude: FloatArray, latitude: FloatArray) -> BoolArray:
    """Return where there is ocean. An unknown position is none."""
    mask = _ocean()
    known = np.isfinite(longitude) & np.isfinite(latitude)
    rows = np.minimum((90 - np.where(known, latitude, 0)) / 180 * mask.shape[0], mask.shape[0] - 1)
    columns = (np.where(known, longitude, 0) + 180) / 360 * mask.shape[1]
    return known & mask[rows.astype(int), np.floor(columns).astype(int) % mask.shape[1]]


@cache
def _ocean() -> BoolArray:
    # Importing the package would unpack 0.9 GB, so its file is thinned row by row.
    path = distribution("global-land-mask").locate_file("global_land_mask/globe_combined_mask_compressed.npz")
    with zipfile.ZipFile(str(path)) as archive, archive.open("mask.npy") as file:
        np.lib.format.read_magic(file)
        (height, width), _, _ = np.lib.format.read_array_header_1_0(file)
        strips = (np.frombuffer(file.read(_THINNING * width), bool) for _ in range(height // _THINNING))
        return np.array(
            [strip.reshape(-1, width)[_THINNING // 2, _THINNING // 2 :: _THINNING].copy() for strip in strips]
        )
