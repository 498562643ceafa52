"""The names that `shelljoint.meshing.tubular_surfaces` had in release 0.1."""

from shelljoint.meshing.drives import DENSITY
from shelljoint.meshing.hollow.axes import WIDEST_BRACE, Axis, Foot
from shelljoint.meshing.hollow.chord_sheet import Fineness
from shelljoint.meshing.hollow.placing import axes_of
from shelljoint.meshing.hollow.shell_surfaces import mesh_surfaces
from shelljoint.meshing.sheets import SheetMesh
from shelljoint.model.fe import Floats
from shelljoint.model.kinds.rig_joint import TubularJoint

__all__ = ["WIDEST_BRACE", "Axis", "Factors", "joint_axes", "mesh_joint", "weld_cover", "weld_widths"]

Factors = tuple[float, float, float]  # on the divisions round a foot and outwards from it, and on the gap's grading


def joint_axes(joint: TubularJoint) -> dict[str, Axis]:
    return axes_of(joint.description)


def mesh_joint(joint: TubularJoint, axes: dict[str, Axis], factors: Factors = (1, 1, 1)) -> SheetMesh:
    """The larger of the first two factors refines the whole mesh."""
    fineness = Fineness(DENSITY[joint.mesh.quality] * joint.mesh.refinement * max(factors[:2]))
    return mesh_surfaces(joint.description, axes, fineness, is_half=joint.symmetry == "half")


def weld_widths(brace: Axis, chord: Axis, phi: Floats) -> tuple[Floats, Floats]:
    return Foot(brace, chord).weld_widths(brace.radius * phi)


def weld_cover(brace: Axis, chord: Axis, points: Floats) -> Floats:
    return Foot(brace, chord).covers(points)
