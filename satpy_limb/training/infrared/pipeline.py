"""From profiles and spectral responses to infrared tables, on all cores."""

import hashlib
import tempfile
from functools import partial
from importlib.metadata import version
from pathlib import Path
from typing import Any

from satpy_limb.errors import InputError
from satpy_limb.files import staged
from satpy_limb.infrared.table import InfraredTable
from satpy_limb.training.infrared import lowtran, optics
from satpy_limb.training.infrared.fit_climatology import fit_climatology
from satpy_limb.training.infrared.fit_network import fit_networks
from satpy_limb.training.infrared.profiles import Profile, read_profiles
from satpy_limb.training.infrared.responses import Instrument
from satpy_limb.training.infrared.simulation import Sample, simulate
from satpy_limb.training.workers import parallel_map

FEWEST_PROFILES = 5


def train(profile_file: Path, instruments: list[Instrument], output: Path, jobs: int | None = None) -> list[Path]:
    """Write one table for each instrument into a folder, and return their paths."""
    profiles, made_by = read_training_profiles(profile_file)
    with staged(output) as folder:
        samples = simulate_all(profiles, instruments, jobs)
        fitted = parallel_map(partial(fit_table, made_by), list(zip(instruments, samples, strict=True)), "Fitting", jobs)
        return [output / table.save(folder).name for table in fitted]


def read_training_profiles(profile_file: Path) -> tuple[list[Profile], dict[str, str]]:
    """Return the profiles, and the record of what a table made from them is made by."""
    profiles, credit = read_profiles(profile_file)
    if len(profiles) < FEWEST_PROFILES:
        raise InputError(f"'{profile_file}' holds {len(profiles)} profiles; give {FEWEST_PROFILES} at the very least.")
    return profiles, {
        "program": f"satpy-limb train, satpy_limb {version('satpy_limb')}",
        "radiative_transfer": "LOWTRAN 7 (Air Force Geophysics Laboratory), spherical paths to 80 degrees",
        "profiles": f"{len(profiles)} from {profile_file.name}: {credit}",
        "profiles_sha256": hashlib.sha256(profile_file.read_bytes()).hexdigest(),
        "optics": optics.CREDIT,
    }


def simulate_all(profiles: list[Profile], instruments: list[Instrument], jobs: int | None) -> list[Sample]:
    """Return the simulations of all profiles, for each instrument."""
    with tempfile.TemporaryDirectory(prefix="satpy-limb-") as scratch:
        work = partial(simulate, lowtran.build(Path(scratch)), optics.load_optics(), instruments)
        by_profile = parallel_map(work, list(enumerate(profiles)), "Simulating", jobs)
    return [Sample.join(list(samples)) for samples in zip(*by_profile, strict=True)]


def fit_table(made_by: dict[str, Any], instrument: Instrument, sample: Sample) -> InfraredTable:
    """Fit both methods for one instrument."""
    centres = zip(instrument.bands, instrument.wavelengths, strict=True)
    return InfraredTable(
        platform=instrument.platform,
        sensor=instrument.sensor,
        wavelengths={band: round(float(centre), 3) for band, centre in centres},
        climatology=fit_climatology(sample, instrument.wavelengths),
        networks=fit_networks(instrument, sample),
        made_by=made_by | {"responses": instrument.source},
    )
