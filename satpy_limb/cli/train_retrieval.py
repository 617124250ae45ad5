"""`satpy-limb train retrieval`."""

from argparse import Namespace

from satpy_limb.cli.swaths import read_swaths
from satpy_limb.errors import InputError
from satpy_limb.files import staged
from satpy_limb.microwave.instrument import platform_name
from satpy_limb.retrieval.climatology import find_climatology
from satpy_limb.training.retrieval import bias, climatology, mie, terrain


def run(options: Namespace) -> None:
    """Make the tables for which there is input."""
    if not (options.files or options.profiles or options.terrain or options.mie):
        raise InputError("There is nothing to train; give ATMS files for a bias table, or --profiles for a background.")
    with staged(options.output) as folder:
        paths = [mie.train(folder)] if options.mie else []
        paths += [terrain.train(options.terrain, folder)] if options.terrain else []
        paths += [climatology.train(options.profiles, folder)] if options.profiles else []
        if options.files:
            table = find_climatology(folder if options.profiles else None)
            measured = bias.train(table, read_swaths(options.files, options.reader))
            others = sorted(set(map(platform_name, options.also_for)) - {measured.about["platform"]})
            paths += [measured.save(folder), *(bias.lent(measured, platform).save(folder) for platform in others)]
    print(*(options.output / path.name for path in paths), sep="\n")
