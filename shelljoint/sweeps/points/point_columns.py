"""What each column of a table of points holds: its key, and the unit of its numbers."""

import re
from collections.abc import Collection
from dataclasses import dataclass
from functools import cache

from shelljoint.casefiles.keys import KeyPath, all_keys, join_key, split_key
from shelljoint.casefiles.name_keys import all_name_keys
from shelljoint.casefiles.overrides import FILE_KEYS
from shelljoint.datafiles import units
from shelljoint.datafiles.columns import DataFile
from shelljoint.datafiles.tables import Table
from shelljoint.datafiles.titles import TitleUnits
from shelljoint.model.errors import InputError
from shelljoint.model.kinds import KINDS, resolve
from shelljoint.model.params import nearest
from shelljoint.model.planar.joint_ratios import RATIOS
from shelljoint.sweeps.points.key_units import is_action, unit_of
from shelljoint.sweeps.points.study import CASE_KEY

NAME_COLUMNS = ("point", "name")
LABELS = ("beta", "gamma", "tau")  # any table may carry these; a lone n could be a force

_NOTE_COLUMNS = ("note", "notes", "comment", "comments", "remark", "remarks")
_COMBINATION_COLUMNS = ("combination", "load_combination", "load_case", "output_case", "outputcase", "l/c")
_ADVICE = 'head a column of remarks "note", or name it under [parameters] to carry it into the table'
_CASE_UNITS = ("mm", "N", "Nmm", "MPa", "degrees", "mm²", "mm⁴")
_BEFORE_THE_UNIT = re.compile(r"\s+in\s+(?=\S)|[\s,/]+|_(?=N$|\w\w)|(?=[(\[{<])")


@dataclass(frozen=True)
class PointColumn:
    at: int
    key: str
    unit: str = ""  # as the table states it
    scale: float = 1.0  # to the unit of case files
    title: str = ""  # the line that states the unit, if the header does not
    is_certain: bool = True

    @property
    def is_bare(self) -> bool:
        """Tell whether its numbers are in the unit of case files only because nothing says otherwise."""
        return not self.unit and unit_of(self.key) is not None


def is_header(cell: str, variables: Collection[str] = ()) -> bool:
    """Tell whether a cell names a key or a variable, with or without its unit."""
    return _split_header(cell) is not None or _variable(cell, variables) is not None


def columns_of(
    table: Table, around: TitleUnits, problems: list[str], variables: Collection[str] = ()
) -> list[PointColumn]:
    """Return the columns that can be read, and add to `problems` for each of the others."""
    columns: list[PointColumn] = []
    for at, header in enumerate(table.headers):
        if header.casefold() in _NOTE_COLUMNS or not (header or any(row.cells[at] for row in table.rows)):
            continue
        try:
            variable = None if _split_header(header) else _variable(header, variables)
            column = _variable_column(table, at, variable) if variable else _column(table, at, around)
            if any(other.key == column.key for other in columns):
                raise InputError("it is given twice")
            columns.append(column)
        except InputError as error:
            problems.append(f"{table.path}, column {header or at + 1}: {error}")
    return columns


def unit_notes(columns: list[PointColumn]) -> list[str]:
    """Return each conversion, and each force that is taken in N beside others that state their unit."""
    notes = [
        f"{column.key} is converted from {column.unit} to {unit_of(column.key) or _case_unit(column.unit)}"
        + (f', as "{column.title[:80]}" says.' if column.title else ".")
        for column in columns
        if column.scale != 1
    ]
    actions = [column for column in columns if is_action(column.key)]
    if any(column.scale != 1 for column in actions):
        notes += [f"{c.key} states no unit, so plain numbers are in {unit_of(c.key)}." for c in actions if c.is_bare]
    return notes


def _variable(header: str, variables: Collection[str]) -> str | None:
    """Return the study's variable that heads a column. A paper's β is beta."""
    if header in variables:
        return header
    return next((name for name in LABELS if header.casefold() in (name, RATIOS[name])), None)


def _variable_column(table: Table, at: int, name: str) -> PointColumn:
    """Expressions work in the units of case files, so a variable's stated unit is converted to those."""
    if units.is_no_unit(unit := table.units[at]):
        return PointColumn(at, name)
    if (own := _case_unit(unit)) is None:
        raise InputError(f'"{unit}" cannot be converted; leave it out, and the numbers are taken as they stand')
    return PointColumn(at, name, unit, _scale(own, unit))


def _case_unit(unit: str) -> str | None:
    quantity = units.quantity_of(unit)
    return next((own for own in _CASE_UNITS if quantity and units.quantity_of(own) == quantity), None)


def _column(table: Table, at: int, around: TitleUnits) -> PointColumn:
    header = table.headers[at]
    if not header:
        raise InputError("it has values but no header")
    if (split := _split_header(header)) is None:
        near = nearest(header, map(join_key, _known_keys().values()))
        raise InputError("unknown key; " + (f'did you mean "{near}"?' if near else _ADVICE))
    key, beside = split
    own = unit_of(key)
    if key in NAME_COLUMNS and not units.is_unit(table.units[at]):  # a row of units may call it "Text" in any language
        return PointColumn(at, key)
    if stated := [unit for unit in (table.units[at], beside) if not units.is_no_unit(unit)]:
        if len({_scale(own, unit) for unit in stated}) > 1:
            raise InputError(f"it is given in both {stated[1]} and {stated[0]}")
        return PointColumn(at, key, stated[0], _scale(own, stated[0]))
    has_plain_numbers = any(re.fullmatch(r"[\W\d_eE]+", row.cells[at]) for row in table.rows)
    try:
        found = around.of(own) if own and has_plain_numbers else None
    except ValueError as error:
        raise InputError(f'{error}; state the unit in the header, as in "{key} ({own})"') from None
    if found is None:
        return PointColumn(at, key)
    return PointColumn(at, key, found.unit, _scale(own, found.unit), found.line, found.is_certain)


@cache
def _known_keys() -> dict[KeyPath, KeyPath]:
    """Return the keys of every kind by their lower-case spelling."""
    tables = [resolve(kind.parameters) for kind in KINDS.values()]
    paths = {path for table in tables for path in (*all_keys(table), *all_name_keys(table))}
    paths |= {(*path, inner) for path in paths if path[-1] in FILE_KEYS for inner in DataFile.file_keys()}
    known = {tuple(map(str.casefold, path)): path for path in (*sorted(paths), (CASE_KEY,), ("point",))}
    return known | {(name,): ("point",) for name in _COMBINATION_COLUMNS}


def _key(text: str) -> str | None:
    """Return the key that a text names in any letter case. A material's name is the user's, and stays as written."""
    parts = split_key(text)
    folded = tuple(part.casefold().replace(" ", "_") for part in parts)
    if known := _known_keys().get(folded):
        return join_key(known)
    if len(parts) > 1 and (known := _known_keys().get((folded[0], "name", *folded[2:]))):
        return join_key((known[0], parts[1], *known[2:]))
    return None


def _split_header(header: str) -> tuple[str, str] | None:
    """Return the key and the unit of "gap", "brace1.force kip", "gap_mm" or "load.moment in kNm"."""
    header = header[:200]
    if key := _key(header):
        return key, ""
    for cut in reversed(list(_BEFORE_THE_UNIT.finditer(header))):
        rest = header[cut.end() :]
        unit = rest.strip("{}<>()[] ")
        if units.is_unit(unit, where_expected=True) and (key := _key(header[: cut.start()])):
            # A lone N may be the symbol of an axial force, so it leaves the unit open.
            return key, "" if rest == "N" and unit_of(key) == "N" else unit
    return None


def _scale(own: str | None, unit: str) -> float:
    """Return what turns a column's numbers into the units of case files."""
    if own is None:
        raise InputError(f'"{unit}" cannot be converted, since this key has no unit')
    try:
        return units.ratio(unit, own)
    except ValueError as error:
        raise InputError(f'"{unit}" cannot be converted; give it in {own}. {error}') from None
