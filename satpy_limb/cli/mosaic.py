"""`satpy-limb mosaic`: one image from the files of several satellites."""

from argparse import Namespace

from satpy_limb.cli import areas, scenes, writing
from satpy_limb.cli.discovery import Observation, find_observations
from satpy_limb.files import staged
from satpy_limb.multiscene import Product, mosaic
from satpy_limb.plugin import settings


def run(options: Namespace) -> None:
    """Blend each product, and print what was written."""
    settings.infrared()
    products = {
        product.name: product for product in (Product.named(word, options.reference) for word in options.product)
    }
    area = areas.find_area(options.area)
    observations = find_observations(options.files, options.reader)
    everything = Observation("/".join(sorted({one.reader for one in observations})), "", [])
    everything.paths = [path for observation in observations for path in observation.paths]
    opened = [scenes.open_scene(observation) for observation in observations]
    written = []
    with staged(options.output) as folder, scenes.reading(everything):
        for name, product in products.items():
            choices = {"reference": product.reference, "time": options.time, "max_minutes": options.max_minutes}
            with writing.progress("Blending"):
                after = mosaic(opened, name, area, **choices)[name]
            stem = writing.file_stem(name, "mosaic", after)
            written += writing.write_products({stem: after}, folder, options.format)
            if options.compare:
                with writing.progress("Blending the raw bands"):
                    before = mosaic(opened, name, area, corrected=False, **choices)[name]
                written.append(f"{stem}_compare.png")
                caption = f"{after.attrs['limb_platforms']}; {name}, {after.attrs['start_time']:%Y-%m-%d %H:%M} UTC"
                done = f"limb-corrected and adjusted to {product.reference.upper()}"
                writing.write_comparison(before, after, folder / written[-1], caption, done)
    for name in written:
        print(options.output / name)
