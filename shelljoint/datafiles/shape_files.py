"""A table of a member's measured imperfections, with a row for each station along it."""

import re
from pathlib import Path

from shelljoint.datafiles import units
from shelljoint.datafiles.columns import DataFile
from shelljoint.datafiles.tables import Table, read_table
from shelljoint.model.errors import InputError
from shelljoint.model.file_origin import FileOrigin
from shelljoint.model.params import suggestion
from shelljoint.model.sections.measured_shape import MAX_STATIONS, MeasuredShape

_NAMES = {name.replace("_", ""): name for name in MeasuredShape.model_fields}


def measured_shape(path: Path, source: DataFile) -> tuple[dict[str, list[float]], FileOrigin]:
    """Return the columns in mm and degrees, in the order of rising z, and how they were read.

    Raises:
        InputError: the file is unreadable, or has a column, a unit or a cell that is not understood.
    """
    if others := sorted(source.model_fields_set - {"file"}):
        raise InputError(f"{others[0]} applies to a curve; a measured shape's header names its columns and units")
    table = read_table(path, is_header=lambda text: _name_and_unit(text) is not None)
    if not 3 <= len(table.rows) <= MAX_STATIONS:
        raise InputError(f"{path}: it has {len(table.rows)} stations; give from 3 to {MAX_STATIONS}")
    columns: dict[str, list[float]] = {}
    read, notes = [], table.skipped_notes()
    for index, header in enumerate(table.headers):
        if found := _name_and_unit(header):
            name, in_header = found
            unit = table.units[index].strip("-") or in_header or _own_unit(name)
            if name in columns:
                raise InputError(f"{path}: two columns are called {name}")
            if in_header and units.plain(in_header) != units.plain(unit):
                raise InputError(f'{path}: "{header}" is given in both {in_header} and {unit}')
            columns[name] = _values(table, index, unit, _own_unit(name))
            read.append(f"{name} in {unit}")
        elif any(table.is_number(row.cells[index]) for row in table.rows):  # a misspelt column must not be ignored
            choices = suggestion(header, _NAMES.values())
            raise InputError(f'{path}: "{header or index + 1}" is no column of a measured shape; {choices}')
        elif header:
            notes.append(f'"{header}" holds no numbers, and is left out.')
    if "z" not in columns or len(columns) < 2:
        raise InputError(f"{path}: it needs the column z, and one or more of {', '.join(list(_NAMES.values())[1:])}")
    order = _rising(table, columns["z"])
    origin = FileOrigin(file=path.name.encode(errors="replace").decode(), notes=(f"It has {', '.join(read)}.", *notes))
    return {name: [values[i] for i in order] for name, values in columns.items()}, origin


def _own_unit(name: str) -> str:
    return "degrees" if name == "twist" else "mm"


def _name_and_unit(header: str) -> tuple[str, str] | None:
    """Return ("bow_x", "mm") for "Bow x, mm" or "bow_x_mm", and None for a header that is no column of a shape."""
    words = [word for word in re.split(r"[\s_,/()\[\]-]+", header) if word]
    if (whole := "".join(words).casefold()) in _NAMES:
        return _NAMES[whole], ""
    name = _NAMES.get("".join(words[:-1]).casefold())
    return (name, words[-1]) if name and units.is_unit(words[-1]) else None


def _values(table: Table, index: int, unit: str, target: str) -> list[float]:
    header = table.headers[index]
    try:
        size = units.ratio(unit, target)
    except ValueError as error:
        raise InputError(f'{table.path}: in "{header}", {error}') from None
    if gap := next((row for row in table.rows if not row.cells[index]), None):
        raise InputError(f'{table.path}, line {gap.line}: "{header}" has no reading; fill it in, or remove the station')
    return [units.converted(table.number(row.cells[index], row.line), size) for row in table.rows]


def _rising(table: Table, stations: list[float]) -> list[int]:
    lines: dict[float, int] = {}
    for z, row in zip(stations, table.rows, strict=True):
        if lines.setdefault(z, row.line) != row.line:
            raise InputError(f"{table.path}: lines {lines[z]} and {row.line} are both at z = {z:g}")
    return sorted(range(len(stations)), key=stations.__getitem__)
