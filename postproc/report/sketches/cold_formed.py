"""Drawings of the stub and the laced column."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from shelljoint.model.kinds.laced_column import DIRECTIONS, Direction, LacedColumn
from shelljoint.model.kinds.stub import Channel, Stub
from shelljoint.model.sections.channel_walls import Arrangement, walls_of
from shelljoint.model.sections.open_section import OpenSection, whole_section
from shelljoint.model.sections.overall_buckling import widest_pitch
from shelljoint.postproc.report.labels import number
from shelljoint.postproc.report.sketches import symbols
from shelljoint.postproc.report.sketches.sheet import (
    ACTION,
    BOLT,
    DOWN,
    INK,
    LEFT,
    RIGHT,
    SUPPORT,
    UP,
    Sheet,
    Sketch,
    mm,
)

_ENDS = {
    "welded": "welded to a rigid plate",
    "platens": "bears on a platen",
    "pinned": "pinned",
    "hinged": "a rigid plate on a hinge",
}
_MOST_SCREW_DIMENSIONS = 8
_MOST_SLENDER = 8  # a longer member is drawn wider than it is
_PANELS_IN_DETAIL = 2
_WALL = "#14508c"


def _corners(channel: Channel, arrangement: Arrangement) -> tuple[complex, complex]:
    points = np.array([point for wall in walls_of(channel, arrangement) for point in wall[:2]])
    return complex(*points.min(axis=0)), complex(*points.max(axis=0))


def _section(title: str, channel: Channel, arrangement: Arrangement, room: float) -> Sheet:
    """The first channel has the dimensions, which are outside ones."""
    (low, high), t = _corners(channel, arrangement), channel.thickness
    sheet = Sheet(title, ((high - low).real, (high - low).imag), (room, room))
    for wall in walls_of(channel, arrangement):
        sheet.line([complex(*wall.start), complex(*wall.end)], _WALL, max(sheet.scale, 1.6 / t) * wall.thickness)
    heel, (first, second) = -t / 2 * (1 + 1j), channel.flanges
    top = heel + 1j * channel.web
    sheet.dimension(heel, top, 12 - low.real * sheet.scale)
    sheet.dimension(top, top + second, 10)
    if first != second:
        sheet.dimension(heel, heel + first, low.imag * sheet.scale - 10)
    sheet.dimension(top + second, top + second - 1j * channel.lip, 10)
    return sheet


def _channel_note(name: str, channel: Channel, case: Stub | LacedColumn) -> str:
    flanges = "/".join(dict.fromkeys(map(mm, channel.flanges)))
    sizes = " × ".join([mm(channel.web), flanges, *[mm(channel.lip)] * bool(channel.lip), mm(channel.thickness)])
    bends = f"inside radius {mm(channel.radius)}" if channel.radius else "sharp corners"
    return f"{name}: channel {sizes}, {bends}, {symbols.fy(case.materials[channel.material])}."


def stub(case: Stub) -> Sketch:
    channel, L, (low, high) = case.channel, case.length, _corners(case.channel, case.arrangement)
    # The elevation looks square at the touching walls.
    is_web_seen = case.arrangement != "flange-to-web"
    width = (high - low).imag if is_web_seen else (high - low).real
    touching = width if is_web_seen else channel.midline[1]
    widening = max(L / _MOST_SLENDER / width, 1)
    width, touching = widening * width, widening * touching
    sheet, top = (
        Sheet("Elevation" if widening == 1 else "Elevation, widened", (width, L), (170, 210)),
        complex(width / 2, L),
    )
    sheet.box(0j, complex(width, L))
    sheet.line([touching, complex(touching, L)], INK, 0.6, "4 3")
    rows = [touching * (row + 0.5) / case.screws.rows for row in range(case.screws.rows)]
    for screw in (complex(x, z) for x in rows for z in case.screw_positions):
        sheet.disc(screw, max(case.screws.diameter / 2, 2 / sheet.scale), BOLT)
    if 0 < len(case.screw_positions) <= _MOST_SCREW_DIMENSIONS and widening == 1:
        for below, above in pairwise([0, *sorted(case.screw_positions), L]):
            sheet.dimension(1j * below, 1j * above, 18)
    sheet.dimension(width, complex(width, L), -22)
    if case.ends.type == "hinged":
        for end in (0j, 1j * L):
            sheet.line([end - width / 4, end + 1.25 * width], INK, 2.5)
    if case.ends.can_turn:
        symbols.pin(sheet, width / 2, DOWN)
        symbols.pin(sheet, top, RIGHT, rolls=True)
    else:
        symbols.clamp(sheet, width / 2, DOWN, width)
        symbols.clamp(sheet, top, UP, width)
    sheet.label(width / 2, _ENDS[case.ends.type], 22 * DOWN, SUPPORT)
    sheet.label(symbols.force(sheet, top, UP, pulls=False, clear=7), "compression", 2 * UP, ACTION)

    notes = [_channel_note("One" if case.arrangement == "single" else f"Two, {case.arrangement}", channel, case)]
    if case.is_screwed:
        count = len(case.screw_positions) * case.screws.rows
        notes.append(f"Screws: {count} of Ø {mm(case.screws.diameter)}." if count else "No screws.")
        if count and case.is_long:
            notes[-1] += f" The widest pitch is {mm(widest_pitch(case))}."
    elif case.composite:
        notes.append("The touching walls act as one plate.")
    notes += _end_notes(case)
    if any(case.ends.tilt) or case.ends.twist:
        notes.append(
            "The top tilts {:g}° about x and {:g}° about y, and twists {:g}°.".format(*case.ends.tilt, case.ends.twist)
        )
    section = _section("Section", channel, case.arrangement, 190)
    if case.ends.type == "hinged" or case.imperfection.bow:
        _weak_axis(section, case, abs(high - low) / 2)
    return Sketch([sheet, section], [*notes, *_shape_notes(case)])


def _weak_axis(sheet: Sheet, case: Stub, reach: float) -> None:
    """The section is drawn with its first web upright, which for two of the arrangements is a quarter turn."""
    drawn = OpenSection.of_walls(walls_of(case.channel, case.arrangement))
    turn = 1 if case.arrangement == "flange-to-web" else 1j
    centre, along = complex(*drawn.centroid), turn * complex(*whole_section(case).principal_directions[1])
    ends = sorted((centre - reach * along, centre + reach * along), key=lambda end: end.imag)
    sheet.line(ends, SUPPORT, 1, "8 3 2 3")
    sheet.label(ends[0], "weak axis", 4 * DOWN, SUPPORT)


def _end_notes(case: Stub) -> Iterator[str]:
    bottom, top = (f"{number(spring / 1e6)} kN·m/rad" for spring in case.ends.springs)
    yield "Both ends are alike; the top moves down." if bottom == top else "The top moves down."
    if case.ends.type == "hinged":
        springs = f", against springs of {bottom}" + f" at the bottom and {top} at the top" * (bottom != top)
        yield f"The plates turn about the weak axis{springs if any(case.ends.springs) else ', freely'}."


def _shape_notes(case: Stub) -> Iterator[str]:
    wanted = case.imperfection
    if case.load.analysis == "buckling":
        return
    if wanted.bow or wanted.twist:
        yield f"Initial bow {mm(wanted.bow or 0)} and twist {wanted.twist or 0:.2g}°, in the {wanted.sense} sense."
    if measured := wanted.measured_points:
        yield f"Measured at {len(measured.z)} stations: {', '.join(measured.columns)}."


def _face(sheet: Sheet, case: LacedColumn, direction: Direction, panels: int, width: float) -> float:
    """Draw so many panels of a face, lying with its bottom on the left. Return where the last post is."""
    half = 0.5j * case.faces(direction).spacing
    posts = [case.ends.panel + index * case.panel(direction) for index in range(panels + 1)]
    is_whole = panels == case.panel_count(direction)
    for post in posts:
        sheet.line([post - half, post + half], _WALL, width / 2)
    for start, end in pairwise(posts):
        sheet.line([start - half, end + half], _WALL, width / 2)
    for side in (half, -half):
        sheet.line([side, side + (case.length if is_whole else posts[-1] + case.panel(direction) / 5)], _WALL, width)
    for plate, pin in ((0.0, -case.ends.bottom), (case.length, case.length + case.ends.top))[: 1 + is_whole]:
        sheet.line([plate - 1.1 * half, plate + 1.1 * half], INK, 1.5 * width)
        sheet.line([plate, pin], INK, width)
    return posts[-1]


def _face_detail(case: LacedColumn, direction: Direction) -> Sheet:
    extent = case.ends.panel + _PANELS_IN_DETAIL * max(map(case.panel, DIRECTIONS))
    sheet = Sheet(
        f"Foot of the {direction} faces", (extent, max(case.x_faces.spacing, case.y_faces.spacing)), (150, 90)
    )
    last, half = _face(sheet, case, direction, _PANELS_IN_DETAIL, 2.4), 0.5j * case.faces(direction).spacing
    sheet.disc(-case.ends.bottom, 2.5 / sheet.scale, edge=SUPPORT)
    sheet.dimension(last - half, last + half, -10 - case.panel(direction) / 5 * sheet.scale)
    for start, end in pairwise((0, case.ends.panel, case.ends.panel + case.panel(direction))):
        sheet.dimension(start + half, end + half, 10)
    return sheet


def laced_column(case: LacedColumn) -> Sketch:
    spacing, bottom, top = case.x_faces.spacing, -case.ends.bottom, case.length + case.ends.top
    sheet = Sheet("An x face, with the top on the right", (case.pin_length, spacing), (330, 90))
    _face(sheet, case, "x", case.panel_count("x"), 1.2)
    symbols.pin(sheet, bottom, LEFT)
    symbols.pin(sheet, top, DOWN, rolls=True)
    far = symbols.force(sheet, top, RIGHT, pulls=False)
    sheet.label(far, symbols.kN(case.load.compression) if case.load.compression else "P", 8 * UP, ACTION)
    sheet.dimension(0.5j * spacing, case.length + 0.5j * spacing, 14)
    sheet.dimension(bottom, top, -34 - spacing / 2 * sheet.scale, "between pins:")
    count = "one channel" if case.chord.arrangement == "single" else f"two channels, {case.chord.arrangement}"
    notes = [
        _channel_note(f"Four chords, each of {count}", case.channel, case),
        _channel_note("Lacing", case.lacing_channel, case),
        f"{case.panel_count('x')} panels in the x faces and {case.panel_count('y')} in the y faces.",
        *[f"Initial bow {mm(case.bow)}."] * (case.load.analysis == "collapse"),
    ]
    chord = _section("One chord", case.channel, case.chord.arrangement, 85)
    return Sketch([sheet, *(_face_detail(case, direction) for direction in DIRECTIONS), chord], notes)
