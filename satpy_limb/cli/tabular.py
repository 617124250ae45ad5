"""Rows as CSV, JSON or an aligned table. Text from users' files stays text in each."""

import csv
import json
import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TextIO

Row = Mapping[str, Any]


def write_csv(file: TextIO, columns: Sequence[str], rows: Iterable[Row]) -> None:
    """Write rows. Text that a spreadsheet would run as a formula gets an apostrophe."""
    writer = csv.writer(file, lineterminator="\n")
    writer.writerow(columns)
    for row in rows:
        cells = (_plain(row.get(column)) for column in columns)
        writer.writerow(
            f"'{cell}" if isinstance(cell, str) and cell.lstrip().startswith(tuple("=+-@")) else cell for cell in cells
        )


def write_json(file: TextIO, rows: Iterable[Row]) -> None:
    """Write a list of objects, one a line, with null for what is missing."""
    file.write("[")
    for i, row in enumerate(rows):
        file.write(("," * bool(i)) + "\n" + json.dumps({key: _plain(value) for key, value in row.items()}))
    file.write("\n]\n")


def shown(value: Any, decimals: int = 2) -> str:
    """Return a cell for people to read, without any character that a terminal would act on."""
    if isinstance(value, float):
        return f"{value:z.{decimals}f}" if math.isfinite(value) else "-"
    return "".join(letter if letter.isprintable() else " " for letter in str("-" if value is None else value))


def _plain(value: Any) -> Any:
    return (float(f"{value:z.6g}") if math.isfinite(value) else None) if isinstance(value, float) else value
