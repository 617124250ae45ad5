"""Limb correction of infrared imagers and their adjustment to one another, on plain arrays."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from satpy_limb.infrared.adjustment import adjust
    from satpy_limb.infrared.correction import correct

__all__ = ["adjust", "correct"]
_MODULES = {"adjust": "adjustment", "correct": "correction"}


def __getattr__(name: str) -> Any:
    # Satpy imports the list of imagers from this package, and must not pay for numba until a band is corrected.
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)
