"""The University of Wyoming's listings, as text or with their HTML taken away."""

import datetime as dt
import math
import re
from collections.abc import Iterable, Sequence
from contextlib import suppress

import numpy as np

from satpy_limb.constants import FREEZING
from satpy_limb.radiosondes.sounding import (
    Label,
    Line,
    Sounding,
    at_line,
    is_number,
    number,
    short_time,
    wide_number,
)

_WHEN = r"at\s+(?P<hour>\d\d?)\s*(?:Z|UTC)\s+(?P<day>\d\d?)\s+(?P<month>[a-z]{3})[a-z]*\s+(?P<year>\d{4})"
_TITLES = [
    re.compile(pattern + _WHEN, re.IGNORECASE)
    for pattern in (
        r"Observations\s+for\s+Station\s+(?P<station>.{1,80}?)\s+",
        r"^(?P<station>.{0,200}?)\s*Observations\s+",
    )
]
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_HEADER = re.compile(r"\s*PRES\s+(HGHT\s+)?TEMP\s+DWPT\b", re.IGNORECASE)
_FACT = re.compile(
    r"(latitude|longitude|observation time|station identifier|station number)\s*:\s*([-+\w./]+(?:,\d+)?)", re.IGNORECASE
)


def recognises(lines: Sequence[Line]) -> bool:
    """Return whether some lines hold a listing's header."""
    return any(_HEADER.match(text) for _, text in lines)


def is_title(text: str) -> bool:
    """Return whether a line names a station and a time as a listing's title does."""
    return "observations" in text.casefold() and any(pattern.search(text) for pattern in _TITLES)


def split(lines: Sequence[Line]) -> Iterable[Sequence[Line]]:
    """Cut a file into listings. Each begins at its title, or at its header if it has none."""
    starts, title = [], None
    for i, (_, text) in enumerate(lines):
        if _HEADER.match(text):
            starts.append(i if title is None else title)
            title = None
        elif is_title(text):
            title = i
    return (lines[start:end] for start, end in zip([0, *starts[1:]], [*starts[1:], len(lines)], strict=True))


def parse(lines: Sequence[Line]) -> Sounding:
    """Parse one listing."""
    start = next(i for i, (_, text) in enumerate(lines) if _HEADER.match(text))
    header = lines[start][1].upper()
    rows: dict[int, tuple[float, float, float]] = {}
    for line, text in lines[start + 1 :]:
        words = text.split()
        if rows and re.match(r"\s*station", text, re.IGNORECASE):
            break
        if words and (
            (is_number(words[0]) and not re.search("[a-z]{3}", text, re.IGNORECASE)) or sum(map(is_number, words)) > 3
        ):
            rows[line] = _level(header, text.replace(",", "."), line)
    levels = np.array(list(rows.values())).reshape(-1, 3) + np.array([0, FREEZING, FREEZING])
    return Sounding.checked(
        lines[start][0], list(rows), levels, label_of(line for line in lines if line[0] not in rows)
    )


def label_of(lines: Iterable[Line]) -> Label:
    """Read a title and a station block, or what there is of them."""
    label = Label()
    for line, text in lines:
        if title := next(filter(None, (pattern.search(text) for pattern in _TITLES)), None):
            label.station = " ".join(title["station"].strip('#" ').split())
            with suppress(ValueError):
                month = _MONTHS.index(title["month"].casefold()) + 1
                label.time = dt.datetime(int(title["year"]), month, int(title["day"]), int(title["hour"]))
        for name, value in _FACT.findall(text):
            if (name := name.casefold()) in ("latitude", "longitude"):
                setattr(label, name, number(value.replace(",", "."), line, (-9999, -9999.9)))
            elif name.startswith("station"):
                label.station = label.station or value
            elif when := re.fullmatch(r"(\d{6})/(\d{4})", value):
                label.time = label.time or short_time(when[1], when[2], line)
    return label


def _level(header: str, text: str, line: int) -> tuple[float, float, float]:
    """Read a row by its cells, by its columns, or, where copying has closed up the blanks, by its decimals."""
    names, words = header.split(), text.split()
    ends = {match.end(): match[0] for match in re.finditer(r"\S+", header)}
    placed = {ends.get(match.end()): match[0] for match in re.finditer(r"\S+", text)}
    cells: dict[str | None, str]
    if len(words) == len(names):
        cells = dict(zip(names, words, strict=True))
    elif text.count("\t") == header.count("\t") > 0:
        cells = dict(zip(map(str.strip, header.split("\t")), map(str.strip, text.split("\t")), strict=True))
    elif None not in placed and "PRES" in placed:
        cells = placed
    elif "." in words[0] and len(words) < len(names):
        # Heights, humidities and winds are whole numbers, and potential temperatures lie above 200.
        rest = words[2:] if words[1:] and "." not in words[1] else words[1:]
        cells = {"PRES": words[0]}
        for name, word in zip(("TEMP", "DWPT"), rest, strict=False):
            if "." not in word or number(word, line) > 200:
                break
            cells[name] = word
    else:
        raise at_line(line, f"its {len(words)} values do not stand under the {len(names)} columns; restore the blanks")
    temperature, dewpoint = (number(cells.get(name, ""), line) for name in ("TEMP", "DWPT"))
    return wide_number(cells["PRES"], line), temperature, math.nan if math.isnan(temperature) else dewpoint
