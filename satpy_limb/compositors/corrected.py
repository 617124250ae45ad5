"""Products of corrected bands. They spell out their own prerequisites, which keeps the YAML that Satpy parses short."""

from collections.abc import Sequence
from typing import Any

import xarray as xr
from satpy.composites.core import GenericCompositor, SingleBandCompositor
from satpy.dataset.dataid import DataQuery

from satpy_limb.plugin import provenance

Band = str | float
"""A name, or a wavelength in µm."""


def _query(band: Band, modifier: str) -> DataQuery:
    return DataQuery(**{"name" if isinstance(band, str) else "wavelength": band}, modifiers=(modifier,))


class CorrectedBand(SingleBandCompositor):
    """`<band>_limb_corrected`: one corrected band under a name of its own, so that it is saved beside the raw one."""

    def __init__(self, name: str, **options: Any) -> None:
        options["prerequisites"] = [_query(name.removesuffix("_limb_corrected"), "limb_corrected")]
        super().__init__(name, **options)


class CorrectedRGB(GenericCompositor):
    """An RGB of corrected bands and their differences, with the provenance of all of them.

    Args:
        name: The product's name.
        recipe: For red, green and blue, one band or the two whose difference it is.
        modifier: What is applied to each band.
        uncorrected: Datasets of the recipe that are taken as they are.
        **options: Satpy's options for a composite. `standard_name` names the stock twin.
    """

    def __init__(
        self,
        name: str,
        recipe: Sequence[Sequence[Band]],
        modifier: str = "limb_corrected_dust",
        uncorrected: Sequence[str] = (),
        **options: Any,
    ) -> None:
        self.recipe = recipe
        self.bands = list(dict.fromkeys(band for colour in recipe for band in colour))
        options["prerequisites"] = [band if band in uncorrected else _query(band, modifier) for band in self.bands]
        super().__init__(name, **options)

    def __call__(
        self, datasets: Sequence[xr.DataArray], optional_datasets: Sequence[xr.DataArray] | None = None, **info: Any
    ) -> xr.DataArray:
        """Build the RGB."""
        bands = dict(zip(self.bands, self.match_data_arrays(datasets), strict=True))
        colours = [_difference(*(bands[band] for band in colour)) for colour in self.recipe]
        result = super().__call__(colours, **info)
        result.attrs |= provenance.merged(band.attrs for band in datasets)
        return result


def _difference(band: xr.DataArray, minus: xr.DataArray | None = None) -> xr.DataArray:
    # Satpy's compositors and writers know the dimensions only as y and x.
    band = band.rename(dict(zip(band.dims[-2:], "yx", strict=True))) if "y" not in band.dims else band
    return band if minus is None else band.copy(deep=False, data=band.data - minus.data)
