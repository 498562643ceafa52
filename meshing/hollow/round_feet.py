"""The chord under round braces: rings of elements from each foot out to its box, narrowest at the yield lines."""

import numpy as np

from shelljoint.meshing.grids import chained, line, spaced
from shelljoint.meshing.hollow.axes import Axis, Foot
from shelljoint.meshing.hollow.chord_sheet import ChordSheet
from shelljoint.meshing.sheets import divisions, stations
from shelljoint.meshing.transfinite import Patch
from shelljoint.model.fe import Floats

_MARGIN = 0.6  # of the chord's half width, from a foot to the ends of its box
_WELD_SHARE = 0.4  # of the way to the box's side that the first ring may take, so that no sliver is left
_ON_A_FLAT = 1.5  # times as many elements on a flat face, whose fan of yield lines reaches the box


def has_room(chord: Axis, brace: Axis) -> bool:
    """Tell whether a foot's rings keep clear of the chord's corners."""
    return chord.is_round or brace.half_width + 0.6 * chord.thickness < chord.flat_width


def lay_out(sheet: ChordSheet, feet: dict[str, Foot]) -> None:
    chord, density = sheet.axis, sheet.fineness.density
    margin = _MARGIN * chord.half_width
    more = 1 if chord.is_round else _ON_A_FLAT
    n_end, n_flank = (divisions(count * density * more) for count in (3, 4.4))
    top = _box_top(sheet, feet, margin)
    end = spaced(0, top, n_end, 2.5 if chord.is_round else 1.0)
    sheet.hoop = chained([end, _below_boxes(sheet, top, feet)])

    toes = [sheet.foot(foot, foot.samples(2))[:, 0] for foot in feet.values()]
    boxes = [[left - margin, right + margin] for left, right in toes]
    if len(boxes) == 2 and boxes[1][0] - boxes[0][1] < margin / 2:
        boxes[0][1] = boxes[1][0] = (toes[0][1] + toes[1][0]) / 2
    for (name, foot), (left, right) in zip(feet.items(), boxes, strict=True):
        flank = spaced(left, right, n_flank)
        sheet.add_plain(flank, below=top)
        sides = [line(left, end), line(flank, top), line(right, end[::-1])]
        sheet.arcs[name] = _fill_box(sheet, name, foot, sides, divisions(3 * density * more))
    if len(boxes) == 2 and (between := boxes[1][0] - boxes[0][1]):
        sheet.add_plain(spaced(boxes[0][1], boxes[1][0], divisions(between / chord.half_width * 2 * density)))
    sheet.add_ends(boxes[0][0], boxes[-1][1], margin / more)


def _box_top(sheet: ChordSheet, feet: dict[str, Foot], margin: float) -> float:
    if not sheet.axis.is_round:
        return sheet.axis.flat_width
    top = max(sheet.foot(foot, foot.samples(3))[1, 1] for foot in feet.values()) + 0.8 * margin
    return float(top) if top < sheet.bottom - margin / 4 else sheet.bottom


def _below_boxes(sheet: ChordSheet, top: float, feet: dict[str, Foot]) -> Floats:
    if not sheet.axis.is_round:
        return sheet.hoop_of_rectangle(top, [], [])
    if top == sheet.bottom:
        return np.array([top])
    # `count` is the number of elements round the chord, from the boxes to its underside. Under two braces with no
    # fillet welds, the lower half of the chord bends least, and the smaller number is within 2 % of a fine mesh.
    # Fillet welds, or a single brace, bend the lower half more, so it needs more elements.
    is_bare_pair = len(feet) == 2 and not any(foot.brace.weld for foot in feet.values())
    count = (3.6 if is_bare_pair else 5.2) * sheet.fineness.density
    if sheet.shear is not None:
        return spaced(top, sheet.bottom, divisions(count * (sheet.bottom - top) / (1.6 * sheet.axis.radius) + 0.3))
    # Fewer than three elements would lock, and make the chord too stiff.
    return spaced(top, sheet.bottom, max(3, divisions(count)), 1.5)


def _fill_box(sheet: ChordSheet, name: str, foot: Foot, sides: list[Floats], rings: int) -> list[Floats]:
    """Fill a box, given its left, top and right sides, and return the foot's stations that face each of them."""
    # The foot is cut where it faces the box's corners, which keeps the rings convex for any brace.
    around = foot.samples(721)
    x, hoop = sheet.foot(foot, around).T
    facing = np.array([around[np.argmax(hoop - x)], around[np.argmax(hoop + x)]]) / foot.brace.radius
    angles = np.clip(facing, [0.5, 1.9], [1.24, 2.64])  # radians from the crown
    cuts = [0.0, *(angles * foot.brace.radius), foot.brace.girth]
    arcs = [_even_stations(foot, cuts[i], cuts[i + 1], len(side) // 2) for i, side in enumerate(sides)]
    for arc, side in zip(arcs, sides, strict=True):
        toe = _toe(sheet, foot, arc, sides[1])
        sheet.add(Patch.ruled(sheet.foot(foot, arc), toe, stations(sheet.fineness.weld_rows)), f"/{name}")
        distances = np.linalg.norm(sheet.in_space(side) - sheet.in_space(toe), axis=1)
        growths = np.clip(4 / 3 * distances / sheet.axis.thickness - 1, 1, 4)
        sheet.add(Patch.ruled(toe, side, stations(rings, growths[0]), stations(rings, growths[-1])))
    _plug(sheet, [sheet.foot(foot, arc) for arc in arcs])
    return arcs


def _even_stations(foot: Foot, start: float, end: float, count: int) -> Floats:
    """Return the stations around the brace of one arc of its foot, whose elements are equally long."""
    around = np.linspace(start, end, 200)
    length = np.append(0, np.linalg.norm(np.diff(foot.points(around), axis=0), axis=1).cumsum())
    even = np.interp(stations(count) * length[-1], length, around)
    # A mid-side node must be near the middle both along the foot and round the brace.
    even[1::2] = even[1::2] / 2 + (even[:-1:2] + even[2::2]) / 4
    return even


def _toe(sheet: ChordSheet, foot: Foot, around: Floats, box_top: Floats) -> Floats:
    """Return the weld's toe: the foot, offset along its normal and kept inside its box."""

    def past_the_crowns(around: Floats) -> Floats:
        girth = foot.brace.girth
        inside = girth - np.abs(girth - np.abs(around))
        return sheet.foot(foot, inside) * line(1.0, np.where(np.isclose(inside, around), 1.0, -1.0))

    step = 0.15 * foot.brace.radius
    (left, top), (right, _) = box_top[0], box_top[-1]
    x, hoop = sheet.foot(foot, around).T
    dx, dhoop = (past_the_crowns(around + step) - past_the_crowns(around - step)).T
    normal = np.array([-dhoop, dx]) / np.hypot(dx, dhoop)
    width = foot.weld_widths(around)[0]
    nearness = np.max([-normal[0] / (x - left), normal[0] / (right - x), normal[1] / (top - hoop)], axis=0)
    width /= (1 + (width * nearness / _WELD_SHARE) ** 6) ** (1 / 6)  # a smooth minimum
    return line(x + width * normal[0], hoop + width * normal[1])


def _plug(sheet: ChordSheet, arcs: list[Floats]) -> None:
    """Fill the chord's wall inside a foot with a core and the rings round it."""
    feet = np.array([*(arc[0] for arc in arcs), arcs[-1][-1]])
    core = feet + 0.4 * ((feet[0] + feet[-1]) / 2 - feet)
    sides = [np.linspace(core[i], core[i + 1], len(arc)) for i, arc in enumerate(arcs)]
    is_flat = not sheet.axis.is_round
    rings = stations(divisions((2.4 if is_flat else 1.4) * sheet.fineness.density), 3 if is_flat else 2)
    for arc, side in zip(arcs, sides, strict=True):
        sheet.add(Patch.ruled(arc, side, rings))
    sheet.add(Patch.ruled(sides[0], sides[2][::-1], stations(len(sides[1]) // 2)))
