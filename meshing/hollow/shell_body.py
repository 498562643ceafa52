"""A planar joint of tubes in structured shells, whose walls are strengthened where the fillets lie."""

from dataclasses import replace

import numpy as np

from shelljoint.meshing.drives import DENSITY
from shelljoint.meshing.hollow.axes import Axis
from shelljoint.meshing.hollow.chord_sheet import Fineness
from shelljoint.meshing.hollow.placing import HALF_TURN, axes_of, feet_of, with_far_brace
from shelljoint.meshing.hollow.shell_surfaces import has_a_pattern, mesh_surfaces
from shelljoint.meshing.quality import check_mesh
from shelljoint.meshing.sheets import SheetMesh
from shelljoint.meshing.steel import steel_of
from shelljoint.model.errors import AnalysisError, InputError
from shelljoint.model.fe import Block, FEModel, Floats, Ints, Shape
from shelljoint.model.fe.node_sets import TubeSet
from shelljoint.model.fe.shapes import face_functions, gauss_points, node_normals
from shelljoint.model.options.solvable import MeshOptions
from shelljoint.model.planar.description import HollowJoint

_SLENDER = 50  # d0/t0, up to which the standard mesh is within 3 % of the fine one
_WARPED = np.cos(np.radians(15))  # between a shell's normal and its tube's; from 20° CalculiX makes a stiff knot


def shell_body(joint: HollowJoint, options: MeshOptions, *, is_half: bool) -> tuple[FEModel, set[int]] | None:
    """Return the model, and which of its blocks lie beyond the joint. None if no pattern gives sound elements."""
    axes = axes_of(joint)
    if not has_a_pattern(joint, axes):
        return None
    density = DENSITY[options.quality] * options.refinement
    try:
        mesh = mesh_surfaces(joint, axes, Fineness(density * _slenderness(joint)), is_half=is_half)
    except InputError:  # too many elements, so the case's own mesh is a fine one already
        mesh = mesh_surfaces(joint, axes, Fineness(density), is_half=is_half)
    model = FEModel(mesh.nodes, [], mirrors=[2] if is_half else [])
    far_blocks = _add_tubes(model, joint, axes, mesh)
    for end, held in joint.ends.items():
        for shape, cells in mesh.groups.get(f"plate_{end}", {}).items():
            assert held.plate
            steel = steel_of(joint.members.get(end, joint.chord).steel, plastic=False)
            model.blocks.append(Block(f"{end}_plate", shape, cells, steel, held.plate.thickness))
    _add_sets(model, joint, with_far_brace(joint, axes))
    return (model, far_blocks) if _is_sound(model, with_far_brace(joint, axes)) else None


def _slenderness(joint: HollowJoint) -> float:
    """Return how many times more divisions a thin circular chord needs, since it bends in a narrower band."""
    return float(np.clip(joint.chord.b / joint.chord.thickness / _SLENDER, 1, 2)) if joint.chord.circular else 1.0


def _add_tubes(model: FEModel, joint: HollowJoint, axes: dict[str, Axis], mesh: SheetMesh) -> set[int]:
    far_blocks = set()
    for name, axis in with_far_brace(joint, axes).items():
        steel = steel_of(joint.members.get(name, joint.brace1).steel)
        for shape, cells in _cells(mesh, name, is_far=False).items():
            factors = _weld_factors(joint, axes, name, mesh, shape, cells)
            for factor in np.unique(factors).tolist():
                # A flat chord face acts in bending, so its stiffness grows with the cube of its depth.
                # The section factor gives one power of that, and the modulus the other two.
                is_a_flat_face = name == "chord" and not axis.is_round
                own = replace(steel, E=steel.E * factor**2) if is_a_flat_face else steel
                model.blocks.append(
                    Block(name, shape, cells[factors == factor], own, axis.thickness, 2, section_factor=factor)
                )
        # Far from the joint a brace yields as a membrane, and needs no layers. A chord's walls still bend there.
        for shape, cells in _cells(mesh, name, is_far=True).items():
            far_blocks.add(len(model.blocks))
            model.blocks.append(Block(name, shape, cells, steel, axis.thickness, 2 if name == "chord" else 1))
    return far_blocks


def _cells(mesh: SheetMesh, part: str, *, is_far: bool) -> dict[Shape, Ints]:
    groups = [g for name, g in mesh.groups.items() if name.split("/")[0] == part and name.endswith("/far") == is_far]
    shapes = dict.fromkeys(shape for group in groups for shape in group)
    return {shape: np.vstack([group[shape] for group in groups if shape in group]) for shape in shapes}


def _add_sets(model: FEModel, joint: HollowJoint, tubes: dict[str, Axis]) -> None:
    chord = model.part_nodes("chord")
    for name in (name for name in tubes if name != "chord"):
        model.sets[TubeSet.foot(name)] = np.intersect1d(chord, model.part_nodes(name))
    x, y, z = model.nodes[chord].T
    is_under = (z == 0) & (np.abs(y + joint.chord.radius) < 1e-4 + joint.chord.thickness / 5)
    model.sets[TubeSet.UNDERSIDE] = chord[is_under][np.argsort(x[is_under])]


def _is_sound(model: FEModel, tubes: dict[str, Axis]) -> bool:
    """Tell whether no element is folded, badly distorted, or so long and skewed that it twists away from its tube."""
    try:
        check_mesh(model)
    except AnalysisError:
        return False
    for block in (block for block in model.blocks if block.part in tubes):
        corners, tube = model.nodes[block.nodes], tubes[block.part]
        cosines = (node_normals(block.shape, corners) * tube.radial(corners) / tube.radius).sum(axis=2)
        if cosines.min() < _WARPED:
            return False
    return not model.warnings


def _weld_factors(
    joint: HollowJoint, axes: dict[str, Axis], name: str, mesh: SheetMesh, shape: Shape, cells: Ints
) -> Floats:
    """Return how much a fillet adds to each element's section: it is a haunch with a mean depth of half its leg.

    The steel is scaled, not the thickness, because CalculiX ties a step in thickness with a knot that diverges.
    """
    tube = axes.get(name, axes["brace1"])
    if name != "chord":  # its rows end at the weld's toe
        is_welded = np.isin(cells[:, -2:], mesh.group_nodes(f"{name}/{name}")).all(axis=1)
        return np.round(1 + is_welded * tube.weld / 2 / tube.thickness, 2)
    points, weights = gauss_points(shape, 4)
    samples = (face_functions(shape, points) @ mesh.nodes[cells]).reshape(-1, 3)
    if joint.layout == "X":
        samples = np.where(samples[:, 1:2] < 0, HALF_TURN * samples, samples)
    depths = np.max([foot.covers(samples) * foot.brace.weld / 2 for foot in feet_of(joint, axes).values()], axis=0)
    mean_depths = depths.reshape(len(cells), -1) @ weights / weights.sum()
    return np.round(1 + mean_depths / tube.thickness, 2)
