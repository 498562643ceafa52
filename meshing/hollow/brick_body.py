"""A planar joint of tubes in the general mesher's bricks, with the same lengths and node sets as its shell model."""

from dataclasses import replace

import numpy as np

from shelljoint.meshing.assembly.body import JointMesh, mesh_joint
from shelljoint.meshing.assembly.bricks import MIDDLE
from shelljoint.meshing.hollow.axes import Axis
from shelljoint.meshing.hollow.placing import end_axis, true_axes, with_far_brace
from shelljoint.meshing.hollow.rig_plates import add_brick_plate
from shelljoint.meshing.links import split_collapsed
from shelljoint.meshing.steel import steel_of
from shelljoint.meshing.ties import tie
from shelljoint.model.assembly.joint import Assembly
from shelljoint.model.assembly.layout import Layout
from shelljoint.model.assembly.templates import tubes_as_tables
from shelljoint.model.fe import FEModel
from shelljoint.model.fe.node_sets import TubeSet
from shelljoint.model.options.solvable import MeshOptions
from shelljoint.model.planar.chord_forces import feet_span
from shelljoint.model.planar.description import HollowJoint

_ENDS = {"chord.start": "chord_left", "chord.end": "chord_right"}
_UNDERSIDE_POINTS = 33
_NEAR_A_ROUND_FOOT, _NEAR_A_SQUARE_FOOT = 3.1, 7.5  # first rows of a brace, in which its edge bending dies out


def brick_body(joint: HollowJoint, options: MeshOptions, *, is_half: bool) -> tuple[FEModel, set[int]]:
    """Return the model, and which of its blocks lie beyond the joint."""
    assembly = Assembly.model_validate(tubes_as_tables(joint))
    tubes = with_far_brace(joint, true_axes(joint))
    layout = _with_own_lengths(assembly.layout, joint, tubes)
    mesh = mesh_joint(assembly, options, mirrors=[2] if is_half else [], patches=[], layout=layout)
    model = mesh.model
    far_blocks = {index for index, block in enumerate(model.blocks) if not block.steel.plastic}
    for block in (model.blocks[index] for index in far_blocks):  # the caller says which of them stay elastic
        block.steel = steel_of(assembly.steel_of(block.part))
    _add_sets(mesh, joint, tubes)
    for end in dict.fromkeys((*joint.ends, *(name for name in tubes if name != "chord"))):
        _prepare_end(model, joint, end, end_axis(end, tubes))
    return model, far_blocks


def _with_own_lengths(layout: Layout, joint: HollowJoint, tubes: dict[str, Axis]) -> Layout:
    ends = {}
    for name, end in layout.ends.items():
        tube = end_axis(_ENDS.get(name, name), tubes)
        if end.member == "chord":
            near = joint.chord.yield_length if tube.length > end.root + 1.1 * joint.chord.yield_length else tube.length
        else:
            near = tube.first_row * (_NEAR_A_ROUND_FOOT if tube.is_round else _NEAR_A_SQUARE_FOOT)
        ends[name] = replace(end, length=tube.length, yielding=end.root + near)
    return layout.with_ends(ends)


def _add_sets(mesh: JointMesh, joint: HollowJoint, tubes: dict[str, Axis]) -> None:
    model, chord = mesh.model, joint.chord
    for name in (name for name in tubes if name != "chord"):
        (wall,) = mesh.walls[name].values()
        model.sets[TubeSet.foot(name)] = np.unique(wall.numbers[wall.welded, MIDDLE])
    (left, right), (start, end) = feet_span(joint), chord.span
    stations = np.linspace(max(left - chord.h, start), min(right + chord.h, end), _UNDERSIDE_POINTS)
    model.sets[TubeSet.UNDERSIDE] = np.array([model.add_node([x, -chord.radius, 0.0]) for x in stations])
    tie(model, model.sets[TubeSet.UNDERSIDE], mesh.bricks_of("chord"))


def _prepare_end(model: FEModel, joint: HollowJoint, end: str, tube: Axis) -> None:
    """Let equations eliminate the nodes of an end that is held or loaded, and add its plate if it has one."""
    part = "chord" if end in _ENDS.values() else end
    split_collapsed(model, tube.at_its_end(model, part))
    if end in joint.ends and (plate := joint.ends[end].plate):
        steel = steel_of(joint.members[part].steel, plastic=False)
        add_brick_plate(model, f"{end}_plate", tube, tube.at_its_end(model, part), plate, steel)
