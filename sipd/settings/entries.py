"""Strategies from a table or a line of text, for initial populations and tournaments."""

import re
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from sipd.errors import InputError
from sipd.game.named import as_strategy
from sipd.game.payoffs import Payoffs
from sipd.game.strategies import FAMILIES, Strategy
from sipd.inputs.values import blaming, simplified

if TYPE_CHECKING:
    from sipd.inputs.tables import Table

STRATEGY_COLUMNS = ("name", "strategy", "p", "q", "cc", "cd", "dc", "dd", "first_move")
_SEPARATOR = re.compile(r"[,;](?![^()]*\))")  # but not inside brackets


def strategies_in(table: "Table", game: Payoffs) -> list[Strategy]:
    """One strategy a row: from its genes, else from `strategy`, else from `name`."""
    present = [column for column in STRATEGY_COLUMNS if column in table.columns]
    if not present:
        raise InputError(
            f"{table.name} needs the columns p and q, or cc, cd, dc and dd, or strategy"
        )
    parsed: dict[tuple[Any, ...], Strategy] = {}  # a large population repeats few strategies
    strategies = []
    for index, cells in enumerate(zip(*(table.columns[c] for c in present), strict=True)):
        if cells not in parsed:
            row = {c: cell for c, cell in zip(present, cells, strict=True) if cell is not None}
            with blaming(table.place(index)):
                parsed[cells] = _from_row(row, game)
        strategies.append(parsed[cells])
    return strategies


def strategies_from_text(text: str, game: Payoffs) -> list[Strategy]:
    """One strategy, or a list such as "TFT, ALLD, (0.8, 0.3)"."""
    parts = _SEPARATOR.split(text)
    if not re.search(r"[^\W\deE]|\)", text) or simplified(text) == "winstay,loseshift":
        parts = [text]
    return [as_strategy(part, game) for part in parts]


def _from_row(row: dict[str, Any], game: Payoffs) -> Strategy:
    families = [
        family for family in FAMILIES.values() if any(gene in row for gene in family._genes)
    ]
    if len(families) + ("strategy" in row) > 1:
        raise InputError("give only one of: p and q; cc, cd, dc and dd; strategy")
    if families:
        if empty := [gene for gene in families[0]._genes if gene not in row]:
            raise InputError(f"{' and '.join(empty)} must be given too")
        strategy = families[0](*(row[gene] for gene in families[0]._genes))
    elif "strategy" in row or "name" in row:
        strategy = as_strategy(row.get("strategy", row.get("name")), game)
    else:
        raise InputError("it has no strategy")
    name = str(row["name"]) if "name" in row else strategy.name
    return replace(strategy, first_move=row.get("first_move", strategy.first_move), name=name)
