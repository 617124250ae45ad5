"""Which format a file of occultations has."""

from collections.abc import Iterator
from pathlib import Path

from satpy_limb import bufr
from satpy_limb.errors import InputError
from satpy_limb.occultations import cdaac, wmo
from satpy_limb.occultations.profile import NO_TEMPERATURE, Occultation, Skipped

_LARGEST_NETCDF = 50_000_000  # Bytes. A profile takes 50,000.


def is_occultation_file(path: Path) -> bool:
    """Return whether a file in a folder is worth reading."""
    name = path.name.casefold()
    return any(word in name for word in ("wetprf", "wetpf2", "bufr", "bfr")) or bufr.holds_sequence(path, wmo.SEQUENCE)


def read(path: str | Path) -> Iterator[Occultation | Skipped]:
    """Yield each profile of a file, or why it is skipped. A file that cannot be read raises an `InputError`."""
    path = Path(path)
    try:
        with path.open("rb") as file:
            head, size = file.read(4), path.stat().st_size
    except OSError as error:
        raise InputError(f"Cannot read '{path}' ({error.strerror}); check the path.") from error
    try:
        yield from _profiles(path, head, size)
    except InputError:
        raise
    except Exception as error:  # The two libraries raise many kinds for a damaged file.
        raise InputError(f"'{path}' is truncated or damaged ({error}); fetch it again or leave it out.") from error


def _profiles(path: Path, head: bytes, size: int) -> Iterator[Occultation | Skipped]:
    if head.startswith((b"CDF", b"\x89HDF")) and size <= _LARGEST_NETCDF:
        yield cdaac.read(path)
    elif bufr.holds_sequence(path, wmo.SEQUENCE):
        yield from wmo.read(path)
    elif bufr.holds_sequence(path, wmo.BENDING_ONLY):
        yield from (Skipped(NO_TEMPERATURE) for _ in bufr.messages(path, wmo.BENDING_ONLY))
    elif head.startswith(b"\x1f\x8b"):
        raise InputError(f"'{path}' is a packed archive; unpack it.")
    else:
        what = "is neither a wetPrf or wetPf2 file nor BUFR of the sequence 310026" if size else "is empty"
        raise InputError(f"'{path}' {what}; leave it out.")
