"""Finer increments for the last step of a model."""

from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise

import numpy as np

from shelljoint.model.fe import FEModel, Step


def refined(model: FEModel, pieces: int) -> FEModel:
    """Return the model with `pieces` times as many increments."""
    step = model.steps[-1]
    if pieces == 1 or step.kind != "nonlinear":
        return model
    if step.times:
        return divided(model, lambda start, end: pieces)
    if model.has_face_contact and len(model.steps) == 1:  # contact needs a first step of one increment
        return model
    sizes = step.first_increment / pieces, step.largest_increment / pieces
    finer = replace(step, first_increment=sizes[0], largest_increment=sizes[1], growth=step.growth ** (1 / pieces))
    return _with_last(model, finer)


def divided(model: FEModel, pieces: Callable[[float, float], int]) -> FEModel:
    """Return a model that has fixed stops, with each increment cut into `pieces(start, end)`, by total time."""
    step, before = model.steps[-1], len(model.steps) - 1
    times: list[float] = []
    for start, end in pairwise((0.0, *step.times)):
        times += np.linspace(start, end, pieces(before + start, before + end) + 1)[1:].tolist()
    return _with_last(model, replace(step, times=tuple(times)))


def _with_last(model: FEModel, step: Step) -> FEModel:
    return replace(model, steps=[*model.steps[:-1], step])
