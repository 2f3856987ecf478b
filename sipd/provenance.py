"""What every stored result says about where it came from."""

import platform
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

from sipd.errors import InputError
from sipd.version import __version__

FORMAT_VERSION = 1


def provenance(kind: str) -> dict[str, Any]:
    """The head of a stored record of some kind, such as "run" or "sweep"."""
    return {"format": kind, "format_version": FORMAT_VERSION, "versions": dict(_versions())}


def check_provenance(record: Mapping[str, Any], kind: str, path: Path) -> None:
    """Refuse a record that this version cannot read as `kind`."""
    version = record.get("format_version")
    if type(version) is not int or version < 1:
        raise InputError(f"{path} is damaged or not from sipd: it has no format version")
    if version > FORMAT_VERSION:
        raise InputError(
            f"{path} has format version {version}, and sipd {__version__} reads up to "
            f"{FORMAT_VERSION}; upgrade sipd to open it"
        )
    if record.get("format") != kind:
        raise InputError(f"{path} is the record of a {record.get('format')}, not of a {kind}")


@cache
def _versions() -> dict[str, str]:
    from importlib.metadata import version

    libraries = ("numpy", "numba", "pandas", "mesa", "networkx", "matplotlib")
    return {"sipd": __version__, "python": platform.python_version()} | {
        library: version(library) for library in libraries
    }
