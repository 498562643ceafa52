"""One source of observations, as named columns: a sweep's folder, a table's file, or columns from Python."""

import math
import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from shelljoint.datafiles import units
from shelljoint.datafiles.numerals import Numerals, respelled
from shelljoint.datafiles.summaries import summary_rows
from shelljoint.datafiles.tables import Table, TableRow, read_table
from shelljoint.model.errors import InputError
from shelljoint.model.fe import Floats
from shelljoint.model.notices import with_code
from shelljoint.postproc.report.labels import name_and_unit
from shelljoint.sweeps.api import status
from shelljoint.sweeps.plan import PLAN_FILE, TABLE_FILE
from shelljoint.sweeps.points.key_units import unit_of
from shelljoint.sweeps.store import SweepFolder
from shelljoint.sweeps.tables.result import SweepResult

Data = str | os.PathLike[str] | SweepResult | Mapping[str, Iterable[Any]]

WITHIN_VALIDITY = "within_validity"  # a further column of a sweep: 1 within the code's range, and 0 outside it

_NO_VALUE = {"", "-", "–", "—", "?", "n/a", "na", "n.a.", "nan", "none", "null", "#n/a"}
_MOST_SWEEP_BYTES = 200_000_000  # each row repeats its warnings
_NAMING_HEADERS = ("point", "name", "specimen", "test", "id", "label")


@dataclass(frozen=True)
class Source:
    label: str
    table: Table
    sweep: Path | None = None
    varied: tuple[str, ...] = ()  # a sweep's own variables
    shared: Mapping[str, Any] = field(default_factory=dict)  # the inputs that all points of a sweep have in common
    notes: tuple[str, ...] = ()  # on how the file was read

    def __len__(self) -> int:
        return len(self.table.rows)

    @cached_property
    def _places(self) -> dict[str, list[int]]:
        """The columns of each name. "resistance (kN)" is also resistance_kN, as a sweep calls it."""
        places: dict[str, list[int]] = {}
        for place, (header, unit) in enumerate(zip(self.table.headers, self.table.units, strict=True)):
            spellings = (header, f"{header} ({unit})", f"{header}_{unit}") if unit else (header,)
            for name in spellings if header else ():
                places.setdefault(name, []).append(place)
        return places

    @property
    def columns(self) -> list[str]:
        of_a_sweep = [WITHIN_VALIDITY] if self.sweep else []
        return list(dict.fromkeys((*self._places, *self.shared, *of_a_sweep)))

    def cells(self, name: str) -> list[str]:
        """Return a column as text, which is empty if there is no such column."""
        if name == WITHIN_VALIDITY and self.sweep and name not in self._places:
            return self._within_validity
        if name not in self._places:
            return [str(self.shared.get(name, ""))] * len(self)
        place, *repeats = self._places[name]
        if repeats:
            raise InputError(f'{self.table.path}: more than one column is named "{name}"; rename one')
        return [row.cells[place] for row in self.table.rows]

    @cached_property
    def _within_validity(self) -> list[str]:
        """results.csv has only the warnings' texts, so this is read from the points themselves."""
        assert self.sweep
        rows = status(self.sweep).rows
        if len(rows) != len(self):
            raise InputError(f"{self.table.path} does not have the sweep's points; run shelljoint collect on it")
        return ["0" if with_code(row.warnings, "outside-validity") else "1" for row in rows]

    def is_numeric(self, name: str) -> bool:
        if len(self._places.get(name, ())) > 1:
            return False
        return all(self.table.is_number(respelled(cell)) or _has_no_value(cell) for cell in self.cells(name))

    def numbers(self, name: str, unit: str = "") -> Floats:
        """Return a column in this unit, with NaN where it has no value. Raises InputError for any other text."""
        if name not in self._places and type(self.shared.get(name)) in (int, float, bool):
            values = [float(self.shared[name])] * len(self)
        else:
            values = [
                self._number(name, cell, row.line) for cell, row in zip(self.cells(name), self.table.rows, strict=True)
            ]
        return np.array(values) * self._conversion(name, unit)

    def _number(self, name: str, cell: str, line: int) -> float:
        if _has_no_value(cell):
            return math.nan
        try:
            return self.table.numerals.parse(respelled(cell))
        except ValueError as error:
            raise InputError(f"{self.table.path}, line {line}, column {name}: {error}") from None

    def unit(self, name: str) -> str:
        """Return the unit that a header states, or that a key of a case has."""
        stated = self.table.units[self._places[name][0]] if name in self._places else ""
        if not units.is_no_unit(stated):
            return stated
        return (unit_of(name) or "") if self.sweep else ""

    def _conversion(self, name: str, target: str) -> float:
        own = self.unit(name)
        if not own or not target or own == target:
            return 1.0
        quantity = units.quantity_of(target)
        if quantity is None or quantity != units.quantity_of(own):
            raise InputError(f"{self.table.path}: {name} is in {own}, but in {target} in another table")
        return units.ratio(own, target)

    @property
    def point_names(self) -> list[str]:
        if (place := _naming_column(self.table)) is not None:
            return [row.cells[place] or f"line {row.line}" for row in self.table.rows]
        folders = self.cells("folder") if self.sweep else [""] * len(self)
        return [folder or f"line {row.line}" for folder, row in zip(folders, self.table.rows, strict=True)]

    @property
    def likely_variables(self) -> list[str]:
        """The numeric columns on which a result may depend: what a sweep varied, or all that a table has."""
        headers = [header for header in self.table.headers if header]
        is_copied_sweep = "status" in headers and "folder" in headers
        inputs = self.varied or (headers[: headers.index("status")] if is_copied_sweep else headers)
        return [name for name in inputs if name in headers and name.casefold() not in _NAMING_HEADERS]


def open_source(data: Data, wanted: Iterable[str]) -> Source:
    """Read a source. The `wanted` names help to find the header among a table's titles."""
    if isinstance(data, SweepResult):
        data = data.folder
    if not isinstance(data, str | os.PathLike):
        return Source("table", _table_of(data))
    path = Path(data)
    if path.is_dir():
        return _sweep(path)
    if path.name == TABLE_FILE and (path.parent / PLAN_FILE).is_file():
        return _sweep(path.parent)
    known = {spelling for name in wanted for spelling in (name, name_and_unit(name)[0])}
    table = read_table(path, is_header=lambda cell: cell.split("(")[0].split("[")[0].strip() in known)
    summaries, notes = summary_rows(table, _naming_column(table))
    rows = tuple(row for row in table.rows if row.line not in summaries)
    return Source(path.stem, replace(table, rows=rows), notes=(*table.skipped_notes(), *notes))


def _sweep(folder: Path) -> Source:
    plan = SweepFolder(folder).load()
    if not (folder / TABLE_FILE).is_file():
        raise InputError(f"{folder} has no {TABLE_FILE} yet; run shelljoint collect on it first")
    table = read_table(folder / TABLE_FILE, is_header=lambda cell: cell == "status", most_bytes=_MOST_SWEEP_BYTES)
    shared = {key: value for key, value in plan.common.items() if isinstance(value, int | float | str)}
    varied = [key for key in plan.keys if key not in plan.computed]
    return Source(folder.resolve().name, table, folder, tuple(varied), shared)


def _table_of(columns: Any) -> Table:
    """Return lists by name, or a pandas table, as if they had been read from a file with one line of headers."""
    try:
        cells = {str(name): [_as_cell(value) for value in values] for name, values in columns.items()}
    except (AttributeError, TypeError):
        raise InputError("the data must be a sweep's folder, a table's file, or a list of values by column") from None
    if len({len(column) for column in cells.values()}) != 1:
        raise InputError("the table's columns must all have the same length")
    rows = tuple(TableRow(line, row) for line, row in enumerate(zip(*cells.values(), strict=True), start=2))
    return Table(Path("table"), tuple(cells), ("",) * len(cells), rows, Numerals())


def _as_cell(value: Any) -> str:
    return str(int(value)) if isinstance(value, bool | np.bool_) else str(value)


def _naming_column(table: Table) -> int | None:
    headers = [header.casefold() for header in table.headers]
    return next((headers.index(name) for name in _NAMING_HEADERS if name in headers), None)


def _has_no_value(cell: str) -> bool:
    return cell.casefold() in _NO_VALUE
