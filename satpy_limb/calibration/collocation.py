"""Which satellite footprint is nearest to each of some places, within limits of distance and time."""

from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from satpy_limb.arrays import FloatArray, IntArray
from satpy_limb.constants import EARTH_RADIUS_KM
from satpy_limb.geography import unit_vectors


class Places(NamedTuple):
    """Flat arrays of degrees, and of seconds since 1970. A place with a NaN matches nothing."""

    longitude: FloatArray
    latitude: FloatArray
    seconds: FloatArray

    @property
    def known(self) -> IntArray:
        """Those that have a position and a time."""
        return np.flatnonzero(np.isfinite(self.longitude + self.seconds) & (np.abs(self.latitude) <= 90))

    def points(self, chosen: IntArray) -> FloatArray:
        """Return some of them on the unit sphere."""
        return unit_vectors(self.longitude[chosen], self.latitude[chosen])


class Window(NamedTuple):
    """How far apart two observations may be."""

    km: float
    seconds: float


class Pairs(NamedTuple):
    """Targets, the footprint that goes with each, and how far apart they are."""

    target: IntArray
    footprint: IntArray
    km: FloatArray
    seconds: FloatArray
    """The footprint's time minus the target's."""


def collocate(targets: Places, footprints: Places, window: Window) -> Pairs:
    """Pair each target that has footprints within the window with the nearest of them."""
    usable, wanted = footprints.known, targets.known
    if usable.size:
        first, last = footprints.seconds[usable].min(), footprints.seconds[usable].max()
        wanted = wanted[np.abs(targets.seconds[wanted] - (first + last) / 2) <= window.seconds + (last - first) / 2]
    if not usable.size or not wanted.size:
        return _pairs(targets, footprints, wanted[:0], usable[:0])
    chord = 2 * np.sin(min(window.km / EARTH_RADIUS_KM, np.pi) / 2)
    tree = KDTree(footprints.points(usable), balanced_tree=False)
    near = tree.sparse_distance_matrix(KDTree(targets.points(wanted)), chord, output_type="ndarray")
    pairs = _pairs(targets, footprints, wanted[near["j"]], usable[near["i"]])
    timely = np.flatnonzero(np.abs(pairs.seconds) <= window.seconds)
    order = timely[np.lexsort((pairs.footprint[timely], pairs.km[timely]))]
    best = order[np.unique(pairs.target[order], return_index=True)[1]]
    return Pairs._make(field[best] for field in pairs)


def nearest_miss(targets: Places, footprints: Places, window: Window) -> Pairs:
    """Return the one pair that comes nearest to the window, in multiples of it, or none if there is no pair at all."""
    usable, wanted = footprints.known, targets.known
    if not usable.size or not wanted.size:
        return _pairs(targets, footprints, wanted[:0], usable[:0])

    def scaled(places: Places, chosen: IntArray) -> FloatArray:
        return np.column_stack(
            [places.points(chosen) * EARTH_RADIUS_KM / window.km, places.seconds[chosen] / window.seconds]
        )

    # Years apart, time alone would decide, and the tree would search every footprint for it.
    ends = footprints.seconds[usable].min(), footprints.seconds[usable].max()
    inside = scaled(targets._replace(seconds=np.clip(targets.seconds, *ends)), wanted)
    pairs = _pairs(
        targets, footprints, wanted, usable[KDTree(scaled(footprints, usable), balanced_tree=False).query(inside)[1]]
    )
    return Pairs._make(field[[shortfall(pairs, window).argmin()]] for field in pairs)


def shortfall(pairs: Pairs, window: Window) -> FloatArray:
    """Return how far apart pairs are, in multiples of a window."""
    return np.hypot(pairs.km / window.km, pairs.seconds / window.seconds)


def _pairs(targets: Places, footprints: Places, target: IntArray, footprint: IntArray) -> Pairs:
    chord = np.linalg.norm(targets.points(target) - footprints.points(footprint), axis=-1)
    km = 2 * EARTH_RADIUS_KM * np.arcsin(np.minimum(chord / 2, 1))
    return Pairs(target, footprint, km, footprints.seconds[footprint] - targets.seconds[target])
