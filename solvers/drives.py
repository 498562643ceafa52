"""Loads that are applied by moving the far end of a spring.

If applied directly, these loads would spoil CalculiX's first guess at an increment. Newton's method does not recover
from a guess that yields the steel, and a shorter increment does not help.
"""

import math
from dataclasses import dataclass

from shelljoint.model.fe import FEModel, Step

_PULL = 1e5  # mm; so far that the structure's own movement does not change a soft spring's force
_RIGID = 1e11  # N/mm


@dataclass(frozen=True)
class Drive:
    step: int
    node: int
    dof: int
    stiffness: float
    travel: float  # of the far end
    is_force: bool


def drives(model: FEModel) -> list[Drive]:
    found: list[Drive] = []
    for index, (step, following) in enumerate(zip(model.steps, [*model.steps[1:], None], strict=True)):
        found += _lasting_forces(index, step, following) + _led_movements(index, step)
    return found


def _lasting_forces(index: int, step: Step, following: Step | None) -> list[Drive]:
    """Return a soft spring for each force that still acts, on a free node, when the next step begins.

    Where CalculiX rebuilds its matrix, as it does under contact, it begins a step as if the structure carried none of
    its forces, and so applies them a second time.
    """
    if following is None or following.kind != "nonlinear":
        return []
    held = {(node, restraint.dof) for restraint in following.restraints for node in restraint.nodes.tolist()}
    return [
        Drive(index, force.node, force.dof, abs(force.value) / _PULL, math.copysign(_PULL, force.value), True)
        for force in step.forces
        if (force.node, force.dof) not in held
    ]


def _led_movements(index: int, step: Step) -> list[Drive]:
    """Return a stiff spring for each movement whose rate changes within the step.

    CalculiX's first guess extrapolates every free node from the last increment, but puts a driven node straight at its
    new position. When the rate changes the two disagree, which shears the elements beside that node.
    """
    return [
        Drive(index, node, restraint.dof, _RIGID, restraint.value, False)
        for restraint in (step.restraints if step.lead_in else ())
        if restraint.value
        for node in restraint.nodes.tolist()
    ]
