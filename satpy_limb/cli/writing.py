"""Writing products and before-and-after pictures, with a progress bar on a terminal."""

import logging
import sys
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from typing import Any

import dask
import numpy as np
import xarray as xr
from PIL import Image, ImageDraw, ImageFont
from satpy import Scene
from satpy.enhancements.enhancer import get_enhanced_image
from satpy.writers.core.compute import compute_writer_results

from satpy_limb.cli.charts import write_chart
from satpy_limb.files import literal_pattern, safe_name
from satpy_limb.plugin.enhancements import png_text
from satpy_limb.plugin.fields import FIELDS
from satpy_limb.plugin.provenance import provenance

_WRITERS: dict[str, tuple[str, dict[str, Any]]] = {
    "png": (".png", {"writer": "simple_image"}),
    "geotiff": (".tif", {"writer": "geotiff"}),
    "netcdf": (".nc", {"writer": "cf", "include_lonlats": False, "exclude_attrs": ["raw_metadata", "prerequisites"]}),
}
_NARROWEST_PANEL, _LARGEST_PANEL = 700, 1400
_BACKGROUND = (16, 16, 16)
logger = logging.getLogger(__name__)


def progress(label: str) -> AbstractContextManager[Any]:
    """Show dask's progress, if there is a terminal to show it on."""
    if not sys.stderr.isatty():
        return nullcontext()
    from tqdm.dask import TqdmCallback

    return TqdmCallback(desc=label, leave=False)


def file_stem(product: str, source: str, dataset: xr.DataArray) -> str:
    """Return a file name without its extension."""
    return safe_name(f"{product}_{source}_{dataset.attrs['start_time']:%Y%m%d_%H%M%S}")


def write_products(
    datasets: dict[str, xr.DataArray], folder: Path, file_format: str, sector: str | None = None
) -> list[str]:
    """Write datasets under the given stems, computing what they share once, and return the files' names.

    AWIPS's tiles have names of their own, with the `sector`.
    """
    if file_format == "awips":
        from satpy_limb.awips.tiles import write_tiles

        with progress("Rendering"):
            names = write_tiles(datasets.values(), folder, sector)
        if not names:
            logger.warning("%s has no valid pixel, and so no tile.", " and ".join(datasets))
        return names
    extension, options = _WRITERS[file_format]
    pending = []
    charted = {stem: data for stem, data in datasets.items() if file_format == "png" and data.attrs["name"] in FIELDS}
    for stem in [stem for stem in datasets if stem not in charted]:
        scene = Scene()
        scene[datasets[stem].attrs["name"]] = datasets[stem].copy(deep=False)
        pattern = literal_pattern(folder / (stem + extension))
        pending.append(scene.save_datasets(filename=pattern, compute=False, **options))
    with progress("Rendering"):
        compute_writer_results(pending)
        values = dask.compute(*(dataset.data for dataset in charted.values()))
    for (stem, dataset), computed in zip(charted.items(), values, strict=True):
        if np.isnan(computed).all():
            reason = (
                "it has only land, ice and rain, or"
                if "ocean" in dataset.attrs["name"]
                else "all is rejected or under the ground, or"
            )
            logger.warning("%s is empty: on that map %s a channel that it needs is dead.", stem, reason)
        write_chart(folder / (stem + extension), dataset.copy(deep=False, data=computed))
    for stem in [stem for stem in datasets if stem not in charted and file_format != "netcdf"]:
        _check_image(folder / (stem + extension))
    return [stem + extension for stem in datasets]


def _check_image(path: Path) -> None:
    """Warn of an empty image, and raise an error for a cut one: GDAL writes on closing, and only logs a failure."""
    import rasterio

    with rasterio.open(path) as file:
        if path.suffix == ".tif":
            file.read(window=list(file.block_windows())[-1][1])
        # Only a file that packs very well is worth reading whole.
        if path.stat().st_size < file.width * file.height / 50 + 1e5 and not file.read(file.count).any():
            logger.warning("%s is empty: the files have no valid pixel on that map.", path.stem)


def write_comparison(before: xr.DataArray, after: xr.DataArray, path: Path, caption: str, done: str) -> None:
    """Draw a product before and after, side by side or, if it is wide, one above the other."""
    panels = [_panel(dataset) for dataset in (before, after)]
    width, height = panels[0].size
    font = ImageFont.load_default(max(width // 42, 14))
    line = 2 * max(width // 42, 14)
    step = (0, height + line) if width > 1.6 * height else (width + line // 4, 0)
    sheet = Image.new("RGB", (width + step[0], height + step[1] + 2 * line), _BACKGROUND)
    draw = ImageDraw.Draw(sheet)
    for index, (panel, label) in enumerate(zip(panels, ("Before: as measured", f"After: {done}"), strict=True)):
        left, top = index * step[0], index * step[1]
        draw.text((left + width / 2, top + line / 2), label, "white", font, "mm")
        sheet.paste(panel, (left, top + line), panel)
    fitting = min(1, 0.96 * sheet.width / draw.textlength(caption, font))
    small = ImageFont.load_default(line / 2 * fitting)
    draw.text((sheet.width / 2, sheet.height - line / 2), caption, "white", small, "mm")
    sheet.save(path, pnginfo=png_text(provenance(after.attrs) | {"Title": caption}))


def _panel(dataset: xr.DataArray) -> Image.Image:
    dataset = dataset.squeeze()
    stride = max(max(dataset.shape) // (2 * _LARGEST_PANEL), 1)
    with progress("Comparing"):
        image = get_enhanced_image(dataset[..., ::stride, ::stride]).pil_image().convert("RGBA")
    scale = min(max(_NARROWEST_PANEL / image.width, 1), _LARGEST_PANEL / max(image.size))
    return image.resize(
        (max(round(image.width * scale), 1), max(round(image.height * scale), 1)), Image.Resampling.LANCZOS
    )
