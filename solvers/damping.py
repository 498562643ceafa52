"""Writes a damped step, as implicit dynamics: CalculiX has neither arc-length control nor static stabilisation."""

import numpy as np

from shelljoint.model.fe import FEModel, Floats, Step
from shelljoint.solvers.cards import number, row

# The strongest numerical damping of the Hilber-Hughes-Taylor method. It removes vibrations too fast for the increment.
_PROCEDURE = "*DYNAMIC,ALPHA=-0.33"
_JOLT = 0.25  # of an increment: the time in which the jolt at the start of the step dies away
# Every material needs a density, but the bricks that stand for springs are huge. They get this share of the steel's.
_MASSLESS = 1e-40


def procedure_cards(model: FEModel, step: Step, smallest: float) -> tuple[str, str]:
    assert model.damping
    first = step.first_increment * model.damping.start
    return _PROCEDURE, row(first, 1, min(smallest, first / 256), step.largest_increment)


def mass_cards(model: FEModel, *, is_steel: bool) -> list[str]:
    """Return what a material needs besides its stiffness."""
    if not (model.is_damped and model.damping):
        return []
    if not is_steel:
        return ["*DENSITY", number(_MASSLESS * model.damping.density)]
    return ["*DENSITY", number(model.damping.density), f"*DAMPING,ALPHA={number(model.damping.drag)},BETA=0"]


def ramp_cards(step: Step, name: str) -> tuple[str, str]:
    """Write the amplitude of a damped step's one movement, which would otherwise be applied all at once."""
    moved = step.moved
    assert moved.value and step.damped_from is not None and not step.forces
    return f"*AMPLITUDE,NAME={name}B", row(0, step.damped_from / moved.value, 1, 1)


def steady_rows(model: FEModel, times: Floats) -> list[int]:
    """Return the increments to keep. The jolt that sets the mass moving is left out, as it could be read as a peak."""
    if not model.is_damped:
        return list(range(len(times)))
    start = len(model.steps) - 1
    static = int(np.searchsorted(times, start)) + (start > 0)  # the first damped times may print as `start` too
    steady = start + _JOLT * model.steps[-1].largest_increment
    return [index for index, time in enumerate(times) if index < static or time > steady]
