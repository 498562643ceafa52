"""Cross-sections, read from the edge of a shell mesh."""

from dataclasses import dataclass

import numpy as np

from shelljoint.model.fe import FEModel, Floats, Ints
from shelljoint.model.fe.shapes import edge_weights


@dataclass(frozen=True)
class EdgeSection:
    """Each node's share of the area in mm², and its position across the axis of bending."""

    areas: Floats
    positions: Floats

    @property
    def arms(self) -> Floats:
        return self.positions - self.areas @ self.positions / self.areas.sum()

    @property
    def inertia(self) -> float:
        return float(self.areas @ self.arms**2)

    @property
    def plastic_modulus(self) -> float:
        return float(min(self.areas @ np.abs(self.positions - axis) for axis in self.positions))

    def rotation(self, movements: Floats) -> Floats:
        """Return the slope of the plane that best fits the axial movements (increments, nodes)."""
        return movements @ (self.areas * self.arms) / self.inertia


def section_of(model: FEModel, part: str, nodes: Ints, axis: int) -> EdgeSection:
    """Return the section formed by the edges of a part's shells that lie on `nodes`."""
    blocks = [block for block in model.blocks if block.part == part]
    areas = np.sum([block.thickness * edge_weights(model.nodes, block.nodes, nodes) for block in blocks], axis=0)
    return EdgeSection(areas, model.nodes[nodes, axis])
