"""The areas that users name."""

from pathlib import Path
from typing import Any

import yaml
from pyresample.area_config import load_area_from_string
from pyresample.geometry import AreaDefinition
from satpy.area import get_area_file

from satpy_limb.errors import InputError, suggest
from satpy_limb.files import read_text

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
