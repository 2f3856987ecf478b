"""What a study is, and what it finds."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import pandas as pd
from matplotlib.figure import Figure


@dataclass(frozen=True)
class Check:
    """A claim, held against fresh results."""

    claim: str
    expected: str
    measured: float | str
    passed: bool


@dataclass(frozen=True)
class Findings:
    """Checks, a conclusion in plain words, and figures and tables by file name without suffix."""

    checks: list[Check]
    conclusion: str
    figures: dict[str, Figure] = field(default_factory=dict)
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    settings: dict[str, Any] = field(default_factory=dict)  # of its runs by label, as plain data


@dataclass(frozen=True)
class Study:
    """A source, the parameters that it gives and that we assume, and a function of a root seed."""

    source: str
    published: str
    assumed: str
    run: Callable[[int], Findings]
