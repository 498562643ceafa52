"""Drawings of the T-stub pair and of both end-plate joints."""

from collections.abc import Sequence
from itertools import pairwise

from shelljoint.model.fastenings.bolt_rows import BoltRows
from shelljoint.model.kinds.end_plate import EndPlateJoint, given
from shelljoint.model.kinds.i_section_joint import ISectionJoint
from shelljoint.model.kinds.t_stub import TStubPair
from shelljoint.model.options.solvable import SolvableCase
from shelljoint.model.sections.i_section import ISection
from shelljoint.postproc.report.labels import number
from shelljoint.postproc.report.sketches import symbols
from shelljoint.postproc.report.sketches.sheet import (
    ACTION,
    BOLT,
    DOWN,
    INK,
    LEFT,
    PALE_STEEL,
    RIGHT,
    STEEL,
    SUPPORT,
    UP,
    Sheet,
    Sketch,
    mm,
)

_PLATE, _ROD = "#8cb8e6", "#b96a10"


def _plate_view(
    title: str, width: float, edges: tuple[float, float], gauge: float, rows: Sequence[float], hole: float
) -> Sheet:
    """Return a plate with its holes, in rows that are numbered as in the results."""
    (bottom, top), half = edges, width / 2
    sheet = Sheet(title, (width, top - bottom), (170, 240))
    sheet.box(complex(-half, bottom), complex(half, top), PALE_STEEL)
    for row, y in enumerate(rows, 1):
        for x in (-gauge / 2, gauge / 2):
            sheet.disc(complex(x, y), hole / 2, BOLT)
        sheet.label(complex(-half, y), f"row {row}", 3 * LEFT)
    for below, above in pairwise([bottom, *sorted(rows), top]):
        sheet.dimension(complex(half, below), complex(half, above), -10)
    sheet.dimension(complex(-gauge / 2, max(rows)), complex(gauge / 2, max(rows)), (top - max(rows)) * sheet.scale + 10)
    sheet.dimension(complex(-half, bottom), complex(half, bottom), -10)
    return sheet


def _fy(case: SolvableCase, material: str) -> str:
    return symbols.fy(case.materials[material])


def _bolt_note(bolts: BoltRows) -> str:
    preload = f", each preloaded to {symbols.kN(bolts.pretension)}" if bolts.pretension else ""
    sizes = f"Ø {mm(bolts.diameter)} in holes of {mm(bolts.hole_diameter)}"
    return f"Bolts: {2 * len(bolts.rows)} of {sizes}, fu {number(bolts.fu)} MPa{preload}."


def t_stub(pair: TStubPair) -> Sketch:
    flange, web, bolts = pair.flange, pair.web.wall, pair.bolts
    half, t, side = flange.width / 2, flange.thickness, web.thickness / 2
    height = t + max(web.fillet + 2 * t, 0.3 * flange.width)
    sheet = Sheet("Elevation", (flange.width, 2 * height), (260, 190))
    # A root is drawn through its middle point, which lies 0.29 of its radius from the corner both ways.
    hollow = 0.293 if pair.web.radius else 0.5
    fillet = [web.toe + 1j * t, side + 1j * t + hollow * web.fillet * (1 + 1j), side + 1j * (t + web.fillet)]
    right = [half, half + 1j * t, *fillet, side + 1j * height]
    outline = [*right, *(-complex(point).conjugate() for point in reversed(right))]
    for out in (UP, DOWN):
        sheet.shape([point * out / UP for point in outline])
        far = symbols.force(sheet, out * height, out, pulls=True)
        sheet.label(far, symbols.kN(pair.load.tension) if pair.load.tension else "tension", 6 * RIGHT, ACTION)
    for x in (-bolts.gauge / 2, bolts.gauge / 2):
        grip = t + bolts.washer_thickness
        sheet.box(complex(x - bolts.diameter / 2, -grip), complex(x + bolts.diameter / 2, grip), BOLT)
        for near, far in ((grip, grip + bolts.head_height), (-grip, -grip - bolts.nut_height)):
            sheet.box(complex(x - bolts.head_width / 2, near), complex(x + bolts.head_width / 2, far), BOLT)
    sheet.dimension(half, half + 1j * t, -10)
    clear = (grip + bolts.nut_height - t) * sheet.scale + 10
    sheet.dimension(complex(web.hinge, -t), complex(bolts.gauge / 2, -t), -clear, "m")
    sheet.dimension(complex(bolts.gauge / 2, -t), complex(half, -t), -clear, "e")

    edges = -flange.length / 2, flange.length / 2
    plan = _plate_view("Plan", flange.width, edges, bolts.gauge, bolts.rows, bolts.hole_diameter)
    plan.box(complex(-side, edges[0]), complex(side, edges[1]))
    joined = f", {'root radius' if pair.web.radius else 'weld leg'} {mm(web.fillet)}" if web.fillet else ""
    notes = [
        f"Flanges: {mm(t)} thick, {_fy(pair, flange.material)}.",
        f"Webs: {mm(web.thickness)} thick{joined}, {_fy(pair, pair.web_material)}.",
        _bolt_note(bolts),
        "The two T-stubs are equal, and are held by their webs alone.",
    ]
    return Sketch([sheet, plan], notes)


def _beam_on_column(
    case: EndPlateJoint | ISectionJoint,
    ends: tuple[float, float],
    edges: tuple[float, float],
    reach: tuple[float, float],
) -> Sheet:
    """Return the elevation of a column between its `ends`. `reach` is the x of both ends of the beam's length."""
    face, depth, (start, tip) = case.column.depth / 2, case.beam.depth, reach
    sides = (1, -1) if case.load.sides == "both" else (1,)
    sheet = Sheet("Elevation", (tip + (tip if len(sides) > 1 else face), ends[1] - ends[0]), (380, 250))
    sheet.box(complex(-face, ends[0]), complex(face, ends[1]), STEEL)
    is_lifted = isinstance(case, ISectionJoint) and case.pulled_side < 0
    for side in sides:
        sheet.box(complex(side * face, -depth / 2), complex(side * tip, depth / 2), PALE_STEEL)
        _plate_edge(sheet, case, edges, side)
        share = case.load.far_share if side < 0 and isinstance(case, EndPlateJoint) else 1
        if share:
            far = symbols.force(sheet, complex(side * tip, depth / 2), UP, pulls=is_lifted)
            sheet.label(far, "F" if share == 1 else f"{share:.3g} F", 2 * UP, ACTION)
    sheet.dimension(complex(start, -depth / 2), complex(tip, -depth / 2), (edges[0] + depth / 2) * sheet.scale - 12)
    sheet.dimension(complex(tip, -depth / 2), complex(tip, depth / 2), -12)
    leftmost = -tip if len(sides) > 1 else -face
    sheet.dimension(complex(-face, ends[0]), complex(-face, ends[1]), (-face - leftmost) * sheet.scale + 26)
    level = 1j * (ends[1] + edges[1]) / 2
    sheet.dimension(level - face, level + face, 0.01)
    for end, out in zip(ends, (DOWN, UP), strict=True):
        if isinstance(case, ISectionJoint):
            symbols.pin(sheet, 1j * end, out)
        else:
            symbols.clamp(sheet, 1j * end, out, 2 * face)
        sheet.label(complex(face, end), "pinned" if isinstance(case, ISectionJoint) else "fixed", 12 * RIGHT, SUPPORT)
    if axial := case.load.column_axial:
        far = symbols.force(sheet, 1j * ends[1], UP, pulls=axial > 0, clear=21)
        sheet.label(far, symbols.kN(axial), 6 * RIGHT, ACTION)
    return sheet


def _plate_edge(sheet: Sheet, case: EndPlateJoint | ISectionJoint, edges: tuple[float, float], side: int) -> None:
    face = case.column.depth / 2
    sheet.box(complex(side * face, edges[0]), complex(side * (face + case.plate.thickness), edges[1]), _PLATE)


def _i_note(name: str, section: ISection, steel: str) -> str:
    walls = f"web {mm(section.web_thickness)}, flanges {mm(section.flange_thickness)}"
    return f"{name}: I {mm(section.depth)} × {mm(section.width)}, {walls}, {steel}."


def i_section_joint(joint: ISectionJoint) -> Sketch:
    column, beam, plate, bolts = joint.column, joint.beam, joint.plate, joint.bolts
    face, half = column.depth / 2, given(column.length) / 2
    sheet = _beam_on_column(joint, (-half, half), joint.plate_edges, (face, face + joint.arm))
    for level in joint.stiffener_levels:
        sheet.line([complex(-face, level), complex(face, level)], INK, 1.5)
    grip = face - column.flange_thickness - bolts.nut_height, face + plate.thickness + bolts.head_height
    for side in (1, -1) if joint.load.sides == "both" else (1,):
        for y in bolts.rows:
            sheet.line([complex(side * x, y) for x in grip], _ROD, 2)

    view = _plate_view("End plate", plate.width, joint.plate_edges, bolts.gauge, bolts.rows, bolts.hole_diameter)
    web = complex(beam.web_thickness, beam.web_depth) / 2
    view.box(-web, web)
    for side in (1, -1):
        view.box(side * complex(-beam.width, beam.web_depth) / 2, side * complex(beam.width, beam.depth) / 2)
    notes = [
        _i_note("Column", column, _fy(joint, column.material)),
        _i_note("Beam", beam, _fy(joint, beam.material)),
        _plate_note(joint),
        _bolt_note(bolts),
        *([f"Stiffeners: {mm(joint.stiffeners.thickness)} thick."] if joint.stiffeners else []),
        "The moment is F times the length from the column's face.",
    ]
    if joint.load.moment:
        notes.append(f"Design moment {symbols.kNm(joint.load.moment_size)}, {joint.load.bending}.")
    if joint.load.shear:
        notes.append(f"Design shear {symbols.kN(joint.load.shear_size)}.")
    return Sketch([sheet, view], notes)


def _plate_note(joint: EndPlateJoint | ISectionJoint) -> str:
    plate = joint.plate
    reach = f"{mm(given(plate.above))} above the beam and {mm(given(plate.below))} below"
    return f"Plate: {mm(plate.thickness)} thick, {reach}, {_fy(joint, plate.material)}."


def end_plate(joint: EndPlateJoint) -> Sketch:
    column, beam, plate, rods = joint.column, joint.beam, joint.plate, joint.rods
    edges = -beam.depth / 2 - given(plate.below), beam.depth / 2 + given(plate.above)
    outer, rows = column.depth / 2 + plate.thickness, rods.rows or ()
    ends = edges[0] - column.extension, edges[1] + column.extension
    sheet = _beam_on_column(joint, ends, edges, (outer, outer + beam.length))
    if joint.load.sides == "one":
        _plate_edge(sheet, joint, edges, -1)  # the backing plate
    for y in rows:
        sheet.line([complex(side * (outer + rods.diameter), y) for side in (-1, 1)], _ROD, 2)

    view = _plate_view("End plate", given(plate.width), edges, given(rods.gauge), rows, given(rods.hole_diameter))
    top, lip, t = beam.mid_depth / 2, given(beam.lip) - beam.thickness / 2, beam.thickness
    lower_lip = -top - lip if beam.lips == "down" else -top + lip
    path = (
        (beam.side, top - lip),
        (beam.side, top),
        (t / 2, top),
        (t / 2, -top),
        (beam.side, -top),
        (beam.side, lower_lip),
    )
    for side in (1, -1):
        view.line([complex(side * x, y) for x, y in path], "#14508c", max(1.5, t * view.scale))
    preload = f", each preloaded to {symbols.kN(rods.pretension)}" if rods.pretension else ""
    notes = [
        f"{name}: two lipped channels {how}, together {mm(part.depth)} × {mm(part.width)} × {mm(part.thickness)}, "
        f"{_fy(joint, part.material)}."
        for name, how, part in (("Column", "toe to toe", column), ("Beam", "back to back", beam))
    ]
    notes += [
        _plate_note(joint),
        f"Rods: {2 * len(rows)} of Ø {mm(rods.diameter)}, {_fy(joint, rods.material)}{preload}.",
        "The moment is F times the length from the plate's outer face.",
    ]
    if joint.load.moment_ratio is not None:
        notes.append(f"The far beam, on the left, carries {joint.load.moment_ratio:.3g} times that moment.")
    return Sketch([sheet, view], notes)
