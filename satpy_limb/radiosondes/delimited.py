"""Tables with named columns and units: Wyoming's CSV, and what people make in spreadsheets."""

import csv
import datetime as dt
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from satpy_limb import humidity
from satpy_limb.errors import InputError
from satpy_limb.radiosondes import columns, wyoming
from satpy_limb.radiosondes.columns import HUMIDITIES, Column
from satpy_limb.radiosondes.sounding import Label, Line, Sounding, at_line, number, wide_number
from satpy_limb.radiosondes.typed_times import typed_time

_SEPARATORS = ",;\t| "
_NEW_ASCENT = dt.timedelta(minutes=50)  # Between two rows, where each row has its own time.
_NO_LEVEL = re.compile(r"#|(total|sum|mean|average)\W*$", re.IGNORECASE)
_DRIEST = {"relative_humidity": 0.011, "mixing_ratio": 4e-5, "specific_humidity": 4e-5}
_DEEP = 0.3  # The share of a table's range of pressure that a whole profile spans at least.
Row = tuple[int, list[str]]


@dataclass(frozen=True)
class Part:
    """The rows of one profile, and what the whole table says."""

    rows: list[Row]
    header: Row
    columns: dict[str, Column]
    decimal: str
    separator: str
    label: Label

    def text(self, row: Row, kind: str) -> str:
        """Return a row's cell of one kind, or nothing."""
        column = self.columns.get(kind)
        return row[1][column.place] if column and column.place < len(row[1]) else ""

    def value(self, row: Row, kind: str) -> float:
        """Return a cell's number, without the marks between its thousands."""
        text, other = self.text(row, kind).lstrip("'"), "." if self.decimal == "," else ","
        if kind == "pressure" and re.fullmatch(rf"\d{{1,3}}([{other} ']\d{{3}})+([{self.decimal}]\d*)?", text):
            if not self.decimal.strip() and re.fullmatch(r"\d+[.,]\d{3}", text):
                raise at_line(row[0], f"'{text}' may be a thousand or one; write it without the mark")
            text = re.sub(f"[{other} ']", "", text)
        elif self.decimal == "," and "." in text:
            raise at_line(row[0], f"'{text}' has a decimal point, where other values have commas; use one kind")
        text = text.replace(",", ".") if self.decimal == "," else text
        return (wide_number if kind in ("pressure", "latitude", "longitude") else number)(
            text.removesuffix("%").strip(), row[0]
        )


def recognises(lines: Sequence[Line]) -> bool:
    """Return whether some lines hold a header that names a pressure and a temperature."""
    return _find_header(lines) is not None


def split(lines: Sequence[Line]) -> Iterator[Part]:
    """Cut a file into profiles: by table, by station, by time, and where the pressure starts again."""
    first, separator = _find_header(lines) or (0, ",")
    tables, title = [(0, first)], None
    for i, (_, text) in enumerate(lines[first + 1 :], first + 1):
        if wyoming.is_title(text):
            title = i
        elif re.match(r"\W*[a-z]", text, re.IGNORECASE) and not re.search(r"\d[.,]\d", text):
            titles = _cells(text, separator)
            # The same header again, under no title, may be a page break.
            if columns.kinds_in(titles) >= {"pressure", "temperature"} and (title or text != lines[tables[-1][1]][1]):
                tables.append((title or i, i))
                title = None
    for (start, header), (end, _) in pairwise([*tables, (len(lines), 0)]):
        yield from _profiles(lines[start:end], header - start, separator)


def _profiles(lines: Sequence[Line], start: int, separator: str) -> Iterator[Part]:
    header, *rows = ((line, _cells(text, separator)) for line, text in lines[start:] if text.strip(' \t,;"-|='))
    units = rows.pop(0)[1] if rows and columns.is_unit_row(rows[0][1]) else []
    found = columns.understand(header[1], units, header[0])
    if not found.keys() & HUMIDITIES:
        raise at_line(header[0], "no column holds a dewpoint, a relative humidity or a mixing ratio; add one")
    table = Part([], header, found, " ", separator, Label())
    for row in rows:
        cells = [table.text(row, kind) for kind in ("pressure", "temperature", *HUMIDITIES)]
        # Notes, totals and repeated headers are no levels. A row with only a wrong pressure is one.
        if (
            not _NO_LEVEL.match(row[1][0])
            and re.search(r"\d", cells[0])
            and not wyoming.is_title(cells[0])
            and any(re.search(r"^\W*\d", cell) for cell in cells)
        ):
            table.rows.append(_with_merged_cells(table, row))
    if not table.rows:
        raise at_line(header[0], "no level follows this header")
    numbers = {row[0] for row in table.rows}
    label = wyoming.label_of((line, text.rstrip(",;")) for line, text in lines if line not in numbers)
    table = replace(table, decimal=_decimal_mark(table), label=label)
    stations: dict[str, list[Row]] = {}
    for row in table.rows:
        stations.setdefault(table.text(row, "station"), []).append(row)
    for own in stations.values():
        for ascent in _by_time(table, own):
            yield from (replace(table, rows=run) for run in _by_pressure(table, ascent))


def parse(part: Part) -> Sounding:
    """Parse one profile."""
    for line, cells in part.rows:
        if any(cells[len(part.header[1]) :]):
            raise at_line(
                line, f"there are {len(cells)} cells under {len(part.header[1])} titles; check for decimal commas"
            )
        if part.separator == " " and len(cells) < len(part.header[1]):
            raise at_line(line, "a cell is empty, and blanks do not tell which; write -9999 in it")

    def column(kind: str) -> np.ndarray:
        factor, offset = part.columns[kind].conversion(kind, part.header[0])
        return factor * np.array([part.value(row, kind) for row in part.rows]) + offset

    pressure, temperature = column("pressure"), column("temperature")
    kinds = [kind for kind in HUMIDITIES if kind in part.columns]
    kind = next((kind for kind in kinds if np.isfinite(column(kind)).any()), kinds[0])
    moisture = column(kind)
    if kind in _DRIEST and np.fmax.reduce(moisture) < _DRIEST[kind] and np.fmax.reduce(temperature) > 260:
        raise at_line(
            part.header[0], f"'{part.columns[kind].title}' is too small throughout for its unit; check the unit"
        )
    with np.errstate(all="ignore"):
        dewpoint = {
            "dewpoint": lambda: moisture,
            "depression": lambda: temperature - moisture,
            "relative_humidity": lambda: humidity.dewpoint_of_vapour(
                moisture * humidity.saturation_pressure(temperature)
            ),
            "mixing_ratio": lambda: humidity.dewpoint(pressure, humidity.from_mixing_ratio(moisture)),
            "specific_humidity": lambda: humidity.dewpoint(pressure, moisture),
        }[kind]()
    ground = part.rows[int(np.nan_to_num(pressure).argmax())]  # A balloon drifts.
    label = replace(part.label, time=_time(part, ground) or part.label.time)
    label.station = part.text(ground, "station") or label.station
    if {"latitude", "longitude"} <= part.columns.keys():
        for name in ("latitude", "longitude"):
            sign = -1 if part.columns[name].unit.removeprefix("deg") in ("s", "w", "south", "west") else 1
            setattr(label, name, sign * part.value(ground, name))
    lines = [line for line, _ in part.rows]
    return Sounding.checked(lines[0], lines, np.column_stack([pressure, temperature, dewpoint]), label)


def _with_merged_cells(table: Part, row: Row) -> Row:
    """Fill a row's empty label from the row above. A spreadsheet saves merged cells so."""
    for kind in columns.LABELS:
        if table.rows and kind in table.columns and (place := table.columns[kind].place) < len(row[1]):
            row[1][place] = row[1][place] or table.text(table.rows[-1], kind)
    return row


def _cells(text: str, separator: str) -> list[str]:
    if separator == " ":
        return re.split(r"\s+(?![(\[])", text.strip())
    try:
        return [cell.strip() for cell in next(csv.reader([text], delimiter=separator, skipinitialspace=True))]
    except csv.Error:
        return [text]


def _find_header(lines: Sequence[Line]) -> tuple[int, str] | None:
    """Return the header's place and the separator. A title may name the same things, but only the header all three."""
    partial = None
    for i, (_, text) in enumerate(lines[:200]):
        for separator in _SEPARATORS:
            kinds = columns.kinds_in(_cells(text[:5000], separator))
            if {"pressure", "temperature"} <= kinds:
                below = [_cells(other, separator) for _, other in lines[i + 1 : i + 12]]
                if (
                    kinds & set(HUMIDITIES)
                    and any(len(cells) > 2 for cells in below)
                    and not columns.kinds_in(
                        [
                            cell
                            for other in _SEPARATORS
                            for _, row in lines[i + 1 : i + 4]
                            for cell in _cells(row, other)
                        ]
                    )
                    >= {"pressure", "temperature"}
                ):
                    return i, separator
                partial = partial or (i, separator)
    return partial


def _decimal_mark(table: Part) -> str:
    """Return the mark that most numbers have, or a blank if none has one that cannot stand between thousands."""
    cells = [(kind, table.text(row, kind)) for row in table.rows for kind in ("pressure", "temperature", *HUMIDITIES)]
    telling = [text for kind, text in cells if kind != "pressure" or not re.fullmatch(r"\d+[.,]\d{3}", text)]
    marks = [found[1] for text in telling if (found := re.search(r"([.,])\d+(e[-+]?\d+)?$", text, re.IGNORECASE))]
    return max(".,", key=marks.count) if marks else " "


def _time(table: Part, row: Row) -> dt.datetime | None:
    if (column := table.columns.get("time")) and column.unit not in ("", "utc", "z", "gmt"):
        raise at_line(table.header[0], f"the column '{column.title}' is not in UTC; convert it")
    day = table.text(row, "date") or "-".join(table.text(row, kind) for kind in ("year", "month", "day")).strip("-")
    clock = table.text(row, "time") or table.text(row, "hour")
    if day and (hour := re.fullmatch(r"(\d\d?)(\d\d)?\s*(z|utc)?", clock, re.IGNORECASE)):
        clock = f"{hour[1]}:{hour[2] or '00'}"
    return typed_time(f"{day} {clock}".strip(), row[0])


def _pressures(table: Part, rows: Iterable[Row]) -> np.ndarray:
    """Return the pressures for sorting rows into profiles. What is wrong with one is reported with its profile."""
    values = []
    for row in rows:
        try:
            values.append(table.value(row, "pressure"))
        except InputError:
            values.append(np.nan)
    return np.array(values)


def _span(pressure: np.ndarray) -> float:
    return float(np.fmax.reduce(pressure) - np.fmin.reduce(pressure))


def _by_time(table: Part, rows: list[Row]) -> list[list[Row]]:
    groups: dict[tuple[str, ...], list[Row]] = {}
    for row in rows:
        groups.setdefault(tuple(table.text(row, kind) for kind in columns.LABELS[1:]), []).append(row)
    spans = [_span(_pressures(table, group)) for group in groups.values()]
    if np.median(np.nan_to_num(spans)) > _DEEP * _span(_pressures(table, rows)):
        return list(groups.values())
    timed = [(_time(table, group[0]) or dt.datetime.min, group) for group in groups.values()]
    timed.sort(key=lambda item: item[0])
    ascents = [timed[0][1]]
    for (earlier, _), (time, group) in pairwise(timed):
        if time - earlier > _NEW_ASCENT and earlier != dt.datetime.min:
            ascents.append([])
        ascents[-1] += group
    return [sorted(ascent) for ascent in ascents]


def _by_pressure(table: Part, rows: list[Row]) -> list[list[Row]]:
    """Cut where the pressure leaps back, if each run is then a whole profile. Shuffled rows stay together."""
    pressure = _pressures(table, rows)
    steps, deep = np.nan_to_num(np.diff(pressure)), _DEEP * _span(pressure)
    leaps = (np.flatnonzero(steps * np.sign(np.sign(steps).sum()) < -deep) + 1).tolist()
    runs = [slice(*ends) for ends in pairwise([0, *leaps, len(rows)])]
    whole = all(
        len(rows[run]) >= 4
        and _span(pressure[run]) > deep
        and np.fmax.reduce(pressure[run]) > 0.7 * np.fmax.reduce(pressure)
        for run in runs
    )
    return [rows[run] for run in runs] if whole else [rows]
