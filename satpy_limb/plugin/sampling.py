"""Picking the nearest pixels of one grid or swath for a map, without holding more than that one in memory."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import dask
import dask.array as da
import numpy as np
from pyresample.geometry import AreaDefinition, SwathDefinition
from pyresample.kd_tree import get_neighbour_info

from satpy_limb.arrays import FloatArray, IntArray
from satpy_limb.plugin import grids
from satpy_limb.plugin.footprint import Footprint


@dataclass(frozen=True)
class Picked:
    """The values of the source at the map's pixels that it covers."""

    pixels: IntArray
    """Flat indices of the map."""
    values: FloatArray
    """On (field, pixel)."""
    edge_distance: FloatArray
    """From the edge of the source, in metres at nadir."""


def pick(fields: Sequence[da.Array], source: Any, longitude: FloatArray, latitude: FloatArray) -> Picked:
    """Sample fields of one grid at flat positions. A swath's missing pixels give way to their neighbours."""
    footprint = Footprint.of(source)
    pixels: IntArray
    if isinstance(source, AreaDefinition):
        # A projection gives the nearest pixel exactly, at any slant, and needs no search tree of the whole disk.
        columns, rows = (np.rint(index) for index in source.get_array_coordinates_from_lonlat(longitude, latitude))
        pixels = np.flatnonzero((columns >= 0) & (columns < source.width) & (rows >= 0) & (rows < source.height))
        rows, columns = rows[pixels].astype(np.int32), columns[pixels].astype(np.int32)
        values = _gather(fields, rows, columns)
    else:
        *whole, lon, lat = (field.ravel() for field in dask.compute(*fields, *grids.lonlats(source, fields[0].chunks)))
        usable = np.flatnonzero(np.all([np.isfinite(field) for field in (*whole, lon, lat)], axis=0))
        pixels, nearest = _nearest(lon[usable], lat[usable], longitude, latitude, footprint.reach)
        values = np.array([field[usable[nearest]] for field in whole], np.float32)
        rows, columns = np.unravel_index(usable[nearest], source.shape)
    height, width = source.shape
    inside = np.minimum(np.minimum(rows + 1, height - rows), np.minimum(columns + 1, width - columns))
    return Picked(pixels, values, inside * footprint.finest)


def _gather(fields: Sequence[da.Array], rows: IntArray, columns: IntArray) -> FloatArray:
    """Compute only the chunks that are wanted, and keep only the wanted pixels of each."""
    chunks = fields[0].chunks
    starts = [np.cumsum((0, *sizes[:-1])) for sizes in chunks]
    down, across = (np.searchsorted(start, at, "right") - 1 for start, at in zip(starts, (rows, columns), strict=True))
    block = down * len(chunks[1]) + across
    order = np.argsort(block, kind="stable")
    groups = [group for group in np.split(order, np.flatnonzero(np.diff(block[order])) + 1) if group.size]
    stacked = da.stack([field.rechunk(chunks) for field in fields]).rechunk({0: -1}).to_delayed()[0]
    tasks = []
    for group in groups:
        row, column = down[group[0]], across[group[0]]
        tasks.append(
            dask.delayed(_take)(stacked[row, column], rows[group] - starts[0][row], columns[group] - starts[1][column])
        )
    values = np.empty((len(fields), rows.size), np.float32)
    for group, taken in zip(groups, dask.compute(*tasks), strict=True):
        values[:, group] = taken
    return values


def _take(block: FloatArray, rows: IntArray, columns: IntArray) -> FloatArray:
    return block[:, rows, columns]


def _nearest(
    lon: FloatArray, lat: FloatArray, longitude: FloatArray, latitude: FloatArray, reach: float
) -> list[IntArray]:
    """Return the positions that have a point within reach, and that point."""
    margin = np.degrees(reach / 6.3e6)
    near = np.flatnonzero((latitude >= lat.min(initial=90) - margin) & (latitude <= lat.max(initial=-90) + margin))
    if not near.size or not lon.size:
        return [near[:0], near[:0]]
    source = SwathDefinition((lon.astype(float) + 180) % 360 - 180, lat.astype(float))
    target = SwathDefinition((longitude[near] + 180) % 360 - 180, latitude[near])
    known, asked, index, distance = get_neighbour_info(source, target, reach, neighbours=1, reduce_data=False)
    found = np.isfinite(distance)
    return [near[asked][found], np.flatnonzero(known)[index[found]]]
