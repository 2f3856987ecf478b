"""The one reader of users' tables: sweep cases, populations, tournament entries, edge lists."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from sipd.errors import InputError, notify
from sipd.inputs import headers, limits, matrices
from sipd.inputs.columns import collect, is_numeric, mark_decimal_commas
from sipd.inputs.sources import Source, open_source
from sipd.inputs.values import shown, simplified
from sipd.inputs.workbooks import Marked

_TOTALS = ("total", "totals", "grand total", "sum", "average")
_ENDS_OF_AN_EDGE = re.compile(
    r"from,to|src,(dst|dest)|u,v|i,j|(\w+)1,(?:\2)2|(\w+)a,\3b|from(\w+),to\4|ego,alter"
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

    def unknown_numbers(self) -> list[str]:
        """The unknown columns that hold numbers, which their author may have meant to count."""
        return [name for name in self.unknown if any(map(is_numeric, self.columns[name]))]

    def tell_of_carried_numbers(self) -> None:
        """Beside results, a column such as N or beta would look as if it had been applied."""
        if names := self.unknown_numbers():
            notify(
                f"{self.name}: {', '.join(names)} is only carried along, not applied, as sipd "
                "knows no such column"
            )

    def place(self, index: int) -> str:
        """Where the user finds a row, such as "cases.csv, row 7"."""
        return f"{self.name}, row {self._row_labels[index]}"


def read_table(
    source: object, known: Collection[str], *, headerless: Sequence[str] | None = None
) -> Table:
    """Read a CSV, TSV, text or xlsx file, or a DataFrame. A table has at least one row.

    Headers that match a `known` name get that name. `headerless` names the columns of a table
    that may come without a header, such as an edge list; if there are several, every row must
    fill them. If R, S, T and P are known, payoff grids and separate matrices for the two players
    are refused.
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
    if headerless and len(headerless) > 1:
        _refuse_gaps(table, headerless)
    else:
        _refuse_total_row(table)
        texts = (*table.unknown, "name", "strategy")  # a strategy 1,0 is p and q
        mark_decimal_commas([cells for name, cells in table.columns.items() if name not in texts])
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
        if number < start and sum(map(is_numeric, above)) > 1:
            raise InputError(
                f"{source.place(number)}: there are numbers above the header in row {start}; "
                "keep one table in a file, with its header on top"
            )
    columns, numbers = collect(source, rows, len(names), len(cells))
    table = Table(source.name, {}, (), source.row_labels(numbers))
    _refuse_second_header(table, labels, columns)
    table.columns = _named(table, names, columns, known)
    table.unknown = tuple(name for name in table.columns if name not in known)
    return table


def _read_without_header(source: Source, names: Sequence[str], known: list[str]) -> Table:
    first = next((row for row in source.head if not _is_title(row[1], names)), source.head[0])
    if first is not source.head[0]:
        notify(f"{source.name}: the text above row {first[0]} is taken for a title")
    rows = source.rows(first[0])
    width = len(names) + any(cell is not None for cell in first[1][len(names) :][:1])
    columns, numbers = collect(source, rows, width, len(first[1]))
    if source.is_frame or _starts_with_header(columns[: len(names)], source.place(first[0])):
        headers.refuse_misspellings([headers.label(c) for c in first[1]], known, source.name)
        for column in (*columns, numbers):
            del column[0]
    elif width > len(names) and str(third := first[1][len(names)])[:1].isalpha():
        raise InputError(
            f"{source.place(first[0])}: with {shown(third)} it may be a header or data; name the "
            f"columns to be read {' and '.join(names)}"
        )
    extra = (f"column {width}",) if width > len(names) else ()
    named = dict(zip([*names, *extra], columns, strict=True))
    table = Table(source.name, named, extra, source.row_labels(numbers))
    if extra:
        _refuse_gaps(table, [*names, *extra])  # rows of any length are an adjacency list
        notify(f"{source.name}: its first columns are read as {' and '.join(names)}, the last not")
    return table


def _is_title(cells: list[Any], names: Sequence[str]) -> bool:
    filled = [cell for cell in cells if cell is not None]
    return len(filled) == 1 < len(names) and not is_numeric(filled[0])


def _refuse_gaps(table: Table, names: Sequence[str]) -> None:
    for name in names:
        if name not in table.columns:
            raise InputError(f"{table.name} has no column {name}; it needs {' and '.join(names)}")
        if None in table.columns[name]:
            raise InputError(
                f"{table.place(table.columns[name].index(None))}: the cell for {name} is empty; "
                f"every row needs {' and '.join(names)}"
            )


def _refuse_total_row(table: Table) -> None:
    first_cell = next(iter(table.columns.values()))[-1]
    if len(table) > 1 and str(first_cell).lower().rstrip(":") in _TOTALS:
        raise InputError(
            f"{table.place(len(table) - 1)}: {shown(first_cell)} looks like a summary of the "
            "rows above; remove the row, or rename it if it is data"
        )


def _starts_with_header(columns: list[list[Any]], place: str) -> bool:
    """Whether the first row, such as "from,to", names the columns instead of being an edge."""
    first = [column[0] for column in columns]
    if len(first) < 2 or not all(isinstance(cell, str) and not is_numeric(cell) for cell in first):
        return False
    if any(column.count(cell) > (cell == column[0]) for column in columns for cell in first):
        return False
    if _ENDS_OF_AN_EDGE.fullmatch(simplified(",".join(first))[:100]):
        return True
    numbered = len(columns[0]) > 1 and all(all(map(is_numeric, c[1:1000])) for c in columns)
    if numbered or {simplified(cell) for cell in first} & {"source", "target"}:
        notify(f"{place}: {shown(', '.join(first))} is taken for a header")
        return True
    return False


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
