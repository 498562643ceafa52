"""Stresses as they are shown: none above what the steel carries.

The solver finds stresses at integration points, where they obey the steel's curve, and extrapolates them to the nodes
as if they varied smoothly. Across the edge of a yielded zone they do not, and a node can get several times the yield
stress. No resistance is read from the values that this module limits.
"""

from dataclasses import replace

import numpy as np

from shelljoint.model.fe import Block, FEModel, Floats, Steel
from shelljoint.model.fe.raw import Fields, Frame, von_mises

_UNLIMITED = 1e12  # MPa; unlike infinity, it can be interpolated


def with_carried_stress(model: FEModel, fields: Fields, frame: Frame) -> Frame:
    """Return a frame in which no node's von Mises stress exceeds its steel's flow stress at its plastic strain.

    A node's six components are scaled alike, so their directions stay. An elastic analysis is returned as it is.
    """
    if frame.stress is None or frame.plastic_strain is None:
        return frame
    return replace(frame, stress=carried(frame.stress, flow_stresses(model, fields, frame.plastic_strain)))


def carried(stress: Floats, limit: Floats) -> Floats:
    """Return stresses (points, 6), scaled down where their von Mises stress is above the limit."""
    return stress * (limit / np.maximum(von_mises(stress), limit))[:, None]


def flow_stresses(model: FEModel, fields: Fields, plastic_strain: Floats) -> Floats:
    """Return the flow stress at each point. Where two steels meet, it is the higher."""
    if not any(block.steel.plastic for block in model.blocks):
        return np.full(len(fields.points), _UNLIMITED)
    steels = [_real_steel(model, block) for block in model.blocks]
    limit = np.full(len(fields.points), np.finfo(float).tiny)
    for steel in set(steels):
        has_it = np.array([own == steel for own in steels])
        points = np.flatnonzero(np.bincount(fields.cells[has_it[fields.cell_block]].ravel()))
        stresses, strains = np.array(steel.plastic).T
        limit[points] = np.maximum(limit[points], np.interp(plastic_strain[points], strains, stresses))
    return limit


def _real_steel(model: FEModel, block: Block) -> Steel:
    """Return a block's steel. One that is kept elastic has that of its part, or else the model's strongest."""
    if block.steel.plastic:
        return block.steel
    yielding = [other for other in model.blocks if other.steel.plastic]
    of_its_part = [other for other in yielding if other.part == block.part]
    return max((other.steel for other in of_its_part or yielding), key=lambda steel: steel.plastic[0][0])
