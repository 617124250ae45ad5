"""The base of the products that are one physical field."""

from collections.abc import Sequence
from typing import Any

import xarray as xr
from satpy.composites.core import CompositeBase

from satpy_limb.plugin import provenance
from satpy_limb.plugin.fields import FIELDS


class FieldCompositor(CompositeBase):
    """A compositor whose name is in `FIELDS`."""

    def described(self, data: Any, sources: Sequence[xr.DataArray], sensor: Any, **attrs: Any) -> xr.DataArray:
        """Return values on the grid of the first of their sources, with this product's attributes."""
        grid = sources[0]
        own = {key: self.attrs[key] for key in ("name", "_satpy_id") if key in self.attrs}
        history = provenance.merged(source.attrs for source in sources)
        described = provenance.origin(grid.attrs) | own | history | FIELDS[self.attrs["name"]].attrs
        described |= {"sensor": sensor} | attrs
        return xr.DataArray(data, grid.coords, grid.dims, attrs=described)
