"""What a solve returns, before any engineering meaning is given to it."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from shelljoint.model.endings import Ending
from shelljoint.model.fe import FEModel, Floats, Ints

# The eight-node faces of a brick that stand for a shell's negative and positive face.
FIRST_FACE = [0, 1, 2, 3, 8, 9, 10, 11]
SECOND_FACE = [4, 5, 6, 7, 12, 13, 14, 15]
THROAT_SLIPS, THROAT_FORCES = "slips", "forces"


@dataclass
class History:
    """Displacements and outside forces at the model's sets, for each whole recorded increment."""

    times: Floats  # step i runs from time i to i + 1
    displacements: dict[str, Floats]  # (increments, nodes of the set, 3)
    forces: dict[str, Floats]
    spring_forces: dict[str, Floats] = field(default_factory=dict)
    # For each named contact, (increments, 6): the force on its slave faces, and the moment about the origin.
    contact_forces: dict[str, Floats] = field(default_factory=dict)
    # For each contact that has points, by its place in the model, (increments, points): N, compression positive.
    point_forces: dict[int, Floats] = field(default_factory=dict)
    throats: dict[str, Floats] = field(default_factory=dict)  # their slips and forces, as (increments, throats, 3)

    def rows(self, chosen: slice | list[int]) -> "History":
        """Return the chosen increments."""
        tables = (
            self.displacements,
            self.forces,
            self.spring_forces,
            self.contact_forces,
            self.point_forces,
            self.throats,
        )
        cut: list[dict[Any, Floats]] = [{key: rows[chosen] for key, rows in table.items()} for table in tables]
        return History(self.times[chosen], *cut)

    def total_force(self, name: str) -> Floats:
        """Return the resultant in N on a set, as (increments, 3)."""
        return self.forces[name].sum(axis=1)


@dataclass
class Frame:
    """Nodal fields at one increment, or one buckling mode."""

    time: float  # a mode's load factor
    displacement: Floats  # (points, 3)
    stress: Floats | None = None  # (points, 6): xx, yy, zz, xy, yz, zx
    plastic_strain: Floats | None = None
    contact_pressure: Floats | None = None
    index: int = 0  # among the frames that the solver wrote

    @property
    def von_mises(self) -> Floats:
        assert self.stress is not None
        return von_mises(self.stress)


@dataclass
class Fields:
    """Results on the solid mesh that the shells stand for: one 20-node brick per layer, in VTK's node order.

    A shell's negative face is its brick's first face. A triangle's brick has one collapsed side.
    No point is shared between parts.
    """

    points: Floats
    cells: Ints
    cell_block: Ints  # index into FEModel.blocks
    frames: list[Frame]

    def block_points(self, blocks: list[int]) -> Ints:
        return np.unique(self.cells[np.isin(self.cell_block, blocks)])


@dataclass
class RawResult:
    history: History
    fields: Fields | None
    buckling_factors: tuple[float, ...] = ()
    ending: Ending = "finished"
    explanation: str = ""  # why the solve ended early
    is_mishap: bool = False  # its error was the machine's doing
    has_overlap: bool = False  # its error was that two parts passed into one another

    @property
    def cause(self) -> Ending:
        """The ending, with a mishap told from other errors."""
        return "mishap" if self.is_mishap else self.ending

    @property
    def is_whole(self) -> bool:
        return self.ending in ("finished", "settled")

    def keep(self, increments: list[int]) -> None:
        """Keep only these increments, in the history and the fields alike."""
        self.history = self.history.rows(increments)
        if self.fields:
            self.fields.frames[:] = [self.fields.frames[i] for i in increments]


@dataclass
class Solved:
    """One solve: its model, its results and what it cost."""

    model: FEModel
    raw: RawResult
    cost: dict[str, float]  # increments, iterations, seconds and memory_mb


def von_mises(stress: Floats) -> Floats:
    """Return the equivalent stress of (..., 6) components."""
    normal, shear = stress[..., :3], stress[..., 3:]
    return np.sqrt(0.5 * ((normal - np.roll(normal, 1, axis=-1)) ** 2).sum(axis=-1) + 3 * (shear**2).sum(axis=-1))
