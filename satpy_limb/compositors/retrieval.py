"""The products of the retrieval."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import xarray as xr
from satpy.composites.core import CompositeBase
from satpy.dataset.dataid import DataQuery

from satpy_limb.compositors.field import FieldCompositor
from satpy_limb.compositors.indices import StabilityIndex
from satpy_limb.plugin import provenance
from satpy_limb.plugin.channels import CHANNEL_NAMES, NOISE_NAME, geometry_queries
from satpy_limb.retrieval.names import FLAGS, PRODUCTS, ROWS, SURFACE_TYPES

STACK = "atms_retrieval"
_MEANINGS = {
    "retrieval_flags": {"flag_masks": np.array(list(FLAGS.values()), np.float32), "flag_meanings": " ".join(FLAGS)},
    "surface_type": {
        "flag_values": np.arange(len(SURFACE_TYPES), dtype=np.float32),
        "flag_meanings": " ".join(SURFACE_TYPES),
    },
}


class Retrieval(CompositeBase):
    """All products, stacked. Each of them is cut from this one composite."""

    def __init__(self, name: str, **options: Any) -> None:
        matched = {"1": ("footprint_matched",), "2": ("footprint_matched",)}
        options["prerequisites"] = [
            DataQuery(name=channel, modifiers=matched.get(channel, ())) for channel in CHANNEL_NAMES
        ]
        options["optional_prerequisites"] = [*geometry_queries(), DataQuery(name=NOISE_NAME)]
        super().__init__(name, **options)

    def __call__(
        self, datasets: Sequence[xr.DataArray], optional_datasets: Sequence[xr.DataArray] | None = None, **info: Any
    ) -> xr.DataArray:
        """Set the retrieval up."""
        from satpy_limb.plugin.retrieval import stacked_products

        channels = self.match_data_arrays(datasets)
        data, history = stacked_products(channels, {other.attrs["name"]: other for other in optional_datasets or []})
        grid, own = channels[-1], {key: self.attrs[key] for key in ("name", "_satpy_id")}
        attrs = (
            FieldCompositor.inherited(grid) | provenance.merged(channel.attrs for channel in channels) | history | own
        )
        return xr.DataArray(data, grid.coords, ("product", *grid.dims), attrs=attrs)


class RetrievedField(FieldCompositor):
    """One of the `PRODUCTS`."""

    def __init__(self, name: str, **options: Any) -> None:
        super().__init__(name, **options | {"prerequisites": [STACK]})

    def __call__(
        self, datasets: Sequence[xr.DataArray], optional_datasets: Sequence[xr.DataArray] | None = None, **info: Any
    ) -> xr.DataArray:
        """Cut the product out."""
        return _cut(self, datasets[0])


class PrecipitableWater(StabilityIndex):
    """The retrieval's own where there is one, and else the index."""

    def __init__(self, name: str, **options: Any) -> None:
        super().__init__(name, **options | {"optional_prerequisites": [STACK]})

    def __call__(
        self, datasets: Sequence[xr.DataArray], optional_datasets: Sequence[xr.DataArray] | None = None, **info: Any
    ) -> xr.DataArray:
        """Make the product."""
        return _cut(self, optional_datasets[0]) if optional_datasets else super().__call__(datasets, **info)


def _cut(compositor: FieldCompositor, stack: xr.DataArray) -> xr.DataArray:
    name = compositor.attrs["name"]
    part = stack.isel(product=ROWS[name])
    for dimension, size in PRODUCTS[name].items():
        part = part.rename(product=dimension)
        part = part.assign_coords(channel=np.arange(1, size + 1)) if dimension == "channel" else part
    return compositor.described(part.data, [part], "atms", **_MEANINGS.get(name, {}))
