"""Markdown tables, for the terminal and for docs/performance.md."""

import os
import platform
import re
import sys
from importlib.metadata import version
from pathlib import Path

from harness.environment import PEERS, ROOT

PAGE = ROOT / "docs" / "performance.md"
_LIBRARIES = ("sipd", "numba", "numpy", "mesa", "networkx")


def tables_of(rows, verdicts=True):
    """Markdown by the table's name."""
    tables = {}
    for row in rows:
        lines = tables.setdefault(row.table, [row.header, ["---"] * len(row.header)])
        lines.append(row.cells())
    columns = slice(None if verdicts else -1)
    return {
        name: "\n".join(f"| {' | '.join(map(str.strip, line[columns]))} |" for line in lines)
        for name, lines in tables.items()
    }


def as_text(tables):
    return "".join(f"\n## {name}\n\n{table}\n" for name, table in tables.items())


def write(tables):
    """Replace what stands between <!-- NAME --> and <!-- /NAME --> on the page."""
    page = PAGE.read_text(encoding="utf-8")
    for name, table in tables.items():
        opening, closing = f"<!-- {name} -->", f"<!-- /{name} -->"
        before, _, rest = page.partition(opening)
        if closing not in rest:
            sys.exit(f"{PAGE} lacks the markers {opening} and {closing}, so it was left as it is")
        page = f"{before}{opening}\n\n{table}\n\n{rest[rest.index(closing) :]}"
    PAGE.write_text(page, encoding="utf-8")


def describe_machine():
    """The hardware, how busy it is before the benchmark starts, and the libraries' versions."""
    details = path.read_text() if (path := Path("/proc/cpuinfo")).exists() else ""
    named = re.search(r"model name\s*: (.+)", details)
    widths = (("avx512f", ", AVX-512"), ("avx2", ", AVX2"))
    vectors = next((label for flag, label in widths if flag in details), "")
    memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    peers = re.findall(r"^(\w+)==", PEERS.read_text(), re.MULTILINE)
    versions = ", ".join(f"{name} {version(name)}" for name in (*_LIBRARIES, *peers))
    return (
        f"{named[1] if named else platform.machine()}{vectors}, {os.cpu_count()} cores, "
        f"{memory / 2**30:.0f} GiB, {platform.system()}; load average at the start "
        f"{os.getloadavg()[0]:.1f}.\nPython {platform.python_version()}, {versions}."
    )
