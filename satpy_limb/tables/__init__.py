"""Generated coefficient files, and the one way to write and load them.

A table is a NumPy `.npz` archive of plain arrays. Its entry `about` is a JSON object that holds the table's kind, its
format version, and what made it. Nothing in it is pickled.
"""

import hashlib
import io
import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from satpy_limb.errors import TableError

SHIPPED = Path(__file__).parent
_MOST_BYTES = 500_000_000


@dataclass(frozen=True)
class Table:
    """The contents of a table file."""

    about: dict[str, Any]
    arrays: dict[str, np.ndarray]
    name: str
    """The file's name and the start of its SHA-256, which tells a user's table from a shipped one."""


def save(path: Path, *, kind: str, version: int, about: Mapping[str, Any], arrays: Mapping[str, np.ndarray]) -> None:
    """Write a table. The same contents give the same bytes."""
    text = json.dumps({"kind": kind, "format_version": version, **about}, indent=1)
    entries: dict[str, Any] = {"about": np.array(text), **arrays}
    np.savez_compressed(path, **entries)


def load(
    path: Path,
    *,
    kind: str,
    newest_version: int,
    shapes: Mapping[str, tuple[int, ...] | None] | None = None,
    keys: Iterable[str] = (),
) -> Table:
    """Read a table of one kind, in any format version up to the newest.

    It must have the arrays of `shapes`, with any shape that is given, and the `keys` in `about`.
    """
    try:
        content = path.read_bytes()
        with np.load(io.BytesIO(content), allow_pickle=False) as archive:
            if sum(entry.file_size for entry in archive.zip.infolist()) > _MOST_BYTES:
                raise ValueError("It unpacks to more than any table.")
            arrays = dict(archive)
        about = json.loads(arrays.pop("about").item())
        found_kind, version = about["kind"], int(about["format_version"])
    except Exception as error:  # A damaged archive can raise nearly any kind.
        raise TableError(f"'{path}' is damaged or is no satpy_limb table; train it again or remove it.") from error
    if found_kind != kind:
        raise TableError(f"'{path}' is a table of the kind '{found_kind}', not '{kind}'; rename or remove it.")
    if version > newest_version:
        raise TableError(f"'{path}' has format version {version}, newer than this satpy_limb knows; upgrade it.")
    whole = all(name in arrays and shape in (None, arrays[name].shape) for name, shape in (shapes or {}).items())
    if not whole or not set(keys) <= about.keys():
        raise TableError(f"'{path}' is damaged; train it again or remove it.")
    return Table(about, arrays, f"{path.name}@{hashlib.sha256(content).hexdigest()[:8]}")


def folders(kind: str, user_folder: str | Path | None) -> list[Path]:
    """Return the folders in which to look for tables of one kind, the user's first."""
    return [*own_folders(user_folder), SHIPPED / kind]


def own_folders(user_folder: str | Path | None) -> list[Path]:
    """Return the user's folder, if there is one."""
    if user_folder is None:
        return []
    folder = Path(user_folder).expanduser()
    if not folder.is_dir():
        raise TableError(f"limb.tables is '{user_folder}', which is not a folder; correct or unset it.")
    return [folder]
