"""The steps of a bolted joint: its preloads, a small push that gives the stiffness, and the rest."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from shelljoint.meshing.links import hold
from shelljoint.model.fe import FEModel, Force, Restraint, Step
from shelljoint.model.fe.node_sets import EndPlateSet, RodSet

_GROWTH = 1.25  # resolves the curve's knee


@dataclass(frozen=True)
class Push:
    """The imposed movement. Its sizes are in any one measure, such as mrad, of which 1 moves the ram by `unit` mm."""

    unit: float
    first: float  # elastic for any practical joint
    largest: float  # increment
    further: float | None  # None if only the stiffness is wanted


def bolted_steps(
    model: FEModel, rows: Sequence[int], pretension: float, push: Push, column_force: float = 0.0
) -> list[Step]:
    """Load any column and tighten the bolts, then move the ram."""
    ram = model.sets[EndPlateSet.RAM]
    forces, locks = [], []
    take_ups = np.concatenate([model.sets[RodSet.take_up(row)] for row in rows])
    if column_force:
        forces.append(Force(int(model.sets[EndPlateSet.CAP][0]), 1, column_force / 2 ** len(model.mirrors)))
        locks.append(Restraint(model.sets[EndPlateSet.PLAY], 1, None))
    if pretension:
        forces += [Force(node, 2, pretension) for node in take_ups.tolist()]
        locks.append(Restraint(take_ups, 2, None))
    else:
        model.restraints += hold(take_ups, 2)
    preloads = [Step("nonlinear", hold(ram, 1), forces)] if forces else []
    if preloads:
        locks.append(Restraint(ram, 0, None))
    else:
        model.restraints += hold(ram, 0)
    first = Step("nonlinear", [*locks, Restraint(ram, 1, push.first * push.unit)])
    if push.further is None:
        return [*preloads, first]
    # The solver chooses the increments. Fixed stops would leave tiny ones, whose noise spoils the next first guess.
    rest = Step(
        "nonlinear",
        [Restraint(ram, 1, (push.first + push.further) * push.unit)],
        first_increment=push.first / push.further,
        largest_increment=push.largest / push.further,
        smallest_share=0.05,
        growth=_GROWTH,
    )
    return [*preloads, first, rest]


def turning_push(arm: float, rotation: float, quality: str, *, is_full: bool) -> Push:
    """Return the push in mrad of a beam's tip, `arm` mm away.

    The members bend too, so it goes further than the joint needs. The run stops when the joint gets there.
    """
    largest = 5.0 if quality == "fine" else 7.0
    further = 1.5 * rotation + 10 if is_full else None
    return Push(unit=-arm / 1000, first=0.5, largest=largest, further=further)
