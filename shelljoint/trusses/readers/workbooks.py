"""The rows of an .xlsx workbook, within limits that a damaged or hostile file cannot get round."""

import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from shelljoint.model.errors import InputError

MOST_ROWS = 1_048_576  # of one sheet, as in Excel
_MOST_COLUMNS = 80
_MOST_BYTES = 600e6  # unpacked
_MOST_OTHER_BYTES = 40e6  # of a part that is no sheet, since that is held in memory
_MOST_COMPRESSION = 200  # tables of numbers reach 20
_OLD_OR_LOCKED = b"\xd0\xcf\x11\xe0"

Row = tuple[int, tuple[Any, ...]]  # its number from 1, and its cells


def is_workbook(path: Path) -> bool:
    try:
        with path.open("rb") as file:
            start = file.read(4)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    if start == _OLD_OR_LOCKED:
        raise InputError(f"{path}: this workbook has a password or the old .xls format; save it as a plain .xlsx")
    return start.startswith(b"PK") or path.suffix.lower() in (".xlsx", ".xlsm")


def _refuse_oversize(path: Path) -> None:
    with zipfile.ZipFile(path) as archive:
        parts = archive.infolist()
    for part in parts:
        is_a_bomb = part.file_size > 1e6 + _MOST_COMPRESSION * part.compress_size
        if is_a_bomb or (part.file_size > _MOST_OTHER_BYTES and "worksheets/" not in part.filename):
            raise InputError(
                f"{path}: a part of it unpacks to {part.file_size / 1e6:.0f} MB, far more than an export's"
            )
    if (size := sum(part.file_size for part in parts)) > _MOST_BYTES:
        advice = "export fewer combinations, or the results at the members' ends alone"
        raise InputError(
            f"{path}: it unpacks to {size / 1e6:.0f} MB, over the limit of {_MOST_BYTES / 1e6:g}; {advice}"
        )


@contextmanager
def _reading(path: Path) -> Iterator[None]:
    """Turn whatever openpyxl raises on a damaged file into an InputError, and silence its warnings about styles."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    except InputError:
        raise
    except Exception as error:
        cause = " ".join(str(error).split())[:100]
        raise InputError(f"{path}: the workbook is damaged, or is no .xlsx file ({cause}); export it again") from None


class Workbook:
    def __init__(self, path: Path) -> None:
        from openpyxl import load_workbook

        self.path, self._file = path, path.open("rb")  # an open file needs no .xlsx at the end of its name
        try:
            with _reading(path):
                _refuse_oversize(path)
                self._book = load_workbook(self._file, read_only=True, data_only=True, keep_links=False)
        except InputError:
            self._file.close()
            raise
        self.titles: list[str] = [sheet.title for sheet in self._book.worksheets]

    def close(self) -> None:
        self._book.close()
        self._file.close()

    def rows(self, title: str, most: int = MOST_ROWS) -> list[Row]:
        """Return the rows that hold anything, among the first `most`."""
        sheet, found = self._book[title], []
        with _reading(self.path):
            sheet.reset_dimensions()  # some programs state too few rows
            for number, cells in enumerate(sheet.iter_rows(max_col=_MOST_COLUMNS, values_only=True), 1):
                if number > MOST_ROWS:
                    raise InputError(f"{self.path}: sheet {title} has over {MOST_ROWS} rows")
                if number > most:
                    break
                if cells.count(None) < len(cells):
                    trailing_blanks = next(place for place, cell in enumerate(reversed(cells)) if cell is not None)
                    found.append((number, cells[: len(cells) - trailing_blanks]))
        return found
