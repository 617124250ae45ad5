"""Spectral responses in CSV files."""

import csv
import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from satpy_limb.arrays import FloatArray
from satpy_limb.errors import InputError
from satpy_limb.files import read_text

Curves = dict[str, tuple[FloatArray, FloatArray]]


def read_curves(path: Path, columns: Sequence[str]) -> Curves:
    """Read the columns of a band, a place in the spectrum and a response, as editors and spreadsheets save them."""
    lines = read_text(path).splitlines()
    for start, line in enumerate(lines):
        for delimiter in ",;\t|":
            header = [_bare(cell) for cell in line.split(delimiter)]
            if all(_bare(column) in header for column in columns):
                rows = csv.reader(lines[start + 1 :], delimiter=delimiter, skipinitialspace=True)
                return _parse_rows(path, list(rows), [header.index(_bare(column)) for column in columns], start + 2)
    raise InputError(f"'{path}' has no header with the columns {', '.join(columns)}; add one.")


def _parse_rows(path: Path, rows: list[list[str]], columns: list[int], first_line: int) -> Curves:
    points: dict[str, list[list[float]]] = {}
    for number, row in enumerate(rows, first_line):
        if not "".join(row).strip() or row[0].startswith("#"):
            continue
        try:
            band, *cells = (row[column].strip() for column in columns)
            values = [float(cell.replace(",", ".").replace("−", "-")) for cell in cells]
        except (IndexError, ValueError):
            values = [np.nan]
        if not np.isfinite(values).all() or values[0] <= 0 or not band:
            raise InputError(f"Line {number} of '{path}' is not a band, a number above 0 and a response; mend it.")
        points.setdefault(band, []).append(values)
    return {band: (np.array(values)[:, 0], np.array(values)[:, 1]) for band, values in points.items()}


def _bare(heading: str) -> str:
    return re.sub("[^a-z0-9]", "", heading.casefold())
