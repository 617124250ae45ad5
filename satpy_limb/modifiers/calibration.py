"""The `ro_calibrated` modifier."""

from collections.abc import Sequence
from typing import Any

import xarray as xr
from satpy.modifiers.base import ModifierBase

from satpy_limb.plugin.channels import geometry_queries


class OccultationCalibrator(ModifierBase):
    """Remove from an ATMS channel the bias that `satpy-limb calibrate ro` has measured."""

    def __init__(self, name: str, **options: Any) -> None:
        super().__init__(name, **options | {"optional_prerequisites": geometry_queries()})

    def __call__(
        self, datasets: Sequence[xr.DataArray], optional_datasets: Sequence[xr.DataArray] | None = None, **info: Any
    ) -> xr.DataArray:
        """Calibrate the channel, unless that has been done."""
        from satpy_limb.plugin.microwave import calibrated_channel

        result = calibrated_channel(datasets[0], optional_datasets or [])
        self.apply_modifier_info(datasets[0], result)
        return result
