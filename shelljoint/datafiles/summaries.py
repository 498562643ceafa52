"""The rows of a list that only sum up its other rows, as a spreadsheet's total does."""

import math
import statistics
from collections.abc import Callable, Collection
from contextlib import suppress
from decimal import Decimal

from shelljoint.datafiles.tables import Table, TableRow
from shelljoint.datafiles.vocabulary import statistic_named
from shelljoint.model.errors import InputError

_FUNCTIONS: dict[str, tuple[Callable[[list[float]], float], ...]] = {
    "total": (math.fsum,),
    "mean": (statistics.fmean,),
    "median": (statistics.median,),
    "maximum": (max,),
    "minimum": (min,),
    "spread": (statistics.stdev, statistics.pstdev),
}


def summary_rows(
    table: Table, names: int | None, actions: Collection[int] = (), sizes: Collection[int] = ()
) -> tuple[set[int], list[str]]:
    """Return the lines to skip, and the notes that explain them.

    A label alone proves nothing, since "Total" or "Max" may name a load case: the row's numbers must bear it out.

    Args:
        names: the column that names the rows, if one does.
        actions, sizes: the columns of design actions, and those of all other keys.
    """
    labels = {row.line: label for row in table.rows if (label := _label(row, names))}
    others = [row for row in table.rows if row.line not in labels]
    found: list[tuple[TableRow, str, str]] = []  # each summary, its statistic, and how a note refers to it
    for row in table.rows:
        statistic = statistic_named(labels.get(row.line, ""))
        if not statistic:
            continue
        whole_and_block = others, _block_above(table, row, labels)
        if any(_is_statistic(table, row, rows, statistic) for rows in whole_and_block):
            found.append((row, statistic, f'Line {row.line} ("{labels[row.line]}")'))
    unproven = labels.keys() - {row.line for row, _, _ in found}
    lines: set[int] = set()
    notes = [f'Line {line} ("{labels[line]}") is kept: its numbers do not show a summary.' for line in sorted(unproven)]
    *above, last = others or table.rows
    is_unnamed = names is not None and not last.cells[names] and all(row.cells[names] for row in above)
    if is_unnamed and _is_statistic(table, last, above, "total"):
        found.append((last, "total", f"Line {last.line}"))
    elif others and len(above) > 2 and _is_statistic(table, last, above, "total"):
        notes.append(f"Line {last.line} is the sum of the rows above it, and is kept; delete it if it is a mere total.")
    for row, statistic, where in found:
        if _may_be_a_combination(table, row, statistic, actions, sizes):
            notes.append(f"{where} is the {statistic} of other rows, and is kept, since those forces may act together.")
        else:
            lines.add(row.line)
            notes.append(f"{where} is skipped as the {statistic} of other rows; give it another name if it is a point.")
    return lines, notes


def _label(row: TableRow, names: int | None) -> str:
    """Return the word of a summary, which stands in place of the name or in the first cell that is filled."""
    cell = (row.cells[names] if names is not None else "") or next(filter(None, row.cells))
    return cell if cell[0].isalpha() and statistic_named(cell) else ""


def _block_above(table: Table, row: TableRow, labelled: Collection[int]) -> list[TableRow]:
    """Return the rows that a subtotal would cover."""
    start = max((line for line in labelled if line < row.line), default=0)
    return [other for other in table.rows if start < other.line < row.line]


def _may_be_a_combination(
    table: Table, row: TableRow, statistic: str, actions: Collection[int], sizes: Collection[int]
) -> bool:
    """Say whether a row that sums up other rows may still be a real load combination.

    DEAD + LIVE is a sum of forces, and an envelope is their maximum. A row that also adds up thicknesses is no joint.
    """
    forces = [row.cells[at] for at in actions if row.cells[at]]
    sums_sizes = statistic in ("total", "spread") and any(table.is_number(row.cells[at]) for at in sizes)
    return bool(forces) and not any(map(statistic_named, forces)) and not sums_sizes


def _is_statistic(table: Table, row: TableRow, others: list[TableRow], statistic: str) -> bool:
    return any(_agrees(table, row, others, function) for function in _FUNCTIONS[statistic])


def _agrees(table: Table, row: TableRow, others: list[TableRow], function: Callable[[list[float]], float]) -> bool:
    matches = []
    for at, cell in enumerate(row.cells):
        with suppress(InputError):
            value = table.number(cell)
            column = [table.number(other.cells[at]) for other in others if table.is_number(other.cells[at])]
            exponent = int(Decimal(f"{value:.12g}").as_tuple().exponent)
            last_digit = 10.0 ** min(exponent, 0)  # the cell may have been rounded to this
            matches.append(len(column) > 1 and abs(function(column) - value) <= 0.51 * last_digit)
    return bool(matches) and all(matches)
