"""Readers of files that have no usual names."""

import datetime as dt
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import xarray as xr
from satpy.readers.core.yaml_reader import FileYAMLReader


class ByContents(FileYAMLReader):
    """Takes those of the files that fit its patterns whose contents it knows."""

    @staticmethod
    def holds(path: Path) -> bool:
        """Return whether a file is for this reader."""
        raise NotImplementedError

    @staticmethod
    def identify(path: Path) -> tuple[str, dt.datetime]:
        """Return the platform and the start of one of its files."""
        raise NotImplementedError

    def filename_items_for_filetype(self, filenames: Any, filetype_info: dict[str, Any]) -> Iterator[tuple[Any, Any]]:  # type: ignore[override]
        """Yield the files. Satpy's own method takes all that fit a pattern out of the set, so it gets a copy."""
        fitting = FileYAMLReader.filename_items_for_filetype(set(filenames), filetype_info)
        return ((name, {}) for name, _ in fitting if self.holds(Path(name)))


def netcdf_contents(path: Path) -> xr.Dataset:
    """Return a file's variables and attributes without their values, or nothing if it is not NetCDF."""
    try:
        with xr.open_dataset(path, decode_cf=False, engine="netcdf4") as data:
            return data
    except (OSError, ValueError):
        return xr.Dataset()
