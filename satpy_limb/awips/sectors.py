"""The sectors of AWIPS, and the one that fits some data."""

from functools import cache
from typing import Any

import numpy as np
from pyproj import CRS, Proj
from pyresample.geometry import AreaDefinition
from satpy.writers.awips_tiled import AWIPSTiledWriter

from satpy_limb.errors import InputError, suggest
from satpy_limb.files import safe_name
from satpy_limb.plugin.footprint import Footprint

LETTERED = ("LCC", "Pacific", "Mercator", "Polar")
"""In order of preference. Their tiles are fixed on the Earth, so that one pass follows another."""
_GEOSTATIONARY = ("GOES_EAST", "GOES_WEST", "GOES_STORE", "GOES_TEST", "AHI Full Disk")
_PROJECTIONS = ("geostationary", "lambert_conformal_conic", "polar_stereographic", "mercator", "latitude_longitude")
_RESOLUTIONS = (400.0, 750.0, 1000.0, 2000.0, 4000.0, 8000.0, 16000.0)  # m
_HELD, _LONGEST_SIDE, _HIGHEST_MERCATOR = 0.95, 10_000, 80.0
_MARGIN = 2  # Empty pixels all round: the writer drops a lettered tile that holds only a grid's first row or column.


def sector_area(source: Any, sector: str | None = None) -> AreaDefinition:
    """Return a grid for a swath: in one of the `LETTERED` sectors, or round the swath itself if none holds it."""
    footprint = Footprint.of(source)
    if sector is not None and sector not in LETTERED:
        raise InputError(
            f"There is no sector '{sector}'{suggest(sector, LETTERED)}; choose from {', '.join(LETTERED)}."
        )
    for name in [sector] if sector else LETTERED:
        info = _sectors()[name]
        (left, bottom), (right, top) = info["lower_left_xy"], info["upper_right_xy"]
        x, y = Proj(info["projection"])(footprint.longitude, footprint.latitude)
        inside = (x > left) & (x < right) & (y > bottom) & (y < top)
        if inside.mean() >= _HELD or (sector and inside.any()):
            return _grid(name, info["projection"], np.array([x, y])[:, inside], np.array([left, top]), footprint)
    if sector:
        raise InputError(f"The data lie outside the sector {sector}; choose another, or none.")
    east, north = footprint.centre
    pole, meridian = 1 if north > 0 else -1, round(float(east) / 30) * 30
    if abs(north) > 55 and (pole * footprint.latitude).min() > 0:
        name, kept = f"Polar{'SN'[pole > 0]}", footprint.latitude * pole > 0
        crs = CRS(proj="stere", lat_0=90 * pole, lat_ts=60 * pole, lon_0=meridian, datum="WGS84")
    else:
        name, kept = "Mercator", np.abs(footprint.latitude) < _HIGHEST_MERCATOR
        crs = CRS(proj="merc", lon_0=meridian, datum="WGS84")
    points = np.array(Proj(crs)(footprint.longitude[kept], footprint.latitude[kept]))
    return _grid(f"{name}{meridian % 360:03}", crs, points, np.zeros(2), footprint)


def sector_name(area: AreaDefinition) -> str:
    """Return what AWIPS is to call a grid, or raise an error if it cannot show it."""
    mapping = area.crs.to_cf()
    if mapping.get("grid_mapping_name") not in _PROJECTIONS:
        raise InputError(
            f"AWIPS cannot show the projection of '{area.area_id}'; choose an area in a Mercator, Lambert conformal, "
            "polar stereographic or geostationary one."
        )
    if mapping["grid_mapping_name"] == "geostationary":
        for name in _GEOSTATIONARY:
            own = _sectors()[name]["projection"].to_cf()
            if abs(own["longitude_of_projection_origin"] - mapping["longitude_of_projection_origin"]) < 0.5:
                return safe_name(name)
    return safe_name(area.area_id) or "Grid"


def is_lettered(area: AreaDefinition) -> bool:
    """Return whether a grid is one of `sector_area`'s in a sector."""
    return area.area_id in LETTERED and area.crs == _sectors()[area.area_id]["projection"]


@cache
def _sectors() -> dict[str, Any]:
    return AWIPSTiledWriter().awips_sectors


def _grid(name: str, crs: CRS, points: np.ndarray, origin: np.ndarray, footprint: Footprint) -> AreaDefinition:
    wanted = 4000 if footprint.is_coarse else 0.75 * footprint.finest
    wanted = max(wanted, np.ptp(points, axis=1).max() / (_LONGEST_SIDE / 4 if footprint.is_coarse else _LONGEST_SIDE))
    step = next((size for size in _RESOLUTIONS if size >= wanted), _RESOLUTIONS[-1])
    # The points are a sample, and a projection stretches what lies between them.
    margin = _MARGIN + 2 * footprint.reach / step
    lower = np.floor((points.min(axis=1) - origin) / step - margin)
    upper = np.ceil((points.max(axis=1) - origin) / step + margin)
    width, height = (upper - lower).astype(int).tolist()
    return AreaDefinition(name, name, name, crs, width, height, (*(origin + step * lower), *(origin + step * upper)))
