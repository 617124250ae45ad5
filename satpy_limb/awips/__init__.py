"""Tiles for AWIPS, through Satpy's `awips_tiled` writer and round its faults."""

from satpy_limb.awips.tiles import save_tiles

__all__ = ["save_tiles"]
