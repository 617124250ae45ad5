"""The map that a picture is drawn on: the user's, or one that fits a swath."""

from pathlib import Path
from typing import Any

import yaml
from pyresample.area_config import load_area_from_string
from pyresample.geometry import AreaDefinition, SwathDefinition
from satpy import Scene
from satpy.area import get_area_file

from satpy_limb.errors import InputError, suggest
from satpy_limb.files import read_text
from satpy_limb.plugin.footprint import Footprint, overlaps

MOST_PIXELS = 500_000_000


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
    reach = footprint.reach * finest.shape[-1] / coarsest.shape[-1]
    # A sounder's masked footprints must stay empty, where an imager's gaps are filled from their neighbours.
    options: dict[str, Any] = {"mask_area": False} if footprint.is_coarse else {}
    return scene.resample(area or footprint.fitting_map(), radius_of_influence=reach, **options)
