"""`satpy-limb validate infrared`: the zenith trends of the user's own files, before and after."""

from argparse import Namespace
from dataclasses import dataclass
from pathlib import Path

import dask
import numpy as np
import xarray as xr

from satpy_limb.calibration import zenith_trends
from satpy_limb.calibration.zenith_trends import DIFFERENCES, QUANTITIES, WINDOW, Bands, Quantity, Survey, Trend
from satpy_limb.cli import scenes, writing
from satpy_limb.cli.discovery import Observation, find_observations
from satpy_limb.cli.report import figure_of
from satpy_limb.errors import InputError
from satpy_limb.files import staged
from satpy_limb.geography import is_ocean
from satpy_limb.plugin import bands, grids, viewing

_SAMPLED_PIXELS = 928**2  # Every 4th pixel of a SEVIRI disk.
_NEAREST_BAND = 0.6  # µm


@dataclass(frozen=True)
class Image:
    """A thinned image before and after, with its bands by nominal wavelength."""

    survey: Survey
    raw: Bands
    corrected: Bands
    names: dict[float, str]
    window: xr.DataArray
    """The corrected window band, for its attributes."""


def run(options: Namespace) -> None:
    """Print the trends of each observation, and plot them."""
    reports = []
    with staged(options.output) as folder:
        for observation in find_observations(options.files, options.reader):
            image = read_image(observation, options.max_latitude)
            trends = {}
            for quantity in QUANTITIES:
                before, after = (image.survey.trend(quantity, values) for values in (image.raw, image.corrected))
                if before and after:
                    trends[quantity] = before, after
            if not trends:
                raise InputError(
                    f"{observation} has too few bands, or too narrow a range of zenith angles within "
                    f"{options.max_latitude:g}° of the equator, to show a trend; give a wider image or --max-latitude."
                )
            platform, attrs = bands.platform_name(image.window), image.window.attrs
            title = f"{platform}, {attrs['start_time']:%Y-%m-%d %H:%M} UTC, method {attrs['limb_method']}"
            name = (
                writing.file_stem("zenith_trends", f"{platform}_{observation.sector}".strip("_"), image.window) + ".png"
            )
            _plot(trends, title, folder / name)
            reports.append("\n".join([title, *_table(image, trends), str(options.output / name)]))
    print("\n\n".join(reports))


def read_image(observation: Observation, highest_latitude: float = 40.0) -> Image:
    """Read the six Air Mass and Dust bands, or those of them that there are, raw and corrected."""
    scene = scenes.open_scene(observation)
    present = bands.thermal_band_names(scene)
    probe = scenes.first_band(scene, observation)
    imager, table = bands.imager_of(probe), bands.table_of(probe)
    spelt = {imager.band(name): name for name in present}
    centres = {spelt[band]: table.wavelengths[band] for band in table.helpers if band in spelt}
    names = {}
    for nominal in zenith_trends.WAVELENGTHS:
        if near := [name for name, centre in centres.items() if abs(centre - nominal) < _NEAREST_BAND]:
            names[nominal] = near[0] if nominal == WINDOW else min(near, key=lambda name: abs(centres[name] - nominal))
    if WINDOW not in names:
        raise InputError(
            f"{observation} lacks the window band {table.windows[0]}, by which pixels are grouped; add it."
        )
    scenes.load(
        scene, observation, [*map(bands.band_query, names.values()), *(name + scenes.SUFFIX for name in names.values())]
    )
    raw, corrected = (
        {nominal: scenes.product_of(scene, observation, name + suffix) for nominal, name in names.items()}
        for suffix in ("", scenes.SUFFIX)
    )
    grid = min(corrected.values(), key=lambda band: band.size)
    view = viewing.scene_view(scene, grid)
    stride = max(round(np.sqrt(grid.size / _SAMPLED_PIXELS)), 1)
    fields = [view.lazy(0), *grids.lonlats(grid.attrs["area"], view.chunks)]
    fields += [grids.moved(band, grid).data for band in (*raw.values(), *corrected.values())]
    with scenes.reading(observation), writing.progress("Reading"):
        cosine, longitude, latitude, *values = dask.compute(*(field[::stride, ::stride] for field in fields))
    survey = Survey(
        np.degrees(np.arccos(np.clip(cosine, -1, 1))), latitude, is_ocean(longitude, latitude), highest_latitude
    )
    before, after = (dict(zip(names, part, strict=True)) for part in (values[: len(names)], values[len(names) :]))
    return Image(survey, before, after, names, corrected[WINDOW])


def _table(image: Image, trends: dict[Quantity, tuple[Trend, Trend]]) -> list[str]:
    lines = [
        "Bands: " + ", ".join(f"{nominal} µm = {name}" for nominal, name in image.names.items()),
        f"{'Zenith trend to 60°, K':24}{'before':>8}{'after':>8}{'pixels':>9}",
        *(
            f"{key!s:24}{before.at_60:8.2f}{after.at_60:8.2f}{after.pixels:9d}"
            for key, (before, after) in trends.items()
        ),
    ]
    if (share := image.survey.false_dust(image.raw, image.corrected)) is not None:
        lines.append(f"False dust: {100 * share:.2f} % of the pixels beyond 40°")
    ratios = {quantity: image.survey.contrast(quantity, image.raw, image.corrected) for quantity in DIFFERENCES}
    if listed := ", ".join(f"{ratio:.2f} ({quantity})" for quantity, ratio in ratios.items() if ratio):
        lines.append(f"Contrast at 55-72°, after over before: {listed}")
    return lines


def _plot(trends: dict[Quantity, tuple[Trend, Trend]], title: str, path: Path) -> None:
    figure, panels = figure_of(len(trends), title)
    for axes, (quantity, pair) in zip(panels, trends.items(), strict=True):
        axes.set(title=str(quantity), xlabel="Zenith angle (°)", ylabel="Change from nadir (K)")
        axes.axhline(0, color="0.8")
        for label, trend in zip(("before", "after"), pair, strict=True):
            axes.plot(trend.zenith, trend.change, marker=".", label=f"{label}: {trend.at_60:+.2f} K at 60°")
        axes.legend()
    figure.savefig(path, dpi=110)
