"""The `footprint_matched` modifier."""

from collections.abc import Sequence
from typing import Any

import xarray as xr
from satpy.modifiers.base import ModifierBase


class FootprintMatcher(ModifierBase):
    """Sharpen ATMS's channels 1 and 2."""

    def __call__(
        self, datasets: Sequence[xr.DataArray], optional_datasets: Sequence[xr.DataArray] | None = None, **info: Any
    ) -> xr.DataArray:
        """Filter the channel, unless that has been done."""
        from satpy_limb.plugin.microwave import matched_channel

        channel = datasets[0]
        result = matched_channel(channel)
        self.apply_modifier_info(channel, result)
        return result
