"""`satpy-limb retrieve`: all products of the retrieval in one CF NetCDF file."""

from argparse import Namespace
from importlib.metadata import version

from satpy import Scene

from satpy_limb.cli import scenes, writing
from satpy_limb.cli.discovery import Observation, find_observations
from satpy_limb.cli.file_names import ATMS_READERS
from satpy_limb.errors import InputError
from satpy_limb.files import staged
from satpy_limb.readers.retrievals import TITLE
from satpy_limb.retrieval.names import PRODUCTS
from satpy_limb.stability.names import INDICES

_PACKING = {"zlib": True, "complevel": 1}


def run(options: Namespace) -> None:
    """Retrieve, and print the file's name."""
    if options.output.is_dir() or options.output.suffix != ".nc":
        raise InputError(f"'{options.output}' is no name for a NetCDF file; give -o FILE.nc.")
    first, *others = find_observations(options.files, options.reader, imagers=False, sounders=ATMS_READERS)
    if any(other.reader != first.reader for other in others):
        raise InputError("The files are in several formats; retrieve each format on its own.")
    observation = Observation(first.reader, "", sorted({path for one in (first, *others) for path in one.paths}))
    names = list(dict.fromkeys([*PRODUCTS, *INDICES]))
    with staged(options.output.parent) as folder:
        scene, result = scenes.load(scenes.open_scene(observation), observation, names), Scene()
        with scenes.reading(observation), writing.progress("Retrieving"):
            scene = scene.compute()
        for name in names:
            result[name] = scenes.product_of(scene, observation, name)
        result.save_datasets(
            writer="cf",
            filename=str(folder / options.output.name).replace("{", "{{").replace("}", "}}"),
            header_attrs={"title": TITLE, "source": f"satpy_limb {version('satpy_limb')}"},
            encoding={name: dict(_PACKING) for name in names},
            pretty=True,
        )
    print(options.output)
