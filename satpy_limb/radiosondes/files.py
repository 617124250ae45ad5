"""From a file or an archive to its soundings."""

import gzip
import html
import re
import tarfile
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Any

from satpy_limb.errors import InputError
from satpy_limb.files import decoded
from satpy_limb.radiosondes import delimited, igra, sharppy, wyoming
from satpy_limb.radiosondes.sounding import Sounding
from satpy_limb.stability.names import MOST_LEVELS

MOST_BYTES = 1_000_000_000
"""Of text in one file, packed or not. IGRA's longest records have half of that."""
_FORMATS: tuple[Any, ...] = (sharppy, igra, wyoming, delimited)
_HEAD_LINES = 2000
_TYPED = str.maketrans(
    dict.fromkeys("\u00a0\u2007\u2009\u202f", " ")
    | dict.fromkeys("\u2212\u2013", "-")
    | dict.fromkeys("\u200b\ufeff", "")
)


class NotASounding(InputError):
    """A file is in none of the formats."""


def read(path: str | Path) -> Iterator[Sounding | InputError]:
    """Yield the soundings of a file. In place of one that cannot be read comes an error that says why."""
    try:
        for name, content in _members(Path(path)):
            for result in _soundings(content):
                if isinstance(result, InputError):
                    yield type(result)(f"'{name}', {result}.")
                else:
                    result.source = name
                    yield result
    except InputError as error:
        yield error
    except (OSError, EOFError, RuntimeError, zipfile.BadZipFile, tarfile.TarError, zlib.error) as error:
        yield InputError(f"Cannot read '{path}' ({getattr(error, 'strerror', None) or error}); check that it is whole.")


def _members(path: Path) -> Iterator[tuple[str, bytes]]:
    with path.open("rb") as file:
        magic = file.read(4)
        file.seek(0)
        if magic == b"PK\x03\x04":
            with zipfile.ZipFile(file) as archive:
                if "[Content_Types].xml" in archive.namelist():
                    raise InputError(f"'{path}' is a spreadsheet or a document; save it as CSV.")
                _check_size(path, sum(member.file_size for member in archive.infolist()))
                for member in archive.infolist():
                    if not member.is_dir() and not Path(member.filename).name.startswith("."):
                        yield f"{path}/{member.filename}", archive.read(member)
        elif path.name.endswith((".tar", ".tgz", ".tar.gz")):
            with tarfile.open(fileobj=file) as bundle:
                for entry in bundle:
                    _check_size(path, entry.offset_data + entry.size)
                    if entry.isfile() and (content := bundle.extractfile(entry)):
                        yield f"{path}/{entry.name}", content.read()
        else:
            _check_size(path, path.stat().st_size)
            yield str(path), _limited(path, gzip.GzipFile(fileobj=file)) if magic[:2] == b"\x1f\x8b" else file.read()


def _limited(path: Path, stream: IO[bytes] | gzip.GzipFile) -> bytes:
    size = 0
    while block := stream.read(1 << 24):
        _check_size(path, size := size + len(block))
    stream.seek(0)
    return stream.read()


def _check_size(path: Path, size: int) -> None:
    if size > MOST_BYTES:
        raise InputError(f"'{path}' holds more than {MOST_BYTES / 1e9:g} GB of text, which is the limit; split it.")


def _soundings(content: bytes) -> Iterator[Sounding | InputError]:
    text = decoded(content)
    text = text if text.isascii() else text.translate(_TYPED)
    if re.search(r"<(html|pre)\b", text[:20000], re.IGNORECASE):
        text = re.sub(r"<title>[^<\n]*", "", text, flags=re.IGNORECASE)
        text = html.unescape(re.sub(r"</?[a-z!][^<>\n]{0,500}>", "", text, flags=re.IGNORECASE)).translate(_TYPED)
    lines = list(enumerate(text.split("\n"), 1))
    head = [(line, words[:5000]) for line, words in lines[:_HEAD_LINES]]
    form = None if "\0" in text[:1000] else next((form for form in _FORMATS if form.recognises(head)), None)
    if form is None:
        kinds = "a Wyoming listing, IGRA2, SHARPpy text, or a table whose header names a pressure and a temperature"
        yield NotASounding(f"which is not {kinds}" if text.strip() else "which is empty")
        return
    try:
        for part in form.split(lines):
            try:
                sounding = form.parse(part)
                yield (
                    sounding
                    if sounding.pressure.size <= MOST_LEVELS
                    else InputError(f"a sounding has over {MOST_LEVELS:,} levels")
                )
            except InputError as error:
                yield error
    except InputError as error:
        yield error
