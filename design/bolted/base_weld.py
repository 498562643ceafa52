"""The fillet round a column on its base plate. Compression passes by bearing, so the weld carries tension alone."""

import math
from collections.abc import Iterator

from shelljoint.design.bolted.base_pressure import Pressure
from shelljoint.design.connections import WELD_STRENGTH, leg_limits, weld_source, weld_strengths
from shelljoint.design.formulas import explained
from shelljoint.model.checks import Mode
from shelljoint.model.fastenings.connection_parts import Weld
from shelljoint.model.kinds.column_base import BaseColumn, ColumnBase


def weld_modes(case: ColumnBase, pressure: Pressure) -> Iterator[Mode]:
    if case.weld:
        values = {"as_a_ring_N_per_mm": _ring_tension(case), "at_the_anchors_N_per_mm": _anchor_pull(case, pressure)}
        resistance = _strength(case, case.weld) * case.weld.size
        source = weld_source("current", "")
        mode = Mode("weld of the column", source, resistance, "N/mm", max(values.values()), values, confirmed=False)
        fy = min(case.plate.fy, case.column.fy or math.inf)
        known = {"fy_MPa": fy, "fw_MPa": case.weld.fw, "leg_mm": case.weld.size}
        lines = "q_Ed = max(as_a_ring, at_the_anchors)", WELD_STRENGTH, "q_Rd = leg fw_d"
        yield explained(mode, "column", "weld", *lines, known=known)


def weld_limits(case: ColumnBase) -> Iterator[str]:
    if case.weld:
        yield from leg_limits("column", case.weld, case.plate.thickness, case.column.thickest, code=case.code)


def weld_notes(case: ColumnBase) -> Iterator[str]:
    column = case.column
    if case.weld:
        yield "The weld carries tension alone, so the column's end must be cut to bear on the plate."
    elif column.fy:
        fillets = 2 if column.i_section else 1
        leg = column.thickest * column.fy / _strength(case, Weld(leg=1.0)) / fillets
        yield f"The column's weld is taken to be as strong as its wall: a butt weld, or a fillet leg of {leg:.1f} mm."


def _strength(case: ColumnBase, weld: Weld) -> float:
    return min(weld_strengths(weld, case.plate.fy, case.column.fy or math.inf).values())


def _as_a_line(column: BaseColumn) -> tuple[float, float]:
    """Return the weld's length in mm, and its section modulus in mm²."""
    b, h = column.b, column.h
    if section := column.i_section:
        web, inner = section.straight_web_depth, b - section.web_thickness - 2 * section.radius
        second_moment = b * h**2 / 2 + inner * section.web_depth**2 / 2 + web**3 / 6
        return 2 * (b + inner + web), second_moment / (h / 2)
    if column.circular:
        return math.pi * b, math.pi * b**2 / 4
    return 2 * (b + h), b * h + h**2 / 3


def _ring_tension(case: ColumnBase) -> float:
    """Return the highest tension in N/mm of a weld that stays plane."""
    length, modulus = _as_a_line(case.column)
    return max(0.0, abs(case.load.moment) / modulus - case.load.compression / length)


def _anchor_pull(case: ColumnBase, pressure: Pressure) -> float:
    """Return the anchors' tension in N/mm, on the length of the column's face that it reaches."""
    if not case.anchors:
        return 0.0
    return pressure.anchors / min(case.column.b, case.anchors.spread(case.anchors.offset - case.column.h / 2))
