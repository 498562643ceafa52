"""The structured mid-surface mesh of a planar joint of tubes.

It changes smoothly with the geometry, and solves faster than the general mesher's bricks.
"""

import numpy as np

from shelljoint.meshing.grids import chained, joined, line, spaced
from shelljoint.meshing.hollow import round_feet, square_feet
from shelljoint.meshing.hollow.axes import Axis, Foot
from shelljoint.meshing.hollow.chord_sheet import ChordSheet, Fineness
from shelljoint.meshing.hollow.placing import HALF_TURN, end_axis, feet_of, with_far_brace
from shelljoint.meshing.hollow.rig_plates import shell_plate
from shelljoint.meshing.sheets import SheetMesh
from shelljoint.meshing.transfinite import Patch, filled
from shelljoint.model.fe import Floats
from shelljoint.model.fe.node_sets import TubeSet
from shelljoint.model.planar.description import HollowJoint


def has_a_pattern(joint: HollowJoint, axes: dict[str, Axis]) -> bool:
    """Tell whether each brace stands on the chord alone, and all are rectangular or have room for rings round them."""
    chord, braces = axes["chord"], [axes[name] for name in joint.braces]
    have_rings = [brace.is_round and round_feet.has_room(chord, brace) for brace in braces]
    return not joint.overlap and (all(have_rings) or not any(brace.is_round for brace in braces))


def mesh_surfaces(joint: HollowJoint, axes: dict[str, Axis], fineness: Fineness, *, is_half: bool) -> SheetMesh:
    """Return the groups TUBE near the joint, TUBE/far beyond it, TUBE/BRACE under a weld, and plate_END."""
    feet = feet_of(joint, axes)
    shear = joint.brace1.cos / joint.brace1.sin if joint.layout == "X" else None
    sheet = ChordSheet(axes["chord"], fineness, shear, joint.chord.yield_length)
    lay_out = round_feet.lay_out if axes["brace1"].is_round else square_feet.lay_out
    lay_out(sheet, feet)
    patches = dict(sheet.groups)
    rims = dict.fromkeys(("chord_left", "chord_right"), sheet.whole_hoop)
    for name, foot in feet.items():
        own, rims[name] = _brace(name, foot, sheet.arcs[name], fineness)
        patches |= own

    def in_space(group: str, cells: Floats) -> Floats:
        tube = group.split("/")[0]
        return sheet.in_space(cells) if tube == "chord" else axes[tube].points(cells[..., 0], cells[..., 1])

    groups = {group: in_space(group, cells) for group, cells in filled(patches).items()}
    if joint.layout == "X":
        groups = _with_far_half(groups)
    for end, held in joint.ends.items():
        if held.plate:
            groups[f"plate_{end}"] = shell_plate(end_axis(end, axes), rims[end], held.plate.width)
    mesh = joined(groups if is_half else _with_other_side(groups))
    tubes = with_far_brace(joint, axes)
    for group in mesh.groups:
        tube, end = tubes.get(group.split("/")[0]), group.removeprefix("plate_")
        mesh.orient(group, tube.radial(mesh.nodes) if tube else axes.get(end, axes["chord"]).direction)
    return mesh


def _with_far_half(groups: dict[str, Floats]) -> dict[str, Floats]:
    """Return a whole X joint from its upper half."""
    whole = dict(groups)
    for name, cells in groups.items():
        far = name.replace("brace1", TubeSet.FAR_BRACE)
        whole[far] = np.vstack([cells, HALF_TURN * cells]) if far == name else HALF_TURN * cells
    return whole


def _with_other_side(groups: dict[str, Floats]) -> dict[str, Floats]:
    return {name: np.vstack([cells, cells * [1, 1, -1]]) for name, cells in groups.items()}


def _brace(name: str, foot: Foot, arcs: list[Floats], fineness: Fineness) -> tuple[dict[str, list[Patch]], Floats]:
    """Return a brace's patches in (along, around), and the stations around its end."""
    brace, around = foot.brace, chained(arcs)
    rim = chained(np.linspace(arc[0], arc[-1], len(arc)) for arc in arcs) if brace.is_round else around

    def toe(around: Floats) -> Floats:
        return foot.along(around) + foot.weld_widths(around)[1]

    shortest = brace.length - float(toe(foot.samples(37)).max())

    def ring(distance: float) -> Floats:
        """Return a ring of stations: the foot at -1, the weld's toe at 0, and the brace's square end at `shortest`."""
        share = max(distance, 0) / shortest
        places = around + share * (rim - around)
        in_weld = min(distance, 0) * foot.weld_widths(places)[1]
        return line(toe(places) + in_weld + (brace.length - toe(places)) * share, places)

    def between(distances: Floats) -> Patch:
        shares = (distances - distances[0]) / (distances[-1] - distances[0])
        return Patch.ruled(ring(distances[0]), ring(distances[-1]), shares)

    stretches = fineness.stretches(shortest, brace.first_row, 2 if brace.is_round else 3)
    rows = [(f"/{name}", spaced(-1, 0, fineness.weld_rows)), *stretches]
    return {name + suffix: [between(distances)] for suffix, distances in rows}, rim
