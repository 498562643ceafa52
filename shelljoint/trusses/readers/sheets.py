"""A table of an export, whether it came from a workbook or from text."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from shelljoint.datafiles import units
from shelljoint.model.errors import InputError
from shelljoint.model.fe import Floats

_WITH_A_UNIT = re.compile(r"(.*?)\s*[(\[]([^()\[\]]*)[)\]]\s*", re.DOTALL)
_LARGEST = 1e15  # in N and mm; arithmetic on more would overflow


def folded(header: str) -> str:
    return re.sub(r"[\s_-]+", "", header).casefold()


def as_text(cell: Any) -> str:
    """Return a cell as text. A spreadsheet stores the name 12 as a number, which must not become "12.0"."""
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return "" if cell is None else str(cell).strip()


def split_units(headers: Sequence[Any]) -> tuple[list[str], list[str]]:
    """Return the names of columns, and the units in their brackets."""
    matches = [(text, _WITH_A_UNIT.fullmatch(text)) for text in map(as_text, headers)]
    return [match[1] if match else text for text, match in matches], [match[2] if match else "" for _, match in matches]


def ungrouped_number(text: str) -> float:
    """Read a number that a program wrote. It has no thousands separators, so a comma is its decimal mark."""
    return float(text.replace(",", ".").replace("−", "-"))


@dataclass(eq=False)
class Sheet:
    source: str  # the file, and the table in it
    headers: Sequence[str]
    units: Sequence[str]
    rows: list[Sequence[Any]] = field(default_factory=list)  # they may be shorter than the header
    lines: list[int] = field(default_factory=list)
    parse: Callable[[str], float] = ungrouped_number

    @cached_property
    def _places(self) -> dict[str, list[int]]:
        places: dict[str, list[int]] = {}
        for place, header in enumerate(self.headers):
            places.setdefault(folded(header), []).append(place)
        return places

    def _find(self, names: str) -> int | None:
        """Return the index of a column, if it is there. `names` has its possible spellings, separated by |."""
        for name in names.split("|"):
            if places := self._places.get(folded(name)):
                if len(places) > 1:
                    raise InputError(f"{self.source}: it has two columns named {name}")
                return places[0]
        return None

    def has(self, names: str) -> bool:
        return self._find(names) is not None

    def unit_of(self, names: str) -> str:
        place = self._find(names)
        unit = self.units[place] if place is not None and place < len(self.units) else ""
        return "" if units.is_no_unit(unit) else unit

    def error(self, row: int, cause: str) -> InputError:
        return InputError(f"{self.source}, line {self.lines[row]}: {cause}")

    def _cells(self, names: str, *, is_needed: bool) -> Iterator[Any]:
        place = self._find(names)
        if place is None and is_needed:
            has = ", ".join(filter(None, self.headers))[:200]
            raise InputError(f"{self.source}: it has no column {names.partition('|')[0]}; its columns are {has}")
        return (row[place] if place is not None and place < len(row) else None for row in self.rows)

    def texts(self, names: str) -> list[str]:
        """Return a column that may be missing, or have empty cells."""
        return [as_text(cell) for cell in self._cells(names, is_needed=False)]

    def names(self, names: str, *, are_unique: bool = False) -> list[str]:
        """Return a column in which every cell is filled."""
        found = [as_text(cell) for cell in self._cells(names, is_needed=True)]
        title = names.partition("|")[0]
        if "" in found:
            raise self.error(found.index(""), f"its {title} is empty")
        seen: dict[str, int] = {}
        for row, name in enumerate(found if are_unique else ()):
            if seen.setdefault(name, row) != row:
                raise self.error(row, f'the {title} "{name[:60]}" is on line {self.lines[seen[name]]} too')
        return found

    def numbers(self, names: str, unit: str = "", usual: str = "", *, blank: float | None = None) -> Floats:
        """Return a column in `unit`. It is in the `usual` one if it states none, and `blank` fills empty cells."""
        title = names.partition("|")[0]
        values = np.full(len(self.rows), np.nan if blank is None else blank)
        for row, cell in enumerate(self._cells(names, is_needed=blank is None)):
            if cell is not None and cell != "":
                values[row] = self._number(row, title, cell)
            elif blank is None:
                raise self.error(row, f"its {title} is empty")
        if not unit or not self.has(names):
            return values
        if not (stated := self.unit_of(names) or usual):
            raise InputError(f"{self.source}: nothing states the unit of {title}")
        try:
            return values * units.ratio(stated, unit)
        except ValueError as error:
            raise InputError(f"{self.source}, column {title}: {error}") from None

    def _number(self, row: int, title: str, cell: Any) -> float:
        try:
            value = float(cell) if type(cell) in (int, float) else self.parse(str(cell).strip())
        except (ValueError, OverflowError) as error:
            cause = str(error) if "could mean" in str(error) else f'"{str(cell)[:40]}" is not a number'
            raise self.error(row, f"{title}: {cause}") from None
        if not abs(value) < _LARGEST:
            raise self.error(row, f'{title}: "{str(cell)[:40]}" is not a finite number of a likely size')
        return value
