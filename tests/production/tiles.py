"""Reading AWIPS tiles back."""

import numpy as np
import xarray as xr


def stitched(paths, area):
    """Put tiles on a grid by their own coordinates. Also return the last tile."""
    whole, covered = np.full(area.shape, np.nan), np.zeros(area.shape, int)
    paths = list(paths)
    assert paths
    for path in paths:
        tile = xr.load_dataset(path)
        rows, columns = np.nonzero(tile["data"].notnull().values)
        assert rows.size, f"{path} is empty"
        x, y = area.get_array_coordinates_from_projection_coordinates(tile["x"].values[columns], tile["y"].values[rows])
        assert np.abs([x - np.rint(x), y - np.rint(y)]).max() < 0.01
        place = np.rint(y).astype(int), np.rint(x).astype(int)
        whole[place] = tile["data"].values[rows, columns]
        covered[place] += 1
    assert covered.max() == 1
    return whole, tile


def assert_equal_within_packing(paths, area, expected):
    values, tile = stitched(paths, area)
    np.testing.assert_allclose(values, expected, rtol=0, atol=0.6 * tile["data"].encoding["scale_factor"])
    return tile
