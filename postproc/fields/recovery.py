"""From values at the four Gauss points of each cell, where an element is most accurate, to a smooth field at the nodes.

Extrapolating those four alone cuts across every crest and overshoots at the nodes beside it: by 3 % in a tube in
bending that has ten elements round it. So the field's curvature is taken from the cells on either side.
"""

import numpy as np
from scipy.sparse import coo_array

from shelljoint.model.fe import Floats, Ints

_NODES = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1], [0, -1], [1, 0], [0, 1], [-1, 0]], dtype=float)
GAUSS_POINTS = _NODES[:4] / np.sqrt(3)

_EXTRAPOLATED = (1 + 3 * _NODES[:, None] * GAUSS_POINTS).prod(axis=2) / 4  # (nodes, Gauss points)
_TO_SIDES = _EXTRAPOLATED[4:] - 1 / 4  # the rise from a cell's centre to the middle of each side
_BOWS = _NODES**2 - 1 / 3  # (nodes, directions): parabolas that vanish at the Gauss points


class Recovery:
    def __init__(self, cells: Ints, places: Floats) -> None:
        """`cells` has the numbers (cells, 8) of nodes whose coordinates are `places`."""
        self._neighbours = _neighbours(cells)
        centres = places[:, 4:].mean(axis=1) * 2 - places[:, :4].mean(axis=1)
        own, beyond = (np.linalg.norm(places[:, 4:] - c, axis=2) for c in (centres[:, None], centres[self._neighbours]))
        sizes = beyond / own.clip(1e-9)
        self._distances = 1 + sizes  # to each neighbour's centre, in natural coordinates
        is_edge = self._neighbours == np.arange(len(cells))[:, None]
        self._per_bow = np.where(is_edge, 0.0, 1 / (self._distances**2 + (sizes**2 - 1) / 3))
        nodes = cells.ravel()
        self._mean = coo_array((1 / np.bincount(nodes)[nodes], (nodes, np.arange(len(nodes))))).tocsr()

    def at_nodes(self, values: Floats) -> Floats:
        """Return (nodes, components) from (cells, 4, components)."""
        means = values.mean(axis=1)
        if_straight = means[:, None] + self._distances[..., None] * (_TO_SIDES @ values)
        bows = (means[self._neighbours] - if_straight) * self._per_bow[..., None]
        # Opposite sides each give a curvature. Their harmonic mean is small unless both are large, so a plastic hinge
        # in one neighbour does not distort this cell's field.
        first, second = bows[:, [1, 0]], bows[:, [3, 2]]
        product = first * second
        agreed = np.divide(2 * product, first + second, out=np.zeros_like(product), where=product > 0)
        return self.averaged(_EXTRAPOLATED @ values + _BOWS @ agreed)

    def averaged(self, values: Floats) -> Floats:
        """Return (nodes, components) from each cell's own values (cells, 8, components)."""
        return self._mean @ values.reshape(-1, values.shape[-1])


def _neighbours(cells: Ints) -> Ints:
    """Return the cell (cells, 4) beyond each side, or the cell itself where there is none."""
    middles = cells[:, 4:]
    own = np.arange(len(cells))[:, None] + np.zeros(4, dtype=np.int64)
    counts = np.bincount(middles.ravel())
    # Two neighbours share a mid-side node. The sum of their numbers, less one's own, is the other's.
    sums = np.bincount(middles.ravel(), own.ravel()).astype(np.int64)
    is_shared = (counts[middles] == 2) & (middles != cells[:, :4])  # a triangle's collapsed side is not
    return np.where(is_shared, sums[middles] - own, own)
