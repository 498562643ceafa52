"""Straight bars as rows of 20-node bricks whose sections stay plane.

CalculiX expands its own beams into such bricks too, but joins them by stiff knots wherever they meet. Every constraint
here is an interpolation between points, so it stays exact however far a bar rotates.
"""

from collections.abc import Sequence

import numpy as np

from shelljoint.meshing.links import collect
from shelljoint.model.fe import Floats, Term

Ring = list[int]  # the four corners of a section, anticlockwise about the bar, and then its four mid-sides

_CORNERS = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]])


def rectangle(across: Floats, other: Floats) -> Floats:
    """Return the corners, about its centre, of the rectangle with these two sides."""
    return _CORNERS @ np.array([across, other]) / 2


class Bars:
    """Gathers the nodes and equations of a model of bars."""

    def __init__(self) -> None:
        self.nodes: list[Floats] = []
        self.equations: list[list[Term]] = []

    def node(self, position: Floats) -> int:
        self.nodes.append(position)
        return len(self.nodes) - 1

    def ring(self, corners: Floats) -> Ring:
        nodes = [self.node(corner) for corner in corners]
        return nodes + [self._between(nodes[i], nodes[(i + 1) % 4]) for i in range(4)]

    def brick(self, start: Ring, end: Ring, *, bends: bool) -> list[int]:
        """Return the brick between two sections. Unless it `bends`, its long edges stay straight."""
        edges = zip(start[:4], end[:4], strict=True)
        middles = [self.node((self.nodes[a] + self.nodes[b]) / 2) if bends else self._between(a, b) for a, b in edges]
        return [*start[:4], *end[:4], *start[4:], *end[4:], *middles]

    def pin(self, ring: Ring, to: Sequence[int]) -> None:
        """Make a section's centre follow the mean of other nodes, leaving it free to turn."""
        for dof in range(3):
            self.equations.append([(n, dof, 1 / 4) for n in ring[:4]] + [(n, dof, -1 / len(to)) for n in to])

    def weld(self, ring: Ring, to: Ring) -> None:
        """Make a section follow a larger, rectangular one in the same plane."""
        corners = np.array([self.nodes[node] for node in to[:4]])
        sides = corners[[1, 3]] - corners[0]
        for node in ring[:4]:
            natural = 2 * sides @ (self.nodes[node] - corners.mean(axis=0)) / (sides**2).sum(axis=1)
            weights = (1 + _CORNERS * natural).prod(axis=1) / 4
            self._follow(node, to[:4], weights.tolist())

    def hold_twist(self, ring: Ring) -> None:
        """Stop a section from spinning about its normal, as a bar between two pins could."""
        side = self.nodes[ring[2]] - self.nodes[ring[1]]
        side = side / np.linalg.norm(side)
        dofs = np.argsort(-np.abs(side)).tolist()
        # Corner 1 comes first, to be eliminated, because `pin` eliminates corner 0.
        signs = {1: 1, 2: 1, 3: -1, 0: -1}
        terms = [(ring[corner], dof, sign * side[dof]) for corner, sign in signs.items() for dof in dofs]
        self.equations.append(collect(terms))

    def hold_flat(self, ring: Ring) -> None:
        """Stop a section normal to z from warping."""
        self.equations.append([(ring[i], 2, sign) for i, sign in enumerate((1.0, -1.0, 1.0, -1.0))])

    def _between(self, a: int, b: int) -> int:
        node = self.node((self.nodes[a] + self.nodes[b]) / 2)
        self._follow(node, (a, b), (0.5, 0.5))
        return node

    def _follow(self, node: int, leaders: Sequence[int], weights: Sequence[float]) -> None:
        for dof in range(3):
            self.equations.append(collect([(node, dof, -1.0), *zip(leaders, [dof] * 4, weights, strict=False)]))
