"""Drawings of the connections that are only checked: gussets, flanges and column bases."""

import cmath
import math
from collections.abc import Iterator

from shelljoint.model.fastenings.connection_parts import Bolts, Plate, Weld
from shelljoint.model.kinds.column_base import ColumnBase
from shelljoint.model.kinds.flange import Flange
from shelljoint.model.kinds.gusset import CLEARANCE, Gusset
from shelljoint.model.kinds.gusset_shape import SIDES, brace_start, plate_middle, plate_size
from shelljoint.model.sections.tubes import Hollow, Outline
from shelljoint.postproc.report.labels import number
from shelljoint.postproc.report.sketches import senses, symbols
from shelljoint.postproc.report.sketches.sheet import (
    ACTION,
    BOLT,
    DOWN,
    LEFT,
    PALE_STEEL,
    RIGHT,
    UP,
    Sheet,
    Sketch,
    mm,
)

_CONCRETE = "#e2e2dc"


def gusset(case: Gusset) -> Sketch:
    chord, radius, sign = case.chord, case.chord.b / 2, 1 if case.positive_force == "tension" else -1
    bottom = -radius - CLEARANCE if case.type == "through" else radius
    left, top = plate_middle(case) - case.plate.length / 2, bottom + plate_size(case)[1]
    right = left + case.plate.length
    reach = max(-left, right) + radius
    sheet = Sheet("Elevation", (2 * reach, top + 3 * radius), (400, 260))
    sheet.box(complex(left, bottom), complex(right, top), PALE_STEEL)
    for out, N in ((LEFT, sign * chord.force_left), (RIGHT, sign * chord.force_right)):
        sheet.box(radius * UP, reach * out + radius * DOWN, senses.fill(N))
        _axial_force(sheet, reach * out, out, N)
    sheet.axis(-reach, reach)
    for name, brace in case.braces.items():
        out, start = complex(SIDES[name] * brace.cos, brace.sin), brace_start(case, brace)
        lap_end, half = start + case.weld.brace_length, 1j * brace.b / 2
        end = max(lap_end, top / brace.sin) + brace.b
        sheet.shape(
            [out * c for c in (start - half, end - half, end + half, start + half)], senses.fill(sign * brace.force)
        )
        sheet.axis(0, out * end)
        sheet.label(out * (lap_end + end) / 2, f"{name[-1]}: {brace.angle:g}°", along=out)
        sheet.dimension(out * (start - SIDES[name] * half), out * (lap_end - SIDES[name] * half), -8 * SIDES[name])
        _axial_force(sheet, out * end, out, sign * brace.force)
    sheet.dimension(complex(left, -radius), complex(right, -radius), -14)
    notes = [
        *(_tube_note(name, tube) for name, tube in {"chord": chord, **case.braces}.items()),
        _plate_note(case.plate),
        _weld_note(case.weld),
        "The plate is drawn as the check takes it: the lowest rectangle that holds the braces' fillets.",
    ]
    return Sketch([sheet], notes)


def flange(case: Flange) -> Sketch:
    tube, bolts, t = case.tube, case.bolts, case.plate.thickness
    overhang = bolts.e1 + (bolts.e2 or bolts.e1)
    half, face, height = tube.b / 2 + overhang, tube.b / 2, t + 0.6 * tube.b
    sheet = Sheet("Elevation", (2 * half, 2 * height), (220, 170))
    for out in (UP, DOWN):
        sheet.box(-face, face + height * out, senses.fill(case.load.tension))
        sheet.box(-half, half + t * out, PALE_STEEL)
        _axial_force(sheet, height * out, out, case.load.tension)
    for x in (-face - bolts.e1, face + bolts.e1):
        corner = complex(bolts.diameter / 2, t + bolts.diameter)
        sheet.box(x - corner, x + corner, BOLT)
    sheet.dimension(half, half + t * UP, -10)

    along = tube.h / 2 + (0.0 if bolts.sides == 2 else overhang)
    plan = Sheet("Plan", (2 * half, 2 * along), (200, 200))
    plan.box(complex(-half, -along), complex(half, along), PALE_STEEL, half * tube.circular)
    _outline(plan, tube)
    for centre in _flange_bolts(case):
        plan.disc(centre, bolts.hole / 2, BOLT)
    for start, end, name in ((face, face + bolts.e1, "e1"), (-half, -face - bolts.e1, "e2")):
        plan.dimension(start, end, -along * plan.scale - 10, name)
    notes = [_tube_note("tube", tube), _plate_note(case.plate), _bolt_note("Bolts", bolts), _weld_note(case.weld)]
    return Sketch([sheet, plan], [*notes, *[f"The bolts' pitch is {mm(bolts.pitch or 0)}."] * bool(bolts.pitch)])


def _flange_bolts(case: Flange) -> Iterator[complex]:
    """Yield their centres. On four sides the pairs are shared between the faces by their lengths."""
    tube, bolts = case.tube, case.bolts
    if tube.circular:
        yield from (cmath.rect(tube.b / 2 + bolts.e1, 2 * math.pi * i / bolts.count) for i in range(bolts.count))
        return
    pairs = bolts.count // 2
    across = 0 if bolts.sides == 2 else min(max(round(pairs * tube.b / (tube.b + tube.h)), 1), pairs - 1)
    for out, size, count in ((RIGHT, tube.b, pairs - across), (UP, tube.h, across)):
        for index in range(count):
            centre = out * complex(size / 2 + bolts.e1, (index - (count - 1) / 2) * (bolts.pitch or 0.0))
            yield from (centre, -centre)


def column_base(case: ColumnBase) -> Sketch:
    column, plate, anchors, load = case.column, case.plate, case.anchors, case.load
    half, t, height = plate.length / 2, plate.thickness, plate.thickness + 0.8 * column.h
    sheet = Sheet("Elevation", (2.4 * half, height + 0.5 * half), (250, 150))
    sheet.box(-1.2 * half, complex(1.2 * half, -0.5 * half), _CONCRETE)
    sheet.box(-column.h / 2, complex(column.h / 2, height), senses.fill(-load.compression))
    sheet.box(-half, complex(half, t), PALE_STEEL)
    sheet.dimension(half, complex(half, t), -10)
    _axial_force(sheet, height * UP, UP, -load.compression, clear=28 if load.moment else 3)
    if load.moment:  # it lifts the side that is drawn with the anchors
        symbols.moment(sheet, height * UP, UP, anticlockwise=False)
        sheet.label(sheet.beside(height * UP, 12 * UP), symbols.kNm(load.moment), 26 * RIGHT, ACTION)

    plan = Sheet("Plan", (plate.length, plate.width), (200, 170))
    corner = complex(half, plate.width / 2)
    plan.box(-corner, corner, PALE_STEEL)
    _outline(plan, column, turned=True)
    plan.dimension(-corner, corner.conjugate(), -10)
    plan.dimension(corner.conjugate(), corner, -10)
    notes = [
        f"Column: {'I ' * bool(column.i_section)}{_size(column)}.",
        _plate_note(plate),
        f"Concrete: fck {number(case.concrete.fck)} MPa.",
    ]
    if anchors:
        for x in (-anchors.offset, *[anchors.offset] * (load.compression < 0)):
            radius = anchors.diameter / 2
            sheet.box(complex(x - radius, -0.4 * half), complex(x + radius, t + 3 * radius), BOLT)
            for index in range(anchors.count):
                plan.disc(complex(x, plate.width * ((index + 0.5) / anchors.count - 0.5)), radius, BOLT)
        plan.dimension(complex(-anchors.offset, corner.imag), complex(0, corner.imag), 10)
        notes.append(f"{_bolt_note('Anchors on a side in tension', anchors)} Their spacing is drawn as even.")
    return Sketch([sheet, plan], [*notes, *([_weld_note(case.weld)] if case.weld else [])])


def _axial_force(sheet: Sheet, end: complex, out: complex, tension: float, clear: float = 3) -> None:
    if abs(tension) >= symbols.LEAST_FORCE:
        far = symbols.force(sheet, end, out, pulls=tension > 0, clear=clear)
        sheet.label(far, symbols.kN(tension), 4 * out, ACTION)


def _outline(plan: Sheet, tube: Outline, *, turned: bool = False) -> None:
    corner = complex(tube.h, tube.b) / 2 if turned else complex(tube.b, tube.h) / 2
    plan.box(-corner, corner, radius=tube.b / 2 * tube.circular)
    plan.label(0, _size(tube).replace(" × ", "\n× "))


def _size(tube: Outline) -> str:
    return f"Ø {mm(tube.b)}" if tube.circular else f"{mm(tube.h)} × {mm(tube.b)}"


def _tube_note(name: str, tube: Hollow) -> str:
    return f"{name.capitalize()}: {_size(tube)} × {mm(tube.thickness)}, fy {number(tube.fy)} MPa."


def _plate_note(plate: Plate) -> str:
    return f"Plate: {mm(plate.thickness)} thick, fy {number(plate.fy)} MPa."


def _bolt_note(title: str, bolts: Bolts) -> str:
    return f"{title}: {bolts.count} of Ø {mm(bolts.diameter)}, fu {number(bolts.fu)} MPa."


def _weld_note(weld: Weld) -> str:
    return f"Fillets: a leg of {mm(weld.size)}, fw {number(weld.fw)} MPa."
