"""`satpy-limb train`: make tables."""

from argparse import Namespace

from satpy_limb.errors import InputError
from satpy_limb.infrared.references import REFERENCES
from satpy_limb.training.infrared import demo_table, pipeline, references
from satpy_limb.training.infrared.responses import find_instruments


def infrared(options: Namespace) -> None:
    """Train the limb correction of imagers."""
    if not options.responses and not options.platform:
        raise InputError("There is nothing to train; give --responses, --platform or both.")
    instruments = find_instruments(options.responses, options.platform, options.sensor)
    for path in pipeline.train(options.profiles, instruments, options.output, options.jobs):
        print(path)


def demo(options: Namespace) -> None:
    """Make the table from which the demo simulates its scene."""
    (instrument,) = find_instruments(options.responses, [demo_table.PLATFORM], None)
    print(demo_table.train(options.profiles, instrument, options.output, options.jobs))


def reference_imagers(options: Namespace) -> None:
    """Tie LOWTRAN to CRTM for the reference imagers."""
    instruments = find_instruments(options.responses, [reference.platform for reference in REFERENCES.values()], None)
    print(references.train(options.profiles, instruments, options.crtm, options.output, options.jobs))
