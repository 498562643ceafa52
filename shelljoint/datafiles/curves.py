"""Coupon curves and measured curves, from a file to the points that a case keeps."""

from functools import lru_cache
from pathlib import Path

from shelljoint.datafiles.columns import DataFile
from shelljoint.datafiles.coupon_files import coupon_of
from shelljoint.datafiles.measured_files import measured_of
from shelljoint.datafiles.tables import read_table
from shelljoint.model.file_origin import FileOrigin, Remarks
from shelljoint.model.materials import STEEL_MODULUS, Measure, Point

MAX_MEASURED_POINTS = 1000

_DRAWN_POINTS = 150  # of a coupon's raw record, up to the strain below and again beyond it
_KNEE_STRAIN = 0.01

Points = tuple[Point, ...]
_Stamp = tuple[int, int, int]


def coupon_curve(
    path: Path, source: DataFile, measure: Measure | None, modulus: float = STEEL_MODULUS
) -> tuple[Points, Measure | None, FileOrigin]:
    """Return a coupon's cleaned (strain, MPa) points, their measure if it is known, and how they were read.

    `modulus` gives the elastic part to a table of plastic strain.

    Raises:
        InputError: the file is unreadable or ambiguous, or is not a tensile test.
    """
    return _coupon(path, _stamp(path), source, measure, modulus)


def measured_curve(path: Path, source: DataFile, axes: tuple[str, str]) -> tuple[Points, FileOrigin]:
    """Return a measured curve in the units of curve.csv, and how it was read; `axes` names its two quantities.

    Raises:
        InputError: the file is unreadable or ambiguous.
    """
    return _measured(path, _stamp(path), source, axes)


def _stamp(path: Path) -> _Stamp:
    """Return the file's times and size for the caches' keys, so that a file is read again only if it has changed."""
    status = path.stat()
    return status.st_mtime_ns, status.st_ctime_ns, status.st_size


@lru_cache(maxsize=256)
def _coupon(
    path: Path, _: _Stamp, source: DataFile, measure: Measure | None, modulus: float
) -> tuple[Points, Measure | None, FileOrigin]:
    remarks = Remarks()
    record, points, measure = coupon_of(read_table(path, readings=True), source, measure, modulus, remarks)
    knee = next((i for i, (strain, _) in enumerate(record) if strain > _KNEE_STRAIN), len(record))
    drawn = _thinned(record[:knee], _DRAWN_POINTS) + _thinned(record[knee:], _DRAWN_POINTS)
    rounded = tuple((round(strain, 7), round(stress, 2)) for strain, stress in drawn)
    return points, measure, _origin(path, remarks, rounded)


@lru_cache(maxsize=256)
def _measured(path: Path, _: _Stamp, source: DataFile, axes: tuple[str, str]) -> tuple[Points, FileOrigin]:
    remarks = Remarks()
    readings = measured_of(read_table(path, readings=True), source, axes, remarks)
    points = _thinned(readings, MAX_MEASURED_POINTS)
    if len(points) < len(readings):
        remarks.notes.append(f"The {len(readings)} readings are thinned to {len(points)}, with their peaks.")
    return tuple(points), _origin(path, remarks)


def _origin(path: Path, remarks: Remarks, record: Points | None = None) -> FileOrigin:
    name = path.name.encode(errors="replace").decode()
    return FileOrigin(file=name, notes=tuple(remarks.notes), warnings=tuple(remarks.warnings), record=record)


def _thinned(points: list[Point], most: int) -> list[Point]:
    """Keep the ends, and the lowest and highest reading of each stretch, so that no peak is lost."""
    if len(points) <= most:
        return points
    step = len(points) // (most // 2 - 1) + 1
    keep = {0, len(points) - 1}
    for start in range(0, len(points), step):
        stretch = range(start, min(start + step, len(points)))
        keep |= {pick(stretch, key=lambda i: points[i][1]) for pick in (min, max)}
    return [points[i] for i in sorted(keep)]
