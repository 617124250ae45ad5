"""Putting a Scene on a map."""

from typing import Any

from pyresample.geometry import SwathDefinition
from satpy import Scene

from satpy_limb.errors import InputError
from satpy_limb.plugin.footprint import Footprint, overlaps


def source_areas(scene: Scene, label: str) -> tuple[Any, Any]:
    """Return the finest and the coarsest grid of a Scene."""
    sources = sorted(
        (one.attrs["area"] for one in scene if one.attrs.get("area") is not None), key=lambda area: area.size
    )
    if not sources:
        raise InputError(f"{label} has no geolocation; add its geolocation file.")
    return sources[-1], sources[0]


def on_map(scene: Scene, area: Any | None, label: str) -> Scene:
    """Resample a Scene to an area. Without one, a swath gets a map of its own and a grid stays as it is."""
    finest, coarsest = source_areas(scene, label)
    if area is None and not isinstance(finest, SwathDefinition):
        return scene.resample(resampler="native") if scene.missing_datasets else scene
    footprint = Footprint.of(finest)
    if area is not None and not overlaps(finest, footprint, area):
        raise InputError(f"The area '{area.area_id}' lies outside {label}; choose another, or drop --area.")
    reach = footprint.reach * finest.shape[-1] / coarsest.shape[-1]
    # A sounder's masked footprints must stay empty, where an imager's gaps are filled from their neighbours.
    options: dict[str, Any] = {"mask_area": False} if footprint.is_coarse else {}
    return scene.resample(area or footprint.fitting_map(), radius_of_influence=reach, **options)
