"""`satpy-limb demo`: a simulated scene, through Satpy's real reader, before and after."""

from argparse import Namespace

from satpy_limb.cli import simulated_abi
from satpy_limb.cli.discovery import find_observations
from satpy_limb.cli.render import Rendering
from satpy_limb.files import staged


def run(options: Namespace) -> None:
    """Write the Level 1 files and their pictures."""
    with staged(options.output) as folder:
        files = simulated_abi.write_scene(folder)
        (observation,) = find_observations(files)
        observation.sector = ""
        pictures = Rendering(compare=True, mark="simulated")(observation, folder)
    print(f"Simulated a GOES-16 ABI full disk as {len(files)} Level 1b files in '{options.output}', and drew:")
    for name in pictures:
        print(options.output / name)
