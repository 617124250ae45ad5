"""What the columns of a table hold, by their names and units."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from satpy_limb.constants import FREEZING
from satpy_limb.radiosondes.sounding import at_line

_NAMES = {
    "pressure": "pressure airpressure pres press p level",
    "temperature": "temperature airtemperature temp t tmpc tmpk tdry",
    "dewpoint": "dewpoint dewpointtemperature dewpointtemp dwpt td dwpc dwpk dew",
    "depression": "dewpointdepression depression dpdp",
    "relative_humidity": "relativehumidity rh relh humidity",
    "mixing_ratio": "mixingratio mixr",
    "specific_humidity": "specifichumidity q",
    "station": "station stationname stationid site location place name id wmo profile sounding",
    "time": "time datetime timestamp validutc valid launchtime",
    "date": "date",
    "year": "year",
    "month": "month",
    "day": "day",
    "hour": "hour",
    "latitude": "latitude lat",
    "longitude": "longitude lon long",
}
LABELS = ("station", "time", "date", "year", "month", "day", "hour")
HUMIDITIES = ("dewpoint", "depression", "relative_humidity", "mixing_ratio", "specific_humidity")
_CELSIUS = dict.fromkeys(
    ("c", "degc", "celsius", "degreec", "degreesc", "degreecelsius", "degreescelsius"), (1.0, FREEZING)
)
_TEMPERATURES = _CELSIUS | dict.fromkeys(("k", "kelvin", "degk"), (1.0, 0.0))
_TEMPERATURES |= dict.fromkeys(("f", "degf", "fahrenheit"), (5 / 9, FREEZING - 160 / 9))
_RATIOS = {"gkg": (1e-3, 0.0), "gkg1": (1e-3, 0.0), "kgkg": (1.0, 0.0), "kgkg1": (1.0, 0.0), "gg": (1.0, 0.0)}
# For each unit, the factor and the offset that give hPa, K, a fraction or kg/kg.
_UNITS = {
    "pressure": dict.fromkeys(("hpa", "mb", "mbar", "millibar"), (1.0, 0.0)) | {"pa": (0.01, 0.0), "kpa": (10.0, 0.0)},
    "temperature": _TEMPERATURES,
    "dewpoint": _TEMPERATURES,
    "depression": {unit: (factor, 0.0) for unit, (factor, _) in _TEMPERATURES.items()},
    "relative_humidity": {"%": (0.01, 0.0), "percent": (0.01, 0.0), "pct": (0.01, 0.0), "1": (1.0, 0.0)},
    "mixing_ratio": _RATIOS,
    "specific_humidity": _RATIOS,
}
# The names of Wyoming and GEMPAK, which come with their units.
_IMPLIED = {"pres": "hpa", "tmpc": "c", "dwpc": "c", "tmpk": "k", "dwpk": "k", "dwpt": "c", "relh": "%", "mixr": "gkg"}
_KINDS = {name: kind for kind, names in _NAMES.items() for name in names.split()}


class Column(NamedTuple):
    """A column that is understood."""

    place: int
    title: str
    unit: str

    def conversion(self, kind: str, line: int) -> tuple[float, float]:
        """Return the factor and the offset that give our units."""
        if self.unit not in _UNITS[kind]:
            problem = f"the unit '{self.unit}', which is unknown" if self.unit else "no unit"
            example = next(iter(_UNITS[kind])).replace("hpa", "hPa").replace("gkg", "g/kg").replace("c", "C")
            raise at_line(line, f"the column '{self.title}' has {problem}; name it like '{kind} ({example})'")
        return _UNITS[kind][self.unit]


def kinds_in(titles: Sequence[str]) -> set[str]:
    """Return what some column titles name."""
    return {named[0] for named in map(_named, titles) if named}


def is_unit_row(cells: Sequence[str]) -> bool:
    """Return whether a row holds units."""
    return any(_bare(cell) in _UNITS["pressure"] for cell in cells)


def understand(titles: Sequence[str], units: Sequence[str], line: int) -> dict[str, Column]:
    """Return the columns by what they hold, given the header and any row of units under it."""
    found: dict[str, list[tuple[int, Column]]] = {}
    is_wyoming = "dwpt" in map(_bare, titles)
    for place, title in enumerate(titles):
        if named := _named(title):
            kind, name, unit = named
            unit = unit or _bare(units[place] if place < len(units) else "")
            unit = unit or _IMPLIED.get(name, "c" if is_wyoming and name == "temp" else "")
            found.setdefault(kind, []).append((_NAMES[kind].split().index(name), Column(place, title, unit)))
    for kind, ranked in found.items():
        ranked.sort()
        if (
            kind in _UNITS
            and len(ranked) > 1
            and ranked[0][0] == ranked[1][0]
            and ranked[0][1].unit == ranked[1][1].unit
        ):
            raise at_line(line, f"two columns are named '{ranked[0][1].title}'; remove one")
    return {kind: ranked[0][1] for kind, ranked in found.items()}


def _named(title: str) -> tuple[str, str, str] | None:
    """Return the kind, the name and the unit in a title such as "Dew point (°C)", "pressure_hPa" or "T/K"."""
    if (bare := _bare(title)) in _KINDS:
        return _KINDS[bare], bare, ""
    for cut in re.finditer(r"[\s_/(\[,]+", title[:100]):
        name, unit = _bare(title[: cut.start()]), _bare(title[cut.end() :].removeprefix("in "))
        if name in _KINDS and (
            unit in _UNITS.get(_KINDS[name], ("utc", "deg", "degrees")) or cut[0].strip() in ("(", "[")
        ):
            return _KINDS[name], name, unit
    return None


def _bare(text: str) -> str:
    return re.sub("[^a-z0-9%]", "", text.casefold().replace("℃", "c"))
