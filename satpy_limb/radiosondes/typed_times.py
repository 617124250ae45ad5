"""Dates and times as people type them."""

import datetime as dt
import re

from dateutil import parser

from satpy_limb.errors import InputError
from satpy_limb.radiosondes.sounding import at_line
from satpy_limb.times import naive_utc

_SPREADSHEET_EPOCH = dt.datetime(1899, 12, 30)


def typed_time(text: str, line: int) -> dt.datetime | None:
    """Return the time in UTC. Nothing, and a time since the launch, give None."""

    def zone(name: str | None, offset: int | None) -> int | None:
        if name and offset is None:
            raise at_line(line, f"'{text[:40]}' is in the zone {name}; give it in UTC")
        return offset

    if re.fullmatch(r"[2-7]\d{4}([.,]\d+)?", text):  # A spreadsheet's count of days.
        return _SPREADSHEET_EPOCH + dt.timedelta(seconds=round(86400 * float(text.replace(",", "."))))
    if not re.search(r"\d\D+\d|\d{8}", text) or re.fullmatch(r"[\d.,]{1,7}|[\d:]{1,8}(?<=:\d\d)", text):
        return None
    whole = text + "00" * bool(re.fullmatch(r"\d{10}", text))
    orders = (False,) if re.match(r"\d{4}", text) else (True,) if "." in text[:3] else (True, False)
    try:
        times = {naive_utc(parser.parse(whole, dayfirst=order, tzinfos=zone)) for order in orders}
    except InputError:
        raise
    except (ValueError, OverflowError):
        raise at_line(line, f"'{text[:40]}' is not a time like 2024-04-15 12:00") from None
    if len(times) > 1:
        raise at_line(line, f"'{text}' may have the day or the month first; write it like 2024-04-15")
    return times.pop()
