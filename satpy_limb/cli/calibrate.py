"""`satpy-limb calibrate offsets`: the offsets between satellites, from the user's own files."""

import datetime as dt
import logging
from argparse import Namespace
from dataclasses import asdict, dataclass, fields
from functools import cached_property
from importlib.metadata import version
from pathlib import Path

import dask
import numpy as np
import xarray as xr
from satpy import Scene

from satpy_limb.arrays import FloatArray
from satpy_limb.calibration import matchups
from satpy_limb.calibration.matchups import Differences, Limits, Pixels
from satpy_limb.cli import scenes, writing
from satpy_limb.cli.discovery import Observation, find_observations
from satpy_limb.cli.report import figure_of
from satpy_limb.errors import InputError, suggest
from satpy_limb.files import staged
from satpy_limb.infrared import sunlight
from satpy_limb.infrared.imagers import fold
from satpy_limb.infrared.offsets import MeasuredOffsets
from satpy_limb.infrared.references import REFERENCES
from satpy_limb.plugin import bands, grids, viewing
from satpy_limb.plugin.adjustment import adjuster_of

LOG = logging.getLogger(__name__)
_EPOCH = np.datetime64("2000-01-01")


@dataclass
class _Image:
    observation: Observation
    scene: Scene
    band: xr.DataArray
    limits: Limits

    @property
    def platform(self) -> str:
        return bands.platform_name(self.band)

    def overlaps(self, other: "_Image") -> bool:
        gap = max(self.scene.start_time - other.scene.end_time, other.scene.start_time - self.scene.end_time)
        return bool(gap / dt.timedelta(minutes=1) <= self.limits.minutes)

    @cached_property
    def pixels(self) -> Pixels:
        """The limb-corrected pixels that may serve in a matchup."""
        table, imager = bands.table_of(self.band), bands.imager_of(self.band)
        names = [name for name in bands.thermal_band_names(self.scene) if imager.band(name) in table.wavelengths]
        with scenes.reading(self.observation), writing.progress(self.platform):
            loaded = {
                table.band(name): band for name, band in bands.load_bands(self.scene, names, "limb_corrected").items()
            }
            window = next((name for name in table.windows if name in loaded), None)
            if window is None:
                raise InputError(
                    f"{self.observation} lacks the window band {table.windows[0]}, which finds clouds; add it."
                )
            grid = min(loaded.values(), key=lambda band: band.size)
            view = viewing.scene_view(self.scene, grid)
            steep = view.lazy(0) >= np.cos(np.radians(self.limits.zenith))
            spans = (np.flatnonzero(along) for along in dask.compute(steep.any(axis=1), steep.any(axis=0)))
            box = tuple(slice(max(span[0] - 1, 0), span[-1] + 2) if span.size else slice(0, 1) for span in spans)
            lazy = [view.lazy(0), viewing.cos_solar_zenith(grid, None), *grids.lonlats(grid.attrs["area"], view.chunks)]
            lazy += [grids.moved(band, grid).data for band in loaded.values()]
            cos_zenith, cos_sun, longitude, latitude, *values = dask.compute(*(field[box] for field in lazy))
        measured = dict(zip(loaded, values, strict=True))
        for name in measured:
            if table.wavelengths[name] < sunlight.LONGEST_SUNLIT_WAVELENGTH:
                measured[name] = np.where(sunlight.daylight(cos_sun) > 0, np.nan, measured[name])
        minutes = np.broadcast_to(_row_minutes(grid)[box[0], None], cos_zenith.shape)
        return Pixels(longitude, latitude, minutes, measured).clear_ocean(window, cos_zenith, self.limits)


def _row_minutes(band: xr.DataArray) -> FloatArray:
    """Return when each row was scanned: as the reader says, or else evenly from the first row to the last."""
    start, end = (
        (np.datetime64(band.attrs[key]) - _EPOCH) / np.timedelta64(1, "m") for key in ("start_time", "end_time")
    )
    even = np.linspace(start, end, band.shape[-2])
    times = band.coords.get("acq_time")
    if times is None or times.shape != even.shape or times.dtype.kind != "M":
        return even
    told = (times.to_numpy() - _EPOCH) / np.timedelta64(1, "m")
    return np.where(np.abs(told - even) < 60, told, even)


def run(options: Namespace) -> None:
    """Measure each satellite against the anchor, and write a table and a plot for those with enough matchups."""
    limits = Limits(*(getattr(options, field.name) for field in fields(Limits)))
    if limits.zenith > 90:
        raise InputError(f"--max-zenith cannot be {limits.zenith:g}; give up to 90 degrees.")
    images = []
    for observation in find_observations(options.files, options.reader):
        scene = scenes.open_scene(observation)
        images.append(_Image(observation, scene, scenes.first_band(scene, observation), limits))
    by_platform = {image.platform: image.band for image in images}
    anchor, reference = _choose_anchor(by_platform, options.anchor, options.reference)
    reports, shortfalls = [], []
    with staged(options.output) as folder:
        for platform in sorted(set(by_platform) - {anchor}):
            found = _differences(images, platform, anchor, reference)
            offsets = [matchups.summarise(*pair, both) for pair, both in found.items() if both.size]
            enough = tuple(offset for offset in offsets if offset.count >= options.min_count)
            if not enough:
                most = max((offset.count for offset in offsets), default=0)
                shortfalls.append(
                    f"{platform} has {most} matchups with {anchor}, too few of the {options.min_count} needed"
                )
                continue
            made_by = {"program": f"satpy-limb calibrate offsets, satpy_limb {version('satpy_limb')}", "anchor": anchor}
            times = [image.scene.start_time for image in images if image.platform == platform]
            made_by |= {"period": f"{min(times):%Y-%m-%d} to {max(times):%Y-%m-%d}", "limits": str(asdict(limits))}
            table = MeasuredOffsets(platform, bands.imager_of(by_platform[platform]).name, reference, enough, made_by)
            path = table.save(folder)
            _plot(table, found, path.with_suffix(".png"))
            few = [
                f"Too few matchups, and so no offset, for {twin}"
                for target, twin in found
                if not table.find(target, twin)
            ]
            written = [str(options.output / path.with_suffix(suffix).name) for suffix in (".npz", ".png")]
            reports.append("\n".join([*_report(table), *dict.fromkeys(few), *written]))
        if not reports:
            raise InputError(f"{'; '.join(shortfalls)}, so no table is written; add files or widen the limits.")
    for shortfall in shortfalls:
        LOG.warning("%s, so it gets no table.", shortfall)
    print("\n\n".join(reports))


def _choose_anchor(platforms: dict[str, xr.DataArray], anchor: str | None, reference: str | None) -> tuple[str, str]:
    """Return the platform that stands for the reference, and the reference."""
    if len(platforms) < 2:
        raise InputError(f"The files are all from {next(iter(platforms))}; add those of a second satellite.")
    sensors = {platform: bands.imager_of(band).name for platform, band in platforms.items()}
    if anchor:
        named = [name for name, band in platforms.items() if fold(bands.imager_of(band).platform(anchor)) == fold(name)]
        if not named:
            raise InputError(f"No file is from '{anchor}'{suggest(anchor, platforms)}; correct --anchor.")
        return named[0], reference or (sensors[named[0]] if sensors[named[0]] in REFERENCES else "seviri")
    for sensor in [reference] if reference else REFERENCES:
        if REFERENCES[sensor].platform in platforms:
            return REFERENCES[sensor].platform, sensor
    for sensor in [reference] if reference else REFERENCES:
        if len(carriers := [platform for platform in platforms if sensors[platform] == sensor]) == 1:
            return carriers[0], sensor
    raise InputError(f"It is unclear which of {', '.join(platforms)} to measure against; name it with --anchor.")


def _differences(images: list[_Image], platform: str, anchor: str, reference: str) -> Differences:
    parts: dict[tuple[str, str], list[FloatArray]] = {}
    for image in (image for image in images if image.platform == platform):
        adjuster = adjuster_of(image.band, reference)
        if adjuster.is_reference:
            raise InputError(f"{platform} is the reference itself and has no offsets; make it the --anchor.")
        for other in (other for other in images if other.platform == anchor and other.overlaps(image)):
            own, theirs = image.pixels.match(other.pixels, image.limits)
            to_reference = adjuster_of(other.band, reference)
            seen = {
                target: to_reference(target, twin, theirs.bands)
                for target, twin in to_reference.pairs(theirs.bands).items()
            }
            for pair, both in matchups.differences(adjuster, own, seen).items():
                parts.setdefault(pair, []).append(both)
        vars(image).pop("pixels", None)
    return {pair: np.hstack(arrays) for pair, arrays in parts.items()}


def _report(table: MeasuredOffsets) -> list[str]:
    return [
        f"{REFERENCES[table.reference].platform} minus {table.platform}, anchored on {table.made_by['anchor']}, in K",
        f"{'reference':11}{'band':9}{'mean':>8}{'spread':>8}{'count':>9}{'simulated':>11}",
        *(
            f"{one.target:11}{one.twin:9}{one.mean:8.2f}{one.spread:8.2f}{one.count:9d}{one.mean - one.residual:11.2f}"
            for one in table.offsets
        ),
    ]


def _plot(table: MeasuredOffsets, found: Differences, path: Path) -> None:
    figure, panels = figure_of(len(table.offsets), _report(table)[0])
    for axes, offset in zip(panels, table.offsets, strict=True):
        reach = max(4 * offset.spread, 0.2)
        axes.hist(found[offset.target, offset.twin][0], 40, (offset.mean - reach, offset.mean + reach))
        axes.axvline(offset.mean, color="black", label=f"{offset.mean:+.2f} ± {offset.spread:.2f} K")
        axes.axvline(offset.mean - offset.residual, color="tab:orange", linestyle="--", label="simulated")
        axes.set(title=f"{offset.target} − {offset.twin}", xlabel="K", ylabel="Matchups")
        axes.legend()
    figure.savefig(path, dpi=110)
