"""Satpy compositors."""

from satpy_limb.compositors.corrected import CorrectedBand, CorrectedRGB

__all__ = ["CorrectedBand", "CorrectedRGB"]
