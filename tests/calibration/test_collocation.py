import numpy as np
from pyproj import Geod

from satpy_limb.calibration.collocation import Places, Window, collocate, nearest_miss

SPHERE = Geod(a=6371230, b=6371230)


def scattered(count, seed):
    """Places round the date line and midnight."""
    rng = np.random.default_rng(seed)
    return Places(
        (rng.uniform(175, 185, count) + 180) % 360 - 180, rng.uniform(55, 62, count), rng.uniform(-9000, 9000, count)
    )


def test_collocation_equals_a_search_of_all_pairs():
    targets, footprints = scattered(200, 0), scattered(600, 1)
    footprints.latitude[::50] = np.nan
    km = SPHERE.inv(*np.broadcast_arrays(*(field[:, None] for field in targets[:2]), *footprints[:2]))[2] / 1000
    km[~((km <= 40) & (np.abs(targets.seconds[:, None] - footprints.seconds) <= 3600))] = np.inf
    pairs, expected = collocate(targets, footprints, Window(40, 3600)), np.isfinite(km).any(axis=1)
    assert 50 < expected.sum() < 200 and pairs.target.tolist() == np.flatnonzero(expected).tolist()
    assert pairs.footprint.tolist() == km.argmin(axis=1)[expected].tolist()
    np.testing.assert_allclose(pairs.km, km.min(axis=1)[expected])


def test_the_nearest_miss_weighs_distance_and_time():
    targets = Places(np.array([0.0, 10]), np.zeros(2), np.array([0.0, 86400]))
    miss = nearest_miss(targets, Places(np.array([10.0, 1]), np.zeros(2), np.zeros(2)), Window(50, 3600))
    assert (miss.target[0], miss.footprint[0], round(miss.km[0])) == (0, 1, 111)
