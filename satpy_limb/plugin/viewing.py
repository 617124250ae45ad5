"""How a band's pixels are seen and lit, as lazy arrays. Equal geometry gets equal dask keys, so it is computed once."""

import datetime as dt
from dataclasses import dataclass
from typing import Any

import dask.array as da
import numpy as np
import xarray as xr
from dask.base import tokenize
from pyorbital import astronomy
from pyresample.geometry import SwathDefinition

from satpy_limb.arrays import FloatArray
from satpy_limb.constants import ASTRONOMICAL_UNIT_M, GEOSTATIONARY_HEIGHT_M
from satpy_limb.errors import GeometryError
from satpy_limb.infrared import geometry
from satpy_limb.infrared.correction import cos_degrees, sin_degrees
from satpy_limb.infrared.geometry import FixedGrid, Observer
from satpy_limb.infrared.imagers import Imager
from satpy_limb.plugin import grids

_META = np.empty((0, 0), np.float32)


@dataclass(frozen=True)
class View:
    """The geometry of a band, in its chunks."""

    cos_zenith: da.Array
    sin_latitude: da.Array
    source: str


def satellite_view(band: xr.DataArray, imager: Imager, zenith: xr.DataArray | None) -> View:
    """Return the view of a band: by the reader's zenith angle if there is one, or else from the satellite's place."""
    area, chunks = _area(band), grids.lazy(band).chunks[-2:]
    grid = grids.fixed_grid(area)
    satellite = _geostationary_position(band, imager, grid)
    given = _reader_cosine(zenith, band)
    if grid and satellite:
        cosine, sine = _on_fixed_grid(area, grid, satellite, chunks)
    else:
        longitude, latitude = grids.lonlats(area, chunks)
        sine = latitude.map_blocks(sin_degrees, meta=_META)
        if given is not None:
            cosine = given
        elif satellite:
            cosine = da.map_blocks(geometry.cos_zenith, longitude, latitude, observer=satellite, meta=_META)
        else:
            return View(_from_scan_centre(band, imager, longitude, latitude), sine, "scan geometry")
    return View(cosine, sine, "satellite position") if given is None else View(given, sine, "reader")


def cos_solar_zenith(band: xr.DataArray, solar_zenith: xr.DataArray | None) -> da.Array:
    """Return the cosine of the sun's zenith angle: the reader's, or that at the middle of the band's time."""
    if (given := _reader_cosine(solar_zenith, band)) is not None:
        return given
    area, chunks, start = _area(band), grids.lazy(band).chunks[-2:], start_time(band)
    time = start + (band.attrs["end_time"] - band.attrs["start_time"]) / 2 if band.attrs.get("end_time") else start
    ascension, declination = astronomy.sun_ra_dec(time)
    sun = Observer(np.degrees(ascension - astronomy.gmst(time)), np.degrees(declination), ASTRONOMICAL_UNIT_M)
    if grid := grids.fixed_grid(area):
        return _on_fixed_grid(area, grid, sun, chunks)[0]
    return da.map_blocks(geometry.cos_zenith, *grids.lonlats(area, chunks), observer=sun, meta=_META)


def start_time(band: xr.DataArray) -> dt.datetime:
    """Return when a band was measured, in UTC."""
    time = band.attrs.get("start_time")
    if not isinstance(time, dt.datetime):
        raise GeometryError(f"'{band.attrs.get('name')}' has no start_time, so its season is unknown; set it.")
    return time.astimezone(dt.UTC).replace(tzinfo=None) if time.tzinfo else time


def _area(band: xr.DataArray) -> Any:
    if band.attrs.get("area") is None:
        raise GeometryError(f"'{band.attrs.get('name')}' has no geolocation; add its geolocation file.")
    return band.attrs["area"]


def _reader_cosine(angle: xr.DataArray | None, band: xr.DataArray) -> da.Array | None:
    degrees = None if angle is None else grids.onto(grids.lazy(angle), angle, band, np.nan)
    return None if degrees is None else degrees.map_blocks(cos_degrees, meta=_META)


def _geostationary_position(band: xr.DataArray, imager: Imager, grid: FixedGrid | None) -> Observer | None:
    """Return the best-known position of a geostationary satellite, or None for any other."""
    if imager.altitude:
        return None  # A swath may have been resampled to a geostationary area.
    orbit = band.attrs.get("orbital_parameters") or {}
    for kind in ("satellite_actual", "satellite_nominal", "projection"):
        position = [orbit.get(f"{kind}_{part}") for part in ("longitude", "latitude", "altitude")]
        longitude, latitude, altitude = (np.nan if value is None else float(np.mean(value)) for value in position)
        if np.isfinite(longitude) and abs(latitude) < 20:
            # Readers give the altitude in metres or kilometres, from the ground or the centre, or not at all.
            plausible = abs(altitude / GEOSTATIONARY_HEIGHT_M - 1) < 0.02
            return Observer(longitude, latitude, altitude if plausible else GEOSTATIONARY_HEIGHT_M)
    if grid:
        return Observer(grid.longitude, 0.0, grid.height)
    return None if imager.longitude is None else Observer(imager.longitude, 0.0, GEOSTATIONARY_HEIGHT_M)


def _on_fixed_grid(area: Any, grid: FixedGrid, observer: Observer, chunks: Any) -> tuple[da.Array, da.Array]:
    x, y = grids.scan_angles(area)
    columns, rows = da.from_array(x, chunks[1:])[None, :], da.from_array(y, chunks[:1])[:, None]
    view = da.map_blocks(
        _fixed_grid_block,
        columns,
        rows,
        grid=grid,
        observer=observer,
        new_axis=0,
        chunks=((2,), *chunks),
        meta=_META[None],
        name=f"limb-view-{tokenize(columns.name, rows.name, repr(grid), repr(observer))}",
    )
    return view[0], view[1]


def _fixed_grid_block(x: FloatArray, y: FloatArray, grid: FixedGrid, observer: Observer) -> FloatArray:
    return geometry.fixed_grid_view(x.ravel(), y.ravel(), grid, observer)


def _from_scan_centre(band: xr.DataArray, imager: Imager, longitude: da.Array, latitude: da.Array) -> da.Array:
    """Take a polar orbiter to be above the middle of each scan line."""
    width = band.shape[-1]
    if not (imager.altitude and isinstance(band.attrs["area"], SwathDefinition) and width in imager.scan_widths):
        raise GeometryError(
            f"The satellite's zenith angle for '{band.attrs.get('name')}' is unknown: the reader gives neither it nor "
            "the satellite's position; add the geolocation file, or correct before resampling and cropping."
        )
    centre = [field[:, width // 2, None] for field in (longitude, latitude)]
    return da.map_blocks(_scan_block, longitude, latitude, *centre, altitude=1e3 * imager.altitude, meta=_META)


def _scan_block(
    longitude: FloatArray, latitude: FloatArray, below_longitude: FloatArray, below_latitude: FloatArray, altitude: float
) -> FloatArray:
    return geometry.cos_zenith(longitude, latitude, Observer(below_longitude, below_latitude, altitude))
