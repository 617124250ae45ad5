"""The base of the products that are one physical field."""

from collections.abc import Sequence
from typing import Any

import xarray as xr
from satpy.composites.core import CompositeBase

from satpy_limb.microwave.instrument import platform_name
from satpy_limb.plugin import provenance
from satpy_limb.plugin.fields import FIELDS

_INHERITED = ("area", "resolution", "start_time", "end_time", "start_orbit", "end_orbit", "platform_name", "reader")


class FieldCompositor(CompositeBase):
    """A compositor whose name is in `FIELDS`."""

    @staticmethod
    def inherited(source: xr.DataArray) -> dict[str, Any]:
        """Return the attributes that say where and when a source is from."""
        attrs = {key: source.attrs[key] for key in _INHERITED if key in source.attrs}
        return attrs | (
            {"platform_name": platform_name(str(attrs["platform_name"]))} if "platform_name" in attrs else {}
        )

    def described(self, data: Any, sources: Sequence[xr.DataArray], sensor: Any, **attrs: Any) -> xr.DataArray:
        """Return values on the grid of the first of their sources, with this product's attributes."""
        grid = sources[0]
        own = {key: self.attrs[key] for key in ("name", "_satpy_id") if key in self.attrs}
        history = provenance.merged(source.attrs for source in sources)
        described = self.inherited(grid) | own | history | FIELDS[self.attrs["name"]].attrs | {"sensor": sensor} | attrs
        return xr.DataArray(data, grid.coords, grid.dims, attrs=described)
