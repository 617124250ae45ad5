"""`satpy-limb render`: corrected images from Level 1 files."""

from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import satpy
import xarray as xr
from satpy import Scene

from satpy_limb.cli import areas, charts, scenes, writing
from satpy_limb.cli.discovery import Observation, find_observations
from satpy_limb.cli.file_names import SOUNDER_READERS
from satpy_limb.compositors import products_of
from satpy_limb.errors import InputError
from satpy_limb.files import staged
from satpy_limb.plugin import bands, slices
from satpy_limb.plugin.channels import GEOMETRY
from satpy_limb.plugin.fields import FIELDS
from satpy_limb.plugin.provenance import is_corrected

_CUTS = {"pressure_level": "{:g}hPa", "channel": "ch{:02}"}


def run(options: Namespace) -> None:
    """Render every observation among the files, and print what was written."""
    bands.configured_settings()
    area = areas.find_area(options.area) if options.area else None
    observations = find_observations(options.files, options.reader, sounders=SOUNDER_READERS)
    written: list[str] = []
    with staged(options.output) as folder:
        for observation in observations:
            written += render(
                observation,
                options.product,
                area,
                folder,
                options.format,
                options.compare,
                cut=(options.level, options.channel),
            )
    for name in written:
        print(options.output / name)


def render(
    observation: Observation,
    wanted: Sequence[str],
    area: Any | None,
    folder: Path,
    file_format: str = "png",
    compare: bool = False,
    mark: str = "",
    cut: tuple[float, int] = (500.0, 1),
) -> list[str]:
    """Write the products of one observation into a folder.

    `mark` goes into the file names and the captions. `cut` is the pressure and the channel at which to draw
    profiles and spectra.
    """
    # Some readers close their files when their Scene goes, so the Scenes are kept until all is computed.
    scene = scenes.open_scene(observation)
    after = _products(scene, observation, wanted, area, cut)
    stems = {}
    for name, dataset in after.items():
        source = "_".join(filter(None, (mark, scenes.platform_name(dataset), observation.sector)))
        part = "".join(f"_{form.format(dataset.attrs[key])}" for key, form in _CUTS.items() if key in dataset.attrs)
        stem = writing.file_stem(name + part, source, dataset)
        # One scan may come in two formats.
        stems[name] = f"{stem}_{observation.reader}" if any(folder.glob(f"{stem}.*")) else stem
    with scenes.reading(observation):
        written = writing.write_products({stems[name]: after[name] for name in after}, folder, file_format)
        if compare and not all(map(is_corrected, (dataset.attrs for dataset in after.values()))):
            raise InputError("--compare shows what the limb correction does, and these products have none; drop it.")
        if compare:
            raw_scene = scenes.open_scene(observation)
            before = _unadjusted(raw_scene, observation, after, area)
            for name, dataset in after.items():
                written.append(f"{stems[name]}_compare.png")
                if name in FIELDS:
                    charts.write_chart(folder / written[-1], dataset, before[name])
                    continue
                caption = f"{mark.upper()} {_caption(dataset)}".strip()
                done = f"limb-corrected ({dataset.attrs['limb_method']})"
                writing.write_comparison(before[name], dataset, folder / written[-1], caption, done)
    return written


def _products(
    scene: Scene,
    observation: Observation,
    wanted: Sequence[str],
    area: Any | None,
    cut: tuple[float, int] | None = None,
) -> dict[str, xr.DataArray]:
    names = scenes.choose_products(scene, observation, wanted)
    scenes.load(scene, observation, names, north_up=area is None and observation.reader not in SOUNDER_READERS)
    if cut and observation.reader in SOUNDER_READERS:
        scene = _flattened(scene, observation, names, *cut)
    with scenes.reading(observation):
        mapped = areas.on_map(scene, area, str(observation))
    return {name: scenes.product_of(mapped, observation, name) for name in names}


def _flattened(scene: Scene, observation: Observation, names: Sequence[str], pressure: float, channel: int) -> Scene:
    """Return a Scene in which each product is one map."""
    flat = Scene()
    for name in names:
        product = scenes.product_of(scene, observation, name)
        if "level" in product.dims:
            product = slices.at_level(
                product, scenes.load(scene, observation, ["air_pressure"])["air_pressure"], pressure
            )
        flat[name] = slices.at_channel(product, channel) if "channel" in product.dims else product
    return flat


def _unadjusted(
    scene: Scene, observation: Observation, products: dict[str, xr.DataArray], area: Any | None
) -> dict[str, xr.DataArray]:
    """Make products by the same recipes with nothing corrected. Satpy has no stock twin of some."""
    if not products.keys() <= FIELDS.keys():
        with satpy.config.set({"limb.max_zenith": 0}):
            return _products(scene, observation, list(products), area)
    for name in products:
        compositor = products_of(scene.sensor_names)[name]
        channels = [query["name"] for query in compositor.attrs["prerequisites"]]
        scenes.load(scene, observation, [*channels, *GEOMETRY])
        scene[name] = compositor([scene[key] for key in channels], [scene[key] for key in GEOMETRY])
    mapped = areas.on_map(scene, area, str(observation))
    return {name: mapped[name] for name in products}


def _caption(dataset: xr.DataArray) -> str:
    product = dataset.attrs["name"].removesuffix(scenes.SUFFIX)
    sensor = bands.imager_of(dataset).name.upper()
    return f"{bands.platform_name(dataset)} {sensor}, {product}, {dataset.attrs['start_time']:%Y-%m-%d %H:%M} UTC"
