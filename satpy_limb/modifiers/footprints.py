"""The `footprint_matched` modifier."""

from collections.abc import Sequence
from typing import Any

import xarray as xr
from pyresample.geometry import SwathDefinition
from satpy.modifiers.base import ModifierBase

from satpy_limb.errors import GeometryError
from satpy_limb.microwave.instrument import POSITIONS


class FootprintMatcher(ModifierBase):
    """Sharpen ATMS's channels 1 and 2. The others stay as they are, and so do MiRS's, which have been matched."""

    def __call__(
        self, datasets: Sequence[xr.DataArray], optional_datasets: Sequence[xr.DataArray] | None = None, **info: Any
    ) -> xr.DataArray:
        """Filter the channel, unless that has been done."""
        from satpy_limb.microwave.matching import match_footprints
        from satpy_limb.plugin import grids, microwave

        channel = datasets[0]
        result, attrs = channel.copy(deep=False), channel.attrs
        if attrs["name"] in ("1", "2") and attrs.get("reader") != "mirs" and "limb_footprint" not in attrs:
            values, places = grids.lazy(channel), microwave.places(channel, {})
            if channel.shape[-1] != POSITIONS or not isinstance(attrs["area"], SwathDefinition):
                raise GeometryError(
                    "Footprints are matched on whole scans; load before you crop or resample the Scene."
                )
            matched = microwave.by_blocks(match_footprints, "footprint-matched", None, [values.rechunk(-1), *places])
            result = channel.copy(deep=False, data=matched.rechunk(values.chunks)).assign_attrs(
                limb_footprint="4.8 degrees"
            )
            result.attrs.pop("file_key", None)
        self.apply_modifier_info(channel, result)
        return result
