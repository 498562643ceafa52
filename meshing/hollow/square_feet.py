"""The chord under rectangular braces: a rectangular grid, with a collar from each rounded foot to its weld's toe."""

from dataclasses import dataclass

import numpy as np

from shelljoint.meshing.grids import apart, chained, graded, growing, line, with_middles
from shelljoint.meshing.hollow.axes import Foot
from shelljoint.meshing.hollow.chord_sheet import ChordSheet
from shelljoint.meshing.sheets import divisions, stations
from shelljoint.meshing.transfinite import Patch
from shelljoint.model.fe import Floats

_WELD_SHARE = 0.4  # of the gap, which each collar may take


@dataclass
class _Collar:
    """The outline of the collar round one foot, and where the foot's straight sides end."""

    foot: Foot
    left: float
    right: float
    top: float
    side: float  # around the chord, to the foot's flank
    flank: tuple[float, float]  # x
    face: float  # around the chord, to the end of the brace's cross walls


def lay_out(sheet: ChordSheet, feet: dict[str, Foot]) -> None:
    chord, density = sheet.axis, sheet.fineness.density
    collars = {name: _collar(sheet, foot) for name, foot in feet.items()}
    first, *others = collars.values()
    hinge = max(chord.thickness, chord.half_width / 14)
    for second in others:
        _share_the_gap(sheet, first, second)
    tops = apart([max(collar.top for collar in collars.values())], [c.top for c in collars.values()], hinge / 2)
    sheet.hoop = sheet.hoop_of_rectangle(0.0, tops, [collar.face for collar in collars.values()])
    for name, collar in collars.items():
        collar.top = min(top for top in tops if top >= collar.top)
        sheet.arcs[name] = [_fill(sheet, name, collar, hinge / density)]
    for second in others:
        size = growing([(first.right, hinge / density), (second.left, hinge / density)], 0.9 / density)
        sheet.add_plain(graded([first.right, second.left], size))
    last = [first, *others][-1]
    near_count = np.log(1 + 1.1 * chord.half_width / hinge) / np.log(2.1)  # to about half a width from the foot
    sheet.add_ends(first.left, last.right, hinge, near_count + 0.6)


def _collar(sheet: ChordSheet, foot: Foot) -> _Collar:
    brace, t0 = foot.brace, sheet.axis.thickness
    around = np.array([0, *brace.corners[0], brace.girth / 2, brace.corners[1][0], brace.girth])
    heel, face, flank_start, middle, flank_end, toe = sheet.foot(foot, around)
    widths = np.maximum(foot.weld_widths(around)[0], t0 / 2)
    left = heel[0] - widths[0]
    right = toe[0] + widths[-1]
    top = middle[1] + widths[3]
    x = sheet.foot(foot, foot.samples())[:, 0]  # an inclined foot shifts as it runs down the chord's corner
    left, right = min(left, x.min() - t0 / 2), max(right, x.max() + t0 / 2)
    if sheet.shear is not None:  # the other half of an X joint must match
        left, right = -max(-left, right), max(-left, right)
    tangents = [place for place in sheet.axis.corners[0] if abs(place - top) < 0.45 * t0 and place > middle[1] + t0 / 4]
    return _Collar(foot, left, right, min(tangents, default=top), middle[1], (flank_start[0], flank_end[0]), face[1])


def _share_the_gap(sheet: ChordSheet, first: _Collar, second: _Collar) -> None:
    toe = sheet.foot(first.foot, first.foot.samples())[:, 0].max()
    heel = sheet.foot(second.foot, second.foot.samples())[:, 0].min()
    first.right = min(first.right, toe + _WELD_SHARE * (heel - toe))
    second.left = max(second.left, heel - _WELD_SHARE * (heel - toe))


def _fill(sheet: ChordSheet, name: str, collar: _Collar, hinge: float) -> Floats:
    """Fill the chord between a collar's ends, and return the foot's stations around the brace."""
    brace, fineness = collar.foot.brace, sheet.fineness
    size = growing([(x, 1.6 * hinge) for x in collar.flank], 1.0 / fineness.density)
    in_corner = divisions(1.2 * fineness.density)
    left = np.linspace(collar.left, collar.flank[0], 2 * in_corner + 1)
    right = np.linspace(collar.flank[1], collar.right, 2 * in_corner + 1)
    flank = graded(collar.flank, size)
    along = chained([left, flank, right])
    sheet.add_plain(along, below=collar.top)

    end = sheet.hoop[sheet.hoop <= collar.top + 1e-9]
    inner_corners = end[2:-1:2]
    face = inner_corners[np.abs(inner_corners - collar.face).argmin()]
    start, stop = brace.corners[0]
    girth = brace.girth
    middle = (start + stop) / 2
    on_end = with_middles(np.interp(end[::2], [0, face, collar.top], [0, start, middle]))
    on_flank = np.interp(
        along[::2], [collar.left, *collar.flank, collar.right], [middle, stop, girth - stop, girth - middle]
    )
    around = chained([on_end, with_middles(on_flank), girth - on_end[::-1]])
    foot = sheet.foot(collar.foot, around)
    outline = chained([line(collar.left, end), line(along, collar.top), line(collar.right, end[::-1])])
    sheet.add(Patch.ruled(foot, outline, stations(fineness.weld_rows)), f"/{name}")
    _plug(sheet, collar, foot, int((end <= face).sum()), (flank - flank[0]) / (flank[-1] - flank[0]))
    return around


def _plug(sheet: ChordSheet, collar: _Collar, foot: Floats, on_face: int, shares: Floats) -> None:
    """Fill the chord inside a foot: a core between the centres of its corners, and a fan at each of them."""
    hoop = foot[:on_face, 1] * min(1, (collar.side - sheet.axis.thickness / 2) / foot[on_face - 1, 1])
    left, right = (line(x, hoop) for x in collar.flank)
    in_fan = (len(foot) - 2 * on_face - len(shares)) // 2
    flank = left[-1] + np.outer(shares, right[-1] - left[-1])
    core = np.vstack([left, np.tile(left[-1], (in_fan, 1)), flank, np.tile(right[-1], (in_fan, 1)), right[::-1]])
    sheet.add(Patch.ruled(foot, core, stations(max(2, divisions(1.7 * sheet.fineness.density)), 1.5)))
    sheet.add(Patch.ruled(left, right, shares))
