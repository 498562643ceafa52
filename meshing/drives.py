"""Proportional loading under displacement control, and the increments in which the displacement is applied."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import pairwise

import numpy as np

from shelljoint.meshing.links import collect, hold
from shelljoint.meshing.steel import elastic_copy
from shelljoint.model.fe import FEModel, Force, Restraint, Spring, Step, Term
from shelljoint.model.fe.node_sets import TubeSet
from shelljoint.model.options.solvable import MeshOptions
from shelljoint.model.params import Quality

DENSITY = {"draft": 0.67, "standard": 1.0, "fine": 1.67}  # of a mesh, to which its increments are suited
ROD_STIFFNESS = 5  # times that of the member along which it runs

# Where the first increments end, as multiples of the travel at which an elastic joint would meet its first criterion.
_NEAR_YIELD = {
    "draft": (0.28, 0.44, 0.57, 0.69, 0.81, 0.93, 1.05, 1.2),
    "standard": (0.28, 0.44, 0.57, 0.69, 0.81, 0.93, 1.05, 1.2),
    "fine": (0.28, 0.42, 0.54, 0.65, 0.75, 0.83, 0.91, 0.99, 1.08, 1.2),
}
_GROWTH = {"draft": 1.16, "standard": 1.16, "fine": 1.12}
_LARGEST = {"draft": 1 / 45, "standard": 1 / 45, "fine": 1 / 55}  # of d0; Newton's method starts to fail beyond it
_DRIVE_STIFFNESS = 1e9  # N/mm


def add_drive(model: FEModel, loads: Iterable[Term]) -> None:
    """Apply loads in the proportions of these terms, by moving the displacement through which they do their work.

    Under displacement control the solve can pass a peak load. The force in the drive's spring is the load factor.
    """
    drive = model.add_node([0, 0, 0])
    model.sets[TubeSet.DRIVE] = np.array([drive])
    model.restraints += hold([drive], 1, 2)
    model.springs.append(Spring(TubeSet.DRIVE, collect([*loads, (drive, 0, 1.0)]), _DRIVE_STIFFNESS, is_rigid=True))


def pushed_by(model: FEModel, travel: float) -> list[Restraint]:
    return [Restraint(model.sets[TubeSet.driven(model.sets)], 0, -travel)]


def elastic_model(model: FEModel) -> FEModel:
    return replace(elastic_copy(model), steps=[Step("linear", pushed_by(model, 1.0))])


def driven_to_collapse(model: FEModel, mesh: MeshOptions, yield_travel: float, size: float) -> FEModel:
    """Return the model with a step that goes well past the resistance of a joint of this size in mm.

    Any bolts are tightened first.
    """
    travel = max(size / 2, 12 * yield_travel)
    times = stops(increments_for(mesh), yield_travel, travel, size)
    step = Step("nonlinear", pushed_by(model, travel), times=times)
    forces = [Force(bolt.take_up, 0, bolt.pretension) for bolt in model.bolts if bolt.take_up is not None]
    if not forces:
        return replace(model, steps=[step])
    step.restraints.append(Restraint(np.array([force.node for force in forces]), 0, None))
    return replace(model, steps=[Step("nonlinear", forces=forces), step])


def increments_for(mesh: MeshOptions) -> Quality:
    """Return the quality of the increments.

    A fine mesh gives the curve a sharper knee. So does any mesh that is refined as far, which therefore gets the fine
    increments too.
    """
    return "fine" if DENSITY[mesh.quality] * mesh.refinement >= DENSITY["fine"] else mesh.quality


def stops(quality: Quality, yield_travel: float, travel: float, size: float) -> tuple[float, ...]:
    """Return the times at which increments end, closest near `yield_travel`. The longest is a share of `size`."""
    points = [yield_travel * multiple for multiple in _NEAR_YIELD[quality]]
    growth = _GROWTH[quality]
    largest = max(_LARGEST[quality] * size, (growth - 1) * yield_travel)
    while points[-1] < travel:
        points.append(points[-1] + min((growth - 1) * points[-1], largest))
    # A stop just short of the end would leave a tiny last increment, so it is dropped.
    kept = [point for point, after in pairwise(points) if point + (after - point) / 5 < travel]
    return *(point / travel for point in kept), 1.0
