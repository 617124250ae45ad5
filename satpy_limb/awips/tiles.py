"""Writing the tiles."""

from collections.abc import Iterable, Iterator
from pathlib import Path

import dask
import numpy as np
import xarray as xr
from pyresample.geometry import AreaDefinition
from satpy import Scene
from satpy.enhancements.enhancer import get_enhanced_image
from satpy.writers.awips_tiled import AWIPSTiledWriter

from satpy_limb.awips.sectors import is_lettered, sector_area, sector_name
from satpy_limb.errors import InputError
from satpy_limb.files import literal_pattern, safe_name, staged
from satpy_limb.plugin import bands, maps, provenance, slices
from satpy_limb.plugin.fields import FIELDS

SOURCE = "LIMB"
# Satpy's own names stop at the minute, in which two granules or mesoscale scans can begin.
_PATTERN = "{source_name}_AII_{platform_name}_{sensor}_{name}_{sector_id}_{tile_id}_{start_time:%Y%m%d_%H%M%S}.nc"
_TILE, _LONGEST_SIDE = 1024, 30_000  # Pixels. The writer counts them in 16 bits.
_STEPS = 2**15 - 2  # Into which the writer packs a range.
_TEMPERATURES = (130.0, 420.0)
_UNITS = {"degC": "C", "J kg-1": "J/kg", "kg m-2": "kg/m^2", "kg kg-1": "kg/kg"}


def save_tiles(
    scene: Scene,
    folder: str | Path,
    *,
    products: Iterable[str] | None = None,
    sector: str | None = None,
    source: str = SOURCE,
) -> list[Path]:
    """Write a Scene's products as tiles, which appear in the folder whole. Return their paths.

    Args:
        scene: On a grid, or a swath, which is put into a sector.
        folder: Where to write.
        products: By default all that have been loaded.
        sector: For a swath, one of the `LETTERED`; by default the one that holds it. For a grid, any name.
        source: The first word of the files' names.
    """
    names = list(products or sorted(key if isinstance(key, str) else key["name"] for key in scene.wishlist))
    finest = maps.source_areas(scene, "The Scene")[0]
    mapped = maps.on_map(
        scene, None if isinstance(finest, AreaDefinition) else sector_area(finest, sector), "the Scene"
    )
    with staged(Path(folder)) as scratch:
        written = write_tiles([mapped[name] for name in names], scratch, sector, source)
    return [Path(folder) / name for name in written]


def write_tiles(
    datasets: Iterable[xr.DataArray], folder: Path, sector: str | None = None, source: str = SOURCE
) -> list[str]:
    """Write datasets that lie on grids into a folder that holds no tiles, and return the files' names."""
    layers = [layer for dataset in datasets for layer in _layers(dataset)]
    names = [safe_name(sector) if sector else sector_name(layer.attrs["area"]) for layer in layers]
    writer, before = (
        AWIPSTiledWriter(base_dir=literal_pattern(folder), filename=_PATTERN, compress=True),
        set(folder.iterdir()),
    )
    for layer, name, values in zip(layers, names, dask.compute(*(layer.data for layer in layers)), strict=True):
        # Beyond its range, a value would wrap round.
        clipped = layer.copy(deep=False, data=np.clip(values, *layer.attrs["valid_range"]).astype(np.float32)).chunk()
        layout = {"lettered_grid": True} if is_lettered(layer.attrs["area"]) else {"tile_size": (_TILE, _TILE)}
        # The writer's threads would enter the NetCDF library together, and crash.
        pending = writer.save_datasets(
            [clipped],
            sector_id=name,
            source_name=safe_name(source),
            extra_global_attrs=provenance.provenance(layer.attrs),
            compute=False,
            **layout,
        )
        dask.compute(pending, scheduler="synchronous")
    return sorted(path.name for path in set(folder.iterdir()) - before)


def _layers(dataset: xr.DataArray) -> Iterator[xr.DataArray]:
    """Yield a dataset or its three colours, north up, with just the attributes that the writer needs."""
    attrs, area, name = dataset.attrs, dataset.attrs["area"], slices.full_name(dataset)
    if set(dataset.dims) - {"bands", "y", "x"}:
        raise InputError(f"'{name}' is not one map; choose a level or a channel of it first.")
    if max(area.shape) > _LONGEST_SIDE:
        raise InputError(
            f"The area has {max(area.shape):,} pixels on a side; the limit for AWIPS is {_LONGEST_SIDE:,}."
        )
    sector_name(area)
    left, bottom, right, top = area.area_extent
    upright = {"x": slice(None, None, 1 if left < right else -1), "y": slice(None, None, 1 if bottom < top else -1)}
    kept = {key: attrs[key] for key in ("start_time", "end_time") if key in attrs} | provenance.provenance(attrs)
    kept |= {
        "area": area.copy(area_extent=(min(left, right), min(bottom, top), max(left, right), max(bottom, top))),
        "platform_name": safe_name(bands.platform_name(dataset)),
        "sensor": safe_name(provenance.sensors_of(attrs)),
    }
    if "bands" in dataset.dims:
        colours = get_enhanced_image(dataset).convert("RGB").data
        colours = colours.where(colours.notnull().all("bands"))
        parts = {f"{name}_{colour}": colours.sel(bands=colour) for colour in "RGB"}
        kept |= {"units": "1", "valid_range": (0.0, 1.0)}
    else:
        parts, units = {name: dataset}, attrs.get("units", "1")
        kept |= {"units": _UNITS.get(units, units), "valid_range": _valid_range(dataset)}
        kept |= {key: attrs[key] for key in attrs.keys() & {"standard_name"}}
    for label, part in parts.items():
        yield xr.DataArray(
            part.isel(upright).transpose("y", "x").data, dims=("y", "x"), attrs=kept | {"name": safe_name(label)}
        )


def _valid_range(dataset: xr.DataArray) -> tuple[float, float]:
    """Return a fixed range that holds all real values, so that all tiles and times are packed alike."""
    if (field := FIELDS.get(dataset.attrs["name"])) is not None:
        lowest, highest = field.levels[0], field.levels[-1]
        # With a step that is a power of two, zero and whole numbers come back exactly.
        step = 2.0 ** np.ceil(np.log2(9 * (highest - lowest) / _STEPS))
        first = step * (round((lowest + highest) / 2 / step) - _STEPS // 2)
        return float(first), float(first + step * _STEPS)
    if dataset.attrs.get("units") == "K":
        return _TEMPERATURES
    raise InputError(f"'{dataset.attrs['name']}' has no fixed range here; save it with Satpy's own writer.")
