"""Cyclic loading: a model whose imposed displacement reverses within its last step."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from shelljoint.meshing.links import hold
from shelljoint.model.fe import FEModel, Floats, Restraint, Spring

_STIFFNESS = 1e9  # N/mm


def cycled(model: FEModel, start: float, stops: Floats, turns: Sequence[int]) -> FEModel:
    """Return the model with its drive moved from `start` through `stops`. `turns` indexes the stops that end a leg.

    The whole history is one step, because in a second step CalculiX would clamp the symmetry plane of an inclined
    brace. The drive acts through a spring, so that the solver's first guess at an increment does not shear the
    elements beside the driven node.
    """
    *earlier, last = model.steps
    moved = last.moved
    (node,) = moved.nodes.tolist()
    model = replace(model)  # a copy, so that the caller's model does not gain the ram
    ram = model.add_node(model.nodes[node])

    def through_the_spring(restraint: Restraint) -> Restraint:
        is_the_drive = restraint.dof == moved.dof and restraint.nodes.tolist() == [node]
        return Restraint(np.array([ram]), 0, restraint.value) if is_the_drive else restraint

    begins = last.lead_in[0] if last.lead_in else 0.0
    travelled = np.abs(np.diff(stops, prepend=start)).cumsum()
    inner_times = begins + (1 - begins) * travelled[:-1] / travelled[-1]  # time runs in proportion to the travel
    times = [*inner_times.tolist(), 1.0]
    locks = [lock for lock in last.restraints if lock is not moved]
    step = replace(
        last,
        restraints=[Restraint(np.array([ram]), 0, 1.0), *locks],
        times=(begins, *times) if begins else tuple(times),
        course=((begins, start), *((times[turn], float(stops[turn])) for turn in turns)),
        first_increment=1.0 if last.times else 0.99,  # a step of one increment has tighter tolerances under contact
        largest_increment=1.0,
        smallest_share=1e-3,
        damped_from=None,
    )
    earlier = [replace(own, restraints=list(map(through_the_spring, own.restraints))) for own in earlier]
    return replace(
        model,
        restraints=[*model.restraints, *hold([ram], 1, 2)],
        springs=[*model.springs, Spring("history", [(node, moved.dof, 1.0), (ram, 0, -1.0)], _STIFFNESS)],
        steps=[*earlier, step],
    )
