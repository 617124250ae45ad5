"""What files are, told from their names: which reader, which satellite, which time."""

import datetime as dt
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

import yaml
from satpy.readers.core.config import configs_for_reader
from satpy.utils import recursive_dict_update
from trollsift import globify, parse

from satpy_limb.cli.integrity import check_whole
from satpy_limb.errors import InputError, LimbError, UnknownFileError, suggest
from satpy_limb.files import check_exist, files_in, is_local
from satpy_limb.infrared.imagers import known_imagers
from satpy_limb.readers.bufr import BufrReader
from satpy_limb.readers.by_contents import ByContents
from satpy_limb.readers.mirs_soundings import MirsSoundingReader
from satpy_limb.readers.retrievals import RetrievalReader
from satpy_limb.times import EPOCH

ATMS_READERS = ("atms_sdr_hdf5", "atms_tdr_hdf5", "atms_l1b_nc", "mirs", "atms_bufr")
SOUNDING_READERS = ("nucaps", "mirs_snd")
SOUNDER_READERS = (*ATMS_READERS, *SOUNDING_READERS, "atms_retrieval_nc")
_BY_CONTENTS: dict[str, type[ByContents]] = {
    "atms_bufr": BufrReader,
    "mirs_snd": MirsSoundingReader,
    "atms_retrieval_nc": RetrievalReader,
}
# The fields of the readers' file name patterns.
_TIME_FIELDS = ("start_time", "acquisition_time", "end_time")
_PLATFORM_FIELDS = (
    "platform_shortname",
    "platform_short_name",
    "platform_name",
    "platform_id",
    "platform",
    "platform_indicator",
    "spacecraft_id",
    "satid",
    "satellite",
)
_SECTOR_FIELDS = ("scene_abbr", "area", "sector_info", "sector_id", "service", "region_id")
_USUAL_LENGTH, _LONGEST = dt.timedelta(minutes=10), dt.timedelta(days=1)
Skip = Callable[[LimbError], None]


@dataclass(frozen=True, slots=True)
class File:
    """A file that a reader takes."""

    path: Path
    reader: str
    platform: str
    sector: str
    cycle: str
    time: dt.datetime
    end: dt.datetime
    """No earlier than its true end."""
    is_cloud: bool

    @property
    def is_geolocation(self) -> bool:
        """Whether it has just the geolocation of ATMS, which serves SDRs and TDRs alike."""
        return self.path.name.startswith("GATMO_")


def identify(
    paths: Sequence[Path],
    reader: str | None = None,
    *,
    imagers: bool = True,
    sounders: Sequence[str] = (),
    skip: Skip | None = None,
) -> list[File]:
    """Return the files that a reader takes. An unknown file is an error, unless it came in a folder.

    Args:
        paths: Files and folders.
        reader: The one reader to try.
        imagers: Whether to try the readers of imagers.
        sounders: The other readers to try.
        skip: Gets the error of a single file, which is otherwise raised.
    """
    listed = list(known_imagers().values()) if imagers else []
    cloud_readers = [name for imager in listed for name in imager.cloud_readers]
    readers = [reader] if reader else [*(name for imager in listed for name in imager.readers), *sounders]
    kinds = " or ".join(["imager"] * imagers + ["sounder"] * bool(sounders))
    faults: dict[Path, LimbError] = {}
    files = _identify(_expand(paths), dict.fromkeys(readers + cloud_readers), set(cloud_readers) - set(readers), faults)
    known = {file.path.name.removesuffix(".bz2") for file in files}
    for path in paths:
        if path.name.removesuffix(".bz2") not in known and path not in faults and not path.is_dir():
            who = (
                f"the reader {reader}"
                if reader
                else f"any supported {kinds}{' at Level 1' * (sounders == ATMS_READERS)}"
            )
            try:
                if is_local(path):
                    check_whole(path)
                raise UnknownFileError(
                    f"'{path}' is not named like a file of {who}; restore its original name or set --reader."
                )
            except InputError as error:
                faults[path] = error
    usable = any(not file.is_cloud and not file.is_geolocation for file in files)
    for fault in faults.values():
        if not skip or not usable:
            raise fault
        skip(fault)
    if not usable:
        kind = f"files for the reader {reader}" if reader else f"Level 1 files of a supported {kinds}"
        raise InputError(f"Found no {kind} in '{paths[0]}'; give the files under their original names.")
    return _once_each(files)


def _expand(paths: Sequence[Path]) -> list[Path]:
    check_exist(paths)
    return list(dict.fromkeys(file for path in paths for file in files_in(path)))


def _once_each(files: list[File]) -> list[File]:
    """Keep one of a file that is there twice, both packed and unpacked, or delivered again."""
    kept: dict[tuple[Any, ...], File] = {}
    for file in files:
        name = re.sub(r"_c\d{14,}.*", "", file.path.name.removesuffix(".bz2"))
        kept.setdefault((name, file.platform, file.time), file)
    return list(kept.values())


def _identify(
    paths: list[Path], readers: Iterable[str], cloud_readers: set[str], faults: dict[Path, LimbError]
) -> list[File]:
    files: dict[Path, File] = {}
    products = {name for imager in known_imagers().values() for name in imager.cloud_products}
    filters = {name: text for imager in known_imagers().values() for name, text in imager.name_filters.items()}
    for reader in readers:
        if len(files) == len(paths):
            break
        config = _reader_config(reader)
        datasets = (config.get("datasets") or {}).values()
        cloud_types = [dataset.get("file_type") for dataset in datasets if str(dataset.get("name")) in products]
        for file_type, info in config["file_types"].items():
            is_cloud = reader in cloud_readers or file_type in cloud_types
            for pattern in info["file_patterns"]:
                for path, fields in _matches([path for path in paths if path not in files], pattern):
                    if not re.search(filters.get(reader, ""), path.name):
                        continue
                    if by_contents := _BY_CONTENTS.get(reader):
                        if not is_local(path) or not by_contents.holds(path):
                            continue
                        try:
                            platform, start = by_contents.identify(path)
                        except InputError as error:
                            faults[path] = error
                            continue
                        fields = {"platform": platform, "start_time": start, "end_time": start + _LONGEST}
                    files[path] = _describe(path, reader, fields, is_cloud)
    return list(files.values())


def _reader_config(reader: str) -> dict[str, Any]:
    """Read a reader's YAML as plain text, which imports none of its dependencies."""
    try:
        names = next(configs_for_reader(reader))
    except ValueError as error:
        known = [name for imager in known_imagers().values() for name in imager.readers]
        raise InputError(
            f"Satpy has no reader '{reader}'{suggest(reader, known)}; correct or drop --reader."
        ) from error
    config: dict[str, Any] = {}
    for name in names:
        part = yaml.load(Path(name).read_text(encoding="utf-8"), getattr(yaml, "CBaseLoader", yaml.BaseLoader))
        recursive_dict_update(config, {section: part.get(section) or {} for section in ("file_types", "datasets")})
    return config


def _matches(paths: list[Path], pattern: str) -> Iterator[tuple[Path, dict[str, Any]]]:
    glob, depth = globify(pattern), pattern.count("/") + 1
    for path in paths:
        name = "/".join(path.absolute().parts[-depth:])
        if fnmatchcase(name, glob):
            try:
                yield path, parse(pattern, name)
            except ValueError:
                continue


def _describe(path: Path, reader: str, fields: dict[str, Any], is_cloud: bool) -> File:
    def first(names: Sequence[str], default: Any = "") -> Any:
        return next((fields[name] for name in names if name in fields), default)

    platform, sector = str(first(_PLATFORM_FIELDS)), str(first(_SECTOR_FIELDS)).strip("_")
    cycle = str(fields.get("repeat_cycle_in_day", ""))
    start = first(_TIME_FIELDS, EPOCH)
    end = fields.get("end_time", start + _USUAL_LENGTH)
    if end < start:  # Some names give only the hour of the end.
        end = start + (end - start) % dt.timedelta(days=1)
    return File(path, reader, platform, sector, cycle, start, end, is_cloud)
