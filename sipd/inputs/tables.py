"""The one reader of users' tables: sweep cases, populations, tournament entries, edge lists."""

import re
from array import array
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain
from typing import Any

from sipd.errors import InputError, notify
from sipd.inputs import headers, limits, matrices
from sipd.inputs.delimited import SPACES
from sipd.inputs.headers import Row
from sipd.inputs.sources import Source, open_source
from sipd.inputs.values import DecimalCommaText, shown, simplified
from sipd.inputs.workbooks import Marked

_NUMERIC = re.compile(r"[-−+]?[.,]?[0-9][0-9.,]*+([eE][-−+]?[0-9]+)? ?%?")
_MAYBE_THOUSANDS = re.compile(r"[-−+]?[1-9][0-9]{0,2}[.,][0-9]{3} ?%?")
_ENDS_OF_AN_EDGE = re.compile(
    r"from,to|src,(dst|dest)|u,v|i,j|(\w+)1,\2[2]|(\w+)a,\3b|from(\w+),to\4|ego,alter"
)


@dataclass
class Table:
    """Columns of cells that are still to be parsed: text, numbers, flags, or None if empty."""

    name: str
    columns: dict[str, list[Any]] = field(repr=False)
    unknown: tuple[str, ...]
    _row_labels: Sequence[object] = field(repr=False)

    def __len__(self) -> int:
        return len(self._row_labels)

    def rows(self) -> Iterator[dict[str, Any]]:
        """Each row's cells by column name."""
        for cells in zip(*self.columns.values(), strict=True):
            yield dict(zip(self.columns, cells, strict=True))

    def place(self, index: int) -> str:
        """Where the user finds a row, such as "cases.csv, row 7"."""
        return f"{self.name}, row {self._row_labels[index]}"


def read_table(
    source: object, known: Collection[str], *, headerless: Sequence[str] | None = None
) -> Table:
    """Read a CSV, TSV, text or xlsx file, or a DataFrame. A table has at least one row.

    Headers that match a `known` name get that name. `headerless` names the columns of a table
    that may come without a header, such as an edge list. If R, S, T and P are known, payoff
    grids and separate matrices for the two players are refused.
    """
    known = list(dict.fromkeys([*known, *(headerless or ())]))
    found = open_source(source, known, headerless)
    if not found.head:
        raise InputError(f"{found.name} is empty")
    header = headers.likeliest_header(found.head, known)
    if headerless and header.matches < len(headerless):
        table = _read_without_header(found, headerless, known)
    else:
        table = _read_with_header(found, header, known)
    if not len(table):
        raise InputError(f"{found.name} has a header but no rows")
    if found.is_workbook:
        _settle_marked_cells(table)
    if matrices.expects_payoffs(known):
        matrices.refuse_two_sets_of_cells(table.columns, table.place, found.separator == ",")
    if not headerless:
        _mark_decimal_commas(table)
    return table


def _read_with_header(source: Source, header: headers.Candidate, known: list[str]) -> Table:
    start = -header.earliness if header.matches else source.head[0][0]
    rows = source.rows(start)
    _, cells = next(rows)
    place = source.place(start)
    labels = [headers.label(cell) for cell in cells]
    while labels and not labels[-1]:
        labels.pop()
    limits.check(source.name, len(labels), limits.TABLE_COLUMNS, "columns", "remove some")
    names = headers.column_names(labels, known, place)
    if matrices.expects_payoffs(known):
        matrices.refuse_two_sets_of_columns(names, place)
        if not set(names) & set(matrices.PAYOFFS):
            matrices.refuse_grid(source.head[: 1 if header.matches else None], source.name)
    headers.refuse_misspellings(names, known, place)
    if not header.matches:
        raise InputError(
            f"{place}: no header was found; it needs some of the columns {shown(', '.join(known))}"
        )
    for number, above in source.head:
        if number < start and sum(map(_is_numeric, above)) > 1:
            raise InputError(
                f"{source.place(number)}: there are numbers above the header in row {start}; "
                "keep one table in a file, with its header on top"
            )
    columns, numbers = _collect(source, rows, len(names), len(cells))
    table = Table(source.name, {}, (), source.row_labels(numbers))
    _refuse_second_header(table, labels, columns)
    table.columns = _named(table, names, columns, known)
    table.unknown = tuple(name for name in table.columns if name not in known)
    return table


def _read_without_header(source: Source, names: Sequence[str], known: list[str]) -> Table:
    first, rows = source.head[0], source.rows(source.head[0][0])
    width = len(names) + any(cell is not None for cell in first[1][len(names) :][:1])
    columns, numbers = _collect(source, rows, width, len(first[1]))
    if source.is_frame or _starts_with_header(columns[: len(names)], source.place(first[0])):
        headers.refuse_misspellings([headers.label(c) for c in first[1]], known, source.name)
        for column in (*columns, numbers):
            del column[0]
    extra = (f"column {width}",) if width > len(names) else ()
    named = dict(zip([*names, *extra], columns, strict=True))
    table = Table(source.name, named, extra, source.row_labels(numbers))
    for name, column in named.items():
        if None in column:
            raise InputError(
                f"{table.place(column.index(None))}: the cell for {name} is missing; every row "
                f"needs {' and '.join(names)}, and as many cells as the first"
            )
    if extra:
        notify(f"{source.name}: its first columns are read as {' and '.join(names)}, the last not")
    return table


def _starts_with_header(columns: list[list[Any]], place: str) -> bool:
    """Whether the first row, such as "from,to", names the columns instead of being an edge."""
    first = [column[0] for column in columns]
    if len(first) < 2 or not all(isinstance(cell, str) and not _is_numeric(cell) for cell in first):
        return False
    if any(column.count(cell) > (cell == column[0]) for column in columns for cell in first):
        return False
    if _ENDS_OF_AN_EDGE.fullmatch(simplified(",".join(first))[:100]):
        return True
    numbered = len(columns[0]) > 1 and all(all(map(_is_numeric, c[1:1000])) for c in columns)
    if numbered or {simplified(cell) for cell in first} & {"source", "target"}:
        notify(f"{place}: {shown(', '.join(first))} is taken for a header")
        return True
    return False


def _collect(
    source: Source, rows: Iterable[Row], width: int, header_cells: int
) -> tuple[list[list[Any]], "array[int]"]:
    """The first `width` columns, and the number of each row."""
    flat: list[Any] = []
    numbers = array("q")
    most_rows = limits.TABLE_CELLS // width
    longer: list[int] = []
    for number, cells in rows:
        if len(cells) != width:
            if len(cells) == 1 and str(cells[0]).startswith("#"):
                continue
            if source.separator == "," and len(cells) > header_cells:
                longer.append(len(numbers))
            cells = _fitted(source, number, cells, width)
            if len(numbers) >= most_rows:
                limits.check(source.name, len(flat) + width, limits.TABLE_CELLS, "cells", "trim it")
        flat += cells
        numbers.append(number)
    columns = [flat[index::width] for index in range(width)]
    # An unquoted 0,8 can also push a number into a last column that was meant to stay empty.
    pushed = [index for index in longer if _is_numeric(columns[-1][index])]
    if pushed and len(pushed) == sum(map(_is_numeric, columns[-1])) < len(numbers):
        raise _too_many_cells(source, numbers[pushed[0]], width)
    return columns, numbers


def _fitted(source: Source, number: int, cells: list[Any], width: int) -> list[Any]:
    if cells[width:].count(None) < len(cells) - width:
        raise _too_many_cells(source, number, width)
    if source.separator == SPACES:  # no telling which cell is the empty one
        raise InputError(f"{source.place(number)}: it has {len(cells)} cells instead of {width}")
    return cells[:width] + [None] * (width - len(cells))


def _too_many_cells(source: Source, number: int, width: int) -> InputError:
    advice = {
        ",": "a comma, as in 0,8 or 1,000, also separates cells: write 0.8 or 1000, and put "
        "text with commas in quotes",
        SPACES: "put names with spaces in quotes, or separate the cells with commas",
    }.get(source.separator, "give each column a name in the header, or remove the extra cells")
    return InputError(
        f"{source.place(number)}: it has more cells than the table's {width} columns; {advice}"
    )


def _refuse_second_header(table: Table, labels: list[str], columns: list[list[Any]]) -> None:
    named = [(text, column) for text, column in zip(labels, columns, strict=True) if text]
    last_label, last_column = named[-1]
    if len(named) > 1 and last_label in last_column:
        index = last_column.index(last_label)
        if sum(column[index] == text for text, column in named) > max(1, len(named) - 2):
            raise InputError(
                f"{table.place(index)}: the header comes again, as with two tables or one matrix "
                "for each of two players; keep one table in a file"
            )


def _named(
    table: Table, names: list[str], columns: list[list[Any]], known: list[str]
) -> dict[str, list[Any]]:
    """Columns by name. Of those without one, empty ones and pandas' row numbers are dropped."""
    named: dict[str, list[Any]] = {}
    for position, (name, column) in enumerate(zip(names, columns, strict=True), 1):
        if name:
            named[name] = column
            continue
        filled = [index for index, cell in enumerate(column) if cell is not None]
        if not filled or (not named and all(str(cell).isdecimal() for cell in column)):
            continue
        name = "name" if "name" in known and "name" not in names else "index"
        if named or name in names:
            raise InputError(
                f"{table.place(filled[0])}: column {position} holds {shown(column[filled[0]])} "
                "but has no name in the header; name it or remove it"
            )
        named[name] = column
    return named


def _settle_marked_cells(table: Table) -> None:
    for name, column in table.columns.items():
        noticed = False
        for index, cell in enumerate(column):
            if isinstance(cell, Marked):
                column[index] = cell.value
                if name in table.unknown or (noticed and cell.usable):
                    continue
                message = f"{table.place(index)}, column {name}: {shown(cell.value)} {cell.remark}"
                if not cell.usable:
                    raise InputError(message)
                notify(message)
                noticed = True


def _mark_decimal_commas(table: Table) -> None:
    """Mark the numbers if some show a decimal comma beyond doubt, and none a decimal point."""
    columns = [
        column
        for name, column in table.columns.items()
        if name not in (*table.unknown, "name", "strategy")  # a strategy 1,0 is p and q
    ]
    texts = {cell for cell in chain(*columns) if isinstance(cell, str) and _is_numeric(cell)}
    clear = [text for text in texts if not _MAYBE_THOUSANDS.fullmatch(text)]
    marks = {
        mark
        for mark in ",."
        if any(x.count(",") + x.count(".") == 1 == x.count(mark) for x in clear)
    }
    if marks == {","}:
        for column in columns:
            column[:] = [
                DecimalCommaText(cell) if isinstance(cell, str) and cell in texts else cell
                for cell in column
            ]


def _is_numeric(cell: object) -> bool:
    return (
        bool(_NUMERIC.fullmatch(cell)) if isinstance(cell, str) else isinstance(cell, int | float)
    )
