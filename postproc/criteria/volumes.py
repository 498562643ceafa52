"""Points at which to integrate a field over the steel."""

import numpy as np

from shelljoint.model.fe import Floats, Ints
from shelljoint.model.fe.raw import Fields
from shelljoint.model.fe.shapes import brick_functions, brick_jacobians, brick_points


def volume_samples(fields: Fields, cells: Ints) -> tuple[Floats, Floats, Floats]:
    """Return the points (samples, 3) and their volumes, cell after cell, and the shape functions within a cell."""
    natural, weights = brick_points(5)
    functions, corners = brick_functions(natural), fields.points[cells]
    volumes = np.abs(brick_jacobians(corners, natural)) * weights
    return (functions @ corners).reshape(-1, 3), volumes.ravel(), functions
