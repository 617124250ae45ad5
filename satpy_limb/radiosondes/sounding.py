"""A sounding, and what its parsers share."""

import datetime as dt
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from satpy_limb.arrays import FloatArray
from satpy_limb.errors import InputError

Line = tuple[int, str]
"""A line's number, from 1, and its text."""
MISSING = (-9999, -999, -99999, -8888, -999.9, -9999.9, 9999, 99999, 999.9, -99, -99.9)
_BLANKS = {"", "-", "--", "m", "na", "n/a", "#n/a", "nan", "null", "none", "missing"}
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?", re.IGNORECASE)
_MOST_SUPERSATURATED = 3.0  # K
_RANGES = {"pressure": (0, 1150, "hPa"), "temperature": (120, 345, "K"), "dewpoint": (100, 320, "K")}


@dataclass
class Label:
    """Whose a sounding is, as far as its file says."""

    station: str = ""
    time: dt.datetime | None = None
    latitude: float = math.nan
    longitude: float = math.nan


@dataclass
class Sounding:
    """One profile in hPa and K, with NaN for what is missing."""

    pressure: FloatArray
    temperature: FloatArray
    dewpoint: FloatArray
    label: Label = field(default_factory=Label)
    source: str = ""
    notes: dict[str, float] = field(default_factory=dict)

    @classmethod
    def checked(cls, first_line: int, numbers: Sequence[int], levels: FloatArray, label: Label) -> "Sounding":
        """Make a sounding of rows of pressure, temperature and dewpoint, which come from numbered lines."""
        for values, (name, (lowest, highest, unit)) in zip(levels.reshape(-1, 3).T, _RANGES.items(), strict=True):
            if (wrong := (values < lowest) | (values > highest)).any():
                value, line = values[wrong.argmax()], numbers[int(wrong.argmax())]
                raise at_line(
                    line, f"the {name} comes to {value:g} {unit}, which no air has; check the value and its unit"
                )
        if np.isfinite(levels.reshape(-1, 3)[:, :2]).all(axis=1).sum() < 2:
            raise at_line(first_line, "this sounding has fewer than two levels with a temperature")
        if abs(label.latitude) > 90 or abs(label.longitude) > 360:
            raise at_line(first_line, f"{label.latitude:g}°N {label.longitude:g}°E is no place on Earth")
        pressure, temperature, dewpoint = levels.T
        # Real files have such faults in the cold air aloft, where they do no harm.
        if (wrong := (dewpoint > temperature + _MOST_SUPERSATURATED) & (pressure >= 500)).any():
            raise at_line(numbers[int(wrong.argmax())], "the dewpoint is far above the temperature; check the columns")
        order = np.argsort(pressure, kind="stable")
        clashes = (np.diff(pressure[order]) == 0) & (np.abs(np.diff(temperature[order])) > 1)
        if clashes.sum() > max(2, 0.2 * pressure.size):
            line = numbers[int(order[1:][clashes].min())]
            raise at_line(line, "levels come twice with other temperatures; name each sounding in a column 'station'")
        return cls(pressure, temperature, dewpoint, label)


def at_line(number: int, problem: str) -> InputError:
    """Return an error that names a line."""
    return InputError(f"line {number}: {problem}")


def is_number(text: str) -> bool:
    """Return whether text is a number with a decimal point or a decimal comma."""
    return bool(_NUMBER.fullmatch(text.replace(",", ".")))


def number(text: str, line: int, missing: Sequence[float] = MISSING) -> float:
    """Parse a number with a decimal point. The usual marks of a missing value give NaN."""
    if _NUMBER.fullmatch(text):
        return math.nan if float(text) in missing else float(text)
    if text.casefold() in _BLANKS or not text.strip("*/"):
        return math.nan
    raise at_line(line, f"'{text[:40]}' is not a number; mend or empty it")


def wide_number(text: str, line: int) -> float:
    """Parse a pressure or a coordinate, for which 999.9 and -99 are values like any other."""
    return number(text, line, [mark for mark in MISSING if mark < -360])


def short_time(date: str, clock: str, line: int) -> dt.datetime:
    """Parse YYMMDD and HHMM. Radiosondes began in the 1930s."""
    century = "" if len(date) > 6 else "19" if int(date[:2]) > dt.date.today().year % 100 + 1 else "20"
    try:
        return dt.datetime.strptime(century + date + clock, "%Y%m%d%H%M")
    except ValueError:
        raise at_line(line, f"'{date}/{clock}' is not a time like 240415/1200") from None
