"""Finding the two columns of a curve in a table, their units, and the rows of one specimen."""

import re
from bisect import bisect
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise
from operator import itemgetter
from typing import Annotated, Literal

from pydantic import Field

from shelljoint.datafiles import units, vocabulary
from shelljoint.datafiles.tables import Table, TableRow, lines_in_words
from shelljoint.model.errors import InputError
from shelljoint.model.file_origin import Remarks
from shelljoint.model.params import Length, Params, suggestion

_QUALIFIERS = {"total"} | vocabulary.TRUE | vocabulary.ENGINEERING | vocabulary.PLASTIC  # in brackets, but not units
_SAME_READINGS = 1e-3  # of the largest; two columns that agree so well differ only by rounding


class DataFile(Params):
    """The long form of `curve` and `measured`, for files that do not explain themselves."""

    file: str
    """The name of the file, relative to the case file."""
    select: str | int | None = None
    """The label of the specimen to read, if the file holds several. If each test has its own header instead, give the
    test's number, counting from 1."""
    columns: tuple[str | int, str | int] | None = None
    """The x and the y column, each by its header or by its position, counting from 1. By default, they are recognised
    by their names and units."""
    units: tuple[str, str] | None = None
    """The units of the x and the y column, such as `["%", "MPa"]`, if the file states none."""
    area: Annotated[float, Field(ge=0.1, le=1e5), "mm²"] | None = None
    """The original cross-sectional area of a coupon whose file gives the force. The stress is the force divided by this
    area."""
    gauge_length: Length | None = None
    """The gauge length of a coupon whose file gives the extensometer's extension. The strain is the extension divided
    by this length."""
    strain: Literal["total", "plastic"] | None = None
    """Whether a coupon's strain is `total` or `plastic`. By default it is total, unless its header says that it is
    plastic."""
    zero: tuple[float, float] | None = None
    """The readings of a measured curve's x and y columns before loading, in the file's units. By default, the zero is
    found from the first readings."""


@dataclass(frozen=True)
class TableColumn:
    index: int
    title: str
    quantity: str
    unit: str  # "" where neither the file nor the case states one
    words: frozenset[str]

    @property
    def size(self) -> float:
        """The factor from the column's unit to the unit of case files and curve.csv."""
        return units.factor(self.quantity, self.unit) or 1.0

    def __str__(self) -> str:
        return f'"{self.title}"' + (f" ({self.unit})" if self.unit not in ("", "-") else "")


class MissingColumnError(InputError):
    """No column holds the quantity."""


def find_column(table: Table, source: DataFile, axis: int, quantity: str, prefer_true: bool = False) -> TableColumn:
    """Return the column that holds the x (axis 0) or y (axis 1) values of a curve.

    Raises:
        InputError: no column or several could be meant, or the unit is unknown.
    """
    index = _named(table, source.columns[axis]) if source.columns else _recognised(table, axis, quantity, prefer_true)
    title = table.headers[index] or f"column {index + 1}"
    stated = _stated_unit(table, index, quantity)
    unit = source.units[axis] if source.units else stated
    if unit and units.factor(quantity, unit) is None:
        known = ", ".join(list(units.FACTORS[quantity])[:8])
        raise InputError(
            f'{table.path}: "{unit}" in "{title}" is not a unit of {quantity}; use units = [...] ({known})'
        )
    if stated and units.factor(quantity, stated) not in (None, units.factor(quantity, unit)):
        raise InputError(f'{table.path}: the file gives "{title}" in {stated}, but units says {unit}')
    return TableColumn(index, title, quantity, unit, _words(table, index))


def read_points(
    table: Table, source: DataFile, x: TableColumn, y: TableColumn, remarks: Remarks | None = None
) -> list[tuple[float, float]]:
    """Return the chosen specimen's readings, in the units of case files and curve.csv."""
    # A logger may miss a reading, so an incomplete row is skipped. In a short stress-strain table every point matters,
    # so a half-filled row is kept there, and its empty cell is refused later.
    filled = any if x.quantity == "strain" and len(table.rows) < 100 else all
    rows = list(table.rows)
    footer: list[int] = []
    while rows and _is_footer(rows[-1], x, y):
        footer.insert(0, rows.pop().line)
    gaps = [row for row in rows if not filled((row.cells[x.index], row.cells[y.index]))]
    rows = [row for row in rows if filled((row.cells[x.index], row.cells[y.index]))]
    if not rows:
        raise InputError(f'{table.path}: no row has numbers under both "{x.title}" and "{y.title}"')
    chosen = _one_specimen(table, rows, source.select, x)
    if remarks is not None:
        if source.select is not None:
            remarks.notes.append(f'Specimen "{source.select}" is read.')
        remarks.notes += table.skipped_notes()
        if footer:
            remarks.notes.append(f"Skipped as a footer: {lines_in_words(footer)}.")
        later = [row.line for row in rows if row.line > chosen[-1].line]
        _state_gaps(gaps, chosen, later, remarks)
    return [(_value(table, row, x), _value(table, row, y)) for row in chosen]


def _state_gaps(gaps: list[TableRow], chosen: list[TableRow], later: list[int], remarks: Remarks) -> None:
    """Note the rows that lack a reading. `later` holds the lines of the specimens below the chosen one."""
    lines = [row.line for row in gaps if not later or row.line < later[0]]
    if inside := [line for line in lines if line < chosen[-1].line]:
        remarks.notes.append(f"Skipped for a missing reading: {lines_in_words(inside)}.")
    if after := [line for line in lines if line > chosen[-1].line]:
        stated = remarks.warnings if len(after) > len(chosen) / 20 else remarks.notes
        stated.append(f"The record ends at line {chosen[-1].line}; below it, {len(after)} rows lack a reading.")


def _is_footer(row: TableRow, x: TableColumn, y: TableColumn) -> bool:
    has_digits = any(re.search(r"\d", row.cells[column.index]) for column in (x, y))
    return not has_digits or any(map(vocabulary.statistic_named, row.cells[: max(x.index, y.index)]))


def _value(table: Table, row: TableRow, column: TableColumn) -> float:
    text, size = row.cells[column.index], column.size
    if column.quantity == "strain" and text.endswith("%"):  # a cell formatted as a percentage
        text, size = text[:-1].rstrip(), 0.01
    return units.converted(table.number(text, row.line), size)


def _words(table: Table, index: int) -> frozenset[str]:
    return vocabulary.words_of(f"{table.headers[index]} {table.units[index]}")


def _stated_unit(table: Table, index: int, quantity: str) -> str:
    in_header, apart = _header_unit(table.headers[index], quantity), table.units[index]
    if units.plain(apart) in {"", "-", *_QUALIFIERS}:
        return in_header or (apart if quantity == "strain" and apart == "-" else "")
    if in_header and units.factor(quantity, apart) not in (None, units.factor(quantity, in_header)):
        raise InputError(f'{table.path}: "{table.headers[index]}" is given in both {in_header} and {apart}')
    return apart


def _header_unit(header: str, quantity: str) -> str:
    """Return the unit in a header such as "stress_N/mm2", "Stress, MPa" or "% strain".

    The endings of the header are tried first, from the longest, and then its single words.
    """
    ends = [header[cut.end() :] for cut in re.finditer(r"^|[\s_,/]+|(?=%)|(?<=[a-z]{3})(?=[A-Z])", header)]
    words = [
        word for word in re.findall(r"%|[^\s_,%()\[\]]+", header) if word.casefold() not in ("in", "m", "um", "mil")
    ]
    for text in (*(end.replace("_", "/") for end in ends), *ends, *words):
        if units.factor(quantity, text) is not None and units.plain(text) not in ("strain", "-"):
            return text
    return ""


def _listing(table: Table, indices: Sequence[int]) -> str:
    return ", ".join(f'"{table.headers[i]}"' if table.headers[i] else str(i + 1) for i in indices)


def _named(table: Table, name: str | int) -> int:
    if isinstance(name, int):
        if not 1 <= name <= len(table.headers):
            raise InputError(f"{table.path}: there is no column {name}; they count from 1 to {len(table.headers)}")
        return name - 1
    wanted = units.plain(name)
    titles = enumerate(zip(table.headers, table.units, strict=True))
    found = [i for i, (header, unit) in titles if wanted in (units.plain(header), units.plain(header + unit))]
    if not found:
        raise InputError(f'{table.path}: there is no column "{name}"; {suggestion(name, table.headers)}')
    if len(found) > 1:
        raise InputError(f'{table.path}: several columns are called "{name}"; give its position, counting from 1')
    return found[0]


def _recognised(table: Table, axis: int, quantity: str, prefer_true: bool) -> int:
    everything = range(len(table.headers))
    if len(table.headers) == 2 and not any(table.headers) and not any(table.units):
        return axis
    found = candidates(table, quantity)
    words = {i: _words(table, i) for i in found}
    found = [i for i in found if not words[i] & vocabulary.PLASTIC] or found
    found = [i for i in found if bool(words[i] & vocabulary.TRUE) == prefer_true] or found
    advice = 'choose with { file = "...", columns = [X, Y] }'
    if not found:
        raise MissingColumnError(f"{table.path}: none of {_listing(table, everything)} is the {quantity}; {advice}")
    if not all(_read_alike(table, quantity, found[0], other) for other in found[1:]):
        raise InputError(f"{table.path}: {_listing(table, found)} could each be the {quantity}; {advice}")
    return found[0]


def candidates(table: Table, quantity: str) -> list[int]:
    """Return every column that could hold a quantity, by its name or by its unit."""
    others = vocabulary.RATE | (vocabulary.TRANSVERSE | vocabulary.ELASTIC if quantity == "strain" else set())
    all_words = {i: _words(table, i) for i in range(len(table.headers))}
    words = {i: own for i, own in all_words.items() if not own & others}
    stated = {i: table.units[i] or _header_unit(table.headers[i], quantity) for i in words}
    named = [i for i in words if words[i] & vocabulary.QUANTITIES[quantity]]
    gauges = [i for i in words if quantity == "displacement" and words[i] & vocabulary.GAUGES and not stated[i]]
    # The unit "-" fits any dimensionless column, so it counts only if no column has the right name.
    by_unit = [i for i in words if units.factor(quantity, stated[i]) and not (named and units.plain(stated[i]) == "-")]
    found = list(dict.fromkeys([*named, *gauges, *by_unit]))
    # Prefer the columns whose unit fits, and of those the ones whose readings vary.
    found = [i for i in found if units.quantity_of(stated[i]) in (None, quantity)] or found
    return [i for i in found if len({row.cells[i] for row in table.rows} - {""}) > 1] or found


def _read_alike(table: Table, quantity: str, *indices: int) -> bool:
    """Say whether two columns give one curve, as a strain in percent and as a ratio do."""
    one, two = (TableColumn(i, "", quantity, _stated_unit(table, i, quantity), frozenset()) for i in indices)
    rows = [row for row in table.rows if any(table.is_number(row.cells[i].rstrip("% ")) for i in indices)]
    try:
        pairs = [(_value(table, row, one), _value(table, row, two)) for row in rows]
    except InputError:
        return False
    return bool(pairs) and max(abs(a - b) for a, b in pairs) <= _SAME_READINGS * max(abs(a) for a, _ in pairs)


def _one_specimen(table: Table, rows: list[TableRow], select: str | int | None, x: TableColumn) -> list[TableRow]:
    labelled = sorted(_label_columns(table, rows, x), key=lambda found: -len(found[1]))
    if not labelled and (blocks := _restarting_blocks(table, rows, x)):
        numbers = [str(number) for number in range(1, len(blocks) + 1)]
        if str(select) in numbers:
            return blocks[numbers.index(str(select))]
        raise InputError(
            f"{table.path}: it holds {len(blocks)} tests, each below its own header; "
            f'pick one from 1 to {len(blocks)} with {{ file = "...", select = 1 }}'
        )
    if select is not None:
        wanted = str(select).casefold()
        columns = ([row.cells[i] for row in rows] for i in range(len(table.headers)))
        named = [i for i, cells in enumerate(columns) if len(set(cells)) == 1 or not table.is_number(wanted)]
        for index in (*(index for index, _ in labelled), *named):
            if chosen := [row for label, row in _labelled(rows, index) if label.casefold() == wanted]:
                return _one_specimen(table, chosen, None, x)
        choices = suggestion(str(select), labelled[0][1]) if labelled else "no column tells specimens apart"
        raise InputError(f'{table.path}: no specimen is labelled "{select}"; {choices}')
    if labelled:
        index, labels = labelled[0]
        raise InputError(
            f"{table.path}: it holds {len(labels)} specimens (column {_listing(table, [index])}: "
            f'{", ".join(labels[:12])}); pick one with {{ file = "...", select = "{labels[0]}" }}'
        )
    return rows


def _labelled(rows: list[TableRow], index: int) -> Iterator[tuple[str, TableRow]]:
    """Yield each row with its label, which may be written only on a specimen's first row."""
    label = ""
    for row in rows:
        label = row.cells[index] or label
        yield label, row


def _label_columns(table: Table, rows: list[TableRow], x: TableColumn) -> Iterator[tuple[int, list[str]]]:
    """Yield each column that names specimens: every label has one block of rows, and each block starts afresh."""
    for index in range(len(table.headers)):
        blocks: dict[str, list[TableRow]] = {}
        for label, block in groupby(_labelled(rows, index), key=itemgetter(0)):
            if not label or label in blocks or len(blocks) > 200:
                blocks.clear()
                break
            blocks[label] = [row for _, row in block]
        tests = [block for block in blocks.values() if len(block) > 2]
        if len(tests) > 1 and all(_restarts(table, tests, x)):
            yield index, list(blocks)


def _restarting_blocks(table: Table, rows: list[TableRow], x: TableColumn) -> list[list[TableRow]]:
    """Return the tests of a file that repeats its header above each, or nothing if it holds one continuous test."""
    if not table.repeats:
        return []
    first, *others = (list(block) for _, block in groupby(rows, lambda row: bisect(table.repeats, row.line)))
    tests = [first]
    for block in others:
        if all(_restarts(table, (tests[-1], block), x)):
            tests.append(block)
        else:
            tests[-1] += block
    return tests if len(tests) > 1 else []


def _restarts(table: Table, blocks: Iterable[list[TableRow]], x: TableColumn) -> Iterator[bool]:
    """Yield for each block after the first whether it is a new test.

    A new test begins near zero or near the start of the previous block, and not where that block ended.
    """
    readings = ([_value(table, row, x) for row in block] for block in blocks)
    for before, after in pairwise(readings):
        start = min(before[0], 0.0, key=lambda origin: abs(after[0] - origin))
        reach = min(max(abs(value - start) for value in values) for values in (before, after))
        from_start = abs(after[0] - start)
        yield from_start < reach / 2 and from_start < abs(after[0] - before[-1])
