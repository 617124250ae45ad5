"""Stability indices of soundings, on plain arrays.

The functions are imported when they are first used, since every Scene of ATMS imports this package's thresholds.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from satpy_limb.stability.functions import (
        cape,
        cin,
        galvez_davison_index,
        indices,
        k_index,
        lifted_index,
        showalter_index,
        total_precipitable_water,
        total_totals_index,
    )

__all__ = [
    "cape",
    "cin",
    "galvez_davison_index",
    "indices",
    "k_index",
    "lifted_index",
    "showalter_index",
    "total_precipitable_water",
    "total_totals_index",
]


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.functions"), name)
