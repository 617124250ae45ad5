import datetime as dt
import socket
from pathlib import Path

import pytest

from tests.formats import abi
from tests.skies import ClearSky

EXAMPLES = Path(__file__).parents[2] / "examples"


@pytest.fixture
def archive():
    def write(count, size=60):
        Path("in").mkdir(exist_ok=True)
        starts = [abi.START + dt.timedelta(minutes=10 * i) for i in range(count)]
        return [
            Path(abi.write_l1b("in", ClearSky("GOES-16", "abi"), bands=["C13"], start=start, size=size)[0])
            for start in starts
        ]

    return write


@pytest.fixture
def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]
