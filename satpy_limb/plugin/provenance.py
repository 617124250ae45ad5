"""The attributes that say what was done to a dataset. All are text, so that every writer can store them."""

from collections.abc import Iterable, Mapping
from typing import Any

PREFIX = "limb_"


def provenance(attrs: Mapping[str, Any]) -> dict[str, str]:
    """Return the provenance among a dataset's attributes."""
    return {key: str(value) for key, value in attrs.items() if key.startswith(PREFIX)}


def merged(all_attrs: Iterable[Mapping[str, Any]]) -> dict[str, str]:
    """Return the provenance of a product made of several datasets. Values that differ are listed."""
    values: dict[str, list[str]] = {}
    for attrs in all_attrs:
        for key, value in provenance(attrs).items():
            values.setdefault(key, []).extend(value.split(", "))
    return {key: ", ".join(dict.fromkeys(parts)) for key, parts in values.items()}


def is_corrected(attrs: Mapping[str, Any]) -> bool:
    """Return whether a dataset has been limb-corrected, here or before it was written to a file."""
    return f"{PREFIX}method" in attrs
