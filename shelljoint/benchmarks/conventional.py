"""The deck that a careful engineer would write for the YT joint without tuning it for speed."""

from dataclasses import replace

from shelljoint.meshing.hollow import rig_joint
from shelljoint.model.fe import FEModel, Restraint, Step
from shelljoint.model.fe.node_sets import TubeSet
from shelljoint.model.kinds.rig_joint import TubularJoint

_INCREMENTS = 50
_REFINEMENT = 1.5  # gives the full model about 1,700 shells


def conventional_model(joint: TubularJoint) -> tuple[TubularJoint, FEModel]:
    """Return the full joint with a layered chord, in equal increments that are all written out."""
    assert joint.load.displacement
    mesh = joint.mesh.model_copy(update={"quality": "standard", "refinement": _REFINEMENT})
    full = joint.model_copy(update={"symmetry": "full", "mesh": mesh})
    model = rig_joint.build(full)
    push = Restraint(model.sets[TubeSet.PUSHED], 0, -joint.load.displacement)
    return full, replace(
        model,
        blocks=[replace(block, layers=2 if block.part == "chord" else 1) for block in model.blocks],
        steps=[Step("nonlinear", [push], first_increment=1 / _INCREMENTS, largest_increment=1 / _INCREMENTS)],
    )
