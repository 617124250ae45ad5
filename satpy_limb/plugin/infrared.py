"""The limb correction of one band of a Scene, as a dask graph."""

import logging
from collections.abc import Sequence
from functools import cache

import dask.array as da
import numpy as np
import xarray as xr
from dask.base import tokenize

from satpy_limb.arrays import FloatArray
from satpy_limb.errors import CloudProductError
from satpy_limb.infrared.corrector import Conditions, Corrector, path_length
from satpy_limb.infrared.imagers import Imager
from satpy_limb.infrared.settings import Settings
from satpy_limb.infrared.table import find_table
from satpy_limb.plugin import bands, clouds, grids, viewing
from satpy_limb.plugin.provenance import is_corrected

LOG = logging.getLogger(__name__)


def corrected_band(band: xr.DataArray, others: Sequence[xr.DataArray], imager: Imager) -> xr.DataArray:
    """Return a corrected band with its provenance. `others` may hold helper bands, angles and a cloud product."""
    settings = bands.configured_settings()
    if settings.method == "scene" and settings.cloud_scaling != "auto":
        _log_unused_scaling(settings.cloud_scaling)
    band = _located(band, others)
    values = grids.lazy(band)
    coarse = _coarse_twin(band, others)
    if coarse is None:
        corrected, provenance = _correct(band, others, imager, settings)
    else:
        # Differences between bands of unlike sharpness are mostly edges, so the coarse bands give the correction.
        corrected, provenance = _correct(coarse, others, imager, settings)
        corrected = values + da.nan_to_num(grids.onto(corrected - grids.lazy(coarse), coarse, band, 0))
    result = band.copy(deep=False, data=corrected.astype(values.dtype))
    identity = {"sensor": imager.name, "platform_name": imager.platform(bands.platform_of(band))}
    result.attrs = band.attrs | {key: band.attrs.get(key) or value for key, value in identity.items()}
    result.attrs |= {"units": "K", **provenance}
    # The range of the raw counts, which some readers leave behind, would mask the temperatures in a written file.
    for key in ("valid_range", "valid_min", "valid_max", *(["_FillValue"] if band.dtype.kind != "f" else [])):
        result.attrs.pop(key, None)
    return result


@cache
def _log_unused_scaling(choice: str) -> None:
    LOG.warning("limb.cloud_scaling is '%s', but the scene method reads clouds from the bands and ignores it.", choice)


def _located(band: xr.DataArray, others: Sequence[xr.DataArray]) -> xr.DataArray:
    """Give a band the geolocation that its reader attaches only to the angles."""
    if band.attrs.get("area") is None:
        for other in others:
            if other.attrs.get("area") is not None and other.shape == band.shape:
                return band.assign_attrs(area=other.attrs["area"])
    return band


def _coarse_twin(band: xr.DataArray, others: Sequence[xr.DataArray]) -> xr.DataArray | None:
    resolution = band.attrs.get("resolution") or np.inf
    twins = (other for other in others if other.attrs.get("name") == band.attrs["name"])
    return next((twin for twin in twins if twin.attrs["resolution"] > resolution), None)


def _find(names: Sequence[str], others: Sequence[xr.DataArray], band: xr.DataArray) -> xr.DataArray | None:
    """Return the dataset with the first of these names, at the band's resolution if it comes in several."""
    for name in names:
        if found := [other for other in others if other.attrs.get("name") == name]:
            return min(found, key=lambda other: other.attrs.get("resolution") != band.attrs.get("resolution"))
    return None


def _helps(other: xr.DataArray, band: xr.DataArray) -> bool:
    return (
        other.attrs.get("resolution") == band.attrs.get("resolution")
        and bands.platform_of(other) == bands.platform_of(band)
        and bands.quantity_of(other) == "brightness_temperature"
        and not is_corrected(other.attrs)
        and other.shape == band.shape
        and grids.same_grid(other, band)
    )


def _correct(
    band: xr.DataArray, others: Sequence[xr.DataArray], imager: Imager, settings: Settings
) -> tuple[da.Array, dict[str, str]]:
    table = find_table(bands.platform_of(band), imager.name, settings.tables)
    name = table.band(band.attrs["name"])
    given = {imager.band(other.attrs.get("name")): other for other in others if _helps(other, band)} | {name: band}
    corrector = Corrector.for_band(table, settings, name, given)
    # Bands differ slightly in time and satellite position. Taking these from one of them lets all share one graph.
    chunks = grids.lazy(band).chunks
    lead = _located(given[corrector.inputs[0]], others)
    lead = lead.copy(deep=False, data=grids.lazy(lead).rechunk(chunks))
    view = viewing.satellite_view(lead, imager, _find(imager.zenith, others, lead))
    fields = {"cos_zenith": view.cos_zenith, "sin_latitude": view.sin_latitude}
    cloud_source, pressure = _clouds(corrector, lead, _find(imager.cloud_products, others, lead), band.attrs["name"])
    if pressure is not None:
        fields["cloud_top_pressure"] = pressure
    if corrector.sunlit:
        fields["cos_solar_zenith"] = viewing.cos_solar_zenith(lead, _find(imager.solar_zenith, others, lead))
    inputs = [grids.lazy(given[one]).rechunk(chunks) for one in corrector.inputs]
    day = viewing.start_time(lead).timetuple().tm_yday
    token = tokenize(table.name, repr(settings), corrector.inputs, day, [array.name for array in (*inputs, *fields.values())])
    stack = da.map_blocks(
        _correct_block,
        *inputs,
        *fields.values(),
        corrector=corrector,
        field_names=tuple(fields),
        day=day,
        new_axis=0,
        chunks=((len(corrector.outputs),), *chunks),
        meta=np.empty((0,) * (len(chunks) + 1), np.result_type(*(array.dtype for array in inputs))),
        name=f"limb-corrected-{token}",
    )
    return stack[corrector.outputs.index(name)], {
        "limb_method": settings.method,
        "limb_table": table.name,
        "limb_table_platform": table.platform,
        "limb_bands": ", ".join(corrector.depends_on(name)),
        "limb_cloud_source": cloud_source,
        "limb_zenith_source": view.source,
        "limb_max_zenith": f"{settings.max_zenith:g}",
    }


def _clouds(
    corrector: Corrector, band: xr.DataArray, product: xr.DataArray | None, name: str
) -> tuple[str, da.Array | None]:
    """Return where the knowledge of clouds comes from, and their pressure if a product gives it."""
    if corrector.settings.method == "scene":
        return "the bands themselves", None
    if corrector.settings.cloud_scaling == "off":
        return "off (clear sky)", None
    if product is not None and (pressure := clouds.cloud_top_pressure(product, band)) is not None:
        return f"product {product.attrs['name']}", pressure
    if corrector.settings.cloud_scaling == "product":
        raise CloudProductError(
            f"limb.cloud_scaling is 'product', but the Scene has no cloud-top pressure product for '{name}' at its time; "
            "add the product's files or use 'auto'."
        )
    return f"estimated from window band {corrector.window}" if corrector.window else "none (clear sky)", None


def _correct_block(*blocks: FloatArray, corrector: Corrector, field_names: tuple[str, ...], day: int) -> FloatArray:
    inputs = dict(zip(corrector.inputs, blocks, strict=False))
    shape = blocks[0].shape
    fields = {
        name: np.require(block if block.shape == shape else np.broadcast_to(block, shape), np.float32, "CW").reshape(-1)
        for name, block in zip(field_names, blocks[len(inputs) :], strict=True)
    }
    path = path_length(fields.pop("cos_zenith"), corrector.settings.max_zenith)
    return corrector(inputs, Conditions(path, day_of_year=day, **fields)).reshape(-1, *shape)
