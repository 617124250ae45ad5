"""`satpy-limb retrieve`: all products of the retrieval in CF NetCDF."""

from argparse import Namespace
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path

from satpy import Scene

from satpy_limb.cli import scenes, slots, writing
from satpy_limb.cli.discovery import Observation, find_observations
from satpy_limb.cli.file_names import ATMS_READERS
from satpy_limb.errors import InputError, LimbError
from satpy_limb.files import literal_pattern
from satpy_limb.readers.retrievals import FORMAT_VERSION, TITLE
from satpy_limb.retrieval.names import PRODUCTS
from satpy_limb.stability.names import INDICES

_PACKING = {"zlib": True, "complevel": 1}
_MOST_PASSES = 3  # In one file. An orbit takes 1.6 GB of memory.


def run(options: Namespace) -> None:
    """Retrieve into one file, or into a folder with a file for each pass."""
    output, faults = options.output, list[LimbError]()
    is_file = output.suffix.lower() == ".nc" and not output.is_dir()
    if not is_file and output.suffix[1:2].isalpha() and not output.is_dir():
        raise InputError(f"'{output}' is no name for a NetCDF file; give -o FILE.nc, or a folder.")
    skip = None if is_file else faults.append
    passes = find_observations(options.files, options.reader, imagers=False, sounders=ATMS_READERS, skip=skip)
    if not is_file:
        slots.work_through(passes, Retrieving(), options, output, faults)
        return
    if len({one.reader for one in passes}) > 1:
        raise InputError("The files are in several formats; give -o a folder, for a file from each pass.")
    if len(passes) > _MOST_PASSES:
        raise InputError(f"One file holds up to {_MOST_PASSES} passes; give -o a folder for more.")
    joined = Observation(passes[0].reader, "", sorted({path for one in passes for path in one.paths}))
    slots.work_through([joined], Retrieving(output.name), options, output.parent)


@dataclass(frozen=True)
class Retrieving:
    """Writes the file of one pass, by default under the name of its platform and time."""

    name: str | None = None

    def __call__(self, observation: Observation, folder: Path) -> list[str]:
        """Write the file into a folder, and return its name."""
        names, result = list(dict.fromkeys([*PRODUCTS, *INDICES])), Scene()
        scene = scenes.load(scenes.open_scene(observation), observation, names)
        with scenes.reading(observation), writing.progress("Retrieving"):
            computed = scene.compute()
        for name in names:
            result[name] = scenes.product_of(computed, observation, name)
            for key in ("start_orbit", "end_orbit"):  # Satpy joins no files of which only some have these.
                result[name].attrs.pop(key, None)
        fit = result["retrieval_chi_square"]
        if fit.isnull().all():
            raise InputError(f"{observation} has no footprint with a place and enough channels; leave it out.")
        stem = writing.file_stem("atms_retrieval", fit.attrs["platform_name"], fit)
        name = self.name or f"{stem}{f'_{observation.reader}' * observation.is_twin}.nc"
        result.save_datasets(
            writer="cf",
            filename=literal_pattern(folder / name),
            header_attrs={
                "title": TITLE,
                "format_version": FORMAT_VERSION,
                "source": f"satpy_limb {version('satpy_limb')}",
            },
            encoding={name: dict(_PACKING) for name in names},
            pretty=True,
        )
        return [name]
