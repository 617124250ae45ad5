"""From a heap of files and folders to observations: which reader, which satellite, which time."""

import datetime as dt
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from itertools import groupby
from pathlib import Path
from typing import Any

import yaml
from satpy.readers.core.config import configs_for_reader
from satpy.utils import recursive_dict_update
from trollsift import globify, parse

from satpy_limb.cli.integrity import check_whole
from satpy_limb.errors import InputError, suggest
from satpy_limb.infrared.imagers import Imager, known_imagers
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
_SAME_SCAN, _SAME_PASS, _LONGEST_PASS = (dt.timedelta(seconds=seconds) for seconds in (20, 610, 3600))
_LONGEST_SOUNDER_PASS = dt.timedelta(minutes=110)  # An orbit.
_VIIRS_SDR = re.compile("SV[MID]|G[MID][OTMN]")  # That reader's pattern also fits the files of ATMS and CrIS.
_CLOUD_DELAY = dt.timedelta(minutes=15)


@dataclass(frozen=True)
class _File:
    path: Path
    reader: str
    platform: str
    sector: str
    cycle: str
    time: dt.datetime
    is_cloud: bool


@dataclass
class Observation:
    """The files of one scan of a geostationary satellite, or one pass of a polar one."""

    reader: str
    sector: str
    paths: list[Path]
    clouds: dict[str, list[Path]] = field(default_factory=dict)

    def __str__(self) -> str:
        others = len(self.paths) - 1
        return f"'{self.paths[0]}'" + (f" and {others} more" if others else "")


def find_observations(
    paths: Sequence[Path], reader: str | None = None, *, imagers: bool = True, sounders: Sequence[str] = ()
) -> list[Observation]:
    """Sort files into observations, in order of time. Unknown files are an error, unless they came in a folder.

    Args:
        paths: Files and folders.
        reader: The one reader to try.
        imagers: Whether to try the readers of imagers.
        sounders: The other readers to try.
    """
    listed = list(known_imagers().values()) if imagers else []
    cloud_readers = [name for imager in listed for name in imager.cloud_readers]
    readers = [reader] if reader else [*(name for imager in listed for name in imager.readers), *sounders]
    kinds = " or ".join(["imager"] * imagers + ["sounder"] * bool(sounders))
    files = _identify(_expand(paths), dict.fromkeys(readers + cloud_readers), set(cloud_readers) - set(readers))
    known = {file.path.name.removesuffix(".bz2") for file in files}
    for path in paths:
        if not path.is_dir() and path.name.removesuffix(".bz2") not in known:
            check_whole(path)
            who = f"the reader {reader}" if reader else f"any supported {kinds}"
            raise InputError(f"'{path}' is not named like a file of {who}; restore its original name or set --reader.")
    for file in files:
        check_whole(file.path)
    geolocation = {file for file in files if file.path.name.startswith("GATMO_")}  # It serves SDRs and TDRs alike.
    groups = list(_grouped(file for file in files if not file.is_cloud and file not in geolocation))
    groups = [group + _geolocation_of(group, geolocation) for group in groups]
    if not groups:
        kind = f"files for the reader {reader}" if reader else f"Level 1 files of a supported {kinds}"
        raise InputError(f"Found no {kind} in '{paths[0]}'; give the files under their original names.")
    clouds = [file for file in files if file.is_cloud]
    return [
        Observation(group[0].reader, group[0].sector, sorted(file.path for file in group), _clouds_of(group, clouds))
        for group in sorted(groups, key=lambda group: group[0].time)
    ]


def _expand(paths: Iterable[Path]) -> list[Path]:
    """List the files. Of a file that is there twice, or both packed and unpacked, one is kept."""
    files: dict[str, Path] = {}
    for path in paths:
        if not path.exists():
            raise InputError(f"'{path}' does not exist; check the path.")
        for file in sorted(path.rglob("[!.]*")) if path.is_dir() else [path]:
            if not file.is_dir():
                files.setdefault(file.name.removesuffix(".bz2"), file)
    return list(files.values())


def _identify(paths: list[Path], readers: Iterable[str], cloud_readers: set[str]) -> list[_File]:
    files: dict[Path, _File] = {}
    products = {name for imager in known_imagers().values() for name in imager.cloud_products}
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
                    if reader == "viirs_sdr" and not _VIIRS_SDR.search(path.name):
                        continue
                    if by_contents := _BY_CONTENTS.get(reader):
                        if not by_contents.holds(path):
                            continue
                        fields = dict(zip(("platform", "start_time"), by_contents.identify(path), strict=True))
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


def _describe(path: Path, reader: str, fields: dict[str, Any], is_cloud: bool) -> _File:
    def first(names: Sequence[str], default: Any = "") -> Any:
        return next((fields[name] for name in names if name in fields), default)

    platform, sector = str(first(_PLATFORM_FIELDS)), str(first(_SECTOR_FIELDS)).strip("_")
    cycle = str(fields.get("repeat_cycle_in_day", ""))
    return _File(path, reader, platform, sector, cycle, first(_TIME_FIELDS, EPOCH), is_cloud)


def _imager(reader: str) -> Imager:
    return next((imager for imager in known_imagers().values() if reader in imager.readers), Imager("unknown"))


def _grouped(files: Iterable[_File]) -> Iterator[list[_File]]:
    def series(file: _File) -> tuple[str, ...]:
        return file.reader, file.platform, file.sector, file.cycle

    for _, members in groupby(sorted(files, key=lambda file: (series(file), file.time)), series):
        first, *rest = members
        group = [first]
        # The chunks of an FCI disk each have their own time, like the granules of a pass.
        is_sounder = first.reader in SOUNDER_READERS
        gap = _SAME_PASS if is_sounder or _imager(first.reader).altitude or first.cycle else _SAME_SCAN
        longest = _LONGEST_SOUNDER_PASS if is_sounder else _LONGEST_PASS
        for file in rest:
            if file.time - group[-1].time > gap or file.time - group[0].time > longest:
                yield group
                group = []
            group.append(file)
        yield group


def _geolocation_of(group: list[_File], geolocation: Iterable[_File]) -> list[_File]:
    """Return the GATMO files that may hold a group's granules. The reader takes what it needs of them."""
    lead = group[0]
    if lead.reader not in ("atms_sdr_hdf5", "atms_tdr_hdf5"):
        return []
    earlier = [
        file for file in geolocation if file.platform == lead.platform and file.time <= group[-1].time + _SAME_PASS
    ]
    first = max((file.time for file in earlier if file.time <= lead.time + _SAME_SCAN / 2), default=lead.time)
    return [file for file in earlier if file.time >= first]


def _clouds_of(group: list[_File], clouds: list[_File]) -> dict[str, list[Path]]:
    """Return the cloud product that fits a group best: of its platform, its sector and its time."""
    lead, imager = group[0], _imager(group[0].reader)

    def misfit(file: _File) -> tuple[bool, bool, dt.timedelta]:
        platforms = (imager.platform(one.platform.strip("_")) for one in (file, lead))
        return len(set(platforms)) > 1, file.sector != lead.sector, abs(file.time - lead.time)

    delay = _SAME_SCAN * 3 if imager.altitude else _CLOUD_DELAY
    near = [
        file
        for file in clouds
        if file.reader in imager.cloud_readers + imager.readers
        and not imager.are_distinct(file.platform, lead.platform)
        and lead.time - delay <= file.time <= group[-1].time + delay
    ]
    if not near:
        return {}
    best = min(near, key=misfit)
    alike = (
        file for file in near if (file.reader, file.platform, file.sector) == (best.reader, best.platform, best.sector)
    )
    return {best.reader: [file.path for file in alike if imager.altitude or file.time == best.time]}
