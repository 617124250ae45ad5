"""The map that a picture is drawn on: the user's, or one that fits a swath."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import yaml
from pyproj import Geod, Proj
from pyresample import create_area_def
from pyresample.area_config import load_area_from_string
from pyresample.geometry import AreaDefinition, SwathDefinition
from satpy import Scene
from satpy.area import get_area_file

from satpy_limb.arrays import FloatArray
from satpy_limb.errors import InputError, suggest
from satpy_limb.files import read_text
from satpy_limb.plugin import grids

MOST_PIXELS = 500_000_000
_LONGEST_SIDE = 8000
_LARGEST_LOCAL_MAP = 8e6  # m from the centre
_LIMB_FOOTPRINT = 4
_EARTH = Geod(ellps="WGS84")


def find_area(word: str) -> Any:
    """Return the area of a Satpy name, of a file that holds one, or of FILE:NAME."""
    file, _, name = (word, "", "") if Path(word).is_file() else word.rpartition(":")
    if not file and Path(word).suffix.lower() in (".yaml", ".yml"):
        file, name = word, ""
    definitions: dict[str, Any] = {}
    for path in [file] if file else get_area_file():
        definitions |= _read_definitions(Path(path))
    if not name and len(definitions) != 1:
        raise InputError(f"'{file}' holds the areas {', '.join(definitions)}; choose one as {file}:NAME.")
    name = name or next(iter(definitions))
    if name not in definitions:
        where = f"'{file}'" if file else "Satpy"
        raise InputError(f"{where} has no area '{name}'{suggest(name, definitions)}; correct --area.")
    try:
        area = load_area_from_string(yaml.safe_dump({name: definitions[name]}), name)
    except Exception as error:  # pyresample and PROJ raise many kinds.
        raise InputError(f"The area '{name}' in '{word}' is not valid ({error}); mend it.") from error
    if isinstance(area, AreaDefinition) and not 0 < area.size <= MOST_PIXELS:
        raise InputError(f"The area '{name}' has {area.size:,} pixels; the limit is {MOST_PIXELS:,}, so coarsen it.")
    return area


def _read_definitions(path: Path) -> dict[str, Any]:
    try:
        definitions = yaml.load(read_text(path), getattr(yaml, "CSafeLoader", yaml.SafeLoader))
    except yaml.YAMLError as error:
        line = f" near line {mark.line + 1}" if (mark := getattr(error, "problem_mark", None)) else ""
        raise InputError(f"'{path}' is not valid YAML{line}; mend it.") from error
    if not definitions or not isinstance(definitions, dict):
        raise InputError(f"'{path}' holds no area; write one in pyresample's YAML format.")
    return {str(name): definition for name, definition in definitions.items()}


@dataclass(frozen=True)
class Footprint:
    """Some of the pixels of a grid or swath, and their spacing in metres."""

    longitude: FloatArray
    latitude: FloatArray
    finest: float
    reach: float
    """How far from a pixel a map may look for it, so that no holes open between the largest."""

    @classmethod
    def of(cls, area: Any) -> "Footprint":
        """Sample an area or a swath."""
        rows, columns = (np.unique(np.linspace(0, size - 1, 200).astype(int)) for size in area.shape)
        if isinstance(area, AreaDefinition):
            lon, lat = area.get_lonlat_from_array_coordinates(*np.meshgrid(columns, rows))
            size = abs(area.pixel_size_x) * (111e3 if area.crs.is_geographic else area.crs.axis_info[0].unit_conversion_factor)
            spacing = size, _LIMB_FOOTPRINT * size
        else:
            lon, lat = (field[rows].compute() for field in grids.lonlats(area, tuple((size,) for size in area.shape)))
            steps = _EARTH.inv(lon[:, 1:], lat[:, 1:], lon[:, :-1], lat[:, :-1])[2]
            steps = steps[steps > 0]
            spacing = (np.percentile(steps, 25), 1.5 * np.percentile(steps, 99)) if steps.size else (0, 0)
            lon, lat = lon[:, columns], lat[:, columns]
        known = (np.abs(lon) <= 360) & (np.abs(lat) <= 90)
        if not known.any():
            raise InputError("The files or the area have no pixel on the Earth; check their geolocation.")
        return cls(lon[known], lat[known], float(spacing[0]), float(spacing[1]))

    def touches(self, area: Any) -> bool:
        """Return whether any of the sampled pixels lies within an area."""
        if not isinstance(area, AreaDefinition):
            return False
        columns, rows = area.get_array_coordinates_from_lonlat(self.longitude, self.latitude)
        return bool(np.any((columns > -1) & (columns < area.width) & (rows > -1) & (rows < area.height)))

    def is_near(self, other: "Footprint") -> bool:
        """Return whether the middle of another footprint may lie between the pixels sampled here."""
        middle = (np.full(self.longitude.shape, field[field.size // 2]) for field in (other.longitude, other.latitude))
        return bool(_EARTH.inv(self.longitude, self.latitude, *middle)[2].min() < 2e5)

    def fitting_map(self) -> AreaDefinition:
        """Return an equal-area map round the pixels, or a world map if they go round the Earth."""
        east, north = np.radians(self.longitude), np.radians(self.latitude)
        x, y, z = np.mean([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)], axis=1)
        centre = np.round(np.degrees([np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))]), 2).tolist()
        projection = {"proj": "laea", "lon_0": centre[0], "lat_0": centre[1], "ellps": "WGS84"}
        points = np.array(Proj(projection)(self.longitude, self.latitude))
        if not np.hypot(*points).max() < _LARGEST_LOCAL_MAP:
            return create_area_def("world", "EPSG:4326", area_extent=(-180, -90, 180, 90), shape=(3600, 7200))
        lower, upper = points.min(axis=1) - self.reach, points.max(axis=1) + self.reach
        width, height = np.ceil((upper - lower) / max(self.finest, (upper - lower).max() / _LONGEST_SIDE)).astype(int)
        return create_area_def("fitted", projection, area_extent=(*lower, *upper), shape=(height, width))


def overlaps(source: Any, footprint: Footprint, area: Any) -> bool:
    """Return whether a grid or swath, whose footprint is given, reaches into an area."""
    if not isinstance(area, AreaDefinition) or footprint.touches(area):
        return True
    target = Footprint.of(area)
    return target.touches(source) if isinstance(source, AreaDefinition) else footprint.is_near(target)


def on_map(scene: Scene, area: Any | None, label: str) -> Scene:
    """Resample a Scene to an area. Without one, a swath gets a map of its own and a grid stays as it is."""
    sources = [dataset.attrs["area"] for dataset in scene if dataset.attrs.get("area") is not None]
    if not sources:
        raise InputError(f"{label} has no geolocation; add its geolocation file.")
    finest, coarsest = (choose(sources, key=lambda source: source.size) for choose in (max, min))
    if area is None and not isinstance(finest, SwathDefinition):
        return scene.resample(resampler="native") if scene.missing_datasets else scene
    footprint = Footprint.of(finest)
    if area is not None and not overlaps(finest, footprint, area):
        raise InputError(f"The area '{area.area_id}' lies outside {label}; choose another, or drop --area.")
    reach = footprint.reach * finest.shape[1] / coarsest.shape[1]
    return scene.resample(area or footprint.fitting_map(), radius_of_influence=reach)
