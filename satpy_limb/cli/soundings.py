"""Radiosondes and satellite soundings from a heap of files. What cannot be read is reported, and the rest goes on."""

import datetime as dt
import logging
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import dask
import numpy as np

from satpy_limb import radiosondes
from satpy_limb.arrays import FloatArray
from satpy_limb.calibration.collocation import Places
from satpy_limb.cli import scenes
from satpy_limb.cli.discovery import Observation, find_observations
from satpy_limb.cli.file_names import SOUNDING_READERS
from satpy_limb.errors import InputError, LimbError, UnknownFileError
from satpy_limb.files import files_in
from satpy_limb.humidity import dewpoint
from satpy_limb.microwave.instrument import platform_name
from satpy_limb.plugin.soundings import PROFILES, TIME
from satpy_limb.radiosondes import Label, NotASounding, Sounding
from satpy_limb.times import EPOCH, epoch_seconds

logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class Profiles:
    """Soundings of one source, by profile and level."""

    pressure: FloatArray
    temperature: FloatArray
    dewpoint: FloatArray
    places: Places
    station: str
    source: str
    notes: dict[str, FloatArray] = field(default_factory=dict)

    @classmethod
    def of(cls, sounding: Sounding) -> "Profiles":
        """Wrap one sounding."""
        levels = sounding.pressure[None], sounding.temperature[None], sounding.dewpoint[None]
        return cls(*levels, places_of([sounding]), sounding.label.station, sounding.source)

    def label(self, i: int) -> Label:
        """Return whose one of them is."""
        longitude, latitude, seconds = (float(field[i]) for field in self.places)
        return Label(
            self.station,
            EPOCH + dt.timedelta(seconds=round(seconds)) if np.isfinite(seconds) else None,
            latitude,
            longitude,
        )

    def sounding(self, i: int) -> Sounding:
        """Return one of them."""
        pressure, temperature, dewpoint = np.array([self.pressure[i], self.temperature[i], self.dewpoint[i]], float)
        return Sounding(
            pressure,
            temperature,
            dewpoint,
            self.label(i),
            self.source,
            {name: float(values[i]) for name, values in self.notes.items()},
        )


def places_of(soundings: Sequence[Sounding]) -> Places:
    """Return where and when soundings were made."""
    labels = [sounding.label for sounding in soundings]
    rows = [(one.longitude, one.latitude, epoch_seconds(one.time) if one.time else np.nan) for one in labels]
    return Places(*np.array(rows).reshape(-1, 3).T)


@dataclass
class Heap:
    """The files, sorted by kind."""

    texts: dict[Path, bool] = field(default_factory=dict)
    """For each, whether it was named itself and not found in a folder."""
    satellites: dict[Path, bool] = field(default_factory=dict)
    failures: int = 0

    @classmethod
    def of(cls, paths: Sequence[Path]) -> "Heap":
        """Sort files and the files of folders."""
        heap = cls()
        for path in paths:
            for file in files_in(path):
                (heap.satellites if file.suffix == ".nc" else heap.texts).setdefault(file, file == path)
        return heap

    def soundings(self) -> Iterator[Sounding]:
        """Yield the soundings of the text files."""
        for path, named in self.texts.items():
            read, damaged = 0, False
            for result in radiosondes.read(path):
                if isinstance(result, Sounding):
                    read += 1
                    yield result
                else:
                    damaged |= not isinstance(result, NotASounding)
                    logger.warning("Skipped: %s", result)
            self.failures += not read and (named or damaged)

    def satellite_profiles(self) -> Iterator[Profiles]:
        """Yield the accepted soundings of each satellite file."""
        for path, named in self.satellites.items():
            try:
                observations = find_observations([path], imagers=False, sounders=SOUNDING_READERS)
                yield _read_profiles(observations[0])
            except LimbError as error:
                self.failures += named or not isinstance(error, UnknownFileError)
                logger.warning("Skipped: %s", error)

    def finish(self) -> None:
        """Raise an error if any file gave nothing."""
        if self.failures:
            raise InputError(f"{self.failures} of {len(self.texts) + len(self.satellites)} files could not be read.")


def _read_profiles(observation: Observation) -> Profiles:
    scene = scenes.load(scenes.open_scene(observation), observation, [*PROFILES, TIME])
    *profiles, time = (scenes.product_of(scene, observation, name) for name in (*PROFILES, TIME))
    area = time.attrs["area"]
    with scenes.reading(observation):
        *levels, east, north, seconds = dask.compute(*(one.data for one in (*profiles, area.lons, area.lats, time)))
    pressure, temperature, humidity = (values.reshape(len(values), -1).T for values in levels)
    kept = np.isfinite(pressure + temperature).sum(axis=1) > 1
    if not kept.all():
        logger.warning(
            "%s: %d of %d soundings are rejected or empty; see --quality.", observation, (~kept).sum(), kept.size
        )
    places = Places(*(values.ravel()[kept].astype(float) for values in (east, north, seconds)))
    name = platform_name(str(time.attrs["platform_name"]))
    return Profiles(
        pressure[kept], temperature[kept], dewpoint(pressure, humidity)[kept], places, name, str(observation.paths[0])
    )
