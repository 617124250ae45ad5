"""Workers for trollflow2's product lists."""

from collections.abc import Iterable
from typing import Any

from satpy_limb.awips.tiles import SOURCE, save_tiles


def add_scene_times(job: dict[str, Any]) -> None:
    """Give file names the Scene's times where no message has any, as under `satpy_cli`."""
    job["input_mda"] = {"start_time": job["scene"].start_time, "end_time": job["scene"].end_time} | job["input_mda"]


def save_awips(
    job: dict[str, Any], output_dir: str, products: Iterable[str] | None = None, source: str = SOURCE
) -> None:
    """Write the tiles of a trollflow2 job. List this among its `workers`, after `resample`."""
    for area, scene in job["resampled_scenes"].items():
        listed = job["product_list"]["product_list"]["areas"][area]["products"]
        names = [name for name in listed if name in (products or listed) and name in scene]
        for path in save_tiles(scene, output_dir, products=names, source=source) if names else ():
            job["produced_files"].put(str(path))
