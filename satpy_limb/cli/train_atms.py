"""`satpy-limb train atms` and `train atms-simulation`."""

import logging
from argparse import Namespace
from pathlib import Path

import numpy as np

from satpy_limb.cli.report import figure_of
from satpy_limb.cli.swaths import read_swaths
from satpy_limb.errors import InputError
from satpy_limb.files import staged
from satpy_limb.microwave.band_means import BandMeans
from satpy_limb.microwave.instrument import NOISE, NUMBERS, POSITIONS, platform_name
from satpy_limb.microwave.statistics import SURFACES
from satpy_limb.microwave.table import LimbTable
from satpy_limb.training.microwave.limb_fit import fit_errors
from satpy_limb.training.microwave.sample import Sample, lent

_REPORTED = ("sea", "land")
logger = logging.getLogger(__name__)


def run(options: Namespace) -> None:
    """Train a table for each platform and quantity among the files, and report on it."""
    samples: dict[tuple[str, str], Sample] = {}
    lines = []
    with staged(options.output) as folder:
        for swath in read_swaths(options.files, options.reader):
            if (key := (swath.platform, swath.quantity)) not in samples:
                samples[key] = Sample(*key, options.exclude_channel)
            samples[key].add(swath)
        if options.also_for and len(samples) > 1:
            raise InputError("--also-for needs files of one platform and one kind; leave the others out.")
        for sample in samples.values():
            if not sample.whole("all").counts.any():
                raise InputError(f"The files of {sample.platform} hold no valid footprint; give others.")
            for weakness in sample.weaknesses():
                logger.warning(weakness)
            table = sample.table(options.predictors)
            others = sorted(set(map(platform_name, options.also_for)) - {sample.platform})
            paths = [table.save(folder), *(lent(table, platform).save(folder) for platform in others)]
            paths.append(_plot(sample, table, paths[0].with_name(f"{paths[0].stem}_scan_means.png")))
            lines += [*_report(sample, table), *(str(options.output / path.name) for path in paths)]
    print("\n".join(lines))


def simulate(options: Namespace) -> None:
    """Make the table of simulations."""
    from satpy_limb.training.microwave import simulation

    with staged(options.output) as folder:
        name = simulation.train(options.profiles, folder).name
    print(options.output / name)


def _before_and_after(sample: Sample, table: LimbTable, surface: str) -> tuple[BandMeans, BandMeans]:
    index, before = SURFACES.index(surface), sample.whole(surface)
    return before, before.through(table.weights[index], table.offsets(sample.quantity)[index])


def _report(sample: Sample, table: LimbTable) -> list[str]:
    columns = [NOISE]
    for surface in _REPORTED:
        columns += [fit_errors(table, sample.whole(surface), surface), table.noise[SURFACES.index(surface)]]
        columns += [means.scan_dependence() for means in _before_and_after(sample, table, surface)]
    lines = [
        f"{sample.platform}: {table.about['rests_on']}. All figures are in K.",
        f"{'':15}" + "".join(f"{f'over {surface}':>18}{'scan dependence':>18}" for surface in _REPORTED),
        f"{'Channel':7}{'noise':>8}" + f"{'fit error':>11}{'noise':>7}{'before':>11}{'after':>7}" * 2 + "  predictors",
    ]
    for number, row in zip(NUMBERS, np.transpose(columns), strict=True):
        cells = zip(row, (8, *(11, 7) * 4), strict=True)
        used = "excluded" if number in sample.excluded else " ".join(str(i + 1) for i in table.predictors(number - 1))
        lines.append(
            f"{number:7}" + "".join(f"{value:{width}.2f}".replace("nan", "  -") for value, width in cells) + f"  {used}"
        )
    return lines


def _plot(sample: Sample, table: LimbTable, path: Path) -> Path:
    figure, panels = figure_of(len(NUMBERS), f"{sample.platform}: departure from the latitude band's mean (K)", 5)
    for surface, colour in zip(_REPORTED, ("tab:blue", "tab:brown"), strict=True):
        for means, label, style in zip(
            _before_and_after(sample, table, surface), ("before", "after"), ("--", "-"), strict=True
        ):
            for axes, values in zip(panels, means.scan_means().T, strict=True):
                axes.plot(range(1, POSITIONS + 1), values, style, color=colour, label=f"{surface}, {label}")
    for number, axes in zip(NUMBERS, panels, strict=True):
        axes.set(title=f"Channel {number}", xlabel="Scan position")
    panels[0].legend()
    figure.savefig(path, dpi=80)
    return path
