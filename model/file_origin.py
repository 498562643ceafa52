"""The record of how a data file was read, which a case keeps beside the file's points."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from shelljoint.model.notices import Notice
from shelljoint.model.params import Case, Params


@dataclass
class Remarks:
    """What a reader has assumed or removed so far, in sentences."""

    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)  # those that may well change the engineer's answer


class FileOrigin(Params):
    """How a data file was read. The loader writes it beside the points, and it does not affect the results."""

    file: str
    """The name of the data file."""
    notes: tuple[str, ...] = ()
    """What was assumed or removed when the file was read."""
    warnings: tuple[str, ...] = ()
    """The assumptions and cuts that may well change the result."""
    record: tuple[tuple[float, float], ...] | None = None
    """The raw readings of a coupon as `[strain, stress]` pairs, thinned for the plot in the report."""


def file_origins(case: Case) -> Iterator[tuple[str, FileOrigin]]:
    """Yield (key that named the file, origin) for each curve or shape that came from a file."""
    for name, steel in getattr(case, "materials", {}).items():
        if steel.origin:
            yield f"materials.{name}.curve", steel.origin
    for table in ("imperfection", "output"):
        if origin := getattr(getattr(case, table, None), "measured_origin", None):
            yield f"{table}.measured", origin


class InputRemarks(NamedTuple):
    notes: list[str]
    warnings: list[Notice]


def input_remarks(case: Case) -> InputRemarks:
    """Return the notes and warnings on catalogue names and data files, which every result of the case repeats."""
    notes, warnings = [], []
    for key, named in (case.catalogue or {}).items():
        numbers = ", ".join(f"{name} = {value:g}" for name, value in named.numbers.items())
        notes.append(f"{key}: {named.name} gives {numbers} ({named.source}).")
    for key, origin in file_origins(case):
        if origin.notes:
            notes.append(f"{key} ({origin.file}): {' '.join(origin.notes)}")
        warnings += [Notice(f"{key} ({origin.file}): {warning}", code="data-file") for warning in origin.warnings]
    return InputRemarks(notes, warnings)
