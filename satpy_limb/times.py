"""Times, which Satpy holds in UTC without a time zone."""

import datetime as dt

EPOCH = dt.datetime(1970, 1, 1)


def naive_utc(time: dt.datetime) -> dt.datetime:
    """Return a time in UTC without a zone. One that has no zone is taken to be in UTC."""
    return time.astimezone(dt.UTC).replace(tzinfo=None) if time.tzinfo else time
