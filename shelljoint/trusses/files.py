"""The folder of a truss's results, and the tables in it."""

import csv
import io
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from shelljoint.model.errors import InputError
from shelljoint.model.text import for_a_spreadsheet
from shelljoint.pipeline.folders import write_atomically

_MARK = ".shelljoint-truss"


def claimed(folder: Path) -> Path:
    """Return a folder that is new, or that holds a truss's earlier results, so that no file of the user's is lost."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        if not (folder / _MARK).exists() and any(folder.iterdir()):
            raise InputError(f"--out: {folder} holds other files; choose a new or empty folder")
        (folder / _MARK).touch()
    except OSError as error:
        raise InputError(f"--out: cannot write in {folder}: {error.strerror}") from None
    return folder


def write_file(path: Path, content: bytes) -> None:
    path.parent.mkdir(exist_ok=True)
    write_atomically(path, content)


def write_rows(path: Path, rows: Sequence[Mapping[str, Any]]) -> None:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerows([list(row) for row in rows[:1]])
    writer.writerows(
        [for_a_spreadsheet(cell) if isinstance(cell, str) else cell for cell in row.values()] for row in rows
    )
    write_file(path, text.getvalue().encode("utf-8", "replace"))
