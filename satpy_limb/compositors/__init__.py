"""Satpy compositors."""

from satpy_limb.compositors.corrected import SUFFIX, AdjustedRGB, CorrectedBand, CorrectedRGB, products_of

__all__ = ["SUFFIX", "AdjustedRGB", "CorrectedBand", "CorrectedRGB", "products_of"]
