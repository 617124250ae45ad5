"""A run of ATMS's scans."""

import datetime as dt
from typing import NamedTuple

from satpy_limb.arrays import FloatArray


class Swath(NamedTuple):
    """Whole scans, by scan, position and, for the temperatures, channel."""

    temperature: FloatArray
    longitude: FloatArray
    latitude: FloatArray
    platform: str
    quantity: str
    start_time: dt.datetime
    end_time: dt.datetime
    is_matched: bool = False
    """Whether channels 1 and 2 have been sharpened."""
