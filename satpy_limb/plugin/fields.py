"""The products that are one physical field: their CF attributes and their fixed colour scales."""

from dataclasses import dataclass

import numpy as np

from satpy_limb.arrays import FloatArray
from satpy_limb.stability.names import THRESHOLDS


@dataclass(frozen=True)
class Field:
    """A product's description."""

    long_name: str
    standard_name: str | None
    units: str
    colormap: str
    """Matplotlib's name."""
    levels: tuple[float, ...]
    """The two ends of a smooth scale, or all the edges of a stepped one."""

    @property
    def attrs(self) -> dict[str, str]:
        """The CF attributes."""
        named = {"standard_name": self.standard_name} if self.standard_name else {}
        return {"long_name": self.long_name, "units": self.units, **named}

    @property
    def label(self) -> str:
        """The name with its unit, for a picture."""
        return self.long_name if self.units == "1" else f"{self.long_name} ({self.units})"

    def colour_table(self) -> tuple[FloatArray, FloatArray]:
        """Return values and their colours, between which to interpolate."""
        from matplotlib import colormaps

        if len(self.levels) == 2:
            return np.linspace(self.levels[0], self.levels[1], 64), colormaps[self.colormap](np.linspace(0, 1, 64))[
                :, :3
            ]
        edges = np.repeat(self.levels, 2)[1:-1].astype(float)
        edges[1::2] -= 1e-5 * np.ptp(edges)
        return edges, np.repeat(
            colormaps[self.colormap](np.linspace(0.05, 0.95, len(self.levels) - 1))[:, :3], 2, axis=0
        )


_CHANNEL_RANGES = (
    *((140, 300), (140, 300), (180, 295), (190, 290), (200, 285), (205, 268), (210, 246), (200, 236), (195, 236)),
    *((190, 240), (190, 245), (195, 255), (200, 265), (210, 275), (220, 280), (170, 305), (170, 300), (190, 295)),
    *((200, 290), (210, 285), (215, 280), (215, 270)),
)
_VAPOUR = "lwe_thickness_of_atmosphere_mass_content_of_water_vapor"
_LIFTED = "temperature_difference_between_ambient_air_and_air_lifted_adiabatically"
FIELDS = {
    **{
        f"ch{number:02}_limb_corrected": Field(
            f"Channel {number} at nadir", "toa_brightness_temperature", "K", "turbo", ends
        )
        for number, ends in enumerate(_CHANNEL_RANGES, 1)
    },
    "tpw_ocean": Field("Total precipitable water", _VAPOUR, "mm", "turbo", (0, 75)),
    "tpw_ocean_zhang2017": Field("Total precipitable water (Zhang et al. 2017)", _VAPOUR, "mm", "turbo", (0, 75)),
    "clw_ocean": Field(
        "Cloud liquid water", "atmosphere_mass_content_of_cloud_liquid_water", "kg m-2", "viridis", (0, 0.8)
    ),
    "warm_core": Field("Upper-tropospheric warm anomaly", "brightness_temperature_anomaly", "K", "RdBu_r", (-5, 5)),
    "total_precipitable_water": Field("Total precipitable water", _VAPOUR, "mm", "turbo", (0, 75)),
    **{
        name: Field(long_name, standard_name, units, colormap, (lowest, *THRESHOLDS[name], highest))
        for name, long_name, standard_name, units, colormap, lowest, highest in (
            ("showalter_index", "Showalter index", "atmosphere_stability_showalter_index", "K", "Spectral", -9, 9),
            ("lifted_index", "Lifted index", _LIFTED, "K", "Spectral", -12, 9),
            ("k_index", "K index", "atmosphere_stability_k_index", "degC", "Spectral_r", 0, 50),
            (
                "total_totals_index",
                "Total Totals",
                "atmosphere_stability_total_totals_index",
                "K",
                "Spectral_r",
                30,
                64,
            ),
            ("galvez_davison_index", "Gálvez-Davison index", None, "1", "Spectral_r", -5, 55),
            ("cape", "CAPE", "atmosphere_convective_available_potential_energy", "J kg-1", "YlOrRd", 0, 5500),
            ("cin", "CIN", "atmosphere_convective_inhibition", "J kg-1", "YlGnBu_r", -300, 0),
        )
    },
}
