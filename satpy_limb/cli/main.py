"""The entry point: runs a subcommand, and turns every failure into one sentence."""

import io
import logging
import sys
import warnings
from argparse import Namespace
from collections.abc import Sequence
from contextlib import ExitStack
from importlib import import_module

from satpy_limb.cli.arguments import build_parser
from satpy_limb.errors import sentence


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command and return its exit status."""
    options = build_parser().parse_args(arguments)
    debug = getattr(options, "debug", False)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # A station's name may not fit the terminal's encoding.
    handler = _log_handler(debug)
    logging.getLogger().addHandler(handler)
    try:
        with warnings.catch_warnings(action=None if debug else "ignore"):
            _run(options)
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        return 141
    except Exception as error:
        if debug:
            raise
        print("satpy-limb:", sentence(error), file=sys.stderr)
        return 1
    finally:
        logging.getLogger().removeHandler(handler)
    return 0


def _run(options: Namespace) -> None:
    import satpy

    from satpy_limb.cli import remote
    from satpy_limb.plugin.settings import KEYS

    given = {f"limb.{key}": value for key in KEYS if (value := getattr(options, key, None)) is not None}
    with satpy.config.set(given), ExitStack() as copies:
        for key in ("files", "against", "occultations"):
            if getattr(options, key, None):
                paths = remote.locations(getattr(options, key))
                # The commands that work through time slots fetch each in its turn.
                setattr(options, key, paths if "scheduler" in options else copies.enter_context(remote.fetched(paths)))
        module, _, function = options.run.partition(":")
        getattr(import_module(f"satpy_limb.cli.{module}"), function or "run")(options)


def _log_handler(debug: bool) -> logging.Handler:
    handler = logging.StreamHandler()
    if debug:
        for name in ("satpy", "satpy_limb"):
            logging.getLogger(name).setLevel(logging.DEBUG)
    else:
        handler.setFormatter(logging.Formatter("satpy-limb: warning: %(message)s"))
        handler.addFilter(logging.Filter("satpy_limb"))
        handler.addFilter(_OnceEach())
    return handler


class _OnceEach:
    """A log filter that lets each message through once."""

    def __init__(self) -> None:
        self._seen: set[str] = set()

    def __call__(self, record: logging.LogRecord) -> bool:
        count = len(self._seen)
        self._seen.add(record.getMessage())
        return len(self._seen) > count
