"""Converts a test record to the conventions of curve.csv: it starts at zero, and loading is positive."""

from shelljoint.datafiles import units
from shelljoint.datafiles.columns import DataFile, TableColumn, find_column, read_points
from shelljoint.datafiles.tables import Table
from shelljoint.model.errors import InputError
from shelljoint.model.file_origin import Remarks
from shelljoint.model.materials import Point

# Shares of the highest load.
_UNLOADED = 0.01
_SEATED = 0.1  # a first load up to this is a seating load, and the initial slope is extrapolated back to zero
# Shares of the travel.
_UNSEEN = 0.002  # an offset that no plot would show
_SLACK = 0.25  # the most travel that a rig may need to bed in


def measured_of(table: Table, source: DataFile, axes: tuple[str, str], remarks: Remarks) -> list[Point]:
    """Return the readings of the two quantities that `axes` names.

    Raises:
        InputError: the table is ambiguous.
    """
    for key in ("area", "gauge_length", "strain"):
        if getattr(source, key):
            raise InputError(f"{key} applies to a coupon, not to a measured curve")
    x, y = (find_column(table, source, i, name) for i, name in enumerate(axes))
    if unstated := [column.title for column in (x, y) if not column.unit]:
        usual = ", ".join(f'"{next(iter(units.FACTORS[name]))}"' for name in axes)
        raise InputError(
            f'{table.path}: "{unstated[0]}" has no unit; '
            f'add it to the header, or give {{ file = "...", units = [{usual}] }}'
        )
    remarks.notes.append(f"{x.quantity.capitalize()} is {x}, and {y.quantity} is {y}.")
    points = read_points(table, source, x, y, remarks)
    if source.zero:
        zero = source.zero[0] * x.size, source.zero[1] * y.size
        remarks.notes.append(f"The readings count from {source.zero[0]:g} {x.unit} and {source.zero[1]:g} {y.unit}.")
    else:
        zero = _start(table, points, x, y, remarks), 0.0
    xs = _from_zero([point[0] for point in points], zero[0], x, remarks)
    ys = _from_zero([point[1] for point in points], zero[1], y, remarks)
    return list(zip(xs, ys, strict=True))


def _from_zero(values: list[float], zero: float, column: TableColumn, remarks: Remarks) -> list[float]:
    # Rigs log compression as negative; curve.csv counts the loaded direction as positive.
    sign = -1.0 if max((value - zero for value in values), key=abs) < 0 else 1.0
    if sign < 0:
        remarks.notes.append(f'The sign of "{column.title}" is changed, so that loading is positive.')
    return [units.converted(value - zero, sign) + 0.0 for value in values]


def _start(table: Table, points: list[Point], x: TableColumn, y: TableColumn, remarks: Remarks) -> float:
    """Return what x reads before loading."""
    xs, loads = [a for a, _ in points], [abs(b) for _, b in points]
    travel, highest = max(xs) - min(xs), max(loads)
    if loads[0] > _UNLOADED * highest and loads[-1] <= _UNLOADED * highest and abs(xs[-1]) <= _UNSEEN * travel:
        return 0.0  # the rows are in reverse order, and end at zero
    advice = '{ file = "...", zero = [X, Y] } gives what the two columns read before loading'
    first = f"{xs[0] / x.size:g} {x.unit} and {points[0][1] / y.size:g} {y.unit}"
    if loads[0] <= _UNLOADED * highest:
        start = xs[0] if abs(xs[0]) > _UNSEEN * travel else 0.0
    else:
        start = _along_first_slope(xs, loads)
        direction = 1 if max(xs) - xs[0] >= xs[0] - min(xs) else -1
        # A softening curve extrapolates to a start behind zero, and a rig with slack to one a little ahead of it.
        # Both are records that already count from zero.
        if direction * xs[0] >= -_UNSEEN * travel and direction * start <= _SLACK * travel:
            remarks.notes.append(f"The record starts under load, at {first}, and is not shifted; {advice}.")
            return 0.0
        if loads[0] > _SEATED * highest:
            raise InputError(f"{table.path}: the record starts at {first}, so its zero is not known; {advice}")
    if start:
        stated = remarks.warnings if abs(start) > _UNLOADED * travel else remarks.notes
        stated.append(f'"{x.title}" reads {start / x.size:.5g} {x.unit} at no load, which is taken as zero.')
    return start


def _along_first_slope(xs: list[float], loads: list[float]) -> float:
    """Return x at no load, on the line through the first reading and one at a clearly higher load."""
    higher = next((i for i, load in enumerate(loads) if load >= loads[0] + _SEATED * max(loads)), None)
    if higher is None:  # the record starts near its peak, so nothing leads back to zero
        return 0.0
    return xs[0] - loads[0] * (xs[higher] - xs[0]) / (loads[higher] - loads[0])
