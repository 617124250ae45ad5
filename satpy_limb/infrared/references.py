"""The imagers to which others are adjusted, and which bands count as twins."""

from dataclasses import dataclass

from satpy_limb.errors import SettingError, suggest
from satpy_limb.infrared.imagers import find_imager, fold

# µm. Bands in one range see the same layer through the same gas. No band is made from one of another range.
_KINDS = (
    (3.6, 4.02),
    (6.0, 6.85),
    (6.85, 7.02),
    (7.02, 7.6),
    (8.2, 8.9),
    (9.4, 9.9),
    (10.2, 11.6),
    (11.7, 12.6),
    (13.1, 13.55),
)


@dataclass(frozen=True)
class Reference:
    """A reference imager."""

    sensor: str
    platform: str


REFERENCES = {
    "seviri": Reference("seviri", "Meteosat-10"),
    "abi": Reference("abi", "GOES-16"),
    "ahi": Reference("ahi", "Himawari-8"),
}


def find_reference(name: str) -> Reference:
    """Return a reference by its sensor's or its platform's name."""
    for sensor, reference in REFERENCES.items():
        if fold(name) == sensor or find_imager(sensor).platform(name) == reference.platform:
            return reference
    raise SettingError(f"'{name}' is no reference{suggest(name, REFERENCES)}; choose from {', '.join(REFERENCES)}.")


def twins(wavelength: float, bands: dict[str, float]) -> list[str]:
    """Return the bands that are of one kind with a wavelength, the nearest first."""
    alike = [
        band for band, at in bands.items() if any(low <= at < high and low <= wavelength < high for low, high in _KINDS)
    ]
    return sorted(alike, key=lambda band: abs(bands[band] - wavelength))
