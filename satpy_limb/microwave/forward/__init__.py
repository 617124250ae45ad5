"""A fast forward model for ATMS. docs/forward-model.md has its physics and its limits."""

from satpy_limb.microwave.forward.land import land_emissivity, sea_ice_emissivity, snow_emissivity
from satpy_limb.microwave.forward.model import Atmosphere, simulate, simulate_with_jacobians, weighting_functions
from satpy_limb.microwave.forward.ocean import ocean_emissivity
from satpy_limb.microwave.forward.responses import measured_spectrum
from satpy_limb.microwave.forward.scattering import Precipitation, precipitation_effect

__all__ = [
    "Atmosphere",
    "Precipitation",
    "land_emissivity",
    "measured_spectrum",
    "ocean_emissivity",
    "precipitation_effect",
    "sea_ice_emissivity",
    "simulate",
    "simulate_with_jacobians",
    "snow_emissivity",
    "weighting_functions",
]
