"""The one reader for tables that users bring: coupon curves, measured curves and lists of cases."""

import csv
import io
import os
import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice, zip_longest
from pathlib import Path
from typing import NamedTuple

from shelljoint.datafiles.decoding import MAX_TABLE_BYTES, read_text
from shelljoint.datafiles.numerals import Numerals, is_numeral
from shelljoint.datafiles.units import is_no_unit, is_unit
from shelljoint.model.errors import InputError

MAX_ROWS = 200_000
MAX_CELLS = 2_000_000

_SAMPLE_ROWS = 400  # the layout is judged from the top of the file
_LINES_NAMED = 4
_BLANKS = " "  # as a delimiter: any run of spaces
_USUAL_DECIMAL_MARK = {";": ","}
_BRACKETED = re.compile(r"(.*)[(\[]([^()\[\]]*)[)\]]", re.DOTALL)


class TableRow(NamedTuple):
    line: int  # in the file, from 1
    cells: tuple[str, ...]  # stripped, and one for each header


@dataclass(frozen=True)
class Table:
    """A file's cells as text, without its title, comments and empty rows."""

    path: Path
    headers: tuple[str, ...]  # as written, less a unit in brackets; "" for a column without one
    units: tuple[str, ...]  # from the brackets or the units row; "" where none is stated
    rows: tuple[TableRow, ...]
    numerals: Numerals
    title: str = ""  # the text above the header
    repeats: tuple[int, ...] = ()  # the lines on which the header comes again
    skipped: tuple[int, ...] = ()  # the lines below the header that hold comments, or the notes above a repeat
    remarks: str = ""  # the text of those lines

    def skipped_notes(self) -> list[str]:
        """Return what was left out below the header, in sentences."""
        left_out = {"The header comes again on {}.": self.repeats, "Skipped as remarks: {}.": self.skipped}
        return [text.format(lines_in_words(lines)) for text, lines in left_out.items() if lines]

    def is_number(self, text: str) -> bool:
        """Say whether a cell is meant as a number. `number` may still refuse it as ambiguous."""
        return is_numeral(text)

    def number(self, text: str, line: int | None = None) -> float:
        """Return a cell's number, read with this file's decimal mark.

        Raises:
            InputError: the cell is not a finite number, or could mean two numbers.
        """
        try:
            return self.numerals.parse(text)
        except ValueError as error:
            where = f", line {line}" if line else ""
            raise InputError(f"{self.path}{where}: {error}") from None


def lines_in_words(lines: Sequence[int]) -> str:
    """Return "line 4", or "lines 4, 9, 12 and 20 more"."""
    more = f" and {len(lines) - _LINES_NAMED} more" if len(lines) > _LINES_NAMED else ""
    return f"line{'s' * (len(lines) > 1)} {', '.join(map(str, lines[:_LINES_NAMED]))}{more}"


def read_table(
    path: str | os.PathLike[str],
    *,
    readings: bool = False,
    is_header: Callable[[str], bool] = bool,
    most_bytes: int = MAX_TABLE_BYTES,
    most_rows: int = MAX_ROWS,
) -> Table:
    """Read a table separated by commas, semicolons, tabs, bars or spaces.

    By default the header is the row of words near the top in which `is_header` accepts the most cells. With `readings`,
    the table is a block of numbers, which may follow a testing machine's notes, and may have no header.

    Raises:
        InputError: the file is unreadable, too large, empty, or has rows that do not fit its header.
    """
    path = Path(path)
    text = read_text(path, most_bytes)
    if declared := re.match(r'"?sep=(.)"?\n', text, re.IGNORECASE):  # Excel's own hint
        text = text[declared.end() - 1 :]
    try:
        delimiter = declared[1] if declared else _find_delimiter(text, readings)
        most_cells = MAX_CELLS * most_rows // MAX_ROWS
        if text.count("\n") > most_rows or (delimiter != _BLANKS and text.count(delimiter) > most_cells):
            raise ValueError(f"the table is over the limit of {most_rows} rows or {most_cells} cells")
        rows = list(_split(text, delimiter))
        header, unit_row, below = _layout_of_readings(rows) if readings else _layout_of_list(rows, is_header)
        top = next((i for i, row in enumerate(rows) if row.cells == header or [row] == below[:1]), 0)
        body, repeats = _without_repeats(below, header, unit_row, rows[:top], readings)
        if not body:
            raise ValueError("it has no rows of data")
        headers, units = _name_columns(header or ("",) * len(body[0].cells), unit_row)
        fitted = tuple(_fit(row, len(headers), delimiter) for row in body)
    except (ValueError, csv.Error) as error:
        raise InputError(f"{path}: {error}") from None
    cells = (cell for row in body for cell in row.cells)
    numerals = Numerals.learn(cells, usual_mark=_USUAL_DECIMAL_MARK.get(delimiter, "."))
    read = {row.line for row in body}
    others = [row for row in rows[top:] if row.line not in read and row.cells not in (header, unit_row)]
    title, remarks = _as_text(rows[:top]), _as_text(others)
    skipped = tuple(row.line for row in others)
    return Table(path, headers, units, fitted, numerals, title, tuple(repeats), skipped, remarks)


def _as_text(rows: list[TableRow]) -> str:
    return "\n".join(" ".join(row.cells) for row in rows)


def _without_repeats(
    rows: list[TableRow], header: tuple[str, ...], unit_row: tuple[str, ...], title: list[TableRow], readings: bool
) -> tuple[list[TableRow], list[int]]:
    """Return the rows of data, and the lines on which a logger or a page break repeats the header and its title."""
    body: list[TableRow] = []
    repeats = []
    for row in rows:
        if row.cells == header:
            repeats.append(row.line)
            while body and (_is_title(body[-1], title) or (readings and _is_no_reading(body[-1], len(header)))):
                body.pop()
        elif not _is_comment(row) and row.cells != unit_row:
            body.append(row)
    return body, repeats


def _is_no_reading(row: TableRow, width: int) -> bool:
    return len(row.cells) > width or _count_numbers(row.cells) < 2


def _opening(row: TableRow) -> str:
    """Return the first cell's words, which a repeated title keeps while its numbers change."""
    return " ".join(re.findall(r"[^\W\d]{2,}", row.cells[0]))


def _is_title(row: TableRow, title: list[TableRow]) -> bool:
    """A row of data may begin like the title, as "Test 3" does below "Test 1 to 5", but it has more numbers."""
    alike = (other for other in title if _opening(row) and _opening(other) == _opening(row))
    return any(_count_numbers(row.cells) <= _count_numbers(other.cells) for other in alike)


def _split(text: str, delimiter: str) -> Iterator[TableRow]:
    """Yield the rows that hold anything, without their trailing empty cells."""
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    line = 1
    for record in reader:
        cells = [cell.strip().strip("\u200b\ufeff") for cell in record]
        if delimiter == _BLANKS:  # "#" and a unit in brackets belong to the word beside them
            cells = re.findall(r"(?:# )?\S+(?:(?<![)\]]) [(\[]\S*[)\]])?", " ".join(cells))
        while cells and not cells[-1]:
            cells.pop()
        if reader.line_num > line and any(cell.count(delimiter) and cell.count("\n") > 1 for cell in record):
            raise ValueError(f"line {line} opens a quotation mark that swallows the rows below it")
        if cells:
            yield TableRow(line, tuple(cells))
        line = reader.line_num + 1


def _find_delimiter(text: str, readings: bool) -> str:
    sample = [line for line in islice(io.StringIO(text), _SAMPLE_ROWS) if line.strip() and line[0] != "#"]
    splits, below_a_long_title = {}, []
    for delimiter in ("\t", ";", "|", *([_BLANKS] if readings else []), ","):
        rows = [next(csv.reader([line.strip("\n ")], delimiter=delimiter, skipinitialspace=True)) for line in sample]
        split = [[cell.strip() for cell in cells] for cells in rows if len(cells) > 1]
        if delimiter == _BLANKS:  # "1, 2" and "Test 1,2,3" belong to the comma
            split = [cells for cells in split if all(is_numeral(cell) and cell[-1] != "," for cell in cells)]
        if 2 * len(split) >= len(sample) or (readings and sum(_count_numbers(cells) > 1 for cells in split) > 1):
            splits[delimiter] = split
        elif not readings and len(split) > 1 and len(split[-1]) == len(split[-2]) and _count_numbers(split[-1]):
            below_a_long_title.append(delimiter)
    if not readings and sample and "," not in sample[0] and all(is_numeral(line.strip()) for line in sample[1:]):
        return "\t"  # one column, in which a comma can only be part of a number
    # A comma may be a decimal mark, so it is tried last. A delimiter that separates numbers is preferred, since a
    # semicolon may also be punctuation in a note.
    with_numbers = (delimiter for delimiter, rows in splits.items() if any(map(_count_numbers, rows)))
    fallbacks = [*below_a_long_title, *splits, ","]
    return next(with_numbers, fallbacks[0])


def _count_numbers(cells: tuple[str, ...] | list[str]) -> int:
    return sum(is_numeral(cell.rstrip("% ")) for cell in cells)


def _is_comment(row: TableRow) -> bool:
    return row.cells[0].startswith("# ") or (row.cells[0].startswith(("#", "```")) and len(row.cells) == 1)


def _is_unit_row(row: TableRow, *, below_header: bool = False) -> bool:
    filled = [cell for cell in row.cells if cell]
    units = [
        cell
        for cell in filled
        if is_unit(cell, where_expected=below_header)
        or (below_header and is_no_unit(cell))
        or (re.fullmatch(r"[(\[][^,]*[)\]]", cell) and not (below_header and is_numeral(cell[1:-1])))
    ]
    return 2 * len(units) > len(filled) and not _count_numbers(filled)


# The cells of the header, the cells of the row of units, and the rows below them.
_Layout = tuple[tuple[str, ...], tuple[str, ...], list[TableRow]]


def _layout_of_list(rows: list[TableRow], is_header: Callable[[str], bool]) -> _Layout:
    rows = [row for row in rows if not _is_comment(row)]
    words = [i for i, row in enumerate(rows[:_SAMPLE_ROWS]) if not _count_numbers(row.cells)]
    if not words:
        raise ValueError("it has no header row" if rows else "the file is empty")

    def known_and_filled_cells(index: int) -> tuple[int, int]:
        cells = rows[index].cells
        return sum(map(is_header, cells[:_SAMPLE_ROWS])), sum(map(bool, cells))

    at = max(words, key=known_and_filled_cells)
    if any(_count_numbers(row.cells) and len(row.cells) >= len(rows[at].cells) for row in rows[:at]):
        raise ValueError("it has no header row above its first numbers")
    has_units = at + 1 < len(rows) and _is_unit_row(rows[at + 1], below_header=True)
    header = rows[at].cells
    unit_row = rows[at + 1].cells if has_units else ()
    below = rows[at + 2 :] if has_units else rows[at + 1 :]
    if again := next((row for row in below if _has_other_units(row, header, unit_row)), None):
        raise ValueError(f"line {again.line} states other units than the header; give the whole table in the same")
    return header, unit_row, below


def _has_other_units(row: TableRow, header: tuple[str, ...], unit_row: tuple[str, ...]) -> bool:
    """Tell whether a row is the header or the row of units of a second export, pasted below the first."""
    if row.cells in (header, unit_row) or len(row.cells) < 2 or any(map(is_numeral, row.cells)):
        return False
    is_header = _name_columns(row.cells, ())[0] == _name_columns(header, ())[0]
    return is_header or (_is_unit_row(row, below_header=True) and any(map(is_unit, set(row.cells[1:]) - {"-"})))


def _layout_of_readings(rows: list[TableRow]) -> _Layout:
    counts = [0 if _is_comment(row) else _count_numbers(row.cells) for row in rows[:_SAMPLE_ROWS]]
    usual = Counter(count for count in counts if count > 1).most_common(1)
    if not usual:
        raise ValueError("it has no two columns of numbers" if rows else "the file is empty")
    start = counts.index(usual[0][0])
    while start and counts[start - 1]:  # a first reading with a gap in it is still a reading
        start -= 1
    above = [row for row in rows[:start] if len(row.cells) > 1 or _is_unit_row(row)]
    unit_row = above.pop().cells if above and _is_unit_row(above[-1]) else ()
    header = above[-1].cells if above else ()
    return header, unit_row, rows[start:]


def _name_columns(header: tuple[str, ...], unit_row: tuple[str, ...]) -> tuple[tuple[str, ...], tuple[str, ...]]:
    names, units = [], []
    for cell, below in zip_longest(header, unit_row, fillvalue=""):
        name, unit = cell.lstrip("# "), below.strip("()[] ")
        match = _BRACKETED.fullmatch(name)
        if match and not match[2].isdigit() and (is_no_unit(unit) or unit == match[2]):
            name, unit = match[1], match[2]
        names.append(" ".join(name.split()))
        units.append(unit.strip())
    return tuple(names), tuple(units)


def _fit(row: TableRow, width: int, delimiter: str) -> TableRow:
    if len(row.cells) > width:
        hint = "; with decimal commas, separate the columns by semicolons" if delimiter == "," else ""
        raise ValueError(f"line {row.line} has {len(row.cells)} cells, but the table has {width} columns{hint}")
    return row if len(row.cells) == width else TableRow(row.line, row.cells + ("",) * (width - len(row.cells)))
