"""Satpy modifiers. Every Scene of an imager imports them, so they import the science only when they are called."""

from satpy_limb.modifiers.limb import LimbCorrector

__all__ = ["LimbCorrector"]
