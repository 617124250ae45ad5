"""Writing files so that a failure leaves nothing half written."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from satpy_limb.errors import InputError


@contextmanager
def staged(folder: Path) -> Iterator[Path]:
    """Yield a scratch folder whose files move into `folder` if the block succeeds, and vanish if it fails."""
    created = [path for path in (folder, *folder.parents) if not path.exists()]
    try:
        folder.mkdir(parents=True, exist_ok=True)
        scratch = tempfile.TemporaryDirectory(prefix=".satpy-limb-", dir=folder)
    except OSError as error:
        raise InputError(f"Cannot write to '{folder}' ({error.strerror}); choose another folder with -o.") from error
    try:
        with scratch as name:
            yield Path(name)
            for path in Path(name).iterdir():
                path.replace(folder / path.name)
    except BaseException:
        for path in created:
            with suppress(OSError):
                path.rmdir()
        raise
