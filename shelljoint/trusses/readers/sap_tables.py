"""The tables in SAP2000's files: a workbook, a .s2k model, or tables that were printed or copied as text."""

import re
from collections.abc import Iterator
from itertools import zip_longest
from pathlib import Path

from shelljoint.datafiles import units
from shelljoint.datafiles.decoding import read_text
from shelljoint.datafiles.numerals import is_numeral
from shelljoint.model.errors import InputError
from shelljoint.trusses.readers.sheets import Sheet, as_text, folded
from shelljoint.trusses.readers.workbooks import Workbook

MOST_BYTES = 200_000_000

Tables = dict[str, Sheet]  # by their folded titles
Line = tuple[int, str]

_TITLE = re.compile(r'\s*"?TABLE:\s+"*(.+?)"*(?:, Part (\d+) of \d+)?[\s,;"]*', re.IGNORECASE)
_PAIR = re.compile(r'(\w+)=("[^"]*"|\S*)')
_CELL = re.compile(r"\S+(?: \S+)*")
_USED = re.compile(
    "programcontrol|joint(coord|restraint|spring|loads)|connectivityframe|frame|material|elementforcesfr"
)


def tables_of_workbook(book: Workbook) -> Tables:
    """Return the tables by title. SAP2000 shortens the names of sheets, so a title is read from the first cell."""
    found: Tables = {}
    for name in book.titles:
        first = book.rows(name, most=1)
        if not first or not (title := _TITLE.fullmatch(as_text(first[0][1][0]))):
            continue
        # Of a table that is not used, only the first rows are read, to show that it is there.
        is_used = _USED.match(folded(title[1]))
        with_title = book.rows(name) if is_used else book.rows(name, most=4)
        rows = with_title[1:]
        headers, *below = ([as_text(cell) for cell in cells] for _, cells in rows[:2] or [(0, ())])
        has_units = bool(below) and _is_unit_row(below[0])
        body = rows[2:] if has_units else rows[1:]
        source = f"{book.path}, table {title[1]}"
        sheet = Sheet(source, headers, below[0] if has_units else [], [row for _, row in body], [n for n, _ in body])
        _add(found, title[1], sheet)
    return found


def tables_of_text(path: Path) -> Tables:
    found: Tables = {}
    for title, part, lines in _blocks(read_text(path, MOST_BYTES)):
        source = f"{path}, table {title}"
        _, first_line = lines[0]
        is_s2k = _PAIR.match(first_line.strip())  # its rows are pairs such as Joint=1
        sheet = _records(source, lines) if is_s2k else _columns(source, lines)
        if part > 1 and folded(title) in found:
            _widen(found[folded(title)], sheet)
        else:
            _add(found, title, sheet)
    return found


def _add(found: Tables, title: str, sheet: Sheet) -> None:
    """Add a table, or its further rows: a long table continues under the same title on another sheet or page."""
    earlier = found.setdefault(folded(title), sheet)
    if earlier is sheet:
        return
    if (list(earlier.headers), list(earlier.units)) != (list(sheet.headers), list(sheet.units)):
        raise InputError(f"{sheet.source}: it comes twice, with other columns or units")
    earlier.rows += sheet.rows
    earlier.lines += sheet.lines


def _widen(first: Sheet, more: Sheet) -> None:
    """Add the further columns of a wide table. It is printed in parts, each of which repeats the first columns."""
    if len(first.rows) != len(more.rows):
        raise InputError(f"{first.source}: its parts have {len(first.rows)} and {len(more.rows)} rows")
    new = [place for place, header in enumerate(more.headers) if header not in first.headers]
    stated = [*more.units, *[""] * len(more.headers)]
    first.units = [
        *(unit for _, unit in zip_longest(first.headers, first.units, fillvalue="")),
        *(stated[p] for p in new),
    ]
    first.headers = [*first.headers, *(more.headers[place] for place in new)]
    first.rows = [[*own, *(other[place] for place in new)] for own, other in zip(first.rows, more.rows, strict=True)]


def _blocks(text: str) -> Iterator[tuple[str, int, list[Line]]]:
    blocks: list[tuple[str, int, list[Line]]] = []
    for number, line in enumerate(text.split("\n"), 1):
        if "able:" in line[:20].lower() and (title := _TITLE.fullmatch(line)):
            blocks.append((title[1], int(title[2] or 1), []))
        elif line.strip().startswith("END TABLE DATA"):
            break
        elif blocks and line.strip(" \t,;") and not line.lstrip().startswith(("$", "#")):
            blocks[-1][2].append((number, line))
    return (block for block in blocks if block[2])


def _records(source: str, lines: list[Line]) -> Sheet:
    places: dict[str, int] = {}
    sheet, goes_on = Sheet(source, [], []), False
    row: list[str] = []
    for number, line in lines:
        if not goes_on:
            row = []
            sheet.rows.append(row)
            sheet.lines.append(number)
        for key, value in _PAIR.findall(line):
            place = places.setdefault(key, len(places))
            row += [""] * (place + 1 - len(row))
            row[place] = value.strip('"')
        goes_on = line.rstrip().endswith(" _")
    sheet.headers = list(places)
    return sheet


def _columns(source: str, lines: list[Line]) -> Sheet:
    header = lines[0][1]
    delimiter = next((mark for mark in "\t;," if mark in header), None)
    spans = [cell.span() for cell in _CELL.finditer(header)]

    def cells_of(line: str) -> list[str]:
        if delimiter:
            return [cell.strip().strip('"') for cell in line.split(delimiter)]
        cells = list(_CELL.finditer(line))
        if len(cells) == len(spans):
            return [cell[0] for cell in cells]
        row = [""] * len(spans)
        for cell in cells:  # some are blank, so each goes under the header that it overlaps most
            overlaps = [min(cell.end(), end) - max(cell.start(), start) for start, end in spans]
            row[overlaps.index(max(overlaps))] = cell[0]
        return row

    headers, *rows = (cells_of(line) for _, line in lines)
    has_units = bool(rows) and _is_unit_row(rows[0])
    sheet = Sheet(source, headers, rows[0] if has_units else [])
    for (number, _), row in zip(lines[1:], rows, strict=True):
        if any(row[len(headers) :]):
            raise InputError(f"{source}, line {number}: it has more cells than the table has columns")
        if row not in (headers, sheet.units):
            sheet.rows.append(row)
            sheet.lines.append(number)
    return sheet


def _is_unit_row(cells: list[str]) -> bool:
    known = sum(units.is_unit(cell) or units.is_no_unit(cell) for cell in cells if cell)
    return 2 * known > sum(map(bool, cells)) and not any(map(is_numeral, cells))
