"""NASA's ATMS Level 1B files: the stock file handler, with the footprints' geometry."""

from typing import Any

import xarray as xr
from satpy.readers.atms_l1b_nc import AtmsL1bNCFileHandler

from satpy_limb.plugin.channels import GEOMETRY, POSITION
from satpy_limb.readers.atms import COORDINATE_OF, scan_positions


class L1bFile(AtmsL1bNCFileHandler):
    """One granule."""

    def get_dataset(self, dataset_id: Any, ds_info: dict[str, Any]) -> xr.DataArray:
        """Return a dataset."""
        if (name := dataset_id["name"]) not in GEOMETRY:
            return super().get_dataset(dataset_id, ds_info)
        place = super().get_dataset({"name": COORDINATE_OF.get(name, "lon")}, {})
        return (scan_positions(place) if name == POSITION else place).drop_attrs().assign_attrs(ds_info | self.attrs)
